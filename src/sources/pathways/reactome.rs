//! Reactome's tables and its BioPAX, which meet in the stable identifiers.

use super::biopax::{self, Dialect, Labels, Origin};
use crate::formats::{Row, Table, excerpt};
use crate::model::{Entity, Outcome, Output, Unconverted};
use crate::sources::{Job, Result, species};

const DIALECT: Dialect = Dialect { prefix: "reactome", origin, labels: Labels::Standard };

/// What a table lists for each molecule.
#[derive(Clone, Copy)]
enum Events {
    LowestPathways,
    AllPathways,
    Reactions,
}

/// The molecules' namespace, and the ids of its three tables.
const MOLECULES: [(&str, [&str; 3]); 4] = [
    ("uniprot", ["uniprot-lowest", "uniprot", "uniprot-reactions"]),
    ("chebi", ["chebi-lowest", "chebi", "chebi-reactions"]),
    ("ensembl", ["ensembl-lowest", "ensembl", "ensembl-reactions"]),
    ("ncbigene", ["ncbi-lowest", "ncbi", "ncbi-reactions"]),
];

pub fn convert(job: &Job<'_>) -> Result {
    let mut pass = (job.pass())
        .file("pathways", Table::without_header(&["event", "name", "species"]), pathway)
        .file("relations", Table::without_header(&["event", "child"]), relation)
        .file("publications", Table::without_header(&["event", "pmid"]), publication)
        .file("go", Table::with_header(&["Identifier", "Name", "GO_Term"]), process);
    for (prefix, ids) in MOLECULES {
        for (id, events) in ids.into_iter().zip([Events::LowestPathways, Events::AllPathways, Events::Reactions]) {
            let table = Table::without_header(&["molecule", "event", "page", "name", "evidence", "species"]);
            pass = pass.file(id, table, move |row, out| participant(row, out, prefix, events));
        }
    }
    pass.run()?;
    biopax::convert(job, &["biopax"], &DIALECT)
}

/// The identifiers of nodes are counters, which mean something else in every file and release.
fn origin(_file: &str, base: &str) -> std::result::Result<Origin, String> {
    let release = base.split_once("reactome.org/biopax/").and_then(|(_, rest)| rest.split_once('/'));
    Ok(Origin { base: base.to_owned(), version: release.map(|(number, _)| number.to_owned()), ..Origin::default() })
}

/// `R-HSA-70688`, or `REACT_342811` as before 2015. The tables have no header, so this is what shows a changed layout.
fn event<'r, 'd>(out: &'r Output<'d>, id: &str) -> std::result::Result<Entity<'r, 'd>, Unconverted> {
    let is_old = id.strip_prefix("REACT_").is_some_and(|number| number.parse::<u64>().is_ok());
    if !is_old && out.registry().lookup("reactome").and_then(|namespace| namespace.matches(id)) == Some(false) {
        return Err(Unconverted::reject(format_args!("{} is not a stable identifier", excerpt(id))));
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
    event(out, row.get("event"))?.xref("x-pubmed", "pubmed", row.get("pmid"));
    Ok(())
}

fn process(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    event(out, row.get("Identifier"))?.label(row.get("Name")).xref("x-go", "go", row.get("GO_Term"));
    Ok(())
}

fn participant(row: &Row<'_>, out: &Output<'_>, prefix: &str, events: Events) -> Outcome {
    let (event, molecule) = (event(out, row.get("event"))?, row.get("molecule"));
    let by_evidence = match row.get("evidence").to_ascii_uppercase().as_str() {
        "TAS" => "curated-participant",
        "IEA" => "inferred-participant",
        other => return Err(Unconverted::reject(format_args!("the evidence {} is not TAS or IEA", excerpt(other)))),
    };
    if molecule.is_empty() {
        return Err(Unconverted::reject(format_args!("the {prefix} identifier is empty")));
    }
    describe(event, if matches!(events, Events::Reactions) { "Reaction" } else { "Pathway" }, row);
    event.database_xref(prefix, molecule).xref(by_evidence, prefix, molecule);
    if matches!(events, Events::LowestPathways) {
        event.xref("direct-participant", prefix, molecule);
    }
    event.link("rdfs:seeAlso", out.url(row.get("page")));
    Ok(())
}
