//! A store's three addresses. Any of them may hold a secret, so nothing here has `Debug`.

use crate::release::export::{ExportError, Result};
use url::Url;

/// How the paths of one kind of store's addresses end.
struct Layout {
    graphs: &'static str,
    query: &'static str,
    update: &'static str,
}

const LAYOUTS: [Layout; 3] = [
    // Virtuoso, with a login.
    Layout {
        graphs: "/sparql-graph-crud-auth",
        query: "/sparql-auth",
        update: "/sparql-auth",
    },
    // Virtuoso, without one.
    Layout {
        graphs: "/sparql-graph-crud",
        query: "/sparql",
        update: "/sparql",
    },
    // Oxigraph.
    Layout {
        graphs: "/store",
        query: "/query",
        update: "/update",
    },
];

pub(super) struct Endpoints {
    pub graphs: Url,
    pub query: Url,
    pub update: Url,
}

impl Endpoints {
    pub fn new(graphs: &str, query: Option<&str>, update: Option<&str>) -> Result<Self> {
        let graphs = parse("--to", graphs)?;
        let query = query.map(|text| parse("--query-url", text)).transpose()?;
        let update = update.map(|text| parse("--update-url", text)).transpose()?;

        if let Some(usual) = Self::of_known_store(&graphs) {
            return Ok(Self {
                graphs: usual.graphs,
                query: query.unwrap_or(usual.query),
                update: update.unwrap_or(usual.update),
            });
        }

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

    /// The usual addresses, if `graphs` ends as in one of the [`LAYOUTS`].
    fn of_known_store(graphs: &Url) -> Option<Self> {
        // With a slash at its end, Oxigraph takes the address itself for the graph's name.
        let path = graphs.path().trim_end_matches('/');

        LAYOUTS.iter().find_map(|layout| {
            let root = path.strip_suffix(layout.graphs)?;
            let ending_in = |ending: &str| {
                let mut url = graphs.clone();
                url.set_path(&format!("{root}{ending}"));
                url
            };

            Some(Self {
                graphs: ending_in(layout.graphs),
                query: ending_in(layout.query),
                update: ending_in(layout.update),
            })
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
