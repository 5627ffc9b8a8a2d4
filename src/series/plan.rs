//! The plan of a series: its tolerances and precision, and what it is predicted to cost.
//!
//! The error bounds rely on a plan's sides and orientation. Its other numbers affect only the time and the width of
//! the result.

use std::f64::consts::{LN_2, LN_10};

use super::cost::Workload;
use super::forecast::Forecaster;
use super::poles::{Exponents, pole_share, predicted_bits_lost};
use super::reflection::Orientation;
use super::sides::{SeriesSide, no_series, undecided_pole};
use super::size_exponent::SizeExponent;
use crate::error::{Error, ErrorKind, Result};
use crate::integral::Power::{Absent, Linear, Reciprocal, ReciprocalSquared};
use crate::integral::{Integral, SaddleEstimate};
use crate::real::{MAX_RISING_SUM_BITS, Real};
use crate::target::Target;

/// This limit keeps the index of an inner series, and that of the recurrence for g, inside an `i32`.
const MAX_INNER_TERMS: usize = 1 << 30;
/// The tolerances are e^−this of the allowed error, since several errors add up and the value's size is a guess.
const LN_TOLERANCE_MARGIN: f64 = 4.0;
/// The bits that are predicted to cancel within a cell are provided this many times over.
const WITHIN_CELLS_SAFETY_FACTOR: f64 = 1.3;
/// The bits for the rounding errors that build up over all the terms.
const GUARD_BITS: f64 = 26.0;
/// The bits that the inputs get beyond the plan's, so that cells near a pole seldom need more.
pub(super) const POLE_ALLOWANCE: u32 = 40;
/// At a fixed precision, an inner series is taken to fall by this many bits, besides those that cancel in its cell.
const FIXED_PRECISION_FALL_BITS: f64 = 60.0;
/// The series u, v and w.
const INNER_SERIES_PER_CELL: f64 = 3.0;

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub(super) sides: Vec<SeriesSide>,
    pub(super) orientation: Orientation,
    pub(super) size_exponent: SizeExponent,
    pub(super) workload: Workload,
    /// The paper's truncation order, if its partial sum is wanted.
    pub order: Option<usize>,
    /// The logarithm of the absolute error to aim for from the cells that are left out.
    pub(super) ln_tolerance: f64,
    /// The same for the terms that are left out of the inner series, over all cells together.
    pub(super) ln_inner_tolerance: f64,
    /// The most terms of u, of v and of w in any cell.
    pub(super) most_terms: [usize; 3],
    /// The bits that the largest cell needs, before the allowance for nearby poles.
    pub bits: f64,
    /// The logarithm of the predicted number of cells.
    pub ln_cells: f64,
    /// The predicted number of terms of u and of v in a cell.
    pub inner_terms: f64,
    /// The predicted numbers of terms of u or v, and of w, after they have begun to fall.
    pub(super) falling_terms: [f64; 2],
    /// Whether each tail of a cell counts as a term of its own. That is slower, and serves to measure cancellation.
    pub keeps_components_apart: bool,
    /// The predicted bits that a cell loses to a pole next to it.
    pole_bits: f64,
    /// The digits that are predicted to cancel between cells, and within them.
    pub digits_lost: f64,
    pub digits_lost_within_cells: f64,
    /// The predicted time in nanoseconds.
    pub cost: f64,
}

