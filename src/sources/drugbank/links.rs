//! Links to other databases and to the literature.

use crate::formats::xml::Element;
use crate::rdfize::Entity;

const REFERENCE_LISTS: [(&str, &str); 4] = [
    ("articles", "article"),
    ("textbooks", "textbook"),
    ("links", "link"),
    ("attachments", "attachment"),
];

pub fn convert(xml: Element<'_>, drug: Entity<'_, '_>) {
    external_identifiers(xml, drug, "iuphar.ligand");
    references(xml.child("general-references"), drug);

    for code in xml.list("atc-codes", "atc-code") {
        atc_code(code, drug);
    }
    for code in xml.list("ahfs-codes", "ahfs-code") {
        drug.xref("x-ahfs", "ahfs", code.text());
    }
    for entry in xml.list("pdb-entries", "pdb-entry") {
        drug.xref("pdb-entry", "pdb", entry.text());
    }

    for link in xml.list("external-links", "external-link") {
        // The name of the site adds nothing to its address.
        link.child("resource").ignore();
        drug.link("rdfs:seeAlso", web_address(drug, link.get("url")));
    }
    for document in ["fda-label", "msds"] {
        drug.link(document, web_address(drug, xml.get(document)));
    }
}

fn atc_code(xml: Element<'_>, drug: Entity<'_, '_>) {
    let out = drug.output();
    let mut narrower = out.entity("atc", xml.attribute("code"));
    drug.link("x-atc", narrower);

    // The length of a code gives its level, whatever the order in the file.
    let mut levels: Vec<Element<'_>> = xml.children("level").collect();
    levels.sort_by_key(|level| std::cmp::Reverse(level.attribute("code").len()));
    for level in levels {
        let broader = out
            .entity("atc", level.attribute("code"))
            .label(level.text());
        if broader != narrower {
            narrower.link("atc-parent", broader);
        }
        narrower = broader;
    }
}

/// DrugBank's own documents have no scheme.
fn web_address<'r, 'd>(owner: Entity<'r, 'd>, url: &str) -> Entity<'r, 'd> {
    let scheme = if url.starts_with("//") { "https:" } else { "" };
    owner.output().url(format_args!("{scheme}{url}"))
}

/// The texts of an element's children, to name a node that has no identifier. They do not count as read.
pub fn content_of(xml: Element<'_>) -> String {
    xml.elements()
        .map(Element::peek)
        .collect::<Vec<_>>()
        .join("|")
}

pub fn references(xml: Element<'_>, owner: Entity<'_, '_>) {
    let references = REFERENCE_LISTS
        .iter()
        .flat_map(|(list, item)| xml.list(list, item));

    for reference in references {
        let pubmed_id = reference.get("pubmed-id");
        let citation = owner
            .output()
            .hashed(content_of(reference))
            .a("Citation")
            .label(reference.get("citation"))
            .label(reference.get("title"))
            .text("ref-id", reference.get("ref-id"))
            .text("isbn", reference.get("isbn"))
            .xref("x-pubmed", "pubmed", pubmed_id)
            .link("rdfs:seeAlso", web_address(owner, reference.get("url")));

        owner
            .xref("reference", "pubmed", pubmed_id)
            .link("citation", citation);
    }
}

/// The Guide to Pharmacology numbers its ligands and its targets apart. `iuphar_prefix` says which the owner is.
pub fn external_identifiers(xml: Element<'_>, owner: Entity<'_, '_>, iuphar_prefix: &str) {
    let out = owner.output();
    for external in xml.list("external-identifiers", "external-identifier") {
        let resource = external.get("resource").to_lowercase();
        let id = external.get("identifier");
        let prefix = prefix_of(&resource);
        let predicate = out.term(format_args!("x-{prefix}"));

        match &*resource {
            // UniProt's other name for an entry, such as `THRB_HUMAN`.
            "uniprot accession" if is_entry_name(id) => {
                owner.link(predicate, out.unchecked("uniprot", id))
            }
            // A drug's code as a ligand, which is no entry of the PDB.
            "pdb" if !out.fits("pdb", id) => {
                owner.xref(predicate, "ccd", id).database_xref("ccd", id)
            }
            "wikipedia" => owner.link(predicate, out.unchecked("wikipedia", id.replace(' ', "_"))),
            "uniprotkb" | "pubchem compound" => {
                owner.link(predicate, with_exact_match(owner, &prefix, id))
            }
            "guide to pharmacology" => owner
                .xref(predicate, &prefix, id)
                .database_xref(iuphar_prefix, id),
            "iuphar" => owner
                .xref(predicate, iuphar_prefix, id)
                .database_xref(iuphar_prefix, id),
            _ if prefix == "hgnc" => {
                owner.xref(predicate, "hgnc", id.rsplit(':').next().unwrap_or(id))
            }
            _ => owner.xref(predicate, &prefix, id),
        };
    }
}

fn is_entry_name(id: &str) -> bool {
    let is_word = |part: &str| {
        !part.is_empty()
            && part
                .bytes()
                .all(|b| b.is_ascii_uppercase() || b.is_ascii_digit())
    };
    id.split_once('_')
        .is_some_and(|(protein, species)| is_word(protein) && is_word(species))
}

/// A record of another database, tied to its provider's own IRI.
pub fn with_exact_match<'r, 'd>(owner: Entity<'r, 'd>, prefix: &str, id: &str) -> Entity<'r, 'd> {
    let out = owner.output();
    let record = out.entity(prefix, id);
    let namespace = out.registry().lookup(prefix);

    match namespace.and_then(|namespace| namespace.provider_iri()) {
        Some((before, after)) => record.link(
            "skos:exactMatch",
            out.url(format_args!("{before}{id}{after}")),
        ),
        None => record,
    }
}

/// A resource's prefix, as it is spelt in its `x-` predicate.
fn prefix_of(resource: &str) -> String {
    match resource {
        "uniprotkb" | "uniprot accession" => "uniprot",
        "drugs product database (dpd)" => "dpd",
        "kegg compound" | "kegg drug" => "kegg",
        "national drug code directory" => "ndc",
        "guide to pharmacology" => "gtp",
        "human protein reference database (hprd)" => "hprd",
        "genbank gene database" => "genbank",
        "genbank protein database" => "gi",
        "hugo gene nomenclature committee (hgnc)" => "hgnc",
        "therapeutic targets database" => "ttd",
        "rxcui" => "rxnorm",
        other => other,
    }
    .replace(' ', "")
}
