//! The time of one value on one thread, by model, digits and backend: `cargo bench`.

use std::time::Duration;

use criterion::{BenchmarkId, Criterion};
use tempered_stable::{Backend, Case, Engine, Method};

/// The paper's call, under `ts` or under a model that keeps some of its parameters.
fn papers_call(model: &str) -> Case {
    const INPUTS: [(&str, &str); 11] = [
        ("alpha_p", "0.44"),
        ("beta_p", "0.1+e/10"),
        ("lambda_p", "1.4"),
        ("alpha_m", "0.35"),
        ("beta_m", "0.5-pi/100"),
        ("lambda_m", "0.4"),
        ("spot", "1"),
        ("strike", "1.5"),
        ("rate", "0.02"),
        ("dividend", "0.05"),
        ("maturity", "1.2"),
    ];
    Case::new(model.parse().unwrap(), Default::default(), Default::default(), |input| {
        let (_, text) = INPUTS.iter().find(|(name, _)| *name == input.name())?;
        text.parse().ok()
    })
    .unwrap()
}

fn series(criterion: &mut Criterion) {
    for model in ["bg", "ts-plus", "ts"] {
        let case = papers_call(model);
        let mut group = criterion.benchmark_group(format!("series/{model}"));
        for (backend, digits) in [(Backend::F64, 15), (Backend::Mpfr, 15), (Backend::Mpfr, 50), (Backend::Astro, 15)] {
            let engine = Engine::digits(digits).method(Method::Series).backend(backend);
            group.bench_function(BenchmarkId::new(backend.name(), digits), |bencher| {
                bencher.iter(|| engine.evaluate(&case).unwrap());
            });
        }
        group.finish();
    }
}

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().unwrap();
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    series(&mut criterion);
    criterion.final_summary();
}
