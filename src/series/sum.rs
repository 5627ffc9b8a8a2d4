//! Sums the cells of a plan.

use super::axis::{Axis, AxisMaker, Bases, weights};
use super::cell::{Kernel, Tail};
use super::frame::{Frame, Output};
use super::grid::Grid;
use super::plan::Plan;
use super::shared::Shared;
use crate::contract::{LawSetup, Question, Setup, Survey};
use crate::effort::{Effort, map_tasks};
use crate::error::Result;
use crate::real::{Ball, Mag, Real, Sum, Tally};

/// The bits that the inputs get beyond the plan's, so that cells near a pole seldom need more.
const POLE_ALLOWANCE: u32 = 40;

/// A summed series.
pub(crate) struct Outcome<R> {
    /// Its terms are the cells of every output, and the constants that complete the value.
    pub tally: Tally<R>,
    pub cells: usize,
    pub bits: u32,
    /// The least distance from an exponent s to an integer, where there is a pole.
    pub pole_distance: f64,
}

/// Encloses the question's value, or the paper's partial sum if the plan has an order.
pub(crate) fn sum<R: Real>(question: &Question, survey: &Survey, plan: &Plan, effort: &Effort) -> Result<Outcome<R>> {
    sum_sharing(question, survey, plan, effort, None)
}

/// The same, for a member of a ladder.
pub(crate) fn sum_sharing<R: Real>(
    question: &Question,
    survey: &Survey,
    plan: &Plan,
    effort: &Effort,
    shared: Option<&Shared<R>>,
) -> Result<Outcome<R>> {
    let prepare = |bits: u32| {
        let law = LawSetup::<R>::new(question, bits);
        let setup = Setup::new(question, &law, survey.is_x_zero());
        (Frame::new(question, plan.orientation, &law, &setup), law, setup)
    };
    let (mut frame, mut law, mut setup) = prepare(plan.bits as u32 + POLE_ALLOWANCE);
    let grid = Grid::new(&frame, plan)?;
    if grid.most_bits() > law.bits && R::FIXED_BITS.is_none() {
        (frame, law, setup) = prepare(grid.most_bits());
    }

    let mut total = Sum::new(effort.summation, law.bits);
    setup.residues_from(question, plan.orientation.crossing()).for_each(|residue| total.add(&residue));
    if plan.order.is_some() && frame.far.is_some() {
        question.weight.poles().for_each(|pole| total.add(&(&setup.residues[pole] * plan.orientation.sign)));
    }
    for row in sum_rows(&frame, &law, &grid, plan, effort, shared)? {
        total.merge(&row);
    }
    total.truncate(grid.remainder);
    let bits = R::FIXED_BITS.unwrap_or(grid.most_bits());
    Ok(Outcome { tally: total.finish(), cells: grid.count(), bits, pole_distance: grid.pole_distance() })
}

fn sum_rows<R: Real>(
    frame: &Frame<R>,
    law: &LawSetup<R>,
    grid: &Grid,
    plan: &Plan,
    effort: &Effort,
    shared: Option<&Shared<R>>,
) -> Result<Vec<Tally<R>>> {
    let (bits, is_two_sided) = (law.bits, frame.far.is_some());
    let tails = || frame.outputs.iter().filter(|output| !output.is_density);
    let terms = plan.inner_terms as usize;
    let v_terms = if plan.order.is_some() { terms } else { terms + terms / 4 + 8 };
    let longest = 4 * (terms + grid.rows.len() + grid.column_exponents.len() + bits as usize);
    let kernel = Kernel {
        frame,
        gamma: &law.gamma,
        tails: tails().map(|output| Tail::new(frame, output, if is_two_sided { v_terms } else { 0 })).collect(),
        ln_x: frame.x.ln(),
        ln_length: if is_two_sided { frame.length.ln() } else { Ball::unknown(53) },
        summation: effort.summation,
        order: plan.order,
        shared: shared.map(|shared| (shared, plan.orientation.sign)),
        limits: std::array::from_fn(|series| [longest, v_terms, longest][series].min(plan.most_terms[series])),
    };
    let maker = |flank, tempering: fn(&Output<R>) -> &Ball<R>, is_perturbed| {
        let temperings = tails().map(|output| tempering(output).ln()).collect();
        let bases =
            Bases { inverse_x: -&kernel.ln_x, length: is_two_sided.then(|| kernel.ln_length.clone()), temperings };
        AxisMaker { flank, bases, gamma: &law.gamma, is_perturbed }
    };
    let row_maker = maker(Some(&frame.near), |output| &output.lambda, false);
    let column_maker = maker(frame.far.as_ref(), |output| &output.mu, is_two_sided && grid.has_pole());
    let count = grid.column_exponents.len();
    let column_cost = plan.cost * count as f64 / grid.count().max(1) as f64 / 4.0;
    let columns: Vec<Axis<R>> =
        map_tasks(count, column_cost, |m| Ok(column_maker.make(m, grid.column_exponents[m], bits)))?;
    let row_weights = weights(Some(&frame.near), grid.rows.len(), bits);
    let column_weights = weights(frame.far.as_ref(), count, bits);
    let tolerance = Mag::exp(plan.ln_inner_tolerance) / Mag::new(4.0 * grid.count() as f64);

    map_tasks(grid.rows.len(), plan.cost, |j| {
        let (cells, exponent) = (&grid.rows[j], grid.row_exponents[j]);
        let bits = cells.iter().map(|cell| cell.bits).max().unwrap_or(53);
        let mut total = Sum::new(effort.summation, bits);
        // Such a row vanishes in the limit, but not in the paper's two-sided partial sum.
        if cells.is_empty() || (exponent.is_natural() && !(is_two_sided && plan.order.is_some())) {
            return Ok(total.finish());
        }
        let row = row_maker.make(j, exponent, bits);
        for ((cell, column), column_weight) in cells.iter().zip(&columns).zip(&column_weights) {
            effort.check()?;
            let weight = row_weights[j].with_bits(cell.bits) * column_weight;
            kernel.add_cell(*cell, [&row, column], &weight, tolerance, &mut total);
        }
        Ok(total.finish())
    })
}
