//! Small bodies, read into memory.

use reqwest::Method;
use reqwest::header::HeaderMap;
use url::Url;

use super::client::Answer;
use super::retry::RetryPolicy;
use super::target::Target;
use super::{Address, FetchError, Fetcher, Login, content};

const MAX_TEXT_BYTES: u64 = 64 << 20;

pub(super) struct TextResponse {
    /// Where the redirects ended. Not for display.
    pub url: Url,
    pub text: String,
}

impl Fetcher {
    /// Reads a version file or an API page of up to 64 MiB, as UTF-8 or failing that Windows-1252.
    /// HTML is an error unless the address ends in `.html`, `.htm` or `/`.
    pub fn text(&self, address: &Address, login: Option<&Login>) -> Result<String, FetchError> {
        let target = Target::new(address, login, &self.secrets)?;
        let allows_html = address
            .file_name()
            .is_none_or(|name| content::names_a_page(&name));
        Ok(self.page(&target, allows_html)?.text)
    }

    /// Reads a text, with the fetcher's own retries.
    pub(super) fn page(
        &self,
        target: &Target,
        allows_html: bool,
    ) -> Result<TextResponse, FetchError> {
        self.page_with(&self.retry, target, allows_html)
    }

    pub(super) fn page_with(
        &self,
        retry: &RetryPolicy,
        target: &Target,
        allows_html: bool,
    ) -> Result<TextResponse, FetchError> {
        retry.run(|| {
            let answer = self
                .client
                .send(Method::GET, target, &HeaderMap::new())?
                .expect_whole(target)?;
            let url = answer.url().clone();

            let body = read_into_memory(answer, target, MAX_TEXT_BYTES)?;
            content::check_start(&body, allows_html, target)?;
            Ok(TextResponse {
                url,
                text: decode(&body),
            })
        })
    }
}

pub(super) fn read_into_memory(
    answer: Answer,
    target: &Target,
    limit: u64,
) -> Result<Vec<u8>, FetchError> {
    let mut body = Vec::new();
    answer.read_body(target, |piece| {
        if (body.len() + piece.len()) as u64 > limit {
            return Err(FetchError::TooLarge {
                address: target.shown(),
                limit,
            });
        }
        body.extend_from_slice(piece);
        Ok(())
    })?;

    Ok(body)
}

pub(super) fn decode(body: &[u8]) -> String {
    let encoding = if str::from_utf8(body).is_ok() {
        encoding_rs::UTF_8
    } else {
        encoding_rs::WINDOWS_1252
    };
    let (text, _, _) = encoding.decode(body);
    text.into_owned()
}
