//! NetAffx annotations of expression arrays.

use crate::support::inputs::{convert_text, sample};
use crate::support::legacy::{assert_legacy_shortfall, renamed};
use crate::support::{assert_has, check_source, files_in, fixture, zip};

#[test]
fn fixture_converts() {
    let answer = ["affymetrix:1_at,affymetrix_resource:Demo-Array,ncbigene:42"];
    let home = check_source("affymetrix", "affymetrix", &answer, |_, _| None);

    let dump = home.dump("affymetrix");
    assert_eq!(
        dump.rejects(),
        ["Demo.na36.annot.csv\t6\tthe column Probe Set ID is empty"]
    );

    let mut members = files_in(&fixture("affymetrix"));
    members.push(("README.txt".into(), "About the columns".into()));

    assert_eq!(
        home.convert(
            "affymetrix",
            home.write("Demo.na36.annot.csv.zip", zip(&members))
        )
        .triples,
        dump.triples
    );

    let snps = home.write(
        "Snp.na35.annot.csv",
        "\"Probe Set ID\",\"dbSNP RS ID\"\n\"SNP_A-1\",\"rs1\"\n",
    );

    assert_has(
        &home.fails(&["run", "affymetrix", "--input", &snps]),
        &["Snp.na35.annot.csv", "GeneChip Array"],
    );
}

#[test]
fn an_identifier_goes_only_to_a_namespace_that_it_fits() {
    let text = "Probe Set ID,GeneChip Array,Species Scientific Name,Transcript Assignments,Gene Ontology Molecular Function\n\
        9_at,Demo,Homo sapiens,NM_999 // a // gb // 9 // --- /// T-1 // b // refseq // 9 // ---,binding // x // y\n";
    let dump = convert_text("affymetrix", "Demo.na36.annot.csv", text);

    assert_eq!(
        dump.objects("affymetrix:9_at", "v:transcript-assignment"),
        ["affymetrix_resource:refseq_T-1", "refseq:NM_999"]
    );
    assert_eq!(
        dump.objects("affymetrix:9_at", "v:unlinked-go-function"),
        ["\"binding\""]
    );
    assert_eq!(dump.count("", "v:go-annotation"), 0);
}

// Counted in `sources/affymetrix/input`:
//   8  tail -n +2 *.csv | wc -l
#[test]
#[ignore = "reads ../shared"]
fn sample_of_2016() {
    let dump = sample("affymetrix", "input");

    assert_eq!(dump.subjects("a", "v:Probeset").len(), 8);
    assert_eq!(
        dump.objects("affymetrix:1552283_s_at", "v:x-ncbigene"),
        ["ncbigene:653082", "ncbigene:79844"]
    );
    assert_eq!(dump.count("affymetrix:1552258_at", "v:x-symbol"), 0);

    dump.assert_holds(&[
        "affymetrix:1053_at v:x-symbol symbol:RFC2",
        "affymetrix:1053_at v:x-omim omim:600404",
        "affymetrix:1552283_s_at v:x-ec ec:2.3.1.225",
    ]);

    // 17 transcripts and 8 Vega genes under wrong prefixes, and the last character of each row cut off.
    let explained = [
        ("type", 27),
        ("label", 2),
        ("bio2rdf_vocabulary:identifier", 25),
        ("bio2rdf_vocabulary:namespace", 25),
        ("inDataset", 25),
        ("affymetrix_vocabulary:transcript-assignment", 17),
        ("affymetrix_vocabulary:x-ensembl", 8),
        ("affymetrix_vocabulary:annotation-notes", 8),
    ];
    assert_legacy_shortfall(
        &[&dump],
        "sources/affymetrix/legacy.nt.gz",
        &[&explained[..], &renamed(25)].concat(),
    );
}
