//! One cell: H(p, q) for a tail and G(p, q) for the density. With s = p + q,
//!
//! ```text
//! H = λ^p μ^q − Σ [ u_n g(n − s) + v_n g(n + 1) + w_n ]         G = Σ [ u_n + v_n ] / x
//!
//! u_0 = Γ(1+s) x^(−s) / (Γ(1+p) Γ(−p))      ratio  Lx (n − q) / ((n + 1)(n − s))
//! v_0 = common · Lx / (−1 − s)              ratio  Lx (n + 1 + p) / ((n + 1)(n + 2 + s))
//! w_0 = common / (−p)                       ratio  (λ/L) (n − s) / (n + 1 − p)
//! ```
//!
//! where common = Γ(−s) L^s / (Γ(−p) Γ(−q)). Only g and w depend on the measure, so all outputs
//! share u and v. Where s is an integer, q becomes q + ε, and each term gives its finite part.

use super::axis::Axis;
use super::grid::Cell;
use super::poles::Proximity;
use super::reflection::{Output, Reflection};
use super::shared::{Place, Shared};
use crate::Summation;
use crate::real::{Ball, Mag, Real, Sum, Tally};
use crate::special::{Cut, Gamma, Hypergeometric, Laurent, Linear};

/// What a tail's cells share.
pub(super) struct Tail<R> {
    /// λ/L and μ/L.
    shares: [Ball<R>; 2],
    /// g(1), g(2), ….
    g: Vec<Ball<R>>,
}

impl<R: Real> Tail<R> {
    pub fn new(reflection: &Reflection<R>, output: &Output<R>, count: usize) -> Self {
        let bits = reflection.x.bits();
        let mut g = vec![Ball::zero(53); count];
        let tolerance = output.lower_gamma.decay().lower() / Mag::new(count as f64 + 1.0);
        let tolerance = tolerance.times_power_of_two(-i64::from(bits));
        let first = Linear::constant(Ball::one(bits));
        output
            .lower_gamma
            .descend(&first, &vec![Mag::ONE; count], tolerance, |n, value| g[n] = value.clone().finite_part());
        Self { shares: [&output.lambda / &reflection.length, &output.mu / &reflection.length], g }
    }
}

/// What all cells share.
pub(super) struct Kernel<'a, R> {
    pub reflection: &'a Reflection<'a, R>,
    pub gamma: &'a Gamma<R>,
    /// One for each output that is a tail. Those come first.
    pub tails: Vec<Tail<R>>,
    pub ln_x: Ball<R>,
    pub ln_length: Ball<R>,
    pub summation: Summation,
    /// The paper's truncation order, if its partial sum is wanted.
    pub order: Option<usize>,
    /// What a ladder's members share, and the sign of x.
    pub shared: Option<(&'a Shared<R>, i32)>,
    /// The most terms of u, of v and of w.
    pub limits: [usize; 3],
}

/// The terms of u or v, and a bound on the norms of the rest.
struct Terms<R> {
    values: Vec<Laurent<R>>,
    rest: Mag,
}

impl<R: Real> Terms<R> {
    fn none() -> Self {
        Self { values: Vec::new(), rest: Mag::ZERO }
    }

    fn of(series: Hypergeometric<R>, cut: Cut) -> Self {
        let mut values = Vec::new();
        let rest = series.run(cut, |term| values.push(term.clone()));
        Self { values, rest }
    }
}

/// One cell while it is being summed.
struct Work<'a, R> {
    kernel: &'a Kernel<'a, R>,
    row: &'a Axis<R>,
    column: &'a Axis<R>,
    p: Linear<R>,
    q: Linear<R>,
    s: Linear<R>,
    bits: u32,
    /// The absolute error to aim for in each sum.
    tolerance: Mag,
}

