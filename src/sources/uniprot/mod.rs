//! UniProtKB's flat file, in the terms of UniProt's own RDF.

mod annotations;
mod citations;
mod links;
mod names;

use crate::display::excerpt;
use crate::formats::entries::swissprot::{ENTRIES, Entry, Field, items, pairs};
use crate::rdfize::{Entity, Job, Outcome, Output, Result, Unconverted};
use links::with_evidence;

const IS_REVIEWED: [(&str, bool); 4] = [
    ("Reviewed", true),
    ("Unreviewed", false),
    ("STANDARD", true),
    ("PRELIMINARY", false),
];

pub fn convert(job: &Job<'_>) -> Result {
    job.note_version("Release ")?;
    let files = ["sprot", "divisions", "trembl"];
    files
        .into_iter()
        .fold(job.pass(), |pass, id| {
            pass.file(id, ENTRIES, |text, out| entry(text, out))
        })
        .run()
}

fn entry(text: &str, out: &Output<'_>) -> Outcome {
    let entry = Entry::parse(text).map_err(Unconverted::Rejected)?;
    let accessions = entry
        .fields
        .iter()
        .filter(|field| field.code == "AC")
        .flat_map(|field| &field.lines);
    let mut accessions = accessions.flat_map(|line| items(line));
    let accession = accessions
        .next()
        .ok_or_else(|| Unconverted::reject("the entry has no accession"))?;
    if out
        .registry()
        .lookup("uniprot")
        .and_then(|namespace| namespace.matches(accession))
        == Some(false)
    {
        return Err(Unconverted::reject(format_args!(
            "{} is not an accession",
            excerpt(accession)
        )));
    }
    let protein = out.record("uniprot", accession)?.a("Protein");
    protein.text("mnemonic", entry.mnemonic);
    if let Some(is_reviewed) = protein.choose("status", entry.status, &IS_REVIEWED) {
        protein.boolean("reviewed", is_reviewed);
    }
    accessions.fold(protein, |protein, old| {
        protein.link("replaces", out.entity("uniprot", old))
    });

    let mut name = None;
    let mut displayed = None;
    let mut sequence_date = None;
    for field in &entry.fields {
        match field.code {
            "DT" => sequence_date = dates(protein, &field.lines),
            "DE" => name = name.or(names::protein(protein, &field.lines)),
            "GN" => names::genes(protein, &field.lines),
            "OS" | "OG" | "OC" | "OX" | "OH" => organism(protein, field),
            "CC" => displayed = displayed.or(annotations::comments(protein, &field.comments())),
            "DR" => field
                .lines
                .iter()
                .for_each(|line| links::cross_reference(protein, line)),
            "PE" => existence(protein, &field.text()),
            "KW" => keywords(protein, &field.text()),
            "FT" => field
                .features()
                .iter()
                .for_each(|feature| annotations::feature(protein, feature)),
            "SQ" => {
                let isoform = displayed.take().unwrap_or_else(|| format!("{accession}-1"));
                let sequence = sequence(annotations::isoform(out, &isoform), field, entry.length);
                protein.link("sequence", sequence);
                sequence_date.map(|(date, version)| {
                    sequence.date("modified", date).integer("version", version)
                });
            }
            code if code == "AC" || citations::CODES.contains(&code) => {}
            code => out.warn(
                &format!("unknown line code {code} is not converted"),
                field.text(),
            ),
        }
    }
    citations::references(protein, accession, &entry.fields);
    protein.label(name.as_deref().unwrap_or(entry.mnemonic));
    Ok(())
}

/// Returns the date and version of the sequence.
fn dates<'a>(protein: Entity<'_, '_>, lines: &[&'a str]) -> Option<(&'a str, &'a str)> {
    let mut of_sequence = None;
    for line in lines {
        let (date, event) = line.split_once([',', ' ']).unwrap_or((line, ""));
        let version = event
            .split_once(" version ")
            .map_or("", |(_, number)| number.trim_end_matches('.'));
        let says = |words: [&str; 2]| {
            words
                .iter()
                .any(|word| event.to_ascii_lowercase().contains(word))
        };
        if says(["integrated", "created"]) {
            protein.date("created", date);
        } else if says(["entry version", "annotation update"]) {
            protein.date("modified", date).integer("version", version);
        } else if says(["sequence version", "sequence update"]) {
            of_sequence = Some((date, version));
        } else {
            protein.output().warn("a DT line is not converted", line);
        }
    }
    of_sequence
}

fn organism(protein: Entity<'_, '_>, field: &Field<'_>) {
    let text = with_evidence(protein, &field.text());
    let text = text.trim_end_matches('.');
    let taxa = |predicate, text: &str| {
        let numbers = pairs(text).filter(|(name, _)| *name == "NCBI_TaxID");
        numbers.fold(protein, |protein, (_, number)| {
            protein.xref(predicate, "taxonomy", number)
        })
    };
    match field.code {
        "OS" => protein.text("organismName", text),
        "OG" => protein.text("encodedIn", text),
        "OC" => protein.text("lineage", text),
        "OX" => taxa("organism", text),
        _ => field
            .lines
            .iter()
            .fold(protein, |_, line| taxa("host", line)),
    };
}

fn existence(protein: Entity<'_, '_>, text: &str) {
    let level = match text.split(':').next() {
        Some("1") => "Evidence_at_Protein_Level_Existence",
        Some("2") => "Evidence_at_Transcript_Level_Existence",
        Some("3") => "Inferred_from_Homology_Existence",
        Some("4") => "Predicted_Existence",
        Some("5") => "Uncertain_Existence",
        _ => {
            protein.unknown("existence", text);
            return;
        }
    };
    protein.link("existence", protein.output().named(level));
}

/// The file does not give keywords their numbers, so their nodes are named from the words.
fn keywords(protein: Entity<'_, '_>, text: &str) {
    for keyword in items(&with_evidence(protein, text)) {
        let concept = protein
            .output()
            .resource(format_args!("keywords_{}", keyword.replace(' ', "-")));
        protein.link("classifiedWith", concept.a("Concept").label(keyword));
    }
}

fn sequence<'r, 'd>(node: Entity<'r, 'd>, field: &Field<'_>, length: usize) -> Entity<'r, 'd> {
    let residues = field.sequence();
    let heading = field.lines.first().copied().unwrap_or_default();
    if residues.len() != length {
        node.output().warn(
            "a sequence does not have the length that is stated",
            heading,
        );
    }
    for (value, unit) in items(heading).filter_map(|item| item.rsplit_once(' ')) {
        match unit {
            "AA" => node.integer("length", length),
            "MW" => node.integer("mass", value),
            "CRC64" => node.text("crc64Checksum", value),
            _ => node.text("checksum", format_args!("{value} {unit}")),
        };
    }
    node.a("Simple_Sequence").text("rdf:value", residues)
}
