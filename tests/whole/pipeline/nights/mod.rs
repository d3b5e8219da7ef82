//! What a night may bring: losses that must be held, changes that must not be, and damage to the home.

mod checks;
mod home;
mod patches;
mod provenance;
mod simulation;
mod store;

use crate::support::upstream::Upstream;
use crate::support::{Home, gzip};
use md5::{Digest, Md5};

const HEADER: &str = "id,name,score,gene\n";

/// Defines a source of tables with [`HEADER`], one for each of `files`.
fn define(home: &Home, source: &str, files: &[&str]) {
    let spec = |file| {
        format!(
            "[[files]]\nid = '{file}'\nnames = ['{file}.csv']\nurl = 'https://example.org/{file}.csv'\n"
        )
    };
    let table = |file| {
        format!(
            "[[tables]]\nfile = '{file}'\nsubject = '{source}:{{id}}'\nclass = 'Hit'\nseparator = ','\n\
             version_after = '# version '\ncolumns = [\n\
             {{ name = 'id' }},\n\
             {{ name = 'name', predicate = 'name' }},\n\
             {{ name = 'score', predicate = 'score', kind = 'decimal' }},\n\
             {{ name = 'gene', predicate = 'x-ncbigene', link = 'ncbigene' }},\n]\n"
        )
    };

    let specs: String = files.iter().map(spec).collect();
    home.write(
        &format!("provenance/{source}.toml"),
        format!("title = 'Hits'\nredistributable = true\n{specs}"),
    );
    home.write(
        &format!("mappings/{source}.toml"),
        files.iter().map(table).collect::<String>(),
    );
}

/// A table whose rows `row` makes from their numbers.
fn table(rows: usize, row: impl Fn(usize) -> String) -> String {
    (1..=rows).fold(HEADER.to_owned(), |text, number| text + &row(number) + "\n")
}

fn full_row(number: usize) -> String {
    format!("r{number},name {number},{number}.5,{number}")
}

/// Writes the one file of the source `lab`, and gives the arguments that run it.
fn offer(home: &Home, text: &str) -> [String; 5] {
    let file = home.write("input/hits.csv", text);
    ["run", "lab", "--no-text-index", "--input", &file].map(str::to_owned)
}

#[track_caller]
fn publish(home: &Home, text: &str) {
    home.ok(&offer(home, text).each_ref().map(String::as_str));
}

#[track_caller]
fn refuse(home: &Home, text: &str) -> String {
    home.fails(
        &[
            &["--quiet"][..],
            &offer(home, text).each_ref().map(String::as_str),
        ]
        .concat(),
    )
}

/// A home in which `lab` has this many full rows.
fn lab(rows: usize) -> Home {
    let home = Home::new();
    define(&home, "lab", &["hits"]);
    publish(&home, &table(rows, full_row));
    home
}

#[track_caller]
fn count(home: &Home, predicate: &str) -> usize {
    home.select(&format!(
        "SELECT (COUNT(*) AS ?n) {{ ?s <http://bio2rdf.org/{predicate}> ?o }}"
    ))[0]
        .parse()
        .unwrap()
}

/// Puts a file of PubMed on the server. It holds the one citation whose PMID is the file's number.
fn put_pubmed(upstream: &Upstream, folder: &str, year: u8, number: usize) {
    let citation = format!(
        "<PMID>{number}</PMID><Article><ArticleTitle>Paper {number}</ArticleTitle></Article>"
    );
    let article =
        format!("<PubmedArticle><MedlineCitation>{citation}</MedlineCitation></PubmedArticle>");
    let body = gzip(format!("<PubmedArticleSet>{article}</PubmedArticleSet>"));

    let path = pubmed_path(folder, year, number);
    upstream.put(&format!("{path}.md5"), hex::encode(Md5::digest(&body)));
    upstream.put(&path, body);
    upstream.put(&format!("/pubmed/{folder}/README.txt"), "Read me");
}

fn pubmed_path(folder: &str, year: u8, number: usize) -> String {
    format!("/pubmed/{folder}/pubmed{year}n{number:04}.xml.gz")
}
