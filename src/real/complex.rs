//! Complex balls, as a real ball for each part.

use std::ops::{Add, Div, Mul, Sub};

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
        let (re, im) = (self.re.upper(), self.im.upper());
        (re * re + im * im).sqrt()
    }

    /// A lower bound on |z| over the ball.
    pub fn lower(&self) -> Mag {
        let (re, im) = (self.re.lower(), self.im.lower());
        re.mul_down(re).add_down(im.mul_down(im)).sqrt_down()
    }

    /// e^self − 1, with a small relative error near 0.
    pub fn exp_m1(&self) -> Self {
        let growth = self.re.exp_m1();
        let (sin, cos) = self.im.sin_cos();
        let cos_m1 = if cos.to_f64() > 0.5 { -sin.square() / (&cos + 1) } else { &cos - 1 };
        Self { re: cos * &growth + cos_m1, im: sin * (growth + 1) }
    }

    /// The principal value of √(1 + self) − 1, with a small relative error near 0.
    pub fn sqrt_1p_m1(&self) -> Self {
        let run = &self.re + 1;
        let larger = (((run.square() + self.im.square()).sqrt() + run.abs()) / 2).sqrt();
        let smaller = &self.im / &larger / 2;
        let (re, im) = match run.to_wide().is_negative() {
            false => (larger, smaller),
            true if self.im.is_positive() => (smaller, larger),
            true if self.im.is_negative() => (-smaller, -larger),
            true => (Ball::unknown(run.bits()), Ball::unknown(run.bits())),
        };
        // With root = re + i im, re² − 1 = self.re + im².
        Self { re: if self.re.to_f64().abs() < 0.5 { (im.square() + &self.re) / (re + 1) } else { re - 1 }, im }
    }

    /// The principal value of ln(1 + self), with a small relative error near 0.
    pub fn ln_1p(&self) -> Self {
        let run = &self.re + 1;
        let ln_norm = if self.re.to_f64().abs() < 0.25 {
            ((&self.re + 2) * &self.re + self.im.square()).ln_1p()
        } else {
            (run.square() + self.im.square()).ln()
        };
        Self { re: ln_norm / 2, im: self.im.atan2(&run) }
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
