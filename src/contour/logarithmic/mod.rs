//! The midpoint rule on a doubly logarithmic scale, for an integrand that hardly decays.
//!
//! With few jumps and x at or next to 0, the integrand falls only as a small power of |δ|, out to |δ| = e^(10⁶) and
//! beyond. A hyperbola's nodes are evenly spaced in ln |δ|, so it would need millions. Here the path is a ray,
//!
//! ```text
//! δ = ray · (e^y − 1),        y = 1 / (e^(−v) + 1/Y),
//! ```
//!
//! and the nodes are evenly spaced in v, so they thin out where nothing happens. Y is infinite for x = 0. Otherwise it
//! is a height at which e^(−xδ) has ended the integrand, and the nodes crowd again as they come near it.
//!
//! The integral is Im ∫ g(v) dv / π with g = e^ΔE w dδ/dv. It is summed over a window of v. The errors are bounds on
//! ∫ |g| along the real axis outside the window, and around a rectangle of half height `margin` on the window.
//!
//! If the law has an atom, its share is taken out of the integrand, and is added in closed form.

mod atom;
mod spiral;
mod sum;
#[cfg(all(test, feature = "mpfr"))]
mod tests;
mod window;

pub(super) use spiral::HEIGHT_BITS;
pub(super) use sum::integrate;
pub(super) use window::predicted_counts;