impl<R: Real> Kernel<'_, R> {
    /// Adds each output's cell, times its coefficient and `weight`, to `total`.
    pub fn add_cell(&self, cell: Cell, axes: [&Axis<R>; 2], weight: &Ball<R>, tolerance: Mag, total: &mut Sum<R>) {
        let ([row, column], bits) = (axes, cell.bits);
        let factors: Vec<_> =
            self.reflection.outputs.iter().map(|output| output.coefficient.with_bits(bits) * weight).collect();
        let reach = |(output, factor): (&Output<R>, &Ball<R>)| match output.is_density && !self.reflection.x.is_zero() {
            true => factor.upper() / self.reflection.x.lower(),
            false => factor.upper(),
        };
        let tolerance = tolerance / self.reflection.outputs.iter().zip(&factors).map(reach).sum::<Mag>();
        let (p, q) = (row.exponent.with_bits(bits), column.exponent.with_bits(bits));
        let is_pole = matches!(cell.proximity, Proximity::Integer(_)) && !q.is_zero() && !row.proximity.is_natural();
        let s = Linear { value: cell.proximity.snap(&p + &q), slope: is_pole.into() };
        let q = Linear { value: q, slope: s.slope };
        let work = Work { kernel: self, row, column, p: Linear::constant(p), q, s, bits, tolerance };
        let (u, v, common) = work.shared_terms();
        for (index, (output, factor)) in self.reflection.outputs.iter().zip(&factors).enumerate() {
            let value = match output.is_density {
                true => work.density(&u, &v, &common),
                false => work.tail(index, &u, &v, &common),
            };
            total.merge(&value.scaled(factor).closed());
        }
    }
}

