//! Atoms, power tails and locations: each edge has a value, or a refusal that gives the reason.

use tempered_stable::{Backend, Engine, ErrorKind};

use crate::support::{assert_near, assert_refused, case, contour, distance, exact, value};

/// Its atom is 1/e. With η₊ = η₋ + 1 and the same density of jumps at 0, κ(1) = 0.
const KOU: &str = "model=kou sigma=0 intensity=1 p_up=3/7 eta_p=4 eta_m=3";
/// A strike that is exactly at that atom.
const AT_THE_ATOM: &str = "spot=100 strike=100 maturity=1";
const RISING: &str = "model=ts-plus alpha_p=4 beta_p=-1 lambda_p=4";

#[test]
fn the_cdf_includes_an_atom_and_the_sf_does_not() {
    let merton = "model=merton sigma=0 intensity=1 jump_mean=-0.1 jump_std=0.2";
    for law in [KOU, merton, "model=cgmy C=1 G=1 M=1 Y=-1 maturity=0.5", RISING] {
        let at = |quantity: &str, x: &str| value(45, &format!("{law} quantity={quantity} x={x}"));
        assert_near(&format!("{law} quantity=cdf x=0"), &format!("{}+1/e", at("cdf", "-1e-40")));
        assert_near(&format!("{law} quantity=sf x=0"), &at("sf", "1e-40").to_string());
        assert_near(&format!("{law} quantity=sf x=0.25 x_shift=0.25"), &at("sf", "0").to_string());
    }
    // The mean of that law is 1/4, so x_mean = 0 puts its atom at −1/4.
    assert_near(&format!("{RISING} quantity=cdf x=-0.25 x_mean=0"), "1/e");
    assert_eq!(value(5, &format!("{RISING} quantity=cdf x=-0.25-1e-60 x_mean=0")).to_string(), "0");
}

#[test]
fn a_digital_call_does_not_pay_at_its_strike_and_a_digital_put_does() {
    let tail = |quantity: &str| value(45, &format!("{KOU} quantity={quantity} x=0")).to_string();
    assert_near(&format!("{KOU} {AT_THE_ATOM} payoff=cash-call"), &tail("sf"));
    assert_near(&format!("{KOU} {AT_THE_ATOM} payoff=cash-put"), &tail("cdf"));
    let price = |payoff: &str| value(45, &format!("{KOU} {AT_THE_ATOM} payoff={payoff}"));
    assert_near(&format!("{KOU} {AT_THE_ATOM}"), &format!("{}-100*{}", price("asset-call"), price("cash-call")));
    assert_near(&format!("{KOU} {AT_THE_ATOM} payoff=asset-put"), &format!("100-{}", price("asset-call")));
    // Here κ(1) = 1/3, and the asset cannot end below the strike.
    let at_the_end = format!("{RISING} {AT_THE_ATOM} rate=1/3 dividend=0");
    assert_eq!(value(5, &format!("{at_the_end} payoff=put")).to_string(), "0");
    assert_near(&format!("{at_the_end} maturity=3 payoff=cash-put"), "1/(e*e*e*e)");
    assert_near(&format!("{at_the_end} maturity=3 payoff=cash-put quantity=theta"), "4/3/(e*e*e*e)");
}

#[test]
fn at_an_atom_only_theta_exists_among_the_greeks() {
    for quantity in ["delta", "gamma", "rho"] {
        assert_refused(&format!("{KOU} {AT_THE_ATOM} quantity={quantity}"), ErrorKind::Unsupported, "atom");
    }
    for payoff in ["call", "cash-call", "asset-put"] {
        let contract = format!("{KOU} {AT_THE_ATOM} rate=0.05 dividend=0.05 payoff={payoff}");
        let [later, earlier] = ["+", "-"].map(|sign| value(65, &format!("{contract} maturity=1{sign}1e-20")));
        assert_near(&format!("{contract} quantity=theta"), &format!("({earlier}-{later})/2e-20"));
    }
}

