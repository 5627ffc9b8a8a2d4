//! What exact reasoning settles before any number is computed. No precision shows that a value is 0, and no
//! quadrature converges to an infinity.

use std::cmp::Ordering;

use super::definition::Integral;
use super::payout::{Argument, Discounted};
use super::sensitivity::Sensitivity;
use super::weight::{Crossing, Pole, Variable};
use crate::error::{Error, ErrorKind, Result};
use crate::law::{Direction, Formula, Mass, Scalar, Summand, Support, is_sum_zero};
use crate::real::DefaultReal;

/// The precision at which the sign of a derivative's slope is looked for.
const SLOPE_BITS: u32 = 1024;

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

/// The refusal of a value that does not exist, for this reason.
fn no_such_value(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Unsupported, message)
}

fn no_derivative_at_zero() -> Error {
    no_such_value(
        "no derivative in a parameter is given here: x cannot be told from 0, where the law has an atom or its density is not smooth",
    )
}

fn intensities_undecided() -> Error {
    no_such_value(
        "at a stability index of 1 this derivative exists only if alpha_p equals alpha_m, and one cannot be told from the other",
    )
}

fn density_jumps() -> Error {
    no_such_value("the density has no value here: its limits from the left and from the right differ at x = 0")
}

impl Integral {
    /// Whether x is exactly 0. A false answer only means that no identity shows it.
    pub fn is_x_zero(&self) -> bool {
        let market = match &self.payout.argument {
            Argument::Given(x) => return x.is_zero(),
            Argument::Centred(offset) => return self.law.mean().is_some_and(|mean| (mean + offset).is_zero()),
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
        if let Some(sensitivity) = &self.sensitivity
            && self.is_derivative_zero(sensitivity, x_sign)?
        {
            return Ok(Some(ClosedForm::Sum(Vec::new())));
        }
        let Some(x_sign) = x_sign else { return Ok(None) };
        // Where there is no mass, the path can be closed around nothing.
        let empty_side = match self.law.half_line() {
            Some(Direction::Up) if x_sign.is_le() => Some(Crossing::Left),
            Some(Direction::Down) if x_sign.is_ge() => Some(Crossing::Right),
            Some(_) | None => None,
        };
        // The residue at a double pole is not among the terms that a closed form can have.
        let empty_side = empty_side.filter(|side| *side == self.payout.crossing || !self.weight().has_double_pole());
        let mut terms = empty_side.map(|side| self.payout.residues_from(side));
        if x_sign.is_ne() {
            return Ok(terms.map(ClosedForm::Sum));
        }
        let (singular, atom) = match self.law.mass() {
            None => return Ok(None),
            Some(Mass::Diffuse) => (self.at_singular_point()?, None),
            Some(Mass::CompoundPoisson { count, density_at_zero }) => {
                (self.at_atom(&density_at_zero)?, self.share_of_atom(&count))
            }
        };
        if singular.is_some() {
            return Ok(singular);
        }
        if self.is_even_density() && matches!(self.payout.argument, Argument::Given(_)) {
            return Ok(Some(ClosedForm::Sum(Vec::new())));
        }
        let is_symmetric =
            self.sensitivity.as_ref().map_or_else(|| self.law.is_symmetric(), |own| own.moving.is_symmetric());
        if self.payout.is_tail() && is_symmetric && self.law.emerging().is_none() {
            let half_atom = atom.map(|atom| Discounted { amount: atom.amount / 2, ..atom });
            let half = self.sensitivity.is_none().then(|| Discounted { amount: Formula::from(1) / 2, rate: 0.into() });
            return Ok(Some(ClosedForm::Sum(half.into_iter().chain(half_atom).collect())));
        }
        if let (Some(terms), Some(Crossing::Left)) = (&mut terms, empty_side) {
            terms.extend(atom);
        }
        Ok(terms.map(ClosedForm::Sum))
    }

    /// Whether a derivative in a parameter is exactly 0 for a reason of its own.
    ///
    /// # Errors
    /// If the value ends or jumps at the parameter, or x is at a point where no derivative is given.
    fn is_derivative_zero(&self, sensitivity: &Sensitivity, x_sign: Option<Ordering>) -> Result<bool> {
        let (moving, argument) = (&sensitivity.moving, &self.payout.argument);
        let is_emerging = self.law.emerging().is_some();
        let needs_forward = is_emerging && self.payout.market().is_some();
        let up = if needs_forward { self.law.strip().end(Direction::Up).cloned() } else { None };
        let undecided =
            || no_such_value("the tempering of upward jumps cannot be told from 1, and this derivative needs more");
        if up.map(|end| (end - 1).sign().ok_or_else(undecided)).transpose()?.is_some_and(Ordering::is_le) {
            return Err(no_such_value(
                "this derivative does not exist: once there are upward jumps, the asset has no finite forward",
            ));
        } else if matches!(argument, Argument::Given(_))
            && moving.has_pole_in_mean().ok_or_else(intensities_undecided)?
        {
            return Err(no_such_value(
                "this derivative does not exist: the mean of X tends to infinity as the stability index nears 1; for \
                 a tempered side, x_mean would hold the mean still",
            ));
        } else if is_emerging || !moving.is_at_rest() {
            return Ok(self.is_even_density() && x_sign == Some(Ordering::Equal) && self.is_smooth_at_zero(1));
        }
        // A Brownian part changes the integrand by at most σ|z| of itself, and by a second order in σ at each z.
        let is_zero_at_zero = match sensitivity.is_of_second_order {
            true => self.is_smooth_at_zero(1),
            false => self.weight().degree() < 0 || self.is_smooth_at_zero(0),
        };
        if x_sign.is_some_and(Ordering::is_ne) || is_zero_at_zero { Ok(true) } else { Err(no_derivative_at_zero()) }
    }

    /// Whether it is the derivative of a density in a parameter whose change of sign mirrors the law.
    fn is_even_density(&self) -> bool {
        let is_antisymmetric = self.sensitivity.as_ref().is_some_and(|own| own.moving.is_antisymmetric());
        is_antisymmetric && self.law.emerging().is_none() && self.weight().degree() == 0
    }

    /// Whether the integral converges absolutely at x = 0, also with this many more powers of z.
    fn is_smooth_at_zero(&self, powers: i32) -> bool {
        let Some(laws) = self.law.gamma_laws() else { return true };
        let shape = laws.iter().fold(Formula::from(0), |sum, (shape, _)| sum + *shape);
        shape.compare_int((self.weight().degree() + powers + 1).into()).is_some_and(Ordering::is_gt)
    }

    /// Whether x is known to lie where the law's density is positive.
    pub fn is_x_inside_support(&self, x_sign: Option<Ordering>) -> bool {
        match self.law.support() {
            Some(Support::WholeLine) => true,
            Some(Support::HalfLine(direction)) => x_sign == Some(direction.sign().cmp(&0)),
            None => false,
        }
    }

    /// By how much the value jumps as x passes upwards through an atom of e^−`count` at 0, if it does.
    fn share_of_atom(&self, count: &Formula) -> Option<Discounted> {
        let rate = self.payout.discount_rate(Pole::Zero) + &(count.clone() / &self.payout.maturity);
        let amount = match self.weight().derivative {
            None => -self.payout.factor.clone(),
            // Theta exists at an atom only where x is 0 at every maturity.
            Some(Variable::Maturity) => -self.payout.factor.clone() * &rate,
            Some(Variable::Parameter(_)) => {
                self.sensitivity.as_ref()?.moving.jump_count()?.derivative * &self.payout.factor
            }
        };
        (self.weight().degree() == -1 && !amount.is_zero()).then_some(Discounted { amount, rate })
    }

    /// The value at an atom, if it is infinite. The density of one jump has these limits there.
    fn at_atom(&self, density_at_zero: &[Option<Formula>; 2]) -> Result<Option<ClosedForm>> {
        if self.sensitivity.is_some() {
            let is_fixed = matches!(self.payout.argument, Argument::Given(_)) && self.law.emerging().is_none();
            let is_smooth = density_at_zero.iter().all(|limit| limit.as_ref().is_some_and(Formula::is_zero));
            return if is_fixed && (is_smooth || self.payout.is_tail()) {
                Ok(None)
            } else {
                Err(no_derivative_at_zero())
            };
        }
        let is_x_fixed = self.weight().derivative == Some(Variable::Maturity)
            && self.payout.market().is_some_and(|market| market.spot == market.strike);
        if self.payout.is_greek && !is_x_fixed {
            return Err(no_such_value(
                "this Greek does not exist here: the strike is exactly at the law's atom (x = 0), where the price \
                 has a kink or a jump",
            ));
        }
        match density_at_zero {
            _ if self.weight().degree() < 0 => Ok(None),
            [None, None] => Ok(Some(ClosedForm::Infinite { is_negative: false })),
            [None, Some(_)] | [Some(_), None] => Err(density_jumps()),
            [Some(below), Some(above)] => match (below.clone() - above).sign() {
                Some(Ordering::Equal) => Ok(None),
                Some(Ordering::Less | Ordering::Greater) => Err(density_jumps()),
                None => Err(no_such_value("the two limits of the density at x = 0 cannot be compared")),
            },
        }
    }

    /// At x = 0, the sign of the term in z of any derivative's factor. It is `Equal` only if x does not move at all.
    fn sign_of_slope(&self) -> Option<Ordering> {
        match (self.weight().derivative, self.payout.market()) {
            (None, _) => Some(Ordering::Equal),
            // That term is −z · drift/T, and at x = 0 the drift is ln(strike/spot).
            (Some(Variable::Maturity), Some(market)) if self.is_levy_process() => {
                (market.spot.clone() - &market.strike).sign()
            }
            (Some(Variable::Parameter(_)), _) if matches!(self.payout.argument, Argument::Given(_)) => {
                Some(Ordering::Equal)
            }
            (Some(_), _) => {
                let law = self.law_balls::<DefaultReal>(SLOPE_BITS);
                self.weight_balls(&law, &self.payout_balls(&law, true)).sign_of_slope()
            }
        }
    }

    /// The value at x = 0 for a sum of Gamma laws and of finitely many jumps, if the integral diverges there.
    ///
    /// The integrand falls off only as |z|^(degree − shape), for the degree of the weight and the sum of the shapes.
    fn at_singular_point(&self) -> Result<Option<ClosedForm>> {
        let Some(laws) = self.law.gamma_laws() else { return Ok(None) };
        let shape = laws.iter().fold(Formula::from(0), |sum, (shape, _)| sum + *shape);
        let (Some(shape), Some(factor_sign)) = (shape.as_exact(), self.payout.factor.sign()) else {
            return Err(no_such_value("x is exactly 0, where the density may be singular, and that cannot be settled"));
        };
        // A derivative's factor adds at most 1 to the degree.
        if self.is_smooth_at_zero(1) {
            return Ok(None);
        }
        let slope_sign = self.sign_of_slope().ok_or_else(|| {
            no_such_value(
                "no derivative is given here: x is exactly at the singular point of the density (x = 0), and the speed \
                 at which it moves away cannot be told from 0",
            )
        })?;
        let degree = self.weight().degree() + i32::from(slope_sign.is_ne());
        let margin = shape.compare_int((degree + 1).into()).ok_or_else(|| {
            no_such_value(format!(
                "x is exactly 0, and the Gamma sides' shapes add up to {}, which cannot be told from {}, where the value \
                 becomes singular",
                shape.excerpt(),
                degree + 1
            ))
        })?;
        // One Gamma law of the shape 1 has a density that jumps from 0 to its rate.
        let has_jump = margin.is_eq() && laws.len() == 1;
        match (&laws[..], self.payout.market(), self.law.half_line()) {
            _ if margin.is_gt() => Ok(None),
            _ if self.sensitivity.is_some() && (has_jump || self.weight().degree() >= 0) => {
                Err(no_derivative_at_zero())
            }
            ([(_, rate)], None, Some(_)) if has_jump => Ok(Some(ClosedForm::of_number((*rate).clone()))),
            (_, None, None) if has_jump => Err(density_jumps()),
            _ if degree == 0 && !has_jump => {
                Ok(Some(ClosedForm::Infinite { is_negative: factor_sign.is_lt() != slope_sign.is_lt() }))
            }
            _ => Err(no_such_value(format!(
                "this Greek does not exist here: the strike is exactly at the singular point of the density (x = 0), \
                 where it needs the Gamma sides' {} to add up to more than {}, not {shape}",
                if self.is_levy_process() { "alpha * maturity" } else { "alpha" },
                degree + 1
            ))),
        }
    }
}
