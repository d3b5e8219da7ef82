//! File names from an HTML directory index.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use regex::Regex;
use url::Url;
use wildmatch::WildMatch;

use super::address::{decode, decode_file_name, pattern};
use super::target::Target;
use super::{Address, FetchError, Fetcher, Login};

static LINK: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r#"(?i)<a\s(?:[^>]*?\s)?href\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))"#)
});
static INDEX_HEADING: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"(?i)index of|directory listing"));

impl Fetcher {
    /// The files of a directory whose names match a glob (`*` and `?`), sorted. Folders are left out.
    pub fn list(
        &self,
        directory: &Address,
        pattern: &str,
        login: Option<&Login>,
    ) -> Result<Vec<String>, FetchError> {
        let target = Target::new(&directory.join(""), login, &self.secrets)?;
        let page = self.page(&target, true)?;
        let names = file_names(&page.text, &page.url);

        // An error page must not pass for a directory that has become empty.
        if names.is_empty() && !INDEX_HEADING.is_match(&page.text) {
            return Err(FetchError::NotAListing {
                address: target.shown(),
            });
        }

        let glob = WildMatch::new(pattern);
        Ok(names
            .into_iter()
            .filter(|name| glob.matches(name))
            .collect())
    }

    /// As [`list`](Self::list), from the links of a page that is not the directory's own. Only their names are taken.
    pub fn linked(
        &self,
        page: &Address,
        pattern: &str,
        login: Option<&Login>,
    ) -> Result<Vec<String>, FetchError> {
        let page = self.page(&Target::new(page, login, &self.secrets)?, true)?;
        let glob = WildMatch::new(pattern);

        let names: BTreeSet<String> = hrefs(&page.text)
            .filter_map(|href| last_segment(href, &page.url))
            .filter(|name| glob.matches(name))
            .collect();
        Ok(Vec::from_iter(names))
    }
}

/// Where a page's links lead, as written.
fn hrefs(html: &str) -> impl Iterator<Item = &str> {
    LINK.captures_iter(html).map(|link| {
        let (_, [href]) = link.extract();
        href
    })
}

fn resolve(href: &str, page: &Url) -> Option<Url> {
    let href = quick_xml::escape::unescape(href).unwrap_or(href.into());
    page.join(&href).ok()
}

fn last_segment(href: &str, page: &Url) -> Option<String> {
    let link = resolve(href, page)?;
    decode_file_name(link.path().rsplit('/').next()?)
}

fn file_names(html: &str, page: &Url) -> BTreeSet<String> {
    hrefs(html)
        .filter_map(|href| name_in_folder(href, page))
        .collect()
}

fn name_in_folder(href: &str, page: &Url) -> Option<String> {
    let link = resolve(href, page)?;
    let (folder, name) = link.path().rsplit_once('/')?;
    let (page_folder, _) = page.path().rsplit_once('/')?;

    let is_inside = link.origin() == page.origin() && decode(folder) == decode(page_folder);
    if !is_inside || link.path() == page.path() {
        return None;
    }
    decode_file_name(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_files_of_the_folder_itself_are_named() {
        let html = r#"<a href="?C=N;O=D">Name</a> <a href="../">Up</a> <a href="sub/">sub</a> <a href="sub/x">x</a>
            <A class=f HREF=b.gz>b</A> <a href='/pub/a%20a.gz'>a</a> <a href="./b.gz#top">b</a> <a href="c&amp;d">c</a>
            <a href="../out">x</a> <a href="..%2Fout">x</a> <a href="x%5Cout">x</a> <a href="%2e%2e">x</a>
            <a href="https://other.example/pub/x">x</a> <a href=".hidden">x</a> <a href="x%00">x</a>"#;
        let names = file_names(html, &"https://files.example/pub/".parse().unwrap());

        assert_eq!(Vec::from_iter(names), ["a a.gz", "b.gz", "c&d"]);
    }

    #[test]
    fn a_link_from_another_page_is_unescaped_too() {
        let page = "https://files.example/index.html".parse().unwrap();

        assert_eq!(last_segment("/pub/c&amp;d", &page).as_deref(), Some("c&d"));
    }
}
