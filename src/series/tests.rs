//! Tests of the error bounds. Each *starves* a plan, by giving it too few cells, terms or bits, so that one bound alone
//! must cover the error.

use std::sync::LazyLock;

use proptest::sample::select;

use super::reflection::Reflection;
use super::truncation::CellBound;
use super::{Plan, sum};
use crate::Case;
use crate::integral::{Integral, SaddleEstimate};
use crate::real::{Mag, Mpfr};
use crate::special::tests::{Ball, draws, holds, slack};
use crate::target::Target;

const TARGET: Target = Target::unlimited(60.0);

/// Every kind of side, off the poles, on them and next to them. `#` is the drawn intensity.
const MODELS: [&str; 14] = [
    "model=ts alpha_p=# beta_p=0.31 lambda_p=2 alpha_m=0.2 beta_m=0.43 lambda_m=1",
    "model=ts alpha_p=# beta_p=pi/7 lambda_p=1.5 alpha_m=0.1 beta_m=1-pi/7 lambda_m=2",
    "model=ts alpha_p=# beta_p=0 lambda_p=2 alpha_m=0.2 beta_m=0.37 lambda_m=1.5",
    "model=ts alpha_p=0.2 beta_p=0.5 lambda_p=3 alpha_m=2 beta_m=0 lambda_m=#",
    "model=kobol alpha_p=# lambda_p=3 alpha_m=0.1 lambda_m=0.5 beta=0.25",
    "model=cgmy C=# G=1 M=2 Y=0.5",
    "model=cgmy C=# G=2 M=1.5 Y=0.5+1e-20",
    "model=bg alpha_p=# lambda_p=3 alpha_m=0.77 lambda_m=2",
    "model=bg alpha_p=# lambda_p=2 alpha_m=2-# lambda_m=3",
    "model=bg alpha_p=1+1e-25 lambda_p=2+# alpha_m=2 lambda_m=1",
    "model=vg sigma=0.6 theta=-# nu=0.7",
    "model=ts-plus alpha_p=# beta_p=0.6 lambda_p=2",
    "model=ts-plus alpha_p=# beta_p=0 lambda_p=2",
    "model=ts-minus alpha_m=# beta_m=0.5 lambda_m=1",
];

/// The first three have x > 0, and the others x < 0.
const QUANTITIES: [&str; 6] = [
    "quantity=sf x=1.5",
    "quantity=pdf x=0.9",
    "payoff=call spot=1 strike=3",
    "quantity=cdf x=-0.8",
    "quantity=pdf x=-1.4",
    "quantity=delta payoff=asset-put spot=9 strike=1",
];

/// One integral under test.
struct TestedIntegral {
    text: String,
    integral: Integral,
    estimate: SaddleEstimate,
    plan: Plan,
    /// The value from the plan as it was made.
    truth: Ball,
}

impl TestedIntegral {
    fn new(text: String) -> Self {
        let fields = text.split(' ').filter_map(|field| field.split_once('=')).chain([("maturity", "1")]);
        let case: Case = serde_json::from_value(fields.collect()).unwrap();
        let integral = Integral::new(&case);
        let estimate = SaddleEstimate::new::<Mpfr>(&integral).unwrap();
        let plan = Plan::new::<Mpfr>(&integral, &estimate, &TARGET, None).unwrap();
        let truth = sum(&integral, &estimate, &plan, &TARGET).unwrap().tally.value;
        Self { text, integral, estimate, plan, truth }
    }

    fn starved(&self, starve: impl FnOnce(&mut Plan)) -> Ball {
        let mut plan = self.plan.clone();
        starve(&mut plan);
        sum(&self.integral, &self.estimate, &plan, &TARGET).unwrap().tally.value
    }

    /// The value with the cells cut off at about e^(−depth) of it.
    fn with_few_cells(&self, depth: f64) -> Ball {
        self.starved(|plan| plan.ln_tolerance = self.truth.upper().ln() - depth)
    }

