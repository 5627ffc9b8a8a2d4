//! Predicts what the series will cost and how much of it will cancel, in doubles and logarithms.
//!
//! Summing the cells' sizes under their integral gives about e^(γ − λx) · max over t of e^φ, where
//!
//! ```text
//! φ(t) = −tx + A t^β₊ + B (L + t)^β₋
//! ```
//!
//! The largest cells are near j = A t^β₊ and m = B (L + t)^β₋. Raising A or B by a factor θ
//! multiplies row or column n by θ^n, so Chernoff's argument tells where they become negligible.

use std::f64::consts::{LN_2, LN_10};

use super::poles::{Exponents, predicted_bits_lost};
use super::reflection::Orientation;
use super::sides::{SeriesSide, no_series};
use crate::error::Result;
use crate::integral::Power::{Absent, Linear, Reciprocal};
use crate::integral::{Integral, Pole, SaddleEstimate};
use crate::real::Real;
use crate::target::Target;
use crate::{Error, ErrorKind};

/// The values of ln θ to try.
const TILTS: [f64; 7] = [0.01, 0.08, 0.3, 0.9, 2.0, 4.0, 9.0];
/// The logarithm of a number of terms that no machine will sum.
const LN_ASTRONOMICAL: f64 = 25.0;
/// It keeps every index within a cell, and on its ladder, inside an `i32`.
const MAX_INNER_TERMS: usize = 1 << 30;

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub(super) sides: Vec<SeriesSide>,
    pub(super) orientation: Orientation,
    pub(super) envelope: Envelope,
    /// The paper's truncation order, if its partial sum is wanted.
    pub order: Option<usize>,
    /// The logarithms of the absolute errors to aim for: from cells left out, and within cells.
    pub(super) ln_tolerance: f64,
    pub(super) ln_inner_tolerance: f64,
    /// The most terms of u, of v and of w in any cell.
    pub(super) most_terms: [usize; 3],
    /// The bits that the largest cell needs, before the allowance for nearby poles.
    pub bits: f64,
    /// The logarithm of the predicted number of cells.
    pub ln_cells: f64,
    /// The predicted length of the longest sums within a cell.
    pub inner_terms: f64,
    /// The predicted length of the sum W, which does not depend on x, and the number of tails that have one.
    constant_terms: f64,
    tails: f64,
    /// The predicted bits that a cell loses to a pole next to it.
    pole_bits: f64,
    /// The predicted digits lost between cells, and within them.
    pub digits_lost: f64,
    pub digits_lost_within_cells: f64,
    /// The predicted time in nanoseconds.
    pub cost: f64,
}

/// A side's term in φ. It is absent for a Gamma side.
#[derive(Clone, Copy, Debug)]
pub(super) struct Growth {
    ln_amplitude: f64,
    pub beta: f64,
}

impl Growth {
    pub fn new(side: &SeriesSide) -> Option<Self> {
        let ln_amplitude = side.coefficient.ln() - side.beta.max(1e-300).ln() - side.one_minus_beta.ln();
        (!side.is_gamma()).then_some(Self { ln_amplitude, beta: side.beta })
    }

    pub fn ln_at(self, ln_t: f64) -> f64 {
        self.ln_amplitude + self.beta * ln_t
    }
}

pub(super) fn ln_add(a: f64, b: f64) -> f64 {
    if a.min(b) == f64::NEG_INFINITY { a.max(b) } else { a.max(b) + (-(a - b).abs()).exp().ln_1p() }
}

/// The function φ.
#[derive(Clone, Copy, Debug)]
pub(super) struct Envelope {
    pub growths: [Option<Growth>; 2],
    pub ln_x: f64,
    pub ln_length: f64,
}

impl Envelope {
    /// The logarithms of the two growing terms of φ, and of their derivatives' sum.
    pub fn terms(&self, ln_t: f64) -> ([f64; 2], f64) {
        let bases = [ln_t, ln_add(self.ln_length, ln_t)];
        let (mut terms, mut ln_slope) = ([f64::NEG_INFINITY; 2], f64::NEG_INFINITY);
        for ((term, growth), base) in terms.iter_mut().zip(self.growths).zip(bases) {
            if let Some(growth) = growth {
                *term = growth.ln_at(base);
                ln_slope = ln_add(ln_slope, *term + growth.beta.max(1e-300).ln() - base);
            }
        }
        (terms, ln_slope)
    }

    /// ln t at the maximum of φ(t) + ln t.
    fn peak(&self) -> f64 {
        self.peak_within(10)
    }

    /// The same, to this many bits.
    pub fn peak_within(&self, bits: u32) -> f64 {
        let is_rising = |ln_t: f64| ln_add(self.terms(ln_t).1, -ln_t) > self.ln_x;
        let (mut low, mut reach) = (-self.ln_x, 1.0);
        while is_rising(low + reach) && reach < 1e300 {
            (low, reach) = (low + reach, reach * 2.0);
        }
        for _ in 0..bits {
            reach /= 2.0;
            low += if is_rising(low + reach) { reach } else { 0.0 };
        }
        low
    }

