//! Tables as labs save them. `tests/fixtures/lab-tables` says which program wrote each file.

use crate::support::{Dump, Home, assert_has, files_in, fixture, gzip, project, read, zip};

fn lab_table(name: &str) -> String {
    let path = project("tests/fixtures/lab-tables").join(name);
    path.to_str().unwrap().to_owned()
}

/// Drafts the source `t`, and returns what the draft said.
#[track_caller]
fn draft(home: &Home, file: &str, flags: &[&str]) -> String {
    let ran = home.run(&[&["sources", "new", "t", "--from", file], flags].concat());
    assert_eq!(ran.code, Some(0), "{}", ran.stderr);
    ran.stderr
}

#[track_caller]
fn drafted_and_run(bytes: impl AsRef<[u8]>, flags: &[&str]) -> (String, Dump) {
    let home = Home::new();
    let file = home.write("table", bytes);
    (draft(&home, &file, flags), home.convert("t", &file))
}

#[track_caller]
fn refusal(bytes: impl AsRef<[u8]>) -> String {
    let home = Home::new();
    home.fails(&["sources", "new", "t", "--from", &home.write("table", bytes)])
}

fn warnings(dump: &Dump) -> String {
    dump.report["warnings"].to_string()
}

#[test]
fn files_of_r_pandas_and_libreoffice_give_the_graph_of_the_clean_file() {
    let (_, clean) = drafted_and_run(read(lab_table("clean.csv")), &[]);
    clean.assert_holds(&[
        "t:ENSG00000141510.18 v:x-ensembl ensembl:ENSG00000141510",
        "t:ENSG00000141510.18 v:reads \"1200\"^^xsd:integer",
        "t:ENSG00000141510.18 v:padj \"1.2e-20\"^^xsd:double",
        "t:ENSG00000141510.18 v:tested \"2025-03-14\"^^xsd:date",
        "t:ENSG00000012048.23 v:basemean \"1234.75\"^^xsd:decimal",
        "t:ENSG00000012048.23 v:hit \"false\"^^xsd:boolean",
        "t:ENSG00000012048.23 v:note \"two\\nlines\"",
    ]);

    let files = files_in(lab_table("same").as_ref());
    assert!(!files.is_empty());
    for (name, bytes) in files {
        let (_, dump) = drafted_and_run(bytes, &[]);
        assert_eq!(dump.triples, clean.triples, "{name}");
    }
}

#[test]
fn a_mapping_for_a_csv_reads_the_workbook_too() {
    let home = Home::new();
    draft(&home, &lab_table("clean.csv"), &[]);
    let clean = home.convert("t", lab_table("clean.csv")).triples;

    let workbook = std::fs::read(lab_table("same/libreoffice.xlsx")).unwrap();
    let packed = home.write("packed.xlsx.gz", gzip(workbook));
    for file in [packed, lab_table("same/libreoffice.ods")] {
        home.ok(&["run", "t", "--input", &file, "--force"]);
        assert_eq!(home.dump("t").triples, clean, "{file}");
    }
}

#[test]
fn a_sheet_is_chosen_and_a_symbol_that_became_a_date_is_not_guessed() {
    let workbook = std::fs::read(lab_table("two-sheets.xlsx")).unwrap();
    assert_has(&refusal(&workbook), &["Notes", "Hits", "--sheet"]);

    let (said, dump) = drafted_and_run(&workbook, &["--sheet", "hits"]);
    assert_has(
        &said,
        &[
            "made of a gene symbol",
            "2025-09-02",
            "first C3, hold an error",
        ],
    );
    assert_has(&warnings(&dump), &["made of a gene symbol"]);
    dump.assert_holds(&[
        "t:A1 v:ratio \"1.5\"^^xsd:decimal",
        "t:A2 v:gene \"2025-09-02\"",
        "t:A3 v:ratio \"0.25\"^^xsd:decimal",
    ]);
    assert_eq!(dump.objects("t:A2", "v:ratio"), [""; 0]);

    let (said, dump) = drafted_and_run(
        "well,hit\nA1,TP53\nA2,2-Sep\nA3,Oct-4\n",
        &["--header-line", "1"],
    );
    assert_has(&said, &["made of a gene symbol", "1 time(s)"]);
    dump.assert_holds(&["t:A2 v:hit \"2-Sep\""]);
}

