//! The shared cases of false statements.

use crate::support::shared;

/// Each case is a small input on which a source once published something false.
#[test]
#[ignore = "reads ../shared"]
fn each_case_holds() {
    let mut command = std::process::Command::new("python3");
    command
        .arg(shared("tools/check-faults"))
        .arg(env!("CARGO_BIN_EXE_bioquad"))
        .arg(shared("faults/data"));

    let output = command.output().unwrap();
    assert!(
        output.status.success(),
        "{}{}",
        String::from_utf8_lossy(&output.stdout),
        String::from_utf8_lossy(&output.stderr)
    );
}
