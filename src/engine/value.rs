//! A computed value, with its error bound and its provenance.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::decimal::{Rounded, format_bound, format_double};
use crate::real::{Ball, Mag, Scaled, Wide};
use crate::{Backend, Enclosure, Error, ErrorKind, Exact, Method, Status};

const UNDECIDED_TIE: &str = "the value cannot be told from a rounding tie, so its last digit may be off by one; \
                             one more digit settles it";

/// A computed value. It displays as its digits.
///
/// With serde it is a map with the keys `value`, `error_bound`, `status`, `method`, `backend`,
/// `is_correctly_rounded` and `enclosure`. Numbers are strings.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(into = "Record", try_from = "Record")]
pub struct Value {
    number: Number,
    status: Status,
    method: Method,
    backend: Backend,
}

#[derive(Clone, Debug)]
enum Number {
    Digits(Box<(Rounded, Enclosure)>),
    Double { value: f64, bound: f64 },
}

impl Value {
    pub(crate) fn of_digits(
        rounded: Rounded,
        enclosure: Enclosure,
        status: Status,
        method: Method,
        backend: Backend,
    ) -> Self {
        Self { number: Number::Digits(Box::new((rounded, enclosure))), status, method, backend }
    }

    /// `bound` holds both for the double and for its shortest decimal.
    pub(crate) fn of_double(value: f64, bound: f64, status: Status, method: Method) -> Self {
        Self { number: Number::Double { value, bound }, status, method, backend: Backend::F64 }
    }

    /// An upper bound on the distance from the displayed digits to the truth, as a decimal.
    ///
    /// At N digits it is half a unit in the last place, or 0 if the digits are known to be exact,
    /// or one unit for an undecided tie. It is text because it can be far below any double.
    pub fn error_bound(&self) -> String {
        match &self.number {
            Number::Digits(digits) => digits.0.error_bound.clone(),
            Number::Double { bound, .. } => format_bound(*bound),
        }
    }

    /// The error bound of a value in doubles, without the cost of its text.
    pub(crate) fn double_bound(&self) -> Option<f64> {
        if let Number::Double { bound, .. } = self.number { Some(bound) } else { None }
    }

    /// What the error bound rests on.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The method that was used. It is never [`Method::Auto`].
    pub fn method(&self) -> Method {
        self.method
    }

    /// The backend that was used.
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// A caveat, if there is one.
    pub fn message(&self) -> Option<&str> {
        matches!(&self.number, Number::Digits(digits) if !digits.0.is_certain).then_some(UNDECIDED_TIE)
    }

    /// Whether the digits are the true value rounded to nearest. A double's are only if it is exact.
    pub fn is_correctly_rounded(&self) -> bool {
        match &self.number {
            Number::Digits(digits) => digits.0.is_certain,
            Number::Double { bound, .. } => *bound == 0.0,
        }
    }

    /// The double nearest to the middle of the enclosure. Beyond their range it is 0 or infinite.
    ///
    /// It is only as accurate as the digits. [`Engine::nearest_f64`](crate::Engine::nearest_f64) is certain.
    pub fn to_f64(&self) -> f64 {
        match &self.number {
            Number::Digits(digits) => digits.1.to_f64(),
            Number::Double { value, .. } => *value,
        }
    }

    /// Whether the number lies in the [enclosure](Self::enclosure).
    pub fn contains(&self, number: &Exact) -> bool {
        self.enclosure().contains(number)
    }

    /// An interval that holds the true value. It is usually much narrower than the last digit.
    pub fn enclosure(&self) -> Enclosure {
        match &self.number {
            Number::Digits(digits) => digits.1.clone(),
            Number::Double { value, bound } => {
                let ball = Ball::<Wide>::from_f64(*value, 53).widened(Mag::new(*bound));
                Scaled::from(ball).enclosure().unwrap_or_else(|| Enclosure::infinite(*value < 0.0))
            }
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A precision in the format must not cut the text, which may end in an exponent.
        let text = match &self.number {
            Number::Digits(digits) => &digits.0.text,
            Number::Double { value, .. } => &format_double(*value),
        };
        formatter.pad_integral(!text.starts_with('-'), "", text.trim_start_matches('-'))
    }
}

#[derive(Serialize, Deserialize)]
struct Record {
    value: String,
    error_bound: String,
    status: Status,
    method: Method,
    backend: Backend,
    is_correctly_rounded: bool,
    enclosure: Enclosure,
}

impl From<Value> for Record {
    fn from(value: Value) -> Self {
        Self {
            value: value.to_string(),
            error_bound: value.error_bound(),
            status: value.status,
            method: value.method,
            backend: value.backend,
            is_correctly_rounded: value.is_correctly_rounded(),
            enclosure: value.enclosure(),
        }
    }
}

impl TryFrom<Record> for Value {
    type Error = Error;

    fn try_from(record: Record) -> Result<Self, Error> {
        let Record { value: text, error_bound, status, method, backend, is_correctly_rounded: is_certain, enclosure } =
            record;
        let (Ok(value), Ok(bound)) = (text.parse::<f64>(), error_bound.parse::<f64>()) else {
            return Err(Error::new(ErrorKind::InvalidInput, "a value and its error_bound must be decimals"));
        };
        if backend == Backend::F64 {
            // The nearest double may be just above the text, and would then be written a unit higher.
            let is_above = format_bound(bound) != error_bound && format_bound(bound.next_down()) == error_bound;
            let bound = if is_above { bound.next_down() } else { bound };
            return Ok(Self::of_double(value, bound, status, method));
        }
        let rounded = Rounded { text, error_bound, is_certain, is_within_one_unit: true };
        Ok(Self::of_digits(rounded, enclosure, status, method, backend))
    }
}
