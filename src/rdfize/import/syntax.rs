//! Which RDF syntax a file is in.

use crate::formats::container::{Member, bare_name};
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
