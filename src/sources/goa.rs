//! GO annotations.

use crate::formats::Row;
use crate::rdfize::common::gaf::{self, Annotation};
use crate::rdfize::common::gene_ontology::{Aspect, evidence};
use crate::rdfize::common::taxa::Taxa;
use crate::rdfize::{Job, Outcome, Output, Result};

pub fn convert(job: &Job<'_>) -> Result {
    let taxa = &Taxa::wanted_by(job)?;

    let mut pass = job.pass();
    for file in &job.source().provenance.files {
        pass = pass.file(&file.id, gaf::format(), move |row, out| {
            annotation(row, taxa, out)
        });
    }
    pass.run()
}

fn annotation(row: &Row<'_>, taxa: &Taxa, out: &Output<'_>) -> Outcome {
    let annotation = Annotation::read(row, "GO:")?;
    taxa.admit(annotation.taxon)?;
    let aspect = Aspect::parse(row.get("aspect"))?;

    let term = out.entity("go", annotation.term);
    let product = annotation.subject(out);
    let node = annotation.node(out);

    let name = match row.get("name") {
        "" => row.get("symbol"),
        name => name,
    };
    product
        .a("Gene-Product")
        .label(name)
        .link("x-taxonomy", out.entity("taxonomy", annotation.taxon))
        .link("go-annotation", node);
    aspect.link(product, annotation.qualifier, term);
    annotation.describe_subject(product);
    if row.get("database") == "RNAcentral" {
        product.link("x-rnacentral", product.respelt());
    }

    let official = evidence(out, annotation.evidence_code);
    let legacy =
        legacy_evidence(annotation.evidence_code).map_or(official, |id| out.entity("eco", id));
    let category = out
        .hashed(aspect.word())
        .a("owl:Class")
        .label(aspect.word());
    node.a("GO-Annotation")
        .label(format_args!("{}-{term} association", annotation.id))
        .link("target", product)
        .link("go-term", term)
        .link("go-category", category)
        .link("evidence", legacy)
        .link("x-eco", official);
    annotation.cite(node, "article", "reference");
    annotation.describe(node, "goa_vocabulary");
    Ok(())
}

/// The ECO numbers that existing queries ask for, where they are not the official ones.
fn legacy_evidence(code: &str) -> Option<&'static str> {
    Some(match code {
        "EXP" => "0000006",
        "IC" => "0000001",
        "IEA" => "0000203",
        "IEP" => "0000008",
        "IPI" => "0000021",
        "ISA" => "0000200",
        "ISM" => "0000202",
        "ISO" => "0000201",
        "ISS" => "0000027",
        "ND" => "0000035",
        _ => return None,
    })
}
