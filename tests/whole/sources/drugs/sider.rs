use super::sample;
use crate::support::{Dump, assert_has, check_source, files_in, fixture, gzip};

#[test]
fn fixture_converts() {
    let answer = ["pubchem.compound:77,cramps", "pubchem.compound:78,cramps", "pubchem.compound:79,cramps"];
    let home = check_source("sider", "sider", &answer, |upstream, _| {
        let files = files_in(&fixture("sider"));
        for (name, bytes) in &files {
            let (suffix, body) = if name.starts_with("meddra") { (".gz", gzip(bytes)) } else { ("", bytes.clone()) };
            upstream.put(&format!("/media/download/{name}{suffix}"), body);
        }
        Some(format!("files = {:?}", Vec::from_iter(files.iter().map(|(name, _)| name))))
    });
    assert_has(&home.dump("sider").rejects().concat(), &["meddra_all_se.tsv\t4\t", "is not a STITCH identifier"]);
}

#[test]
#[ignore = "reads ../shared"]
fn samples() {
    let (dump, _home) = sample("sider", "input", &[]);
    assert_eq!(dump.report["records"], 640 + 925 + 166);
    assert_eq!(
        ["v:Drug-Effect-Association", "v:Drug-Effect-Frequency", "v:Flat-Compound"]
            .map(|c| dump.subjects("a", c).len()),
        [266, 492, 5]
    );
    dump.assert_holds(&[
        "umls:C0000729 dct:title \"abdominal cramps\"@en",
        "stitch:CID100002244 v:x-pubchem.compound pubchem.compound:2244",
    ]);
    // Rounded bounds, concepts under another name or case, and a doubled space in the labels of indications.
    let explained = [
        ("sider_vocabulary:lower-frequency", 492),
        ("sider_vocabulary:upper-frequency", 486),
        ("title", 178),
        ("label", 256),
    ];
    Dump::assert_legacy_shortfall(&[&dump], "sources/sider/legacy.nt.gz", &explained);
}
