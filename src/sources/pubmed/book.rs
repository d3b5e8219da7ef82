//! `BookDocument`: a book of the NCBI Bookshelf, or a chapter of one.

use super::{Citation, content, people, publication, texts, title};
use crate::formats::xml::Element;
use crate::rdfize::Entity;
use crate::rdfize::common::nlm::{date, joined};
use std::ops::RangeFrom;

pub fn document(citation: Citation<'_, '_>, document: Element<'_>) {
    let record = citation.record;
    let book = document.child("Book");
    publication::own_identifiers(citation, document);

    let node = describe_book(citation, book);
    publication::pagination(node, document.child("Pagination"));
    record.a("Book-Document").link("book", node);
    location_labels(record, document);

    let chapter = bookshelf_title(record, document.child("ArticleTitle"));
    let is_chapter = document.child("ArticleTitle").exists();
    let english = if is_chapter {
        chapter
    } else {
        book.get("BookTitle")
    };
    let is_labelled = title::label(citation, document, english);
    if !is_labelled {
        record.label(book.get("BookTitle"));
    }
    texts(record, "dc:language", document.children("Language"));

    contributors(citation, document, node);

    content::publication_types(citation, document.children("PublicationType"));
    content::main_abstract(citation, document);
    sections(citation, record, document.child("Sections"), &mut (1..));
    content::keywords(citation, document);
    record
        .text(
            "contribution-date",
            partial_date(document.child("ContributionDate")),
        )
        .date("date-revised", date(document.child("DateRevised")));
    content::grants(citation, document.child("GrantList"));

    for list in document.children("ItemList") {
        for item in list.children("Item") {
            let text = joined(": ", || [list.attribute("ListType"), item.text()]);
            record.text("item", text);
        }
    }
    publication::references(citation, document, &mut (1..));
}

/// The authors, editors and investigators of the document and of its book.
fn contributors<'r, 'd>(
    citation: Citation<'r, 'd>,
    document: Element<'_>,
    book_node: Entity<'r, 'd>,
) {
    let record = citation.record;
    let book = document.child("Book");

    // Where a chapter names its own authors, those of the book did not write it.
    let is_chapter = document.child("ArticleTitle").exists();
    let has_own_authors = is_chapter
        && document
            .children("AuthorList")
            .any(|list| !people::are_editors(list));
    let own_lists = document.children("AuthorList").map(|list| (record, list));
    let book_lists = book.children("AuthorList").map(|list| {
        let owner = if has_own_authors && !people::are_editors(list) {
            book_node
        } else {
            record
        };
        (owner, list)
    });
    people::authors(citation, own_lists.chain(book_lists));

    let investigators = document
        .children("InvestigatorList")
        .chain(book.children("InvestigatorList"));
    people::investigators(citation, investigators);
}

fn describe_book<'r, 'd>(citation: Citation<'r, 'd>, book: Element<'_>) -> Entity<'r, 'd> {
    let node = citation.part("BOOK").a("Book");
    node.label(bookshelf_title(node, book.child("BookTitle")))
        .text("publisher", book.get("Publisher/PublisherName"))
        .text(
            "publisher-location",
            book.get("Publisher/PublisherLocation"),
        )
        .text("beginning-date", partial_date(book.child("BeginningDate")))
        .text("ending-date", partial_date(book.child("EndingDate")))
        .text("volume", book.get("Volume"))
        .text("volume-title", book.get("VolumeTitle"))
        .text("edition", book.get("Edition"))
        .text(
            "collection-title",
            // The collection's path is not the book's, so it is written on nothing.
            bookshelf_title(citation.out.absent(), book.child("CollectionTitle")),
        )
        .text("medium", book.get("Medium"))
        .text("report-number", book.get("ReportNumber"));

    publication::publication_date(node, book.child("PubDate"));
    publication::locations(node, book);
    for isbn in book.children("Isbn") {
        node.xref("x-isbn", "isbn", isbn.text());
    }
    node
}

/// Returns a title's text, and writes its path on the Bookshelf.
fn bookshelf_title<'a>(node: Entity<'_, '_>, title: Element<'a>) -> &'a str {
    let path = ["book", "part", "sec"].map(|name| title.attribute(name));
    node.text("bookshelf-path", joined("/", || path));
    title.text()
}

fn partial_date(date: Element<'_>) -> impl std::fmt::Display {
    joined("-", move || {
        ["Year", "Month", "Day", "Season"].map(|part| date.get(part))
    })
}

fn location_labels(node: Entity<'_, '_>, owner: Element<'_>) {
    for label in owner.children("LocationLabel") {
        node.text(
            "location-label",
            joined(" ", || [label.attribute("Type"), label.text()]),
        );
    }
}

/// The table of contents.
fn sections<'d>(
    citation: Citation<'_, 'd>,
    parent: Entity<'_, 'd>,
    list: Element<'_>,
    numbers: &mut RangeFrom<usize>,
) {
    for section in list.children("Section") {
        let number = numbers.next().unwrap_or_default();
        let node = citation
            .part(format_args!("SECTION_{number}"))
            .a("Book-Section")
            .integer("order", number);
        node.label(bookshelf_title(node, section.child("SectionTitle")));
        parent.link("section", node);

        location_labels(node, section);
        sections(citation, node, section, numbers);
    }
}
