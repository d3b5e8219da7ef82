//! `MedlineCitation` and its `Article`, in the order of the DTD.

use super::{Citation, completeness, content, people, publication, texts, title};
use crate::formats::xml::Element;
use crate::rdfize::Entity;
use crate::rdfize::common::nlm::{date, link_registry_number, registry_number};

pub fn medline_citation(citation: Citation<'_, '_>, medline: Element<'_>) {
    let record = citation.record;
    record
        .link(
            "owner",
            citation.shared(medline.attribute("Owner"), "foaf:Agent"),
        )
        .link(
            "status",
            citation.shared(medline.attribute("Status"), "Status"),
        )
        .integer("version", medline.attribute("VersionID"))
        .date("version-date", medline.attribute("VersionDate"))
        .text("indexing-method", medline.attribute("IndexingMethod"))
        .date("date-created", date(medline.child("DateCreated")))
        .date("date-completed", date(medline.child("DateCompleted")))
        .date("date-revised", date(medline.child("DateRevised")));

    article(citation, medline.child("Article"));
    publication::journal(
        citation,
        medline.child("Article"),
        medline.child("MedlineJournalInfo"),
    );

    chemicals(citation, medline);
    supplementary_headings(citation, medline);
    texts(
        record,
        "citation-subset",
        medline.children("CitationSubset"),
    );
    comments_and_corrections(citation, medline);
    texts(
        record,
        "gene-symbol",
        medline.list("GeneSymbolList", "GeneSymbol"),
    );
    mesh_headings(citation, medline);
    record.integer("number-of-references", medline.get("NumberOfReferences"));

    people::subjects(citation, medline);
    other_identifiers(record, medline);

    content::other_abstracts(citation, medline);
    content::keywords(citation, medline);
    record.text("conflict-of-interest", medline.get("CoiStatement"));
    texts(
        record,
        "space-flight-mission",
        medline.children("SpaceFlightMission"),
    );
    people::investigators(citation, medline.children("InvestigatorList"));
    for note in medline.children("GeneralNote") {
        record
            .text("general-note", note.text())
            .text("general-note-owner", note.attribute("Owner"));
    }
}

fn supplementary_headings(citation: Citation<'_, '_>, medline: Element<'_>) {
    for name in medline.list("SupplMeshList", "SupplMeshName") {
        let heading = citation
            .shared(name.text(), "MeshHeading")
            .xref("x-mesh", "mesh", name.attribute("UI"))
            .text("supplemental-type", name.attribute("Type"));
        citation.record.link("supplemental-mesh-heading", heading);
    }
}

fn other_identifiers(record: Entity<'_, '_>, medline: Element<'_>) {
    for id in medline.children("OtherID") {
        record
            .text("other-id", id.text())
            .text("other-id-source", id.attribute("Source"));

        if id.text().starts_with("PMC") {
            // An embargo may follow, as in `PMC123 [Available on 01/01/15]`.
            let pmcid = id.text().split(' ').next().unwrap_or_default();
            record.xref("x-pmc", "pmc", pmcid);
        }
    }
}

fn article(citation: Citation<'_, '_>, article: Element<'_>) {
    let record = citation.record;
    title::label(citation, article, article.get("ArticleTitle"));
    record.text("publication-model", article.attribute("PubModel"));
    publication::locations(record, article);
    content::main_abstract(citation, article);

    // Until 2013 the one affiliation stood here, and not with an author.
    record.link(
        "affiliation",
        citation.shared(article.get("Affiliation"), "Organization"),
    );
    people::authors(
        citation,
        article.children("AuthorList").map(|list| (record, list)),
    );

    texts(record, "dc:language", article.children("Language"));
    data_banks(citation, article.child("DataBankList"));
    content::grants(citation, article.child("GrantList"));
    content::publication_types(
        citation,
        article.list("PublicationTypeList", "PublicationType"),
    );

    for published in article.children("ArticleDate") {
        // The DTD fixes it as `Electronic`.
        published.attribute("DateType");
        record.date("article-date", date(published));
    }
}

