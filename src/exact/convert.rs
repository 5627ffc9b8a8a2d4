//! Exact numbers from and to text, integers and serde.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigInt;
use num_rational::BigRational;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::expression::Expression;
use super::literal::Literal;
use super::number::{Exact, Provenance};
use super::{parse, rational};
use crate::error::{Error, ErrorKind, Result, excerpt};

impl FromStr for Exact {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        let number = if text.len() > Self::MAX_LENGTH && text.chars().nth(Self::MAX_LENGTH).is_some() {
            Err(format!("it is longer than {} characters", Self::MAX_LENGTH))
        } else if let Some((_, literal)) = Literal::scan_signed(text) {
            parse::check_exponent(&literal).map(|()| Self::new(Provenance::Decimal(text.into()), None))
        } else {
            parse::expression(text).map(|value| Self::new(Provenance::Expression(text.into()), Some(value)))
        };
        number.map_err(|reason| {
            Error::new(ErrorKind::InvalidInput, format!("cannot read '{}' as a number: {reason}", excerpt(text)))
        })
    }
}

/// The text that was read, or else one that reads back as the same value.
impl fmt::Display for Exact {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A precision would cut digits off, so only the width is honoured.
        let width = formatter.width().unwrap_or(0);
        match self.text() {
            Some(text) => write!(formatter, "{text:>width$}"),
            None => write!(formatter, "{:>width$}", self.value().to_string()),
        }
    }
}

impl fmt::Debug for Exact {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Exact({self})")
    }
}

impl From<BigRational> for Exact {
    fn from(value: BigRational) -> Self {
        let (numerator, denominator) = value.into_raw();
        Self::computed(rational::reduce(numerator, denominator).into())
    }
}

impl From<BigInt> for Exact {
    fn from(value: BigInt) -> Self {
        Self::computed(Expression::integer(value))
    }
}

/// What can stand for an exact number: text, an integer, or an `f64`, which means that very double.
pub trait IntoExact {
    /// The exact number.
    ///
    /// # Errors
    /// If the text is not a number, or the double is not finite.
    fn into_exact(self) -> Result<Exact>;
}

macro_rules! from_integers {
    ($($Integer:ty),+) => {$(
        impl From<$Integer> for Exact {
            fn from(integer: $Integer) -> Self {
                let double = integer as f64;
                if double.abs() < (1u64 << f64::MANTISSA_DIGITS) as f64 {
                    Self::new(Provenance::Double(double), None)
                } else {
                    BigInt::from(integer).into()
                }
            }
        }

        impl IntoExact for $Integer {
            fn into_exact(self) -> Result<Exact> {
                Ok(self.into())
            }
        }
    )+};
}

from_integers!(i32, i64, u32, u64, usize);

macro_rules! into_exact {
    ($($Type:ty => $convert:expr),+ $(,)?) => {$(
        impl IntoExact for $Type {
            fn into_exact(self) -> Result<Exact> {
                $convert(self)
            }
        }
    )+};
}

into_exact! {
    &str => str::parse,
    String => |text: String| text.parse(),
    &String => str::parse,
    f64 => Exact::from_f64,
    Exact => Ok,
    &Exact => |number: &Exact| Ok(number.clone()),
}

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Takes a string or an integer. A float is refused, since its decimal digits are already lost.
impl<'de> Deserialize<'de> for Exact {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            deserializer.deserialize_any(ExactVisitor)
        } else {
            deserializer.deserialize_str(ExactVisitor)
        }
    }
}

struct ExactVisitor;

impl de::Visitor<'_> for ExactVisitor {
    type Value = Exact;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an integer, or a number in a string such as \"0.1\"")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> std::result::Result<Exact, E> {
        text.parse().map_err(E::custom)
    }

    fn visit_i64<E: de::Error>(self, integer: i64) -> std::result::Result<Exact, E> {
        Ok(integer.into())
    }

    fn visit_u64<E: de::Error>(self, integer: u64) -> std::result::Result<Exact, E> {
        Ok(integer.into())
    }
}
