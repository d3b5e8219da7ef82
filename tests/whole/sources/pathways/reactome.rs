use super::{bp, members, sample};
use crate::support::{Home, check_source, files_in, fixture, zip};

#[test]
fn fixture_converts() {
    let home = check_source("reactome", "reactome", &["uniprot:P99901-2,DEM1 binds sugar"], |upstream, _| {
        let (species, tables): (Vec<_>, _) =
            files_in(&fixture("reactome")).into_iter().partition(|(name, _)| name.ends_with(".owl"));
        upstream.put("/ContentService/data/database/version", "99");
        upstream.put("/download/99/biopax.zip", zip(&species));
        tables.into_iter().for_each(|(name, bytes)| upstream.put(&format!("/download/99/{name}"), bytes));
        Some(String::new())
    });
    let dump = home.dump("reactome");
    assert_eq!(dump.rejects(), ["ReactomePathways.txt\t3\t'\"903\" is not a stable identifier"]);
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
    assert_eq!(
        (dump.count("", "v:direct-participant"), dump.subjects("a", "v:Reaction")),
        (1, vec!["reactome:REACT_3"])
    );
}

#[test]
#[ignore = "reads ../shared"]
fn samples_of_2023_and_2025() {
    let (home, dump) = sample("reactome", "input");
    assert_eq!(dump.subjects("v:x-taxonomy", "taxonomy:5833").len(), 650);
    assert_eq!([dump.count("reactome:R-HSA-", "v:species"), dump.count("", "v:sub-pathway")], [2803, 3462]);
    assert_eq!(dump.objects("reactome:R-HSA-109581", "dct:title"), ["\"Apoptosis\"@en"]);
    assert_eq!(dump.objects("reactome:R-HSA-109581", "v:sub-pathway").len(), 4);
    assert_eq!(dump.subjects("v:sub-pathway", "reactome:R-HSA-70688"), ["reactome:R-HSA-71291"]);
    assert_eq!([dump.count("", "v:inferred-participant"), dump.count("", "v:curated-participant")], [80, 20]);
    dump.assert_holds(&["reactome:R-DME-1430728 v:x-chebi chebi:10033"]);

    assert_eq!(dump.subjects("a", &bp("Pathway")), ["reactome:R-HSA-70688"]);
    assert_eq!(
        dump.objects("reactome:R-HSA-70688", "rdfs:label"),
        ["\"Proline catabolism [reactome:R-HSA-70688]\"@en"]
    );
    assert_eq!(members(&dump, ["BiochemicalReaction", "Catalysis", "Protein", "SmallMolecule"]), [4, 3, 3, 11]);
    let query = "PREFIX bp: <http://www.biopax.org/release/biopax-level3.owl#> SELECT ?id {
        reactome:R-HSA-70688 bp:pathwayComponent/^bp:controlled/bp:controller/bp:component?/bp:entityReference ?reference .
        ?reference biopax_vocabulary:identical-to ?id } ORDER BY ?id";
    assert_eq!(home.select(query), ["uniprot:O43272", "uniprot:P30038", "uniprot:Q9UF12"]);
    assert_eq!(dump.report["unknown_prefixes"], serde_json::json!({}));
}
