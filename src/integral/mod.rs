//! Every price, Greek, density and tail as one integral over the law:
//!
//! ```text
//! value = factor · e^(−rate · T) · (1/2πi) ∫ exp(κ(z) − zx) w(z) dz
//! ```
//!
//! The path runs upwards across the strip of the cumulant κ. The function w is the *weight*, and E(z) = κ(z) − zx is
//! the *exponent*. No method knows what a strike is: it sees a law, a point x and a weight.
//!
//! With κ(z) = ψ(z) + cz for the reduced cumulant ψ, the exponent is ψ(z) − z (x − c). We call x − c the *reduced x*.

mod any_strike;
mod closed_form;
mod completion;
mod definition;
mod estimate;
mod integrand;
mod normal;
mod numbers;
mod origin;
mod payout;
mod saddle;
mod sensitivity;
mod shifted_weight;
mod weight;

pub(crate) use any_strike::AnyStrike;
pub(crate) use closed_form::ClosedForm;
pub(crate) use completion::{Correction, Passage, unwritable};
pub(crate) use definition::{Integral, ladders};
pub(crate) use estimate::SaddleEstimate;
pub(crate) use integrand::Integrand;
pub(crate) use numbers::{LawNumbers, PayoutNumbers, ln_ratio};
pub(crate) use origin::Origin;
pub(crate) use payout::{Argument, Discounted, Form, Indirect, Market, Payout, discounted_sum};
pub(crate) use saddle::Saddle;
pub(crate) use sensitivity::Sensitivity;
pub(crate) use shifted_weight::ShiftedWeight;
pub(crate) use weight::{Crossing, Pole, Power, Weight};
