//! A first look at an integral, from which the methods plan: the sign of x, the saddle, and the size of the value.
//!
//! It is made in doubles. Where they cannot tell x from 0, or cannot resolve the saddle, it is made again with more
//! bits. Only the sign of x is ever relied on. Everything else is a guess that a method's ball does not depend on.

use std::cmp::Ordering;

use super::definition::Integral;
use super::integrand::Integrand;
use super::numbers::{LawNumbers, PayoutNumbers};
use super::origin::Origin;
use super::payout::{Argument, Form, discounted_sum};
use super::saddle::Saddle;
use super::shifted_weight::ShiftedWeight;
use super::weight::{Crossing, Pole};
use crate::error::{Error, ErrorKind, Result};
use crate::exact::Exact;
use crate::law::{Cumulant, Strip};
use crate::model::Input;
use crate::real::{Approx, Ball, MAX_EXP10, Real, UNIT, Wide};

/// Scales and distances must lie between 1/this and this, so that their squares are doubles.
const LARGEST_SIZE: f64 = 1e150;
/// The precisions at which an x that doubles cannot tell from 0 is looked at again.
const CLOSER_LOOKS: [u32; 4] = [192, 1024, 4096, 16_384];
/// x is known well enough with this many bits.
const CLEAR_X_BITS: f64 = 12.0;
/// So is the reduced x with this many bits, or with an error below e^`CLEAR_LN_ERROR`.
const CLEAR_REDUCED_X_BITS: f64 = 20.0;
const CLEAR_LN_ERROR: f64 = -25.0;
/// A saddle that may be off by more widths than this is looked for again.
const RESOLVED_DOUBT: f64 = 0.5;
/// An exponent below this makes the integral too small to be written, whatever multiplies it.
const VANISHING_EXPONENT: f64 = -1.01 * MAX_EXP10 * std::f64::consts::LN_10;
/// Each round of that search gains at least some 40 bits on the saddle, and no exponent has more than 2,000.
const MAX_ROUNDS: usize = 50;
/// The bits of that search, beyond those that cancel in the exponent.
const SEARCH_BITS: f64 = 128.0;

/// What is known of x.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Abscissa {
    /// Its sign, or `None` if it cannot be told from 0.
    pub sign: Option<Ordering>,
    /// x itself, which may be far outside the range of a double. It is 0 if the sign is not known.
    pub value: Wide,
    /// The error that doubles leave in it.
    pub error_in_doubles: f64,
    /// The bits that cancel when it is formed.
    pub bits_lost: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct SaddleEstimate {
    pub x: Abscissa,
    /// The reduced cumulant and the weight as functions of z.
    pub cumulant: Cumulant<Approx>,
    pub weight: ShiftedWeight<Approx>,
    pub reduced_x: f64,
    /// The size of the terms that are rounded when the reduced x is formed.
    pub reduced_x_terms: f64,
    /// The distances from z = 1 to the ends of the strip, for an integral with a market.
    pub strip_at_one: Option<Strip<Approx>>,
    pub scale: Wide,
    residues: [Wide; 2],

    /// The saddle z₀, and the integrand and the tilted x as seen from it.
    pub origin: Origin,
    pub integrand: Integrand<Approx>,
    pub tilted_x: f64,
    /// Whether doubles alone found the saddle. If not, the saddles of two integrals cannot be compared in doubles.
    pub is_well_scaled: bool,
    /// E(z₀), and the size of the terms that are rounded when it is formed.
    pub exponent: f64,
    pub exponent_terms: f64,
    /// The distance from z₀ over which e^E changes by a modest factor, or the strip ends.
    pub width: f64,
    /// See `Cumulant::activity`.
    pub activity: f64,
    /// Guesses at the logarithms of the integral through z₀, in units of scale · e^E(z₀), and of the residues that
    /// complete the value.
    pub ln_integral: f64,
    ln_residues: f64,
    /// The part of `ln_integral` that is due to a derivative's factor.
    pub ln_gain: f64,
    /// Whether a value that is too small to be written is of no use. A logarithm's is.
    may_vanish: bool,
}

