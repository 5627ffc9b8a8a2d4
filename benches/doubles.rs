//! The f64 path beside the COS pricer of `fang_oost_option`, at a relative error of 1e-10, on one thread.
//!
//!     ./run cargo bench --bench doubles
//!
//! COS gets the range with which it needs the fewest terms, and that number of terms. Finding them is not timed.
//! Our time is that of `Engine::evaluate_many`, with its planning and its error bounds.

use std::hint::black_box;
use std::process::ExitCode;
use std::time::Instant;

use fang_oost_option::option_pricing::fang_oost_call_price;
use old_complex::Complex64;
use rayon::prelude::*;
use tempered_stable::{Backend, Case, Contract, Engine, Exact, Input, Model, ModelKind, Quantity};

const TOLERANCE: f64 = 1e-10;

struct Subject {
    name: &'static str,
    kind: ModelKind,
    /// In the order of `ModelKind::parameters`.
    parameters: &'static [&'static str],
    diffusion: Option<&'static str>,
    /// Spot, strike, rate, dividend and maturity.
    market: [&'static str; 5],
    /// The least ratios for one strike and for a ladder.
    targets: [f64; 2],
}

const AT_THE_MONEY: [&str; 5] = ["100", "100", "0.1", "0", "1"];
/// α, β and λ of the plus side, then of the minus side.
const CGMY: &[&str] = &["1", "0.5", "5", "1", "0.5", "5"];

const SUBJECTS: [Subject; 6] = [
    Subject {
        name: "the paper's call",
        kind: ModelKind::Ts,
        parameters: &["0.44", "0.1+e/10", "1.4", "0.35", "0.5-pi/100", "0.4"],
        diffusion: None,
        market: ["1", "1.5", "0.02", "0.05", "1.2"],
        targets: [100.0, 300.0],
    },
    Subject {
        name: "CGMY, Y = 0.5",
        kind: ModelKind::Ts,
        parameters: CGMY,
        diffusion: None,
        market: AT_THE_MONEY,
        targets: [10.0, 40.0],
    },
    Subject {
        name: "CGMY, Y = 1.5",
        kind: ModelKind::Ts,
        parameters: &["1", "1.5", "5", "1", "1.5", "5"],
        diffusion: None,
        market: AT_THE_MONEY,
        targets: [2.0, 8.0],
    },
    Subject {
        name: "CGMY, diffusion",
        kind: ModelKind::Ts,
        parameters: CGMY,
        diffusion: Some("0.2"),
        market: AT_THE_MONEY,
        targets: [1.0, 3.0],
    },
    Subject {
        name: "NIG",
        kind: ModelKind::Nig,
        parameters: &["15", "-5", "0.5"],
        diffusion: None,
        market: AT_THE_MONEY,
        targets: [1.0, 3.0],
    },
    Subject {
        name: "Kou",
        kind: ModelKind::Kou,
        parameters: &["0.15", "3", "0.2", "25", "10"],
        diffusion: None,
        market: AT_THE_MONEY,
        targets: [1.0, 3.0],
    },
];

fn exact(text: &str) -> Exact {
    text.parse().expect("a number")
}

fn double(text: &str) -> f64 {
    exact(text).to_f64()
}

impl Subject {
    /// Its own strike, or 100 strikes from half of it upwards in steps of 1%.
    fn cases(&self, is_ladder: bool) -> Vec<Case> {
        let [spot, strike, rate, dividend, maturity] = self.market;
        let lookup = |input| {
            let position = self.kind.parameters().iter().position(|known| *known == input)?;
            Some(exact(self.parameters[position]))
        };
        let mut model = Model::new(self.kind, lookup).expect("a model");
        if let Some(diffusion) = self.diffusion {
            model = model.with_diffusion(diffusion).expect("a volatility");
        }
        let case = |percent: u32| {
            let strike = format!("{strike}*{percent}/100");
            let call =
                Contract::call().spot(spot).strike(strike.as_str()).rate(rate).dividend(dividend).maturity(maturity);
            Case::of_contract(&model, &call.build().expect("a contract"), Quantity::Price).expect("a case")
        };
        if is_ladder { 50..150 } else { 100..101 }.map(case).collect()
    }
}

/// The peer, with the inputs as doubles.
#[derive(Clone)]
struct Cos {
    kind: ModelKind,
    parameters: Vec<f64>,
    diffusion: Option<f64>,
    market: [f64; 5],
    strikes: Vec<f64>,
}

