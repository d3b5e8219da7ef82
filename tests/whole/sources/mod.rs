//! Each source: a fixture with its expected quads, and the facts of the real samples.

mod disease;
mod drugs;
mod genes;
mod hgnc;
mod joins;
mod literature;
mod lsr;
mod obo;
mod obo_meaning;
mod pathways;
mod proteins;
mod taxonomy;

use crate::support::{Home, shared};

/// A copy of a source's legacy output with its faulty names replaced, so that what it says of them can be compared.
fn mended_legacy(home: &Home, source: &str, replacements: &[(&str, &str)]) -> String {
    let file = std::fs::File::open(shared(&format!("sources/{source}/legacy.nt.gz"))).unwrap();
    let text = std::io::read_to_string(flate2::read::GzDecoder::new(file)).unwrap();
    home.write(
        "legacy.nt",
        replacements
            .iter()
            .fold(text, |text, (from, to)| text.replace(from, to)),
    )
}

/// Each case is a small input on which a source once published something false.
#[test]
#[ignore = "reads ../shared"]
fn the_shared_cases_of_false_statements_hold() {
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
