//! A protein's other names and identifiers. Only the column `source` tells which is which.

use super::{identify, protein};
use crate::formats::Table;
use crate::rdfize::common::preamble::StatedRow;
use crate::rdfize::common::taxa::Taxa;
use crate::rdfize::{Outcome, Output};

/// The sources whose aliases are identifiers: the predicate, and the namespace.
const LINKS: [(&str, (&str, &str)); 10] = [
    ("UniProt_AC", ("x-uniprot", "uniprot")),
    ("UniProt_DR_GeneID", ("x-ncbigene", "ncbigene")),
    ("KEGG_GENEID", ("x-ncbigene", "ncbigene")),
    ("Ensembl_HGNC_entrez_id", ("x-ncbigene", "ncbigene")),
    ("Ensembl_HGNC_hgnc_id", ("x-hgnc", "hgnc")),
    ("UniProt_DR_RefSeq", ("x-refseq", "refseq")),
    ("Ensembl_gene", ("gene", "ensembl")),
    ("Ensembl_HGNC_ensembl_gene_id", ("gene", "ensembl")),
    ("Ensembl_transcript", ("transcript", "ensembl")),
    ("Ensembl_translation", ("x-ensembl", "ensembl")),
];

pub fn table() -> Table {
    Table::with_header(&["string_protein_id", "alias", "source"])
}

pub fn convert(record: &StatedRow<'_, 0>, out: &Output<'_>, taxa: &Taxa) -> Outcome {
    let [id, alias, sources] = record.row.first();
    let protein = protein(out, id, taxa)?;
    if record.seen.is_new(&[id]) {
        identify(protein, id);
    }

    // Version 11.0 has several sources in a cell.
    for source in sources.split(' ') {
        let link = LINKS
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(source));

        match link {
            Some((_, (predicate, prefix))) => protein.xref(*predicate, prefix, alias),
            None if source.ends_with("_Paralog") => protein.text("paralog-name", alias),
            None => protein.text("alias", alias),
        };
    }
    Ok(())
}
