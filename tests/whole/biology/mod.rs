//! Answers without SPARQL, on a few made-up records that have the traps of the real ones.

mod declarations;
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
