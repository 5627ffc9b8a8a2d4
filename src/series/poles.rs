//! How near the exponents p, q and s = p + q are to integers, where the terms of a cell have poles.

use std::f64::consts::LN_2;

use super::sides::SeriesSide;
use crate::exact::Exact;
use crate::real::{Ball, Real, Wide};

/// Doubles cannot be trusted to tell an exponent from an integer within this share of its size.
const CLOSE: f64 = 1e-12;
/// Rationals whose denominators have no more bits than this come so little near an integer that it costs no time.
const SHORT_BITS: u64 = 64;
/// A forecast looks at no more cells than this, and at no more of those that doubles cannot tell from a pole.
const MAX_CELLS_SCANNED: usize = 100_000;
const MAX_CLOSE_LOOKS: usize = 8;

/// How an exponent p, q or s stands to the integers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Proximity {
    Integer(i64),
    /// The logarithm of the distance to the nearest one.
    Apart(f64),
}

impl Proximity {
    /// Decided from `exact` whenever the double `double` is too near an integer to tell.
    fn new(double: f64, scale: f64, exact: impl FnOnce() -> Exact) -> Self {
        let (nearest, gap) = (double.round(), (double - double.round()).abs());
        if gap > CLOSE * scale {
            return Self::Apart(gap.ln());
        }
        let difference = &exact() - &Exact::from(nearest as i64);
        if difference.is_zero() {
            Self::Integer(nearest as i64)
        } else {
            Self::Apart(Ball::<Wide>::from_exact(&difference, 53).to_wide().ln_abs())
        }
    }

    /// The ball itself, or the exact integer that it stands for.
    pub fn snap<R: Real>(self, ball: Ball<R>) -> Ball<R> {
        match self {
            Self::Integer(n) => Ball::from_f64(n as f64, ball.bits()),
            Self::Apart(_) => ball,
        }
    }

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

/// The exponents along one side: β · index, or −αT for a Gamma side, or 0 for an absent one.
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

    /// The number of rows or columns in the paper's partial sum of this order.
    pub fn count(self, order: usize) -> usize {
        if self.0.is_some_and(|side| !side.is_gamma()) { order } else { 1 }
    }
}

/// The proximity of s in the cell of row j and column m.
pub(super) fn cell_proximity([near, far]: [Exponents; 2], j: usize, m: usize) -> Proximity {
    let (p, q) = (near.double(j), far.double(m));
    Proximity::new(p + q, p.abs() + q.abs() + 1.0, || &near.exact(j) + &far.exact(m))
}

/// The bits that a cell loses to its nearness to poles. Terms of size 1/d cancel at a distance d from a pole in s,
/// and d has an error of its own.
pub(super) fn bits_lost(s: Proximity, p: Proximity, q: Proximity) -> f64 {
    2.0 * s.bits_lost() + p.bits_lost() + q.bits_lost()
}

/// A forecast of the most bits that any of the first `counts` rows and columns loses in that way.
pub(super) fn predicted_bits_lost(axes: [Exponents; 2], counts: [usize; 2]) -> f64 {
    let is_short = |axis: &Exponents| axis.exact(1).as_rational().is_some_and(|step| step.denom().bits() <= SHORT_BITS);
    if axes.iter().all(is_short) {
        return 0.0;
    }
    let cells = (0..counts[0]).flat_map(|j| (0..counts[1]).map(move |m| (j, m))).take(MAX_CELLS_SCANNED);
    let is_close =
        |exponent: f64| exponent != 0.0 && (exponent - exponent.round()).abs() <= CLOSE * (exponent.abs() + 1.0);
    let close_cells = cells.filter(|&(j, m)| {
        let (p, q) = (axes[0].double(j), axes[1].double(m));
        is_close(p) || is_close(q) || is_close(p + q)
    });
    let lost = |(j, m)| bits_lost(cell_proximity(axes, j, m), axes[0].proximity(j), axes[1].proximity(m));
    close_cells.take(MAX_CLOSE_LOOKS).map(lost).fold(0.0, f64::max)
}