impl Cos {
    /// The range is ±`reach` in the logarithm of the price. Each law has its own cumulant, written for speed.
    fn prices(&self, terms: usize, reach: f64) -> Vec<f64> {
        match (self.kind, &self.parameters[..]) {
            (ModelKind::Ts, &[alpha_p, beta_p, lambda_p, alpha_m, beta_m, lambda_m]) => {
                let (up, down) = (alpha_p * pxfm::f_tgamma(-beta_p), alpha_m * pxfm::f_tgamma(-beta_m));
                let origin = up * lambda_p.powf(beta_p) + down * lambda_m.powf(beta_m);
                let jumps =
                    |z: Complex64| (lambda_p - z).powf(beta_p) * up + (lambda_m + z).powf(beta_m) * down - origin;
                match self.diffusion {
                    Some(sigma) => self.prices_of(|z| jumps(z) + z * z * (sigma * sigma / 2.0), terms, reach),
                    None => self.prices_of(jumps, terms, reach),
                }
            }
            (ModelKind::Nig, &[alpha, beta, delta]) => {
                let origin = (alpha * alpha - beta * beta).sqrt();
                self.prices_of(|z| (origin - (alpha * alpha - (beta + z) * (beta + z)).sqrt()) * delta, terms, reach)
            }
            (ModelKind::Kou, &[sigma, intensity, p_up, eta_p, eta_m]) => {
                let one_jump = |z: Complex64| p_up * eta_p / (eta_p - z) + (1.0 - p_up) * eta_m / (eta_m + z);
                self.prices_of(|z| z * z * (sigma * sigma / 2.0) + (one_jump(z) - 1.0) * intensity, terms, reach)
            }
            _ => unreachable!("every subject has a cumulant here"),
        }
    }

    /// `cumulant` is that of one year.
    fn prices_of(&self, cumulant: impl Fn(Complex64) -> Complex64 + Sync + Send, terms: usize, reach: f64) -> Vec<f64> {
        let [spot, _, rate, dividend, maturity] = self.market;
        let (drift, asset) = (rate - cumulant(1.0.into()).re, spot * (-dividend * maturity).exp());
        let transform = |z: &Complex64| ((cumulant(*z) + z * drift) * maturity).exp();
        let prices = fang_oost_call_price(terms, asset, &self.strikes, asset * reach.exp(), rate, maturity, transform);
        prices.map(|point| point.value).collect()
    }

    /// The fewest terms over a grid of ranges. A count must hold at 3% more too, or it is only a lucky zero of the error.
    fn tune(&self, truths: &[f64]) -> (usize, f64) {
        let mut best = (1 << 16, f64::NAN);
        for reach in (-15..90).map(|step| 2.0 * 1.05f64.powi(step)) {
            let holds = |terms: usize| {
                [terms, terms + terms.div_ceil(33)].iter().all(|&terms| is_accurate(&self.prices(terms, reach), truths))
            };
            // A range that is too short shows already at the last strike, which is quicker to try.
            let last = Self { strikes: self.strikes[self.strikes.len() - 1..].to_vec(), ..self.clone() };
            if !is_accurate(&last.prices(best.0, reach), &truths[truths.len() - 1..]) || !holds(best.0) {
                continue;
            }
            let (mut low, mut high) = (1, best.0);
            while high - low > 1 + high / 200 {
                let middle = low.midpoint(high);
                if holds(middle) { high = middle } else { low = middle }
            }
            best = (high, reach);
        }
        best
    }
}

fn is_accurate(values: &[f64], truths: &[f64]) -> bool {
    values.iter().zip(truths).all(|(value, truth)| (value - truth).abs() <= TOLERANCE * truth)
}

/// The time of one call in microseconds, over about 5 ms.
fn time<T>(work: impl Fn() -> T) -> f64 {
    let (start, mut calls) = (Instant::now(), 0);
    while start.elapsed().as_millis() < 5 {
        calls += black_box([(); 4].map(|()| work())).len();
    }
    start.elapsed().as_secs_f64() * 1e6 / calls as f64
}

fn measure(subject: &Subject, is_ladder: bool) -> bool {
    let (cases, engine) = (subject.cases(is_ladder), Engine::default().backend(Backend::F64).tolerance(TOLERANCE));
    let doubles = |engine: &Engine| -> Vec<f64> {
        engine.evaluate_many(&cases).iter().flatten().map(|value| value.to_f64()).collect()
    };
    let (truths, ours) = (doubles(&Engine::digits(20)), doubles(&engine));
    let strikes = cases.iter().filter_map(|case| case.input(Input::Strike)).map(Exact::to_f64).collect();
    let cos = Cos {
        kind: subject.kind,
        parameters: subject.parameters.iter().copied().map(double).collect(),
        diffusion: subject.diffusion.map(double),
        market: subject.market.map(double),
        strikes,
    };
    let (terms, reach) = cos.tune(&truths);
    assert!(
        ours.len() == cases.len() && is_accurate(&ours, &truths) && is_accurate(&cos.prices(terms, reach), &truths)
    );

    let (mut ours, mut theirs) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..15 {
        ours = ours.min(time(|| engine.evaluate_many(black_box(&cases))));
        theirs = theirs.min(time(|| cos.prices(black_box(terms), reach)));
    }
    let (ratio, target) = (theirs / ours, subject.targets[usize::from(is_ladder)]);
    println!(
        "{:<17} {:>3} strikes: {ratio:>7.1} times as fast as COS ({ours:.1} µs against {theirs:.1} µs with {terms} terms on ±{reach:.1}){}",
        subject.name,
        cases.len(),
        if ratio < target { " MISSED" } else { "" }
    );
    ratio >= target
}

fn main() -> ExitCode {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("a thread");
    let missed = pool.install(|| {
        SUBJECTS
            .iter()
            .flat_map(|subject| [false, true].map(|is_ladder| measure(subject, is_ladder)))
            .filter(|is_met| !is_met)
            .count()
    });
    ExitCode::from(u8::from(missed > 0))
}
