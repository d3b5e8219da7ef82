//! ClinVar. A count of a real sample names the command that gave it, run in the samples' folder.

use crate::support::inputs::{convert_text, sample};
use crate::support::paths::along;
use crate::support::{Dump, check_source, fixture, gzip, read};

#[test]
fn fixture_converts() {
    let home = check_source(
        "clinvar",
        "clinvar",
        &["dbsnp:rs123,hgnc:5,mondo:0000042"],
        |upstream, _| {
            let text = read(fixture("clinvar").join("variant_summary.txt"));
            upstream.put(
                "/pub/clinvar/tab_delimited/variant_summary.txt.gz",
                gzip(text),
            );
            Some(String::new())
        },
    );

    assert_eq!(
        home.dump("clinvar").rejects(),
        ["variant_summary.txt\t4\t'\"nine\" is not a valid AlleleID"]
    );
}

const ALLELE: &str = "clinvar_resource:allele-1";

/// One row, which has only these cells.
fn allele(cells: &[(&str, &str)]) -> Dump {
    let fixture = read(fixture("clinvar").join("variant_summary.txt"));
    let header = fixture.lines().next().unwrap();

    let cell = |column| {
        cells
            .iter()
            .find(|(name, _)| *name == column)
            .map_or("-", |(_, cell)| cell)
    };
    let row: Vec<_> = header.split('\t').skip(1).map(cell).collect();
    convert_text(
        "clinvar",
        "variant_summary.txt",
        &format!("{header}\n1\t{}\n", row.join("\t")),
    )
}

#[test]
fn a_sentence_about_genes_is_a_note() {
    for (cell, symbols, notes, warnings) in [
        ("DEM1;DEM2-AS1", &["\"DEM1\"", "\"DEM2-AS1\""][..], 0, 0),
        (
            "subset of 40 genes: DEM1:DEM3",
            &["\"DEM1\"", "\"DEM3\""],
            1,
            0,
        ),
        (
            "covers 12 genes, none of which curated to show dosage sensitivity",
            &[],
            1,
            0,
        ),
        ("near DEM1", &[], 1, 1),
    ] {
        let dump = allele(&[("GeneSymbol", cell)]);
        assert_eq!(dump.objects(ALLELE, "v:gene-symbol"), symbols);
        assert_eq!(
            (dump.count(ALLELE, "v:gene-note"), dump.warnings().len()),
            (notes, warnings),
            "{cell}"
        );
    }
}

#[test]
fn lists_of_unequal_length_tie_no_record_to_a_condition() {
    let dump = allele(&[
        ("RCVaccession", "RCV000000001|RCV000000002|RCV000000003"),
        ("PhenotypeIDS", "OMIM:900001"),
        ("PhenotypeList", "Demo one|Demo two"),
    ]);

    assert_eq!(
        (
            dump.count(ALLELE, "v:condition"),
            dump.count("clinvar.record:", "v:condition")
        ),
        (3, 0)
    );
}

#[test]
fn identifiers_keep_their_own_namespace_and_commas() {
    let dump = allele(&[
        ("RS# (dbSNP)", "0"),
        (
            "PhenotypeIDS",
            "EFO:MONDO_0000042,EFO:EFO_0000043|MedGen:CN517202",
        ),
        ("OtherIDs", "Demo Lab, Demo University:77,ClinGen:CA1"),
    ]);

    assert_eq!(dump.count("", "v:x-dbsnp"), 0);
    assert_eq!(dump.count(ALLELE, "v:condition"), 1);
    assert_eq!(
        along(&dump, ALLELE, &["v:condition", "v:x-efo"]),
        ["efo:0000043"]
    );
    assert_eq!(
        along(&dump, ALLELE, &["v:condition", "v:x-mondo"]),
        ["mondo:0000042"]
    );
    assert_eq!(
        dump.objects(ALLELE, "v:other-id"),
        ["\"ClinGen:CA1\"", "\"Demo Lab, Demo University:77\""]
    );
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2017() {
    let dump = sample("clinvar", "input-2017");
    let allele = |id: u32| format!("clinvar_resource:allele-{id}");

    // Five alleles of two rows each: zcat input-2017/*.gz | tail -n +2 | cut -f1 | uniq -c
    assert_eq!(
        ["v:Allele", "v:Location"].map(|class| dump.subjects("a", class).len()),
        [5, 10]
    );

    // No gene, two records, and one disease beside `not specified`: zgrep ^171110 input-2017/*.gz | cut -f4,12,14
    assert_eq!(
        ["v:x-ncbigene", "v:record", "v:condition"].map(|p| dump.objects(&allele(171110), p).len()),
        [0, 2, 1]
    );

    assert_eq!(dump.objects(&allele(24531), "v:x-dbsnp"), [""; 0]);
    assert_eq!(
        along(&dump, &allele(24531), &["v:condition", "v:x-orphanet"]),
        ["orphanet:31150"]
    );
    assert_eq!(
        along(&dump, &allele(187140), &["v:condition", "v:x-hp"]),
        ["hp:0005387"]
    );
    assert_eq!(
        dump.subjects("v:record", "clinvar.record:RCV000169692"),
        [allele(187140), allele(187141)]
    );
    dump.assert_holds(&[
        "clinvar_resource:allele-171167 v:x-dbsnp dbsnp:rs56127440",
        "clinvar_resource:allele-171167 v:location clinvar_resource:allele-171167-GRCh38-14-54902458",
        "clinvar_resource:allele-24531 v:clinical-significance \"Pathogenic\"",
    ]);
}
