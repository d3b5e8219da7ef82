//! GenDR.

use crate::support::{check_source, files_in, fixture, zip};

#[test]
fn fixture_converts() {
    let home = check_source(
        "gendr",
        "gendr",
        &["abc-1,ncbigene:170001"],
        |upstream, _| {
            upstream.put("/diet/dataset.zip", zip(&files_in(&fixture("gendr"))));
            Some(String::new())
        },
    );

    assert_eq!(
        home.dump("gendr").rejected_lines(),
        ["gendr_manipulations.csv:4"]
    );
}
