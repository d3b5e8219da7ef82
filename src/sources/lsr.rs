//! The registry of namespaces as a dataset, in the terms of Bio2RDF's Life Science Registry.

use crate::formats::{Row, Table};
use crate::rdfize::{Job, Outcome, Output, Result};
use crate::registry::{COLUMNS, PLACEHOLDER};

pub fn convert(job: &Job<'_>) -> Result {
    let table = Table::with_header(&COLUMNS[..1]).optional(&COLUMNS[1..]);
    job.pass().file("namespaces", table, namespace).run()
}

fn namespace(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let prefix = row.get("prefix");
    let title = row.get("title");

    let dataset = out.record("lsr", prefix)?.a("Dataset").a("dctypes:Dataset");
    dataset
        .label(if title.is_empty() { prefix } else { title })
        .text("idot:preferredPrefix", prefix);
    for synonym in row.list("synonyms", "|") {
        dataset.text("idot:alternativePrefix", synonym);
    }

    dataset.text("idot:identifierPattern", row.get("pattern"));
    dataset.text(
        "idot:accessPattern",
        row.get("provider_page").replace(PLACEHOLDER, "$id"),
    );
    dataset.text(
        "provider-iri",
        row.get("provider_iri").replace(PLACEHOLDER, "$id"),
    );

    let forms = row
        .list("provider_iri", " ")
        .chain(row.list("other_iris", " "));
    for form in forms {
        if let Some((before, after)) = form.split_once(PLACEHOLDER) {
            dataset.text(
                "void:uriRegexPattern",
                format_args!("^{}(.+){}$", escaped(before), escaped(after)),
            );
        }
    }
    dataset.link("x-miriam", out.entity("miriam", row.get("identifiers_org")));

    let class = out.resource_class(prefix).a("owl:Class");
    class.text(
        "rdfs:label",
        format_args!("{prefix} resource [{prefix}_vocabulary:Resource]"),
    );
    class.link("sio:is-member-of", dataset);
    dataset.link("sio:has-member", class);
    Ok(())
}

/// Only what XPath's regular expressions need, since they refuse a backslash before other characters.
fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        if r"\.?*+{}()[]^$|".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}
