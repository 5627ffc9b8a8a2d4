//! One series on three number types: `cargo run --release --example three_backends`.

use tempered_stable::real::{Astro, Mpfr, Real, Wide};
use tempered_stable::{Contract, Engine, Error, Method, Model, Ts};

fn show<R: Real>(model: &Model, contract: &Contract) -> Result<(), Error> {
    let engine = Engine::digits(30).method(Method::Series).on::<R>();
    let price = engine.price(model, contract)?;
    let (backend, bound) = (R::BACKEND.name(), price.error_bound());
    println!("{backend:<5} {price:<32} ± {bound} ({})", price.status());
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
    show::<Wide>(&model, &call)?;
    show::<Mpfr>(&model, &call)?;
    show::<Astro>(&model, &call)
}
