//! How long the [tables](super::tables) of each row and column are. These are forecasts: a cell for which a table is too
//! short is summed term by term.

use super::grid::{CellGrid, PlannedCell};
use super::plan::Plan;
use crate::real::{Ball, MAX_RISING_SUM_BITS, Real};

/// The terms that every table has beyond its forecast.
const SPARE_TERMS: usize = 6;
/// The most bytes in the tables of all columns. A longer sum goes term by term.
const MAX_BYTES: usize = 1 << 27;

/// The lengths of the tables of one row or column.
#[derive(Clone, Copy, Default)]
pub(super) struct Lengths {
    /// That of v in a row, and of u in a column.
    pub confluent: usize,
    pub w: usize,
}

pub(super) struct TableLengths {
    pub rows: Vec<Lengths>,
    pub columns: Vec<Lengths>,
}

impl TableLengths {
    /// It is `None` if the cells are not to come from tables. No table of v has more than `most_v_terms`.
    pub fn new<R: Real>(plan: &Plan, grid: &CellGrid, bits: u32, most_v_terms: usize) -> Option<Self> {
        if plan.workload.table_share == 0.0 || R::FIXED_BITS.unwrap_or(bits) > MAX_RISING_SUM_BITS {
            return None;
        }
        let near_beta = plan.sides[plan.orientation.near].beta;
        let far_beta = plan.sides[plan.orientation.far?].beta;
        let mut rows = vec![Lengths::default(); grid.rows.len()];
        let mut columns = vec![Lengths::default(); grid.column_proximities.len()];
        for (j, cells) in grid.rows.iter().enumerate() {
            for (m, cell) in cells.iter().enumerate() {
                let [u, v, w] = cell_lengths(plan, *cell, near_beta * j as f64 + far_beta * m as f64);
                rows[j] = rows[j].max(Lengths { confluent: v.min(most_v_terms), w });
                columns[m] = columns[m].max(Lengths { confluent: u, w });
            }
        }
        let entries = columns.iter().fold(0, |sum: usize, own| sum.saturating_add(own.confluent).saturating_add(own.w));
        (entries.saturating_mul(size_of::<Ball<R>>() + bits as usize / 8) <= MAX_BYTES)
            .then_some(Self { rows, columns })
    }
}

impl Lengths {
    pub fn max(self, other: Self) -> Self {
        Self { confluent: self.confluent.max(other.confluent), w: self.w.max(other.w) }
    }
}

/// The terms of u, v and w in a cell. Those of u and w fall for certain only from n = s on, and a small cell needs fewer
/// of the terms that fall.
fn cell_lengths(plan: &Plan, cell: PlannedCell, s: f64) -> [usize; 3] {
    let share = (f64::from(cell.bits) / plan.bits).min(1.0);
    let [confluent, w] = plan.falling_terms.map(|terms| (share * terms) as usize + SPARE_TERMS);
    match plan.order {
        Some(order) => [s as usize + confluent, order, order],
        None => [s as usize + confluent, confluent, s as usize + w],
    }
}
