//! NCBI Gene: locations, the status of sequences, and old and new layouts.

use crate::support::inputs::{convert_rows, sample};
use crate::support::legacy::assert_shortfall;
use crate::support::{Home, assert_has, check_source, files_in, fixture, gzip};

#[test]
fn fixture_converts() {
    let home = check_source(
        "ncbigene",
        "ncbigene",
        &["ncbigene:7157,hgnc:11998,go:0003677"],
        |upstream, _| {
            for (name, bytes) in files_in(&fixture("ncbigene")) {
                upstream.put(&format!("/gene/DATA/{name}.gz"), gzip(bytes));
            }
            let files = files_in(&fixture("ncbigene"))
                .into_iter()
                .map(|(name, _)| name);
            Some(format!("files = {:?}", files.collect::<Vec<_>>()))
        },
    );

    assert_eq!(home.dump("ncbigene").rejected_lines(), ["gene_info:4"]);
}

#[test]
fn other_taxa_are_skipped() {
    let dump = Home::new()
        .settings("[sources.ncbigene.options]\ntaxa = [10090]")
        .convert("ncbigene", fixture("ncbigene"));

    assert_eq!(
        Vec::from_iter(dump.statements()),
        [
            "ncbigene:22059 v:x-pubmed pubmed:13",
            "ncbigene:22059 v:x-taxonomy taxonomy:10090"
        ]
    );
    assert_eq!(
        dump.report["skipped"]["its taxon is not in the option `taxa`"],
        11
    );
}

#[test]
fn a_changed_layout_fails() {
    let home = Home::new();
    let file = home.write("in/gene2pubmed", "#tax_id\tGeneID\tDOI\n9606\t1\t10.1/x\n");
    assert_has(
        &home.fails(&["run", "ncbigene", "--input", &file]),
        &["gene2pubmed", "PubMed_ID"],
    );
}

#[test]
fn positions_count_from_1_and_strands_share_no_node() {
    let rows = [
        "9606;1;-;-;-;-;-;AC000001.1;-;0;49;+;-;-;-;A",
        "9606;2;-;-;-;-;-;AC000001.1;-;0;49;-;-;-;-;B",
    ];
    let dump = convert_rows("ncbigene", "gene2accession", &rows);

    for (gene, begin, strand) in [("ncbigene:1", 1, "Forward"), ("ncbigene:2", 50, "Reverse")] {
        let region = dump.objects(gene, "faldo:location")[0];
        let [position] = dump.objects(region, "faldo:begin")[..] else {
            panic!("{region} has several beginnings")
        };
        assert_eq!(
            dump.objects(position, "faldo:position"),
            [format!("\"{begin}\"^^xsd:integer")]
        );

        let mut strands = dump.objects(position, "a");
        strands.retain(|class| class.ends_with("StrandPosition"));
        assert_eq!(strands, [format!("faldo:{strand}StrandPosition")]);
    }
}

#[test]
fn a_status_is_the_sequences_and_a_suppressed_one_is_withdrawn() {
    let rows = [
        "9606;1;REVIEWED;NM_000001.1;11;-;-;NC_000001.1;-;-;-;?;-;-;-;A",
        "9606;1;SUPPRESSED;NM_000002.1;12;NP_000002.1;-;-;-;-;-;?;-;-;-;A",
        "9606;1;VALIDATED;-;-;-;-;NC_000001.1;-;-;-;?;-;-;-;A",
        "9606;1;RETRACTED;NM_000003.1;-;-;-;-;-;-;-;?;-;-;-;A",
        "9606;1;-;1ABC_R.1;-;-;-;-;-;-;-;?;-;-;-;A",
    ];
    let dump = convert_rows("ncbigene", "gene2accession", &rows);

    assert_eq!(
        dump.count("ncbigene:", "v:status") + dump.count("refseq:NC_", "v:status"),
        0
    );
    assert_eq!(
        dump.objects("ncbigene:1", "v:x-refseq"),
        ["refseq:NC_000001", "refseq:NM_000001"]
    );
    assert_eq!(dump.objects("ncbigene:1", "v:rna-nucleotide-gi"), ["gi:11"]);
    assert_eq!(
        dump.objects("ncbigene:1", "v:rna-nucleotide-accession.version"),
        ["pdb:1ABC/chain_R", "refseq:NM_000001.1"]
    );

    dump.assert_holds(&[
        "refseq:NP_000002.1 v:status \"SUPPRESSED\"",
        "ncbigene:1 v:withdrawn-rna-nucleotide-accession.version refseq:NM_000002.1",
        "ncbigene:1 v:uncertain-rna-nucleotide-accession.version refseq:NM_000003.1",
        "ncbigene_resource:1_NC_000001.1 v:status \"VALIDATED\"",
    ]);
}

#[test]
fn unknown_types_and_relationships_name_no_term() {
    let row = "9606;1;A;-;-;-;-;-;a gene;enhancer;-;-;-;-;20240101";
    let dump = convert_rows("ncbigene", "gene_info", &[row]);

    assert_eq!(dump.objects("ncbigene:1", "a"), ["v:Gene", "v:Resource"]);
    dump.assert_holds(&["ncbigene:1 v:unknown-type-of-gene \"enhancer\""]);

    let dump = convert_rows(
        "ncbigene",
        "gene_orthologs",
        &["9606;1;Replaced by;10090;2"],
    );

    assert_eq!(dump.count("", "v:replaced-by"), 0);
    dump.assert_holds(&["ncbigene:1 v:related-gene ncbigene:2"]);
}

// Counted in `sources/ncbigene/input`:
//   88  zcat gene_info.gz | grep -vc -e '^#' -e NEWENTRY
//   60  zcat gene_info.gz | cut -f10 | grep -cx protein-coding
//   21  zcat gene_history.gz | grep -vc '^#'
//    8  zcat gene2pubmed.gz | grep -cw 28065880
//    5  zcat gene_info.gz | grep -P '^9606\t7157\t' | cut -f5 | tr '|' '\n' | wc -l
//    2  zcat gene_info.gz | grep -P '^9606\t293\t' | grep -o MIM: | wc -l
#[test]
#[ignore = "reads ../shared"]
fn sample_of_2026() {
    let dump = sample("ncbigene", "input");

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
        // MANE has A1BG from 58345183.
        "ncbigene_resource:NC_000019.10/58345182 faldo:position \"58345183\"^^xsd:integer",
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
            // Legacy has 28 positions, each one too low, and 9 statuses on genes.
            ("position", 28),
            ("ncbigene_vocabulary:status", 9),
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

// Counted in `sources/ncbigene/input-2013`:
//   25  zcat gene_info.gz | grep -vc -e '^#' -e NEWENTRY
//   33  zcat gene2go.gz | cut -f2 | grep -cx 2683
#[test]
#[ignore = "reads ../shared"]
fn sample_of_2013() {
    let dump = sample("ncbigene", "input-2013");

    assert_eq!(dump.subjects("a", "v:Gene").len(), 25);
    assert_eq!(dump.subjects("v:gene", "ncbigene:2683").len(), 33);

    dump.assert_holds(&[
        "ncbigene:23 v:x-hgnc hgnc:70",
        "ncbigene:1 v:x-ensembl.gene ensembl:ENSG00000121410",
    ]);
}
