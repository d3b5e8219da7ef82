//! The papers that an entry cites.

use super::entry::{PdbEntry, one_line, remaining_items};
use crate::rdfize::Kind;

pub fn convert(entry: &PdbEntry<'_, '_>) {
    papers(entry);
    authors(entry);
}

fn papers(entry: &PdbEntry<'_, '_>) {
    let out = entry.node.output();

    for row in entry.block.rows("citation") {
        let path = format!("publication_{}", row.get("id"));
        let title = one_line(row.get("title"));
        let pubmed = match row.get("pdbx_database_id_PubMed") {
            "-1" => "",
            number => number,
        };
        let doi = row.get("pdbx_database_id_DOI");

        let paper = entry.part(&path).a("Publication").label(&title);
        paper
            .xref("owl:sameAs", "pubmed", pubmed)
            .link("owl:sameAs", out.entity("doi", doi));
        entry
            .node
            .link("hasPublication", paper)
            .xref("x-pubmed", "pubmed", pubmed);

        let if_fitting = |prefix, id| if out.fits(prefix, id) { id } else { "" };
        let values = [
            ("Title", &*title),
            ("PubmedId", if_fitting("pubmed", pubmed)),
            ("DOI", if_fitting("doi", doi)),
        ];
        for (class, value) in values {
            entry.quality(paper, &path, class, Kind::Text, value);
        }
        entry.quality(
            paper,
            &path,
            "PublicationYear",
            Kind::Integer,
            row.get("year"),
        );

        let journal = row.get("journal_abbrev");
        let is_unpublished = journal
            .trim_end_matches('.')
            .eq_ignore_ascii_case("To be published");
        if is_unpublished {
            paper.text("publicationStatus", journal);
        } else {
            paper.link(
                "isPublishedIn",
                out.hashed(journal).a("Journal").label(journal),
            );
        }
        remaining_items(paper, row);
    }
}

/// Authors are numbered through all the entry's papers.
fn authors(entry: &PdbEntry<'_, '_>) {
    for (index, row) in entry.block.rows("citation_author").enumerate() {
        let path = format!("publication_{}", row.get("citation_id"));
        let author = entry
            .part(format_args!("{path}/author_{}", index + 1))
            .a("foaf:Person")
            .label(row.get("name"));
        entry.part(&path).link("hasAuthor", author);
        remaining_items(author, row);
    }
}