impl SaddleEstimate {
    /// The estimate of an integral that is to be computed with `R`.
    pub fn new<R: Real>(integral: &Integral) -> Result<Self> {
        let law = integral.law_balls::<Wide>(53);
        let cumulant = law.cumulant.map(&Approx::from_ball);
        if !cumulant.is_within(LARGEST_SIZE) {
            return Err(beyond_range(integral));
        }
        let mut payout = integral.payout_balls(&law, false);
        let error_in_doubles = payout.x.radius().to_f64();
        if payout.x.contains_zero() && integral.is_x_zero() {
            payout = integral.payout_balls(&law, true);
        }
        let reduced_x_terms = payout.reduced_x.radius().times_power_of_two(53).to_wide().to_f64();
        let (x, reduced_x) = Abscissa::new::<R>(integral, &payout, cumulant.order(), error_in_doubles);
        if !(reduced_x.value.abs() < LARGEST_SIZE && payout.scale.is_finite() && !payout.scale.contains_zero()) {
            let message = "x, the drift of the law or rate * maturity is too large to compute with";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }

        let weight = integral.weight_balls(&law, &payout).map(&Approx::from_ball);
        let mut view = View::in_doubles(&cumulant, &weight, reduced_x);
        let exponent_terms = view.exponent.error / UNIT + view.activity + reduced_x_terms * view.z().abs();
        let is_well_scaled = view.saddle.doubt < RESOLVED_DOUBT;
        // Outside a half line that holds all the mass there is no saddle, and a closed form gives the value.
        let is_empty =
            integral.law.half_line().is_some_and(|side| x.sign.is_some_and(|sign| sign as i32 != side.sign()));
        // Any point will do for showing that an integral is too small to be written.
        let may_vanish = integral.payout.form != Form::Logarithm;
        let is_vanishing = may_vanish && view.exponent.value + view.exponent.error < VANISHING_EXPONENT;
        if !(is_well_scaled || is_empty || is_vanishing) && R::FIXED_BITS.is_none() {
            let cancelled = (2.0 + exponent_terms + reduced_x_terms * view.saddle.width).log2().min(2000.0);
            let bits = (SEARCH_BITS + 2.0 * cancelled + x.bits_lost) as u32;
            view = view.refined::<R>(integral, x.sign == Some(Ordering::Equal), bits);
        }

        let ln_gain =
            view.integrand.weight.ln_derivative_gain(&view.integrand.cumulant, view.saddle.width, view.activity);
        let ln_integral = view.saddle.ln_integral(integral.weight(), view.z(), view.activity) + ln_gain;
        let crossing = Crossing::at(view.z());
        let ln_residues = match integral.payout.poles_from(crossing).next() {
            Some((pole, _)) if integral.weight().has_double_pole() => payout.residue(pole).to_wide().ln_abs() - 1.0,
            Some(_) | None => integral.ln_residues(crossing),
        };
        Ok(Self {
            x,
            cumulant,
            weight,
            reduced_x: reduced_x.value,
            reduced_x_terms,
            strip_at_one: law.at_one.map(|(point, _)| point.map(Approx::from_ball).strip),
            scale: payout.scale.to_wide(),
            residues: Pole::BOTH.map(|pole| payout.residue(pole).to_wide()),
            exponent: view.exponent.value,
            may_vanish,
            ln_gain,
            exponent_terms,
            width: view.saddle.width,
            activity: view.activity,
            tilted_x: view.tilted_x.value,
            origin: view.origin,
            integrand: view.integrand,
            is_well_scaled,
            ln_integral,
            ln_residues,
        })
    }

    pub fn is_x_zero(&self) -> bool {
        self.x.sign == Some(Ordering::Equal)
    }

    /// Whether the law has an atom, and x is exactly at it.
    pub fn is_at_atom(&self) -> bool {
        self.is_x_zero() && self.cumulant.atom().is_some()
    }

