//! ChEBI's spellings of other years, under the predicates that queries know.

/// Since late 2025 a relation is named by its id.
pub fn relation(id: &str) -> Option<&'static str> {
    Some(match id {
        "BFO:0000051" => "has_part",
        "RO:0000087" => "has_role",
        "RO:0018033" => "is_conjugate_base_of",
        "RO:0018034" => "is_conjugate_acid_of",
        "RO:0018036" => "is_tautomer_of",
        "RO:0018037" => "is_substituent_group_from",
        "RO:0018038" => "has_functional_parent",
        "RO:0018039" => "is_enantiomer_of",
        "RO:0018040" => "has_parent_hydride",
        _ => return None,
    })
}

/// Since late 2025 a structure is in properties of ChemROF, written as CURIEs or in full.
pub fn property(id: &str) -> Option<&'static str> {
    let (_, name) = id.rsplit_once("chemrof")?;
    Some(match name.strip_prefix([':', '/'])? {
        "charge" => "charge",
        "generalized_empirical_formula" => "formula",
        "inchi_key_string" => "inchikey",
        "inchi_string" => "inchi",
        "mass" => "mass",
        "monoisotopic_mass" => "monoisotopicmass",
        "smiles_string" => "smiles",
        _ => return None,
    })
}

pub fn synonym_type(id: &str) -> Option<&'static str> {
    match id {
        "IUPAC:NAME" => Some("iupac_name"),
        "BRAND:NAME" => Some("brand_name"),
        _ => None,
    }
}

pub fn subset(id: &str) -> Option<&'static str> {
    match id {
        "1:STAR" => Some("1_STAR"),
        "2:STAR" => Some("2_STAR"),
        "3:STAR" => Some("3_STAR"),
        _ => None,
    }
}

/// `kegg.compound`, `kegg.drug` and `kegg.glycan` were all `KEGG`.
pub fn xref_predicate(database: &str) -> Option<&'static str> {
    let (start, _) = database.split_once('.')?;
    start.eq_ignore_ascii_case("kegg").then_some("x-kegg")
}

/// The database that an identifier belongs to, where the line starts with the one that ChEBI had it from.
///
/// Old files have `xref: KEGG COMPOUND:50-00-0 "CAS Registry Number"` and `xref: ChEBI:C00067 "KEGG COMPOUND"`.
pub fn described_database<'a>(written: &str, description: &'a str) -> Option<&'a str> {
    const KINDS_OF_IDENTIFIER: [&str; 4] =
        [" Registry Number", " citation", " compID", " instance"];

    let named = KINDS_OF_IDENTIFIER
        .iter()
        .find_map(|kind| description.strip_suffix(kind));
    let database = match written {
        "ChEBI" | "SUBMITTER" => named.unwrap_or(description),
        // A citation service uses the numbers of the indexes that it searches.
        "CiteXplore" => return None,
        _ => named?,
    };
    (!database.is_empty() && !database.eq_ignore_ascii_case(written)).then_some(database)
}

/// Whether a database files its own records under the other's identifiers.
pub fn shares_identifiers(written: &str, described: &str) -> bool {
    described == "CAS" && ["ChemIDplus", "NIST Chemistry WebBook"].contains(&written)
}
