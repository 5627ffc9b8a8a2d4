//! How a message names an option. The program has flags, and Python has keywords.

use std::fmt::Display;

/// The way in which the users of one front write an option.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spelling {
    /// What they call an option, such as "flag".
    pub noun: &'static str,
    /// What stands between two options.
    pub separator: &'static str,
    /// It takes the option's name, and a value that is empty if only the option itself is meant.
    pub write: fn(&str, &str) -> String,
}

impl Default for Spelling {
    fn default() -> Self {
        Self { noun: "option", separator: " ", write: |name, value| format!("{name} {value}").trim_end().to_owned() }
    }
}

impl Spelling {
    /// An option or an input, by the name of its column or field.
    pub fn of(self, name: &str) -> String {
        (self.write)(name, "")
    }

    /// An option with a value. That of `map` is written `INPUT=COLUMN`, and that of `let` as a line of
    /// `NAME=EXPRESSION` for each definition.
    pub fn with(self, name: &str, value: impl Display) -> String {
        (self.write)(name, &value.to_string())
    }
}
