//! What programs written against the first release rely on, now that there are optional inputs.

use std::cell::RefCell;

use tempered_stable::{Case, Cgmy, Exact, Input, Model, ModelKind, Payoff, Quantity};

use crate::support::exact;

/// The names in the first release, in its order.
const INPUTS: &str = "alpha_p beta_p lambda_p alpha_m beta_m lambda_m beta C G M Y sigma theta nu spot strike rate \
                      dividend maturity x probability";
const MODELS: [(&str, &str); 7] = [
    ("ts", "alpha_p beta_p lambda_p alpha_m beta_m lambda_m"),
    ("kobol", "alpha_p lambda_p alpha_m lambda_m beta"),
    ("cgmy", "C G M Y"),
    ("bg", "alpha_p lambda_p alpha_m lambda_m"),
    ("vg", "sigma theta nu"),
    ("ts-plus", "alpha_p beta_p lambda_p"),
    ("ts-minus", "alpha_m beta_m lambda_m"),
];

fn names(inputs: &[Input]) -> String {
    inputs.iter().map(|input| input.name()).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_lists_of_the_first_release_are_as_they_were() {
    assert_eq!(names(&Input::ALL[..21]), INPUTS);
    for (kind, (name, parameters)) in ModelKind::ALL.iter().zip(MODELS) {
        assert_eq!((kind.name(), names(kind.parameters()).as_str()), (name, parameters));
    }
}

/// A caller's match may end in an arm that answers for any input.
#[test]
fn a_lookup_is_never_asked_for_an_optional_input() {
    for &kind in &ModelKind::ALL[..MODELS.len()] {
        for &quantity in &Quantity::ALL[..10] {
            let asked = RefCell::new(Vec::new());
            let lookup = |input| {
                asked.borrow_mut().push(input);
                Some(if matches!(input, Input::LambdaP | Input::M) { Exact::from(3) } else { exact("0.25") })
            };
            assert_eq!(Model::new(kind, lookup).unwrap().parameter(Input::Diffusion), None);
            assert_eq!(asked.take(), kind.parameters());
            Case::new(kind, quantity, Payoff::Call, lookup).unwrap();
            assert_eq!(asked.take(), [kind.parameters(), quantity.inputs()].concat());
        }
    }
}

#[test]
fn serde_leaves_out_what_is_absent_and_keeps_what_is_there() {
    let model = Cgmy { c: 1, g: 5, m: 5, y: "0.5" }.build().unwrap();
    assert_eq!(serde_json::to_string(&model).unwrap(), r#"{"model":"cgmy","C":"1","G":"5","M":"5","Y":"0.5"}"#);
    let case = Case::of_law(&model.with_diffusion("0.1").unwrap(), Quantity::Sf, 1, 0).unwrap();
    let text = serde_json::to_string(&case).unwrap();
    assert!(text.contains(r#""diffusion":"0.1""#), "{text}");
    assert_eq!(serde_json::from_str::<Case>(&text).unwrap(), case);
    assert_eq!(serde_json::from_str::<Model>(&serde_json::to_string(case.model()).unwrap()).unwrap(), *case.model());
}

#[test]
fn changing_one_input_keeps_the_optional_ones() {
    let model = Cgmy { c: 1, g: 5, m: 5, y: "0.5" }.build().unwrap().with_diffusion("0.1").unwrap();
    let case = Case::of_law(&model, Quantity::Sf, 1, 0).unwrap();
    for changed in
        [case.with_input(Input::C, 2.into()), case.with_input(Input::X, 2.into()), case.with_quantity(Quantity::Pdf)]
    {
        assert_eq!(changed.unwrap().input(Input::Diffusion), Some(&exact("0.1")));
    }
}
