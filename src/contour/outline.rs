//! The size of the integrand along a hyperbola, in doubles and logarithms, for planning.

use num_complex::Complex64;

use crate::contract::{Survey, Weight};
use crate::model::{StripPoint, Wing};

/// Above this height a hyperbola is a straight line, and only logarithms are formed.
const STRAIGHT: f64 = 100.0;

/// δ(y) = crossing + lean (cosh y − 1) + i rise sinh y.
#[derive(Clone, Copy, Debug)]
pub(super) struct Curve {
    pub crossing: f64,
    pub lean: f64,
    pub rise: f64,
}

/// One question among those that share the path.
#[derive(Clone, Copy, Debug)]
pub(super) struct View {
    /// The level seen from z₀, as a sign and a logarithm.
    pub level: f64,
    pub ln_level: f64,
    /// A guess at the logarithm of the value, in units of scale · e^E(z₀).
    pub ln_size: f64,
}

/// The logarithms of |integrand · δ′| over the value, and of the same times the size of what is
/// rounded in its exponent.
#[derive(Clone, Copy, Debug)]
pub(super) struct Size {
    pub ln_term: f64,
    pub ln_noise: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Outline {
    wings: Vec<Wing>,
    z: f64,
    weight: Weight,
    /// What theta's factor needs: the drift and the maturity.
    drift: f64,
    maturity: f64,
    level_noise: f64,
    pub views: Vec<View>,
}

impl Outline {
    pub fn new(survey: &Survey, weight: Weight, origin: &StripPoint, views: Vec<View>) -> Self {
        let sides = survey.sketch.sides.iter().zip(origin.distances);
        let wings = sides.map(|(side, distance)| Wing::new(side, distance)).collect();
        Self {
            wings,
            z: origin.z,
            weight,
            drift: survey.drift,
            maturity: survey.maturity,
            level_noise: survey.level_noise,
            views,
        }
    }

    /// The distance from z₀ to the end of the strip on the left (0) or the right (1).
    pub fn room(&self, edge: usize) -> f64 {
        let wing = self.wings.iter().find(|wing| (wing.side.sign > 0.0) == (edge == 1));
        wing.map_or(f64::INFINITY, |wing| wing.inverse_distance.abs().recip())
    }

    /// Σ curved at δ · e^stretch, and the sum of the terms' sizes.
    fn curved(&self, delta: Complex64, stretch: f64) -> (Complex64, f64) {
        self.wings.iter().fold((Complex64::ZERO, 0.0), |(sum, size), wing| {
            let value = wing.curved(delta, stretch);
            (sum + value, size + value.l1_norm())
        })
    }

    /// ΔE at a real δ, for the middle view.
    pub fn rise_at(&self, delta: f64) -> f64 {
        self.curved(delta.into(), 0.0).0.re - self.views[self.views.len() / 2].level * delta
    }

    pub fn size(&self, curve: &Curve, y: f64) -> Size {
        let (growth, stretch) = (y.min(STRAIGHT).exp(), (y - STRAIGHT).max(0.0));
        let (cosh, sinh) = ((growth + growth.recip()) / 2.0, (growth - growth.recip()) / 2.0);
        let delta = Complex64::new(curve.crossing + curve.lean * (cosh - 1.0), curve.rise * sinh);
        let (curved, curved_size) = self.curved(delta, stretch);
        let (z, speed) = (delta + self.z, Complex64::new(curve.rise * cosh, curve.lean * sinh));
        let squared =
            speed.norm_sqr() * z.norm_sqr().powi(self.weight.at_zero) * (z - 1.0).norm_sqr().powi(self.weight.at_one);
        let mut ln_shared = curved.re + squared.ln() / 2.0 + f64::from(self.weight.degree() + 1) * stretch;
        if self.weight.is_theta {
            let ln_linear = (self.drift.abs() * z.l1_norm()).ln() + stretch;
            ln_shared += ln_linear.max((curved_size + 0.01 * self.maturity).ln()) - self.maturity.ln();
        }
        let level =
            |view: &View| if stretch > 0.0 { (view.ln_level + stretch).exp().copysign(view.level) } else { view.level };
        let run = if stretch > 0.0 { curve.lean * cosh } else { delta.re };
        let linear = |view: &View| if run == 0.0 { 0.0 } else { level(view) * run };
        let ln_term =
            ln_shared + self.views.iter().map(|view| -linear(view) - view.ln_size).fold(f64::NEG_INFINITY, f64::max);
        let ln_level_noise = (self.level_noise * delta.l1_norm()).ln() + stretch;
        let ln_term = if ln_term.is_nan() { f64::INFINITY } else { ln_term };
        Size { ln_term, ln_noise: ln_term + (4.0 + y + curved_size).ln().max(ln_level_noise) }
    }
}
