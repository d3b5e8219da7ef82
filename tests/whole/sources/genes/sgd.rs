use super::{assert_shortfall, rejected, sample};
use crate::support::{Home, check_source, files_in, fixture, gzip};

#[test]
fn fixture_converts() {
    let home = check_source("sgd", "sgd", &["sugar use,YAL001W"], |upstream, _| {
        for (name, bytes) in files_in(&fixture("sgd")) {
            let folder = match name.as_str() {
                "apo.obo" => "obo",
                "SGD_features.tab" | "dbxref.tab" => "curation/chromosomal_feature",
                "domains.tab" => "curation/calculated_protein_info/domains",
                "protein_properties.tab" => "curation/calculated_protein_info",
                _ => "curation/literature",
            };
            upstream.put(&format!("/{folder}/{name}.gz"), gzip(&bytes));
            upstream.put(&format!("/{folder}/{name}"), bytes);
        }
        Some(String::new())
    });
    assert_eq!(rejected(&home, "sgd"), ["SGD_features.tab:3"]);
}

#[test]
fn protein_properties_without_a_header() {
    let (home, numbers) = (Home::new(), (3..=32).map(|column| format!("\t{column}")).collect::<String>());
    let dump = home.convert("sgd", home.write("protein_properties.tab", format!("YAL001W\tS000000001{numbers}\n")));
    dump.assert_holds(&[
        "sgd_resource:S000000001_CAI v:has-value \"5\"^^xsd:decimal",
        "sgd_resource:S000000001_VAL v:has-value \"29\"^^xsd:integer",
        "sgd_resource:S000000001_AROMATICITY v:has-value \"32\"^^xsd:decimal",
    ]);
}

#[test]
#[ignore = "reads ../shared"]
fn real_sample() {
    let home = Home::new();
    let dump = sample(&home, "sgd", "input");
    assert_eq!(dump.subjects("a", "v:Record").len(), 167);
    assert_eq!(dump.subjects("a", "so:0000236").len(), 57);
    let on = |strand| dump.triples.iter().filter(|[_, p, o]| p == "v:strand" && o.ends_with(strand)).count();
    assert_eq!((on("WatsonStrand"), on("CrickStrand")), (84, 74));
    dump.assert_holds(&[
        "sgd:S000002200 v:encodes sgd:Sir2p",
        "sgd_resource:S000002200loc v:has-start-position \"378445\"^^xsd:integer",
        "sgd:S000000412 v:standardName \"DUR1,2\"",
        "sgd:S000031098 v:is-proper-part-of sgd:S000002143",
        "sgd:S000006680 a so:0001272",
        "ec:1.8.1.4 v:has-participant sgd:Lpd1p",
    ]);
    assert_shortfall(
        &[&dump],
        "sgd/legacy.nt.gz",
        [147, 147, 148],
        2,
        &[
            ("label", 258),
            ("title", 175),
            ("sgd_vocabulary:is-proper-part-of", 77),
            ("sgd_vocabulary:strand", 77),
            ("type", 46),
            ("sgd_vocabulary:has-participant", 16),
            ("description", 5),
            ("sameAs", 3),
            ("sgd_vocabulary:encodes", 3),
        ],
    );
}
