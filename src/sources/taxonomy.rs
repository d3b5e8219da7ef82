//! NCBI Taxonomy: the tables of `taxdump` and `new_taxdump`.

use crate::formats::{Row, Table};
use crate::rdfize::{Entity, Job, Outcome, Output, Result, Unconverted};
use std::borrow::Cow;
use std::fmt::{self, Display};

const NODES: [&str; 13] = [
    "tax_id",
    "parent",
    "rank",
    "embl_code",
    "division",
    "inherited_division",
    "genetic_code",
    "inherited_genetic_code",
    "mitochondrial_code",
    "inherited_mitochondrial_code",
    "genbank_hidden",
    "hidden_subtree",
    "comments",
];
/// What `new_taxdump` adds.
const NEW_NODES: [&str; 5] = [
    "plastid_code",
    "inherited_plastid_code",
    "specified_species",
    "hydrogenosome_code",
    "inherited_hydrogenosome_code",
];

const NAMES: [&str; 4] = ["tax_id", "name", "unique_name", "class"];
const DIVISIONS: [&str; 4] = ["id", "code", "name", "comments"];
const GENETIC_CODES: [&str; 5] = ["id", "abbreviation", "name", "table", "starts"];
const CITATIONS: [&str; 7] = ["id", "key", "medline", "pubmed", "url", "text", "taxa"];
const IMAGES: [&str; 8] = [
    "id",
    "key",
    "url",
    "licence",
    "attribution",
    "source",
    "properties",
    "taxa",
];

pub fn convert(job: &Job<'_>) -> Result {
    job.pass()
        .file("nodes", Table::dump(&NODES).optional(&NEW_NODES), node)
        .file("names", Table::dump(&NAMES), name)
        .file("merged", Table::dump(&["old", "new"]), merged)
        .file("delnodes", Table::dump(&["tax_id"]), deleted)
        .file("division", Table::dump(&DIVISIONS), division)
        .file("gencode", Table::dump(&GENETIC_CODES), genetic_code)
        .file("citations", Table::dump(&CITATIONS), citation)
        .file("images", Table::dump(&IMAGES), image)
        .run()
}

fn hyphenated(words: &str) -> impl Display {
    fmt::from_fn(move |f| {
        let mut separator = "";
        for word in words.split(' ') {
            write!(f, "{separator}{word}")?;
            separator = "-";
        }
        Ok(())
    })
}

/// The node `<kind>-id-<number>`.
fn numbered<'r, 'd>(out: &'r Output<'d>, kind: &str, number: &str) -> Entity<'r, 'd> {
    if number.is_empty() {
        out.absent()
    } else {
        out.resource(format_args!("{kind}-id-{number}"))
    }
}

/// As [`numbered`], for the node that a row describes, which must have a number.
fn described<'r, 'd>(
    out: &'r Output<'d>,
    kind: &str,
    number: &str,
) -> std::result::Result<Entity<'r, 'd>, Unconverted> {
    if number.parse::<u64>().is_err() {
        return Err(Unconverted::reject(format_args!(
            "the {kind} id is not a number"
        )));
    }
    Ok(numbered(out, kind, number))
}

fn node(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let [id, parent, rank, embl_code] = row.first();
    let taxon = out.numbered_record("taxonomy", id)?.a("owl:Class");
    if parent != id {
        taxon.xref("rdfs:subClassOf", "taxonomy", parent);
    }

    let code = |column| numbered(out, "genetic-code", row.get(column));
    taxon
        .link("rank", out.resource(hyphenated(rank)).a("Rank").label(rank))
        .link(
            "embl-code",
            out.resource(embl_code).a("Embl-code").label(embl_code),
        )
        .link(
            "division-id",
            numbered(out, "division", row.get("division")),
        )
        .boolean("inherited-division", row.get("inherited_division"))
        .link("genetic-code-id", code("genetic_code"))
        .boolean("inherited-genetic-code", row.get("inherited_genetic_code"))
        .link("mitochondrial-genetic-code-id", code("mitochondrial_code"))
        .boolean(
            "inherited-mitochondrial-genetic-code",
            row.get("inherited_mitochondrial_code"),
        )
        .boolean("genbank-hidden", row.get("genbank_hidden"))
        .boolean("hidden-subtree-root", row.get("hidden_subtree"))
        .text("comment", row.get("comments"))
        .link("plastid-genetic-code-id", code("plastid_code"))
        .boolean(
            "inherited-plastid-genetic-code",
            row.get("inherited_plastid_code"),
        )
        .boolean("specified-species", row.get("specified_species"))
        .link("hydrogenosome-genetic-code-id", code("hydrogenosome_code"))
        .boolean(
            "inherited-hydrogenosome-genetic-code",
            row.get("inherited_hydrogenosome_code"),
        );
    Ok(())
}

fn name(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let [id, name, unique_name, class] = row.first();
    if name.is_empty() || class.is_empty() {
        return Err(Unconverted::reject("the name or its class is empty"));
    }

    let taxon = out
        .numbered_record("taxonomy", id)?
        .text(out.term(hyphenated(class)), name)
        .text("unique-name", unique_name);
    if class == "scientific name" {
        taxon.a("owl:Class").label(name);
    }
    Ok(())
}

fn merged(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let [old, new] = row.first();
    out.numbered_record("taxonomy", old)?
        .boolean("owl:deprecated", true)
        .xref("merged-into", "taxonomy", new);
    Ok(())
}

fn deleted(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    out.numbered_record("taxonomy", row.get("tax_id"))?
        .boolean("owl:deprecated", true)
        .a("Deleted-Taxon");
    Ok(())
}

fn division(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let [id, code, name, comments] = row.first();
    described(out, "division", id)?
        .a("Division")
        .label(name)
        .text("division-code", code)
        .text("comment", comments);
    Ok(())
}

fn genetic_code(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let [id, abbreviation, name, table, starts] = row.first();
    described(out, "genetic-code", id)?
        .a("Genetic-Code")
        .label(name)
        .text("abbreviation", abbreviation)
        .text("translation-table", table)
        .text("start-codons", starts);
    Ok(())
}

/// The MEDLINE id comes before the PubMed id, whatever NCBI's readme says. Zero means none.
fn citation(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let [id, key, medline, pubmed, url, text, taxa] = row.first();
    let key = unescape(key);
    let given = |id| if id == "0" { "" } else { id };

    let citation = described(out, "citation", id)?
        .a("Citation")
        .label(&key)
        .text("citation-key", &key)
        .text("medline-id", given(medline))
        .xref("x-pubmed", "pubmed", given(pubmed))
        .link("rdfs:seeAlso", out.url(url))
        .text("text", unescape(text));

    for taxon in taxa.split_whitespace() {
        out.entity("taxonomy", taxon).link("citation", citation);
    }
    Ok(())
}

fn image(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let [id, key, url, licence, attribution, source, properties, taxa] = row.first();
    let image = described(out, "image", id)?
        .a("Image")
        .label(key)
        .link("rdfs:seeAlso", out.url(url))
        .text("license", licence)
        .text("attribution", attribution)
        .text("source", source)
        .text("properties", properties);

    for taxon in taxa.split_whitespace() {
        out.entity("taxonomy", taxon).link("image", image);
    }
    Ok(())
}

/// Undoes `\"`, `\n`, `\t` and `\\`. Splitting at `\\` first keeps its second half from starting an escape.
fn unescape(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return text.into();
    }

    let plain = text.split(r"\\").map(|part| {
        part.replace("\\\"", "\"")
            .replace(r"\n", "\n")
            .replace(r"\t", "\t")
    });
    plain.collect::<Vec<_>>().join("\\").into()
}
