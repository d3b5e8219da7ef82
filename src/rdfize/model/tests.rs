//! The quads that the model writes for a record.

use super::*;
use crate::registry::Registry;
use crate::store::Segment;
use std::collections::BTreeSet;

/// The triples of one record, with their namespaces shortened, and the counts.
fn convert(lean: bool, record: impl FnOnce(&Output<'_>) -> Outcome) -> (BTreeSet<String>, Tally) {
    let registry = Registry::builtin().unwrap();
    let model = Model {
        lean,
        ..Model::default()
    };
    let source = "hgnc".parse().unwrap();
    let labels = [("Gene".into(), "A gene".into())].into();
    let dataset = Dataset {
        source: &source,
        is_builtin: true,
        model: &model,
        registry: &registry,
        vocabulary: "hgnc",
        labels: &labels,
    };

    let mut writer = Writer::new(&dataset);
    writer.record(record);
    let (chunk, tally, _) = writer.finish();

    let folder = tempfile::tempdir().unwrap();
    chunk.write(folder.path()).unwrap();
    let segment = Segment::open(folder.path()).unwrap();
    let mut reader = segment.terms.reader();

    let shorten = regex::Regex::new(
        r"<http://(bio2rdf.org/|www.w3.org/[^#]*#|purl.org/dc/terms/|rdfs.org/ns/void#)([^>]*)>",
    )
    .unwrap();
    let lines = segment.matching([None; 4]).unwrap().map(|quad| {
        let [s, p, o, _] = quad.unwrap().map(|id| reader.term(id).unwrap().to_string());
        assert!(
            [&s, &p, &o]
                .iter()
                .all(|term| term.parse::<oxrdf::Term>().is_ok()),
            "{s} {p} {o}"
        );
        shorten
            .replace_all(&format!("{s} {p} {o}"), "$2")
            .into_owned()
    });
    (lines.collect(), tally)
}

fn about<'a>(triples: &'a BTreeSet<String>, subject: &str) -> Vec<&'a str> {
    triples
        .iter()
        .filter_map(|triple| triple.strip_prefix(subject)?.strip_prefix(' '))
        .collect()
}

