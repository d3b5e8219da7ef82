//! `CC` and `FT` lines.

use super::links::{evidence, target, with_evidence};
use crate::formats::entries::swissprot::{Feature, pairs};
use crate::rdfize::{Entity, Output, Stance};

pub fn isoform<'r, 'd>(out: &'r Output<'d>, identifier: &str) -> Entity<'r, 'd> {
    out.resource(format_args!("isoforms_{identifier}"))
}

/// Returns the isoform whose sequence the entry shows, if a comment names it.
pub fn comments(protein: Entity<'_, '_>, comments: &[String]) -> Option<String> {
    let out = protein.output();
    let mut displayed = None;

    for comment in comments {
        let (topic, text) = comment.split_once(':').unwrap_or(("", comment));
        let annotation = out
            .hashed(format_args!("{protein} {comment}"))
            .a(class(out, topic));
        let text = with_evidence(annotation, text.trim());
        protein.link("annotation", annotation.text("rdfs:comment", &text));

        match topic {
            "CATALYTIC ACTIVITY" | "COFACTOR" => chemistry(annotation, &text),
            "INTERACTION" => interactions(protein, annotation, &text),
            "ALTERNATIVE PRODUCTS" => displayed = isoforms(protein, &text),
            "DISEASE" => diseases(annotation, &text),
            _ => {}
        }
    }
    displayed
}

/// In `Name (ABBREVIATION) [MIM:1]: Description. Note=…` only the first number is the disease. The description and the
/// note may name others to tell them from it. Until 2013 the whole was free text, which named only the protein's own.
fn diseases(annotation: Entity<'_, '_>, text: &str) {
    let after_number = text.find("]: ").map(|at| at + 1);
    let note = text.find("Note=");
    let end_of_name = [after_number, note].into_iter().flatten().min();
    let (name, remarks) = text.split_at(end_of_name.unwrap_or(text.len()));

    for (predicate, part) in [("disease", name), ("rdfs:seeAlso", remarks)] {
        for rest in part.split("[MIM:").skip(1) {
            if let Some((number, _)) = rest.split_once(']') {
                annotation.xref(predicate, "omim", number);
            }
        }
    }
}

fn chemistry(annotation: Entity<'_, '_>, text: &str) {
    for (name, value) in pairs(text) {
        match name {
            "EC" => _ = annotation.xref("enzyme", "ec", value),
            "Xref" => {
                for xref in value.split(", ") {
                    prefixed_link(annotation, "rdfs:seeAlso", xref);
                }
            }
            _ => {}
        }
    }
}

fn prefixed_link<'r, 'd>(node: Entity<'r, 'd>, predicate: &str, text: &str) -> Entity<'r, 'd> {
    match text.split_once(':') {
        Some((database, identifier)) => {
            node.link(predicate, target(node.output(), database, identifier))
        }
        None => node.text(predicate, text),
    }
}

/// In `Q8TD86; P48539: PCP4; NbExp=3; IntAct=…;` the partner comes before the number of experiments.
fn interactions(protein: Entity<'_, '_>, annotation: Entity<'_, '_>, text: &str) {
    let mut partner = "";
    for (name, value) in pairs(text) {
        match name {
            // A chain is written `PRO_0000037576 [P27958]`.
            "" if value != "Xeno" => partner = value.split(':').next().unwrap_or(value),
            "NbExp" if partner == "Self" => _ = protein.link("interactsWith", protein),
            "NbExp" => {
                let accession = partner.split(['[', ']']).nth(1).unwrap_or(partner);
                protein.link(
                    "interactsWith",
                    target(protein.output(), "uniprot", accession),
                );
            }
            "IntAct" => _ = annotation.xref("rdfs:seeAlso", "intact", value),
            _ => {}
        }
    }
}

/// Each isoform is `Name=…; IsoId=…; Sequence=…;`. Returns the one whose sequence is `Displayed`.
fn isoforms(protein: Entity<'_, '_>, text: &str) -> Option<String> {
    let out = protein.output();
    let mut name = "";
    let mut identifier = "";
    let mut displayed = None;

    for (key, value) in pairs(text) {
        match (key, value) {
            ("Name", _) => name = value,
            ("IsoId", _) => identifier = value.split(',').next().unwrap_or(value),
            ("Sequence", _) => {
                let sequence = isoform(out, identifier)
                    .link("rdfs:seeAlso", out.entity("uniprot", identifier));
                protein.link("sequence", sequence.text("name", name));
                match value {
                    "Displayed" => displayed = Some(identifier.to_owned()),
                    "External" => _ = sequence.a("External_Sequence"),
                    "Not described" => _ = sequence.a("Unknown_Sequence"),
                    _ if value.split(", ").all(|change| change.starts_with("VSP_")) => {
                        for change in value.split(", ") {
                            sequence
                                .a("Modified_Sequence")
                                .link("modification", feature_with_id(out, change));
                        }
                    }
                    _ => _ = sequence.unknown("sequence", value),
                }
            }
            _ => {}
        }
    }
    displayed
}

