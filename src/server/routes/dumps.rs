//! `/dumps/<source>/<release>/<file>`, and lists of what is below each part of that.
//!
//! A request's path is only ever compared with the names of what is on offer, and never joined to a folder.

use super::{Shared, off_thread, root};
use crate::home::HomeError;
use crate::release::export::ExportFormat;
use crate::release::{Release, ReleaseError, ReleaseFile};
use crate::server::App;
use crate::server::error::{Refusal, Result};
use crate::server::negotiation::{Offer, best};
use axum::body::Body;
use axum::extract::{Request, State};
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE, ETAG, IF_RANGE, LAST_MODIFIED, RANGE, VARY};
use axum::http::{HeaderValue, Method};
use axum::response::{IntoResponse, Response};
use percent_encoding::percent_decode_str;
use std::path::{Path, PathBuf};
use tower_http::services::ServeFile;

const LATEST: &str = "latest";
const READ_BYTES: usize = 256 << 10;

/// A release under one of its addresses.
struct Offered {
    release: Release,
    is_latest: bool,
}

impl Offered {
    fn name(&self) -> String {
        if self.is_latest {
            LATEST.into()
        } else {
            self.release.name.to_string()
        }
    }
}

enum FileOrList {
    File(PathBuf),
    List(Response),
}

pub async fn get(State(app): Shared, request: Request) -> Result<Response> {
    let path = percent_decode_str(request.uri().path())
        .decode_utf8_lossy()
        .into_owned();
    let root = root(&app, request.headers())?;
    let listings: [Offer<bool>; 2] = [(false, &["text/plain"]), (true, &["application/json"])];
    let as_json = best(request.headers(), &listings) == Some(true);

    let find = move || find(&app, &path, &root, as_json);

    match off_thread(find).await? {
        FileOrList::File(path) => send(&path, request).await,
        FileOrList::List(response) => Ok(response),
    }
}

fn find(app: &App, path: &str, root: &str, as_json: bool) -> Result<FileOrList> {
    // `/dumps/<source>/<release>/<file>` has five parts, of which the first is empty.
    let mut parts = path.trim_end_matches('/').splitn(5, '/').skip(2);
    let source = parts.next();
    let release = parts.next();
    let file = parts.next();

    let offered = offered(app, source, release)?;
    let missing = || Refusal::not_found(format!("{path} is not on offer; /dumps/ lists what is"));

    match (offered.first(), file) {
        (None, _) if source.is_some() => Err(missing()),
        (Some(Offered { release, .. }), Some(wanted)) => {
            let file = release
                .files()
                .into_iter()
                .find(|file| file == wanted)
                .ok_or_else(missing)?;
            Ok(FileOrList::File(release.folder.join(file)))
        }
        _ => Ok(FileOrList::List(list(&offered, root, as_json))),
    }
}

/// For each source `latest`, and then its releases from the newest.
fn offered(
    app: &App,
    source: Option<&str>,
    name: Option<&str>,
) -> std::result::Result<Vec<Offered>, HomeError> {
    let workspace = &app.workspace;
    let may_offer = |release: &Release| {
        workspace
            .settings
            .server
            .offers(release, &workspace.catalogue)
    };
    let is_asked_for = |offer: &Offered| name.is_none_or(|name| name == offer.name());

    let mut offered = Vec::new();
    for known in workspace.home.sources()? {
        if source.is_some_and(|source| source != known.as_str()) {
            continue;
        }

        let history = workspace.home.history(&known)?;
        // Terms that were tightened hold for the earlier releases too.
        let Some(release) = history.latest.filter(may_offer) else {
            continue;
        };
        let latest = Offered {
            release,
            is_latest: true,
        };
        if is_asked_for(&latest) {
            offered.push(latest);
        }

        for release in history.retained.into_iter().rev() {
            let dated = Offered {
                release,
                is_latest: false,
            };
            if is_asked_for(&dated) && may_offer(&dated.release) {
                offered.push(dated);
            }
        }
    }
    Ok(offered)
}

fn list(offered: &[Offered], root: &str, as_json: bool) -> Response {
    let mut lines = String::new();
    let mut entries = Vec::new();
    for offer @ Offered { release, is_latest } in offered {
        let report = release.report().ok();
        let has_dump = report.as_ref().is_none_or(|report| report.has_dump);
        let previous = report.and_then(|report| report.previous);

        for ReleaseFile {
            file,
            bytes,
            sha256,
        } in release.downloads()
        {
            let url = format!("{root}/dumps/{}/{}/{file}", release.source, offer.name());
            lines.extend([&url, "\n"]);

            let is_patch = file == release.patch_name();
            let kind = match &file {
                _ if is_patch => "patch",
                name if *name == release.dump_name() => "dump",
                _ => "other",
            };
            entries.push(serde_json::json!({
                "source": release.source,
                "release": release.name,
                "latest": is_latest,
                "has_dump": has_dump,
                "file": file,
                "kind": kind,
                "applies_to": previous.filter(|_| is_patch),
                "url": url,
                "bytes": bytes,
                "sha256": sha256,
            }));
        }
    }

    if as_json {
        let text = format!("{:#}\n", serde_json::Value::from(entries));
        ([(CONTENT_TYPE, "application/json"), (VARY, "accept")], text).into_response()
    } else {
        ([(VARY, "accept")], lines).into_response()
    }
}

async fn send(path: &Path, mut request: Request) -> Result<Response> {
    let mut file = ServeFile::new(path).with_buf_chunk_size(READ_BYTES);
    let failed = |error| Refusal::internal(ReleaseError::io(path)(error));

    // `ServeFile` knows no If-Range, without which a download from `latest` could resume in another release.
    if let Some(validator) = request.headers().get(IF_RANGE).cloned() {
        let mut probe = Request::new(Body::empty());
        *probe.method_mut() = Method::HEAD;
        let probed = file.try_call(probe).await.map_err(failed)?;
        let is_same_file = [ETAG, LAST_MODIFIED]
            .iter()
            .any(|name| probed.headers().get(name) == Some(&validator));
        if !is_same_file {
            request.headers_mut().remove(RANGE);
        }
    }

    let mut response = file.try_call(request).await.map_err(failed)?.map(Body::new);
    if response.status().is_success() {
        let media_type = HeaderValue::from_static(media_type_of(path));
        response.headers_mut().insert(CONTENT_TYPE, media_type);
    }

    response
        .headers_mut()
        .insert(CACHE_CONTROL, HeaderValue::from_static("no-cache"));
    Ok(response)
}

fn media_type_of(path: &Path) -> &'static str {
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("gz") => "application/gzip",
        Some("nq") => "application/n-quads",
        Some("hdt") => ExportFormat::Hdt.media_type(),
        Some("parquet") => ExportFormat::Parquet.media_type(),
        Some("json") => "application/json",
        Some("tsv") => "text/tab-separated-values; charset=utf-8",
        _ => "text/plain; charset=utf-8",
    }
}
