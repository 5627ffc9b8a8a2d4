//! A Brownian part, added to the jumps or alone.

use tempered_stable::{Backend, BlackScholes, Engine, ErrorKind, Status};

use crate::support::{Row, assert_encloses, assert_matches, case, exact, rows, rows_where, series, try_case, value};

const CALL: &str = "spot=100 strike=110 rate=0.03 dividend=0.01 maturity=0.5";

fn drawn() -> Vec<Row> {
    let mut rows = rows("diffusion.csv");
    rows.retain(|row| !row.reference.is_empty());
    assert!(rows.len() >= 200);
    rows
}

#[cfg(feature = "mpfr")]
#[test]
fn the_reference_rows_are_proved_and_correctly_rounded_at_50_digits() {
    for rows in [rows_where("family.csv", |group| group == "diffusion"), drawn()] {
        let values = assert_matches(&Engine::digits(50), 50, &rows);
        assert!(values.iter().all(|value| value.status() == Status::Proved && value.is_correctly_rounded()));
    }
}

#[cfg(feature = "astro")]
#[test]
fn astro_gives_the_same_digits() {
    let engine = Engine::digits(20).backend(Backend::Astro);
    assert_matches(&engine, 20, &rows_where("family.csv", |group| group == "diffusion"));
}

#[test]
fn doubles_hold_the_reference_within_their_bounds() {
    let mut rows = drawn();
    rows.retain(|row| row.reference.parse::<f64>().unwrap().is_normal());
    let cases: Vec<_> = rows.iter().map(|row| row.case.clone()).collect();
    let mut delivered = 0;
    for (row, result) in rows.iter().zip(Engine::default().backend(Backend::F64).evaluate_many(&cases)) {
        if let Ok(value) = result {
            assert_encloses(&value, &row.reference);
            assert_eq!(value.status(), Status::Estimated);
            delivered += 1;
        }
    }
    assert!(100 * delivered >= 98 * rows.len(), "{delivered} of {}", rows.len());
}

/// The closed form is taken from MPFR's own error function.
#[cfg(feature = "mpfr")]
#[test]
fn black_scholes_by_the_contour_is_the_closed_form_to_1000_digits() {
    use rug::Float;
    let number = |text: &str| Float::with_val(3600, Float::parse(text).unwrap());
    let (maturity, spread) = (number("0.5"), number("0.2") * number("0.5").sqrt());
    let share = number("100") * (-number("0.01") * &maturity).exp();
    let cash = number("110") * (-number("0.03") * &maturity).exp();
    let d = (share.clone() / &cash).ln() / &spread;
    let normal = |x: Float| (-x / number("2").sqrt()).erfc() / 2;
    let call: Float = share * normal(d.clone() + spread.clone() / 2) - cash * normal(d - spread / 2);
    let value = crate::support::contour(1000).evaluate(&case(&format!("model=bs sigma=0.2 {CALL}"))).unwrap();
    assert_eq!(value.to_string(), crate::support::rounded(&call.to_string_radix(10, Some(1040)), 1000));
}

#[test]
fn the_implied_volatility_of_black_scholes_is_its_sigma() {
    for contract in ["", "strike=30 payoff=put", "strike=1e4", "rate=0.02 dividend=0 strike=100"] {
        let volatility = value(40, &format!("model=bs sigma=0.2 {CALL} {contract} quantity=implied-vol"));
        assert_eq!(exact(&volatility.to_string()), exact("0.2"), "{contract}");
    }
}

/// The normal law's quantile at 0.975 is 1.959963984540054235524594…, a figure of every table.
#[test]
fn the_law_of_black_scholes_is_the_centred_normal_one() {
    let law = "model=bs sigma=0.5 maturity=4";
    assert_eq!(value(20, &format!("{law} quantity=quantile probability=0.975")).to_string(), "1.9599639845400542355");
    assert_eq!(value(5, &format!("{law} quantity=quantile probability=0.5")).to_string(), "0");
    assert_eq!(value(5, &format!("{law} quantity=cdf x=0")).to_string(), "0.50000");
}

#[test]
fn a_diffusion_of_zero_is_no_diffusion() {
    let rising = format!("model=ts-plus alpha_p=0.05 beta_p=0.5 lambda_p=3 {CALL} strike=80 payoff=put");
    assert_eq!(value(10, &format!("{rising} diffusion=0")).to_string(), "0");
    // The least diffusion gives mass to the other half line.
    assert!(!value(10, &format!("{rising} diffusion=0.01")).contains(&exact("0")));
    assert!(series(10).evaluate(&case(&format!("{rising} strike=130 diffusion=0"))).is_ok());
}

#[test]
fn a_diffusion_makes_the_density_of_a_gamma_law_finite_at_zero() {
    let density = "model=vg sigma=0.2 theta=-0.1 nu=0.5 maturity=1/52 quantity=pdf x=0";
    assert_eq!(value(8, density).to_string(), "inf");
    assert_eq!(value(8, &format!("{density} diffusion=1e-6")).to_string(), "1074420.6");
}

#[test]
fn the_series_refuses_a_brownian_part_and_does_not_drop_it() {
    let error =
        series(10).evaluate(&case(&format!("model=cgmy C=0.1 G=5 M=5 Y=0.3 diffusion=0.1 {CALL}"))).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    assert!(error.to_string().contains("diffusion"), "{error}");
}

#[test]
fn a_ladder_gives_the_digits_of_its_members_and_keeps_diffusions_apart() {
    let rung = |(strike, diffusion)| {
        case(&format!(
            "model=bg alpha_p=2 lambda_p=9 alpha_m=3 lambda_m=7 {CALL} strike={strike} diffusion={diffusion}"
        ))
    };
    let cases: Vec<_> = (90..120).zip(["0", "0.1", "0.2"].into_iter().cycle()).map(rung).collect();
    let engine = Engine::digits(25);
    let doubles = engine.clone().backend(Backend::F64).evaluate_many(&cases);
    for ((case, shared), double) in cases.iter().zip(engine.evaluate_many(&cases)).zip(doubles) {
        let alone = engine.evaluate(case).unwrap();
        assert_eq!(shared.unwrap().to_string(), alone.to_string());
        assert!(double.unwrap().enclosure().overlaps(&alone.enclosure()), "{case}");
    }
}

#[test]
fn a_bad_diffusion_is_named() {
    let negative = try_case(&format!("model=cgmy C=1 G=5 M=5 Y=0.5 diffusion=-0.1 {CALL}")).unwrap_err();
    let twice = BlackScholes { sigma: "0.2" }.build().unwrap().with_diffusion("0.1").unwrap_err();
    for error in [negative, twice] {
        assert_eq!((error.kind(), error.input()), (ErrorKind::InvalidInput, Some("diffusion")), "{error}");
    }
}
