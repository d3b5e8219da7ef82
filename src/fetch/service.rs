//! Services that hand out their data a little at a time: which request follows which.
//!
//! | Walk | Requests |
//! |---|---|
//! | [`TokenWalk`] | `START`, then `START?pageToken=…` until a page has no `nextPageToken` |
//! | [`NumberedWalk`] | `START?page=1` up to the number of pages that each page states |
//! | [`EntryWalk`] | `…/list/drug`, then `…/get/D00001+D00002` for each chunk of the list |
//!
//! A walk's position is all in its [`Cursor`], which is saved so that a later run can go on from it.

use std::collections::BTreeMap;
use std::collections::HashSet;
use std::num::NonZeroUsize;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{Address, FetchError};

/// How to get everything from a service, starting at one address.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Service {
    /// The most that the service allows. A lower `[fetch]` setting wins.
    pub requests_per_second: f64,
    /// A status by which the service says "too fast", besides 429.
    pub throttles_with: Option<u16>,
    /// The name of each reply in the archive, where `{}` is its page number or first identifier.
    pub member: String,
    pages: Option<Pages>,
    entries: Option<Entries>,
}

/// JSON pages, each with a `nextPageToken` that is sent back as `pageToken`, or else numbered.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Pages {
    /// The key that every page has.
    list: String,
    /// A JSON pointer to the number of pages, which are then asked for by `page`, from 1.
    count: Option<String>,
}

/// `…/list/…` gives an identifier at the start of each line, and `…/get/<id>+<id>` gives their entries.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Entries {
    per_request: NonZeroUsize,
    /// Goes before each identifier.
    #[serde(default)]
    prefix: String,
    /// Goes after the last.
    #[serde(default)]
    suffix: String,
    /// What a whole reply ends with.
    ending: String,
}

/// How far a walk has come.
#[derive(Clone, Default, Deserialize, Serialize)]
pub(super) struct Cursor {
    pub steps: usize,
    /// Leads to the next page, and is empty where pages go by number. `None` before the first page and after the last.
    token: Option<String>,
}

/// Reads the text at an address.
pub(super) type Ask<'a> = dyn Fn(&Address) -> Result<String, FetchError> + 'a;

pub(super) struct Reply {
    /// The page number or first identifier.
    pub name: String,
    /// Empty if the service no longer has what it listed.
    pub text: String,
}

/// The requests that get everything from one kind of service.
pub(super) trait ServiceWalk {
    /// A cursor is good only for a walk with the same plan.
    fn plan(&self) -> String;

    /// Takes one step and moves the cursor, unless the walk is over.
    fn step(&mut self, cursor: &mut Cursor, ask: &Ask<'_>) -> Result<Option<Reply>, FetchError>;
}

impl Service {
    pub(super) fn walk<'a>(
        &'a self,
        start: &'a Address,
        ask: &Ask<'_>,
    ) -> Result<Box<dyn ServiceWalk + 'a>, FetchError> {
        let unusable = |cause: &str| FetchError::BadAddress {
            address: start.to_string(),
            cause: cause.to_owned(),
        };

        match (&self.pages, &self.entries) {
            (
                Some(Pages {
                    list,
                    count: Some(count),
                }),
                None,
            ) => Ok(Box::new(NumberedWalk {
                list,
                count_pointer: count,
                start,
            })),
            (Some(pages), None) => Ok(Box::new(TokenWalk {
                pages,
                start,
                tokens: HashSet::new(),
            })),
            (None, Some(entries)) => {
                let root = start
                    .before("/list/")
                    .ok_or_else(|| unusable("it must have /list/ in its path"))?;
                Ok(Box::new(EntryWalk {
                    entries,
                    root,
                    ids: listed_ids(&ask(start)?, start)?,
                }))
            }
            _ => Err(unusable(
                "its service must have either `pages` or `entries`",
            )),
        }
    }
}

fn unexpected(address: &Address, cause: impl ToString) -> FetchError {
    FetchError::UnexpectedReply {
        address: address.to_string(),
        cause: cause.to_string(),
    }
}

struct TokenWalk<'a> {
    pages: &'a Pages,
    start: &'a Address,
    /// Those seen so far, to notice a loop.
    tokens: HashSet<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct NextPage {
    next_page_token: Option<String>,
}

impl ServiceWalk for TokenWalk<'_> {
    fn plan(&self) -> String {
        self.start.to_string()
    }

    fn step(&mut self, cursor: &mut Cursor, ask: &Ask<'_>) -> Result<Option<Reply>, FetchError> {
        let address = match &cursor.token {
            Some(token) => self.start.with_parameter("pageToken", token),
            None if cursor.steps == 0 => self.start.clone(),
            None => return Ok(None),
        };

        let mut text = ask(&address)?;
        let token = self.next_token(&text, &address)?;
        if let Some(token) = &token {
            if !self.tokens.insert(token.clone()) {
                return Err(unexpected(
                    &address,
                    "the page leads back to an earlier one",
                ));
            }
            erase_token(&mut text, token);
        }

        *cursor = Cursor {
            steps: cursor.steps + 1,
            token,
        };
        Ok(Some(Reply {
            name: format!("{:05}", cursor.steps),
            text,
        }))
    }
}

