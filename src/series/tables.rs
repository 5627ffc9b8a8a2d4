//! The inner series of a double sum as tables, one set for each row and for each column.
//!
//! Each inner series is Σ cₙ / (b)ₙ or Σ cₙ (b)ₙ, where b depends on the cell, but the coefficients cₙ only on its row
//! or only on its column. With z = λx, y = λ/L and the rising factorial (b)ₙ,
//!
//! ```text
//! Uₙ = (Lx)ⁿ (−q)ₙ / n!        Σ uₙ          = u₀ Σ Uₙ / (−s)ₙ
//! Wₙ = z Wₙ₋₁ + Uₙ             Σ uₙ g(n − s) = u₀/(−s) · Σ e^(−z) Wₙ / (1 − s)ₙ
//! Vₙ = (Lx)ⁿ (1 + p)ₙ / n!     Σ vₙ g(n + 1) = v₀ Σ Vₙ g(n + 1) / (2 + s)ₙ
//! Yₙ = yⁿ / (1 − p)ₙ           Σ wₙ          = w₀ Σ Yₙ (−s)ₙ
//! ```
//!
//! The sums are linear in the coefficients, so the two tails of a price share one table, which has their prefactors in
//! it. A table also has the sign, and the constant factor, with which its series enters a cell.

use super::cell::CellEvaluator;
use super::factors::ExponentFactors;
use super::table_lengths::{Lengths, TableLengths};
use crate::real::{Ball, Coefficient, Coefficients, Form, Mag, Real};

/// A number that is a sum over components, and a bound on the sum of the sizes of its terms.
struct Combined<R> {
    value: Ball<R>,
    majorant: Mag,
}

impl<R: Real> Combined<R> {
    /// There must be a term.
    fn of(terms: impl Iterator<Item = Ball<R>>) -> Self {
        let terms = terms.map(|value| Self { majorant: value.upper(), value });
        let add =
            |sum: Self, term: Self| Self { value: sum.value + term.value, majorant: sum.majorant + term.majorant };
        terms.reduce(add).expect("a group has a component")
    }

    fn times(&self, factor: &Ball<R>, later_growth: Mag) -> Coefficient<R> {
        Coefficient { value: factor * &self.value, majorant: self.majorant * factor.upper(), later_growth }
    }
}

/// What the tables of w share, for the tails that take it in one of its two forms.
struct PowersOfFraction<R> {
    /// Σ prefactor · yⁿ.
    powers: Vec<Combined<R>>,
    /// An upper bound on each y.
    largest: Mag,
}

/// Components whose cells are summed as one: some of the tails, or the density.
pub(super) struct Group<R> {
    /// Their indices.
    pub components: Vec<usize>,
    pub is_density: bool,
    /// The coefficients of v, without (1 + p)ₙ.
    v_weights: Vec<Combined<R>>,
    /// For w as it stands, and for w with the sides exchanged.
    w_weights: [Option<PowersOfFraction<R>>; 2],
}

/// The tables of one row or one column.
pub(super) struct Line<R> {
    /// Its factors of u₀ and of the common factor, each with its Taylor coefficient.
    pub u_factor: Ball<R>,
    pub common_factor: Ball<R>,
    /// For each tail, its factor of λ^p μ^q, with the Taylor coefficient. A row's also has the prefactor.
    pub tempering_powers: Vec<Ball<R>>,
    /// For each group, the table of v if this is a row, and of u if it is a column.
    pub confluent: Vec<Coefficients<R>>,
    /// For each group, the table of the form of w that belongs to this side, if a tail takes that form.
    pub w: Vec<Option<Coefficients<R>>>,
}

/// Makes the tables of any row or column.
pub(super) struct TableMaker<'a, R> {
    pub evaluator: &'a CellEvaluator<'a, R>,
    pub groups: Vec<Group<R>>,
    lengths: TableLengths,
    /// Lx.
    argument: Ball<R>,
    /// Lx / (n + 1).
    steps: Vec<Ball<R>>,
}

