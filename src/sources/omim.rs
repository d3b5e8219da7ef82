//! OMIM: its four flat files, read by position because their column names drift.

use crate::display::excerpt;
use crate::formats::{Row, Table};
use crate::rdfize::{Entity, Job, Outcome, Output, Result, Unconverted, md5};
use regex::Regex;
use std::sync::LazyLock;

/// `name, 202110 (3), inheritance`. Names hold commas, digits and parentheses, so the last key counts.
static PHENOTYPE: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^(.*?)(?:,?\s*\b(\d{6}))?\s*\(([1-4])\)(?:,\s*([^()]*))?$")
        .expect("the pattern is valid")
});

/// A MIM number, or a mapping key in parentheses.
static NUMBER_OR_KEY: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"\b\d{6}\b|\(\d\)").expect("the pattern is valid"));

pub fn convert(job: &Job<'_>) -> Result {
    let links = job.table("mim2gene")?;
    let gene_map = job.table("genemap2")?;
    let table = |columns: &[&str]| Table::without_header(columns).version_after("# Generated:");

    job.pass()
        .file("mim2gene", links.format.clone(), |row, out| {
            entry_type(row, links.convert(row, out)?)
        })
        .file(
            "mimTitles",
            table(&["prefix", "number", "preferred", "alternative", "included"]),
            titles,
        )
        .file("genemap2", gene_map.format.clone(), |row, out| {
            locus(row, gene_map.convert(row, out)?)
        })
        .file(
            "morbidmap",
            table(&["phenotype", "symbols", "number", "location"]),
            morbid_locus,
        )
        .run()
}

fn classify(entry: Entity<'_, '_>, class: &str, number: &str) {
    let out = entry.output();
    entry.a(class).link(
        "rdfs:seeAlso",
        out.url(format_args!("http://omim.org/entry/{number}")),
    );
    entry.link(
        "owl:sameAs",
        out.url(format_args!("http://identifiers.org/omim/{number}")),
    );
}

fn entry_type(row: &Row<'_>, entry: Entity<'_, '_>) -> Outcome {
    let class = match row.get("type") {
        "gene" => "Gene",
        "phenotype" => "Phenotype",
        "gene/phenotype" => "Gene-phenotype",
        "predominantly phenotypes" => "Predominantly-phenotypes",
        "moved/removed" => "Moved-removed",
        other => {
            return Err(Unconverted::reject(format_args!(
                "{} is not an entry type",
                excerpt(other)
            )));
        }
    };

    classify(entry, class, row.get("number"));
    Ok(())
}

fn titles(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let entry = out.numbered_record("omim", row.get("number"))?;
    let title = row.get("preferred");
    let class = match row.get("prefix") {
        "Asterisk" => "Gene",
        "Plus" => "Gene-phenotype",
        "Number Sign" | "Percent" => "Phenotype",
        "NULL" => "Predominantly-phenotypes",
        "Caret" => "Moved-removed",
        other => {
            return Err(Unconverted::reject(format_args!(
                "{} is not a MIM number prefix",
                excerpt(other)
            )));
        }
    };

    entry
        .label(title)
        .text("preferred-title", title)
        .text("prefix", row.get("prefix"));
    classify(entry, class, row.get("number"));

    for (column, predicate) in [
        ("alternative", "alternative-title"),
        ("included", "included-title"),
    ] {
        for title in row.list(column, ";;") {
            entry.text(predicate, title);
        }
    }

    // `MOVED TO 200150 AND 200170`
    let targets = title.strip_prefix("MOVED TO").unwrap_or_default();
    for number in targets.split(|letter: char| !letter.is_ascii_digit()) {
        entry.xref("superceded-by", "omim", number);
    }
    Ok(())
}

fn locus(row: &Row<'_>, entry: Entity<'_, '_>) -> Outcome {
    let out = entry.output();
    entry.text(
        "chromosome",
        row.get("chromosome").trim_start_matches("chr"),
    );
    symbols(row, entry);

    for word in row.get("mouse").split([',', ';', ' ']) {
        match word.trim_matches(['(', ')']).strip_prefix("MGI:") {
            Some(number) => entry.xref("x-mgi", "mgi", number),
            None => entry.link(
                "mouse-gene-symbol",
                out.entity("symbol", word.to_uppercase()),
            ),
        };
    }

    phenotypes(row, entry);
    Ok(())
}

