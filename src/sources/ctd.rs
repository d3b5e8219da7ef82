//! The Comparative Toxicogenomics Database.
//!
//! A curated association is named by its pair, as `D001241_D006261`. A pair may have rows with different kinds of
//! evidence, so the files are scanned for those first, and their names get the evidence too.

use crate::display::excerpt;
use crate::formats::{Row, Table, parse_date};
use crate::rdfize::common::namesakes::Namesakes;
use crate::rdfize::common::versioned::VersionedTable;
use crate::rdfize::{Entity, Job, Outcome, Output, Result, Unconverted};

type Found<'r, 'd> = std::result::Result<Entity<'r, 'd>, Unconverted>;

const CHEMICAL: [&str; 3] = ["ChemicalName", "ChemicalID", "CasRN"];
const GENE: [&str; 2] = ["GeneSymbol", "GeneID"];
const DISEASE: [&str; 2] = ["DiseaseName", "DiseaseID"];
const PATHWAY: [&str; 2] = ["PathwayName", "PathwayID"];
const EVIDENCE: [&str; 2] = ["DirectEvidence", "PubMedIDs"];
const DISEASE_LISTS: [(&str, &str); 4] = [
    ("TreeNumbers", "tree-number"),
    ("ParentTreeNumbers", "parent-tree-number"),
    ("Synonyms", "synonym"),
    ("SlimMappings", "slim-mapping"),
];
const GO_ASPECTS: [(&str, &str); 3] = [
    ("Biological Process", "is-participant-in"),
    ("Molecular Function", "has-function"),
    ("Cellular Component", "is-located-in"),
];
const ENRICHMENT_COUNTS: [(&str, &str); 4] = [
    ("TargetMatchQty", "target-match-count"),
    ("TargetTotalQty", "target-total-count"),
    ("BackgroundMatchQty", "background-match-count"),
    ("BackgroundTotalQty", "background-total-count"),
];

pub fn convert(job: &Job<'_>) -> Result {
    let chemicals = job.table("chemicals")?;
    let genes = job.table("genes")?;

    let with = |groups: &[&[&str]]| Table::with_header(&groups.concat());
    let diseases = with(&[
        &DISEASE,
        &["AltDiseaseIDs", "Definition", "ParentIDs"],
        &DISEASE_LISTS.map(|(column, _)| column),
    ]);
    let interaction_columns = [
        "GeneForms",
        "Organism",
        "OrganismID",
        "Interaction",
        "InteractionActions",
        "PubMedIDs",
    ];

    let associations = |cause: &[&str], via| {
        report(with(&[cause, &DISEASE, &EVIDENCE]).optional(&["OmimIDs", via, "InferenceScore"]))
    };
    let of_chemicals = associations(&CHEMICAL, "InferenceGeneSymbol");
    let of_genes = associations(&GENE, "InferenceChemicalName");

    let enriched = |term: &[&str]| {
        report(with(&[
            &CHEMICAL,
            term,
            &["PValue", "CorrectedPValue"],
            &ENRICHMENT_COUNTS.map(|(column, _)| column),
        ]))
    };

    let pairs = curated_pairs(job, &of_chemicals, &of_genes)?;

    let chemical_disease = |row: &Row<'_>, out: &Output<'_>| chemical_disease(row, out, &pairs);
    let gene_disease = |row: &Row<'_>, out: &Output<'_>| gene_disease(row, out, &pairs);

    job.pass()
        .file("chemicals", report(chemicals.format.clone()), |row, out| {
            let substance = row.get("PubChemSID").trim_start_matches("SID:");
            chemicals.convert(row, out)?.xref(
                "x-pubchem.substance",
                "pubchem.substance",
                substance,
            );
            Ok(())
        })
        .file("genes", report(genes.format.clone()), |row, out| {
            let name = match row.get("GeneName") {
                "" => row.get("GeneSymbol"),
                name => name,
            };
            genes.convert(row, out)?.label(name);
            Ok(())
        })
        .file("diseases", report(diseases), disease_entry)
        .file("pathways", report(with(&[&PATHWAY])), |row, out| {
            pathway(row, out).map(drop)
        })
        .file(
            "chem_gene_ixn_types",
            report(with(&[&["TypeName", "Code", "Description", "ParentCode"]])),
            action_type,
        )
        .file(
            "chem_gene_ixns",
            report(with(&[&CHEMICAL, &GENE, &interaction_columns])),
            interaction,
        )
        .file(
            "curated_chemicals_diseases",
            of_chemicals.clone(),
            chemical_disease,
        )
        .file("chemicals_diseases", of_chemicals, chemical_disease)
        .file("curated_genes_diseases", of_genes.clone(), gene_disease)
        .file("genes_diseases", of_genes, gene_disease)
        .file(
            "genes_pathways",
            report(with(&[&GENE, &PATHWAY])),
            gene_pathway,
        )
        .file(
            "diseases_pathways",
            report(with(&[&DISEASE, &PATHWAY, &["InferenceGeneSymbol"]])),
            disease_pathway,
        )
        .file(
            "chem_go_enriched",
            enriched(&["Ontology", "GOTermName", "GOTermID", "HighestGOLevel"]),
            enriched_term,
        )
        .file(
            "chem_pathways_enriched",
            enriched(&PATHWAY),
            enriched_pathway,
        )
        .run()
}

