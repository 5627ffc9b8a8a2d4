//! The functions that the text of a number may use. Each checks its domain and the size of its value, and gives a
//! rational where the value is one.

use std::cmp::Ordering;
use std::f64::consts::LN_10;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive};

use super::Exact;
use super::dyadic::Dyadic;
use super::expression::{Expression, FIRST_LOOK_BITS, Operation};
use super::power::rational_power;
use super::rational;
use super::rational_function::RationalFunction;

/// The error is the reason why the text is not a number.
pub(super) type Parsed<T> = Result<T, String>;

/// The most bits in the numerator or the denominator of a power that is kept as a rational.
const MAX_RATIONAL_POWER_BITS: u64 = 100_000;
/// The most bits in the coefficients of a power of π and e that is multiplied out.
const MAX_EXPANDED_POWER_BITS: u64 = 20_000;
/// Beyond this size of its argument, Γ is beyond 10 to the power ±[`Exact::MAX_EXPONENT`].
const MAX_GAMMA_ARGUMENT: f64 = 3249.0;

/// A function of one argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Function {
    Sqrt,
    Exp,
    Ln,
    Gamma,
}

impl Function {
    pub fn named(name: &str) -> Option<Self> {
        let all = [("sqrt", Self::Sqrt), ("exp", Self::Exp), ("ln", Self::Ln), ("gamma", Self::Gamma)];
        all.into_iter().find_map(|(own, function)| own.eq_ignore_ascii_case(name).then_some(function))
    }

    pub fn apply(self, x: Expression) -> Parsed<Expression> {
        match self {
            Self::Sqrt => sqrt(x),
            Self::Exp => exp(x),
            Self::Ln => ln(x),
            Self::Gamma => gamma(x),
        }
    }
}

/// The sign of `x`, which a message calls `role`.
fn sign(x: &Expression, role: &str) -> Parsed<Ordering> {
    x.sign().ok_or_else(|| format!("{role} cannot be told from 0"))
}

/// The reason for a value that no precision within reach pins down.
pub(super) fn too_much_cancels() -> String {
    "too many digits cancel in it".into()
}

/// A double near `x`, for the limits on sizes.
fn estimate(x: &Expression) -> Parsed<f64> {
    /// The estimate has this many correct bits, or else this many after the point.
    const BITS: u64 = 16;
    let is_close = |near: &Dyadic| near.is_exact || near.mantissa.bits() > BITS || near.exponent < -(BITS as i64);
    let near = x.approximate(FIRST_LOOK_BITS).filter(is_close).ok_or_else(too_much_cancels)?;
    Ok(rational::to_f64(&rational::from_binary(near.mantissa, near.exponent)))
}

/// Refuses a value whose logarithm is `ln_value`, if its size is beyond that of any literal.
fn check_size(ln_value: &Expression, what: &str) -> Parsed<()> {
    let is_within = (estimate(ln_value)? / LN_10).abs() < f64::from(Exact::MAX_EXPONENT) + 0.5;
    let beyond_limit = || format!("{what} in it is not between 1e-{0} and 1e{0} in size", Exact::MAX_EXPONENT);
    if is_within { Ok(()) } else { Err(beyond_limit()) }
}

fn half() -> BigRational {
    BigRational::new(1.into(), 2.into())
}

fn sqrt(x: Expression) -> Parsed<Expression> {
    match sign(&x, "the argument of sqrt")? {
        Ordering::Less => Err("it takes the square root of a negative number".into()),
        Ordering::Equal => Ok(x),
        Ordering::Greater => {
            let root = x.as_rational().and_then(|x| rational_power(x, &half(), Exact::MAX_BITS));
            Ok(root.map_or_else(|| Operation::Sqrt([x]).into(), Expression::from))
        }
    }
}

fn exp(x: Expression) -> Parsed<Expression> {
    check_size(&x, "a value of exp")?;
    Ok(if x.is_zero() { Expression::integer(1) } else { Operation::Exp([x]).into() })
}

