//! Encloses one integral to a given target, by the method that suits it.

use super::settings::Engine;
use crate::contract::Case;
use crate::error::{Error, ErrorKind, Result};
use crate::exact::Exact;
use crate::integral::{
    Argument, ClosedForm, Crossing, Form, Integral, Market, Pole, Power, SaddleEstimate, unwritable,
};
use crate::options::Method;
use crate::real::{Ball, MAX_EXP10, Mag, Real, Scaled};
use crate::target::Target;
use crate::{contour, poisson, series};

/// A double with this many correct bits is not worth a second method.
const GOOD_DOUBLE: f64 = 43.0;
/// At higher precision, an attempt is good if it is within this many bits of its target.
const GOOD_SHORTFALL: f64 = 8.0;
/// Up to this many bits that cancel in x are left to Ziv's loop to find.
const ORDINARY_BITS_LOST: f64 = 500.0;
/// How often `insist` raises its target.
const MAX_RAISES: usize = 4;
/// The bits beyond the target with which a closed form is evaluated.
pub(super) const CLOSED_FORM_BITS: u32 = 24;
/// A series in doubles that is predicted to lose this many digits keeps none, even if the prediction is 20% high.
const ALL_DIGITS: f64 = 19.0;
/// A series in doubles that is predicted to lose fewer digits than this is as accurate as the contour.
const FEW_DIGITS: f64 = 1.0;
/// The most predicted time for a series in doubles, in nanoseconds: where it is forced, and as a second try.
const FORCED_DOUBLE_SERIES: f64 = 3e8;
const SECOND_DOUBLE_SERIES: f64 = 1e7;
/// In doubles the series goes first if it is predicted to be this many times faster than the contour.
const MUCH_FASTER: f64 = 30.0;
/// A contour in doubles that takes less than this many nanoseconds goes first without a look at the series.
const CHEAP_DOUBLE_CONTOUR: f64 = 2e5;
/// An x that is this many times its error has a sign that the methods can rely on.
pub(super) const CLEAR_OF_ZERO: f64 = 4.0;
/// The largest error of x that `straddle` works with. It keeps e^shift − 1 below twice the shift.
const MAX_STRADDLE: f64 = 1e-6;

/// A ball around a value, and the method that gave it.
#[derive(Clone)]
pub(crate) struct Attempt<R> {
    pub value: Scaled<R>,
    pub method: Method,
    /// Whether the radius is known to come from rounding, so that more terms would not narrow it.
    pub is_limited_by_rounding: bool,
}

impl<R: Real> Attempt<R> {
    pub fn new(value: Scaled<R>, method: Method) -> Self {
        Self { value, method, is_limited_by_rounding: false }
    }

    pub fn accuracy_bits(&self) -> f64 {
        self.value.ball.accuracy_bits()
    }

    /// Whether it is about as accurate as another attempt at this target would be.
    pub fn is_good(&self, target: &Target) -> bool {
        let wanted = match R::FIXED_BITS {
            Some(_) => (target.bits - 1.0).min(GOOD_DOUBLE),
            None => target.bits - GOOD_SHORTFALL,
        };
        self.accuracy_bits() >= wanted
    }
}

/// The accuracy of an attempt that may have failed.
fn accuracy_of<R: Real>(result: &Result<Attempt<R>>) -> f64 {
    result.as_ref().map_or(f64::NEG_INFINITY, Attempt::accuracy_bits)
}

/// The plan of either method. The series of a normal mixture is its Poisson sum.
pub(crate) enum MethodPlan {
    Series(Box<series::Plan>),
    Poisson(poisson::Plan),
    Contour(contour::Plan),
}

impl MethodPlan {
    pub fn method(&self) -> Method {
        match self {
            Self::Series(_) | Self::Poisson(_) => Method::Series,
            Self::Contour(_) => Method::Contour,
        }
    }

    /// The predicted time in nanoseconds.
    pub fn cost(&self) -> f64 {
        match self {
            Self::Series(plan) => plan.cost,
            Self::Poisson(plan) => plan.cost,
            Self::Contour(plan) => plan.cost,
        }
    }

