//! An entry, and what its parts have in common.

use super::{experiment, molecules, publications};
use crate::display::excerpt;
use crate::formats::entries::mmcif::{Block, Row};
use crate::rdfize::{Entity, Kind, Outcome, Output, Unconverted};
use crate::registry::is_number;
use std::fmt::Display;

/// How the names start of the categories that are left out on purpose: coordinates, geometry and laboratory detail.
#[rustfmt::skip]
const LEFT_OUT: &[&str] = &[
    "atom_", "audit_conform", "chem_comp", "citation_editor", "computing", "database_PDB_", "diffrn", "em_", "entity_",
    "exptl_", "ndb_", "pdbx_", "phasing", "refine_", "reflns", "software", "space_group", "struct_",
];

pub fn record<'r, 'd>(out: &'r Output<'d>, id: &str) -> Result<Entity<'r, 'd>, Unconverted> {
    let is_classic = id.len() == 4 && id.starts_with(|c: char| c.is_ascii_digit());
    if !is_classic && !id.to_ascii_lowercase().starts_with("pdb_") {
        return Err(Unconverted::reject(format_args!(
            "{} is not a PDB identifier",
            excerpt(id)
        )));
    }
    Ok(out.record("pdb", id.to_ascii_uppercase())?.a("Experiment"))
}

/// The identifier as it stands in the entry's IRI, which is `4HHB` also for `pdb_00004hhb`.
pub fn identifier(entry: Entity<'_, '_>) -> String {
    entry.to_string().trim_start_matches("pdb:").to_owned()
}

pub fn chain<'r, 'd>(entry: Entity<'r, 'd>, name: &str) -> Entity<'r, 'd> {
    let chain = entry.pdb_chain(name).a("Chain");
    entry.link("hasChain", chain);
    chain
}

pub struct PdbEntry<'r, 'd> {
    pub node: Entity<'r, 'd>,
    pub block: &'r Block<'r>,
    id: String,
}

impl<'r, 'd> PdbEntry<'r, 'd> {
    /// The node `pdb_resource:<id>/<path>`.
    pub fn part(&self, path: impl Display) -> Entity<'r, 'd> {
        self.node
            .output()
            .resource(format_args!("{}/{path}", self.id))
    }

    /// `owner has<Class> node`, where the node is at `<path>/<class>` and `hasValue` the value.
    pub fn quality(&self, owner: Entity<'r, 'd>, path: &str, class: &str, kind: Kind, value: &str) {
        if value.is_empty() {
            return;
        }
        let Some((initial, rest)) = class.split_at_checked(1) else {
            return;
        };

        let initial = initial.to_ascii_lowercase();
        let node = self
            .part(format_args!("{path}/{initial}{rest}"))
            .a(class)
            .value("hasValue", kind, value);
        owner.link(owner.output().term(format_args!("has{class}")), node);
    }
}

/// Writes the items of a row that have no term of their own, as text under their mmCIF names.
pub fn remaining_items(node: Entity<'_, '_>, row: Row<'_>) {
    for (item, value) in row.unread() {
        if item.ends_with("ordinal") || item == "entry_id" {
            continue;
        }

        let predicate = node
            .output()
            .term(format_args!("{}.{item}", row.category()));
        node.text(predicate, value);
    }
}

pub fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// `X-RAY DIFFRACTION` as `XRayDiffraction`.
pub fn camel_case(words: &str) -> String {
    let words = words
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter_map(|word| word.split_at_checked(1));
    words
        .flat_map(|(initial, rest)| [initial.to_ascii_uppercase(), rest.to_ascii_lowercase()])
        .collect()
}

