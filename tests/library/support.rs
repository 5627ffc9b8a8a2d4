//! Reads the independent values, and rounds them without any help from the library.

use std::collections::BTreeMap;
use std::path::Path;

use proptest::test_runner::{Config as ProptestConfig, RngSeed};
use tempered_stable::{Case, Contract, Engine, Error, ErrorKind, Exact, Input, Method, Model, Quantity, Value};

/// The groups of cases.csv that suit the series.
pub const SERIES_GROUPS: [&str; 3] = ["paper", "series", "series-poles"];

/// The difference of two exponential variables, with κ(1) = 0. At a spot of 1 with no rates,
/// a call is 1/(5K²) for K ≥ 1, and a put is K³/5 for K ≤ 1.
pub const LAPLACE: &str = "model=bg alpha_p=1 lambda_p=3 alpha_m=1 lambda_m=2 maturity=1";

/// A case with its independent value.
pub struct Row {
    /// Empty where the file has no such column.
    pub id: String,
    pub group: String,
    pub case: Case,
    /// The true value, to more digits than any test asks for. Empty where the oracle has none.
    pub reference: String,
}

/// Every row of a file in reference-data.
pub fn rows(file: &str) -> Vec<Row> {
    rows_where(file, |_| true)
}

/// The rows of a file in reference-data whose group `is_wanted`.
pub fn rows_where(file: &str, is_wanted: impl Fn(&str) -> bool) -> Vec<Row> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("reference-data").join(file);
    let read = |record: BTreeMap<String, String>| {
        let cell = |name: &str| record.get(name).map(String::as_str).filter(|text| !text.is_empty());
        Row {
            id: cell("id").unwrap_or_default().to_owned(),
            group: cell("group").unwrap_or_default().to_owned(),
            case: case_of(cell).unwrap(),
            reference: cell("reference").unwrap_or_default().to_owned(),
        }
    };
    let records: Vec<BTreeMap<String, String>> =
        csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect();
    records.into_iter().filter(|record| is_wanted(record.get("group").map_or("", String::as_str))).map(read).collect()
}

/// The rows of cases.csv in these groups, none of which may be empty.
pub fn groups(names: &[&str]) -> Vec<Row> {
    let mut rows = rows("cases.csv");
    rows.retain(|row| names.contains(&row.group.as_str()));
    for name in names {
        assert!(rows.iter().any(|row| row.group == *name), "no group {name}");
    }
    rows
}

/// One row of cases.csv.
pub fn row(id: u32) -> Row {
    rows("cases.csv").into_iter().find(|row| row.id == id.to_string()).unwrap()
}

fn case_of<'a>(text: impl Fn(&str) -> Option<&'a str>) -> Result<Case, Error> {
    let case = undifferentiated(&text)?;
    text("wrt").map_or(Ok(case.clone()), |parameter| case.with_wrt(parameter.parse()?))
}

fn undifferentiated<'a>(text: impl Fn(&str) -> Option<&'a str>) -> Result<Case, Error> {
    let lookup = |input: Input| text(input.name()).map(exact);
    let quantity: Quantity = text("quantity").unwrap_or("price").parse()?;
    let payoff = text("payoff").unwrap_or("call").parse()?;
    let mut model = Model::new(text("model").unwrap().parse()?, lookup)?;
    if let Some(volatility) = text("diffusion") {
        model = model.with_diffusion(volatility)?;
    }
    if let Some(exponent) = text("sato") {
        // A Sato process may have a forward where its Lévy process has none, so the case is made from the model.
        let terms = [Input::Spot, Input::Strike, Input::Rate, Input::Dividend, Input::Maturity];
        let [spot, strike, rate, dividend, maturity] = terms.map(|input| text(input.name()).unwrap_or("0"));
        model = model.with_sato(exponent)?;
        if quantity.has_payoff() {
            let contract = Contract::new(payoff).spot(spot).strike(strike).rate(rate).dividend(dividend);
            return Case::of_contract(&model, &contract.maturity(maturity).build()?, quantity);
        }
    }
    let case = Case::new(model.kind(), quantity, payoff, lookup)?;
    [Input::Diffusion, Input::Sato, Input::XShift, Input::XMean]
        .into_iter()
        .try_fold(case, |case, input| lookup(input).map_or(Ok(case.clone()), |value| case.with_input(input, value)))
}

/// A case from `name=value` pairs, of which the last for a name counts.
pub fn try_case(pairs: &str) -> Result<Case, Error> {
    case_of(|name| pairs.split_whitespace().rev().find_map(|pair| pair.strip_prefix(name)?.strip_prefix('=')))
}

/// As [`try_case`], for pairs that are valid.
pub fn case(pairs: &str) -> Case {
    try_case(pairs).unwrap()
}

