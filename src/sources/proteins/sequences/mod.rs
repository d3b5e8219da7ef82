//! GenBank and RefSeq, which share a format and a model.

mod features;
mod header;

use crate::formats::entries::genbank::{ENTRIES, Locus, Record};
use crate::model::{Entity, Outcome, Output, Unconverted};
use crate::registry::unversioned;
use crate::sources::{Job, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Database {
    GenBank,
    RefSeq,
}

pub fn genbank(job: &Job<'_>) -> Result {
    convert(job, Database::GenBank)
}

pub fn refseq(job: &Job<'_>) -> Result {
    super::note_version(job, "")?;
    convert(job, Database::RefSeq)
}

fn convert(job: &Job<'_>, database: Database) -> Result {
    let longest: usize = job.option("max_sequence_length")?;
    let convert = move |text: &&str, out: &Output<'_>| record(text, out, database, longest);
    let files = job.source().provenance.files.iter().filter(|file| file.id != super::VERSION_FILE);
    files.fold(job.pass(), |pass, file| pass.file(&file.id, ENTRIES, convert)).run()
}

fn record(text: &str, out: &Output<'_>, database: Database, longest: usize) -> Outcome {
    let record = Record::parse(text).map_err(Unconverted::Rejected)?;
    let (accessions, version) = (record.get("ACCESSION"), record.get("VERSION"));
    let is_accession = |word: &&str| word.contains(|c: char| c.is_ascii_digit()) && !word.starts_with("GI:");
    let versioned = version.split_whitespace().next().filter(is_accession).filter(|word| word.contains('.'));
    let accession = accessions.split_whitespace().next().filter(is_accession).or(versioned.map(unversioned));
    let accession = accession.ok_or_else(|| Unconverted::reject("the record has no accession"))?;
    let (prefix, class, id, alias) = match (database, versioned) {
        (Database::GenBank, _) => ("genbank", "genbank-record", accession, versioned.unwrap_or_default()),
        (Database::RefSeq, Some(versioned)) => ("refseq", "refseq-record", versioned, accession),
        (Database::RefSeq, None) => ("refseq", "refseq-record", accession, ""),
    };
    let node = out.record(prefix, id)?.a(class).link("owl:sameAs", out.entity(prefix, alias));
    node.text("accession", accession).text("versioned-accession", versioned.unwrap_or_default());
    for secondary in accessions.split_whitespace().skip(1) {
        node.text("secondary-accession", secondary);
    }
    if let Some((_, gi)) = version.split_once("GI:") {
        let viewer = "https://www.ncbi.nlm.nih.gov/sviewer/viewer.cgi?sendto=on&db=nucest&dopt=fasta&val=";
        node.link("owl:sameAs", out.entity("gi", gi));
        node.link("fasta-seq", out.url(format_args!("{viewer}{gi}")).a("fasta-sequence"));
    }
    locus(node, &record.locus);
    header::fields(node, &record.fields);
    features::table(node, &record.features);

    match record.sequence().count() {
        length if length > longest => out.warn("a sequence longer than max_sequence_length is left out", id),
        length => {
            if length > 0 && length != record.locus.length {
                out.warn("a sequence does not have the length that is stated", id);
            }
            node.text("sequence", record.sequence().collect::<String>());
        }
    }
    node.text("origin", record.origin);
    Ok(())
}

fn locus(node: Entity<'_, '_>, locus: &Locus<'_>) {
    let out = node.output();
    let (strandedness, molecule) = match locus.molecule.split_once('-') {
        Some(("ss", molecule)) => ("single stranded", molecule),
        Some(("ds", molecule)) => ("double stranded", molecule),
        Some(("ms", molecule)) => ("mixed stranded", molecule),
        _ if locus.unit == "aa" => ("", locus.molecule),
        _ => ("not specified", locus.molecule),
    };
    // A master record's length is the number of records in its project.
    node.integer(if locus.unit == "rc" { "record-count" } else { "sequence-length" }, locus.length)
        .a(out.resource(molecule).label(molecule))
        .text("locus-name", locus.name)
        .text("strandedness", strandedness)
        .text("chromosome-shape", locus.topology)
        .text("division", locus.division)
        .text("division-name", division_name(locus.division))
        .date("date-of-entry", locus.date);
    locus.unknown.iter().for_each(|word| out.warn("an unknown word of LOCUS is not converted", word));
}

fn division_name(code: &str) -> &'static str {
    match code {
        "BCT" => "bacterial sequences",
        "CON" => "constructed sequences",
        "ENV" => "environmental sampling sequences",
        "EST" => "EST sequences (expressed sequence tags)",
        "GSS" => "GSS sequences (genome survey sequences)",
        "HTC" => "unfinished high-throughput cDNA sequencing",
        "HTG" => "HTG sequences (high-throughput genomic sequences)",
        "INV" => "invertebrate sequences",
        "MAM" => "other mammalian sequences",
        "PAT" => "patent sequences",
        "PHG" => "bacteriophage sequences",
        "PLN" => "plant, fungal, and algal sequences",
        "PRI" => "primate sequences",
        "ROD" => "rodent sequences",
        "STS" => "STS sequences (sequence tagged sites)",
        "SYN" => "synthetic sequences",
        "TSA" => "transcriptome shotgun assembly sequences",
        "UNA" => "unannotated sequences",
        "VRL" => "viral sequences",
        "VRT" => "other vertebrate sequences",
        _ => "",
    }
}
