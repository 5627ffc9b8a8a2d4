//! What a part of a law must supply.
//!
//! A part is two structs, each generic over a kind of number. The first holds its parameters. The second is its
//! reduced cumulant, called ψ here, with whatever is worth computing only once. ψ(0) is 0, and e^ψ is the moment
//! generating function of a probability law.
//!
//! | Trait | On | Gives |
//! |---|---|---|
//! | [`Parameters`] | The parameters | The strip, and ψ |
//! | [`Facts`] | The parameters, as formulas | What is known exactly. Each fact defaults to "unknown" |
//! | [`OnRealAxis`] | ψ | Its values at real points, and ψ seen from such a point |
//! | [`InBalls`] | ψ, in balls | Its values at complex points |
//! | [`InDoubles`] | ψ, in doubles | The same, for plans and for the quick contour |
//! | [`Bounds`] | ψ, in intervals | All that the contour's proof needs |
//!
//! A part with finitely many jumps, Λ on average, has ψ = φ − Λ. We call φ its *jump transform*: it is Λ times the moment
//! generating function of one jump, and tends to 0 far from the real axis.

use super::dual::Dual;
use super::facts::Summand;
use super::formula::Formula;
use super::over::ComplexOver;
use super::region::{Majorant, Region};
use super::scalar::{Analytic, Scalar};
use super::strip::{Direction, Point, Strip};
use crate::real::{Complex, Doubles, Interval, Mag, Real};

/// The parameters of a part, as numbers of the type `N`.
pub(crate) trait Parameters<N: Scalar> {
    /// The reduced cumulant, in numbers of the type `S`.
    type Reduced<S>;

    /// The parameter to which the cumulant is proportional. In a Lévy process it grows with the time.
    fn intensity(&mut self) -> &mut N;

    /// The part that has the law of minus this one.
    fn mirrored(&self) -> Self;

    /// The mean number of jumps, for a part that is known to have finitely many.
    fn jump_count(&self) -> Option<N> {
        None
    }

    /// The part whose values are a positive `factor` times those of this one.
    fn dilated(self, factor: &N) -> Self;

    /// The distances from 0 to the part's branch points.
    fn strip(&self) -> Strip<N>;

    /// The reduced cumulant. `convert` rounds a number, so any difference that may cancel is taken before it.
    fn reduced<S: Analytic>(&self, convert: &impl Fn(&N) -> S) -> Self::Reduced<S>;
}

/// An open set on which the density of a law is positive. It holds all the mass, apart from any atom at 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Support {
    /// The half line that goes from 0 in this direction.
    HalfLine(Direction),
    WholeLine,
}

/// Whether a part or a law has an atom.
#[derive(Clone, Debug)]
pub(crate) enum Mass {
    /// It has a density, and no atom.
    Diffuse,
    /// It is the sum of finitely many jumps, each of which has a density. So its only atom is e^−`count`, at 0.
    CompoundPoisson {
        /// Λ, the mean number of jumps.
        count: Formula,
        /// The limits at 0, from below and from above, of Λ times the density of one jump, less any part of it that is
        /// continuous there. `None` is infinite.
        density_at_zero: [Option<Formula>; 2],
    },
}

/// What is known exactly of a part.
///
/// These facts give values without any integral, so no certificate would catch a wrong one. A part states only
/// those that it can prove for its parameters.
pub(crate) trait Facts: Sized {
    /// Where the part has its mass.
    fn support(&self) -> Option<Support> {
        None
    }

    fn mass(&self) -> Option<Mass> {
        None
    }

    /// The derivative of the whole cumulant at 0, of an order from 1 up at which it is finite. A part may leave out its
    /// mean, which is of the order 1, if that is large beside the reduced cumulant.
    fn cumulant_of_order(&self, order: u32) -> Option<Formula>;

    /// For a part whose strip ends at 0, the least order of a moment that is infinite.
    fn tail_index(&self) -> Option<&Formula> {
        None
    }

    /// The terms that add up to the whole cumulant at z = 1.
    fn cumulant_at_one(&self) -> Option<Vec<Summand>> {
        None
    }

    /// The shape and the rate of the Gamma law that the part has, or its mirror image has.
    fn gamma_law(&self) -> Option<(&Formula, &Formula)> {
        None
    }
}

/// A reduced cumulant seen from a real point z₀, which is the Esscher tilt of the law by z₀:
///
/// ```text
/// ψ(z₀ + δ) = value + slope · δ + reduced(δ)
/// ```
#[derive(Clone, Debug)]
pub(crate) struct Tilted<C, S> {
    pub value: S,
    pub slope: S,
    pub reduced: C,
}

/// The numbers of [`Mass::CompoundPoisson`].
#[derive(Clone, Debug)]
pub(crate) struct Atom<S> {
    pub count: S,
    /// The mean of the two limits at 0, if it is finite and the part gives it.
    pub density_at_zero: Option<S>,
}

/// The derivatives of a part's numbers in one variable. Each part says what its own are.
pub(crate) type Rates<S> = [S; 4];

