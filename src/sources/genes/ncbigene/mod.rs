//! NCBI Gene. `mappings/ncbigene.toml` declares each file's columns, and converts the plain ones.

mod sequences;

use super::gene_ontology::{Aspect, Qualifier, evidence};
use super::identifiers::digits_after;
use super::taxa::Taxa;
use crate::formats::{Row, Table};
use crate::model::{Entity, Outcome, Output, Unconverted};
use crate::sources::{Job, MappedTable, Result};

/// Converts the columns that need logic.
type Rest = fn(&Row<'_>, Entity<'_, '_>) -> Outcome;

pub fn convert(job: &Job<'_>) -> Result {
    let taxa = &Taxa::wanted_by(job)?;
    let (info, accessions, orthologs) =
        (job.table("gene_info")?, job.table("gene2accession")?, job.table("gene_orthologs")?);
    let files: [(&str, &MappedTable, Rest); 6] = [
        ("gene2go", job.table("gene2go")?, go_annotation),
        ("gene2pubmed", job.table("gene2pubmed")?, |_, _| Ok(())),
        ("gene2ensembl", job.table("gene2ensembl")?, sequences::ensembl),
        ("gene2accession", accessions, sequences::accessions),
        ("gene2refseq", accessions, sequences::accessions),
        ("gene_history", job.table("gene_history")?, discontinued),
    ];
    let mut pass = job.pass().file("gene_info", format(info).optional(&["Feature_type"]), move |row, out| {
        gene_info(row, gene(info, taxa, row, out)?)
    });
    for (id, table, rest) in files {
        pass = pass.file(id, format(table), move |row, out| rest(row, gene(table, taxa, row, out)?));
    }
    pass.file("gene_orthologs", format(orthologs), move |row, out| {
        taxa.admit(row.get("Other_tax_id"))?;
        ortholog(row, gene(orthologs, taxa, row, out)?)
    })
    .run()
}

/// Today's files name their columns, and older ones do not.
fn format(table: &MappedTable) -> Table {
    table.format.clone().header_optional()
}

/// Every file starts with a taxon and a gene.
fn gene<'r, 'd>(
    table: &MappedTable,
    taxa: &Taxa,
    row: &Row<'_>,
    out: &'r Output<'d>,
) -> std::result::Result<Entity<'r, 'd>, Unconverted> {
    let [taxon, id] = row.first();
    taxa.admit(taxon)?;
    // In gene_history it is the replacement, and there may be none.
    if !id.is_empty() {
        out.numbered_record("ncbigene", id)?;
    }
    Ok(table.convert(row, out)?.link("x-taxonomy", out.entity("taxonomy", taxon)))
}

fn gene_info(row: &Row<'_>, gene: Entity<'_, '_>) -> Outcome {
    if row.get("Symbol") == "NEWENTRY" {
        return Err(Unconverted::Skipped("NEWENTRY is a placeholder, not a gene"));
    }
    let mut kind = row.get("type_of_gene").chars();
    if let Some(initial) = kind.next() {
        gene.a(gene.output().term(format_args!("{}{}-Gene", initial.to_ascii_uppercase(), kind.as_str())));
    }
    for xref in row.list("dbXrefs", "|") {
        match xref.strip_prefix("IMGT/GENE-DB:") {
            Some(symbol) => gene.xref("x-imgt", "imgt", symbol),
            None => gene.prefixed_xref(xref),
        };
    }
    for feature in row.list("Feature_type", "|") {
        gene.text("feature-type", feature);
    }
    Ok(())
}

fn go_annotation(row: &Row<'_>, gene: Entity<'_, '_>) -> Outcome {
    let (out, [_, id, term, code, qualifier, name, _, category]) = (gene.output(), row.first());
    let (digits, aspect, qualifier) = (digits_after("GO:", term)?, Aspect::parse(category)?, Qualifier(qualifier));
    let (term, category) = (out.entity("go", digits), aspect.word());
    let (lower, upper) = if qualifier.is_negated() { ("negative-", "Negative-") } else { ("", "") };
    let key = format!("{id}_{digits}_{code}_{}", qualifier.0.replace([' ', '|'], "_"));
    let association = out
        .resource(key.trim_end_matches('_'))
        .a(out.term(format_args!("{upper}Gene-{category}-Association")))
        .label(format_args!("{}association between {gene} and {term}", lower.replace('-', " ")))
        .link("gene", gene)
        .link("go-term", term)
        .text("go-term-name", name)
        .text("go-category", category)
        .link("evidence", evidence(out, code))
        .text("evidence-code", code)
        .boolean("is-negated", qualifier.is_negated());
    for relation in qualifier.relations() {
        association.text("qualifier", relation);
    }
    for article in row.list("PubMed", "|") {
        association.xref("publication", "pubmed", article);
    }
    gene.link(aspect.predicate(qualifier), term)
        .link(out.term(format_args!("{lower}gene-{category}-association")), association);
    Ok(())
}

fn discontinued(row: &Row<'_>, gene: Entity<'_, '_>) -> Outcome {
    gene.output().numbered_record("ncbigene", row.get("Discontinued_GeneID"))?.boolean("owl:deprecated", true);
    Ok(())
}

/// The file lists each pair once, in either order.
fn ortholog(row: &Row<'_>, gene: Entity<'_, '_>) -> Outcome {
    let (out, [_, _, relationship, taxon, id]) = (gene.output(), row.first());
    let other = out.numbered_record("ncbigene", id)?.link("x-taxonomy", out.entity("taxonomy", taxon));
    match relationship {
        "" => return Err(Unconverted::reject("the relationship is empty")),
        "Ortholog" => gene.link("ortholog", other.link("ortholog", gene)),
        _ => gene.link(out.term(relationship.to_lowercase().replace(' ', "-")), other),
    };
    Ok(())
}
