//! The rules that the four sources share.

use crate::support::{Dump, Home, assert_has};

/// A term of BioPAX Level 3, as a [`Dump`] writes it.
pub fn bp(term: &str) -> String {
    format!("<http://www.biopax.org/release/biopax-level3.owl#{term}>")
}

/// The number of members of each BioPAX class.
pub fn members<const N: usize>(dump: &Dump, classes: [&str; N]) -> [usize; N] {
    classes.map(|class| dump.subjects("a", &bp(class)).len())
}

const PREFIX: &str = "PREFIX bp: <http://www.biopax.org/release/biopax-level3.owl#>";

/// `body` starts on line 2.
fn document(base: &str, body: &str) -> String {
    format!(
        "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xml:base='{base}' \
         xmlns:bp='http://www.biopax.org/release/biopax-level3.owl#'>\n{body}\n</rdf:RDF>\n"
    )
}

/// A feature that differs from another only two links away.
fn feature(counter: u32, position: u32) -> String {
    format!(
        "<bp:FragmentFeature rdf:ID='F{counter}'><bp:featureLocation rdf:resource='#I{counter}'/></bp:FragmentFeature>
        <bp:SequenceInterval rdf:ID='I{counter}'><bp:sequenceIntervalBegin>
          <bp:SequenceSite><bp:sequencePosition>{position}</bp:sequencePosition></bp:SequenceSite>
        </bp:sequenceIntervalBegin></bp:SequenceInterval>"
    )
}

#[test]
fn local_identifiers_do_not_collide_across_files() {
    let files = [
        (
            "reactome",
            ["Homo_sapiens.owl", "Mus_musculus.owl"],
            "http://www.reactome.org/biopax/99/1#",
        ),
        (
            "pathwaycommons",
            [
                "PathwayCommons12.a.BIOPAX.owl",
                "PathwayCommons12.b.BIOPAX.owl",
            ],
            "",
        ),
        (
            "biomodels",
            ["BIOMD0000000001-biopax3.owl", "MODEL0000000001-biopax3.owl"],
            "",
        ),
        (
            "sabiork",
            ["reaction_1.owl", "reaction_2.owl"],
            "http://example.org/export#",
        ),
    ];

    for (source, names, base) in files {
        let home = Home::new();
        for (name, position) in names.into_iter().zip([10, 20]) {
            home.write(&format!("in/{name}"), document(base, &feature(1, position)));
        }
        home.convert(source, home.path("in"));
        let query =
            "SELECT (COUNT(DISTINCT ?feature) AS ?features) (SUM(xsd:integer(?position)) AS ?sum)
            { ?feature bp:featureLocation/bp:sequenceIntervalBegin/bp:sequencePosition ?position }";
        assert_eq!(
            home.select(&format!("{PREFIX} {query}")),
            ["2,30"],
            "{source}"
        );
    }
}

#[test]
fn names_outlast_the_counters_and_the_release_and_cycles_end() {
    let names = |release: u32, counter: u32| {
        let body = format!(
            "{}<bp:PathwayStep rdf:ID='S{counter}'><bp:nextStep rdf:resource='#S{counter}'/><bp:xref rdf:resource='#X'/></bp:PathwayStep>
            <bp:UnificationXref rdf:ID='X'><bp:db>Reactome Database ID Release {release}</bp:db><bp:id>5</bp:id></bp:UnificationXref>",
            feature(counter, 10)
        );
        let home = Home::new();
        let base = format!("http://www.reactome.org/biopax/{release}/1#");
        let dump = home.convert(
            "reactome",
            home.write("Homo_sapiens.owl", document(&base, &body)),
        );
        assert_eq!(dump.report["upstream_version"], release.to_string());
        let links = dump
            .triples
            .into_iter()
            .filter(|[.., object]| object.starts_with("reactome_resource:"));
        links
            .filter(|[_, predicate, _]| predicate.contains("biopax"))
            .collect::<Vec<_>>()
    };
    let first = names(98, 1);

    // `featureLocation`, `sequenceIntervalBegin`, `nextStep` and `xref`.
    assert_eq!(first.len(), 4);
    assert_eq!(first, names(99, 7));
}

#[test]
fn an_xref_is_found_however_far_away_it_is() {
    let protein =
        |n| format!("<bp:Protein rdf:ID='P{n}'><bp:xref rdf:resource='#X{n}'/></bp:Protein>");
    let xref = |n| {
        format!(
            "<bp:UnificationXref rdf:ID='X{n}'><bp:db>NCBI Gene</bp:db><bp:id>{n}</bp:id></bp:UnificationXref>"
        )
    };
    let one_line: String = (1..=1500)
        .map(protein)
        .chain((1..=1500).map(xref))
        .collect();
    let home = Home::new();
    let dump = home.convert(
        "pathwaycommons",
        home.write("pc-biopax.owl", document("pc14:", &one_line)),
    );
    let has_link = |n: &u32| {
        let triple = [
            format!("pathwaycommons:P{n}"),
            "biopax_vocabulary:identical-to".into(),
            format!("ncbigene:{n}"),
        ];
        dump.triples.contains(&triple)
    };

    assert_eq!((1..=1500).filter(has_link).count(), 1500);
    assert_eq!(dump.count("", &bp("xref")), 0);
}

#[test]
fn a_bad_node_is_rejected_with_its_line_and_links_to_it_are_counted() {
    let body = "<bp:Complex rdf:ID='C'><bp:component rdf:resource='#P'/><bp:name rdf:datatype='no IRI'>c</bp:name></bp:Complex>
        <bp:Protein rdf:ID='P'><bp:name>p</bp:nam></bp:Protein>
        <bp:Protein rdf:ID='Q'><!DOCTYPE x [<!ENTITY e 'ha'>]><bp:name>&e;</bp:name></bp:Protein>
        <bp:Protein rdf:about=''/>";
    let home = Home::new();
    let dump: Dump = home.convert(
        "reactome",
        home.write("a.owl", document("", &format!("{body}{}", feature(1, 1)))),
    );
    let rejects = dump.rejects();

    assert_eq!(rejects.len(), 3);

    let causes = [
        "a.owl\t3\tthe RDF/XML is malformed",
        "a.owl\t4\tan entity is declared",
        "a.owl\t5\ta node has an empty",
    ];

    assert_has(&rejects.join("\n"), &causes);
    assert_eq!(
        dump.warnings(),
        [
            "a datatype is not valid",
            "a link to a node that its file does not describe is not converted"
        ]
    );
}

#[test]
fn another_layout_or_a_cut_fails_the_run() {
    let home = Home::new();
    let whole = document("", &feature(1, 1));

    for (text, cause) in [
        (
            whole.replace("level3", "level2"),
            "line 1: it is not BioPAX level 3",
        ),
        (
            "<sbml level='3'/>".to_owned(),
            "line 1: the layout has changed",
        ),
        (whole.replace("</rdf:RDF>", ""), "cut off"),
        (
            whole.replace("</bp:SequenceInterval>", ""),
            "line 3: the file is cut off",
        ),
        (document("", ""), "holds no records"),
    ] {
        assert_has(
            &home.fails(&["run", "reactome", "--input", &home.write("a.owl", text)]),
            &["a.owl", cause],
        );
    }
}
