//! Ziv's loop for verdicts: the true value is computed to more and more digits until each verdict is certain.

use std::collections::BTreeMap;

use super::judgement::{ErrorSizes, Judgement};
use super::true_value::TrueValue;
use super::{Candidate, CandidateValue, Tolerance, Verdict};
use crate::engine::on_backend;
use crate::error::Result;
use crate::integral::{Integral, SaddleEstimate, unwritable};
use crate::real::Real;
use crate::{Backend, Case, Engine, Error, Quantity, Value};

/// The most digits beyond the candidate's own that are computed to measure its error.
const EXTRA_FOR_ERROR: u32 = 30;
/// The most digits beyond the candidate's own that are computed to reach its verdict.
const EXTRA_FOR_VERDICT: u32 = 300;
/// A raised number of digits is a multiple of this, so that many cases get the same one and can share their work.
const DIGITS_STEP: u32 = 20;

impl Engine {
    /// Judges another program's number against the true value of a case.
    ///
    /// The true value is computed to the engine's digits, and then to as many more as a certain verdict takes. A case
    /// that has no value gets [`Verdict::Error`].
    ///
    /// ```
    /// # #[cfg(any(feature = "mpfr", feature = "astro"))] {
    /// use tempered_stable::{Case, Cgmy, Engine, Quantity, Tolerance, Verdict};
    ///
    /// // This law is symmetric.
    /// let case = Case::of_law(&Cgmy { c: 1, g: 5, m: 5, y: "0.5" }.build()?, Quantity::Cdf, 1, 0)?;
    /// let judgement = Engine::default().check(&case, 0.500005, &Tolerance::within(0, "1e-6")?)?;
    /// assert_eq!((judgement.verdict(), judgement.correct_digits()), (Verdict::Fail, Some(5.0)));
    /// # }
    /// # Ok::<(), tempered_stable::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the settings are invalid, the backend is [`Backend::F64`], or the engine is interrupted.
    pub fn check(&self, case: &Case, candidate: impl Into<Candidate>, tolerance: &Tolerance) -> Result<Judgement> {
        Ok(self.check_many([(case, candidate.into())], tolerance)?.swap_remove(0))
    }

    /// [`Engine::check`] for many cases with their candidates, which share their work as in [`Engine::evaluate_many`].
    ///
    /// # Errors
    /// As [`Engine::check`].
    pub fn check_many<'a>(
        &self,
        entries: impl IntoIterator<Item = (&'a Case, Candidate)>,
        tolerance: &Tolerance,
    ) -> Result<Vec<Judgement>> {
        if self.backend == Backend::F64 {
            let message = "a verdict needs more digits than the backend f64 has; to test that backend, validate it";
            return Err(Error::in_option("backend", message));
        }
        let entries: Vec<_> = entries.into_iter().map(|(case, candidate)| (case, candidate.0)).collect();
        judge_many(self, tolerance, &entries)
    }
}

/// A judgement for each case and its candidate, in order. The only errors are bad settings and an interrupt.
pub(super) fn judge_many(
    engine: &Engine,
    tolerance: &Tolerance,
    entries: &[(&Case, CandidateValue)],
) -> Result<Vec<Judgement>> {
    engine.validate()?;
    let mut refinements: Vec<_> = entries.iter().map(|(case, candidate)| Refinement::new(case, candidate)).collect();
    let mut waiting = BTreeMap::from([(engine.digits, (0..entries.len()).collect::<Vec<_>>())]);
    while let Some((digits, indices)) = waiting.pop_first() {
        let cases: Vec<Case> = indices.iter().map(|&index| refinements[index].case.clone()).collect();
        let engine = &Engine { digits, ..engine.clone() };
        let results = engine.evaluate_many(&cases);
        for (index, result) in indices.into_iter().zip(results) {
            engine.check_interrupt()?;
            let refinement = &mut refinements[index];
            refinement.update(result, engine, tolerance);
            if let Some(next) = refinement.next_digits(tolerance).filter(|_| engine.backend != Backend::F64) {
                waiting.entry(next).or_default().push(index);
            }
        }
    }
    Ok(refinements.into_iter().map(|refinement| refinement.into_judgement(tolerance)).collect())
}

/// What is known so far of one candidate and its true value.
struct Refinement<'a> {
    case: &'a Case,
    candidate: &'a CandidateValue,
    /// The value from the first attempt, which has the digits that were asked for.
    value: Option<Value>,
    /// The digits of the latest attempt that gave a value.
    digits: u32,
    /// The error of the attempt that failed, after which no more are made.
    refusal: Option<Error>,
    /// Whether the candidate passes, once that is certain.
    passes: Option<bool>,
    errors: ErrorSizes,
    is_truth_zero: bool,
}

