//! dbSNP: the RefSNP records in JSON, and the VCF that sums them up.

mod annotation;
mod refsnp;
mod vcf;

use crate::display::excerpt;
use crate::formats::json::Json;
use crate::rdfize::{Entity, Job, Output, Result, Unconverted};
use crate::registry::is_number;
use serde::Deserialize;

/// Which variants are converted.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Subset {
    All,
    Clinical,
}

const HUMAN_TAXON: &str = "9606";
const NOT_CLINICAL: Unconverted = Unconverted::Skipped("the variant has no clinical record");

pub fn convert(job: &Job<'_>) -> Result {
    let subset = job.option::<Subset>("subset")?;
    let mut pass = job.pass();
    for id in ["json", "merged", "withdrawn"] {
        pass = pass.file(id, Json::Lines, move |record, out| {
            refsnp::record(*record, out, subset)
        });
    }
    for id in ["vcf", "vcf_grch37"] {
        pass = pass.file(id, vcf::format(), move |line, out| {
            vcf::line(line, out, subset)
        });
    }
    pass.run()
}

fn variant<'r, 'd>(
    out: &'r Output<'d>,
    number: &str,
) -> std::result::Result<Entity<'r, 'd>, Unconverted> {
    if !is_number(number) {
        return Err(Unconverted::reject(format_args!(
            "{} is not an rs number",
            excerpt(number)
        )));
    }

    let variant = out.record("dbsnp", format_args!("rs{number}"))?;
    Ok(variant
        .label(format_args!("rs{number}"))
        .xref("taxid", "taxonomy", HUMAN_TAXON))
}

/// The types of the JSON and of the VCF, before and since build 152.
const CLASSES: [(&str, &str); 8] = [
    ("snv", "Snp"),
    ("mnv", "Multinucleotide-polymorphism"),
    ("ins", "In-del"),
    ("del", "In-del"),
    ("delins", "In-del"),
    ("indel", "In-del"),
    ("div", "In-del"),
    ("identity", "Variant"),
];

fn classify(variant: Entity<'_, '_>, kind: &str) {
    let class = variant.output().choose("variant type", kind, &CLASSES);
    variant
        .text("variant-type", kind.to_lowercase())
        .a(class.unwrap_or("Variant"));
}

/// Where a variant lies on one sequence, counted from 1. A sequence is a RefSeq accession or a chromosome's name.
fn placement<'r, 'd>(
    variant: Entity<'r, 'd>,
    assembly: &str,
    sequence: &str,
    position: u64,
) -> Entity<'r, 'd> {
    let node = variant
        .output()
        .hashed(format_args!("{variant}|{assembly}|{sequence}|{position}"))
        .a("Placement");
    node.label(format_args!("{variant} at {sequence}:{position}"))
        .integer("start", position);
    variant.link("placement", node);

    let chromosome = chromosome(sequence);
    for subject in [variant, node] {
        subject
            .text("genome-build", assembly)
            .text("chromosome", chromosome);
    }

    let is_refseq_accession = sequence.contains('_');
    if is_refseq_accession {
        node.xref("sequence", "refseq", sequence);
        if !assembly.is_empty() {
            variant.xref("contig-accession", "refseq", sequence);
        }
    }
    node
}

/// A deletion inserts no bases and an insertion deletes none, which an empty text could not say.
fn or_dash(bases: &str) -> &str {
    if bases.is_empty() { "-" } else { bases }
}

/// The chromosome of a RefSeq accession such as `NC_000008.11`, or of a name such as `chr8`. Empty for other sequences.
fn chromosome(sequence: &str) -> &str {
    match sequence.split('.').next().unwrap_or_default() {
        "NC_000023" => "X",
        "NC_000024" => "Y",
        "NC_012920" => "MT",
        accession if let Some(number) = accession.strip_prefix("NC_0000") => {
            number.trim_start_matches('0')
        }
        name if !name.contains('_') => name.trim_start_matches("chr"),
        _ => "",
    }
}

/// How common one allele is in one study.
fn frequency<'r, 'd>(
    variant: Entity<'r, 'd>,
    study: &str,
    allele: &str,
    row: impl std::fmt::Display,
) -> Entity<'r, 'd> {
    let node = variant
        .output()
        .hashed(format_args!("{variant}|{study}|{allele}|{row}"))
        .a("Allele-Frequency");
    node.label(format_args!("frequency of {variant} {allele} in {study}"));
    variant.link("allele-frequency", node);
    node.text("study", study).text("allele", allele)
}

/// What a variant does to one gene. `detail` tells apart its transcripts and alleles.
fn function_set<'r, 'd>(
    variant: Entity<'r, 'd>,
    gene: &str,
    symbol: &str,
    detail: impl std::fmt::Display,
) -> Entity<'r, 'd> {
    let node = variant
        .output()
        .hashed(format_args!("{variant}|{gene}|{detail}"))
        .a("Fxnset");
    variant.link("maps-to", node.label(format_args!("{variant} in {symbol}")));
    node.xref("gene", "ncbigene", gene)
        .text("gene-symbol", symbol)
}