impl<R: Real> Work<'_, R> {
    fn cut(&self, series: usize, tolerance: Mag) -> Cut {
        match self.kernel.order {
            Some(order) if self.kernel.reflection.far.is_some() => Cut::Order(order),
            _ => Cut::Converged { tolerance, limit: self.kernel.limits[series] },
        }
    }

    fn shared(&self) -> Option<(&Shared<R>, Place)> {
        let ((shared, sign), row, column) = (self.kernel.shared?, self.row.index, self.column.index);
        (row.max(column) < Shared::<R>::MAX_INDEX).then_some((shared, (sign, row, column)))
    }

    /// Γ(1 + s) and 1/Γ(−s).
    fn gammas(&self) -> (Laurent<R>, Laurent<R>) {
        let Some((shared, place)) = self.shared() else { return self.kernel.gamma.pair(&self.s) };
        let compute = || {
            let (gamma, reciprocal) = self.kernel.gamma.pair(&self.s);
            (gamma, reciprocal, self.bits)
        };
        let (gamma, reciprocal, _) = shared.gammas.get(place, |known| known.2 >= self.bits, compute);
        (gamma, reciprocal)
    }

    /// base^s, from its value and the logarithm of the base.
    fn power(&self, row: &Ball<R>, column: &Ball<R>, logarithm: &Ball<R>) -> Laurent<R> {
        let value = row.with_bits(self.bits) * column;
        let derivative = (self.s.slope != 0).then(|| &value * logarithm);
        Laurent::new(0, value, derivative)
    }

    /// The terms of u and v, and `common`.
    fn shared_terms(&self) -> (Terms<R>, Terms<R>, Laurent<R>) {
        let (Self { kernel, row, column, p, q, s, .. }, reflection) = (self, self.kernel.reflection);
        let mut common = Laurent::constant(Ball::zero(self.bits));
        if row.proximity.is_natural() {
            return (Terms::none(), Terms::none(), common);
        }
        let x_power = || self.power(&row.x_power, &column.x_power, &-&kernel.ln_x);
        if q.value.is_zero() {
            // A one-sided cell: u has one term, and v and w vanish.
            let u = Terms { values: vec![x_power() * &row.reciprocal_gamma], rest: Mag::ZERO };
            return (u, Terms::none(), common);
        }
        let (gamma, reciprocal_gamma) = self.gammas();
        let column_gamma = column.perturbed_gamma.as_ref().filter(|_| s.slope != 0).unwrap_or(&column.reciprocal_gamma);
        common = self.power(&row.length_power, &column.length_power, &kernel.ln_length)
            * &reciprocal_gamma.recip()
            * &row.reciprocal_gamma
            * column_gamma;
        if reflection.x.is_zero() {
            return (Terms::none(), Terms::none(), common);
        }
        let argument = &(reflection.x.with_bits(self.bits) * &reflection.length);
        let first_u = x_power() * &gamma * &-row.sine.clone();
        let mut first_v = common.clone() * argument;
        first_v.div_linear(&s.plus(1).negated());
        let u = Hypergeometric { term: first_u, argument, top: q.negated(), bottom: s.negated(), is_confluent: true };
        let v = Hypergeometric { term: first_v, argument, top: p.plus(1), bottom: s.plus(2), is_confluent: true };
        (Terms::of(u, self.cut(0, self.tolerance)), Terms::of(v, self.cut(1, self.tolerance)), common)
    }

    fn density(&self, u: &Terms<R>, v: &Terms<R>, common: &Laurent<R>) -> Tally<R> {
        let reflection = self.kernel.reflection;
        let mut sum = Sum::new(self.kernel.summation, self.bits);
        if reflection.x.is_zero() {
            // Only v_0 / x is left, given s < −1.
            let mut limit = common.clone() * &reflection.length;
            limit.div_linear(&self.s.plus(1).negated());
            sum.add(&if self.s.plus(1).value.is_negative() { limit.finite_part() } else { Ball::unknown(self.bits) });
            return sum.finish();
        }
        for term in u.values.iter().chain(&v.values) {
            sum.add(&term.clone().finite_part());
        }
        sum.truncate(u.rest + v.rest);
        sum.finish().scaled(&reflection.x.with_bits(self.bits).recip())
    }

    fn tail(&self, index: usize, u: &Terms<R>, v: &Terms<R>, common: &Laurent<R>) -> Tally<R> {
        let (output, tail) = (&self.kernel.reflection.outputs[index], &self.kernel.tails[index]);
        // This sum is −H.
        let mut sum = Sum::new(self.kernel.summation, self.bits);
        let norms: Vec<Mag> = u.values.iter().map(Laurent::norm).collect();
        let tolerance = match self.kernel.order {
            Some(_) => norms.iter().copied().sum::<Mag>().times_power_of_two(-i64::from(self.s.value.bits())),
            None => self.tolerance,
        };
        output.lower_gamma.descend(&self.s.negated(), &norms, tolerance, |n, g| {
            sum.add(&(g.clone() * &u.values[n]).finite_part());
        });
        for (term, g) in v.values.iter().zip(&tail.g) {
            sum.add(&(term.clone().finite_part() * g));
        }
        // Past the last term of u, n − s ≥ 1; and the norm of g(a) is at most 1/a + 1/a².
        let rung = self.s.negated().plus(u.values.len() as i32).clearance().max(Mag::ONE);
        sum.truncate(u.rest.times_power_of_two(1) / rung + v.rest / Mag::new(v.values.len() as f64 + 1.0));
        match self.shared() {
            Some((shared, place)) => {
                let compute = || {
                    let mut own = Sum::new(self.kernel.summation, self.bits);
                    self.add_constant_part(index, common, &mut own);
                    own.finish()
                };
                let suffices = |known: &Tally<R>| known.value.radius().is_below(self.tolerance.times_power_of_two(1));
                sum.merge(&shared.constants.get((place, index), suffices, compute));
            }
            None => self.add_constant_part(index, common, &mut sum),
        }
        sum.finish().negated()
    }

    /// Adds W − λ^p μ^q, where W = Σ w_n. That is also −W with the two sides exchanged.
    fn add_constant_part(&self, index: usize, common: &Laurent<R>, sum: &mut Sum<R>) {
        let (Self { kernel, row, column, .. }, shares) = (self, &self.kernel.tails[index].shares);
        let is_reflected = kernel.order.is_none() && !common.is_zero() && shares[0].to_f64() > 0.5;
        let (own, argument) = if is_reflected { (&self.q, &shares[1]) } else { (&self.p, &shares[0]) };
        let mut term = if is_reflected { -common.clone() } else { common.clone() };
        let mut series = Hypergeometric {
            term: common.clone(),
            argument,
            top: self.s.negated(),
            bottom: own.negated().plus(1),
            is_confluent: false,
        };
        let mut cut = self.cut(2, self.tolerance);
        if let (Proximity::Integer(p @ 0..), Cut::Order(order)) = (row.proximity, cut) {
            // 1/Γ(n + 1 − p) makes the terms before n = p vanish.
            term =
                self.power(&row.length_power, &column.length_power, &kernel.ln_length) * &argument.pow(&self.p.value);
            (series.top, series.bottom) = (self.q.negated(), Linear::constant(Ball::one(self.bits)));
            cut = Cut::Order(order.saturating_sub(p as usize));
        } else if !term.is_zero() {
            term.div_linear(&own.negated());
        }
        series.term = term;
        let rest = series.run(cut, |term| sum.add(&term.clone().finite_part()));
        sum.truncate(rest);
        // The paper's two-sided partial sum has the limit of these terms, 1, in their place.
        if !is_reflected && !matches!(cut, Cut::Order(_)) {
            sum.add(&-(row.tempering_powers[index].with_bits(self.bits) * &column.tempering_powers[index]));
        }
    }
}
