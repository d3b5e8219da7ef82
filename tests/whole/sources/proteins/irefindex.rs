use super::{renamed, sample};
use crate::support::{Dump, check_source, fixture, read, zip};

#[test]
fn fixture_converts() {
    let home = check_source("irefindex", "irefindex", &["corum:R+1,uniprot:P99901,pubmed:11"], |upstream, _| {
        let table = read(fixture("irefindex").join("9606.mitab.08-28-2023.txt"));
        upstream.put(
            "/irefindex-data/archive/release_20.0/psi_mitab/MITAB2.6/9606.mitab.08-28-2023.txt.zip",
            zip(&[("another name.txt".into(), table.into())]),
        );
        Some(String::new())
    });
    assert_eq!(
        home.dump("irefindex").rejects(),
        ["9606.mitab.08-28-2023.txt\t3\tthe edge type \"Q\" is not X, C or Y"]
    );
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2018() {
    let (_home, dump) = sample("irefindex", "input");
    assert_eq!(dump.subjects("a", "v:Pairwise-Interaction").len(), 3);
    assert_eq!(dump.report["upstream_version"], "2018-01-22");
    dump.assert_holds(&[
        "biogrid:441059 v:interactor_a uniprot:A0A024RB96",
        "biogrid:441059 v:article pubmed:19549727",
        "biogrid:441059 v:method psi.mi:0018",
        "hprd:wGTGILr2tn1jwk4RKkITMG6T12E v:interactor_b uniprot:Q9UIL1-2",
        "biogrid:1192996 v:interactor_b refseq:XP_006723867",
        "biogrid:1192996 v:maximum-number-interactions-reported \"23471\"^^xsd:integer",
    ]);
    // 3 quoted MI terms, 10 symbols, mnemonics and crogids taken for members, and labels without text.
    let explained = [
        ("type", 18),
        ("label", 11),
        ("title", 3),
        ("bio2rdf_vocabulary:identifier", 13),
        ("bio2rdf_vocabulary:namespace", 13),
        ("inDataset", 13),
        ("irefindex_vocabulary:x-taxonomy", 10),
        ("irefindex_vocabulary:has-member", 10),
        ("irefindex_vocabulary:method", 3),
    ];
    Dump::assert_legacy_shortfall(&[&dump], "sources/irefindex/legacy.nt.gz", &[&explained[..], &renamed(13)].concat());
}
