//! Summation that keeps the error of adding apart from the error already in the terms.
//!
//! The midpoints are added as exact numbers, so the radii that arise are those of adding alone.

use super::{Ball, Mag, Real, Wide};
use crate::Summation;

/// A finished sum, with the parts of its error and the sizes of its terms. The terms may be sums themselves, which are
/// called inner sums here.
#[derive(Clone, Debug)]
pub(crate) struct Tally<R> {
    /// The sum, with all its errors.
    pub value: Ball<R>,
    /// The part of the radius that the additions caused.
    pub adding_error: Mag,
    /// The part of the radius that stands for terms left out.
    pub truncation_error: Mag,
    /// Σ |term|, where an inner sum that was [`closed`](Self::closed) counts as one term.
    pub magnitude: Mag,
    /// Σ |term|, where the terms of every inner sum count one by one.
    pub opened_magnitude: Mag,
    /// The largest |term|, counted as in `magnitude`.
    pub largest: Mag,
    /// The number of terms, counted as in `opened_magnitude`.
    pub terms: u64,
    /// With Neumaier's method, the exact sum of the terms' midpoints minus the midpoint of `value`, up to errors of the
    /// second order in the unit roundoff. It lets the diagnostics tell the error of adding from that of the terms.
    pub leftover: Wide,
}

impl<R: Real> Tally<R> {
    /// A sum that was added up elsewhere, as a single term of an outer one. `rest` bounds what it left out, and
    /// `magnitude` is Σ |term| of its `terms`.
    pub fn of_closed_sum(value: Ball<R>, rest: Mag, magnitude: Mag, terms: u64) -> Self {
        let size = value.mid_size();
        Self {
            value: value.widened(rest),
            adding_error: Mag::ZERO,
            truncation_error: rest,
            magnitude: size,
            opened_magnitude: magnitude,
            largest: size,
            terms,
            leftover: Wide::ZERO,
        }
    }

    /// The sum times `factor`.
    pub fn scaled(self, factor: &Ball<R>) -> Self {
        let size = factor.upper();
        Self {
            value: self.value * factor,
            adding_error: self.adding_error * size,
            truncation_error: self.truncation_error * size,
            magnitude: self.magnitude * size,
            opened_magnitude: self.opened_magnitude * size,
            largest: self.largest * size,
            terms: self.terms,
            leftover: if self.leftover.is_zero() { Wide::ZERO } else { self.leftover * factor.to_wide() },
        }
    }

    pub fn negated(self) -> Self {
        Self { value: -self.value, leftover: -self.leftover, ..self }
    }

    /// The sum as a single term of an outer one.
    pub fn closed(self) -> Self {
        let size = self.value.mid_size();
        Self { magnitude: size, largest: size, ..self }
    }
}

/// A running sum.
#[derive(Clone, Debug)]
pub(crate) struct Sum<R> {
    method: Summation,
    /// `value` is the running total, whose radius is the error of this sum's own additions.
    tally: Tally<R>,
    /// The compensation of Kahan's or Neumaier's method: what the additions have lost so far.
    carry: Ball<R>,
    /// For pairwise summation: each sum of 2^level terms that has not yet been added to another of its level.
    partial_sums: Vec<(Ball<R>, u32)>,
    /// The sum of the radii of the terms, and of the bounds on the terms left out.
    term_error: Mag,
}

impl<R: Real> Sum<R> {
    /// An empty sum. `method` matters only to a backend of fixed precision. The others add naively, since they can be
    /// given more bits instead.
    pub fn new(method: Summation, bits: u32) -> Self {
        Self::by(if R::FIXED_BITS.is_some() { method } else { Summation::Naive }, bits)
    }

    /// An empty sum that follows `method` on any backend. All its terms should have these `bits`.
    pub fn by(method: Summation, bits: u32) -> Self {
        let tally = Tally {
            value: Ball::zero(bits),
            adding_error: Mag::ZERO,
            truncation_error: Mag::ZERO,
            magnitude: Mag::ZERO,
            opened_magnitude: Mag::ZERO,
            largest: Mag::ZERO,
            terms: 0,
            leftover: Wide::ZERO,
        };
        let carry = Ball::zero(if method == Summation::Naive { 53 } else { bits });
        Self { method, tally, carry, partial_sums: Vec::new(), term_error: Mag::ZERO }
    }

