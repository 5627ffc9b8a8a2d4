//! A side: the jumps of one direction, with the Lévy density α e^(−λx) / x^(1+β) for jumps of size x > 0.
//!
//! Let s be 1 for upward jumps and −1 for downward ones, and let u = 1 − sz/λ. The cumulant is α Γ(−β) λ^β (u^β − 1),
//! which has removable or real singularities at β = 0 and β = 1. With the Box-Cox transform B(u, p) = (u^p − 1)/p and
//! the *coefficient* c = α Γ(2 − β), we use one of two forms that have none:
//!
//! ```text
//! plain, for β ≤ 0.9:      ψ(z) = height · B(u, β)             height = c λ^β / (β − 1)
//! shifted, for β > 0.9:    ψ(z) = height · u · B(u, β − 1)     height = c λ^β / β
//! ```
//!
//! The plain form is the whole cumulant. The shifted one leaves out a linear term, which is huge near β = 1. In both,
//! ψ″(z) = c (λ − sz)^(β − 2).
//!
//! For β < 0 there are finitely many jumps, Λ = height/β on average, and the jump transform is Λ u^β.
//!
//! An *untempered* side has λ = 0 and β > 0. Its forms are those of λ = 1 with u = −sz, and the plain one gains the
//! constant height/β. Seen from a point inside the strip, it is an ordinary side.
//!
//! docs/theory/parts.md proves the bounds.

use std::cmp::Ordering;

use crate::law::box_cox::{BoxCox, DoubleArgument, Extent, Shape, ln_room_left, logarithm_on_spiral};
use crate::law::centred_power::centred_power;
use crate::law::dual::Dual;
use crate::law::facts::Summand;
use crate::law::formula::Formula;
use crate::law::over::ComplexOver;
use crate::law::part::{
    Atom, Bounds, Decay, DoublePoint, Facts, InBalls, InDoubles, JumpDecay, Mass, OnRealAxis, Parameters, Quotient,
    Rates, SpiralPoint, SpiralValue, Support, Term, Tilted, Varying,
};
use crate::law::region::{Majorant, Region};
use crate::law::scalar::{Analytic, Scalar};
use crate::law::strip::{Direction, Point, Strip};
use crate::real::{Approx, Ball, Complex, ComplexDoubles, Doubles, Interval, Mag, Real, UNIT};

/// The β above which the shifted form is used.
const SHIFT_ABOVE: f64 = 0.9;
/// An upper bound on √3, which is the slope of a line at the angle π/3.
const ABOVE_ROOT_3: f64 = 1.74;

/// The jumps of one direction. At the maturity T, α stands for αT.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Side<N> {
    pub direction: Direction,
    pub alpha: N,
    pub beta: N,
    pub lambda: N,
    /// The factor k by which the side has been dilated, if it has. The other fields include it. At β = 1 it also
    /// gives the cumulant the term −sα ln(k) z.
    pub dilation: Option<N>,
    pub kind: SideKind,
}

/// What a model knows of a side beyond its numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SideKind {
    Ordinary,
    /// The law has an opposite side with the same α and β. Their linear terms have opposite poles at β = 1, and both
    /// leave theirs out.
    Paired,
    /// The field `alpha` holds the coefficient c. This is for an untempered side with 1 < β ≤ 2, whose α is 0 at β = 2.
    ByCoefficient,
}

impl<N> Side<N> {
    pub fn map<T>(&self, convert: &impl Fn(&N) -> T) -> Side<T> {
        Side {
            direction: self.direction,
            alpha: convert(&self.alpha),
            beta: convert(&self.beta),
            lambda: convert(&self.lambda),
            dilation: self.dilation.as_ref().map(convert),
            kind: self.kind,
        }
    }
}

/// How β stands to 0 and to −1. It is settled before β is rounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Jumps {
    InfinitelyMany,
    /// β < 0.
    Few,
    /// β < −1, so that their density tends to 0 at 0.
    FewAndSeldomSmall,
}

