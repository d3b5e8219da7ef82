//! Which RDF syntax a file is in.

use crate::formats::container::{Member, bare_name};
use crate::formats::workbook::is_workbook;
use oxrdfio::{RdfFormat, RdfParser};

/// How much of a file's start is looked at.
const HEAD_BYTES: usize = 4096;

pub fn is_named_hdt(member: &Member<'_>) -> bool {
    bare_name(member.path.unwrap_or(member.name)).ends_with(".hdt")
}

/// By the name's extension, else by the first bytes. TriG covers Turtle and N-Triples too.
pub fn format_of(member: &Member<'_>, head: &[u8]) -> Option<RdfFormat> {
    let name = bare_name(member.path.unwrap_or(member.name));
    let by_content = || format_by_content(head);

    match name.rsplit_once('.').map(|(_, extension)| extension) {
        Some("owl" | "rdf" | "n3") => Some(by_content()),
        Some(extension) if extension != "txt" && RdfFormat::from_extension(extension).is_some() => {
            RdfFormat::from_extension(extension)
        }
        _ => member.alone.then(by_content),
    }
}

/// What a file is and what to do with it, if it is one of those that are mistaken for RDF.
pub fn other_than_rdf(head: &[u8]) -> Option<&'static str> {
    if is_workbook(head) {
        return Some("it is a workbook, not RDF; use `bioquad sources new NAME --from FILE`");
    }

    let head = String::from_utf8_lossy(&head[..head.len().min(HEAD_BYTES)]);
    let head = head.trim_start_matches('\u{feff}').trim_start();
    let first_line = head
        .lines()
        .find(|line| !line.trim().is_empty() && !line.starts_with(['#', '!']))?;
    let opens_with = |keyword: &str, next: char| {
        first_line
            .strip_prefix(keyword)
            .is_some_and(|rest| rest.trim_start().starts_with(next))
    };

    match root_element(head) {
        Some(root) if root.eq_ignore_ascii_case("html") => {
            Some("it is a web page, not RDF; download the raw file, and not the page that shows it")
        }
        // RDF/XML may have an `owl:Ontology` as its root too.
        Some("Ontology" | "owl:Ontology") if !head.contains("rdf:about") => Some(
            "it is OWL/XML, which is not RDF; save it as RDF/XML or Turtle, as Protégé and `robot convert` can",
        ),
        _ if opens_with("Prefix", '(') || opens_with("Ontology", '(') => Some(
            "it is in OWL's functional syntax, which is not RDF; save it as RDF/XML or Turtle, as Protégé and `robot convert` can",
        ),
        _ if first_line.starts_with("Prefix: ") || first_line.starts_with("Ontology: ") => Some(
            "it is in OWL's Manchester syntax, which is not RDF; save it as RDF/XML or Turtle, as Protégé and `robot convert` can",
        ),
        _ if first_line.starts_with("format-version: ") || first_line.trim() == "[Term]" => {
            Some("it is an OBO ontology, not RDF; use `bioquad sources new NAME --from FILE`")
        }
        _ => None,
    }
}

/// The name of the first element, or of the document type, if the text starts as XML or HTML does.
fn root_element(head: &str) -> Option<&str> {
    let mut rest = head;
    loop {
        let tag = rest.trim_start().strip_prefix('<')?;
        if tag.starts_with('?') {
            (_, rest) = tag.split_once("?>")?;
        } else if tag.starts_with("!--") {
            (_, rest) = tag.split_once("-->")?;
        } else {
            let mut words = tag
                .split(char::is_whitespace)
                .filter(|word| !word.is_empty());
            let name = if tag.starts_with('!') {
                words.nth(1)
            } else {
                words.next()
            };
            // In Turtle, `<html> a <Page>` is a statement.
            let is_statement = tag.starts_with("html> ") || tag.starts_with("Ontology>");
            return name?.split(['>', '[']).next().filter(|_| !is_statement);
        }
    }
}

fn format_by_content(head: &[u8]) -> RdfFormat {
    let head = String::from_utf8_lossy(&head[..head.len().min(HEAD_BYTES)]);
    let head = head.trim_start_matches('\u{feff}').trim_start();
    if head.starts_with("<?xml") || head.starts_with("<rdf:RDF") || head.starts_with("<!") {
        return RdfFormat::RdfXml;
    }

    let first_statement = head
        .lines()
        .find(|line| !line.trim().is_empty() && !line.starts_with('#'))
        .unwrap_or_default();
    let mut quads = RdfParser::from_format(RdfFormat::NQuads).for_slice(first_statement);
    if quads.all(|quad| quad.is_ok()) {
        RdfFormat::NQuads
    } else {
        RdfFormat::TriG
    }
}
