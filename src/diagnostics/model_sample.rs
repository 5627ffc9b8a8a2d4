//! Seeded cases of any model, drawn from the typical values that the catalogue gives for its parameters.
//!
//! Unlike the draw by regimes in `regime_sample.rs`, this one grows with the catalogue, so a seed gives the same cases on every
//! platform, but not in every release.

use super::random::SplitMix64;
use super::regime_sample::{is_representable, to_digits};
use crate::model::Definition;
use crate::{Case, Exact, Input, ModelKind, Payoff, Quantity};

/// A parameter is at an end of its range, such as a tempering of 0, in one of this many cases.
const RARELY: u64 = 6;

/// Case number `index` of the endless draw of `seed`. The `models` take turns.
pub(crate) fn sample_of_models(models: &[ModelKind], seed: u64, index: u64) -> Case {
    let model = models[(index % models.len() as u64) as usize];
    let mut random = SplitMix64::new(seed, index);
    loop {
        if let Some(case) = draw(model, &mut random).filter(is_representable) {
            return case;
        }
    }
}

/// A case, unless the inputs that were drawn do not make one.
fn draw(model: ModelKind, random: &mut SplitMix64) -> Option<Case> {
    // Half of the cases are prices.
    let quantity = if random.below(2) == 0 { Quantity::Price } else { random.pick(Quantity::ALL) };
    let payoff = random.pick(Payoff::ALL);
    let mut inputs: Vec<(Input, Exact)> = Vec::new();
    for definition in model.definitions().chain(quantity.definitions()) {
        let is_required = model.parameters().iter().chain(quantity.inputs()).any(|input| *input == definition.input);
        if let Some(end) = definition.range.included_ends().find(|_| is_required && random.below(RARELY) == 0) {
            inputs.push((definition.input, end.into()));
        } else if is_required || random.below(3) == 0 {
            inputs.push((definition.input, to_digits(typical(definition, random), 3).parse().ok()?));
        }
    }
    let lookup = |wanted| inputs.iter().find(|(input, _)| *input == wanted).map(|(_, value)| value.clone());
    let case = Case::with_optional(model, quantity, payoff, lookup).ok()?;
    // One in four of the cases that have derivatives is one.
    let parameters: Vec<_> = case.model().parameters().iter().map(|(input, _)| input).collect();
    let wrt = (quantity.takes_wrt() && random.below(4) == 0).then(|| random.pick(&parameters));
    case.differentiated(wrt).ok()
}

/// A typical value. Its logarithm is uniform where the typical values are positive, and otherwise it is itself.
fn typical(definition: &Definition, random: &mut SplitMix64) -> f64 {
    let [low, high] = definition.typical;
    let value = if low > 0.0 { random.log_uniform(low, high) } else { random.uniform(low, high) };
    if definition.input == Input::Order { value.round() } else { value }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn a_draw_has_every_model_input_payoff_and_quantity() {
        let cases: Vec<_> = (0..600).map(|index| sample_of_models(ModelKind::ALL, 1, index)).collect();
        let count = |key: fn(&Case) -> &'static str| cases.iter().map(key).collect::<BTreeSet<_>>().len();
        assert_eq!(count(|case| case.model_kind().name()), ModelKind::ALL.len());
        assert_eq!(count(|case| case.payoff().name()), Payoff::ALL.len());
        assert_eq!(count(|case| case.quantity().name()), Quantity::ALL.len());
        let inputs: BTreeSet<_> = cases.iter().flat_map(|case| case.inputs().map(|(input, _)| input)).collect();
        assert_eq!(inputs.len(), Input::ALL.len());
    }
}