/// The reduced cumulant of a side, in the terms of the top of this file.
#[derive(Clone, Debug)]
pub(crate) struct SideCumulant<S> {
    pub direction: Direction,
    pub beta: S,
    /// β − 1, with a small relative error also where it is tiny.
    pub beta_minus_one: S,
    /// λ, or 1 for an untempered side.
    pub lambda: S,
    pub coefficient: S,
    dilation: Option<S>,
    jumps: Jumps,
    is_shifted: bool,
    is_paired: bool,
    /// The true λ of an untempered side. It is 0, but may have a derivative.
    no_tempering: Option<S>,
    term: BoxCox<S>,
    /// du/dz = −s/λ.
    u_slope: S,
}

impl<S> SideCumulant<S> {
    #[inline(always)]
    fn is_untempered(&self) -> bool {
        self.no_tempering.is_some()
    }

    pub fn map<T>(&self, convert: &impl Fn(&S) -> T) -> SideCumulant<T> {
        SideCumulant {
            direction: self.direction,
            beta: convert(&self.beta),
            beta_minus_one: convert(&self.beta_minus_one),
            lambda: convert(&self.lambda),
            coefficient: convert(&self.coefficient),
            dilation: self.dilation.as_ref().map(convert),
            jumps: self.jumps,
            is_shifted: self.is_shifted,
            is_paired: self.is_paired,
            no_tempering: self.no_tempering.as_ref().map(convert),
            term: self.term.map(convert),
            u_slope: convert(&self.u_slope),
        }
    }
}

impl<S: Analytic> SideCumulant<S> {
    #[inline]
    fn new(direction: Direction, [beta, beta_minus_one]: [S; 2], jumps: Jumps, lambda: S, coefficient: S) -> Self {
        let is_shifted = beta.to_f64() > SHIFT_ABOVE;
        let (power, divisor) = if is_shifted { (&beta_minus_one, &beta) } else { (&beta, &beta_minus_one) };
        Self {
            direction,
            dilation: None,
            jumps,
            is_shifted,
            is_paired: false,
            no_tempering: None,
            term: BoxCox::new(lambda.pow(&beta) * &coefficient / divisor, power.clone()),
            u_slope: lambda.recip() * -direction.sign(),
            beta,
            beta_minus_one,
            lambda,
            coefficient,
        }
    }

    #[inline]
    fn ln_u(&self, point: &Point<S>) -> S {
        if self.is_untempered() {
            point.distance(self.direction).ln()
        } else {
            ln_room_left(point, self.direction, &self.lambda)
        }
    }

    /// ψ at a real point, from height · B there.
    #[inline]
    fn value_from(&self, term: S, point: &Point<S>) -> S {
        if self.is_shifted {
            let value = term * point.distance(self.direction) / &self.lambda;
            // With u = λ − sz, the linear term that is left out lacks the constant λ · height/(β − 1).
            let moving = self.no_tempering.iter().filter(|lambda| !lambda.is_zero());
            moving.fold(value, |value, lambda| lambda.clone() * &self.term.height_over_power + &value)
        } else if self.is_untempered() {
            // Adding height/β to the term would cancel where u is small.
            point.distance(self.direction).pow(&self.beta) * &self.term.height_over_power
        } else {
            term
        }
    }
}

impl<N: Scalar> Parameters<N> for Side<N> {
    type Reduced<S> = SideCumulant<S>;

    #[inline]
    fn intensity(&mut self) -> &mut N {
        &mut self.alpha
    }

    fn mirrored(&self) -> Self {
        Self { direction: self.direction.opposite(), ..self.clone() }
    }

    fn jump_count(&self) -> Option<N> {
        self.beta.is_negative().then(|| self.moment(0))
    }

    fn dilated(self, factor: &N) -> Self {
        let dilation = Some(self.dilation.map_or_else(|| factor.clone(), |dilation| dilation * factor));
        let lambda = if self.lambda.is_zero() { self.lambda } else { self.lambda / factor };
        Self { alpha: self.alpha * &factor.pow(&self.beta), lambda, dilation, ..self }
    }

