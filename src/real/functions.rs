//! Elementary functions of real balls.
//!
//! Each takes the backend's value at the midpoint, and adds that value's error and the radius
//! times a bound on the derivative.

use super::{Ball, Mag, Real};

/// Beyond this argument the exponential is near the limits of the backends' exponents.
const EXP_LIMIT: f64 = 1e8;

impl<R: Real> Ball<R> {
    /// A function's value at the midpoint. `propagate` gets a bound on its true size.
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
        Self::of_function(self.mid.ln_1p(), |_| self.radius / Mag::ONE.sub_down(size))
    }

    /// self^exponent, for a positive ball.
    pub fn pow(&self, exponent: &Self) -> Self {
        if exponent.is_zero() { Self::one(self.bits()) } else { (self.ln() * exponent).exp() }
    }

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
        let (rise, run) = (self.lower(), x.lower());
        if (rise.is_zero() && !x.is_positive()) || !(self.is_finite() && x.is_finite()) {
            return Self::within(Mag::new(4.0), self.bits());
        }
        // The box misses the cut, and the gradient is (−y, x) / (x² + y²).
        Self::of_function(self.mid.atan2(&x.mid), |_| {
            let distance_squared = rise.mul_down(rise).add_down(run.mul_down(run));
            (self.radius * x.upper() + x.radius * self.upper()) / distance_squared
        })
    }

    /// Γ at the midpoint, where the backend has its own.
    pub fn native_gamma(&self) -> Option<Self> {
        Some(Self::of_function(self.mid.gamma()?, |_| Mag::ZERO))
    }
}
