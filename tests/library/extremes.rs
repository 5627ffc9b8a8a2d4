//! Inputs on which doubles mislead a plan. Each ends with its value, or with a refusal that is true.

use tempered_stable::{Backend, Engine, ErrorKind, Method};

use crate::support::{case, contour, exact, series, value};

/// The option is certain to pay, up to far less than 10^(−10^18), so its value is that of the forward.
#[test]
fn residues_that_cancel_in_doubles_are_not_taken_for_zero() {
    let theta = "model=ts-plus alpha_p=0.01 beta_p=0.99 lambda_p=5 spot=100 strike=50.50250835420841 rate=0.02 \
                 dividend=0.01 maturity=1 quantity=theta";
    assert_eq!(value(15, theta).to_string(), "-1.39636980421297e-16");
    for gap in ["1e-17", "1e-25"] {
        let call = value(30, &format!("model=cgmy C=1 G=1e40 M=1e40 Y=0.5 spot=1 strike=1-{gap} maturity=1"));
        assert_eq!(exact(&call.to_string()), exact(gap));
    }
    let put = value(30, "model=bs sigma=1e-60 spot=1 strike=1+1e-40 maturity=1 payoff=put");
    assert_eq!(exact(&put.to_string()), exact("1e-40"));
}

#[test]
fn a_value_is_refused_as_too_small_only_if_it_is() {
    let put = "model=cgmy C=1 G=1e40 M=1e40 Y=0.5 spot=1 strike=1-1e-17 maturity=1 payoff=put";
    let message = |pairs: &str| Engine::digits(10).evaluate(&case(pairs)).unwrap_err().to_string();
    assert!(message(put).starts_with("the value is too near 0"));
    assert!(message(&format!("{put} quantity=implied-vol")).starts_with("the price is within"));
    // The normal tail is e^(−x²/2) / (x √(2π)) to 17 digits here, which is 10^−868588963806503665.0…
    assert!(value(3, "model=bs sigma=1 quantity=sf x=2e9").to_string().ends_with("e-868588963806503666"));
}

#[test]
fn a_series_next_to_a_pole_is_known_to_be_costly() {
    let call = case("model=vg sigma=0.2 theta=-0.1 nu=0.2 spot=100 strike=110 maturity=1+1e-10000");
    let value = Engine::digits(30).evaluate(&call).unwrap();
    assert_eq!((value.to_string().as_str(), value.method()), ("4.09628484624251092689103059377", Method::Contour));
    assert_eq!(series(30).evaluate(&call).unwrap_err().kind(), ErrorKind::TooCostly);
    let tail = case("model=cgmy C=0.01 G=2 M=2 Y=0.25+1e-9000 quantity=sf x=1");
    assert_eq!(series(30).evaluate(&tail).unwrap_err().kind(), ErrorKind::TooCostly);
}

/// A Gamma law of the shape a has P(X ≤ mean) = ½ + 1/(3 √(2πa)) + O(a^(−3/2)), and is otherwise normal to O(1/√a).
#[test]
fn a_saddle_that_doubles_cannot_resolve_is_found() {
    let law = |shape: &str| format!("model=ts-plus alpha_p={shape} beta_p=0 lambda_p=3 quantity=cdf");
    assert_eq!(value(10, &format!("{} x=1e34/3", law("1e34"))).to_string(), "0.5000000000");
    assert_eq!(value(25, &format!("{} x=1e34/3", law("1e34"))).to_string(), "0.5000000000000000013298076");
    // This is the normal cdf at 1.
    assert_eq!(value(20, &format!("{} x=(1e120+1e60)/3", law("1e120"))).to_string(), "0.84134474606854294859");
    let wide = "model=kobol alpha_p=1e80 lambda_p=1e40 alpha_m=1e80 lambda_m=1e40 beta=0 maturity=0.5 quantity=cdf x=1";
    assert_eq!(value(20, wide).to_string(), "0.84134474606854294859");
}

const FEW_JUMPS: &str = "model=cgmy C=0.115 G=65.6 M=12.5 Y=2.27e-6 maturity=0.000233";

