//! The hyperbola δ(y) = centre + b sin(ω + iy), which leans by the angle ω from the vertical, and its neighbours at
//! other angles. The two outermost neighbours are its *edges*, and y is the *height* of a point.

use crate::real::{Ball, Complex, Real};

/// The curve δ(y) = crossing + lean · (cosh y − 1) + i · rise · sinh y, for real y.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hyperbola<S> {
    /// δ(0), where it crosses the real axis.
    pub crossing: S,
    /// b sin ω.
    pub lean: S,
    /// b cos ω.
    pub rise: S,
}

/// A hyperbola and the range of angles around it. Its doubles are exact parameters.
#[derive(Clone, Copy, Debug)]
pub(super) struct Path {
    pub hyperbola: Hyperbola<f64>,
    /// How far the angle can be turned to the left and to the right. Both are positive.
    pub margins: [f64; 2],
}

impl Path {
    /// The angle that turns the path into its edge 0, on the left, or its edge 1, on the right.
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

impl<R: Real> Hyperbola<Ball<R>> {
    /// The path's own hyperbola with `turn` added to its angle.
    pub fn new(path: &Path, turn: f64, bits: u32) -> Self {
        let Hyperbola { crossing, lean, rise } = path.hyperbola;
        let [crossing, lean, rise] = [crossing, lean, rise].map(|value| Ball::from_f64(value, bits));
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

    /// The turn after which the hyperbola crosses the real axis at `point`, and its rise then.
    pub fn turn_to(&self, point: &Ball<R>) -> (Ball<R>, Ball<R>) {
        let step = point - &self.crossing;
        let lean = &step + &self.lean;
        let rise = (self.rise.square() - (&lean + &self.lean) * step).sqrt();
        ((&lean * &self.rise - &rise * &self.lean).atan2(&(&rise * &self.rise + lean * &self.lean)), rise)
    }
}

impl Hyperbola<f64> {
    /// The hyperbola at each angle, in the family whose two edges have these crossings and these angles.
    #[inline]
    pub fn family(crossings: [f64; 2], angles: [f64; 2]) -> impl Fn(f64) -> Self {
        let first_sine = angles[0].sin();
        let radius = (crossings[1] - crossings[0]) / (angles[1].sin() - first_sine);
        move |angle| {
            let (sin, cos) = angle.sin_cos();
            Self { crossing: crossings[0] + radius * (sin - first_sine), lean: radius * sin, rise: radius * cos }
        }
    }
}
