//! Carries out a plan: sums its cells, row by row, and adds the residues that complete the value.

use super::cell::{CellEvaluator, TailConstants, TermLimits};
use super::factors::{FactorMaker, taylor_coefficients};
use super::grid::CellGrid;
use super::plan::{POLE_ALLOWANCE, Plan};
use super::reflection::{Component, Reflection};
use super::shared::Shared;
use super::sides::undecided_pole;
use super::table_lengths::TableLengths;
use super::tables::TableMaker;
use crate::error::Result;
use crate::integral::{Integral, PayoutNumbers, SaddleEstimate};
use crate::parallel::map_if_costly;
use crate::real::{Ball, Mag, Real, Sum, Tally};
use crate::special::Gamma;
use crate::target::Target;

/// The series v may exceed its predicted length by 1/`V_MARGIN_DIVISOR` of it, and by `SPARE_V_TERMS` more. The margin
/// is small because a value of g is computed in advance for each term.
const V_MARGIN_DIVISOR: usize = 4;
const SPARE_V_TERMS: usize = 8;
/// The series u and w may be this many times longer than the predicted terms, rows, columns and bits together. That
/// limit only ends a series that fails to converge.
const RUNAWAY_FACTOR: usize = 4;
/// A cell is cut in four places, which share its tolerance: u, v, w, and the start of the recurrence for g.
const CUTS_PER_CELL: f64 = 4.0;
/// A cell is taken to cost as much as the factors of this many columns.
const COLUMNS_PER_CELL_COST: f64 = 4.0;

/// A summed series.
pub(crate) struct Outcome<R> {
    /// Its terms are the cells of every component, and the residues that complete the value.
    pub tally: Tally<R>,
    /// The number of cells that were kept.
    pub cells: usize,
    /// The highest precision of any cell.
    pub bits: u32,
    /// The least distance from any cell's s to an integer, where its terms have a pole.
    pub pole_distance: f64,
}

/// Encloses the integral's value, or the paper's partial sum if the plan has an order.
pub(crate) fn sum<R: Real>(
    integral: &Integral,
    estimate: &SaddleEstimate,
    plan: &Plan,
    target: &Target,
) -> Result<Outcome<R>> {
    sum_sharing(integral, estimate, plan, target, None)
}

/// The same, with the cache of a ladder if the integral is a member of one.
pub(crate) fn sum_sharing<R: Real>(
    integral: &Integral,
    estimate: &SaddleEstimate,
    plan: &Plan,
    target: &Target,
    shared: Option<&Shared<R>>,
) -> Result<Outcome<R>> {
    let series = Prepared::new(integral, estimate, plan, target)?;
    let mut total = series.residues(integral, plan, target);
    for row in series.sum_rows(plan, target, shared, Grouping::ByRow)?.iter().flatten() {
        total.merge(row);
    }
    let grid = &series.grid;
    total.truncate(grid.remainder);
    let bits = R::FIXED_BITS.unwrap_or(grid.most_bits());
    Ok(Outcome { tally: total.finish(), cells: grid.cell_count(), bits, pole_distance: grid.pole_distance() })
}

/// The terms that [`sum`] adds up.
pub(crate) struct Cells<R> {
    /// The sum of the residues that complete the value.
    pub constant: Ball<R>,
    /// Each row's cells, with all their factors and with their components added up.
    pub rows: Vec<Vec<Ball<R>>>,
    /// A bound on the sum of the cells that are left out.
    pub remainder: Mag,
}

/// Encloses each cell of the plan by itself.
pub(crate) fn cells<R: Real>(
    integral: &Integral,
    estimate: &SaddleEstimate,
    plan: &Plan,
    target: &Target,
) -> Result<Cells<R>> {
    let series = Prepared::new(integral, estimate, plan, target)?;
    let rows = series.sum_rows(plan, target, None, Grouping::ByCell)?;
    Ok(Cells {
        constant: series.residues(integral, plan, target).finish().value,
        rows: rows.into_iter().map(|row| row.into_iter().map(|cell| cell.value).collect()).collect(),
        remainder: series.grid.remainder,
    })
}

/// Which cells of a row share a sum.
#[derive(Clone, Copy, PartialEq)]
enum Grouping {
    ByRow,
    ByCell,
}

