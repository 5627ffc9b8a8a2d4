//! The diagnostics, the series cell by cell, verdicts, and values as numbers of other libraries.

use tempered_stable::diagnostics::{ComparedMethod, FourierSettings, sample};
use tempered_stable::num_rational::BigRational;
use tempered_stable::real::{Real, Wide};
use tempered_stable::{
    Backend, BlackScholes, Contract, Engine, ErrorKind, Exact, Input, Interrupt, ModelKind, Summation, Tolerance,
    Verdict,
};

use crate::support::{case, exact, groups, value};

/// P(X > x) = e^(−2x).
const EXPONENTIAL: &str = "model=ts-plus alpha_p=1 beta_p=0 lambda_p=2 quantity=sf";
/// The inverse Gaussian law. With A = 2√π α, its density is that of Lévy's law times e^(A√λ − λx).
const INVERSE_GAUSSIAN: &str = "model=ts-plus alpha_p=1 beta_p=1/2 lambda_p=1 quantity=pdf";

/// The cell of row j of that density at x, which is e^(A − x) (−A)^j x^(−j/2 − 1) / (j! Γ(−j/2)).
fn inverse_gaussian_cell(row: usize, x: f64) -> f64 {
    let root_pi = std::f64::consts::PI.sqrt();
    let amplitude = 2.0 * root_pi;
    // For an odd j, Γ(−j/2) comes down from Γ(1/2) = √π. For an even one it is infinite.
    let gamma = (1..=row).step_by(2).fold(root_pi, |gamma, odd| gamma / (-(odd as f64) / 2.0));
    let coefficient = (1..=row).fold(1.0, |product, index| product * -amplitude / index as f64);
    let power = x.powf(-(row as f64) / 2.0 - 1.0);
    if row.is_multiple_of(2) { 0.0 } else { (amplitude - x).exp() * coefficient * power / gamma }
}

fn cells_are_right<R: Real>() {
    let series = Engine::digits(20).series::<R>(&case(&format!("{INVERSE_GAUSSIAN} x=0.5"))).unwrap();
    assert!(series.cells().len() > 20);
    assert!(series.cells().is_sorted_by(|a, b| a.row < b.row && b.column == 0));
    for cell in &series.cells()[..15] {
        let expected = inverse_gaussian_cell(cell.row, 0.5);
        assert!((cell.value.to_f64() - expected).abs() <= 1e-13 * expected.abs(), "{cell:?}, not {expected}");
    }
    // The row 77 is an option that is certain to pay, so it has no cells.
    for row in groups(&["series", "series-poles"]).iter().step_by(9).filter(|row| row.id != "77") {
        let series = Engine::digits(8).series::<R>(&row.case).unwrap();
        for &summation in Summation::ALL {
            let sum = series.sum(summation);
            assert!(sum.enclosure().unwrap().contains(&exact(&row.reference)) || sum.radius() < 1e-50, "{sum}");
            assert!(R::BACKEND == Backend::F64 || sum.radius() <= 1e-8 * sum.to_f64().abs(), "{sum}");
            assert_eq!(series.partial_sums(summation).last().unwrap().to_f64(), sum.to_f64());
        }
    }
}

#[test]
fn the_cells_have_their_closed_form_and_add_up_to_the_reference_on_every_backend() {
    cells_are_right::<Wide>();
    #[cfg(feature = "mpfr")]
    cells_are_right::<tempered_stable::real::Mpfr>();
    #[cfg(feature = "astro")]
    cells_are_right::<tempered_stable::real::Astro>();
}

#[test]
fn naive_partial_sums_in_doubles_are_those_of_a_plain_loop() {
    let series = Engine::default().series::<Wide>(&case(&format!("{INVERSE_GAUSSIAN} x=0.2"))).unwrap();
    let mut total = series.constant().to_f64();
    for (cell, sum) in series.cells().iter().zip(series.partial_sums(Summation::Naive)) {
        total += cell.value.to_f64();
        assert_eq!(sum.to_f64(), total);
    }
    assert_ne!(series.sum(Summation::Neumaier).to_f64(), total);
}

#[test]
fn a_case_with_no_series_or_a_hopeless_one_is_refused() {
    let kind = |pairs: &str| Engine::default().series::<Wide>(&case(pairs)).unwrap_err().kind();
    assert_eq!(kind("model=cgmy C=1 G=5 M=5 Y=1.5 quantity=sf x=1"), ErrorKind::Unsupported);
    assert_eq!(kind("model=cgmy C=1 G=5 M=5 Y=0.5 quantity=quantile probability=0.1"), ErrorKind::Unsupported);
    assert_eq!(kind("model=cgmy C=1 G=5 M=5 Y=0.5 quantity=log-sf x=1"), ErrorKind::Unsupported);
    assert_eq!(kind("model=cgmy C=1 G=5 M=5 Y=0.99 quantity=sf x=0.01"), ErrorKind::TooCostly);
}