    #[inline]
    fn strip(&self) -> Strip<N> {
        Strip::from_fn(|direction| (direction == self.direction).then(|| self.lambda.clone()))
    }

    #[inline]
    fn reduced<S: Analytic>(&self, convert: &impl Fn(&N) -> S) -> SideCumulant<S> {
        let beta = convert(&self.beta);
        let (beta_minus_one, two_minus_beta) = if beta.to_f64() > SHIFT_ABOVE {
            (convert(&(self.beta.clone() - 1)), convert(&(-self.beta.clone() + 2)))
        } else {
            (beta.clone() - 1, -beta.clone() + 2)
        };
        let coefficient = match self.kind {
            SideKind::Ordinary | SideKind::Paired => convert(&self.alpha) * &two_minus_beta.gamma(),
            SideKind::ByCoefficient => convert(&self.alpha),
        };
        let no_tempering = self.lambda.vanishes().then(|| convert(&self.lambda));
        let lambda = if no_tempering.is_some() { beta.integer(1) } else { convert(&self.lambda) };
        let dilation = self.dilation.as_ref().map(convert);
        let jumps = match self.beta.is_negative() {
            false => Jumps::InfinitelyMany,
            true if (self.beta.clone() + 1).is_negative() => Jumps::FewAndSeldomSmall,
            true => Jumps::Few,
        };
        SideCumulant {
            is_paired: self.kind == SideKind::Paired,
            no_tempering,
            dilation,
            ..SideCumulant::new(self.direction, [beta, beta_minus_one], jumps, lambda, coefficient)
        }
    }
}

impl<N: Scalar> Side<N> {
    /// α Γ(n − β) λ^(β − n), which for n > β is the n-th moment of the sizes in the Lévy measure.
    fn moment(&self, n: i32) -> N {
        let shape = -self.beta.clone() + n;
        shape.gamma() * &self.lambda.pow(&-shape) * &self.alpha
    }
}

impl Facts for Side<Formula> {
    /// For β < 1 the side is the plain sum of its jumps. From β = 1 on that sum diverges, and the drift that makes up
    /// for it reaches the whole line.
    fn support(&self) -> Option<Support> {
        Some(if self.beta.compare_int(1)?.is_lt() { Support::HalfLine(self.direction) } else { Support::WholeLine })
    }

    fn mass(&self) -> Option<Mass> {
        if self.beta.compare_int(0)?.is_ge() {
            return Some(Mass::Diffuse);
        }
        let limit = match self.beta.compare_int(-1)? {
            Ordering::Less => Some(0.into()),
            Ordering::Equal => Some(self.alpha.clone()),
            Ordering::Greater => None,
        };
        let density_at_zero =
            Direction::BOTH.map(|end| if end == self.direction { limit.clone() } else { Some(0.into()) });
        Some(Mass::CompoundPoisson { count: self.moment(0), density_at_zero })
    }

    fn cumulant_of_order(&self, order: u32) -> Option<Formula> {
        let is_above_beta = self.beta.compare_int(order.into())?.is_lt();
        if self.lambda.is_zero() {
            return self.beta.compare_int(order.into())?.is_gt().then(|| 0.into());
        }
        is_above_beta.then(|| self.moment(order as i32) * self.direction.sign().pow(order))
    }

    fn tail_index(&self) -> Option<&Formula> {
        self.lambda.is_zero().then_some(&self.beta)
    }

