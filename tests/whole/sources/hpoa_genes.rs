//! HPO's two files about genes. Counts of the real samples are from Python's `csv`.

use crate::support::inputs::{convert_files, sample};
use crate::support::upstream::Upstream;
use crate::support::{Home, assert_has, documented_blocks, fixture, read};

const DISEASES: &str = "ncbi_gene_id\tgene_symbol\tassociation_type\tdisease_id\tsource\n\
    NCBIGene:7157\tTP53\tMENDELIAN\tOMIM:900002\t-\n\
    NCBIGene:7157\tTP53\tPOLYGENIC\tOMIM:900003\t-\n\
    NCBIGene:7157\t-\tUNKNOWN\tORPHA:42\t-\n\
    NCBIGene:7157\tTP53\tDIGENIC\tOMIM:900004\t-\n";

/// The fixture's `phenotype.hpoa` has `NOT` for HP:0001337.
const FEATURES: &str = "ncbi_gene_id\tgene_symbol\thpo_id\thpo_name\tfrequency\tdisease_id\n\
    7157\tTP53\tHP:0001250\tSeizure\t3/4\tOMIM:900002\n\
    7157\tTP53\tHP:0000007\tRecessive\t-\tOMIM:900002\n\
    7157\tTP53\tHP:0001337\tTremor\t-\tOMIM:900002\n\
    7157\tTP53\tHP:0000256\tLarge head\t0/9\tOMIM:900002\n\
    7157\tTP53\tHP:0001638\tWeak heart\t-\tORPHA:42\n";

fn annotations() -> String {
    read(fixture("hpoa").join("phenotype.hpoa"))
}

#[test]
fn a_gene_gets_no_cause_or_feature_that_upstream_does_not_assert() {
    let dump = convert_files(
        "hpoa",
        &[
            ("phenotype.hpoa", &annotations()),
            ("genes_to_disease.txt", DISEASES),
            ("genes_to_phenotype.txt", FEATURES),
        ],
    );
    let of_gene = |predicate| dump.objects("ncbigene:7157", predicate);
    dump.assert_declared();

    assert_eq!(of_gene("v:gene-symbol"), ["\"TP53\""]);
    assert_eq!(of_gene("v:has-mendelian-disease"), ["omim:900002"]);
    assert_eq!(of_gene("v:has-polygenic-disease"), ["omim:900003"]);
    assert_eq!(
        of_gene("v:has-associated-disease"),
        ["omim:900004", "orphanet:42"]
    );
    assert_eq!(dump.report["unknown_values"]["association type"], 1);

    assert_eq!(of_gene("v:annotated-with"), ["hp:0000007", "hp:0001250"]);
    for (predicate, term) in [
        ("v:not-feature", "hp:0001337"),
        ("v:not-feature", "hp:0000256"),
        ("v:uncertain-feature", "hp:0001638"),
    ] {
        assert_eq!(dump.subjects(predicate, term).len(), 1, "{term}");
    }

    let queries = documented_blocks("sources/hpoa.md", "sparql");
    assert_eq!(dump.home.select(&queries[1]), ["TP53,Example deficiency"]);
}

#[test]
fn the_genes_are_downloaded_unless_the_user_gave_one_address() {
    let upstream = Upstream::start();
    upstream.put("/obo/hp/hpoa/phenotype.hpoa", annotations());
    upstream.put("/obo/hp/hpoa/genes_to_disease.txt", DISEASES);
    upstream.put("/obo/hp/hpoa/genes_to_phenotype.txt", FEATURES);

    let home = Home::new();
    home.mirror(&upstream, &["hpoa"], "").ok(&["run"]);
    assert_eq!(home.dump("hpoa").count("ncbigene:", "v:annotated-with"), 2);

    // The mirror stays, so that a mistake asks nothing but this server.
    let home = Home::new();
    let url = format!("url = {:?}", upstream.url("/obo/hp/hpoa/phenotype.hpoa"));
    upstream.clear_requests();
    home.mirror(&upstream, &["hpoa"], &url).ok(&["run"]);

    assert_eq!(upstream.requests().len(), 1);
    assert_eq!(home.dump("hpoa").count("omim:", "v:has-phenotype"), 1);
}

#[test]
fn a_lone_file_of_any_name_is_still_the_annotations() {
    let home = Home::new();
    let input = home.write("mine.tsv", annotations());
    let ran = home.run(&["run", "hpoa", "--input", &input]);
    assert!(!ran.stderr.contains("genes_to"), "{}", ran.stderr);

    let dump = home.dump("hpoa");
    assert_eq!(dump.count("omim:", "v:has-phenotype"), 1);
}

#[test]
fn the_former_layout_is_refused() {
    let home = Home::new();
    let text =
        "#Format: entrez-gene-id<tab>entrez-gene-symbol<tab>HPO-Term-ID\n7157\tTP53\tHP:0001250\n";
    let input = home.write("genes_to_phenotype.txt", text);

    assert_has(
        &home.fails(&["run", "hpoa", "--input", &input]),
        &["genes_to_phenotype.txt", "ncbi_gene_id"],
    );
}

#[test]
#[ignore = "reads ../shared"]
fn samples_of_2025() {
    let dump = sample("hpoa", "genes/input");

    for (kind, count) in [("UNKNOWN", 222), ("MENDELIAN", 190), ("POLYGENIC", 12)] {
        let rows = dump.subjects("v:association-type", &format!("{kind:?}"));
        assert_eq!(rows.len(), count);
    }

    // Of 1,041 rows, 7 have a ratio of 0/n, and 2 are Orphanet's without a frequency.
    assert_eq!(dump.count("", "v:not-feature"), 7);
    assert_eq!(dump.count("", "v:uncertain-feature"), 2);
    assert_eq!(dump.count("", "v:feature"), 1041 - 9);
}
