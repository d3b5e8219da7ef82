//! PDB: mmCIF entries and SIFTS's tables.

use crate::support::inputs::{convert_text, sample, serve};
use crate::support::{Dump, Home, check_source};

#[test]
fn fixture_converts() {
    let home = check_source(
        "pdb",
        "pdb",
        &["pdb:9XYZ,uniprot:P99901,2020-03-04"],
        |upstream, _| {
            serve(
                upstream,
                "pdb",
                "/pub/pdb/data/structures/divided/mmCIF/xy",
                "9xyz.cif",
            );
            for name in ["pdb_chain_uniprot.tsv", "pdb_chain_enzyme.tsv"] {
                serve(
                    upstream,
                    "pdb",
                    "/pub/databases/msd/sifts/flatfiles/tsv",
                    name,
                );
            }
            Some(
                "files = ['entries', 'uniprot', 'enzyme']\n[sources.pdb.options]\nfolder = 'xy'\n"
                    .into(),
            )
        },
    );

    let dump = home.dump("pdb");
    assert_eq!(
        dump.rejects(),
        ["9xyz.cif\t50\tthe last row of _entity lacks values"]
    );
    assert_eq!(
        dump.warnings(),
        ["unknown category _novelty is not converted"]
    );
}

fn entry(categories: &str) -> Dump {
    convert_text(
        "pdb",
        "9xyw.cif",
        &format!("data_9XYW\n_entity.id 1\n_entity.type polymer\n{categories}"),
    )
}

#[test]
fn a_loop_without_rows_costs_nothing_else() {
    let empty = "loop_\n_struct_conn.id\n_struct_conn.details\n";
    let dump = entry(&format!(
        "{empty}_struct.title Demo\n{empty}loop_\n_audit_author.name\nRoe\n{empty}#\n"
    ));

    dump.assert_holds(&[
        "pdb:9XYW dct:title \"Demo\"@en",
        "pdb:9XYW v:depositor \"Roe\"",
    ]);

    assert_eq!(dump.warnings(), [""; 0]);
}

#[test]
fn a_file_that_ends_in_the_names_of_a_loop_is_cut_off() {
    let home = Home::new();
    let file = home.write(
        "9xyw.cif",
        "data_9XYW\n_entity.id 1\ndata_9XYV\n_entity.id 1\nloop_\n_citation.id\n",
    );

    let dump = home.convert("pdb", file);

    assert_eq!(
        dump.rejects(),
        ["9xyw.cif\t6\tthe loop of _citation has no values; is the file cut off?"]
    );
}

#[test]
fn an_extended_identifier_names_the_same_entry_and_parts() {
    let home = Home::new();
    home.write(
        "in/pdb_00009xyw.cif",
        "data_pdb_00009xyw\n_entity.id 1\n_entity.type polymer\n",
    );
    home.write(
        "in/pdb_chain_enzyme.tsv",
        "PDB\tCHAIN\tACCESSION\tEC_NUMBER\n9xyw\tA\tP99901\t1.1.1.1\n",
    );
    let dump = home.convert("pdb", home.path("in"));

    assert_eq!(dump.subjects("a", "v:Experiment"), ["pdb:9XYW"]);
    dump.assert_holds(&["pdb:9XYW v:hasPart pdb_resource:9XYW/structureDetermination"]);
}

#[test]
fn each_part_of_a_fusion_protein_keeps_its_organism_and_gene() {
    let dump = entry(
        "loop_\n_entity_src_gen.entity_id\n_entity_src_gen.pdbx_gene_src_ncbi_taxonomy_id\n\
         _entity_src_gen.pdbx_gene_src_gene\n1 9606 DEM1\n1 562 demB\n",
    );

    for (gene, taxon) in [("\"DEM1\"", "taxonomy:9606"), ("\"demB\"", "taxonomy:562")] {
        let extraction = dump.subjects("v:entity_src_gen.pdbx_gene_src_gene", gene)[0];
        assert_eq!(
            dump.objects(dump.objects(extraction, "v:hasSource")[0], "v:x-taxonomy"),
            [taxon]
        );
        assert_eq!(
            dump.objects(extraction, "v:hasProduct"),
            ["pdb_resource:9XYW/chemicalSubstance_1"]
        );
    }
}

