"""Where the registry departs from Bioregistry.

A change of prefix here changes published IRIs. Every table but RENAMED is keyed by the final prefix.
"""

# Bioregistry's key -> the spelling that Bio2RDF's converters write.
RENAMED = {
    "ec": "ec",  # Prefix Commons names the mirror, intenz
    "icd10": "icd10",
    "iuphar.receptor": "iuphar",
    "ncbigi": "gi",
    "pdb": "pdb",  # Prefix Commons names the mirror, pdbj
    "prints": "prints",  # Prefix Commons names the search page, sprint
}

# Prefix -> Bioregistry keys that are folded into it, so that links meet the source's own records.
MERGED = {
    "ccd": "pdb.ligand",
    "chembl": "chembl.compound chembl.target",
    "kegg": "kegg.compound kegg.dgroup kegg.disease kegg.drug kegg.enzyme kegg.glycan kegg.module kegg.orthology "
    "kegg.pathway kegg.rclass kegg.reaction",
    "metacyc": "metacyc.compound metacyc.reaction",
    "orphanet": "orphanet.ordo",
    "pharmgkb": "pharmgkb.disease pharmgkb.drug pharmgkb.gene pharmgkb.pathways",
}

# Prefix -> title, for namespaces that Bioregistry lacks or takes for another database.
ADDED = {
    "affymetrix": "Affymetrix probe sets",
    "agi": "Arabidopsis Genome Initiative locus codes",
    "agr": "Alliance of Genome Resources",
    "ahfs": "AHFS Pharmacologic-Therapeutic Classification",
    "beilstein": "Beilstein Registry Number",
    "bio2rdf": "Bio2RDF",
    "bio2rdf.dataset": "Bio2RDF dataset statistics",
    "bioparadigms_slc": "Bioparadigms SLC tables",
    "biopax": "BioPAX",
    "blocks": "Blocks",
    "clinvar": "ClinVar",
    "ctd": "Comparative Toxicogenomics Database",
    "hagr": "Human Ageing Genomic Resources",
    "dpd": "Health Canada Drug Product Database",
    "gene3d": "Gene3D",
    "glygen": "GlyGen",
    "gtp": "Guide to Pharmacology",
    "hcdm": "Human Cell Differentiation Molecules",
    "homeodb": "HomeoDB",
    "horde": "Human Olfactory Data Explorer",
    "hpoa": "Human Phenotype Ontology annotations",
    "humancyc": "HumanCyc",
    "imgt": "IMGT",
    "intermediate_filament_db": "Human Intermediate Filament Database",
    "iproclass": "iProClass",
    "irefindex": "iRefIndex",
    "irefindex.crigid": "iRefIndex canonical interaction group",
    "irefindex.crogid": "iRefIndex canonical object group",
    "irefindex.icrigid": "iRefIndex canonical interaction group number",
    "irefindex.icrogid": "iRefIndex canonical object group number",
    "irefindex.irigid": "iRefIndex interaction group number",
    "irefindex.irogid": "iRefIndex object group number",
    "irefindex.rigid": "iRefIndex interaction group",
    "irefindex.rogid": "iRefIndex object group",
    "kznf": "Human KZNF Gene Catalog",
    "lncrnadb": "lncRNAdb",
    "lsr": "Life Science Registry",
    "mamit": "Mamit-tRNA",
    "metacyc": "MetaCyc",
    "modbase": "ModBase",
    "msdsite": "MSDsite",
    "mutdb": "MutDB",
    "ncbifam": "NCBIfam",
    "prositedoc": "PROSITE documentation",
    "sabiork": "SABIO-RK",
    "sider": "SIDER",
    "symbol": "Gene symbols of any species",
    "ttd": "Therapeutic Target Database",
    "umbbd": "University of Minnesota Biocatalysis/Biodegradation Database",
    "unspecified": "OBO identifiers without a prefix",
}

