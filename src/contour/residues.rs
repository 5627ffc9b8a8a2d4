//! The share of each residue that the midpoint rule picks up.

use super::path::Hyperbola;
use super::plan::HyperbolaPlan;
use super::rule::Rule;
use crate::integral::{Correction, Passage, ShiftedWeight};
use crate::real::{Ball, Real};

/// Where the rule on a hyperbola passes the poles. If turning the path by θ would take it through a pole between the edges,
/// the nodes pick up the share 1/(1 + e^(2πθ / step)) of its residue.
pub(super) fn passage_of_rule<R: Real>(
    weight: &ShiftedWeight<Ball<R>>,
    plan: &HyperbolaPlan,
    rule: Rule,
    bits: u32,
) -> Passage<R> {
    let edges = [0, 1].map(|edge| Hyperbola::new(&plan.path, plan.path.turn(edge), plan.coarse_bits).crossing);
    Passage::new(weight, |pole| {
        let [from_left, from_right] = edges.each_ref().map(|edge: &Ball<R>| -edge + pole);
        if from_left.is_negative() || from_right.is_positive() {
            return (from_left.is_negative(), None);
        } else if !(from_left.is_positive() && from_right.is_negative()) {
            return (false, Some(Correction::unknown()));
        }
        let (turn, rise) = Hyperbola::new(&plan.path, 0.0, bits).turn_to(pole);
        let steepness = Ball::pi(bits) * 2 / Ball::from_f64(rule.step, 53);
        let exponent = turn * &steepness;
        // A share above ½ is written as 1 less a correction, so that the correction is the small one.
        let is_right = exponent.to_f64() < 0.0;
        let small = (if is_right { -exponent } else { exponent }.exp() + 1).recip();
        // The turn grows with the position of the pole at the rate 1/rise.
        let slope = (&small - 1) * &small * steepness / rise;
        (is_right, Some(Correction { share: if is_right { -small } else { small }, slope }))
    })
}
