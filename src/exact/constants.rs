//! The binary digits of π and e.
//!
//! Both come from sums 1 + r₁ + r₁r₂ + … with small rational ratios, by binary splitting:
//!
//! - e has rₖ = 1/k.
//! - π = 16 atan(1/5) − 4 atan(1/239), and Euler's series for atan(1/x) is x/(1+x²) times the sum
//!   with rₖ = 2k / ((2k+1)(1+x²)).
//!
//! The results are true floors, so they do not depend on what the cache held before.

use std::sync::{Mutex, PoisonError};

use num_bigint::BigInt;

pub(super) static PI: Constant = Constant::new(estimate_pi);
pub(super) static E: Constant = Constant::new(estimate_e);

/// A bound on the distance from an estimate to its constant times 2^bits. Each [`fixed_point_sum`] is off by less than
/// 2, and an estimate combines at most two of them.
const ESTIMATE_ERROR: u32 = 4;

/// An irrational constant whose binary digits are computed on demand and cached.
pub(super) struct Constant {
    /// Maps a number of bits to the constant times 2^bits, to within [`ESTIMATE_ERROR`].
    estimate: fn(u64) -> BigInt,
    /// The largest number of bits that has been computed so far, and the floor at that many bits.
    cache: Mutex<Option<(u64, BigInt)>>,
}

impl Constant {
    const fn new(estimate: fn(u64) -> BigInt) -> Self {
        Self { estimate, cache: Mutex::new(None) }
    }

    /// ⌊constant · 2^bits⌋.
    pub(super) fn floor(&self, bits: u64) -> BigInt {
        let mut cache = self.cache.lock().unwrap_or_else(PoisonError::into_inner);
        cache.take_if(|(known_bits, _)| *known_bits < bits);
        let (known_bits, floor) = cache.get_or_insert_with(|| {
            // Somewhat more is computed than was asked for, since the next request is usually for a few more bits.
            let cached_bits = bits + bits / 8 + 512;
            (cached_bits, self.compute_floor(cached_bits))
        });
        &*floor >> (*known_bits - bits)
    }

    /// Ziv's loop: the guard bits are doubled until both ends of the estimate's error have the same floor.
    fn compute_floor(&self, bits: u64) -> BigInt {
        let mut guard_bits = 32;
        loop {
            let estimate = (self.estimate)(bits + guard_bits);
            let floor = (&estimate - ESTIMATE_ERROR) >> guard_bits;
            if floor == (estimate + ESTIMATE_ERROR) >> guard_bits {
                return floor;
            }
            guard_bits *= 2;
        }
    }
}

/// π · 2^bits, by Machin's formula.
fn estimate_pi(bits: u64) -> BigInt {
    let arctangent = |factor: u64, x: u64| {
        let base = 1 + x * x;
        fixed_point_sum(bits, (factor * x, base), |k| (2 * k, (2 * k + 1) * base))
    };
    arctangent(16, 5) - arctangent(4, 239)
}

/// e · 2^bits, as the sum of 1/k!.
fn estimate_e(bits: u64) -> BigInt {
    fixed_point_sum(bits, (1, 1), |k| (1, k))
}

/// `scale · (1 + r₁ + r₁r₂ + …) · 2^bits`, too small by less than 2. Both `scale` and rₖ = `ratio(k)` are given as
/// (numerator, denominator).
///
/// Since rₖ ≤ 1/2 for k ≥ 2, the dropped tail is below the last term kept. The scale is at most 4, so the tail costs
/// less than 1 if that term is below 2^(−bits−2). The loop aims at 2^(−bits−8), which leaves 6 bits for the rounding of
/// its logarithms. The final division costs less than 1 more.
fn fixed_point_sum(bits: u64, scale: (u64, u64), ratio: impl Fn(u64) -> (u64, u64)) -> BigInt {
    let mut terms = 0;
    let mut bits_gained = 0.0;
    while bits_gained < (bits + 8) as f64 {
        terms += 1;
        let (numerator, denominator) = ratio(terms);
        bits_gained += (denominator as f64 / numerator as f64).log2();
    }
    let [_, denominator, sum] = binary_split(1, terms + 1, &ratio);
    (((sum + &denominator) * scale.0) << bits) / (denominator * scale.1)
}

/// `[p, q, t]`, where p/q is the product of the ratios in `start..end` and t/q is the sum of its
/// partial products.
fn binary_split(start: u64, end: u64, ratio: &impl Fn(u64) -> (u64, u64)) -> [BigInt; 3] {
    if end - start == 1 {
        let (numerator, denominator) = ratio(start);
        return [numerator, denominator, numerator].map(BigInt::from);
    }
    let middle = start.midpoint(end);
    let [left_p, left_q, left_t] = binary_split(start, middle, ratio);
    let [right_p, right_q, right_t] = binary_split(middle, end, ratio);
    [&left_p * right_p, left_q * &right_q, left_t * right_q + left_p * right_t]
}
