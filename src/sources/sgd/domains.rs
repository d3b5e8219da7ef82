//! `domains.tab`: where the signatures of InterPro's member databases match a protein.

use super::names::protein;
use crate::formats::{Row, Table};
use crate::rdfize::{Outcome, Output, Unconverted};
use crate::registry::is_number;

/// In the order of InterProScan's output, which has no header. SGD's own dump has one, and fewer columns.
const COLUMNS: [&str; 9] = [
    "systematic_name",
    "checksum",
    "protein_length",
    "domain_source",
    "domain_name",
    "domain_description",
    "start_index",
    "end_index",
    "e-value",
];

/// The namespaces of the methods that are not named after a database in the registry.
const METHODS: [(&str, &str); 20] = [
    ("BlastProDom", "prodom"),
    ("Coil", "coil"),
    ("Coils", "coil"),
    ("FPrintScan", "fprintscan"),
    ("HMMPanther", "panther"),
    ("HMMPfam", "pfam"),
    ("HMMPIR", "pir"),
    ("HMMSmart", "smart"),
    ("HMMTigr", "tigrfams"),
    ("MobiDBLite", "mobidblite"),
    ("PatternScan", "patternscan"),
    ("Phobius", "phobius"),
    ("ProfileScan", "profilescan"),
    ("ProSitePatterns", "prosite"),
    ("ProSiteProfiles", "prosite"),
    ("Seg", "seg"),
    ("SignalP", "signalp"),
    ("TIGRFAM", "tigrfams"),
    ("TIGRPFAM", "tigrfams"),
    ("TMHMM", "tmhmm"),
];

pub fn format() -> Table {
    Table::with_header(&COLUMNS)
        .dispensable("checksum")
        .dispensable("e-value")
        .only_by_name(&["date_of_run", "interpro_id"])
        .header_optional()
        .open_ended()
        .null("-")
}

pub fn domain(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let [
        name,
        _,
        length,
        method,
        id,
        description,
        start,
        stop,
        e_value,
    ] = row.first();

    if [name, method, id].contains(&"") {
        return Err(Unconverted::reject(
            "the protein, the method or the domain is empty",
        ));
    }

    // Without a header, only this shows that the columns are where they are expected.
    let is_empty_or_number = |cell: &str| cell.is_empty() || is_number(cell);
    if ![length, start, stop].into_iter().all(is_empty_or_number) {
        return Err(Unconverted::reject(
            "the protein's length, the start or the end is not a number",
        ));
    }

    let protein = protein(out, name);
    let alignment = out
        .resource(format_args!("da_{name}p_{id}_{start}_{stop}"))
        .a("Domain-Alignment");
    let domain = match namespace(out, method) {
        // A stretch of low complexity is like no other.
        Some(prefix) if id == "seg" => {
            out.unchecked(prefix, format_args!("seg-{name}-{start}-{stop}"))
        }
        Some(prefix) => out.entity(prefix, id),
        None => {
            alignment.unknown("domain-source", method);
            alignment.text("domain-name", id);
            out.absent()
        }
    };

    let shown = if domain.exists() {
        domain.to_string()
    } else {
        id.to_owned()
    };
    alignment
        .label(format_args!(
            "domain alignment between {protein} and {shown}"
        ))
        .link("query", protein.link("has-proper-part", domain))
        .link("target", domain)
        .integer("query-start", start)
        .integer("query-stop", stop)
        .double("e-value", if e_value == "NA" { "" } else { e_value })
        .text("domain-description", description)
        .date("date-of-run", row.get("date_of_run"))
        .xref("x-interpro", "interpro", row.get("interpro_id"));
    Ok(())
}

fn namespace<'a>(out: &Output<'_>, method: &'a str) -> Option<&'a str> {
    // SignalP has a variant for each group of organisms, such as `SignalP_EUK`.
    let method = if method.starts_with("SignalP") {
        "SignalP"
    } else {
        method
    };

    let listed = METHODS
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(method));
    match listed {
        Some((_, prefix)) => Some(prefix),
        None => out.registry().lookup(method).map(|_| method),
    }
}
