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

    let mut pass = job.pass();
    for id in ["sprot", "divisions", "trembl"] {
        pass = pass.file(id, ENTRIES, |text, out| entry(text, out));
    }
    pass.run()
}

fn entry(text: &str, out: &Output<'_>) -> Outcome {
    let entry = Entry::parse(text).map_err(Unconverted::Rejected)?;
    let (protein, accession) = identify(&entry, out)?;

    let mut name = None;
    let mut displayed_isoform = None;
    let mut sequence_date = None;

    for field in &entry.fields {
        match field.code {
            "DT" => sequence_date = dates(protein, &field.lines),
            "DE" => name = name.or(names::protein(protein, &field.lines)),
            "GN" => names::genes(protein, &field.lines),
            "OS" | "OG" | "OC" | "OX" | "OH" => organism(protein, field),
            "CC" => {
                displayed_isoform =
                    displayed_isoform.or(annotations::comments(protein, &field.comments()))
            }
            "DR" => {
                for line in &field.lines {
                    links::cross_reference(protein, line);
                }
            }
            "PE" => existence(protein, &field.text()),
            "KW" => keywords(protein, &field.text()),
            "FT" => {
                for feature in &field.features() {
                    annotations::feature(protein, feature);
                }
            }
            "SQ" => {
                let isoform = displayed_isoform
                    .take()
                    .unwrap_or_else(|| format!("{accession}-1"));
                let sequence = sequence(annotations::isoform(out, &isoform), field, entry.length);
                protein.link("sequence", sequence);
                if let Some((date, version)) = sequence_date {
                    sequence.date("modified", date).integer("version", version);
                }
            }
            // These are read by `identify` and by `citations::references`.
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

/// Writes the `ID` and `AC` lines. Returns the protein and its primary accession, which is the first.
fn identify<'a, 'r, 'd>(
    entry: &'a Entry<'_>,
    out: &'r Output<'d>,
) -> std::result::Result<(Entity<'r, 'd>, &'a str), Unconverted> {
    let fields = entry.fields.iter().filter(|field| field.code == "AC");
    let mut accessions = fields
        .flat_map(|field| &field.lines)
        .flat_map(|line| items(line));
    let Some(accession) = accessions.next() else {
        return Err(Unconverted::reject("the entry has no accession"));
    };

    let uniprot = out.registry().lookup("uniprot");
    if uniprot.and_then(|uniprot| uniprot.matches(accession)) == Some(false) {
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
    for secondary in accessions {
        protein.link("replaces", out.entity("uniprot", secondary));
    }
    Ok((protein, accession))
}

/// Returns the date and version of the sequence.
fn dates<'a>(protein: Entity<'_, '_>, lines: &[&'a str]) -> Option<(&'a str, &'a str)> {
    let mut of_sequence = None;
    for line in lines {
        let (date, event) = line.split_once([',', ' ']).unwrap_or((line, ""));
        let version = event
            .split_once(" version ")
            .map_or("", |(_, number)| number.trim_end_matches('.'));
        let event = event.to_ascii_lowercase();
        let says = |words: [&str; 2]| words.iter().any(|word| event.contains(word));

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

    match field.code {
        "OS" => _ = protein.text("organismName", text),
        "OG" => _ = protein.text("encodedIn", text),
        "OC" => _ = protein.text("lineage", text),
        "OX" => link_taxa(protein, "organism", text),
        _ => {
            for line in &field.lines {
                link_taxa(protein, "host", line);
            }
        }
    }
}

fn link_taxa(protein: Entity<'_, '_>, predicate: &str, text: &str) {
    for (name, number) in pairs(text) {
        if name == "NCBI_TaxID" {
            protein.xref(predicate, "taxonomy", number);
        }
    }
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
