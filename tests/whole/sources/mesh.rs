//! MeSH: descriptors, qualifiers and supplementary records.

use crate::support::inputs::convert_text;
use crate::support::{Home, assert_has, check_source, fixture, gzip, read, shared};

#[test]
fn fixture_converts() {
    let home = check_source(
        "mesh",
        "mesh",
        &["mesh:D000001,Salts & Esters"],
        |upstream, _| {
            let folder = "/projects/mesh/MESH_FILES/xmlmesh";
            let text = |name| read(fixture("mesh").join(name));
            upstream.put(&format!("{folder}/desc2025.gz"), gzip("last year's"));
            upstream.put(&format!("{folder}/desc2026.gz"), gzip(text("desc2026.xml")));
            upstream.put(&format!("{folder}/qual2026.xml"), text("qual2026.xml"));
            upstream.put(&format!("{folder}/supp2026.gz"), gzip(text("supp2026.xml")));
            Some(String::new())
        },
    );

    let dump = home.dump("mesh");
    assert_eq!(
        dump.rejects(),
        ["desc2026.xml\t45\tthe DescriptorUI \"\" is not D and digits"]
    );
    assert_eq!(dump.warnings(), [""; 0]);
    assert_eq!(dump.report["upstream_version"], "2026");
    dump.assert_holds(&["mesh:D03.633 rdfs:label \"Salts & Esters [mesh:D03.633]\"@en"]);
}

#[test]
fn files_of_two_years_are_refused() {
    let home = Home::new();
    home.write(
        "in/desc2026.xml",
        read(fixture("mesh").join("desc2026.xml")),
    );
    home.write(
        "in/qual2025.xml",
        read(fixture("mesh").join("qual2026.xml")),
    );
    let error = home.fails(&["run", "mesh", "--input", home.path("in").to_str().unwrap()]);

    assert_has(&error, &["qual2025.xml", "another year than desc2026.xml"]);
}

#[test]
fn a_heading_takes_no_name_from_a_narrower_concept_and_an_unknown_relation_is_neutral() {
    let text = "<DescriptorRecordSet><DescriptorRecord><DescriptorUI>D999001</DescriptorUI><ConceptList>\
        <Concept PreferredConceptYN='Y'><ConceptUI>M9990001</ConceptUI><CASN1Name>Demoic acid</CASN1Name>\
        <ConceptRelationList><ConceptRelation RelationName='OPP'><Concept1UI>M9990001</Concept1UI>\
        <Concept2UI>M9990002</Concept2UI></ConceptRelation></ConceptRelationList></Concept>\
        <Concept PreferredConceptYN='N'><ConceptUI>M9990002</ConceptUI><CASN1Name>Demoic acid, salt</CASN1Name></Concept>\
        </ConceptList></DescriptorRecord></DescriptorRecordSet>";
    let dump = convert_text("mesh", "desc2026.xml", text);

    assert_eq!(
        dump.objects("mesh:D999001", "v:cas-type-1-name"),
        ["\"Demoic acid\""]
    );
    assert_eq!(dump.count("", "v:related-concept"), 0);

    dump.assert_holds(&[
        "mesh:M9990001 rdfs:seeAlso mesh:M9990002",
        "mesh:M9990001 v:unknown-concept-relation \"OPP\"",
    ]);
}

// Counted in `sources/mesh/input`:
//     5  grep -c '</DescriptorRecord>' desc2020.xml
//     2  grep -c '</QualifierRecord>' qual2020.xml
//     1  grep -c '</SupplementalRecord>' supp2020.xml
//    10  grep -c '<TreeNumber>' desc2020.xml
//   119  grep -c '<AllowableQualifier>' desc2020.xml
//    12  grep -c '</Concept>' desc2020.xml
//    31  grep -c '</Term>' desc2020.xml
//     5  grep -c '</Term>' qual2020.xml
//     3  grep -c '</Term>' supp2020.xml
//     5  grep -c '<PreviousIndexing>' supp2020.xml
#[test]
#[ignore = "reads ../shared"]
fn sample_of_2020() {
    let home = Home::new();
    let dump = home.convert("mesh", shared("sources/mesh/input"));

    assert_eq!(dump.rejects(), [""; 0]);
    assert_eq!(dump.warnings(), [""; 0]);
    for (class, count) in [
        ("Descriptor", 5),
        ("Qualifier-Descriptor", 2),
        ("Supplementary-Descriptor", 1),
    ] {
        assert_eq!(
            dump.subjects("a", &format!("v:{class}")).len(),
            count,
            "{class}"
        );
    }

    // Of the 31, 5 and 3 terms, one names each record.
    for (prefix, predicate, count) in [
        ("mesh:D", "v:mesh-tree-number", 10),
        ("mesh:D", "v:allowable-topical-qualifiers", 119),
        ("mesh:D", "v:concept", 12),
        ("mesh:D", "v:entry-term", 26),
        ("mesh:D000077594", "v:mesh-tree-number", 3),
        ("mesh:Q", "v:qualifier-cross-reference", 3),
        ("mesh:C117343", "v:previous-indexing", 5),
        ("mesh:C117343", "v:synonym", 2),
    ] {
        assert_eq!(dump.count(prefix, predicate), count, "{prefix} {predicate}");
    }

    dump.assert_holds(&[
        "mesh:D000001 v:mesh-heading \"Calcimycin\"",
        "mesh:D000001 v:mesh-tree-number mesh:D03.633.100.221.173",
        "mesh:D03.633.100.221.173 rdfs:subClassOf mesh:D03.633.100.221",
        "mesh:Q000037 v:subheading \"antagonists & inhibitors\"",
        "mesh:Q000037 v:tree-node-allowed \"Y03.030\"",
        "mesh:Q000037 v:tree-node-allowed \"Y07.040\"",
        "mesh:Q000819 v:subheading \"agonists\"",
        "mesh:C117343 v:name-of-substance \"red yeast rice\"",
        "mesh:C117343 v:preferred-mapped-to mesh:D001688",
        "mesh:C117343 v:frequency \"209\"^^xsd:integer",
    ]);

    dump.assert_declared();
}
