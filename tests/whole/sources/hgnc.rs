//! HGNC's complete set, in the layouts of three years.

use crate::support::legacy::assert_legacy_shortfall;
use crate::support::{Home, check_source, fixture, read, shared};

#[test]
fn fixture_converts() {
    let home = check_source(
        "hgnc",
        "hgnc",
        &["hgnc:11998,tumor protein p53,uniprot:P04637"],
        |upstream, _| {
            upstream.put(
                "/public-download-files/hgnc/tsv/tsv/hgnc_complete_set.txt",
                read(fixture("hgnc").join("hgnc_complete_set.txt")),
            );
            Some(String::new())
        },
    );

    assert_eq!(
        home.dump("hgnc").rejects(),
        ["hgnc_complete_set.txt\t4\t'\"n/a\" is not a valid hgnc_id"]
    );
}

#[test]
fn what_is_not_understood_is_not_linked() {
    let home = Home::new();
    let text = "hgnc_id\tsymbol\tstatus\tiuphar\tlsdb\n\
        HGNC:7\tABC1\tApproved\tHGNC:7\tUnlisted|Listed|http://example.org/abc1\n\
        HGNC:8\tABC2\tProposed\tobjectId:5\t\n";
    let dump = home.convert("hgnc", home.write("hgnc_complete_set.txt", text));

    assert!(dump.objects("hgnc:7", "v:x-iuphar").is_empty());
    assert_eq!(
        dump.subjects("a", "v:Approved-Gene-Symbol"),
        ["hgnc.symbol:ABC1"]
    );

    dump.assert_holds(&[
        "hgnc:7 v:unknown-iuphar \"HGNC:7\"",
        "hgnc:8 v:x-iuphar iuphar:5",
        "hgnc:8 v:uncertain-approved-symbol \"ABC2\"",
    ]);

    let listed = dump.subjects("rdfs:seeAlso", "<http://example.org/abc1>")[0];
    assert_eq!(dump.objects(listed, "dct:title"), ["\"Listed\"@en"]);
}

// Counted in `sources/hgnc/input`:
//   39  grep -c ^HGNC: *.txt
//   39  cut -f6 *.txt | grep -cx Approved
//    4  grep -P '^HGNC:29\t' *.txt | cut -f27 | tr '|' '\n' | wc -l
#[test]
#[ignore = "reads ../shared"]
fn sample_of_2023() {
    let home = Home::new();
    let dump = home.convert("hgnc", shared("sources/hgnc/input"));

    assert_eq!(dump.subjects("a", "v:Gene-Symbol").len(), 39);
    assert_eq!(dump.subjects("v:status", "v:Approved").len(), 39);
    assert_eq!(dump.objects("hgnc:29", "v:x-pubmed").len(), 4);

    dump.assert_holds(&[
        "hgnc:29 v:approved-symbol \"ABCA1\"",
        "hgnc:3603 v:x-ncbigene ncbigene:2200",
        "hgnc:3603 v:x-uniprot uniprot:P35555",
    ]);

    assert_eq!(
        dump.objects("hgnc:3603", "v:previous-symbol"),
        ["hgnc.symbol:FBN", "hgnc.symbol:MFS1", "hgnc.symbol:WMS"]
    );
    assert_eq!(
        dump.objects("hgnc:6547", "v:gene-family"),
        [
            "hgnc_resource:gene-family-1691",
            "hgnc_resource:gene-family-634"
        ]
    );
    dump.assert_declared();

    // A symbol that was encoded twice.
    assert_legacy_shortfall(
        &[&dump],
        "sources/hgnc/legacy.nt.gz",
        &[("hgnc_vocabulary:alias-symbol", 1)],
    );
}

// Counted in `sources/hgnc/input-2018`:
//   73  grep -c ^HGNC: *.txt
//    3  cut -f6 *.txt | grep -cx 'Entry Withdrawn'
//    6  grep -P '^HGNC:1100\t' *.txt | cut -f14 | tr '|' '\n' | wc -l
#[test]
#[ignore = "reads ../shared"]
fn sample_of_2018() {
    let home = Home::new();
    let dump = home.convert("hgnc", shared("sources/hgnc/input-2018"));

    assert_eq!(dump.subjects("a", "v:Gene-Symbol").len(), 73);
    assert_eq!(dump.subjects("v:status", "v:Entry-Withdrawn").len(), 3);
    assert_eq!(
        dump.objects("hgnc:11998", "v:alias-symbol"),
        ["\"LFS1\"", "\"p53\""]
    );
    assert_eq!(dump.objects("hgnc:1100", "v:gene-family").len(), 6);

    dump.assert_holds(&[
        "hgnc:1 v:status v:Entry-Withdrawn",
        "hgnc:11998 v:x-ncbigene ncbigene:7157",
        "hgnc:11998 v:x-uniprot uniprot:P04637",
        "hgnc:1100 v:x-ncbigene ncbigene:672",
        "hgnc:132 v:alias-name \"β-actin\"",
    ]);

    // 67 family nodes of one gene each, 14 targets under made-up prefixes, garbled text, and two reworded descriptions.
    // The 3 withdrawn entries have no approved symbol or name.
    let explained = [
        ("bio2rdf_vocabulary:identifier", 81),
        ("bio2rdf_vocabulary:uri", 81),
        ("identifier", 81),
        ("bio2rdf_vocabulary:namespace", 14),
        ("inDataset", 14),
        ("type", 16 + 3),
        ("label", 69),
        ("description", 2),
        ("hgnc_vocabulary:gene-family", 67),
        ("hgnc_vocabulary:x-rna_central_ids", 13),
        ("hgnc_vocabulary:x-bioparadigms_slc", 1),
        ("hgnc_vocabulary:alias-name", 2),
        ("hgnc_vocabulary:approved-name", 1 + 3),
        ("hgnc_vocabulary:approved-symbol", 3),
        ("hgnc_vocabulary:has-approved-symbol", 3),
        ("hgnc_vocabulary:is-approved-symbol-of", 3),
    ];
    assert_legacy_shortfall(&[&dump], "sources/hgnc/legacy-2018.nt.gz", &explained);
}

#[test]
#[ignore = "reads ../shared"]
fn layout_of_2026() {
    let text = read(shared("sources/hgnc/input/hgnc_complete_set.txt"))
        .replace("rna_central_ids", "rna_central_id");
    let without_column_8 = |line: &str| {
        let mut cells: Vec<_> = line.split('\t').collect();
        cells.remove(7);
        cells.join("\t") + "\n"
    };
    let home = Home::new();
    let dump = home.convert(
        "hgnc",
        home.write(
            "hgnc_complete_set.txt",
            text.lines().map(without_column_8).collect::<String>(),
        ),
    );
    let mut expected = Home::new()
        .convert("hgnc", shared("sources/hgnc/input"))
        .statements();
    expected.retain(|line| !line.contains(" v:location-sortable "));

    assert_eq!(dump.statements(), expected);
    assert_eq!(dump.report["notices"], serde_json::json!([]));
}