#[test]
fn a_formula_without_a_stored_value_is_named() {
    let (said, dump) = drafted_and_run(
        std::fs::read(lab_table("unsaved-formula.xlsx")).unwrap(),
        &[],
    );
    assert_has(&said, &["first D4, hold a formula without a stored value"]);
    assert_eq!(dump.objects("t:ENSG00000141510.18", "v:reads"), [""; 0]);
}

#[test]
fn a_workbook_that_is_cut_off_or_too_large_is_refused() {
    let whole = std::fs::read(lab_table("same/libreoffice.xls")).unwrap();
    assert_has(
        &refusal(&whole[..whole.len() / 2]),
        &["table", "damaged or cut off"],
    );

    let content = "<table:table><table:table-row table:number-rows-repeated='100000'>\
        <table:table-cell table:number-columns-repeated='300' office:value-type='float' office:value='1'/>\
        </table:table-row></table:table>";
    let repeated = zip(&[
        (
            "mimetype".into(),
            b"application/vnd.oasis.opendocument.spreadsheet".into(),
        ),
        ("content.xml".into(), content.into()),
    ]);
    assert_has(
        &refusal(repeated),
        &["over the limit", "save the sheet as CSV"],
    );
}

#[test]
fn a_mark_that_may_be_either_is_asked_about() {
    let text = "id;reads\na;1.200\nb;35\n";
    assert_has(&refusal(text), &["line 2", "1.200", "--decimal"]);

    for (mark, value) in [
        (",", "\"1200\"^^xsd:integer"),
        (".", "\"1.2\"^^xsd:decimal"),
    ] {
        let (_, dump) = drafted_and_run(text, &["--decimal", mark]);
        assert_eq!(dump.objects("t:a", "v:reads"), [value]);
    }
}

#[test]
fn a_column_that_one_value_keeps_from_being_numbers_is_named() {
    let (said, dump) = drafted_and_run("id,p\na,0.5\nb,<0.001\nc,0.25\nd,0.1\n", &[]);
    assert_has(
        &said,
        &["3 of 4 values are numbers", "\"<0.001\" on line 3"],
    );
    dump.assert_holds(&["t:b v:p \"<0.001\""]);
}

#[test]
fn a_table_without_a_header_keeps_its_first_row() {
    let (said, dump) = drafted_and_run("  1  rs11  0.25\n  2  rs222 0.5\n 10  rs3   0.75\n", &[]);
    assert_has(
        &said,
        &[
            "separated by whitespace",
            "seems to have no header",
            "--header-line 1",
        ],
    );
    dump.assert_holds(&[
        "t:1 v:x-dbsnp dbsnp:rs11",
        "t:10 v:column-3 \"0.75\"^^xsd:decimal",
    ]);

    let (_, dump) = drafted_and_run("TP53,up\nEGFR,down\n", &["--no-header"]);
    dump.assert_holds(&["t:TP53 v:column-2 \"up\""]);
}

#[test]
fn identifiers_are_found_by_their_values_and_measurements_stay_numbers() {
    let text = "id,a,b,c,d,% GC,protein,MA,patient\n\
                x,ENSG00000141510,P04637,HGNC:5,rs334,41,12,3,P00012\n\
                y,ENSG00000012048,A0A024R161,HGNC:1100,rs7412,52,30,4,P00031\n";
    let (_, dump) = drafted_and_run(text, &[]);
    dump.assert_holds(&[
        "t:x v:x-ensembl ensembl:ENSG00000141510",
        "t:y v:x-uniprot uniprot:A0A024R161",
        "t:x v:x-hgnc hgnc:5",
        "t:x v:x-dbsnp dbsnp:rs334",
        "t:x v:gc \"41\"^^xsd:integer",
        "t:x v:protein \"12\"^^xsd:integer",
        "t:x v:ma \"3\"^^xsd:integer",
        "t:x v:patient \"P00012\"",
    ]);
}

#[test]
fn the_subject_is_unique_or_the_merging_is_told() {
    let (_, dump) = drafted_and_run(
        "gene,tissue,tpm\nKRAS,skin,1.5\nKRAS,gut,2.5\nMYC,skin,3.5\n",
        &[],
    );
    dump.assert_holds(&["t:KRAS_gut v:tpm \"2.5\"^^xsd:decimal"]);

    let (said, dump) = drafted_and_run("gene,tpm\nKRAS,1.5\nKRAS,2.5\nMYC,3.5\n", &[]);
    assert_has(&said, &["their values merge", "1 time(s), such as KRAS"]);
    assert_has(&warnings(&dump), &["their values merge", "KRAS"]);
}