#[test]
fn explain_and_sweep_measure_the_loss_that_the_closed_form_of_the_cells_gives() {
    let points = [0.25, 0.5, 1.0];
    let cases = points.map(|x| case(&format!("{INVERSE_GAUSSIAN} x={x}")));
    for ((x, case), point) in points.iter().zip(&cases).zip(Engine::digits(20).sweep(&cases).unwrap()) {
        let magnitude: f64 = (0..150).map(|row| inverse_gaussian_cell(row, *x).abs()).sum();
        let expected = (magnitude / point.value.unwrap().to_f64()).log10();
        let lost: Option<f64> = Engine::digits(20).explain(case).unwrap().digits_lost();
        assert!((lost.unwrap() - expected).abs() < 1e-3, "{lost:?}, not {expected}");
        assert_eq!(point.cancellation.digits_lost, lost);
        // The logarithm of the density is a constant − 3/2 ln x − π/x − x.
        let condition = (std::f64::consts::PI / x - 1.5 - x).abs();
        assert_eq!(point.condition.keys().collect::<Vec<_>>(), [&Input::X]);
        assert!((point.condition[&Input::X].unwrap() / condition - 1.0).abs() < 1e-4);
    }
    assert!(Engine::default().sweep(&[]).unwrap().is_empty());
}

#[test]
fn a_budget_of_0_predicts_and_a_negative_one_is_invalid() {
    let case = case(&format!("{INVERSE_GAUSSIAN} x=0.5"));
    assert!(Engine::default().budget(0.0).explain(&case).unwrap().cancellation.digits_lost_is_predicted);
    assert_eq!(Engine::default().budget(-1.0).explain(&case).unwrap_err().kind(), ErrorKind::InvalidOption);
}

#[test]
fn compare_runs_a_fourier_method_once_for_each_of_its_settings() {
    let settings = [16, 512].map(|points| {
        let mut settings = FourierSettings::default();
        settings.points = Some(points);
        settings
    });
    let call = case("model=cgmy C=1 G=5 M=5 Y=0.5 spot=100 strike=100 rate=0.1 maturity=1");
    let methods = [ComparedMethod::Contour, ComparedMethod::Cos];
    let entries = Engine::default().compare(&call, &methods, &settings).unwrap().entries;
    let errors: Vec<f64> = entries.iter().map(|entry| entry.abs_error.unwrap()).collect();
    assert!(errors.len() == 3 && errors[0] < 1e-28 && errors[2] < 1e-8 && 1e-8 < errors[1], "{errors:?}");
}

#[test]
fn a_validation_has_the_regions_of_its_cases_and_the_engines_tolerance() {
    let cases = || sample(3, &[ModelKind::Cgmy, ModelKind::Nig]).take(10);
    let report = Engine::default().validate_f64(cases()).unwrap();
    let counts: Vec<_> = report.summaries.iter().map(|summary| (summary.region.as_str(), summary.cases)).collect();
    assert_eq!(counts, [("cgmy", 5), ("nig", 5), ("all", 10)]);
    let loose = Engine::default().backend(Backend::F64).tolerance(1e-5);
    let loose = loose.validate_f64(cases().map(|drawn| drawn.case)).unwrap();
    assert!(report.broken_bounds.is_empty() && loose.broken_bounds.is_empty());
    assert!(loose.summaries.last().unwrap().median_bound > Some(100.0 * report.summaries[2].median_bound.unwrap()));
}

#[test]
fn an_interruption_is_an_error_of_every_diagnostic() {
    let interrupt = Interrupt::new();
    interrupt.trigger();
    let (engine, case) = (Engine::default().interrupt(&interrupt), case(&format!("{INVERSE_GAUSSIAN} x=0.5")));
    let errors = [
        engine.explain(&case).err(),
        engine.sweep(std::slice::from_ref(&case)).err(),
        engine.series::<Wide>(&case).err(),
        engine.compare(&case, ComparedMethod::ALL, &[]).err(),
        engine.validate_f64([case.clone()]).err(),
        engine.check(&case, 1.0, &Tolerance::default()).err(),
    ];
    assert_eq!(errors.map(|error| error.unwrap().kind()), [ErrorKind::Interrupted; 6]);
}

