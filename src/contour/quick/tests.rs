//! The elementary functions, fused and not, against correctly rounded ones.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::UNIT;
use super::functions::Math;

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
