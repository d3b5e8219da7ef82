//! What every source must pass.

use super::upstream::Upstream;
use super::{Home, fixture, project, read};
use std::collections::BTreeSet;

/// The code blocks of one language on a page under `docs/`.
pub fn documented_blocks(page: &str, language: &str) -> Vec<String> {
    let (text, fence) = (read(project("docs").join(page)), format!("```{language}\n"));
    text.split(&fence)
        .skip(1)
        .map(|rest| rest.split_once("```").unwrap().0.to_owned())
        .collect()
}

/// Converts `tests/fixtures/<source>/input`, and checks that
/// - its statements are those of `expected.txt` beside it, where an indented line keeps the subject above it;
/// - its classes and predicates are declared;
/// - the first query on the source's page of the manual gives `answer`;
/// - a download from a server that `lay_out` fills like upstream gives the same dump. What `lay_out` returns is added to
///   the source's settings, and `None` says that the source has no download.
#[track_caller]
pub fn check_source(
    source: &str,
    page: &str,
    answer: &[&str],
    lay_out: impl FnOnce(&Upstream, &Home) -> Option<String>,
) -> Home {
    let home = Home::new();
    let dump = home.convert(source, fixture(source));
    let (text, mut subject, mut expected) = (
        read(fixture(source).with_file_name("expected.txt")),
        "",
        BTreeSet::new(),
    );
    for line in text
        .lines()
        .filter(|line| !line.trim().is_empty() && !line.starts_with('#'))
    {
        match line.strip_prefix("  ") {
            Some(rest) => expected.extend([format!("{subject} {rest}")]),
            None => subject = line,
        }
    }
    let found = dump.statements();
    let list = |a: &BTreeSet<String>, b| {
        a.difference(b)
            .map(|line| format!("\n  {line}"))
            .collect::<String>()
    };
    assert!(
        found == expected,
        "missing:{}\nunexpected:{}",
        list(&expected, &found),
        list(&found, &expected)
    );
    dump.assert_declared();
    assert_eq!(
        home.select(&documented_blocks(&format!("sources/{page}.md"), "sparql")[0]),
        answer
    );

    let (upstream, downloader) = (Upstream::start(), Home::new());
    if let Some(settings) = lay_out(&upstream, &downloader) {
        downloader
            .mirror(&upstream, &[source], &settings)
            .ok(&["run", "--no-text-index"]);
        assert!(
            downloader.dump(source).triples == dump.triples,
            "the download gives other quads"
        );
    }
    home
}
