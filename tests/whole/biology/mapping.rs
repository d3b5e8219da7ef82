//! `map`, as a command, a route and a library call.

use super::{HGNC, genes, load, mapped};
use crate::server::running::Server;
use crate::support::{Home, documented_blocks, project};

#[test]
fn each_input_finds_its_own_gene_or_says_why_not() {
    let rows = [
        "ABC1,match,symbol,hgnc:3,ABC1,ncbigene:103,uniprot:P00023",
        "abc1,match,symbol,hgnc:3,ABC1,ncbigene:103,uniprot:P00023",
        "OLD2,match,previous symbol,hgnc:2,ZED2,ncbigene:102,uniprot:P00023",
        "C1ORF9,match,symbol,hgnc:101,C1orf9,,",
        "Zed Two,match,name,hgnc:2,ZED2,ncbigene:102,uniprot:P00023",
        "TWIN,ambiguous,alias,hgnc:1|hgnc:2,ZED1|ZED2,,",
        // Human is preferred, even to a better rank or the same case.
        "Zed1,match,symbol,hgnc:1,ZED1,ncbigene:101,uniprot:P00001|uniprot:P00011",
        "Mus1,match,alias,hgnc:1,ZED1,ncbigene:101,uniprot:P00001|uniprot:P00011",
        "Mus2,match,symbol,ncbigene:203,Mus2,ncbigene:203,",
        "ensg00000000001.21,match,identifier,hgnc:1,ZED1,ncbigene:101,uniprot:P00001|uniprot:P00011",
        "GeneID:102,match,identifier,hgnc:2,ZED2,ncbigene:102,uniprot:P00023",
        "102,match,identifier,hgnc:2,ZED2,ncbigene:102,uniprot:P00023",
        "101,ambiguous,identifier,hgnc:101|hgnc:1,C1orf9|ZED1,,",
        "P00011,match,product,hgnc:1,ZED1,ncbigene:101,uniprot:P00011",
        "P00023,ambiguous,product,hgnc:2|hgnc:3,ZED2|ABC1,,",
        "ENSG00000000023,ambiguous,identifier,hgnc:2|hgnc:3,ZED2|ABC1,,",
        "ncbigene:900,match,replaced identifier,hgnc:2,ZED2,ncbigene:102,uniprot:P00023",
        "LOC900,match,withdrawn symbol,hgnc:2,ZED2,ncbigene:102,uniprot:P00023",
        "GONE1,withdrawn,withdrawn symbol,hgnc:4,GONE1,,",
        // HGNC's link to it is to an ortholog.
        "MGI:7,match,identifier,ncbigene:201,Zed1,ncbigene:201,",
        ",none,,,,,",
        "ZED,none,,,,,",
    ];

    let home = genes();
    let inputs = rows.map(|row| row.split(',').next().unwrap());
    let list = home.write("list.txt", format!("\u{feff}{}\r\n", inputs.join("\r\n")));
    assert_eq!(
        mapped(&home, &["-f", &list, "--to", "entrez,uniprot"]),
        rows
    );

    assert_eq!(
        mapped(&home, &["ZED1", "ZED2", "--taxon", "10090", "--to", "mgi"]),
        ["ZED1,match,symbol,ncbigene:201,Zed1,mgi:7", "ZED2,none,,,,"]
    );
    assert_eq!(
        mapped(&home, &["101", "--from", "ncbigene"]),
        ["101,match,identifier,hgnc:1,ZED1"]
    );
}

#[test]
fn it_says_which_source_to_run() {
    let home = Home::new();
    assert!(home.fails(&["map", "ZED1"]).contains("`bioquad run hgnc`"));

    load(&home, "hgnc", &[("hgnc_complete_set.txt", HGNC)]);
    assert!(
        home.fails(&["map", "aspirin", "--to", "chebi"])
            .contains("`bioquad run chebi`")
    );

    let partly = home.run(&["map", "ZED2", "--to", "uniprot,drugbank"]);
    assert!(partly.stdout.contains("uniprot:P00023") && partly.stderr.contains("run drugbank"));

    let misspelt = home.run(&["map", "ZED2", "--to", "ensemble1"]);
    assert_eq!(misspelt.code, Some(2));
    assert!(misspelt.stderr.contains("did you mean `ensembl`?"));
}

#[test]
fn the_route_and_the_library_give_the_same_rows() {
    let home = genes();
    let server = Server::start(&home);

    let json: serde_json::Value =
        serde_json::from_str(&server.get("/map?term=OLD2&to=ncbigene").text()).unwrap();
    assert_eq!(json[0]["matched_by"], "previous symbol");
    assert_eq!(json[0]["ncbigene"], "ncbigene:102");

    let form = "terms=ZED2%0D%0A%3D1%2C%22&format=csv&guard-formulas=true";
    assert_eq!(
        server
            .post("/map", "application/x-www-form-urlencoded", form)
            .text(),
        "input,status,matched_by,id,name\r\nZED2,match,symbol,hgnc:2,ZED2\r\n\"'=1,\"\"\",none,,,\r\n"
    );
    assert_eq!(server.get("/map?term=A&taxon=mouse").status, 400);

    let store = bioquad::Home::open(home.path("")).unwrap().store().unwrap();
    let rows = store
        .map(&["TWIN"], &bioquad::MapOptions::default())
        .unwrap()
        .rows;
    assert_eq!(rows[0].status, bioquad::MapStatus::Ambiguous);
    assert_eq!(rows[0].names, ["ZED1", "ZED2"]);
}

#[test]
fn the_manual_shows_what_is_printed() {
    let home = Home::new();
    home.convert("hgnc", project("samples/hgnc"));

    let example = documented_blocks("biology.md", "console").remove(0);
    let (command, table) = example.split_once('\n').unwrap();
    let arguments: Vec<_> = command
        .split(' ')
        .skip(2)
        .chain(["--format", "table"])
        .collect();
    assert_eq!(home.ok(&arguments), table);
}

#[test]
fn a_term_is_found_by_its_name_and_by_a_merged_identifier() {
    assert_eq!(
        mapped(&super::annotated(), &["PIECE", "GO_0000009"]),
        [
            "PIECE,match,name,go:0000003,piece",
            "GO_0000009,match,replaced identifier,go:0000002,middle"
        ]
    );
}