#[test]
fn every_per_entity_triple_is_written() {
    let (triples, _) = convert(false, |out| {
        out.record("NCBITaxon", "9606")?
            .a("Gene")
            .label_and_title("human", "Homo")
            .description("us")
            .text("a-b", " x ");
        Ok(())
    });

    let expected = [
        r#"alternate "human"@en"#,
        r#"bio2rdf_vocabulary:identifier "9606""#,
        r#"bio2rdf_vocabulary:namespace "taxonomy""#,
        r#"bio2rdf_vocabulary:uri "http://bio2rdf.org/taxonomy:9606""#,
        "bio2rdf_vocabulary:x-identifiers.org <http://identifiers.org/taxonomy/9606>",
        r#"description "us"@en"#,
        r#"hgnc_vocabulary:a-b "x""#,
        r#"identifier "taxonomy:9606""#,
        "inDataset hgnc_resource:bio2rdf.dataset.hgnc",
        r#"label "human [taxonomy:9606]"@en"#,
        "sameAs <http://purl.obolibrary.org/obo/NCBITaxon_9606>",
        r#"title "Homo"@en"#,
        "type hgnc_vocabulary:Gene",
        "type taxonomy_vocabulary:Resource",
    ];
    assert_eq!(about(&triples, "taxonomy:9606"), expected);

    let resource = [
        r#"label "taxonomy resource [taxonomy_vocabulary:Resource]""#,
        "type Resource",
    ];
    assert_eq!(about(&triples, "taxonomy_vocabulary:Resource"), resource);
    assert_eq!(
        about(&triples, "bio2rdf_vocabulary:uri"),
        [r#"label "Bio2RDF uri""#, "type DatatypeProperty"]
    );
    assert_eq!(
        about(&triples, "bio2rdf_vocabulary:x-provider-uri"),
        [r#"label "Provider URI""#, "type ObjectProperty"]
    );

    for triple in [
        "hgnc_vocabulary:Gene type Class",
        r#"hgnc_vocabulary:Gene label "A gene [hgnc_vocabulary:Gene]"@en"#,
        "hgnc_vocabulary:a-b type DatatypeProperty",
        "hgnc_vocabulary:a-b type hgnc_vocabulary:Resource",
        r#"hgnc_vocabulary:a-b title "a b"@en"#,
        r#"hgnc_vocabulary:a-b bio2rdf_vocabulary:namespace "hgnc_vocabulary""#,
    ] {
        assert!(triples.contains(triple), "{triple}");
    }
}

#[test]
fn lean_describes_own_records_only() {
    let (triples, _) = convert(true, |out| {
        out.record("hgnc", "5")?.xref("x-omim", "MIM", "100100");
        Ok(())
    });

    assert!(
        triples.contains(r#"hgnc:5 identifier "hgnc:5""#)
            && triples.contains("hgnc_vocabulary:x-omim type ObjectProperty")
    );
    assert_eq!(about(&triples, "omim:100100"), [""; 0]);
}

#[test]
fn awkward_text_and_identifiers_stay_valid() {
    let (triples, tally) = convert(false, |out| {
        let gene = out.record("hgnc", "5")?.text("t", "a\\b \"c\"\td\ne 🧬");
        gene.database_xref("Some Target Database", "a \"b\"")
            .link("u", out.url("http://x.example/a b[1]#c#d%"));
        gene.link("u", out.url("no scheme"));
        Ok(())
    });

    for triple in [
        r#"hgnc:5 hgnc_vocabulary:t "a\\b \"c\"\td\ne 🧬""#,
        "hgnc:5 hgnc_vocabulary:x-sometargetdatabase sometargetdatabase:a%20%22b%22",
        r#"sometargetdatabase:a%20%22b%22 bio2rdf_vocabulary:identifier "a \"b\"""#,
        "hgnc:5 hgnc_vocabulary:u <http://x.example/a%20b%5B1%5D%23c#d%25>",
    ] {
        assert!(triples.contains(triple), "{triple}");
    }

    assert_eq!(tally.unknown_prefixes["sometargetdatabase"], 1);
    assert_eq!(tally.warnings["a value is not a URL"].example, "no scheme");
}

#[test]
fn identifiers_that_are_run_together_or_mixed_become_clean_links() {
    let (triples, tally) = convert(true, |out| {
        let node = out.resource("n").xref("x", "kegg", "K00001 K00002").xref(
            "x",
            "go",
            "GO:0000001,GO:0000002",
        );
        for text in ["HGNC:HGNC:5", "MIM:100100", "810", "-"] {
            node.link("x", out.curie(text));
        }
        Ok(())
    });

    let expected = [
        "go:0000001",
        "go:0000002",
        "hgnc:5",
        "kegg:K00001",
        "kegg:K00002",
        "omim:100100",
    ];
    assert_eq!(
        about(&triples, "hgnc_resource:n hgnc_vocabulary:x"),
        expected
    );

    assert_eq!(
        tally
            .warnings
            .values()
            .map(|w| (w.count, &*w.example))
            .collect::<Vec<_>>(),
        [(1, "810")]
    );
}

#[test]
fn values_have_their_declared_type_or_a_warning() {
    let (triples, tally) = convert(true, |out| {
        let node = out
            .resource("n")
            .text("v", "007")
            .integer("v", "-007")
            .decimal("v", "1.10")
            .decimal("v", "1e-5");
        node.boolean("v", "Y")
            .date("v", "20050317")
            .date_time("v", "2005-03-17 08:30:00");
        node.date("v", "2020-13-45")
            .integer("v", "1.5")
            .double("v", "inf")
            .text("v", " ");
        Ok(())
    });

    let expected = [
        r#""-7"^^integer"#,
        r#""0.00001"^^decimal"#,
        r#""007""#,
        r#""1.10"^^decimal"#,
        r#""2005-03-17"^^date"#,
        r#""2005-03-17T08:30:00"^^dateTime"#,
        r#""true"^^boolean"#,
    ];
    assert_eq!(
        about(&triples, "hgnc_resource:n hgnc_vocabulary:v"),
        expected
    );

    assert_eq!(
        tally.warnings["a value of v is not a date"].example,
        "2020-13-45"
    );
    assert_eq!(tally.warnings.len(), 3);
}

#[test]
fn a_rejected_record_leaves_nothing() {
    let (triples, tally) = convert(false, |out| {
        out.record("hgnc", "5")?.label("A1BG");
        out.record("hgnc", "HGNC:").map(drop)
    });
    assert_eq!((triples.len(), tally.records, tally.rejected), (0, 1, 1));
}

#[test]
fn a_vocabulary_term_with_a_label_of_its_own_gets_no_other() {
    let (triples, _) = convert(false, |out| {
        out.resource("n")
            .link("synonym", out.term("0a1b").label("Angiox"));
        Ok(())
    });

    assert_eq!(
        about(&triples, "hgnc_vocabulary:0a1b title"),
        [r#""Angiox"@en"#]
    );
}

#[test]
fn numbers_from_a_spreadsheet_make_no_false_links() {
    let (triples, tally) = convert(true, |out| {
        out.resource("n")
            .xref("x", "ncbigene", "60.0")
            .xref("x", "ncbigene", "159,893")
            .date("d", "43831");
        Ok(())
    });

    assert_eq!(
        about(&triples, "hgnc_resource:n hgnc_vocabulary:x"),
        ["ncbigene:60"]
    );
    assert_eq!(
        about(&triples, "hgnc_resource:n hgnc_vocabulary:unlinked-x"),
        [r#""159,893""#]
    );

    let expected = [
        "a value of d is a spreadsheet's day number; save dates as YYYY-MM-DD",
        "an identifier does not look like one of ncbigene",
    ];
    assert_eq!(Vec::from_iter(tally.warnings.keys()), expected);
}

#[test]
fn an_identifier_that_does_not_fit_is_text_and_nothing_is_said_of_it() {
    let (triples, tally) = convert(false, |out| {
        let node = out
            .resource("n")
            .link("cites", out.entity("pubmed", "0"))
            .link("cites", out.entity("pubmed", "7"));
        node.link("rdfs:seeAlso", out.curie("GeneID:TP53"))
            .xref("x-iuphar", "iuphar", "HGNC:5");
        out.warn("an entity may be the example", node);
        out.entity("ncbigene", "TP53").label("tumor protein");
        Ok(())
    });

    assert_eq!(
        about(&triples, "hgnc_resource:n hgnc_vocabulary:cites"),
        ["pubmed:7"]
    );

    let kept = [
        r#"cites "0""#,
        r#"seeAlso "GeneID:TP53""#,
        r#"x-iuphar "HGNC:5""#,
    ];
    let unlinked = triples
        .iter()
        .filter_map(|triple| triple.strip_prefix("hgnc_resource:n hgnc_vocabulary:unlinked-"));
    assert_eq!(Vec::from_iter(unlinked), kept);
    assert!(
        !triples
            .iter()
            .any(|triple| triple.starts_with("ncbigene") || triple.starts_with("iuphar"))
    );

    assert_eq!(
        tally.misfit_identifiers,
        [
            ("iuphar".into(), 1),
            ("ncbigene".into(), 2),
            ("pubmed".into(), 1)
        ]
        .into()
    );
}

#[test]
fn a_record_whose_identifier_does_not_fit_is_rejected() {
    let (triples, tally) = convert(false, |out| {
        out.record("hgnc", "A1BG")?.a("Gene");
        Ok(())
    });
    assert_eq!((triples.len(), tally.rejected), (0, 1));
}

#[test]
fn only_an_asserted_claim_is_the_plain_edge() {
    let (triples, tally) = convert(true, |out| {
        let node = out.resource("n");
        let stances = [("is_true", Stance::Asserted), ("NOT", Stance::Negated)];
        for (value, gene) in [("Is true", "1"), ("not", "2"), ("perhaps", "3")] {
            let stance = node
                .choose("qualifier", value, &stances)
                .unwrap_or(Stance::Uncertain);
            node.claim(stance, "binds", out.entity("hgnc", gene));
        }
        Ok(())
    });

    let expected = [
        "binds hgnc:1",
        "not-binds hgnc:2",
        "uncertain-binds hgnc:3",
        r#"unknown-qualifier "perhaps""#,
    ];
    assert_eq!(
        about(&triples, "hgnc_resource:n"),
        expected.map(|said| format!("hgnc_vocabulary:{said}"))
    );
    assert_eq!(tally.unknown_values, [("qualifier".into(), 1)].into());
}

#[test]
fn a_doi_is_also_linked_in_lower_case() {
    let (triples, _) = convert(true, |out| {
        out.resource("n").link("x", out.curie("DOI:10.1000/AB<1>"));
        Ok(())
    });

    assert_eq!(
        about(&triples, "hgnc_resource:n hgnc_vocabulary:x"),
        ["doi:10.1000/AB%3C1%3E", "doi:10.1000/ab%3C1%3E"]
    );
}
