//! A decimal literal, scanned without allocation so that millions of them can be read quickly.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::rational;

/// Digits with an optional point and exponent, and no sign.
pub(crate) struct Literal<'a> {
    /// The digits before the point.
    whole: &'a [u8],
    /// The digits after the point.
    fraction: &'a [u8],
    /// The exponent as it is written, or the nearest one that fits.
    pub(super) exponent: i64,
    /// The number of bytes scanned.
    pub(crate) length: usize,
}

impl<'a> Literal<'a> {
    /// The longest literal at the start of `text`. An `e` with no digits after it is no part of it.
    pub(crate) fn scan(text: &'a [u8]) -> Option<Self> {
        let (whole, rest) = split_digits(text);
        let (fraction, mut rest) = rest.strip_prefix(b".").map_or((&[][..], rest), split_digits);
        if whole.is_empty() && fraction.is_empty() {
            return None;
        }
        let mut exponent = 0;
        if let [b'e' | b'E', signed @ ..] = rest {
            let (is_negative, unsigned) = split_sign(signed);
            let (digits, after) = split_digits(unsigned);
            if !digits.is_empty() {
                let size = digits
                    .iter()
                    .fold(0i64, |size, digit| size.saturating_mul(10).saturating_add(i64::from(digit - b'0')));
                exponent = if is_negative { -size } else { size };
                rest = after;
            }
        }
        Some(Self { whole, fraction, exponent, length: text.len() - rest.len() })
    }

    /// Whether the number is negative, and its literal, if a sign and a literal make up all of `text`.
    pub(crate) fn scan_signed(text: &'a str) -> Option<(bool, Self)> {
        let (is_negative, unsigned) = split_sign(text.as_bytes());
        Self::scan(unsigned).filter(|literal| literal.length == unsigned.len()).map(|literal| (is_negative, literal))
    }

    fn digits(&self) -> impl Iterator<Item = u8> {
        self.whole.iter().chain(self.fraction).map(|digit| digit - b'0')
    }

    /// The power of ten of the last digit, so that the value is significand · 10^place.
    pub(crate) fn place(&self) -> i64 {
        self.exponent.saturating_sub(self.fraction.len() as i64)
    }

    /// The significand, if it fits in a machine word.
    fn small_significand(&self) -> Option<u64> {
        self.digits().try_fold(0u64, |value, digit| value.checked_mul(10)?.checked_add(digit.into()))
    }

    /// The digits, read as one integer without the point.
    pub(crate) fn significand(&self) -> BigInt {
        self.small_significand().map(BigInt::from).unwrap_or_else(|| {
            let digits: Vec<u8> = self.digits().collect();
            BigInt::from_radix_be(num_bigint::Sign::Plus, &digits, 10).expect("only digits were scanned")
        })
    }

    pub(super) fn to_rational(&self) -> BigRational {
        let significand = self.significand();
        let places = self.place().unsigned_abs();
        // 10¹⁹ is the largest power of ten in a `u64`.
        let power = if places <= 19 { 10u64.pow(places as u32).into() } else { rational::power_of_ten(places) };
        if self.place() >= 0 {
            BigRational::from_integer(significand * power)
        } else {
            rational::reduce(significand, power)
        }
    }

    /// Whether the value is a double, or `None` if there are too many digits to tell quickly.
    pub(super) fn is_double(&self) -> Option<bool> {
        let significand = self.small_significand()?;
        if significand == 0 {
            return Some(true);
        }
        // The value is odd · 5^place times a power of two. If the first two factors make an integer of at most 53 bits,
        // the place is so small that the power of two is within the range of doubles.
        let odd = significand >> significand.trailing_zeros();
        let fives = u32::try_from(self.place().unsigned_abs()).ok().and_then(|power| 5u64.checked_pow(power));
        let mantissa = fives.and_then(|fives| {
            if self.place() >= 0 { odd.checked_mul(fives) } else { odd.is_multiple_of(fives).then(|| odd / fives) }
        });
        Some(mantissa.is_some_and(|mantissa| mantissa < 1 << f64::MANTISSA_DIGITS))
    }
}

fn split_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [sign @ (b'+' | b'-'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    }
}
