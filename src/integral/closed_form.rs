//! What exact reasoning settles before any number is computed. No precision shows that a value is 0, and no
//! quadrature converges to an infinity.

use std::cmp::Ordering;

use super::definition::Integral;
use super::payout::{Argument, Discounted};
use super::weight::{Crossing, Power, Variable};
use crate::error::{Error, ErrorKind, Result};
use crate::law::{Direction, Formula, Scalar, Summand, Support, is_sum_zero};

/// A value that needs no method.
pub(crate) enum ClosedForm {
    /// The sum of these terms. No amount is 0, and no two rates are equal.
    Sum(Vec<Discounted>),
    Infinite {
        is_negative: bool,
    },
}

impl ClosedForm {
    fn of_number(amount: Formula) -> Self {
        Self::Sum(vec![Discounted { amount, rate: 0.into() }])
    }
}

impl Integral {
    /// Whether x is exactly 0. A false answer only means that no identity shows it.
    pub fn is_x_zero(&self) -> bool {
        let market = match &self.payout.argument {
            Argument::Given(x) => return x.is_zero(),
            Argument::Market(market) => market,
        };
        // x = ln(strike/spot) − (rate − dividend) T + κ(1).
        self.law.cumulant_at_one().is_some_and(|mut terms| {
            let (numerator, denominator) = (market.strike.clone(), market.spot.clone());
            terms.push(Summand::Logarithm { coefficient: 1.into(), numerator, denominator });
            terms.push(Summand::Constant((market.dividend.clone() - &market.rate) * &self.payout.maturity));
            is_sum_zero(&terms)
        })
    }

    /// The value, if the integral vanishes or diverges, or symmetry gives it. `x_sign` is the sign of x, where known.
    ///
    /// # Errors
    /// If there is no such value.
    pub fn closed_form(&self, x_sign: Option<Ordering>) -> Result<Option<ClosedForm>> {
        let Some(x_sign) = x_sign else { return Ok(None) };
        if x_sign.is_eq() {
            if let Some(value) = self.at_singular_point()? {
                return Ok(Some(value));
            }
            let weight = self.weight();
            let is_tail = self.payout.market().is_none()
                && weight.is_rational()
                && weight.powers == [Power::Reciprocal, Power::Absent];
            // A law with a known support has a density, and so no atom.
            if is_tail && self.law.is_symmetric() && self.law.support().is_some() {
                return Ok(Some(ClosedForm::of_number(Formula::from(1) / 2)));
            }
        }
        // Where there is no mass, the path can be closed around nothing.
        let empty_side = match self.law.half_line() {
            Some(Direction::Up) if x_sign.is_le() => Crossing::Left,
            Some(Direction::Down) if x_sign.is_ge() => Crossing::Right,
            Some(_) | None => return Ok(None),
        };
        Ok(Some(ClosedForm::Sum(self.payout.residues_from(empty_side))))
    }

    /// Whether x is known to lie where the law's density is positive.
    pub fn is_x_inside_support(&self, x_sign: Option<Ordering>) -> bool {
        match self.law.support() {
            Some(Support::WholeLine) => true,
            Some(Support::HalfLine(direction)) => x_sign == Some(direction.sign().cmp(&0)),
            None => false,
        }
    }

    /// The value at x = 0 for a sum of Gamma laws, if the integral diverges there.
    ///
    /// The integrand falls off only as |z|^(degree − shape), for the degree of the weight and the sum of the shapes.
    fn at_singular_point(&self) -> Result<Option<ClosedForm>> {
        let Some(laws) = self.law.gamma_laws() else { return Ok(None) };
        let shape = laws.iter().fold(Formula::from(0), |sum, (shape, _)| sum + *shape);
        let sign_of = |number: Formula| number.compare_int(0);
        // The sign of the term in z of the derivative's factor.
        let slope_sign = match (self.weight().derivative, self.payout.market()) {
            (None, _) => Some(Ordering::Equal),
            // That term is −z · drift/T, and at x = 0 the drift is ln(strike/spot).
            (Some(Variable::Maturity), market) => {
                market.and_then(|market| sign_of(market.spot.clone() - &market.strike))
            }
        };
        let (Some(shape), Some(slope_sign), Some(factor_sign)) =
            (shape.as_exact(), slope_sign, sign_of(self.payout.factor.clone()))
        else {
            return Ok(None);
        };
        let degree = self.weight().degree() + i32::from(slope_sign.is_ne());
        let margin = shape.compare_int((degree + 1).into());
        // On a half line, a density with the shape 1 jumps from 0 to the Gamma law's rate.
        let has_jump = margin.is_eq() && self.law.half_line().is_some();
        match laws[..] {
            _ if margin.is_gt() => Ok(None),
            [(_, rate)] if has_jump && self.payout.market().is_none() => Ok(Some(ClosedForm::of_number(rate.clone()))),
            _ if degree == 0 && !has_jump => {
                Ok(Some(ClosedForm::Infinite { is_negative: factor_sign.is_lt() != slope_sign.is_lt() }))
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
