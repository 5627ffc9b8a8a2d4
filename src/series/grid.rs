//! The cells to sum: where the poles are, and how many bits each cell needs.

use std::f64::consts::LN_2;

use super::frame::Frame;
use super::plan::Plan;
use super::truncation::Majorant;
use crate::error::Result;
use crate::model::Side;
use crate::real::{Ball, Mag, Real, Wide};
use crate::{Error, ErrorKind, Exact};

/// How an exponent p, q or s stands to the integers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Proximity {
    Integer(i64),
    /// The logarithm of the distance to the nearest one.
    Apart(f64),
}

impl Proximity {
    /// Decided from `exact` whenever the double `rough` is too near an integer to tell.
    fn new(rough: f64, scale: f64, exact: impl FnOnce() -> Exact) -> Self {
        let (nearest, gap) = (rough.round(), (rough - rough.round()).abs());
        if gap > 1e-12 * scale {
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
pub(super) struct Exponents<'a>(pub Option<&'a Side>);

impl Exponents<'_> {
    fn rough(self, index: usize) -> f64 {
        match self.0 {
            Some(side) if side.beta.is_zero() => -side.intensity.to_f64(),
            Some(side) => side.beta.to_f64() * index as f64,
            None => 0.0,
        }
    }

    fn exact(self, index: usize) -> Exact {
        match self.0 {
            Some(side) if side.beta.is_zero() => -&side.intensity,
            Some(side) => &side.beta * &Exact::from(index as u64),
            None => Exact::zero(),
        }
    }

    fn proximity(self, index: usize) -> Proximity {
        Proximity::new(self.rough(index), self.rough(index).abs() + 1.0, || self.exact(index))
    }

    fn count(self, order: usize) -> usize {
        if self.0.is_some_and(|side| !side.beta.is_zero()) { order } else { 1 }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    /// Of s = p + q. An integer is a pole.
    pub proximity: Proximity,
    pub bits: u32,
}

pub(super) struct Grid {
    /// Of p, by row.
    pub row_exponents: Vec<Proximity>,
    /// Of q, by column.
    pub column_exponents: Vec<Proximity>,
    pub rows: Vec<Vec<Cell>>,
    /// A bound on the contribution of the cells that are left out.
    pub remainder: Mag,
}

impl Grid {
    pub fn new<R: Real>(frame: &Frame<R>, plan: &Plan) -> Result<Self> {
        let (near, far) = (Exponents(Some(frame.near.exact)), Exponents(frame.far.as_ref().map(|far| far.exact)));
        let (sizes, remainder) = if plan.order.is_some() || near.count(2) * far.count(2) == 1 {
            let order = plan.order.unwrap_or(1);
            (vec![vec![Mag::ONE; far.count(order)]; near.count(order)], Mag::ZERO)
        } else {
            let unclear = || Error::new(ErrorKind::Inaccurate, "the series cannot tell x from 0 at this precision");
            let limit = (8.0 * plan.ln_cells.exp()) as usize + 1000;
            let truncation = Majorant::new(frame).ok_or_else(unclear)?.truncate(Mag::exp(plan.ln_tolerance), limit);
            (truncation.rows, truncation.remainder)
        };
        let ln_largest = sizes.iter().flatten().fold(Mag::ZERO, |largest, size| largest.max(*size)).ln();
        let columns = sizes.iter().map(Vec::len).max().unwrap_or(0);
        let row_exponents: Vec<_> = (0..sizes.len()).map(|j| near.proximity(j)).collect();
        let column_exponents: Vec<_> = (0..columns).map(|m| far.proximity(m)).collect();
        let cell = |j: usize, m: usize, size: Mag| {
            let (p, q) = (near.rough(j), far.rough(m));
            let proximity = Proximity::new(p + q, p.abs() + q.abs() + 1.0, || &near.exact(j) + &far.exact(m));
            // Terms of size 1/d cancel at a distance d from a pole, and d has its own error.
            let near_poles =
                2.0 * proximity.bits_lost() + row_exponents[j].bits_lost() + column_exponents[m].bits_lost();
            let smallness = ((ln_largest - size.ln()) / LN_2).clamp(0.0, plan.bits);
            Cell { proximity, bits: ((plan.bits - smallness).max(40.0) + near_poles) as u32 }
        };
        let row =
            |(j, sizes): (usize, &Vec<Mag>)| sizes.iter().enumerate().map(|(m, size)| cell(j, m, *size)).collect();
        let rows = sizes.iter().enumerate().map(row).collect();
        let grid = Self { row_exponents, column_exponents, rows, remainder };
        if plan.order.is_some() && frame.far.is_some() && grid.has_pole() {
            let message = "the paper's partial sum is infinite here: a term sits on a pole, since beta_p * j + beta_m * m \
                           (with -alpha * maturity for a Gamma side) is an integer; without --terms the limit is taken";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        Ok(grid)
    }

    /// The cells that do not vanish. Those with p = 0, 1, 2, … do.
    fn live_cells(&self) -> impl Iterator<Item = &Cell> {
        self.rows.iter().zip(&self.row_exponents).filter(|(_, p)| !p.is_natural()).flat_map(|(row, _)| row)
    }

    pub fn has_pole(&self) -> bool {
        self.live_cells().any(|cell| matches!(cell.proximity, Proximity::Integer(_)))
    }

    /// The least distance from an s to an integer.
    pub fn pole_distance(&self) -> f64 {
        let distance = |cell: &Cell| match cell.proximity {
            Proximity::Integer(_) => 0.0,
            Proximity::Apart(ln_distance) => ln_distance.exp(),
        };
        self.live_cells().map(distance).fold(0.5, f64::min)
    }

    pub fn count(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }

    pub fn most_bits(&self) -> u32 {
        self.rows.iter().flatten().map(|cell| cell.bits).max().unwrap_or(64)
    }
}
