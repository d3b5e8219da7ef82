//! OMIM. A count of a real sample names the command that gave it, run in the samples' folder.

use crate::support::inputs::sample;
use crate::support::paths::along;
use crate::support::upstream::Upstream;
use crate::support::{Home, assert_has, check_source, files_in, fixture, read};

fn lay_out(upstream: &Upstream) {
    for (name, bytes) in files_in(&fixture("omim")) {
        let folder = if name == "mim2gene.txt" {
            "static/omim/data"
        } else {
            "downloads/opensesame"
        };
        upstream.put(&format!("/{folder}/{name}"), bytes);
    }
}

#[test]
fn fixture_converts() {
    let home = check_source(
        "omim",
        "omim",
        &["ncbigene:77,omim:900002"],
        |upstream, home| {
            lay_out(upstream);
            home.write("secrets/OMIM_KEY", "opensesame");
            Some(String::new())
        },
    );

    assert_eq!(
        home.dump("omim").rejects(),
        ["mimTitles.txt\t4\t'\"Dagger\" is not a MIM number prefix"]
    );
}

#[test]
fn the_key_is_asked_for_and_never_published() {
    let upstream = Upstream::start();
    let home = Home::new();
    lay_out(&upstream);

    assert_has(
        &home.mirror(&upstream, &["omim"], "").fails(&["run"]),
        &["OMIM_KEY", "omim.org/downloads", "--input"],
    );

    home.write("secrets/OMIM_KEY", "opensesame");
    home.ok(&["run", "--no-text-index"]);
    for name in ["provenance.nq", "report.json"] {
        let text = read(home.dump("omim").folder.join(name));
        assert!(
            text.contains("OMIM_KEY") && !text.contains("opensesame"),
            "{text}"
        );
    }
}

#[test]
fn an_unreadable_phenotype_does_not_join_the_next() {
    let home = Home::new();
    let row =
        "chr2\t1\t2\t2p1\t\t900001\tEXA1\t\t\t\t\t\tFirst, 900002 (5); Second, 900003 (3)\t\n";
    let dump = home.convert("omim", home.write("genemap2.txt", row));

    assert_eq!(
        along(&dump, "omim:900003", &["v:phenotype-map", "v:phenotype"]),
        ["\"Second\""]
    );
    dump.assert_holds(&["omim:900001 v:phenotype \"First, 900002 (5)\""]);
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2021() {
    let dump = sample("omim", "input");

    // grep -vc '^#' input/mimTitles.txt
    assert_eq!(dump.count("omim:", "v:preferred-title"), 13);

    // grep -c ^Caret input/mimTitles.txt; grep -vc '^#' input/morbidmap.txt
    assert_eq!(
        ["v:Moved-removed", "v:Phenotype-Map"].map(|class| dump.subjects("a", class).len()),
        [3, 11]
    );

    // grep -c '^{' input/morbidmap.txt
    assert_eq!(dump.count("", "v:is-susceptibility"), 6);

    // The titles between `;;` in the last two cells of: grep 100650 input/mimTitles.txt
    assert_eq!(
        ["v:alternative-title", "v:included-title"].map(|p| dump.objects("omim:100650", p).len()),
        [3, 3]
    );

    // cut -f3 input/morbidmap.txt | grep -c 113705
    assert_eq!(dump.objects("omim:113705", "v:phenotype-map").len(), 3);

    assert_eq!(
        dump.objects("omim:100640", "v:x-mgi"),
        ["mgi:1347050", "mgi:1353450"]
    );
    assert_eq!(
        along(&dump, "omim:100100", &["v:phenotype-map", "v:mimNumber"]),
        ["omim:118494"]
    );
    assert_eq!(
        along(
            &dump,
            "omim:100100",
            &["v:phenotype-map", "v:mapping-method"]
        ),
        ["v:Mapping-by-mutation"]
    );
    dump.assert_holds(&[
        "omim:100500 v:superceded-by omim:200150",
        "omim:100650 a v:Gene-phenotype",
        "omim:113705 v:x-ncbigene ncbigene:672",
        "omim:113705 v:x-ensembl ensembl:ENSG00000012048",
        "omim:113705 v:genomic-start \"43044294\"^^xsd:integer",
        "omim:606788 v:x-ncbigene ncbigene:171514",
    ]);
}
