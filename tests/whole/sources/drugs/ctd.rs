use super::sample;
use crate::support::{Dump, assert_has, check_source, files_in, fixture, gzip};

#[test]
fn fixture_converts() {
    let home = check_source("ctd", "ctd", &["mesh:C900001,mesh:D900002"], |upstream, _| {
        let mut ids = Vec::new();
        for (name, bytes) in files_in(&fixture("ctd")) {
            if name.contains("ixn_types") {
                upstream.put(&format!("/reports/{name}"), bytes);
            } else {
                upstream.put(&format!("/reports/{name}.gz"), gzip(bytes));
            }
            ids.push(name);
        }
        Some(format!("files = {ids:?}"))
    });
    let dump = home.dump("ctd");
    assert_has(&dump.rejects().concat(), &["CTD_diseases.tsv\t7\t", "\"D9\" is not a valid DiseaseID"]);
    assert_eq!(dump.report["upstream_version"], "2026-01-05");
}

#[test]
#[ignore = "reads ../shared"]
fn samples() {
    let (dump, _home) = sample("ctd", "input", &[]);
    assert_eq!(dump.report["records"], 397 + 1000 + 2 + 1);
    let evidence =
        ["\"marker/mechanism\"", "\"therapeutic\""].map(|kind| dump.subjects("v:direct-evidence", kind).len());
    assert_eq!(evidence, [935 + 11, 54 + 11]);
    let gene = ["v:alternative-ncbigene-id", "v:synonym", "v:x-uniprot"].map(|p| dump.objects("ncbigene:611", p).len());
    assert_eq!(gene, [340, 91, 78]);
    assert_eq!(dump.count("mesh:C106820", "v:tree-number"), 3);
    dump.assert_holds(&[
        "omim:300833 v:alternative-id do:14450",
        "omim:300833 v:parent mesh:D023961",
        "mesh:C023884 v:x-cas cas:79-42-5",
    ]);
    // The label of `Resource`.
    Dump::assert_legacy_shortfall(&[&dump], "sources/ctd/legacy.nt.gz", &[("label", 1)]);
}
