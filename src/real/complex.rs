//! Complex balls, as a real ball for each part.
//!
//! Where a function chooses between two formulas by comparing a midpoint with a threshold, both are identities. So the
//! threshold affects only the width of the result.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Ball, Mag, Real};

#[derive(Clone, Debug)]
pub(crate) struct Complex<R> {
    pub re: Ball<R>,
    pub im: Ball<R>,
}

impl<R: Real> Complex<R> {
    pub fn real(re: Ball<R>) -> Self {
        Self { im: Ball::zero(re.bits()), re }
    }

    /// self + shift, for a real shift.
    #[inline]
    pub fn shifted(mut self, shift: &Ball<R>) -> Self {
        self.re += shift;
        self
    }

    /// |self|².
    #[inline]
    pub fn norm(&self) -> Ball<R> {
        self.re.square() + self.im.square()
    }

    /// An upper bound on |z| over the ball.
    pub fn upper(&self) -> Mag {
        let re = self.re.upper();
        let im = self.im.upper();
        (re * re + im * im).sqrt()
    }

    /// A lower bound on |z| over the ball.
    pub fn lower(&self) -> Mag {
        let re = self.re.lower();
        let im = self.im.lower();
        re.mul_down(re).add_down(im.mul_down(im)).sqrt_down()
    }

    pub fn exp(&self) -> Self {
        let (sin, cos) = self.im.sin_cos();
        Self { re: cos, im: sin } * &self.re.exp()
    }

    /// e^self − 1, with a small relative error near 0.
    ///
    /// For self = x + iy, the real part is (e^x − 1) cos y + (cos y − 1). Where cos y is near 1, the second term is
    /// taken as −sin² y / (1 + cos y), which does not cancel. For a very negative x, both terms would have the whole
    /// radius of cos y, although e^self is tiny.
    pub fn exp_m1(&self) -> Self {
        if self.re.to_f64() < -1.0 {
            let Self { re, im } = self.exp();
            return Self { re: re - 1, im };
        }
        let exp_re_m1 = self.re.exp_m1();
        let (sin, cos) = self.im.sin_cos();
        let cos_m1 = if cos.to_f64() > 0.5 { -sin.square() / (&cos + 1) } else { &cos - 1 };
        Self { re: cos * &exp_re_m1 + cos_m1, im: sin * (exp_re_m1 + 1) }
    }

    /// The principal value of √(1 + self) − 1, with a small relative error near 0.
    ///
    /// For w = 1 + self, the larger part of the root has the size √((|w| + |Re w|)/2), and the product of the two parts
    /// is Im w / 2. The result is unknown if w may lie on the cut.
    pub fn sqrt_1p_m1(&self) -> Self {
        let one_plus_re = &self.re + 1;
        let larger = (((one_plus_re.square() + self.im.square()).sqrt() + one_plus_re.abs()) / 2).sqrt();
        let smaller = &self.im / &larger / 2;
        let (re, im) = match one_plus_re.to_wide().is_negative() {
            false => (larger, smaller),
            true if self.im.is_positive() => (smaller, larger),
            true if self.im.is_negative() => (-smaller, -larger),
            true => (Ball::unknown(one_plus_re.bits()), Ball::unknown(one_plus_re.bits())),
        };
        // The root re + i im has re² − 1 = self.re + im². Dividing that by re + 1 gives re − 1 without cancellation.
        Self { re: if self.re.to_f64().abs() < 0.5 { (im.square() + &self.re) / (re + 1) } else { re - 1 }, im }
    }

    /// The principal value of ln(1 + self), with a small relative error near 0.
    ///
    /// For self = x + iy with a small x, |1 + self|² − 1 is taken as (2 + x) x + y², which does not round x against 1.
    pub fn ln_1p(&self) -> Self {
        let one_plus_re = &self.re + 1;
        let ln_norm = if self.re.to_f64().abs() < 0.25 {
            ((&self.re + 2) * &self.re + self.im.square()).ln_1p()
        } else {
            (one_plus_re.square() + self.im.square()).ln()
        };
        Self { re: ln_norm / 2, im: self.im.atan2(&one_plus_re) }
    }
}

impl<R: Real> Add<&Self> for Complex<R> {
    type Output = Self;
    #[inline]
    fn add(self, other: &Self) -> Self {
        Self { re: self.re + &other.re, im: self.im + &other.im }
    }
}

impl<R: Real> Sub<&Self> for Complex<R> {
    type Output = Self;
    #[inline]
    fn sub(self, other: &Self) -> Self {
        Self { re: self.re - &other.re, im: self.im - &other.im }
    }
}

impl<R: Real> Div<&Self> for Complex<R> {
    type Output = Self;
    #[inline]
    fn div(self, other: &Self) -> Self {
        let re = &self.re * &other.re + &self.im * &other.im;
        Self { re, im: self.im * &other.re - self.re * &other.im } * &other.norm().recip()
    }
}

impl<R: Real> Mul<&Self> for Complex<R> {
    type Output = Self;
    #[inline]
    fn mul(self, other: &Self) -> Self {
        let re = &self.re * &other.re - &self.im * &other.im;
        Self { re, im: self.re * &other.im + self.im * &other.re }
    }
}

impl<R: Real> Mul<&Ball<R>> for Complex<R> {
    type Output = Self;
    #[inline]
    fn mul(self, factor: &Ball<R>) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }
}

impl<R: Real> Neg for &Complex<R> {
    type Output = Complex<R>;
    fn neg(self) -> Complex<R> {
        Complex { re: -&self.re, im: -&self.im }
    }
}