    fn cumulant_at_one(&self) -> Option<Vec<Summand>> {
        let Self { direction, alpha, beta, lambda, dilation, .. } = self;
        let one = Formula::from(1);
        let tilted = lambda.clone() - direction.sign();
        let logarithm = |coefficient, numerator: &Formula, denominator: &Formula| Summand::Logarithm {
            coefficient,
            numerator: numerator.clone(),
            denominator: denominator.clone(),
        };
        let power =
            |coefficient, base: &Formula| Summand::Power { coefficient, base: base.clone(), exponent: beta.clone() };
        Some(match beta.as_exact()?.as_i64() {
            Some(..0) => vec![Summand::Constant(((tilted / lambda).pow(beta) - 1) * &self.moment(0))],
            Some(0) => vec![logarithm(alpha.clone(), lambda, &tilted)],
            Some(1) => vec![
                logarithm(alpha.clone() * &tilted, &tilted, &one),
                logarithm(alpha.clone() * lambda, &one, if lambda.is_zero() { &one } else { lambda }),
                logarithm(alpha.clone() * -direction.sign(), dilation.as_ref().unwrap_or(&one), &one),
            ],
            _ => vec![power(alpha.clone(), &tilted), power(-alpha.clone(), lambda)],
        })
    }

    fn gamma_law(&self) -> Option<(&Formula, &Formula)> {
        self.beta.is_zero().then_some((&self.alpha, &self.lambda))
    }
}

/// The rates are the derivatives of ln |height|, of −ln λ and of β.
impl<S: Analytic> Varying<S> for SideCumulant<Dual<S>> {
    fn rates(&self) -> Rates<S> {
        let (of_height, of_scale) = (self.term.height.relative_derivative(), -self.lambda.relative_derivative());
        [of_height, of_scale, self.beta.derivative.clone(), self.beta.value.integer(0)]
    }
}

impl<S: Analytic> OnRealAxis<S> for SideCumulant<S> {
    #[inline]
    fn linear_coefficient(&self) -> S {
        if !self.is_shifted {
            self.lambda.integer(0)
        } else if self.is_paired || self.beta_minus_one.vanishes() {
            // The whole term is −s c k^(1−β) (B(kλ, β − 1) + 1/(β − 1)) / β, for the dilation k. At β = 1 the cumulant is
            // defined as α ((λ − sz) ln(λ − sz) − λ ln λ) before any dilation, which also leaves out the pole.
            let (mut lambda, mut coefficient) = (self.lambda.clone(), self.coefficient.clone());
            if let Some(factor) = &self.dilation {
                lambda = lambda * factor;
                coefficient = coefficient / &factor.pow(&self.beta_minus_one);
            }
            lambda.ln().box_cox(&self.beta_minus_one) * &coefficient / &self.beta * -self.direction.sign()
        } else {
            self.term.height_over_power.clone() * &self.u_slope
        }
    }

    #[inline]
    fn value(&self, point: &Point<S>) -> S {
        self.value_from(self.term.at_real(&self.ln_u(point)), point)
    }

    #[inline]
    fn derivatives(&self, point: &Point<S>) -> [S; 2] {
        let distance = point.distance(self.direction);
        let size = distance.pow(&self.beta_minus_one) * &self.coefficient;
        let outward_slope = if self.is_shifted {
            ((-self.ln_u(point)).box_cox(&self.term.power) - 1) * &size / &self.beta
        } else {
            -size.clone() / &self.beta_minus_one
        };
        [outward_slope * self.direction.sign(), size / distance]
    }

    /// An untempered side has a mean only for β > 1, and then it is 0.
    fn slope_at_zero(&self, _: &Strip<S>) -> S {
        let slope = if self.is_untempered() { -self.term.height_over_power.clone() } else { self.term.height.clone() };
        slope * &self.u_slope
    }

    fn atom(&self) -> Option<Atom<S>> {
        // At β = −1 the coefficient is 2α.
        let density_at_zero = match self.term.shape {
            Shape::Reciprocal => Some(self.coefficient.clone() / 4),
            _ => (self.jumps == Jumps::FewAndSeldomSmall).then(|| self.beta.integer(0)),
        };
        (self.jumps != Jumps::InfinitelyMany)
            .then(|| Atom { count: self.term.height_over_power.clone(), density_at_zero })
    }

