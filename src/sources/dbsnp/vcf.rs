//! One line of dbSNP's VCF.
//!
//! `INFO` is a list such as `RS=268;VC=SNV;GENEINFO=LPL:4023;FREQ=TOPMED:0.98,0.02;PM`, where a key without a value is
//! a flag.

use super::{NOT_CLINICAL, Subset, classify, frequency, function_set, placement, variant};
use crate::display::excerpt;
use crate::formats::{Row, Table};
use crate::rdfize::common::preamble::{StatedRow, WithPreamble};
use crate::rdfize::{Entity, Outcome, Output, Unconverted};

pub fn format() -> WithPreamble<2> {
    let table = Table::with_header(&["CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO"])
        .null(".");
    WithPreamble {
        table,
        markers: ["##dbSNP_BUILD_ID=", "##reference="],
    }
}

pub fn line(line: &StatedRow<'_, 2>, out: &Output<'_>, subset: Subset) -> Outcome {
    let row = line.row;
    let [build, assembly] = line.stated;
    let [sequence, position, id, reference, _, quality, filter, _] = row.first();

    // Before build 152 the file had no CLN fields, and PM marked the variants that are clinical or cited.
    let is_clinical = || info(row).any(|(key, _)| key == "PM" || key.starts_with("CLN"));
    if subset == Subset::Clinical && !is_clinical() {
        return Err(NOT_CLINICAL);
    }

    // A bare number is another database's, as in ClinVar's VCF.
    let Some(number) = id.strip_prefix("rs") else {
        return Err(Unconverted::reject(format_args!(
            "{} is not an rs number",
            excerpt(id)
        )));
    };
    let node = variant(out, number)?.integer("dbsnp-build", build);
    let position = parse_position(position, sequence)?;
    out.version(build);

    let placement = placement(node, assembly, sequence, position)
        .text("reference-allele", reference)
        .text("quality", quality)
        .text("filter", filter);
    for bases in row.list("ALT", ",") {
        placement.text("alternate-allele", bases);
    }

    let class = info(row).find(|(key, _)| *key == "VC");
    classify(node, class.map_or("", |(_, kind)| kind));

    let site = VcfSite {
        variant: node,
        placement,
        assembly,
        sequence,
        position,
        reference,
        alternates: row.verbatim("ALT"),
    };
    for (key, value) in info(row) {
        site.info_field(key, value);
    }
    Ok(())
}

/// The keys and values of `INFO`. A flag's value is empty.
fn info<'a>(row: &'a Row<'a>) -> impl Iterator<Item = (&'a str, &'a str)> {
    row.list("INFO", ";")
        .map(|item| item.split_once('=').unwrap_or((item, "")))
}

fn parse_position(position: &str, sequence: &str) -> Result<u64, Unconverted> {
    match position.parse() {
        Ok(number) if !sequence.is_empty() => Ok(number),
        _ => Err(Unconverted::reject(format_args!(
            "{} on {} is not a position",
            excerpt(position),
            excerpt(sequence)
        ))),
    }
}

/// What the `INFO` fields of a line are about.
struct VcfSite<'a, 'r, 'd> {
    variant: Entity<'r, 'd>,
    placement: Entity<'r, 'd>,
    assembly: &'a str,
    sequence: &'a str,
    position: u64,
    reference: &'a str,
    /// With commas between.
    alternates: &'a str,
}

impl VcfSite<'_, '_, '_> {
    fn info_field(&self, key: &str, value: &str) {
        let variant = self.variant;
        let out = variant.output();

        match key {
            // The ID and the class again, and the flags as a bit field.
            "RS" | "VC" | "VP" => {}
            "RSPOS" => _ = self.placement.integer("dbsnp-position", value),
            "WGT" => _ = self.placement.integer("map-weight", value),
            "dbSNPBuildID" => _ = variant.integer("first-build", value),
            "SAO" => _ = variant.integer("allele-origin", value),
            "SSR" => _ = variant.integer("suspect-reason", value),
            "COMMON" if value.is_empty() => _ = variant.boolean("is-common", "1"),
            "COMMON" => _ = variant.boolean("is-common", value),
            "GENEINFO" | "PSEUDOGENEINFO" => {
                for pair in value.split('|') {
                    let (symbol, gene) = pair.rsplit_once(':').unwrap_or((pair, ""));
                    function_set(variant, gene, symbol, "");
                }
            }
            "CAF" => self.frequencies("1000Genomes", value),
            "TOPMED" => self.frequencies("TOPMED", value),
            "FREQ" => {
                for item in value.split('|') {
                    match item.split_once(':') {
                        Some((study, values)) => self.frequencies(study, values),
                        None => _ = self.placement.unknown("frequencies", item),
                    }
                }
            }
            _ if key.starts_with("CLN") => clinical(variant, key, value),
            _ if value.is_empty() => _ = variant.text("flag", key),
            _ => out.warn(&format!("unknown INFO field {key} is not converted"), value),
        }
    }

    /// `values` has one for each allele, and the reference allele's first.
    fn frequencies(&self, study: &str, values: &str) {
        let alleles = std::iter::once(self.reference).chain(self.alternates.split(','));
        if values.split(',').count() != alleles.clone().count() {
            self.variant.output().warn(
                "frequencies that are not one for each allele are kept as text",
                values,
            );
            self.placement
                .text("unassigned-frequencies", format_args!("{study}:{values}"));
            return;
        }

        let locus = format_args!("{}|{}|{}", self.assembly, self.sequence, self.position);
        for (bases, value) in alleles.zip(values.split(',')) {
            if value != "." {
                frequency(self.variant, study, bases, locus).double("frequency", value);
            }
        }
    }
}

fn clinical(variant: Entity<'_, '_>, key: &str, value: &str) {
    if key == "CLNACC" {
        for accession in value
            .split([',', '|'])
            .filter_map(|accession| accession.split('.').next())
        {
            variant.xref("x-clinvar.record", "clinvar.record", accession);
        }
    }

    // The lists run parallel, by allele and by record, so each is kept whole.
    variant.text(variant.output().term(key.to_lowercase()), value);
}