# Spellings found in the sources' files. They outrank Bioregistry's synonyms.
SYNONYMS = {
    "agr": "AllianceGenome",
    "biomodels": "BioModels Database",
    "ccd": "PDBeChem",
    "clinicaltrials": "ClinicalTrials.gov",
    "ctd": "Comparative Toxicogenomics Database",
    "dailymed": "FDA Drug Label at DailyMed",
    "dpd": "Drugs Product Database (DPD)",
    "ec": "BRENDA, the Enzyme Database|ExPASy - ENZYME nomenclature database|ExplorEnz - The Enzyme Database"
    "|IUBMB Enzyme Nomenclature",
    "ensembl": "ensembl-gene|ensembl-protein|ensembl-rna|ensembl-transcript",
    "genbank": "EMBL|GenBank Gene Database|protein_id",
    "gene3d": "CATHGENE3D|G3DSA",
    "genecards": "GeneCard",
    "gi": "GenBank Protein Database",
    "go": "Gene Ontology",
    "gtp": "Guide to Pharmacology",
    "hgnc": "HUGO Gene Nomenclature Committee (HGNC)",
    "hp": "Human Phenotype Ontology",
    "humancyc": "HumanCyc Gene",
    "irefindex.crigid": "crigid",
    "irefindex.crogid": "crogid",
    "irefindex.icrigid": "icrigid",
    "irefindex.icrogid": "icrogid",
    "irefindex.irigid": "irigid",
    "irefindex.irogid": "irogid",
    "irefindex.rigid": "rigid",
    "irefindex.rogid": "rogid",
    "mamit": "mamit-trnadb",
    "ndc": "National Drug Code Directory",
    "pharmgkb": "ClinPGx",
    "prosite": "PROFILE",
    "pseudogene": "pseudogene.org",
    "psi.mi": "molecular interactions ontology",
    "refseq": "RefSeq DNA|RefSeq Protein|RefSeq RNA|refseq-transcript",
    "rnacentral": "rna_central_id|rna_central_ids",
    "sbo": "Systems Biology Ontology",
    "so": "Sequence Ontology",
    "superfamily": "SSF",
    "ttd": "Therapeutic Targets Database",
    "ucsc": "UCSC Genes",
    "uniprot": "TrEMBL|UNP|UniProt Accession|uniprot knowledgebase",
}