    /// At a fixed height, ψ is a function of δ/λ. So the second rate multiplies δψ′(δ), which is
    /// (βψ + height) (u − 1)/u in the plain form, and βψ (u − 1)/u + height · (u − 1) in the shifted one.
    #[inline(always)]
    fn variation<C: ComplexOver<S>>(&self, rates: &Rates<S>, delta: &Quotient<C>, term: &Term<C>) -> C {
        let [of_height, of_scale, of_beta, _] = rates;
        let mut sum = term.value.clone().times_real(of_height);
        if !of_scale.is_zero() {
            let multiple = term.value.clone().times_real(&(of_scale.clone() * &self.beta));
            let height = of_scale.clone() * &self.term.height;
            let ratio = delta.relative_change(&self.u_slope);
            sum = match self.is_shifted {
                false => multiple.plus_real(&height) * &ratio,
                true => multiple * &ratio + &delta.times(&(height * &self.u_slope)),
            } + &sum;
        }
        if !of_beta.is_zero() {
            let (ln_u, u) = match &term.logarithm {
                // Only a side in the plain form is taken along a spiral, which supplies the logarithm.
                Some(logarithm) => (logarithm.clone(), None),
                None => {
                    let change = delta.times(&self.u_slope);
                    (
                        change.logarithm_1p(),
                        if self.is_shifted { Some(change.plus_real(&of_beta.integer(1))) } else { None },
                    )
                }
            };
            sum = self.term.slope_in_power(&ln_u, u.as_ref(), &term.value).times_real(of_beta) + &sum;
        }
        sum
    }

    fn count_variation(&self, [of_height, _, of_beta, _]: &Rates<S>) -> Option<S> {
        (self.jumps != Jumps::InfinitelyMany).then(|| -(of_beta.clone() / &self.beta) + of_height)
    }

    /// ln φ = ln Λ + β ln u.
    fn jump_variation<C: ComplexOver<S>>(&self, rates: &Rates<S>, delta: &Quotient<C>, term: &Term<C>) -> Option<C> {
        let [_, of_scale, of_beta, _] = rates;
        let by_scale = delta.relative_change(&self.u_slope).times_real(&(of_scale.clone() * &self.beta));
        Some((term.logarithm.clone()?.times_real(of_beta) + &by_scale).plus_real(&self.count_variation(rates)?))
    }

    /// The tilted side has the same α and β, and its λ is the distance from the point to the branch point.
    fn tilted(&self, point: &Point<S>) -> Tilted<Self, S> {
        let term = self.term.at_real(&self.ln_u(point));
        let slope = if self.is_shifted { term.clone() * &self.u_slope } else { term.integer(0) };
        let betas = [self.beta.clone(), self.beta_minus_one.clone()];
        let reduced = Self::new(
            self.direction,
            betas,
            self.jumps,
            point.distance(self.direction).clone(),
            self.coefficient.clone(),
        );
        Tilted { value: self.value_from(term, point), slope, reduced }
    }

    #[inline]
    fn activity(&self, point: &Point<S>) -> f64 {
        self.coefficient.to_f64() * point.distance(self.direction).to_f64().powf(self.beta.to_f64())
    }

    #[inline]
    fn order(&self) -> f64 {
        self.beta.to_f64().max(if self.is_shifted { 1.0 } else { 0.0 })
    }
}

impl<R: Real> InBalls<R> for SideCumulant<Ball<R>> {
    #[inline]
    fn at(&self, delta: &Complex<R>) -> Complex<R> {
        debug_assert!(!self.is_untempered(), "only a tilted side is evaluated in balls");
        let u_minus_one = delta.clone() * &self.u_slope;
        let term = self.term.at(&u_minus_one);
        if self.is_shifted { term * &Complex { re: u_minus_one.re + 1, im: u_minus_one.im } } else { term }
    }

