//! The reduced cumulant of a whole law. Each method adds up the method of the same name in `part.rs`.

use num_complex::Complex64;

use super::over::ComplexApprox;
use super::part::{
    Atom, Bounds, Decay, DoublePoint, InBalls, InDoubles, JumpDecay, OnRealAxis, SpiralPoint, SpiralValue, Term, Tilted,
};
use super::parts::{BrownianCumulant, NormalJumps, OneOf, PartCumulant, SideCumulant, with_part};
use super::region::{Majorant, Region};
use super::scalar::{Analytic, Scalar};
use super::strip::{Point, Strip};
use crate::real::{Approx, Ball, Complex, ComplexDoubles, Doubles, Interval, Mag, Real, UNIT};

/// A part with more activity than this is as good as normal wherever the integrand matters. With the activity a, that
/// is within a share of about √(2 · digits · ln 10 / a) of the way to its branch point.
const NEARLY_NORMAL: f64 = 1e11;

/// The reduced cumulant ψ of a law, in numbers of the type `S`.
#[derive(Clone, Debug)]
pub(crate) struct Cumulant<S> {
    pub(super) parts: Vec<PartCumulant<S>>,
    /// The distances from 0 to the ends of the strip.
    pub strip: Strip<S>,
}

impl<S> Cumulant<S> {
    pub(super) fn new(parts: Vec<PartCumulant<S>>, strip: Strip<S>) -> Self {
        Self { parts, strip }
    }

    /// The same cumulant in another kind of number.
    pub fn map<T>(&self, convert: &impl Fn(&S) -> T) -> Cumulant<T> {
        let parts = self.parts.iter().map(|part| with_part!(part, part, wrap => wrap(part.map(convert))));
        Cumulant { parts: parts.collect(), strip: self.strip.map(|_, distance| convert(distance)) }
    }

    /// The parts, if all are sides, in the order of `Law::as_sides`.
    pub fn as_sides(&self) -> Option<Vec<&SideCumulant<S>>> {
        self.parts.iter().map(|part| if let OneOf::Side(side) = part { Some(side) } else { None }).collect()
    }

    /// The variance of a Brownian part and the normal jumps, where the law has these and no other parts. This is how the
    /// Poisson sum asks for the laws that it can do.
    pub fn as_normal_mixture(&self) -> Option<(Option<&S>, Option<&NormalJumps<S>>)> {
        match &self.parts[..] {
            [OneOf::Brownian(brownian)] => Some((Some(&brownian.variance), None)),
            [OneOf::NormalJumps(jumps)] => Some((None, Some(jumps))),
            [OneOf::NormalJumps(jumps), OneOf::Brownian(brownian)] => Some((Some(&brownian.variance), Some(jumps))),
            _ => None,
        }
    }

    /// Adds up a term for each part.
    #[inline(always)]
    fn sum<T>(&self, term: impl FnMut(&PartCumulant<S>) -> T, add: impl FnMut(T, T) -> T) -> T {
        self.parts.iter().map(term).reduce(add).expect("a law has a part")
    }
}

impl<S: Analytic> Cumulant<S> {
    /// The integer `n`, at the cumulant's precision.
    #[inline]
    pub fn integer(&self, n: i32) -> S {
        match self.strip.ends().next() {
            Some((_, distance)) => distance.integer(n),
            None => self.linear_coefficient().integer(n),
        }
    }

    /// The coefficient c in κ(z) = ψ(z) + cz.
    #[inline]
    pub fn linear_coefficient(&self) -> S {
        self.sum(|part| with_part!(part, part => part.linear_coefficient()), |a, b| a + &b)
    }

    /// ψ at a real point.
    #[inline]
    pub fn value(&self, point: &Point<S>) -> S {
        self.sum(|part| with_part!(part, part => part.value(point)), |a, b| a + &b)
    }

    /// ψ′ and ψ″ at a real point.
    #[inline]
    pub fn derivatives(&self, point: &Point<S>) -> [S; 2] {
        let add = |[first, second]: [S; 2], other: [S; 2]| [first + &other[0], second + &other[1]];
        self.sum(|part| with_part!(part, part => part.derivatives(point)), add)
    }

    /// ψ′(0), where that is finite.
    pub fn slope_at_zero(&self) -> S {
        self.sum(|part| with_part!(part, part => part.slope_at_zero(&self.strip)), |a, b| a + &b)
    }

    /// The atom, if every part has one.
    pub fn atom(&self) -> Option<Atom<S>> {
        let add = |a: Option<Atom<S>>, b: Option<Atom<S>>| {
            let (a, b) = a.zip(b)?;
            let density_at_zero = a.density_at_zero.zip(b.density_at_zero).map(|(a, b)| a + &b);
            Some(Atom { count: a.count + &b.count, density_at_zero })
        };
        self.sum(|part| with_part!(part, part => part.atom()), add)
    }

