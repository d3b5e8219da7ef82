//! What other databases and the Gene Ontology say of a feature.

use super::names::{product, sgdid};
use crate::formats::{Row, Table};
use crate::rdfize::common::gaf::Annotation;
use crate::rdfize::common::gene_ontology::{Aspect, evidence};
use crate::rdfize::common::identifiers::digits_after;
use crate::rdfize::{Outcome, Output, Unconverted};

pub fn xref_format() -> Table {
    Table::without_header(&["xref", "source", "type", "systematic_name", "id"]).optional(&["gene"])
}

pub fn xref(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let [xref, source, kind, _, id] = row.first();
    let id = sgdid(id)?;
    let feature = out.entity("sgd", id);
    let product = product(out, id);

    match (source, kind) {
        (_, "UniParc ID") => product.database_xref("uniparc", xref),
        (_, "NCBI protein GI" | "Protein GI") => product.database_xref("gi", xref),
        (_, "RefSeq Accession" | "RefSeq protein version ID") => {
            product.database_xref("refseq", xref)
        }
        _ if kind.starts_with("UniProt") => product.database_xref("uniprot", xref),
        _ if kind.starts_with("RefSeq") => feature.database_xref("refseq", xref),
        ("NCBI", "Gene ID") => feature.database_xref("ncbigene", xref),
        ("NCBI", "DNA accession ID") => feature.database_xref("genbank", xref),
        ("GenBank/EMBL/DDBJ", _) if is_accession(kind) => feature.database_xref("genbank", xref),
        ("IUBMB", _) => feature.database_xref("ec", xref),
        _ => feature.text("dbxref", format_args!("{source}:{xref}")),
    };
    Ok(())
}

/// `DNA accession ID` and `Protein version ID` are, and a protein's name from the same source is not.
fn is_accession(id_type: &str) -> bool {
    let id_type = id_type.to_lowercase();
    id_type.contains("accession") || id_type.contains("version")
}

pub fn go_annotation(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let annotation = Annotation::read(row, "GO:")?;
    let aspect = Aspect::parse(row.get("aspect"))?;
    let term = out.entity("go", annotation.term);

    let target = if row.get("database") == "SGD" {
        product(out, sgdid(annotation.id)?)
    } else {
        annotation.subject(out)
    };
    aspect.link(target, annotation.qualifier, term);
    target
        .text("name", row.get("name"))
        .link("x-taxonomy", out.entity("taxonomy", annotation.taxon));
    annotation.describe_subject(target);

    let node = annotation
        .node(out)
        .a("goa_vocabulary:GO-Annotation")
        .label(format_args!("{}-{term} association", annotation.id))
        .link("goa_vocabulary:target", target)
        .link("goa_vocabulary:go-term", term)
        .text("goa_vocabulary:go-category", aspect.word())
        .link(
            "goa_vocabulary:evidence",
            evidence(out, annotation.evidence_code),
        );
    annotation.cite(node, "goa_vocabulary:article", "goa_vocabulary:reference");
    annotation.describe(node, "goa_vocabulary");
    Ok(())
}

pub fn slim_format() -> Table {
    Table::without_header(&[
        "systematic_name",
        "gene",
        "id",
        "aspect",
        "term_name",
        "term",
    ])
    .optional(&["type"])
}

pub fn slim_term(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let [_, _, id, aspect, _, term] = row.first();
    if term.is_empty() {
        return Err(Unconverted::Skipped("the GO slim row has no term"));
    }

    let predicate = match Aspect::parse(aspect)? {
        Aspect::Function => "has-function",
        Aspect::Process => "is-participant-in",
        Aspect::Component => "is-located-in",
    };

    let product = product(out, sgdid(id)?);
    let term = out.entity("go", digits_after("GO:", term)?);
    product.link(predicate, term);
    Ok(())
}

pub fn complex_format() -> Table {
    Table::without_header(&["complex", "members"])
}

/// A complex is `Component: name/GO id`, and a member `/gene/systematic name/SGDID/type/`.
pub fn complex(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let [complex, members] = row.first();
    let (name, id) = complex
        .rsplit_once('/')
        .ok_or_else(|| Unconverted::reject("the complex has no identifier"))?;
    let name = name.strip_prefix("Component:").unwrap_or(name);

    let complex = out.unchecked_record("sgd", id)?.a("Complex").label(name);
    if let Ok(number) = id.trim_start_matches("GO:").parse::<u32>() {
        complex.link("x-go", out.entity("go", format_args!("{number:07}")));
    }

    for member in members.split("/|").filter(|member| !member.is_empty()) {
        let id = member.split('/').nth(3).unwrap_or(member);
        complex.link("has-proper-part", product(out, sgdid(id)?));
    }
    Ok(())
}
