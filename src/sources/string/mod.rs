//! STRING: scored associations between proteins, with the proteins' names and identifiers.

mod aliases;
mod links;

use crate::display::excerpt;
use crate::formats::{Row, Table};
use crate::rdfize::common::preamble::WithPreamble;
use crate::rdfize::common::taxa::Taxa;
use crate::rdfize::{Entity, Job, Outcome, Output, Result, Unconverted};
use links::{DETAILED, FULL, Links};

pub fn convert(job: &Job<'_>) -> Result {
    for name in job.file_names() {
        if let Some(version) = version_in(&name) {
            job.version(version.to_owned());
        }
    }

    let taxa = &Taxa::set_by_user(job)?;
    let detailed = Links::scan(job, "links", &DETAILED, taxa)?;
    let full = Links::scan(job, "full_links", &FULL, taxa)?;
    let info = Table::with_header(&["string_protein_id", "preferred_name"])
        .optional(&["protein_size", "annotation"]);
    let aliases = WithPreamble::without_markers(aliases::table());

    job.pass()
        .file("links", detailed.format(), |row, out| {
            detailed.convert(row, out)
        })
        .file("full_links", full.format(), |row, out| {
            full.convert(row, out)
        })
        .file("info", info, |row, out| name(row, out, taxa))
        .file("aliases", aliases, |row, out| {
            aliases::convert(row, out, taxa)
        })
        .run()
}

/// `12.0` for `9606.protein.info.v12.0.txt.gz`.
fn version_in(file_name: &str) -> Option<&str> {
    let (_, rest) = file_name.rsplit_once(".v")?;
    let (version, _) = rest.split_once(".txt")?;
    Some(version)
}

/// A protein of one of the wanted taxa. Its identifier is `<taxon>.<local id>`, and the second may have dots too.
fn protein<'r, 'd>(
    out: &'r Output<'d>,
    id: &str,
    taxa: &Taxa,
) -> std::result::Result<Entity<'r, 'd>, Unconverted> {
    let Some((taxon, _)) = id.split_once('.') else {
        return Err(Unconverted::reject(format_args!(
            "the protein {} does not start with a taxon and a dot",
            excerpt(id)
        )));
    };

    taxa.admit(taxon)?;
    out.record("string", id)
}

/// What the identifier itself says. Each file writes it, so that each joins with other sources by itself.
fn identify(protein: Entity<'_, '_>, id: &str) {
    let out = protein.output();
    let (taxon, local) = id.split_once('.').unwrap_or_default();
    protein
        .a("Protein")
        .link("x-taxonomy", out.entity("taxonomy", taxon));

    // Locus names can look like UniProt's accessions, so those are left to the aliases.
    if local.starts_with("ENS") {
        protein.xref("x-ensembl", "ensembl", local);
    }
}

fn name(row: &Row<'_>, out: &Output<'_>, taxa: &Taxa) -> Outcome {
    let [id, name, size, annotation] = row.first();
    let protein = protein(out, id, taxa)?;

    identify(protein, id);
    protein
        .label(name)
        .text("preferred-name", name)
        .integer("length", size)
        .description(annotation);
    Ok(())
}
