//! The provenance graph over many nights.

use super::put_pubmed;
use crate::support::upstream::Upstream;
use crate::support::{Home, read};

const BASELINE_FILES: usize = 200;
const NIGHTS: usize = 3;

#[test]
fn a_night_adds_what_is_new_and_the_whole_history_stays() {
    let home = Home::new();
    let upstream = Upstream::start();
    (1..=BASELINE_FILES).for_each(|number| put_pubmed(&upstream, "baseline", 26, number));
    home.mirror(&upstream, &["pubmed"], "");
    home.write(
        "bioquad.toml",
        format!(
            "keep_releases = 1\ntext_index = false\n{}",
            read(home.path("bioquad.toml"))
        ),
    );

    let size = || -> usize {
        let query = "SELECT (COUNT(*) AS ?n) FROM <http://bio2rdf.org/bio2rdf-pubmed-provenance> { ?s ?p ?o }";
        home.select(query)[0].parse().unwrap()
    };
    let mut sizes = Vec::new();
    for night in 1..=NIGHTS {
        put_pubmed(&upstream, "updatefiles", 26, BASELINE_FILES + night);
        home.ok(&["run"]);
        sizes.push(size());
    }
    assert!(
        sizes
            .windows(2)
            .all(|pair| pair[1] - pair[0] < BASELINE_FILES),
        "{sizes:?}"
    );
    assert_eq!(
        read(home.path("releases/pubmed/latest/provenance.nq"))
            .matches("/isVersionOf>")
            .count(),
        1
    );

    let inputs = "SELECT (COUNT(DISTINCT ?file) AS ?n) { ?release dct:isVersionOf [] ; dct:source/dct:hasPart* ?file . \
                  ?file dcat:byteSize [] } GROUP BY ?release ORDER BY ?release";
    let expected: Vec<_> = (1..=NIGHTS)
        .map(|night| (BASELINE_FILES + night).to_string())
        .collect();
    assert_eq!(home.select(inputs), expected);

    let versions =
        "SELECT ?version { ?file rdfs:label 'pubmed26n0201.xml.gz' ; pav:version ?version }";
    assert_eq!(home.select(versions), ["26n0201"]);

    std::fs::remove_dir_all(home.path("store")).unwrap();
    home.ok(&["verify"]);
    assert_eq!(size(), sizes[NIGHTS - 1]);
}
