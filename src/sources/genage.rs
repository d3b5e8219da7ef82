//! GenAge. Its two files number their genes independently, so each has a namespace.

use crate::formats::{Row, Table};
use crate::rdfize::common::species::taxon_of;
use crate::rdfize::{Entity, Job, Outcome, Output, Result, Unconverted};

const GENE: [&str; 4] = ["GenAge ID", "symbol", "name", "entrez gene id"];
const LIFESPAN: [&str; 4] = [
    "organism",
    "avg lifespan change (max obsv)",
    "lifespan effect",
    "longevity influence",
];
/// Columns of the old human file, with their predicates.
const FORMER_COLUMNS: [(&str, &str); 6] = [
    ("band", "cytogenetic-band"),
    ("orientation", "strand-orientation"),
    ("acc promoter", "promoter-accession"),
    ("acc orf", "orf-accession"),
    ("acc cds", "cds-accession"),
    ("orthologs", "orthologs"),
];
/// The reasons for which a human gene is included.
const CRITERIA: [(&str, &str); 9] = [
    ("human", "HumanDirectLink"),
    ("human_link", "HumanDirectLink"),
    ("mammal", "MammalianModelDirectLink"),
    ("model", "NonMammalianModelDirectLink"),
    ("cell", "CellularModelDirectLink"),
    ("upstream", "GeneticRegulationDirectLink"),
    ("functional", "FunctionalLink"),
    ("downstream", "DownstreamLink"),
    ("putative", "PutativeLink"),
];

pub fn convert(job: &Job<'_>) -> Result {
    let table = |columns| {
        Table::with_header(&GENE)
            .required(columns)
            .separated(b',', true)
    };
    let human = table(&["uniprot", "why"])
        .alias("uniprot", "swissprot/uniprot")
        .optional(&["aliases", "location start", "location end", "references"])
        .optional(&FORMER_COLUMNS.map(|(column, _)| column));

    job.pass()
        .file("human", human, human_gene)
        .file("models", table(&LIFESPAN), model_gene)
        .run()
}

fn gene<'r, 'd>(
    row: &Row<'_>,
    prefix: &str,
    out: &'r Output<'d>,
) -> std::result::Result<Entity<'r, 'd>, Unconverted> {
    let [id, symbol, name, entrez] = row.first();
    let number: u32 = id
        .parse()
        .map_err(|_| Unconverted::reject("the GenAge ID is not a number"))?;

    let gene = out.record(prefix, format_args!("{number:04}"))?;
    Ok(gene
        .label(if name.is_empty() { symbol } else { name })
        .xref("x-ncbigene", "ncbigene", entrez))
}

fn human_gene(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let gene = gene(row, "hagr", out)?.a("Human-Aging-Related-Gene");
    gene.link(
        "x-hgnc.symbol",
        out.entity("hgnc.symbol", row.get("symbol")),
    );

    // Most values are entry names, a few of them without the species.
    let protein = row.get("uniprot");
    let uniprot = out.registry().lookup("uniprot");
    if uniprot.and_then(|uniprot| uniprot.matches(protein)) == Some(true) {
        gene.xref("x-uniprot", "uniprot", protein);
    } else {
        gene.text("uniprot-old-mnemonic", protein);
    }

    for reason in row.list("why", ",") {
        if let Some(criterion) = gene.choose("inclusion-criteria", reason, &CRITERIA) {
            gene.link(
                "inclusion-criteria",
                out.named(criterion).subclass_of("InclusionCriteria"),
            );
        }
    }

    gene.integer("gene-start-position", row.get("location start"))
        .integer("gene-end-position", row.get("location end"));
    for (column, predicate) in FORMER_COLUMNS {
        gene.text(predicate, row.get(column));
    }

    for alias in row.list("aliases", " ") {
        gene.text("alias", alias);
    }
    for article in row.list("references", ",") {
        gene.xref("article", "pubmed", article);
    }
    Ok(())
}

fn model_gene(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let [_, symbol, _, _, organism, change, effects, influence] = row.first();
    let gene = gene(row, "genage", out)?
        .a("Aging-Related-Gene")
        .text("gene-symbol", symbol)
        .text("organism", organism)
        .decimal("maximum-percent-observed-average-lifespan-change", change)
        .text("longevity-influence", influence.to_lowercase());

    for effect in effects.to_lowercase().split(" and ") {
        gene.text("lifespan-effect", effect);
    }

    match taxon_of(organism) {
        Some(taxon) => _ = gene.xref("taxon", "taxonomy", taxon),
        None => out.warn("an organism has no known taxon", organism),
    }
    Ok(())
}
