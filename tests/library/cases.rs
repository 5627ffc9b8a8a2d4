//! Building and validating models, contracts and cases through the public API.

use tempered_stable::{
    Case, Cgmy, Contract, Error, ErrorKind, Exact, Input, Method, Model, ModelKind, Payoff, Quantity, VarianceGamma,
};

use crate::support::try_case;

const CGMY: &str = "C=1 G=5 M=5 Y=0.5 spot=100 strike=90 maturity=1/12 x=0.1 probability=0.5";

fn case(model: ModelKind, quantity: Quantity, pairs: &str) -> Result<Case, Error> {
    try_case(&format!("model={model} quantity={quantity} {pairs}"))
}

fn cgmy(quantity: Quantity, changes: &str) -> Result<Case, Error> {
    case(ModelKind::Cgmy, quantity, &format!("{CGMY} {changes}"))
}

#[test]
fn an_input_out_of_range_is_named_with_its_value_and_rule() {
    for (quantity, name, value, rule) in [
        (Quantity::Price, "C", "0", "greater than 0"),
        (Quantity::Price, "Y", "2", "less than 2"),
        (Quantity::Pdf, "G", "-1e-400", "at least 0"),
        (Quantity::Delta, "M", "pi/pi", "greater than 1 to price a contract"),
        (Quantity::Price, "strike", "e-pi", "greater than 0"),
        (Quantity::Cdf, "maturity", "0", "greater than 0"),
        (Quantity::Quantile, "probability", "1", "greater than 0 and less than 1"),
    ] {
        let error = cgmy(quantity, &format!("{name}={value}")).unwrap_err();
        assert_eq!((error.kind(), error.input()), (ErrorKind::InvalidInput, Some(name)));
        assert_eq!(error.to_string(), format!("{name} is {value}, but it must be {rule}"));
    }
}

#[test]
fn inputs_just_inside_their_range_are_accepted() {
    for changes in ["Y=0", "Y=1.99999999999999999999", "M=1+1e-400", "C=1e-400", "rate=-1"] {
        assert!(cgmy(Quantity::Price, changes).is_ok(), "{changes}");
    }
    assert!(cgmy(Quantity::Quantile, "M=0.5 probability=1-1e-30").is_ok());
}

#[test]
fn variance_gamma_needs_a_forward_only_for_a_contract() {
    // With these, 1 − θν − σ²ν/2 = 2 (0.48 − θ).
    let pairs = |theta| format!("sigma=0.2 nu=2 theta={theta} spot=1 strike=1 maturity=1 x=0");
    let vg = |quantity, theta| case(ModelKind::Vg, quantity, &pairs(theta));
    assert!(vg(Quantity::Price, "0.48").is_err());
    assert!(vg(Quantity::Price, "0.48-1e-40").is_ok() && vg(Quantity::Pdf, "0.48").is_ok());
}

#[test]
fn maturity_has_a_default_only_for_the_law() {
    let pairs = "C=1 G=5 M=5 Y=0.5 spot=1 strike=1 x=0";
    let error = case(ModelKind::Cgmy, Quantity::Price, pairs).unwrap_err();
    assert_eq!(error.to_string(), "maturity is missing: price needs it");
    let density = case(ModelKind::Cgmy, Quantity::Pdf, pairs).unwrap();
    assert_eq!(density.to_string(), "model=cgmy C=1 G=5 M=5 Y=0.5 quantity=pdf maturity=1 x=0");
}

#[test]
fn builders_give_the_same_case_as_a_lookup() -> Result<(), Error> {
    let model = Cgmy { c: 1, g: "5", m: 5.0, y: "1/2" }.build()?;
    let call = Contract::call().spot(100).strike(90).maturity("1/12").build()?;
    assert_eq!(Case::of_contract(&model, &call, Quantity::Rho)?, cgmy(Quantity::Rho, "")?);
    assert_eq!(Case::of_law(&model, Quantity::Quantile, "1/12", 0.5)?, cgmy(Quantity::Quantile, "")?);
    assert!(Case::of_contract(&model, &call, Quantity::Pdf).is_err());
    assert!(Case::of_law(&model, Quantity::Price, 1, 1).is_err());
    let unreadable = VarianceGamma { sigma: 1, theta: f64::NAN, nu: 1 }.build();
    assert_eq!(unreadable.unwrap_err().input(), Some("theta"));
    assert_eq!(Contract::put().spot("1/0").build().unwrap_err().input(), Some("spot"));
    Ok(())
}

#[test]
fn a_changed_case_is_validated_again() -> Result<(), Error> {
    let price = cgmy(Quantity::Price, "")?;
    assert_eq!(price.with_input(Input::G, Exact::from(7))?, cgmy(Quantity::Price, "G=7")?);
    assert!(price.with_input(Input::M, Exact::from(1)).is_err());
    assert!(price.with_input(Input::Sigma, Exact::from(1)).is_err());
    assert_eq!(price.with_quantity(Quantity::Sf).unwrap_err().input(), Some("x"));
    let digital = price.with_payoff(Payoff::CashPut)?;
    assert_eq!(digital.with_quantity(Quantity::ImpliedVol).unwrap_err().input(), Some("payoff"));
    Ok(())
}

#[test]
fn serde_is_flat_and_validates_on_the_way_in() {
    let json = r#"{"model":"cgmy","quantity":"sf","C":"1","G":"5","M":"5","Y":"0.5","maturity":"1/12","x":"0.1"}"#;
    let tail = cgmy(Quantity::Sf, "").unwrap();
    assert_eq!(serde_json::to_string(&tail).unwrap(), json);
    assert_eq!(serde_json::from_str::<Case>(json).unwrap(), tail);
    for (from, to) in [("0.5", "2.5"), ("maturity", "maturty"), ("maturity", "sigma")] {
        let error = serde_json::from_str::<Case>(&json.replace(from, to)).unwrap_err();
        assert!(error.to_string().contains(to), "{error}");
    }
    let model = serde_json::to_string(tail.model()).unwrap();
    assert_eq!(&serde_json::from_str::<Model>(&model).unwrap(), tail.model());
    let put: Contract = serde_json::from_str(r#"{"payoff":"put","spot":1,"strike":"1.5","maturity":2}"#).unwrap();
    assert_eq!(put, Contract::put().spot(1).strike(1.5).maturity(2).build().unwrap());
}

#[test]
fn names_read_back_and_an_unknown_one_lists_the_choices() {
    assert!(Input::ALL.iter().all(|input| input.name().parse() == Ok(*input)));
    let error = "fast".parse::<Method>().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidOption);
    assert_eq!(error.to_string(), "unknown method 'fast': choose from auto, series, contour");
}