#[test]
fn doubles_do_not_guess_which_side_of_an_atom_a_strike_is_on() {
    for strike in ["100", "100+1e-14", "100-1e-14", "100+1e-13", "100-1e-13", "100+1e-11"] {
        let case = case(&format!("{KOU} {AT_THE_ATOM} strike={strike} payoff=cash-call"));
        let truth = Engine::digits(20).evaluate(&case).unwrap();
        if let Ok(double) = Engine::default().backend(Backend::F64).tolerance(1e-6).evaluate(&case) {
            assert!(double.enclosure().overlaps(&truth.enclosure()), "{strike}: {double}, not {truth}");
        }
    }
}

#[test]
fn the_density_at_an_atom_is_that_of_the_rest_where_its_limits_agree() {
    for law in [KOU, "model=cgmy C=2 G=1 M=3 Y=-2.5", "model=merton sigma=0 intensity=1 jump_mean=-0.1 jump_std=0.2"] {
        assert_near(&format!("{law} quantity=pdf x=0"), &value(45, &format!("{law} quantity=pdf x=1e-40")).to_string());
    }
    assert_eq!(value(5, "model=cgmy C=1 G=2 M=3 Y=-0.5 quantity=pdf x=0").to_string(), "inf");
    assert_eq!(value(5, &format!("{RISING} beta_p=-2 quantity=pdf x=0")).to_string(), "0");
    let beside_gamma = "model=ts alpha_p=1 beta_p=0 lambda_p=2 alpha_m=1 beta_m=-2 lambda_m=2";
    assert_eq!(value(5, &format!("{beside_gamma} maturity=0.5 quantity=pdf x=0")).to_string(), "inf");
    for law in [&format!("{KOU} p_up=0.5"), RISING, beside_gamma] {
        assert_refused(
            &format!("{law} quantity=pdf x=0"),
            ErrorKind::Unsupported,
            "limits from the left and from the right",
        );
    }
}

#[test]
fn the_quantile_is_the_atom_for_every_probability_within_it() {
    let cdf = value(45, &format!("{KOU} quantity=cdf x=0"));
    let quantile = |probability: &str| value(10, &format!("{KOU} quantity=quantile probability={probability}"));
    for probability in [format!("{cdf}-1e-30"), "0.5".to_owned(), format!("{cdf}-1/e+1e-30")] {
        assert_eq!(quantile(&probability).to_string(), "0");
    }
    // Just outside, the quantile is the excess over the density at 0.
    let density = value(20, &format!("{KOU} quantity=pdf x=0")).to_f64();
    for (probability, sign) in [(format!("{cdf}+1e-30"), 1.0), (format!("{cdf}-1/e-1e-30"), -1.0)] {
        assert!((quantile(&probability).to_f64() * density * 1e30 - sign).abs() < 1e-8);
    }
    assert_eq!(value(3, &format!("{RISING} quantity=quantile probability=0.3 x_shift=0.125")).to_string(), "0.125");
    assert_eq!(value(3, &format!("{RISING} quantity=quantile probability=0.3 x_mean=1")).to_string(), "0.750");
}

#[test]
fn the_quantile_finds_the_atom_beside_a_tiny_tail_and_misses_one_that_is_tiny_itself() {
    let quantile =
        |law: &str, probability: &str| value(5, &format!("{law} quantity=quantile probability={probability}"));
    assert_eq!(quantile(RISING, "1e-500").to_string(), "0");
    assert_eq!(quantile("model=merton sigma=0 intensity=1 jump_mean=-1 jump_std=1e-5", "0.9").to_string(), "0");
    // With so many jumps the law is normal, with the mean 1 and the variance 1, to five digits.
    assert_eq!(
        quantile("model=merton sigma=0 intensity=1e8 jump_mean=1e-8 jump_std=1e-4", "0.9").to_string(),
        "2.2816"
    );
}

