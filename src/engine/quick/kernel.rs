//! The settings of the quick contour, and a case's law in doubles.

use crate::contour::{Goal, QuickLadder};
use crate::contract::Case;
use crate::exact::Exact;
use crate::integral::{LawNumbers, Weight};
use crate::options::Summation;
use crate::real::{Approx, Instructions, UNIT};

/// With no tolerance, a relative bound that needs no second try, and one that the general kernels would seldom improve.
const GOOD_BOUND: f64 = 9e-14;
const ACCEPTABLE_BOUND: f64 = 2e-12;
/// The loosest relative error that is aimed for. The estimates in the bound assume that the rule has begun to converge.
const LOOSEST_AIM: f64 = 1e-3;
/// Inputs must be 0 or lie between 1/this and this in size, so that no product of a few of them leaves the doubles.
const LARGEST_INPUT: f64 = 1e30;
/// Likewise for the scale of each part and the distances to the ends of the strip, which the nodes raise to powers.
const LARGEST_SCALE: f64 = 1e24;

#[derive(Clone, Copy)]
pub(crate) struct Kernel {
    instructions: Instructions,
    summation: Summation,
    pub(super) goal: Goal,
}

impl Kernel {
    pub fn new(instructions: Instructions, summation: Summation, tolerance: Option<f64>) -> Self {
        let wanted = tolerance.unwrap_or(0.0);
        let acceptable = if wanted < GOOD_BOUND { ACCEPTABLE_BOUND } else { wanted };
        let goal = Goal { aim: wanted.clamp(2.0 * UNIT, LOOSEST_AIM), tolerance: wanted.max(GOOD_BOUND), acceptable };
        Self { instructions, summation, goal }
    }

    /// The same with another tolerance.
    pub(super) fn with_tolerance(self, tolerance: Option<f64>) -> Self {
        Self::new(self.instructions, self.summation, tolerance)
    }

    /// A ladder with no derivatives.
    pub(super) fn ladder(self, law: &LawNumbers<Approx>, weight: Weight) -> QuickLadder<'_> {
        let Self { instructions, summation, goal } = self;
        QuickLadder { instructions, law, weight, derivatives: &[], summation, goal }
    }
}

#[inline]
pub(super) fn is_within(size: f64, largest: f64) -> bool {
    size < largest && size * largest > 1.0
}

/// An input as a double. One that is too large or too small becomes NaN, and so fails every later test.
#[inline]
pub(super) fn input(number: &Exact) -> Approx {
    let double = Approx::from_exact(number);
    if is_within(double.value.abs(), LARGEST_INPUT) || double.error == 0.0 {
        double
    } else {
        Approx { value: f64::NAN, error: f64::NAN }
    }
}

/// The same for a parameter, which has no error if it is a short double. A power of exactly ½ has a faster form.
#[inline]
pub(super) fn parameter(number: &Exact) -> Approx {
    let double = input(number);
    if double.value.to_bits() as u32 == 0 && double.value.is_normal() && number.is_double() {
        Approx::exact(double.value)
    } else {
        double
    }
}

/// The law of a case, unless its numbers are of extreme size.
#[inline]
pub(super) fn law_in_doubles(case: &Case) -> Option<LawNumbers<Approx>> {
    let law = case.model().law(&input(case.maturity()), parameter);
    let law = LawNumbers::new(&law, case.quantity().has_payoff(), &Approx::clone);
    law.cumulant.is_within(LARGEST_SCALE).then_some(law)
}
