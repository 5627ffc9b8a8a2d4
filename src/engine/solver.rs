//! Encloses the answer to one question, at a given effort, by the method that suits it.

use super::Engine;
use crate::contract::{Edge, Question, Survey};
use crate::effort::Effort;
use crate::error::Result;
use crate::real::{Ball, Real, Scaled};
use crate::{Error, ErrorKind, Exact, Method, series};

/// A ball around a value, and where it came from.
pub(crate) struct Estimate<R> {
    pub value: Scaled<R>,
    pub method: Method,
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

    /// The method to report for an edge, which is a series of no terms.
    pub fn edge_method(&self) -> Method {
        if self.engine.method == Method::Auto { Method::Series } else { self.engine.method }
    }

    pub fn estimate<R: Real>(&self, effort: &Effort) -> Result<Estimate<R>> {
        effort.check()?;
        match &self.edge {
            Some(Edge::Discounted(terms)) => {
                let value = discounted_sum(terms, &self.question.maturity, effort.goal as u32 + 24);
                return Ok(Estimate { value: value.into(), method: self.edge_method() });
            }
            Some(Edge::Infinite { .. }) => return Err(Error::new(ErrorKind::Unsupported, "the value is infinite")),
            None => {}
        }
        let plan = self.series_plan::<R>(effort)?;
        let outcome = series::sum::<R>(&self.question, &self.survey, &plan, effort)?;
        Ok(Estimate { value: outcome.tally.value.into(), method: Method::Series })
    }

    /// The series' plan, if it is within the limit on work.
    pub fn series_plan<R: Real>(&self, effort: &Effort) -> Result<series::Plan> {
        let plan = series::Plan::new::<R>(&self.question, &self.survey, effort, self.engine.terms)?;
        if plan.cost < self.engine.work_limit() { Ok(plan) } else { Err(plan.hopeless()) }
    }
}

/// Σ amount · e^(−rate · maturity).
fn discounted_sum<R: Real>(terms: &[(Exact, Exact)], maturity: &Exact, bits: u32) -> Ball<R> {
    terms.iter().fold(Ball::zero(bits), |sum, (amount, rate)| {
        sum + (-Ball::from_exact(&(rate * maturity), bits)).exp() * Ball::from_exact(amount, bits)
    })
}
