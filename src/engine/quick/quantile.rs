//! A quantile in doubles, by Newton's method on the logarithm of the smaller tail. The nodes of a tail give its density too.
//!
//! The search is in the reduced x. It is only a heuristic: the result rests on the tails at two points on either side.

use std::f64::consts::LN_2;

use super::kernel::{Kernel, input, law_in_doubles};
use crate::contour::Rung;
use crate::contract::Case;
use crate::exact::Exact;
use crate::integral::{LawNumbers, Payout, PayoutNumbers};
use crate::model::Input;
use crate::real::{Approx, UNIT};

/// The tolerance of the tails while the root is still far.
const ROUGH_TOLERANCE: f64 = 1e-5;
/// The rough search ends with a step that changes the tail by less than this. Two more steps then reach full accuracy.
const ROUGH_EXCESS: f64 = 2e-4;
const MAX_ROUGH_STEPS: usize = 40;
const MAX_FINE_STEPS: usize = 5;
/// Where the root may be very near a singular point at 0, the end of a bracket moves towards that by this factor.
const SHRINKAGE: f64 = 32.0;
/// The ends of the last bracket lie this many errors of the tail from the root.
const BRACKET_MARGINS: [f64; 2] = [1.25, 3.0];
/// The largest relative error bound of a quantile that is delivered.
const LEAST_ACCURACY: f64 = 1e-3;

/// The equation tail(x) = probability, for the smaller tail.
struct Equation<'a> {
    law: &'a LawNumbers<Approx>,
    tail: Rung,
    payout: Payout<Approx>,
    probability: Approx,
    /// 1 for the cdf, and −1 for the sf, which falls.
    direction: f64,
}

impl<'a> Equation<'a> {
    fn new(law: &'a LawNumbers<Approx>, case: &Case) -> Self {
        let below = case.required(Input::Probability);
        let cdf = Payout::new(case, input);
        let (payout, probability, direction) = match below.to_f64() > 0.5 {
            true => (cdf.other_tail(), input(&(&Exact::one() - below)), -1.0),
            false => (cdf, input(below), 1.0),
        };
        let tail = Rung::new(&payout, &PayoutNumbers::new(&payout, law, false, &Approx::clone), None, 0);
        Self { law, tail, payout, probability, direction }
    }

    /// The tails at some points in rising order, if each has a few digits.
    fn tails<const N: usize>(&self, kernel: Kernel, points: [f64; N]) -> Option<[Rung; N]> {
        let mut rungs = [self.tail; N];
        rungs.iter_mut().zip(points).for_each(|(rung, x)| rung.reduced_x = Approx::exact(x));
        kernel.ladder(self.law, self.payout.weight).evaluate(&mut rungs);
        let is_good = |rung: &Rung| rung.value.value > 0.0 && rung.value_within(LEAST_ACCURACY).is_some();
        rungs.iter().all(is_good).then_some(rungs)
    }

    /// The *excess* ±ln(tail / probability), which rises with x, and Newton's step from there.
    fn excess_and_step(&self, tail: &Rung) -> (f64, f64) {
        let logarithm = ((tail.value.value - self.probability.value) / self.probability.value).ln_1p();
        (self.direction * logarithm, -logarithm * tail.value.value / tail.slope)
    }

