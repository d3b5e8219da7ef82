//! What a publication does to the store's base and delta.

use super::{count, define, full_row, lab, publish, table};
use crate::support::Home;

fn import(home: &Home, name: &str, trig: &str) {
    let file = home.write(&format!("input/{name}.trig"), trig);
    home.ok(&["import", &file, "--name", name, "--accept-drop"]);
}

fn shared_graph(home: &Home) -> Vec<String> {
    home.select("SELECT ?o { GRAPH <urn:shared> { ?s ?p ?o } } ORDER BY ?o")
}

#[test]
fn a_small_change_leaves_the_base_alone_and_a_large_one_compacts() {
    let home = lab(2000);
    let base = home.base();
    assert!(!home.path("releases/lab/latest/index").exists());

    import(&home, "one", "<urn:s> <urn:p> 'a rare word' .");
    publish(&home, &table(2001, full_row));
    home.ok(&["rollback", "lab"]);
    assert_eq!(home.base(), base);
    assert_eq!(count(&home, "lab_vocabulary:name"), 2000);

    publish(&home, &table(2600, full_row));
    assert_ne!(home.base(), base);
    assert!(!home.path("store/current/delta").exists());
    assert_eq!(count(&home, "lab_vocabulary:name"), 2600);

    let search = "SELECT ?s { ?s <urn:p> ?o . ?o bif:contains 'rare' }";
    assert_eq!(home.select(search), ["urn:s"]);
    assert!(
        home.ok(&["query", "--explain", search])
            .contains("text index")
    );
}

#[test]
fn a_quad_of_two_sources_stays_until_both_have_dropped_it() {
    let home = lab(2000);
    import(&home, "one", "<urn:shared> { <urn:s> <urn:p> 1, 2 }");
    import(&home, "two", "<urn:shared> { <urn:s> <urn:p> 2, 3 }");
    assert_eq!(shared_graph(&home), ["1", "2", "3"]);

    import(&home, "one", "<urn:shared> { <urn:s> <urn:p> 1, 4 }");
    assert_eq!(shared_graph(&home), ["1", "2", "3", "4"]);

    home.ok(&["remove", "two"]);
    assert_eq!(shared_graph(&home), ["1", "4"]);
}

#[test]
fn the_links_between_sources_are_counted_anew_for_whichever_changes() {
    let home = Home::new();
    define(&home, "lab", &["hits"]);
    let genes = |last: usize| {
        let gene =
            |number| format!("<http://bio2rdf.org/ncbigene:{number}> <urn:name> 'a gene' .\n");
        import(&home, "ncbigene", &(1..=last).map(gene).collect::<String>());
    };
    let coverage = || {
        let entry = home.status()["coverage"][0].clone();
        [&entry["links"], &entry["resolved"]].map(|count| count.as_u64().unwrap())
    };

    publish(&home, &table(10, full_row));
    genes(4);
    assert_eq!(coverage(), [10, 4]);

    import(&home, "unrelated", "<urn:s> <urn:p> 1 .");
    assert_eq!(coverage(), [10, 4]);

    genes(500);
    publish(&home, &table(12, full_row));
    assert_eq!(coverage(), [12, 12]);
}
