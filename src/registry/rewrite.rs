//! Third parties' IRIs to the names that our own sources give the same things.

use super::{Fit, Name, Prefix, Registry, decode_identifier, standard_vocabulary, url_index};

/// Schemas that hold no records. Tools know their terms by these IRIs, and nothing is joined by moving them.
const SCHEMAS: [&str; 5] = [
    "w3.org/",
    "purl.org/dc/",
    "schema.org/",
    "biopax.org/",
    "geneontology.org/formats/oboInOwl",
];

/// MEDLINE's old numbers look like PubMed's, and belong to other articles there.
const MEDLINE: &str = "purl.uniprot.org/medline/";

/// UniProt's folders whose members have no namespace of their own. They are `uniprot_resource:<folder>_<id>`.
const UNIPROT_FOLDERS: [&str; 9] = [
    "annotation",
    "database",
    "diseases",
    "isoforms",
    "keywords",
    "locations",
    "patents",
    "pirsr",
    "tissues",
];

impl Registry {
    /// The name that replaces a third party's IRI. `None` if the IRI stays: it is a term of a standard vocabulary,
    /// no namespace claims it, or its identifier does not fit.
    pub(crate) fn rewrite(&self, iri: &str) -> Option<Name> {
        let address =
            url_index::address(iri).or_else(|| iri.starts_with("urn:miriam:").then_some(iri))?;
        let is_schema = SCHEMAS.iter().any(|schema| address.starts_with(schema));
        if is_schema || address.starts_with(MEDLINE) {
            return None;
        }

        let name = self
            .uniprot_name(address)
            .or_else(|| self.ebi_name(address))
            .or_else(|| self.normalize(iri).ok());
        let name = name.filter(|name| {
            name.prefix.is_known() && standard_vocabulary(name.prefix.as_str()).is_none()
        })?;

        let name = match self
            .lookup(name.prefix.as_str())
            .filter(|namespace| namespace.prefix == name.prefix)
        {
            Some(namespace) if self.fit(namespace, &name.identifier) == Fit::Misfit => return None,
            Some(namespace) => self.record_name(namespace, &name.identifier),
            None => name,
        };
        (!name.identifier.is_empty()).then_some(name)
    }

    /// UniProt has a folder for its schema, for each kind of its own nodes, and for each database that it links to.
    fn uniprot_name(&self, address: &str) -> Option<Name> {
        let (folder, id) = address.strip_prefix("purl.uniprot.org/")?.split_once('/')?;
        let id = Some(decode_identifier(id)).filter(|id| !id.is_empty())?;
        match folder {
            "core" => Some(minted("uniprot_vocabulary", &id)),
            "enzyme" => self.checked_name("ec", &id),
            "embl-cds" => self.checked_name("genbank", &id),
            _ if UNIPROT_FOLDERS.contains(&folder) => {
                Some(minted("uniprot_resource", &format!("{folder}_{id}")))
            }
            _ => self.checked_name(folder, &id),
        }
    }

    /// ChEMBL numbers its molecules, targets, assays and documents in one series, and Ensembl likewise.
    fn ebi_name(&self, address: &str) -> Option<Name> {
        let path = decode_identifier(address.strip_prefix("rdf.ebi.ac.uk/")?);
        if let Some(term) = path.strip_prefix("terms/chembl#") {
            return Some(minted("chembl_vocabulary", term));
        }
        match path.strip_prefix("resource/")?.split_once('/')? {
            ("chembl", rest) => {
                let (_, id) = rest.split_once('/')?;
                self.checked_name("chembl", id)
                    .or_else(|| Some(minted("chembl_resource", id)))
            }
            ("ensembl.transcript" | "ensembl.protein", id) => self.checked_name("ensembl", id),
            _ => None,
        }
    }
}