    /// A point at which the tail is near the probability.
    fn search(&self, kernel: Kernel) -> Option<f64> {
        let cumulant = &self.law.cumulant;
        let [mean, variance] =
            cumulant.derivatives(&cumulant.strip.point(Approx::exact(0.0))).map(|moment| moment.value);
        let (mean, mut stride) = if (mean + variance).is_finite() { (mean, variance.sqrt()) } else { (0.0, 1.0) };
        // This is near the normal law's quantile, both at the median and far out.
        let depth = -(self.probability.value.ln() + LN_2);
        let mut x = mean - self.direction * stride * ((2.0 * depth + 1.0).sqrt() - 1.0 + 0.2 * depth.min(2.0));
        let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
        let mut last_good = None;
        let mut last_excess = f64::INFINITY;
        for _ in 0..MAX_ROUGH_STEPS {
            let Some([tail]) = self.tails(kernel, [x]) else {
                // The point may be outside the law's support.
                x = match last_good {
                    Some(good) => x.midpoint(good),
                    None if x != mean => mean,
                    None => return None,
                };
                continue;
            };
            last_good = Some(x);
            let (excess, step) = self.excess_and_step(&tail);
            if excess.abs() < ROUGH_EXCESS {
                return Some(x + step);
            }
            *(if excess > 0.0 { &mut high } else { &mut low }) = x;
            let is_singular = cumulant.order() < 1.0;
            let is_progress = excess.abs() < 0.7 * std::mem::replace(&mut last_excess, excess.abs());
            x = match x + step {
                next if low < next && next < high && (is_progress || (high - low).is_infinite()) => next,
                _ if (high - low).is_infinite() => {
                    stride *= 2.0;
                    x - stride.copysign(excess)
                }
                _ if is_singular && low < 0.0 && 0.0 < high => (if -low > high { low } else { high }) / SHRINKAGE,
                _ if is_singular && low * high > 0.0 => (low * high).sqrt().copysign(low),
                _ => low.midpoint(high),
            };
        }
        None
    }

    /// The root with its error bound, and the relative error bound of the tail there.
    fn solve(&self, kernel: Kernel) -> Option<(Approx, f64)> {
        let mut x = self.search(kernel.with_tolerance(Some(ROUGH_TOLERANCE)))?;
        let kernel = kernel.with_tolerance(None);
        for _ in 0..MAX_FINE_STEPS {
            let [tail] = self.tails(kernel, [x])?;
            let (excess, step) = self.excess_and_step(&tail);
            x += step;
            if excess * excess > UNIT / 16.0 {
                continue;
            }
            let spread = (tail.value.error + self.probability.error) / tail.slope.abs();
            let brackets = |margin: &f64| self.is_bracket(kernel, x, margin * spread + 2.0 * UNIT * x.abs());
            let margin = BRACKET_MARGINS.into_iter().find(brackets)?;
            let root = Approx { value: x, error: margin * spread + 3.0 * UNIT * x.abs() };
            return Some((root, tail.value.error / tail.value.value));
        }
        None
    }

    /// Whether the tails at x ± radius are on either side of the probability, by more than their bounds.
    fn is_bracket(&self, kernel: Kernel, x: f64, radius: f64) -> bool {
        self.tails(kernel, [x - radius, x + radius]).is_some_and(|[below, above]| {
            let [below, above] = [below, above].map(|tail| tail.value - &self.probability);
            -self.direction * below.value > below.error && self.direction * above.value > above.error
        })
    }
}

pub(super) fn evaluate(kernel: Kernel, law: &LawNumbers<Approx>, case: &Case) -> Option<Approx> {
    let (root, tail_error) = Equation::new(law, case).solve(kernel)?;
    let quantile = match (case.input(Input::XShift), case.input(Input::XMean)) {
        (Some(shift), _) => root + &law.linear_coefficient + &input(shift),
        (None, Some(mean)) => root - &law.cumulant.slope_at_zero() + &input(mean),
        (None, None) => root + &law.linear_coefficient,
    };
    let relative = quantile.error / quantile.value.abs();
    // A quantile near 0 has a large relative error by any method, unless the location has just cancelled in it.
    let is_inherent = tail_error <= kernel.goal.acceptable && quantile.error < 2.0 * root.error;
    (relative <= kernel.goal.acceptable || (is_inherent && relative < LEAST_ACCURACY)).then_some(quantile)
}

/// The quantile of X, or of X less its mean, as a starting point for more digits.
pub(crate) fn root_in_doubles(kernel: Kernel, case: &Case, is_centred: bool) -> Option<Approx> {
    let law = law_in_doubles(case)?;
    let (root, _) = Equation::new(&law, case).solve(kernel)?;
    let root = if is_centred { root - &law.cumulant.slope_at_zero() } else { root + &law.linear_coefficient };
    (root.error < LEAST_ACCURACY * root.value.abs()).then_some(root)
}
