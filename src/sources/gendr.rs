//! GenDR: genes that dietary restriction needs in order to extend life.

use crate::display::excerpt;
use crate::formats::{Row, Table};
use crate::rdfize::common::species::taxon_of;
use crate::rdfize::{Job, Outcome, Output, Result, Unconverted};
use crate::registry::is_number;

const COLUMNS: [&str; 5] = [
    "GenDR ID",
    "gene symbol",
    "species",
    "entrez gene id",
    "gene name",
];
const C_ELEGANS: &str = "6239";
/// In WormBase's phenotype ontology.
const DIET_INDUCED_LIFE_SPAN_VARIANT: &str = "0001837";

pub fn convert(job: &Job<'_>) -> Result {
    let table = Table::with_header(&COLUMNS).separated(b',', true);
    job.pass().file("manipulations", table, gene).run()
}

fn gene(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let [id, symbol, species, entrez, name] = row.first();

    // An unquoted comma shifts a row's cells into the padding, where only these two checks can notice.
    let Some(taxon) = taxon_of(species) else {
        return Err(Unconverted::reject(format_args!(
            "the species {} is unknown",
            excerpt(species)
        )));
    };
    if !entrez.is_empty() && !is_number(entrez) {
        return Err(Unconverted::reject(format_args!(
            "the entrez gene id {} is not a number",
            excerpt(entrez)
        )));
    }

    let gene = out
        .numbered_record("gendr", id)?
        .a("Dietary-Restriction-Life-Extension-Related-Gene")
        .label(format_args!("{name} ({symbol})"))
        .text("gene-symbol", symbol)
        .text("gene-name", name)
        .xref("x-ncbigene", "ncbigene", entrez);

    let worm_phenotype = if taxon == C_ELEGANS {
        DIET_INDUCED_LIFE_SPAN_VARIANT
    } else {
        ""
    };
    out.hashed(format_args!("{id}{entrez}_association"))
        .a("Gene-Phenotype-Association")
        .label(format_args!(
            "Association between {symbol} and variation in life span extension induced by dietary restriction"
        ))
        .link("gene", gene)
        .xref("taxon", "taxonomy", taxon)
        .link("phenotype", out.named("Diet-Induced-Life-Span-Variant"))
        .xref("phenotype", "wbphenotype", worm_phenotype);
    Ok(())
}