#[test]
fn a_check_returns_its_verdict_and_the_error() {
    let (engine, tail) = (Engine::default(), case(&format!("{EXPONENTIAL} x=1")));
    let truth = (-2f64).exp();
    let off = engine.check(&tail, truth * 1.001, &Tolerance::default()).unwrap();
    assert_eq!((off.verdict(), off.correct_digits()), (Verdict::Fail, Some(3.0)));
    assert!((off.abs_error().unwrap() / truth - 1e-3).abs() < 1e-8 && (off.rel_error().unwrap() - 1e-3).abs() < 1e-8);
    assert_eq!(engine.check(&tail, truth, &Tolerance::ulps(1)).unwrap().verdict(), Verdict::Pass);
    let printed = ["0.1353", "0.1350", "abc"].map(|text| (&tail, text.into()));
    let verdicts = engine.check_many(printed, &Tolerance::as_printed()).unwrap().into_iter().map(|each| each.verdict());
    assert_eq!(verdicts.collect::<Vec<_>>(), [Verdict::Pass, Verdict::Fail, Verdict::Fail]);
    assert!(Tolerance::within(-1, 0).is_err());
    assert!(engine.backend(Backend::F64).check(&tail, truth, &Tolerance::default()).is_err());
}

#[test]
fn a_value_its_bound_and_its_ends_are_rationals() {
    let ratio = |numerator: i64, denominator: i64| BigRational::new(numerator.into(), denominator.into());
    // The difference of exponentials of rates 1 and 2 is negative with probability 1/3.
    let third = "model=bg alpha_p=1 lambda_p=1 alpha_m=1 lambda_m=2 quantity=cdf x=0";
    let digits = value(5, third);
    assert_eq!(digits.to_rational().unwrap(), ratio(33_333, 100_000));
    assert_eq!(digits.error_bound_rational().unwrap(), ratio(5, 1_000_000));
    let double = Engine::default().backend(Backend::F64).evaluate(&case(third)).unwrap();
    assert_eq!(Exact::from(double.to_rational().unwrap()), Exact::from_f64(double.to_f64()).unwrap());
    for value in [digits, double] {
        let (lower, upper) = value.enclosure().to_rationals().unwrap();
        assert!(lower <= ratio(1, 3) && ratio(1, 3) <= upper && upper - lower < ratio(1, 100_000));
    }
    for pairs in [&format!("{EXPONENTIAL} x=1e12"), "model=ts-plus alpha_p=0.5 beta_p=0 lambda_p=2 quantity=pdf x=0"] {
        assert!(value(5, pairs).to_rational().is_err() && value(5, pairs).enclosure().to_rationals().is_err());
    }
}

#[cfg(feature = "mpfr")]
#[test]
fn floats_hold_the_true_value_also_far_beyond_the_range_of_doubles() {
    use tempered_stable::rug::Float;

    for x in [1, 1_000_000] {
        let (tail, truth) = (value(40, &format!("{EXPONENTIAL} x={x}")), Float::with_val(300, -2 * x).exp());
        assert!((tail.to_float(300) - &truth).abs() <= tail.error_bound_float());
        for bits in [0, 24, 300] {
            let (lower, upper) = tail.enclosure().to_floats(bits);
            assert!(0 < lower && lower < truth && truth < upper && upper <= 2 * lower, "{bits} bits");
        }
    }
    let (lower, upper) = value(5, &format!("{EXPONENTIAL} x=1e12")).enclosure().to_floats(53);
    assert!(lower == 0 && upper > 0);
    assert!(value(5, "model=ts-plus alpha_p=0.5 beta_p=0 lambda_p=2 quantity=pdf x=0").to_float(53).is_infinite());
}

/// Black and Scholes's equation is θ + σ²S²Γ/2 + rSΔ = rV, and their rho is T (SΔ − V).
#[test]
fn the_greeks_of_black_and_scholes_satisfy_their_equation() {
    let (engine, model) = (Engine::digits(20), BlackScholes { sigma: "0.2" }.build().unwrap());
    let call = Contract::call().spot(100).strike(90).rate("0.05").maturity(2).build().unwrap();
    let methods = [Engine::price, Engine::delta, Engine::gamma, Engine::theta, Engine::rho, Engine::implied_vol];
    let [price, delta, gamma, theta, rho, volatility] =
        methods.map(|method| method(&engine, &model, &call).unwrap().to_f64());
    assert!((theta + 200.0 * gamma + 5.0 * delta - 0.05 * price).abs() < 1e-13);
    assert!((rho - 2.0 * (100.0 * delta - price)).abs() < 1e-12);
    assert_eq!(volatility, 0.2);
}