impl<'a, R: Real> TableMaker<'a, R> {
    /// With `keeps_components_apart`, each component is a group of its own.
    pub fn new(evaluator: &'a CellEvaluator<'a, R>, lengths: TableLengths, keeps_components_apart: bool) -> Self {
        let reflection = evaluator.reflection;
        let argument = &reflection.x * &reflection.strip_width;
        let longest_row = lengths.rows.iter().copied().fold(Lengths::default(), Lengths::max);
        let longest = lengths.columns.iter().copied().fold(longest_row, Lengths::max);
        let steps = (1..=longest.confluent).map(|n| &argument / n as i32).collect();
        let mut maker = Self { evaluator, groups: Vec::new(), lengths, argument, steps };
        let indices: Vec<usize> = (0..reflection.components.len()).collect();
        let is_tail = |index: &usize| !reflection.components[*index].is_density;
        let groups = indices.chunk_by(|a, b| !keeps_components_apart && is_tail(a) && is_tail(b));
        maker.groups = groups.map(|components| maker.group(components, longest_row)).collect();
        maker
    }

    /// Every cell is in a row, so no table of v or w is longer than in the `longest_row`.
    fn group(&self, indices: &[usize], longest_row: Lengths) -> Group<R> {
        let CellEvaluator { reflection, tails, .. } = self.evaluator;
        let prefactor = |index: usize| &reflection.components[index].prefactor;
        let is_density = reflection.components[indices[0]].is_density;
        // This is (Lx)^(n+1) / n!.
        let mut power = self.argument.clone();
        let v_weight = |n: usize| {
            let weight = Combined::of(indices.iter().map(|&index| match is_density {
                true => -(prefactor(index) * &power / &reflection.x),
                false => prefactor(index) * &power * &tails[index].g_at_integers[n],
            }));
            power *= &self.steps[n];
            weight
        };
        let w_weights = [false, true].map(|is_exchanged| {
            let taking_form = indices.iter().filter(|&&index| !is_density && tails[index].is_exchanged == is_exchanged);
            let mut terms: Vec<_> =
                taking_form.map(|&index| (prefactor(index).clone(), tails[index].fraction(is_exchanged))).collect();
            let largest = terms.iter().map(|(_, fraction)| fraction.upper()).reduce(Mag::max)?;
            let next_power = |_| {
                let power = Combined::of(terms.iter().map(|(term, _)| term.clone()));
                terms.iter_mut().for_each(|(term, fraction)| *term *= &**fraction);
                power
            };
            Some(PowersOfFraction { powers: (0..longest_row.w).map(next_power).collect(), largest })
        });
        let v_weights = (0..longest_row.confluent).map(v_weight).collect();
        Group { components: indices.to_vec(), is_density, v_weights, w_weights }
    }

    /// The tables of a row whose p is not an integer.
    pub fn row(&self, row: &ExponentFactors<R>, taylor_coefficient: &Ball<R>) -> Line<R> {
        let mut line = self.line(row, taylor_coefficient, false);
        // By the reflection formula, 1/(Γ(1 + p) Γ(−p)) = −sin(πp)/π.
        line.u_factor *= &-row.sine.clone().finite_part();
        for (power, tail) in line.tempering_powers.iter_mut().zip(self.evaluator.reflection.tails()) {
            *power *= &tail.prefactor;
        }
        line
    }

    /// The tables of a column.
    pub fn column(&self, column: &ExponentFactors<R>, taylor_coefficient: &Ball<R>) -> Line<R> {
        self.line(column, taylor_coefficient, true)
    }

    fn line(&self, factors: &ExponentFactors<R>, taylor_coefficient: &Ball<R>, is_column: bool) -> Line<R> {
        let exponent = &factors.exponent;
        let lengths = if is_column { self.lengths.columns[factors.index] } else { self.lengths.rows[factors.index] };
        // The series v and w of a partial sum end at its order.
        let within_order = |length: usize| self.evaluator.order.map_or(length, |order| length.min(order));
        let confluent = |group| match is_column {
            true => self.u(group, exponent, lengths.confluent),
            false => self.v(group, exponent, within_order(lengths.confluent)),
        };
        let w = |group: &Group<R>| {
            let weights = group.w_weights[usize::from(is_column)].as_ref()?;
            (!factors.proximity.is_natural()).then(|| self.w(weights, exponent, is_column, within_order(lengths.w)))
        };
        Line {
            u_factor: &factors.x_power * taylor_coefficient,
            common_factor: factors.reciprocal_gamma.clone().finite_part()
                * &factors.strip_width_power
                * taylor_coefficient,
            tempering_powers: factors.tempering_powers.iter().map(|power| power * taylor_coefficient).collect(),
            confluent: self.groups.iter().map(confluent).collect(),
            w: self.groups.iter().map(w).collect(),
        }
    }