#[test]
fn a_row_that_starts_with_a_hash_is_a_record_or_is_counted() {
    let text = "# plate 7\nsample,value\n#1,5\nS2,7\n# the end\n";
    let (_, dump) = drafted_and_run(text, &[]);
    assert_eq!(dump.report["records"], 2);
    dump.assert_holds(&["t:%231 v:value \"5\"^^xsd:integer"]);

    let home = Home::new();
    draft(
        &home,
        &home.write("first.csv", "sample,value\nS1,5\n#remark\nS2,7\n"),
        &[],
    );
    let dump = home.convert("t", home.write("later.csv", text));
    assert_has(&warnings(&dump), &["passed over as a comment", "#1,5"]);
}

#[test]
fn a_quoted_cell_over_the_limit_fails_the_run() {
    let home = Home::new();
    draft(
        &home,
        &home.write("small.csv", "id,size,name\na,1,b\n"),
        &[],
    );

    for cell in ["some, text\n".repeat(100_000), "ACGT".repeat(300_000)] {
        let file = home.write(
            "large.csv",
            format!("id,size,name\na,1,b\nc,2,\"{cell}\"\nd,3,e\n"),
        );
        assert_has(
            &home.fails(&["run", "t", "--input", &file]),
            &["line 3", "limit of 1 MiB"],
        );
    }
}

#[test]
fn a_mapping_without_the_keys_for_numbers_keeps_their_spelling() {
    let home = Home::new();
    let file = home.write("t.csv", "id,score\na,1.50\nb,\"0,93\"\n");
    draft(&home, &file, &[]);
    home.write(
        "mappings/t.toml",
        "[[tables]]\nfile = 'data'\nsubject = 't:{id}'\nseparator = ','\n\
         columns = [{ name = 'id' }, { name = 'score', predicate = 'score', kind = 'decimal' }]\n",
    );

    let dump = home.convert("t", file);
    dump.assert_holds(&["t:a v:score \"1.50\"^^xsd:decimal"]);
    assert_has(&warnings(&dump), &["for decimal commas", "0,93"]);
}

#[test]
fn the_printed_query_joins_the_table_to_a_published_source() {
    let genes = Home::new().convert("hgnc", fixture("hgnc"));
    let [gene, _, symbol] = genes
        .triples
        .iter()
        .find(|[_, predicate, _]| predicate == "v:approved-symbol")
        .unwrap();

    for value in [gene.to_uppercase(), symbol.trim_matches('"').to_owned()] {
        let home = Home::new();
        home.convert("hgnc", fixture("hgnc"));
        let file = home.write("t.csv", format!("well,gene,score\nw1,{value},0.5\n"));
        let said = draft(&home, &file, &[]);
        assert_has(
            &said,
            &[
                "score   decimal",
                "t:w1 t_vocabulary:score \"0.5\"^^xsd:decimal",
            ],
        );

        let (_, query) = said.split_once("joins it to a published source:").unwrap();
        let query = query.split("\n\n").next().unwrap();
        home.convert("t", &file);
        let rows = home.select(query);
        assert!(
            rows.iter().any(|row| row.starts_with("t:w1,")),
            "{query} {rows:?}"
        );
    }
}

#[test]
fn an_import_says_what_else_a_file_called_owl_is() {
    for (text, cause) in [
        (
            "<?xml version='1.0'?>\n<Ontology xmlns='http://www.w3.org/2002/07/owl#'></Ontology>",
            "OWL/XML",
        ),
        (
            "<!DOCTYPE html>\n<html><body>cells.owl</body></html>",
            "download the raw file",
        ),
        (
            "Prefix(:=<http://example.org/>)\nOntology()",
            "functional syntax",
        ),
        (
            "Prefix: : <http://example.org/>\nOntology:",
            "Manchester syntax",
        ),
        ("format-version: 1.2\n\n[Term]\nid: X:1\n", "sources new"),
    ] {
        let home = Home::new();
        let file = home.write("cells.owl", text);
        assert_has(
            &home.fails(&["import", &file, "--name", "o"]),
            &["cells.owl", cause],
        );
    }
}
