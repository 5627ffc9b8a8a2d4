//! The number under test, exactly as it was written.

use num_bigint::BigInt;

use crate::Exact;
use crate::decimal::Scientific;
use crate::error::excerpt;
use crate::exact::{Literal, rational};

/// A number that another program computed, to be [checked](crate::Engine::check).
///
/// From an `f64` it is that very double. From text it is exactly what is written: a decimal, also with Fortran's
/// exponents, a fraction or an infinity. Text that is no number, and NaN, fail their check.
#[derive(Clone, Debug)]
pub struct Candidate(pub(crate) CandidateValue);

impl From<f64> for Candidate {
    fn from(double: f64) -> Self {
        Self(CandidateValue::of_double(double))
    }
}

impl From<&str> for Candidate {
    fn from(text: &str) -> Self {
        Self(CandidateValue::read(text))
    }
}

/// A candidate's number, or the reason why its text gives none.
#[derive(Clone, Debug)]
pub(crate) enum CandidateValue {
    Finite {
        number: Scientific,
        /// The power of ten of the last printed digit. A double or a fraction has none.
        place: Option<i64>,
    },
    Infinite {
        is_negative: bool,
    },
    /// The text is not a number, for the reason given. Such a candidate fails.
    Absent(String),
    /// The text may be a number, but cannot be read with certainty, for the reason given. It gets the verdict `error`.
    Unclear(String),
}

impl CandidateValue {
    /// The exact value of the double, not that of its shortest decimal.
    pub fn of_double(double: f64) -> Self {
        if double.is_nan() {
            Self::Absent("the candidate is NaN".into())
        } else if double.is_infinite() {
            Self::Infinite { is_negative: double < 0.0 }
        } else {
            Self::Finite { number: Scientific::of_rational(rational::from_f64(double)), place: None }
        }
    }

    /// Reads a decimal, an infinity, or a rational in the syntax of [`Exact`].
    pub fn read(text: &str) -> Self {
        let text = text.trim();
        if text.is_empty() {
            return Self::Absent("the candidate is empty".into());
        }
        if text.len() > Exact::MAX_LENGTH {
            return Self::Unclear(format!("the candidate is longer than {} characters", Exact::MAX_LENGTH));
        }
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        if ["inf", "infinity", "∞", "1.#inf"].iter().any(|word| unsigned.eq_ignore_ascii_case(word)) {
            return Self::Infinite { is_negative: text.starts_with('-') };
        }
        // A table rewrites a percentage that has an exponent, such as 1.5e1%, as (1.5e1)/100.
        let percentage = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(")/100"));
        if let Some((significand, place)) = decimal(percentage.unwrap_or(text)) {
            let place = place.saturating_sub(if percentage.is_some() { 2 } else { 0 });
            if place.unsigned_abs() > Scientific::MAX_EXPONENT {
                return Self::Unclear(format!("the exponent of the candidate '{}' is beyond ±4e18", excerpt(text)));
            }
            return Self::Finite { number: Scientific::new(significand, place), place: Some(place) };
        }
        match text.parse::<Exact>().as_ref().map(Exact::as_rational) {
            Ok(Some(ratio)) => Self::Finite { number: Scientific::of_rational(ratio.clone()), place: None },
            Ok(None) => {
                Self::Unclear(format!("the candidate '{}' holds pi, e or a function; give its digits", excerpt(text)))
            }
            Err(_) => Self::Absent(format!("the candidate '{}' is not a number", excerpt(text))),
        }
    }

    /// About how many significant digits were printed. A double or a fraction counts as 17.
    pub(super) fn digits(&self) -> u32 {
        match self {
            Self::Finite { number, place: Some(place) } => number.over(&Scientific::new(1, *place)).log10() as u32 + 1,
            _ => f64::DIGITS + 2,
        }
    }
}

/// A decimal as (significand, place), with the value significand · 10^place. A place that overflows is saturated.
fn decimal(text: &str) -> Option<(BigInt, i64)> {
    let text = without_fortran_exponent(text);
    let (is_negative, literal) = Literal::scan_signed(&text)?;
    let size = literal.significand();
    Some((if is_negative { -size } else { size }, literal.place()))
}

/// Rewrites Fortran's exponents with an `e`. Fortran marks an exponent with D or Q, and drops the letter before
/// one of three digits, as in 0.123-105.
fn without_fortran_exponent(text: &str) -> String {
    let mut text = text.replace(['d', 'D', 'q', 'Q'], "e");
    if let [mantissa @ .., b'+' | b'-', _, _, _] = text.as_bytes()
        && mantissa.contains(&b'.')
        && !matches!(mantissa.last(), Some(b'e' | b'E'))
    {
        text.insert(mantissa.len(), 'e');
    }
    text
}
