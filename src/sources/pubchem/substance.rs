//! Substances, as their depositors describe them.

use super::compound::CID_PATH;
use crate::formats::xml::Element;
use crate::rdfize::{Entity, Outcome, Output};

/// What a compound is to its substance, by the name of its `PC-CompoundType_type`.
const COMPOUND_ROLES: [(&str, &str); 8] = [
    ("deposited", "compound"),
    ("standardized", "compound"),
    ("component", "component-compound"),
    ("neutralized", "neutralized-compound"),
    ("mixture", "mixture-compound"),
    ("tautomer", "tautomer-compound"),
    ("pka-state", "pka-state-compound"),
    ("unknown", "related-compound"),
];

pub fn convert(xml: &Element<'_>, out: &Output<'_>) -> Outcome {
    let term = |name: &str| out.entity("pubchem.substance_vocabulary", name);
    let id = xml.child("PC-Substance_sid/PC-ID");
    let substance = out.numbered_record("pubchem.substance", id.get("PC-ID_id"))?;

    let (depositor, deposited_as) = depositor(xml.child("PC-Substance_source"));
    substance
        .a(term("Substance"))
        .label(format_args!("{depositor} {deposited_as}"))
        .integer(term("version"), id.get("PC-ID_version"))
        .text(term("depositor"), depositor)
        .text(term("source-identifier"), deposited_as);

    for synonym in xml.list("PC-Substance_synonyms", "PC-Substance_synonyms_E") {
        substance.text(term("synonym"), synonym.text());
    }
    for comment in xml.list("PC-Substance_comment", "PC-Substance_comment_E") {
        substance.text("rdfs:comment", comment.text());
    }
    for reference in xml.list("PC-Substance_xref", "PC-XRefData") {
        cross_reference(reference, substance, "pubchem.substance_vocabulary");
    }

    let compounds = xml.child("PC-Substance_compound");
    for compound in compounds.list("PC-Compounds", "PC-Compound") {
        let predicate = term(role(compound, out));
        substance.xref(predicate, "pubchem.compound", compound.get(CID_PATH));
        // The rest is the depositor's drawing.
        compound.ignore();
    }
    Ok(())
}

fn role(compound: Element<'_>, out: &Output<'_>) -> &'static str {
    let kind = compound.child("PC-Compound_id/PC-CompoundType/PC-CompoundType_type");
    if !kind.exists() {
        return "compound";
    }

    // The name may be left out, and the roles are numbered from 0 in the order above.
    let numbered = kind
        .text()
        .parse()
        .ok()
        .and_then(|number: usize| COMPOUND_ROLES.get(number));
    let name = match kind.attribute("value") {
        "" => numbered.map_or(kind.text(), |(name, _)| name),
        name => name,
    };
    out.choose("compound-type", name, &COMPOUND_ROLES)
        .unwrap_or("related-compound")
}

/// The depositor's name, and its own identifier of the record.
pub fn depositor<'a>(source: Element<'a>) -> (&'a str, &'a str) {
    let tracking = source.child("PC-Source/PC-Source_db/PC-DBTracking");
    (
        tracking.get("PC-DBTracking_name"),
        tracking.get("PC-DBTracking_source-id/Object-id"),
    )
}

pub fn cross_reference(xml: Element<'_>, subject: Entity<'_, '_>, vocabulary: &str) {
    let out = subject.output();
    let term = |name: &str| out.entity(vocabulary, name);
    for field in xml.elements() {
        let link = |prefix| subject.xref(term("xref"), prefix, field.text());
        match field.name().trim_start_matches("PC-XRefData_") {
            "regid" => subject.text(term("registry-identifier"), field.text()),
            "dburl" | "sburl" | "asurl" => subject.link("rdfs:seeAlso", out.url(field.text())),
            "rn" => link("cas"),
            "pmid" => link("pubmed"),
            "mim" => link("omim"),
            "gene" => link("ncbigene"),
            "taxonomy" => link("taxonomy"),
            "aid" => link("pubchem.bioassay"),
            "sid" => link("pubchem.substance"),
            "cid" => link("pubchem.compound"),
            _ => subject,
        };
    }
}
