//! Sums one cell: H(p, q) for a tail probability and G(p, q) for the density. With s = p + q, and sums over n ≥ 0,
//!
//! ```text
//! H = λ^p μ^q − Σ [ u_n g(n − s) + v_n g(n + 1) + w_n ]         G = Σ [ u_n + v_n ] / x
//!
//! u_0 = Γ(1+s) x^(−s) / (Γ(1+p) Γ(−p))      u_(n+1) / u_n = Lx (n − q) / ((n + 1)(n − s))
//! v_0 = c · Lx / (−1 − s)                   v_(n+1) / v_n = Lx (n + 1 + p) / ((n + 1)(n + 2 + s))
//! w_0 = c / (−p)                            w_(n+1) / w_n = (λ/L) (n − s) / (n + 1 − p)
//! ```
//!
//! Here c = Γ(−s) L^s / (Γ(−p) Γ(−q)) is the *common factor*, and g(a) = z^(−a) γ(a, z) is the scaled lower incomplete
//! gamma function at z = λx. The series u and v are confluent hypergeometric. They do not depend on the measure, so all
//! components share them. Σ w_n − λ^p μ^q does not depend on x, and is called the *constant part*.
//!
//! Where s is an integer, the terms have poles that cancel in the sum. There q becomes q + ε, and each term gives its
//! finite part. docs/theory/series.md proves that, and the bounds on the terms that are left out.

use super::factors::ExponentFactors;
use super::grid::PlannedCell;
use super::poles::Proximity;
use super::reflection::{Component, Reflection};
use super::shared::{CellKey, Shared};
use crate::Summation;
use crate::real::{Ball, Mag, Real, Sum, Tally};
use crate::special::{Cut, Gamma, Hypergeometric, Laurent, Linear};

/// The numbers that all cells of one tail probability need.
pub(super) struct TailConstants<R> {
    /// λ/L, the argument of w.
    near_fraction: Ball<R>,
    /// μ/L, the argument of w with the sides exchanged.
    far_fraction: Ball<R>,
    /// g(1), g(2), …, which multiply the terms of v.
    pub g_at_integers: Vec<Ball<R>>,
    /// Whether w is summed with the sides exchanged, so that its term ratio tends to at most ½.
    pub is_exchanged: bool,
}

impl<R: Real> TailConstants<R> {
    /// `count` is the most terms that v will have in any cell. The paper's partial sum never exchanges the sides.
    pub fn new(reflection: &Reflection<R>, tail: &Component<R>, count: usize, is_partial_sum: bool) -> Self {
        let bits = reflection.x.bits();
        // Each g(n) is at least e^(−z)/n, so this tolerance gives all of them their full precision.
        let least_value = tail.lower_gamma.decay().lower() / Mag::new(count as f64 + 1.0);
        let tolerance = least_value.times_power_of_two(-i64::from(bits));
        let mut g_at_integers = vec![Ball::zero(53); count];
        let one = Linear::constant(Ball::one(bits));
        tail.lower_gamma.descend(&one, &vec![Mag::ONE; count], tolerance, |n, g| {
            g_at_integers[n] = g.clone().finite_part();
        });
        let near_fraction = &tail.lambda / &reflection.strip_width;
        let is_exchanged = !is_partial_sum && near_fraction.to_f64() > 0.5;
        Self { near_fraction, far_fraction: &tail.mu / &reflection.strip_width, g_at_integers, is_exchanged }
    }

    /// The argument of w, in one of its two forms.
    pub fn fraction(&self, is_exchanged: bool) -> &Ball<R> {
        if is_exchanged { &self.far_fraction } else { &self.near_fraction }
    }
}

/// The most terms that each inner series may have.
pub(super) struct TermLimits {
    pub u: usize,
    /// It must not exceed the count of any [`TailConstants`] of a two-sided law, or terms would be lost.
    pub v: usize,
    pub w: usize,
}

/// Sums any cell of one series, and holds what all its cells need.
pub(super) struct CellEvaluator<'a, R> {
    pub reflection: &'a Reflection<'a, R>,
    pub gamma: &'a Gamma<R>,
    /// One for each component that is a tail, at the same index.
    pub tails: Vec<TailConstants<R>>,
    pub ln_x: Ball<R>,
    /// ln L. It is an unknown ball for a one-sided law, which does not need it.
    pub ln_strip_width: Ball<R>,
    pub summation: Summation,
    /// The paper's truncation order, if its partial sum is wanted.
    pub order: Option<usize>,
    /// The cache of a ladder, if the integral is a member of one.
    pub shared: Option<&'a Shared<R>>,
    /// The sign of the near side's jumps before the reflection.
    pub sign: i32,
    pub limits: TermLimits,
}

