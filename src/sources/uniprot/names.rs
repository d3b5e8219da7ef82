//! `DE` and `GN` lines.
//!
//! In `DE`, a heading starts a name, and lines without one add to it. `Contains:` and `Includes:` start a part of the
//! protein, which owns the names that follow:
//!
//! ```text
//! RecName: Full=Insulin;
//! Contains:
//!   RecName: Full=Insulin B chain;
//!            Short=B chain;
//! ```

use super::links::with_evidence;
use crate::formats::entries::swissprot::{items, pairs, unwrapped};
use crate::rdfize::Entity;

/// Returns the protein's own first name.
pub fn protein(protein: Entity<'_, '_>, lines: &[&str]) -> Option<String> {
    let out = protein.output();
    if !lines.first()?.contains("Name: ") {
        // Until 2008 the description was free text.
        return Some(unwrapped(lines).trim_end_matches('.').to_owned());
    }

    let mut owner = protein;
    let mut name = out.absent();
    let mut first_name = None;
    for (index, line) in lines.iter().map(|line| line.trim()).enumerate() {
        let (heading, value) = match line.split_once(':') {
            Some((heading, value)) if !heading.contains('=') => (heading, value),
            _ => ("", line),
        };

        let predicate = match heading {
            "" => None,
            "RecName" => Some("recommendedName"),
            "AltName" => Some("alternativeName"),
            "SubName" => Some("submittedName"),
            "Contains" | "Includes" => {
                let first_name_line = lines.get(index + 1).map_or("", |line| line.trim());
                owner = part(protein, heading, line, first_name_line);
                continue;
            }
            "Flags" => {
                for flag in items(&with_evidence(protein, value)) {
                    protein.text("flag", flag);
                }
                continue;
            }
            _ => {
                out.warn("unknown heading in a DE line is not converted", line);
                continue;
            }
        };

        if let Some(predicate) = predicate {
            name = out
                .hashed(format_args!("{owner} {line}"))
                .a("Structured_Name");
            owner.link(predicate, name);
        }

        let value = with_evidence(name, value);
        let (kind, value) = value
            .trim()
            .trim_end_matches(';')
            .split_once('=')
            .unwrap_or_default();
        let Some(predicate) = name_predicate(kind) else {
            out.warn("unknown kind of name in a DE line is not converted", line);
            continue;
        };

        name.text(predicate, value);
        if kind == "EC" {
            owner.xref("enzyme", "ec", value);
        } else if kind == "Full" && owner == protein {
            first_name.get_or_insert_with(|| value.to_owned());
        }
    }
    first_name
}

/// The component or domain that a heading starts. Only its first name tells it from the protein's other parts.
fn part<'r, 'd>(
    protein: Entity<'r, 'd>,
    heading: &str,
    line: &str,
    first_name_line: &str,
) -> Entity<'r, 'd> {
    let part = protein
        .output()
        .hashed(format_args!("{protein} {line} {first_name_line}"))
        .a("Part");
    let predicate = if heading == "Contains" {
        "component"
    } else {
        "domain"
    };
    protein.link(predicate, part);
    part
}

fn name_predicate(kind: &str) -> Option<&'static str> {
    Some(match kind {
        "Full" => "fullName",
        "Short" => "shortName",
        "EC" => "ecName",
        "INN" => "internationalNonproprietaryName",
        "Allergen" => "allergenName",
        "Biotech" => "biotechName",
        "CD_antigen" => "cdAntigenName",
        _ => return None,
    })
}

/// A line that says only `and` separates two genes.
pub fn genes(protein: Entity<'_, '_>, lines: &[&str]) {
    let out = protein.output();
    for text in lines.split(|line| line.trim() == "and").map(unwrapped) {
        let gene = out.hashed(format_args!("{protein} {text}")).a("Gene");
        protein.link("encodedBy", gene);

        for (kind, names) in pairs(&with_evidence(gene, &text)) {
            let predicate = match kind {
                // Until 2004 the line was only names, with OR between those of one gene and AND between genes.
                "" if names.contains(" OR ") || names.contains(" AND ") => {
                    out.warn("a GN line with OR or AND is kept as text", names);
                    gene.text("rdfs:comment", names);
                    continue;
                }
                "Name" | "" => "skos:prefLabel",
                "Synonyms" => "skos:altLabel",
                "OrderedLocusNames" => "locusName",
                "ORFNames" => "orfName",
                _ => {
                    out.warn("unknown kind of name in a GN line is not converted", kind);
                    continue;
                }
            };
            for name in names.split(", ") {
                gene.text(predicate, name);
            }
        }
    }
}
