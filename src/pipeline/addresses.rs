//! Where a source's files are: its provenance file, the user's overrides, and what upstream lists.
//!
//! A kind of file has a template: the user's `urls` or `url`, or else the provenance file's address, moved to the
//! user's `mirror`. Options and the upstream version fill its `{placeholders}`, and an option that is a list
//! gives an address for each item. A `*` in the last segment then stands for the names in that folder's listing.

use super::{PipelineError, Result};
use crate::fetch::{Address, Fetcher, Request};
use crate::formats::suggestion;
use crate::home::{SourceSettings, Workspace};
use crate::rdfize::{FileSpec, Selection, Source};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use regex::Regex;
use std::cell::OnceCell;
use std::collections::BTreeSet;

/// What `urls` calls the page that states the version.
const VERSION_PAGE: &str = "version";
/// The option that sets the version, and the placeholder that takes it.
const VERSION_OPTION: &str = "version";

/// What is percent-encoded in a placeholder's value. A `*` stays, to be matched against a listing.
const ESCAPED_IN_VALUES: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'*');

pub(super) struct Addresses<'a> {
    source: &'a Source,
    settings: &'a SourceSettings,
    pub fetcher: &'a Fetcher,
    version: OnceCell<String>,
}

/// Whether one upstream address answers.
pub struct Probe {
    pub address: String,
    /// The size, if upstream tells; or what went wrong.
    pub answer: std::result::Result<Option<u64>, String>,
}

impl Workspace {
    /// It makes no more retries than the source's upstream can spare.
    pub(super) fn fetcher(&self, source: &Source) -> Result<Fetcher> {
        let mut limits = self.settings.fetch.clone();
        if let Some(most) = source.provenance.max_retries {
            limits.retries = limits.retries.min(most);
        }
        Ok(Fetcher::new(&limits, &self.home.secrets())?)
    }

    /// Asks each address that a run would use, and of a listing the first file.
    pub fn probe(&self, source: &Source) -> Result<Vec<Probe>> {
        let settings = self.settings.of_source(&source.name);
        let fetcher = self.fetcher(source)?;
        let addresses = Addresses::new(source, &settings, &fetcher)?;
        let selection = Selection::new(source, &settings.files)?;

        let mut probes = Vec::<Probe>::new();
        for file in selection.files() {
            let is_download = || selection.downloads().any(|other| other.id == file.id);
            if !settings.files.is_empty() && !is_download() {
                continue;
            }
            let Some(template) = addresses.template(file) else {
                continue;
            };

            let address = Address::new(&template).to_string();
            if !probes.iter().any(|probe| probe.address == address) {
                let answer = addresses
                    .probe(file, &selection)
                    .map_err(|error| error.to_string());
                probes.push(Probe { address, answer });
            }
        }
        Ok(probes)
    }
}

impl<'a> Addresses<'a> {
    pub fn new(
        source: &'a Source,
        settings: &'a SourceSettings,
        fetcher: &'a Fetcher,
    ) -> Result<Self> {
        let files = &source.provenance.files;
        let name = &source.name;
        let is_unknown =
            |key: &&String| *key != VERSION_PAGE && !files.iter().any(|file| file.answers_to(key));
        if let Some(key) = settings.urls.keys().find(is_unknown) {
            let hint = suggestion(key, files.iter().map(|file| file.id.as_str()));
            return Err(PipelineError::Usage(format!(
                "`urls` under [sources.{name}] names `{key}`, which is no file of {name}{hint}"
            )));
        }

        let selection = Selection::new(source, &settings.files)?;
        let urls: BTreeSet<_> = selection
            .downloads()
            .filter(|file| !is_left_out(file, settings))
            .map(|file| &file.url)
            .collect();
        if settings.url.is_some() && urls.len() > 1 {
            return Err(PipelineError::Usage(format!(
                "{name} has several downloads, so use `urls` or `mirror` in place of `url`"
            )));
        }

        Ok(Self {
            source,
            settings,
            fetcher,
            version: OnceCell::new(),
        })
    }

    /// The size of a kind's first file, if upstream tells.
    fn probe(&self, file: &FileSpec, selection: &Selection<'_>) -> Result<Option<u64>> {
        let Some(request) = self.requests(file, selection)?.into_iter().next() else {
            return Ok(None);
        };
        let probe = |request: &Request| self.fetcher.probe(&request.address, file.login.as_ref());
        Ok(request.or_fallback(probe)?)
    }

    /// The version that addresses were filled in with, if any was needed.
    pub fn into_version(self) -> Option<String> {
        self.version.into_inner()
    }

    /// Whether one of the source's addresses has the version in it.
    pub fn has_version_in_address(&self) -> bool {
        let files = &self.source.provenance.files;
        let mut addresses = files
            .iter()
            .flat_map(|file| [&file.url, &file.checksum])
            .flatten();
        addresses.any(|address| address.contains("{version"))
    }

