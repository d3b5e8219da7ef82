//! InterPro's entries, their member signatures and the release's databases.

use crate::formats::markup;
use crate::formats::xml::{Element, Xml};
use crate::rdfize::{Entity, Job, Outcome, Output, Result};

const XML: Xml = Xml::new("interprodb", &["dbinfo", "interpro", "del_ref"]);

/// Each list of other entries, with its predicate.
const RELATIONS: [(&str, &str); 4] = [
    ("parent_list", "parent"),
    ("child_list", "child"),
    ("contains", "contains"),
    ("found_in", "found-in"),
];

pub fn convert(job: &Job<'_>) -> Result {
    let record = |element: &Element<'_>, out: &Output<'_>| match element.name() {
        "dbinfo" => database(*element, out),
        "del_ref" => deleted(*element, out),
        _ => entry(*element, out),
    };
    job.pass().file("entries", XML, record).run()
}

fn database(info: Element<'_>, out: &Output<'_>) -> Outcome {
    let [name, version, count, date] =
        ["dbname", "version", "entry_count", "file_date"].map(|name| info.attribute(name));
    if name == "INTERPRO" {
        out.version(version);
    }

    out.not_a_record();
    out.resource("bio2rdf.dataset.interpro").text(
        "database",
        format_args!("{name} v{version} ({count} entries) [{date}]"),
    );
    Ok(())
}

fn deleted(reference: Element<'_>, out: &Output<'_>) -> Outcome {
    out.record("interpro", reference.attribute("id"))?
        .a("Deleted-Entry")
        .boolean("owl:deprecated", true);
    Ok(())
}

fn entry(element: Element<'_>, out: &Output<'_>) -> Outcome {
    let name = element.get("name");
    let short_name = element.attribute("short_name");
    let kind = element.attribute("type");
    let entry = out.record("interpro", element.attribute("id"))?;
    let summary = element.child("abstract");

    entry
        .a(out.term(kind))
        .label(format_args!("{name} ({short_name}) {kind}"))
        .text("name", name)
        .text("short-name", short_name)
        .integer("protein-count", element.attribute("protein_count"))
        .boolean("is-llm", element.attribute("is-llm"))
        .boolean("is-llm-reviewed", element.attribute("is-llm-reviewed"))
        .boolean("abstract-is-llm", summary.attribute("is-llm"))
        .boolean(
            "abstract-is-llm-reviewed",
            summary.attribute("is-llm-reviewed"),
        )
        .text("dct:description", prose(summary, element));

    classifications(entry, element);
    for example in element.list("example_list", "example") {
        entry.link("example-entry", target(out, example.child("db_xref")));
    }
    for paper in element.list("pub_list", "publication") {
        publication(entry, paper);
    }
    related_entries(entry, element);
    cross_references(entry, element);
    taxa(
        entry,
        element,
        "taxonomy_distribution",
        "taxon-distribution",
    );
    taxa(entry, element, "key_species", "key-species");
    Ok(())
}

fn classifications(entry: Entity<'_, '_>, element: Element<'_>) {
    let out = entry.output();
    for term in element.list("class_list", "classification") {
        let id = term.attribute("id");
        let kind = term.attribute("class_type");
        let target = out
            .entity(kind, id)
            .text("category", term.get("category"))
            .text("name", term.get("description"));
        entry.link(xref_predicate(out, kind), target);
    }
}

fn related_entries(entry: Entity<'_, '_>, element: Element<'_>) {
    for (list, predicate) in RELATIONS {
        for other in element.list(list, "rel_ref") {
            entry.xref(predicate, "interpro", other.attribute("ipr_ref"));
        }
    }

    for secondary in element.list("sec_list", "sec_ac") {
        entry.xref(
            "secondary-accession",
            "interpro",
            secondary.attribute("acc"),
        );
    }
}

/// The member databases' signatures, and the documents and structures of other databases.
fn cross_references(entry: Entity<'_, '_>, element: Element<'_>) {
    let out = entry.output();
    for member in element.list("member_list", "db_xref") {
        let signature = target(out, member).text("name", member.attribute("name"));
        signature.integer("protein-count", member.attribute("protein_count"));
        entry
            .link("member", signature)
            .link(xref_predicate(out, member.attribute("db")), signature);
    }

    let documents = element.list("external_doc_list", "db_xref");
    let structures = element.list("structure_db_links", "db_xref");
    for xref in documents.chain(structures) {
        entry.link(xref_predicate(out, xref.attribute("db")), target(out, xref));
    }
}

/// Each taxon of a list, with the number of its proteins that match the entry.
fn taxa(entry: Entity<'_, '_>, element: Element<'_>, list: &str, predicate: &str) {
    for taxon in element.list(list, "taxon_data") {
        let name = taxon.attribute("name");
        let count = taxon.attribute("proteins_count");
        entry.text(predicate, format_args!("{name} ({count})"));
    }
}

fn xref_predicate<'r, 'd>(out: &'r Output<'d>, database: &str) -> Entity<'r, 'd> {
    out.term(format_args!("x-{}", database.to_ascii_lowercase()))
}

fn target<'r, 'd>(out: &'r Output<'d>, xref: Element<'_>) -> Entity<'r, 'd> {
    let database = match xref.attribute("db") {
        "PROSITEDOC" => "prosite",
        database => database,
    };
    out.record_in(database, xref.attribute("dbkey"))
}

/// A paper that is not in PubMed has `MEDLINE` as both database and key.
fn pubmed_number(paper: Element<'_>) -> &str {
    let xref = paper.child("db_xref");
    let database = xref.attribute("db");
    let key = xref.attribute("dbkey");
    if database == "PUBMED" { key } else { "" }
}

fn publication(entry: Entity<'_, '_>, paper: Element<'_>) {
    let out = entry.output();
    let number = pubmed_number(paper);
    let location = paper.child("location");

    let node = out
        .resource(paper.attribute("id"))
        .a("Publication")
        .label(markup::plain(paper.get("title")));
    node.text("authors", paper.get("author_list"))
        .text("journal", paper.get("journal"))
        .text("book-title", paper.get("book_title"))
        .text("volume", location.attribute("volume"))
        .text("issue", location.attribute("issue"))
        .text("pages", location.attribute("pages"))
        .integer("year", paper.get("year"))
        .link("rdfs:seeAlso", out.url(paper.get("url")))
        .xref("x-pubmed", "pubmed", number);

    entry
        .link("publication", node)
        .xref("x-pubmed", "pubmed", number);
}

/// The abstract as one line, with each citation and cross-reference spelt out where it stands.
fn prose(summary: Element<'_>, entry: Element<'_>) -> String {
    markup::prose_with(summary, &|element| match element.name() {
        "cite" => Some(citation(entry, element.attribute("idref"))),
        "db_xref" => Some(format!(
            "{}:{}",
            element.attribute("db").to_ascii_lowercase(),
            element.attribute("dbkey")
        )),
        _ => None,
    })
}

fn citation(entry: Element<'_>, id: &str) -> String {
    let paper = entry
        .list("pub_list", "publication")
        .find(|paper| paper.attribute("id") == id);
    match paper.map_or("", pubmed_number) {
        "" => id.to_owned(),
        number => format!("pubmed:{number}"),
    }
}
