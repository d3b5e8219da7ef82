//! PubChem's compounds, substances and assays, each with a namespace and a vocabulary of its own.

mod assay;
mod compound;
mod properties;
mod substance;

use crate::formats::xml::Xml;
use crate::formats::{Entries, Table};
use crate::rdfize::{Job, Result};
use compound::Compounds;

/// The files of `Compound/Extras/` that hold properties, with the SDF tag of each column after the CID.
const EXTRAS: [(&str, &[&str]); 3] = [
    ("smiles", &["SMILES"]),
    ("inchi", &["IUPAC_INCHI", "IUPAC_INCHIKEY"]),
    ("iupac", &["IUPAC_NAME"]),
];

pub fn convert(job: &Job<'_>) -> Result {
    let compounds = &Compounds {
        wanted: job.option("cids")?,
        have_titles: job.has("titles"),
    };

    let extra = |columns: &[&str]| Table::without_header(&[&["cid"], columns].concat());

    let mut pass = job
        .pass()
        .file("compound_sdf", Entries::new("", "$$$$"), |entry, out| {
            compounds.sdf_entry(entry, out)
        })
        .file(
            "compound_xml",
            Xml::new("PC-Compounds", &["PC-Compound"]),
            |xml, out| compounds.xml_record(*xml, out),
        )
        .file(
            "substances",
            Xml::new("PC-Substances", &["PC-Substance"]),
            substance::convert,
        )
        .file(
            "assays",
            Xml::new("PC-AssayContainer", &["PC-AssaySubmit"]),
            assay::convert,
        )
        .file("titles", extra(&["title"]), move |row, out| {
            let compound = compounds.start(out, row.at(0))?;
            compound.entity.label(row.at(1));
            Ok(())
        })
        .file("synonyms", extra(&["synonym"]), move |row, out| {
            let compound = compounds.start(out, row.at(0))?;
            compound
                .entity
                .text("pubchem.compound_vocabulary:synonym", row.at(1));
            Ok(())
        });

    for (file, tags) in EXTRAS {
        pass = pass.file(file, extra(tags), move |row, out| {
            let compound = compounds.start(out, row.at(0))?;
            for tag in tags {
                compound.sdf_item(tag, row.get(tag));
            }
            Ok(())
        });
    }
    pass.run()
}
