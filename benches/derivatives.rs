//! A CGMY price with its four derivatives, beside the price alone, on one thread.
//!
//!     ./run cargo bench --bench derivatives

use std::hint::black_box;
use std::process::ExitCode;
use std::time::Instant;

use tempered_stable::{Backend, Case, Cgmy, Contract, Engine, Input, Quantity};

/// The most that the five values may cost, in prices.
const TARGET: f64 = 3.0;
/// C, G, M, Y, the strike and the maturity.
/// At Y = 0.5 and 1.5 the price alone needs only square roots, while the derivative in Y still needs logarithms.
const CALLS: [[&str; 6]; 6] = [
    ["1", "5", "5", "0.5", "100", "1"],
    ["1", "5", "5", "1.5", "100", "1"],
    ["1", "5", "5", "0.7", "100", "1"],
    ["0.1", "3", "9", "1.4", "120", "2"],
    ["0.0244", "0.0765", "7.5515", "1.2945", "110", "0.4"],
    ["0.6", "4", "14", "0.3", "90", "0.25"],
];

fn cases([c, g, m, y, strike, maturity]: [&str; 6]) -> Vec<Case> {
    let call = Contract::call().spot(100).strike(strike).rate("0.05").maturity(maturity).build().expect("a contract");
    let price =
        Case::of_contract(&Cgmy { c, g, m, y }.build().expect("a model"), &call, Quantity::Price).expect("a case");
    let derivatives = [Input::C, Input::G, Input::M, Input::Y].map(|input| price.with_wrt(input).expect("a parameter"));
    [price].into_iter().chain(derivatives).collect()
}

/// The time of one call in microseconds, over about 10 ms.
fn time(engine: &Engine, cases: &[Case]) -> f64 {
    let (start, mut calls) = (Instant::now(), 0);
    while start.elapsed().as_millis() < 10 {
        calls += black_box([(); 4].map(|()| engine.evaluate_many(black_box(cases)))).len();
    }
    start.elapsed().as_secs_f64() * 1e6 / calls as f64
}

fn measure(name: &str, engine: &Engine, call: [&str; 6]) -> bool {
    let cases = cases(call);
    for (case, value) in cases.iter().zip(engine.evaluate_many(&cases)) {
        let (value, truth) = (value.expect("a value"), Engine::digits(40).evaluate(case).expect("a value"));
        assert!(
            value.enclosure().overlaps(&truth.enclosure()) && (value.to_f64() / truth.to_f64() - 1.0).abs() < 1e-10
        );
    }
    let (mut alone, mut all) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..12 {
        alone = alone.min(time(engine, &cases[..1]));
        all = all.min(time(engine, &cases));
    }
    let ratio = all / alone;
    let verdict = if ratio > TARGET { " MISSED" } else { "" };
    println!("{name:<17} Y = {:<6}: {ratio:.2} times the price ({all:.1} µs against {alone:.1} µs){verdict}", call[3]);
    ratio <= TARGET
}

fn main() -> ExitCode {
    let doubles = Engine::default().backend(Backend::F64);
    let engines = [
        ("30 digits", Engine::digits(30)),
        ("doubles", doubles.clone()),
        ("doubles, to 1e-10", doubles.tolerance(1e-10)),
    ];
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("a thread");
    let results =
        pool.install(|| engines.each_ref().map(|(name, engine)| CALLS.map(|call| measure(name, engine, call))));
    ExitCode::from(u8::from(results.as_flattened().contains(&false)))
}
