use super::{assert_shortfall, rejected, sample};
use crate::support::{Home, assert_has, check_source, files_in, fixture, gzip};

#[test]
fn fixture_converts() {
    let home = check_source("ncbigene", "ncbigene", &["ncbigene:7157,hgnc:11998,go:0003677"], |upstream, _| {
        for (name, bytes) in files_in(&fixture("ncbigene")) {
            upstream.put(&format!("/gene/DATA/{name}.gz"), gzip(bytes));
        }
        let files = files_in(&fixture("ncbigene")).into_iter().map(|(name, _)| name);
        Some(format!("files = {:?}", files.collect::<Vec<_>>()))
    });
    assert_eq!(rejected(&home, "ncbigene"), ["gene_info:4"]);
}

#[test]
fn other_taxa_are_skipped() {
    let dump =
        Home::new().settings("[sources.ncbigene.options]\ntaxa = [10090]").convert("ncbigene", fixture("ncbigene"));
    assert_eq!(
        Vec::from_iter(dump.statements()),
        ["ncbigene:22059 v:x-pubmed pubmed:13", "ncbigene:22059 v:x-taxonomy taxonomy:10090"]
    );
    assert_eq!(dump.report["skipped"]["its taxon is not in the option `taxa`"], 11);
}

#[test]
fn a_changed_layout_fails() {
    let home = Home::new();
    let file = home.write("in/gene2pubmed", "#tax_id\tGeneID\tDOI\n9606\t1\t10.1/x\n");
    assert_has(&home.fails(&["run", "ncbigene", "--input", &file]), &["gene2pubmed", "PubMed_ID"]);
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2026() {
    let home = Home::new();
    let dump = sample(&home, "ncbigene", "input");
    assert_eq!(dump.subjects("a", "v:Gene").len(), 88);
    assert_eq!(dump.subjects("a", "v:Protein-coding-Gene").len(), 60);
    assert_eq!(dump.subjects("a", "v:Discontinued-Gene").len(), 21);
    assert_eq!(dump.subjects("v:x-pubmed", "pubmed:28065880").len(), 8);
    assert_eq!(dump.objects("ncbigene:7157", "v:symbol-synonym").len(), 5);
    assert_eq!(dump.objects("ncbigene:293", "v:x-omim").len(), 2);
    dump.assert_holds(&[
        "ncbigene:7157 v:x-hgnc hgnc:11998",
        "ncbigene:293 v:chromosome \"Y\"",
        "ncbigene:106783576 v:feature-type \"regulatory:enhancer\"",
        "ncbigene:1226 v:replaced-by ncbigene:4625",
        "ncbigene:1 v:protein-accession.version uniprot:P04217",
        "ncbigene:102577933 v:process go:0006099",
    ]);
    assert_shortfall(
        &[&dump],
        "ncbigene/legacy.nt.gz",
        [25, 25, 25],
        13,
        &[
            ("ncbigene_vocabulary:locus", 88),
            ("ncbigene_vocabulary:modification-date", 88),
            ("label", 37),
            ("title", 24),
            ("type", 14),
            ("ncbigene_vocabulary:evidence", 12),
            ("ncbigene_vocabulary:go-category", 12),
            ("begin", 11),
            ("end", 11),
            ("reference", 6),
            ("ncbigene_vocabulary:protein-accession.version", 5),
            ("ncbigene_vocabulary:protein-accession", 3),
            ("ncbigene_vocabulary:chromosome", 2),
            ("ncbigene_vocabulary:map-location", 2),
            ("ncbigene_vocabulary:nomenclature-authority-fullname", 1),
            ("description", 1),
            ("ncbigene_vocabulary:symbol-synonym", 1),
        ],
    );
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2013() {
    let home = Home::new();
    let dump = sample(&home, "ncbigene", "input-2013");
    assert_eq!(dump.subjects("a", "v:Gene").len(), 25);
    assert_eq!(dump.subjects("v:gene", "ncbigene:2683").len(), 33);
    dump.assert_holds(&["ncbigene:23 v:x-hgnc hgnc:70", "ncbigene:1 v:x-ensembl.gene ensembl:ENSG00000121410"]);
}
