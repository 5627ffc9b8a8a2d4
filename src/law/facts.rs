//! Proves that a sum of constants, logarithms and powers is exactly 0, which no precision could show.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Pow, Signed, ToPrimitive};

use super::formula::Formula;
use super::scalar::Scalar;

/// The most bits in a power that is formed to compare two products.
const MAX_POWER_BITS: u64 = 200_000;

/// One term of a sum, such as of κ(1).
#[derive(Clone, Debug)]
pub(crate) enum Summand {
    Constant(Formula),
    /// coefficient · ln(numerator / denominator).
    Logarithm {
        coefficient: Formula,
        numerator: Formula,
        denominator: Formula,
    },
    /// coefficient · Γ(−exponent) · base^exponent.
    Power {
        coefficient: Formula,
        base: Formula,
        exponent: Formula,
    },
}

/// Whether an identity shows that the terms add up to 0. It does if those of each kind cancel among themselves.
pub(crate) fn is_sum_zero(terms: &[Summand]) -> bool {
    let mut constant = Formula::from(0);
    // Logarithms with one coefficient, as that coefficient and the products of their numerators and denominators.
    let mut logarithms: Vec<(&Formula, [Formula; 2])> = Vec::new();
    // Powers with one base and exponent, as those two and the sum of their coefficients.
    let mut powers: Vec<([&Formula; 2], Formula)> = Vec::new();
    for term in terms {
        match term {
            Summand::Constant(value) => constant = constant + value,
            Summand::Logarithm { coefficient, numerator, denominator } => {
                match logarithms.iter_mut().find(|(known, _)| *known == coefficient) {
                    Some((_, ratio)) => *ratio = [numerator.clone() * &ratio[0], denominator.clone() * &ratio[1]],
                    None => logarithms.push((coefficient, [numerator.clone(), denominator.clone()])),
                }
            }
            Summand::Power { coefficient, base, exponent } => {
                match powers.iter_mut().find(|(known, _)| *known == [base, exponent]) {
                    Some((_, sum)) => *sum = coefficient.clone() + &*sum,
                    None => powers.push(([base, exponent], coefficient.clone())),
                }
            }
        }
    }
    let factors = logarithms
        .into_iter()
        .filter(|(_, [numerator, denominator])| numerator != denominator)
        .map(|(coefficient, [numerator, denominator])| [numerator / &denominator, coefficient.clone()]);
    constant.is_zero()
        && powers.iter().all(|(_, coefficient)| coefficient.is_zero())
        && is_product_one(&factors.collect::<Vec<_>>()).unwrap_or(false)
}

/// Whether the product of base^exponent over all `factors` is 1. It is `None` unless all are rationals of a
/// manageable size.
fn is_product_one(factors: &[[Formula; 2]]) -> Option<bool> {
    let rationals: Vec<(&BigRational, &BigRational)> = factors
        .iter()
        .map(|[base, exponent]| Some((base.as_exact()?.as_rational()?, exponent.as_exact()?.as_rational()?)))
        .collect::<Option<_>>()?;
    // Raising the product to a common denominator of the exponents leaves only whole powers.
    let common = rationals.iter().fold(BigInt::one(), |common, (_, exponent)| exponent.denom().lcm(&common));
    let mut numerator = BigInt::one();
    let mut denominator = BigInt::one();
    for (base, exponent) in rationals {
        let power = (exponent.numer().abs() * &common / exponent.denom()).to_u32()?;
        if u64::from(power) * base.numer().bits().max(base.denom().bits()) > MAX_POWER_BITS {
            return None;
        }
        let (top, bottom) =
            if exponent.is_negative() { (base.denom(), base.numer()) } else { (base.numer(), base.denom()) };
        numerator *= Pow::pow(top, power);
        denominator *= Pow::pow(bottom, power);
    }
    Some(numerator == denominator)
}
