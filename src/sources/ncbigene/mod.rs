//! NCBI Gene. `mappings/ncbigene.toml` declares each file's columns, and converts the plain ones.

mod location;
mod sequences;

use crate::formats::{Row, Table};
use crate::rdfize::common::gene_ontology::{Aspect, Qualifier, evidence};
use crate::rdfize::common::identifiers::digits_after;
use crate::rdfize::common::taxa::Taxa;
use crate::rdfize::{Entity, Job, MappedTable, Outcome, Output, Result, Stance, Unconverted};
use location::SharedBases;

/// Converts the columns that need logic.
type RemainingColumns = fn(&Row<'_>, Entity<'_, '_>) -> Outcome;

const ACCESSION_FILES: [&str; 2] = ["gene2accession", "gene2refseq"];

const GENE_TYPES: [(&str, &str); 13] = [
    ("protein-coding", "Protein-coding-Gene"),
    ("pseudo", "Pseudo-Gene"),
    ("ncRNA", "NcRNA-Gene"),
    ("tRNA", "TRNA-Gene"),
    ("rRNA", "RRNA-Gene"),
    ("snRNA", "SnRNA-Gene"),
    ("snoRNA", "SnoRNA-Gene"),
    ("scRNA", "ScRNA-Gene"),
    ("miscRNA", "MiscRNA-Gene"),
    ("transposon", "Transposon-Gene"),
    ("biological-region", "Biological-region-Gene"),
    ("other", "Other-Gene"),
    ("unknown", "Unknown-Gene"),
];

/// Those after the first are from `gene_group`, which has the columns of `gene_orthologs` and once held its rows.
const RELATIONSHIPS: [(&str, &str); 9] = [
    ("Ortholog", "ortholog"),
    (
        "Potential readthrough sibling",
        "potential-readthrough-sibling",
    ),
    ("Readthrough child", "readthrough-child"),
    ("Readthrough parent", "readthrough-parent"),
    ("Readthrough sibling", "readthrough-sibling"),
    ("Region member", "region-member"),
    ("Region parent", "region-parent"),
    ("Related functional gene", "related-functional-gene"),
    ("Related pseudogene", "related-pseudogene"),
];

pub fn convert(job: &Job<'_>) -> Result {
    let taxa = &Taxa::wanted_by(job)?;
    let info = job.table("gene_info")?;
    let accessions = job.table("gene2accession")?;
    let orthologs = job.table("gene_orthologs")?;

    let mut shared = SharedBases::default();
    for file in ACCESSION_FILES {
        shared.scan(job, file, &format(accessions), taxa)?;
    }
    let shared = &shared;

    let files: [(&str, &MappedTable, RemainingColumns); 4] = [
        ("gene2go", job.table("gene2go")?, go_annotation),
        ("gene2pubmed", job.table("gene2pubmed")?, |_, _| Ok(())),
        (
            "gene2ensembl",
            job.table("gene2ensembl")?,
            sequences::ensembl,
        ),
        ("gene_history", job.table("gene_history")?, discontinued),
    ];

    let mut pass = job.pass().file(
        "gene_info",
        format(info).optional(&["Feature_type"]),
        move |row, out| gene_info(row, gene(info, taxa, row, out)?),
    );
    for (id, table, remaining_columns) in files {
        pass = pass.file(id, format(table), move |row, out| {
            remaining_columns(row, gene(table, taxa, row, out)?)
        });
    }
    for file in ACCESSION_FILES {
        pass = pass.file(file, format(accessions), move |row, out| {
            sequences::accessions(row, gene(accessions, taxa, row, out)?, shared)
        });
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

    Ok(table
        .convert(row, out)?
        .link("x-taxonomy", out.entity("taxonomy", taxon)))
}

fn gene_info(row: &Row<'_>, gene: Entity<'_, '_>) -> Outcome {
    if row.get("Symbol") == "NEWENTRY" {
        return Err(Unconverted::Skipped(
            "NEWENTRY is a placeholder, not a gene",
        ));
    }

    if let Some(class) = gene.choose("type-of-gene", row.get("type_of_gene"), &GENE_TYPES) {
        gene.a(class);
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
    let out = gene.output();
    let [_, id, term, code, qualifier, name, _, category] = row.first();
    let digits = digits_after("GO:", term)?;
    let aspect = Aspect::parse(category)?;
    let qualifier = Qualifier(qualifier);

    let term = out.entity("go", digits);
    let category = aspect.word();
    let (predicate_start, class_start) = match qualifier.stance() {
        Stance::Asserted => ("", ""),
        Stance::Negated => ("negative-", "Negative-"),
        _ => ("uncertain-", "Uncertain-"),
    };

    let key = format!(
        "{id}_{digits}_{code}_{}",
        qualifier.0.replace([' ', '|'], "_")
    );
    let association = out
        .resource(key.trim_end_matches('_'))
        .a(out.term(format_args!("{class_start}Gene-{category}-Association")))
        .label(format_args!(
            "{}association between {gene} and {term}",
            predicate_start.replace('-', " ")
        ))
        .link("gene", gene)
        .link("go-term", term)
        .text("go-term-name", name)
        .text("go-category", category)
        .link("evidence", evidence(out, code))
        .text("evidence-code", code);
    qualifier.describe(association, "qualifier", "is-negated");
    for article in row.list("PubMed", "|") {
        association.xref("publication", "pubmed", article);
    }

    aspect.link(gene, qualifier, term);
    gene.link(
        out.term(format_args!("{predicate_start}gene-{category}-association")),
        association,
    );
    Ok(())
}

fn discontinued(row: &Row<'_>, gene: Entity<'_, '_>) -> Outcome {
    gene.output()
        .numbered_record("ncbigene", row.get("Discontinued_GeneID"))?
        .boolean("owl:deprecated", true);
    Ok(())
}

/// The file lists each pair once, in either order.
fn ortholog(row: &Row<'_>, gene: Entity<'_, '_>) -> Outcome {
    let out = gene.output();
    let [_, _, relationship, taxon, id] = row.first();
    let other = out
        .numbered_record("ncbigene", id)?
        .link("x-taxonomy", out.entity("taxonomy", taxon));
    if relationship.is_empty() {
        return Err(Unconverted::reject("the relationship is empty"));
    }

    let predicate = gene
        .choose("relationship", relationship, &RELATIONSHIPS)
        .unwrap_or("related-gene");
    gene.link(predicate, other);
    if predicate == "ortholog" {
        other.link(predicate, gene);
    }
    Ok(())
}