impl TokenWalk<'_> {
    fn next_token(&self, page: &str, address: &Address) -> Result<Option<String>, FetchError> {
        let not_a_page = |error: serde_json::Error| unexpected(address, error);

        // An error in JSON has no token either, and must not pass for the last page.
        let keys: BTreeMap<String, IgnoredAny> = serde_json::from_str(page).map_err(not_a_page)?;
        if !keys.contains_key(&self.pages.list) {
            return Err(unexpected(
                address,
                format_args!("the page has no `{}`", self.pages.list),
            ));
        }

        let next: NextPage = serde_json::from_str(page).map_err(not_a_page)?;
        Ok(next.next_page_token.filter(|token| !token.is_empty()))
    }
}

/// Tokens may differ between two walks over the same data, which must give the same bytes.
fn erase_token(page: &mut String, token: &str) {
    let written = serde_json::Value::from(token).to_string();

    if let Some(key) = page.rfind("\"nextPageToken\"")
        && let Some(offset) = page[key..].find(&written)
    {
        let start = key + offset;
        page.replace_range(start..start + written.len(), "null");
    }
}

struct NumberedWalk<'a> {
    list: &'a str,
    /// A JSON pointer to the number of pages.
    count_pointer: &'a str,
    start: &'a Address,
}

impl ServiceWalk for NumberedWalk<'_> {
    fn plan(&self) -> String {
        self.start.to_string()
    }

    /// The cursor has a token for as long as pages are left.
    fn step(&mut self, cursor: &mut Cursor, ask: &Ask<'_>) -> Result<Option<Reply>, FetchError> {
        if cursor.steps > 0 && cursor.token.is_none() {
            return Ok(None);
        }

        let number = cursor.steps + 1;
        let address = self.start.with_parameter("page", &number.to_string());
        let text = ask(&address)?;
        let page: serde_json::Value =
            serde_json::from_str(&text).map_err(|error| unexpected(&address, error))?;

        if page[self.list].as_array().is_none_or(Vec::is_empty) {
            return Err(unexpected(
                &address,
                format_args!("the page has nothing in `{}`", self.list),
            ));
        }

        let count = page
            .pointer(self.count_pointer)
            .and_then(serde_json::Value::as_u64);
        let count = count.ok_or_else(|| {
            unexpected(
                &address,
                format_args!("the page has no number at {}", self.count_pointer),
            )
        })?;

        let has_more = (number as u64) < count;
        *cursor = Cursor {
            steps: number,
            token: has_more.then(String::new),
        };
        Ok(Some(Reply {
            name: format!("{number:05}"),
            text,
        }))
    }
}

struct EntryWalk<'a> {
    entries: &'a Entries,
    root: Address,
    ids: Vec<String>,
}

/// Sorted, and without the `dr:` or `path:` that lists used to have.
fn listed_ids(list: &str, address: &Address) -> Result<Vec<String>, FetchError> {
    let mut ids = Vec::new();
    for (line, number) in list.lines().zip(1..) {
        if line.trim().is_empty() {
            continue;
        }

        let id = line
            .split_once('\t')
            .and_then(|(id, _)| id.rsplit(':').next())
            .unwrap_or_default();
        let is_plain = id
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte));
        if !is_plain || !id.starts_with(char::is_alphanumeric) {
            return Err(unexpected(
                address,
                format_args!("line {number} does not start with an identifier and a tab"),
            ));
        }
        ids.push(id.to_owned());
    }

    ids.sort();
    ids.dedup();
    Ok(ids)
}

impl ServiceWalk for EntryWalk<'_> {
    fn plan(&self) -> String {
        format!(
            "{} {} {}",
            self.root,
            self.entries.per_request,
            hex::encode(Sha256::digest(self.ids.join(" ")))
        )
    }

    fn step(&mut self, cursor: &mut Cursor, ask: &Ask<'_>) -> Result<Option<Reply>, FetchError> {
        let Entries {
            per_request,
            prefix,
            suffix,
            ending,
        } = self.entries;
        let Some(ids) = self.ids.chunks(per_request.get()).nth(cursor.steps) else {
            return Ok(None);
        };

        let names: Vec<_> = ids.iter().map(|id| format!("{prefix}{id}")).collect();
        let address = self
            .root
            .with_path(&format!("/get/{}{suffix}", names.join("+")));
        let text = match ask(&address) {
            Err(error) if error.status() == Some(404) => String::new(),
            Ok(text) if !text.trim_end().ends_with(ending) => {
                return Err(unexpected(
                    &address,
                    format_args!("it does not end with {ending}"),
                ));
            }
            other => other?,
        };

        let found = text
            .lines()
            .filter(|line| line.trim_end().ends_with(ending))
            .count();
        if found < ids.len() {
            tracing::warn!(
                "{address} gives {found} of its {} listed entries",
                ids.len()
            );
        }

        cursor.steps += 1;
        Ok(Some(Reply {
            name: ids[0].clone(),
            text,
        }))
    }
}
