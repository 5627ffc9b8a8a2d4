//! The input `diffusion` and the model `bs` in each command, and the columns that new inputs must leave alone.

use crate::support::{CONTRACT, MODEL, reference, table, tempered};

/// Row 12 of family.csv, and its value.
const PUT: &str = "--model cgmy --C 0.194 --G 1.15 --M 9.29 --Y 0.5 --payoff cash-put --spot 100 --strike 333.7 \
                   --rate -0.0009 --maturity 1.58";
const VALUE: &str = "1.0014163575763681555";

#[test]
fn a_diffusion_is_read_from_a_flag_or_a_column() {
    assert_eq!(tempered(&format!("price {PUT} --diffusion 0.00485 --digits 20")).exits(0).stdout.trim(), VALUE);
    let run = table("id,diffusion\na,0.00485\nb,\nc,0\n", PUT).exits(0);
    let values = run.column("value");
    assert!(values[0] == VALUE && values[1] != VALUE && values[1] == values[2], "{values:?}");
    assert_eq!(table(&run.stdout, "").exits(0).column("value"), values);
}

#[test]
fn an_ignored_diffusion_stays_ignored_when_the_output_is_read_again() {
    let run = table("id,diffusion\na,0.3\n", &format!("{MODEL} {CONTRACT} --ignore diffusion")).exits(0);
    assert_eq!(table(&run.stdout, "").exits(0).column("value"), [reference(5)]);
}

#[test]
fn a_volatility_under_the_wrong_name_is_an_error_that_gives_the_right_one() {
    tempered(&format!("price {PUT} --sigma 0.2")).exits(2).says("--diffusion");
    tempered(&format!("price --model bs --sigma 0.2 --diffusion 0.1 {CONTRACT}")).exits(2).says("not an input of bs");
}

#[test]
fn columns_that_later_models_may_call_inputs_are_carried_as_they_are() {
    let file = "id,Delta,Alpha,Order,Intensity\na,0.50,n/a,3rd,high\n";
    let run = table(file, &format!("{MODEL} {CONTRACT}")).exits(0);
    assert!(run.stdout.starts_with("id,Delta,Alpha,Order,Intensity,model,"), "{}", run.stdout);
    assert!(run.stdout.contains("\na,0.50,n/a,3rd,high,"), "{}", run.stdout);
    assert!(!run.stderr.contains("warning"), "{}", run.stderr);
    assert_eq!(run.column("value"), [reference(5)]);
}

#[test]
fn a_theta_in_both_a_column_and_a_flag_gets_a_warning() {
    table("id,theta\na,-0.1\n", &format!("--model vg --sigma 0.2 --nu 0.2 --theta -0.2 {CONTRACT}"))
        .exits(0)
        .says("--theta");
}

#[test]
fn every_fourier_method_takes_the_brownian_part() {
    for model in [format!("{MODEL} --diffusion 0.2"), "--model bs --sigma 0.3".to_owned()] {
        for quantity in ["price", "theta", "gamma"] {
            let rows =
                tempered(&format!("compare {model} {CONTRACT} --quantity {quantity} --format csv")).exits(0).rows();
            let errors: Vec<f64> = rows[2..].iter().map(|row| row["abs_error"].parse().unwrap()).collect();
            assert!(errors.len() == 6 && errors.iter().all(|error| *error < 1e-7), "{model} {quantity}: {errors:?}");
        }
    }
}

#[test]
fn validate_draws_any_model_and_breaks_no_bound() {
    let rows = tempered("validate --samples 160 --draw all --summation neumaier --format csv").exits(0).rows();
    assert!(rows.iter().any(|row| row["region"] == "bs"));
    let all = rows.last().unwrap();
    assert_eq!((all["cases"].as_str(), all["broken_bounds"].as_str()), ("160", "0"));
    assert_eq!(all["delivered"], all["in_range"]);
    tempered("validate --draw heston").exits(2).says("unknown model 'heston'");
}

#[test]
fn explain_gives_the_condition_number_in_the_diffusion() {
    // At the money a small volatility's call is proportional to it.
    let report =
        tempered("explain --model bs --sigma 1e-4 --spot 1 --strike 1 --maturity 1 --format json").exits(0).stdout;
    let report: serde_json::Value = serde_json::from_str(&report).unwrap();
    assert!((report["condition"]["sigma"].as_f64().unwrap() - 1.0).abs() < 1e-5, "{report}");
    let report = tempered(&format!("explain {PUT} --diffusion 0.1 --format json")).exits(0).stdout;
    assert!(serde_json::from_str::<serde_json::Value>(&report).unwrap()["condition"]["diffusion"].is_f64());
}

#[test]
fn the_functions_of_mpfr_alone_are_a_flag() {
    let run = tempered(&format!("price {PUT} --diffusion 0.00485 --digits 20 --mpfr-functions"));
    if cfg!(feature = "mpfr") {
        assert_eq!(run.exits(0).stdout.trim(), VALUE);
    } else {
        run.exits(2).says("mpfr backend");
    }
}
