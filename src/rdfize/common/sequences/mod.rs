//! GenBank and RefSeq, which share a format and a model.

mod features;
mod header;

use crate::formats::entries::genbank::{Accessions, ENTRIES, Locus, Record};
use crate::rdfize::{Entity, Job, Outcome, Output, Result, Unconverted};
use crate::registry::{is_number, is_refseq, unversioned};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Database {
    GenBank,
    RefSeq,
}

/// What the statements of one record are about.
#[derive(Clone, Copy)]
struct Subjects<'r, 'd> {
    whole: Entity<'r, 'd>,
    /// The stretch whose length, positions and residues are given: the whole, or a region that counts from 1 again.
    shown: Entity<'r, 'd>,
}

pub fn convert(job: &Job<'_>, database: Database) -> Result {
    let max_length: usize = job.option("max_sequence_length")?;
    let convert = move |text: &&str, out: &Output<'_>| record(text, out, database, max_length);

    let mut pass = job.pass();
    for file in &job.source().provenance.files {
        if file.id != crate::rdfize::VERSION_FILE {
            pass = pass.file(&file.id, ENTRIES, convert);
        }
    }
    pass.run()
}

fn record(text: &str, out: &Output<'_>, database: Database, max_length: usize) -> Outcome {
    let record = Record::parse(text).map_err(Unconverted::Rejected)?;
    let accessions = record.get("ACCESSION");
    let accessions = Accessions::parse(&accessions);

    let whole = identify(out, database, &accessions, &record.get("VERSION"))?;
    let shown = match accessions.region {
        Some(location) => region(whole, location)?,
        None => whole,
    };
    let subjects = Subjects { whole, shown };

    locus(subjects, &record.locus);
    header::fields(subjects, &record.fields);
    features::table(subjects, &record.features);
    sequence(shown, &record, max_length);
    Ok(())
}

/// The record's node, with all its accessions. `version` is the `VERSION` line, such as `U49845.1  GI:1293613`.
fn identify<'r, 'd>(
    out: &'r Output<'d>,
    database: Database,
    accessions: &Accessions<'_>,
    version: &str,
) -> std::result::Result<Entity<'r, 'd>, Unconverted> {
    // A word without a digit is a placeholder.
    let is_name =
        |word: &str| word.contains(|c: char| c.is_ascii_digit()) && !word.starts_with("GI:");
    let first_word = version.split_whitespace().next();
    let versioned = first_word.filter(|word| is_name(word) && word.contains('.'));
    let accession = match versioned {
        _ if is_name(accessions.primary) => accessions.primary,
        Some(versioned) => unversioned(versioned),
        None => return Err(Unconverted::reject("the record has no accession")),
    };

    let (prefix, class) = match database {
        Database::GenBank => ("genbank", "genbank-record"),
        Database::RefSeq => ("refseq", "refseq-record"),
    };
    // A RefSeq record is named with its version, and a GenBank record without.
    let (id, alias) = match (database, versioned) {
        (Database::RefSeq, Some(versioned)) => (versioned, accession),
        _ => (accession, versioned.unwrap_or_default()),
    };
    let node = out
        .record(prefix, id)?
        .a(class)
        .link("owl:sameAs", out.entity(prefix, alias));
    node.text("accession", accession)
        .text("versioned-accession", versioned.unwrap_or_default());

    // Files of both databases end in `.gb`, and other sources link to such a record in `refseq:`.
    if database == Database::GenBank && is_refseq(accession) {
        node.link("owl:sameAs", out.entity("refseq", accession));
    }

    for secondary in &accessions.secondary {
        if secondary.split('-').all(is_accession) {
            node.text("secondary-accession", secondary);
        } else {
            node.unknown("word of ACCESSION", secondary);
        }
    }

    if let Some((_, gi)) = version.split_once("GI:") {
        link_gi(node, gi);
    }
    Ok(node)
}

/// The GI number, which older records have after their version.
fn link_gi(record: Entity<'_, '_>, gi: &str) {
    const VIEWER: &str =
        "https://www.ncbi.nlm.nih.gov/sviewer/viewer.cgi?sendto=on&db=nucest&dopt=fasta&val=";

    let out = record.output();
    record.link("owl:sameAs", out.entity("gi", gi));
    if out.fits("gi", gi) {
        let fasta = out.url(format_args!("{VIEWER}{gi}")).a("fasta-sequence");
        record.link("fasta-seq", fasta);
    }
}

/// Capitals and then digits, with any version. Files that were never submitted have a pipeline's names instead.
fn is_accession(word: &str) -> bool {
    let bare = unversioned(word);
    let rest = if is_refseq(bare) {
        &bare["NC_".len()..]
    } else {
        bare
    };
    let digits = rest.trim_start_matches(|c: char| c.is_ascii_uppercase());

    digits.len() < bare.len() && is_number(digits)
}

/// The part of a record that a download was cut to.
fn region<'r, 'd>(
    whole: Entity<'r, 'd>,
    location: &str,
) -> std::result::Result<Entity<'r, 'd>, Unconverted> {
    if location.is_empty() {
        return Err(Unconverted::reject(
            "the record is a REGION, but does not say which",
        ));
    }

    let region = whole
        .output()
        .node(&[&"region", &whole, &location])
        .a("Region");
    region
        .label(format_args!("region {location} of {whole}"))
        .text("location", location);
    whole.link("has-region", region);
    Ok(region)
}

fn sequence(node: Entity<'_, '_>, record: &Record<'_>, max_length: usize) {
    let out = node.output();
    node.text("origin", record.origin);

    let length = record.sequence().count();
    if length > max_length {
        return out.warn(
            "a sequence longer than max_sequence_length is left out",
            node.to_string(),
        );
    }

    if length > 0 && length != record.locus.length {
        out.warn(
            "a sequence does not have the length that is stated",
            node.to_string(),
        );
    }
    node.text("sequence", record.sequence().collect::<String>());
}

fn locus(Subjects { whole, shown }: Subjects<'_, '_>, locus: &Locus<'_>) {
    let out = whole.output();
    let (strandedness, molecule) = match locus.molecule.split_once('-') {
        Some(("ss", molecule)) => ("single stranded", molecule),
        Some(("ds", molecule)) => ("double stranded", molecule),
        Some(("ms", molecule)) => ("mixed stranded", molecule),
        _ if locus.unit == "aa" => ("", locus.molecule),
        _ => ("not specified", locus.molecule),
    };

    // A master record's length is the number of records in its project.
    let length_predicate = if locus.unit == "rc" {
        "record-count"
    } else {
        "sequence-length"
    };
    shown.integer(length_predicate, locus.length);
    // A region of a circular molecule is linear.
    shown.text("chromosome-shape", locus.topology);

    whole
        .a(out.resource(molecule).label(molecule))
        .text("locus-name", locus.name)
        .text("strandedness", strandedness)
        .text("division", locus.division)
        .text("division-name", division_name(locus.division))
        .date("date-of-entry", locus.date);

    for word in &locus.unknown {
        out.warn("an unknown word of LOCUS is not converted", word);
    }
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
