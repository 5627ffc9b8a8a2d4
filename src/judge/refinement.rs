//! Ziv's loop for verdicts: the true value is computed to more and more digits until each verdict is certain.

use std::collections::BTreeMap;

use super::judgement::{ErrorSizes, Judgement};
use super::true_value::{TrueValue, UNDERFLOW_EXPONENT};
use super::{Candidate, Tolerance, Verdict};
use crate::error::Result;
use crate::{Backend, Case, Engine, Error, Exact, Input, Quantity, Value, contour};

/// The most digits beyond the candidate's own that are computed to measure its error.
const EXTRA_FOR_ERROR: u32 = 30;
/// The most digits beyond the candidate's own that are computed to reach its verdict.
const EXTRA_FOR_VERDICT: u32 = 300;
/// A raised number of digits is a multiple of this, so that many cases get the same one and can share their work.
const DIGITS_STEP: u32 = 20;

/// A judgement for each case and its candidate, in order. The only errors are bad settings and an interrupt.
pub(crate) fn judge_many(
    engine: &Engine,
    tolerance: &Tolerance,
    entries: &[(&Case, Candidate)],
) -> Result<Vec<Judgement>> {
    engine.validate()?;
    let mut refinements: Vec<_> = entries.iter().map(|(case, candidate)| Refinement::new(case, candidate)).collect();
    let mut waiting = BTreeMap::from([(engine.digits, (0..entries.len()).collect::<Vec<_>>())]);
    while let Some((digits, indices)) = waiting.pop_first() {
        let cases: Vec<Case> = indices.iter().map(|&index| refinements[index].case.clone()).collect();
        let results = Engine { digits, ..engine.clone() }.evaluate_many(&cases);
        for (index, result) in indices.into_iter().zip(results) {
            engine.effort().check()?;
            let refinement = &mut refinements[index];
            refinement.update(result, digits, tolerance);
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
    candidate: &'a Candidate,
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
    fn new(case: &'a Case, candidate: &'a Candidate) -> Self {
        let errors = ErrorSizes::default();
        Self { case, candidate, value: None, digits: 0, refusal: None, passes: None, errors, is_truth_zero: false }
    }

    /// Takes in the result of an attempt at `digits` digits.
    fn update(&mut self, result: Result<Value>, digits: u32, tolerance: &Tolerance) {
        let truth = match result {
            Ok(value) => {
                let truth = TrueValue::of(&value.enclosure());
                self.value.get_or_insert(value);
                self.digits = digits;
                truth
            }
            Err(error) => {
                let is_bounded = self.value.is_none() && is_underflow(self.case, &error);
                self.refusal = Some(error);
                if !is_bounded {
                    return;
                }
                TrueValue::underflow()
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
        if let Candidate::Absent(reason) = self.candidate {
            notes.push(reason.clone());
        } else if verdict == Verdict::Fail && self.is_truth_zero {
            notes.push("the true value is exactly 0, so only an absolute tolerance (--atol) allows an error".into());
        } else if verdict == Verdict::Error && self.value.is_some() && inapplicable.is_none() {
            let digits = self.digits;
            notes.push(format!("at {digits} digits the error cannot be told from the tolerance; change it a little"));
        }
        if self.value.is_none() || verdict == Verdict::Error {
            notes.extend(self.refusal.map(|error| error.to_string()));
        }
        if self.value.is_none() && verdict != Verdict::Error {
            notes.push(format!("the verdict rests on the estimate that its size is below 1e{UNDERFLOW_EXPONENT}"));
        } else if self.value.is_some() && self.errors.is_bound {
            notes.push("the error is too small to measure, and is given as an upper bound".into());
        }
        notes.extend(self.value.as_ref().and_then(Value::message).map(str::to_owned));
        let message = (!notes.is_empty()).then(|| notes.join("; "));
        Judgement { value: self.value, errors: self.errors, verdict, message }
    }
}

/// Whether the refusal shows that the case's own value is too near 0 to be written.
///
/// For a quantile or an implied volatility, the refusal may be about a value that the root search met on its way. And a
/// discount factor as large as e^(1e15) could make up for the smallness of the integral.
fn is_underflow(case: &Case, error: &Error) -> bool {
    let size = |input| case.input(input).map_or(0.0, Exact::to_f64).abs();
    *error == contour::out_of_range()
        && !matches!(case.quantity(), Quantity::ImpliedVol | Quantity::Quantile)
        && (size(Input::Rate) + size(Input::Dividend)) * size(Input::Maturity) < 1e15
}
