//! One file for each page. `maud` escapes every value, and nothing here turns that off.

pub mod builder;
mod charts;
pub mod dataset;
pub mod editor;
pub mod entity;
mod history;
pub mod home;
pub mod map;
pub mod matrix;
mod parts;
pub mod search;
pub mod thing;

use crate::lookup::Lookup;
use crate::server::error::Refusal;
use crate::server::parameters::Parameters;
use axum::http::{StatusCode, Uri};
use maud::{DOCTYPE, Markup, html};
use url::form_urlencoded::Serializer;

/// One request for a page.
pub struct Page<'a> {
    pub lookup: &'a Lookup<'a>,
    /// Leads from this page to the server's root. Links are relative, so that they work under any proxy's path.
    pub root: String,
    pub parameters: Parameters,
}

pub fn root_of(uri: &Uri) -> String {
    match uri.path().matches('/').count() {
        0 | 1 => "./".into(),
        depth => "../".repeat(depth - 1),
    }
}

/// An address with more parameters. Empty ones are left out.
fn with_parameters(address: &str, parameters: &[(&str, &str)]) -> String {
    let query = Serializer::new(String::new())
        .extend_pairs(parameters.iter().filter(|(_, value)| !value.is_empty()))
        .finish();
    if query.is_empty() {
        return address.to_owned();
    }

    let separator = if address.contains('?') { '&' } else { '?' };
    format!("{address}{separator}{query}")
}

/// Which page it is, for its script and the menu.
#[derive(Clone, Copy, PartialEq, Eq)]
enum PageKind {
    Home,
    Search,
    Map,
    Builder,
    Editor,
    Matrix,
    Other,
}

impl Page<'_> {
    /// The address of a path below the server's root.
    fn address(&self, path: &str, parameters: &[(&str, &str)]) -> String {
        with_parameters(&[&self.root, path].concat(), parameters)
    }

    fn frame(&self, kind: PageKind, title: &str, content: Markup) -> Markup {
        let is_empty = self.lookup.store.manifest.sources.is_empty();
        frame(
            &self.root,
            kind,
            title,
            html! { @if is_empty { (parts::nothing_published()) } (content) },
        )
    }
}

fn frame(root: &str, kind: PageKind, title: &str, content: Markup) -> Markup {
    let script = match kind {
        PageKind::Builder => Some("builder"),
        PageKind::Editor => Some("editor"),
        PageKind::Matrix => Some("matrix"),
        _ => None,
    };
    let menu = [
        (PageKind::Home, "", "Datasets"),
        (PageKind::Map, "map", "Map"),
        (PageKind::Builder, "builder", "Builder"),
        (PageKind::Editor, "query", "SPARQL"),
    ];

    html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta name="color-scheme" content="light dark";
                title { (title) " · bioquad" }
                link rel="icon" href={ (root) "assets/icon.svg" };
                link rel="stylesheet" href={ (root) "assets/style.css" };
                @for script in std::iter::once("search").chain(script) {
                    script type="module" src={ (root) "assets/" (script) ".js" } {}
                }
            }

            body {
                a.skip href="#main" { "Skip to the content" }
                header.site {
                    a.brand href=(root) { img src={ (root) "assets/icon.svg" } alt="" width="22" height="22"; "bioquad" }
                    nav aria-label="Main" {
                        @for (item, path, name) in menu {
                            a href={ (root) (path) } aria-current=[(item == kind).then_some("page")] { (name) }
                        }
                    }
                    @if !matches!(kind, PageKind::Home | PageKind::Search) { (parts::search_box(root, "")) }
                }

                main #main { (content) }

                footer.site {
                    span { "bioquad " (env!("CARGO_PKG_VERSION")) }
                    span { "Endpoint: " a href={ (root) "sparql?format=ttl" } { "/sparql" } }
                    a href={ (root) "dumps/" } { "Dumps" }
                    a href={ (root) ".well-known/void" } { "VoID" }
                }
            }
        }
    }
}

pub fn error(root: &str, refusal: &Refusal) -> Markup {
    let title = refusal.status.canonical_reason().unwrap_or("Error");
    let content = html! {
        h1 { (title) }
        p.notice.bad { (refusal.message) }
        @if refusal.status == StatusCode::NOT_FOUND {
            p { "Try the search box, or see " a href=(root) { "which datasets are here" } "." }
        }
    };
    frame(root, PageKind::Other, title, content)
}
