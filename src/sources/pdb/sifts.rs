//! SIFTS's tables, which map the chains of entries to UniProt's sequences and to EC numbers.

use super::entry::{chain, identifier, record};
use crate::formats::{Row, Table};
use crate::rdfize::{Outcome, Output};

pub const SEGMENTS: [&str; 9] = [
    "PDB",
    "CHAIN",
    "SP_PRIMARY",
    "RES_BEG",
    "RES_END",
    "PDB_BEG",
    "PDB_END",
    "SP_BEG",
    "SP_END",
];
pub const ENZYMES: [&str; 4] = ["PDB", "CHAIN", "ACCESSION", "EC_NUMBER"];

pub fn table(columns: &[&str]) -> Table {
    Table::with_header(columns)
        .null("None")
        .null("?")
        .version_after("# ")
}

pub fn segment(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let [
        id,
        name,
        protein,
        begin,
        end,
        author_begin,
        author_end,
        uniprot_begin,
        uniprot_end,
    ] = row.first();

    let entry = record(out, id)?.xref("x-uniprot", "uniprot", protein);
    let segment = out.resource(format_args!(
        "{}/chain_{name}/{protein}_{begin}-{end}",
        identifier(entry)
    ));

    // The authors' numbers may end in an insertion code.
    segment
        .a("UniprotSegment")
        .xref("x-uniprot", "uniprot", protein)
        .integer("residueBegin", begin)
        .integer("residueEnd", end)
        .text("authorBegin", author_begin)
        .text("authorEnd", author_end)
        .integer("uniprotBegin", uniprot_begin)
        .integer("uniprotEnd", uniprot_end);

    chain(entry, name)
        .xref("x-uniprot", "uniprot", protein)
        .link("hasSegment", segment);
    Ok(())
}

pub fn enzyme(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let [id, name, protein, number] = row.first();
    let entry = record(out, id)?;
    for node in [entry, chain(entry, name)] {
        node.xref("x-uniprot", "uniprot", protein)
            .xref("x-ec", "ec", number);
    }
    Ok(())
}
