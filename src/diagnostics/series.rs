//! The residue series of one case, cell by cell.

use crate::engine::Solver;
use crate::error::Result;
use crate::integral::Integral;
use crate::real::{Ball, Mag, Real, RealBall, Sum};
use crate::target::Target;
use crate::{Case, Engine, Error, ErrorKind, Method, Summation, series};

/// How often the cells are computed again with more bits, if their sum falls short of the digits.
const MAX_RAISES: usize = 3;

/// One term of the double sum, with all its factors. It is itself a sum of hypergeometric series.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cell<R> {
    /// The index j, which is the power of the intensity of the side whose jumps point towards x.
    pub row: usize,
    /// The index m, which is the power of the intensity of the other side.
    pub column: usize,
    /// What the cell adds to the value.
    pub value: RealBall<R>,
}

/// The residue series of Agazzotti and Aguilar for one case, in the number type `R`. [`Engine::series`] makes it.
///
/// The value is the [`constant`](Self::constant), plus the [`cells`](Self::cells), plus the
/// [`remainder`](Self::remainder).
#[derive(Clone, Debug)]
pub struct Series<R> {
    constant: RealBall<R>,
    cells: Vec<Cell<R>>,
    remainder: RealBall<R>,
}

impl Engine {
    /// The series of a case, in the number type `R` whatever the engine's backend is.
    ///
    /// It has the cells and the precision that the engine's digits need. All cells have about the same absolute error,
    /// so a small one has fewer correct digits. With [`Engine::terms`] the cells are those of the paper's partial sum.
    /// In doubles it is summed even if every digit cancels, and the radii then show that.
    ///
    /// ```
    /// use tempered_stable::real::Wide;
    /// use tempered_stable::{Case, Engine, Quantity, Summation, TsPlus};
    ///
    /// let model = TsPlus { alpha_p: "0.44", beta_p: "0.7", lambda_p: "1.4" }.build()?;
    /// let series = Engine::default().series::<Wide>(&Case::of_law(&model, Quantity::Sf, 1, "0.5")?)?;
    /// let largest = series.cells().iter().map(|cell| cell.value.to_f64().abs()).fold(0.0, f64::max);
    /// assert!(largest > 10.0 * series.sum(Summation::Neumaier).to_f64());
    /// # Ok::<(), tempered_stable::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the settings are invalid, the case has no series, or its cells would pass the limit on work.
    pub fn series<R: Real>(&self, case: &Case) -> Result<Series<R>> {
        let engine = self.moved_to(R::BACKEND);
        engine.validate()?;
        if engine.method == Method::Contour {
            return Err(Error::in_option("method", "the method contour has no cells; leave the method out"));
        } else if super::reference::is_inverse(case) {
            let message =
                format!("{} is not itself the sum of a series; ask for what it is made from", case.quantity());
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        engine.environment.run(|| {
            let solver = Solver::new::<R>(&engine, Integral::new(case))?;
            let work_limit = engine.work_limit();
            let mut target = solver.raised(&engine.target(&work_limit));
            let wanted = target.bits;
            let mut series = Series::new(&solver, &target)?;
            for _ in 0..if R::FIXED_BITS.is_some() { 0 } else { MAX_RAISES } {
                let accuracy = series.sum(Summation::Naive).0.accuracy_bits();
                if accuracy >= wanted {
                    break;
                }
                target = target.after_shortfall(wanted, accuracy);
                series = Series::new(&solver, &target)?;
            }
            Ok(series)
        })
    }
}

impl<R: Real> Series<R> {
    fn new(solver: &Solver, target: &Target) -> Result<Self> {
        let plan = super::cancellation::plan_series::<R>(solver, target)?;
        if !target.budget.allows(plan.cost) {
            return Err(plan.too_costly());
        }
        let terms = series::cells::<R>(&solver.integral, &solver.estimate, &plan, target)?;
        let cells_of = |(row, values): (usize, Vec<Ball<R>>)| {
            values.into_iter().enumerate().map(move |(column, value)| Cell { row, column, value: RealBall(value) })
        };
        Ok(Self {
            remainder: RealBall(Ball::within(terms.remainder, terms.constant.bits())),
            constant: RealBall(terms.constant),
            cells: terms.rows.into_iter().enumerate().flat_map(cells_of).collect(),
        })
    }

    /// The part of the value that is outside the series, such as the discounted payoff of an option in the money.
    pub fn constant(&self) -> &RealBall<R> {
        &self.constant
    }

    /// The cells, row after row. A row is as long as its cells matter, and one that vanishes may have none.
    pub fn cells(&self) -> &[Cell<R>] {
        &self.cells
    }

    /// A ball around 0 that holds the sum of all the cells that are left out. It is 0 for the paper's partial sum.
    pub fn remainder(&self) -> &RealBall<R> {
        &self.remainder
    }

    /// For each cell, the constant plus the cells up to that one, added in the given way.
    pub fn partial_sums(&self, summation: Summation) -> Vec<RealBall<R>> {
        let mut sums = Vec::with_capacity(self.cells.len());
        self.add_up(summation, Mag::ZERO, |sum| sums.push(RealBall(sum.clone().finish().value)));
        sums
    }

    /// The last partial sum with the remainder, which encloses the value.
    pub fn sum(&self, summation: Summation) -> RealBall<R> {
        RealBall(self.add_up(summation, self.remainder.0.radius(), |_| {}))
    }

    /// Shows `observe` the sum after each cell, and returns the total widened by `rest`.
    fn add_up(&self, summation: Summation, rest: Mag, mut observe: impl FnMut(&Sum<R>)) -> Ball<R> {
        crate::real::Environment::default().run(|| {
            let bits = self.constant.0.bits();
            let mut sum = Sum::by(summation, bits);
            sum.add(&self.constant.0);
            for cell in &self.cells {
                sum.add(&cell.value.0.with_bits(bits));
                observe(&sum);
            }
            sum.truncate(rest);
            sum.finish().value
        })
    }
}
