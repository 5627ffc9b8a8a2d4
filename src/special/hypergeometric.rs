//! Series whose terms have a rational ratio, and the bound on their tails.

use super::{Laurent, Linear};
use crate::real::{Ball, Mag, Real};

/// Where a series ends.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cut {
    /// The series ends where the bound on its tail is below `tolerance`, or after `limit` terms. That bound is
    /// returned.
    Converged { tolerance: Mag, limit: usize },
    /// The series ends after this many terms. The partial sum is what is wanted, so the tail counts as zero.
    Order(usize),
}

/// The series Σ t_n over n ≥ 0, with t_(n+1) / t_n = argument · (top + n) / (bottom + n). If it is confluent, the ratio
/// is also divided by n + 1.
pub(crate) struct Hypergeometric<'a, R> {
    /// The first term, t_0.
    pub term: Laurent<R>,
    pub argument: &'a Ball<R>,
    pub top: Linear<R>,
    pub bottom: Linear<R>,
    pub is_confluent: bool,
}

impl<R: Real> Hypergeometric<'_, R> {
    /// Hands each term to `take`, and returns a bound on the sum of the norms of those left out. The bound is a
    /// geometric series that starts at the first of them.
    ///
    /// If the bound is finite and not zero, then bottom + n ≥ 1 + |slope of bottom| for every term left out.
    pub fn run(mut self, cut: Cut, mut take: impl FnMut(&Laurent<R>)) -> Mag {
        let mut n = 0;
        loop {
            let norm = self.term.norm();
            match cut {
                _ if norm.is_zero() => return Mag::ZERO,
                Cut::Order(order) if n >= order => return Mag::ZERO,
                Cut::Order(_) if norm.is_finite() => {}
                Cut::Converged { tolerance, limit } if norm.is_finite() => {
                    if n >= limit || norm.is_below(tolerance) {
                        let rest = norm.geometric_sum(self.ratio_bound(n));
                        if n >= limit || rest.is_below(tolerance) {
                            return rest;
                        }
                    }
                }
                _ => return Mag::INFINITY,
            }
            take(&self.term);
            n += 1;
            self.term.mul_linear(&self.top);
            if self.term.is_zero() {
                return Mag::ZERO;
            }
            self.term.div_linear(&self.bottom);
            self.term.scale(self.argument);
            if self.is_confluent {
                self.term.div_int(n as i32);
            }
            self.top.value += 1;
            self.bottom.value += 1;
        }
    }

    /// A bound on the norms of all ratios from the n-th on, when `top` and `bottom` have been advanced by n. With a the
    /// norm of `top` and b the clearance of `bottom`, (a + k)/(b + k) ≤ max(1, a/b) for all k ≥ 0.
    fn ratio_bound(&self, n: usize) -> Mag {
        let clearance = self.bottom.clearance();
        if clearance.is_below(Mag::ONE) {
            return Mag::INFINITY;
        }
        let ratio = self.argument.upper() * (self.top.norm() / clearance).max(Mag::ONE);
        if self.is_confluent { ratio / Mag::new(n as f64 + 1.0) } else { ratio }
    }
}
