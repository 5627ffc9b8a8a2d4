//! The tangent numbers 1, 2, 16, 272, …, from which the Bernoulli numbers follow.

use std::sync::{Arc, Mutex, PoisonError};

use num_bigint::BigInt;

/// The longest list that has been computed so far.
static KNOWN: Mutex<Option<Arc<[BigInt]>>> = Mutex::new(None);

/// A list of at least the first `count` tangent numbers.
pub(super) fn tangent_numbers(count: usize) -> Arc<[BigInt]> {
    // The lock is not held while they are computed: a process that forked meanwhile would never get it.
    let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    let numbers = known().clone().filter(|numbers| numbers.len() >= count);
    numbers.unwrap_or_else(|| {
        let numbers: Arc<[BigInt]> = compute(count + count / 16 + 16).into();
        let mut known = known();
        if known.as_ref().is_none_or(|others| others.len() < numbers.len()) {
            *known = Some(Arc::clone(&numbers));
        }
        numbers
    })
}

/// The first `count` tangent numbers, by the in-place recurrence of Brent and Harvey (2011).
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