#[test]
fn a_value_next_to_an_atom_or_with_beta_next_to_0_or_minus_1_is_close_to_its_limit() {
    let pairs = [
        (format!("{KOU} quantity=pdf x=1e-200"), format!("{KOU} quantity=pdf x=0")),
        (
            "model=cgmy C=1 G=3 M=4 Y=-1e-400 quantity=cdf x=0".into(),
            "model=cgmy C=1 G=3 M=4 Y=0 quantity=cdf x=0".into(),
        ),
    ];
    for (near, limit) in pairs {
        assert_eq!(value(15, &near).to_string(), value(15, &limit).to_string(), "{near}");
    }
}

/// The strike is where the law begins, and it moves inwards as the maturity grows.
#[test]
fn the_theta_of_a_sato_digital_at_a_singular_point_is_not_taken_for_0() {
    let digital = "model=ts-plus beta_p=0 sato=0.5 spot=100 strike=50 maturity=1 payoff=cash-call quantity=theta";
    assert_eq!(value(5, &format!("{digital} alpha_p=1/2 lambda_p=4/3")).to_string(), "inf");
    assert_refused(&format!("{digital} alpha_p=1 lambda_p=2"), ErrorKind::Unsupported, "does not exist");
}

/// This β lies between two doubles, just where a side changes the form of its cumulant.
#[test]
fn a_centred_quantile_does_not_depend_on_how_beta_is_rounded() {
    let quantile = |beta: &str| {
        value(
            6,
            &format!("model=ts-plus alpha_p=1 beta_p={beta} lambda_p=2 x_mean=0 quantity=quantile probability=0.3"),
        )
    };
    assert_eq!(
        quantile("0.9000000000000000777156117237609578296542167663574").to_string(),
        quantile("0.9").to_string()
    );
}

#[test]
fn the_contour_leaves_the_atom_of_merton_to_the_series() {
    let case = case("model=merton sigma=0 intensity=1 jump_mean=-0.1 jump_std=0.2 quantity=sf x=0");
    assert!(contour(10).evaluate(&case).unwrap_err().to_string().contains("try the series"));
}

/// Halfway between no jump and one, the density is that of the jump's tail, e^(−31250) · 0.1 e^(−0.1) / (0.001 √(2π)).
#[test]
fn a_density_between_narrow_jumps_has_all_its_digits() {
    let density = value(12, "model=merton sigma=0 intensity=0.1 jump_mean=-0.5 jump_std=0.001 quantity=pdf x=-0.25");
    assert_eq!(density.to_string(), "7.16013385033e-13571");
}

/// The values are the first terms of the Poisson sums, from mpmath.
#[test]
fn a_value_that_needs_no_jump_of_very_many_or_an_unlikely_one_of_few_has_all_its_digits() {
    let many = "model=ts-plus alpha_p=0.14 lambda_p=5.93 maturity=0.956 quantity=cdf x=0";
    assert_eq!(value(15, &format!("{many} beta_p=-1e-9")).to_string(), "4.77623446089125e-58125974");
    assert_refused(&format!("{many} beta_p=-1e-30"), ErrorKind::Unsupported, "too near 0 to be written");
    let few = "model=merton sigma=0 intensity=0.0612 jump_mean=-0.746 jump_std=0.0112 maturity=1/365";
    let contract = "payoff=asset-call spot=100 strike=100.21 rate=-0.005 dividend=0.02";
    assert_eq!(value(15, &format!("{few} {contract}")).to_string(), "1.77979298582109e-973");
}

#[test]
fn a_quantile_inverts_the_cdf_with_a_location_and_in_a_power_tail() {
    let laws = [
        "model=cgmy C=0.2 G=2 M=9 Y=1-1e-40 x_mean=0.3",
        "model=ts alpha_p=0.3 beta_p=1 lambda_p=9 alpha_m=0.1 beta_m=0.95 lambda_m=2 x_mean=-1",
        "model=bg alpha_p=0.05 lambda_p=9 alpha_m=0.1 lambda_m=2 x_mean=0.2",
        "model=nig alpha=9 beta=-3 delta=0.4 x_shift=0.7",
        "model=fmls alpha=1.3 sigma=0.1 x_mean=0.1",
        "model=ts-plus alpha_p=0.3 beta_p=0.3 lambda_p=0",
    ];
    for law in laws {
        for probability in ["1e-12", "0.3", "1-1e-12"] {
            let quantile = value(30, &format!("{law} quantity=quantile probability={probability}"));
            let cdf = value(30, &format!("{law} quantity=cdf x={quantile}"));
            assert!(distance(&cdf, probability) < 1e-22, "{law}: {cdf} at {quantile}");
        }
    }
}