    /// A bound on Lx |top + k| / (n + k + 1) for all k ≥ 0.
    fn confluent_growth(&self, top: &Ball<R>, n: usize) -> Mag {
        self.argument.upper().max(top.upper() * self.steps[n].upper())
    }

    /// Uₙ · prefactor / x for the density, and −Σ prefactor · e^(−z) Wₙ for tails.
    fn u(&self, group: &Group<R>, q: &Ball<R>, length: usize) -> Coefficients<R> {
        /// One component's weight · Wₙ and its majorant. The density is like a tail with z = 0.
        struct Running<R> {
            weight: Ball<R>,
            z: Ball<R>,
            sum: Combined<R>,
        }
        let reflection = self.evaluator.reflection;
        let zero = || Ball::zero(q.bits());
        let start = |&index: &usize| {
            let component = &reflection.components[index];
            let (weight, z) = match group.is_density {
                true => (&component.prefactor / &reflection.x, zero()),
                false => (-&component.prefactor * component.lower_gamma.decay(), &component.lambda * &reflection.x),
            };
            Running { weight, z, sum: Combined { value: zero(), majorant: Mag::ZERO } }
        };
        let mut running: Vec<_> = group.components.iter().map(start).collect();
        let largest_z = running.iter().map(|own| own.z.upper()).fold(Mag::ZERO, Mag::max);
        let mut u = Ball::one(q.bits());
        let coefficient = |n: usize| {
            if Some(n) == self.evaluator.order {
                u = zero();
            }
            let top = -q + n as i32;
            let mut all = Coefficient { value: zero(), majorant: Mag::ZERO, later_growth: largest_z };
            for Running { weight, z, sum } in &mut running {
                let term = &u * &*weight;
                sum.majorant = sum.majorant * z.upper() + term.upper();
                sum.value *= &*z;
                sum.value += &term;
                all.value += &sum.value;
                all.majorant += sum.majorant;
            }
            all.later_growth += self.confluent_growth(&top, n);
            u = top * &u * &self.steps[n];
            all
        };
        Coefficients::new((0..length).map(coefficient), Form::Quotient, false)
    }

    /// Lx Vₙ times −prefactor / x for the density, and times Σ prefactor · g(n + 1) for tails.
    fn v(&self, group: &Group<R>, p: &Ball<R>, length: usize) -> Coefficients<R> {
        let mut rising = Ball::one(p.bits());
        let coefficient = |(n, weight): (usize, &Combined<R>)| {
            let top = p + (n as i32 + 1);
            let coefficient = weight.times(&rising, self.confluent_growth(&top, n));
            rising *= &top;
            coefficient
        };
        let is_complete = self.evaluator.order == Some(length);
        Coefficients::new(group.v_weights[..length].iter().enumerate().map(coefficient), Form::Quotient, is_complete)
    }

    /// Σ prefactor · Yₙ / p. With the sides exchanged, the `exponent` is q and the sign is the other.
    fn w(
        &self,
        weights: &PowersOfFraction<R>,
        exponent: &Ball<R>,
        is_exchanged: bool,
        length: usize,
    ) -> Coefficients<R> {
        let mut reciprocal = if is_exchanged { -exponent.recip() } else { exponent.recip() };
        let coefficient = |(n, weight): (usize, &Combined<R>)| {
            let bottom = -exponent + (n as i32 + 1);
            let later_growth = if bottom.is_positive() { weights.largest / bottom.lower() } else { Mag::INFINITY };
            let coefficient = weight.times(&reciprocal, later_growth);
            reciprocal /= &bottom;
            coefficient
        };
        let form = Form::Product { least_ratio: weights.largest.to_f64() };
        let is_complete = self.evaluator.order == Some(length);
        Coefficients::new(weights.powers[..length].iter().enumerate().map(coefficient), form, is_complete)
    }
}
