//! The errors of the pipeline's steps.

use crate::fetch::FetchError;
use crate::formats::FormatError;
use crate::home::HomeError;
use crate::rdfize::SourceError;
use crate::release::ReleaseError;

/// Why a step failed.
#[derive(Debug, thiserror::Error)]
pub enum PipelineError {
    #[error(transparent)]
    Fetch(#[from] FetchError),
    /// A download failed, and the source says how else to get its files.
    #[error("{cause}. {advice}")]
    Access {
        cause: Box<PipelineError>,
        advice: String,
    },
    #[error(transparent)]
    File(#[from] FormatError),
    #[error(transparent)]
    Source(#[from] SourceError),
    #[error(transparent)]
    Home(#[from] HomeError),
    #[error(transparent)]
    Release(#[from] ReleaseError),
    /// What was asked for makes no sense.
    #[error("{0}")]
    Usage(String),
    #[error("{0}")]
    Failed(String),
}

impl PipelineError {
    pub fn is_usage(&self) -> bool {
        matches!(
            self,
            Self::Usage(_)
                | Self::Source(SourceError::Usage(_))
                | Self::Home(HomeError::Source(SourceError::Usage(_)))
        )
    }

    pub fn is_locked(&self) -> bool {
        matches!(
            self,
            Self::Home(HomeError::Locked { .. } | HomeError::ShardLocked { .. })
        )
    }
}
