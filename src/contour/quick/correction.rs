//! What the nodes leave of each pole's residue.

use std::f64::consts::TAU;

use super::plan::QuickPlan;
use crate::real::{Approx, UNIT};

/// The roundings of the exponent 2πθ/step in a pole's share, of which most are those of the angle θ.
const SHARE_ROUNDINGS: f64 = 16.0;

/// The part of a pole's residue that a value needs besides the sum over the nodes.
#[derive(Clone, Copy, Default)]
pub(super) struct Correction {
    /// What to multiply the residue by, for a value whose path is on the left of the pole, and on its right.
    pub multiples: [f64; 2],
    /// The error of either.
    pub error: f64,
}

impl Correction {
    /// As in the general contour, the nodes pick up 1/(1 + e^(2πθ / step)) of a pole between the edges, where θ is
    /// the turn that takes the path through it.
    pub fn new(pole: f64, plan: &QuickPlan) -> Self {
        if !(plan.crossings[0] < pole && pole < plan.crossings[1]) {
            return Self { multiples: if pole <= plan.crossings[0] { [-1.0, 0.0] } else { [0.0, 1.0] }, error: 0.0 };
        }
        let path = &plan.hyperbola;
        let gap = pole - path.crossing;
        // The lean and the rise of the hyperbola through the pole.
        let lean = path.lean + gap;
        let rise = (path.rise * path.rise - (lean + path.lean) * gap).sqrt();
        let cosine = rise * path.rise + lean * path.lean;
        // This is lean · path.rise − rise · path.lean, without its cancellation.
        let sine = gap * (path.rise + path.lean * (lean + path.lean) / (rise + path.rise));
        let exponent = TAU * sine.atan2(cosine) / plan.step;
        let growth = exponent.exp();
        let (taken, missed) = (1.0 / (1.0 + growth), 1.0 / (1.0 + growth.recip()));
        Self { multiples: [-taken, missed], error: SHARE_ROUNDINGS * UNIT * exponent.abs() * taken * missed }
    }

    /// The same after a constant has been taken off e^ψ. `share` is the part of the residue that is still in the
    /// integrand. The constant's own path can be closed on the side of the sign of x, which leaves whole residues.
    pub fn less_constant(self, is_x_positive: bool, share: impl FnOnce() -> Approx) -> Self {
        let (whole, change) =
            if is_x_positive { ([-1.0, 0.0], self.multiples[1]) } else { ([0.0, 1.0], self.multiples[0]) };
        if change == 0.0 && self.error == 0.0 {
            return self;
        }
        let rest = Approx { value: change, error: self.error } * &share();
        Self { multiples: whole.map(|whole| whole + rest.value), error: rest.error }
    }
}