/// A series whose cells are chosen, and whose inputs are balls with enough bits for all of them.
struct Prepared<'a, R> {
    reflection: Reflection<'a, R>,
    payout: PayoutNumbers<Ball<R>>,
    grid: CellGrid,
    bits: u32,
}

impl<'a, R: Real> Prepared<'a, R> {
    fn new(integral: &Integral, estimate: &SaddleEstimate, plan: &'a Plan, target: &Target) -> Result<Self> {
        target.budget.spend(plan.cost)?;
        let in_balls = |bits: u32| {
            let law = integral.law_balls::<R>(bits);
            let payout = integral.payout_balls(&law, estimate.is_x_zero());
            (Reflection::new(integral, &plan.sides, plan.orientation, &law, &payout), payout)
        };
        let mut bits = (plan.bits as u32).saturating_add(POLE_ALLOWANCE);
        let (mut reflection, mut payout) = in_balls(bits);
        let grid = CellGrid::new(&reflection, plan)?;
        if grid.most_bits() == u32::MAX {
            return Err(undecided_pole());
        }
        if grid.most_bits() > bits && R::FIXED_BITS.is_none() {
            // A cell next to a pole needs more bits than the inputs have. The plan may have missed that cell, so any
            // further cost is charged now.
            bits = grid.most_bits();
            target.budget.spend((plan.workload.time::<R>(f64::from(bits) - plan.bits) - plan.cost).max(0.0))?;
            (reflection, payout) = in_balls(bits);
        }
        Ok(Self { reflection, payout, grid, bits })
    }

    /// The sum of the residues that complete the value.
    fn residues(&self, integral: &Integral, plan: &Plan, target: &Target) -> Sum<R> {
        let mut total = Sum::new(target.summation, self.bits);
        for (pole, sign) in integral.payout.poles_from(plan.orientation.crossing()) {
            total.add(&(self.payout.residue(pole) * sign));
        }
        if plan.order.is_some() && self.reflection.far.is_some() {
            // The paper's two-sided partial sum writes each tail probability as 1 minus its cells' inner series.
            for pole in integral.weight().poles() {
                total.add(&(self.payout.residue(pole) * plan.orientation.sign));
            }
        }
        total
    }

    /// The sums of each row.
    fn sum_rows(
        &self,
        plan: &Plan,
        target: &Target,
        shared: Option<&Shared<R>>,
        grouping: Grouping,
    ) -> Result<Vec<Vec<Tally<R>>>> {
        let gamma = Gamma::new(self.bits);
        let limits = term_limits(plan, &self.grid, self.bits);
        let evaluator = evaluator(&self.reflection, &gamma, limits, plan, target, shared);
        sum_rows(&evaluator, &self.grid, self.bits, plan, target, grouping)
    }
}

/// The number of terms of v for which values of g are prepared.
fn prepared_v_terms(plan: &Plan) -> usize {
    let terms = plan.inner_terms as usize;
    if plan.order.is_some() { terms } else { terms + terms / V_MARGIN_DIVISOR + SPARE_V_TERMS }
}

/// A series that reaches its limit still has a bound on its rest, so the limits affect only the width of the result.
fn term_limits(plan: &Plan, grid: &CellGrid, bits: u32) -> TermLimits {
    let [most_u, most_v, most_w] = plan.most_terms;
    let runaway =
        RUNAWAY_FACTOR * (plan.inner_terms as usize + grid.rows.len() + grid.column_proximities.len() + bits as usize);
    TermLimits { u: runaway.min(most_u), v: prepared_v_terms(plan).min(most_v), w: runaway.min(most_w) }
}

/// Computes what all the cells need.
fn evaluator<'a, R: Real>(
    reflection: &'a Reflection<R>,
    gamma: &'a Gamma<R>,
    limits: TermLimits,
    plan: &Plan,
    target: &Target,
    shared: Option<&'a Shared<R>>,
) -> CellEvaluator<'a, R> {
    let is_two_sided = reflection.far.is_some();
    let v_terms = if is_two_sided { prepared_v_terms(plan) } else { 0 };
    CellEvaluator {
        reflection,
        gamma,
        tails: reflection
            .tails()
            .map(|tail| TailConstants::new(reflection, tail, v_terms, plan.order.is_some()))
            .collect(),
        ln_x: reflection.x.ln(),
        ln_strip_width: if is_two_sided { reflection.strip_width.ln() } else { Ball::unknown(53) },
        summation: target.summation,
        order: plan.order,
        shared,
        sign: plan.orientation.sign,
        limits,
    }
}

