//! The terms of a Poisson sum from the mode outwards, and the bound on those that are left out.

use std::f64::consts::{LN_2, TAU};

use super::plan::{MAX_MEAN, Plan};
use crate::error::Result;
use crate::integral::{Integral, Integrand, Passage, SaddleEstimate, ShiftedWeight};
use crate::law::parts::NormalJumps;
use crate::law::{Cumulant, Scalar};
use crate::real::{Ball, Mag, Real, Scaled, Sum};
use crate::target::Target;

/// An upper bound on (E t⁴)^¼ = 3^¼ for a standard normal t. So E |t|^k is at most this to the k, up to k = 4.
const FOURTH_NORM: f64 = 1.32;
/// The work beyond the plan's is paid for, and an interruption is looked for, after this many terms at a time.
const BLOCK: u64 = 64;

/// The value of a Poisson sum.
pub(crate) struct Outcome<R> {
    pub value: Scaled<R>,
    pub terms: u64,
}

/// The tilted law as a mixture of normal laws, with the weight and the x of the integral.
pub(super) struct Mixture<'a, R> {
    weight: &'a ShiftedWeight<Ball<R>>,
    cumulant: &'a Cumulant<Ball<R>>,
    x: Ball<R>,
    /// The variance of the Brownian part, which is 0 if there is none.
    variance: Ball<R>,
    /// All their numbers are 0 if there are none.
    jumps: NormalJumps<Ball<R>>,
}

impl<'a, R: Real> Mixture<'a, R> {
    pub fn new(integrand: &'a Integrand<Ball<R>>, x: Ball<R>) -> Self {
        let (variance, jumps) = integrand.cumulant.as_normal_mixture().expect("a plan is made only for such a law");
        let zero = Ball::zero(integrand.origin.bits());
        let no_jumps = || NormalJumps { count: zero.clone(), mean: zero.clone(), variance: zero.clone() };
        Self {
            weight: &integrand.weight,
            cumulant: &integrand.cumulant,
            x,
            variance: variance.unwrap_or(&zero).clone(),
            jumps: jumps.cloned().unwrap_or_else(no_jumps),
        }
    }

    fn number(&self, n: u64) -> Ball<R> {
        Ball::from_f64(n as f64, self.variance.bits())
    }

    /// P(n) = e^(−Λ) Λ^n / n!.
    pub fn probability(&self, n: u64) -> Ball<R> {
        let count = &self.jumps.count;
        if n == 0 {
            return (-count).exp();
        }
        let n = self.number(n);
        (count.ln() * &n - count - (n + 1).gamma().ln()).exp()
    }

    /// The variance of the law with n jumps, and x less its mean.
    fn normal_law(&self, n: u64) -> [Ball<R>; 2] {
        let n = self.number(n);
        [&self.jumps.variance * &n + &self.variance, &self.x - &self.jumps.mean * n]
    }

    /// The weight's numerator in the term n. In a derivative's factor, the jump transform becomes n.
    fn numerator(&self, n: u64) -> Vec<Ball<R>> {
        let reduced = [&(self.number(n) - &self.jumps.count), &(&self.variance / 2)];
        let numerator =
            self.weight.numerator(reduced, |variation| variation.in_poisson_term(self.cumulant, &self.number(n)));
        numerator.expect("a plan is made only for a variation of such a law")
    }

    /// J_n.
    pub fn integral(&self, n: u64) -> Ball<R> {
        let [variance, x] = self.normal_law(n);
        self.weight.integral_of_normal(&self.numerator(n), &variance, &x)
    }

    /// A bound on |J_k| / (1 + k) for all k ≥ n ≥ 1, from the integral of the integrand's size along Re δ = `line`.
    /// The line must be 0, unless the weight has no pole. The bound is infinite unless q(line) ≤ 0.
    fn bound_on_line(&self, n: u64, line: &Ball<R>) -> Mag {
        if self.jumps.exponent(line).supremum() > 0.0 && !line.is_zero() {
            return Mag::INFINITY;
        }
        let [variance, x] = self.normal_law(n);
        let deviation = variance.lower().sqrt_down();
        let length = line.upper() + Mag::new(FOURTH_NORM) / deviation;
        // The numerator is linear in k, so 1 + k times this bounds it.
        let size =
            |k| self.numerator(k).iter().rev().fold(Mag::ZERO, |sum, coefficient| sum * length + coefficient.upper());
        let poles = self
            .weight
            .kind
            .repeated_poles()
            .fold(Mag::ONE, |product, pole| product.mul_down(self.weight.pole(pole).lower()));
        let peak = Mag::exp(((variance * line / 2 - x) * line).supremum());
        // The double nearest to 2π is below 2π.
        peak * (size(0) + size(1)) / poles.mul_down(deviation).mul_down(Mag::new(TAU).sqrt_down())
    }

    /// A bound on the sum of the terms from n ≥ 1 upwards, where P(n) is `probability`.
    pub fn remainder_above(&self, n: u64, probability: &Ball<R>) -> Mag {
        let mut bound = self.bound_on_line(n, &self.number(0));
        if self.weight.kind.poles().next().is_none() {
            // Between the peaks of a law with narrow jumps, a density is far below that bound.
            let [variance, x] = self.normal_law(n);
            bound = bound.min(self.bound_on_line(n, &(x / variance).midpoint()));
        }
        let ratio = self.jumps.count.upper() / Mag::new(n as f64);
        (probability.upper() * Mag::new((n + 1) as f64)).geometric_sum(ratio) * bound
    }