    /// Looks up the version of a source whose addresses and data do not state it. The data is good without it.
    pub fn note_version(&self) {
        if self.source.provenance.version_page.is_some()
            && let Err(error) = self.value(VERSION_OPTION)
        {
            tracing::warn!(
                "{}: the upstream version is not recorded: {error}",
                self.source.name
            );
        }
    }

    /// The address that the user has given for a kind of file.
    fn overridden(&self, file: &FileSpec) -> Option<&String> {
        let kinds = &self.source.provenance.files;
        // Files that come in one archive move together.
        let moves_with_file = |other: &&FileSpec| {
            other.id == file.id || (file.url.is_some() && other.url == file.url)
        };

        for (key, url) in &self.settings.urls {
            if kinds
                .iter()
                .filter(moves_with_file)
                .any(|other| other.answers_to(key))
            {
                return Some(url);
            }
        }
        self.settings.url.as_ref()
    }

    pub fn mirrored(&self, url: &str) -> String {
        let Some(mirror) = &self.settings.mirror else {
            return url.to_owned();
        };
        // What follows `scheme://host/`.
        let path = url.splitn(4, '/').nth(3).unwrap_or_default();
        format!("{}/{path}", mirror.trim_end_matches('/'))
    }

    fn template(&self, file: &FileSpec) -> Option<String> {
        if is_left_out(file, self.settings) {
            return None;
        }
        self.overridden(file)
            .cloned()
            .or_else(|| Some(self.mirrored(file.url.as_ref()?)))
    }

    /// Replaces `{name}`, and leaves the `${NAME}` of secrets to the fetcher.
    fn filled(&self, mut template: &str) -> Result<String> {
        let mut url = String::new();
        while let Some((before, rest)) = template.split_once('{')
            && let Some((placeholder, after)) = rest.split_once('}')
        {
            url.push_str(before);

            let is_secret = before.ends_with('$');
            if !is_secret && let Some(value) = self.replacement(placeholder)? {
                url.extend(utf8_percent_encode(&value, ESCAPED_IN_VALUES));
            } else {
                url.push_str(&format!("{{{placeholder}}}"));
            }
            template = after;
        }
        Ok(url + template)
    }

    /// What `name` or `name:dashes` stands for. The second has dashes in place of dots.
    fn replacement(&self, placeholder: &str) -> Result<Option<String>> {
        match placeholder.strip_suffix(":dashes") {
            Some(name) => Ok(self.value(name)?.map(|value| value.replace('.', "-"))),
            None => self.value(placeholder),
        }
    }

    /// An option's value. The version is looked up if no option gives it.
    fn value(&self, name: &str) -> Result<Option<String>> {
        let option = self.option(name);
        if name != VERSION_OPTION {
            return Ok(option);
        }

        if self.version.get().is_none() {
            let version = match option {
                Some(version) => version,
                None => self.current_version()?,
            };
            self.version.get_or_init(|| version);
        }
        Ok(self.version.get().cloned())
    }

    /// The user's value or else the source's default, as text. An empty one counts as none.
    fn option(&self, name: &str) -> Option<String> {
        let text = as_text(self.option_value(name)?);
        (!text.is_empty()).then_some(text)
    }

    fn option_value(&self, name: &str) -> Option<&toml::Value> {
        let default = self.source.provenance.options.get(name);
        self.settings.options.get(name).or(default)
    }

    /// The template once for each item of the options in it that are lists.
    fn for_each_item(&self, template: String) -> Result<Vec<String>> {
        let mut templates = vec![template];
        for name in self.source.provenance.options.keys() {
            let placeholder = format!("{{{name}}}");
            let items = self.option_value(name).and_then(toml::Value::as_array);
            let Some(items) = items.filter(|_| templates[0].contains(&placeholder)) else {
                continue;
            };
            if items.is_empty() {
                return Err(PipelineError::Usage(format!(
                    "the option `{name}` of {} says what to download, and must not be empty",
                    self.source.name
                )));
            }

            let mut filled = Vec::new();
            for item in items {
                let item = utf8_percent_encode(&as_text(item), ESCAPED_IN_VALUES).to_string();
                filled.extend(templates.iter().map(|url| url.replace(&placeholder, &item)));
            }
            templates = filled;
        }
        Ok(templates)
    }

    /// The highest version that upstream's version page states.
    fn current_version(&self) -> Result<String> {
        let name = &self.source.name;
        let unset = || {
            PipelineError::Usage(format!(
                "set `version` under [sources.{name}.options] in bioquad.toml"
            ))
        };

        let page = self
            .source
            .provenance
            .version_page
            .as_ref()
            .ok_or_else(unset)?;
        let address = match self.settings.urls.get(VERSION_PAGE) {
            Some(url) => Address::new(url),
            None => Address::new(&self.mirrored(&page.url)),
        };
        let pattern = Regex::new(&page.pattern).map_err(|error| {
            PipelineError::Failed(format!("the version pattern of {name}: {error}"))
        })?;

        let text = self.fetcher.text(&address, page.login.as_ref())?;
        let versions = pattern
            .captures_iter(&text)
            .filter_map(|found| Some(found.get(1)?.as_str()));

        match versions.max_by_key(|version| numbers_in(version)) {
            Some(highest) => Ok(highest.to_owned()),
            None => Err(PipelineError::Failed(format!(
                "{address} states no version; {}",
                unset()
            ))),
        }
    }

