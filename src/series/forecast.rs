//! Predicts how many terms the series needs, and how much of their sum will cancel.
//!
//! Everything here is a heuristic in doubles. A forecast that is too hopeful gives a wide ball, never a wrong one.

use super::reflection::Orientation;
use super::sides::SeriesSide;
use super::size_exponent::{FAR, LN_PEAK_WIDTH, NEAR, PowerTerm, SizeExponent, TINY, ln_add};
use crate::integral::{Integral, Pole, SaddleEstimate};

/// The logarithm of a number of rows or columns that no machine will sum.
const LN_ASTRONOMICAL: f64 = 25.0;
/// The cancellation that is assumed for the paper's partial sum, whose value is not predicted, as a natural logarithm.
const PARTIAL_SUM_LN_CANCELLATION: f64 = 20.0;
/// Later rows are shorter, so a double sum is taken to keep only the fraction e^−this of its rectangle of cells.
const LN_RECTANGLE_OVER_CELLS: f64 = 0.45;
/// The steps of the fixed-point iteration in `exponential_series_length`.
const LENGTH_ITERATIONS: usize = 6;

/// The rows and columns that are to be summed, and what cancels between their cells.
pub(super) struct OuterForecast {
    /// The logarithms of the numbers of rows and of columns.
    pub ln_counts: [f64; 2],
    /// The logarithm of the number of cells.
    pub ln_cells: f64,
    /// ln(Σ |cell| / |value|).
    pub ln_cancellation: f64,
}

/// The numbers of terms of the inner series of a typical cell.
pub(super) struct InnerForecast {
    /// The length of u and of v.
    pub confluent_terms: f64,
    /// The length of w.
    pub w_terms: f64,
    /// The parts of those two lengths over which the terms fall.
    pub falling_terms: [f64; 2],
}

/// What all the forecasts for one integral start from.
pub(super) struct Forecaster<'a> {
    integral: &'a Integral,
    estimate: &'a SaddleEstimate,
    sides: &'a [SeriesSide],
    orientation: Orientation,
    pub size_exponent: SizeExponent,
    /// |x|.
    x: f64,
    /// L = λ + μ.
    strip_width: f64,
}

impl<'a> Forecaster<'a> {
    pub fn new(
        integral: &'a Integral,
        estimate: &'a SaddleEstimate,
        sides: &'a [SeriesSide],
        orientation: Orientation,
    ) -> Self {
        let power = |index: usize| PowerTerm::new(&sides[index]);
        let strip_width: f64 = sides.iter().map(|side| side.lambda).sum();
        let size_exponent = SizeExponent {
            powers: [power(orientation.near), orientation.far.and_then(power)],
            ln_x: estimate.x.value.ln_abs(),
            ln_strip_width: strip_width.ln(),
        };
        let x = estimate.x.value.to_f64().abs();
        Self { integral, estimate, sides, orientation, size_exponent, x, strip_width }
    }

    fn near(&self) -> &SeriesSide {
        &self.sides[self.orientation.near]
    }

    fn is_single_cell(&self) -> bool {
        self.sides.iter().all(SeriesSide::is_gamma)
    }

    /// The logarithm of what multiplies e^φ in Σ |cell|, added up over the tails and the density that make the value.
    fn ln_prefactor(&self) -> f64 {
        let Self { integral, estimate, .. } = self;
        let of_component = |ln_multiple: f64, is_share_measure: bool| {
            let part_of_gamma = |side: &SeriesSide| {
                PowerTerm::new(side).map(|power| power.ln_at(side.lambda_under(is_share_measure).ln()).exp())
            };
            let gamma: f64 = self.sides.iter().filter_map(part_of_gamma).sum();
            ln_multiple + gamma - self.near().lambda_under(is_share_measure) * self.x
        };
        let of_tail = |pole| of_component(estimate.residue(pole).ln_abs(), pole == Pole::One);
        // A density is larger than a tail by the range of t that matters, which is about 1/x. A single cell may have
        // x = 0, so there the width of the saddle stands in for that range.
        let ln_range = if self.is_single_cell() { estimate.width.ln() } else { -self.size_exponent.ln_x };
        let density =
            (integral.weight().degree() == 0).then(|| of_component(estimate.scale.ln_abs() + ln_range, false));
        integral.weight().poles().map(of_tail).chain(density).fold(f64::NEG_INFINITY, ln_add)
    }

    /// ln Σ |term|, where the terms are the cells and the residues that complete the value. `ln_t` is the peak of φ.
    fn ln_absolute_sum(&self, ln_prefactor: f64, ln_t: f64) -> f64 {
        let ln_cell_sum = if self.is_single_cell() {
            ln_prefactor
        } else {
            ln_prefactor + self.size_exponent.value(ln_t) + LN_PEAK_WIDTH
        };
        let poles = self.integral.payout.poles_from(self.orientation.crossing());
        poles.map(|(pole, _)| self.estimate.residue(pole).ln_abs()).fold(ln_cell_sum, ln_add)
    }

