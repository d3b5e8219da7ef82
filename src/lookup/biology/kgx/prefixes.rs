//! Biolink's spelling of our prefixes.

use crate::meaning::Kind;

const PREFIXES: [(&str, &str); 46] = [
    ("cas", "CAS"),
    ("chebi", "CHEBI"),
    ("chembl", "CHEMBL.COMPOUND"),
    ("cl", "CL"),
    ("clinvar", "CLINVAR"),
    ("dbsnp", "DBSNP"),
    ("do", "DOID"),
    ("doi", "doi"),
    ("drugbank", "DRUGBANK"),
    ("drugcentral", "DrugCentral"),
    ("eco", "ECO"),
    ("efo", "EFO"),
    ("ensembl", "ENSEMBL"),
    ("flybase", "FB"),
    ("go", "GO"),
    ("hgnc", "HGNC"),
    ("hp", "HP"),
    ("interpro", "interpro"),
    ("isbn", "isbn"),
    ("iuphar.ligand", "GTOPDB"),
    ("kegg", "KEGG"),
    ("mesh", "MESH"),
    ("mgi", "MGI"),
    ("mondo", "MONDO"),
    ("mp", "MP"),
    ("ncbigene", "NCBIGene"),
    ("ndc", "NDC"),
    ("omim", "OMIM"),
    ("orphanet", "ORDO"),
    ("pubchem.compound", "PUBCHEM.COMPOUND"),
    ("pubmed", "PMID"),
    ("reactome", "REACT"),
    ("rgd", "RGD"),
    ("rnacentral", "RNACENTRAL"),
    ("sgd", "SGD"),
    ("smpdb", "SMPDB"),
    ("so", "SO"),
    ("taxonomy", "NCBITaxon"),
    ("uberon", "UBERON"),
    ("umls", "UMLS"),
    ("unii", "UNII"),
    ("uniprot", "UniProtKB"),
    ("wbphenotype", "WBPhenotype"),
    ("wormbase", "WB"),
    ("zfin", "ZFIN"),
    ("apo", "APO"),
];

pub fn biolink_prefix(namespace: &str) -> Option<&'static str> {
    let known = PREFIXES.iter().find(|(own, _)| *own == namespace);
    known.map(|(_, prefix)| *prefix)
}

/// Biolink cuts these namespaces up by what a record is of.
const PREFIXES_BY_KIND: [(&str, Kind, &str); 8] = [
    ("kegg", Kind::Disease, "KEGG.DISEASE"),
    ("kegg", Kind::Gene, "KEGG.GENES"),
    ("kegg", Kind::Pathway, "KEGG.PATHWAY"),
    ("pharmgkb", Kind::Chemical, "PHARMGKB.DRUG"),
    ("pharmgkb", Kind::Disease, "PHARMGKB.DISEASE"),
    ("pharmgkb", Kind::Gene, "PHARMGKB.GENE"),
    ("pharmgkb", Kind::Pathway, "PHARMGKB.PATHWAYS"),
    ("pharmgkb", Kind::Variant, "PHARMGKB.VARIANT"),
];

pub fn curie(prefix: &str, local: &str) -> String {
    match prefix {
        // Biolink knows Orphanet's diseases by their names in its ontology.
        "ORDO" => format!("ORDO:Orphanet_{local}"),
        _ => format!("{prefix}:{local}"),
    }
}

pub fn depends_on_kind(namespace: &str) -> bool {
    PREFIXES_BY_KIND.iter().any(|(own, ..)| *own == namespace)
}

pub fn prefix_for_kind(namespace: &str, kind: Kind) -> Option<&'static str> {
    let known = PREFIXES_BY_KIND
        .iter()
        .find(|row| (row.0, row.1) == (namespace, kind));
    known.map(|(.., prefix)| *prefix)
}
