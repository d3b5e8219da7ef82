//! The reaction of a kinetic law, what takes part in it, and the links of both to other databases.

use super::nodes::{IDENTICAL_TO, RELATED_TO, biopax, copy, numbered, sbpax, text};
use crate::formats::json::Field;
use crate::rdfize::common::biopax::plain_label;
use crate::rdfize::{Entity, Kind};
use crate::registry::is_number;

const PARTICIPANT_TEXTS: [(&str, &str); 7] = [
    ("role", "role"),
    ("compound.name", "name"),
    ("stoch_value", "stoichiometry"),
    ("location.name", "location"),
    ("comment", "comment"),
    ("protein_complex_ids", "complex-identifiers"),
    ("protein_complex_names", "complex-names"),
];

/// The side of the equation on which each role stands. Those that modify the rate are on neither.
const SIDES: [(&str, Option<&str>); 12] = [
    ("Substrate", Some("left")),
    ("Product", Some("right")),
    ("Activator", None),
    ("Catalyst", None),
    ("Cofactor", None),
    ("Inhibitor", None),
    ("Modifier", None),
    ("Modifier-Activator", None),
    ("Modifier-Catalyst", None),
    ("Modifier-Cofactor", None),
    ("Modifier-Inhibitor", None),
    ("unknown", None),
];

pub fn convert(law: Entity<'_, '_>, entry: Field<'_>) {
    let out = law.output();
    let field = entry.get("reaction");
    let reaction = numbered(out, "reaction", field.get("id")).a(biopax(out, "Conversion"));
    plain_label(reaction, field.text("equation")).link(sbpax(out, "sbSubEntity"), law);
    reaction.text(
        biopax(out, "eCNumber"),
        text(entry, "enzyme_description.ec_number"),
    );

    law.boolean("transport", field.get("is_transport"));
    for pathway in field.list("pathways") {
        pathway.get("id").ignore();
        law.text("pathway", pathway.get("name"));
    }

    for species in field.list("species") {
        participant(law, reaction, species);
    }
    external_links(law, entry.get("external_links"));
}

fn external_links(law: Entity<'_, '_>, links: Field<'_>) {
    let out = law.output();
    for (list, kind) in [
        ("compound", "compound"),
        ("reaction", "reaction"),
        ("kinlaw_entry", "kineticLaw"),
    ] {
        for link in links.list(list) {
            let owner = numbered(out, kind, link.get("id"));
            if owner.exists() {
                external_link(owner, link, IDENTICAL_TO);
            } else {
                // A link that does not say whose it is can only be related to the entry.
                external_link(law, link, RELATED_TO);
            }
        }
    }
}

fn participant<'r, 'd>(law: Entity<'r, 'd>, reaction: Entity<'r, 'd>, species: Field<'_>) {
    let out = law.output();
    let name = species.text("compound.name");
    let compound = numbered(out, "compound", species.get("compound.id"));
    plain_label(compound.a(biopax(out, "SmallMoleculeReference")), name);

    let node = out
        .hashed(format_args!("{law} {}", species.content()))
        .a("Participant")
        .label(name)
        .link("compound", compound)
        .xref("x-go", "go", species.text("location.go_term"));
    law.link("participant", node);
    copy(node, species, Kind::Text, &PARTICIPANT_TEXTS);
    species.get("location.id").ignore();

    let side = out.choose("role", species.text("role"), &SIDES).flatten();
    let Some(side) = side else { return };
    if !compound.exists() {
        return;
    }

    let location = match species.text("location.name") {
        "" => "unknown",
        location => location,
    };
    let molecule = out.entity(
        "sabiork",
        format_args!("species{}_{location}", species.get("compound.id")),
    );
    plain_label(molecule.a(biopax(out, "SmallMolecule")), name)
        .link(biopax(out, "entityReference"), compound);
    reaction.link(biopax(out, side), molecule);
}

/// `relation` links the owner to a record of the same compound or reaction.
fn external_link(owner: Entity<'_, '_>, link: Field<'_>, relation: &str) {
    let key = link.text("key");
    let value = text(link, "value");

    match key {
        "ChebiID" => owner.xref(relation, "chebi", &value),
        "KeggCompoundID" | "KeggReactionID" => owner.xref(relation, "kegg", &value),
        "MetaCycCompoundID" | "MetaCycReactionID" => owner.xref(relation, "metacyc", &value),
        "MetaNetXCompoundID" => owner.xref(relation, "metanetx.chemical", &value),
        "MetaNetXReactionID" => owner.xref(relation, "metanetx.reaction", &value),
        "PubChemCID" => owner.xref(relation, "pubchem.compound", &value),
        "PubChemSID" => owner.xref(relation, "pubchem.substance", &value),
        "UniProtKB_AC" => owner.xref("x-uniprot", "uniprot", &value),
        "KeggPathwayID" if is_number(&value) => {
            owner.xref(RELATED_TO, "kegg", &format!("map{value}"))
        }
        "KeggPathwayID" => owner.xref(RELATED_TO, "kegg", &value),
        "InChI" => owner.text("inchi", value),
        "SMILES" => owner.text("smiles", value),
        // Among them are Reactome's row numbers, which are not its stable identifiers.
        _ => owner.text("external-identifier", format_args!("{key}: {value}")),
    };
}