/// The complex point δ = `numerator` / `denominator`, which may be too far away to be written as one number.
pub(crate) struct Quotient<'a, C> {
    pub numerator: &'a C,
    /// It is 1 if it is absent.
    pub denominator: Option<&'a C>,
}

impl<C> Quotient<'_, C> {
    /// δ times a real factor.
    #[inline(always)]
    pub fn times<S>(&self, factor: &S) -> C
    where
        C: ComplexOver<S>,
    {
        let product = self.numerator.clone().times_real(factor);
        match self.denominator {
            Some(denominator) => product / denominator,
            None => product,
        }
    }

    /// (u − 1)/u for u = 1 + `slope` · δ, which stays bounded far away.
    #[inline(always)]
    pub fn relative_change<S: Scalar>(&self, slope: &S) -> C
    where
        C: ComplexOver<S>,
    {
        let change = self.numerator.clone().times_real(slope);
        let whole = match self.denominator {
            Some(denominator) => change.clone() + denominator,
            None => change.clone().plus_real(&slope.integer(1)),
        };
        change / &whole
    }
}

/// What is known of a part at a complex point.
#[derive(Clone)]
pub(crate) struct Term<C> {
    /// ψ there.
    pub value: C,
    /// The logarithm of whatever ψ is a power of, if that may be other than the principal one.
    pub logarithm: Option<C>,
}

impl<C> From<C> for Term<C> {
    #[inline(always)]
    fn from(value: C) -> Self {
        Self { value, logarithm: None }
    }
}

/// A reduced cumulant ψ in dual numbers, and so with its derivative in one variable.
pub(crate) trait Varying<S> {
    fn rates(&self) -> Rates<S>;
}

/// The part's [`Rates`], for those that have only the derivative of the factor to which ψ is proportional.
pub(super) fn rates_of_scale<S: Scalar>(scale: &Dual<S>) -> Rates<S> {
    [scale.relative_derivative(), scale.value.integer(0), scale.value.integer(0), scale.value.integer(0)]
}

/// A reduced cumulant ψ at real points of the strip.
pub(crate) trait OnRealAxis<S: Analytic>: Sized {
    /// The coefficient c of the linear term that was left out: the whole cumulant is ψ(z) + cz.
    fn linear_coefficient(&self) -> S;

    /// ψ at the point.
    fn value(&self, point: &Point<S>) -> S;

    /// ψ′ and ψ″ at the point.
    fn derivatives(&self, point: &Point<S>) -> [S; 2];

    /// ψ′(0), where that is finite. `strip` is the law's.
    fn slope_at_zero(&self, strip: &Strip<S>) -> S {
        let [slope, _] = self.derivatives(&Point { z: self.linear_coefficient().integer(0), strip: strip.clone() });
        slope
    }

    /// The part's atom, if it has finitely many jumps.
    fn atom(&self) -> Option<Atom<S>> {
        None
    }

    /// The derivative of ψ(δ) in the variable that has these `rates`. An implementation must be `#[inline(always)]`.
    fn variation<C: ComplexOver<S>>(&self, rates: &Rates<S>, delta: &Quotient<C>, term: &Term<C>) -> C;

    /// The derivative of ln Λ, for a part that has finitely many jumps.
    fn count_variation(&self, _rates: &Rates<S>) -> Option<S> {
        None
    }

    /// The derivative of ln φ(δ), for such a part that is continued along a spiral.
    fn jump_variation<C: ComplexOver<S>>(&self, _rates: &Rates<S>, _delta: &Quotient<C>, _term: &Term<C>) -> Option<C> {
        None
    }

    /// The part seen from the point.
    fn tilted(&self, point: &Point<S>) -> Tilted<Self, S>;

    /// Roughly how much ψ bends between the point and the part's branch points. It is small for a part with few
    /// jumps, which hardly changes the integrand. Only plans use it.
    fn activity(&self, point: &Point<S>) -> f64;

    /// For a part that explodes without a branch point, the reciprocal of the distance from the point over which it
    /// begins to. Only plans use it.
    fn steepness(&self, _point: &Point<S>) -> f64 {
        0.0
    }

    /// The power of |z| that ψ grows with, apart from logarithms. Only plans use it.
    fn order(&self) -> f64;
}

/// The point δ = `ray` · (e^y − 1), for a complex y. As Im y grows, it spirals around 0 and across the cuts.
pub(crate) struct SpiralPoint<'a, R> {
    /// Its angle is from π/4 to 3π/4, and it is at least 4 times as long as the distance to any branch point.
    pub ray: &'a Complex<R>,
    /// Its angle is at most ¼ in size.
    pub y: &'a Complex<R>,
    /// 1 − e^(−y).
    pub saturation: &'a Complex<R>,
}

/// ψ at a [`SpiralPoint`], continued analytically from real y.
pub(crate) struct SpiralValue<R> {
    pub term: Term<Complex<R>>,
    /// The derivative of ψ in y.
    pub slope: Complex<R>,
    /// The jump transform, if there is one, with a small relative error also where it is tiny.
    pub jumps: Option<Complex<R>>,
}

