//! The range of each input, and lists of inputs that are within theirs.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;
use std::ops::Bound::{self, Excluded, Included, Unbounded};
use std::sync::Arc;

use super::input::Input;
use crate::error::{Error, Result};
use crate::exact::Exact;

/// The values that an input may take. It displays as the end of the sentence "it must be …".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Range(pub Bound<i64>, pub Bound<i64>);

impl Range {
    pub const ANY: Self = Self(Unbounded, Unbounded);
    pub const POSITIVE: Self = Self(Excluded(0), Unbounded);
    pub const NOT_NEGATIVE: Self = Self(Included(0), Unbounded);

    /// The error is an end that the value cannot be told from.
    fn contains(self, value: &Exact) -> std::result::Result<bool, i64> {
        let is_within = |bound: Bound<i64>, inside: Ordering| match bound {
            Included(end) => value.compare_int(end).map(|order| order == inside || order.is_eq()).ok_or(end),
            Excluded(end) => value.compare_int(end).map(|order| order == inside).ok_or(end),
            Unbounded => Ok(true),
        };
        Ok(is_within(self.0, Ordering::Greater)? && is_within(self.1, Ordering::Less)?)
    }

    /// The ends that belong to the range.
    pub fn included_ends(self) -> impl Iterator<Item = i64> {
        [self.0, self.1].into_iter().filter_map(|end| if let Included(end) = end { Some(end) } else { None })
    }

    /// The ends that the range has.
    pub fn ends(self) -> impl Iterator<Item = i64> {
        [self.0, self.1].into_iter().filter_map(|end| match end {
            Included(end) | Excluded(end) => Some(end),
            Unbounded => None,
        })
    }
}

impl fmt::Display for Range {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rule = |end, included: &str, excluded: &str| match end {
            Included(end) => Some(format!("{included} {end}")),
            Excluded(end) => Some(format!("{excluded} {end}")),
            Unbounded => None,
        };
        let rules = [rule(self.0, "at least", "greater than"), rule(self.1, "at most", "less than")];
        formatter.write_str(&rules.into_iter().flatten().collect::<Vec<_>>().join(" and "))
    }
}

/// An input as one model or one quantity reads it. Another may give the same name another meaning and range.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Definition {
    pub input: Input,
    pub range: Range,
    /// What it is, for the help.
    pub meaning: &'static str,
    /// Two values between which it commonly lies, for drawing samples.
    pub typical: [f64; 2],
}

impl Definition {
    pub const fn new(input: Input, range: Range, typical: [f64; 2], meaning: &'static str) -> Self {
        Self { input, range, meaning, typical }
    }

    fn check(&self, value: &Exact) -> Result<()> {
        match self.range.contains(value) {
            Ok(true) => Ok(()),
            Ok(false) => Err(self.input.out_of_range(value, &self.range.to_string())),
            Err(end) => Err(self.input.undecided(value, &format!("{end}, and it must be {}", self.range))),
        }
    }
}

/// The inputs that a model or a quantity cannot do without.
#[derive(Clone, Copy)]
pub(crate) struct Required {
    pub definitions: &'static [Definition],
    /// The same inputs by name alone, as the public API lists them.
    pub names: &'static [Input],
}

/// The [`Required`] of some constant definitions.
macro_rules! required {
    ($($definition:expr),+ $(,)?) => {
        const { Required { definitions: &[$($definition),+], names: &[$($definition.input),+] } }
    };
}

pub(crate) use required;

/// Some inputs with their values, each within its range. A clone is cheap.
#[derive(Clone, Debug, Eq)]
pub(crate) struct Inputs(Arc<[(Input, Exact)]>);

impl PartialEq for Inputs {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

impl Inputs {
    /// Looks up all the `required` inputs, and those `optional` ones that `lookup` has. A message calls whatever
    /// needs them `owner`.
    pub fn gather(
        owner: &str,
        required: Required,
        optional: &[Definition],
        lookup: impl Fn(Input) -> Option<Exact>,
    ) -> Result<Self> {
        let mut values = Vec::with_capacity(required.names.len());
        for (index, definition) in required.definitions.iter().chain(optional).enumerate() {
            let input = definition.input;
            match lookup(input) {
                Some(value) => {
                    definition.check(&value)?;
                    values.push((input, value));
                }
                None if index < required.names.len() => return Err(input.missing(owner)),
                None => {}
            }
        }
        Ok(Self(values.into()))
    }

    #[inline]
    pub fn get(&self, input: Input) -> Option<&Exact> {
        self.iter().find_map(|(name, value)| (name == input).then_some(value))
    }

    /// One of the inputs that `gather` has required.
    #[inline]
    pub fn required(&self, input: Input) -> &Exact {
        self.get(input).expect("the input is a required one")
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (Input, &Exact)> {
        self.0.iter().map(|(input, value)| (*input, value))
    }

    pub fn to_map(&self) -> BTreeMap<Input, Exact> {
        self.0.iter().cloned().collect()
    }
}

/// Refuses an input that `owner` does not read, so that it is not silently dropped.
pub(crate) fn refuse_foreign<'a>(
    owner: impl fmt::Display,
    given: impl IntoIterator<Item = &'a Input>,
    is_read: impl Fn(Input) -> bool,
) -> Result<()> {
    match given.into_iter().find(|input| !is_read(**input)) {
        Some(input) => Err(Error::invalid(input, format!("{input} is not an input of {owner}"))),
        None => Ok(()),
    }
}
