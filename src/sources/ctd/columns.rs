//! The groups of columns that recur in CTD's files, and the entities that they name.

use crate::display::excerpt;
use crate::formats::Row;
use crate::rdfize::{Entity, Output, Unconverted};

type Found<'r, 'd> = std::result::Result<Entity<'r, 'd>, Unconverted>;

pub const CHEMICAL: [&str; 3] = ["ChemicalName", "ChemicalID", "CasRN"];
pub const GENE: [&str; 2] = ["GeneSymbol", "GeneID"];
pub const DISEASE: [&str; 2] = ["DiseaseName", "DiseaseID"];
pub const PATHWAY: [&str; 2] = ["PathwayName", "PathwayID"];

fn invalid(row: &Row<'_>, column: &str) -> Unconverted {
    Unconverted::reject(format_args!(
        "{} is not a valid {column}",
        excerpt(row.get(column))
    ))
}

/// Rejects the row if the identifier in `column` gave no entity.
pub fn existing<'r, 'd>(entity: Entity<'r, 'd>, row: &Row<'_>, column: &str) -> Found<'r, 'd> {
    if entity.exists() {
        Ok(entity)
    } else {
        Err(invalid(row, column))
    }
}

/// `D006261` of `MESH:D006261`.
pub fn local_id<'a>(row: &Row<'a>, column: &str) -> &'a str {
    row.get(column).rsplit(':').next().unwrap_or_default()
}

pub fn chemical<'r, 'd>(row: &Row<'_>, out: &'r Output<'d>) -> Found<'r, 'd> {
    let chemical = out.entity("mesh", row.get("ChemicalID"));
    chemical.xref("x-cas", "cas", row.get("CasRN"));
    existing(chemical, row, "ChemicalID")
}

pub fn gene<'r, 'd>(row: &Row<'_>, out: &'r Output<'d>) -> Found<'r, 'd> {
    let gene = out.entity("ncbigene", row.get("GeneID"));
    gene.text("gene-symbol", row.get("GeneSymbol"));
    existing(gene, row, "GeneID")
}

pub fn disease<'r, 'd>(row: &Row<'_>, out: &'r Output<'d>) -> Found<'r, 'd> {
    match row.get("DiseaseID").split_once(':') {
        Some((prefix @ ("MESH" | "OMIM"), id)) => Ok(out
            .record(prefix, id)?
            .a("Disease")
            .label(row.get("DiseaseName"))),
        _ => Err(invalid(row, "DiseaseID")),
    }
}

pub fn pathway<'r, 'd>(row: &Row<'_>, out: &'r Output<'d>) -> Found<'r, 'd> {
    let pathway = match row.get("PathwayID").split_once(':') {
        // A bare number is one of KEGG's reference maps.
        Some(("KEGG", id)) if id.parse::<u32>().is_ok() => {
            out.entity("kegg", format_args!("map{id}"))
        }
        Some((prefix, id)) => out.entity(prefix, id),
        None => out.absent(),
    };

    pathway.a("Pathway").label(row.get("PathwayName"));
    existing(pathway, row, "PathwayID")
}

pub fn cite_articles(row: &Row<'_>, association: Entity<'_, '_>) {
    for id in row.list("PubMedIDs", "|") {
        association.xref("article", "pubmed", id);
    }
}
