//! The gamma function Γ and the digamma function ψ = Γ′/Γ, by Stirling's series.
//!
//! Let B_2k be the Bernoulli numbers, and c_k = B_2k / (2k (2k − 1)). For real x > 0, with sums over k ≥ 1,
//!
//! ```text
//! ln Γ(x) = (x − ½) ln x − x + ½ ln 2π + Σ c_k x^(1 − 2k)
//! ψ(x)    = ln x − 1/(2x) − Σ (2k − 1) c_k x^(−2k)
//! ```
//!
//! The sums diverge, but wherever one is cut, it is off by less than its first omitted term (DLMF 5.11(ii)). Their
//! terms become small enough only for a large x, so a small x is first raised by Γ(x + 1) = x Γ(x).

use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::tangent_numbers::tangent_numbers;
use super::{Laurent, Linear};
use crate::real::{Ball, Environment, Mag, Real};

/// The gamma function up to a given precision, with the coefficients that its calls share.
pub(crate) struct Gamma<R> {
    bits: u32,
    table: OnceLock<Arc<StirlingTable<R>>>,
}

/// The constants of Stirling's series at one precision.
struct StirlingTable<R> {
    /// c_1, c_2, ….
    coefficients: Vec<Ball<R>>,
    root_two_pi: Ball<R>,
}

/// The least x at which Stirling's series is used. A larger one needs fewer terms but a longer shift. It grows faster
/// than the precision, since at many digits the coefficients cost more than the shift. The choice affects only the time
/// and the width of the result.
fn threshold(bits: u32) -> f64 {
    let bits = f64::from(bits);
    bits * (0.25 + bits / 12_000.0) + 3.0
}

/// The least even number that, added to `x`, takes it to the threshold.
fn shift<R: Real>(x: &Ball<R>) -> i32 {
    2 * ((threshold(x.bits()) - x.to_f64()) / 2.0).ceil().max(0.0) as i32
}

impl<R: Real> StirlingTable<R> {
    /// A table for at least `bits`, which all values of about that precision share.
    fn shared(bits: u32) -> Arc<Self> {
        type Cache = BTreeMap<(TypeId, u32), Arc<dyn Any + Send + Sync>>;
        static CACHE: Mutex<Cache> = Mutex::new(BTreeMap::new());
        const MAX_TABLES: usize = 16;
        let cache = || CACHE.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (TypeId::of::<R>(), R::FIXED_BITS.unwrap_or(bits.next_multiple_of(64)));
        let known = cache().get(&key).cloned();
        known.and_then(|table| table.downcast().ok()).unwrap_or_else(|| {
            let table = Arc::new(Self::new(key.1));
            let mut cache = cache();
            if cache.len() >= MAX_TABLES {
                cache.pop_last();
            }
            cache.insert(key, table.clone());
            table
        })
    }

    /// A table with enough coefficients for the terms to fall below 2^−bits at the threshold.
    fn new(bits: u32) -> Self {
        // |c_(k+1) / c_k| is about 2k (2k − 1) / 4π².
        let scale = (std::f64::consts::TAU * threshold(bits)).powi(2);
        let mut count = 1;
        let mut log_size = 0.0;
        while log_size > -f64::from(bits) {
            log_size += (f64::from(2 * count) * f64::from(2 * count - 1) / scale).log2();
            count += 1;
        }
        let tangents = tangent_numbers(count as usize);
        let coefficients = (1..=count).zip(tangents.iter()).map(|(k, tangent)| {
            // With the tangent numbers T_k, |c_k| = T_k / ((2k − 1) 4^k (4^k − 1)). The signs alternate.
            let four_to_minus_k = Ball::<R>::from_wide(Mag::power_of_two(-2 * i64::from(k)).to_wide(), 53);
            let size = Ball::from_parts(tangent, -4 * i64::from(k), bits) / (Ball::one(bits) - four_to_minus_k);
            size / if k % 2 == 1 { 2 * k - 1 } else { 1 - 2 * k }
        });
        Self { coefficients: coefficients.collect(), root_two_pi: (Ball::pi(bits) * 2).sqrt() }
    }

    /// Σ weight(k) c_k x^(2 − 2k) over k ≥ 1, up to the first term that is below the precision of x. That term bounds
    /// the remainder, and is added to the radius.
    fn series(&self, x: &Ball<R>, weight: impl Fn(i32) -> i32) -> Ball<R> {
        let step = x.square().recip();
        let step_size = step.upper();
        let negligible = Mag::power_of_two(-i64::from(x.bits()));
        let mut count = 0;
        let mut power = Mag::ONE;
        while count + 1 < self.coefficients.len() && !(self.coefficients[count].upper() * power).is_below(negligible) {
            count += 1;
            power = power * step_size;
        }
        let term = |index: usize| (&self.coefficients[index], weight(index as i32 + 1));
        let (omitted, omitted_weight) = term(count);
        let mut sum = Ball::within(omitted.upper() * Mag::new(omitted_weight.into()), x.bits());
        for (coefficient, weight) in (0..count).rev().map(term) {
            sum *= &step;
            if weight == 1 { sum += coefficient } else { sum += &(coefficient * weight) }
        }
        sum
    }
}

impl<R: Real> Gamma<R> {
    pub fn new(bits: u32) -> Self {
        Self { bits: Ball::<R>::zero(bits).bits(), table: OnceLock::new() }
    }

    fn table(&self) -> &StirlingTable<R> {
        self.table.get_or_init(|| StirlingTable::shared(self.bits))
    }

