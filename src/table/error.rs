//! The error of a table that cannot be read, and how messages quote a user's text.

use crate::{Error, ErrorKind};

/// Why a table as a whole cannot be read. A fault in one row is not an error: that row fails alone.
#[derive(Debug, thiserror::Error)]
pub(super) enum TableError {
    #[error("{0}")]
    Io(#[from] std::io::Error),
    #[error("{0}")]
    Invalid(String),
    /// An input or an option is at fault.
    #[error(transparent)]
    Given(#[from] Error),
}

impl From<TableError> for Error {
    fn from(error: TableError) -> Self {
        match error {
            TableError::Given(error) => error,
            TableError::Io(_) | TableError::Invalid(_) => Self::new(ErrorKind::InvalidInput, error.to_string()),
        }
    }
}

/// Users' text for a message: in quotes, on one line, and short.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 120;
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = characters.by_ref().take(LONGEST).collect();
    let ellipsis = if characters.next().is_some() { "…" } else { "" };
    format!("`{start}{ellipsis}`")
}