/// The evidence that the curated rows give for each pair of a chemical or gene and a disease.
fn curated_pairs(
    job: &Job<'_>,
    of_chemicals: &VersionedTable,
    of_genes: &VersionedTable,
) -> Result<Namesakes> {
    let mut pairs = Namesakes::default();
    let mut scan = |file: &str, format: &VersionedTable, cause: &str| {
        job.scan(file, format, |row| {
            if !row.get("DirectEvidence").is_empty() {
                pairs.note(&pair(row, cause), &evidence(row));
            }
        })
    };

    scan("curated_chemicals_diseases", of_chemicals, "ChemicalID")?;
    scan("chemicals_diseases", of_chemicals, "ChemicalID")?;
    scan("curated_genes_diseases", of_genes, "GeneID")?;
    scan("genes_diseases", of_genes, "GeneID")?;
    Ok(pairs)
}

/// One of CTD's reports, whose version is the day on which it was created.
fn report(table: Table) -> VersionedTable {
    VersionedTable {
        table: table.version_after("# Report created:"),
        version: day_of,
    }
}

/// `2025-03-27` for `Thu Mar 27 13:46:33 EDT 2025`.
fn day_of(created: &str) -> Option<String> {
    let words: Vec<&str> = created.split_whitespace().collect();
    let [_, month, day, .., year] = words[..] else {
        return None;
    };

    let date = parse_date(&format!("{month} {day} {year}"), None).ok()?;
    Some(date.to_string())
}

fn invalid(row: &Row<'_>, column: &str) -> Unconverted {
    Unconverted::reject(format_args!(
        "{} is not a valid {column}",
        excerpt(row.get(column))
    ))
}

fn existing<'r, 'd>(entity: Entity<'r, 'd>, row: &Row<'_>, column: &str) -> Found<'r, 'd> {
    if entity.exists() {
        Ok(entity)
    } else {
        Err(invalid(row, column))
    }
}

fn local_id<'a>(row: &Row<'a>, column: &str) -> &'a str {
    row.get(column).rsplit(':').next().unwrap_or_default()
}

fn chemical<'r, 'd>(row: &Row<'_>, out: &'r Output<'d>) -> Found<'r, 'd> {
    let chemical = out.entity("mesh", row.get("ChemicalID"));
    chemical.xref("x-cas", "cas", row.get("CasRN"));
    existing(chemical, row, "ChemicalID")
}

fn gene<'r, 'd>(row: &Row<'_>, out: &'r Output<'d>) -> Found<'r, 'd> {
    let gene = out.entity("ncbigene", row.get("GeneID"));
    gene.text("gene-symbol", row.get("GeneSymbol"));
    existing(gene, row, "GeneID")
}