#[test]
fn placeholders_give_no_crystal_journal_or_paper() {
    let dump = entry(
        "_cell.length_a 1.000\n_cell.length_b 1.000\n_cell.length_c 1.000\n_symmetry.space_group_name_H-M 'P 1'\n\
         _citation.id primary\n_citation.journal_abbrev 'To Be Published'\n_citation.pdbx_database_id_PubMed 0\n",
    );

    for predicate in [
        "v:hasUnitCell",
        "v:spaceGroup",
        "v:isPublishedIn",
        "v:x-pubmed",
        "v:hasPubmedId",
    ] {
        assert_eq!(dump.count("", predicate), 0, "{predicate}");
    }

    dump.assert_holds(&[
        "pdb_resource:9XYW/publication_primary v:publicationStatus \"To Be Published\"",
    ]);
}

#[test]
fn keywords_keep_their_own_commas_and_the_release_is_the_earliest_revision() {
    let dump = entry(
        "_struct_keywords.text \"demo 2,3-dioxygenase,lyase (iron, zinc), N,N'-dimethyl\"\n\
         loop_\n_pdbx_audit_revision_history.revision_date\n2022-02-02\n2020-01-01\n",
    );

    assert_eq!(
        dump.objects("pdb:9XYW", "v:keyword"),
        [
            "\"N,N'-dimethyl\"",
            "\"demo 2,3-dioxygenase\"",
            "\"lyase (iron, zinc)\""
        ]
    );
    assert_eq!(
        dump.objects("pdb:9XYW", "v:releaseDate"),
        ["\"2020-01-01\"^^xsd:date"]
    );
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_nmr() {
    let dump = sample("pdb", "more");

    assert_eq!(
        dump.subjects("a", "v:SolutionNmr"),
        ["pdb_resource:1LCD/structureDetermination"]
    );
    assert_eq!(
        ["v:hasUnitCell", "v:resolution"].map(|predicate| dump.count("", predicate)),
        [0, 0]
    );

    // The file's `_atom_site` has the models 1 to 3.
    assert_eq!(dump.subjects("a", "v:Model").len(), 3);
    assert_eq!(dump.objects("pdb:1LCD", "v:x-taxonomy"), ["taxonomy:562"]);
}

// Counted in `sources/pdb/input`:
//   25  grep -c '^[0-9]' pdb_chain_uniprot.tsv
//    4  grep -h ^4hhb *.tsv | cut -f2 | sort -u | wc -l
//    5  grep -cE "^[0-9] 'Structure model' [0-9] [0-9] [0-9]{4}-" 1aki.cif
#[test]
#[ignore = "reads ../shared"]
fn samples_of_today() {
    let dump = sample("pdb", "input");

    assert_eq!(dump.subjects("a", "v:UniprotSegment").len(), 25);
    assert_eq!(dump.objects("pdb:4HHB", "v:hasChain").len(), 4);
    assert_eq!(
        dump.objects("pdb:4HHB", "v:x-uniprot"),
        ["uniprot:P68871", "uniprot:P69905"]
    );
    assert_eq!(
        dump.objects("pdb:101M", "v:x-ec"),
        ["ec:1.11.1.-", "ec:1.7.-.-"]
    );
    assert_eq!(
        ["v:revisionDate", "v:x-pubmed"].map(|predicate| dump.count("pdb:1AKI", predicate)),
        [5, 0]
    );
    assert_eq!(dump.objects("pdb:1K6P", "v:x-taxonomy"), ["taxonomy:11676"]);

    dump.assert_holds(&[
        "pdb_resource:1AKI/structureDetermination a v:XRayDiffraction",
        "pdb:1AKI v:depositionDate \"1997-05-19\"^^xsd:date",
        "pdb:1AKI v:releaseDate \"1997-11-19\"^^xsd:date",
        "pdb:1AKI v:x-taxonomy taxonomy:9031",
        "pdb_resource:1AKI/model_1 v:hasCrossReference pdb_resource:1AKI/crossreference/uniprot/P00698",
        "pdb_resource:1K6P/refinement/lsDResHigh v:hasValue \"2.20\"^^xsd:decimal",
        "pdb_resource:1K6P/publication_primary owl:sameAs pubmed:11790852",
        "pdb_resource:1K6P/chemicalSubstance_1/extraction v:expressionHost taxonomy:562",
    ]);
}

#[test]
#[ignore = "reads ../shared"]
fn sample_of_2011() {
    let dump = sample("pdb", "input-2011");

    dump.assert_holds(&[
        "pdb:3JQH v:resolution \"2.201\"^^xsd:decimal",
        "pdb:3JQH v:x-uniprot uniprot:Q9H2X3",
        "pdb:3JQH v:x-pubmed pubmed:19835887",
        "pdb:3JQH v:depositionDate \"2009-09-06\"^^xsd:date",
        "pdb_resource:3JQH/crystal/unitCell/edgeCLength v:hasValue \"36.72\"^^xsd:decimal",
    ]);
}
