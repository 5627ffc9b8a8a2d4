//! The hyperbola δ(y) = centre + b sin(ω + iy), and its neighbours at other angles ω.

use crate::real::{Ball, Complex, Real};

/// A hyperbola and the range of angles around it. Its doubles are exact parameters.
#[derive(Clone, Copy, Debug)]
pub(super) struct Path {
    /// δ(0).
    pub crossing: f64,
    /// b sin ω.
    pub lean: f64,
    /// b cos ω.
    pub rise: f64,
    /// How far the angle can be turned to the left and to the right. Both are positive.
    pub margins: [f64; 2],
}

impl Path {
    /// The turn of edge 0 (left) or 1 (right).
    pub fn turn(&self, edge: usize) -> f64 {
        if edge == 0 { -self.margins[0] } else { self.margins[1] }
    }
}

/// cosh y − 1 and sinh y.
pub(super) struct Height<R> {
    pub cosh_m1: Ball<R>,
    pub sinh: Ball<R>,
}

impl<R: Real> Height<R> {
    pub fn new(y: f64, bits: u32) -> Self {
        Self::from_growth(&Ball::from_f64(y, bits).exp_m1())
    }

    /// From e^y − 1.
    #[inline]
    pub fn from_growth(growth: &Ball<R>) -> Self {
        let half = growth / 2;
        let damped = &half / (growth + 1);
        Self { cosh_m1: &damped * growth, sinh: half + damped }
    }
}

/// One member of a path's family.
pub(super) struct Hyperbola<R> {
    pub crossing: Ball<R>,
    pub lean: Ball<R>,
    pub rise: Ball<R>,
}

impl<R: Real> Hyperbola<R> {
    /// The path's own hyperbola with `turn` added to its angle.
    pub fn new(path: &Path, turn: f64, bits: u32) -> Self {
        let [crossing, lean, rise] = [path.crossing, path.lean, path.rise].map(|value| Ball::from_f64(value, bits));
        if turn == 0.0 {
            return Self { crossing, lean, rise };
        }
        let (sin, cos) = Ball::from_f64(turn, bits).sin_cos();
        let turned = &lean * &cos + &rise * &sin;
        Self { crossing: crossing - &lean + &turned, rise: rise * cos - lean * sin, lean: turned }
    }

    #[inline]
    pub fn at(&self, height: &Height<R>) -> Complex<R> {
        Complex { re: &height.cosh_m1 * &self.lean + &self.crossing, im: &height.sinh * &self.rise }
    }

    /// δ′(y) / i.
    #[inline]
    pub fn speed(&self, height: &Height<R>) -> Complex<R> {
        Complex { re: (&height.cosh_m1 + 1) * &self.rise, im: -(&height.sinh * &self.lean) }
    }

    /// The turn after which the hyperbola crosses the real axis at `point`.
    pub fn turn_to(&self, point: &Ball<R>) -> Ball<R> {
        let step = point - &self.crossing;
        let lean = &step + &self.lean;
        let rise = (self.rise.square() - (&lean + &self.lean) * step).sqrt();
        (&lean * &self.rise - &rise * &self.lean).atan2(&(rise * &self.rise + lean * &self.lean))
    }
}