    /// The forecast for the whole series, cut where the cells left out add up to e^`ln_tolerance`. `ln_size` is the
    /// logarithm of the value's size.
    pub fn whole_series(&self, ln_size: f64, ln_tolerance: f64) -> OuterForecast {
        let ln_t = if self.is_single_cell() { 0.0 } else { self.size_exponent.ln_peak_position() };
        // The row and the column of the largest cell.
        let ln_peak_indices = self.size_exponent.ln_powers(ln_t);
        let ln_counts;
        let ln_cancellation;
        if ln_peak_indices.iter().all(|ln_index| *ln_index < LN_ASTRONOMICAL) {
            let ln_prefactor = self.ln_prefactor();
            // The bound on a tail's cell has 1/λ in place of 1/(λ + t), and t is about 1/x. So where λx < 1, the
            // bound is too high by 1/(λx), and the sum goes on for longer.
            let ln_overestimate = -(self.near().lambda.ln() + self.size_exponent.ln_x).min(0.0);
            let ln_negligible = ln_tolerance - ln_prefactor - ln_overestimate;
            ln_counts = [NEAR, FAR].map(|side| self.size_exponent.count_needed(side, ln_negligible).ln());
            ln_cancellation = (self.ln_absolute_sum(ln_prefactor, ln_t) - ln_size).max(0.0);
        } else {
            // The plan will be refused, so orders of magnitude are enough. The peak of φ is about (1 − β₊)(j + m).
            ln_counts = ln_peak_indices.map(|ln_index| ln_index.max(0.0));
            let ln_index_sum = ln_add(ln_peak_indices[NEAR], ln_peak_indices[FAR]);
            ln_cancellation = (ln_index_sum + self.near().one_minus_beta.ln()).exp();
        }
        let is_double_sum = ln_counts[NEAR].min(ln_counts[FAR]) > 0.0;
        let ln_cells = ln_counts[NEAR] + ln_counts[FAR] - if is_double_sum { LN_RECTANGLE_OVER_CELLS } else { 0.0 };
        OuterForecast { ln_counts, ln_cells, ln_cancellation }
    }

    /// The forecast for the paper's partial sum, which keeps `order` rows and columns.
    pub fn partial_sum(&self, order: u32) -> OuterForecast {
        let ln_counts = self.size_exponent.powers.map(|power| power.map_or(0.0, |_| f64::from(order).ln()));
        let ln_cells = ln_counts[NEAR] + ln_counts[FAR];
        OuterForecast { ln_counts, ln_cells, ln_cancellation: PARTIAL_SUM_LN_CANCELLATION }
    }

    /// The logarithm of the factor that cancels within a cell. The incomplete gamma functions of a tail cost e^(λx),
    /// and the series u and v of a two-sided law cost e^(Lx).
    pub fn ln_cancellation_within_cells(&self) -> f64 {
        let larger_lambda = self.near().lambda_under(true).max(self.near().lambda);
        (larger_lambda + if self.orientation.far.is_some() { self.strip_width } else { 0.0 }) * self.x
    }

    /// The lengths of the inner series, if each is to fall to e^−`ln_fall` of its largest term.
    pub fn inner_series(&self, outer: &OuterForecast, ln_fall: f64) -> InnerForecast {
        // The terms fall steadily only from about n = |p| + |q| on. A typical cell is halfway along each side.
        let typical_exponent = |side: usize, index: usize| match self.size_exponent.powers[side] {
            Some(power) => power.beta * outer.ln_counts[side].exp() / 2.0,
            None => self.sides[index].coefficient,
        };
        let delay = typical_exponent(NEAR, self.orientation.near)
            + self.orientation.far.map_or(0.0, |far| typical_exponent(FAR, far));
        // The term ratio of w tends to the smaller of λ/L and μ/L.
        let w_ratio = self.sides.iter().map(|side| side.lambda / self.strip_width).fold(0.5, f64::min);
        let falling_terms = [exponential_series_length(self.strip_width * self.x, ln_fall), -ln_fall / w_ratio.ln()];
        InnerForecast { confluent_terms: delay + falling_terms[0], w_terms: delay + falling_terms[1], falling_terms }
    }
}

/// The n at which y^n / n! has fallen to e^−`ln_fall` of its largest value.
fn exponential_series_length(y: f64, ln_fall: f64) -> f64 {
    let y = y.max(TINY);
    // By Stirling's formula, n ln(n/y) = n + ln_fall − y. The iteration starts above that root, and its numerator and
    // denominator are kept away from 0.
    let mut n = 3.0 * y + ln_fall;
    for _ in 0..LENGTH_ITERATIONS {
        n = (n + ln_fall - y).max(n / 2.0) / (n / y).ln().max(1.0);
    }
    // For a large y the terms follow a Gaussian with the mean y and the variance y.
    n.max(y + (2.0 * y * ln_fall).sqrt())
}
