//! The function φ, from which the sizes of the cells are predicted. Nothing here is rigorous.
//!
//! Apart from a sine, a cell of the density is the integral of e^(−tx) t^p (L + t)^q over t > 0. Summed under that
//! integral, the absolute values of all terms give e^(γ − λx) ∫ e^φ(t) dt, where
//!
//! ```text
//! φ(t) = −tx + A t^β₊ + B (L + t)^β₋
//! ```
//!
//! By Laplace's method, the maximum of φ gives the size of that sum. The largest cells are near j = A t^β₊ and
//! m = B (L + t)^β₋, for the t of the maximum. These numbers can overflow a double, so we work with their logarithms.

use super::sides::SeriesSide;

/// The positions of the two sides in an array. The near side's index counts rows, and the far side's counts columns.
pub(super) const NEAR: usize = 0;
pub(super) const FAR: usize = 1;

/// Stands for a positive number that has underflowed, so that its logarithm is finite.
pub(super) const TINY: f64 = 1e-300;
/// The search for the maximum goes no farther than this in ln t.
const LONGEST_STRIDE: f64 = 1e300;
/// The bisections that place the maximum well enough for a plan.
const PLANNING_BISECTIONS: u32 = 10;
/// The logarithm of the allowance for the width of the peak, by which ∫ e^φ exceeds the peak's height.
pub(super) const LN_PEAK_WIDTH: f64 = 1.0;
/// The values of ln θ at which Chernoff's bound is tried, in the order in which they are tried.
const CHERNOFF_PARAMETERS: [f64; 7] = [9.0, 4.0, 2.0, 0.9, 0.3, 0.08, 0.01];
/// While the best count is above this, a worse one does not end the search over θ.
const IMPLAUSIBLE_COUNT: f64 = 1e6;

/// ln(e^a + e^b).
pub(super) fn ln_add(a: f64, b: f64) -> f64 {
    if a.min(b) == f64::NEG_INFINITY { a.max(b) } else { a.max(b) + (-(a - b).abs()).exp().ln_1p() }
}

/// The function y ↦ amplitude · y^β of one side.
#[derive(Clone, Copy, Debug)]
pub(super) struct PowerTerm {
    ln_amplitude: f64,
    pub beta: f64,
}

impl PowerTerm {
    /// A Gamma side has none. For any other, the amplitude is αT Γ(2 − β) / (β (1 − β)).
    pub fn new(side: &SeriesSide) -> Option<Self> {
        let ln_amplitude = side.coefficient.ln() - side.beta.max(TINY).ln() - side.one_minus_beta.ln();
        (!side.is_gamma()).then_some(Self { ln_amplitude, beta: side.beta })
    }

    /// The logarithm of the function's value at y.
    pub fn ln_at(self, ln_y: f64) -> f64 {
        self.ln_amplitude + self.beta * ln_y
    }
}

/// The function φ.
#[derive(Clone, Copy, Debug)]
pub(super) struct SizeExponent {
    /// The terms of the near and of the far side. A side that is absent or Gamma has none.
    pub powers: [Option<PowerTerm>; 2],
    pub ln_x: f64,
    /// ln L.
    pub ln_strip_width: f64,
}

impl SizeExponent {
    /// The logarithms of t and of L + t, which the two sides raise to their β.
    fn ln_bases(&self, ln_t: f64) -> [f64; 2] {
        [ln_t, ln_add(self.ln_strip_width, ln_t)]
    }

    /// The logarithms of A t^β₊ and of B (L + t)^β₋. That of a missing term is −∞.
    pub fn ln_powers(&self, ln_t: f64) -> [f64; 2] {
        let ln_bases = self.ln_bases(ln_t);
        [NEAR, FAR].map(|side| self.powers[side].map_or(f64::NEG_INFINITY, |power| power.ln_at(ln_bases[side])))
    }

    /// φ(t).
    pub fn value(&self, ln_t: f64) -> f64 {
        self.ln_powers(ln_t).iter().map(|ln_power| ln_power.exp()).sum::<f64>() - (ln_t + self.ln_x).exp()
    }

    /// Whether φ(t) + ln t rises at t. It does if the derivatives of the powers and of ln t add up to more than x.
    fn is_rising(&self, ln_t: f64) -> bool {
        let mut ln_slope = f64::NEG_INFINITY;
        for (power, ln_base) in self.powers.into_iter().zip(self.ln_bases(ln_t)) {
            if let Some(power) = power {
                ln_slope = ln_add(ln_slope, power.ln_at(ln_base) + power.beta.max(TINY).ln() - ln_base);
            }
        }
        ln_add(ln_slope, -ln_t) > self.ln_x
    }

    /// ln t at the maximum of φ(t) + ln t, which is the logarithm of the integrand in the variable ln t.
    pub fn ln_peak_position(&self) -> f64 {
        self.ln_peak_position_after(PLANNING_BISECTIONS)
    }

    /// The same, after a given number of bisections. The maximum lies beyond t = 1/x, and strides that double from
    /// there find the bracket to bisect.
    pub fn ln_peak_position_after(&self, bisections: u32) -> f64 {
        let mut low = -self.ln_x;
        let mut stride = 1.0;
        while self.is_rising(low + stride) && stride < LONGEST_STRIDE {
            low += stride;
            stride *= 2.0;
        }
        for _ in 0..bisections {
            stride /= 2.0;
            low += if self.is_rising(low + stride) { stride } else { 0.0 };
        }
        low
    }

    /// The number of rows (for `NEAR`) or columns (for `FAR`) after which the rest of ∫ e^φ is below e^`ln_tolerance`.
    ///
    /// Multiplying the side's amplitude by θ > 1 multiplies row or column n by θ^n. So, as in Chernoff's bound, those
    /// from n on add up to at most θ^(−n) times the whole sum with that larger amplitude.
    pub fn count_needed(&self, side: usize, ln_tolerance: f64) -> f64 {
        let Some(power) = self.powers[side] else { return 1.0 };
        let mut best = f64::INFINITY;
        for ln_theta in CHERNOFF_PARAMETERS {
            let mut enlarged = *self;
            enlarged.powers[side] = Some(PowerTerm { ln_amplitude: power.ln_amplitude + ln_theta, ..power });
            let count = (enlarged.value(enlarged.ln_peak_position()) + LN_PEAK_WIDTH - ln_tolerance) / ln_theta;
            if count > best && best < IMPLAUSIBLE_COUNT {
                break;
            }
            best = best.min(count);
        }
        // The indices start at 0.
        best.max(1.0) + 1.0
    }
}
