//! The derivative of a value in a parameter of the model, and the factor that it brings down.

use std::cmp::Ordering;

use super::numbers::at_one;
use super::payout::{Argument, Payout};
use super::shifted_weight::{DerivativeFactor, ShiftedWeight};
use crate::law::{Analytic, Cumulant, Dual, Formula, Law, Scalar, Variation};
use crate::real::Approx;

/// A law with the derivatives of its parameters in one parameter of the model.
#[derive(Clone, Debug)]
pub(crate) struct Sensitivity<N = Formula> {
    /// The parts that the law has, in its order.
    pub(super) moving: Law<Dual<N>>,
    /// Whether the parameter is a volatility that is 0, on which the law depends only through its square.
    pub(super) is_of_second_order: bool,
}

impl<N: Scalar> Sensitivity<N> {
    /// The sensitivity of a law in dual numbers, and that law itself.
    #[inline]
    pub fn new(mut moving: Law<Dual<N>>) -> (Self, Law<N>) {
        let (law, is_of_second_order) = moving.take_values();
        (Self { moving, is_of_second_order }, law)
    }

    /// ∂ψ(z) − z ∂(reduced x), where `law` has any emerging parts.
    #[inline]
    pub(super) fn factor<S: Analytic>(
        &self,
        law: &Law<N>,
        argument: &Argument<N>,
        convert: &impl Fn(&N) -> S,
    ) -> DerivativeFactor<S> {
        /// A law's cumulant, and the part of the reduced x that depends on it.
        fn with_offset<M: Scalar, N, S: Analytic>(
            law: &Law<M>,
            argument: &Argument<N>,
            convert: &impl Fn(&M) -> S,
        ) -> (Cumulant<S>, S) {
            let cumulant = law.cumulant(convert);
            let offset = match argument {
                Argument::Given(_) => -cumulant.linear_coefficient(),
                Argument::Centred(_) => cumulant.slope_at_zero(),
                Argument::Market(_) => at_one(law, &cumulant, convert).1,
            };
            (cumulant, offset)
        }
        let (moving, is_moving) = self.moving.moving_parts();
        let (moving, offset) = with_offset(&moving, argument, &|number: &Dual<N>| number.map(convert));
        let (emerging, emerging_offset) = law.emerging().map(|law| with_offset(&law, argument, convert)).unzip();
        let slope = emerging_offset.iter().fold(-offset.derivative, |slope, own| slope - own);
        let variation = Variation::of_some_parts(moving, is_moving, emerging);
        DerivativeFactor { constant: slope.integer(0), multiple: slope.integer(0), slope, variation: Some(variation) }
    }
}

impl Sensitivity {
    /// Where λ rises from 0, the factor may be an infinite multiple of a linear function. These are then its constant and
    /// its slope. The term −αΓ(−β) λ^β has an infinite derivative for β ≤ 1, and the mean has one for every β.
    pub(super) fn divergent_factor(&self, argument: &Argument) -> Option<[i32; 2]> {
        let (direction, beta) = self.moving.gaining_tempering()?;
        let is_steep = beta.compare_int(1).is_some_and(Ordering::is_le);
        match argument {
            Argument::Given(_) => is_steep.then_some([1, 0]),
            Argument::Market(_) => is_steep.then_some([1, -1]),
            Argument::Centred(_) => Some([0, direction.sign()]),
        }
    }
}

impl Sensitivity<Approx> {
    /// The weight in doubles as a function of z, for the `law` that came with the sensitivity. It is `None` where the
    /// strip ends at 0, since the variation of an untempered side is only right after a tilt, and where a part
    /// has no intensity yet.
    pub fn weight_in_doubles(&self, law: &Law<Approx>, payout: &Payout<Approx>) -> Option<ShiftedWeight<Approx>> {
        let is_plain = !self.is_of_second_order && law.emerging().is_none() && law.strip().least_room() > 0.0;
        let factor = is_plain.then(|| self.factor(law, &payout.argument, &Approx::clone))?;
        Some(ShiftedWeight::new(payout.weight, Some(factor), Approx::exact(0.0)))
    }
}
