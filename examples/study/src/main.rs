//! A crate that uses the library without the program: `cargo run --release -p study`.

use tempered_stable::diagnostics::sample;
use tempered_stable::real::{Mpfr, Wide};
use tempered_stable::{Case, Engine, Error, Input, Quantity, Summation, Tolerance, TsPlus, Verdict};

fn main() -> Result<(), Error> {
    let engine = Engine::digits(20);
    let model = TsPlus { alpha_p: "0.44", beta_p: "0.7", lambda_p: "1.4" }.build()?;
    let tail = Case::of_law(&model, Quantity::Sf, "1.2", 1)?;

    // The cancellation along β.
    let betas = ["0.01", "0.1", "0.5", "0.7", "0.8"];
    let cases = betas.iter().map(|beta| tail.with_input(Input::BetaP, beta.parse()?));
    for (beta, point) in betas.iter().zip(engine.sweep(&cases.collect::<Result<Vec<_>, _>>()?)?) {
        println!("beta {beta:<4} loses {:4.1} digits", point.cancellation.digits_lost.unwrap_or(f64::NAN));
    }

    // The f64 backend on a seeded sample.
    let report = engine.validate_f64(sample(1, &[]).take(32))?;
    for all in report.summaries.iter().filter(|summary| summary.region == "all") {
        println!("f64 gives {} of {} values, with {} broken bounds", all.delivered, all.in_range, all.broken_bounds);
    }
    assert!(report.broken_bounds.is_empty());

    // One series on two backends.
    let proved = engine.series::<Mpfr>(&tail)?.sum(Summation::Naive);
    let double = engine.series::<Wide>(&tail)?.sum(Summation::Neumaier);
    println!("mpfr {proved:.20}\nf64  {double}");

    // The double as a candidate.
    let judgement = engine.check(&tail, double.to_f64(), &Tolerance::within(0, "1e-10")?)?;
    println!("{}: {judgement}", judgement.verdict());
    assert_eq!(judgement.verdict(), Verdict::Pass);
    Ok(())
}