fn ln(x: Expression) -> Parsed<Expression> {
    if sign(&x, "the argument of ln")?.is_le() {
        return Err("it takes the logarithm of a number that is not positive".into());
    }
    let is_symbolic = x.as_plain().is_some() && x.as_rational().is_none();
    let nearest = if is_symbolic { estimate(&x)?.ln().round() as i64 } else { 0 };
    let is_power =
        |power: &i64| expanded_power(&RationalFunction::e(), *power).is_some_and(|own| x.is_same(&own.into()));
    let power_of_e = Some(nearest).filter(is_power);
    Ok(power_of_e.map_or_else(|| Operation::Ln([x]).into(), Expression::integer))
}

fn gamma(x: Expression) -> Parsed<Expression> {
    let nearest = estimate(&x)?.round();
    if nearest.abs() > MAX_GAMMA_ARGUMENT {
        return Err(format!("the argument of gamma must lie between -{0} and {0}", MAX_GAMMA_ARGUMENT));
    }
    let nearest = nearest as i64;
    let offset = x.subtract(&Expression::integer(nearest));
    if nearest > 0 && offset.is_zero() {
        return Ok(Expression::integer((1..nearest).product::<BigInt>()));
    }
    if nearest <= 0 {
        match offset.sign() {
            Some(Ordering::Equal) => return Err(format!("gamma has a pole at {nearest}")),
            None => return Err(format!("the argument of gamma cannot be told from its pole at {nearest}")),
            Some(_) => {}
        }
    }
    Ok(Operation::Gamma([x]).into())
}

pub(super) fn power(base: Expression, exponent: Expression) -> Parsed<Expression> {
    let whole = exponent.as_rational().filter(|exponent| exponent.is_integer()).map(|exponent| exponent.numer());
    if whole.is_some_and(One::is_one) {
        return Ok(base);
    }
    match (sign(&base, "the base of a power")?, whole) {
        (Ordering::Greater, _) => power_of_positive(base, exponent),
        (Ordering::Less, Some(whole)) => {
            let is_odd = whole.is_odd();
            power_of_positive(base.negate(), exponent).map(|power| if is_odd { power.negate() } else { power })
        }
        (Ordering::Less, None) => {
            Err("a power of a negative number needs a whole exponent, written without functions".into())
        }
        (Ordering::Equal, _) if sign(&exponent, "the exponent of 0")?.is_gt() => Ok(base),
        (Ordering::Equal, _) => Err("a power of 0 needs a positive exponent".into()),
    }
}

fn power_of_positive(base: Expression, exponent: Expression) -> Parsed<Expression> {
    if exponent.is_zero() || base.as_rational().is_some_and(One::is_one) {
        return Ok(Expression::integer(1));
    }
    if exponent.as_rational() == Some(&half()) {
        return sqrt(base);
    }
    let plain = base.as_plain().zip(exponent.as_rational()).and_then(|(base, exponent)| match base.as_rational() {
        Some(base) => rational_power(base, exponent, MAX_RATIONAL_POWER_BITS).map(RationalFunction::Rational),
        None => expanded_power(base, exponent.is_integer().then(|| exponent.numer().to_i64())??),
    });
    // The logarithm is costly beside a short power, which is within the limit anyway.
    if plain.as_ref().is_none_or(|plain| plain.size() > u64::from(Exact::MAX_EXPONENT)) {
        check_size(&exponent.multiply(&Operation::Ln([base.clone()]).into()), "a power")?;
    }
    Ok(plain.map_or_else(|| Operation::Power([base, exponent]).into(), Expression::from))
}

/// A whole power of a quotient with π or e, multiplied out, if its degree and its size stay small.
fn expanded_power(base: &RationalFunction, exponent: i64) -> Option<RationalFunction> {
    if exponent.unsigned_abs().saturating_mul(base.degree().into()) > u64::from(Exact::MAX_DEGREE) {
        return None;
    }
    let factor = if exponent < 0 { base.reciprocal()? } else { base.clone() };
    (0..exponent.unsigned_abs()).try_fold(RationalFunction::integer(1), |power, _| {
        (power.size() + factor.size() <= MAX_EXPANDED_POWER_BITS).then(|| power.multiply(&factor))
    })
}
