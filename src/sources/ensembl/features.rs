//! The lines of GTF and GFF3. Both give the same statements, but that only GFF3 describes a gene.

use super::attributes::{Attributes, Dialect, Feature};
use super::file_name::FileName;
use super::{record, split_version};
use crate::display::excerpt;
use crate::formats::Table;
use crate::rdfize::common::preamble::{StatedRow, WithPreamble};
use crate::rdfize::common::species;
use crate::rdfize::{Entity, Outcome, Output, Unconverted};

const COLUMNS: [&str; 9] = [
    "sequence",
    "source",
    "type",
    "start",
    "end",
    "score",
    "strand",
    "phase",
    "attributes",
];
const STRANDS: [(&str, &str); 2] = [("+", "+"), ("-", "-")];

/// The committee that a description may name, its namespace, and what the genes of its species start with.
/// Other species' genes borrow these descriptions from their orthologues, accession included.
const COMMITTEES: [(&str, &str, &str); 3] = [
    ("HGNC Symbol", "hgnc", "ENSG0"),
    ("MGI Symbol", "mgi", "ENSMUSG0"),
    ("RGD Symbol", "rgd", "ENSRNOG0"),
];

type Line<'a> = StatedRow<'a, 2>;

pub fn format() -> WithPreamble<2> {
    WithPreamble {
        table: Table::without_header(&COLUMNS).null("."),
        markers: ["#!genome-version ", "#!genome-build "],
    }
}

pub fn convert(line: &Line<'_>, out: &Output<'_>, dialect: Dialect) -> Outcome {
    if line.file_name.contains(".abinitio.") {
        return Err(Unconverted::Skipped("it is an ab initio prediction"));
    }

    let cell = line.row.get("attributes");
    let attributes = Attributes::parse(cell, dialect)
        .filter(|_| !line.row.verbatim("attributes").is_empty())
        .ok_or_else(|| {
            let cell = excerpt(cell);
            Unconverted::reject(format_args!("the attributes {cell} cannot be read"))
        })?;
    let Some(feature) = attributes.feature(line.row.get("type")) else {
        return Err(Unconverted::Skipped(
            "it is no gene, transcript, exon or coding sequence",
        ));
    };

    let id = attributes.id(feature);
    let subject = record(out, &id)?;
    let (stable_id, suffix) = split_version(&id);
    subject
        .integer("version", attributes.own(feature, "version"))
        .integer("version", suffix);

    if matches!(feature, Feature::Gene | Feature::Transcript) {
        let name = attributes.own(feature, "name");
        subject
            .label(if name.is_empty() { stable_id } else { &name })
            .text("name", &name)
            .text("biotype", attributes.own(feature, "biotype"))
            .text("source", line.row.get("source"));
    }
    if feature != Feature::Cds {
        locate(line, subject, stable_id)?;
    }

    match feature {
        Feature::Gene => {
            gene(line, subject, stable_id, &attributes);
            Ok(())
        }
        Feature::Transcript => transcript(subject, &attributes),
        Feature::Exon => part_of_transcript(subject.a("Exon"), "exon", &attributes),
        Feature::Cds => part_of_transcript(subject.a("Protein"), "protein", &attributes),
    }
}

fn gene(line: &Line<'_>, gene: Entity<'_, '_>, id: &str, attributes: &Attributes<'_>) {
    gene.a("Gene");

    let species = FileName::parse(line.file_name).species;
    if !species.is_empty() {
        let taxon = species::taxon(gene.output(), &species.replace('_', " "));
        gene.link("x-taxonomy", taxon);
    }

    // `tumor protein p53 [Source:HGNC Symbol;Acc:HGNC:11998]`
    let description = attributes.get("description");
    let (text, source) = description
        .rsplit_once("[Source:")
        .unwrap_or((&description, ""));
    let source = source.trim_end_matches(']');
    gene.description(text).text("description-source", source);

    let (database, accession) = source.split_once(";Acc:").unwrap_or_default();
    for (committee, namespace, start) in COMMITTEES {
        if database == committee && id.starts_with(start) {
            gene.database_xref(namespace, accession);
        }
    }
}

fn transcript(transcript: Entity<'_, '_>, attributes: &Attributes<'_>) -> Outcome {
    transcript
        .a("Transcript")
        .xref("x-ccds", "ccds", &attributes.get("ccds_id"))
        .xref("x-ccds", "ccds", &attributes.get("ccdsid"));
    for tag in attributes.list("tag") {
        transcript.text("tag", tag);
    }

    // It stays text, since it may read `1 (assigned to previous version 7)`.
    let support = attributes.get("transcript_support_level");
    if !support.starts_with("NA") {
        transcript.text("support-level", support);
    }

    for id in attributes.parents(Feature::Gene) {
        record(transcript.output(), &id)?.link("transcript", transcript);
    }
    Ok(())
}

fn part_of_transcript(
    part: Entity<'_, '_>,
    predicate: &str,
    attributes: &Attributes<'_>,
) -> Outcome {
    for id in attributes.parents(Feature::Transcript) {
        record(part.output(), &id)?.link(predicate, part);
    }
    Ok(())
}

/// A node, so that positions stay with their assembly when files of two are loaded.
fn locate(line: &Line<'_>, feature: Entity<'_, '_>, id: &str) -> Outcome {
    let [sequence, _, _, start, end, _, strand] = line.row.first();
    let span = start.parse::<u64>().ok().zip(end.parse::<u64>().ok());
    let Some((start, end)) = span.filter(|(start, end)| (1..=*end).contains(start)) else {
        return Err(Unconverted::reject(format_args!(
            "{} to {} is no range of positions",
            excerpt(start),
            excerpt(end)
        )));
    };

    let out = feature.output();
    let assembly = assembly(line);
    if assembly.is_empty() {
        out.warn("a position has no assembly", line.file_name);
    }

    let location = out.resource(format_args!("{id}-{assembly}-{sequence}-{start}-{end}"));
    let strand = location.choose("strand", strand, &STRANDS);
    location
        .a("Location")
        .label(format_args!("{assembly} {sequence}:{start}-{end}"))
        .text("assembly", assembly)
        .text("chromosome", sequence)
        .integer("start", start)
        .integer("stop", end)
        .text("strand", strand.unwrap_or_default());
    feature.link("location", location);
    Ok(())
}

/// The header wins over the file's name. A patch, as in `GRCh38.p14`, moves no position.
fn assembly<'a>(line: &Line<'a>) -> &'a str {
    let [version, build] = line.stated;
    if !version.is_empty() {
        return version;
    }

    match build.rsplit(' ').next().unwrap_or_default() {
        "" => FileName::parse(line.file_name).assembly,
        build => build
            .rsplit_once(".p")
            .filter(|(_, patch)| patch.parse::<u32>().is_ok())
            .map_or(build, |(assembly, _)| assembly),
    }
}
