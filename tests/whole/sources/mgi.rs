//! MGI: markers, genotypes and models of disease.

use crate::support::inputs::{convert_rows, sample};
use crate::support::legacy::assert_shortfall;
use crate::support::{assert_has, check_source, files_in, fixture};

#[test]
fn fixture_converts() {
    let home = check_source(
        "mgi",
        "mgi",
        &["Ab,Ab<x>,do:768", "Ab,Ab<x>,omim:180200"],
        |upstream, _| {
            for (name, bytes) in files_in(&fixture("mgi")) {
                upstream.put(&format!("/downloads/reports/{name}"), bytes);
            }
            Some(String::new())
        },
    );

    assert_eq!(home.dump("mgi").rejected_lines(), ["MGI_GenePheno.rpt:2"]);
}

#[test]
fn a_withdrawn_marker_is_deprecated() {
    let rows = [
        "MGI Marker Accession ID;Marker Symbol;Status;Marker Type",
        "MGI:1;Ab;O;Gene",
        "MGI:2;Cd;W;Gene",
    ];
    let dump = convert_rows("mgi", "MRK_Sequence.rpt", &rows);

    assert_eq!(
        dump.subjects("owl:deprecated", "\"true\"^^xsd:boolean"),
        ["mgi:2"]
    );
}

#[test]
fn a_genotype_in_the_column_of_diseases_is_no_disease() {
    let rows = [
        "a/a;a;MGI:2;B6;MP:0000600;11;MGI:1;MGI:3",
        "a/a;a;MGI:2;B6;MP:0000600;11;MGI:1;180200",
    ];
    let dump = convert_rows("mgi", "MGI_Geno_DiseaseDO.rpt", &rows);

    assert_eq!(dump.count("", "v:disease"), 1);
    assert_eq!(dump.subjects("v:disease", "omim:180200").len(), 1);
    assert_has(&dump.rejects()[0], &["\"MGI:3\" is not a disease"]);
}

// Counted in `sources/mgi`:
//    5  cut -f8 input/MGI_GenePheno.rpt | sort -u | wc -l
//   20  cut -f5,8 input/MGI_GenePheno.rpt | sort -u | wc -l
//    4  grep -cP '\tGene\t' input-2012/MRK_Sequence.rpt
#[test]
#[ignore = "reads ../shared"]
fn real_samples() {
    let dump = sample("mgi", "input");

    assert_eq!(dump.subjects("a", "v:Genotype").len(), 5);
    assert_eq!(
        dump.subjects("a", "v:Genotype-Phenotype-Association").len(),
        20
    );

    dump.assert_holds(&[
        "mgi:2166359 v:allele mgi:1857242",
        "mgi:2166359 v:marker mgi:97874",
        "mgi_resource:2166359_0000600 v:x-pubmed pubmed:12529408",
    ]);

    let genotypes = dump;
    let dump = sample("mgi", "input-2012");

    assert_eq!(dump.subjects("a", "v:Gene").len(), 4);

    dump.assert_holds(&[
        "mgi:1915571 v:strand \"-\"",
        "mgi:1915571 v:genome-start \"87156398\"",
        "mgi:1915571 v:x-uniprot uniprot:Q9ERY9",
        "mgi:1341869 v:cm-position \"syntenic\"",
    ]);

    assert_shortfall(
        &[&genotypes, &dump],
        "mgi/legacy.nt.gz",
        [19, 19, 19],
        19,
        &[
            ("type", 19),
            ("mgi_vocabulary:x-uniprot", 10),
            ("mgi_vocabulary:x-ensembl-transcript", 9),
            ("mgi_vocabulary:strand", 2),
        ],
    );
}
