//! How large a download will be.

use std::path::Path;

use reqwest::Method;
use reqwest::header::HeaderMap;

use super::cache::Slot;
use super::target::Target;
use super::{Fetcher, Request};

impl Fetcher {
    /// The size of a file, if upstream tells. It is asked once, since the download itself reports what is wrong.
    /// An immutable file that is in `folder` already is not asked for.
    pub fn size(&self, request: &Request, folder: &Path) -> Option<u64> {
        let held = Slot::new(folder, &request.file_name).ok()?.record().ok()?;
        if request.immutable
            && let Some(record) = held
        {
            return Some(record.size);
        }

        let target = Target::new(&request.address, request.login.as_ref(), &self.secrets).ok()?;
        let answer = self
            .client
            .send(Method::HEAD, &target, &HeaderMap::new())
            .ok()?;
        answer.expect_whole(&target).ok()?.length()
    }
}
