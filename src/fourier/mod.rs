//! The classical Fourier methods in doubles, to compare with. They bound no error, and the engine never uses them.
//!
//! Each method has a function `tune`, which chooses the settings that are not given and returns the sum to evaluate.
//! All files in this folder use these terms:
//!
//! | Term | Meaning |
//! |---|---|
//! | Y | X − x, which is ln(S_T/K) for a contract |
//! | G, p | the transforms of the law and of the payoff, which `transform.rs` defines |
//! | `line` | the real part of z on a vertical path of integration |
//! | u | the *frequency*, which is the imaginary part of z |
//! | `cutoff` | the highest frequency that is used |
//! | `ln_accuracy` | minus the logarithm of an absolute error, in units of the strike or of a digital's payout |

mod aliasing;
mod carr_madan;
mod cos;
mod fft;
mod gil_pelaez;
mod hilbert;
mod lewis;
mod panels;
mod pricer;
mod proj;
mod settings;
mod transform;
mod truncation_range;
mod tuning;

pub(crate) use pricer::{CARR_MADAN, COS, GIL_PELAEZ, HILBERT, LEWIS, PROJ, Pricer, Scheme};
pub use settings::FourierSettings;
