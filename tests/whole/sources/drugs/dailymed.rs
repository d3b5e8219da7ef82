use super::{mentions, sample};
use crate::support::{Dump, assert_has, check_source, files_in, fixture, zip};

#[test]
fn fixture_converts() {
    let home = check_source("dailymed", "dailymed", &["ndc:0009-0001,Itch ≥ 10^9"], |upstream, _| {
        let mut index = String::from("<html><a href='/dailymed/about.cfm'>About</a>");
        for (part, label) in files_in(&fixture("dailymed")).into_iter().enumerate() {
            let inner = zip(&[label, ("box.jpg".into(), vec![0; 64])]);
            let outer = zip(&[(format!("otc/20200102_s{part}.zip"), inner)]);
            let path = format!("/public-release-files/dm_spl_release_human_otc_part{part}.zip");
            index += &format!("<a href='https://files.example{path}'>HTTPS</a>");
            upstream.put(&path, outer);
        }
        upstream.put("/dailymed/spl-resources-all-drug-labels.cfm", index);
        Some(String::new())
    });
    assert_has(&home.dump("dailymed").rejects().concat(), &["d2.xml\t1\t", "identifier is empty"]);
}

#[test]
#[ignore = "reads ../shared"]
fn samples() {
    let (dump, _home) = sample("dailymed", "input", &[]);
    assert_eq!((dump.count("", "v:section"), dump.subjects("a", "v:Section").len()), (11 + 13 + 21, 19 + 44 + 93));
    let lipitor = "dailymed:17a163ef-b349-4e32-bc8c-b02bac7f65d6";
    assert_eq!(dump.count(lipitor, "v:indicationSection"), 1 + 3);
    assert_eq!(dump.objects(lipitor, "v:effective-date"), ["\"2012-02-29\"^^xsd:date"]);
    let haloperidol = dump.subjects("v:x-ndc", "ndc:67046-268")[0];
    assert_eq!(dump.objects(haloperidol, "v:source-product"), ["ndc:0378-0327"]);
    assert_eq!(dump.objects(haloperidol, "v:application-number"), ["\"ANDA070278\""]);
    let syrup = dump.subjects("v:x-ndc", "ndc:0067-6344")[0];
    assert_eq!(dump.objects(syrup, "v:active-ingredient"), ["unii:04JA59TNSJ", "unii:TC2D6JAD40"]);
    // Sections that are no indications, text with characters deleted, and titles as names.
    let explained =
        [vec![("label", 10), ("dailymed_vocabulary:strlen", 5), ("value", 3), ("title", 2)], mentions(6, 0)].concat();
    Dump::assert_legacy_shortfall(&[&dump], "sources/dailymed/legacy.nt.gz", &explained);
}
