//! Citations whose fields do not mean what they seem to.

use crate::support::Dump;
use crate::support::inputs::convert_text;

/// Converts citations with the PMIDs 1, 2 and so on. Each is the inside of `Article` and of `PubmedData`.
fn citations(citations: &[(&str, &str)]) -> Dump {
    let mut text = String::new();
    for (pmid, (article, data)) in (1..).zip(citations) {
        text += &format!(
            "<PubmedArticle><MedlineCitation><PMID>{pmid}</PMID><Article>{article}</Article></MedlineCitation>\
             <PubmedData>{data}</PubmedData></PubmedArticle>"
        );
    }
    convert_text(
        "pubmed",
        "pubmed26n0001.xml",
        &format!("<PubmedArticleSet>{text}</PubmedArticleSet>"),
    )
}

#[test]
fn without_an_english_title_the_vernacular_one_is_taken_with_its_language() {
    let article = |english: &str, languages: &[&str]| {
        let languages: String = languages
            .iter()
            .map(|code| format!("<Language>{code}</Language>"))
            .collect();
        format!(
            "<ArticleTitle>{english}</ArticleTitle>{languages}<VernacularTitle>Un essai</VernacularTitle>"
        )
    };
    let articles = [
        article("", &["fre"]),
        article("[Not Available].", &["eng", "fre"]),
        article("", &["fre", "spa"]),
        article("[A trial].", &["fre"]),
    ];
    let dump = citations(&articles.each_ref().map(|article| (article.as_str(), "")));

    assert_eq!(
        ["pubmed:1", "pubmed:2", "pubmed:3", "pubmed:4"]
            .map(|record| dump.objects(record, "dct:title")),
        [
            ["\"Un essai\"@fr"],
            ["\"Un essai\"@fr"],
            ["\"Un essai\"@und"],
            ["\"[A trial].\"@en"]
        ]
    );
    assert_eq!(
        dump.objects("pubmed:1", "rdfs:label"),
        ["\"Un essai [pubmed:1]\"@fr"]
    );
    assert_eq!(dump.count("", "v:vernacular-title"), 4);
}

#[test]
fn markup_does_not_change_a_number() {
    let article = "<ArticleTitle>At 2 x 10<sup>7</sup> per well</ArticleTitle><Abstract><AbstractText>Only \
        <mml:math xmlns:mml='http://www.w3.org/1998/Math/MathML'>\n  <mml:mfrac>\n    <mml:mn>3</mml:mn>\n    \
        <mml:mn>4</mml:mn>\n  </mml:mfrac>\n</mml:math> grew.</AbstractText></Abstract>";

    citations(&[(article, "")]).assert_holds(&[
        "pubmed:1 dct:title \"At 2 x 10^7 per well\"@en",
        "pubmed_resource:1_ABSTRACT v:abstract-text \"Only 3/4 grew.\"",
    ]);
}

#[test]
fn placeholders_are_not_linked() {
    let article = "<AuthorList><Author><LastName>Roe</LastName>\
        <Identifier Source='ORCID'>0000-0000-0000-0000</Identifier></Author></AuthorList>\
        <DataBankList><DataBank><DataBankName>GENBANK</DataBankName><AccessionNumberList>\
        <AccessionNumber>UNKNOWN</AccessionNumber></AccessionNumberList></DataBank></DataBankList>";
    let data = "<ReferenceList><Reference><Citation>A work.</Citation><ArticleIdList>\
        <ArticleId IdType='pubmed'>0</ArticleId><ArticleId IdType='pmc'>0</ArticleId>\
        <ArticleId IdType='doi'>10.1000/Demo</ArticleId></ArticleIdList></Reference></ReferenceList>";
    let dump = citations(&[(article, data)]);

    for predicate in [
        "v:cites",
        "v:x-pubmed",
        "v:x-pmc",
        "v:x-orcid",
        "v:x-genbank",
    ] {
        assert_eq!(dump.count("", predicate), 0, "{predicate}");
    }
    assert_eq!(
        dump.objects("pubmed_resource:1_REFERENCE_1", "v:citation"),
        ["\"A work.\""]
    );
    assert_eq!(
        dump.objects("pubmed_resource:1_REFERENCE_1", "v:x-doi"),
        ["doi:10.1000/Demo", "doi:10.1000/demo"]
    );
}

#[test]
fn a_corrected_name_and_an_unknown_role_are_no_author() {
    let article = "<AuthorList><Author ValidYN='N'><LastName>Row</LastName></Author>\
        <Author ValidYN='Y'><LastName>Roe</LastName></Author></AuthorList>\
        <AuthorList Type='translators'><Author><LastName>Doe</LastName></Author></AuthorList>";
    let dump = citations(&[(article, "")]);

    assert_eq!(
        ["v:withdrawn-author", "v:author", "v:contributor"]
            .map(|predicate| dump.objects("pubmed:1", predicate)),
        [
            ["pubmed_resource:1_AUTHOR_1"],
            ["pubmed_resource:1_AUTHOR_2"],
            ["pubmed_resource:1_CONTRIBUTOR_1"]
        ]
    );
}

#[test]
fn a_books_authors_did_not_write_a_chapter_that_has_its_own() {
    let text = "<PubmedArticleSet><PubmedBookArticle><BookDocument><PMID>1</PMID>\
        <Book><BookTitle>Demos</BookTitle><AuthorList Type='authors'><Author><LastName>Roe</LastName></Author></AuthorList></Book>\
        <ArticleTitle>One</ArticleTitle><AuthorList Type='authors'><Author><LastName>Doe</LastName></Author></AuthorList>\
        </BookDocument></PubmedBookArticle></PubmedArticleSet>";
    let dump = convert_text("pubmed", "pubmed26n0001.xml", text);

    for (work, name) in [
        ("pubmed:1", "\"Doe\""),
        ("pubmed_resource:1_BOOK", "\"Roe\""),
    ] {
        assert_eq!(
            dump.objects(work, "v:author"),
            dump.subjects("v:last-name", name)
        );
    }
}
