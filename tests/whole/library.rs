//! The library, as another program uses it. Its examples are tests too.

use crate::support::{Home, genes::table};
use bioquad::rdfizer::{Json, Source, Xml};
use bioquad::{ErrorKind, RunOptions, Term};

const PROVENANCE: &str = r#"
    title = "Strains"
    redistributable = true
    files = [{ id = "strains", names = ["strains.xml"] }, { id = "growth", names = ["growth.jsonl"] }]
"#;

fn strains(version: &str) -> Source {
    let class = format!("Strain-{version}");
    let source = Source::new("strains", version, PROVENANCE, move |job| {
        job.xml(
            "strains",
            Xml::new("strains", &["strain"]),
            |strain, out| {
                out.record("strains", strain.attribute("id"))?
                    .a(class.as_str())
                    .label(strain.get("name"));
                Ok(())
            },
        )?;
        job.json("growth", Json::Lines, |growth, out| {
            out.record("strains", growth.text("strain"))?
                .integer("minutes", growth.get("minutes"));
            Ok(())
        })
    });
    source.unwrap()
}

#[test]
fn a_source_in_rust_is_published_for_the_program_too() {
    let folder = Home::new();
    folder.write(
        "input/strains.xml",
        "<strains><strain id='K12'><name>K-12</name></strain></strains>",
    );
    folder.write(
        "input/growth.jsonl",
        "{\"strain\": \"K12\", \"minutes\": 20}\n",
    );

    let mut home = bioquad::Home::open(folder.path("")).unwrap();
    let options = RunOptions::default().input(folder.path("input"));
    let are_new = ["1", "1", "2"].map(|version| {
        home.add_source(strains(version));
        home.run("strains", &options).unwrap().is_new
    });
    assert_eq!(are_new, [true, false, true]);

    let query = "SELECT ?name ?minutes { strains:K12 dct:title ?name ; strains_vocabulary:minutes ?minutes }";
    assert_eq!(folder.select(query), ["K-12,20"]);
    let row = &home.store().unwrap().select(query).unwrap()[0];
    assert!(
        matches!(row.get("name"), Some(Term::Literal { language: Some(tag), .. }) if tag == "en")
    );

    folder.write("input/strains.xml", "<strains>\n<strain id='K12'>");
    let error = home.run("strains", &options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Failed);
    assert!(error.to_string().contains("strains.xml, line 2"), "{error}");
}

#[test]
fn a_store_keeps_its_moment_and_mistakes_are_usage_errors() {
    let folder = Home::new();
    let home = bioquad::Home::open(folder.path("")).unwrap();
    let publish = |genes| {
        home.run(
            "hgnc",
            &RunOptions::default().input(folder.write("hgnc_complete_set.txt", table(genes))),
        )
        .unwrap()
    };

    assert_eq!(publish(3).records, 3);
    let store = home.store().unwrap();
    let genes = "SELECT * { ?gene a hgnc_vocabulary:Gene-Symbol }";

    publish(4);
    assert_eq!(
        [store.select(genes), home.store().unwrap().select(genes)].map(|rows| rows.unwrap().len()),
        [3, 4]
    );

    assert_eq!(
        store.select("SELECT {").unwrap_err().kind(),
        ErrorKind::Usage
    );
    assert_eq!(
        home.run("hgcn", &RunOptions::default()).unwrap_err().kind(),
        ErrorKind::Usage
    );
}