fn data_banks(citation: Citation<'_, '_>, list: Element<'_>) {
    let Citation { record, out, .. } = citation;
    completeness(record, "databank-list-complete", list);
    for bank in list.children("DataBank") {
        let name = bank.get("DataBankName");
        record.text("databank", name);

        for accession in bank.list("AccessionNumberList", "AccessionNumber") {
            let accession = accession.text();

            // A word such as `UNKNOWN` would join unrelated articles in a namespace that has no pattern.
            if !accession.contains(|c: char| c.is_ascii_digit()) {
                record.unknown("databank accession", accession);
                continue;
            }

            // Repositories such as figshare and Dryad give DOIs.
            let is_doi = accession.starts_with("10.") && accession.contains('/');
            if is_doi && let Some(prefix) = out.registry().prefix(name) {
                record.xref(out.term(format_args!("x-{prefix}")), "doi", accession);
            } else {
                record.database_xref(name, accession);
            }
        }
    }
}

fn chemicals(citation: Citation<'_, '_>, medline: Element<'_>) {
    for (number, chemical) in (1..).zip(medline.list("ChemicalList", "Chemical")) {
        let name = chemical.child("NameOfSubstance");
        let registered = registry_number(chemical.child("RegistryNumber"));
        let node = citation
            .item("chemical", "ch", number)
            .a("Chemical")
            .label(name.text())
            .xref("x-mesh", "mesh", name.attribute("UI"))
            .text("registry-number", registered);
        link_registry_number(node, registered);
    }
}

fn comments_and_corrections(citation: Citation<'_, '_>, medline: Element<'_>) {
    let comments = medline.list("CommentsCorrectionsList", "CommentsCorrections");
    for (number, comment) in (1..).zip(comments) {
        let kind = comment.attribute("RefType");
        let source = comment.get("RefSource");
        let pmid = comment.child("PMID");
        citation
            .item("comment-correction", "COMMENT_CORRECTION", number)
            .a("CommentCorrection")
            .label(source)
            .text("ref-type", kind)
            .text("ref-source", source)
            .xref("x-pubmed", "pubmed", pmid.text())
            .integer("ref-version", pmid.attribute("Version"))
            .text("note", comment.get("Note"));

        if kind == "Cites" {
            citation.record.xref("cites", "pubmed", pmid.text());
        }
    }
}

fn mesh_headings(citation: Citation<'_, '_>, medline: Element<'_>) {
    for (number, heading) in (1..).zip(medline.list("MeshHeadingList", "MeshHeading")) {
        let descriptor = heading.child("DescriptorName");
        let node = citation
            .item("mesh-heading", "mh", number)
            .a("MeshHeading")
            .label(descriptor.text())
            .xref("x-mesh", "mesh", descriptor.attribute("UI"))
            .text(
                "descriptor-major-topic",
                descriptor.attribute("MajorTopicYN"),
            )
            .text("descriptor-type", descriptor.attribute("Type"))
            .boolean(
                "descriptor-mapped-automatically",
                descriptor.attribute("AutoHM"),
            );

        for name in heading.children("QualifierName") {
            mesh_qualifier(node, name);
        }
    }
}

fn mesh_qualifier(heading: Entity<'_, '_>, name: Element<'_>) {
    let out = heading.output();

    // Older records have no UI.
    let in_mesh = out.entity("mesh", name.attribute("UI"));
    let qualifier = if in_mesh.exists() {
        in_mesh
    } else {
        // This links nothing, but keeps as text a UI that does not fit.
        out.hashed(name.text()).link("x-mesh", in_mesh)
    };
    qualifier.a("Mesh-Qualifier").label(name.text());
    heading.link("mesh-qualifier", qualifier);

    if name.attribute("MajorTopicYN") == "Y" {
        heading.link("major-qualifier", qualifier);
    }
    if name.attribute("AutoHM") == "Y" {
        heading.link("automatic-qualifier", qualifier);
    }
}
