//! How near the exponents p, q and s = p + q are to integers, where the terms of a cell have poles.

use std::cmp::Ordering;
use std::f64::consts::LN_2;

use num_integer::Integer;
use num_traits::ToPrimitive;

use super::sides::SeriesSide;
use crate::exact::Exact;
use crate::real::{Ball, Real, Wide};

/// Doubles are not trusted to tell an exponent from an integer within this fraction of its size. It is some thousands
/// of times their rounding error.
const CLOSE_FRACTION: f64 = 1e-12;
/// A multiple of a rational whose denominator has at most this many bits is either an integer or well away from one.
/// The bits that it can lose are too few to matter for the time.
const SHORT_DENOMINATOR_BITS: u64 = 64;
/// A forecast scans at most this many cells in doubles.
const MAX_CELLS_SCANNED: usize = 100_000;
/// Of the cells that doubles cannot tell from a pole, it examines at most this many in exact numbers.
const MAX_EXACT_CHECKS: usize = 8;

/// How near an exponent p, q or s is to an integer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Proximity {
    /// It is exactly this integer.
    Integer(i64),
    /// It is not an integer, and this is the logarithm of its distance to the nearest one. That is −∞ for a number
    /// with functions that cannot be told from an integer, for which no number of bits is enough.
    Apart(f64),
}

impl Proximity {
    /// `double` is the exponent as a double, and `scale` is the size of the terms that were rounded to form it. Where
    /// that is too near an integer to tell, the `exact` exponent decides. Only it can give `Integer`.
    fn new(double: f64, scale: f64, exact: impl FnOnce() -> Exact) -> Self {
        let nearest = double.round();
        let gap = (double - nearest).abs();
        if gap > CLOSE_FRACTION * scale {
            return Self::Apart(gap.ln());
        }
        let difference = &exact() - &Exact::from(nearest as i64);
        match difference.sign() {
            Some(Ordering::Equal) => Self::Integer(nearest as i64),
            Some(_) => Self::Apart(Ball::<Wide>::from_exact(&difference, 53).to_wide().ln_abs()),
            None => Self::Apart(f64::NEG_INFINITY),
        }
    }

    /// The exponent's `ball`, narrowed to a single point if the exponent is an integer.
    pub fn snap<R: Real>(self, ball: Ball<R>) -> Ball<R> {
        match self {
            Self::Integer(n) => Ball::from_f64(n as f64, ball.bits()),
            Self::Apart(_) => ball,
        }
    }

    /// Whether the exponent is one of 0, 1, 2, ….
    pub fn is_natural(self) -> bool {
        matches!(self, Self::Integer(0..))
    }

    /// The bits that a division by the distance loses.
    fn bits_lost(self) -> f64 {
        match self {
            Self::Integer(_) => 0.0,
            Self::Apart(ln_distance) => (-ln_distance / LN_2).max(0.0),
        }
    }
}

/// The exponents of all rows, or of all columns. They are β · index, or the single exponent −αT for a Gamma side, or
/// the single exponent 0 for an absent one.
#[derive(Clone, Copy)]
pub(super) struct Exponents<'a>(pub Option<&'a SeriesSide>);

impl Exponents<'_> {
    fn double(self, index: usize) -> f64 {
        match self.0 {
            Some(SeriesSide { gamma_shape: Some(shape), .. }) => -shape.to_f64(),
            Some(side) => side.exact_beta.to_f64() * index as f64,
            None => 0.0,
        }
    }

    fn exact(self, index: usize) -> Exact {
        match self.0 {
            Some(SeriesSide { gamma_shape: Some(shape), .. }) => -shape,
            Some(side) => &side.exact_beta * &Exact::from(index as u64),
            None => Exact::zero(),
        }
    }

    pub fn proximity(self, index: usize) -> Proximity {
        Proximity::new(self.double(index), self.double(index).abs() + 1.0, || self.exact(index))
    }

    /// Whether there is a series of exponents, and not just a single one.
    pub fn has_many(self) -> bool {
        self.0.is_some_and(|side| !side.is_gamma())
    }

    /// The number of rows or columns in the paper's partial sum of this order.
    pub fn count(self, order: usize) -> usize {
        if self.has_many() { order } else { 1 }
    }
}

/// The proximity of s in the cell of row j and column m.
pub(super) fn cell_proximity([near, far]: [Exponents; 2], j: usize, m: usize) -> Proximity {
    let p = near.double(j);
    let q = far.double(m);
    Proximity::new(p + q, p.abs() + q.abs() + 1.0, || &near.exact(j) + &far.exact(m))
}

/// The bits that a cell loses to its nearness to poles. At a distance d from a pole in s, terms of size 1/d cancel.
/// The rounding of s is also 1/d times larger relative to d, so that distance counts twice.
pub(super) fn bits_lost(s: Proximity, p: Proximity, q: Proximity) -> f64 {
    2.0 * s.bits_lost() + p.bits_lost() + q.bits_lost()
}

/// A forecast of the most bits that any cell in the first `rows` and `columns` loses in that way.
pub(super) fn predicted_bits_lost([near, far]: [Exponents; 2], [rows, columns]: [usize; 2]) -> f64 {
    let is_short =
        |side: Exponents| side.exact(1).as_rational().is_some_and(|step| step.denom().bits() <= SHORT_DENOMINATOR_BITS);
    if is_short(near) && is_short(far) {
        return 0.0;
    }
    let cells = (0..rows).flat_map(|j| (0..columns).map(move |m| (j, m))).take(MAX_CELLS_SCANNED);
    let is_close = |exponent: f64| {
        exponent != 0.0 && (exponent - exponent.round()).abs() <= CLOSE_FRACTION * (exponent.abs() + 1.0)
    };
    let close_cells = cells.filter(|&(j, m)| {
        let p = near.double(j);
        let q = far.double(m);
        is_close(p) || is_close(q) || is_close(p + q)
    });
    let lost = |(j, m)| bits_lost(cell_proximity([near, far], j, m), near.proximity(j), far.proximity(m));
    close_cells.take(MAX_EXACT_CHECKS).map(lost).fold(0.0, f64::max)
}

/// About the share of a double sum's cells that are on a pole. It is 1 over the common denominator of the two β.
pub(super) fn pole_share(sides: [&SeriesSide; 2]) -> f64 {
    match sides.map(|side| side.exact_beta.as_rational().and_then(|beta| beta.denom().to_u32())) {
        [Some(a), Some(b)] => 1.0 / u64::from(a).lcm(&b.into()) as f64,
        _ => 0.0,
    }
}
