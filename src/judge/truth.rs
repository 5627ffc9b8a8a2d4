//! What is known of a true value, and the questions that it can settle. `None` means that it cannot.

use std::cmp::Ordering;

use crate::Enclosure;
use crate::decimal::Scientific;

/// A bound on the decimal exponent of a value that is too near 0 to be written.
/// It is a tenth of the engine's limit, which leaves room for the error of the engine's estimate.
pub(super) const UNWRITABLE_EXPONENT: i64 = -100_000_000_000_000_000;

pub(super) enum Truth {
    Finite(Range),
    Infinite { is_negative: bool },
}

pub(super) struct Range {
    pub ends: [Scientific; 2],
    /// Whether 0 is ruled out, although it lies between the ends.
    pub is_unwritable: bool,
}

impl Truth {
    pub fn of(enclosure: &Enclosure) -> Self {
        match enclosure.scientific_ends() {
            Some(ends) => Self::Finite(Range { ends, is_unwritable: false }),
            None => Self::Infinite { is_negative: enclosure.sign() == Some(-1) },
        }
    }

    pub fn unwritable() -> Self {
        let ends = [-1, 1].map(|sign| Scientific::new(sign, UNWRITABLE_EXPONENT));
        Self::Finite(Range { ends, is_unwritable: true })
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Finite(range) if range.ends.iter().all(Scientific::is_zero))
    }
}

impl Range {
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
        if self.is_unwritable && candidate.is_zero() && atol.is_zero() {
            // The relative error is 1, whatever the truth is.
            return Some(is_met(&self.ends[1]));
        }
        // The margin is linear in the truth between its kinks, so its extremes are there or at the ends.
        let zero = Scientific::zero();
        let kinks = [candidate, &zero].into_iter().filter(|kink| self.holds(kink));
        let first = is_met(&self.ends[0]);
        kinks.chain([&self.ends[1]]).all(|truth| is_met(truth) == first).then_some(first)
    }

    /// Whether the doubles nearest to the candidate and to the truth are at most `steps` apart.
    pub fn is_within_steps(&self, candidate: &Scientific, steps: u64) -> Option<bool> {
        let [lower, upper] = self.ends.each_ref().map(Scientific::to_f64);
        let candidate = candidate.to_f64();
        // Beyond their range there are no steps to count.
        if candidate.is_infinite() || (lower == upper && lower.is_infinite()) {
            return Some(false);
        }
        let [below, above] = [lower, upper].map(|end| rank(end) - rank(candidate));
        let steps = i128::from(steps);
        if below > steps || above < -steps { Some(false) } else { (below >= -steps && above <= steps).then_some(true) }
    }
}

/// The signed number of steps from 0 to the double.
fn rank(double: f64) -> i128 {
    i128::from(double.abs().to_bits()) * if double < 0.0 { -1 } else { 1 }
}