/// The sums of each row. A row is summed by one thread, so the result does not depend on the number of threads.
fn sum_rows<R: Real>(
    evaluator: &CellEvaluator<R>,
    grid: &CellGrid,
    bits: u32,
    plan: &Plan,
    target: &Target,
    grouping: Grouping,
) -> Result<Vec<Vec<Tally<R>>>> {
    let reflection = evaluator.reflection;
    let is_two_sided = reflection.far.is_some();
    let maker = |side, tempering: fn(&Component<R>) -> &Ball<R>, is_perturbed| FactorMaker {
        side,
        gamma: evaluator.gamma,
        is_perturbed,
        ln_inverse_x: -&evaluator.ln_x,
        ln_strip_width: is_two_sided.then(|| evaluator.ln_strip_width.clone()),
        ln_temperings: reflection.tails().map(|tail| tempering(tail).ln()).collect(),
    };
    let row_maker = maker(Some(&reflection.near), |tail| &tail.lambda, false);
    let column_maker = maker(reflection.far.as_ref(), |tail| &tail.mu, is_two_sided && grid.has_pole());

    let column_count = grid.column_proximities.len();
    let columns_cost = plan.cost * column_count as f64 / grid.cell_count().max(1) as f64 / COLUMNS_PER_CELL_COST;
    let row_coefficients = taylor_coefficients(Some(&reflection.near), grid.rows.len(), bits);
    let column_coefficients = taylor_coefficients(reflection.far.as_ref(), column_count, bits);
    let tables = TableLengths::new::<R>(plan, grid, bits, prepared_v_terms(plan))
        .map(|lengths| TableMaker::new(evaluator, lengths, plan.keeps_components_apart));
    let columns = map_if_costly(column_count, columns_cost, |m| {
        let column = column_maker.make(m, grid.column_proximities[m], bits);
        let column_tables = tables.as_ref().map(|tables| tables.column(&column, &column_coefficients[m]));
        Ok((column, column_tables))
    })?;
    let tolerance = Mag::exp(plan.ln_inner_tolerance) / Mag::new(CUTS_PER_CELL * grid.cell_count() as f64);

    map_if_costly(grid.rows.len(), plan.cost, |j| {
        let cells = &grid.rows[j];
        let proximity = grid.row_proximities[j];
        let row_bits = cells.iter().map(|cell| cell.bits).max().unwrap_or(53);
        let count = if grouping == Grouping::ByCell { cells.len() } else { 1 };
        let mut sums = vec![Sum::new(target.summation, row_bits); count];
        // A row with p = 0, 1, 2, … vanishes, except in the paper's two-sided partial sum, which cuts its series w.
        let vanishes = proximity.is_natural() && !(is_two_sided && plan.order.is_some());
        if !cells.is_empty() && !vanishes {
            let row = row_maker.make(j, proximity, row_bits);
            let tables = tables.as_ref().filter(|_| !proximity.is_natural());
            let row_tables = tables.map(|tables| tables.row(&row, &row_coefficients[j]));
            for (m, (cell, (column, column_tables))) in cells.iter().zip(&columns).enumerate() {
                target.check_interrupt()?;
                let sum = &mut sums[m.min(count - 1)];
                let from_tables =
                    || tables?.cell(*cell, (&row, row_tables.as_ref()?), (column, column_tables.as_ref()?), tolerance);
                if let Some(tallies) = from_tables() {
                    tallies.iter().for_each(|tally| sum.merge(tally));
                } else {
                    let coefficient = row_coefficients[j].with_bits(cell.bits) * &column_coefficients[m];
                    evaluator.add_cell(*cell, [&row, column], &coefficient, tolerance, sum);
                }
            }
        }
        Ok(sums.into_iter().map(Sum::finish).collect())
    })
}