impl<R: Real> CellEvaluator<'_, R> {
    /// The ladder's cache and a cell's key, if the cell is to be cached.
    fn cache(&self, [row, column]: [&ExponentFactors<R>; 2]) -> Option<(&Shared<R>, CellKey)> {
        Some((self.shared?, CellKey::new(self.sign, row.index, column.index)?))
    }

    /// Γ(1 + s) and 1/Γ(−s) for a cell, with at least the bits of `s`.
    pub fn gammas(&self, cell: [&ExponentFactors<R>; 2], s: &Linear<R>) -> (Laurent<R>, Laurent<R>) {
        let Some((shared, key)) = self.cache(cell) else { return self.gamma.pair(s) };
        let compute = || {
            let (gamma, reciprocal) = self.gamma.pair(s);
            (gamma, reciprocal, s.value.bits())
        };
        let (gamma, reciprocal, _) = shared.gammas.get(key, |(_, _, bits)| *bits >= s.value.bits(), compute);
        (gamma, reciprocal)
    }

    /// Adds a cell to `total`, once for each component, times `taylor_coefficient` and that component's prefactor.
    /// `tolerance` is the error in `total` to aim for from cutting each inner series.
    pub fn add_cell(
        &self,
        cell: PlannedCell,
        [row, column]: [&ExponentFactors<R>; 2],
        taylor_coefficient: &Ball<R>,
        tolerance: Mag,
        total: &mut Sum<R>,
    ) {
        let Reflection { components, x, .. } = self.reflection;
        let bits = cell.bits;
        let multipliers: Vec<_> =
            components.iter().map(|component| component.prefactor.with_bits(bits) * taylor_coefficient).collect();
        // How much an error in an inner series is magnified on its way into the total.
        let magnification = |(component, multiplier): (&Component<R>, &Ball<R>)| {
            if component.is_density && !x.is_zero() { multiplier.upper() / x.lower() } else { multiplier.upper() }
        };
        let tolerance = tolerance / components.iter().zip(&multipliers).map(magnification).sum::<Mag>();

        let p = row.exponent.with_bits(bits);
        let q = column.exponent.with_bits(bits);
        // A cell with q = 0 is one-sided and one with p = 0, 1, 2, … vanishes, so neither needs a limit.
        let is_pole = matches!(cell.proximity, Proximity::Integer(_)) && !q.is_zero() && !row.proximity.is_natural();
        let slope = i32::from(is_pole);
        let s = Linear { value: cell.proximity.snap(&p + &q), slope };
        let p = Linear::constant(p);
        let q = Linear { value: q, slope };
        let current = CurrentCell { evaluator: self, row, column, p, q, s, bits, tolerance };

        let terms = current.measure_free_terms();
        for (index, (component, multiplier)) in components.iter().zip(&multipliers).enumerate() {
            let value = if component.is_density { current.density(&terms) } else { current.tail(index, &terms) };
            total.merge(&value.scaled(multiplier).closed());
        }
    }
}

/// The first terms of u or of v.
struct TruncatedSeries<R> {
    terms: Vec<Laurent<R>>,
    /// A bound on the sum of the norms of all later terms.
    rest: Mag,
}

impl<R: Real> TruncatedSeries<R> {
    fn zero() -> Self {
        Self { terms: Vec::new(), rest: Mag::ZERO }
    }

    fn new(series: Hypergeometric<R>, cut: Cut) -> Self {
        let mut terms = Vec::new();
        let rest = series.run(cut, |term| terms.push(term.clone()));
        Self { terms, rest }
    }
}

/// The parts of a cell that are the same under both measures, and for the density.
struct MeasureFreeTerms<R> {
    u: TruncatedSeries<R>,
    v: TruncatedSeries<R>,
    /// c = Γ(−s) L^s / (Γ(−p) Γ(−q)).
    common_factor: Laurent<R>,
}

/// The cell that is being summed.
struct CurrentCell<'a, R> {
    evaluator: &'a CellEvaluator<'a, R>,
    row: &'a ExponentFactors<R>,
    column: &'a ExponentFactors<R>,
    /// On a pole, q and s have the slope 1 in ε. Otherwise no exponent depends on ε.
    p: Linear<R>,
    q: Linear<R>,
    s: Linear<R>,
    bits: u32,
    /// The absolute error to aim for in each inner series.
    tolerance: Mag,
}

