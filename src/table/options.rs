//! The user's choices of how a table is read.

use std::str::FromStr;

use encoding_rs::Encoding;

use super::{DecimalMark, Field};

/// Every `count`-th row, from row `first`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    pub(super) first: u64,
    pub(super) count: u64,
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('/').and_then(|(first, count)| Some((first.parse().ok()?, count.parse().ok()?)));
        match parts {
            Some((first, count)) if (1..=count).contains(&first) => Ok(Self { first, count }),
            _ => Err("expected I/N with I from 1 to N, such as 2/8".into()),
        }
    }
}

/// How to read a table.
#[derive(Clone, Debug, Default)]
pub(crate) struct ReadOptions {
    /// Values, as [`Field::parse`] takes them, for where a column is missing or a cell empty.
    pub flags: Vec<(Field, String)>,
    /// Columns to read as the given inputs.
    pub map: Vec<(Field, String)>,
    /// Columns to pass through unread.
    pub ignore: Vec<String>,
    /// A column that the command reads for itself. It must exist, and is never an input.
    pub wanted: Option<String>,
    /// Whether each number is first rounded to the nearest double.
    pub round_to_double: bool,
    pub shard: Option<Shard>,
    pub decimal: Option<DecimalMark>,
    pub encoding: Option<&'static Encoding>,
    pub sheet: Option<String>,
}
