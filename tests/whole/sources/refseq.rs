//! RefSeq. The rules that it shares with GenBank are tested there.

use crate::support::inputs::{sample, serve};
use crate::support::legacy::{assert_legacy_shortfall, renamed};
use crate::support::{Home, check_source, fixture, gzip, read};
use md5::{Digest, Md5};

#[test]
fn fixture_converts() {
    let home = check_source(
        "refseq",
        "refseq",
        &["refseq:NP_999001.2,12,ncbigene:42"],
        |upstream, _| {
            serve(
                upstream,
                "refseq",
                "/refseq/H_sapiens/mRNA_Prot",
                "human.1.protein.gpff",
            );
            Some(String::new())
        },
    );

    let rejects = home.dump("refseq").rejects();
    assert_eq!(
        rejects,
        ["human.1.protein.gpff\t17\ta quote in the feature CDS \"1\" is never closed"]
    );
}

#[test]
fn a_group_is_downloaded_on_request_and_a_long_sequence_is_counted() {
    let upstream = crate::support::upstream::Upstream::start();
    let home = Home::new();
    let records = gzip(read(fixture("refseq").join("human.1.protein.gpff")));
    let checksums = format!(
        "{}\tfungi.7.protein.gpff.gz\n",
        hex::encode(Md5::digest(&records))
    );
    upstream.put("/refseq/release/fungi/fungi.7.protein.gpff.gz", records);
    upstream.put("/refseq/release/RELEASE_NUMBER", "301\n");
    upstream.put(
        "/refseq/release/release-catalog/release301.files.installed",
        checksums,
    );
    home.mirror(
        &upstream,
        &["refseq"],
        "[sources.refseq.options]\ngroup = 'fungi'\nmax_sequence_length = 11\n",
    );
    home.ok(&["run", "refseq", "--files", "release", "--no-text-index"]);
    let dump = home.dump("refseq");

    assert_eq!(dump.report["upstream_version"], "301");
    assert_eq!(
        upstream.statuses("/refseq/release/release-catalog/release301.files.installed"),
        [200]
    );
    assert_eq!(
        ["v:accession", "v:sequence"].map(|predicate| dump.count("", predicate)),
        [1, 0]
    );
    assert_eq!(
        dump.warnings(),
        ["a sequence longer than max_sequence_length is left out"]
    );
}

// Counted in `sources/refseq/input`:
//    5  cat * | grep -c ^LOCUS
//   57  sed -n '/^FEATURES/,/^ORIGIN/p' *.gbff | grep -c '^ \{5\}\S'
//   26  grep -c '^ \{5\}[A-Za-z]' *.gpff
//    2  cat * | grep -c ^CONTIG
//    1  cat * | grep -c /ribosomal_slippage
#[test]
#[ignore = "reads ../shared"]
fn samples_of_today() {
    let dump = sample("refseq", "input");

    assert_eq!(dump.subjects("a", "v:refseq-record").len(), 5);
    assert_eq!(dump.count("refseq:NC_", "v:has-feature"), 57);
    assert_eq!(dump.count("", "v:has-feature"), 57 + 26);
    assert_eq!(
        ["v:contig", "v:ribosomal_slippage"].map(|predicate| dump.count("", predicate)),
        [2, 1]
    );

    dump.assert_holds(&[
        "refseq:XP_011395372.1 v:x-taxonomy taxonomy:367110",
        "refseq:XP_011395372.1 v:x-ncbigene ncbigene:23569847",
        "refseq:NP_051038.1 v:date-of-entry \"2010-03-26\"^^xsd:date",
        "refseq:NC_045512.2 v:strandedness \"single stranded\"",
    ]);

    // 12 random references, 2 classes labelled with definitions, cut qualifiers, CONSRTM among authors, and empty GIs.
    let explained = [
        ("label", 14),
        ("type", 1),
        ("title", 2),
        ("description", 2),
        ("bio2rdf_vocabulary:identifier", 12),
        ("refseq_vocabulary:note", 7),
        ("refseq_vocabulary:product", 2),
        ("refseq_vocabulary:organism", 1),
        ("refseq_vocabulary:coded_by", 1),
        ("refseq_vocabulary:authors", 3),
        ("refseq_vocabulary:fasta-seq", 4),
        ("refseq_vocabulary:date-of-entry", 1),
    ];
    assert_legacy_shortfall(
        &[&dump],
        "sources/refseq/legacy.nt.gz",
        &[&explained[..], &renamed(12)].concat(),
    );
}

// Counted in `sources/refseq/input-2013`:
//    2  grep -c ^LOCUS *.gpff
//   20  grep -c '^ \{5\}[A-Za-z]' *.gpff
//   13  grep -c ^REFERENCE *.gpff
#[test]
#[ignore = "reads ../shared"]
fn sample_of_2013() {
    let dump = sample("refseq", "input-2013");
    assert_eq!(
        ["v:accession", "v:has-feature", "v:reference"].map(|predicate| dump.count("", predicate)),
        [2, 20, 13]
    );
    dump.assert_holds(&["refseq:NP_034640.1 owl:sameAs gi:6754304"]);
}
