//! Hands cases to the quick contour. It needs only their inputs as doubles, which its error bound allows for.

use rayon::prelude::*;

use super::{Engine, Value};
use crate::contour::{Instructions, Ladder, QuickLaw, Rung, UNIT};
use crate::contract::{Crossing, Weight};
use crate::model::RoughSide;
use crate::{Backend, Case, Exact, Input, Method, Payoff, Quantity, Status, Summation};

/// The cases that one thread takes at a time. Ladders form within these.
const BATCH: usize = 1024;
/// A relative bound that the general contour would not improve by enough to repay its time.
const GOOD_BOUND: f64 = 9e-14;

/// What the cases of a ladder share.
#[derive(PartialEq)]
struct Key {
    sides: [Option<RoughSide>; 2],
    weight: Weight,
    has_market: bool,
}

fn double(case: &Case, input: Input) -> f64 {
    case.input(input).map_or(0.0, Exact::to_f64)
}

impl Key {
    fn new(case: &Case) -> Option<Self> {
        let is_covered = !matches!(case.quantity(), Quantity::Theta | Quantity::ImpliedVol | Quantity::Quantile);
        let sides = RoughSide::of(case.model(), double(case, Input::Maturity));
        is_covered.then(|| Self { sides, weight: Weight::of(case), has_market: case.quantity().has_payoff() })
    }

    /// A number that brings equal keys together.
    fn rank(&self) -> u64 {
        let doubles = self.sides.iter().flatten().flat_map(|side| [side.intensity, side.beta, side.lambda]);
        let start = (self.weight.at_zero * 8 + self.weight.at_one * 2 + i32::from(self.has_market)) as u64;
        doubles.fold(start, |rank, double| rank.rotate_left(21) ^ double.to_bits())
    }
}

impl Engine {
    /// Whether the settings leave the choice of kernel open.
    pub(super) fn allows_quick(&self) -> bool {
        self.backend == Backend::F64
            && self.method != Method::Series
            && self.terms.is_none()
            && self.summation == Summation::default()
            && self.effort().check().is_ok()
    }
}

/// The value of each case that the quick contour gets to the tolerance.
pub(super) fn evaluate_many(engine: &Engine, cases: &[Case]) -> Vec<Option<Value>> {
    if cases.len() <= BATCH {
        return evaluate_with(Instructions::best(), engine, cases);
    }
    cases.par_chunks(BATCH).flat_map_iter(|batch| evaluate_with(Instructions::best(), engine, batch)).collect()
}

pub(crate) fn evaluate_with(instructions: Instructions, engine: &Engine, cases: &[Case]) -> Vec<Option<Value>> {
    let mut values = vec![None; cases.len()];
    if !engine.allows_quick() {
        return values;
    }
    // Runs of neighbours with one key, and then equal keys together.
    let mut runs: Vec<(Key, std::ops::Range<usize>)> = Vec::new();
    for (index, case) in cases.iter().enumerate() {
        match (Key::new(case), runs.last_mut()) {
            (Some(key), Some((last, run))) if key == *last && run.end == index => run.end += 1,
            (key, _) => runs.extend(key.map(|key| (key, index..index + 1))),
        }
    }
    runs.sort_by_cached_key(|(key, _)| key.rank());
    let tolerance = engine.tolerance.unwrap_or(0.0).max(GOOD_BOUND);
    let aim = engine.tolerance.unwrap_or(0.0).clamp(2.0 * UNIT, 1e-3);
    let mut rungs = Vec::with_capacity(cases.len());
    for group in runs.chunk_by(|a, b| a.0 == b.0) {
        let key = &group[0].0;
        let Some(law) = QuickLaw::new(key.sides.iter().flatten().copied()) else { continue };
        let Some(offset) = (if key.has_market { law.convexity() } else { law.slope() }) else { continue };
        let mut maker = RungMaker { law: &law, weight: key.weight, offset, discounts: [(0.0, 1.0); 2] };
        rungs.clear();
        rungs
            .extend(group.iter().flat_map(|(_, run)| run.clone()).filter_map(|index| maker.rung(&cases[index], index)));
        rungs.sort_by(|a, b| a.level.total_cmp(&b.level));
        Ladder { instructions, law: &law, weight: key.weight, aim, tolerance }.climb(&mut rungs);
        for rung in &rungs {
            // The last unit covers the step to the shortest decimal.
            values[rung.index] = rung.result.map(|(value, bound)| {
                Value::of_double(value, bound + UNIT * value.abs(), Status::Estimated, Method::Contour)
            });
        }
    }
    values
}

