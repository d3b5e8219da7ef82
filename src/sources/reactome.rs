//! Reactome's tables and its BioPAX, which meet in the stable identifiers.

use crate::display::excerpt;
use crate::formats::{Row, Table};
use crate::rdfize::common::biopax::{self, Exporter, FileContext, Labels};
use crate::rdfize::common::species;
use crate::rdfize::{Entity, Job, Outcome, Output, Result, Unconverted};
use crate::registry::{is_insdc, is_refseq, unversioned};

const EXPORTER: Exporter = Exporter {
    prefix: "reactome",
    file_context,
    labels: Labels::Standard,
};

const PARTICIPANT_COLUMNS: [&str; 6] = ["molecule", "event", "page", "name", "evidence", "species"];

/// What a table lists for each molecule.
#[derive(Clone, Copy)]
enum Events {
    LowestPathways,
    AllPathways,
    Reactions,
}

/// The molecules' namespace, and the ids of its three tables.
const MOLECULES: [(&str, [&str; 3]); 4] = [
    (
        "uniprot",
        ["uniprot-lowest", "uniprot", "uniprot-reactions"],
    ),
    ("chebi", ["chebi-lowest", "chebi", "chebi-reactions"]),
    (
        "ensembl",
        ["ensembl-lowest", "ensembl", "ensembl-reactions"],
    ),
    ("ncbigene", ["ncbi-lowest", "ncbi", "ncbi-reactions"]),
];

const BY_EVIDENCE: [(&str, &str); 2] = [
    ("TAS", "curated-participant"),
    ("IEA", "inferred-participant"),
];

pub fn convert(job: &Job<'_>) -> Result {
    let mut pass = job
        .pass()
        .file(
            "pathways",
            Table::without_header(&["event", "name", "species"]),
            pathway,
        )
        .file(
            "relations",
            Table::without_header(&["event", "child"]),
            relation,
        )
        .file(
            "publications",
            Table::without_header(&["event", "pmid"]),
            publication,
        )
        .file(
            "go",
            Table::with_header(&["Identifier", "Name", "GO_Term"]),
            process,
        );

    for (prefix, [lowest, all, reactions]) in MOLECULES {
        let tables = [
            (lowest, Events::LowestPathways),
            (all, Events::AllPathways),
            (reactions, Events::Reactions),
        ];
        for (id, events) in tables {
            let table = Table::without_header(&PARTICIPANT_COLUMNS);
            pass = pass.file(id, table, move |row, out| {
                participant(row, out, prefix, events)
            });
        }
    }
    pass.run()?;

    biopax::convert(job, &["biopax"], &EXPORTER)
}

/// The identifiers of nodes are counters, which mean something else in every file and release.
fn file_context(_file: &str, base: &str) -> std::result::Result<FileContext, String> {
    let release = base
        .split_once("reactome.org/biopax/")
        .and_then(|(_, rest)| rest.split_once('/'));
    Ok(FileContext {
        base: base.to_owned(),
        version: release.map(|(number, _)| number.to_owned()),
        ..FileContext::default()
    })
}

/// `R-HSA-70688`, or `REACT_342811` as before 2015. The tables have no header, so this is what shows a changed layout.
fn event<'r, 'd>(
    out: &'r Output<'d>,
    id: &str,
) -> std::result::Result<Entity<'r, 'd>, Unconverted> {
    let is_stable = id.starts_with("R-") || id.starts_with("REACT_");
    if !is_stable || !out.fits("reactome", id) {
        return Err(Unconverted::reject(format_args!(
            "{} is not a stable identifier",
            excerpt(id)
        )));
    }
    out.record("reactome", id.split('.').next().unwrap_or(id))
}

fn describe(event: Entity<'_, '_>, class: &str, row: &Row<'_>) {
    let name = row.get("species");
    event
        .a(class)
        .label(row.get("name"))
        .text("species", name)
        .link("x-taxonomy", species::taxon(event.output(), name));
}

fn pathway(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    describe(event(out, row.get("event"))?, "Pathway", row);
    Ok(())
}

fn relation(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    event(out, row.get("event"))?.link("sub-pathway", event(out, row.get("child"))?);
    Ok(())
}

fn publication(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let event = event(out, row.get("event"))?;
    if row.get("pmid") == "-" {
        return Err(Unconverted::Skipped("the row has a dash for its PMID"));
    }

    event.xref("x-pubmed", "pubmed", row.get("pmid"));
    Ok(())
}

fn process(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    event(out, row.get("Identifier"))?
        .label(row.get("Name"))
        .xref("x-go", "go", row.get("GO_Term"));
    Ok(())
}

/// `table_prefix` is the namespace of the table's molecules.
fn participant(row: &Row<'_>, out: &Output<'_>, table_prefix: &str, events: Events) -> Outcome {
    let event = event(out, row.get("event"))?;
    let molecule = row.get("molecule");
    if molecule.is_empty() {
        return Err(Unconverted::reject(format_args!(
            "the {table_prefix} identifier is empty"
        )));
    }

    let class = match events {
        Events::Reactions => "Reaction",
        Events::LowestPathways | Events::AllPathways => "Pathway",
    };
    describe(event, class, row);
    event.link("rdfs:seeAlso", out.url(row.get("page")));

    let prefix = namespace(table_prefix, molecule);
    event.database_xref(prefix, molecule);
    if let Some(predicate) = event.choose("evidence", row.get("evidence"), &BY_EVIDENCE) {
        event.xref(predicate, prefix, molecule);
    }
    if matches!(events, Events::LowestPathways) {
        event.xref("direct-participant", prefix, molecule);
    }
    Ok(())
}

/// NCBI's tables have the accessions of sequences among the numbers of genes.
fn namespace<'a>(table_prefix: &'a str, molecule: &str) -> &'a str {
    match table_prefix {
        "ncbigene" if is_refseq(molecule) => "refseq",
        "ncbigene" if is_insdc(unversioned(molecule)) => "genbank",
        _ => table_prefix,
    }
}
