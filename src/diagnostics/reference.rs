//! True values to measure against, and the predicted time to get them.

use std::f64::consts::LN_10;

use crate::engine::{Solver, on_backend};
use crate::error::Result;
use crate::integral::{Indirect, Integral};
use crate::real::{Ball, DefaultReal, Scaled, Wide};
use crate::{Backend, Case, Engine, Error, ErrorKind, Exact, Input, Method, Payoff, Quantity, Value};

/// Enough digits to measure the error of a double. Their own error is below a thousandth of any double's bound.
pub(super) const TRUE_DIGITS: u32 = 21;
/// About how many values of the tail a search for a quantile needs.
const ROOT_STEPS: f64 = 12.0;

/// Separates an interruption, which ends a diagnostic, from a refusal, which the diagnostic reports. The first becomes
/// `Err(_)`, and the second `Ok(Err(_))`.
pub(super) fn unless_interrupted<T>(result: Result<T>) -> Result<Result<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::Interrupted => Err(error),
        result => Ok(result),
    }
}

/// An engine with the default settings, which stops when `engine` does.
pub(super) fn default_engine(engine: &Engine, digits: u32) -> Engine {
    Engine { interrupt: engine.interrupt.clone(), environment: engine.environment, ..Engine::digits(digits) }
}

/// Refuses settings with which nothing can be measured.
pub(super) fn check_settings(engine: &Engine) -> Result<()> {
    if Backend::default() == Backend::F64 {
        return Err(Error::in_option("backend", "true values need a build with the feature 'mpfr' or 'astro'"));
    }
    engine.validate()
}

/// The number of sums behind one value.
pub(super) fn sums_per_value(case: &Case) -> f64 {
    if matches!(case.quantity(), Quantity::Quantile | Quantity::ExpectedShortfall) { ROOT_STEPS } else { 1.0 }
}

/// Whether the value is made from a sum, as a root or a logarithm is, and is not that sum itself.
pub(super) fn is_inverse(case: &Case) -> bool {
    Indirect::of(case.quantity()).is_some() || case.quantity().logarithm_of().is_some()
}

/// The *forward case*, whose sum lies behind a value. For a quantile it is the smaller tail at `root`, and for an
/// implied volatility the price of the option that is out of the money. For a logarithm it is the number itself. A shortfall and a
/// cumulant have none, and any other case is its own.
pub(super) fn forward(case: &Case, root: Option<&Value>) -> Option<Case> {
    let input = |input| case.input(input).map_or(0.0, Exact::to_f64);
    match case.quantity() {
        Quantity::Quantile => {
            let tail = if input(Input::Probability) > 0.5 { Quantity::Sf } else { Quantity::Cdf };
            case.at_x(tail, &root?.to_string().parse().ok()?).ok()
        }
        Quantity::ImpliedVol => {
            let growth = (input(Input::Rate) - input(Input::Dividend)) * input(Input::Maturity);
            let is_call = (input(Input::Strike) / input(Input::Spot)).ln() > growth;
            case.with_quantity(Quantity::Price).ok()?.with_payoff(if is_call { Payoff::Call } else { Payoff::Put }).ok()
        }
        Quantity::ExpectedShortfall | Quantity::Cumulant => None,
        quantity => quantity.logarithm_of().map_or_else(|| Some(case.clone()), |plain| case.with_quantity(plain).ok()),
    }
}

/// The predicted seconds of the first attempt at a forward case. A closed form or a refusal takes none.
pub(super) fn predicted_seconds(engine: &Engine, case: &Case) -> f64 {
    on_backend!(engine.backend, R => {
        let solver = Solver::new::<R>(engine, Integral::new(case)).ok().filter(|solver| solver.closed_form.is_none());
        let plan = solver.and_then(|solver| solver.first_plan::<R>(&engine.target(&engine.work_limit())).ok());
        plan.map_or(0.0, |plan| plan.cost() / 1e9)
    })
}

/// Whether the settings call for the series, which can take a minute where the contour takes none.
pub(super) fn forces_series(engine: &Engine) -> bool {
    engine.method == Method::Series || engine.terms.is_some()
}

/// A case with the values that the diagnostics start from.
pub(super) struct EvaluatedCase<'a> {
    pub case: &'a Case,
    /// The value by the user's settings.
    pub value: Result<Value>,
    /// The true value, to enough digits to measure the error of a double. With `terms` it is the partial sum.
    pub truth: Option<Value>,
    /// The [`forward`] case, if there is one.
    pub forward: Option<Case>,
}

impl<'a> EvaluatedCase<'a> {
    /// A forced series is summed only if it is predicted to take at most `allowance` seconds.
    pub fn new(engine: &Engine, case: &'a Case, allowance: f64) -> Result<Self> {
        let within_allowance = |engine: &Engine, forward: Option<&Case>| {
            let forward = forward.filter(|_| forces_series(engine));
            match forward.map_or(0.0, |forward| predicted_seconds(engine, forward) * sums_per_value(case)) {
                time if time <= allowance => unless_interrupted(engine.evaluate(case)),
                time => {
                    let message = format!("the series would take about {time:.1e} s here; raise the budget to sum it");
                    Ok(Err(Error::new(ErrorKind::TooCostly, message)))
                }
            }
        };
        let is_own_truth = engine.backend != Backend::F64 && engine.digits >= TRUE_DIGITS && !forces_series(engine);
        let own = if is_own_truth { Some(unless_interrupted(engine.evaluate(case))?) } else { None };
        let truth = match &own {
            Some(Ok(value)) => Some(value.clone()),
            Some(Err(_)) if engine.method == Method::Auto => None,
            _ => within_allowance(&Engine { terms: engine.terms, ..default_engine(engine, TRUE_DIGITS) }, Some(case))?
                .ok(),
        };
        let forward = forward(case, truth.as_ref());
        let value = match own {
            Some(value) => value,
            None => within_allowance(engine, forward.as_ref())?,
        };
        Ok(Self { case, value, truth, forward })
    }
}

/// A ball around a true value that is finite and not 0, so that errors can be taken relative to it.
pub(super) struct ReferenceBall(Scaled<DefaultReal>);

impl ReferenceBall {
    pub fn new(value: &Value, bits: u32) -> Option<Self> {
        let (lower, upper, exp10) = value.enclosure().bounds()?;
        let ball = Ball::from_exact(&lower.into(), bits).union(&Ball::from_exact(&upper.into(), bits));
        (!ball.contains_zero()).then_some(Self(Scaled::new(ball, exp10)))
    }

    pub fn log10(&self) -> f64 {
        self.0.ball.to_wide().ln_abs() / LN_10 + self.0.exp10 as f64
    }

    /// |Σ parts − truth| / |truth|.
    pub fn relative_error(&self, parts: &[Wide]) -> f64 {
        let bits = self.0.ball.bits();
        let sum = parts.iter().fold(Ball::zero(bits), |sum, part| sum + Ball::from_wide(*part, bits));
        (sum / self.0.to_ball().midpoint() - 1).to_f64().abs()
    }

    fn ratio(&self, other: &Self) -> Scaled<DefaultReal> {
        Scaled::new(&self.0.ball / &other.0.ball, self.0.exp10 - other.0.exp10)
    }

    /// ln |self / other|.
    pub fn ln_ratio_of_sizes(&self, other: &Self) -> f64 {
        self.ratio(other).ln_abs().to_f64()
    }

    /// ln(self / other), if they have the same sign.
    pub fn ln_ratio(&self, other: &Self) -> Option<Ball<DefaultReal>> {
        let ratio = self.ratio(other);
        ratio.ball.is_positive().then(|| ratio.ln_abs())
    }
}
