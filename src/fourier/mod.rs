//! The classical Fourier methods in doubles, to compare with. They bound no error, and the engine never uses them.

mod carr_madan;
mod cos;
mod gil_pelaez;
mod hilbert;
mod lewis;
mod panels;
mod pricer;
mod proj;
mod settings;
mod spectrum;
mod transform;
mod tuning;

pub(crate) use pricer::{CARR_MADAN, COS, GIL_PELAEZ, HILBERT, LEWIS, PROJ, Pricer, Scheme};
pub(crate) use settings::Settings;
