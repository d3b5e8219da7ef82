//! Reactome's tables and its BioPAX.

use super::biopax::{bp, members};
use crate::support::inputs::{convert_text, sample};
use crate::support::{Home, check_source, files_in, fixture, read, shared, zip};
use std::collections::BTreeSet;

#[test]
fn fixture_converts() {
    let home = check_source(
        "reactome",
        "reactome",
        &["uniprot:P99901-2,DEM1 binds sugar"],
        |upstream, _| {
            let (species, tables): (Vec<_>, _) = files_in(&fixture("reactome"))
                .into_iter()
                .partition(|(name, _)| name.ends_with(".owl"));
            upstream.put("/ContentService/data/database/version", "99");
            upstream.put("/download/99/biopax.zip", zip(&species));
            for (name, bytes) in tables {
                upstream.put(&format!("/download/99/{name}"), bytes);
            }
            Some(String::new())
        },
    );

    let dump = home.dump("reactome");
    assert_eq!(
        dump.rejects(),
        ["ReactomePathways.txt\t3\t'\"903\" is not a stable identifier"]
    );
    assert_eq!(dump.report["upstream_version"], "99");
}

#[test]
fn each_table_of_molecules_has_its_own_meaning() {
    let home = Home::new();
    for (name, molecule, event) in [
        ("Ensembl2Reactome.txt", "ENSG00000141510", "R-HSA-1"),
        ("NCBI2Reactome_All_Levels.txt", "7157", "R-HSA-2"),
        ("UniProt2ReactomeReactions.txt", "P04637", "REACT_3"),
    ] {
        home.write(
            &format!("in/{name}"),
            format!("{molecule}\t{event}\thttps://example.org/\tA name\ttas\tHomo\u{a0}sapiens\n"),
        );
    }
    let dump = home.convert("reactome", home.path("in"));

    dump.assert_holds(&[
        "reactome:R-HSA-1 v:direct-participant ensembl:ENSG00000141510",
        "reactome:R-HSA-2 v:x-ncbigene ncbigene:7157",
        "reactome:R-HSA-2 v:curated-participant ncbigene:7157",
        "reactome:R-HSA-2 v:x-taxonomy taxonomy:9606",
        "reactome:REACT_3 v:x-uniprot uniprot:P04637",
    ]);

    assert_eq!(dump.count("", "v:direct-participant"), 1);
    assert_eq!(dump.subjects("a", "v:Reaction"), vec!["reactome:REACT_3"]);
}

#[test]
fn each_of_ncbis_identifiers_goes_to_its_own_namespace() {
    let rows = [
        ("42", "TAS"),
        ("NR_999.2", "TAS"),
        ("ZZ999001", "IEA"),
        ("DEM1", "TAS"),
        ("43", "EXP"),
    ];
    let text = rows.map(|(id, evidence)| {
        format!("{id}\tR-HSA-1\thttps://example.org/\tA\t{evidence}\tHomo sapiens\n")
    });
    let dump = convert_text("reactome", "NCBI2Reactome_All_Levels.txt", &text.concat());
    let objects = |predicate| dump.objects("reactome:R-HSA-1", predicate);

    assert_eq!(objects("v:x-ncbigene"), ["ncbigene:42", "ncbigene:43"]);
    assert_eq!(objects("v:x-refseq"), ["refseq:NR_999", "refseq:NR_999.2"]);
    assert_eq!(
        objects("v:curated-participant"),
        ["ncbigene:42", "refseq:NR_999.2"]
    );
    assert_eq!(objects("v:inferred-participant"), ["genbank:ZZ999001"]);
    assert_eq!(objects("v:unlinked-x-ncbigene"), ["\"DEM1\""]);
    assert_eq!(objects("v:unknown-evidence"), ["\"EXP\""]);
}

#[test]
fn a_dash_or_zero_for_a_pmid_is_no_fault_and_no_link() {
    let dump = convert_text(
        "reactome",
        "ReactionPMIDS.txt",
        "R-HSA-1\t11\nR-HSA-1\t-\nR-HSA-1\t0\n",
    );

    assert_eq!(
        dump.objects("reactome:R-HSA-1", "v:x-pubmed"),
        ["pubmed:11"]
    );
    assert_eq!(dump.report["rejected"], 0);
}

#[test]
fn an_xref_that_does_not_fit_stays_and_names_nothing() {
    let text = r##"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
        xmlns:bp="http://www.biopax.org/release/biopax-level3.owl#">
      <bp:SmallMolecule rdf:ID="M"><bp:name>10&lt;sup&gt;3&lt;/sup&gt;-mer</bp:name><bp:xref rdf:resource="#X"/></bp:SmallMolecule>
      <bp:UnificationXref rdf:ID="X"><bp:db>Reactome</bp:db><bp:id>pending</bp:id></bp:UnificationXref>
    </rdf:RDF>"##;
    let dump = convert_text("reactome", "Homo_sapiens.owl", text);
    let molecule = dump.subjects("a", &bp("SmallMolecule"))[0];

    assert!(molecule.starts_with("reactome_resource:"), "{molecule}");
    assert_eq!(dump.objects(molecule, "dct:title"), ["\"10^3-mer\"@en"]);
    assert_eq!(
        dump.objects(molecule, "v:unlinked-identical-to"),
        ["\"pending\""]
    );
    assert_eq!(
        dump.objects(dump.objects(molecule, &bp("xref"))[0], &bp("db")),
        ["\"Reactome\""]
    );
}