    fn on_spiral(&self, point: &SpiralPoint<R>) -> Option<SpiralValue<R>> {
        if self.is_shifted {
            return None;
        }
        let logarithm = logarithm_on_spiral(point, &self.u_slope);
        let jumps = self.atom().map(|atom| (logarithm[0].clone() * &self.beta).exp() * &atom.count);
        let (term, slope) = self.term.continued(logarithm);
        Some(SpiralValue { term, slope, jumps })
    }
}

impl SideCumulant<Approx> {
    #[inline(always)]
    fn u_at<D: Doubles>(&self, point: DoublePoint<D>) -> DoubleArgument<D> {
        let slope = point.error.splat(self.u_slope.value);
        let u_at_zero = if self.is_untempered() { 0.0 } else { 1.0 };
        let u = num_complex::Complex::new(point.z.re.fma(slope, slope.splat(u_at_zero)), point.z.im * slope);
        let u_minus_one = num_complex::Complex::new(point.z.re.fma(slope, slope.splat(u_at_zero - 1.0)), u.im);
        let error = point.error * self.u_slope.value.abs() + point.z.one_norm() * self.u_slope.error;
        DoubleArgument { u, u_minus_one, error, stretch: point.stretch }
    }
}

impl InDoubles for SideCumulant<Approx> {
    /// Both forms of the side have the second derivative c λ^β u^(β−2) in u.
    #[inline(always)]
    fn centred_near_zero<D: Doubles>(&self, point: DoublePoint<D>) -> Option<(num_complex::Complex<D>, D)> {
        if self.is_untempered() {
            return None;
        }
        let curvature = self.term.height * if self.is_shifted { &self.beta } else { &self.beta_minus_one };
        Some(centred_power(curvature, self.beta, self.u_at(point)))
    }

    #[inline(always)]
    fn at<D: Doubles>(&self, point: DoublePoint<D>) -> (num_complex::Complex<D>, D) {
        let argument @ DoubleArgument { u, error, .. } = self.u_at(point);
        let (mut term, term_error) = self.term.in_doubles(argument);
        if self.is_shifted {
            let u = if point.stretch > 0.0 { u.scaled(error.splat(point.stretch.exp())) } else { u };
            (term.times(u), term_error.fma(u.one_norm(), term.one_norm() * error))
        } else if self.is_untempered() {
            let constant = self.term.height_over_power;
            term.re = term.re + constant.value;
            (term, term_error + term.re.abs() * UNIT + constant.error)
        } else {
            (term, term_error)
        }
    }

    fn scale(&self) -> f64 {
        self.coefficient.value
    }

    /// The angle of u^β is β times that of u, which goes to π/2.
    #[inline(always)]
    fn oscillating_jumps(&self) -> Option<f64> {
        (self.beta.value < -1.0).then_some(self.term.height_over_power.value)
    }

    fn pole_order(&self) -> f64 {
        (-self.beta.value).max(0.0)
    }

    fn has_spiral(&self) -> bool {
        !self.is_shifted
    }

    fn cost(&self) -> (f64, f64) {
        self.term.cost()
    }
}

impl SideCumulant<Interval> {
    fn branch_point(&self) -> Interval {
        match self.direction {
            Direction::Up => self.lambda,
            Direction::Down => -self.lambda,
        }
    }

    /// For β < 1, a bound on how far Re ψ rises upwards from a box. It rises only while (1 − β) θ > π, for the angle θ
    /// of u, and then by no more than t |ψ′| ≤ c t^β / (1 − β) for each unit of τ.
    fn rise_upwards(&self, start: &Region) -> Mag {
        let altitude = start.altitude();
        let Some(slope) = self.slope_above(altitude) else { return Mag::INFINITY };
        // That rate falls as e^(βτ).
        let mut duration = if self.beta.is_negative() { Mag::ONE / self.beta.lower() } else { Mag::INFINITY };
        if self.beta.to_doubles().0 >= -0.5 {
            // The rise has ended once θ ≤ 2π/3.
            let offset = start.re - self.branch_point();
            let overshoot = if self.direction == Direction::Up { offset } else { -offset }.positive_part();
            duration = duration.min(Mag::new((overshoot * Mag::new(ABOVE_ROOT_3) / altitude).ln_bounds().1.max(0.0)));
        }
        slope * altitude * duration
    }
}