    /// The law seen from a real point.
    pub fn tilted(&self, point: &Point<S>) -> Tilted<Self, S> {
        let mut value = point.z.integer(0);
        let mut slope = point.z.integer(0);
        let mut parts = Vec::with_capacity(self.parts.len());
        for part in &self.parts {
            with_part!(part, part, wrap => {
                let tilted = part.tilted(point);
                value = value + &tilted.value;
                slope = slope + &tilted.slope;
                parts.push(wrap(tilted.reduced));
            });
        }
        Tilted { value, slope, reduced: Self { parts, strip: point.strip.clone() } }
    }

    /// Roughly how much ψ bends between the point and the ends of the strip. It is small for a law with few jumps.
    #[inline]
    pub fn activity(&self, point: &Point<S>) -> f64 {
        self.sum(|part| with_part!(part, part => part.activity(point)), |a, b| a + b)
    }

    /// The reciprocal of the distance from the point over which a part with no branch point begins to explode.
    #[inline]
    pub fn steepness(&self, point: &Point<S>) -> f64 {
        self.sum(|part| with_part!(part, part => part.steepness(point)), f64::max)
    }

    /// The power of |z| that ψ grows with. If it is below 1, no linear term was left out, and e^(−zx) wins far away.
    #[inline]
    pub fn order(&self) -> f64 {
        self.sum(|part| with_part!(part, part => part.order()), f64::max)
    }
}

impl<R: Real> Cumulant<Ball<R>> {
    /// ψ(δ), at the precision of δ.
    #[inline]
    pub fn at(&self, delta: &Complex<R>) -> Complex<R> {
        self.sum(|part| with_part!(part, part => InBalls::at(part, delta)), |a, b| a + &b)
    }

    /// The terms of ψ(δ), one for each part.
    pub fn terms(&self, delta: &Complex<R>) -> Vec<Term<Complex<R>>> {
        self.parts.iter().map(|part| with_part!(part, part => InBalls::at(part, delta)).into()).collect()
    }

    /// The same at a point of a spiral, if every part has a value there.
    pub fn terms_on_spiral(&self, point: &SpiralPoint<R>) -> Option<Vec<SpiralValue<R>>> {
        self.parts.iter().map(|part| with_part!(part, part => part.on_spiral(point))).collect()
    }

    /// A cumulant in doubles and a slope c, such that ψ(δ) is close to their sum with cδ wherever it matters.
    ///
    /// The value of a part with very many jumps is nearly all its linear term, and doubles would lose the rest. So
    /// that term goes into the slope, and a normal law stands for the rest.
    pub fn centred_in_doubles(&self, bits: u32) -> (Cumulant<Approx>, Ball<R>) {
        let origin = self.strip.point(Ball::zero(bits));
        let mut doubles = self.map(&Approx::from_ball);
        let mut slope = Ball::zero(bits);
        for (part, double) in self.parts.iter().zip(&mut doubles.parts) {
            if with_part!(part, part => part.activity(&origin)) > NEARLY_NORMAL {
                let [mean, variance] = with_part!(part, part => part.derivatives(&origin));
                slope += &mean;
                *double = OneOf::Brownian(BrownianCumulant { variance: Approx::from_ball(&variance) });
            }
        }
        (doubles, slope)
    }
}

/// ψ at a point in doubles, or at one in each lane of a vector.
#[derive(Clone, Copy)]
pub(crate) struct DoubleValue<D> {
    pub value: num_complex::Complex<D>,
    /// An estimated bound on its error.
    pub error: D,
    /// The sum of the sizes of the parts' values.
    pub size: D,
    /// How far Re ψ is below the smooth curve through its peaks. See `InDoubles::oscillating_jumps`.
    pub headroom: D,
}

impl Cumulant<Approx> {
    /// ψ at z · e^stretch.
    pub fn at(&self, z: Complex64, stretch: f64) -> DoubleValue<f64> {
        self.in_lanes(DoublePoint { z, stretch, error: 0.0 }, false, |_| {})
    }

    /// ψ(z) alone, which spares the work on its error.
    pub fn value_at(&self, z: Complex64) -> Complex64 {
        self.in_lanes(DoublePoint { z, stretch: 0.0, error: 0.0 }, false, |_| {}).value
    }

    /// The terms of ψ(z), one for each part.
    pub fn terms(&self, z: Complex64) -> Vec<Term<ComplexApprox<f64>>> {
        let mut terms = Vec::with_capacity(self.parts.len());
        self.in_lanes(DoublePoint { z, stretch: 0.0, error: 0.0 }, false, |term| terms.push(term.into()));
        terms
    }

    /// ψ(1) − ψ′(0), with a small relative error also where the two are large. `at_one` is ψ(1).
    pub fn centred_at_one(&self, at_one: Approx) -> Approx {
        let point = DoublePoint { z: Complex64::ONE, stretch: 0.0, error: 0.0 };
        let DoubleValue { value, error, .. } = self.in_lanes(point, true, |_| {});
        // Next to a branch point, ψ(1) knows its distance to that better.
        let difference = at_one - &self.slope_at_zero();
        if error < difference.error { Approx { value: value.re, error } } else { difference }
    }