fn disease<'r, 'd>(row: &Row<'_>, out: &'r Output<'d>) -> Found<'r, 'd> {
    match row.get("DiseaseID").split_once(':') {
        Some((prefix @ ("MESH" | "OMIM"), id)) => Ok(out
            .record(prefix, id)?
            .a("Disease")
            .label(row.get("DiseaseName"))),
        _ => Err(invalid(row, "DiseaseID")),
    }
}

fn pathway<'r, 'd>(row: &Row<'_>, out: &'r Output<'d>) -> Found<'r, 'd> {
    let pathway = match row.get("PathwayID").split_once(':') {
        // A bare number is one of KEGG's reference maps.
        Some(("KEGG", id)) if id.parse::<u32>().is_ok() => {
            out.entity("kegg", format_args!("map{id}"))
        }
        Some((prefix, id)) => out.entity(prefix, id),
        None => out.absent(),
    };

    pathway.a("Pathway").label(row.get("PathwayName"));
    existing(pathway, row, "PathwayID")
}

fn articles(row: &Row<'_>, association: Entity<'_, '_>) {
    for id in row.list("PubMedIDs", "|") {
        association.xref("article", "pubmed", id);
    }
}

fn disease_entry(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let disease = disease(row, out)?.description(row.get("Definition"));

    for id in row.list("AltDiseaseIDs", "|") {
        disease.link("alternative-id", out.curie(id));
    }
    for id in row.list("ParentIDs", "|") {
        disease.link("parent", out.curie(id));
    }
    for (column, predicate) in DISEASE_LISTS {
        for item in row.list(column, "|") {
            disease.text(predicate, item);
        }
    }
    Ok(())
}

fn action_type(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    existing(out.term(row.get("Code")), row, "Code")?
        .a("owl:Class")
        .label(row.get("TypeName"))
        .description(row.get("Description"))
        .subclass_of(out.term(row.get("ParentCode")));
    Ok(())
}

fn interaction(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let chemical = chemical(row, out)?;
    let gene = gene(row, out)?;
    let taxon = row.get("OrganismID");
    let sentence = row.get("Interaction");
    let symbol = row.get("GeneSymbol");
    let name = row.get("ChemicalName");

    let association = out
        .hashed(format_args!("{chemical}|{gene}|{taxon}|{sentence}"))
        .a("Chemical-Gene-Association")
        .label(format_args!(
            "association between {symbol} ({gene}) and {name} ({chemical})"
        ))
        .link("chemical", chemical)
        .link("gene", gene)
        .link(
            "organism",
            out.entity("taxonomy", taxon)
                .text("organism-name", row.get("Organism")),
        )
        .text("rdfs:comment", sentence);

    for action in row.list("InteractionActions", "|") {
        association.text("action", action);
    }
    for form in row.list("GeneForms", "|") {
        association.text("gene-form", form);
    }
    articles(row, association);
    Ok(())
}

/// The identifier in the column `cause`, and the disease's.
fn pair(row: &Row<'_>, cause: &str) -> String {
    format!("{}_{}", local_id(row, cause), local_id(row, "DiseaseID"))
}

/// The kinds of curated evidence, as a part of a name.
fn evidence(row: &Row<'_>) -> String {
    let mut kinds: Vec<&str> = row.list("DirectEvidence", "|").collect();
    kinds.sort_unstable();
    kinds.join("_").replace(['/', ' '], "-")
}

/// Each curated row of a pair is one node, and each inference through the partner in the column `via` is another.
fn disease_association<'r, 'd>(
    row: &Row<'_>,
    disease: Entity<'r, 'd>,
    cause: &str,
    (via, via_predicate): (&str, &str),
    pairs: &Namesakes,
) -> Entity<'r, 'd> {
    let out = disease.output();
    let pair = pair(row, cause);
    let is_inferred = row.get("DirectEvidence").is_empty();
    let association = if is_inferred {
        out.hashed(format_args!("{pair}_{}", row.get(via)))
    } else if pairs.is_contested(&pair) {
        out.resource(format_args!("{pair}_{}", evidence(row)))
    } else {
        out.resource(&pair)
    };

    association
        .link("disease", disease)
        .boolean("inferred", is_inferred)
        .text(via_predicate, row.get(via))
        .decimal("inference-score", row.get("InferenceScore"));
    for evidence in row.list("DirectEvidence", "|") {
        association.text("direct-evidence", evidence);
    }
    for id in row.list("OmimIDs", "|") {
        association.xref("disease", "omim", id);
    }
    articles(row, association);
    association
}

