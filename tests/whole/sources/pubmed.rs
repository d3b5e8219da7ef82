//! PubMed: the fixture, and real files of two years.

use super::pubmed_updates::publish;
use crate::support::legacy::assert_legacy_shortfall;
use crate::support::{Dump, Home, check_source, fixture, read, shared};

#[test]
fn fixture_converts() {
    let home = check_source(
        "pubmed",
        "pubmed",
        &["pubmed:1,2019,doi:10.1000/one"],
        |upstream, _| {
            for (folder, name) in [
                ("baseline", "pubmed26n0001"),
                ("updatefiles", "pubmed26n0002"),
            ] {
                publish(
                    upstream,
                    folder,
                    name,
                    &read(fixture("pubmed").join(format!("{name}.xml"))),
                );
            }
            Some(String::new())
        },
    );

    let dump = home.dump("pubmed");
    assert_eq!(
        dump.rejects(),
        ["pubmed26n0001.xml\t73\tthe PMID \"n/a\" is not a positive number"]
    );
    assert_eq!(
        dump.warnings(),
        ["unknown element PubmedArticle/MedlineCitation/Novelty is not converted"]
    );
    assert_eq!(
        ["records", "converted", "rejected"].map(|count| dump.report[count].as_u64().unwrap()),
        [7, 3, 1]
    );
    assert_eq!(
        Vec::from_iter(dump.report["skipped"].as_object().unwrap().values()),
        [3]
    );
    assert_eq!(dump.report["upstream_version"], "26n0002");
    assert_eq!(dump.report["inputs"].as_array().unwrap().len(), 2);
}

fn sample(path: &str) -> Dump {
    let home = Home::new();
    let dump = home.convert("pubmed", shared(&format!("sources/pubmed/{path}")));
    assert_eq!(dump.rejects(), [""; 0]);
    assert_eq!(dump.warnings(), [""; 0]);
    dump
}

#[track_caller]
fn assert_counts(dump: &Dump, counts: &[(&str, usize)]) {
    for (predicate, count) in counts {
        assert_eq!(dump.count("pubmed:", predicate), *count, "{predicate}");
    }
}