    fn value(&self, ln_t: f64) -> f64 {
        self.terms(ln_t).0.iter().map(|term| term.exp()).sum::<f64>() - (ln_t + self.ln_x).exp()
    }

    /// The row (axis 0) or column (axis 1) beyond which the sizes add up to less than e^floor.
    fn order(&self, axis: usize, floor: f64) -> f64 {
        let Some(growth) = self.growths[axis] else { return 1.0 };
        let mut best = f64::INFINITY;
        for tilt in TILTS.into_iter().rev() {
            let mut tilted = *self;
            tilted.growths[axis] = Some(Growth { ln_amplitude: growth.ln_amplitude + tilt, ..growth });
            let order = (tilted.value(tilted.peak()) + 1.0 - floor) / tilt;
            if order > best && best < 1e6 {
                break;
            }
            best = best.min(order);
        }
        best.max(1.0) + 1.0
    }
}

/// The n at which argument^n / n! has fallen `depth` below its largest value, in natural logarithms.
fn exponential_terms(argument: f64, depth: f64) -> f64 {
    let argument = argument.max(1e-300);
    let mut n = 3.0 * argument + depth;
    for _ in 0..6 {
        n = (n + depth - argument).max(n / 2.0) / (n / argument).ln().max(1.0);
    }
    n.max(argument + (2.0 * argument * depth).sqrt())
}

/// Refuses a weight or an x for which there is no series.
fn check_exists(integral: &Integral, estimate: &SaddleEstimate, sides: &[SeriesSide]) -> Result<()> {
    // By partial fractions, such a weight is a sum of 1/z, 1/(z − 1) and 1.
    let has_partial_fractions = match integral.weight().powers {
        [Reciprocal, Reciprocal | Absent | Linear] | [Absent, Reciprocal | Absent] | [Linear, Reciprocal] => true,
        [Linear, Absent | Linear] | [Absent, Linear] => false,
    };
    if !(has_partial_fractions && integral.weight().is_rational()) {
        return Err(no_series("there is no series for theta, or for the gamma of a digital option"));
    }
    if estimate.x.sign.is_none() {
        return Err(no_series("the series needs the sign of x, which cannot be told from x = 0, the money"));
    }
    if estimate.is_x_zero() && !sides.iter().all(SeriesSide::is_gamma) {
        return Err(no_series("the series would need infinitely many terms and digits at x = 0, the money"));
    }
    Ok(())
}

