//! The number under test, exactly as it was written.

use num_bigint::BigInt;

use crate::Exact;
use crate::decimal::Scientific;
use crate::error::excerpt;
use crate::exact::rational;

#[derive(Clone, Debug)]
pub(crate) enum Candidate {
    Finite {
        number: Scientific,
        /// The power of ten of the last printed digit. A double or a fraction has none.
        place: Option<i64>,
    },
    Infinite {
        is_negative: bool,
    },
    /// Why it is no number. It fails.
    Absent(String),
    /// Why it has two readings. It gets no verdict.
    Unclear(String),
}

impl Candidate {
    /// That very double.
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
        // This is how a table hands over a percentage with an exponent.
        let percentage = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(")/100"));
        if let Some((significand, place)) = decimal(percentage.unwrap_or(text)) {
            let place = place - if percentage.is_some() { 2 } else { 0 };
            return match i64::try_from(place).ok().filter(|place| place.unsigned_abs() <= Scientific::MAX_EXPONENT) {
                Some(place) => Self::Finite { number: Scientific::new(significand, place), place: Some(place) },
                None => Self::Unclear(format!("the exponent of the candidate '{}' is beyond ±4e18", excerpt(text))),
            };
        }
        match text.parse::<Exact>().as_ref().map(Exact::as_rational) {
            Ok(Some(ratio)) => Self::Finite { number: Scientific::of_rational(ratio.clone()), place: None },
            Ok(None) => Self::Unclear(format!("the candidate '{}' holds pi or e; give its digits", excerpt(text))),
            Err(_) => Self::Absent(format!("the candidate '{}' is not a number", excerpt(text))),
        }
    }

    /// About how many significant digits were printed.
    pub(super) fn digits(&self) -> u32 {
        match self {
            Self::Finite { number, place: Some(place) } => number.over(&Scientific::new(1, *place)).log10() as u32 + 1,
            _ => f64::DIGITS + 2,
        }
    }
}

/// The digits of a decimal as an integer, and the power of ten of the last.
fn decimal(text: &str) -> Option<(BigInt, i128)> {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let (sign, unsigned) = text.split_at(usize::from(text.starts_with(['+', '-'])));
    let end = unsigned.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(unsigned.len());
    let (mantissa, suffix) = unsigned.split_at(end);
    // Fortran marks an exponent with D or Q, and drops the letter from one of three digits: 0.123-105.
    let exponent = match suffix.strip_prefix(['e', 'E', 'd', 'D', 'q', 'Q']) {
        Some(exponent) => exponent,
        None if suffix.is_empty() => "0",
        None if suffix.len() == 4 && mantissa.contains('.') => suffix,
        None => return None,
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, fraction].concat();
    if !is_digits(&digits) || !is_digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent)) {
        return None;
    }
    let exponent = exponent.parse().unwrap_or(i64::MAX);
    Some(([sign, &digits].concat().parse().ok()?, i128::from(exponent) - fraction.len() as i128))
}
