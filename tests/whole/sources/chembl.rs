//! ChEMBL. A count of a real sample names the command that gave it, run in the samples' folder.

use crate::support::inputs::sample;
use crate::support::{assert_has, check_source, fixture, gzip, read};

#[test]
fn fixture_converts() {
    let home = check_source(
        "chembl",
        "chembl",
        &["chembl:CHEMBL2,Tumor antigen"],
        |upstream, _| {
            let path = |name| format!("/pub/databases/chembl/ChEMBLdb/latest/{name}");
            let text = |name| read(fixture("chembl").join(name));
            upstream.put(&path("README"), "* Release: chembl_36\n");
            upstream.put(
                &path("chembl_36_chemreps.txt.gz"),
                gzip(text("chembl_36_chemreps.txt")),
            );
            upstream.put(
                &path("chembl_uniprot_mapping.txt"),
                text("chembl_uniprot_mapping.txt"),
            );
            Some(String::new())
        },
    );

    assert_has(
        &home.dump("chembl").rejects().concat(),
        &["chembl_36_chemreps.txt\t3\t", "is not a valid chembl_id"],
    );
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_release_35() {
    let dump = sample("chembl", "input");
    assert_eq!(dump.report["upstream_version"], "35");

    // grep -v '^#' input/*.txt | cut -f2 | sort -u | wc -l, and likewise -f1.
    assert_eq!(
        ["v:Target", "v:Component"].map(|class| dump.subjects("a", class).len()),
        [660, 1554]
    );

    // grep -cw CHEMBL3987582 input/*.txt; grep -c '^ENS.*CHEMBL4834389' input/*.txt
    assert_eq!(
        (
            dump.count("chembl:CHEMBL3987582", "v:target-component"),
            dump.count("chembl:CHEMBL4834389", "v:x-ensembl")
        ),
        (78, 3)
    );
    dump.assert_holds(&["chembl:CHEMBL2242 v:x-uniprot uniprot:P21266"]);
}
