//! iRefIndex: negative rows, complexes and rows without an identifier.

use crate::support::inputs::{convert_text, sample};
use crate::support::legacy::{assert_legacy_shortfall, renamed};
use crate::support::{Dump, check_source, fixture, read, zip};

#[test]
fn fixture_converts() {
    let home = check_source(
        "irefindex",
        "irefindex",
        &["corum:R+1,uniprot:P99901,pubmed:11"],
        |upstream, _| {
            let table = read(fixture("irefindex").join("9606.mitab.08-28-2023.txt"));
            upstream.put(
            "/irefindex-data/archive/release_20.0/psi_mitab/MITAB2.6/9606.mitab.08-28-2023.txt.zip",
            zip(&[("another name.txt".into(), table.into())]),
        );
            Some(String::new())
        },
    );

    assert_eq!(
        home.dump("irefindex").rejects(),
        ["9606.mitab.08-28-2023.txt\t3\tthe edge type \"Q\" is not X, C or Y"]
    );
}

/// Each row gives the columns that matter to it.
fn interactions(rows: &[&[(&str, &str)]]) -> Dump {
    let fixture = read(fixture("irefindex").join("9606.mitab.08-28-2023.txt"));
    let header = fixture.lines().next().unwrap();
    let usual = [
        ("#uidA", "uniprotkb:P99901"),
        ("Checksum_Interaction", "rigid:R1"),
        ("edgetype", "X"),
    ];

    let mut text = format!("{header}\n");
    for row in rows {
        let cell = |column| {
            row.iter()
                .chain(&usual)
                .find(|(name, _)| *name == column)
                .map_or("-", |(_, cell)| cell)
        };
        text += &(header.split('\t').map(cell).collect::<Vec<_>>().join("\t") + "\n");
    }
    convert_text("irefindex", "9606.mitab.08-28-2023.txt", &text)
}

#[test]
fn a_negative_row_is_no_interaction() {
    let row = |id, negative| {
        let kind = ("interactionType", "MI:0407(direct interaction)");
        [
            ("interactionIdentifier", id),
            ("Negative", negative),
            ("uidB", "uniprotkb:P99902"),
            kind,
        ]
    };
    let dump = interactions(&[
        &row("intact:EBI-1", "TRUE"),
        &row("intact:EBI-2", "perhaps"),
        &row("hprd:-", "true"),
    ]);

    assert_eq!(
        ["v:interactor_b", "v:interactor-b"].map(|predicate| dump.count("", predicate)),
        [0, 0]
    );
    for class in [
        "v:Pairwise-Interaction",
        "psi.mi:0407",
        "v:Taxon-Sequence-Identical-Interaction",
    ] {
        assert_eq!(dump.subjects("a", class), [""; 0]);
    }
    assert_eq!(dump.count("hprd:", "a"), 0);

    dump.assert_holds(&[
        "intact:EBI-1 a v:Negative-Interaction",
        "intact:EBI-1 v:not-interactor_b uniprot:P99902",
        "intact:EBI-2 v:uncertain-interactor_b uniprot:P99902",
        "intact:EBI-2 v:unknown-negative \"perhaps\"",
    ]);
}

#[test]
fn each_member_of_a_complex_keeps_its_role() {
    let row = |member, role| {
        [
            ("interactionIdentifier", "corum:7"),
            ("edgetype", "C"),
            ("uidB", member),
            ("experimental_role_B", role),
        ]
    };
    let dump = interactions(&[
        &row("genbank_protein_gi:77", "MI:0496(bait)"),
        &row("pdb:9xyz_A", "MI:0498(prey)"),
    ]);

    assert_eq!(
        dump.objects("corum:7", "v:interactor_b"),
        ["gi:77", "pdb:9XYZ/chain_A"]
    );
    for (role, member) in [
        ("psi.mi:0496", "gi:77"),
        ("psi.mi:0498", "pdb:9XYZ/chain_A"),
    ] {
        let [report] = dump.subjects("v:interactor_b_experimental_role", role)[..] else {
            panic!("{role}")
        };
        assert_eq!(dump.objects(report, "v:interactor_b_reported"), [member]);
    }
}

#[test]
fn rows_without_an_identifier_keep_each_method_with_its_paper() {
    let row = |method, paper| {
        [
            ("interactionIdentifier", "hprd:-"),
            ("method", method),
            ("pmids", paper),
        ]
    };
    let dump = interactions(&[
        &row("MI:0018(two hybrid)", "pubmed:11"),
        &row("MI:0492(in vitro)", "pubmed:12"),
    ]);

    assert_eq!(
        dump.objects("hprd:R1", "v:article"),
        ["pubmed:11", "pubmed:12"]
    );

    let report = dump.subjects("v:reported-method", "psi.mi:0018")[0];
    assert_eq!(dump.objects(report, "v:reported-in"), ["pubmed:11"]);
}

// Counted in `sources/irefindex/input`:
//   3  cut -f53 *.txt | grep -cx X
#[test]
#[ignore = "reads ../shared"]
fn sample_of_2018() {
    let dump = sample("irefindex", "input");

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
    assert_legacy_shortfall(
        &[&dump],
        "sources/irefindex/legacy.nt.gz",
        &[&explained[..], &renamed(13)].concat(),
    );
}
