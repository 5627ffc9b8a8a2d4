//! A seed must give the same cases in every release, so that a validation can be repeated from its seed.
//!
//! The texts and checksums here are a record of the program's own output. If a test fails, the draw has changed: mend
//! the draw, and leave the record as it is.

use super::regime_sample::sample_of_regimes;

/// The first 16 cases of seed 1, which are one from each regime.
const SEED_1: &str = "\
model=ts alpha_p=0.492 beta_p=0.372 lambda_p=1.88 alpha_m=0.498 beta_m=0.357 lambda_m=0.403 quantity=price payoff=put spot=100 strike=118 rate=0.024 dividend=0 maturity=0.174
model=ts alpha_p=0.473 beta_p=0.371 lambda_p=1.59 alpha_m=0.353 beta_m=0.568 lambda_m=0.397 quantity=price payoff=call spot=100 strike=287 rate=-0.0044 dividend=0 maturity=0.489
model=bg alpha_p=2.4 lambda_p=32 alpha_m=11.2 lambda_m=6.79 quantity=price payoff=cash-put spot=100 strike=100 rate=0.03 dividend=0.03 maturity=0.801
model=vg sigma=0.156 theta=-0.145 nu=0.864 quantity=pdf maturity=1.01 x=-0.355
model=ts alpha_p=0.129 beta_p=0.25 lambda_p=1.6 alpha_m=0.301 beta_m=0.1 lambda_m=1.06 quantity=price payoff=call spot=100 strike=84.731 rate=0.072 dividend=0.045 maturity=1
model=ts-minus alpha_m=0.0772 beta_m=3.27e-6 lambda_m=6.19 quantity=price payoff=put spot=100 strike=163.4 rate=0.031 dividend=0.024 maturity=1.33
model=ts-plus alpha_p=1.48 beta_p=0.735 lambda_p=28.7 quantity=price payoff=asset-put spot=100 strike=90.55 rate=0.027 dividend=0 maturity=0.904
model=ts alpha_p=0.0281 beta_p=1+8.9e-11 lambda_p=34.5 alpha_m=0.0913 beta_m=1-4.38e-8 lambda_m=4.42 quantity=price payoff=cash-call spot=100 strike=95.71 rate=0.067 dividend=0.039 maturity=0.335
model=ts-minus alpha_m=0.216 beta_m=1.49 lambda_m=3.43 quantity=price payoff=cash-put spot=100 strike=96.67 rate=0.0054 dividend=0 maturity=0.0633
model=cgmy C=0.0281 G=0.541 M=1.57 Y=0.235 quantity=price payoff=cash-put spot=100 strike=104.71867615491 rate=0.072 dividend=0 maturity=0.633
model=bg alpha_p=0.261 lambda_p=26.4 alpha_m=8.9 lambda_m=9.84 quantity=price payoff=put spot=100 strike=104.5 rate=-0.008 dividend=0 maturity=1/52
model=vg sigma=0.289 theta=-0.189 nu=0.0874 quantity=price payoff=asset-call spot=100 strike=89.38 rate=0.0029 dividend=0 maturity=30
model=kobol alpha_p=0.665 lambda_p=4.28 alpha_m=1.69 lambda_m=5.85 beta=0.137 quantity=price payoff=put spot=100 strike=0.157 rate=0.049 dividend=0.016 maturity=0.282
model=ts alpha_p=0.253 beta_p=0.62 lambda_p=887 alpha_m=0.6 beta_m=0.24 lambda_m=0.99 quantity=price payoff=asset-put spot=100 strike=93.64 rate=0.072 dividend=0 maturity=0.117
model=ts alpha_p=1.98 beta_p=0.349 lambda_p=18 alpha_m=1.81 beta_m=0.599 lambda_m=24.7 quantity=sf maturity=1.28 x=2.71
model=vg sigma=0.11 theta=-0.201 nu=0.946 quantity=theta payoff=put spot=100 strike=135.3 rate=0.031 dividend=0 maturity=1.07
";

