//! The one error type of the crate.

use std::fmt::Display;

use serde::Serialize;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ErrorKind {
    /// An input is missing, unreadable or out of range.
    InvalidInput,
    /// An option, such as the number of digits, is unknown or out of range.
    InvalidOption,
    /// There is no such value, or the forced method cannot compute it.
    Unsupported,
    /// The work needed is beyond the limits.
    TooCostly,
    /// The result does not have the accuracy that was asked for.
    Inaccurate,
    /// The caller stopped the computation.
    Interrupted,
}

/// Why there is no value. It displays as a sentence that names the cause.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    input: Option<Box<str>>,
    /// The option at fault, for a front that shows it apart from the message.
    #[serde(skip)]
    pub(crate) option: Option<Box<str>>,
    message: Box<str>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, input: None, option: None, message: message.into().into() }
    }

    /// An error in one input. Only `message` is displayed, so it should name the input too.
    pub(crate) fn invalid(input: impl Display, message: impl Into<String>) -> Self {
        Self { input: Some(input.to_string().into()), ..Self::new(ErrorKind::InvalidInput, message) }
    }

    /// An error in one option. The message should name it too.
    pub(crate) fn in_option(option: &str, message: impl Into<String>) -> Self {
        Self { option: Some(option.into()), ..Self::new(ErrorKind::InvalidOption, message) }
    }

    /// The same error, with the place where it arose before its message.
    #[cfg(feature = "cli")]
    pub(crate) fn at(self, place: impl Display) -> Self {
        Self { message: format!("{place}: {}", self.message).into(), ..self }
    }

    /// The same error, with what to do about it after its message, if that is known.
    #[cfg(feature = "cli")]
    pub(crate) fn with_remedy(self, remedy: Option<String>) -> Self {
        let Some(remedy) = remedy else { return self };
        Self { message: format!("{}; {remedy}", self.message).into(), ..self }
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The column name of the input at fault, if there is one.
    pub fn input(&self) -> Option<&str> {
        self.input.as_deref()
    }
}

/// The start of a user's text, short enough to quote in a message.
pub(crate) fn excerpt(text: &str) -> String {
    const MAX_CHARACTERS: usize = 60;
    let mut characters = text.chars();
    let start = characters.by_ref().take(MAX_CHARACTERS);
    let mut excerpt: String = start.map(|c| if c.is_control() { ' ' } else { c }).collect();
    if characters.next().is_some() {
        excerpt.push_str("...");
    }
    excerpt
}