/// A reduced cumulant ψ at complex points, in ball arithmetic.
pub(crate) trait InBalls<R: Real> {
    /// ψ(δ), at the precision of δ, which is off the cuts.
    fn at(&self, delta: &Complex<R>) -> Complex<R>;

    /// Without this, a law is not integrated on a logarithmic scale.
    fn on_spiral(&self, _point: &SpiralPoint<R>) -> Option<SpiralValue<R>> {
        None
    }
}

/// A complex point in doubles, or one in each lane of a vector.
#[derive(Clone, Copy)]
pub(crate) struct DoublePoint<D> {
    pub z: num_complex::Complex<D>,
    /// The point is z · e^stretch. This lets a plan look beyond the range of a double. It is 0 unless z is far beyond
    /// the branch points.
    pub stretch: f64,
    /// An estimated bound on the error of z.
    pub error: D,
}

/// A reduced cumulant ψ at complex points, in doubles.
pub(crate) trait InDoubles {
    /// ψ at the point, and an estimated bound on its error, which includes the errors of the parameters.
    /// An implementation must be `#[inline(always)]`.
    fn at<D: Doubles>(&self, point: DoublePoint<D>) -> (num_complex::Complex<D>, D);

    /// ψ(z) − ψ′(0) z without the cancellation of that difference, if the part has a way to it near 0. The error is
    /// infinite at a point that is too far out. An implementation must be `#[inline(always)]`.
    #[inline(always)]
    fn centred_near_zero<D: Doubles>(&self, _: DoublePoint<D>) -> Option<(num_complex::Complex<D>, D)> {
        None
    }

    /// The positive factor to which ψ is proportional. The doubles may overflow if it is extreme.
    fn scale(&self) -> f64;

    /// Λ, if the jump transform turns around 0 while it is still large. The integrand may then come back after it seems
    /// to have died, so plans go by |φ| in place of Re φ.
    #[inline(always)]
    fn oscillating_jumps(&self) -> Option<f64> {
        None
    }

    /// The n for which ψ grows as the −n-th power of the distance to a branch point, or 0 if it grows more slowly than any.
    fn pole_order(&self) -> f64 {
        0.0
    }

    /// Whether [`InBalls::on_spiral`] has a value.
    fn has_spiral(&self) -> bool {
        false
    }

    /// The numbers of elementary functions and of multiplications in [`InBalls::at`].
    fn cost(&self) -> (f64, f64);
}

/// How Re ψ falls straight upwards from a point δ₁ of height t: along Re δ₁ + i t e^τ, for all τ ≥ 0,
///
/// ```text
/// Re ψ − Re ψ(δ₁)  ≤  rise − rate · ∫ e^(power · v) dv,   over 0 ≤ v ≤ τ
/// ```
///
/// High enough, a decay with the same power must hold on all verticals of a bounded interval at once. For a power of 0
/// its rate must come as near to this one as we please.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decay {
    pub rate: Mag,
    pub power: Mag,
    pub rise: Mag,
}

/// How the jump transform falls along the same ray: |φ| ≤ Φ e^(−`rate` · τ), for some number Φ.
#[derive(Clone, Copy, Debug)]
pub(crate) struct JumpDecay {
    /// Upper bounds on Λ and on Φ.
    pub count: Mag,
    pub size: Mag,
    /// An upper bound on e^(Φ − Λ). It may be far below what `size` would give.
    pub share: Mag,
    pub rate: Mag,
}

/// Rigorous bounds on a reduced cumulant ψ. Each checks its own hypotheses, and is infinite or `None` without them.
pub(crate) trait Bounds {
    /// A bound on |ψ| over the region.
    fn size(&self, region: &Region) -> Majorant;

    /// A bound on the size of [`OnRealAxis::variation`] over the region.
    fn variation_size(&self, rates: &Rates<Interval>, region: &Region) -> Majorant;

    /// For a part with finitely many jumps, a bound on the derivatives of both ln Λ and ln φ. Its growth, and that of
    /// `variation_size` for such a part, must be a whole number.
    fn jump_variation_size(&self, _rates: &Rates<Interval>, _region: &Region) -> Majorant {
        Majorant::constant(Mag::INFINITY)
    }

    /// A bound on |ψ″| over a box. It is infinite if the box may meet a cut.
    fn second_derivative(&self, region: &Region) -> Mag;

    /// The decay upwards from every point of a box above the real axis.
    fn decay_upwards(&self, start: &Region) -> Option<Decay>;

    /// The same for the jump transform, if there is one.
    fn jump_decay(&self, _start: &Region) -> Option<JumpDecay> {
        None
    }

    /// A bound on |ψ′| over the half plane Im δ ≥ `altitude`, for an altitude above 0.
    fn slope_above(&self, altitude: Mag) -> Option<Mag>;
}