# For patterns that refuse the provider's own identifiers. Empty: no one pattern fits.
PATTERNS = {
    "agr": r"[A-Za-z]+:\S+",
    "atcc": r"([A-Za-z]+[- ])?\d+[\w.-]*",
    "bgee": r"[\w.-]+",
    "biocyc": r"[\w+.%:-]+",
    "biomodels": r"((BIOMD|MODEL)\d{10}|BMID\d{12})(_.+)?",
    "brenda": r"\d+(\.(\d+|-|[nBM]\d+)){0,3}",
    "cath": r"[1-6](\.\d+){0,3}",
    "ccd": r"\w{1,5}",
    "cdd": r"[A-Za-z]*\d+",
    "cgd": r"CAL\d{7,10}",
    "cosmic": "",
    "dip": r"(DIP:?-)?\d+[ENXS]",
    "doi": r"10\.\d{2,9}(\.\d+)*/.+",
    "drugbank": r"(DB|DBSALT|DBMET|DBCAT|BE|APRD|BIOD|BTD|EXPT|NUTR)\d+",
    "ec": r"\d{1,2}(\.(\d{1,3}|-|[nBM]\d{1,3})){0,3}",
    "ena": r"[A-Z]+(_[A-Z]*)?\d+(\.\d+)?",
    "ensembl": r"[\w.()-]+(:pep)?",
    "ensembl.metazoa": r"[\w.()-]+",
    "flybase": r"FB\w{2}\d{7,10}",
    "genatlas": r"[\w@.-]+",
    "genecards": r"[\w@.-]+",
    "genetree": r"[A-Z]+GT\d+",
    "gmelin": r"\d+",
    "hgnc": r"\d+",
    "hgnc.symbol": r"[\w@#./-]+",
    "hpa": r"ENSG\d{11}|(HPA|CAB)\d+",
    "hprd": r"\d+(_\d+)?",
    "icd10": r"[XVI]+|[A-Z]\d+(\.\w{1,4}|\.-)?[+*]?(-[A-Z]\d+(\.\w{1,4})?)?",
    "icd10cm": r"[A-Z]\w{2}(\.\w{1,4})?(-[A-Z]\w{2}(\.\w{1,4})?)?",
    "icd11": r"[0-9A-Z][0-9A-Z.&/-]*",
    "icd9": r"[VE]?\d{1,3}(\.\d{1,3})?(-[VE]?\d{1,3}(\.\d{1,3})?)?",
    "icd9cm": r"[VE]?\d{1,3}(\.\d{1,3})?(-[VE]?\d{1,3}(\.\d{1,3})?)?",
    "icdo": r"M?[89]\d{3}(/\d)?|C\d\d(\.\d)?",
    "imex": r"(IM-)?\d+(-\d+)?",
    "insdc": r"[A-Z]{1,6}\d{5,11}(\.\d+)?",
    "intact": r"(EBI|IA|MINT)[-:]\d+|[A-Z]\d[A-Z0-9]{3}\d([A-Z][A-Z0-9]{2}\d)?(-\d+)?",
    "isbn": r"(ISBN)?(-13|-10)?:? ?\d[\d -]{7,15}[\dXx]",
    "kegg": "",
    "medgen": r"(CN?)?\d+",
    "merops": r"[A-Z]{1,2}\d+[A-Z]?(\.\w{3})?",
    "mesh": r"[CDMQT]\d+|[A-Z](\d\d(\.\d{3})*)?|D\d+Q\d+",
    "mint": r"(MINT-)?\d+|[A-Z]\d[A-Z0-9]{3}\d([A-Z][A-Z0-9]{2}\d)?",
    "mirbase": r"MI(MAT|PF)?\d{7}",
    "ncbifam": r"(NF|TIGR)\d+",
    "ndc": r"\d+-[0-9A-Z]+(-[0-9A-Z]+)?(_.+)?",
    "nextprot": r"NX_[\w-]+",
    "noncode": r"(NON[A-Z]{4})?\d+(\.\d+)?",
    "omim": r"(MTHU)?\d+([.#]\d{4})?",
    "panther": r"PTHR\d{5}(:SF\d+)?|PTN\d{9}",
    "pathwaycommons": "",
    "pdb": r"\d[A-Za-z0-9]{3}|(PDB|pdb)_[A-Za-z0-9]{8}",
    "pfam": r"(PF|PB)\d{5,6}(\.\d+)?|CL\d{4}",
    "pharmgkb": r"(PA)?\d+",
    "pombase": r"S[\w.:-]+",
    "prosite": r"(PS|PDOC|PRU)\d{5}",
    "reactome": r"R-[A-Z]{3}-\d+(-\d+)?(\.\d+)?|(REACT_)?\d+(\.\d+)?",
    "refseq": r"[A-Z]{2}_[A-Z]{0,6}\d+(\.\d+)?",
    "rgd": r"\d+",
    "rhea": r"\d+",
    "rxnorm": r"\d+",
    "scop": r"\d+|[a-l](\.\d+){0,3}",
    "sfld": r"SFLD[SGF]\d+",
    "sgd": "",
    "stitch": r"CID[01ms]\d{8}",
    "string": r"\d+\.\S+|[A-Z0-9]{4,10}",
    "taxonomy": r"\d+",
    "tcdb": r"\d+(\.[A-Z](\.(\d+|-)){0,3})?",
    "umls": r"C[LN]?\d+",
    "unigene": r"([A-Z][a-z]+\.)?\d+",
    "uniprot": r"([OPQ]\d[A-Z0-9]{3}\d|[A-NR-Z]\d([A-Z][A-Z0-9]{2}\d){1,2})(-\d+)?([-:]PRO_\d{10})?",
    "uniref": r"UniRef(100|90|50)_[A-Z0-9]+(-\d+)?",
    "uspto": r"(US)?[A-Z]{0,2}\d[\d,]*([A-Z]\d?)?",
    "wikipedia": r"[^:]+(:.+)?",
    "wormbase": "",
}

# Empty: Bioregistry's RDF form is a third party's or a web page, and must not feed owl:sameAs.
PROVIDER_IRIS = {
    "interpro": "",
    "kegg": "",
    "meddra": "",
    "ncbigene": "",
    "obo": "",
    "orphanet": "http://www.orpha.net/ORDO/Orphanet_$1",
    "pfam": "",
    "pubmed": "",
}

# Web pages that Bioregistry lacks, or gives to a namespace that the sources do not use.
PROVIDER_PAGES = {
    "genbank": "https://www.ncbi.nlm.nih.gov/nuccore/$1",
    "ncbi.protein": "",
    "nucleotide": "",
    "obo": "",
}

# Addresses that several namespaces list, given to those that the sources use.
OTHER_IRIS = {
    "genbank": "https://www.ncbi.nlm.nih.gov/protein/$1",
    "refseq": "https://www.ncbi.nlm.nih.gov/nuccore/$1",
    "uniprot": "https://www.uniprot.org/uniprot/$1 https://www.uniprot.org/uniprotkb/$1 "
    "https://www.uniprot.org/uniprotkb/$1/entry",
}

# These keep their own IRIs and have no row: see src/registry/vocabulary.rs.
STANDARD_VOCABULARIES = (
    "cito dc dcat dct dcterms dctypes faldo foaf idot mailto owl pav prov rdf rdfs sio skos void xsd"
)
