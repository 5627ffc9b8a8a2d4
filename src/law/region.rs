//! The sets of complex numbers over which a part or a weight bounds itself, and the form of such a bound.

use std::ops::{Add, Mul};

use super::strip::Direction;
use crate::real::{Complex, Interval, Mag, Real};

/// A box in the complex plane, or the rays that leave such a box.
///
/// Each ray starts at a point δ₁ of the box, of height t = Im δ₁, and has a parameter τ ≥ 0. It goes straight up,
/// through Re δ₁ + i t e^τ, or sideways, through δ₁ ± tτ. On a box itself, τ is 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Region {
    pub re: Interval,
    pub im: Interval,
    rays: Option<Ray>,
}

/// The direction in which rays leave a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ray {
    Upwards,
    Sideways,
}

impl Region {
    pub fn new(re: Interval, im: Interval) -> Self {
        Self { re, im, rays: None }
    }

    /// A box that holds the complex ball.
    pub fn around<R: Real>(point: &Complex<R>) -> Self {
        Self::new(Interval::around(&point.re), Interval::around(&point.im))
    }

    /// The least box that holds two boxes, widened by `slack` in each direction.
    pub fn hull(&self, other: &Self, slack: Mag) -> Self {
        Self::new(self.re.hull(other.re).widened(slack), self.im.hull(other.im).widened(slack))
    }

    /// The rays that start in this box.
    pub fn rays(self, ray: Ray) -> Self {
        Self { rays: Some(ray), ..self }
    }

    pub fn is_box(&self) -> bool {
        self.rays.is_none()
    }

    pub fn goes_sideways(&self) -> bool {
        self.rays == Some(Ray::Sideways)
    }

    /// A lower bound on the imaginary part. It is 0 unless the whole region is above the real axis.
    pub fn altitude(&self) -> Mag {
        if self.im.is_positive() { self.im.lower() } else { Mag::ZERO }
    }

    /// A lower bound on the distance from the region to a real point.
    pub fn nearest(&self, point: Interval) -> Mag {
        if !self.is_box() {
            return self.altitude();
        }
        let (run, rise) = ((self.re - point).lower(), self.im.lower());
        run.mul_down(run).add_down(rise.mul_down(rise)).sqrt_down()
    }

    /// An upper bound on the distance from the region to a real point. Along either ray it grows at most as e^τ.
    pub fn farthest(&self, point: Interval) -> Majorant {
        let (run, rise) = ((self.re - point).upper(), self.im.upper());
        let growth = if self.is_box() { Mag::ZERO } else { Mag::ONE };
        Majorant { size: (run * run + rise * rise).sqrt(), degree: 0, growth }
    }

    /// Whether the region is certain to miss the cut that runs from `branch_point` in `direction`.
    pub fn misses_cut(&self, branch_point: Interval, direction: Direction) -> bool {
        let gap = self.re - branch_point;
        let is_short_of_it = match direction {
            Direction::Up => gap.is_negative(),
            Direction::Down => gap.is_positive(),
        };
        self.im.is_positive() || (is_short_of_it && self.is_box())
    }
}

/// The function `size` · (1 + τ)^`degree` · e^(`growth` · τ), as an upper bound over a [`Region`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Majorant {
    pub size: Mag,
    pub degree: u32,
    pub growth: Mag,
}

impl Majorant {
    /// A bound that does not depend on τ.
    pub fn constant(size: Mag) -> Self {
        Self { size, degree: 0, growth: Mag::ZERO }
    }
}

impl Add for Majorant {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        match (self.size.is_zero(), other.size.is_zero()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self {
                size: self.size + other.size,
                degree: self.degree.max(other.degree),
                growth: self.growth.max(other.growth),
            },
        }
    }
}

impl Mul for Majorant {
    type Output = Self;

    /// As with a plain factor, a size of 0 stands for a term that is absent.
    fn mul(self, other: Self) -> Self {
        if other.size.is_zero() {
            return other;
        }
        Self { size: self.size * other.size, degree: self.degree + other.degree, growth: self.growth + other.growth }
    }
}

impl Mul<Mag> for Majorant {
    type Output = Self;

    /// A factor of 0 stands for a term that is absent, so it also removes one that has no bound.
    fn mul(self, factor: Mag) -> Self {
        if factor.is_zero() { Self::constant(factor) } else { Self { size: self.size * factor, ..self } }
    }
}