impl<'a> Refinement<'a> {
    fn new(case: &'a Case, candidate: &'a CandidateValue) -> Self {
        let errors = ErrorSizes::default();
        Self { case, candidate, value: None, digits: 0, refusal: None, passes: None, errors, is_truth_zero: false }
    }

    /// Takes in the result of an attempt by `engine`.
    fn update(&mut self, result: Result<Value>, engine: &Engine, tolerance: &Tolerance) {
        let truth = match result {
            Ok(value) => {
                let truth = TrueValue::of(&value.enclosure());
                self.value.get_or_insert(value);
                self.digits = engine.digits;
                truth
            }
            Err(error) => {
                let proved = on_backend!(engine.backend, R => proved_by_refusal::<R>(self.case, &error));
                self.refusal = Some(error);
                let Some(truth) = proved.filter(|_| self.value.is_none()) else { return };
                truth
            }
        };
        self.passes = self.passes.or_else(|| tolerance.is_met_by(self.candidate, &truth));
        self.errors = ErrorSizes::new(self.candidate, &truth);
        self.is_truth_zero = truth.is_zero();
    }

    /// The digits of the next attempt, if one is needed and allowed.
    fn next_digits(&self, tolerance: &Tolerance) -> Option<u32> {
        let extra = match self.passes {
            _ if self.refusal.is_some() || tolerance.why_inapplicable(self.candidate).is_some() => return None,
            None => EXTRA_FOR_VERDICT,
            Some(_) if self.errors.is_bound => EXTRA_FOR_ERROR,
            Some(_) => return None,
        };
        let printed = self.candidate.digits();
        let limit = (printed + extra).next_multiple_of(DIGITS_STEP).min(Engine::MAX_DIGITS);
        (self.digits < limit).then(|| (2 * self.digits).max(printed + 10).next_multiple_of(DIGITS_STEP).min(limit))
    }

    fn into_judgement(self, tolerance: &Tolerance) -> Judgement {
        let verdict = match self.passes {
            Some(true) => Verdict::Pass,
            Some(false) => Verdict::Fail,
            None => Verdict::Error,
        };
        let mut notes: Vec<String> = Vec::new();
        let inapplicable = tolerance.why_inapplicable(self.candidate);
        notes.extend(inapplicable.map(str::to_owned));
        if let CandidateValue::Absent(reason) = self.candidate {
            notes.push(reason.clone());
        } else if verdict == Verdict::Fail && self.is_truth_zero {
            notes.push("the true value is exactly 0, so only an absolute tolerance, atol, allows an error".into());
        } else if verdict == Verdict::Error && self.value.is_some() && inapplicable.is_none() {
            let digits = self.digits;
            notes.push(format!("at {digits} digits the error cannot be told from the tolerance; change it a little"));
        }
        if self.value.is_none() || verdict == Verdict::Error {
            notes.extend(self.refusal.map(|error| error.to_string()));
        }
        if self.value.is_none() && verdict != Verdict::Error {
            notes.push("the verdict rests on that bound, which is proved".into());
        } else if self.value.is_some() && self.errors.is_bound {
            notes.push("the error is too small to measure, and is given as an upper bound".into());
        }
        notes.extend(self.value.as_ref().and_then(Value::message).map(str::to_owned));
        let message = (!notes.is_empty()).then(|| notes.join("; "));
        Judgement { value: self.value, errors: self.errors, verdict, message }
    }
}

/// What a refusal proves of the true value. Only that of a value too near 0 to be written proves anything, and only on
/// a rigorous backend.
fn proved_by_refusal<R: Real>(case: &Case, error: &Error) -> Option<TrueValue> {
    if !R::IS_RIGOROUS || *error != unwritable() {
        return None;
    }
    // These are positive wherever the density at x is. A Greek may pass through 0.
    let is_positive_inside = case.wrt().is_none()
        && matches!(case.quantity(), Quantity::Price | Quantity::Pdf | Quantity::Cdf | Quantity::Sf);
    let integral = Integral::new(case);
    let x_sign = SaddleEstimate::new::<R>(&integral).ok()?.x.sign;
    Some(TrueValue::underflow(is_positive_inside && integral.is_x_inside_support(x_sign)))
}