/// The same for seed 7.
const SEED_7: &str = "\
model=kobol alpha_p=0.28 lambda_p=1.61 alpha_m=0.476 lambda_m=0.654 beta=0.33 quantity=price payoff=put spot=100 strike=59.7 rate=0.058 dividend=0 maturity=0.137
model=ts alpha_p=0.315 beta_p=0.44 lambda_p=1.37 alpha_m=0.331 beta_m=1.78 lambda_m=0.37 quantity=price payoff=cash-call spot=100 strike=427 rate=0.077 dividend=0 maturity=0.73
model=kobol alpha_p=0.339 lambda_p=11.2 alpha_m=0.0962 lambda_m=8.4 beta=1 quantity=pdf maturity=0.329 x=0
model=ts-plus alpha_p=0.0587 beta_p=0.472 lambda_p=3.72 quantity=sf maturity=0.82 x=0.352
model=cgmy C=0.0288 G=6.62 M=2.94 Y=0.3 quantity=rho payoff=call spot=100 strike=111.58 rate=0.042 dividend=0.03 maturity=2
model=kobol alpha_p=0.0514 lambda_p=1.56 alpha_m=0.135 lambda_m=24.3 beta=5.3e-12 quantity=price payoff=put spot=100 strike=62.34 rate=-0.0019 dividend=0.01 maturity=0.0871
model=cgmy C=0.0328 G=9.42 M=31.9 Y=0.0579 quantity=price payoff=asset-put spot=100 strike=119.9 rate=0.016 dividend=0.0078 maturity=0.286
model=ts-minus alpha_m=0.248 beta_m=1-0.00405 lambda_m=21.9 quantity=price payoff=call spot=100 strike=112.2 rate=0.077 dividend=0.022 maturity=0.0673
model=ts-plus alpha_p=0.269 beta_p=1.15 lambda_p=7.09 quantity=price payoff=call spot=100 strike=117.8 rate=-0.0083 dividend=0.049 maturity=0.149
model=cgmy C=0.157 G=0.983 M=34.1 Y=0.506 quantity=price payoff=cash-put spot=100 strike=138.36225995165 rate=0.028 dividend=0 maturity=1.52
model=cgmy C=0.0768 G=1.03 M=18 Y=0.782 quantity=price payoff=call spot=100 strike=90.94 rate=0.024 dividend=0 maturity=2/252
model=ts alpha_p=1.48 beta_p=0.15 lambda_p=7.36 alpha_m=0.0486 beta_m=0.136 lambda_m=21.3 quantity=price payoff=put spot=100 strike=75.39 rate=0.076 dividend=0 maturity=30
model=cgmy C=0.105 G=3.71 M=3.03 Y=0.382 quantity=price payoff=asset-call spot=100 strike=1220 rate=0.0084 dividend=0.037 maturity=1.38
model=ts alpha_p=0.0309 beta_p=0.726 lambda_p=5.7 alpha_m=0.0655 beta_m=0.692 lambda_m=1020 quantity=price payoff=asset-call spot=100 strike=145.7 rate=0.022 dividend=0.01 maturity=1.12
model=cgmy C=0.154 G=0.509 M=2.47 Y=0.679 quantity=pdf maturity=0.167 x=0.175
model=ts-plus alpha_p=0.766 beta_p=0.487 lambda_p=2.98 quantity=delta payoff=cash-put spot=100 strike=71.71 rate=0.0024 dividend=0.023 maturity=0.132
";

/// The first `count` cases of a seed, one on each line.
fn cases(seed: u64, count: u64) -> String {
    (0..count).map(|index| format!("{}\n", sample_of_regimes(seed, index).case)).collect()
}

/// The 64-bit FNV-1a hash. That of the standard library may change between releases.
fn checksum(text: &str) -> u64 {
    const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
    const PRIME: u64 = 0x0100_0000_01b3;
    text.bytes().fold(OFFSET_BASIS, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(PRIME))
}

#[test]
fn a_seed_starts_with_the_recorded_cases() {
    for (seed, recorded) in [(1, SEED_1), (7, SEED_7)] {
        for (index, line) in (0..).zip(recorded.lines()) {
            assert_eq!(sample_of_regimes(seed, index).case.to_string(), line, "case {index} of seed {seed}");
        }
    }
}

#[test]
fn the_first_400_cases_of_a_seed_have_the_recorded_checksum() {
    assert_eq!(checksum(&cases(1, 400)), 0x58de_a549_573b_00d0);
    assert_eq!(checksum(&cases(7, 400)), 0xa683_4965_d577_1f2b);
}