    /// Γ(x) for x > 0. A thread keeps its last value, since the sides of a law, and its derivatives, often ask for the
    /// same one.
    pub fn remembered(x: &Ball<R>) -> Ball<R> {
        thread_local! {
            static LAST: RefCell<Box<dyn Any>> = RefCell::new(Box::new(()));
        }
        type Entry<R> = (Option<Environment>, Ball<R>, Ball<R>);
        let compute = || Self::new(x.bits()).of(x);
        if R::FIXED_BITS.is_some() {
            return compute();
        }
        let is_same = |(environment, known, _): &&Entry<R>| {
            *environment == Environment::current()
                && (known.bits(), known.radius().to_wide()) == (x.bits(), x.radius().to_wide())
                && (known.midpoint() - x.midpoint()).is_zero()
        };
        let known = LAST.with_borrow(|last| last.downcast_ref().filter(is_same).map(|(_, _, value)| value.clone()));
        known.unwrap_or_else(|| {
            let value = compute();
            LAST.set(Box::new((Environment::current(), x.clone(), value.clone())));
            value
        })
    }

    /// Γ(x) for x > 0.
    pub fn of(&self, x: &Ball<R>) -> Ball<R> {
        if !x.is_positive() {
            return Ball::unknown(x.bits());
        }
        let mid = x.midpoint();
        let value = match x.to_integer() {
            Some(n) if f64::from(n) < threshold(x.bits()) => (2..n).fold(Ball::one(x.bits()), |product, k| product * k),
            _ => mid.native_gamma().unwrap_or_else(|| self.stirling(&mid, shift(&mid))),
        };
        if x.radius().is_zero() {
            return value;
        }
        // On the ball, |ψ(t)| ≤ |ln t| + 1/t ≤ D, so the radius r changes Γ by a factor of at most e^(rD).
        let least = x.lower();
        let below_one = if least.is_below(Mag::ONE) { Mag::new(least.ln_bounds().0) } else { Mag::ZERO };
        let logarithm = below_one.max(Mag::new(x.upper().ln_bounds().1));
        let error = value.upper() * (x.radius() * (logarithm + Mag::ONE / least)).exp_m1();
        value.widened(error)
    }

    /// Γ(x), from the series at x + steps. Any even number of steps gives an enclosure.
    pub(super) fn stirling(&self, x: &Ball<R>, steps: i32) -> Ball<R> {
        let table = self.table();
        // The rising factorial x (x + 1) … (x + steps − 1) is taken in pairs of factors from both ends. One pair
        // differs from the next by an integer, which halves the multiplications.
        let mut pair = (x + (steps - 1)) * x;
        let mut rising = Ball::one(x.bits());
        for k in 0..steps / 2 {
            rising *= &pair;
            pair += steps - 2 - 2 * k;
        }
        let x = x + steps;
        let exponent = (&x * 2 - 1) * x.ln() / 2 - &x + table.series(&x, |_| 1) / &x;
        exponent.exp() * &table.root_two_pi / rising
    }

    /// ψ(x) = Γ′(x) / Γ(x) for x > 0.
    pub fn digamma(&self, x: &Ball<R>) -> Ball<R> {
        if x.is_positive() { self.stirling_digamma(x, shift(x)) } else { Ball::unknown(x.bits()) }
    }

    /// ψ(x), from the series at x + steps.
    pub(super) fn stirling_digamma(&self, x: &Ball<R>, steps: i32) -> Ball<R> {
        let reciprocals = (0..steps).fold(Ball::zero(x.bits()), |sum, k| sum + (x + k).recip());
        let x = x + steps;
        x.ln() - (&x * 2).recip() - self.table().series(&x, |k| 2 * k - 1) / x.square() - reciprocals
    }

    /// Γ(a + σε) = Γ(a) (1 + σ ψ(a) ε + O(ε²)), where x = a + σε and a > 0.
    fn of_linear(&self, x: &Linear<R>) -> Laurent<R> {
        let value = self.of(&x.value);
        let derivative = (x.slope != 0).then(|| self.digamma(&x.value) * &value * x.slope);
        Laurent::new(0, value, derivative)
    }

    /// Γ(1 + s) and 1/Γ(−s), for any real s. Only the one whose argument is at least about ½ is evaluated, and the
    /// reflection formula gives the other.
    pub fn pair(&self, s: &Linear<R>) -> (Laurent<R>, Laurent<R>) {
        // The reflection formula is 1/(Γ(1 + s) Γ(−s)) = −sin(πs)/π.
        let reflection = -sin_pi_over_pi(s);
        if s.value.to_f64() > -0.5 {
            let gamma = self.of_linear(&s.plus(1));
            (gamma.clone(), gamma * &reflection)
        } else {
            let reciprocal = self.of_linear(&s.negated()).recip();
            (reciprocal.clone() * &reflection.recip(), reciprocal)
        }
    }
}

/// sin(πs)/π. Where the value of s is exactly an integer, the result is exactly zero, or of order ε if s has a slope.
pub(crate) fn sin_pi_over_pi<R: Real>(s: &Linear<R>) -> Laurent<R> {
    let bits = s.value.bits();
    let nearest = s.value.to_f64().round();
    let sign = if (nearest / 2.0).fract() == 0.0 { 1 } else { -1 };
    let rest = &s.value - Ball::from_f64(nearest, 53);
    if rest.is_zero() {
        return Laurent::new(s.slope.abs(), Ball::one(bits) * (sign * s.slope), None);
    }
    let pi = Ball::pi(bits);
    let (sin, cos) = (rest * &pi).sin_cos();
    Laurent::new(0, sin * sign / pi, (s.slope != 0).then(|| cos * (sign * s.slope)))
}
