//! Hands cases to the quick contour, and finds their inverses with it. It needs only their inputs as doubles, whose
//! rounding its error bound allows for. Whatever it cannot do well is left to the general kernels.

mod batch;
mod implied_vol;
mod kernel;
mod quantile;
#[cfg(all(test, any(feature = "mpfr", feature = "astro")))]
mod tests;

pub(super) use batch::evaluate_many;
pub(super) use kernel::Kernel;
pub(super) use quantile::root_in_doubles;
