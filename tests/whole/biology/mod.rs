//! Answers without SPARQL, on a few made-up records that have the traps of the real ones.

mod declarations;
mod describing;
mod hints;
mod kgx;
mod mapping;
mod searching;

use crate::support::Home;

/// `ABC1` is one gene's symbol, another's previous symbol and a third's alias. Two genes share an Ensembl gene and a protein.
const HGNC: &str = "\
hgnc_id;symbol;name;status;prev_symbol;alias_symbol;entrez_id;ensembl_gene_id;uniprot_ids;mgd_id
HGNC:1;ZED1;zed one;Approved;;ABC1|OLD2|TWIN|Mus1;101;ENSG00000000001;P00001|P00011;MGI:7
HGNC:2;ZED2;zed two;Approved;ABC1|OLD2;TWIN;102;ENSG00000000023;P00023;
HGNC:3;ABC1;=alphabet <b>one</b>;Approved;;;103;ENSG00000000023;P00023;
HGNC:4;GONE1;entry withdrawn;Entry Withdrawn;;;;;;
HGNC:101;C1orf9;open reading frame;Approved;;;;;;
";

const GENE_INFO: &str = "\
#tax_id;GeneID;Symbol;LocusTag;Synonyms;dbXrefs;chromosome;map_location;description;type_of_gene;Symbol_from_nomenclature_authority;Full_name_from_nomenclature_authority;Nomenclature_status;Other_designations;Modification_date;Feature_type
9606;101;ZED1;-;-;HGNC:HGNC:1;1;1p1;zed one;protein-coding;-;-;-;-;20260101;-
9606;102;ZED2;-;-;HGNC:HGNC:2;1;1p1;zed two;protein-coding;-;-;-;-;20260101;-
10090;201;Zed1;-;-;MGI:MGI:7;1;-;zed one of the mouse;protein-coding;-;-;-;-;20260101;-
10090;202;Mus1;-;-;-;1;-;mouse one;protein-coding;-;-;-;-;20260101;-
10090;203;Mus2;-;-;-;1;-;mouse two;protein-coding;-;-;-;-;20260101;-
";

const GENE_HISTORY: &str = "\
#tax_id;GeneID;Discontinued_GeneID;Discontinued_Symbol;Discontinue_Date
9606;102;900;LOC900;20050510
";

const GO: &str = "\
format-version: 1.2
ontology: go

[Term]\nid: GO:0000001\nname: top\nnamespace: biological_process

[Term]\nid: GO:0000002\nname: middle\nnamespace: biological_process\nalt_id: GO:0000009\nis_a: GO:0000001

[Term]\nid: GO:0000003\nname: piece\nnamespace: biological_process\nrelationship: part_of GO:0000002

[Term]\nid: GO:0000004\nname: =control\nnamespace: biological_process\nrelationship: regulates GO:0000002
";

const GAF: &str = "\
!gaf-version: 2.2
UniProtKB;P00001;ZED1;involved_in;GO:0000002;PMID:1;IDA;;P;zed;;protein;taxon:9606;20260101;Lab;;
UniProtKB;P00011;ZED1;acts_upstream_of;GO:0000003;PMID:2;IMP;;P;zed;;protein;taxon:9606;20260101;Lab;;
UniProtKB;P00023;ZED2;NOT|involved_in;GO:0000002;PMID:3;IDA;;P;zed;;protein;taxon:9606;20260101;Lab;;
UniProtKB;P00023;ZED2;involved_in;GO:0000004;PMID:4;IDA;;P;zed;;protein;taxon:9606;20260101;Lab;;
";

/// Publishes a source from files whose cells are separated by `;`.
fn load(home: &Home, source: &str, files: &[(&str, &str)]) {
    for (name, text) in files {
        home.write(&format!("input/{source}/{name}"), text.replace(';', "\t"));
    }

    let folder = home.path(&format!("input/{source}"));
    home.ok(&["run", source, "--input", folder.to_str().unwrap()]);
}

fn genes() -> Home {
    let home = Home::new();
    load(&home, "hgnc", &[("hgnc_complete_set.txt", HGNC)]);
    load(
        &home,
        "ncbigene",
        &[("gene_info", GENE_INFO), ("gene_history", GENE_HISTORY)],
    );
    home
}

/// The rows of `map` as CSV, without the header.
fn mapped(home: &Home, arguments: &[&str]) -> Vec<String> {
    let csv = home.ok(&[&["map", "--format", "csv"], arguments].concat());
    csv.lines().skip(1).map(str::to_owned).collect()
}

fn annotated() -> Home {
    let home = Home::new();
    load(&home, "hgnc", &[("hgnc_complete_set.txt", HGNC)]);
    load(&home, "go", &[("go.obo", GO)]);
    load(&home, "goa", &[("goa_human.gaf", GAF)]);
    home
}

/// The rows of one table of `describe` as CSV, without the header.
fn table(home: &Home, id: &str, table: &str) -> Vec<String> {
    let csv = home.ok(&["describe", id, "--table", table, "--format", "csv"]);
    csv.lines().skip(1).map(str::to_owned).collect()
}
