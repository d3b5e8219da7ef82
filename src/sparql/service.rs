//! What SERVICE needs from outside: a client that asks another endpoint.

use super::{Control, QueryError, Result};
use sparesults::QueryResultsFormat;
use std::io::Read;

pub trait ServiceClient: Sync {
    fn ask(&self, request: &ServiceRequest) -> Result<ServiceAnswer>;
}

#[derive(Clone)]
pub struct ServiceRequest {
    pub endpoint: String,
    pub query: String,
    /// The hosts that may be asked, also after a redirect.
    pub hosts: Vec<String>,
    pub control: Control,
}

/// Query results that are still arriving.
pub struct ServiceAnswer {
    pub format: QueryResultsFormat,
    pub body: Box<dyn Read>,
}

impl ServiceRequest {
    /// A limit that was reached is the truer cause.
    pub fn failure(&self, cause: String) -> QueryError {
        self.control
            .check()
            .err()
            .unwrap_or_else(|| QueryError::Service {
                endpoint: format!("<{}>", self.endpoint),
                cause,
            })
    }
}

/// An error with all its sources, where HTTP clients and parsers keep the reason.
pub fn explain(error: &dyn std::error::Error) -> String {
    std::iter::successors(Some(error), |error| error.source())
        .map(ToString::to_string)
        .collect::<Vec<_>>()
        .join(": ")
}

/// A client for tests and fuzzers, which must never reach the network.
#[cfg(any(fuzzing, test))]
pub struct NoServices;

#[cfg(any(fuzzing, test))]
impl ServiceClient for NoServices {
    fn ask(&self, request: &ServiceRequest) -> Result<ServiceAnswer> {
        Err(QueryError::ServiceRefused(format!(
            "<{}>",
            request.endpoint
        )))
    }
}