    /// ψ at the point in each lane, or if `is_centred`, ψ(z) − ψ′(0) z. `record` is shown the term of each part.
    #[inline(always)]
    pub fn in_lanes<D: Doubles>(
        &self,
        point: DoublePoint<D>,
        is_centred: bool,
        mut record: impl FnMut(ComplexApprox<D>),
    ) -> DoubleValue<D> {
        let zero = point.error.splat(0.0);
        let mut sum =
            DoubleValue { value: num_complex::Complex::new(zero, zero), error: zero, size: zero, headroom: zero };
        // A plain loop, since a closure might not be compiled for the caller's instruction set.
        for part in &self.parts {
            let (value, error) = with_part!(part, part => part.at(point));
            record(ComplexApprox { value, error });
            let (term, error) = if is_centred { self.centred(part, point, value, error) } else { (value, error) };
            sum.value = sum.value.plus(term);
            sum.error = sum.error + error;
            sum.size = sum.size + value.one_norm();
            if let Some(count) = with_part!(part, part => part.oscillating_jumps()) {
                let transform = num_complex::Complex::new(value.re + count, value.im);
                sum.headroom = sum.headroom + (transform.squared_modulus().sqrt() - transform.re);
            }
        }
        sum
    }

    /// A part's `value` less its linear term, or in each lane the part's own form of that if it is more accurate.
    #[inline(always)]
    fn centred<D: Doubles>(
        &self,
        part: &PartCumulant<Approx>,
        point: DoublePoint<D>,
        value: num_complex::Complex<D>,
        error: D,
    ) -> (num_complex::Complex<D>, D) {
        let slope = with_part!(part, part => part.slope_at_zero(&self.strip));
        let difference = value.plus(point.z.scaled(error.splat(-slope.value)));
        let linear_error =
            point.error * slope.value.abs() + point.z.one_norm() * (slope.error + UNIT * slope.value.abs());
        let error = error + linear_error + difference.one_norm() * UNIT;
        let Some((own, own_error)) = with_part!(part, part => part.centred_near_zero(point)) else {
            return (difference, error);
        };
        let is_better = own_error.is_below(error);
        let [re, im] = [D::select(is_better, own.re, difference.re), D::select(is_better, own.im, difference.im)];
        (num_complex::Complex::new(re, im), D::select(is_better, own_error, error))
    }

    /// Whether `DoubleValue::headroom` may be above 0.
    pub fn oscillates(&self) -> bool {
        self.parts.iter().any(|part| with_part!(part, part => part.oscillating_jumps().is_some()))
    }

    /// The highest `pole_order` of any part.
    #[inline]
    pub fn pole_order(&self) -> f64 {
        self.parts.iter().map(|part| with_part!(part, part => part.pole_order())).fold(0.0, f64::max)
    }

    /// Whether every part can be continued along a spiral.
    pub fn has_spiral(&self) -> bool {
        self.parts.iter().all(|part| with_part!(part, part => part.has_spiral()))
    }

    /// Whether the scale of each part and the distances to the ends of the strip lie between 1/`limit` and `limit`.
    /// The distance of an untempered side is exactly 0, and does not count.
    #[inline]
    pub fn is_within(&self, limit: f64) -> bool {
        let scales = self.parts.iter().map(|part| with_part!(part, part => part.scale()));
        let distances =
            self.strip.ends().filter(|(_, distance)| !distance.is_zero()).map(|(_, distance)| distance.value);
        scales.chain(distances).all(|size| size * limit >= 1.0 && size < limit)
    }

    /// The numbers of elementary functions and of multiplications that ψ takes at one complex ball.
    pub fn cost(&self) -> (f64, f64) {
        self.sum(|part| with_part!(part, part => part.cost()), |a, b| (a.0 + b.0, a.1 + b.1))
    }
}

impl Cumulant<Interval> {
    /// A bound on |ψ| over a region.
    pub fn size(&self, region: &Region) -> Majorant {
        self.sum(|part| with_part!(part, part => part.size(region)), |a, b| a + b)
    }

    /// A bound on |ψ″| over a box. It is infinite if the box may meet a cut.
    pub fn second_derivative(&self, region: &Region) -> Mag {
        self.sum(|part| with_part!(part, part => part.second_derivative(region)), |a, b| a + b)
    }

    /// The decay of each part upwards from a box, if every part has one.
    pub fn decays_upwards(&self, start: &Region) -> Option<Vec<Decay>> {
        self.parts.iter().map(|part| with_part!(part, part => part.decay_upwards(start))).collect()
    }

    /// The decay of the whole jump transform upwards from a box, if every part has one.
    pub fn jump_decay(&self, start: &Region) -> Option<JumpDecay> {
        let add = |a: Option<JumpDecay>, b: Option<JumpDecay>| {
            let (a, b) = a.zip(b)?;
            Some(JumpDecay {
                count: a.count + b.count,
                size: a.size + b.size,
                share: a.share * b.share,
                rate: a.rate.min(b.rate),
            })
        };
        self.sum(|part| with_part!(part, part => part.jump_decay(start)), add)
    }

    /// A bound on |ψ′| over the half plane Im δ ≥ `altitude`, if every part has one.
    pub fn slope_above(&self, altitude: Mag) -> Option<Mag> {
        self.parts.iter().map(|part| with_part!(part, part => part.slope_above(altitude))).sum()
    }
}
