//! Small HGNC files, for tests of whatever is not about one source.

pub const FILE: &str = "hgnc_complete_set.txt";
pub const UPSTREAM_PATH: &str = "/public-download-files/hgnc/tsv/tsv/hgnc_complete_set.txt";
pub const HEADER: &str = "hgnc_id\tsymbol\tname\tdate_modified\tentrez_id\n";

pub fn table(genes: usize) -> String {
    (1..=genes).fold(HEADER.to_owned(), |text, n| {
        text + &format!("HGNC:{n}\tG{n}\tgene {n}, café\t2020-03-17\t{}\n", 100 + n)
    })
}

impl super::Home {
    /// Runs `hgnc` on a file with this content.
    pub fn run_genes(&self, content: impl AsRef<[u8]>, flags: &[&str]) -> super::home::Ran {
        let file = self.write(&format!("input/{FILE}"), content);
        self.run(
            &[
                &["run", "hgnc", "--input", file.strip_suffix(FILE).unwrap()],
                flags,
            ]
            .concat(),
        )
    }

    #[track_caller]
    pub fn publish_genes(&self, genes: usize) {
        let ran = self.run_genes(table(genes), &[]);
        assert_eq!(ran.code, Some(0), "{}", ran.stderr);
    }

    /// How many genes the store has.
    #[track_caller]
    pub fn genes(&self) -> usize {
        self.select("SELECT (COUNT(*) AS ?n) { ?gene a hgnc_vocabulary:Gene-Symbol }")[0]
            .parse()
            .unwrap()
    }

    pub fn status(&self) -> serde_json::Value {
        serde_json::from_str(&self.ok(&["status", "--json"])).unwrap()
    }
}
