//! The cells to sum: which of them are on or next to a pole, and how many bits each one needs.

use std::f64::consts::LN_2;

use super::plan::Plan;
use super::poles::{Exponents, Proximity, bits_lost, cell_proximity};
use super::reflection::Reflection;
use super::truncation::{CellBound, Truncation};
use crate::error::{Error, ErrorKind, Result};
use crate::real::{Mag, Real};

/// The truncation keeps at most about this multiple of the predicted number of cells, and `SPARE_CELLS` more.
const MAX_CELLS_OVER_FORECAST: f64 = 8.0;
const SPARE_CELLS: usize = 1000;
/// Even the smallest cell gets this many bits.
const LEAST_CELL_BITS: f64 = 40.0;
/// The precision that is reported if no cell is kept.
const EMPTY_GRID_BITS: u32 = 64;

/// What is decided about a cell before it is summed.
#[derive(Clone, Copy, Debug)]
pub(super) struct PlannedCell {
    /// How near s = p + q is to an integer. At an integer, the cell's terms have a pole.
    pub proximity: Proximity,
    pub bits: u32,
}

pub(super) struct CellGrid {
    /// How near each row's p is to an integer.
    pub row_proximities: Vec<Proximity>,
    /// How near each column's q is to an integer.
    pub column_proximities: Vec<Proximity>,
    /// The cells of each row, from m = 0 on. The rows may differ in length.
    pub rows: Vec<Vec<PlannedCell>>,
    /// A bound on the contribution of the cells that are left out.
    pub remainder: Mag,
}

/// Chooses the cells to keep. The paper's partial sum, and a law with a single cell, keep a whole rectangle and have
/// no remainder. Their cells all get the size 1, and so the same precision.
fn choose_cells<R: Real>(reflection: &Reflection<R>, plan: &Plan, [near, far]: [Exponents; 2]) -> Result<Truncation> {
    if plan.order.is_some() || !(near.has_many() || far.has_many()) {
        let order = plan.order.unwrap_or(1);
        return Ok(Truncation {
            rows: vec![vec![Mag::ONE; far.count(order)]; near.count(order)],
            remainder: Mag::ZERO,
        });
    }
    let bound = CellBound::new(reflection)
        .ok_or_else(|| Error::new(ErrorKind::Inaccurate, "the series cannot tell x from 0 at this precision"))?;
    let max_cells = (MAX_CELLS_OVER_FORECAST * plan.ln_cells.exp()) as usize + SPARE_CELLS;
    Ok(bound.truncate(Mag::exp(plan.ln_tolerance), max_cells))
}

impl CellGrid {
    pub fn new<R: Real>(reflection: &Reflection<R>, plan: &Plan) -> Result<Self> {
        let near = Exponents(Some(reflection.near.source));
        let far = Exponents(reflection.far.as_ref().map(|far| far.source));
        let Truncation { rows: sizes, remainder } = choose_cells(reflection, plan, [near, far])?;
        let column_count = sizes.iter().map(Vec::len).max().unwrap_or(0);
        let row_proximities: Vec<_> = (0..sizes.len()).map(|j| near.proximity(j)).collect();
        let column_proximities: Vec<_> = (0..column_count).map(|m| far.proximity(m)).collect();

        // All cells need the same absolute accuracy, so one that is 2^−k of the largest needs k bits fewer.
        let ln_largest = sizes.iter().flatten().fold(Mag::ZERO, |largest, size| largest.max(*size)).ln();
        let cell = |j: usize, m: usize, size: Mag| {
            let proximity = cell_proximity([near, far], j, m);
            let pole_bits = bits_lost(proximity, row_proximities[j], column_proximities[m]);
            let saved_bits = ((ln_largest - size.ln()) / LN_2).clamp(0.0, plan.bits);
            PlannedCell { proximity, bits: ((plan.bits - saved_bits).max(LEAST_CELL_BITS) + pole_bits) as u32 }
        };
        let row =
            |(j, sizes): (usize, &Vec<Mag>)| sizes.iter().enumerate().map(|(m, size)| cell(j, m, *size)).collect();
        let rows = sizes.iter().enumerate().map(row).collect();

        let grid = Self { row_proximities, column_proximities, rows, remainder };
        if plan.order.is_some() && reflection.far.is_some() && grid.has_pole() {
            let message = "the paper's partial sum is infinite here: a term sits on a pole, since \
                           beta_p * j + beta_m * m (with -alpha * maturity for a Gamma side) is an integer; \
                           without a number of terms the limit is taken";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        Ok(grid)
    }

    /// All cells but those of the rows with p = 0, 1, 2, …, which vanish.
    fn nonzero_cells(&self) -> impl Iterator<Item = &PlannedCell> {
        self.rows.iter().zip(&self.row_proximities).filter(|(_, p)| !p.is_natural()).flat_map(|(row, _)| row)
    }

    pub fn has_pole(&self) -> bool {
        self.nonzero_cells().any(|cell| matches!(cell.proximity, Proximity::Integer(_)))
    }

    /// The least distance from any cell's s to an integer.
    pub fn pole_distance(&self) -> f64 {
        let distance = |cell: &PlannedCell| match cell.proximity {
            Proximity::Integer(_) => 0.0,
            Proximity::Apart(ln_distance) => ln_distance.exp(),
        };
        self.nonzero_cells().map(distance).fold(0.5, f64::min)
    }

    pub fn cell_count(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }

    pub fn most_bits(&self) -> u32 {
        self.rows.iter().flatten().map(|cell| cell.bits).max().unwrap_or(EMPTY_GRID_BITS)
    }
}
