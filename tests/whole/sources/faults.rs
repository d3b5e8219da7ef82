//! The shared cases of false statements and wrong answers.

use crate::support::shared;

/// Each case is a small input on which a source once published something false.
#[test]
#[ignore = "reads ../shared"]
fn each_case_holds() {
    check("faults/data");
}

/// Each case is a query that once had a wrong answer, or none.
#[test]
#[ignore = "reads ../shared"]
fn each_query_has_its_right_answer() {
    check("faults/answers");
}

fn check(folder: &str) {
    let mut command = std::process::Command::new("python3");
    command
        .arg(shared("tools/check-faults"))
        .arg(env!("CARGO_BIN_EXE_bioquad"))
        .arg(shared(folder));

    let output = command.output().unwrap();
    assert!(
        output.status.success(),
        "{}{}",
        String::from_utf8_lossy(&output.stdout),
        String::from_utf8_lossy(&output.stderr)
    );
}
