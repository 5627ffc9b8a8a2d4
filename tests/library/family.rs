//! The laws beyond those of the paper, against the oracle, closed forms and each other.

use tempered_stable::{Backend, Case, Engine, Fmls, Kou, Merton, Method, Model, Nig, Nts, Quantity};

use crate::support::{
    Row, assert_encloses, assert_matches, case, contour, distance, exact, rows, rows_where, series, value,
};

const CALL: &str = "spot=100 strike=110 rate=0.03 dividend=0.01 maturity=0.5";

fn family() -> Vec<Row> {
    rows_where("family.csv", |group| !["sensitivity", "shortfall"].contains(&group))
}

#[cfg(feature = "mpfr")]
#[test]
fn the_reference_rows_are_proved_and_correctly_rounded_at_50_digits() {
    let values = assert_matches(&Engine::digits(50), 50, &family());
    assert_eq!(values.len(), 111);
    assert!(
        values.iter().all(|value| value.status() == tempered_stable::Status::Proved && value.is_correctly_rounded())
    );
}

#[test]
fn a_wide_draw_agrees_with_the_oracle_at_30_digits() {
    let mut drawn = rows("wide-family.csv");
    drawn.retain(|row| !row.reference.is_empty());
    assert_matches(&Engine::digits(30), 30, &drawn.into_iter().step_by(3).collect::<Vec<_>>());
}

#[cfg(feature = "mpfr")]
#[test]
fn the_second_corpus_is_what_the_engine_gives() {
    for row in rows("corpus-family.csv").iter().step_by(11) {
        assert_eq!(Engine::digits(50).evaluate(&row.case).unwrap().to_string(), row.reference, "{}", row.case);
    }
}

#[cfg(feature = "astro")]
#[test]
fn astro_gives_the_same_digits() {
    assert_matches(
        &Engine::digits(15).backend(Backend::Astro),
        15,
        &family().into_iter().step_by(3).collect::<Vec<_>>(),
    );
}

#[test]
fn doubles_hold_the_reference_and_nearly_all_are_within_1e_12() {
    let mut rows = family();
    rows.retain(|row| row.reference.parse::<f64>().unwrap().is_normal());
    let cases: Vec<_> = rows.iter().map(|row| row.case.clone()).collect();
    let mut accurate = 0;
    for (row, result) in rows.iter().zip(Engine::default().backend(Backend::F64).evaluate_many(&cases)) {
        let value = result.unwrap();
        assert_encloses(&value, &row.reference);
        accurate += usize::from(distance(&value, &row.reference) <= 1e-12 * value.to_f64().abs());
    }
    assert!(100 * accurate >= 95 * rows.len(), "{accurate} of {}", rows.len());
}

#[test]
fn the_contour_gives_the_closed_forms_to_100_digits() {
    assert_matches(&contour(100), 100, &rows("closed-forms.csv"));
}

#[test]
fn the_poisson_sum_gives_every_quantity_of_merton() {
    assert_matches(&series(100), 100, &rows_where("closed-forms.csv", |group| group == "merton-call"));
    assert_matches(&series(50), 50, &rows_where("family.csv", |group| group == "merton"));
    for payoff in ["call", "put", "cash-call", "asset-put"] {
        for quantity in ["price", "delta", "gamma", "theta", "rho"] {
            let merton = "model=merton intensity=2 jump_mean=-0.1 jump_std=0.15";
            for sigma in ["0", "0.2"] {
                let case = case(&format!("{merton} sigma={sigma} {CALL} payoff={payoff} quantity={quantity}"));
                let [summed, integrated] = [series(25), contour(25)].map(|engine| engine.evaluate(&case).unwrap());
                assert_eq!((summed.method(), summed.to_string()), (Method::Series, integrated.to_string()), "{case}");
            }
        }
    }
}

/// With no jump the price is that of Black and Scholes for the compensated forward, times the chance of that.
#[test]
fn the_first_term_of_the_poisson_sum_is_the_one_with_no_jump() {
    let merton = case(&format!("model=merton sigma=0.2 intensity=2 jump_mean=-0.02 jump_std=0.2 {CALL}"));
    let partial = Engine::digits(30).terms(1).evaluate(&merton).unwrap();
    let without_jumps = value(40, &format!("model=bs sigma=0.2 {CALL}"));
    let expected = exact(&format!("{without_jumps}/e"));
    assert!((&exact(&partial.to_string()) - &expected).to_f64().abs() < 1e-29);
}

#[test]
fn the_series_and_the_contour_agree_on_a_sato_process_to_100_digits() {
    let laws = [
        "model=vg sigma=0.2 theta=-0.1 nu=0.6 sato=0.55",
        "model=ts alpha_p=0.05 beta_p=0.45 lambda_p=3 alpha_m=0.03 beta_m=0.3 lambda_m=1 sato=0.6",
        "model=ts-minus alpha_m=0.3 beta_m=0.4 lambda_m=2 sato=0.35",
    ];
    for law in laws {
        for question in ["spot=100 strike=40 payoff=put maturity=0.7", "quantity=pdf x=-1.1 maturity=2.5"] {
            let case = case(&format!("{law} {question}"));
            let [summed, integrated] = [series(100), contour(100)].map(|engine| engine.evaluate(&case).unwrap());
            assert_eq!((summed.method(), summed.to_string()), (Method::Series, integrated.to_string()), "{case}");
        }
    }
}

