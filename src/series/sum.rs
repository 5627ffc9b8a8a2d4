//! Sums the cells of a plan.

use super::axis::{Axis, AxisMaker, Bases, weights};
use super::cell::{Kernel, Tail};
use super::grid::Grid;
use super::plan::Plan;
use super::reflection::{Output, Reflection};
use super::shared::Shared;
use crate::error::Result;
use crate::integral::{Integral, SaddleEstimate};
use crate::parallel::map_if_costly;
use crate::real::{Ball, Mag, Real, Sum, Tally};
use crate::special::Gamma;
use crate::target::Target;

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

/// Encloses the integral's value, or the paper's partial sum if the plan has an order.
pub(crate) fn sum<R: Real>(
    integral: &Integral,
    estimate: &SaddleEstimate,
    plan: &Plan,
    target: &Target,
) -> Result<Outcome<R>> {
    sum_sharing(integral, estimate, plan, target, None)
}

/// The same, for a member of a ladder.
pub(crate) fn sum_sharing<R: Real>(
    integral: &Integral,
    estimate: &SaddleEstimate,
    plan: &Plan,
    target: &Target,
    shared: Option<&Shared<R>>,
) -> Result<Outcome<R>> {
    target.budget.spend(plan.cost)?;
    let prepare = |bits: u32| {
        let law = integral.law_balls::<R>(bits);
        let payout = integral.payout_balls(&law, estimate.is_x_zero());
        (Reflection::new(integral, (&plan.sides, plan.orientation), &law, &payout), payout)
    };
    let mut bits = plan.bits as u32 + POLE_ALLOWANCE;
    let (mut reflection, mut payout) = prepare(bits);
    let grid = Grid::new(&reflection, plan)?;
    if grid.most_bits() > bits && R::FIXED_BITS.is_none() {
        bits = grid.most_bits();
        // The plan may have missed the cell that is nearest to a pole.
        target.budget.spend((plan.predict_cost::<R>(f64::from(bits) - plan.bits) - plan.cost).max(0.0))?;
        (reflection, payout) = prepare(bits);
    }

    let mut total = Sum::new(target.summation, bits);
    for (pole, sign) in integral.payout.poles_from(plan.orientation.crossing()) {
        total.add(&(payout.residue(pole) * sign));
    }
    if plan.order.is_some() && reflection.far.is_some() {
        integral.weight().poles().for_each(|pole| total.add(&(payout.residue(pole) * plan.orientation.sign)));
    }
    for row in sum_rows(&reflection, bits, &grid, plan, target, shared)? {
        total.merge(&row);
    }
    total.truncate(grid.remainder);
    let bits = R::FIXED_BITS.unwrap_or(grid.most_bits());
    Ok(Outcome { tally: total.finish(), cells: grid.count(), bits, pole_distance: grid.pole_distance() })
}

fn sum_rows<R: Real>(
    reflection: &Reflection<R>,
    bits: u32,
    grid: &Grid,
    plan: &Plan,
    target: &Target,
    shared: Option<&Shared<R>>,
) -> Result<Vec<Tally<R>>> {
    let is_two_sided = reflection.far.is_some();
    let gamma = Gamma::new(bits);
    let tails = || reflection.outputs.iter().filter(|output| !output.is_density);
    let terms = plan.inner_terms as usize;
    let v_terms = if plan.order.is_some() { terms } else { terms + terms / 4 + 8 };
    let longest = 4 * (terms + grid.rows.len() + grid.column_exponents.len() + bits as usize);
    let kernel = Kernel {
        reflection,
        gamma: &gamma,
        tails: tails().map(|output| Tail::new(reflection, output, if is_two_sided { v_terms } else { 0 })).collect(),
        ln_x: reflection.x.ln(),
        ln_length: if is_two_sided { reflection.length.ln() } else { Ball::unknown(53) },
        summation: target.summation,
        order: plan.order,
        shared: shared.map(|shared| (shared, plan.orientation.sign)),
        limits: std::array::from_fn(|series| [longest, v_terms, longest][series].min(plan.most_terms[series])),
    };
    let maker = |side, tempering: fn(&Output<R>) -> &Ball<R>, is_perturbed| {
        let temperings = tails().map(|output| tempering(output).ln()).collect();
        let bases =
            Bases { inverse_x: -&kernel.ln_x, length: is_two_sided.then(|| kernel.ln_length.clone()), temperings };
        AxisMaker { side, bases, gamma: &gamma, is_perturbed }
    };
    let row_maker = maker(Some(&reflection.near), |output| &output.lambda, false);
    let column_maker = maker(reflection.far.as_ref(), |output| &output.mu, is_two_sided && grid.has_pole());
    let count = grid.column_exponents.len();
    let column_cost = plan.cost * count as f64 / grid.count().max(1) as f64 / 4.0;
    let columns: Vec<Axis<R>> =
        map_if_costly(count, column_cost, |m| Ok(column_maker.make(m, grid.column_exponents[m], bits)))?;
    let row_weights = weights(Some(&reflection.near), grid.rows.len(), bits);
    let column_weights = weights(reflection.far.as_ref(), count, bits);
    let tolerance = Mag::exp(plan.ln_inner_tolerance) / Mag::new(4.0 * grid.count() as f64);

    map_if_costly(grid.rows.len(), plan.cost, |j| {
        let (cells, exponent) = (&grid.rows[j], grid.row_exponents[j]);
        let bits = cells.iter().map(|cell| cell.bits).max().unwrap_or(53);
        let mut total = Sum::new(target.summation, bits);
        // Such a row vanishes in the limit, but not in the paper's two-sided partial sum.
        if cells.is_empty() || (exponent.is_natural() && !(is_two_sided && plan.order.is_some())) {
            return Ok(total.finish());
        }
        let row = row_maker.make(j, exponent, bits);
        for ((cell, column), column_weight) in cells.iter().zip(&columns).zip(&column_weights) {
            target.check_interrupt()?;
            let weight = row_weights[j].with_bits(cell.bits) * column_weight;
            kernel.add_cell(*cell, [&row, column], &weight, tolerance, &mut total);
        }
        Ok(total.finish())
    })
}
