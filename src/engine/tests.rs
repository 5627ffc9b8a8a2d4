//! The quick path against the general one.

use super::quick::evaluate_with;
use crate::contour::Instructions;
use crate::{Backend, Case, Contract, Engine, Quantity, Ts};

#[test]
fn every_instruction_set_holds_the_value_of_the_general_contour() {
    let mut cases = Vec::new();
    for beta in ["0", "0.3", "0.95", "1", "1.6"] {
        let model = Ts { alpha_p: "0.6", beta_p: beta, lambda_p: 9, alpha_m: "0.9", beta_m: "0.5", lambda_m: 4 }
            .build()
            .unwrap();
        for quantity in [Quantity::Price, Quantity::Delta, Quantity::Gamma, Quantity::Rho] {
            for (strike, contract) in (60..160).step_by(9).zip([Contract::call(), Contract::put()].into_iter().cycle())
            {
                let contract = contract.spot(100).strike(strike).rate("0.03").maturity("0.4").build().unwrap();
                cases.push(Case::of_contract(&model, &contract, quantity).unwrap());
            }
        }
    }
    let truths = Engine::digits(20).evaluate_many(&cases);
    for instructions in Instructions::available() {
        let values = evaluate_with(instructions, &Engine::default().backend(Backend::F64).tolerance(1e-10), &cases);
        for ((value, truth), case) in values.iter().zip(&truths).zip(&cases) {
            let value = value.as_ref().unwrap_or_else(|| panic!("{instructions:?} gave up on {case}"));
            assert!(value.enclosure().overlaps(&truth.as_ref().unwrap().enclosure()), "{instructions:?}: {case}");
            assert!(value.error_bound().parse::<f64>().unwrap() < 1.1e-10 * value.to_f64().abs());
        }
    }
}
