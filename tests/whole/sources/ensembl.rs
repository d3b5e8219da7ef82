//! Ensembl. A count of a real sample names the command that gave it, run in the samples' folder.

use crate::support::inputs::{convert_files, convert_text, sample, serve};
use crate::support::paths::along;
use crate::support::upstream::Upstream;
use crate::support::{Home, check_source, fixture, gzip, read};

const GFF3: &str = "Homo_sapiens.GRCh38.116.gff3";

/// What the fixture's GFF3 says, but for the description. `|` stands for a tab.
const GTF: &str = r#"#!genome-build GRCh38.p14
17|havana|gene|100|900|.|-|.|gene_id "ENSG00000141510"; gene_version "19"; gene_name "TP53"; gene_biotype "protein_coding";
17|havana|transcript|100|800|.|-|.|gene_id "ENSG00000141510"; gene_version "19"; transcript_id "ENST00000269305"; transcript_version "9"; gene_name "TP53"; transcript_name "TP53-201"; transcript_biotype "protein_coding"; tag "basic"; tag "MANE_Select";
17|havana|exon|100|300|.|-|.|gene_id "ENSG00000141510"; transcript_id "ENST00000269305"; transcript_version "9"; exon_id "ENSE00009000001"; exon_version "1";
17|havana|CDS|150|300|.|-|0|gene_id "ENSG00000141510"; transcript_id "ENST00000269305"; protein_id "ENSP00000269305"; protein_version "4";
"#;

fn gene(attributes: &str) -> String {
    format!("1\tensembl\tgene\t5\t9\t.\t+\t.\t{attributes}\n")
}

#[test]
fn fixture_converts() {
    let home = check_source(
        "ensembl",
        "ensembl",
        &["TP53-201,17,100,800"],
        |upstream, _| {
            let folder = "/pub/release-116/gff3/homo_sapiens";
            serve(upstream, "ensembl", folder, GFF3);
            for other in ["abinitio", "chr", "chr_patch_hapl_scaff", "chromosome.1"] {
                let name = format!("Homo_sapiens.GRCh38.116.{other}.gff3.gz");
                upstream.put(&format!("{folder}/{name}"), gzip(gene("ID=gene:OTHER")));
            }

            for kind in ["entrez", "uniprot", "refseq"] {
                let name = format!("Homo_sapiens.GRCh38.116.{kind}.tsv");
                serve(
                    upstream,
                    "ensembl",
                    "/pub/release-116/tsv/homo_sapiens",
                    &name,
                );
            }
            upstream.put("/pub/release-99/README", "older");
            Some(String::new())
        },
    );

    assert_eq!(home.dump("ensembl").report["upstream_version"], "116");
}

#[test]
fn a_species_whose_files_have_another_number_is_found() {
    let upstream = Upstream::start();
    upstream.put(
        "/pub/release-116/gff3/caenorhabditis_elegans/Caenorhabditis_elegans.WBcel235.63.gff3.gz",
        gzip(gene("ID=gene:WBGene00000001")),
    );
    upstream.put("/pub/release-116/tsv/caenorhabditis_elegans/README", "none");

    let home = Home::new();
    let options = "options = { species = ['caenorhabditis_elegans'] }";
    home.mirror(&upstream, &["ensembl"], options).ok(&["run"]);

    home.dump("ensembl")
        .assert_holds(&["ensembl:WBGene00000001 v:x-taxonomy taxonomy:6239"]);
}

#[test]
fn gtf_says_what_gff3_says() {
    let name = "Homo_sapiens.GRCh38.116.gtf";
    let from_gtf = convert_text("ensembl", name, &GTF.replace('|', "\t"));

    let gff3 = read(fixture("ensembl").join(GFF3));
    let mut from_gff3 = convert_text("ensembl", GFF3, &gff3).statements();
    from_gff3.retain(|line| !line.contains("description") && !line.contains("hgnc:"));

    assert_eq!(from_gtf.statements(), from_gff3);
}

#[test]
fn a_position_keeps_its_assembly_and_an_identifier_loses_its_version() {
    let old = format!(
        "#!genome-build GRCh37.p13\n{}",
        gene(r#"gene_id "ENSG01.7";"#)
    );
    let dump = convert_files(
        "ensembl",
        &[
            ("Homo_sapiens.GRCh38.90.gtf", &gene(r#"gene_id "ENSG01";"#)),
            ("renamed.gtf", &old),
        ],
    );

    assert_eq!(
        along(&dump, "ensembl:ENSG01", &["v:location", "v:assembly"]),
        ["\"GRCh37\"", "\"GRCh38\""]
    );
    dump.assert_holds(&["ensembl:ENSG01 v:version \"7\"^^xsd:integer"]);
}

#[test]
fn a_borrowed_description_links_to_no_human_gene_and_a_backward_range_is_rejected() {
    let name = "Sus_scrofa.Sscrofa11.1.116.gff3";
    let text = gene("ID=gene:ENSSSCG01;description=p53 [Source:HGNC Symbol%3BAcc:HGNC:11998]")
        + &gene("ID=gene:ENSSSCG02").replace("5\t9", "9\t5");
    let dump = convert_text("ensembl", name, &text);

    assert_eq!(dump.subjects("a", "v:Gene"), ["ensembl:ENSSSCG01"]);
    assert_eq!(dump.count("", "v:x-hgnc"), 0);
    assert_eq!(dump.rejected_lines(), [format!("{name}:2")]);
}

#[test]
#[ignore = "reads ../shared"]
fn samples_of_releases_111_and_90() {
    let dump = sample("ensembl", "input");

    // zcat input/*.gff3.gz | grep -c ID=transcript:
    assert_eq!(dump.count("ensembl:ENSG00000160072", "v:transcript"), 6);
    assert_eq!(dump.count("ensembl:ENST00000641515", "v:tag"), 4);
    dump.assert_holds(&["ensembl:ENSG00000160072 v:x-hgnc hgnc:24007"]);
    assert_eq!(
        along(
            &dump,
            "ensembl:ENSG00000186092",
            &["v:location", "dct:title"]
        ),
        ["\"GRCh38 1:65419-71585\"@en"]
    );

    // zcat input-2017/*.gz | cut -f3 | sort | uniq -c
    let old = sample("ensembl", "input-2017");
    assert_eq!(old.subjects("a", "v:Gene").len(), 10);
    assert_eq!(old.subjects("a", "v:Transcript").len(), 18);
    assert_eq!(old.count("", "v:exon"), 55);
}