pub fn convert(block: &Block<'_>, out: &Output<'_>) -> Outcome {
    let id = block
        .rows("entry")
        .next()
        .map_or(block.name, |row| row.get("id"));
    let node = record(out, id)?;
    let entry = PdbEntry {
        node,
        block,
        id: identifier(node),
    };

    if block.rows("entity").next().is_none() {
        return Err(Unconverted::reject(
            "the entry has no _entity; is the file cut off?",
        ));
    }

    description(&entry);
    dates(&entry);
    let determination = experiment::convert(&entry);
    molecules::convert(&entry, determination);
    publications::convert(&entry);

    for category in block.unread() {
        let is_left_out = LEFT_OUT.iter().any(|start| category.starts_with(start));
        if !is_left_out {
            out.warn(
                &format!("unknown category _{category} is not converted"),
                id,
            );
        }
    }
    Ok(())
}

/// The title, keywords, depositors and other identifiers.
fn description(&PdbEntry { node, block, .. }: &PdbEntry<'_, '_>) {
    let out = node.output();
    let dublin_core = |name| out.url(format_args!("http://purl.org/dc/elements/1.1/{name}"));
    node.text(dublin_core("identifier"), node);

    for row in block.rows("struct") {
        let title = one_line(row.get("title"));
        node.label(&title).text(dublin_core("title"), &title);
        remaining_items(node, row);
    }

    for row in block.rows("struct_keywords") {
        for keyword in keywords(&one_line(row.get("text"))) {
            node.text("keyword", keyword);
        }
        node.text("classification", row.get("pdbx_keywords"));
        remaining_items(node, row);
    }

    for row in block.rows("audit_author") {
        node.text("depositor", row.get("name"));
        remaining_items(node, row);
    }

    for row in block.rows("database_2") {
        let database = row.get("database_id");
        let code = row.get("database_code");
        node.text("databaseCode", format_args!("{database}:{code}"))
            .text("extendedId", row.get("pdbx_database_accession"))
            .xref("x-doi", "doi", row.get("pdbx_DOI"));
    }
}

/// Commas part the keywords, but for those in brackets and in chemical names: `1,2-dioxygenase`, `N,N'-dimethylurea`.
fn keywords(text: &str) -> Vec<&str> {
    let is_locant = |word: &str| {
        let word = word.trim_end_matches('\'');
        is_number(word) || word.len() == 1
    };
    let is_break = |c: char| !c.is_ascii_alphanumeric() && c != '\'';
    let is_balanced = text.matches('(').count() == text.matches(')').count();

    let mut keywords = Vec::new();
    let mut start = 0;
    let mut depth = 0_usize;
    for (at, mark) in text.match_indices(['(', ')', ',']) {
        let before = text[..at].rsplit(is_break).next().unwrap_or_default();
        let after = text[at + 1..].split(is_break).next().unwrap_or_default();
        match mark {
            "(" if is_balanced => depth += 1,
            ")" => depth = depth.saturating_sub(1),
            "," if depth == 0 && !(is_locant(before) && is_locant(after)) => {
                keywords.push(&text[start..at]);
                start = at + 1;
            }
            _ => {}
        }
    }

    keywords.push(&text[start..]);
    keywords
}

/// The earliest revision is the release. Dictionary 4 has another category for them than later ones.
fn dates(&PdbEntry { node, block, .. }: &PdbEntry<'_, '_>) {
    for row in block.rows("pdbx_database_status") {
        node.date("depositionDate", row.get("recvd_initial_deposition_date"));
        remaining_items(node, row);
    }
    for row in block.rows("database_PDB_rev") {
        node.date("depositionDate", row.get("date_original"));
    }

    let mut revisions: Vec<_> = block
        .rows("pdbx_audit_revision_history")
        .map(|row| row.get("revision_date"))
        .collect();
    revisions.extend(block.rows("database_PDB_rev").map(|row| row.get("date")));
    for date in &revisions {
        node.date("revisionDate", date);
    }

    // Dates are written as YYYY-MM-DD. One that is unknown sorts first, and may be the release.
    node.date(
        "releaseDate",
        revisions.into_iter().min().unwrap_or_default(),
    );
}
