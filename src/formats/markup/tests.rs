//! Markup as plain text.

use super::*;

fn text_of(xml: &str) -> String {
    let mut tree = Tree::default();
    tree.parse(&format!("<t>{xml}</t>")).unwrap();
    tree.root().text().to_owned()
}

#[test]
fn a_script_never_joins_the_number_before_it() {
    for (xml, text) in [
        ("10<sup>5</sup> cells", "10^5 cells"),
        ("3x10<sup>-8</sup>", "3x10^-8"),
        ("<i>10</i><sup><i>6</i></sup>-fold", "10^6-fold"),
        ("10<sup>-</sup><sup>1</sup><sup>2</sup> M", "10^-12 M"),
        ("10 <sup>9</sup>/L", "10^9/L"),
        ("2<sup>n+1</sup>", "2^(n+1)"),
        ("in 2005.<sup>12</sup>", "in 2005.^12"),
        ("SO<sub>4</sub><sup>2-</sup>", "SO4^2-"),
        ("log<sub>10</sub>5", "log10 5"),
        ("101<sub>2</sub>", "101_2"),
    ] {
        assert_eq!(text_of(xml), text);
    }
}

#[test]
fn names_stay_as_people_search_for_them() {
    for (xml, text) in [
        (
            "Ca<sup>2+</sup> and CO<sub>2</sub> per m<sup>2</sup>",
            "Ca2+ and CO2 per m2",
        ),
        (
            "CD4<sup>+</sup> CD44<sup>high</sup> Trp53<sup>-/-</sup>",
            "CD4+ CD44high Trp53-/-",
        ),
        (
            "the 2<sup>nd</sup> of 10 <sup>14</sup>C dates",
            "the 2nd of 10 14C dates",
        ),
        ("<p>1</p><p>a</p>b<br/>c", "1 a b c"),
    ] {
        assert_eq!(text_of(xml), text);
    }
}

#[test]
fn a_formula_is_written_in_linear_form() {
    let half = "<mfrac>\n  <mn>1</mn>\n  <mn>2</mn>\n</mfrac>";
    for (mathml, text) in [
        (format!("<semantics>{half}<annotation>\\frac12</annotation></semantics>"), "1/2"),
        (format!("<mn>3</mn>{half}"), "3 1/2"),
        (format!("<msup><mn>4</mn>{half}</msup><mn>5</mn>"), "4^(1/2)5"),
        (
            "<mfrac><mrow><mi>a</mi><mo>+</mo><mn>1</mn></mrow><mrow><mn>2</mn><mi>n</mi></mrow></mfrac>".into(),
            "(a+1)/(2n)",
        ),
        (
            "<msubsup><mi>x</mi><mi>i</mi><mn>2</mn></msubsup><mo>=</mo><msqrt><mn>9</mn></msqrt>".into(),
            "x_i^2=sqrt(9)",
        ),
        ("<mfenced><mn>1</mn><mn>2</mn></mfenced>".into(), "(1,2)"),
        ("<mtable><mtr><mtd><mn>1</mn></mtd><mtd><mn>0</mn></mtd></mtr></mtable>".into(), "1, 0"),
    ] {
        assert_eq!(text_of(&format!("is <mml:math>\n {mathml}\n</mml:math>.")), format!("is {text}."));
    }
}

#[test]
fn tags_in_a_string_are_read_alike() {
    for (string, text) in [
        ("10<SUP>5</SUP> & <i>E. coli</i>", "10^5 & E. coli"),
        ("one<br>two<p>three", "one two three"),
        ("10<sup>5", "10^5"),
        ("<a href=\"x?a&b\">link</a>", "link"),
        (
            "p<0.05, a <b and c> d, Pax6<Sey>, Kit<u>",
            "p<0.05, a <b and c> d, Pax6<Sey>, Kit<u>",
        ),
    ] {
        assert_eq!(plain(string), text);
    }
}