impl Bounds for SideCumulant<Interval> {
    fn size(&self, region: &Region) -> Majorant {
        let u = Extent::new(region, self.branch_point());
        if self.is_shifted { self.term.size(&u) * u.largest } else { self.term.size(&u) }
    }

    fn variation_size(&self, [of_height, of_scale, of_beta, _]: &Rates<Interval>, region: &Region) -> Majorant {
        let u = Extent::new(region, self.branch_point());
        let size = self.size(region);
        let by_term = if self.is_shifted { u.change } else { Majorant::constant(u.relative_change()) };
        let by_scale = size * (self.beta.upper() * u.relative_change()) + by_term * self.term.height.upper();
        size * of_height.upper() + by_scale * of_scale.upper() + size * u.half_logarithm(of_beta)
    }

    fn jump_variation_size(&self, [of_height, of_scale, of_beta, _]: &Rates<Interval>, region: &Region) -> Majorant {
        let u = Extent::new(region, self.branch_point());
        let of_count = of_height.upper() + of_beta.upper() / self.beta.lower();
        let by_scale = self.beta.upper() * of_scale.upper() * u.relative_change();
        Majorant::constant(of_count + by_scale) + u.logarithm() * of_beta.upper()
    }

    fn second_derivative(&self, region: &Region) -> Mag {
        if !region.misses_cut(self.branch_point(), self.direction) {
            return Mag::INFINITY;
        }
        // As β ≤ 2, |ψ″| is largest where the distance is least.
        let distance = region.nearest(self.branch_point());
        self.coefficient.upper() * distance.powf(self.beta.to_doubles()) / distance.mul_down(distance)
    }

    /// At the distance r from the branch point, Im ψ′(δ) ≥ c r^(β − 2) Im δ. This needs |1 − β| ≤ 1.
    fn decay_upwards(&self, start: &Region) -> Option<Decay> {
        let (least_beta, most_beta) = self.beta.to_doubles();
        if least_beta < 0.0 {
            return Some(Decay { rate: Mag::ZERO, power: Mag::ZERO, rise: self.rise_upwards(start) });
        }
        let distance = start.farthest(self.branch_point()).size;
        let sine = start.altitude().div_down(distance);
        let power = Mag::ONE.div_down(distance.powf((-most_beta, -least_beta)));
        let rate = self.coefficient.lower().mul_down(power).mul_down(sine).mul_down(sine);
        Some(Decay { rate, power: self.beta.lower(), rise: Mag::ZERO })
    }

    /// |u| is at least t e^τ / λ, so Φ = Λ (t/λ)^β. With l = ln(t/λ) ≥ 0, Λ − Φ ≥ |height| l / (1 + |β| l).
    fn jump_decay(&self, start: &Region) -> Option<JumpDecay> {
        let least_u = start.altitude().div_down(self.lambda.upper());
        let count = self.term.height_over_power.upper();
        let size = count * least_u.powf(self.beta.to_doubles());
        let logarithm = least_u.ln_bounds().0;
        let share = if logarithm >= 0.0 {
            let logarithm = Mag::new(logarithm);
            let fall = self.term.height.lower().mul_down(logarithm).div_down(Mag::ONE + self.beta.upper() * logarithm);
            Mag::exp(-fall.to_f64())
        } else {
            Mag::exp(size.to_f64())
        };
        self.beta.is_negative().then_some(JumpDecay { count, size, share, rate: self.beta.lower() })
    }

    /// In the plain form, |ψ′| = c r^(β − 1) / (1 − β) at the distance r from the branch point.
    fn slope_above(&self, altitude: Mag) -> Option<Mag> {
        let power = || altitude.powf(self.beta.to_doubles()) / altitude;
        (!self.is_shifted).then(|| self.coefficient.upper() * power() / self.beta_minus_one.lower())
    }
}
