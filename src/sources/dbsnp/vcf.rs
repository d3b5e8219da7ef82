//! One line of dbSNP's VCF.

use super::{NOT_CLINICAL, Subset, classify, frequency, function_set, placement, variant};
use crate::display::excerpt;
use crate::formats::Table;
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

pub fn line(
    &StatedRow {
        row,
        stated: [build, assembly],
    }: &StatedRow<'_, 2>,
    out: &Output<'_>,
    subset: Subset,
) -> Outcome {
    let [sequence, position, id, reference, _, quality, filter, _] = row.first();
    let info = || {
        row.list("INFO", ";")
            .map(|item| item.split_once('=').unwrap_or((item, "")))
    };
    // Before build 152 the file had no CLN fields, and PM marked the variants that are clinical or cited.
    if subset == Subset::Clinical && !info().any(|(key, _)| key == "PM" || key.starts_with("CLN")) {
        return Err(NOT_CLINICAL);
    }

    // A bare number is another database's, as in ClinVar's VCF.
    let not_an_rs_number =
        || Unconverted::reject(format_args!("{} is not an rs number", excerpt(id)));
    let node = variant(out, id.strip_prefix("rs").ok_or_else(not_an_rs_number)?)?
        .integer("dbsnp-build", build);

    let not_a_place = || {
        Unconverted::reject(format_args!(
            "{} on {} is not a position",
            excerpt(position),
            excerpt(sequence)
        ))
    };
    let position = position
        .parse()
        .ok()
        .filter(|_| !sequence.is_empty())
        .ok_or_else(not_a_place)?;
    out.version(build);
    let place = placement(node, assembly, sequence, position).text("reference-allele", reference);
    row.list("ALT", ",").fold(
        place.text("quality", quality).text("filter", filter),
        |place, bases| place.text("alternate-allele", bases),
    );
    // Lists of values have the reference allele first.
    let alleles = || {
        [reference]
            .into_iter()
            .chain(row.verbatim("ALT").split(','))
    };
    let frequencies = |study: &str, values: &str| {
        if values.split(',').count() != alleles().count() {
            out.warn(
                "frequencies that are not one for each allele are kept as text",
                values,
            );
            place.text("unassigned-frequencies", format_args!("{study}:{values}"));
            return;
        }
        for (bases, value) in alleles()
            .zip(values.split(','))
            .filter(|(_, value)| *value != ".")
        {
            frequency(
                node,
                study,
                bases,
                format_args!("{assembly}|{sequence}|{position}"),
            )
            .double("frequency", value);
        }
    };
    classify(
        node,
        info()
            .find(|(key, _)| *key == "VC")
            .map_or("", |(_, kind)| kind),
    );
    for (key, value) in info() {
        match key {
            // The ID and the class again, and the flags as a bit field.
            "RS" | "VC" | "VP" => {}
            "RSPOS" => _ = place.integer("dbsnp-position", value),
            "WGT" => _ = place.integer("map-weight", value),
            "dbSNPBuildID" => _ = node.integer("first-build", value),
            "SAO" => _ = node.integer("allele-origin", value),
            "SSR" => _ = node.integer("suspect-reason", value),
            "COMMON" => _ = node.boolean("is-common", if value.is_empty() { "1" } else { value }),
            "GENEINFO" | "PSEUDOGENEINFO" => {
                for (symbol, gene) in value
                    .split('|')
                    .map(|pair| pair.rsplit_once(':').unwrap_or((pair, "")))
                {
                    function_set(node, gene, symbol, "");
                }
            }
            "CAF" => frequencies("1000Genomes", value),
            "TOPMED" => frequencies("TOPMED", value),
            "FREQ" => value
                .split('|')
                .filter_map(|study| study.split_once(':'))
                .for_each(|(a, b)| frequencies(a, b)),
            _ if key.starts_with("CLN") => clinical(node, key, value),
            _ if value.is_empty() => _ = node.text("flag", key),
            _ => out.warn(&format!("unknown INFO field {key} is not converted"), value),
        }
    }
    Ok(())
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
