//! NetAffx annotations of 3' expression arrays: the columns that `mappings/affymetrix.toml` cannot declare.

mod preamble;

use crate::formats::{Row, parse_date};
use crate::rdfize::common::species;
use crate::rdfize::{Entity, Job, Outcome, Output, Result};
use preamble::Preamble;

const FILE: &str = "annotations";
/// A cell is a list of values, and a value a list of parts: `0006281 // DNA repair // … /// 0006310 // …`.
const VALUE_SEPARATOR: &str = " /// ";

const GO_ASPECTS: [(&str, &str); 3] = [
    ("Gene Ontology Biological Process", "go-process"),
    ("Gene Ontology Cellular Component", "go-location"),
    ("Gene Ontology Molecular Function", "go-function"),
];

pub fn convert(job: &Job<'_>) -> Result {
    // The release is in a file's name, as in `HG-U133A.na36.annot.csv`.
    for name in job.file_names() {
        let release = name
            .split('.')
            .find_map(|part| part.strip_prefix("na")?.parse::<u32>().ok());
        if let Some(release) = release {
            job.version(release.to_string());
        }
    }

    let table = job.table(FILE)?;
    job.pass()
        .file(FILE, table.format.clone(), |row, out| {
            probe_set(row, table.convert(row, out)?)
        })
        .run()?;

    job.pass()
        .file(FILE, Preamble, |pairs, out| preamble(pairs, out))
        .run()
}

fn preamble(pairs: &[(&str, &str)], out: &Output<'_>) -> Outcome {
    out.not_a_record();
    for (key, value) in pairs {
        out.resource("bio2rdf.dataset.affymetrix")
            .text(out.term(key), value);
    }
    Ok(())
}

/// The first parts of a value, with a missing or null one empty.
fn parts<const N: usize>(value: &str) -> [&str; N] {
    let mut parts = value.split(" // ").map(str::trim);
    std::array::from_fn(|_| {
        parts
            .next()
            .filter(|part| *part != "---")
            .unwrap_or_default()
    })
}

fn probe_set(row: &Row<'_>, probe_set: Entity<'_, '_>) -> Outcome {
    let out = probe_set.output();
    let [id, array_name, species, date] = row.first();
    let array_key = array_name.replace(' ', "-");
    let array = out
        .resource(&array_key)
        .a("Genechip-Array")
        .label(format_args!("Affymetrix {array_name} GeneChip array"));

    // An identifier recurs on other arrays, so what this array's file says is also on a node of its own.
    let on_array = out
        .resource(format_args!("{array_key}/{id}"))
        .a("Array-Probeset");
    probe_set
        .link("on-array", on_array)
        .link("x-taxonomy", species::taxon(out, species));

    let date = match parse_date(date, None) {
        Ok(day) => format!("{day}T00:00:00Z"),
        Err(_) => date.to_owned(),
    };
    for node in [probe_set, on_array] {
        node.link("genechip-array", array)
            .date_time("annotation-date", &date);
        genes(row, node);
    }

    go_annotations(row, probe_set, on_array);
    for value in row.list("InterPro", VALUE_SEPARATOR) {
        let [domain] = parts(value);
        probe_set.xref("x-interpro", "interpro", domain);
        on_array.text("interpro-match", value);
    }
    for value in row.list("Transcript Assignments", VALUE_SEPARATOR) {
        let [id, _, source] = parts(value);
        probe_set.link("transcript-assignment", transcript(out, source, id));
        on_array.text("transcript-assignment-details", value);
    }
    Ok(())
}

fn go_annotations<'r, 'd>(row: &Row<'_>, probe_set: Entity<'r, 'd>, on_array: Entity<'r, 'd>) {
    let out = probe_set.output();

    for (column, predicate) in GO_ASPECTS {
        for [term, _, evidence] in row.list(column, VALUE_SEPARATOR).map(parts) {
            // Some files drop the leading zeros.
            let term = if term.is_empty() {
                out.absent()
            } else {
                out.entity("go", format_args!("{term:0>7}"))
            };
            probe_set.link(predicate, term);
            if !term.exists() {
                continue;
            }

            let annotation = out
                .hashed(format_args!("{term} {evidence}"))
                .a("GO-Annotation")
                .link(predicate, term)
                .text("evidence", evidence);
            on_array.link("go-annotation", annotation);
        }
    }
}

fn genes(row: &Row<'_>, node: Entity<'_, '_>) {
    for symbol in row.list("Gene Symbol", VALUE_SEPARATOR) {
        let symbol = node.output().entity("symbol", symbol.replace(' ', "-"));
        node.link("x-symbol", symbol);
    }
    for gene in row.list("Entrez Gene", VALUE_SEPARATOR) {
        node.xref("x-ncbigene", "ncbigene", gene);
    }
    for gene in row.list("Ensembl", VALUE_SEPARATOR) {
        let database = if gene.starts_with("OTT") {
            "vega"
        } else {
            "ensembl"
        };
        node.database_xref(database, gene);
    }
}

/// A source that the registry does not know, or a name that is none of its identifiers, gives a minted node.
fn transcript<'r, 'd>(out: &'r Output<'d>, source: &str, id: &str) -> Entity<'r, 'd> {
    match source {
        _ if id.is_empty() => out.absent(),
        "gb" | "gb_htc" => out.sequence(id),
        "ens" => out.entity("ensembl", id),
        "affx" | "unknown" | "prop" => out.entity("affymetrix", id),
        "noncode" if id.starts_with("NR_") => out.entity("refseq", id),
        _ if out.registry().lookup(source).is_some() && out.fits(source, id) => {
            out.entity(source, id)
        }
        _ => out
            .resource(format_args!("{source}_{id}"))
            .a("Transcript")
            .label(id),
    }
}
