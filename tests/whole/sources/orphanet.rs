//! Orphanet. A count of a real sample names the command that gave it, run in the samples' folder.
//! The numbers in `explained` are the shortfalls that `compare-legacy` reports.

use crate::support::inputs::{convert_files, sample};
use crate::support::legacy::assert_legacy_shortfall;
use crate::support::paths::{along, only};
use crate::support::{Dump, check_source, files_in, fixture};

#[test]
fn fixture_converts() {
    let home = check_source(
        "orphanet",
        "orphanet",
        &["orphanet:42,hgnc:5,hp:0001250"],
        |upstream, _| {
            files_in(&fixture("orphanet"))
                .iter()
                .for_each(|(name, bytes)| upstream.put(&format!("/data/xml/{name}"), bytes));
            Some(String::new())
        },
    );
    let dump = home.dump("orphanet");

    assert_eq!(
        dump.rejects(),
        ["en_product1.xml\t4\tthe orphanet identifier \"x\" is not a number"]
    );
    assert_eq!(dump.warnings(), [""; 0]);
}

#[test]
#[ignore = "reads ../shared"]
fn samples_of_2023() {
    let dump = sample("orphanet", "input");

    // grep -oE '<OrphaCode>[0-9]+|<HPODisorderAssociation ' input/en_product4.xml | uniq -c
    assert_eq!(
        [58, 61, 118, 585].map(|code| dump
            .objects(&format!("orphanet:{code}"), "v:sign-freq")
            .len()),
        [4, 8, 2, 30]
    );

    assert!(along(&dump, "orphanet:58", &["v:sign-freq", "v:sign"]).contains(&"hp:0000256"));
    let signs = 4 + 8 + 2 + 30;
    assert_eq!(dump.subjects("v:is-diagnostic", "\"false\"").len(), signs);

    // grep -c '<ExternalReference ' input/en_product6.xml, and likewise '<Synonym '.
    let of_genes = |start: &str| {
        dump.triples
            .iter()
            .filter(|[s, p, _]| s.contains(":gene") && p.starts_with(start))
            .count()
    };
    assert_eq!(
        [
            of_genes("v:x-") + of_genes("v:reactome-search-term"),
            of_genes("v:synonym")
        ],
        [28, 9]
    );
    dump.assert_holds(&[
        "orphanet_resource:166024_20160_17949_17991 v:source-of-validation pubmed:22587682",
        "orphanet_resource:166024_20160_17949_17991 v:gene orphanet_resource:gene20160",
        "orphanet_resource:gene20160 v:symbol \"KIF7\"",
    ]);

    // The five genes have left the disorders' namespace, and their associations have other names. `is-diagnostic`
    // was always true, and three frequencies had a second label. Four UniProt accessions, with their class and predicate,
    // are no records of Reactome.
    let explained = [
        ("orphanet_vocabulary:is-diagnostic", 44),
        ("label", 13 + 2),
        ("type", 10 + 7),
        ("bio2rdf_vocabulary:identifier", 10 + 5),
        ("bio2rdf_vocabulary:uri", 10 + 5),
        ("identifier", 10 + 5),
        ("bio2rdf_vocabulary:namespace", 5 + 5),
        ("title", 5 + 1),
        ("inDataset", 5 + 5),
        ("orphanet_vocabulary:gene", 5),
        ("orphanet_vocabulary:source-of-validation", 5),
        ("orphanet_vocabulary:symbol", 5),
        ("orphanet_vocabulary:synonym", 5),
        ("orphanet_vocabulary:x-ensembl", 5),
        ("orphanet_vocabulary:x-hgnc", 5),
        ("orphanet_vocabulary:x-omim", 5),
        ("orphanet_vocabulary:x-uniprot", 5),
        ("orphanet_vocabulary:x-genatlas", 4),
        ("orphanet_vocabulary:x-reactome", 4),
    ];

    assert_legacy_shortfall(&[&dump], "sources/orphanet/legacy.nt.gz", &explained);
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2019() {
    let dump = sample("orphanet", "input-2019");

    // grep -oE '<(Disorder|AverageAgeOfOnset|TypeOfInheritance) ' input-2019/*.xml | sort | uniq -c
    assert_eq!(dump.subjects("a", "v:Disorder").len(), 9);

    assert_eq!(
        ["v:average-age-of-onset", "v:type-of-inheritance"].map(|p| dump.count("orphanet:", p)),
        [15, 6]
    );
}

/// Converts the disorder 42, which has these elements.
fn disorder(content: &str) -> Dump {
    let xml = format!(
        "<JDBOR><DisorderList><Disorder id='7'><OrphaCode>42</OrphaCode>{content}</Disorder></DisorderList></JDBOR>"
    );
    convert_files("orphanet", &[("en_product1.xml", &xml)])
}

fn list(item: &str, contents: &[String]) -> String {
    let items: String = contents
        .iter()
        .map(|content| format!("<{item}>{content}</{item}>"))
        .collect();
    format!("<{item}List>{items}</{item}List>")
}

fn named(element: &str, name: &str) -> String {
    format!("<{element}><Name>{name}</Name></{element}>")
}

fn references(references: &[(&str, &str, &str)]) -> String {
    let reference = |&(source, id, relation): &(&str, &str, &str)| {
        let relation = if relation.is_empty() {
            String::new()
        } else {
            named("DisorderMappingRelation", relation)
        };
        format!("<Source>{source}</Source><Reference>{id}</Reference>{relation}")
    };
    list(
        "ExternalReference",
        &references.iter().map(reference).collect::<Vec<_>>(),
    )
}

#[test]
fn a_wrong_or_unknown_mapping_gives_no_link() {
    let dump = disorder(&references(&[
        ("OMIM", "900001", "W (wrong)"),
        ("OMIM", "900002", "W/E (wrong, but spelt alike)"),
        ("OMIM", "900003", "X (new)"),
        ("OMIM", "900004", "ND (undecided)"),
        ("OMIM", "900005", "BTNT/E (broader)"),
    ]));

    assert_eq!(
        dump.objects("orphanet:42", "v:x-omim"),
        ["omim:900004", "omim:900005"]
    );
    assert_eq!(
        dump.objects("orphanet:42", "skos:narrowMatch"),
        ["omim:900005"]
    );
    assert_eq!(
        along(&dump, "orphanet:42", &["v:mapping", "v:target"]).len(),
        5
    );
    assert_eq!(dump.warnings(), ["a value of relation is not known"]);
}

#[test]
fn codes_are_linked_as_their_databases_spell_them() {
    let dump = disorder(&references(&[
        ("MONDO", "42", "E (exact)"),
        ("ICD-10", "I68.0*", "NTBT (narrower)"),
        ("ICD-10", "I68.0*", "ND (undecided)"),
    ]));

    dump.assert_holds(&[
        "orphanet:42 skos:exactMatch mondo:0000042",
        "orphanet:42 v:x-icd10 icd10:I68.0",
    ]);
    assert_ne!(
        only(&dump, "v:relation", "\"NTBT (narrower)\""),
        only(&dump, "v:relation", "\"ND (undecided)\"")
    );
    assert_eq!(dump.warnings(), [""; 0]);
}

#[test]
fn a_search_term_is_no_record() {
    let references = references(&[
        ("ClinVar", "SMP2", ""),
        ("Reactome", "P00001", ""),
        ("Reactome", "R-HSA-11", ""),
    ]);
    let dump = disorder(&list(
        "DisorderGeneAssociation",
        &[format!("<Gene id='5'>{references}</Gene>")],
    ));

    let of_gene = |predicate| dump.objects("orphanet_resource:gene5", predicate).concat();
    assert_eq!(
        ["v:x-clinvar", "v:clinvar-search-term"].map(of_gene),
        ["", "\"SMP2\""]
    );
    assert_eq!(
        ["v:x-reactome", "v:reactome-search-term"].map(of_gene),
        ["reactome:R-HSA-11", "\"P00001\""]
    );
}

#[test]
fn a_disorder_is_never_associated_with_itself() {
    let ends = [
        "<Disorder1 id='7' cycle='true'/><Disorder2 id='8'><OrphaNumber>43</OrphaNumber></Disorder2>",
        "<TargetDisorder id='9'><OrphaCode>44</OrphaCode></TargetDisorder><RootDisorder id='7' cycle='true'/>",
        "<TargetDisorder id='10' cycle='true'/><RootDisorder id='11'><OrphaCode>45</OrphaCode></RootDisorder>",
        "<RootDisorder id='7' cycle='true'/>",
    ];
    let dump = disorder(&list(
        "DisorderDisorderAssociation",
        &ends.map(str::to_owned),
    ));

    assert_eq!(
        only(&dump, "v:first-disorder", "orphanet:42"),
        only(&dump, "v:second-disorder", "orphanet:43")
    );
    assert_eq!(
        only(&dump, "v:root-disorder", "orphanet:42"),
        only(&dump, "v:target-disorder", "orphanet:44")
    );
    assert_eq!(dump.count("orphanet:42", "v:disorder-association"), 2);
    assert_eq!(
        dump.warnings(),
        ["an association of disorders does not name both of its ends"]
    );
}

#[test]
fn only_a_known_frequency_gives_a_sign() {
    let signs = [
        (1, "Very rare (&lt;4-1%)", ""),
        (2, "EXCLUDED (0%)", ""),
        (3, "Never seen", ""),
        (4, "", "Exclusion_DC"),
    ];
    let sign = |(term, frequency, criterion): (u8, &str, &str)| {
        format!(
            "<HPO><HPOId>HP:000000{term}</HPOId></HPO>{}{}",
            named("HPOFrequency", frequency),
            named("DiagnosticCriteria", criterion)
        )
    };
    let dump = disorder(&list("HPODisorderAssociation", &signs.map(sign)));

    let terms = |predicate| along(&dump, "orphanet:42", &["v:sign-freq", predicate]);
    assert_eq!(terms("v:sign"), ["hp:0000001"]);
    assert_eq!(terms("v:excluded-sign"), ["hp:0000002", "hp:0000004"]);
    assert_eq!(terms("v:uncertain-sign"), ["hp:0000003"]);
}

#[test]
fn a_placeholder_is_no_prevalence_and_an_address_is_one_source() {
    let dump = disorder(
        "<PrevalenceList><Prevalence id='1'><Source>www.example.org/a_b[OTHER]_12[PMID]</Source>\
         <ValMoy>0.0</ValMoy></Prevalence></PrevalenceList>",
    );

    assert_eq!(dump.count("", "v:val-moy"), 0);
    assert_eq!(
        dump.objects("orphanet_resource:pl1", "v:source"),
        ["\"www.example.org/a_b[OTHER]\"", "pubmed:12"]
    );
}

#[test]
fn markup_in_a_definition_is_rendered() {
    let section = named("TextSectionType", "Definition")
        + "<Contents>Loss of &lt;i&gt;EXA1&lt;/i&gt;.</Contents>";
    let dump = disorder(&list(
        "SummaryInformation",
        &[list("TextSection", &[section])],
    ));

    assert_eq!(
        dump.objects("orphanet:42", "v:definition"),
        ["\"Loss of EXA1.\""]
    );
}

#[test]
#[ignore = "reads ../shared"]
fn nomenclature_of_2020() {
    let dump = sample("orphanet", "more/old");

    // grep -c '>E (', and likewise NTBT and BTNT.
    let matches = ["skos:exactMatch", "skos:broadMatch", "skos:narrowMatch"];

    assert_eq!(
        matches.map(|property| dump.count("orphanet:", property)),
        [12, 12, 5]
    );
    dump.assert_holds(&[
        "orphanet:58 skos:exactMatch mesh:D038261",
        "orphanet:58 skos:broadMatch icd10:E75.2",
    ]);
}

#[test]
#[ignore = "reads ../shared"]
fn layout_of_2025() {
    let dump = sample("orphanet", "more/2025");

    dump.assert_holds(&[
        "orphanet:166024 skos:exactMatch mondo:0011778",
        "orphanet:166024 skos:broadMatch icd11.code:LD24.61",
        "orphanet_resource:gene20160 v:clinvar-search-term \"KIF7\"",
        "orphanet_resource:pl8322 v:val-moy \"4.0\"^^xsd:decimal",
    ]);

    // grep -c '<ValMoy>[1-9]' more/2025/en_product9_prev.xml
    assert_eq!(
        [dump.count("", "v:x-clinvar"), dump.count("", "v:val-moy")],
        [0, 1]
    );
}
