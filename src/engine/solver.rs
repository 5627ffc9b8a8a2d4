//! Encloses the answer to one question, at a given effort, by the method that suits it.

use super::Engine;
use crate::contract::{Argument, Edge, Market, Question, Survey};
use crate::effort::Effort;
use crate::error::Result;
use crate::real::{Ball, Mag, Real, Scaled};
use crate::{Error, ErrorKind, Exact, Method, contour, series};

/// A ball around a value, and where it came from.
pub(crate) struct Estimate<R> {
    pub value: Scaled<R>,
    pub method: Method,
}

/// A double with this many correct bits is not worth a second method.
const GOOD_DOUBLE: f64 = 43.0;
/// A series in doubles that is predicted to lose this many digits keeps none, even if the prediction is 20% high.
const ALL_DIGITS: f64 = 19.0;
/// The most predicted time for a series in doubles, in nanoseconds.
const DOUBLE_SERIES_LIMIT: f64 = 3e8;
/// An x that is this many times its doubt has a sign that the methods can rely on.
const CLEAR_OF_ZERO: f64 = 4.0;

impl<R: Real> Estimate<R> {
    /// Whether it is about as accurate as another attempt at this effort would be.
    pub fn is_good(&self, effort: &Effort) -> bool {
        let wanted = if R::FIXED_BITS.is_some() { (effort.goal - 1.0).min(GOOD_DOUBLE) } else { effort.goal - 8.0 };
        self.value.ball.accuracy_bits() >= wanted
    }
}

pub(crate) enum Plan {
    Series(series::Plan),
    Contour(contour::Plan),
}

impl Plan {
    pub fn method(&self) -> Method {
        match self {
            Self::Series(_) => Method::Series,
            Self::Contour(_) => Method::Contour,
        }
    }

    /// The predicted time in nanoseconds.
    pub fn cost(&self) -> f64 {
        match self {
            Self::Series(plan) => plan.cost,
            Self::Contour(plan) => plan.cost,
        }
    }

    /// Whether it is worth trying for more than `accuracy` bits.
    fn may_reach<R: Real>(&self, survey: &Survey, accuracy: f64) -> bool {
        let (Some(bits), Self::Series(plan)) = (R::FIXED_BITS, self) else { return true };
        let lost = (least_digits_lost(plan, survey) + plan.digits_lost_within_cells / 2.0) * std::f64::consts::LOG2_10;
        f64::from(bits) - 4.0 - lost > accuracy.max(0.0) && plan.cost < 1e7
    }
}

pub(crate) struct Solver<'a> {
    pub engine: &'a Engine,
    pub question: Question,
    pub survey: Survey,
    pub edge: Option<Edge>,
}

impl<'a> Solver<'a> {
    pub fn new<R: Real>(engine: &'a Engine, question: Question) -> Result<Self> {
        let survey = Survey::new::<R>(&question)?;
        let edge = question.edge(survey.x_sign)?;
        Ok(Self { engine, question, survey, edge })
    }

    pub fn estimate<R: Real>(&self, effort: &Effort) -> Result<Estimate<R>> {
        effort.check()?;
        match &self.edge {
            Some(Edge::Discounted(terms)) => {
                let value = discounted_sum(terms, &self.question.maturity, effort.goal as u32 + 24);
                return Ok(Estimate { value: value.into(), method: self.engine.edge_method() });
            }
            Some(Edge::Infinite { .. }) => return Err(Error::new(ErrorKind::Unsupported, "the value is infinite")),
            None => {}
        }
        let direct = self.estimate_by_method::<R>(effort);
        if R::FIXED_BITS.is_none() || direct.as_ref().is_ok_and(|estimate| estimate.is_good(effort)) {
            return direct;
        }
        let accuracy = direct.as_ref().map_or(f64::NEG_INFINITY, |estimate| estimate.value.ball.accuracy_bits());
        let straddled = self.straddle::<R>(effort).filter(|other| other.value.ball.accuracy_bits() > accuracy);
        effort.check()?;
        straddled.map_or(direct, Ok)
    }