impl<R: Real> CurrentCell<'_, R> {
    /// Where to end an inner series of at most `limit` terms. The paper cuts them only for a two-sided law.
    fn cut(&self, limit: usize) -> Cut {
        match self.evaluator.order {
            Some(order) if self.evaluator.reflection.far.is_some() => Cut::Order(order),
            _ => Cut::Converged { tolerance: self.tolerance, limit },
        }
    }

    /// base^s, from base^p and base^q. On a pole, the logarithm of the base gives the derivative in ε.
    fn power(&self, to_the_p: &Ball<R>, to_the_q: &Ball<R>, ln_base: &Ball<R>) -> Laurent<R> {
        let value = to_the_p.with_bits(self.bits) * to_the_q;
        let derivative = (self.s.slope != 0).then(|| &value * ln_base);
        Laurent::new(0, value, derivative)
    }

    /// x^(−s).
    fn x_power(&self) -> Laurent<R> {
        self.power(&self.row.x_power, &self.column.x_power, &-&self.evaluator.ln_x)
    }

    /// L^s.
    fn strip_width_power(&self) -> Laurent<R> {
        self.power(&self.row.strip_width_power, &self.column.strip_width_power, &self.evaluator.ln_strip_width)
    }

    fn measure_free_terms(&self) -> MeasureFreeTerms<R> {
        let Self { evaluator, row, column, p, q, s, .. } = self;
        let reflection = evaluator.reflection;
        let nothing = || MeasureFreeTerms {
            u: TruncatedSeries::zero(),
            v: TruncatedSeries::zero(),
            common_factor: Laurent::constant(Ball::zero(self.bits)),
        };
        if row.proximity.is_natural() {
            // Both u_0 and c have the factor 1/Γ(−p), which is 0.
            return nothing();
        }
        if q.value.is_zero() {
            // The cell is one-sided: u has the single term x^(−p) / Γ(−p), and c is 0.
            let u = TruncatedSeries { terms: vec![self.x_power() * &row.reciprocal_gamma], rest: Mag::ZERO };
            return MeasureFreeTerms { u, ..nothing() };
        }
        let (gamma, reciprocal_gamma) = evaluator.gammas([row, column], s);
        let column_reciprocal_gamma =
            column.perturbed_reciprocal_gamma.as_ref().filter(|_| s.slope != 0).unwrap_or(&column.reciprocal_gamma);
        let common_factor =
            self.strip_width_power() * &reciprocal_gamma.recip() * &row.reciprocal_gamma * column_reciprocal_gamma;
        if reflection.x.is_zero() {
            // Both sides are Gamma, so s < 0, and u and v vanish with x.
            return MeasureFreeTerms { common_factor, ..nothing() };
        }
        let argument = &(reflection.x.with_bits(self.bits) * &reflection.strip_width);
        // By the reflection formula, 1/(Γ(1 + p) Γ(−p)) = −sin(πp)/π.
        let first_u = self.x_power() * &gamma * &-row.sine.clone();
        let mut first_v = common_factor.clone() * argument;
        first_v.div_linear(&s.plus(1).negated());
        let u = Hypergeometric { term: first_u, argument, top: q.negated(), bottom: s.negated(), is_confluent: true };
        let v = Hypergeometric { term: first_v, argument, top: p.plus(1), bottom: s.plus(2), is_confluent: true };
        MeasureFreeTerms {
            u: TruncatedSeries::new(u, self.cut(evaluator.limits.u)),
            v: TruncatedSeries::new(v, self.cut(evaluator.limits.v)),
            common_factor,
        }
    }

    /// G(p, q).
    fn density(&self, MeasureFreeTerms { u, v, common_factor }: &MeasureFreeTerms<R>) -> Tally<R> {
        let reflection = self.evaluator.reflection;
        let mut sum = Sum::new(self.evaluator.summation, self.bits);
        if reflection.x.is_zero() {
            // If s < −1, only v_0 / x is left as x falls to 0. Otherwise there is no limit.
            let mut limit = common_factor.clone() * &reflection.strip_width;
            limit.div_linear(&self.s.plus(1).negated());
            sum.add(&if self.s.plus(1).value.is_negative() { limit.finite_part() } else { Ball::unknown(self.bits) });
            return sum.finish();
        }
        for term in u.terms.iter().chain(&v.terms) {
            sum.add(&term.clone().finite_part());
        }
        sum.truncate(u.rest + v.rest);
        sum.finish().scaled(&reflection.x.with_bits(self.bits).recip())
    }

    /// H(p, q), for the component at `index`.
    fn tail(&self, index: usize, MeasureFreeTerms { u, v, common_factor }: &MeasureFreeTerms<R>) -> Tally<R> {
        // This sum is −H.
        let mut sum = Sum::new(self.evaluator.summation, self.bits);
        self.add_u_part(index, u, &mut sum);
        for (term, g) in v.terms.iter().zip(&self.evaluator.tails[index].g_at_integers) {
            sum.add(&(term.clone().finite_part() * g));
        }
        sum.truncate(self.rest_with_g(u, v));
        self.add_constant_part_or_cached(index, common_factor, &mut sum);
        sum.finish().negated()
    }

    /// Adds u_n g(n − s) for each term of u that is kept.
    fn add_u_part(&self, index: usize, u: &TruncatedSeries<R>, sum: &mut Sum<R>) {
        let norms: Vec<Mag> = u.terms.iter().map(Laurent::norm).collect();
        // The size of a partial sum is not predicted, so there g gets the full precision.
        let tolerance = match self.evaluator.order {
            Some(_) => norms.iter().copied().sum::<Mag>().times_power_of_two(-i64::from(self.s.value.bits())),
            None => self.tolerance,
        };
        let lower_gamma = &self.evaluator.reflection.components[index].lower_gamma;
        lower_gamma.descend(&self.s.negated(), &norms, tolerance, |n, g| {
            sum.add(&(g.clone() * &u.terms[n]).finite_part());
        });
    }

    /// A bound on Σ u_n g(n − s) + Σ v_n g(n + 1) over the terms that are left out.
    fn rest_with_g(&self, u: &TruncatedSeries<R>, v: &TruncatedSeries<R>) -> Mag {
        // If the rest of u is finite and not 0, its terms all have n − s ≥ 1. For a ≥ 1, the norm of g(a) is at most
        // 1/a + 1/a² ≤ 2/a.
        let least_u_argument = self.s.negated().plus(u.terms.len() as i32).clearance().max(Mag::ONE);
        // The argument n + 1 does not depend on ε, so there the norm is g(a) ≤ 1/a.
        let least_v_argument = Mag::new(v.terms.len() as f64 + 1.0);
        u.rest.times_power_of_two(1) / least_u_argument + v.rest / least_v_argument
    }

    /// Adds the constant part. It comes from the ladder's cache if the radius there is below twice the tolerance,
    /// which allows as much again for rounding as for truncation.
    fn add_constant_part_or_cached(&self, index: usize, common_factor: &Laurent<R>, sum: &mut Sum<R>) {
        let Some((shared, key)) = self.evaluator.cache([self.row, self.column]) else {
            return self.add_constant_part(index, common_factor, sum);
        };
        let compute = || {
            let mut part = Sum::new(self.evaluator.summation, self.bits);
            self.add_constant_part(index, common_factor, &mut part);
            part.finish()
        };
        let suffices = |known: &Tally<R>| known.value.radius().is_below(self.tolerance.times_power_of_two(1));
        sum.merge(&shared.constant_parts.get((key, index), suffices, compute));
    }

    /// Adds the constant part, Σ w_n − λ^p μ^q.
    ///
    /// By the symmetry of the incomplete beta function, that is also −Σ w_n with the two sides exchanged.
    fn add_constant_part(&self, index: usize, common_factor: &Laurent<R>, sum: &mut Sum<R>) {
        let Self { evaluator, row, column, .. } = self;
        let constants = &evaluator.tails[index];
        // Where c is 0 because q is 0, 1, 2, …, the exchanged series would divide by 0.
        let is_exchanged = constants.is_exchanged && !common_factor.is_zero();
        let exponent = if is_exchanged { &self.q } else { &self.p };
        let argument = constants.fraction(is_exchanged);
        let mut series = Hypergeometric {
            term: if is_exchanged { -common_factor.clone() } else { common_factor.clone() },
            argument,
            top: self.s.negated(),
            bottom: exponent.negated().plus(1),
            is_confluent: false,
        };
        let mut cut = self.cut(evaluator.limits.w);
        if let (Proximity::Integer(p @ 0..), Cut::Order(order)) = (row.proximity, cut) {
            // Only the partial sum visits a row with p = 0, 1, 2, …. Each w_n has the factor 1/Γ(n + 1 − p), so the
            // series starts at n = p, with the term L^s (λ/L)^p.
            series.term = self.strip_width_power() * &argument.pow(&self.p.value);
            series.top = self.q.negated();
            series.bottom = Linear::constant(Ball::one(self.bits));
            cut = Cut::Order(order.saturating_sub(p as usize));
        } else if !series.term.is_zero() {
            series.term.div_linear(&exponent.negated());
        }
        let rest = series.run(cut, |term| sum.add(&term.clone().finite_part()));
        sum.truncate(rest);
        // Over all cells, the terms λ^p μ^q add up to a probability of 1. The paper's two-sided partial sum has that 1
        // in their place, and `sum_sharing` adds it.
        if !is_exchanged && !matches!(cut, Cut::Order(_)) {
            sum.add(&-(row.tempering_powers[index].with_bits(self.bits) * &column.tempering_powers[index]));
        }
    }
}
