//! The first two coefficients of a Laurent series in ε, which give a limit across a simple pole.
//!
//! Where terms of a sum have poles that cancel, a parameter is moved by ε, and the coefficients of ε⁰ are added. Away
//! from poles nothing depends on ε, and the arithmetic is that of plain balls.
//!
//! The *norm* of ε^k (a + bε + O(ε²)) is |a| + |b|. The norm of a product is at most the product of the norms.

use std::ops::{Mul, Neg};

use crate::real::{Ball, Mag, Real};

/// value + slope · ε, exactly. The slope is −1, 0 or 1.
///
/// Where the value is an integer, the ball must be that single point.
#[derive(Clone, Debug)]
pub(crate) struct Linear<R> {
    pub value: Ball<R>,
    pub slope: i32,
}

impl<R: Real> Linear<R> {
    pub fn constant(value: Ball<R>) -> Self {
        Self { value, slope: 0 }
    }

    pub fn plus(&self, n: i32) -> Self {
        Self { value: &self.value + n, slope: self.slope }
    }

    pub fn negated(&self) -> Self {
        Self { value: -&self.value, slope: -self.slope }
    }

    /// An upper bound on the norm, |value| + |slope|.
    pub fn norm(&self) -> Mag {
        self.value.upper() + Mag::new(self.slope.into())
    }

    /// A lower bound d on value − |slope|, or zero if that may not be positive. For k ≥ 0, the norm of 1/(self + k) is
    /// at most 1/(d + k).
    pub fn clearance(&self) -> Mag {
        if self.value.to_wide().is_negative() {
            Mag::ZERO
        } else {
            self.value.lower().sub_down(Mag::new(self.slope.into()))
        }
    }

    /// Whether this is exactly ε or −ε.
    #[inline]
    fn is_infinitesimal(&self) -> bool {
        self.slope != 0 && self.value.is_zero()
    }
}

/// ε^order (lead + next · ε + O(ε²)). An absent `next` is zero.
#[derive(Clone, Debug)]
pub(crate) struct Laurent<R> {
    order: i32,
    lead: Ball<R>,
    next: Option<Ball<R>>,
}

impl<R: Real> Laurent<R> {
    pub fn new(order: i32, lead: Ball<R>, next: Option<Ball<R>>) -> Self {
        Self { order, lead, next }
    }

    pub fn constant(value: Ball<R>) -> Self {
        Self::new(0, value, None)
    }

    /// The coefficient of ε⁰. Where the poles of a sum's terms cancel, the sum is that of these coefficients. It is
    /// unknown for a pole of a higher order than 1.
    #[inline]
    pub fn finite_part(self) -> Ball<R> {
        match (self.order, self.next) {
            (0, _) => self.lead,
            (-1, Some(next)) => next,
            (-1.., _) => Ball::zero(self.lead.bits()),
            _ => Ball::unknown(self.lead.bits()),
        }
    }

    /// An upper bound on the norm, |lead| + |next|.
    #[inline]
    pub fn norm(&self) -> Mag {
        self.next.as_ref().map_or(self.lead.upper(), |next| self.lead.upper() + next.upper())
    }

    pub fn is_zero(&self) -> bool {
        self.norm().is_zero()
    }

    /// Applies `update` to both coefficients.
    #[inline]
    fn each(&mut self, update: impl Fn(&mut Ball<R>)) {
        update(&mut self.lead);
        if let Some(next) = &mut self.next {
            update(next);
        }
    }

    #[inline]
    fn add_to_next(&mut self, extra: Ball<R>) {
        self.next = Some(match self.next.take() {
            Some(next) => next + extra,
            None => extra,
        });
    }

    #[inline]
    pub fn scale(&mut self, factor: &Ball<R>) {
        self.each(|coefficient| *coefficient *= factor);
    }

    #[inline]
    pub fn div_int(&mut self, n: i32) {
        self.each(|coefficient| *coefficient /= n);
    }

    /// Adds a number that does not depend on ε, to a series that is regular or has a simple pole.
    #[inline]
    pub fn add_constant(&mut self, constant: &Ball<R>) {
        match self.order {
            0 => self.lead += constant,
            -1 => self.add_to_next(constant.with_bits(self.lead.bits())),
            _ => self.lead = Ball::unknown(self.lead.bits()),
        }
    }

    #[inline]
    pub fn mul_linear(&mut self, factor: &Linear<R>) {
        if factor.is_infinitesimal() {
            self.order += 1;
            return self.div_int(factor.slope);
        }
        let cross = (factor.slope != 0).then(|| &self.lead * factor.slope);
        self.scale(&factor.value);
        if let Some(cross) = cross {
            self.add_to_next(cross);
        }
    }

    #[inline]
    pub fn div_linear(&mut self, divisor: &Linear<R>) {
        if divisor.is_infinitesimal() {
            self.order -= 1;
            return self.div_int(divisor.slope);
        }
        self.lead /= &divisor.value;
        if divisor.slope != 0 {
            self.add_to_next(&self.lead * -divisor.slope);
        }
        if let Some(next) = &mut self.next {
            *next /= &divisor.value;
        }
    }

    pub fn recip(self) -> Self {
        let lead = self.lead.recip();
        Self::new(-self.order, lead.clone(), self.next.map(|next| -next * lead.square()))
    }
}

impl<R: Real> Mul<&Self> for Laurent<R> {
    type Output = Self;
    #[inline]
    #[expect(clippy::suspicious_arithmetic_impl, reason = "orders add in a product")]
    fn mul(mut self, other: &Self) -> Self {
        let cross = other.next.as_ref().map(|next| &self.lead * next);
        self.order += other.order;
        self.scale(&other.lead);
        if let Some(cross) = cross {
            self.add_to_next(cross);
        }
        self
    }
}

impl<R: Real> Mul<&Ball<R>> for Laurent<R> {
    type Output = Self;
    #[inline]
    fn mul(mut self, factor: &Ball<R>) -> Self {
        self.scale(factor);
        self
    }
}

impl<R: Real> Neg for Laurent<R> {
    type Output = Self;
    fn neg(self) -> Self {
        Self::new(self.order, -self.lead, self.next.map(Neg::neg))
    }
}
