//! The number types that the kernels are generic over, and ball arithmetic on top of them.
//!
//! A backend supplies rounded midpoints only. `Ball` does all error analysis, once.

mod approx;
mod arithmetic;
#[cfg(feature = "astro")]
mod astro;
mod ball;
mod complex;
mod double;
mod doubles;
mod environment;
mod functions;
mod interval;
mod lanes;
mod mag;
#[cfg(feature = "mpfr")]
mod mpfr;
mod operators;
mod real_ball;
mod rising_sum;
mod scaled;
mod sum;
#[cfg(all(test, any(feature = "mpfr", feature = "astro")))]
mod tests;
#[cfg(feature = "measure")]
mod unproved;
mod wide;

pub(crate) use approx::{Approx, UNIT};
pub use arithmetic::Real;
pub(crate) use arithmetic::{Arithmetic, Inexact};
#[cfg(feature = "astro")]
pub use astro::Astro;
pub(crate) use ball::Ball;
pub(crate) use complex::Complex;
pub(crate) use doubles::{ComplexDoubles, Doubles};
pub(crate) use environment::Environment;
pub(crate) use interval::Interval;
pub(crate) use lanes::{Instructions, LANES, Lanes, Vector, VectorWork};
pub(crate) use mag::Mag;
#[cfg(feature = "mpfr")]
pub use mpfr::Mpfr;
pub use real_ball::RealBall;
pub(crate) use rising_sum::{Coefficient, Coefficients, End, Form, MAX_RISING_SUM_BITS};
pub(crate) use scaled::{MAX_EXP10, Scaled};
pub(crate) use sum::{Sum, Tally};
#[cfg(feature = "measure")]
pub(crate) use unproved::Unproved;
pub use wide::Wide;

/// The number type of the default backend, which is the best one that is built.
#[cfg(feature = "mpfr")]
pub(crate) type DefaultReal = Mpfr;
#[cfg(all(feature = "astro", not(feature = "mpfr")))]
pub(crate) type DefaultReal = Astro;
#[cfg(not(any(feature = "astro", feature = "mpfr")))]
pub(crate) type DefaultReal = Wide;