fn minted(prefix: &str, identifier: &str) -> Name {
    Name {
        prefix: Prefix::known(prefix),
        identifier: identifier.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn iris_get_the_names_that_the_sources_use() {
        let registry = Registry::builtin().unwrap();
        for (iri, name) in [
            ("http://purl.uniprot.org/uniprot/P00750", "uniprot:P00750"),
            (
                "http://purl.uniprot.org/core/Protein",
                "uniprot_vocabulary:Protein",
            ),
            (
                "http://purl.uniprot.org/isoforms/P00750-1",
                "uniprot_resource:isoforms_P00750-1",
            ),
            (
                "http://purl.uniprot.org/annotation/VAR_011783",
                "uniprot_resource:annotation_VAR_011783",
            ),
            (
                "http://purl.uniprot.org/citations/6337343",
                "pubmed:6337343",
            ),
            ("http://purl.uniprot.org/taxonomy/9606", "taxonomy:9606"),
            ("http://purl.uniprot.org/enzyme/3.4.21.68", "ec:3.4.21.68"),
            ("http://purl.uniprot.org/go/0003677", "go:0003677"),
            ("http://purl.uniprot.org/mim/138945", "omim:138945"),
            ("http://purl.uniprot.org/kegg/hsa:2896", "kegg:HSA_2896"),
            (
                "http://purl.uniprot.org/ncbifam/NF003717",
                "ncbifam:NF003717",
            ),
            (
                "http://purl.uniprot.org/ncbifam/TIGR00231",
                "tigrfams:TIGR00231",
            ),
            (
                "http://bio2rdf.org/protein_id:AAA32484.1",
                "genbank:AAA32484.1",
            ),
            ("http://rdf.wwpdb.org/pdb/1a5h", "pdb:1A5H"),
            (
                "http://rdf.ebi.ac.uk/resource/ensembl.transcript/ENST00000220809.9",
                "ensembl:ENST00000220809",
            ),
            (
                "http://rdf.ebi.ac.uk/resource/chembl/target/CHEMBL2242",
                "chembl:CHEMBL2242",
            ),
            (
                "http://rdf.ebi.ac.uk/resource/chembl/activity/CHEMBL_ACT_7",
                "chembl_resource:CHEMBL_ACT_7",
            ),
            (
                "http://rdf.ebi.ac.uk/terms/chembl#hasTarget",
                "chembl_vocabulary:hasTarget",
            ),
            (
                "http://purl.obolibrary.org/obo/NCBITaxon_9606",
                "taxonomy:9606",
            ),
            ("http://www.ebi.ac.uk/efo/EFO_0000408", "efo:0000408"),
            ("http://identifiers.org/chebi/CHEBI:24838", "chebi:24838"),
            ("urn:miriam:obo.go:GO%3A0006915", "go:0006915"),
            ("http://bio2rdf.org/geneid:7157", "ncbigene:7157"),
            (
                "http://identifiers.org/uberon/UBERON_0002107",
                "uberon:0002107",
            ),
            ("https://identifiers.org/ncbigene/7157/", "ncbigene:7157"),
            ("urn:miriam:obo.chebi:CHEBI%3A17234", "chebi:17234"),
        ] {
            assert_eq!(
                registry
                    .rewrite(iri)
                    .map(|name| name.to_string())
                    .as_deref(),
                Some(name),
                "{iri}"
            );
        }
    }

    #[test]
    fn schemas_and_unclaimed_iris_stay() {
        let registry = Registry::builtin().unwrap();
        for iri in [
            "http://www.w3.org/2002/07/owl#Class",
            "http://www.w3.org/ns/shacl#path",
            "http://purl.org/dc/elements/1.1/creator",
            "http://xmlns.com/foaf/0.1/page",
            "http://www.biopax.org/release/biopax-level3.owl#Protein",
            "http://purl.obolibrary.org/obo/go.owl",
            "http://purl.uniprot.org/citations/SIP0A1B",
            "http://purl.uniprot.org/uniprot/P00750#attribution-1",
            "http://purl.uniprot.org/medline/20437337",
            "http://purl.uniprot.org/core/",
            "http://rdf.ebi.ac.uk/terms/chembl#",
            "http://example.org/go:0006915",
            "urn:isbn:0451450523",
            "http://identifiers.org/ncbigene/TP53",
        ] {
            assert_eq!(registry.rewrite(iri), None, "{iri}");
        }
    }
}