#[test]
fn a_centred_law_is_continuous_at_beta_1() {
    let law = "model=kobol alpha_p=1 lambda_p=3 alpha_m=0.2 lambda_m=1 quantity=cdf x=0.1 x_mean=0";
    let at_one = value(45, &format!("{law} beta=1")).to_string();
    assert_near(&format!("{law} beta=1-1e-38"), &at_one);
    assert_near(&format!("{law} beta=1+1e-38"), &at_one);
}

#[test]
fn a_sato_process_has_a_forward_as_long_as_its_tempering_allows() {
    let contract = "model=cgmy C=1 G=5 M=0.5 Y=0.5 sato=0.5 spot=100 strike=100";
    let [call, put] =
        ["call", "put"].map(|payoff| value(10, &format!("{contract} maturity=0.25-1e-6 payoff={payoff}")));
    assert!(call.to_string() == put.to_string() && !call.contains(&exact("0")));
    for maturity in ["0.25", "0.3"] {
        assert_refused(
            &format!("{contract} maturity={maturity}"),
            ErrorKind::InvalidInput,
            "is not greater than maturity^sato",
        );
    }
}

#[test]
fn a_law_that_does_not_exist_or_has_no_forward_is_refused_with_the_rule() {
    let refusals = [
        ("model=kou sigma=0 intensity=0 p_up=0.5 eta_p=3 eta_m=3", "no randomness"),
        ("model=merton sigma=0 intensity=0 jump_mean=0 jump_std=1", "no randomness"),
        ("model=merton sigma=0.1 intensity=1 jump_mean=0 jump_std=0", "jump_std is 0"),
        ("model=kou sigma=0.1 intensity=1 p_up=1.1 eta_p=3 eta_m=3", "at most 1"),
        ("model=kou sigma=0.1 intensity=1 p_up=0.5 eta_p=1 eta_m=3", "eta_p is 1, but it must be greater than 1"),
        ("model=nig alpha=3 beta=-3 delta=1", "greater than |beta|"),
        ("model=nig alpha=3 beta=2 delta=1", "alpha - beta - 1 must be greater than 0"),
        ("model=nts alpha=3 beta=0 delta=1 nu=2", "less than 2"),
        ("model=fmls alpha=1 sigma=0.1", "greater than 1 and at most 2"),
        ("model=cgmy C=1 G=0 M=0 Y=1.5", "only one side may be untempered"),
        ("model=cgmy C=1 G=0 M=5 Y=0", "G is 0, but it must be greater than 0 where Y is 0"),
        ("model=bg alpha_p=1 lambda_p=3 alpha_m=1 lambda_m=0", "lambda_m is 0"),
        ("model=ts-plus alpha_p=1 beta_p=0.5 lambda_p=0", "greater than 1 to price"),
        ("model=cgmy C=1 G=5 M=5 Y=-0.5 sato=0.5", "at least 0 with sato"),
        ("model=kou sigma=0.1 intensity=1 p_up=0.5 eta_p=3 eta_m=3 sato=0.5", "sato is not an input of kou"),
        ("model=bs sigma=0.2 x_shift=0.1", "x_shift is not an input of price"),
        ("model=bs sigma=0.2 quantity=cdf x=0 x_shift=0.1 x_mean=0", "give only one"),
        ("model=cgmy C=1 G=0 M=5 Y=1 quantity=cdf x=0 x_mean=0", "needs a law with a mean"),
    ];
    for (law, words) in refusals {
        assert_refused(&format!("{AT_THE_ATOM} {law}"), ErrorKind::InvalidInput, words);
    }
}
