//! The six methods behind one interface.

use super::settings::FourierSettings;
use super::transform::Transform;
use super::tuning::{TunedMethod, out_of_range};
use super::{carr_madan, cos, gil_pelaez, hilbert, lewis, proj};
use crate::contract::Case;
use crate::error::Result;

/// A method, given by the function that chooses its settings.
pub(crate) type Scheme = fn(&Transform, &FourierSettings) -> Result<TunedMethod>;

pub(crate) const LEWIS: Scheme = lewis::tune;
pub(crate) const CARR_MADAN: Scheme = carr_madan::tune;
pub(crate) const GIL_PELAEZ: Scheme = gil_pelaez::tune;
pub(crate) const HILBERT: Scheme = hilbert::tune;
pub(crate) const COS: Scheme = cos::tune;
pub(crate) const PROJ: Scheme = proj::tune;

/// One method, ready to sum one case.
pub(crate) struct Pricer {
    transform: Transform,
    tuned: TunedMethod,
}

impl Pricer {
    /// Chooses the settings that are not `given`. Those that are must have passed [`FourierSettings::validate`].
    pub fn new(scheme: Scheme, case: &Case, given: &FourierSettings) -> Result<Self> {
        let transform = Transform::new(case)?;
        let tuned = scheme(&transform, given)?;
        tuned.settings.validate().map_err(|_| out_of_range())?;
        Ok(Self { transform, tuned })
    }

    /// The settings that the method reads, with which it gives the same value again.
    pub fn settings(&self) -> FourierSettings {
        self.tuned.settings
    }

    /// Whether the default number of points ends before the integrand has died down.
    pub fn is_cut_short(&self) -> bool {
        self.tuned.balance.is_cut_short
    }

    /// Carries out the sum. A result that is not finite is an error.
    pub fn value(&self) -> Result<f64> {
        Some((self.tuned.sum)(&self.transform)).filter(|value| value.is_finite()).ok_or_else(out_of_range)
    }
}
