//! iProClass: the columns that `mappings/iproclass.toml` cannot declare.

use crate::formats::Row;
use crate::rdfize::{Job, MappedTable, Outcome, Output, Result, Unconverted};

const COLUMN_COUNT: usize = 22;

pub fn convert(job: &Job<'_>) -> Result {
    job.note_version("Release ")?;

    let uniprot = job.table("idmapping")?;
    let pir = job.table("iproclass")?;
    let files = [
        ("organism", uniprot),
        ("idmapping", uniprot),
        ("iproclass", pir),
    ];

    let mut pass = job.pass();
    for (id, table) in files {
        pass = pass.file(id, table.format.clone(), move |row, out| {
            protein(table, row, out)
        });
    }
    pass.run()
}

fn protein(table: &MappedTable, row: &Row<'_>, out: &Output<'_>) -> Outcome {
    // UniProt's and PIR's tables are equally wide, and only this tells one that has the other's name.
    let cluster = row.get("UniRef100");
    let is_misplaced = |cell: &str| cell.starts_with("UniRef100_") && cell != cluster;
    if let Some(column) = (0..COLUMN_COUNT).find(|&index| is_misplaced(row.at(index))) {
        return Err(Unconverted::Failed(format!(
            "the layout has changed: UniRef100 is in column {}",
            column + 1
        )));
    }

    let protein = table.convert(row, out)?;

    for chain in row.list("PDB", ";") {
        let (entry, chain) = chain.split_once(':').unwrap_or((chain, ""));
        let entry = out.record_in("pdb", entry);
        protein
            .link("x-pdb", entry)
            .link("pdb-chain", entry.pdb_chain(chain));
    }
    for gene in row.list("Ensembl", ";") {
        protein.link("x-ensembl", out.record_in("ensembl", gene));
    }

    for (column, folder) in [
        ("UniRef100", "uniref"),
        ("UniRef90", "uniref"),
        ("UniRef50", "uniref"),
        ("UniParc", "uniparc"),
    ] {
        for id in row.list(column, ";") {
            protein.link(
                "rdfs:seeAlso",
                out.url(format_args!("http://uniprot.org/{folder}/{id}")),
            );
        }
    }
    Ok(())
}