fn chemical_disease(row: &Row<'_>, out: &Output<'_>, pairs: &Namesakes) -> Outcome {
    let chemical = chemical(row, out)?;
    let disease = disease(row, out)?;
    let id = local_id(row, "ChemicalID");
    let name = row.get("ChemicalName");
    let disease_name = row.get("DiseaseName");

    let via = ("InferenceGeneSymbol", "inference-gene-symbol");
    disease_association(row, disease, "ChemicalID", via, pairs)
        .a("Chemical-Disease-Association")
        .label(format_args!(
            "association between {name} ({id}) and disease {disease_name} ({disease})"
        ))
        .link("chemical", chemical);
    Ok(())
}

fn gene_disease(row: &Row<'_>, out: &Output<'_>, pairs: &Namesakes) -> Outcome {
    let gene = gene(row, out)?;
    let disease = disease(row, out)?;

    let via = ("InferenceChemicalName", "inference-chemical-name");
    disease_association(row, disease, "GeneID", via, pairs)
        .a("Gene-Disease-Association")
        .label(format_args!(
            "{} ({gene}) - {} ({disease}) association",
            row.get("GeneSymbol"),
            row.get("DiseaseName")
        ))
        .link("gene", gene);
    Ok(())
}

fn gene_pathway(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    gene(row, out)?.link("pathway", pathway(row, out)?);
    Ok(())
}

fn disease_pathway(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let disease = disease(row, out)?;
    let pathway = pathway(row, out)?;

    let disease_id = local_id(row, "DiseaseID");
    let pathway_id = local_id(row, "PathwayID");
    out.resource(format_args!("{disease_id}_{pathway_id}"))
        .a("Disease-Pathway-Association")
        .label(format_args!("association between {disease} and {pathway}"))
        .link("disease", disease.link("pathway", pathway))
        .link("pathway", pathway)
        .text("inference-gene-symbol", row.get("InferenceGeneSymbol"));
    Ok(())
}

fn enrichment<'r, 'd>(row: &Row<'_>, node: Entity<'r, 'd>) -> Entity<'r, 'd> {
    node.double("p-value", row.get("CorrectedPValue"))
        .double("uncorrected-p-value", row.get("PValue"));
    for (column, predicate) in ENRICHMENT_COUNTS {
        node.integer(predicate, row.get(column));
    }
    node
}

fn enriched_term(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let chemical = chemical(row, out)?;
    let term = existing(out.entity("go", row.get("GOTermID")), row, "GOTermID")?;

    let association = out.resource(format_args!(
        "{}_GO{}",
        local_id(row, "ChemicalID"),
        local_id(row, "GOTermID")
    ));

    let predicate = association.choose("ontology", row.get("Ontology"), &GO_ASPECTS);
    enrichment(row, association)
        .a("Chemical-GO-Association")
        .label(format_args!(
            "{} is enriched among the genes of {}",
            row.get("GOTermName"),
            row.get("ChemicalName")
        ))
        .link("chemical", chemical)
        .link(predicate.unwrap_or("x-go"), term)
        .integer("highest-go-level", row.get("HighestGOLevel"));
    Ok(())
}

fn enriched_pathway(row: &Row<'_>, out: &Output<'_>) -> Outcome {
    let chemical = chemical(row, out)?;
    let pathway = pathway(row, out)?;
    let p_value = row.get("CorrectedPValue");

    let chemical_id = local_id(row, "ChemicalID");
    let pathway_id = local_id(row, "PathwayID");
    let association = out.resource(format_args!("{chemical_id}_{pathway_id}"));
    enrichment(row, association)
        .a("Chemical-Pathway-Association")
        .label(format_args!(
            "Chemical-pathway association between {chemical} and {pathway} with p-value {p_value}"
        ))
        .link("chemical", chemical)
        .link("pathway", pathway);
    Ok(())
}