    /// Whether the integral through the saddle seems to be too small to be written.
    pub fn is_vanishing(&self) -> bool {
        self.may_vanish && self.exponent < VANISHING_EXPONENT
    }

    pub fn residue(&self, pole: Pole) -> Wide {
        self.residues[pole as usize]
    }

    /// The mean of X − x, and the variance of X. They are not finite if the strip ends at 0.
    pub fn moments(&self) -> (f64, f64) {
        let [mean, variance] = self.cumulant.derivatives(&self.cumulant.strip.point(Approx::exact(0.0)));
        (mean.value - self.reduced_x, variance.value)
    }

    /// The logarithm of scale · e^E(z₀).
    pub fn ln_peak(&self) -> f64 {
        self.scale.ln_abs() + self.exponent
    }

    /// A guess at the logarithm of the residues between the saddle and the value's path, in the units of `ln_integral`.
    pub fn ln_residues_over_peak(&self) -> f64 {
        self.ln_residues - self.ln_peak()
    }

    /// A guess at ln |value|.
    pub fn ln_size(&self) -> f64 {
        (self.ln_peak() + self.ln_integral).max(self.ln_residues)
    }
}

impl Integral {
    /// A guess at the logarithm of the value less the integral that crosses at `other`. If the residues cancel in
    /// doubles, their sum is taken to be as large as it may be.
    pub fn ln_residues(&self, other: Crossing) -> f64 {
        discounted_sum::<Wide>(&self.payout.residues_from(other), &self.payout.maturity, 53).upper().ln() - 1.0
    }
}

impl Abscissa {
    /// x and the reduced x, from their balls in doubles or else from closer looks with `R`. `order` is the cumulant's.
    fn new<R: Real>(
        integral: &Integral,
        doubles: &PayoutNumbers<Ball<Wide>>,
        order: f64,
        error_in_doubles: f64,
    ) -> (Self, Approx) {
        let mut x = doubles.x.clone();
        let mut reduced_x = doubles.reduced_x.clone();
        let mut bits_lost = 53.0 - x.accuracy_bits();
        // A method checks the sign for itself. Two closed forms have only this look to rest on: that beyond a half line,
        // and the derivative in a volatility of 0.
        let is_decisive = integral.law.half_line().is_some()
            || integral.sensitivity.as_ref().is_some_and(|sensitivity| sensitivity.is_of_second_order);
        let is_given = matches!(integral.payout.argument, Argument::Given(_));
        let mut lacks_proof = R::IS_RIGOROUS && !is_given && !x.is_zero() && is_decisive;
        for bits in CLOSER_LOOKS {
            // Nothing is special about x = 0 if the cumulant outgrows zx.
            let is_clear = (order > 1.0 || x.accuracy_bits() > CLEAR_X_BITS)
                && (reduced_x.accuracy_bits() > CLEAR_REDUCED_X_BITS || reduced_x.radius().ln() < CLEAR_LN_ERROR);
            if R::FIXED_BITS.is_some() || (is_clear && !lacks_proof) {
                break;
            }
            let closer = integral.payout_balls(&integral.law_balls::<R>(bits), x.is_zero());
            x = closer.x.convert(53);
            reduced_x = closer.reduced_x.convert(53);
            bits_lost = f64::from(bits) - closer.x.accuracy_bits();
            lacks_proof = false;
        }
        let sign = match &integral.payout.argument {
            Argument::Given(given) if given.as_exact().is_some() => given.compare_int(0),
            _ if x.is_zero() => Some(Ordering::Equal),
            _ if x.contains_zero() => None,
            _ => Some(if x.is_positive() { Ordering::Greater } else { Ordering::Less }),
        };
        let (value, bits_lost) = if sign.is_some() { (x.to_wide(), bits_lost.max(0.0)) } else { (Wide::ZERO, 0.0) };
        let reduced_x = if reduced_x.is_finite() { Approx::from_ball(&reduced_x) } else { Approx::exact(f64::NAN) };
        (Self { sign, value, error_in_doubles, bits_lost }, reduced_x)
    }
}

