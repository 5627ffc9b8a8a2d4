//! How far a candidate may be from the truth.

use std::fmt;

use super::Candidate;
use super::true_value::TrueValue;
use crate::decimal::Scientific;
use crate::error::Result;
use crate::{Error, ErrorKind, Exact};

const DEFAULT_RTOL: &str = "1e-9";

#[derive(Clone, Debug)]
pub(crate) enum Tolerance {
    /// The candidate passes if |error| ≤ atol + rtol · |true value|.
    Within { atol: ToleranceTerm, rtol: ToleranceTerm },
    /// The doubles nearest to the candidate and to the true value may be this many steps apart.
    Ulps(u64),
    /// The error may be one unit in the candidate's last printed place.
    AsPrinted,
}

/// The value of `atol` or `rtol`, which is not negative, with its text for reports.
#[derive(Clone, Debug)]
pub(crate) struct ToleranceTerm {
    number: Scientific,
    text: String,
}

impl ToleranceTerm {
    fn read(name: &str, text: &str) -> Result<Self> {
        let refuse = |message| Error::new(ErrorKind::InvalidOption, message);
        let exact: Exact = text.parse().map_err(|error| refuse(format!("{name}: {error}")))?;
        match exact.as_rational().filter(|_| exact.signum() >= 0) {
            Some(ratio) => Ok(Self { number: Scientific::of_rational(ratio.clone()), text: exact.excerpt() }),
            None => Err(refuse(format!("{name} must be a rational number of at least 0, not {}", exact.excerpt()))),
        }
    }
}

impl Tolerance {
    /// The tolerance that a user's options ask for, with defaults for those not given.
    pub fn new(atol: Option<&str>, rtol: Option<&str>, ulps: Option<u64>, as_printed: bool) -> Result<Self> {
        match (atol.or(rtol), ulps, as_printed) {
            (_, None, false) => Ok(Self::Within {
                atol: ToleranceTerm::read("atol", atol.unwrap_or("0"))?,
                rtol: ToleranceTerm::read("rtol", rtol.unwrap_or(DEFAULT_RTOL))?,
            }),
            (None, Some(steps), false) => Ok(Self::Ulps(steps)),
            (None, None, true) => Ok(Self::AsPrinted),
            _ => Err(Error::new(
                ErrorKind::InvalidOption,
                "give one kind of tolerance: atol and rtol, or ulps, or as-printed",
            )),
        }
    }

    /// Why this tolerance cannot be applied to the candidate.
    pub(super) fn why_inapplicable<'a>(&self, candidate: &'a Candidate) -> Option<&'a str> {
        match (self, candidate) {
            (_, Candidate::Unclear(reason)) => Some(reason),
            (Self::AsPrinted, Candidate::Finite { place: None, .. }) => {
                Some("the candidate is not a decimal, so it has no last printed place")
            }
            _ => None,
        }
    }

    /// Whether the candidate passes, or `None` if what is known of the true value does not settle that.
    pub(super) fn is_met_by(&self, candidate: &Candidate, truth: &TrueValue) -> Option<bool> {
        match (candidate, truth) {
            (Candidate::Finite { number, place }, TrueValue::Finite(interval)) => match self {
                Self::Within { atol, rtol } => interval.is_within(number, &atol.number, &rtol.number),
                Self::Ulps(steps) => interval.is_within_ulps(number, *steps),
                Self::AsPrinted => interval.is_within(number, &Scientific::new(1, (*place)?), &Scientific::zero()),
            },
            (Candidate::Infinite { is_negative }, TrueValue::Infinite { is_negative: is_truth_negative }) => {
                Some(is_negative == is_truth_negative)
            }
            (Candidate::Unclear(_), _) => None,
            _ => Some(false),
        }
    }
}

impl fmt::Display for Tolerance {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Within { atol, rtol } => write!(formatter, "atol {}, rtol {}", atol.text, rtol.text),
            Self::Ulps(steps) => write!(formatter, "ulps {steps}"),
            Self::AsPrinted => formatter.write_str("one unit in the last printed place"),
        }
    }
}
