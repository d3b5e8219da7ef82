//! Where logins and keys are looked up.

use std::ffi::OsString;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::FetchError;

/// The *names* of the two secrets for HTTP basic authentication.
#[derive(Clone, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Login {
    pub user: String,
    pub password: String,
}

type Environment = dyn Fn(&str) -> Option<OsString> + Send + Sync;

pub(super) struct Secrets {
    folder: PathBuf,
    environment: Box<Environment>,
}

impl Secrets {
    pub fn new(folder: &Path, environment: impl Fn(&str) -> Option<OsString> + Send + Sync + 'static) -> Secrets {
        Secrets { folder: folder.to_owned(), environment: Box::new(environment) }
    }

    /// The variable `name`, else the file named by `<name>_FILE`, else the file `name` in the folder.
    pub fn get(&self, name: &str) -> Result<String, FetchError> {
        if name.is_empty() || !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
            return Err(FetchError::BadSecretName);
        }
        let variable = |name: &str| (self.environment)(name).filter(|value| !value.is_empty());
        let mut file = self.folder.join(name);
        let bytes = if let Some(value) = variable(name) {
            value.into_encoded_bytes()
        } else if let Some(named_file) = variable(&format!("{name}_FILE")) {
            file = named_file.into();
            fs::read(&file).map_err(FetchError::io("read the secret in", &file))?
        } else {
            match fs::read(&file) {
                Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
                other => other.map_err(FetchError::io("read the secret in", &file))?,
            }
        };
        let text = String::from_utf8(bytes).map_err(|_| FetchError::BadSecret { name: name.to_owned() })?;
        // Editors add these; a space may be part of a password.
        match text.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']) {
            "" => Err(FetchError::MissingSecret { name: name.to_owned(), file }),
            value => Ok(value.to_owned()),
        }
    }
}
