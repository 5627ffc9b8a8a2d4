//! What is known of a true value, and the tests of a candidate against it.
//!
//! A test returns `None` if its answer is not the same for every point at which the true value may lie.

use std::cmp::Ordering;

use crate::Enclosure;
use crate::decimal::Scientific;
use crate::real::MAX_EXP10;

/// A value that the engine refuses as too near 0 has been shown to be below 10^this in size.
const UNDERFLOW_EXPONENT: i64 = -(MAX_EXP10 as i64);

/// An enclosure of the true value, in the form that the tests compute with.
pub(super) enum TrueValue {
    Finite(TrueInterval),
    Infinite { is_negative: bool },
}

/// An interval that holds the true value.
pub(super) struct TrueInterval {
    /// The lower and the upper end.
    pub ends: [Scientific; 2],
    /// Whether the value is known not to be 0, although 0 lies between the ends.
    pub is_nonzero: bool,
}

impl TrueValue {
    pub fn of(enclosure: &Enclosure) -> Self {
        match enclosure.scientific_ends() {
            Some(ends) => Self::Finite(TrueInterval { ends, is_nonzero: false }),
            None => Self::Infinite { is_negative: enclosure.sign() == Some(-1) },
        }
    }

    /// A value that is too near 0 for the engine to write.
    pub fn underflow(is_nonzero: bool) -> Self {
        let ends = [-1, 1].map(|sign| Scientific::new(sign, UNDERFLOW_EXPONENT));
        Self::Finite(TrueInterval { ends, is_nonzero })
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Finite(interval) if interval.ends.iter().all(Scientific::is_zero))
    }
}

impl TrueInterval {
    pub fn holds(&self, number: &Scientific) -> bool {
        self.ends[0].compare(number).is_le() && number.compare(&self.ends[1]).is_le()
    }

    /// Whether |candidate − truth| ≤ atol + rtol · |truth|.
    pub fn is_within(&self, candidate: &Scientific, atol: &Scientific, rtol: &Scientific) -> Option<bool> {
        let is_met = |truth: &Scientific| {
            let (larger, smaller) =
                if candidate.compare(truth) == Ordering::Less { (truth, candidate) } else { (candidate, truth) };
            !Scientific::sum(&[atol, &rtol.times(&truth.abs()), smaller, &larger.negated()]).is_negative()
        };
        if self.is_nonzero && candidate.is_zero() && atol.is_zero() {
            // The relative error is 1, whatever the truth is.
            return Some(is_met(&self.ends[1]));
        }
        // As a function of the true value, the tolerance minus the error is piecewise linear, with kinks at 0 and at
        // the candidate. So its extremes are at those kinks or at the ends.
        let zero = Scientific::zero();
        let kinks = [candidate, &zero].into_iter().filter(|kink| self.holds(kink));
        let first = is_met(&self.ends[0]);
        kinks.chain([&self.ends[1]]).all(|truth| is_met(truth) == first).then_some(first)
    }

    /// Whether at most `steps` steps from one double to the next lead from the double nearest to the candidate to the
    /// one nearest to the true value.
    pub fn is_within_ulps(&self, candidate: &Scientific, steps: u64) -> Option<bool> {
        let [lower, upper] = self.ends.each_ref().map(Scientific::to_f64);
        let candidate = candidate.to_f64();
        // Beyond the range of doubles there are no steps to count.
        if candidate.is_infinite() || (lower == upper && lower.is_infinite()) {
            return Some(false);
        }
        let [below, above] = [lower, upper].map(|end| ordinal(end) - ordinal(candidate));
        let steps = i128::from(steps);
        if below > steps || above < -steps { Some(false) } else { (below >= -steps && above <= steps).then_some(true) }
    }
}

/// The signed number of steps from 0 to the double. The bits of positive doubles count them in order.
fn ordinal(double: f64) -> i128 {
    i128::from(double.abs().to_bits()) * if double < 0.0 { -1 } else { 1 }
}
