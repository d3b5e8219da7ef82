//! DailyMed. A count of a real sample names the command that gave it, run in the samples' folder.
//! The numbers in `explained` are the shortfalls that `compare-legacy` reports.

use crate::support::inputs::{convert_files, sample};
use crate::support::legacy::{assert_legacy_shortfall, mentions};
use crate::support::paths::{along, only};
use crate::support::{Dump, assert_has, check_source, files_in, fixture, zip};

#[test]
fn fixture_converts() {
    let home = check_source(
        "dailymed",
        "dailymed",
        &["ndc:0009-0001,Itch ≥ 10^9"],
        |upstream, _| {
            let mut index = String::from("<html><a href='/dailymed/about.cfm'>About</a>");
            for (part, label) in files_in(&fixture("dailymed")).into_iter().enumerate() {
                let inner = zip(&[label, ("box.jpg".into(), vec![0; 64])]);
                let outer = zip(&[(format!("otc/20200102_s{part}.zip"), inner)]);
                let path = format!("/public-release-files/dm_spl_release_human_otc_part{part}.zip");
                index += &format!("<a href='https://files.example{path}'>HTTPS</a>");
                upstream.put(&path, outer);
            }
            upstream.put("/dailymed/spl-resources-all-drug-labels.cfm", index);
            Some(String::new())
        },
    );

    assert_has(
        &home.dump("dailymed").rejects().concat(),
        &["d2.xml\t1\t", "identifier is empty"],
    );
}

#[test]
#[ignore = "reads ../shared"]
fn samples() {
    let dump = sample("dailymed", "input");

    // In each of the three labels, by Python's ElementTree: `structuredBody/component/section`, and `.//section`.
    assert_eq!(
        (
            dump.count("", "v:section"),
            dump.subjects("a", "v:Section").len()
        ),
        (11 + 13 + 21, 19 + 44 + 93)
    );

    // The section with the code 34067-9 has three below it.
    let lipitor = "dailymed:17a163ef-b349-4e32-bc8c-b02bac7f65d6";

    assert_eq!(dump.count(lipitor, "v:indicationSection"), 1 + 3);
    assert_eq!(
        dump.objects(lipitor, "v:effective-date"),
        ["\"2012-02-29\"^^xsd:date"]
    );

    let haloperidol = dump.subjects("v:x-ndc", "ndc:67046-268")[0];
    assert_eq!(
        dump.objects(haloperidol, "v:source-product"),
        ["ndc:0378-0327"]
    );
    assert_eq!(
        dump.objects(haloperidol, "v:application-number"),
        ["\"ANDA070278\""]
    );

    let syrup = dump.subjects("v:x-ndc", "ndc:0067-6344")[0];
    assert_eq!(
        dump.objects(syrup, "v:active-ingredient"),
        ["unii:04JA59TNSJ", "unii:TC2D6JAD40"]
    );

    // Sections that are no indications, text with characters deleted, and titles as names.
    let explained = [
        vec![
            ("label", 10),
            ("dailymed_vocabulary:strlen", 5),
            ("value", 3),
            ("title", 2),
        ],
        mentions(6, 0),
    ]
    .concat();

    assert_legacy_shortfall(&[&dump], "sources/dailymed/legacy.nt.gz", &explained);
}

const UNII: &str = "codeSystem='2.16.840.1.113883.4.9'";
const NDC: &str = "codeSystem='2.16.840.1.113883.6.69'";

fn label(header: &str, section: &str) -> Dump {
    let xml = format!(
        "<document xmlns='urn:hl7-org:v3'><id root='d1'/><setId root='s1'/>{header}\
         <component><structuredBody><component><section>{section}</section></component></structuredBody></component></document>"
    );
    convert_files("dailymed", &[("d1.xml", &xml)])
}

/// A label of the product 0009-0001, which has these elements.
fn product(content: &str) -> Dump {
    let medicine = format!(
        "<manufacturedMedicine><code code='0009-0001' {NDC}/>{content}</manufacturedMedicine>"
    );
    label(
        "",
        &format!("<subject><manufacturedProduct>{medicine}</manufacturedProduct></subject>"),
    )
}

