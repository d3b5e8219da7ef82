//! The checks that each source's own test makes. Those that need nothing but its name are in `sources/catalogue.rs`.

use super::upstream::Upstream;
use super::{Home, fixture, project, read};

/// The code blocks of one language on a page under `docs/`.
pub fn documented_blocks(page: &str, language: &str) -> Vec<String> {
    let text = read(project("docs").join(page));

    text.split(&format!("```{language}\n"))
        .skip(1)
        .map(|rest| rest.split_once("```").unwrap().0.to_owned())
        .collect()
}

/// Converts `tests/fixtures/<source>/input`, and checks that
/// - the first query on the source's page of the manual gives `answer`;
/// - a download from a server that `lay_out` fills like upstream gives the same dump.
///
/// What `lay_out` returns is added to the source's settings, and `None` says that the source has no download.
#[track_caller]
pub fn check_source(
    source: &str,
    page: &str,
    answer: &[&str],
    lay_out: impl FnOnce(&Upstream, &Home) -> Option<String>,
) -> Home {
    let home = Home::new();
    let dump = home.convert(source, fixture(source));

    let queries = documented_blocks(&format!("sources/{page}.md"), "sparql");
    assert_eq!(home.select(&queries[0]), answer);

    let upstream = Upstream::start();
    let downloader = Home::new();
    if let Some(settings) = lay_out(&upstream, &downloader) {
        downloader.mirror(&upstream, &[source], &settings);
        downloader.ok(&["run", "--no-text-index"]);

        let downloaded = downloader.dump(source);
        assert!(
            downloaded.triples == dump.triples,
            "the download gives other quads"
        );
    }

    home
}