/// The per-mention triples of terms that only legacy mentions.
fn per_mention(terms: usize) -> [(&'static str, usize); 5] {
    [
        "bio2rdf_vocabulary:identifier",
        "bio2rdf_vocabulary:namespace",
        "bio2rdf_vocabulary:uri",
        "identifier",
        "inDataset",
    ]
    .map(|predicate| (predicate, terms))
}

// Counted in `sources/pubmed/input`:
//    30  zgrep -o '</Journal>' *1334.xml.gz | wc -l
//   217  zgrep -o '</Author>' *1334.xml.gz | wc -l
//    86  zgrep -o '</MeshHeading>' *1334.xml.gz | wc -l
//   523  zgrep -o '</Reference>' *1334.xml.gz | wc -l
//    60  zgrep -o '</QualifierName>' *1334.xml.gz | wc -l
#[test]
#[ignore = "reads ../shared"]
fn baseline_of_2026() {
    let dump = sample("input/pubmed26n1334.xml.gz");

    assert_counts(
        &dump,
        &[
            ("v:journal", 30),
            ("v:author", 217),
            ("v:mesh-heading", 86),
            ("v:reference", 523),
        ],
    );
    assert_eq!(dump.count("", "v:mesh-qualifier"), 60);

    // Its `ArticleTitle` is empty, and its `Language` is `ger`.
    let title = dump.objects("pubmed:41605226", "dct:title")[0];
    assert!(
        title.starts_with("\"Kommentar zu") && title.ends_with("\"@de"),
        "{title}"
    );
}

// Counted in `sources/pubmed/input`:
//    30  zgrep -o '</Journal>' *1335.xml.gz | wc -l
//   251  zgrep -o '</Author>' *1335.xml.gz | wc -l
//   214  zgrep -o '</MeshHeading>' *1335.xml.gz | wc -l
//    31  zgrep -o '</Chemical>' *1335.xml.gz | wc -l
//   128  zgrep -o '</QualifierName>' *1335.xml.gz | wc -l
//    18  zgrep -o 'Status="MEDLINE"' *1335.xml.gz | wc -l
//    22  zgrep -oP 'pubmed">\d+</ArticleId>((?!</ArticleIdList>).)*"pmc"' *1335.xml.gz | wc -l
#[test]
#[ignore = "reads ../shared"]
fn update_of_2026() {
    let dump = sample("input/pubmed26n1335.xml.gz");

    assert_counts(
        &dump,
        &[
            ("v:journal", 30),
            ("v:author", 251),
            ("v:mesh-heading", 214),
            ("v:chemical", 31),
        ],
    );

    // One of the 29 DOIs has a capital, and is also linked in lower case.
    assert_counts(&dump, &[("v:x-doi", 29 + 1), ("v:x-pmc", 22)]);
    assert_eq!(dump.count("", "v:mesh-qualifier"), 128);
    assert_eq!(
        dump.subjects("v:status", dump.subjects("dct:title", "\"MEDLINE\"@en")[0])
            .len(),
        18
    );
    assert_eq!(dump.count("pubmed:41456105", "a"), 0);
}

#[test]
#[ignore = "reads ../shared"]
fn legacy_of_2026() {
    let home = Home::new();
    let dump = home.convert("pubmed", shared("sources/pubmed/input"));

    dump.assert_declared();

    let faults = [
        // The date `--`.
        ("pubmed_vocabulary:date-created", 60),
        ("pubmed_vocabulary:date-completed", 18),
        // Lost markup, garbled quotes and empty names.
        ("pubmed_vocabulary:abstract-text", 33),
        ("pubmed_vocabulary:text", 14),
        ("label", 26),
        ("title", 15),
        // Seven UNIIs as CAS numbers, and three predicates that only faults use.
        ("pubmed_vocabulary:x-cas", 7),
        ("pubmed_vocabulary:x-", 6),
        ("pubmed_vocabulary:abstract_", 3),
        ("type", 13),
    ];
    assert_legacy_shortfall(
        &[&dump],
        "sources/pubmed/legacy.nt.gz",
        &[&faults[..], &per_mention(10)].concat(),
    );
}

// Counted in `sources/pubmed/input-2020`:
//   20  zgrep -o '</PubmedArticle>' *.gz | wc -l
//   18  zgrep -A1 '<MedlineCitation' *.gz | grep -oP '\d+(?=</PMID>)' | sort -u | wc -l
#[test]
#[ignore = "reads ../shared"]
fn update_of_2020() {
    let home = Home::new();
    let dump = home.convert("pubmed", shared("sources/pubmed/input-2020"));

    assert_eq!(dump.rejects(), [""; 0]);
    assert_eq!(dump.warnings(), [""; 0]);
    assert_eq!(dump.report["records"].as_u64(), Some(20));
    assert_eq!(dump.subjects("a", "v:PubMedRecord").len(), 18);
    assert_eq!(
        dump.objects("pubmed:31828225", "v:version"),
        ["\"4\"^^xsd:integer"]
    );
    assert!(dump.objects("pubmed:31828225", "dct:title")[0].contains("diverse Wolbachia "));
    assert_eq!(dump.count("pubmed:31839628", "dct:title"), 0);
    dump.assert_holds(&["pubmed_resource:31839736_JOURNAL v:publication-date \"2019 Sep-Oct\""]);

    let faults = [
        ("pubmed_vocabulary:date-created", 18),
        ("pubmed_vocabulary:date-completed", 17),
        ("pubmed_vocabulary:version-date", 3),
        ("pubmed_vocabulary:abstract-text", 13),
        ("pubmed_vocabulary:text", 4),
        ("label", 10),
        ("title", 6),
        ("pubmed_vocabulary:x-", 3),
        ("pubmed_vocabulary:abstract_", 4),
        ("type", 6),
        // Versions 2 and 3 of 31828225.
        ("pubmed_vocabulary:article-date", 2),
        ("pubmed_vocabulary:version", 2),
    ];
    let faults = [&faults[..], &per_mention(3)].concat();
    assert_legacy_shortfall(&[&dump], "sources/pubmed/legacy-2020.nt.gz", &faults);
}
