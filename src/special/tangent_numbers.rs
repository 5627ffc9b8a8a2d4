//! The tangent numbers 1, 2, 16, 272, …, from which the Bernoulli numbers follow.

use std::sync::{Arc, Mutex, PoisonError};

use num_bigint::BigInt;

static KNOWN: Mutex<Option<Arc<[BigInt]>>> = Mutex::new(None);

/// At least the first `count` of them.
pub(super) fn tangent_numbers(count: usize) -> Arc<[BigInt]> {
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    match &*known {
        Some(numbers) if numbers.len() >= count => Arc::clone(numbers),
        _ => Arc::clone(known.insert(compute(count + count / 16 + 16).into())),
    }
}

/// The in-place recurrence of Brent and Harvey (2011).
fn compute(count: usize) -> Vec<BigInt> {
    let mut numbers = vec![BigInt::from(1); count];
    for k in 1..count {
        numbers[k] = &numbers[k - 1] * k;
    }
    let mut scratch = BigInt::ZERO;
    for k in 1..count {
        for j in k..count {
            scratch.clone_from(&numbers[j - 1]);
            scratch *= j - k;
            numbers[j] *= j - k + 2;
            numbers[j] += &scratch;
        }
    }
    numbers
}
