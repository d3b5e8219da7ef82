//! CTD. A count of a real sample names the command that gave it, run in the samples' folder.
//! The numbers in `explained` are the shortfalls that `compare-legacy` reports.

use crate::support::inputs::{convert_files, sample};
use crate::support::legacy::assert_legacy_shortfall;
use crate::support::paths::only;
use crate::support::{assert_has, check_source, files_in, fixture, gzip};

#[test]
fn fixture_converts() {
    let home = check_source(
        "ctd",
        "ctd",
        &["mesh:C900001,mesh:D900002"],
        |upstream, _| {
            let mut ids = Vec::new();
            for (name, bytes) in files_in(&fixture("ctd")) {
                if name.contains("ixn_types") {
                    upstream.put(&format!("/reports/{name}"), bytes);
                } else {
                    upstream.put(&format!("/reports/{name}.gz"), gzip(bytes));
                }
                ids.push(name);
            }
            Some(format!("files = {ids:?}"))
        },
    );
    let dump = home.dump("ctd");

    assert_has(
        &dump.rejects().concat(),
        &["CTD_diseases.tsv\t7\t", "\"D9\" is not a valid DiseaseID"],
    );
    assert_eq!(dump.report["upstream_version"], "2026-01-05");
}

#[test]
#[ignore = "reads ../shared"]
fn samples() {
    let dump = sample("ctd", "input");

    // zgrep -vc '^#' input/*.gz
    assert_eq!(dump.report["records"], 397 + 1000 + 2 + 1);

    // 11 rows have both kinds: zgrep -v '^#' input/CTD_curated_genes_diseases.csv.gz |
    //   grep -oE 'marker/mechanism\|therapeutic|marker/mechanism|therapeutic' | sort | uniq -c
    let evidence = ["\"marker/mechanism\"", "\"therapeutic\""]
        .map(|kind| dump.subjects("v:direct-evidence", kind).len());

    assert_eq!(evidence, [935 + 11, 54 + 11]);

    // The items between `|` in these cells of CTD_genes.csv.gz and CTD_chemicals.csv.gz, by Python's csv.
    let gene = ["v:alternative-ncbigene-id", "v:synonym", "v:x-uniprot"]
        .map(|p| dump.objects("ncbigene:611", p).len());
    assert_eq!(gene, [340, 91, 78]);
    assert_eq!(dump.count("mesh:C106820", "v:tree-number"), 3);

    dump.assert_holds(&[
        "omim:300833 v:alternative-id do:14450",
        "omim:300833 v:parent mesh:D023961",
        "mesh:C023884 v:x-cas cas:79-42-5",
    ]);

    // The label of `Resource`.
    assert_legacy_shortfall(&[&dump], "sources/ctd/legacy.nt.gz", &[("label", 1)]);
}

fn report(columns: &str, rows: &str) -> String {
    format!("# Fields:\n# {}\n#\n{rows}", columns.replace(' ', "\t"))
}

#[test]
fn each_kind_of_evidence_keeps_its_articles() {
    let chemicals = report(
        "ChemicalName ChemicalID CasRN DiseaseName DiseaseID DirectEvidence PubMedIDs",
        "a\tC000001\t\tItch\tMESH:D000002\ttherapeutic\t21\n\
         a\tC000001\t\tItch\tMESH:D000002\tmarker/mechanism\t22|23\n\
         a\tC000001\t\tRash\tMESH:D000003\ttherapeutic\t24\n",
    );
    let genes = report(
        "GeneSymbol GeneID DiseaseName DiseaseID DirectEvidence InferenceChemicalName InferenceScore OmimIDs PubMedIDs",
        "G\t5\tItch\tMESH:D000002\ttherapeutic\t\t\t\t31\n\
         G\t5\tItch\tMESH:D000002\tmarker/mechanism\t\t\t\t32\n",
    );
    let dump = convert_files(
        "ctd",
        &[
            ("CTD_curated_chemicals_diseases.tsv", &chemicals),
            ("CTD_genes_diseases.tsv", &genes),
        ],
    );

    let evidence = |pmid| {
        dump.objects(
            only(&dump, "v:article", &format!("pubmed:{pmid}")),
            "v:direct-evidence",
        )
    };

    assert_eq!([21, 31].map(evidence), [["\"therapeutic\""]; 2]);
    assert_eq!([22, 23, 32].map(evidence), [["\"marker/mechanism\""]; 3]);
    assert_eq!(
        only(&dump, "v:article", "pubmed:24"),
        "ctd_resource:C000001_D000003"
    );
}

#[test]
fn an_unknown_branch_of_go_gives_a_neutral_link() {
    let enriched = report(
        "ChemicalName ChemicalID CasRN Ontology GOTermName GOTermID HighestGOLevel PValue CorrectedPValue \
         TargetMatchQty TargetTotalQty BackgroundMatchQty BackgroundTotalQty",
        "a\tC000001\t\tCausal Activity\tb\tGO:0000007\t2\t0.1\t0.2\t1\t2\t3\t4\n",
    );
    let dump = convert_files("ctd", &[("CTD_chem_go_enriched.tsv", &enriched)]);

    assert_eq!(
        only(&dump, "v:x-go", "go:0000007"),
        only(&dump, "v:unknown-ontology", "\"Causal Activity\"")
    );
    assert_eq!(dump.warnings(), ["a value of ontology is not known"]);
}

#[test]
fn the_root_of_the_chemicals_is_a_record() {
    let chemicals = report(
        "ChemicalName ChemicalID ParentIDs",
        "Chemicals\tMESH:D\t\na\tMESH:D000001\tMESH:D\n",
    );
    let dump = convert_files("ctd", &[("CTD_chemicals.tsv", &chemicals)]);

    dump.assert_holds(&["mesh:D000001 v:parent mesh:D", "mesh:D a v:Chemical"]);
}
