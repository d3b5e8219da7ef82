//! A store's three addresses. Any of them may hold a secret, so nothing here has `Debug`.

use crate::release::export::{ExportError, Result};
use url::Url;

/// How a store's graph address ends, and what stands there for its queries and its updates.
const LAYOUTS: [(&str, &str, &str); 3] = [
    ("/sparql-graph-crud-auth", "/sparql-auth", "/sparql-auth"),
    ("/sparql-graph-crud", "/sparql", "/sparql"),
    ("/store", "/query", "/update"),
];

pub(super) struct Endpoints {
    pub graphs: Url,
    pub query: Url,
    pub update: Url,
}

impl Endpoints {
    pub fn new(graphs: &str, query: Option<&str>, update: Option<&str>) -> Result<Self> {
        let mut graphs = parse("--to", graphs)?;
        let path = graphs.path().trim_end_matches('/').to_owned();
        let usual = LAYOUTS.iter().find_map(|(ending, query, update)| {
            let root = path.strip_suffix(ending)?;
            Some([query, update].map(|ending| {
                let mut url = graphs.clone();
                url.set_path(&format!("{root}{ending}"));
                url
            }))
        });

        if usual.is_some() {
            // With a slash at its end, Oxigraph takes the address itself for the graph's name.
            graphs.set_path(&path);
        }

        let [usual_query, usual_update] = usual.map_or([None, None], |urls| urls.map(Some));
        let query = query
            .map(|text| parse("--query-url", text))
            .transpose()?
            .or(usual_query);
        let update = update
            .map(|text| parse("--update-url", text))
            .transpose()?
            .or(usual_update);

        let Some((query, update)) = query.zip(update) else {
            return Err(ExportError::Usage(format!(
                "{} ends neither in Virtuoso's /sparql-graph-crud-auth nor in Oxigraph's /store; \
                 give this store's SPARQL addresses with --query-url and --update-url",
                shown(&graphs)
            )));
        };

        Ok(Self {
            graphs,
            query,
            update,
        })
    }
}

/// The error never repeats the text.
fn parse(flag: &str, text: &str) -> Result<Url> {
    let refuse = |cause: &dyn std::fmt::Display| {
        ExportError::Usage(format!("{flag} is no HTTP address: {cause}"))
    };
    let url = Url::parse(text).map_err(|error| refuse(&error))?;
    if !matches!(url.scheme(), "http" | "https") {
        return Err(refuse(&"it must start with http:// or https://"));
    }
    // A password with a bare `/`, `?` or `#` would be read as a port and a path, and so be shown.
    if url[url::Position::BeforePath..].contains('@') {
        return Err(refuse(
            &"it has an @ after the host; percent-encode that, and any / ? # in a password",
        ));
    }
    Ok(url)
}

/// Without the login and the parameters.
pub(super) fn shown(url: &Url) -> String {
    format!("{}{}", url.origin().ascii_serialization(), url.path())
}