    /// Whether it is worth trying for more than `accuracy` bits.
    fn may_reach<R: Real>(&self, estimate: &SaddleEstimate, accuracy: f64) -> bool {
        let (Some(bits), Self::Series(plan)) = (R::FIXED_BITS, self) else { return true };
        let digits_lost = least_digits_lost(plan, estimate) + plan.digits_lost_within_cells / 2.0;
        let bits_left = f64::from(bits) - 4.0 - digits_lost * std::f64::consts::LOG2_10;
        bits_left > accuracy.max(0.0) && plan.cost < SECOND_DOUBLE_SERIES
    }
}

/// An integral with all that is known of it before any method runs.
pub(crate) struct Solver<'a> {
    pub engine: &'a Engine,
    pub integral: Integral,
    pub estimate: SaddleEstimate,
    pub closed_form: Option<ClosedForm>,
}

impl<'a> Solver<'a> {
    pub fn new<R: Real>(engine: &'a Engine, integral: Integral) -> Result<Self> {
        let estimate = SaddleEstimate::new::<R>(&integral)?;
        let closed_form = integral.closed_form(estimate.x.sign)?;
        Ok(Self { engine, integral, estimate, closed_form })
    }

    /// The solver of a case that is an integral or its logarithm. A tail that is likely to be near 1 has its logarithm
    /// taken from the other tail.
    pub fn of_case<R: Real>(engine: &'a Engine, case: &Case) -> Result<Self> {
        let solver = Self::new::<R>(engine, Integral::new(case))?;
        let payout = &solver.integral.payout;
        let has_residue = || payout.poles_from(Crossing::at(solver.estimate.integrand.origin.value)).next().is_some();
        if payout.form == Form::Logarithm && payout.is_tail() && engine.terms.is_none() && has_residue() {
            return Self::new::<R>(engine, solver.integral.other_tail());
        }
        Ok(solver)
    }

