//! How far a candidate may be from the truth.

use std::fmt;

use num_traits::Signed;

use super::CandidateValue;
use super::true_value::TrueValue;
use crate::decimal::Scientific;
use crate::error::Result;
use crate::{Error, ErrorKind, IntoExact};

const DEFAULT_RTOL: &str = "1e-9";

/// How far a candidate may be from the true value. The default is a relative error of 1e-9.
#[derive(Clone, Debug)]
pub struct Tolerance(Rule);

#[derive(Clone, Debug)]
enum Rule {
    /// The candidate passes if |error| ≤ atol + rtol · |true value|.
    Within { atol: ToleranceTerm, rtol: ToleranceTerm },
    /// The doubles nearest to the candidate and to the true value may be this many steps apart.
    Ulps(u64),
    /// The error may be one unit in the candidate's last printed place.
    AsPrinted,
}

/// The value of `atol` or `rtol`, which is not negative, with its text for reports.
#[derive(Clone, Debug)]
struct ToleranceTerm {
    number: Scientific,
    text: String,
}

impl ToleranceTerm {
    fn new(name: &str, number: impl IntoExact) -> Result<Self> {
        let refuse = |message| Error::in_option(name, message);
        let exact = number.into_exact().map_err(|error| refuse(format!("{name}: {error}")))?;
        match exact.as_rational().filter(|ratio| !ratio.is_negative()) {
            Some(ratio) => Ok(Self { number: Scientific::of_rational(ratio.clone()), text: exact.excerpt() }),
            None => Err(refuse(format!(
                "{name} must be at least 0 and written without pi, e or functions, not {}",
                exact.excerpt()
            ))),
        }
    }
}

impl Default for Tolerance {
    fn default() -> Self {
        Self::within(0, DEFAULT_RTOL).expect("the default is a rational number")
    }
}

impl Tolerance {
    /// A candidate passes if |error| ≤ `atol` + `rtol` × |true value|.
    ///
    /// # Errors
    /// Unless both are rational numbers of at least 0.
    pub fn within(atol: impl IntoExact, rtol: impl IntoExact) -> Result<Self> {
        Ok(Self(Rule::Within { atol: ToleranceTerm::new("atol", atol)?, rtol: ToleranceTerm::new("rtol", rtol)? }))
    }

    /// The doubles nearest to the candidate and to the true value may be this many steps apart.
    pub fn ulps(steps: u64) -> Self {
        Self(Rule::Ulps(steps))
    }

    /// The error may be one unit in the last printed place of a candidate that is a decimal text.
    pub fn as_printed() -> Self {
        Self(Rule::AsPrinted)
    }

    /// The tolerance that a user's options ask for, with defaults for those not given.
    pub(crate) fn new(atol: Option<&str>, rtol: Option<&str>, ulps: Option<u64>, as_printed: bool) -> Result<Self> {
        match (atol.or(rtol), ulps, as_printed) {
            (_, None, false) => Self::within(atol.unwrap_or("0"), rtol.unwrap_or(DEFAULT_RTOL)),
            (None, Some(steps), false) => Ok(Self::ulps(steps)),
            (None, None, true) => Ok(Self::as_printed()),
            _ => Err(Error::new(
                ErrorKind::InvalidOption,
                "give one kind of tolerance: atol and rtol, or ulps, or as-printed",
            )),
        }
    }

    /// Why this tolerance cannot be applied to the candidate.
    pub(super) fn why_inapplicable<'a>(&self, candidate: &'a CandidateValue) -> Option<&'a str> {
        match (&self.0, candidate) {
            (_, CandidateValue::Unclear(reason)) => Some(reason),
            (Rule::AsPrinted, CandidateValue::Finite { place: None, .. }) => {
                Some("the candidate is not a decimal, so it has no last printed place")
            }
            _ => None,
        }
    }

    /// Whether the candidate passes, or `None` if what is known of the true value does not settle that.
    pub(super) fn is_met_by(&self, candidate: &CandidateValue, truth: &TrueValue) -> Option<bool> {
        match (candidate, truth) {
            (CandidateValue::Finite { number, place }, TrueValue::Finite(interval)) => match &self.0 {
                Rule::Within { atol, rtol } => interval.is_within(number, &atol.number, &rtol.number),
                Rule::Ulps(steps) => interval.is_within_ulps(number, *steps),
                Rule::AsPrinted => interval.is_within(number, &Scientific::new(1, (*place)?), &Scientific::zero()),
            },
            (CandidateValue::Infinite { is_negative }, TrueValue::Infinite { is_negative: is_truth_negative }) => {
                Some(is_negative == is_truth_negative)
            }
            (CandidateValue::Unclear(_), _) => None,
            _ => Some(false),
        }
    }
}

impl fmt::Display for Tolerance {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Rule::Within { atol, rtol } => write!(formatter, "atol {}, rtol {}", atol.text, rtol.text),
            Rule::Ulps(steps) => write!(formatter, "ulps {steps}"),
            Rule::AsPrinted => formatter.write_str("one unit in the last printed place"),
        }
    }
}
