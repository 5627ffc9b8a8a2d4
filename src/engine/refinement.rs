//! From a root in doubles to one of many digits, in a few rounds of points that share their work.
//!
//! A round looks at an increasing function g at a few points around the root, and interpolates its inverse. With n points
//! within 2^−b of the root, relative to the scale on which g bends, that gives the root to about n b bits. The result rests
//! only on the signs of g at two last points.

use crate::real::{Approx, Ball, Real};

/// The most points in a round. Each adds about a fifth to its time.
const MAX_POINTS: f64 = 5.0;
/// The bits of an interpolation that are not counted on, for each point.
const LOST_BITS: f64 = 3.0;
/// The bits beyond its goal with which g is computed, and those beyond that with which points are held.
const GUARD_BITS: f64 = 6.0;
const POINT_BITS: u32 = 48;
/// A double that comes from an ordinary tail has about this many correct bits. If it has fewer, g is that much flatter.
const USUAL_BITS: f64 = 44.0;
/// A start with fewer correct bits than this is left to a search.
const LEAST_BITS: f64 = 16.0;

/// A ball around the root of g, of a relative radius of about 2^−`goal`. `g` takes points in rising order, and the bits of the
/// tails that it is made from.
pub(super) fn refine_root<R: Real>(
    guess: Approx,
    goal: f64,
    g: impl Fn(&[Ball<R>], f64) -> Option<Vec<Ball<R>>>,
) -> Option<Ball<R>> {
    let mut known = (guess.value.abs() / guess.error).log2();
    if known < LEAST_BITS {
        return None;
    }
    let extra = GUARD_BITS + (USUAL_BITS - known).max(0.0);
    let bits = (goal + extra) as u32 + POINT_BITS;
    let mut root = Ball::<R>::from_f64(guess.value, bits);
    let unit = |root: &Ball<R>, below: f64| root.abs() * Ball::from_parts(&1.into(), -(below as i64), 53);
    while known < goal + 2.0 {
        let count = ((goal + 2.0) / (known - LOST_BITS)).ceil().clamp(2.0, MAX_POINTS);
        let step = unit(&root, known);
        let point = |index: i32| (&root + &step * (2 * index + 1 - count as i32) / (count as i32)).midpoint();
        let points: Vec<_> = (0..count as i32).map(point).collect();
        known = (count * (known - LOST_BITS)).min(goal + 2.0);
        let values: Vec<_> = g(&points, known + extra)?.iter().map(|value| value.with_bits(bits).midpoint()).collect();
        let next = at_zero(&values, points);
        root = (&next - &root).upper().is_below((step * 4).lower()).then_some(next)?;
    }
    let radius = unit(&root, goal);
    let ends = [&root - &radius, &root + &radius].map(|end| end.midpoint());
    let signs = g(&ends, goal + extra)?;
    (signs[0].is_negative() && signs[1].is_positive()).then(|| ends[0].union(&ends[1]))
}

/// The value at 0 of the polynomial that has the `values` at the `arguments`, by Neville's scheme.
fn at_zero<R: Real>(arguments: &[Ball<R>], mut values: Vec<Ball<R>>) -> Ball<R> {
    for width in 1..arguments.len() {
        for index in 0..arguments.len() - width {
            let share = &arguments[index] / (&arguments[index] - &arguments[index + width]);
            values[index] = (&values[index + 1] - &values[index]) * share + &values[index];
        }
    }
    values[0].midpoint()
}
