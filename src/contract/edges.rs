//! What exact reasoning settles before any number is computed. A precision loop never ends on a
//! zero, and no integral converges to an infinity.

use std::cmp::Ordering;

use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Pow, ToPrimitive};

use super::question::{Argument, Crossing, Question};
use crate::error::Result;
use crate::model::Tempering;
use crate::{Error, ErrorKind, Exact};

/// The most bits in a power that the test for x = 0 will form.
const MAX_POWER_BITS: u64 = 200_000;

/// A value that needs no method.
pub(crate) enum Edge {
    /// Σ amount · e^(−rate T), over (amount, rate). No amount is 0, and no two rates are equal.
    Discounted(Vec<(Exact, Exact)>),
    Infinite {
        is_negative: bool,
    },
}

impl Question {
    /// Whether x is exactly 0. A false answer only means that no identity shows it.
    pub fn is_x_zero(&self) -> bool {
        let market = match &self.argument {
            Argument::Given(x) => return x.is_zero(),
            Argument::Market(market) if market.rate == market.dividend => market,
            Argument::Market(_) => return false,
        };
        if let (Some(plus), Some(minus)) = (&self.law.plus, &self.law.minus)
            && let (Tempering::Given(up), Tempering::Given(down)) = (&plus.tempering, &minus.tempering)
            && (&plus.intensity, &plus.beta) == (&minus.intensity, &minus.beta)
            && *up == down + &Exact::one()
        {
            // The two sides of κ(1) cancel.
            return market.spot == market.strike;
        }
        // With Gamma sides, e^(−x) is a product of powers.
        let mut powers = vec![(market.spot.over(&market.strike), Exact::one())];
        for (sign, side) in self.law.sides() {
            let base = match &side.tempering {
                _ if !side.beta.is_zero() => return false,
                Tempering::Given(lambda) => (lambda - &sign.into()).over(lambda),
                Tempering::Root { skew, spread } if sign > 0 => Tempering::margin(skew, spread),
                Tempering::Root { .. } => continue,
            };
            powers.push((base, side.intensity.clone()));
        }
        powers.retain(|(base, _)| *base != Exact::one());
        product_is_one(&powers).unwrap_or(false)
    }

    /// The value, if the integral vanishes or diverges. `x_sign` is the sign of x, where known.
    pub fn edge(&self, x_sign: Option<Ordering>) -> Result<Option<Edge>> {
        if x_sign == Some(Ordering::Equal)
            && let Some(edge) = self.singularity()?
        {
            return Ok(Some(edge));
        }
        if x_sign == Some(Ordering::Equal)
            && self.market().is_none()
            && self.weight.at_zero < 0
            && self.law.is_symmetric()
        {
            return Ok(Some(Edge::Discounted(vec![(Exact::one().over(&2.into()), Exact::zero())])));
        }
        // Where there is no mass, the path can be closed around nothing.
        let empty = match (self.law.half_line(), x_sign) {
            (Some(1), Some(sign)) if sign.is_le() => Crossing::Left,
            (Some(-1), Some(sign)) if sign.is_ge() => Crossing::Right,
            _ => return Ok(None),
        };
        Ok(Some(Edge::Discounted(self.exact_residues_from(empty))))
    }

    /// The value less the integral that crosses at `other`, in the form of [`Edge::Discounted`].
    pub fn exact_residues_from(&self, other: Crossing) -> Vec<(Exact, Exact)> {
        let mut terms: Vec<(Exact, Exact)> = Vec::new();
        for (pole, count) in self.residues_from(other) {
            let (amount, rate) = self.residue(pole);
            let amount = &amount * &count.into();
            match terms.last_mut() {
                Some(last) if last.1 == rate => last.0 = &last.0 + &amount,
                _ => terms.push((amount, rate)),
            }
        }
        terms.retain(|(amount, _)| !amount.is_zero());
        terms
    }

    /// At x = 0 the integrand of a Gamma law falls off only as |z|^(degree − shape).
    fn singularity(&self) -> Result<Option<Edge>> {
        let Some(shape) = self.law.gamma_shape() else { return Ok(None) };
        // Theta's factor grows as −z · drift/T, and at x = 0 the drift is ln(strike/spot).
        let drift_sign = match self.market() {
            Some(market) if self.weight.is_theta => market.strike.compare(&market.spot),
            _ => Ordering::Equal,
        };
        let degree = self.weight.degree() + i32::from(drift_sign.is_ne());
        let margin = shape.compare_int((degree + 1).into());
        let has_jump = margin.is_eq() && self.law.half_line().is_some();
        let only_side = self.law.sides().next().map(|(_, side)| &side.tempering);
        match (margin, only_side) {
            (Ordering::Greater, _) => Ok(None),
            (_, Some(Tempering::Given(lambda))) if has_jump && self.market().is_none() => {
                Ok(Some(Edge::Discounted(vec![(lambda.clone(), Exact::zero())])))
            }
            _ if degree == 0 && !has_jump => {
                Ok(Some(Edge::Infinite { is_negative: (self.factor.signum() < 0) != drift_sign.is_gt() }))
            }
            _ => Err(Error::new(
                ErrorKind::Unsupported,
                format!(
                    "this Greek does not exist here: the strike is exactly at the singular point of the density \
                     (x = 0), where it needs the Gamma sides' alpha * maturity to add up to more than {}, not {shape}",
                    degree + 1
                ),
            )),
        }
    }
}

/// Whether Π base^exponent is 1, if all are rationals of a manageable size.
fn product_is_one(powers: &[(Exact, Exact)]) -> Option<bool> {
    let rationals: Vec<(&BigRational, &BigRational)> = powers
        .iter()
        .map(|(base, exponent)| Some((base.as_rational()?, exponent.as_rational()?)))
        .collect::<Option<_>>()?;
    let common = rationals.iter().fold(One::one(), |common, (_, exponent)| exponent.denom().lcm(&common));
    let mut product = (num_bigint::BigInt::one(), num_bigint::BigInt::one());
    for (base, exponent) in rationals {
        let power = (exponent.numer() * &common / exponent.denom()).to_u32()?;
        if u64::from(power) * base.numer().bits().max(base.denom().bits()) > MAX_POWER_BITS {
            return None;
        }
        product = (product.0 * Pow::pow(base.numer(), power), product.1 * Pow::pow(base.denom(), power));
    }
    Some(product.0 == product.1)
}