pub fn exact(text: &str) -> Exact {
    text.parse().unwrap()
}

/// An engine that is forced to use the series.
pub fn series(digits: u32) -> Engine {
    Engine::digits(digits).method(Method::Series)
}

/// An engine that is forced to use the contour.
pub fn contour(digits: u32) -> Engine {
    Engine::digits(digits).method(Method::Contour)
}

/// The value of `name=value` pairs with default settings.
pub fn value(digits: u32, pairs: &str) -> Value {
    Engine::digits(digits).evaluate(&case(pairs)).unwrap_or_else(|error| panic!("{pairs}: {error}"))
}

/// Asserts that the value of `name=value` pairs is within 1e-36 of a number.
#[track_caller]
pub fn assert_near(pairs: &str, expected: &str) {
    let found = value(40, pairs);
    assert!(distance(&found, expected) < 1e-36, "{pairs}: {found}, not {expected}");
}

/// Asserts that `name=value` pairs get an error of this kind, with these words in its message.
#[track_caller]
pub fn assert_refused(pairs: &str, kind: ErrorKind, words: &str) {
    let error = try_case(pairs).and_then(|case| Engine::digits(10).evaluate(&case)).unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(words), "{pairs}: {error}");
}

/// A seeded run of a property, which leaves no file behind.
pub fn seeded(cases: u32, seed: u64) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(seed), failure_persistence: None, ..ProptestConfig::default() }
}

/// The distance from a value's digits to a number, with no cancellation.
pub fn distance(value: &Value, number: &str) -> f64 {
    (&exact(&value.to_string()) - &exact(number)).to_f64().abs()
}

/// Asserts that a value's enclosure holds a decimal from an independent source, to within that decimal's last digit.
#[track_caller]
pub fn assert_encloses(value: &Value, reference: &str) {
    let mantissa = reference.split('e').next().unwrap().trim_start_matches(['-', '0', '.']);
    let digits = mantissa.chars().filter(char::is_ascii_digit).count().max(1);
    let near = ["-1", "0", "1"].map(|step| exact(&format!("({reference})*(1+{step}*1e-{})", digits - 1)));
    assert!(near.iter().any(|number| value.contains(number)), "{} misses {reference}", value.enclosure());
}

pub fn bound(value: &Value) -> f64 {
    value.error_bound().parse().unwrap()
}

/// Asserts that `engine`, which works at `digits`, rounds every row's reference correctly.
pub fn assert_matches(engine: &Engine, digits: usize, rows: &[Row]) -> Vec<Value> {
    assert!(!rows.is_empty());
    let cases: Vec<Case> = rows.iter().map(|row| row.case.clone()).collect();
    let (mut values, mut faults) = (Vec::new(), Vec::new());
    for (row, result) in rows.iter().zip(engine.evaluate_many(&cases)) {
        let expected = rounded(&row.reference, digits);
        match result {
            Ok(value) if value.to_string() == expected => values.push(value),
            Ok(value) => faults.push(format!("{}: {value}, not {expected}", row.case)),
            Err(error) => faults.push(format!("{}: {error}", row.case)),
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    values
}

/// A long decimal rounded half up to `count` digits, and written as the library should write it.
pub fn rounded(decimal: &str, count: usize) -> String {
    let (sign, unsigned) = decimal.split_at(usize::from(decimal.starts_with('-')));
    let (mantissa, scale) = unsigned.split_once('e').unwrap_or((unsigned, "0"));
    let all = mantissa.replace('.', "");
    let significant = all.trim_start_matches('0');
    if significant.is_empty() {
        return "0".to_owned();
    }
    let before_point = mantissa.find('.').unwrap_or(mantissa.len()) as i64;
    let leading_zeros = (all.len() - significant.len()) as i64;
    let mut exponent = scale.parse::<i64>().unwrap() + before_point - leading_zeros - 1;

    let mut digits = significant[..count].to_owned();
    if significant.as_bytes()[count] >= b'5' {
        digits.truncate(digits.trim_end_matches('9').len());
        let last = digits.pop().unwrap_or_else(|| {
            exponent += 1;
            '0'
        });
        digits = format!("{:0<count$}", format!("{digits}{}", char::from(last as u8 + 1)));
    }
    let with_point = |at: usize| format!("{}.{}", &digits[..at], &digits[at..]).trim_end_matches('.').to_owned();
    match exponent {
        -4..0 => format!("{sign}0.{}{digits}", "0".repeat((-1 - exponent) as usize)),
        0.. if exponent < count as i64 => format!("{sign}{}", with_point(exponent as usize + 1)),
        _ => format!("{sign}{}e{exponent}", with_point(1)),
    }
}
