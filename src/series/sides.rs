//! The laws for which there is a series: those of one or two sides with 0 ≤ β < 1, and with no other part.

use std::cmp::Ordering;

use crate::error::{Error, ErrorKind, Result};
use crate::exact::Exact;
use crate::integral::{Integral, SaddleEstimate};
use crate::law::{Direction, Formula, Scalar};

/// What the series needs of a side apart from its balls: exact numbers to place its poles, and doubles to plan with.
#[derive(Clone, Debug)]
pub(super) struct SeriesSide {
    pub direction: Direction,
    /// β, which is at least 0 and below 1.
    pub exact_beta: Exact,
    /// αT for a Gamma side, which is one with β = 0.
    pub gamma_shape: Option<Exact>,
    /// β again. This and all the numbers below are doubles, on which no error bound relies.
    pub beta: f64,
    /// 1 − β, accurate also where it is tiny.
    pub one_minus_beta: f64,
    /// αT Γ(2 − β). For a Gamma side that is its shape αT.
    pub coefficient: f64,
    pub lambda: f64,
    /// λ under the share measure, for an integral with a market.
    pub share_lambda: Option<f64>,
}

/// The error for an integral that has no series.
pub(super) fn no_series(reason: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("{reason}; the contour method has no such limit"))
}

impl SeriesSide {
    /// The sides of an integral's law, in the law's order.
    ///
    /// # Errors
    /// If the law has any other part, or a β outside the series' range.
    pub fn all(integral: &Integral, estimate: &SaddleEstimate) -> Result<Vec<Self>> {
        let (sides, doubles) = (integral.law.as_sides().zip(estimate.cumulant.as_sides())).ok_or_else(|| {
            no_series(
                "the residue series exists only for a law of tempered stable sides, with no diffusion or other part",
            )
        })?;
        let exact = |number: &Formula| {
            number.as_exact().cloned().ok_or_else(|| no_series("the series needs exact numbers to find its poles"))
        };
        let convert = |index: usize| {
            let side = sides[index];
            let double = doubles[index];
            let beta = exact(&side.beta)?;
            if !(beta.sign().is_some_and(Ordering::is_ge) && beta.compare_int(1).is_some_and(Ordering::is_lt)) {
                return Err(no_series(&format!(
                    "the series exists only for 0 <= beta < 1, and beta is {}",
                    beta.excerpt()
                )));
            }
            if side.lambda.is_zero() {
                return Err(no_series("the series exists only for tempered sides, and a tempering is 0"));
            }
            Ok(Self {
                direction: side.direction,
                gamma_shape: beta.is_zero().then(|| exact(&side.alpha)).transpose()?,
                exact_beta: beta,
                beta: double.beta.value,
                one_minus_beta: -double.beta_minus_one.value,
                coefficient: double.coefficient.value,
                lambda: double.lambda.value,
                share_lambda: estimate.strip_at_one.map(|strip| strip.room(side.direction)),
            })
        };
        (0..sides.len()).map(convert).collect()
    }

    pub fn is_gamma(&self) -> bool {
        self.gamma_shape.is_some()
    }

    /// λ, under the share measure if that is asked for.
    pub fn lambda_under(&self, is_share_measure: bool) -> f64 {
        self.share_lambda.filter(|_| is_share_measure).unwrap_or(self.lambda)
    }
}

/// The error for a series that has an exponent which cannot be told from an integer.
pub(super) fn undecided_pole() -> Error {
    no_series(
        "the series needs to know its poles, and a multiple of beta or of alpha * maturity cannot be told from an integer",
    )
}
