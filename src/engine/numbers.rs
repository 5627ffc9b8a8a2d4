//! A value, its bound and its enclosure as numbers of other libraries.

use num_rational::BigRational;
#[cfg(feature = "mpfr")]
use rug::Float;
#[cfg(feature = "mpfr")]
use rug::float::Round;

use super::value::Value;
use crate::Enclosure;
use crate::error::{Error, ErrorKind, Result};
use crate::exact::rational;

/// The largest size of a decimal exponent that is written out in a rational. It then takes 400 kB.
const MAX_DECADES: u64 = 1_000_000;

fn no_rational(reason: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("there is no rational for this number: {reason}"))
}

/// mantissa · 10^exp10.
fn written_out(mantissa: BigRational, exp10: i64) -> Result<BigRational> {
    if exp10.unsigned_abs() > MAX_DECADES {
        return Err(no_rational(&format!("its decimal exponent is beyond ±{MAX_DECADES}")));
    }
    let power = num_bigint::BigInt::from(10).pow(exp10.unsigned_abs() as u32);
    let (numerator, denominator) = mantissa.into_raw();
    Ok(if exp10 < 0 {
        rational::reduce(numerator, denominator * power)
    } else {
        rational::reduce(numerator * power, denominator)
    })
}

/// The rational that one of our own decimal texts stands for.
fn rational_of(text: &str) -> Result<BigRational> {
    let (mantissa, exp10) = crate::decimal::read_decimal(text).ok_or_else(|| no_rational("it is infinite"))?;
    written_out(mantissa, exp10)
}

/// One of our own decimal texts, rounded to a precision that is first brought into MPFR's range.
#[cfg(feature = "mpfr")]
fn float_of(text: &str, bits: u32, direction: Round) -> Float {
    let bits = bits.clamp(rug::float::prec_min(), rug::float::prec_max());
    match Float::parse(text) {
        Ok(decimal) => Float::with_val_round(bits, decimal, direction).0,
        Err(_) => Float::with_val(bits, rug::float::Special::Nan),
    }
}

impl Value {
    /// The displayed digits as a rational. On the f64 backend it is the double itself.
    ///
    /// # Errors
    /// If the value is infinite, or its decimal exponent is beyond ±1,000,000.
    pub fn to_rational(&self) -> Result<BigRational> {
        match self.double_bound() {
            Some(_) if self.to_f64().is_finite() => Ok(rational::from_f64(self.to_f64())),
            _ => rational_of(&self.to_string()),
        }
    }

    /// [`Value::error_bound`] as a rational. It bounds the distance from [`Value::to_rational`] to the true value.
    ///
    /// # Errors
    /// If its decimal exponent is beyond ±1,000,000.
    pub fn error_bound_rational(&self) -> Result<BigRational> {
        rational_of(&self.error_bound())
    }

    /// The float of `bits` bits that is nearest to [`Value::to_rational`]. Beyond MPFR's range of exponents it is 0 or
    /// infinite. This rounding comes on top of the error bound, and [`Enclosure::to_floats`] allows for it.
    #[cfg(feature = "mpfr")]
    pub fn to_float(&self, bits: u32) -> Float {
        let float = float_of(&self.to_string(), bits, Round::Nearest);
        if self.double_bound().is_some() { Float::with_val(float.prec(), self.to_f64()) } else { float }
    }

    /// [`Value::error_bound`] as a float of 53 bits, rounded up.
    #[cfg(feature = "mpfr")]
    pub fn error_bound_float(&self) -> Float {
        float_of(&self.error_bound(), f64::MANTISSA_DIGITS, Round::Up)
    }
}

impl Enclosure {
    /// The lower and the upper end, exactly.
    ///
    /// # Errors
    /// If the value is infinite, or its decimal exponent is beyond ±1,000,000.
    pub fn to_rationals(&self) -> Result<(BigRational, BigRational)> {
        let (lower, upper, exp10) = self.bounds().ok_or_else(|| no_rational("it is infinite"))?;
        Ok((written_out(lower, exp10)?, written_out(upper, exp10)?))
    }

    /// The lower and the upper end as floats of `bits` bits. They are rounded outward, also beyond MPFR's range of
    /// exponents, so the true value lies between them.
    #[cfg(feature = "mpfr")]
    pub fn to_floats(&self, bits: u32) -> (Float, Float) {
        (float_of(&self.lower(), bits, Round::Down), float_of(&self.upper(), bits, Round::Up))
    }
}
