//! Compounds, from SDF or XML. Their drawings are left out: SMILES and InChI give the structure.

use super::properties::{COUNTS, PROPERTIES};
use crate::display::excerpt;
use crate::formats::xml::Element;
use crate::rdfize::{Entity, Kind, Outcome, Output, Unconverted};
use std::collections::HashSet;
use std::fmt::Display;

pub const CID_PATH: &str =
    "PC-Compound_id/PC-CompoundType/PC-CompoundType_id/PC-CompoundType_id_cid";
const DRAWING: [&str; 4] = [
    "PC-Compound_atoms",
    "PC-Compound_bonds",
    "PC-Compound_stereo",
    "PC-Compound_coords",
];
/// The SDF tags that repeat the CID or belong to the drawing.
const IGNORED_TAGS: [&str; 4] = [
    "COMPOUND_CID",
    "COORDINATE_TYPE",
    "BONDANNOTATIONS",
    "NONSTANDARDBOND",
];
const SOFTWARE_FIELDS: [&str; 6] = [
    "implementation",
    "software",
    "version",
    "release",
    "source",
    "parameters",
];

/// Which compounds a run converts, and where their labels come from.
pub struct Compounds {
    /// Empty means all.
    pub wanted: HashSet<u64>,
    /// Whether `CID-Title` gives the labels, which are otherwise the preferred IUPAC names.
    pub have_titles: bool,
}

pub struct Compound<'r, 'd> {
    pub entity: Entity<'r, 'd>,
    cid: u64,
    has_title: bool,
}

impl Compounds {
    /// Starts a compound's record, unless it is not among those wanted.
    pub fn start<'r, 'd>(
        &self,
        out: &'r Output<'d>,
        cid: &str,
    ) -> Result<Compound<'r, 'd>, Unconverted> {
        let cid = cid
            .parse()
            .map_err(|_| Unconverted::reject(format_args!("{} is not a CID", excerpt(cid))))?;
        if !self.wanted.is_empty() && !self.wanted.contains(&cid) {
            return Err(Unconverted::Skipped("the compound is not among `cids`"));
        }

        let entity = out
            .record("pubchem.compound", cid)?
            .a("pubchem.compound_vocabulary:Compound");
        Ok(Compound {
            entity,
            cid,
            has_title: self.have_titles,
        })
    }

    /// An entry is a molfile whose first line is the CID, and then items: `> <TAG>` with the value on the next lines.
    pub fn sdf_entry(&self, entry: &str, out: &Output<'_>) -> Outcome {
        let compound = self.start(out, entry.lines().next().unwrap_or_default().trim())?;
        let (_, items) = entry
            .split_once("\nM  END")
            .ok_or_else(|| Unconverted::reject("the molfile has no M  END"))?;

        for item in items.split("\n> <").skip(1) {
            let (heading, value) = item.split_once('\n').unwrap_or((item, ""));
            let tag = heading.split('>').next().unwrap_or_default();

            // A substance's SDF has the same shape, but its first line is no CID.
            let names_another =
                tag == "PUBCHEM_COMPOUND_CID" && value.trim().parse() != Ok(compound.cid);
            if names_another || tag == "PUBCHEM_SUBSTANCE_ID" {
                return Err(Unconverted::reject(format_args!(
                    "the first line is not a CID, to judge by {tag}"
                )));
            }
            compound.sdf_item(tag.trim_start_matches("PUBCHEM_"), value);
        }
        Ok(())
    }

    pub fn xml_record(&self, xml: Element<'_>, out: &Output<'_>) -> Outcome {
        let compound = self.start(out, xml.get(CID_PATH))?;
        for part in DRAWING {
            xml.child(part).ignore();
        }

        compound.sdf_item("TOTAL_CHARGE", xml.get("PC-Compound_charge"));
        for property in xml.list("PC-Compound_props", "PC-InfoData") {
            compound.xml_property(property);
        }

        let counts = xml.child("PC-Compound_count/PC-Count");
        for (_, name) in COUNTS {
            compound.count(name, counts.get(&format!("PC-Count_{name}")));
        }
        Ok(())
    }
}

impl<'r, 'd> Compound<'r, 'd> {
    fn term(&self, name: impl Display) -> Entity<'r, 'd> {
        self.entity
            .output()
            .entity("pubchem.compound_vocabulary", name)
    }

    /// An item of an SDF entry.
    pub fn sdf_item(&self, tag: &str, value: &str) {
        if let Some(&(_, name, label, kind)) = PROPERTIES.iter().find(|(known, ..)| *known == tag) {
            self.property(name, label, kind, value);
        } else if !tag.is_empty()
            && let Some((_, name)) = COUNTS.iter().find(|(known, _)| *known == tag)
        {
            self.count(name, value);
        } else if tag == "TOTAL_CHARGE" {
            self.entity.integer(self.term("total-charge"), value);
        } else if !IGNORED_TAGS.contains(&tag) {
            self.entity.output().warn(
                &format!("unknown tag {} is not converted", excerpt(tag)),
                value.trim(),
            );
        }
    }

    fn count(&self, name: &str, value: &str) {
        // -1 means that it was not counted.
        if value.trim() != "-1" {
            self.entity
                .integer(self.term(format_args!("{name}-count")), value);
        }
    }

    /// Returns the key of the property's node.
    fn property(&self, name: &str, label: &str, kind: Kind, value: &str) -> Option<String> {
        if value.trim().is_empty() {
            return None;
        }

        let cid = self.cid;
        let class = format!("{name}{label}").replace(' ', "_");
        let key = format!("{cid}_{class}");
        let node = self
            .entity
            .output()
            .entity("pubchem.compound_resource", &key)
            .a(self.term(&class));
        node.label(format_args!("{name} {label} for PubChem compound {cid}"))
            .value("rdf:value", kind, value);

        let dashed = class.to_lowercase().replace('_', "-");
        self.entity
            .link(self.term(format_args!("has-{dashed}")), node);

        if class == "PreferredIUPAC_Name" && !self.has_title {
            self.entity.label(value);
        }
        Some(key)
    }

    fn xml_property(&self, xml: Element<'_>) {
        let urn = xml.child("PC-InfoData_urn/PC-Urn");
        urn.child("PC-Urn_datatype").ignore();
        let (name, label) = match (urn.get("PC-Urn_name"), urn.get("PC-Urn_label")) {
            ("Connectivity", "SMILES") => ("Canonical", "SMILES"),
            ("Absolute", "SMILES") => ("Isomeric", "SMILES"),
            other => other,
        };

        let Some(value) = xml.child("PC-InfoData_value").elements().next() else {
            return;
        };

        let declared = PROPERTIES
            .iter()
            .find(|(_, known_name, known_label, _)| *known_name == name && *known_label == label);
        let kind = match declared {
            Some(&(.., kind)) => kind,
            None => kind_of(value),
        };
        let Some(key) = self.property(name, label, kind, value.text()) else {
            return;
        };

        let out = self.entity.output();
        let resource =
            |suffix: &str| out.entity("pubchem.compound_resource", format_args!("{key}{suffix}"));
        let property = resource("");
        let provenance = resource("_provenance");

        property.link("prov:wasGeneratedBy", provenance);
        for field in SOFTWARE_FIELDS {
            provenance.text(self.term(field), urn.get(&format!("PC-Urn_{field}")));
        }
    }
}

/// What the name of a value's element declares.
pub fn kind_of(value: Element<'_>) -> Kind {
    match value.name().rsplit('_').next() {
        Some("ival") => Kind::Integer,
        Some("fval") => Kind::Decimal,
        _ => Kind::Text,
    }
}
