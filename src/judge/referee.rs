//! Raises the precision until each verdict is certain.

use std::collections::BTreeMap;

use super::judgement::{Errors, Judgement};
use super::truth::{Truth, UNWRITABLE_EXPONENT};
use super::{Candidate, Tolerance, Verdict};
use crate::error::Result;
use crate::{Backend, Case, Engine, Error, Exact, Input, Quantity, Value, contour};

/// The digits beyond the candidate's own that may go into the size of its error.
const EXTRA_FOR_ERROR: u32 = 30;
/// The digits beyond the candidate's own that may go into its verdict.
const EXTRA_FOR_VERDICT: u32 = 300;
/// Raised precisions are multiples of this, so that rows still share their work.
const STEP: u32 = 20;

/// A judgement for each case and its candidate, in order. The only errors are bad settings and an interrupt.
pub(crate) fn judge_many(
    engine: &Engine,
    tolerance: &Tolerance,
    entries: &[(&Case, Candidate)],
) -> Result<Vec<Judgement>> {
    engine.validate()?;
    let mut hearings: Vec<_> = entries.iter().map(|(case, candidate)| Hearing::new(case, candidate)).collect();
    let mut waiting = BTreeMap::from([(engine.digits, (0..entries.len()).collect::<Vec<_>>())]);
    while let Some((digits, indices)) = waiting.pop_first() {
        let cases: Vec<Case> = indices.iter().map(|&index| hearings[index].case.clone()).collect();
        let results = Engine { digits, ..engine.clone() }.evaluate_many(&cases);
        for (index, result) in indices.into_iter().zip(results) {
            engine.effort().check()?;
            let hearing = &mut hearings[index];
            hearing.hear(result, digits, tolerance);
            if let Some(next) = hearing.next_digits(tolerance).filter(|_| engine.backend != Backend::F64) {
                waiting.entry(next).or_default().push(index);
            }
        }
    }
    Ok(hearings.into_iter().map(|hearing| hearing.close(tolerance)).collect())
}

/// What is known so far of one candidate.
struct Hearing<'a> {
    case: &'a Case,
    candidate: &'a Candidate,
    /// The first value.
    value: Option<Value>,
    /// The digits of the last.
    digits: u32,
    /// Why no more digits can be had.
    refusal: Option<Error>,
    passes: Option<bool>,
    errors: Errors,
    is_truth_zero: bool,
}

impl<'a> Hearing<'a> {
    fn new(case: &'a Case, candidate: &'a Candidate) -> Self {
        let errors = Errors::default();
        Self { case, candidate, value: None, digits: 0, refusal: None, passes: None, errors, is_truth_zero: false }
    }

    fn hear(&mut self, result: Result<Value>, digits: u32, tolerance: &Tolerance) {
        let truth = match result {
            Ok(value) => {
                let truth = Truth::of(&value.enclosure());
                self.value.get_or_insert(value);
                self.digits = digits;
                truth
            }
            Err(error) => {
                let is_bounded = self.value.is_none() && is_unwritable(self.case, &error);
                self.refusal = Some(error);
                if !is_bounded {
                    return;
                }
                Truth::unwritable()
            }
        };
        self.passes = self.passes.or_else(|| tolerance.admits(self.candidate, &truth));
        self.errors = Errors::new(self.candidate, &truth);
        self.is_truth_zero = truth.is_zero();
    }

    /// The digits of the next attempt, if one is needed and allowed.
    fn next_digits(&self, tolerance: &Tolerance) -> Option<u32> {
        let extra = match self.passes {
            _ if self.refusal.is_some() || tolerance.objection(self.candidate).is_some() => return None,
            None => EXTRA_FOR_VERDICT,
            Some(_) if self.errors.is_bound => EXTRA_FOR_ERROR,
            Some(_) => return None,
        };
        let printed = self.candidate.digits();
        let limit = (printed + extra).next_multiple_of(STEP).min(Engine::MAX_DIGITS);
        (self.digits < limit).then(|| (2 * self.digits).max(printed + 10).next_multiple_of(STEP).min(limit))
    }

    fn close(self, tolerance: &Tolerance) -> Judgement {
        let verdict = match self.passes {
            Some(true) => Verdict::Pass,
            Some(false) => Verdict::Fail,
            None => Verdict::Error,
        };
        let mut notes: Vec<String> = Vec::new();
        let objection = tolerance.objection(self.candidate);
        notes.extend(objection.map(str::to_owned));
        if let Candidate::Absent(reason) = self.candidate {
            notes.push(reason.clone());
        } else if verdict == Verdict::Fail && self.is_truth_zero {
            notes.push("the true value is exactly 0, so only an absolute tolerance (--atol) allows an error".into());
        } else if verdict == Verdict::Error && self.value.is_some() && objection.is_none() {
            let digits = self.digits;
            notes.push(format!("at {digits} digits the error cannot be told from the tolerance; change it a little"));
        }
        if self.value.is_none() || verdict == Verdict::Error {
            notes.extend(self.refusal.map(|error| error.to_string()));
        }
        if self.value.is_none() && verdict != Verdict::Error {
            notes.push(format!("the verdict rests on the estimate that its size is below 1e{UNWRITABLE_EXPONENT}"));
        } else if self.value.is_some() && self.errors.is_bound {
            notes.push("the error is too small to measure, and is given as an upper bound".into());
        }
        notes.extend(self.value.as_ref().and_then(Value::message).map(str::to_owned));
        let message = (!notes.is_empty()).then(|| notes.join("; "));
        Judgement { value: self.value, errors: self.errors, verdict, message }
    }
}

/// Whether the refusal shows the case's own value to be vanishingly small.
/// For an inverse it may speak of a price on the way, and an absurd rate could make up for any smallness.
fn is_unwritable(case: &Case, error: &Error) -> bool {
    let size = |input| case.input(input).map_or(0.0, Exact::to_f64).abs();
    *error == contour::out_of_range()
        && !matches!(case.quantity(), Quantity::ImpliedVol | Quantity::Quantile)
        && (size(Input::Rate) + size(Input::Dividend)) * size(Input::Maturity) < 1e15
}