fn phenotypes(row: &Row<'_>, entry: Entity<'_, '_>) {
    let out = entry.output();

    // A semicolon that follows neither a number nor a key is part of a name.
    let mut pending = String::new();
    let mut parts = row.get("phenotypes").split_inclusive(';').peekable();
    while let Some(part) = parts.next() {
        pending.push_str(part);
        if parts.peek().is_some() && !NUMBER_OR_KEY.is_match(part) {
            continue;
        }

        let phenotype = pending.trim_end_matches(';').trim();
        if !phenotype.is_empty() && phenotype_map(row, entry, phenotype).is_none() {
            out.warn(
                "a phenotype has no mapping key, and is kept as text",
                phenotype,
            );
            entry.text("phenotype", phenotype);
        }
        pending.clear();
    }
}

fn morbid_locus(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let entry = out.numbered_record("omim", row.get("number"))?;
    let phenotype = row.get("phenotype");
    entry.text("cytolocation", row.get("location"));
    symbols(row, entry);

    match phenotype_map(row, entry, phenotype) {
        Some(_) => Ok(()),
        None => Err(Unconverted::reject(format_args!(
            "the phenotype {} has no mapping key",
            excerpt(phenotype)
        ))),
    }
}

fn symbols(row: &Row<'_>, entry: Entity<'_, '_>) {
    for symbol in row.list("symbols", ",") {
        entry.link("gene-symbol", entry.output().entity("symbol", symbol));
    }
}

/// Writes a phenotype of the entry, unless the text has no mapping key. Its node is named from content, so that the
/// gene map and the morbid map describe the same one.
fn phenotype_map<'r, 'd>(
    row: &Row<'_>,
    entry: Entity<'r, 'd>,
    text: &str,
) -> Option<Entity<'r, 'd>> {
    let parts = PHENOTYPE.captures(text)?;
    let [name, number, key, inheritance] =
        [1, 2, 3, 4].map(|group| parts.get(group).map_or("", |part| part.as_str()));

    let out = entry.output();
    let entry_number = row.get("number");
    let phenotype_number = if number.is_empty() {
        entry_number
    } else {
        number
    };
    let digest = md5(&format!("{name}|{phenotype_number}|{key}"));
    let map = out
        .resource(format_args!("{entry_number}_pm_{digest}"))
        .a("Phenotype-Map");
    map.label(format_args!("phenotype mapping for {entry_number}"))
        .text("phenotype", name);

    entry.link("phenotype-map", map);
    map.link("mimNumber", entry);
    let phenotype = out.entity("omim", number).link("phenotype-map", map);
    map.link("phenotypeMimNumber", phenotype);

    for mode in inheritance.split(',') {
        map.text("phenotypeInheritance", mode);
    }
    for symbol in row.list("symbols", ",") {
        map.link("gene-symbol", out.entity("hgnc.symbol", symbol));
    }

    mapping_method(map, key);
    marks(map, name);
    Some(map)
}

fn mapping_method(map: Entity<'_, '_>, key: &str) {
    let method = match key {
        "1" => "Mapping-by-association",
        "2" => "Mapping-by-linkage",
        "3" => "Mapping-by-mutation",
        _ => "Mapping-by-copy-number-variation",
    };

    map.link(
        "mapping-method",
        map.output().named(method).subclass_of("Mapping-Method"),
    );
}

/// The `?`, `{` and `[` that a phenotype's name may start with.
fn marks(map: Entity<'_, '_>, name: &str) {
    for mark in name.chars().take_while(|letter| "?{[".contains(*letter)) {
        let predicate = match mark {
            '?' => "is-provisional",
            '{' => "is-susceptibility",
            _ => "is-non-disease",
        };
        map.boolean(predicate, true);
    }
}
