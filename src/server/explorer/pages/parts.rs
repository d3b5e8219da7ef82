//! What several pages show.

use super::Page;
use crate::lookup::datasets::{DatasetStatus, Freshness};
use crate::lookup::examples::ExampleQuery;
use crate::lookup::{DisplayTerm, Link};
use crate::rdfize::About;
use indicatif::{HumanCount, HumanDuration};
use jiff::Timestamp;
use jiff::civil::Date;
use maud::{Markup, html};

const OLD_AFTER_DAYS: i64 = 366;
/// Longer text is folded.
const LONG_TEXT: usize = 600;

pub fn count(number: impl TryInto<u64>) -> String {
    HumanCount(number.try_into().unwrap_or(u64::MAX)).to_string()
}

pub fn counted(number: u64, one: &str, many: &str) -> String {
    format!("{} {}", count(number), if number == 1 { one } else { many })
}

pub fn shortened(text: &str, most: usize) -> String {
    if text.chars().count() <= most {
        text.to_owned()
    } else {
        text.chars().take(most - 1).chain(['…']).collect()
    }
}

pub fn date(time: Timestamp) -> Markup {
    html! { time datetime=(time) title=(time.strftime("%Y-%m-%d %H:%M UTC")) { (time.strftime("%Y-%m-%d")) } }
}

fn ago(time: Timestamp) -> Markup {
    let passed = Timestamp::now().duration_since(time).unsigned_abs();
    html! { time datetime=(time) title=(time.strftime("%Y-%m-%d %H:%M UTC")) { (HumanDuration(passed)) " ago" } }
}

/// A link, if the address is one that is safe to follow, and else its text.
pub fn outside(url: &str, text: &str) -> Markup {
    html! { @if let Some(link) = Link::outside(url) { a.outside href=(link.href("")) { (text) } } @else { (text) } }
}

/// The short name of a Creative Commons licence, from its address.
fn licence_name(url: &str) -> String {
    let (_, path) = url.split_once("creativecommons.org/").unwrap_or_default();
    let segments: Vec<_> = path.split('/').collect();

    match segments[..] {
        ["publicdomain", "zero", ..] => "CC0".to_owned(),
        ["publicdomain", ..] => "Public domain".to_owned(),
        ["licenses", kind, version, ..] => format!("CC {} {version}", kind.to_uppercase()),
        _ => "Provider’s terms".to_owned(),
    }
}

pub fn licence(about: &About) -> Markup {
    html! {
        @match (&about.license, &about.license_note) {
            (Some(url), _) if Link::outside(url).is_some() => (outside(url, &licence_name(url))),
            (Some(text), _) => (text),
            (None, Some(note)) => span title=(note) { "Provider’s terms" },
            (None, None) => span.quiet { "Not stated" },
        }
        @if !about.redistributable { " " span.badge.warn { "not redistributable" } }
    }
}

pub fn freshness(dataset: &DatasetStatus) -> Markup {
    let today = jiff::tz::TimeZone::UTC.to_datetime(Timestamp::now()).date();
    let is_old = |date: Date| today.duration_since(date).as_hours() > 24 * OLD_AFTER_DAYS;

    html! {
        @match dataset.upstream_date() {
            Some(date) => span.badge.warn[is_old(date)] { "upstream of " (date) },
            None if dataset.published.is_some() => span.badge { "upstream date unknown" },
            None => {},
        }
        @match dataset.freshness(Timestamp::now()) {
            Freshness::Checked => {},
            Freshness::Overdue => { " " span.badge.warn { "overdue" } },
            Freshness::Failing => { " " span.badge.bad { "last run failed" } },
        }
        @if let Some(time) = dataset.activity.last_success { " " span.quiet { "checked " (ago(time)) } }
        @if let Some(failure) = &dataset.activity.last_failure {
            details.failure { summary { "Last failure " (ago(failure.time)) } p { (failure.message) } }
        }
    }
}

pub fn search_box(root: &str, text: &str) -> Markup {
    html! {
        form.search role="search" action={ (root) "search" } {
            input type="search" name="q" value=(text) aria-label="Search" placeholder="Name or identifier"
                autocomplete="off" autocapitalize="off" spellcheck="false" maxlength="500";
            button { "Search" }
        }
    }
}

pub fn nothing_published() -> Markup {
    html! {
        section.notice #empty {
            h2 { "Nothing is published here yet" }
            p { "Run one of these on the server, with the same " code { "--home" } ". The data appears here as soon as it is published." }
            pre tabindex="0" {
                "bioquad sources     # what there is\n"
                "bioquad run hgnc    # download, convert and publish one source\n"
                "bioquad import data.ttl --name lab"
            }
            p { "To look around first, " code { "bioquad demo --serve" } " serves built-in samples and needs no network." }
        }
    }
}

/// A wide table or drawing scrolls by itself, and so has to be reachable by keyboard.
pub fn scrolling(label: &str, content: Markup) -> Markup {
    html! { div.scroll role="region" aria-label=(label) tabindex="0" { (content) } }
}

pub fn needs_script() -> Markup {
    html! { noscript { p.notice.bad { "This page needs JavaScript." } } }
}

/// `address` gives the address of a page, counted from 1.
pub fn pager(page: u64, pages: u64, address: impl Fn(u64) -> String) -> Markup {
    html! {
        @if pages > 1 {
            nav.pager aria-label="Pages" {
                @if page > 1 {
                    a href=(address(1)) { "First" }
                    a rel="prev" href=(address(pages.min(page - 1))) { "Previous" }
                }
                span { "Page " (count(page)) " of " (count(pages)) }
                @if page < pages {
                    a rel="next" href=(address(page + 1)) { "Next" }
                    a href=(address(pages)) { "Last" }
                }
            }
        }
    }
}

impl Page<'_> {
    /// A term's text, as a link if it has one, with its identifier on hover.
    pub(super) fn link(&self, node: &DisplayTerm) -> Markup {
        html! {
            @match &node.link {
                Some(link) => a.outside[!link.is_own()] href=(link.href(&self.root)) title=[node.id.as_ref()] { (node.text) },
                None => (node.text),
            }
        }
    }

    /// A term in full.
    pub(super) fn value(&self, node: &DisplayTerm) -> Markup {
        html! {
            @if node.id.is_none() && node.text.chars().count() > LONG_TEXT {
                details.long { summary { (shortened(&node.text, LONG_TEXT / 2)) } p { (node.text) } }
            } @else {
                (self.link(node))
            }
            @if let Some(id) = node.id.as_ref().filter(|id| **id != node.text && !id.contains("_resource:")) { " " span.id { (id) } }
            @if let Some(language) = &node.language { " " span.id { "@" (language) } }
        }
    }

    pub(super) fn dataset_link(&self, name: &crate::registry::SourceName) -> Markup {
        html! { a href={ (self.root) "datasets/" (name) } { (name) } }
    }

    pub(super) fn example_link(&self, example: &ExampleQuery) -> Markup {
        html! { a href=(self.address("query", &[("query", &example.query)])) { (example.title) } }
    }
}
