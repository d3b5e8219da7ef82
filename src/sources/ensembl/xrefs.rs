//! The tables of cross-references. Each row names a gene, a transcript and a protein, and is about one of them.

use super::record;
use crate::formats::{Row, Table};
use crate::rdfize::{Outcome, Output, Stance};

const GENE: &str = "gene_stable_id";
const TRANSCRIPT: &str = "transcript_stable_id";
const PROTEIN: &str = "protein_stable_id";

#[derive(Clone, Copy)]
enum Meaning {
    /// An identifier in this namespace, for the features in these columns.
    Link(&'static str, &'static [&'static str]),
    TranscriptName,
}

/// A gene links to its products in UniProt too, as in HGNC.
const DATABASES: [(&str, Meaning); 11] = [
    ("EntrezGene", Meaning::Link("ncbigene", &[GENE])),
    ("EntrezGene_trans_name", Meaning::TranscriptName),
    ("Uniprot/SWISSPROT", UNIPROT_ENTRY),
    ("Uniprot/SPTREMBL", UNIPROT_ENTRY),
    ("Uniprot_isoform", Meaning::Link("uniprot", &[PROTEIN])),
    ("RefSeq_mRNA", REFSEQ_RNA),
    ("RefSeq_mRNA_predicted", REFSEQ_RNA),
    ("RefSeq_ncRNA", REFSEQ_RNA),
    ("RefSeq_ncRNA_predicted", REFSEQ_RNA),
    ("RefSeq_peptide", REFSEQ_PROTEIN),
    ("RefSeq_peptide_predicted", REFSEQ_PROTEIN),
];
const UNIPROT_ENTRY: Meaning = Meaning::Link("uniprot", &[GENE, PROTEIN]);
const REFSEQ_RNA: Meaning = Meaning::Link("refseq", &[TRANSCRIPT]);
const REFSEQ_PROTEIN: Meaning = Meaning::Link("refseq", &[PROTEIN]);

pub fn table() -> Table {
    Table::with_header(&[GENE, TRANSCRIPT, PROTEIN, "xref", "db_name"])
        .optional(&["info_type", "source_identity", "xref_identity"])
        .optional(&["linkage_type"])
        .null("-")
}

pub fn convert(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let gene = record(out, row.get(GENE))?;
    let xref = row.get("xref");
    let database = row.get("db_name");

    match out.choose("db_name", database, &DATABASES) {
        Some(Meaning::Link(namespace, columns)) => {
            for column in columns {
                link(row, out, column, namespace)?;
            }
        }
        Some(Meaning::TranscriptName) => {
            record(out, row.get(TRANSCRIPT))?.text("ncbi-name", xref);
        }
        None => {
            gene.text("unknown-xref", format_args!("{database}:{xref}"));
        }
    }
    Ok(())
}

fn link(row: &Row<'_>, out: &Output<'_>, column: &str, namespace: &str) -> Outcome {
    let subject = record(out, row.get(column))?;
    let predicate = out.term(format_args!("x-{namespace}"));
    let xref = row.get("xref");

    if is_partial_match(row) {
        subject.claim(Stance::Uncertain, predicate, out.entity(namespace, xref));
    } else {
        subject.xref(predicate, namespace, xref);
    }
    Ok(())
}

/// Whether the link rests on an alignment of two sequences that differ, and so may lead to a relative.
fn is_partial_match(row: &Row<'_>) -> bool {
    let is_whole = |column| row.get(column).parse() == Ok(100.0);

    row.get("info_type").eq_ignore_ascii_case("SEQUENCE_MATCH")
        && !(is_whole("source_identity") && is_whole("xref_identity"))
}
