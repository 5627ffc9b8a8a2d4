//! The error of a table that cannot be read, and how messages quote a user's text.

/// Why a table as a whole cannot be read. A fault in one row is not an error: that row fails alone.
#[derive(Debug, thiserror::Error)]
pub(crate) enum TableError {
    #[error("{0}")]
    Io(#[from] std::io::Error),
    #[error("{0}")]
    Invalid(String),
}

/// Users' text for a message: in quotes, on one line, and short.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 120;
    let mut characters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = characters.by_ref().take(LONGEST).collect();
    let ellipsis = if characters.next().is_some() { "…" } else { "" };
    format!("`{start}{ellipsis}`")
}
