//! One series on three number types: `cargo run --release --example three_backends`.

use tempered_stable::real::{Astro, Mpfr, Real, Wide};
use tempered_stable::{Case, Contract, Engine, Error, Quantity, Summation, Ts};

/// Sums the series with every operation done in `R`.
fn show<R: Real>(case: &Case) -> Result<(), Error> {
    let series = Engine::digits(12).series::<R>(case)?;
    let largest = series.cells().iter().map(|cell| cell.value.to_f64().abs()).fold(0.0, f64::max);
    let (backend, count, sum) = (R::BACKEND, series.cells().len(), series.sum(Summation::Neumaier));
    println!("{backend:<5} {sum:.12} from {count} cells, the largest of size {largest:.1}");
    Ok(())
}

fn main() -> Result<(), Error> {
    let model = Ts {
        alpha_p: "0.44",
        beta_p: "0.1+e/10",
        lambda_p: "1.4",
        alpha_m: "0.35",
        beta_m: "0.5-pi/100",
        lambda_m: "0.4",
    }
    .build()?;
    let call = Contract::call().spot(1).strike("1.5").rate("0.02").dividend("0.05").maturity("1.2").build()?;
    let case = Case::of_contract(&model, &call, Quantity::Price)?;
    show::<Wide>(&case)?;
    show::<Mpfr>(&case)?;
    show::<Astro>(&case)
}