    /// The target with the bits that cancel in x. Next to the end of a half line a value can be as small as x², which the
    /// cap on bits must not hide.
    pub fn raised<'t>(&self, target: &Target<'t>) -> Target<'t> {
        target.with_bits(target.bits + 2.0 * (self.estimate.x.bits_lost - ORDINARY_BITS_LOST).max(0.0))
    }

    /// One attempt at the value.
    pub fn attempt<R: Real>(&self, target: &Target) -> Result<Attempt<R>> {
        let direct = self.attempt_directly::<R>(target);
        let is_final = self.closed_form.is_some() || direct.as_ref().is_ok_and(|attempt| attempt.is_good(target));
        if R::FIXED_BITS.is_none() || is_final {
            return direct;
        }
        let straddled = self.straddle::<R>(target).filter(|other| other.accuracy_bits() > accuracy_of(&direct));
        target.check_interrupt()?;
        straddled.map_or(direct, Ok)
    }

    /// As `attempt`, but it raises the target where a plan was too hopeful. The value must not be 0.
    pub fn insist<R: Real>(&self, target: &Target) -> Result<Attempt<R>> {
        let mut attempt = self.attempt::<R>(target)?;
        let mut raised = *target;
        for _ in 0..if R::FIXED_BITS.is_some() { 0 } else { MAX_RAISES } {
            if attempt.is_good(target) {
                break;
            }
            raised = raised.after_shortfall(target.bits, attempt.accuracy_bits());
            attempt = self.attempt(&raised)?;
        }
        Ok(attempt)
    }

    /// What `insist` gives, as a plain ball. A value that is too small to be written becomes a ball around 0.
    pub fn insist_on_ball<R: Real>(&self, target: &Target) -> Result<Ball<R>> {
        match self.insist::<R>(target) {
            Err(error) if error == unwritable() => Ok(Ball::within(Mag::exp(-MAX_EXP10), 53)),
            attempt => Ok(attempt?.value.to_ball()),
        }
    }

    fn attempt_directly<R: Real>(&self, target: &Target) -> Result<Attempt<R>> {
        target.check_interrupt()?;
        match &self.closed_form {
            Some(ClosedForm::Sum(terms)) => {
                let value = self.integral.value_of_terms(terms, target.bits as u32 + CLOSED_FORM_BITS)?;
                Ok(Attempt::new(value, self.engine.closed_form_method()))
            }
            Some(ClosedForm::Infinite { .. }) => Err(Error::new(ErrorKind::Unsupported, "the value is infinite")),
            None if self.is_method_open() => self.attempt_either(target),
            None => {
                let plan = self.first_plan::<R>(target)?;
                if let (MethodPlan::Series(series), Some(_), None) = (&plan, R::FIXED_BITS, self.engine.terms) {
                    check_fits_doubles(series, &self.estimate)?;
                }
                self.run(&plan, target)
            }
        }
    }

    fn is_method_open(&self) -> bool {
        self.engine.method == Method::Auto && self.engine.terms.is_none()
    }

    /// Where doubles cannot tell x from 0, encloses the value between those at a strike on either side.
    ///
    /// With its factor held fixed, an integral whose weight falls off is monotone in x, or is e^(−x) times one that is.
    fn straddle<R: Real>(&self, target: &Target) -> Option<Attempt<R>> {
        let (market, weight) = (self.integral.payout.market()?, self.integral.weight());
        let (size, margin) = (self.estimate.x.value.to_f64().abs(), CLEAR_OF_ZERO * self.estimate.x.error_in_doubles);
        let is_monotone = weight.degree() < 0 && weight.is_rational() && self.engine.terms.is_none();
        if !(is_monotone && size < margin && margin < MAX_STRADDLE) {
            return None;
        }
        let shift = size + 2.0 * margin;
        let at = |shift: f64| {
            let strike = market.strike.clone() * &(&Exact::one() + &Exact::from_f64(shift).ok()?).into();
            let moved = self.integral.at(Argument::Market(Market { strike, ..market.clone() }));
            Solver::new::<R>(self.engine, moved).ok()?.attempt_directly::<R>(target).ok()
        };
        let (below, above) = (at(-shift)?, at(shift)?);
        let hull = below.value.to_ball().union(&above.value.to_ball());
        let has_exponential = weight.power(Pole::Zero) == Power::Absent;
        let growth = hull.upper() * Mag::new(if has_exponential { 2.0 * shift } else { 0.0 });
        let method = if below.method == self.engine.closed_form_method() { above.method } else { below.method };
        Some(Attempt::new(hull.widened(growth).into(), method))
    }

    /// Tries the first plan, and the other method if that fails or, in doubles, is inaccurate.
    fn attempt_either<R: Real>(&self, target: &Target) -> Result<Attempt<R>> {
        let plan = self.first_plan::<R>(target)?;
        let first = self.run::<R>(&plan, target);
        // Ziv's loop cures a wide ball, but a double has only this attempt.
        let is_final = match &first {
            Ok(attempt) if R::FIXED_BITS.is_some() => attempt.is_good(target),
            Ok(attempt) => attempt.value.ball.is_finite(),
            Err(error) => *error == unwritable(),
        };
        if is_final {
            return first;
        }
        let other_plan = match plan {
            MethodPlan::Series(_) | MethodPlan::Poisson(_) => self.contour_plan::<R>(target).map(MethodPlan::Contour),
            MethodPlan::Contour(_) => self.series_plan::<R>(target),
        };
        let is_promising =
            |plan: &MethodPlan| first.is_err() || plan.may_reach::<R>(&self.estimate, accuracy_of(&first));
        match other_plan.ok().filter(is_promising).map(|plan| self.run::<R>(&plan, target)) {
            Some(Ok(second)) if first.is_err() || second.accuracy_bits() > accuracy_of(&first) => Ok(second),
            _ => first,
        }
    }

    /// The plan that `attempt` tries first. Planning takes time itself, so a clear winner spares the other's plan.
    pub fn first_plan<R: Real>(&self, target: &Target) -> Result<MethodPlan> {
        let series = || self.series_plan::<R>(target);
        let contour = || self.contour_plan::<R>(target).map(MethodPlan::Contour);
        if !self.is_method_open() {
            return if self.engine.method == Method::Contour { contour() } else { series() };
        }
        if R::FIXED_BITS.is_some() && !poisson::Plan::applies_to(&self.estimate) {
            // In doubles the contour is preferred, because less cancels in it than in the residue series. The one cell of
            // a Gamma law is the exception.
            let is_gamma =
                self.estimate.cumulant.as_sides().is_some_and(|sides| sides.iter().all(|side| side.beta.value == 0.0));
            if is_gamma
                && let Ok(MethodPlan::Series(plan)) = series()
                && plan.digits_lost + plan.digits_lost_within_cells < FEW_DIGITS
            {
                return Ok(MethodPlan::Series(plan));
            }
            return match contour() {
                Ok(plan) if plan.cost() < CHEAP_DOUBLE_CONTOUR => Ok(plan),
                Ok(plan) => Ok(series().ok().filter(|other| MUCH_FASTER * other.cost() < plan.cost()).unwrap_or(plan)),
                Err(error) => series().map_err(|_| error),
            };
        }
        match series() {
            Ok(plan) if plan.cost() < contour::Plan::least_cost::<R>(&self.estimate, target) => Ok(plan),
            Ok(plan) => Ok(contour().ok().filter(|other| other.cost() < plan.cost()).unwrap_or(plan)),
            Err(_) => contour(),
        }
    }

    pub fn run<R: Real>(&self, plan: &MethodPlan, target: &Target) -> Result<Attempt<R>> {
        let value = match plan {
            MethodPlan::Series(plan) => {
                let tally = series::sum::<R>(&self.integral, &self.estimate, plan, target)?.tally;
                let is_limited_by_rounding = (tally.truncation_error * Mag::new(8.0)).is_below(tally.value.radius());
                return Ok(Attempt { value: tally.value.into(), method: Method::Series, is_limited_by_rounding });
            }
            MethodPlan::Poisson(plan) => poisson::sum::<R>(&self.integral, &self.estimate, plan, target)?.value,
            MethodPlan::Contour(plan) => contour::sum::<R>(&[self.member()], plan, target)?.swap_remove(0).value,
        };
        Ok(Attempt::new(value, plan.method()))
    }

    pub fn member(&self) -> contour::Member<'_> {
        contour::Member { integral: &self.integral, estimate: &self.estimate }
    }

    /// The contour's plan, if it is within what is left of the limit on work.
    pub fn contour_plan<R: Real>(&self, target: &Target) -> Result<contour::Plan> {
        let plan = contour::Plan::new::<R>(&[self.member()], target)?;
        if target.budget.allows(plan.cost) { Ok(plan) } else { Err(plan.too_costly()) }
    }

    /// The series' plan, if it is within what is left of the limit on work.
    pub fn series_plan<R: Real>(&self, target: &Target) -> Result<MethodPlan> {
        let Self { integral, estimate, engine, .. } = self;
        if estimate.cumulant.as_normal_mixture().is_some() {
            let plan = poisson::Plan::new::<R>(integral, estimate, target, engine.terms)?;
            return if target.budget.allows(plan.cost) {
                Ok(MethodPlan::Poisson(plan))
            } else {
                Err(plan.too_costly())
            };
        }
        let plan = series::Plan::new::<R>(integral, estimate, target, engine.terms)?;
        if target.budget.allows(plan.cost) { Ok(MethodPlan::Series(Box::new(plan))) } else { Err(plan.too_costly()) }
    }
}

/// A hopeful forecast of the digits that cancel between cells. With few jumps the plan's own can be too high by
/// −log₁₀(activity): the cell of no jumps vanishes, and the others are that much smaller.
fn least_digits_lost(plan: &series::Plan, estimate: &SaddleEstimate) -> f64 {
    (plan.digits_lost + estimate.activity.log10().min(0.0)).max(0.0)
}

/// Refuses, before any summing, a series that doubles are predicted not to deliver, or to take long over.
fn check_fits_doubles(plan: &series::Plan, estimate: &SaddleEstimate) -> Result<()> {
    // The forecast within cells can be far too high, so it is no ground for a refusal.
    let lost = least_digits_lost(plan, estimate);
    let (kind, forecast) = if lost > ALL_DIGITS {
        (ErrorKind::Inaccurate, format!("keep no correct digit here: about {lost:.0} digits would cancel, of 16"))
    } else if plan.cost > FORCED_DOUBLE_SERIES {
        (ErrorKind::TooCostly, format!("take too long here: about {:.1e} cells", plan.ln_cells.exp()))
    } else {
        return Ok(());
    };
    Err(Error::new(kind, format!("the f64 series is predicted to {forecast}; use another method or backend")))
}