fn feature_with_id<'r, 'd>(out: &'r Output<'d>, feature_id: &str) -> Entity<'r, 'd> {
    out.resource(format_args!("annotation_{feature_id}"))
}

pub fn feature(protein: Entity<'_, '_>, feature: &Feature<'_>) {
    let out = protein.output();
    let Feature {
        key,
        location,
        qualifiers,
    } = feature;
    let annotation = match qualifiers.iter().find(|(name, _)| *name == "id") {
        // One glycan has one CAR_ number, at whatever sites it is.
        Some((_, id)) if !id.starts_with("CAR_") => feature_with_id(out, id),
        _ => {
            let values: String = qualifiers
                .iter()
                .flat_map(|(_, value)| [" ", value])
                .collect();
            out.hashed(format_args!("{protein} {key} {location}{values}"))
        }
    };

    annotation
        .a(class(out, feature_name(key)))
        .link("range", range(protein, location));
    protein.link("annotation", annotation);

    for (name, value) in qualifiers {
        match *name {
            "note" => _ = annotation.text("rdfs:comment", with_evidence(annotation, value)),
            "evidence" => {
                for tag in value.split(',') {
                    evidence(annotation, tag.trim());
                }
            }
            "ligand_id" | "ligand_part_id" => _ = prefixed_link(annotation, name, value),
            _ => _ = annotation.text(out.term(name), value),
        }
    }
}

fn range<'r, 'd>(protein: Entity<'r, 'd>, location: &str) -> Entity<'r, 'd> {
    let out = protein.output();
    let range = out
        .hashed(format_args!("{protein} {location}"))
        .a("Range")
        .text("location", location);
    let (on, span) = location.split_once(':').unwrap_or(("", location));
    let (begin, end) = span.split_once("..").unwrap_or((span, span));
    if !on.is_empty() {
        range.link("sequence", isoform(out, on));
    }

    position(range, "begin", begin);
    position(range, "end", end);
    range
}

/// `<1` lies somewhere before the first residue, `>9` somewhere after the ninth, and `?5` is in doubt.
fn position(range: Entity<'_, '_>, bound: &str, written: &str) {
    let out = range.output();
    match written.split_at_checked(1) {
        Some(("<", number)) => range.integer(out.term(format_args!("{bound}-before")), number),
        Some((">", number)) => range.integer(out.term(format_args!("{bound}-after")), number),
        Some(("?", "")) => range,
        Some(("?", number)) => range.integer(out.predicate(Stance::Uncertain, bound), number),
        _ => range.integer(bound, written),
    };
}

/// `TISSUE SPECIFICITY` is a `Tissue_Specificity_Annotation`.
fn class<'r, 'd>(out: &'r Output<'d>, topic: &str) -> Entity<'r, 'd> {
    let mut name = String::new();
    for word in topic.split_whitespace() {
        let is_acronym = matches!(word, "PTM" | "RNA" | "DNA" | "NP");
        match word.split_at_checked(1) {
            Some((initial, rest)) if !is_acronym => {
                name.push_str(initial);
                name.push_str(&rest.to_ascii_lowercase());
            }
            _ => name.push_str(word),
        }
        name.push('_');
    }
    out.term(format_args!("{name}Annotation"))
}

/// The keys that UniProt's RDF spells out.
fn feature_name(key: &str) -> &str {
    match key {
        "ACT_SITE" => "Active Site",
        "BINDING" => "Binding Site",
        "CA_BIND" => "Calcium Binding",
        "CARBOHYD" => "Glycosylation",
        "COILED" => "Coiled Coil",
        "COMPBIAS" => "Compositional Bias",
        "CONFLICT" => "Sequence Conflict",
        "CROSSLNK" => "Cross-link",
        "DISULFID" => "Disulfide Bond",
        "DNA_BIND" => "Nucleotide Binding",
        "DOMAIN" => "Domain Extent",
        "INIT_MET" => "Initiator Methionine",
        "INTRAMEM" => "Intramembrane",
        "LIPID" => "Lipidation",
        "METAL" => "Metal Binding",
        "MOD_RES" => "Modified Residue",
        "MUTAGEN" => "Mutagenesis",
        "NON_CONS" => "Non-adjacent Residues",
        "NON_STD" => "Non-standard Residue",
        "NON_TER" => "Non-terminal Residue",
        "NP_BIND" => "NP Binding",
        "PROPEP" => "Propeptide",
        "SIGNAL" => "Signal Peptide",
        "STRAND" => "Beta Strand",
        "TOPO_DOM" => "Topological Domain",
        "TRANSIT" => "Transit Peptide",
        "TRANSMEM" => "Transmembrane",
        "UNSURE" => "Sequence Uncertainty",
        "VAR_SEQ" | "VARSPLIC" => "Alternative Sequence",
        "VARIANT" => "Natural Variant",
        "ZN_FING" => "Zinc Finger",
        _ => key,
    }
}
