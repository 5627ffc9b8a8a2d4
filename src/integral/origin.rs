//! The real point z₀ around which a contour is laid, in a form that is the same number at every precision.

use crate::law::{Direction, Point, Strip};
use crate::real::{Approx, Ball, Real};

/// z₀, as 0 or an end of the strip, plus a sum of doubles.
///
/// Measuring from the nearest of those three points keeps the distance to a branch point exact, however tiny it is.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    anchor: Option<Direction>,
    steps: Vec<f64>,
}

impl Origin {
    /// The origin at a point that doubles have found.
    pub fn new(point: &Point<Approx>) -> Self {
        let nearest = point.strip.ends().min_by(|a, b| a.1.value.total_cmp(&b.1.value));
        match nearest.filter(|(_, distance)| distance.value < point.z.value.abs()) {
            Some((direction, distance)) => {
                Self { anchor: Some(direction), steps: vec![-f64::from(direction.sign()) * distance.value] }
            }
            None => Self { anchor: None, steps: vec![point.z.value] },
        }
    }

    /// The origin that lies `step` further to the right.
    pub fn moved(mut self, step: f64) -> Self {
        self.steps.push(step);
        self
    }

    /// The point as balls, in a strip whose ends are measured from 0.
    pub fn locate<R: Real>(&self, strip: &Strip<Ball<R>>, bits: u32) -> Point<Ball<R>> {
        let offset = self.steps.iter().fold(Ball::zero(bits), |sum, step| sum + Ball::from_f64(*step, 53));
        let Some((anchor, end)) = self.anchor.and_then(|anchor| Some((anchor, strip.end(anchor)?))) else {
            return strip.point(offset);
        };
        let point = strip.point(end * anchor.sign() + &offset);
        let exact_distance = offset * -anchor.sign();
        let distance =
            |direction, distance: &Ball<R>| if direction == anchor { &exact_distance } else { distance }.clone();
        Point { strip: point.strip.map(distance), z: point.z }
    }
}