    fn estimate_by_method<R: Real>(&self, effort: &Effort) -> Result<Estimate<R>> {
        if self.engine.method == Method::Auto && self.engine.terms.is_none() {
            return self.estimate_by_either(effort);
        }
        let plan = self.first_plan::<R>(effort)?;
        if let (Plan::Series(series), Some(_), None) = (&plan, R::FIXED_BITS, self.engine.terms) {
            check_fits_doubles(series, &self.survey)?;
        }
        self.run(&plan, effort)
    }

    /// Where doubles cannot tell x from 0, encloses the value between those at a strike on either side.
    ///
    /// With the factor held fixed, an integral whose weight falls off is monotone in x, or is e^(−x) times one that is.
    fn straddle<R: Real>(&self, effort: &Effort) -> Option<Estimate<R>> {
        let (market, weight) = (self.question.market()?, self.question.weight);
        let (size, margin) = (self.survey.x.to_f64().abs(), CLEAR_OF_ZERO * self.survey.x_doubt);
        let is_monotone = weight.degree() < 0 && !weight.is_theta && self.engine.terms.is_none();
        if !(is_monotone && size < margin && margin < 1e-6) {
            return None;
        }
        let shift = size + 2.0 * margin;
        let at = |shift: f64| {
            let strike = &market.strike * &(&Exact::one() + &Exact::from_f64(shift).ok()?);
            let argument = Argument::Market(Market { strike, ..market.clone() });
            let solver = Solver::new::<R>(self.engine, Question { argument, ..self.question.clone() }).ok()?;
            if solver.edge.is_some() { solver.estimate::<R>(effort) } else { solver.estimate_by_method(effort) }.ok()
        };
        let (below, above) = (at(-shift)?, at(shift)?);
        let hull = below.value.to_ball().union(&above.value.to_ball());
        let growth = hull.upper() * Mag::new(if weight.at_zero == 0 { 2.0 * shift } else { 0.0 });
        let method = if below.method == self.engine.edge_method() { above.method } else { below.method };
        Some(Estimate { value: hull.widened(growth).into(), method })
    }

    /// The plan that `estimate` tries first.
    pub fn first_plan<R: Real>(&self, effort: &Effort) -> Result<Plan> {
        match self.engine.method {
            Method::Contour => self.contour_plan::<R>(effort).map(Plan::Contour),
            Method::Auto if self.engine.terms.is_none() => self.plans::<R>(effort).0,
            _ => self.series_plan::<R>(effort).map(Plan::Series),
        }
    }

    /// As `estimate`, but tries harder where a plan was too hopeful. The value must not be 0.
    pub fn insist<R: Real>(&self, effort: &Effort) -> Result<Estimate<R>> {
        let (mut estimate, mut raised) = (self.estimate::<R>(effort)?, *effort);
        for _ in 0..if R::FIXED_BITS.is_some() { 0 } else { 4 } {
            if estimate.is_good(effort) {
                break;
            }
            raised = raised.after_shortfall(effort.goal, estimate.value.ball.accuracy_bits());
            estimate = self.estimate(&raised)?;
        }
        Ok(estimate)
    }

    /// Tries the cheaper plan, and the other if the first fails or, in doubles, is inaccurate.
    fn estimate_by_either<R: Real>(&self, effort: &Effort) -> Result<Estimate<R>> {
        let (first, second) = self.plans::<R>(effort);
        let estimate = first.and_then(|plan| self.run::<R>(&plan, effort));
        let accuracy = estimate.as_ref().map_or(f64::NEG_INFINITY, |estimate| estimate.value.ball.accuracy_bits());
        // The precision loop cures a wide ball, but a double has only this attempt.
        let is_final = |estimate: &Estimate<R>| match R::FIXED_BITS {
            Some(_) => estimate.is_good(effort),
            None => estimate.value.ball.is_finite(),
        };
        if estimate.as_ref().is_ok_and(is_final) {
            return estimate;
        }
        match second()
            .filter(|plan| estimate.is_err() || plan.may_reach::<R>(&self.survey, accuracy))
            .map(|plan| self.run::<R>(&plan, effort))
        {
            Some(Ok(other)) if estimate.is_err() || other.value.ball.accuracy_bits() > accuracy => Ok(other),
            _ => estimate,
        }
    }

