//! `/assets/<file>`: the style sheet, the scripts and the icon, compiled in.

use crate::server::error::{Refusal, Result};
use axum::extract::Path;
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE, ETAG, IF_NONE_MATCH};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};

macro_rules! assets {
    ($($file:literal)*) => {
        &[$(($file, include_str!(concat!("assets/", $file)))),*]
    };
}

const ASSETS: &[(&str, &str)] = assets! {
    "builder.js" "common.js" "completion.js" "editor.js" "highlight.js" "icon.svg" "matrix.js" "results.js" "search.js"
    "style.css"
};

pub async fn get(Path(file): Path<String>, headers: HeaderMap) -> Result<Response> {
    let (_, text) = ASSETS
        .iter()
        .find(|(name, _)| *name == file)
        .ok_or_else(|| Refusal::not_found("there is no such file"))?;
    let media_type = match file.rsplit('.').next() {
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        _ => "image/svg+xml",
    };

    // Asked for again with each page, so that an upgrade never pairs new pages with old scripts.
    let tag = format!("\"{:08x}\"", crc32fast::hash(text.as_bytes()));
    let is_unchanged = headers
        .get(IF_NONE_MATCH)
        .is_some_and(|known| *known == *tag);
    if is_unchanged {
        return Ok((StatusCode::NOT_MODIFIED, [(ETAG, tag)]).into_response());
    }

    let headers = [
        (CONTENT_TYPE, media_type),
        (CACHE_CONTROL, "no-cache"),
        (ETAG, &tag),
    ];
    Ok((headers, *text).into_response())
}
