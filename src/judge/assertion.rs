//! The assertion for Rust tests.

use super::judgement::Judgement;
use super::{CandidateValue, Tolerance, Verdict, judge_many};
use crate::decimal::format_double;
use crate::error::Result;
use crate::{Case, Engine};

/// Asserts that a double is near the true value of a [`Case`], which is computed to as many digits as that takes.
///
/// It passes if |error| ≤ `atol` + `rtol` × |truth|; the defaults are 0 and 1e-9. Instead, `ulps = N` allows
/// N steps from the double nearest to the truth.
///
/// ```
/// use tempered_stable::{Case, Cgmy, Contract, Quantity, assert_accurate};
///
/// let model = Cgmy { c: 1, g: 5, m: 5, y: "0.5" }.build()?;
/// let call = Contract::call().spot(100).strike(100).rate("0.1").maturity(1).build()?;
/// let case = Case::of_contract(&model, &call, Quantity::Price)?;
/// assert_accurate!(19.812948843, case);
/// assert_accurate!(19.8129, case, atol = 1e-4, rtol = 0.0);
/// assert_accurate!(19.812948843118736, case, ulps = 1);
/// # Ok::<(), tempered_stable::Error>(())
/// ```
///
/// # Panics
/// Unless the double is certain to pass. The message shows the inputs, the true value and the correct digits.
#[macro_export]
macro_rules! assert_accurate {
    ($candidate:expr, $case:expr $(, $option:ident = $setting:expr)* $(,)?) => {
        $crate::Assertion::default()$(.$option($setting))*.assert(::core::stringify!($candidate), $candidate, &$case)
    };
}

/// The options of [`assert_accurate`], which is the only way to use it.
#[derive(Debug, Default)]
#[must_use]
pub struct Assertion {
    atol: Option<String>,
    rtol: Option<String>,
    ulps: Option<u64>,
}

// A tolerance is taken as its shortest decimal, so that `1e-9` means here what it does on the command line.
impl Assertion {
    /// The absolute error to allow.
    pub fn atol(self, atol: f64) -> Self {
        Self { atol: Some(format_double(atol)), ..self }
    }

    /// The relative error to allow on top of that.
    pub fn rtol(self, rtol: f64) -> Self {
        Self { rtol: Some(format_double(rtol)), ..self }
    }

    /// Instead, the steps of a double to allow.
    pub fn ulps(self, ulps: u64) -> Self {
        Self { ulps: Some(ulps), ..self }
    }

    /// Panics unless `candidate` passes. The message calls it `expression`.
    #[track_caller]
    pub fn assert(self, expression: &str, candidate: f64, case: &Case) {
        match self.failure_message(candidate, case) {
            Ok(None) => {}
            Ok(Some(failure_message)) => panic!("`{expression}` {failure_message}"),
            Err(error) => panic!("`{expression}` cannot be judged: {error}"),
        }
    }

    fn failure_message(&self, candidate: f64, case: &Case) -> Result<Option<String>> {
        let tolerance = Tolerance::new(self.atol.as_deref(), self.rtol.as_deref(), self.ulps, false)?;
        let entry = (case, CandidateValue::of_double(candidate));
        let judgement = judge_many(&Engine::default(), &tolerance, &[entry])?.swap_remove(0);
        Ok(judgement.failure_message(case, &tolerance, format_double(candidate)))
    }
}

impl Judgement {
    /// What a failed assertion says after the name of its candidate, or `None` for a pass.
    pub(crate) fn failure_message(&self, case: &Case, tolerance: &Tolerance, candidate: String) -> Option<String> {
        let headline = match self.verdict {
            Verdict::Pass => return None,
            Verdict::Fail => "is not accurate",
            Verdict::Error => "cannot be judged",
        };
        let given = [("inputs", case.to_string()), ("tolerance", tolerance.to_string()), ("candidate", candidate)];
        let lines = given.into_iter().chain(self.facts()).map(|(name, text)| format!("\n{name:>16}: {text}"));
        Some(headline.to_owned() + &lines.collect::<String>())
    }
}
