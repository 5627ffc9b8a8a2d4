//! Sums a cell of a double sum from the [tables](super::tables) of its row and its column.
//!
//! That takes two multiplications for each term. It applies where neither p nor s is an integer.

use super::factors::ExponentFactors;
use super::grid::PlannedCell;
use super::poles::Proximity;
use super::tables::{Line, TableMaker};
use crate::real::{Ball, Coefficients, End, Mag, Real, Tally};
use crate::special::Linear;

/// A row or a column, with its tables.
pub(super) type Tabulated<'a, R> = (&'a ExponentFactors<R>, &'a Line<R>);

/// What one group of components adds to the value in one cell, as it is built up.
struct CellSum<R> {
    value: Ball<R>,
    rest: Mag,
    magnitude: Mag,
    terms: usize,
    /// The error to aim for from cutting each inner series. The paper's partial sum has none.
    tolerance: Option<Mag>,
}

impl<R: Real> CellSum<R> {
    /// Adds `factor` times the sum of a table with the rising factorials of `b`.
    fn add_series(&mut self, factor: &Ball<R>, table: &Coefficients<R>, b: &Ball<R>, limit: usize) -> Option<()> {
        let size = factor.upper();
        let sum = table.sum(b, End { tolerance: self.tolerance.map(|tolerance| tolerance / size), limit })?;
        self.value += &(sum.value * factor);
        self.rest += sum.rest * size;
        self.magnitude += sum.magnitude * size;
        self.terms += sum.terms;
        Some(())
    }

    fn add_term(&mut self, term: &Ball<R>) {
        self.value += term;
        self.magnitude += term.upper();
        self.terms += 1;
    }
}

impl<R: Real> TableMaker<'_, R> {
    /// What the cell adds to the value, for each group of components. It is `None` if the cell is on a pole or very
    /// near one, or if a table is too short for it. `tolerance` is the error to aim for from cutting each inner series.
    pub fn cell(
        &self,
        cell: PlannedCell,
        (row, row_tables): Tabulated<R>,
        (column, column_tables): Tabulated<R>,
        tolerance: Mag,
    ) -> Option<Vec<Tally<R>>> {
        if let Proximity::Integer(_) = cell.proximity {
            return None;
        }
        let evaluator = self.evaluator;
        let is_partial_sum = evaluator.order.is_some();
        let s = Linear::constant(row.exponent.with_bits(cell.bits) + &column.exponent);
        let (gamma, reciprocal_gamma) = evaluator.gammas([row, column], &s);
        let s = s.value;
        let minus_s = -&s;
        let first_u = gamma.finite_part() * &row_tables.u_factor * &column_tables.u_factor;
        // The common factor is 0 where q is 0, 1, 2, ….
        let common_factor = (!column.proximity.is_natural()).then(|| {
            row_tables.common_factor.with_bits(cell.bits) * &column_tables.common_factor
                / reciprocal_gamma.finite_part()
        });

        let limits = &evaluator.limits;
        let mut tallies = Vec::with_capacity(self.groups.len());
        for (index, group) in self.groups.iter().enumerate() {
            let mut sum = CellSum {
                value: Ball::zero(cell.bits),
                rest: Mag::ZERO,
                magnitude: Mag::ZERO,
                terms: 0,
                tolerance: (!is_partial_sum).then_some(tolerance),
            };
            let u = &column_tables.confluent[index];
            if group.is_density {
                sum.add_series(&first_u, u, &minus_s, limits.u)?;
            } else {
                sum.add_series(&(&first_u / &minus_s), u, &(&minus_s + 1), limits.u)?;
            }
            if let Some(common_factor) = &common_factor {
                sum.add_series(&(common_factor / (&s + 1)), &row_tables.confluent[index], &(&s + 2), limits.v)?;
                for w in [&row_tables.w[index], &column_tables.w[index]].into_iter().flatten() {
                    sum.add_series(common_factor, w, &minus_s, limits.w)?;
                }
            }
            // The exchanged form of w has λ^p μ^q in it, and the paper's partial sum adds up those terms beforehand.
            for &tail in group.components.iter().filter(|_| !group.is_density && !is_partial_sum) {
                if common_factor.is_none() || !evaluator.tails[tail].is_exchanged {
                    let near_power = row_tables.tempering_powers[tail].with_bits(cell.bits);
                    sum.add_term(&(near_power * &column_tables.tempering_powers[tail]));
                }
            }
            tallies.push(Tally::of_closed_sum(sum.value, sum.rest, sum.magnitude, sum.terms as u64));
        }
        Some(tallies)
    }
}
