//! Splitting and reading XML.

use super::*;
use crate::formats::read_all;

const SET: Xml = Xml::new("Set", &["Drug"]).ignore(&["Licence"]);

fn read(text: &str) -> Result<Vec<String>, String> {
    read_all(&SET, text.as_bytes(), |drug| {
        format!("{}={}", drug.attribute("id"), drug.get("Name"))
    })
}

#[test]
fn records_are_found_whatever_looks_like_their_tags() {
    let text = r#"<?xml version="1.0"?>
<!DOCTYPE Set SYSTEM "http://127.0.0.1:1/set.dtd" [ <!-- it's > --> <!ENTITY a "<Drug>"> ]>
<d:Set xmlns:d="urn:x"><Licence><Name>CC0</Name></Licence><List>
<d:Drug id="1 &amp; >"><Name>a <i>b<sub>2</sub></i> &#946;&lt;<![CDATA[</d:Drug>]]></Name><!-- </d:Drug> --></d:Drug>
<Drug id='2'><Name>Drug <Drug>c</Drug></Name></Drug><Drug
 id="3"/></List></d:Set>"#;

    assert_eq!(
        read(text).unwrap(),
        ["4: 1 & >=a b2 β<</d:Drug>", "5: 2=Drug c", "5: 3="]
    );
}

#[test]
fn what_was_not_read_is_reported() {
    let items = read(
        r#"<Set><New>x</New><Drug id="1" kind="k"><Name>a</Name><Name>b</Name><Empty/></Drug></Set>"#,
    );

    let expected = [
        "1: warning: unknown element New is not converted",
        "1: 1=a",
        "1: warning: unknown attribute Drug/@kind is not converted",
        "1: warning: unknown element Drug/Name is not converted",
    ];
    assert_eq!(items.unwrap(), expected);
}

#[test]
fn a_bad_record_is_rejected_alone_and_no_entity_is_expanded() {
    let deep = format!("<Drug>{}{}</Drug>", "<a>".repeat(300), "</a>".repeat(300));
    let text = format!(
        "<!DOCTYPE Set [<!ENTITY e SYSTEM 'secret.txt'>]><Set>\n<Drug><Name>&e;</Name></Drug>\n<Drug><a></Drug>\n{deep}\n<Drug id='4'/></Set>"
    );

    let items = read(&text).unwrap();
    assert!(items[0].starts_with("2: malformed: the entity &e; is not expanded"));
    assert!(items[1].starts_with("3: malformed: the XML is malformed"));
    assert!(items[2].starts_with("4: malformed: elements are nested deeper"));
    assert_eq!(items[3], "5: 4=");
}

#[test]
fn a_cut_at_any_byte_or_another_root_fails() {
    let text = "<Set>\n<Drug id=\"1\"><Name>a</Name></Drug>\n</Set>";
    for length in 1..text.len() {
        assert!(
            read(&text[..length]).unwrap_err().contains("cut off"),
            "{length}"
        );
    }

    assert!(
        read("<Other/>")
            .unwrap_err()
            .contains("the root element is <Other>, not <Set>")
    );
}

#[test]
fn records_survive_the_edges_of_batches() {
    let drugs: String = (0..20_000)
        .map(|n| format!("<Drug id=\"{n}\"><Name>β</Name></Drug>\n"))
        .collect();
    let expected = (0..20_000).map(|n| format!("{}: {n}=β", n + 1));

    assert!(
        read(&format!("<Set>{drugs}</Set>"))
            .unwrap()
            .into_iter()
            .eq(expected)
    );
}

#[test]
fn a_record_may_stand_alone() {
    assert_eq!(
        read("<Drug id='1'><Name>a</Name></Drug>").unwrap(),
        ["1: 1=a"]
    );
}

#[test]
fn mixed_content_is_read_in_order() {
    let runs = |drug: &Element<'_>| {
        drug.runs()
            .map(|(text, child)| format!("{text}[{}]", child.name()))
            .collect()
    };
    let items = read_all(&SET, b"<Set><Drug>a <b>x<c/></b><br/> z</Drug></Set>", runs);
    assert_eq!(items.unwrap(), ["1: a [b][br] z[]"]);
}
