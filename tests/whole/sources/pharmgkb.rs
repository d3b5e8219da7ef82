//! PharmGKB. A count of a real sample names the command that gave it, run in the samples' folder.
//! The numbers in `explained` are the shortfalls that `compare-legacy` reports.

use crate::support::inputs::{archive, convert_files, sample};
use crate::support::legacy::assert_legacy_shortfall;
use crate::support::paths::{along, only};
use crate::support::{Home, assert_has, check_source, shared};

#[test]
fn fixture_converts() {
    let home = check_source(
        "pharmgkb",
        "pharmgkb",
        &["drugbank:DB90002,hgnc:11998"],
        |upstream, _| {
            let put = |name: &str, start: &str, other: &str| {
                upstream.put(
                    &format!("/v1/download/file/data/{name}.zip"),
                    archive("pharmgkb", &[start, other, "CREATED"]),
                );
            };
            for name in [
                "drugs",
                "chemicals",
                "genes",
                "phenotypes",
                "variants",
                "relationships",
            ] {
                put(name, name, name);
            }
            put("summaryAnnotations", "summary_annotations", "summary_ann_");
            put("variantAnnotations", "var_", "study_");
            put("pathways-tsv", "PA", "PA");
            Some(String::new())
        },
    );
    let dump = home.dump("pharmgkb");

    assert_has(
        &dump.rejects().concat(),
        &["drugs.tsv\t3\t", "is not a valid PharmGKB Accession Id"],
    );
    assert_eq!(dump.report["upstream_version"], "2026-01-05");
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2026() {
    let dump = sample("pharmgkb", "input");

    // grep -c '' input/*.tsv, less the header of each.
    assert_eq!(
        [
            "v:Drug",
            "v:Clinical-Annotation",
            "v:Evidence",
            "v:Variant-Annotation"
        ]
        .map(|c| dump.subjects("a", c).len()),
        [156, 300, 380, 100]
    );

    // cut -f4 input/summary_annotations.tsv | sort | uniq -c
    assert_eq!(
        ["\"1A\"", "\"3\""].map(|level| dump.subjects("v:evidence-level", level).len()),
        [13, 256]
    );

    // grep ^655384607 input/summary_annotations.tsv | cut -f11; grep -h ^1451148445 input/*.tsv | cut -f2
    assert_eq!(
        (
            dump.count("pharmgkb:655384607", "v:related-drug"),
            dump.count("pharmgkb:1451148445", "v:star-allele")
        ),
        (5, 2)
    );

    dump.assert_holds(&[
        "pharmgkb:PA451906 v:x-drugbank drugbank:DB00682",
        "pharmgkb:PA451906 v:x-atc atc:B01AA03",
        "pharmgkb:PA451906 v:x-rxnorm rxnorm:11289",
        "pharmgkb:655384602 v:article pubmed:17588543",
    ]);
}

#[test]
#[ignore = "reads ../shared"]
fn samples_of_2023_to_2025() {
    let dump = sample("pharmgkb", "input-2025");

    // grep ^PA446220 input-2025/phenotypes.tsv | cut -f3
    assert_eq!(dump.count("pharmgkb:PA446220", "v:synonym"), 6);

    // grep 'not associated' input-2025/relationships.tsv
    assert_eq!(dump.subjects("v:association", "v:not-associated").len(), 2);

    dump.assert_holds(&[
        "pharmgkb:PA166153604 v:x-dbsnp dbsnp:rs951439",
        "pharmgkb:PA166153604 v:gene pharmgkb:PA34375",
        "pharmgkb:PA139 v:grch37.p13-chromosome-start \"61554422\"^^xsd:integer",
        "pharmgkb:PA139 v:grch38.p7-chromosome-start \"63477061\"^^xsd:integer",
        "pharmgkb:PA134952671 v:alternative-name \"interferon, lambda 3\"",
    ]);

    let home = Home::new();
    let drugs = home.convert("pharmgkb", shared("sources/pharmgkb/input/drugs.tsv"));

    // CIDs as ATC codes, cut SMILES, unsplit lists, doubled prefixes, GRCh37 as GRCh38, and made-up links.
    // Two pairs are not associated and three are ambiguous, so they have no direct links.
    let explained = [
        ("bio2rdf_vocabulary:uri", 163),
        ("identifier", 163),
        ("bio2rdf_vocabulary:identifier", 162),
        ("type", 154),
        ("bio2rdf_vocabulary:namespace", 151),
        ("inDataset", 151),
        ("label", 114),
        ("pharmgkb_vocabulary:x-atc", 98),
        ("seeAlso", 84),
        ("pharmgkb_vocabulary:smiles", 80),
        ("pharmgkb_vocabulary:synonym", 67),
        ("pharmgkb_vocabulary:generic_name", 33),
        ("pharmgkb_vocabulary:x-iupharligand", 17),
        ("pharmgkb_vocabulary:x-pdbligand", 15),
        ("pharmgkb_vocabulary:gene", 14),
        ("pharmgkb_vocabulary:grch38.p7-chromosome-start", 12),
        ("pharmgkb_vocabulary:x-hgnc", 12),
        ("pharmgkb_vocabulary:grch38.p7-chromosome-end", 11),
        ("title", 6),
        ("pharmgkb_vocabulary:x-mondo", 5),
        ("pharmgkb_vocabulary:drug_class", 4),
        ("pharmgkb_vocabulary:haplotype", 2 + 3),
        ("pharmgkb_vocabulary:x-hp", 2),
        ("pharmgkb_vocabulary:chemical", 2 + 2),
        ("pharmgkb_vocabulary:disease", 1),
        ("pharmgkb_vocabulary:brand_mixture", 1),
    ];

    assert_legacy_shortfall(
        &[&dump, &drugs],
        "sources/pharmgkb/legacy.nt.gz",
        &explained,
    );
}

const ACCESSION: &str = "PharmGKB Accession Id";

#[test]
fn a_lone_reference_may_have_a_comma_in_its_name() {
    let phenotypes = format!(
        "{ACCESSION}\tName\tExternal Vocabulary\nPA4\titch\tMeSH:D000004(Itch, Dry (Mild), Type: 2)\n"
    );
    let dump = convert_files("pharmgkb", &[("phenotypes.tsv", &phenotypes)]);

    assert_eq!(dump.objects("pharmgkb:PA4", "v:x-mesh"), ["mesh:D000004"]);
    assert_eq!(dump.warnings(), [""; 0]);
}

#[test]
fn a_lone_name_is_not_cut_at_its_commas() {
    let chemicals = format!("{ACCESSION}\tName\nPA1\tSoothers, plain\n");
    let annotations = "Variant Annotation ID\tVariant/Haplotypes\tDrug(s)\tSentence\tPhenotype\n\
                       1\tEXA1 North, South-like, EXA1 B (reference)\tsoothers, plain\tOne.\tSide Effect:Itch, Dry, Other:Rash\n\
                       2\trs1, EXA1*2\tbalms, other\tLess response to balms, other.\t\n\
                       3\trs1\tsalve, tonic\tLess response to salve and tonic.\t\n";
    let dump = convert_files(
        "pharmgkb",
        &[
            ("chemicals.tsv", &chemicals),
            ("var_pheno_ann.tsv", annotations),
        ],
    );

    assert_eq!(
        dump.objects("pharmgkb:1", "v:star-allele"),
        ["\"EXA1 B (reference)\"", "\"EXA1 North, South-like\""]
    );
    assert_eq!(
        dump.objects("pharmgkb:1", "v:phenotype"),
        ["\"Other:Rash\"", "\"Side Effect:Itch, Dry\""]
    );
    assert_eq!(dump.objects("pharmgkb:1", "v:drug"), ["pharmgkb:PA1"]);
    assert_eq!(dump.objects("pharmgkb:2", "v:star-allele"), ["\"EXA1*2\""]);
    assert_eq!(
        along(&dump, "pharmgkb:2", &["v:drug", "dct:title"]),
        ["\"balms, other\"@en"]
    );
    assert_eq!(
        along(&dump, "pharmgkb:3", &["v:drug", "dct:title"]),
        ["\"salve\"@en", "\"tonic\"@en"]
    );
}

#[test]
fn any_row_shows_that_a_file_has_old_lists() {
    let genes = format!(
        "{ACCESSION}\tSymbol\tAlternate Names\tCross-references\n\
         PA2\tEXA1\texamplase, type 1\tOMIM:900001\n\
         PA3\tEXA2\t\t\"OMIM:900002\",\"OMIM:900003\"\n"
    );
    let dump = convert_files("pharmgkb", &[("genes.tsv", &genes)]);

    assert_eq!(
        dump.objects("pharmgkb:PA2", "v:alternative-name"),
        ["\"examplase, type 1\""]
    );
}

#[test]
fn a_name_of_two_records_is_linked_to_neither() {
    let genes = format!("{ACCESSION}\tSymbol\nPA2\tExa1\nPA3\tEXA1\nPA4\tEXA2\nPA5\tEXA2\n");
    let annotations =
        "Variant Annotation ID\tVariant/Haplotypes\tGene\tSentence\n1\trs1\tEXA1, EXA2\tOne.\n";
    let dump = convert_files(
        "pharmgkb",
        &[("genes.tsv", &genes), ("var_fa_ann.tsv", annotations)],
    );

    assert_eq!(
        dump.objects("pharmgkb:1", "v:gene"),
        ["pharmgkb:PA3", "pharmgkb_resource:EXA2"]
    );
    assert_eq!(
        dump.warnings(),
        ["a name belongs to several records, and is linked to none"]
    );
}

#[test]
fn only_an_associated_pair_has_the_direct_link() {
    let mut rows =
        "Entity1_id\tEntity1_name\tEntity1_type\tEntity2_id\tEntity2_name\tEntity2_type\tEvidence\tAssociation\n"
            .to_owned();
    for (gene, verdict) in (2..).zip(["Associated", "Not Associated", "ambiguous", "refuted", ""]) {
        rows +=
            &format!("PA1\texamplin\tChemical\tPA{gene}\tEXA{gene}\tGene\tPathway\t{verdict}\n");
    }
    let dump = convert_files("pharmgkb", &[("relationships.tsv", &rows)]);

    assert_eq!(dump.objects("pharmgkb:PA1", "v:gene"), ["pharmgkb:PA2"]);
    assert_eq!(
        dump.objects("pharmgkb:PA1", "v:uncertain-gene"),
        ["pharmgkb:PA4"]
    );
    assert_eq!(
        dump.objects(only(&dump, "v:association", "v:not-associated"), "v:gene"),
        ["pharmgkb:PA3"]
    );
    assert_eq!(
        dump.objects(
            only(&dump, "v:unknown-association", "\"refuted\""),
            "v:gene"
        ),
        ["pharmgkb:PA5"]
    );
}

#[test]
fn a_pathway_of_2016_is_read() {
    let steps = "From\tTo\tReaction Type\tController\tControl Type\tCell Type\tPubMed Id\tGenes\tDrugs\tDiseases\n\
                 a\tb\tTransport\tEXA1,EXA2\t\t\t11\t\"EXA2\",\"EXA1\"\t\t\n\
                 b\tc\tTransport\t2,3-diol\t\t\t12\t\t\t\n";
    let dump = convert_files("pharmgkb", &[("PA9-Example.tsv", steps)]);

    let controllers = |pmid: &str| {
        along(
            &dump,
            only(&dump, "v:x-pubmed", pmid),
            &["v:controller", "dct:title"],
        )
    };

    assert_eq!(controllers("pubmed:11"), ["\"EXA1\"@en", "\"EXA2\"@en"]);
    assert_eq!(controllers("pubmed:12"), ["\"2,3-diol\"@en"]);
}

#[test]
#[ignore = "reads ../shared"]
fn further_samples() {
    let dump = sample("pharmgkb", "more");
    let rows = |name: &str| {
        crate::support::read(shared(&format!("sources/pharmgkb/more/{name}.tsv")))
            .lines()
            .count()
            - 1
    };
    let members = |class: &str| dump.subjects("a", class).len();

    assert_eq!(
        members("v:Variant-Annotation"),
        rows("var_drug_ann") + rows("var_pheno_ann")
    );
    assert_eq!(
        members("v:Genotype-Phenotype-Association"),
        rows("summary_ann_alleles")
    );
    assert_eq!(members("v:Chemical"), rows("chemicals"));

    // A phenotype that was cut at a comma would lack its kind, and a haplotype its gene.
    for [_, predicate, object] in &dump.triples {
        match predicate.as_str() {
            "v:phenotype" | "v:population-phenotype" => assert!(object.contains(':'), "{object}"),
            "v:star-allele" => assert!(object.contains(['*', ' ']), "{object}"),
            _ => {}
        }
    }

    assert!(
        !dump
            .subjects("v:population-phenotype", "\"Disease:Hepatitis C, Chronic\"")
            .is_empty()
    );

    let step = only(&dump, "v:x-pubmed", "pubmed:8873220");
    assert_eq!(
        along(&dump, step, &["v:controller", "dct:title"]),
        ["\"CYP2C18\"@en", "\"CYP2C9\"@en"]
    );
    assert_eq!(
        along(&dump, step, &["v:gene", "dct:title"]),
        ["\"CYP2C18\"@en", "\"CYP2C9\"@en"]
    );
}
