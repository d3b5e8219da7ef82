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
    classify(
        entry
            .label(title)
            .text("preferred-title", title)
            .text("prefix", row.get("prefix")),
        class,
        row.get("number"),
    );
    for (column, predicate) in [
        ("alternative", "alternative-title"),
        ("included", "included-title"),
    ] {
        row.list(column, ";;")
            .fold(entry, |entry, title| entry.text(predicate, title));
    }
    let targets = title
        .strip_prefix("MOVED TO")
        .unwrap_or_default()
        .split(|letter: char| !letter.is_ascii_digit());
    targets.fold(entry, |entry, number| {
        entry.xref("superceded-by", "omim", number)
    });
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

    // A semicolon that follows neither a number nor a key is part of a name.
    let mut pending = String::new();
    let mut parts = row.get("phenotypes").split_inclusive(';').peekable();
    while let Some(part) = parts.next() {
        pending.push_str(part);
        if parts.peek().is_some() && !NUMBER_OR_KEY.is_match(part) {
            continue;
        }

        let phenotype = pending.trim_end_matches(';').trim();
        if !phenotype.is_empty() && !phenotype_map(row, entry, phenotype) {
            out.warn(
                "a phenotype has no mapping key, and is kept as text",
                phenotype,
            );
            entry.text("phenotype", phenotype);
        }
        pending.clear();
    }
    Ok(())
}

fn morbid_locus(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let entry = out.numbered_record("omim", row.get("number"))?;
    let phenotype = row.get("phenotype");
    symbols(row, entry.text("cytolocation", row.get("location")));
    if phenotype_map(row, entry, phenotype) {
        Ok(())
    } else {
        Err(Unconverted::reject(format_args!(
            "the phenotype {} has no mapping key",
            excerpt(phenotype)
        )))
    }
}

fn symbols(row: &Row<'_>, entry: Entity<'_, '_>) {
    for symbol in row.list("symbols", ",") {
        entry.link("gene-symbol", entry.output().entity("symbol", symbol));
    }
}

/// Whether the text is a phenotype. Its node is named from content, so that both maps describe the same one.
fn phenotype_map(row: &Row<'_>, entry: Entity<'_, '_>, text: &str) -> bool {
    let Some(parts) = PHENOTYPE.captures(text) else {
        return false;
    };
    let [name, number, key, inheritance] =
        [1, 2, 3, 4].map(|group| parts.get(group).map_or("", |part| part.as_str()));
    let out = entry.output();
    let own = row.get("number");
    let digest = md5(&format!(
        "{name}|{}|{key}",
        if number.is_empty() { own } else { number }
    ));
    let map = out
        .resource(format_args!("{own}_pm_{digest}"))
        .a("Phenotype-Map");
    map.label(format_args!("phenotype mapping for {own}"))
        .text("phenotype", name);
    map.link("mimNumber", entry.link("phenotype-map", map));
    map.link(
        "phenotypeMimNumber",
        out.entity("omim", number).link("phenotype-map", map),
    );
    inheritance
        .split(',')
        .fold(map, |map, mode| map.text("phenotypeInheritance", mode));
    row.list("symbols", ",").fold(map, |map, symbol| {
        map.link("gene-symbol", out.entity("hgnc.symbol", symbol))
    });
    let method = match key {
        "1" => "Mapping-by-association",
        "2" => "Mapping-by-linkage",
        "3" => "Mapping-by-mutation",
        _ => "Mapping-by-copy-number-variation",
    };
    map.link(
        "mapping-method",
        out.named(method).subclass_of("Mapping-Method"),
    );
    for mark in name.chars().take_while(|letter| "?{[".contains(*letter)) {
        let predicate = match mark {
            '?' => "is-provisional",
            '{' => "is-susceptibility",
            _ => "is-non-disease",
        };
        map.boolean(predicate, true);
    }
    true
}
