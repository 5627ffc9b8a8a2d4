//! The settings of the Fourier methods.

use std::fmt;

use serde::Serialize;

use crate::decimal::format_double;
use crate::error::{Error, Result};

/// The settings of the Fourier methods. A method reads only its own, and derives those that are `None` from the law.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FourierSettings {
    /// The number of frequencies.
    pub points: Option<usize>,
    /// Lewis and Gil-Pelaez: the highest frequency.
    pub cutoff: Option<f64>,
    /// Carr-Madan and Hilbert: the distance between frequencies.
    pub step: Option<f64>,
    /// Carr-Madan: how far the line lies to the right of the payoff's last pole.
    pub damping: Option<f64>,
    /// COS and PROJ: half the length of the interval that is kept of X − x, which is ln(S_T/K) for a contract.
    pub half_width: Option<f64>,
    /// COS and PROJ: the middle of that interval.
    pub centre: Option<f64>,
}

impl FourierSettings {
    pub(crate) const MAX_POINTS: usize = 1 << 22;

    /// Each real setting that is given, as its name, its value and whether it must be positive.
    fn reals(&self) -> impl Iterator<Item = (&'static str, f64, bool)> {
        let all = [
            ("cutoff", self.cutoff, true),
            ("step", self.step, true),
            ("damping", self.damping, false),
            ("half-width", self.half_width, true),
            ("centre", self.centre, false),
        ];
        all.into_iter().filter_map(|(name, value, must_be_positive)| Some((name, value?, must_be_positive)))
    }

    /// Refuses a setting that is out of range for every law.
    pub(crate) fn validate(&self) -> Result<()> {
        let refuse =
            |name: &str, rule: String| Err(Error::in_option(&name.replace('-', "_"), format!("{name} {rule}")));
        if let Some(points) = self.points.filter(|points| !(2..=Self::MAX_POINTS).contains(points)) {
            return refuse("points", format!("must be from 2 to {}, not {points}", Self::MAX_POINTS));
        }
        match self
            .reals()
            .find(|&(_, value, must_be_positive)| !value.is_finite() || (must_be_positive && value <= 0.0))
        {
            Some((name, value, true)) => refuse(name, format!("must be positive and finite, not {value}")),
            Some((name, value, false)) => refuse(name, format!("must be finite, not {value}")),
            None => Ok(()),
        }
    }
}

/// Writes each setting as `name=value`.
impl fmt::Display for FourierSettings {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let reals = self.reals().map(|(name, value, _)| format!("{name}={}", format_double(value)));
        let words: Vec<_> = self.points.map(|points| format!("points={points}")).into_iter().chain(reals).collect();
        formatter.write_str(&words.join(" "))
    }
}
