//! Chosen records, from servers on loopback that answer as the providers do.

mod running;
mod services;

use crate::support::upstream::{Reply, Seen, Upstream};
use crate::support::{Home, read};

const EFETCH: &str = "/entrez/eutils/efetch.fcgi";

/// A home whose source is fetched from `service`.
fn served(source: &str, service: impl Fn(&Seen) -> Reply + Send + 'static) -> (Home, Upstream) {
    let upstream = Upstream::start();
    upstream.serve(service);
    let home = Home::new();
    home.mirror(&upstream, &[source], "");
    (home, upstream)
}

fn ids_in(request: &Seen, parameter: &str) -> Vec<String> {
    let list = request.parameter(parameter).unwrap_or_default();
    list.split(',').map(str::to_owned).collect()
}

/// The rows of the published release's `rejects.tsv`.
fn rejects(home: &Home, source: &str) -> Vec<String> {
    let text = read(home.path(&format!("releases/{source}/latest/rejects.tsv")));
    text.lines()
        .skip(1)
        .map(|row| row.replace('\t', " | "))
        .collect()
}

/// It refers to the citation 5, which must not be taken for its own number.
fn citation(pmid: &str) -> String {
    format!(
        "<PubmedArticle><MedlineCitation><PMID Version=\"1\">{pmid}</PMID><Article><ArticleTitle>On {pmid} &amp; more</ArticleTitle></Article>\
         <CommentsCorrectionsList><CommentsCorrections RefType=\"CommentOn\"><RefSource>J</RefSource><PMID Version=\"1\">5</PMID>\
         </CommentsCorrections></CommentsCorrectionsList></MedlineCitation></PubmedArticle>"
    )
}

fn set_of(citations: &str) -> String {
    format!(
        "<?xml version=\"1.0\" ?>\n<!DOCTYPE PubmedArticleSet SYSTEM \"pubmed_250101.dtd\">\n<PubmedArticleSet>\n{citations}</PubmedArticleSet>"
    )
}

/// It has the citations below 9000.
fn pubmed(request: &Seen) -> Reply {
    if request.path != EFETCH || request.parameter("db").as_deref() != Some("pubmed") {
        return Reply::new(404, "");
    }

    let known = ids_in(request, "id")
        .into_iter()
        .filter(|id| id.parse::<u32>().unwrap() < 9000);
    Reply::new(
        200,
        set_of(&String::from_iter(known.map(|id| citation(&id)))),
    )
}
