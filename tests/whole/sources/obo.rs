//! OBO ontologies: the fixture, and real samples of six of them.

use crate::support::legacy::assert_legacy_shortfall;
use crate::support::{Dump, Home, check_source, fixture, read, shared};

#[test]
fn fixture_converts() {
    check_source(
        "so",
        "obo",
        &["so:0000002,sample part", "so:0000003,sample site"],
        |upstream, _| {
            upstream.put(
                "/The-Sequence-Ontology/SO-Ontologies/raw/master/Ontology_Files/so.obo",
                read(fixture("so").join("so.obo")),
            );
            Some(String::new())
        },
    );
}

fn terms(dump: &Dump) -> usize {
    dump.subjects("a", "owl:Class")
        .iter()
        .filter(|term| !dump.objects(term, "rdfs:isDefinedBy").is_empty())
        .count()
}

/// Distinct pairs of a term and a text under the four scopes.
fn synonyms(dump: &Dump) -> usize {
    ["exact", "broad", "narrow", "related"]
        .iter()
        .map(|scope| dump.count("", &format!("v:{scope}_synonym")))
        .sum()
}

fn parents(dump: &Dump) -> usize {
    dump.triples
        .iter()
        .filter(|[_, p, o]| p == "rdfs:subClassOf" && o != "v:Entity" && o != "owl:DeprecatedClass")
        .count()
}

fn xrefs(dump: &Dump) -> usize {
    let pairs = dump
        .triples
        .iter()
        .filter(|[_, p, _]| p.starts_with("v:x-"))
        .map(|[s, _, o]| (s, o));
    pairs.collect::<std::collections::BTreeSet<_>>().len()
}

fn alt_ids(dump: &Dump, prefix: &str) -> usize {
    dump.triples
        .iter()
        .filter(|[s, p, o]| p == "rdfs:seeAlso" && s.starts_with(prefix) && o.starts_with(prefix))
        .count()
}

fn obsolete(dump: &Dump) -> usize {
    dump.subjects("a", "owl:DeprecatedClass").len()
        + dump.subjects("v:is_obsolete", "\"true\"").len()
}

/// Checks each `intersection_of` line of the sample of SO against the dump, and returns their number.
fn assert_intersections_are_links(so: &Dump) -> usize {
    let text = read(shared("sources/obo/input/so.obo"));
    let mut count = 0;

    for stanza in text.split("[Term]\nid: SO:").skip(1) {
        let number = &stanza[..7];
        for line in stanza.lines() {
            let Some(value) = line.strip_prefix("intersection_of: ") else {
                continue;
            };
            let value = value.split(" ! ").next().unwrap();

            let (predicate, object) = match value.split_once(' ') {
                Some((relation, id)) => (format!("v:{relation}"), id),
                None => ("rdfs:subClassOf".to_owned(), value),
            };
            let object = object.to_lowercase();
            so.assert_holds(&[&format!("so:{number} {predicate} {object}")]);
            count += 1;
        }
    }
    count
}