    /// The plan to try first, and a way to get the other. Planning the contour takes time itself.
    pub fn plans<R: Real>(&self, effort: &Effort) -> (Result<Plan>, impl FnOnce() -> Option<Plan>) {
        let series = || self.series_plan::<R>(effort).map(Plan::Series);
        let contour = || self.contour_plan::<R>(effort).map(Plan::Contour);
        let first = if R::FIXED_BITS.is_some() {
            contour().or_else(|error| series().map_err(|_| error))
        } else {
            match series() {
                Ok(plan) if plan.cost() < contour::Plan::least_cost::<R>(&self.survey, effort) => Ok(plan),
                Ok(plan) => Ok(contour().ok().filter(|other| other.cost() < plan.cost()).unwrap_or(plan)),
                Err(_) => contour(),
            }
        };
        let method = first.as_ref().map(Plan::method).ok();
        (first, move || if method? == Method::Series { contour().ok() } else { series().ok() })
    }

    pub fn run<R: Real>(&self, plan: &Plan, effort: &Effort) -> Result<Estimate<R>> {
        let value = match plan {
            Plan::Series(plan) => series::sum::<R>(&self.question, &self.survey, plan, effort)?.tally.value.into(),
            Plan::Contour(plan) => contour::sum::<R>(&[self.member()], plan, effort)?.swap_remove(0).value,
        };
        Ok(Estimate { value, method: plan.method() })
    }

    pub fn member(&self) -> contour::Member<'_> {
        contour::Member { question: &self.question, survey: &self.survey }
    }

    /// The contour's plan, if it is within the limit on work.
    pub fn contour_plan<R: Real>(&self, effort: &Effort) -> Result<contour::Plan> {
        let plan = contour::Plan::new::<R>(&[self.member()], effort)?;
        if plan.cost < self.engine.work_limit() { Ok(plan) } else { Err(plan.hopeless()) }
    }

    /// The series' plan, if it is within the limit on work.
    pub fn series_plan<R: Real>(&self, effort: &Effort) -> Result<series::Plan> {
        let plan = series::Plan::new::<R>(&self.question, &self.survey, effort, self.engine.terms)?;
        if plan.cost < self.engine.work_limit() { Ok(plan) } else { Err(plan.hopeless()) }
    }
}

/// A hopeful forecast of the digits that cancel between cells. With few jumps the plan's own can be too high by
/// −log₁₀(activity): the cell of no jumps vanishes, and the others are that much smaller.
fn least_digits_lost(plan: &series::Plan, survey: &Survey) -> f64 {
    (plan.digits_lost + survey.sketch.activity(&survey.saddle).log10().min(0.0)).max(0.0)
}

/// Refuses, before any summing, a series that doubles cannot deliver or would take long over.
fn check_fits_doubles(plan: &series::Plan, survey: &Survey) -> Result<()> {
    // The forecast within cells can be far too high, so it is no ground for a refusal.
    let lost = least_digits_lost(plan, survey);
    let (kind, reason) = if lost > ALL_DIGITS {
        (ErrorKind::Inaccurate, format!("has no correct digit here: about {lost:.0} digits would cancel, of 16"))
    } else if plan.cost > DOUBLE_SERIES_LIMIT {
        (ErrorKind::TooCostly, format!("would take too long here: about {:.1e} cells", plan.ln_cells.exp()))
    } else {
        return Ok(());
    };
    Err(Error::new(kind, format!("the f64 series {reason}; use another method or backend")))
}

/// Σ amount · e^(−rate · maturity).
fn discounted_sum<R: Real>(terms: &[(Exact, Exact)], maturity: &Exact, bits: u32) -> Ball<R> {
    terms.iter().fold(Ball::zero(bits), |sum, (amount, rate)| {
        sum + (-Ball::from_exact(&(rate * maturity), bits)).exp() * Ball::from_exact(amount, bits)
    })
}