/// Refuses a weight or an x for which there is no series.
fn check_exists(integral: &Integral, estimate: &SaddleEstimate, sides: &[SeriesSide]) -> Result<()> {
    // The weight must be a linear combination of 1/z, 1/(z − 1) and 1.
    let has_partial_fractions = match integral.weight().powers {
        [Reciprocal, Reciprocal | Absent | Linear] | [Absent, Reciprocal | Absent] | [Linear, Reciprocal] => true,
        [Linear, Absent | Linear] | [Absent, Linear] | [ReciprocalSquared, _] | [_, ReciprocalSquared] => false,
    };
    if integral.weight().wrt().is_some() || integral.weight().has_double_pole() {
        return Err(no_series("there is no series for a derivative in a parameter, or for an expected shortfall"));
    } else if !(has_partial_fractions && integral.weight().is_rational()) {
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

/// The share of the cells that will come from tables. Those are the cells of a double sum that are off the poles.
fn table_share(sides: &[SeriesSide], bits: f64) -> f64 {
    match sides {
        [a, b] if !a.is_gamma() && !b.is_gamma() && bits <= f64::from(MAX_RISING_SUM_BITS) => 1.0 - pole_share([a, b]),
        _ => 0.0,
    }
}

impl Plan {
    /// The plan for the whole series, or for the paper's partial sum if an `order` is given.
    ///
    /// # Errors
    /// If the integral has no series. A plan that is merely too costly is not an error here.
    pub fn new<R: Real>(
        integral: &Integral,
        estimate: &SaddleEstimate,
        target: &Target,
        order: Option<u32>,
    ) -> Result<Self> {
        let sides = SeriesSide::all(integral, estimate)?;
        check_exists(integral, estimate, &sides)?;
        let orientation = Orientation::new(&sides, estimate.x.sign);
        let forecaster = Forecaster::new(integral, estimate, &sides, orientation);

        let ln_size = estimate.ln_size();
        let ln_tolerance = ln_size + target.ln_tolerance() - LN_TOLERANCE_MARGIN;
        let outer = match order {
            Some(order) => forecaster.partial_sum(order),
            None => forecaster.whole_series(ln_size, ln_tolerance),
        };

        let ln_cancellation_within = forecaster.ln_cancellation_within_cells();
        let cancelled_bits = (outer.ln_cancellation + WITHIN_CELLS_SAFETY_FACTOR * ln_cancellation_within) / LN_2;
        let bits = target.bits + cancelled_bits + estimate.x.bits_lost + GUARD_BITS;

        let fall_bits = R::FIXED_BITS.map_or(bits, |_| FIXED_PRECISION_FALL_BITS + ln_cancellation_within / LN_2);
        let inner = forecaster.inner_series(&outer, fall_bits * LN_2);
        let inner_terms = order.map_or(inner.confluent_terms, f64::from);

        let workload = Workload {
            ln_cells: outer.ln_cells,
            bits,
            confluent_terms: inner_terms,
            w_terms: inner.w_terms,
            tails: integral.weight().poles().count() as f64,
            is_two_sided: orientation.far.is_some(),
            table_share: table_share(&sides, R::FIXED_BITS.map_or(bits + f64::from(POLE_ALLOWANCE), f64::from)),
            is_partial_sum: order.is_some(),
        };
        let mut plan = Self {
            size_exponent: forecaster.size_exponent,
            sides,
            orientation,
            workload,
            order: order.map(|order| order as usize),
            ln_tolerance,
            ln_inner_tolerance: ln_tolerance,
            most_terms: [MAX_INNER_TERMS; 3],
            bits,
            ln_cells: outer.ln_cells,
            inner_terms,
            falling_terms: inner.falling_terms,
            keeps_components_apart: false,
            pole_bits: 0.0,
            digits_lost: outer.ln_cancellation / LN_10,
            digits_lost_within_cells: ln_cancellation_within / LN_10,
            cost: workload.time::<R>(0.0),
        };
        // The search for poles takes time itself, so it is made only for a plan that may be carried out.
        if R::FIXED_BITS.is_none() && target.budget.allows(plan.cost) {
            plan.allow_for_poles::<R>(outer.ln_counts);
        }
        Ok(plan)
    }

    /// Raises the cost for the bits that cells next to a pole need. `ln_counts` are those of the rows and the columns.
    fn allow_for_poles<R: Real>(&mut self, ln_counts: [f64; 2]) {
        let indices = [Some(self.orientation.near), self.orientation.far];
        let exponents = indices.map(|index| Exponents(index.map(|index| &self.sides[index])));
        self.pole_bits = predicted_bits_lost(exponents, ln_counts.map(|ln_count| ln_count.exp().round() as usize));
        self.cost = self.workload.time::<R>(self.pole_bits);
    }

    /// Whether the two tails of some cells are summed as one term.
    pub fn joins_components(&self) -> bool {
        self.workload.table_share > 0.0 && self.workload.tails > 1.0 && !self.keeps_components_apart
    }

    /// The refusal of a plan that costs too much.
    pub fn too_costly(&self) -> Error {
        if self.pole_bits.is_infinite() {
            return undecided_pole();
        }
        let ln_terms = self.ln_cells + (INNER_SERIES_PER_CELL * self.inner_terms).max(1.0).ln();
        let terms = describe_count(ln_terms / LN_10);
        let digits = describe_count(((self.bits + self.pole_bits) * LN_2 / LN_10).log10());
        let message = format!(
            "the series is hopeless here: it is predicted to need {terms} terms at {digits} digits; \
             the contour method has no such limit"
        );
        Error::new(ErrorKind::TooCostly, message)
    }
}

/// A count in words, from its decimal logarithm. It is written in full below a million, then in scientific notation,
/// and at last with its exponent in scientific notation.
fn describe_count(log10: f64) -> String {
    match log10 {
        _ if log10 < 6.0 => format!("about {:.0}", 10f64.powf(log10)),
        _ if log10 < 1e9 => format!("about {:.1}e{}", 10f64.powf(log10.fract()), log10.floor()),
        _ if log10.is_finite() => format!("about 10^({log10:.1e})"),
        _ => "more than 1e300".to_owned(),
    }
}
