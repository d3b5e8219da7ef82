//! Prefixes, identifiers and addresses, against the built-in registry.

use std::sync::LazyLock;

use super::normalize::NotAnIdentifier;
use super::*;

const BASE: &str = "http://bio2rdf.org/";
static REGISTRY: LazyLock<Registry> = LazyLock::new(|| Registry::builtin().unwrap());

fn assert_normalizes(cases: &[(&str, &str)]) {
    let faults: Vec<_> = cases
        .iter()
        .map(|(text, expected)| {
            (
                text,
                expected,
                REGISTRY.normalize(text).map(|name| name.iri(BASE)),
            )
        })
        .filter(|(_, expected, found)| *found != Ok(format!("{BASE}{expected}")))
        .collect();
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_prefixes_of_published_iris_stay_preferred() {
    let promised = "affymetrix agi ahfs atc bindingdb bio2rdf bio2rdf.dataset biogrid biomodels biopax cas cath ccd ccds \
        chebi chembl chemspider clinicaltrials clinvar cosmic ctd dailymed dbsnp do doi dpd drugbank ec eco ena ensembl \
        flybase genage genatlas genbank gendr genecards gi go goa gtp hcdm hgnc hgnc.symbol homologene horde hp hpoa hprd \
        humancyc icd10 icd9 inchikey interpro ipi iproclass irefindex irefindex.rogid issn iuphar kegg kznf loinc lsr \
        mamit meddra merops mesh mgi mirbase mondo mp ncbigene ncit ndc ndfrt obo omim orphanet pathwaycommons pdb pfam \
        pharmgkb pirsf pmc pseudogene psi.mi pubchem.bioassay pubchem.compound pubchem.substance pubmed reactome refseq \
        rgd sabiork sbo sgd sider snomedct so stitch symbol taxonomy ttd ucsc umls unigene uniparc uniprot unspecified \
        uspto vega wbphenotype wikipedia wormbase";

    for prefix in promised.split_whitespace() {
        assert_eq!(REGISTRY.lookup(prefix).map(Namespace::prefix), Some(prefix));
    }
}

#[test]
fn curies() {
    assert_normalizes(&[
        ("NCBITaxon:9606", "taxonomy:9606"),
        (" taxid : 9606 ", "taxonomy:9606"),
        ("HGNC:HGNC:5", "hgnc:5"),
        ("UniProtKB/Swiss-Prot:P04637", "uniprot:P04637"),
        ("DO:DOID:339", "do:339"),
        ("MSH:D001241", "mesh:D001241"),
        ("MIM:100100", "omim:100100"),
        ("ORDO:558", "orphanet:558"),
        ("ORPHA:558", "orphanet:558"),
        ("UMLS_CUI:C0024796", "umls:C0024796"),
        ("NCI:C34807", "ncit:C34807"),
        ("SNOMEDCT_US_2031_03_01:19346006", "snomedct:19346006"),
        ("KEGG COMPOUND:C00031", "kegg:C00031"),
        ("GeneID:7157", "ncbigene:7157"),
        ("FLYBASE:FBgn0000008", "flybase:FBgn0000008"),
        ("PMID:1", "pubmed:1"),
        ("mgd:MGI:99607", "mgi:99607"),
        ("EC:1.1.1.1", "ec:1.1.1.1"),
        ("AGR:HGNC:5", "agr:HGNC:5"),
        ("GeneID_vocabulary:geneid:x", "ncbigene_vocabulary:geneid:x"),
        (
            "Some Target Database:a \"b\"",
            "sometargetdatabase:a%20%22b%22",
        ),
    ]);
}

#[test]
fn iris_and_web_addresses() {
    assert_normalizes(&[
        ("http://purl.obolibrary.org/obo/GO_0008150", "go:0008150"),
        (
            "https://purl.obolibrary.org/obo/NCBITaxon_9606",
            "taxonomy:9606",
        ),
        ("http://purl.obolibrary.org/obo/DOID_339", "do:339"),
        ("http://purl.obolibrary.org/obo/OMIM_100100", "omim:100100"),
        ("http://identifiers.org/taxonomy/9606", "taxonomy:9606"),
        ("https://identifiers.org/taxonomy:9606", "taxonomy:9606"),
        ("https://identifiers.org/go/GO%3A0008150", "go:0008150"),
        ("http://identifiers.org/GO:0008150", "go:0008150"),
        ("http://identifiers.org/ec-code/1.1.1.1", "ec:1.1.1.1"),
        ("https://identifiers.org/doi:10.1000/a:b", "doi:10.1000/a:b"),
        ("urn:miriam:obo.go:GO%3A0005623", "go:0005623"),
        ("http://bio2rdf.org/geneid:7157", "ncbigene:7157"),
        ("http://bio2rdf.org/ourlab:a%20b%2520", "ourlab:a%20b%2520"),
        ("http://purl.uniprot.org/uniprot/P04637", "uniprot:P04637"),
        ("http://purl.uniprot.org/taxonomy/9606", "taxonomy:9606"),
        ("https://www.uniprot.org/uniprot/P04637", "uniprot:P04637"),
        (
            "https://www.uniprot.org/uniprotkb/P04637/entry",
            "uniprot:P04637",
        ),
        ("http://id.nlm.nih.gov/mesh/D001241", "mesh:D001241"),
        ("http://www.orpha.net/ORDO/Orphanet_558", "orphanet:558"),
        (
            "https://pubmed.ncbi.nlm.nih.gov/10592173/",
            "pubmed:10592173",
        ),
        (
            "https://pubmed.ncbi.nlm.nih.gov/10592173",
            "pubmed:10592173",
        ),
        ("https://www.ncbi.nlm.nih.gov/gene/7157", "ncbigene:7157"),
        (
            "https://www.ncbi.nlm.nih.gov/nuccore/NM_000546.6",
            "refseq:NM_000546.6",
        ),
        (
            "https://www.ncbi.nlm.nih.gov/nuccore/AB024327",
            "genbank:AB024327",
        ),
        ("https://omim.org/entry/100100", "omim:100100"),
        ("https://www.rcsb.org/structure/1AKI", "pdb:1AKI"),
        ("https://go.drugbank.com/drugs/DB00945", "drugbank:DB00945"),
        ("https://www.kegg.jp/entry/C00031", "kegg:C00031"),
        ("https://doi.org/10.1000/182", "doi:10.1000/182"),
    ]);
}

#[test]
fn errors_say_which_fault() {
    for text in ["", "810", "-", ":5", "\"\":5", "_vocabulary:x"] {
        assert_eq!(
            REGISTRY.normalize(text),
            Err(NotAnIdentifier::NoPrefix(text.into()))
        );
    }

    for text in [
        "hgnc:",
        "HGNC:HGNC:",
        "http://identifiers.org/go/",
        "http://purl.obolibrary.org/obo/GO_",
    ] {
        assert_eq!(
            REGISTRY.normalize(text),
            Err(NotAnIdentifier::EmptyIdentifier(text.into()))
        );
    }

    for text in [
        "http://example.org/é",
        "ftp://example.org/x",
        "http://identifiers.org/ourlab/1",
        "http://purl.obolibrary.org/obo/go.owl",
        "http://purl.uniprot.org/uniprot/help",
    ] {
        assert_eq!(
            REGISTRY.normalize(text),
            Err(NotAnIdentifier::UnclaimedIri(text.into()))
        );
    }
}

#[test]
fn standard_vocabularies_keep_their_iris() {
    for (text, iri) in [
        ("dc:title", "http://purl.org/dc/terms/title"),
        ("RDFS:label", "http://www.w3.org/2000/01/rdf-schema#label"),
        (
            "SIO:000001",
            "http://semanticscience.org/resource/SIO_000001",
        ),
        (
            "http://www.w3.org/2002/07/owl#Class",
            "http://www.w3.org/2002/07/owl#Class",
        ),
    ] {
        let name = REGISTRY.normalize(text).unwrap();
        assert_eq!(
            (name.iri(BASE).as_str(), name.prefix.is_known()),
            (iri, true)
        );
    }
}

#[test]
fn prefixes_keep_their_suffix_and_are_stable() {
    for (written, text, root, known) in [
        ("Taxon_Resource", "taxonomy_resource", "taxonomy", true),
        ("Our \"Lab\": <2>", "ourlab2", "ourlab2", false),
        ("ourlab_vocabulary", "ourlab_vocabulary", "ourlab", false),
        ("漢", "u6f22", "u6f22", false),
    ] {
        let prefix = REGISTRY.prefix(written).unwrap();
        assert_eq!(
            (prefix.as_str(), prefix.root(), prefix.is_known()),
            (text, root, known)
        );
        assert_eq!(REGISTRY.prefix(text), Some(prefix));
    }
}

#[test]
fn what_a_namespace_knows() {
    let namespace = |prefix| REGISTRY.lookup(prefix).unwrap();
    assert_eq!(namespace("mgi").local_id(" MGI: mgd:99607 "), "99607");
    assert_eq!(namespace("mgi").local_id("RGD:1"), "RGD:1");
    assert_eq!(namespace("go").matches("0008150"), Some(true));
    assert_eq!(namespace("go").matches("0008150,0008151"), Some(false));
    assert_eq!(namespace("lsr").matches("go"), None);
    assert!(namespace("taxonomy").in_identifiers_org() && !namespace("lsr").in_identifiers_org());
    assert_eq!(
        namespace("taxonomy").provider_iri(),
        Some(("http://purl.obolibrary.org/obo/NCBITaxon_", ""))
    );
    assert_eq!(
        namespace("uniprot").provider_iri(),
        Some(("http://purl.uniprot.org/uniprot/", ""))
    );
    assert_eq!(namespace("pubmed").provider_iri(), None);
}

#[test]
fn a_users_file_adds_and_replaces() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("namespaces.tsv");
    assert_eq!(
        Registry::with_overrides(&path).unwrap().namespaces.len(),
        REGISTRY.namespaces.len()
    );

    fs::write(
        &path,
        "prefix\tsynonyms\tprovider_page\nourlab\tMSH\thttps://example.org/$1.html\ndoid\tDO\n",
    )
    .unwrap();
    let registry = Registry::with_overrides(&path).unwrap();

    for (text, expected) in [
        ("MSH:1", "ourlab:1"),
        ("MESH:MSH:1", "mesh:MSH:1"),
        ("do:4", "doid:4"),
        ("http://example.org/7.html", "ourlab:7"),
    ] {
        assert_eq!(registry.normalize(text).unwrap().to_string(), expected);
    }

    assert!(matches!(
        Registry::with_overrides(folder.path()),
        Err(RegistryError::Unreadable { .. })
    ));
}

#[test]
fn slashes_after_mailto_start_no_host() {
    assert_eq!(
        REGISTRY
            .normalize("mailto://a:b@example.org:c")
            .unwrap()
            .iri("x:"),
        "mailto:a:b@example.org:c"
    );
}