    /// The value with u, v or w (for `series` 0, 1 or 2) cut off after `terms` terms.
    fn with_few_terms(&self, series: usize, terms: usize) -> Ball {
        self.starved(|plan| plan.most_terms[series] = terms)
    }

    fn is_one_cell(&self) -> bool {
        self.plan.sides.iter().all(|side| side.is_gamma())
    }

    /// Whether both sides have a sum of their own.
    fn is_double_sum(&self) -> bool {
        self.plan.sides.iter().filter(|side| !side.is_gamma()).count() == 2
    }
}

static INTEGRALS: LazyLock<Vec<TestedIntegral>> = LazyLock::new(|| {
    let quantities = |model: &str| match model {
        _ if model.contains("ts-plus") => &QUANTITIES[..3],
        _ if model.contains("ts-minus") => &QUANTITIES[3..],
        _ => &QUANTITIES[..],
    };
    let texts = MODELS.iter().flat_map(|model| quantities(model).iter().map(move |asked| format!("{model} {asked}")));
    let at_zero = ["sf", "pdf"].map(|quantity| format!("{} quantity={quantity} x=0", MODELS[8]));
    let intensities = draws(100, select(&["0.05", "0.11", "0.17", "0.25"][..]));
    texts.chain(at_zero).zip(intensities).map(|(text, alpha)| TestedIntegral::new(text.replace('#', alpha))).collect()
});

/// Asserts that every ball holds its value, and that at least `least` of them are finite and much wider than the truth.
#[track_caller]
fn assert_all_hold(least: usize, balls: impl Fn(&TestedIntegral) -> Vec<Ball>) {
    let mut starved = 0;
    for tested in INTEGRALS.iter() {
        for ball in balls(tested) {
            assert!(holds(&ball, &tested.truth), "{}: {ball:?} misses {:?}", tested.text, tested.truth);
            starved +=
                usize::from(ball.is_finite() && tested.truth.radius().times_power_of_two(8).is_below(ball.radius()));
        }
    }
    assert!(starved >= least, "only {starved} balls were starved");
}

/// A double sum is costly, and gets fewer trials.
fn assert_inner_remainder_holds(series: usize) {
    assert_all_hold(50, |tested| {
        let counts = if tested.is_double_sum() { &[16][..] } else { &[1, 4, 9, 16] };
        counts.iter().map(|terms| tested.with_few_terms(series, *terms)).collect()
    });
}

#[test]
fn a_full_plan_comes_within_ten_bits_of_its_goal() {
    for TestedIntegral { text, truth, .. } in INTEGRALS.iter() {
        assert!(truth.accuracy_bits() > TARGET.bits - 10.0, "{text}: {truth:?}");
    }
}

#[test]
fn tables_agree_with_the_sum_term_by_term() {
    let mut compared = 0;
    for tested in INTEGRALS.iter().filter(|tested| tested.is_double_sum()) {
        let TestedIntegral { text, integral, estimate, .. } = tested;
        for order in [None, Some(3), Some(12)] {
            let mut plan = Plan::new::<Mpfr>(integral, estimate, &TARGET, order).unwrap();
            // A partial sum on a pole is refused.
            let Ok(joined) = sum::<Mpfr>(integral, estimate, &plan, &TARGET) else { continue };
            plan.keeps_components_apart = true;
            let apart = sum::<Mpfr>(integral, estimate, &plan, &TARGET).unwrap();
            plan.workload.table_share = 0.0;
            let term_by_term = sum::<Mpfr>(integral, estimate, &plan, &TARGET).unwrap().tally;
            for tally in [&joined.tally, &apart.tally] {
                assert!((&tally.value - &term_by_term.value).contains_zero(), "{text} at {order:?}");
                assert!(tally.value.accuracy_bits() > 45.0, "{text} at {order:?}");
            }
            assert!((apart.tally.magnitude.ln() - term_by_term.magnitude.ln()).abs() < 1e-9, "{text} at {order:?}");
            compared += usize::from(joined.tally.terms != term_by_term.terms);
        }
    }
    assert!(compared > 35, "{compared}");
}