impl Plan {
    pub fn new<R: Real>(
        integral: &Integral,
        estimate: &SaddleEstimate,
        target: &Target,
        order: Option<u32>,
    ) -> Result<Self> {
        let sides = SeriesSide::all(integral, estimate)?;
        check_exists(integral, estimate, &sides)?;
        let orientation = Orientation::new(&sides, estimate.x.sign);
        let growth = |index: usize| Growth::new(&sides[index]);
        let length: f64 = sides.iter().map(|side| side.lambda).sum();
        let envelope = Envelope {
            growths: [growth(orientation.near), orientation.far.and_then(growth)],
            ln_x: estimate.x.value.ln_abs(),
            ln_length: length.ln(),
        };
        let (x, has_cells) = (estimate.x.value.to_f64().abs(), !sides.iter().all(SeriesSide::is_gamma));

        // What multiplies e^φ in the sum of the cells' sizes.
        let ln_prefactor = |ln_coefficient: f64, is_tilted: bool| {
            let lambda = |index: usize| sides[index].lambda_under(is_tilted);
            let gamma: f64 = (0..sides.len()).filter_map(|i| Some(growth(i)?.ln_at(lambda(i).ln()).exp())).sum();
            ln_coefficient + gamma - lambda(orientation.near) * x
        };
        let tails =
            integral.weight().poles().map(|pole| ln_prefactor(estimate.residue(pole).ln_abs(), pole == Pole::One));
        let density_scale = if has_cells { -envelope.ln_x } else { estimate.width.ln() };
        let density =
            (integral.weight().degree() == 0).then(|| ln_prefactor(estimate.scale.ln_abs() + density_scale, false));
        let base = tails.chain(density).fold(f64::NEG_INFINITY, ln_add);

        let ln_size = estimate.ln_size();
        let ln_t = if has_cells { envelope.peak() } else { 0.0 };
        let (peak_orders, _) = envelope.terms(ln_t);
        let mut ln_peak = if has_cells { base + envelope.value(ln_t) + 1.0 } else { base };
        for (pole, _) in integral.payout.poles_from(orientation.crossing()) {
            ln_peak = ln_add(ln_peak, estimate.residue(pole).ln_abs());
        }
        let ln_tolerance = ln_size + target.ln_tolerance() - 4.0;
        let is_astronomical = !peak_orders.iter().all(|order| *order < LN_ASTRONOMICAL);
        // The bound on a tail's cell has 1/λ for 1/(λ + t), and t is about 1/x.
        let slack = -(sides[orientation.near].lambda.ln() + envelope.ln_x).min(0.0);
        let orders = match order {
            Some(order) => envelope.growths.map(|growth| if growth.is_some() { f64::from(order).ln() } else { 0.0 }),
            None if is_astronomical => peak_orders.map(|order| order.max(0.0)),
            None => [0, 1].map(|axis| envelope.order(axis, ln_tolerance - base - slack).ln()),
        };

        let lost = match order {
            Some(_) => 20.0,
            None if is_astronomical => {
                (ln_add(peak_orders[0], peak_orders[1]) + sides[orientation.near].one_minus_beta.ln()).exp()
            }
            None => (ln_peak - ln_size).max(0.0),
        };
        let near_lambda = sides[orientation.near].lambda_under(true).max(sides[orientation.near].lambda);
        let lost_within = (near_lambda + if orientation.far.is_some() { length } else { 0.0 }) * x;
        let bits = target.bits + (lost + 1.3 * lost_within) / LN_2 + estimate.x.bits_lost + 26.0;

        let exponent = |axis: usize, index: usize| match envelope.growths[axis] {
            Some(growth) => growth.beta * orders[axis].exp() / 2.0,
            None => sides[index].coefficient,
        };
        let exponents = exponent(0, orientation.near) + orientation.far.map_or(0.0, |far| exponent(1, far));
        let depth = R::FIXED_BITS.map_or(bits, |_| 60.0 + lost_within / LN_2) * LN_2;
        let inner_terms = order.map_or(exponents + exponential_terms(length * x, depth), f64::from);
        let smaller_share = sides.iter().map(|side| side.lambda / length).fold(0.5, f64::min);
        let mut plan = Self {
            sides,
            orientation,
            envelope,
            order: order.map(|order| order as usize),
            ln_tolerance,
            ln_inner_tolerance: ln_tolerance,
            most_terms: [MAX_INNER_TERMS; 3],
            bits,
            ln_cells: orders[0] + orders[1]
                - if orders[0].min(orders[1]) > 0.0 && order.is_none() { 0.45 } else { 0.0 },
            inner_terms,
            constant_terms: exponents - depth / smaller_share.ln(),
            tails: integral.weight().poles().count() as f64,
            pole_bits: 0.0,
            digits_lost: lost / LN_10,
            digits_lost_within_cells: lost_within / LN_10,
            cost: f64::INFINITY,
        };
        plan.cost = plan.predict_cost::<R>(0.0);
        if R::FIXED_BITS.is_none() && target.budget.allows(plan.cost) {
            let axes = [Some(orientation.near), orientation.far].map(|index| Exponents(index.map(|i| &plan.sides[i])));
            plan.pole_bits = predicted_bits_lost(axes, orders.map(|order| order.exp().round() as usize));
            plan.cost = plan.predict_cost::<R>(plan.pole_bits);
        }
        Ok(plan)
    }

    /// The predicted time in nanoseconds, if every cell needs `pole_bits` more for the poles next to it.
    pub(super) fn predict_cost<R: Real>(&self, pole_bits: f64) -> f64 {
        let Self { tails, constant_terms, .. } = *self;
        // Most cells are small, and need fewer bits and fewer terms.
        let share = if self.ln_cells > 0.0 && self.order.is_none() { 0.6 } else { 1.0 };
        let bits = R::FIXED_BITS.map_or(self.bits * share + pole_bits, f64::from);
        let (multiplication, function) = R::costs(bits);
        let gamma = 2.0 * function + if R::FIXED_BITS.is_some() { 0.0 } else { 0.6 * bits * multiplication };
        let (operations, functions) = match self.orientation.far {
            Some(_) => (self.inner_terms * (16.0 + 11.0 * tails) + constant_terms * 8.0 * tails, 1.0),
            None => (self.inner_terms * 6.0 * tails, 2.0 + tails),
        };
        let cell = gamma + functions * function + (share * operations + 60.0) * multiplication;
        let cost = self.ln_cells.exp() * cell + 4.0 * gamma + 24.0 * function;
        if cost.is_nan() { f64::INFINITY } else { cost }
    }

    /// The refusal of a plan that costs too much.
    pub fn too_costly(&self) -> Error {
        let terms = describe((self.ln_cells + (3.0 * self.inner_terms).max(1.0).ln()) / LN_10);
        let digits = describe(((self.bits + self.pole_bits) * LN_2 / LN_10).log10());
        let message = format!(
            "the series is hopeless here: it is predicted to need {terms} terms at {digits} digits; \
             the contour method has no such limit"
        );
        Error::new(ErrorKind::TooCostly, message)
    }
}

/// A count in words, from its decimal logarithm.
fn describe(log: f64) -> String {
    match log {
        _ if log < 6.0 => format!("about {:.0}", 10f64.powf(log)),
        _ if log < 1e9 => format!("about {:.1}e{}", 10f64.powf(log.fract()), log.floor()),
        _ if log.is_finite() => format!("about 10^({log:.1e})"),
        _ => "more than 1e300".to_owned(),
    }
}
