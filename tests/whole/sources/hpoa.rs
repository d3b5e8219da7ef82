//! HPO's annotations. A count of a real sample names the command that gave it, run in the samples' folder.

use crate::support::inputs::sample;
use crate::support::{Home, check_source, fixture, read};

#[test]
fn fixture_converts() {
    let text = read(fixture("hpoa").join("phenotype.hpoa"));
    let home = check_source(
        "hpoa",
        "hpoa",
        &["omim:900002,Example deficiency,hp:0001250"],
        |upstream, _| {
            upstream.put("/obo/hp/hpoa/phenotype.hpoa", &text);
            Some(String::new())
        },
    );
    let dump = home.dump("hpoa");

    assert_eq!(
        dump.rejects(),
        ["phenotype.hpoa\t9\t'\"Sep-00\" is not a valid frequency"]
    );
    assert_eq!(dump.report["upstream_version"], "2026-01-05");

    let old_header = "#date: 2021-06-08\n#DatabaseID\tDiseaseName\tQualifier\tHPO_ID\tReference\tEvidence\tOnset\t\
                      Frequency\tSex\tModifier\tAspect\tBiocuration\n";
    let home = Home::new();
    let old = home.write(
        "phenotype.hpoa",
        old_header.to_owned() + text.splitn(3, '\n').last().unwrap(),
    );
    let old = home.convert("hpoa", old);

    assert_eq!(
        (old.statements(), &old.report["upstream_version"]),
        (dump.statements(), &"2021-06-08".into())
    );
}

#[test]
fn only_a_general_absence_is_lacked_and_a_rejected_row_costs_no_name() {
    let header = read(fixture("hpoa").join("phenotype.hpoa"))
        .lines()
        .nth(1)
        .unwrap()
        .to_owned();
    let row = |term, frequency, sex| {
        format!("ORPHA:7\tA disease\t\tHP:{term}\tPMID:1\tPCS\t\t{frequency}\t{sex}\t\tP\tx\n")
    };
    let rows = [
        row("0000001", "0/0", ""),
        row("0000002", "0/4", "MALE"),
        row("0000003", "0/4", ""),
    ]
    .concat();
    let home = Home::new();
    let dump = home.convert(
        "hpoa",
        home.write("phenotype.hpoa", format!("{header}\n{rows}")),
    );

    assert_eq!(
        dump.rejects(),
        ["phenotype.hpoa\t2\t'\"0/0\" is not a valid frequency"]
    );
    assert_eq!(dump.objects("orphanet:7", "v:lacks"), ["hp:0000003"]);
    dump.assert_holds(&[
        "orphanet:7 v:conditional-lacks hp:0000002",
        "orphanet:7 rdfs:label \"A disease [orphanet:7]\"@en",
    ]);
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2023() {
    let dump = sample("hpoa", "input");

    // grep -v '^#' input/phenotype.hpoa | cut -f11 | sort | uniq -c
    assert_eq!(
        ["P", "I", "C", "M"].map(|code| dump.subjects("v:aspect", &format!("{code:?}")).len()),
        [108, 8, 5, 2]
    );

    // The same with -f6.
    assert_eq!(
        ["PCS", "TAS", "IEA"].map(|code| dump.subjects("v:evidence", &format!("{code:?}")).len()),
        [58, 38, 27]
    );

    // cut -f1 input/phenotype.hpoa | grep -e 117650 -e DECIPHER:16 | uniq -c
    assert_eq!(
        ["omim:117650", "decipher:16"].map(|disease| dump.subjects("v:disease", disease).len()),
        [38, 4]
    );

    for (disease, absent) in [("omim:609153", "hp:0001878"), ("omim:612201", "hp:0001712")] {
        assert!(dump.objects(disease, "v:lacks").contains(&absent));
        assert!(!dump.objects(disease, "v:has-phenotype").contains(&absent));
    }
}