#[test]
fn few_terms_of_u_hold_the_value() {
    assert_inner_remainder_holds(0);
}

#[test]
fn few_terms_of_v_hold_the_value() {
    assert_inner_remainder_holds(1);
}

#[test]
fn few_terms_of_w_hold_the_value() {
    assert_inner_remainder_holds(2);
}

#[test]
fn a_loose_tolerance_within_cells_holds_the_value() {
    assert_all_hold(100, |tested| {
        let loose = |depth: f64| tested.starved(|plan| plan.ln_inner_tolerance = tested.truth.upper().ln() - depth);
        vec![loose(1.0), loose(9.0)]
    });
}

#[test]
fn few_cells_hold_the_value() {
    assert_all_hold(150, |tested| [-3.0, 1.0, 5.0, 12.0].map(|depth| tested.with_few_cells(depth)).into());
}

#[test]
fn few_bits_hold_the_value() {
    assert_all_hold(50, |tested| vec![tested.starved(|plan| plan.bits = 10.0)]);
}

#[test]
fn the_remainder_covers_the_rest_of_every_row() {
    for TestedIntegral { text, integral, plan, .. } in INTEGRALS.iter().filter(|tested| tested.is_double_sum()) {
        let law = integral.law_balls::<Mpfr>(64);
        let reflection =
            Reflection::new(integral, &plan.sides, plan.orientation, &law, &integral.payout_balls(&law, false));
        let truncate = |bits: i64| CellBound::new(&reflection).unwrap().truncate(Mag::power_of_two(-bits), 100_000);
        let fine = truncate(100);
        for coarse in (10..60).map(truncate) {
            let dropped = coarse.rows.iter().zip(&fine.rows).flat_map(|(kept, all)| &all[kept.len()..]);
            let dropped = dropped.fold(Mag::ZERO, |sum, size| sum.add_down(*size));
            assert!(!coarse.remainder.is_below(dropped), "{text}");
        }
    }
}

/// A true error can be near 0 by chance, so tightness is a claim about the median.
fn median(slacks: impl Iterator<Item = f64>) -> f64 {
    let mut slacks: Vec<f64> = slacks.collect();
    slacks.sort_by(f64::total_cmp);
    slacks[slacks.len() / 2]
}

#[test]
fn the_bound_on_cells_left_out_is_typically_within_a_thousand_times_the_error() {
    let integrals = INTEGRALS.iter().filter(|tested| !tested.is_one_cell());
    let typical = median(integrals.map(|tested| slack(&tested.with_few_cells(8.0), &tested.truth)));
    assert!(typical < 1000.0, "{typical}");
}

#[test]
fn the_bound_on_an_inner_remainder_is_typically_within_a_hundred_times_the_error() {
    for series in 0..3 {
        let integrals = INTEGRALS.iter().filter(|tested| tested.is_one_cell());
        let balls = integrals.map(|tested| (tested.with_few_terms(series, 12), &tested.truth));
        let starved = balls.filter(|(ball, _)| ball.accuracy_bits() < 40.0);
        let typical = median(starved.map(|(ball, truth)| slack(&ball, truth)));
        assert!(typical < 100.0, "series {series}: {typical}");
    }
}

#[test]
fn a_beta_that_doubles_cannot_tell_from_one_has_a_bound() {
    let tested =
        TestedIntegral::new("model=ts-plus alpha_p=1e-22 beta_p=1-1e-20 lambda_p=2 quantity=sf x=1".to_owned());
    assert!(tested.truth.accuracy_bits() > 20.0 && holds(&tested.with_few_cells(5.0), &tested.truth));
}

#[test]
fn an_infinite_density_at_zero_gets_no_finite_ball() {
    let text = "model=bg alpha_p=0.3 lambda_p=3 alpha_m=0.4 lambda_m=2 quantity=pdf x=0";
    assert!(!TestedIntegral::new(text.to_owned()).truth.is_finite());
}
