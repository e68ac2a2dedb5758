//! The one error type: a list of faults, each with its place and its cause.

use serde::{Deserialize, Serialize};
use std::fmt;

/// One thing that is wrong, and where.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fault {
    /// A scenario field such as `units[2].max_mw` (counted from 1), a line of a file, or empty.
    pub place: String,
    /// The cause, in plain words.
    pub cause: String,
}

impl Fault {
    pub(crate) fn new(place: impl Into<String>, cause: impl Into<String>) -> Self {
        Self { place: place.into(), cause: cause.into() }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.place.is_empty() { f.write_str(&self.cause) } else { write!(f, "{}: {}", self.place, self.cause) }
    }
}

/// Everything that is wrong with an input. It displays as one fault a line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("{}", .faults.iter().map(Fault::to_string).collect::<Vec<_>>().join("\n"))]
#[non_exhaustive]
pub struct Error {
    /// At least one fault.
    pub faults: Vec<Fault>,
}

/// An error with a single fault.
pub fn fault(place: impl Into<String>, cause: impl Into<String>) -> Error {
    Error { faults: vec![Fault::new(place, cause)] }
}

pub fn fault_at_line(line: usize, cause: impl Into<String>) -> Error {
    fault(format!("line {line}"), cause)
}

pub type Result<T> = std::result::Result<T, Error>;