    /// What to download for one kind of file; nothing if it has no address.
    pub fn requests(&self, file: &FileSpec, selection: &Selection<'_>) -> Result<Vec<Request>> {
        let Some(template) = self.template(file) else {
            return Ok(Vec::new());
        };

        let mut requests = Vec::new();
        for template in self.for_each_item(template)? {
            requests.extend(self.requests_at(&self.filled(&template)?, file, selection)?);
        }
        Ok(requests)
    }

    fn requests_at(
        &self,
        url: &str,
        file: &FileSpec,
        selection: &Selection<'_>,
    ) -> Result<Vec<Request>> {
        // `checksum` is the address of a list, or a suffix such as `.md5` for the file's own address.
        let checksum_list = match &file.checksum {
            // A list on upstream's host says nothing about a file that the user takes from elsewhere.
            Some(url) if url.contains("://") && self.overridden(file).is_none() => {
                Some(Address::new(&self.filled(&self.mirrored(url))?))
            }
            _ => None,
        };
        let checksum_suffix = file
            .checksum
            .as_ref()
            .filter(|suffix| !suffix.contains("://"));

        let request = |address: Address, file_name: String| {
            let beside = checksum_suffix.map(|suffix| address.with_suffix(suffix));
            Request {
                checksum: beside.or(checksum_list.clone()),
                address,
                file_name,
                login: file.login.clone(),
                immutable: file.immutable,
                fallback: None,
            }
        };

        if let Some((folder, pattern)) = url.rsplit_once('/')
            && pattern.contains('*')
            && !pattern.contains('?')
        {
            let folder = Address::new(&format!("{folder}/"));
            let names = self.listed_names(file, &folder, pattern, selection)?;
            return Ok(names
                .into_iter()
                .map(|name| request(folder.join(&name), name))
                .collect());
        }

        let address = Address::new(url);
        let name = download_name(file, &address);
        Ok(vec![Request {
            fallback: self.fallback(file)?,
            ..request(address, name)
        }])
    }

    /// The second address of a file, unless the user has given one of their own.
    fn fallback(&self, file: &FileSpec) -> Result<Option<Address>> {
        match &file.fallback_url {
            Some(url) if self.overridden(file).is_none() => {
                Ok(Some(Address::new(&self.filled(&self.mirrored(url))?)))
            }
            _ => Ok(None),
        }
    }

    /// The wanted files that upstream lists in `folder`, or on the kind's index page.
    fn listed_names(
        &self,
        file: &FileSpec,
        folder: &Address,
        pattern: &str,
        selection: &Selection<'_>,
    ) -> Result<Vec<String>> {
        let login = file.login.as_ref();
        let mut names = match &file.index {
            Some(page) if self.overridden(file).is_none() => {
                let page = Address::new(&self.mirrored(page));
                self.fetcher.linked(&page, pattern, login)?
            }
            _ => self.fetcher.list(folder, pattern, login)?,
        };
        names.retain(|name| !file.excepts(name));
        if names.is_empty() && !file.optional {
            return Err(PipelineError::Failed(format!(
                "{folder} lists no wanted file like {pattern}"
            )));
        }

        // None may be left: the file that the user named can be of another kind whose files are named alike.
        names.retain(|name| selection.wants(file, name));
        if file.many {
            return Ok(names);
        }

        // Where one file is expected, the names differ by version or date, and `v10` is newer than `v9`.
        let newest = names.into_iter().max_by_key(|name| numbers_in(name));
        Ok(newest.into_iter().collect())
    }
}

/// A user who has said where the source's files are, and has not named a supplement, does without it.
fn is_left_out(file: &FileSpec, settings: &SourceSettings) -> bool {
    let has_own_address = settings.url.is_some() || !settings.urls.is_empty();
    let mut words = settings.urls.keys().chain(&settings.files);

    file.supplement && has_own_address && !words.any(|word| file.answers_to(word))
}

fn as_text(value: &toml::Value) -> String {
    value
        .as_str()
        .map_or_else(|| value.to_string(), str::to_owned)
}

fn numbers_in(version: &str) -> Vec<u64> {
    version
        .split(|c: char| !c.is_ascii_digit())
        .filter_map(|digits| digits.parse().ok())
        .collect()
}

/// The usual name is safer than the address's, which may be a script's or hold a key.
fn download_name(file: &FileSpec, address: &Address) -> String {
    match file.archives.first().or(file.names.first()) {
        Some(usual) if !usual.contains('*') => usual.clone(),
        _ => address.file_name().unwrap_or_else(|| file.id.clone()),
    }
}
