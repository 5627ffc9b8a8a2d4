//! How a message names an option. The program has flags, and Python has keywords.

use std::fmt::Display;

/// The way in which a user of one front would write an option. The function takes the option's name, and a value that
/// is empty if only the option itself is meant.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spelling(pub fn(&str, &str) -> String);

impl Default for Spelling {
    fn default() -> Self {
        Self(|name, value| format!("{name} {value}").trim_end().to_owned())
    }
}

impl Spelling {
    /// An option or an input, by the name of its column or field.
    pub fn of(self, name: &str) -> String {
        self.0(name, "")
    }

    /// An option with a value. That of `map` is written `INPUT=COLUMN`.
    pub fn with(self, name: &str, value: impl Display) -> String {
        self.0(name, &value.to_string())
    }
}