/// `Question::new` and `Setup::new` in doubles.
struct RungMaker<'a> {
    law: &'a QuickLaw,
    weight: Weight,
    /// The law's convexity for a market, or else its slope, with its noise.
    offset: (f64, f64),
    /// The last rate · T and dividend · T, each with its discount factor.
    discounts: [(f64, f64); 2],
}

impl RungMaker<'_> {
    fn rung(&mut self, case: &Case, index: usize) -> Option<Rung> {
        let rung = if case.quantity().has_payoff() { self.of_contract(case, index)? } else { self.of_law(case, index) };
        // The empty half line of a one-sided law has exact values.
        if let Some(sign) = self.law.half_line() {
            let (slope, noise) = self.law.slope()?;
            if (rung.level + slope) * sign <= 1e3 * UNIT * (rung.level_noise + noise) {
                return None;
            }
        }
        (rung.level.abs() < 1e6 && rung.level_noise < 1e7).then_some(rung)
    }

    fn of_law(&self, case: &Case, index: usize) -> Rung {
        let (x, (slope, slope_noise)) = (double(case, Input::X), self.offset);
        let (crossing, scale) =
            if case.quantity() == Quantity::Cdf { (Crossing::Left, -1.0) } else { (Crossing::Right, 1.0) };
        let residues = [scale * f64::from(-self.weight.at_zero), 0.0];
        let level_noise = 2.0 * x.abs() + slope_noise + 1e-290;
        Rung { level: x - slope, level_noise, crossing, scale, residues, discount_noise: 0.0, result: None, index }
    }

    fn of_contract(&mut self, case: &Case, index: usize) -> Option<Rung> {
        let [spot, strike, maturity] = [Input::Spot, Input::Strike, Input::Maturity].map(|input| double(case, input));
        let carries = [Input::Rate, Input::Dividend].map(|input| double(case, input) * maturity);
        let discount_noise = 3.0 * (carries[0].abs() + carries[1].abs());
        if !([spot, strike, maturity].iter().all(|size| (1e-30..1e30).contains(size)) && discount_noise < 100.0) {
            return None;
        }
        for (discount, carry) in self.discounts.iter_mut().zip(carries).filter(|(discount, carry)| discount.0 != *carry)
        {
            *discount = (carry, (-carry).exp());
        }
        let size = match case.payoff() {
            Payoff::CashCall => 1.0,
            Payoff::CashPut => -1.0,
            Payoff::AssetPut => -strike,
            Payoff::Call | Payoff::Put | Payoff::AssetCall => strike,
        };
        let factor = match case.quantity() {
            Quantity::Delta => size / spot,
            Quantity::Gamma => size / (spot * spot),
            Quantity::Rho => size * maturity,
            _ => size,
        };
        let (scale, ratio, (convexity, convexity_noise)) = (factor * self.discounts[0].1, strike / spot, self.offset);
        let at_zero = if self.weight.at_one == 0 { scale } else { -scale };
        let residues = [(self.weight.at_zero, at_zero), (self.weight.at_one, factor * self.discounts[1].1 / ratio)];
        let log_strike = ratio.ln();
        Some(Rung {
            level: log_strike - (carries[0] - carries[1] - convexity),
            level_noise: 3.0 + 3.0 * log_strike.abs() + 2.0 * discount_noise + convexity_noise + 2.0 * convexity.abs(),
            crossing: Crossing::of_payoff(case.payoff()),
            scale,
            residues: residues.map(|(power, residue)| if power < 0 { residue } else { 0.0 }),
            discount_noise,
            result: None,
            index,
        })
    }
}