fn named(name: &str) -> String {
    format!("<code code='{name:0>10}' {UNII}/><name>{name}</name>")
}

fn moiety(name: &str) -> String {
    format!(
        "<activeMoiety><activeMoiety>{}</activeMoiety></activeMoiety>",
        named(name)
    )
}

fn ingredient(class: &str, numerator: &str, substance: &str) -> String {
    format!(
        "<ingredient classCode='{class}'><quantity>{numerator}<denominator value='2' unit='mL'/></quantity>\
         <ingredientSubstance>{substance}</ingredientSubstance></ingredient>"
    )
}

fn strengths(dump: &Dump) -> Vec<&str> {
    let titles = along(
        dump,
        only(dump, "v:x-ndc", "ndc:0009-0001"),
        &["v:strength", "dct:title"],
    );
    titles
        .into_iter()
        .map(|title| title.trim_start_matches('"').trim_end_matches("\"@en"))
        .collect()
}

#[test]
fn a_strength_names_the_substance_that_it_measures() {
    let milligrams = |amount: u8| format!("<numerator value='{amount}' unit='mg'/>");
    let reference = format!(
        "<asEquivalentSubstance><definingSubstance>{}</definingSubstance></asEquivalentSubstance>",
        named("REF")
    );
    let ingredients = [
        ingredient("ACTIB", &milligrams(1), &(named("SALT1") + &moiety("BASE"))),
        ingredient("ACTIM", &milligrams(2), &(named("SALT2") + &moiety("BASE"))),
        ingredient(
            "ACTIR",
            &milligrams(3),
            &(named("SALT3") + &moiety("BASE") + &reference),
        ),
        ingredient(
            "ACTIM",
            &milligrams(4),
            &(named("SALT4") + &moiety("BASE") + &moiety("ACID")),
        ),
    ];
    let dump = product(&ingredients.concat());

    assert_eq!(
        strengths(&dump),
        [
            "1 mg/2 mL SALT1",
            "2 mg/2 mL BASE",
            "3 mg/2 mL REF",
            "4 mg/2 mL of the active moiety of SALT4"
        ]
    );

    let of_moiety = only(&dump, "v:basis-of-strength", "unii:000000BASE");
    assert_eq!(dump.objects(of_moiety, "v:substance"), ["unii:00000SALT2"]);
    assert_eq!(
        dump.warnings(),
        ["a strength does not say which substance it measures"]
    );
}

#[test]
fn a_strength_may_be_a_range() {
    let ingredients = [
        (
            "A",
            "<low value='5' unit='mCi'/><high value='50' unit='mCi'/>",
        ),
        (
            "B",
            "<low value='500' unit='ug'/><high value='1' unit='mg'/>",
        ),
        ("C", "<low value='7' unit='g'/>"),
        ("D", "<high value='8' unit='g' inclusive='false'/>"),
        ("E", ""),
    ];
    let ranged = |(name, bounds)| {
        ingredient(
            "ACTIB",
            &format!("<numerator>{bounds}</numerator>"),
            &named(name),
        )
    };
    let dump = product(&ingredients.map(ranged).concat());

    let expected = [
        "5 to 50 mCi/2 mL A",
        "500 ug to 1 mg/2 mL B",
        "at least 7 g/2 mL C",
        "less than 8 g/2 mL D",
    ];

    assert_eq!(strengths(&dump), expected);
}

#[test]
fn the_elements_of_older_labels_are_read() {
    let dump = product(&format!(
        "<activeIngredient><activeIngredientSubstance>{}</activeIngredientSubstance></activeIngredient>\
         <inactiveIngredient><inactiveIngredientSubstance>{}</inactiveIngredientSubstance></inactiveIngredient>\
         <asContent><quantity><numerator value='12'/></quantity><containerPackagedMedicine>\
         <code code='0009-0001-12' {NDC}/><formCode displayName='JAR'/></containerPackagedMedicine></asContent>",
        named("DRUG"),
        named("TALC")
    ));

    assert_eq!(
        only(&dump, "v:active-ingredient", "unii:000000DRUG"),
        only(&dump, "v:inactive-ingredient", "unii:000000TALC")
    );
    assert_eq!(
        only(&dump, "v:x-ndc", "ndc:0009-0001-12"),
        only(&dump, "dct:title", "\"12 in JAR\"@en")
    );
    assert_eq!(dump.warnings(), [""; 0]);
}