    /// A bound on the sum of the terms from n down to 1, where P(n) is `probability`.
    pub fn remainder_below(&self, n: u64, probability: &Ball<R>) -> Mag {
        let ratio = Mag::new(n as f64) / self.jumps.count.lower();
        (probability.upper() * Mag::new((n + 1) as f64)).geometric_sum(ratio) * self.bound_on_line(1, &self.number(0))
    }
}

/// The sum so far, with what it has cost.
struct Accumulator<'a, R> {
    plan: &'a Plan,
    target: &'a Target<'a>,
    sum: Sum<R>,
    /// A plain running total, which only decides where to stop.
    total: Ball<R>,
    terms: u64,
}

impl<R: Real> Accumulator<'_, R> {
    fn add(&mut self, term: &Ball<R>) -> Result<()> {
        self.sum.add(term);
        self.total += term;
        self.terms += 1;
        if self.terms.is_multiple_of(BLOCK) {
            self.target.check_interrupt()?;
            if self.terms as f64 > self.plan.terms {
                self.target.budget.spend(self.plan.cost / self.plan.terms * BLOCK as f64)?;
            }
        }
        Ok(())
    }

    /// Whether a remainder of this size would not matter, or more terms could not help.
    fn allows(&self, remainder: Mag) -> bool {
        let size = self.total.upper().max(Mag::exp(self.plan.ln_residues));
        !self.total.is_finite() || remainder.is_below(size * Mag::exp(-self.plan.remainder_bits * LN_2))
    }
}

impl<R: Real> Mixture<'_, R> {
    /// Adds the terms with 1 ≤ n < `order`.
    fn add_first_terms(&self, order: u32, accumulator: &mut Accumulator<R>) -> Result<()> {
        let mut probability = self.probability(0);
        for n in 1..u64::from(order) {
            probability = probability * &self.jumps.count / self.number(n);
            accumulator.add(&(self.integral(n) * &probability))?;
        }
        Ok(())
    }

    /// Adds the terms with n ≥ 1 that matter, and gives a bound on the others. Each step goes to the side whose
    /// remainder is larger.
    fn add_all_terms(&self, accumulator: &mut Accumulator<R>) -> Result<Mag> {
        let count = &self.jumps.count;
        if !(count.is_positive() && count.to_f64() < 2.0 * MAX_MEAN) {
            return Ok(Mag::INFINITY);
        }
        // The next index on each side, its probability, and the bound on that side from it on.
        let mut above = count.to_f64() as u64 + 1;
        let mut below = above - 1;
        let mut probability_below = self.probability(below);
        let mut probability_above = &probability_below * count / self.number(above);
        let mut remainder_above = Mag::INFINITY;
        let mut remainder_below = if below == 0 { Mag::ZERO } else { Mag::INFINITY };
        while !accumulator.allows(remainder_above + remainder_below) {
            if below > 0 && !remainder_below.is_below(remainder_above) {
                accumulator.add(&(self.integral(below) * &probability_below))?;
                probability_below = probability_below * self.number(below) / count;
                below -= 1;
                remainder_below = if below == 0 { Mag::ZERO } else { self.remainder_below(below, &probability_below) };
            } else {
                accumulator.add(&(self.integral(above) * &probability_above))?;
                above += 1;
                probability_above = probability_above * count / self.number(above);
                remainder_above = self.remainder_above(above, &probability_above);
            }
        }
        Ok(remainder_above + remainder_below)
    }
}

/// The value of an integral by its Poisson sum.
pub(crate) fn sum<R: Real>(
    integral: &Integral,
    estimate: &SaddleEstimate,
    plan: &Plan,
    target: &Target,
) -> Result<Outcome<R>> {
    target.budget.spend(plan.cost)?;
    let law = integral.law_balls::<R>(plan.bits);
    let payout = integral.payout_balls(&law, estimate.is_x_zero());
    let origin = plan.origin.locate(&law.cumulant.strip, plan.bits);
    let integrand = Integrand::new(&law.cumulant, &integral.weight_balls(&law, &payout), &origin);
    let mixture = Mixture::new(&integrand, integrand.tilted_x(&payout.reduced_x));

    let sum = Sum::new(target.summation, plan.bits);
    let mut accumulator = Accumulator { plan, target, sum, total: Ball::zero(plan.bits), terms: 0 };
    accumulator.add(&(mixture.integral(0) * mixture.probability(0)))?;
    let remainder = match plan.order {
        _ if mixture.jumps.count.is_zero() => Mag::ZERO,
        Some(order) => mixture.add_first_terms(order, &mut accumulator).map(|()| Mag::ZERO)?,
        None => mixture.add_all_terms(&mut accumulator)?,
    };
    let sum = accumulator.sum.finish().value.widened(remainder);
    let exponent = integrand.exponent_at_origin(&payout.reduced_x);
    let value = Passage::through_origin(&integrand.weight).complete(integral, &payout, sum, &exponent)?;
    Ok(Outcome { value, terms: accumulator.terms })
}
