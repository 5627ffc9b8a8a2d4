//! The balls that callers see. They have no arithmetic, which is sound only in the engine's environment.

use std::fmt;

use super::{Ball, DefaultReal, Environment, Real, Scaled};
use crate::Enclosure;
use crate::decimal::{format_bound, format_double};

/// A midpoint of the number type `R`, and a radius that covers all of its errors.
///
/// It displays as `midpoint ± bound`, where the bound also covers the rounding of the text. A precision in the format,
/// as in `{:.30}`, is the number of significant digits, and the default is 17.
#[derive(Clone, Debug)]
pub struct RealBall<R>(pub(crate) Ball<R>);

impl<R: Real> RealBall<R> {
    /// The midpoint.
    pub fn midpoint(&self) -> &R {
        &self.0.mid
    }

    /// The midpoint as a double. Beyond the range of doubles it is 0 or infinite.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64()
    }

    /// The radius, rounded up to a double.
    pub fn radius(&self) -> f64 {
        self.0.radius.to_f64()
    }

    /// The ball as an interval with exact ends, unless its radius is infinite.
    pub fn enclosure(&self) -> Option<Enclosure> {
        // A double far outside the usual range is scaled with more bits than it has, so that it keeps its digits.
        let bits = self.0.bits().max(128);
        Environment::default().run(|| match R::FIXED_BITS {
            Some(_) => Scaled::from(self.0.convert::<DefaultReal>(bits)).enclosure(),
            None => Scaled::from(self.0.clone()).enclosure(),
        })
    }

    /// The midpoint as a decimal of at most `digits` digits, and a bound on its distance from any point of the ball.
    /// A double has the shortest text that reads back as itself, if 17 digits are allowed.
    pub(crate) fn texts(&self, digits: u32) -> (String, String) {
        let double = self.to_f64();
        if R::FIXED_BITS.is_some() && digits >= 17 && double.is_normal() {
            // That text is within half a unit in the last place of the double.
            let bound = self.0.radius + self.0.rounding_error();
            return (format_double(double), format_bound(bound.to_f64()));
        }
        match self.enclosure().map(|enclosure| enclosure.round(digits)) {
            Some(rounded) => (rounded.text, rounded.error_bound),
            None => ("0".into(), "inf".into()),
        }
    }
}

impl<R: Real> fmt::Display for RealBall<R> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = formatter.precision().unwrap_or(17).max(1);
        let (midpoint, bound) = self.texts(digits as u32);
        write!(formatter, "{midpoint} ± {bound}")
    }
}
