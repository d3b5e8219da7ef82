//! Ligands, from the table that describes them and from the one that lists their identifiers.

use super::{links, name, texts};
use crate::formats::markup::plain_html;
use crate::formats::{Row, Table};
use crate::rdfize::{Entity, Outcome, Output, Unconverted};

/// A column of identifiers, its predicate and its namespace.
type Xref = (&'static str, &'static str, &'static str);

const SHARED_XREFS: [Xref; 5] = [
    ("PubChem SID", "x-pubchem.substance", "pubchem.substance"),
    ("PubChem CID", "x-pubchem.compound", "pubchem.compound"),
    ("ChEMBL ID", "x-chembl", "chembl"),
    ("UniProt ID", "x-uniprot", "uniprot"),
    ("Ensembl ID", "x-ensembl", "ensembl"),
];
const SUBUNITS: [Xref; 3] = [
    ("Ligand Subunit IDs", "subunit", "iuphar.ligand"),
    ("Ligand Subunit UniProt IDs", "subunit-uniprot", "uniprot"),
    ("Ligand Subunit Ensembl IDs", "subunit-ensembl", "ensembl"),
];
const FURTHER_XREFS: [Xref; 4] = [
    ("ChEBI ID", "x-chebi", "chebi"),
    ("CAS", "x-cas", "cas"),
    ("DrugBank ID", "x-drugbank", "drugbank"),
    ("Drug Central ID", "x-drugcentral", "drugcentral"),
];

/// Each is `yes` or empty.
const FLAGS: [(&str, &str); 7] = [
    ("Approved", "ever-approved"),
    ("Withdrawn", "withdrawn"),
    ("Labelled", "labelled"),
    ("Radioactive", "radioactive"),
    ("GtoImmuPdb", "in-immunopharmacology"),
    ("GtoMPdb", "in-malaria-pharmacology"),
    ("Antibacterial", "antibacterial"),
];

fn shared_table() -> Table {
    Table::with_header(&["Ligand ID", "Name"])
        .optional(&["Species", "Type", "IUPAC name", "INN"])
        .optional(&SHARED_XREFS.map(|(column, ..)| column))
}

pub fn table() -> Table {
    // Without `Withdrawn`, a withdrawn drug would pass for an approved one.
    let flags = FLAGS.map(|(column, _)| column);
    let (required, optional) = flags.split_at(2);

    shared_table()
        .required(required)
        .optional(optional)
        .optional(&SUBUNITS.map(|(column, ..)| column))
        .optional(&["Ligand Subunit Name", "Synonyms"])
        .optional(&["SMILES", "InChIKey", "InChI"])
}

pub fn id_table() -> Table {
    shared_table().optional(&FURTHER_XREFS.map(|(column, ..)| column))
}

pub fn convert(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let ligand = ligand(row, out)?
        .text("smiles", row.get("SMILES"))
        .text("inchi", row.get("InChI"))
        .text("inchikey", row.get("InChIKey"));
    texts(ligand, "synonym", row, "Synonyms");
    link_all(ligand, row, &SUBUNITS);

    for (column, predicate) in FLAGS {
        ligand.boolean(predicate, row.get(column));
    }

    // A drug stays `Approved` when it is withdrawn.
    let is_approved = row.get("Approved").eq_ignore_ascii_case("yes");
    if is_approved && row.get("Withdrawn").is_empty() {
        ligand.a("Approved-Drug");
    }
    Ok(())
}

pub fn convert_ids(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    link_all(ligand(row, out)?, row, &FURTHER_XREFS);
    Ok(())
}

/// What both tables say.
fn ligand<'r, 'd>(row: &Row<'_>, out: &'r Output<'d>) -> Result<Entity<'r, 'd>, Unconverted> {
    let ligand = out.record("iuphar.ligand", row.get("Ligand ID"))?;
    name(ligand, row.get("Name"))
        .a("Ligand")
        .text("ligand-type", row.get("Type"))
        .text("iupac-name", plain_html(row.get("IUPAC name")));

    for species in row.get("Species").split([',', '|']) {
        ligand.text("species", species);
    }
    texts(ligand, "inn", row, "INN");
    link_all(ligand, row, &SHARED_XREFS);
    Ok(ligand)
}

fn link_all(ligand: Entity<'_, '_>, row: &Row<'_>, xrefs: &[Xref]) {
    for &(column, predicate, namespace) in xrefs {
        links(ligand, predicate, namespace, row.get(column));
    }
}
