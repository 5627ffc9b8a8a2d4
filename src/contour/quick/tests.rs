//! Every instruction set against correctly rounded functions, and against the others.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::functions::Math;
use super::{Instructions, UNIT};
use crate::engine::quick::evaluate_with;
use crate::{Backend, Case, Contract, Engine, Quantity, Ts};

fn check_functions<const FUSED: bool>(x: f64, y: f64) {
    let (sin, cos) = Math::<FUSED>::sin_cos(x);
    for (name, value, truth, scale) in [
        ("exp", Math::<FUSED>::exp(x), pxfm::f_exp(x), 0.0),
        ("exp_m1", Math::<FUSED>::exp_m1(x), pxfm::f_expm1(x), 0.0),
        ("ln", Math::<FUSED>::ln(x.abs()), pxfm::f_log(x.abs()), 0.0),
        ("sin", sin, pxfm::f_sin(x), x.abs()),
        ("cos", cos, pxfm::f_cos(x), 1.0 + x.abs()),
        ("atan2", Math::<FUSED>::atan2(y, x), pxfm::f_atan2(y, x), 0.5),
    ] {
        // The reference is rounded once too.
        assert!((value - truth).abs() <= 4.0 * UNIT * truth.abs().max(scale), "{name}({x}): {value}, not {truth}");
    }
}

fn number() -> impl Strategy<Value = f64> {
    prop_oneof![-4.0..4.0, -690.0..690.0, (-80.0..0.0).prop_map(f64::exp)]
}

proptest! {
    #![proptest_config(Config { cases: 20_000, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn functions_are_within_three_roundings(x in number(), y in number()) {
        check_functions::<true>(x, y);
        check_functions::<false>(x, y);
    }
}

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