/// 0.25^0.5 = ½, so X is half of what it is at the maturity 1.
#[test]
fn a_sato_process_is_self_similar() {
    for law in [
        "model=cgmy C=0.3 G=2 M=9 Y=1",
        "model=ts alpha_p=0.2 beta_p=1 lambda_p=4 alpha_m=0.1 beta_m=1.4 lambda_m=0 diffusion=0.1",
        "model=nts alpha=6 beta=-2 delta=0.3 nu=0.7",
        "model=fmls alpha=1.6 sigma=0.1",
    ] {
        let at_one = value(30, &format!("{law} quantity=cdf x=-0.3"));
        assert_eq!(
            value(30, &format!("{law} sato=0.5 maturity=0.25 quantity=cdf x=-0.15")).to_string(),
            at_one.to_string()
        );
    }
}

#[test]
fn a_price_is_continuous_as_beta_rises_to_0_and_as_lambda_falls_to_0() {
    let price = |inputs: &str| value(25, &format!("model=cgmy C=0.5 G=4 M=9 {CALL} {inputs}"));
    let gap = |near: &str, limit: &str| distance(&price(near), &price(limit).to_string());
    for exponent in [3, 9, 15] {
        let scale = 10f64.powi(-exponent);
        let by_beta = gap(&format!("Y=-1e-{exponent}"), "Y=0");
        assert!(0.1 * scale < by_beta && by_beta < 100.0 * scale, "{exponent}: {by_beta}");
        // The price moves by the mass of the jumps beyond 1/λ, which is of the order λ^β.
        let by_lambda = gap(&format!("Y=0.5 G=1e-{}", 2 * exponent), "Y=0.5 G=0");
        assert!(0.1 * scale < by_lambda && by_lambda < 100.0 * scale, "{exponent}: {by_lambda}");
    }
}

#[test]
fn the_models_that_overlap_agree() {
    let pairs = [
        ("model=nig alpha=9 beta=-3 delta=0.4", "model=nts alpha=9 beta=-3 delta=0.4 nu=1"),
        (
            "model=fmls alpha=2 sigma=0.3 diffusion=0.7",
            "model=bs sigma=0.1 maturity=33.5 rate=0.03/67 dividend=0.01/67",
        ),
        ("model=merton sigma=0.2 intensity=0 jump_mean=1 jump_std=1", "model=bs sigma=0.2"),
        ("model=kou sigma=0.2 intensity=0 p_up=0.5 eta_p=0.5 eta_m=1", "model=bs sigma=0.2"),
        ("model=kou sigma=0 intensity=3 p_up=0 eta_p=0.5 eta_m=4", "model=ts-minus alpha_m=12 beta_m=-1 lambda_m=4"),
        ("model=kou sigma=0.1 intensity=3 p_up=0.2 eta_p=8 eta_m=2", "model=cgmy C=4.8 G=2 M=8 Y=-1 diffusion=0.1"),
    ];
    for (first, second) in pairs {
        assert_eq!(
            value(30, &format!("{CALL} {first}")).to_string(),
            value(30, &format!("{CALL} {second}")).to_string()
        );
    }
}

#[test]
fn a_ladder_gives_the_digits_of_its_members_in_every_backend() {
    let models = [
        Nig { alpha: 9, beta: -3, delta: "0.4" }.build(),
        Nts { alpha: 9, beta: -3, delta: "0.4", nu: "0.6" }.build().and_then(|model| model.with_sato("0.6")),
        Kou { sigma: 0, intensity: 3, p_up: "0.3", eta_p: 12, eta_m: 7 }.build(),
        Merton { sigma: "0.1", intensity: 2, jump_mean: "-0.1", jump_std: "0.1" }.build(),
        Fmls { alpha: "1.7", sigma: "0.15" }.build(),
    ];
    for model in models.map(Result::unwrap) {
        let rung = |x: i32| Case::of_law(&model, Quantity::Cdf, "0.5", format!("{x}/20").as_str()).unwrap();
        let cases: Vec<_> = (-8..=6).map(rung).collect();
        let engine = Engine::digits(20);
        let doubles = engine.clone().backend(Backend::F64).evaluate_many(&cases);
        for ((case, shared), double) in cases.iter().zip(engine.evaluate_many(&cases)).zip(doubles) {
            let alone = engine.evaluate(case).unwrap();
            assert_eq!(shared.unwrap().to_string(), alone.to_string());
            assert!(double.unwrap().enclosure().overlaps(&alone.enclosure()), "{case}");
        }
        assert_eq!(serde_json::from_str::<Model>(&serde_json::to_string(&model).unwrap()).unwrap(), model);
    }
}

#[test]
fn serde_keeps_a_location() {
    let located = case("model=nig alpha=9 beta=-3 delta=0.4 sato=0.5 quantity=sf x=1 x_mean=0.2");
    assert_eq!(serde_json::from_str::<Case>(&serde_json::to_string(&located).unwrap()).unwrap(), located);
    let shifted = located.with_x_shift("0.1").unwrap();
    assert!(shifted.to_string().ends_with("x=1 x_shift=0.1"), "{shifted}");
}
