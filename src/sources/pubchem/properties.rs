//! What SDF and XML call the same facts about a compound.

use crate::rdfize::Kind::{self, Decimal, Integer, Text};

/// The SDF tag without `PUBCHEM_`, the name and the label in XML, and the kind of value.
pub const PROPERTIES: [(&str, &str, &str, Kind); 26] = [
    ("IUPAC_NAME", "Preferred", "IUPAC Name", Text),
    ("IUPAC_SYSTEMATIC_NAME", "Systematic", "IUPAC Name", Text),
    ("IUPAC_TRADITIONAL_NAME", "Traditional", "IUPAC Name", Text),
    ("IUPAC_OPENEYE_NAME", "Allowed", "IUPAC Name", Text),
    ("IUPAC_CAS_NAME", "CAS-like Style", "IUPAC Name", Text),
    ("IUPAC_NAME_MARKUP", "Markup", "IUPAC Name", Text),
    ("IUPAC_INCHI", "Standard", "InChI", Text),
    ("IUPAC_INCHIKEY", "Standard", "InChIKey", Text),
    ("OPENEYE_CAN_SMILES", "Canonical", "SMILES", Text),
    ("CONNECTIVITY_SMILES", "Canonical", "SMILES", Text),
    ("OPENEYE_ISO_SMILES", "Isomeric", "SMILES", Text),
    ("SMILES", "Isomeric", "SMILES", Text),
    ("MOLECULAR_FORMULA", "", "Molecular Formula", Text),
    ("MOLECULAR_WEIGHT", "", "Molecular Weight", Decimal),
    ("EXACT_MASS", "Exact", "Mass", Decimal),
    ("MONOISOTOPIC_WEIGHT", "MonoIsotopic", "Weight", Decimal),
    (
        "CACTVS_HBOND_ACCEPTOR",
        "Hydrogen Bond Acceptor",
        "Count",
        Integer,
    ),
    (
        "CACTVS_HBOND_DONOR",
        "Hydrogen Bond Donor",
        "Count",
        Integer,
    ),
    ("CACTVS_ROTATABLE_BOND", "Rotatable Bond", "Count", Integer),
    ("CACTVS_TPSA", "Polar Surface Area", "Topological", Decimal),
    ("CACTVS_COMPLEXITY", "", "Compound Complexity", Decimal),
    ("XLOGP2", "XLogP2", "Log P", Decimal),
    ("XLOGP3", "XLogP3", "Log P", Decimal),
    ("XLOGP3_AA", "XLogP3-AA", "Log P", Decimal),
    ("CACTVS_SUBSKEYS", "SubStructure Keys", "Fingerprint", Text),
    (
        "COMPOUND_CANONICALIZED",
        "Canonicalized",
        "Compound",
        Integer,
    ),
];

/// The SDF tag, if there is one, and the name in XML after `PC-Count_`.
pub const COUNTS: [(&str, &str); 10] = [
    ("HEAVY_ATOM_COUNT", "heavy-atom"),
    ("", "atom-chiral"),
    ("ATOM_DEF_STEREO_COUNT", "atom-chiral-def"),
    ("ATOM_UDEF_STEREO_COUNT", "atom-chiral-undef"),
    ("", "bond-chiral"),
    ("BOND_DEF_STEREO_COUNT", "bond-chiral-def"),
    ("BOND_UDEF_STEREO_COUNT", "bond-chiral-undef"),
    ("ISOTOPIC_ATOM_COUNT", "isotope-atom"),
    ("COMPONENT_COUNT", "covalent-unit"),
    ("CACTVS_TAUTO_COUNT", "tautomers"),
];
