//! Elementary functions of real balls.
//!
//! Each takes the backend's value at the midpoint, and adds that value's error and the radius
//! times a bound on the derivative.

use super::{Ball, Mag, Real};

/// Beyond this argument the exponential is near the limits of the backends' exponents.
const EXP_LIMIT: f64 = 1e8;
/// A bound on the size of every angle, since π < 4.
const ANGLE_BOUND: f64 = 4.0;

impl<R: Real> Ball<R> {
    /// The ball around `mid`, a backend's value of a function at the midpoint of its argument.
    ///
    /// That value is off by at most two roundings. `propagate` is given a bound on the size of the exact value, and
    /// returns a bound on how far the argument's radius can move it.
    #[inline]
    fn of_function(mid: R, propagate: impl FnOnce(Mag) -> Mag) -> Self {
        let mut ball = Self::point(mid);
        if R::IS_TRACKED {
            let error = ball.rounding_error().times_power_of_two(1);
            ball.radius = error + propagate(ball.mid_size() + error);
        }
        ball
    }

    pub fn pi(bits: u32) -> Self {
        Self::of_function(R::pi(bits), |_| Mag::ZERO)
    }

    /// The square root of the part of the ball that is not negative.
    pub fn sqrt(&self) -> Self {
        if !self.is_positive() {
            return Self::within(self.upper().sqrt(), self.bits());
        }
        Self::of_function(self.mid.sqrt(), |_| self.radius / self.lower().sqrt_down().times_power_of_two(1))
    }

    /// e^self. For the ball a ± α, the value moves by at most e^a (e^α − 1).
    pub fn exp(&self) -> Self {
        if self.is_zero() {
            return Self::one(self.bits());
        }
        if self.to_f64().abs() < EXP_LIMIT && self.radius.is_below(Mag::ONE) {
            Self::of_function(self.mid.exp(), |size| size * self.radius.exp_m1())
        } else {
            Self::within(Mag::exp(self.supremum()), self.bits())
        }
    }

    /// e^self − 1, with a small relative error near 0.
    pub fn exp_m1(&self) -> Self {
        if self.is_zero() || !self.upper().is_below(Mag::ONE) {
            return self.exp() - 1;
        }
        Self::of_function(self.mid.exp_m1(), |size| (size + Mag::ONE) * self.radius.exp_m1())
    }

    /// ln self. For the ball a ± α, the derivative is at most 1/(a − α).
    pub fn ln(&self) -> Self {
        if !self.is_positive() {
            return Self::unknown(self.bits());
        }
        Self::of_function(self.mid.ln(), |_| self.radius / self.lower())
    }

    /// ln(1 + self), with a small relative error near 0.
    pub fn ln_1p(&self) -> Self {
        if self.is_zero() {
            return self.clone();
        }
        let size = self.upper();
        if !size.is_below(Mag::new(0.5)) {
            return (self + 1).ln();
        }
        // With |x| ≤ size < ½ on the ball, the derivative 1/(1 + x) is at most 1/(1 − size).
        Self::of_function(self.mid.ln_1p(), |_| self.radius / Mag::ONE.sub_down(size))
    }

    /// self^exponent, for a positive ball.
    pub fn pow(&self, exponent: &Self) -> Self {
        if exponent.is_zero() { Self::one(self.bits()) } else { (self.ln() * exponent).exp() }
    }

    /// (sin self, cos self). Both derivatives are at most 1 in size.
    pub fn sin_cos(&self) -> (Self, Self) {
        let bits = self.bits();
        if self.is_zero() {
            return (self.clone(), Self::one(bits));
        }
        // A midpoint that large has no fractional bits, and reducing it would take long.
        if !(self.radius.is_below(Mag::ONE) && self.mid_size().is_below(Mag::power_of_two(bits.into()))) {
            return (Self::within(Mag::ONE, bits), Self::within(Mag::ONE, bits));
        }
        let (sin, cos) = self.mid.sin_cos();
        (Self::of_function(sin, |_| self.radius), Self::of_function(cos, |_| self.radius))
    }

    /// The angle of the point (x, self), between −π and π.
    pub fn atan2(&self, x: &Self) -> Self {
        let least_y = self.lower();
        let least_x = x.lower();
        if (least_y.is_zero() && !x.is_positive()) || !(self.is_finite() && x.is_finite()) {
            return Self::within(Mag::new(ANGLE_BOUND), self.bits());
        }
        // The box of the two balls misses the cut along the negative x axis, and the gradient of the angle at (x, y) is
        // (−y, x) / (x² + y²).
        Self::of_function(self.mid.atan2(&x.mid), |_| {
            let distance_squared = least_y.mul_down(least_y).add_down(least_x.mul_down(least_x));
            (self.radius * x.upper() + x.radius * self.upper()) / distance_squared
        })
    }

    /// Γ at the midpoint, if the backend has a gamma function of its own. The radius is ignored.
    pub fn native_gamma(&self) -> Option<Self> {
        Some(Self::of_function(self.mid.gamma()?, |_| Mag::ZERO))
    }
}
