//! An implied volatility in doubles: one price, and Newton's method on the formula of `engine/black_scholes.rs`.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, LN_2, TAU};

use super::kernel::{Kernel, input};
use crate::contour::Rung;
use crate::contract::Case;
use crate::engine::black_scholes::{first_guess, ln_share};
use crate::integral::{Crossing, LawNumbers, Payout, PayoutNumbers, Pole};
use crate::real::{Approx, UNIT};

const MAX_STEPS: usize = 12;
/// Newton's method squares the error, so after a step this short in ln s the next one is below a rounding.
const LAST_STEP: f64 = 1e-9;
/// The roundings of Mills' ratio: of erfcx, of the constant, and of their product.
const MILLS_ROUNDINGS: f64 = 4.0;

/// Mills' ratio M(a), whose derivative is a M(a) − 1.
fn mills_ratio(a: &Approx) -> Approx {
    let value = FRAC_PI_2.sqrt() * pxfm::f_erfcx(a.value * FRAC_1_SQRT_2);
    let inherited = (a.value * value - 1.0).abs() * (a.error + 2.0 * UNIT * a.value.abs());
    Approx { value, error: inherited + MILLS_ROUNDINGS * UNIT * value }
}

pub(super) fn evaluate(kernel: Kernel, law: &LawNumbers<Approx>, case: &Case) -> Option<Approx> {
    let payout = Payout::new(case, input);
    let numbers = PayoutNumbers::new(&payout, law, false, &Approx::clone);
    let moneyness = numbers.moneyness?;
    // The option that is out of the money is worth less than the residue at one pole.
    let (crossing, pole, theta) = match moneyness.value > 0.0 {
        true => (Crossing::Right, Pole::One, moneyness),
        false => (Crossing::Left, Pole::Zero, -moneyness),
    };
    let ln_share_at = |crossing| {
        let mut rungs = [Rung::new(&Payout { crossing, ..payout.clone() }, &numbers, None, 0)];
        kernel.ladder(law, payout.weight).evaluate(&mut rungs);
        let share = rungs[0].value_within(kernel.goal.tolerance.max(1e-6))? / numbers.residue(pole);
        Some(Approx { value: share.value.abs(), ..share }.ln())
    };
    let mut wanted = ln_share_at(crossing)?;
    let is_complement = wanted.value > -LN_2;
    if is_complement {
        wanted = ln_share_at(Crossing::Between)?;
    }
    let root_two_pi = Approx { value: TAU.sqrt(), error: 2.0 * UNIT * TAU.sqrt() };
    let mut s = first_guess(theta.value, &wanted, is_complement, Approx::exact).value;
    for _ in 0..MAX_STEPS {
        let found = ln_share(&theta, &Approx::exact(s), is_complement, &root_two_pi, mills_ratio);
        // The derivative of the share in s is the normal density at a.
        let a = theta.value / s - s / 2.0;
        let slope = s * (-a * a / 2.0 - found.value).exp() / root_two_pi.value * if is_complement { -1.0 } else { 1.0 };
        let gap = found - &wanted;
        let step = (-gap.value / slope).clamp(-1.0, 1.0);
        s += s * step.exp_m1();
        if step.abs() < LAST_STEP {
            let total = Approx { value: s, error: s * (gap.error / slope.abs() + 2.0 * UNIT) };
            let volatility = total / &payout.maturity.sqrt();
            return (volatility.error <= kernel.goal.acceptable * volatility.value).then_some(volatility);
        }
    }
    None
}