    #[inline]
    pub fn add(&mut self, term: &Ball<R>) {
        let size = term.mid_size();
        self.tally.magnitude += size;
        self.tally.opened_magnitude += size;
        self.tally.largest = self.tally.largest.max(size);
        self.tally.terms += 1;
        self.accumulate(term);
    }

    /// Adds all the terms of another sum.
    pub fn merge(&mut self, other: &Tally<R>) {
        self.tally.adding_error += other.adding_error;
        self.tally.truncation_error += other.truncation_error;
        self.tally.magnitude += other.magnitude;
        self.tally.opened_magnitude += other.opened_magnitude;
        self.tally.largest = self.tally.largest.max(other.largest);
        self.tally.terms += other.terms;
        self.tally.leftover = self.tally.leftover + other.leftover;
        self.accumulate(&other.value);
    }

    /// Allows for terms that were left out, given a bound on their sum.
    pub fn truncate(&mut self, bound: Mag) {
        self.tally.truncation_error += bound;
        self.term_error += bound;
    }

    #[inline]
    fn accumulate(&mut self, term: &Ball<R>) {
        self.term_error += term.radius;
        let total = &mut self.tally.value;
        match self.method {
            Summation::Naive => {
                let inexact = total.mid.add(&term.mid);
                total.update_radius(inexact, |radius| radius);
            }
            Summation::Kahan => self.carry = add_with_carry(total, term.midpoint() + &self.carry),
            Summation::Neumaier => {
                let mut smaller = term.midpoint();
                if total.mid_size().is_below(smaller.mid_size()) {
                    std::mem::swap(total, &mut smaller);
                }
                self.carry += &add_with_carry(total, smaller);
            }
            Summation::Pairwise => {
                let mut sum = term.midpoint();
                let mut level = 0;
                while let Some((partner, _)) = self.partial_sums.pop_if(|(_, other)| *other == level) {
                    sum = partner + sum;
                    level += 1;
                }
                self.partial_sums.push((sum, level));
            }
        }
    }

    pub fn finish(self) -> Tally<R> {
        let mut value = self.partial_sums.iter().rev().fold(self.tally.value, |sum, (part, _)| sum + part);
        let mut leftover = self.tally.leftover;
        if self.method == Summation::Neumaier {
            // Knuth's two-sum gives what the last addition loses.
            let total = value.to_wide();
            let carry = self.carry.to_wide();
            let sum = total + carry;
            let taken = sum - total;
            leftover = leftover + ((total - (sum - taken)) + (carry - taken));
        }
        if self.method != Summation::Naive {
            value += &self.carry;
        }
        let adding_error = self.tally.adding_error + value.radius;
        Tally { value: value.widened(self.term_error), adding_error, leftover, ..self.tally }
    }
}

/// Replaces the point `total` by the rounded sum, and returns a ball around what rounding lost.
#[inline]
fn add_with_carry<R: Real>(total: &mut Ball<R>, term: Ball<R>) -> Ball<R> {
    let before = total.clone();
    total.mid.add(&term.mid);
    term - (&*total - before)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sum(method: Summation, terms: &[f64]) -> Tally<Wide> {
        let mut sum = Sum::new(method, 53);
        terms.iter().for_each(|&term| sum.add(&Ball::from_f64(term, 53)));
        sum.finish()
    }

    #[test]
    fn neumaier_gets_a_sum_that_naive_and_kahan_summation_lose() {
        let total = |method| sum(method, &[1.0, 1e100, 1.0, -1e100]).value.to_f64();
        assert_eq!([Summation::Naive, Summation::Kahan, Summation::Neumaier].map(total), [0.0, 0.0, 2.0]);
    }

    #[test]
    fn the_leftover_completes_a_nested_sum_exactly() {
        let tiny = (-70f64).exp2();
        let mut outer = Sum::new(Summation::Neumaier, 53);
        outer.merge(&sum(Summation::Neumaier, &[1.0, tiny]).negated().scaled(&Ball::from_f64(4.0, 53)));
        outer.merge(&sum(Summation::Neumaier, &[tiny, 5.0]));
        let tally = outer.finish();
        assert_eq!((tally.value.to_f64(), tally.leftover.to_f64()), (1.0, -3.0 * tiny));
    }
}
