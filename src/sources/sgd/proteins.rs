//! What SGD calculates from protein sequences.

use super::names::{FeatureNames, sgdid};
use crate::formats::{Row, Table};
use crate::rdfize::Kind::{self, Decimal, Integer, Text};
use crate::rdfize::{Outcome, Output};

/// A column's name, the end of its node's key, its class, and its kind.
type Property = (&'static str, &'static str, &'static str, Kind);

/// In the order of the file without a header. The misspelt classes are Bio2RDF's.
const PROPERTIES: [Property; 30] = [
    ("Mw", "MW", "MolecularWeight", Decimal),
    ("PI", "PI", "IsolectricPoint", Decimal),
    ("CAI", "CAI", "CodonAdaptationIndex", Decimal),
    ("Protein Length", "Length", "SequenceLength", Integer),
    ("N_term_seq", "NTERM", "NTerminalSequence", Text),
    ("C_term_seq", "CTERM", "CTerminalSequence", Text),
    ("Codon Bias", "CB", "CodonBias", Decimal),
    ("Ala", "ALA", "AlanineCount", Integer),
    ("Arg", "ARG", "ArginineCount", Integer),
    ("Asn", "ASN", "AsparagineCount", Integer),
    ("Asp", "ASP", "AspartateCount", Integer),
    ("Cys", "CYS", "CysteinCount", Integer),
    ("Gln", "GLN", "GlutamineCount", Integer),
    ("Glu", "GLU", "GlutamateCount", Integer),
    ("Gly", "GLY", "GlycineCount", Integer),
    ("His", "HIS", "HistineCount", Integer),
    ("Ile", "ILE", "IsoleucineCount", Integer),
    ("Leu", "LEU", "LeucineCount", Integer),
    ("Lys", "LYS", "LysineCount", Integer),
    ("Met", "MET", "MethionineCount", Integer),
    ("Phe", "PHE", "PhenylalanineCount", Integer),
    ("Pro", "PRO", "ProlineCount", Integer),
    ("Ser", "SER", "SerineCount", Integer),
    ("Thr", "THR", "ThreonineCount", Integer),
    ("Trp", "TRP", "TryptophanCount", Integer),
    ("Tyr", "TYR", "TyrosineCount", Integer),
    ("Val", "VAL", "ValineCount", Integer),
    ("FOP Score", "FOP", "FrequencyOfOptimalCodons", Decimal),
    ("GRAVY Score", "GRAVY", "GRAVYScore", Decimal),
    (
        "Aromaticity Score",
        "AROMATICITY",
        "AromaticityScore",
        Decimal,
    ),
];

/// What the file with a header adds.
const NEWER_PROPERTIES: [Property; 9] = [
    ("CARBON", "CARBON", "CarbonCount", Integer),
    ("HYDROGEN", "HYDROGEN", "HydrogenCount", Integer),
    ("NITROGEN", "NITROGEN", "NitrogenCount", Integer),
    ("OXYGEN", "OXYGEN", "OxygenCount", Integer),
    ("SULPHUR", "SULPHUR", "SulphurCount", Integer),
    ("INSTABILITY INDEX (II)", "II", "InstabilityIndex", Decimal),
    (
        "ASSUMING ALL CYS RESIDUES APPEAR AS HALF CYSTINES",
        "EC_ALL",
        "ExtinctionWithCystines",
        Decimal,
    ),
    (
        "ASSUMING NO CYS RESIDUES APPEAR AS HALF CYSTINES",
        "EC_NONE",
        "ExtinctionWithoutCystines",
        Decimal,
    ),
    ("ALIPHATIC INDEX", "AI", "AliphaticIndex", Decimal),
];

pub fn property_format() -> Table {
    Table::with_header(&["ORF", "SGDID"])
        .dispensable("SGDID")
        .required(&PROPERTIES.map(|(column, ..)| column))
        .optional(&["Feature type"])
        .only_by_name(&NEWER_PROPERTIES.map(|(column, ..)| column))
        .header_optional()
        .null("None")
}

pub fn properties(row: &Row<'_>, names: &FeatureNames, out: &Output<'_>) -> Outcome {
    let id = match row.first() {
        [name, ""] => names.id_of(name),
        [_, id] => sgdid(id)?,
    };
    let feature = out.record("sgd", id)?;

    for (column, key, class, kind) in PROPERTIES.into_iter().chain(NEWER_PROPERTIES) {
        let value = out.literal(kind, "has-value", row.get(column));
        if value.exists() {
            let property = out
                .resource(format_args!("{id}_{key}"))
                .a(class)
                .label(format_args!("{class} for {feature}"));
            feature.link("is-described-by", property.link("has-value", value));
        }
    }
    Ok(())
}
