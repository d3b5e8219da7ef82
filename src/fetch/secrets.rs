//! Where logins and keys are looked up.

use std::ffi::OsString;
use std::io::{self, ErrorKind};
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

/// Somewhere that a secret may be.
pub enum SecretPlace {
    Variable(OsString),
    NamedFile(PathBuf),
    /// In the folder of secrets, where it need not exist.
    UsualFile(PathBuf),
}

impl SecretPlace {
    /// `None` if the usual file is not there.
    pub fn read(&self) -> io::Result<Option<Vec<u8>>> {
        let bytes = match self {
            Self::Variable(value) => value.as_encoded_bytes().to_vec(),
            Self::NamedFile(file) => std::fs::read(file)?,
            Self::UsualFile(file) => match std::fs::read(file) {
                Err(error) if error.kind() == ErrorKind::NotFound && !file.is_symlink() => {
                    return Ok(None);
                }
                other => other?,
            },
        };

        // Editors add these; a space may be part of a password.
        let mut secret = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        while let [rest @ .., b'\r' | b'\n'] = secret {
            secret = rest;
        }
        Ok(Some(secret.to_vec()))
    }

    pub fn file(&self) -> Option<&Path> {
        match self {
            Self::Variable(_) => None,
            Self::NamedFile(file) | Self::UsualFile(file) => Some(file),
        }
    }
}

/// The environment and the folder in which secrets are looked up by name.
pub struct Secrets {
    folder: PathBuf,
    environment: Box<Environment>,
}

impl Secrets {
    /// Those of this process's environment, and of a folder.
    pub fn in_folder(folder: &Path) -> Secrets {
        Self::new(folder, |name| std::env::var_os(name))
    }

    pub(super) fn new(
        folder: &Path,
        environment: impl Fn(&str) -> Option<OsString> + Send + Sync + 'static,
    ) -> Secrets {
        Secrets {
            folder: folder.to_owned(),
            environment: Box::new(environment),
        }
    }

    /// The variable `name`, else the file named by `<name>_FILE`, else the file `name` in the folder.
    /// An empty variable counts as unset.
    pub fn place(&self, name: &str) -> SecretPlace {
        self.first_place(name, |value| !value.is_empty())
    }

    /// As `place`, but an empty variable counts as set.
    pub fn place_even_if_empty(&self, name: &str) -> SecretPlace {
        self.first_place(name, |_| true)
    }

    fn first_place(&self, name: &str, is_set: fn(&OsString) -> bool) -> SecretPlace {
        let variable = |name: &str| (self.environment)(name).filter(is_set);

        if let Some(value) = variable(name) {
            return SecretPlace::Variable(value);
        }
        if let Some(file) = variable(&format!("{name}_FILE")) {
            return SecretPlace::NamedFile(file.into());
        }
        SecretPlace::UsualFile(self.folder.join(name))
    }

    /// A secret that a download cannot do without.
    pub(super) fn get(&self, name: &str) -> Result<String, FetchError> {
        let is_name_byte = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
        if name.is_empty() || !name.bytes().all(is_name_byte) {
            return Err(FetchError::BadSecretName);
        }

        let place = self.place(name);
        let file = place
            .file()
            .map_or_else(|| self.folder.join(name), Path::to_owned);
        let secret = place
            .read()
            .map_err(FetchError::io("read the secret in", &file))?;

        match secret.filter(|bytes| !bytes.is_empty()) {
            Some(bytes) => String::from_utf8(bytes).map_err(|_| FetchError::BadSecret {
                name: name.to_owned(),
            }),
            None => Err(FetchError::MissingSecret {
                name: name.to_owned(),
                file,
            }),
        }
    }
}
