//! Bounds an integral along a curve piece by piece, halving each piece until its bound is tight or does not matter.
//!
//! Any partition gives a valid bound, so the rules for stopping need no proof.

use crate::real::Mag;

/// A piece is not split if its bound is within this factor of its estimate.
const TIGHT: f64 = 6.0;
/// The most halvings of one piece.
const MAX_DEPTH: u32 = 44;

/// A curve with a real parameter, and a function that is not negative along it.
pub(super) trait Curve {
    /// What a bound needs to know of one end of a piece.
    type End;

    fn end(&self, parameter: f64) -> Self::End;

    /// An upper bound on the integral between two parameters, and a way to estimate what a fine partition would give.
    fn piece<'s>(&'s self, a: &'s (f64, Self::End), b: &'s (f64, Self::End)) -> (Mag, impl FnOnce() -> Mag);
}

pub(super) struct Bisection {
    /// A piece whose bound is below this does not matter.
    pub negligible: Mag,
    /// How many more pieces may be split.
    pub splits_left: usize,
}

impl Bisection {
    /// A bound on the integral from the parameter `start` to `end`, beginning with pieces of at most this `width`.
    pub fn integral(&mut self, curve: &impl Curve, start: f64, end: f64, width: f64) -> Mag {
        let count = ((end - start).abs() / width).ceil().max(1.0) as usize;
        let mut total = Mag::ZERO;
        let mut last = (start, curve.end(start));
        for index in 1..=count {
            let parameter = if index == count { end } else { start + (end - start) * index as f64 / count as f64 };
            let next = (parameter, curve.end(parameter));
            total += self.piece(curve, &last, &next, 0);
            last = next;
        }
        total
    }

    fn piece<C: Curve>(&mut self, curve: &C, a: &(f64, C::End), b: &(f64, C::End), depth: u32) -> Mag {
        let (bound, estimate) = curve.piece(a, b);
        if bound.is_below(self.negligible) || depth >= MAX_DEPTH || self.splits_left == 0 {
            return bound;
        }
        let estimate = estimate();
        if bound.is_below(estimate * Mag::new(TIGHT)) || !estimate.is_finite() {
            return bound;
        }
        self.splits_left -= 1;
        let parameter = (a.0 + b.0) / 2.0;
        let middle = (parameter, curve.end(parameter));
        self.piece(curve, a, &middle, depth + 1) + self.piece(curve, &middle, b, depth + 1)
    }
}