/// The integral as seen from a point that is at or near its saddle.
struct View {
    origin: Origin,
    integrand: Integrand<Approx>,
    tilted_x: Approx,
    exponent: Approx,
    saddle: Saddle,
    activity: f64,
}

impl View {
    fn z(&self) -> f64 {
        self.integrand.origin.value
    }

    fn in_doubles(cumulant: &Cumulant<Approx>, weight: &ShiftedWeight<Approx>, reduced_x: Approx) -> Self {
        let saddle = Saddle::find(cumulant, reduced_x);
        let integrand = Integrand::new(cumulant, weight, &saddle.point);
        let activity = cumulant.activity(&saddle.point);
        Self {
            origin: Origin::new(&saddle.point),
            tilted_x: integrand.tilted_x(&reduced_x),
            exponent: integrand.exponent_at_origin(&reduced_x),
            integrand,
            saddle,
            activity,
        }
    }

    /// Moves to the saddle by Newton's method: each round tilts the law in balls, and lets doubles find what is left.
    fn refined<R: Real>(mut self, integral: &Integral, is_x_zero: bool, bits: u32) -> Self {
        let law: LawNumbers<Ball<R>> = integral.law_balls(bits);
        let payout = integral.payout_balls(&law, is_x_zero);
        let weight = integral.weight_balls(&law, &payout);
        let mut origin = self.origin.clone();
        for _ in 0..MAX_ROUNDS {
            let balls = Integrand::new(&law.cumulant, &weight, &origin.locate(&law.cumulant.strip, bits));
            let (cumulant, slope) = balls.cumulant.centred_in_doubles(bits);
            let tilted_x = Approx::from_ball(&(balls.tilted_x(&payout.reduced_x) - &slope));
            let saddle = Saddle::find(&cumulant, tilted_x);
            // Next to the end of a half line, the saddle may be farther away than doubles can follow.
            let is_in_range = saddle.point.strip.ends().all(|(_, distance)| distance.value < LARGEST_SIZE);
            if !(is_in_range && tilted_x.value.is_finite() && tilted_x.error.is_finite()) {
                break;
            }
            let weight = balls.weight.in_doubles_without(&slope);
            self = Self {
                origin: origin.clone(),
                exponent: Approx::from_ball(&balls.exponent_at_origin(&payout.reduced_x)),
                activity: cumulant.activity(&saddle.point),
                integrand: Integrand { cumulant, weight, ..balls.map(&Approx::from_ball) },
                tilted_x,
                saddle,
            };
            if saddle.point.z.value.abs() < RESOLVED_DOUBT * saddle.width {
                break;
            }
            origin = origin.moved(saddle.point.z.value);
        }
        self
    }
}

/// The refusal of a law that is too extreme for doubles to plan with. It names the input that is farthest from
/// ordinary: the largest, or the nearest to an end of its range.
fn beyond_range(integral: &Integral) -> Error {
    let ln_size = |number: &Exact| Ball::<Wide>::from_exact(number, 53).to_wide().ln_abs();
    let model = &integral.model;
    let parameters = model.kind().definitions().filter_map(|definition| {
        let value = model.parameter(definition.input)?;
        let gaps = definition.range.ends().map(|end| value - &Exact::from(end)).filter(|gap| !gap.is_zero());
        Some((definition.input, value, gaps.map(|gap| -ln_size(&gap)).fold(ln_size(value), f64::max)))
    });
    let maturity = integral.payout.maturity.as_exact().map(|value| (Input::Maturity, value, ln_size(value).abs()));
    let (input, value, _) =
        parameters.chain(maturity).max_by(|a, b| a.2.total_cmp(&b.2)).expect("a model has a parameter");
    let message = format!(
        "{input} is {}, which is too extreme to compute with: the scale of each part of the law, and each \
         tempering, must lie between 1e-150 and 1e150",
        value.excerpt()
    );
    Error::new(ErrorKind::Unsupported, message)
}
