//! PubChem's compounds, substances and assays, each with a namespace and a vocabulary of its own.

mod assay;
mod compound;
mod properties;
mod substance;

use crate::formats::xml::Xml;
use crate::formats::{Entries, Row, Table};
use crate::rdfize::{Entity, Job, Outcome, Output, Result};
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
    let named = |row: &Row<'_>, out: &Output<'_>, write: fn(Entity<'_, '_>, &str)| -> Outcome {
        write(compounds.start(out, row.at(0))?.entity, row.at(1));
        Ok(())
    };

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
            named(row, out, |compound, title| {
                compound.label(title);
            })
        })
        .file("synonyms", extra(&["synonym"]), move |row, out| {
            named(row, out, |compound, synonym| {
                compound.text("pubchem.compound_vocabulary:synonym", synonym);
            })
        });

    for (file, tags) in EXTRAS {
        pass = pass.file(file, extra(tags), move |row, out| {
            let compound = compounds.start(out, row.at(0))?;
            for tag in tags {
                compound.tagged(tag, row.get(tag));
            }
            Ok(())
        });
    }
    pass.run()
}
