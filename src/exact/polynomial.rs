//! Polynomials in π and e with rational coefficients.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::fmt;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::constants::{E, PI};
use super::rational;

/// The exponents of π and of e.
pub(super) type Powers = [u32; 2];

/// A sum of terms, none of which has the coefficient 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Polynomial(BTreeMap<Powers, BigRational>);

impl Polynomial {
    pub(super) fn term(powers: Powers, coefficient: BigRational) -> Self {
        let mut polynomial = Self::default();
        polynomial.add_term(powers, coefficient);
        polynomial
    }

    pub(super) fn one() -> Self {
        Self::term([0, 0], BigRational::one())
    }

    pub(super) fn is_one(&self) -> bool {
        self.0.len() == 1 && self.0.get(&[0, 0]).is_some_and(One::is_one)
    }

    pub(super) fn coefficients(&self) -> impl Iterator<Item = &BigRational> {
        self.0.values()
    }

    pub(super) fn leading_coefficient(&self) -> Option<&BigRational> {
        self.0.values().next_back()
    }

    pub(super) fn degree(&self) -> u32 {
        self.0.keys().map(|[pi, e]| pi + e).max().unwrap_or(0)
    }

    pub(super) fn has_same_powers(&self, other: &Self) -> bool {
        self.0.keys().eq(other.0.keys())
    }

    /// The highest powers that divide every term of both polynomials.
    pub(super) fn common_powers(&self, other: &Self) -> Powers {
        [0, 1].map(|index| self.0.keys().chain(other.0.keys()).map(|powers| powers[index]).min().unwrap_or(0))
    }

    /// Divides by powers that every term has.
    pub(super) fn without_powers(self, [pi, e]: Powers) -> Self {
        Self(self.0.into_iter().map(|([i, j], coefficient)| ([i - pi, j - e], coefficient)).collect())
    }

    pub(super) fn add(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        for (powers, coefficient) in &other.0 {
            sum.add_term(*powers, coefficient.clone());
        }
        sum
    }

    pub(super) fn multiply(&self, other: &Self) -> Self {
        let mut product = Self::default();
        for ([i, j], left) in &self.0 {
            for ([k, l], right) in &other.0 {
                product.add_term([i + k, j + l], rational::multiply(left, right));
            }
        }
        product
    }

    /// Multiplies by a factor that is not zero.
    pub(super) fn scale(&self, factor: &BigRational) -> Self {
        Self(self.0.iter().map(|(powers, coefficient)| (*powers, rational::multiply(coefficient, factor))).collect())
    }

    fn add_term(&mut self, powers: Powers, coefficient: BigRational) {
        let sum = match self.0.entry(powers) {
            Entry::Occupied(entry) => rational::add(&entry.remove(), &coefficient),
            Entry::Vacant(_) => coefficient,
        };
        if !sum.is_zero() {
            self.0.insert(powers, sum);
        }
    }

    /// The value with these integers in place of π and e.
    pub(super) fn at(&self, [pi, e]: [u64; 2]) -> BigRational {
        self.0.iter().fold(BigRational::zero(), |sum, ([i, j], coefficient)| {
            let power = BigInt::from(pi).pow(*i) * BigInt::from(e).pow(*j);
            rational::add(&sum, &rational::multiply(coefficient, &power.into()))
        })
    }

    /// Integers below and above the value times 2^bits.
    pub(super) fn enclose(&self, bits: u64) -> (BigInt, BigInt) {
        let mut lower = BigInt::zero();
        let mut upper = BigInt::zero();
        for (powers, coefficient) in &self.0 {
            let (mut low, mut high) = enclose_powers(*powers, bits);
            if coefficient.is_negative() {
                std::mem::swap(&mut low, &mut high);
            }
            lower += (low * coefficient.numer()).div_floor(coefficient.denom());
            upper += (high * coefficient.numer()).div_ceil(coefficient.denom());
        }
        (lower, upper)
    }
}

/// Integers below and above π^i e^j · 2^bits, where `powers` is [i, j].
fn enclose_powers(powers: Powers, bits: u64) -> (BigInt, BigInt) {
    let mut enclosure: Option<(BigInt, BigInt)> = None;
    for (constant, power) in [&PI, &E].into_iter().zip(powers) {
        for _ in 0..power {
            let floor = constant.floor(bits);
            let ceiling = &floor + 1u32;
            enclosure = Some(match enclosure {
                None => (floor, ceiling),
                Some((low, high)) => ((low * floor) >> bits, ((high * ceiling) >> bits) + 1u32),
            });
        }
    }
    enclosure.unwrap_or_else(|| (BigInt::one() << bits, BigInt::one() << bits))
}

impl fmt::Display for Polynomial {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (&[pi, e], coefficient)) in self.0.iter().enumerate() {
            if coefficient.is_negative() {
                formatter.write_str("-")?;
            } else if index > 0 {
                formatter.write_str("+")?;
            }
            let numerator = coefficient.numer().magnitude().to_string();
            let mut factors = [vec!["pi"; pi as usize], vec!["e"; e as usize]].concat();
            if numerator != "1" || factors.is_empty() {
                factors.insert(0, &numerator);
            }
            formatter.write_str(&factors.join("*"))?;
            if !coefficient.is_integer() {
                write!(formatter, "/{}", coefficient.denom())?;
            }
        }
        Ok(())
    }
}