/// Where the density is this large, all but 1e-200000 of it comes from frequencies at which the tempering does not
/// matter. So it is the stable law's, e^γ Γ(1 + 1/β) (2A cos(πβ/2))^(−1/β) / π, here taken from MPFR's functions.
#[cfg(feature = "mpfr")]
#[test]
fn a_density_at_zero_is_finite_for_any_small_beta() {
    use rug::Float;
    let number = |text: &str| Float::with_val(400, Float::parse(text).unwrap());
    for y in ["7.44e-7", "1e-4", "3e-12"] {
        let (beta, pi) = (number(y), Float::with_val(400, rug::float::Constant::Pi));
        let amplitude = -(-beta.clone()).gamma() * number("0.539") * number("0.344");
        let gamma = amplitude.clone() * ((number("0.0242").ln() * &beta).exp() + (number("12.7").ln() * &beta).exp());
        let spread: Float = amplitude * 2 * (pi.clone() * &beta / 2u32).cos();
        let logarithm = gamma + (beta.clone().recip() + 1u32).ln_gamma() - spread.ln() / &beta - pi.ln();
        let decades = logarithm / number("10").ln();
        let digits = decades.clone().fract().exp10().to_string_radix(10, Some(40));
        let expected = format!("{}e{}", crate::support::rounded(&digits, 30), decades.floor().to_f64());
        let density = value(30, &format!("model=cgmy C=0.539 G=0.0242 M=12.7 Y={y} maturity=0.344 quantity=pdf x=0"));
        assert_eq!(density.to_string(), expected);
    }
}

/// For Gamma laws the series is a closed form, and shares nothing with the contour.
#[test]
fn the_logarithmic_scale_agrees_with_the_series() {
    let law = "model=bg alpha_p=2e-4 lambda_p=4.28 alpha_m=5e-5 lambda_m=0.0646";
    for asked in ["cdf x=0", "sf x=1e-3000", "pdf x=-1e-9000", "pdf x=0 maturity=4001"] {
        let case = case(&format!("{law} quantity={asked}"));
        assert_eq!(contour(30).evaluate(&case).unwrap().to_string(), series(30).evaluate(&case).unwrap().to_string());
    }
}

#[test]
fn a_quantile_next_to_zero_inverts_the_cdf() {
    let quantile = value(25, &format!("{FEW_JUMPS} quantity=quantile probability=0.426")).to_string();
    let (digits, exponent) = quantile.split_once("e-").unwrap();
    let x = format!("{digits}e-10000*1e-{}", exponent.parse::<u32>().unwrap() - 10_000);
    assert_eq!(value(25, &format!("{FEW_JUMPS} quantity=cdf x={x}")).to_string(), "0.4260000000000000000000000");
}

#[test]
fn a_quantile_below_every_double_is_refused_in_doubles() {
    let quantile = case("model=cgmy C=0.0124 G=0.0646 M=4.28 Y=0 maturity=0.0053 quantity=quantile probability=0.621");
    assert!(Engine::digits(5).evaluate(&quantile).unwrap().to_string().ends_with("e-4692"));
    let error = Engine::default().backend(Backend::F64).evaluate(&quantile).unwrap_err();
    assert!(error.to_string().contains("outside the range of a double"), "{error}");
}

#[test]
fn a_law_too_extreme_to_plan_with_is_refused_by_the_input_at_fault() {
    for (change, name) in [
        ("Y=2-1e-9999", "Y"),
        ("G=1e-200", "G"),
        ("C=1e200", "C"),
        ("maturity=1e-300", "maturity"),
        ("diffusion=1e-99", "diffusion"),
    ] {
        let call = case(&format!("model=cgmy C=1 G=5 M=5 Y=0.5 spot=100 strike=100 maturity=1 {change}"));
        let message = Engine::digits(10).evaluate(&call).unwrap_err().to_string();
        assert!(message.starts_with(&format!("{name} is ")), "{message}");
    }
}
