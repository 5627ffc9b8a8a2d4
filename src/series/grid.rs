//! The cells to sum: where the poles are, and how many bits each cell needs.

use std::f64::consts::LN_2;

use super::plan::Plan;
use super::poles::{Exponents, Proximity, bits_lost, cell_proximity};
use super::reflection::Reflection;
use super::truncation::Majorant;
use crate::error::Result;
use crate::real::{Mag, Real};
use crate::{Error, ErrorKind};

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
    pub fn new<R: Real>(reflection: &Reflection<R>, plan: &Plan) -> Result<Self> {
        let (near, far) =
            (Exponents(Some(reflection.near.exact)), Exponents(reflection.far.as_ref().map(|far| far.exact)));
        let (sizes, remainder) = if plan.order.is_some() || near.count(2) * far.count(2) == 1 {
            let order = plan.order.unwrap_or(1);
            (vec![vec![Mag::ONE; far.count(order)]; near.count(order)], Mag::ZERO)
        } else {
            let unclear = || Error::new(ErrorKind::Inaccurate, "the series cannot tell x from 0 at this precision");
            let limit = (8.0 * plan.ln_cells.exp()) as usize + 1000;
            let truncation =
                Majorant::new(reflection).ok_or_else(unclear)?.truncate(Mag::exp(plan.ln_tolerance), limit);
            (truncation.rows, truncation.remainder)
        };
        let ln_largest = sizes.iter().flatten().fold(Mag::ZERO, |largest, size| largest.max(*size)).ln();
        let columns = sizes.iter().map(Vec::len).max().unwrap_or(0);
        let row_exponents: Vec<_> = (0..sizes.len()).map(|j| near.proximity(j)).collect();
        let column_exponents: Vec<_> = (0..columns).map(|m| far.proximity(m)).collect();
        let cell = |j: usize, m: usize, size: Mag| {
            let proximity = cell_proximity([near, far], j, m);
            let near_poles = bits_lost(proximity, row_exponents[j], column_exponents[m]);
            let smallness = ((ln_largest - size.ln()) / LN_2).clamp(0.0, plan.bits);
            Cell { proximity, bits: ((plan.bits - smallness).max(40.0) + near_poles) as u32 }
        };
        let row =
            |(j, sizes): (usize, &Vec<Mag>)| sizes.iter().enumerate().map(|(m, size)| cell(j, m, *size)).collect();
        let rows = sizes.iter().enumerate().map(row).collect();
        let grid = Self { row_exponents, column_exponents, rows, remainder };
        if plan.order.is_some() && reflection.far.is_some() && grid.has_pole() {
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