#[test]
fn what_a_product_may_contain_is_no_ingredient() {
    let dump =
        product(&(ingredient("CNTM", "", &named("NUT")) + &ingredient("FREE", "", &named("SOY"))));

    assert_eq!(
        only(&dump, "v:uncertain-ingredient", "unii:0000000NUT"),
        only(&dump, "v:listed-substance", "unii:0000000SOY")
    );
    assert_eq!(dump.count("", "v:other-ingredient"), 0);
    assert_eq!(
        dump.warnings(),
        ["a value of ingredient-class is not known"]
    );
}

#[test]
fn parts_of_a_kit_that_differ_only_in_numbers_stay_apart() {
    let part = |(tablets, milligrams): (u8, u8)| {
        let ingredient = ingredient(
            "ACTIB",
            &format!("<numerator value='{milligrams}' unit='mg'/>"),
            &named("A"),
        );
        format!(
            "<part><quantity><numerator value='{tablets}'/></quantity><partProduct>{ingredient}</partProduct></part>"
        )
    };
    let coded_part =
        format!("<part><partProduct><code code='0009-0002' {NDC}/></partProduct></part>");
    let dump = product(&([(7, 1), (14, 3)].map(part).concat() + &coded_part));

    assert_eq!(
        along(
            &dump,
            only(&dump, "v:quantity", "\"7\""),
            &["v:strength", "v:quantity"]
        ),
        ["\"1 mg/2 mL\""]
    );
    assert_eq!(
        along(
            &dump,
            only(&dump, "v:quantity", "\"14\""),
            &["v:strength", "v:quantity"]
        ),
        ["\"3 mg/2 mL\""]
    );

    // The directory lists the kit, and not its parts.
    assert_eq!(dump.count("", "v:ndc-listing"), 1);
}

#[test]
fn contraindications_under_the_indications_are_none() {
    let code = |code: &str| format!("<code code='{code}' codeSystem='2.16.840.1.113883.6.1'/>");
    let nested = format!(
        "<component><section>{}<text>Ulcer</text></section></component>",
        code("34070-3")
    );
    let dump = label("", &format!("{}<text>Pain</text>{nested}", code("34067-9")));

    let section = dump.objects("dailymed:s1", "v:indicationSection");
    assert_eq!(
        section,
        [only(
            &dump,
            "<http://www.w3.org/1999/02/22-rdf-syntax-ns#value>",
            "\"Pain\""
        )]
    );
}

#[test]
fn only_a_duns_number_is_one() {
    let author = "<author><assignedEntity><representedOrganization><id root='2.16.840.1.113883.4.82' extension='77'/>\
                  <id root='1.3.6.1.4.1.519.1' extension='123456789'/><name>Maker</name>\
                  </representedOrganization></assignedEntity></author>";

    assert_eq!(
        along(&label(author, ""), "dailymed:s1", &["v:labeller", "v:duns"]),
        ["\"123456789\""]
    );
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2025() {
    let dump = sample("dailymed", "more");

    let product = only(&dump, "v:x-ndc", "ndc:67296-2130");
    assert_eq!(
        along(&dump, product, &["v:strength", "dct:title"]),
        ["\"10 mg ATORVASTATIN\"@en"]
    );
    assert_eq!(
        along(&dump, product, &["v:strength", "v:basis-of-strength"]),
        ["unii:A0JWA85V8F"]
    );
    assert_eq!(
        along(&dump, product, &["v:package", "dct:title"]),
        ["\"90 in BOTTLE\"@en"]
    );
    assert_eq!(dump.objects(product, "v:source-product"), ["ndc:31722-424"]);

    // zgrep -c 'classCode="IACT"'
    assert_eq!(dump.objects(product, "v:inactive-ingredient").len(), 12);
}
