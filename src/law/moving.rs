//! A law whose parameters carry their derivatives in one variable, and the exact facts that those give.

use std::cell::Cell;

use super::dual::Dual;
use super::formula::Formula;
use super::part::Parameters;
use super::parts::{OneOf, Part, Side, SideKind, with_part};
use super::scalar::Scalar;
use super::strip::Direction;
use super::sum::Law;

fn map<N, T>(part: &Part<N>, convert: &impl Fn(&N) -> T) -> Part<T> {
    with_part!(part, part, wrap => wrap(part.map(convert)))
}

impl<N: Scalar> Law<Dual<N>> {
    /// Removes the parts whose intensity is 0, and gives the law as it stands, with those of them that emerge. It also
    /// says whether any of them has an intensity whose derivative is 0 too, as the variance σ² has at σ = 0.
    pub fn take_values(&mut self) -> (Law<N>, bool) {
        let mut values = Law::new(Vec::with_capacity(self.parts.len()));
        let mut has_dormant_part = false;
        self.parts.retain_mut(|part| {
            let mut own = map(part, &|number: &Dual<N>| number.value.clone());
            let intensity = with_part!(part, part => part.intensity());
            if !intensity.vanishes() {
                values.parts.push(own);
                return true;
            } else if intensity.is_zero() {
                has_dormant_part = true;
            } else {
                *with_part!(&mut own, own => own.intensity()) = intensity.derivative.clone();
                values.emerging.push(own);
            }
            false
        });
        (values, has_dormant_part)
    }

    /// The law of those parts that have a derivative, and for each part whether it is one of them. A law at rest keeps
    /// all its parts.
    pub fn moving_parts(&self) -> (Self, Vec<bool>) {
        let is_moving = |part| {
            let found = Cell::new(false);
            map(part, &|number: &Dual<N>| found.set(found.get() || !number.derivative.is_zero()));
            found.get()
        };
        let mut is_kept: Vec<bool> = self.parts.iter().map(is_moving).collect();
        if !is_kept.contains(&true) {
            is_kept.fill(true);
        }
        let kept = self.parts.iter().zip(&is_kept).filter(|(_, is_kept)| **is_kept);
        (Self::new(kept.map(|(part, _)| part.clone()).collect()), is_kept)
    }
}

impl Law<Dual<Formula>> {
    /// The law of the same values, in which the variable runs backwards.
    fn reversed(&self) -> Self {
        let reverse =
            |number: &Dual<Formula>| Dual { value: number.value.clone(), derivative: -number.derivative.clone() };
        Self::new(self.parts.iter().map(|part| map(part, &reverse)).collect())
    }

    /// Whether every derivative is known to be 0.
    pub fn is_at_rest(&self) -> bool {
        *self == self.reversed()
    }

    /// Whether the variable is known to move the law of X as its negative moves that of −X.
    pub fn is_antisymmetric(&self) -> bool {
        self.is_mirror_image_of(&self.reversed())
    }

    fn sides(&self) -> impl Iterator<Item = &Side<Dual<Formula>>> {
        self.parts.iter().filter_map(|part| if let OneOf::Side(side) = part { Some(side) } else { None })
    }

    /// Whether the variable takes a β through 1, where the mean of X has a pole. The poles of two sides cancel if their
    /// intensities are equal, and it is `None` if that cannot be told.
    pub fn has_pole_in_mean(&self) -> Option<bool> {
        let is_passing = |beta: &Dual<Formula>| (beta.clone() - 1).vanishes() && !beta.derivative.is_zero();
        let passing = self.sides().filter(|side| side.kind != SideKind::Paired && is_passing(&side.beta));
        match passing.collect::<Vec<_>>()[..] {
            [up, down] => (up.alpha.value.clone() - &down.alpha.value).sign().map(|_| true),
            ref sides => Some(!sides.is_empty()),
        }
    }

    /// The direction and the β of an untempered side whose λ the variable raises from 0, if there is one.
    pub fn gaining_tempering(&self) -> Option<(Direction, &Formula)> {
        let side = self.sides().find(|side| side.lambda.vanishes() && !side.lambda.is_zero())?;
        Some((side.direction, &side.beta.value))
    }
}