#[test]
#[ignore = "reads ../shared"]
fn samples_of_the_other_tables() {
    let home = Home::new();
    let dump = home.convert("reactome", shared("sources/reactome/more"));

    assert_eq!(dump.rejects(), [""; 0]);

    // Four rows of `ReactionPMIDS.txt` have the PMID 0.
    assert_eq!(
        dump.warnings(),
        ["an identifier does not look like one of pubmed"]
    );
    assert_eq!(dump.subjects("v:unlinked-x-pubmed", "\"0\"").len(), 4);

    let pairs = |names: &[&str], columns: [usize; 2]| {
        let text: String = names
            .iter()
            .map(|name| read(shared(&format!("sources/reactome/more/{name}.txt"))) + "\n")
            .collect();
        let rows = text
            .lines()
            .filter(|line| line.contains("R-"))
            .map(|line| line.split('\t').collect::<Vec<_>>());
        let pairs = rows.map(|cells| columns.map(|column| cells[column].trim().to_owned()));
        pairs
            .filter(|[_, value]| value != "-" && value != "0")
            .collect::<BTreeSet<_>>()
    };

    for (names, columns, predicate, prefix) in [
        (
            &["ChEBI2ReactomeReactions"][..],
            [1, 0],
            "v:x-chebi",
            "chebi:",
        ),
        (
            &["Ensembl2ReactomeReactions", "Ensembl2Reactome_All_Levels"],
            [1, 0],
            "v:x-ensembl",
            "ensembl:",
        ),
        (&["ReactionPMIDS"], [0, 1], "v:x-pubmed", "pubmed:"),
        (&["Pathways2GoTerms_human"], [0, 2], "v:x-go", "go:"),
    ] {
        let pairs = pairs(names, columns);
        assert!(pairs.len() > 100, "{names:?}");
        for [event, value] in pairs {
            let triple = [
                format!("reactome:{event}"),
                predicate.to_owned(),
                format!("{prefix}{}", value.trim_start_matches("GO:")),
            ];
            assert!(dump.triples.contains(&triple), "{triple:?}");
        }
    }
}

// Counted in `sources/reactome/input`:
//    650  grep -h 'Plasmodium falciparum' *.txt | grep -o 'R-PFA-[0-9]*' | sort -u | wc -l
//   2803  grep -h 'Homo sapiens' *.txt | grep -o 'R-HSA-[0-9]*' | sort -u | wc -l
//   3462  wc -l < ReactomePathwaysRelation.txt
//      4  cut -f1 ReactomePathwaysRelation.txt | grep -cx R-HSA-109581
//     80  cut -f5 ChEBI2*.txt | grep -cx IEA
//     20  cut -f5 ChEBI2*.txt | grep -cx TAS
//      4  grep -c '<bp:BiochemicalReaction ' *.owl
//      3  grep -c '<bp:Catalysis ' *.owl
//      3  grep -c '<bp:Protein ' *.owl
//     11  grep -c '<bp:SmallMolecule ' *.owl
#[test]
#[ignore = "reads ../shared"]
fn samples_of_2023_and_2025() {
    let dump = sample("reactome", "input");

    assert_eq!(dump.subjects("v:x-taxonomy", "taxonomy:5833").len(), 650);
    assert_eq!(dump.count("reactome:R-HSA-", "v:species"), 2803);
    assert_eq!(dump.count("", "v:sub-pathway"), 3462);
    assert_eq!(
        dump.objects("reactome:R-HSA-109581", "dct:title"),
        ["\"Apoptosis\"@en"]
    );
    assert_eq!(
        dump.objects("reactome:R-HSA-109581", "v:sub-pathway").len(),
        4
    );
    assert_eq!(
        dump.subjects("v:sub-pathway", "reactome:R-HSA-70688"),
        ["reactome:R-HSA-71291"]
    );
    assert_eq!(dump.count("", "v:inferred-participant"), 80);
    assert_eq!(dump.count("", "v:curated-participant"), 20);
    dump.assert_holds(&["reactome:R-DME-1430728 v:x-chebi chebi:10033"]);

    assert_eq!(dump.subjects("a", &bp("Pathway")), ["reactome:R-HSA-70688"]);
    assert_eq!(
        dump.objects("reactome:R-HSA-70688", "rdfs:label"),
        ["\"Proline catabolism [reactome:R-HSA-70688]\"@en"]
    );
    assert_eq!(
        members(
            &dump,
            [
                "BiochemicalReaction",
                "Catalysis",
                "Protein",
                "SmallMolecule"
            ]
        ),
        [4, 3, 3, 11]
    );

    let query = "PREFIX bp: <http://www.biopax.org/release/biopax-level3.owl#> SELECT ?id {
        reactome:R-HSA-70688 bp:pathwayComponent/^bp:controlled/bp:controller/bp:component?/bp:entityReference ?reference .
        ?reference biopax_vocabulary:identical-to ?id } ORDER BY ?id";

    assert_eq!(
        dump.home.select(query),
        ["uniprot:O43272", "uniprot:P30038", "uniprot:Q9UF12"]
    );
    assert_eq!(dump.report["unknown_prefixes"], serde_json::json!({}));
}