// Counted in `sources/obo/input`:
//   120  grep -c '^\[Term' so.obo
//    50  grep -c '^\[Typedef' so.obo
//    26  grep -c '^is_obsolete: true' so.obo
//   216  grep -c '^synonym:' so.obo
//    16  grep -c '^intersection_of:' so.obo
//   103  grep -c '^\[Term' DO_*.obo
//    22  grep -c '^is_a:' DO_*.obo
//   244  grep -c '^xref:' DO_*.obo
//   150  grep -c '^synonym:' DO_*.obo
//    65  grep -c '^\[Term' go-basic.obo
//    77  grep -c '^is_a:' go-basic.obo
//    14  grep -c '^is_obsolete: true' go-basic.obo
//    20  grep -c '^alt_id:' go-basic.obo
//    14  grep -c '^relationship:' go-basic.obo
//    18  grep -c '^\[Term' chebi.obo
//    10  grep -c '^\[Typedef' chebi.obo
//    67  grep -c '^synonym:' chebi.obo
//    81  grep -c '^property_value:.*/chebi/' chebi.obo
#[test]
#[ignore = "reads ../shared"]
fn samples_of_today() {
    let home = Home::new();
    let [so, doid, go, chebi] = ["so", "doid", "go", "chebi"]
        .map(|source| home.convert(source, shared("sources/obo/input")));

    assert_eq!(terms(&so), 120);
    assert_eq!(so.count("", "owl:equivalentProperty"), 50);
    assert_eq!(obsolete(&so), 26);
    assert_eq!(synonyms(&so), 216);

    so.assert_holds(&[
        "so:0000053 v:replaced_by \"SO:0001556\"",
        "so:0000053 dct:isReplacedBy so:0001556",
    ]);

    assert!(so.objects("so:0000319", "dct:description")[0].ends_with("]\""));
    assert_eq!(so.subjects("owl:annotatedSource", "so:0000319").len(), 2);
    assert_eq!(assert_intersections_are_links(&so), 16);
    assert_eq!(so.report["upstream_version"], "2024-11-18");

    // Two of the 244 cross-references name one SNOMED CT concept, under two release dates.
    assert_eq!(terms(&doid), 103);
    assert_eq!(parents(&doid), 22);
    assert_eq!(xrefs(&doid), 243);
    assert_eq!(synonyms(&doid), 150);
    assert_eq!(
        doid.subjects("rdfs:seeAlso", "do:2154"),
        ["do:5177", "do:5180"]
    );

    doid.assert_holds(&[
        "do:2154 dct:title \"nephroblastoma\"@en",
        "do:2154 v:x-mim omim:194070",
        "do:2154 rdfs:isDefinedBy lsr:do",
    ]);

    assert_eq!(terms(&go), 65);
    assert_eq!(go.count("", "owl:equivalentProperty"), 0);
    assert_eq!(parents(&go), 77);
    assert_eq!(obsolete(&go), 14);
    assert_eq!(alt_ids(&go, "go:"), 20);
    assert_eq!(
        go.triples
            .iter()
            .filter(|[s, p, o]| s.starts_with("go:") && p.starts_with("v:") && o.starts_with("go:"))
            .count(),
        14
    );
    assert!(go.objects("go:0002191", "dct:description")[0].contains(r#"\"Cap structure\""#));
    go.assert_holds(&["go:0000175 dct:title \"3'-5'-exoribonuclease activity\"@en"]);

    // Two of the 67 synonyms are given twice, with different sources.
    assert_eq!(terms(&chebi), 18);
    assert_eq!(chebi.count("", "owl:equivalentProperty"), 10);
    assert_eq!(synonyms(&chebi), 65);

    let properties = [
        "formula",
        "charge",
        "mass",
        "monoisotopicmass",
        "inchi",
        "inchikey",
        "smiles",
    ];

    assert_eq!(
        properties
            .iter()
            .map(|name| chebi.count("", &format!("v:{name}")))
            .sum::<usize>(),
        81
    );

    chebi.assert_holds(&[
        "chebi:49499 v:smiles \"F[Be]F\"",
        "chebi:49499 v:mass \"47.00899\"",
    ]);

    let all = [&so, &doid, &go, &chebi];
    for dump in all {
        dump.assert_declared();
    }

    let normalised_prefixes = [
        ("bio2rdf_vocabulary:identifier", 110),
        ("bio2rdf_vocabulary:uri", 110),
        ("identifier", 110),
        ("bio2rdf_vocabulary:namespace", 110),
        ("inDataset", 110),
        ("label", 11),
        ("obo_vocabulary:x-umls_cui", 90),
        ("obo_vocabulary:x-snomedct_us_2025_09_01", 10),
        ("obo_vocabulary:x-snomedct_us_2023_03_01", 1),
        ("obo_vocabulary:x-ordo", 5),
        ("obo_vocabulary:x-pdbechem", 1),
        ("obo_vocabulary:x-kegg_reaction", 1),
    ];
    let relations_as_classes = [("type", 177), ("title", 64)];
    let garbled_text = [
        ("seeAlso", 30),
        ("description", 6),
        ("obo_vocabulary:comment", 13),
        ("obo_vocabulary:skos:exactmatch", 8),
        ("obo_vocabulary:exact_synonym", 5),
        ("obo_vocabulary:narrow_synonym", 3),
        ("obo_vocabulary:related_synonym", 2),
        ("obo_vocabulary:broad_synonym", 1),
        ("obo_vocabulary:systematic_synonym:", 3),
        ("obo_vocabulary:synonymtypedef", 1),
    ];
    assert_legacy_shortfall(
        &all,
        "sources/obo/legacy.nt.gz",
        &[
            &normalised_prefixes[..],
            &relations_as_classes,
            &garbled_text,
        ]
        .concat(),
    );
}

// Counted in `sources/obo`:
//   51  grep -c '^\[Term' input-2018/hp.obo
//   58  grep -c '^is_a:' input-2018/hp.obo
//   41  grep -c '^alt_id:' input-2018/hp.obo
//    4  grep -c '^is_obsolete: true' input-2018/hp.obo
//   25  grep -c '^\[Term' input-2020/*.obo
//   43  grep -c '^synonym:' input-2020/*.obo
//   54  grep -c '^xref:' input-2020/*.obo
#[test]
#[ignore = "reads ../shared"]
fn older_samples() {
    let home = Home::new();
    let hp = home.convert("hp", shared("sources/obo/input-2018"));

    assert_eq!(terms(&hp), 51);
    assert_eq!(parents(&hp), 58);
    assert_eq!(alt_ids(&hp, "hp:"), 41);
    assert_eq!(obsolete(&hp), 4);
    hp.assert_holds(&["hp:0000057 dct:isReplacedBy hp:0008665"]);

    let mondo = home.convert(
        "mondo",
        shared("sources/obo/input-2020/omim-exclusion-set.obo"),
    );

    assert_eq!(terms(&mondo), 25);
    assert_eq!(synonyms(&mondo), 43);
    assert_eq!(xrefs(&mondo), 54);
    assert_eq!(
        mondo
            .triples
            .iter()
            .filter(|[_, p, o]| p == "owl:annotatedProperty" && o.starts_with("v:x-"))
            .count(),
        54
    );

    mondo.assert_holds(&[
        "mondo:9021030 v:related_synonym \"BREAST CANCER-RELATED REGULATOR OF TP53\"",
    ]);
}
