//! 100,000 strikes in doubles, from an array of strikes to an array of prices, on one thread.
//!
//! It prints the least time in seconds and the sum of the prices, for `benches/peers.py python`.

use std::time::Instant;

use tempered_stable::{Backend, Case, Cgmy, Contract, Engine, Error, Exact, Input, Quantity};

const STRIKES: usize = 100_000;

fn prices(strikes: &[f64], batch: usize) -> Result<Vec<f64>, Error> {
    let model = Cgmy { c: 1, g: 5, m: 5, y: "0.5" }.build()?;
    let call = Contract::call().spot(100).strike(100).rate("0.1").maturity(1).build()?;
    let (case, engine) = (Case::of_contract(&model, &call, Quantity::Price)?, Engine::default().backend(Backend::F64));
    let mut prices = Vec::with_capacity(strikes.len());
    for strikes in strikes.chunks(batch) {
        let cases = strikes.iter().map(|&strike| case.with_input(Input::Strike, Exact::from_f64(strike)?));
        for value in engine.evaluate_many(&cases.collect::<Result<Vec<_>, _>>()?) {
            prices.push(value?.to_f64());
        }
    }
    Ok(prices)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let strikes: Vec<f64> = (0..STRIKES).map(|index| 50.0 + index as f64 / 1000.0).collect();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let (mut least, mut sum) = (f64::INFINITY, 0.0);
    // Rust gets whichever size of batch suits it best.
    for batch in [1024, 4096, STRIKES].repeat(5) {
        let start = Instant::now();
        let prices = pool.install(|| prices(&strikes, batch))?;
        least = least.min(start.elapsed().as_secs_f64());
        sum = prices.iter().sum();
    }
    println!("{least} {sum}");
    Ok(())
}
