//! The integrand g(v), continued off the real axis, and rigorous bounds on ∫ |g| along segments.
//!
//! As y gains an imaginary part, δ spirals around 0 and crosses the cuts, far outside the branch points. Each part of
//! the law continues its own cumulant there.

use super::atom::Removal;
use crate::contour::bisection::{Bisection, Curve};
use crate::contour::bound::IntegrandBound;
use crate::contour::rule::Rule;
use crate::integral::Integrand;
use crate::law::{Quotient, Region, SpiralPoint};
use crate::real::{Ball, Complex, Interval, Mag, Real, Wide};

/// The largest v that is looked at. It gives y = 1e13, near the limit of the exponential of a `Mag`.
pub(super) const MAX_V: f64 = 30.0;
/// The bits that a height of that size costs in an exponent.
pub(crate) const HEIGHT_BITS: u32 = 44;
const LEAST_COARSE_BITS: u32 = 80 + HEIGHT_BITS;
/// The largest |Im v| for which the proof shows g to be analytic.
pub(super) const MAX_MARGIN: f64 = 0.25;
/// The ray is at least this many times as long as the distance to any pole or branch point. The proof needs 4.
const RAY_FACTOR: f64 = 4.25;
/// The width in v of the pieces to start from.
const PIECE: f64 = 0.5;
/// The splits that a segment gets, besides 16 for each piece.
const SPARE_SPLITS: usize = 4000;

/// The integrand in y, as factor · e^exponent. The powers of e^y are all in the exponent, so the factor is modest.
pub(super) struct SpiralTerms<R> {
    pub exponent: Complex<R>,
    /// The derivative of the exponent in y.
    slope: Complex<R>,
    pub factor: Complex<R>,
    /// Roughly how much larger the factor would be if the parts' jump transforms did not cancel each other, as those
    /// of a symmetric law do. A bound over a box cannot follow that cancellation, so plans and estimates ignore it.
    cancellation: Mag,
}

impl<R: Real> SpiralTerms<R> {
    /// The size that a fine partition would find for the factor.
    fn factor_estimate(&self) -> Mag {
        self.factor.upper() * self.cancellation
    }
}

/// The branch points and the poles, as their δ or its negative.
fn singular_points<R>(bound: &IntegrandBound<R>) -> impl Iterator<Item = Interval> {
    let Integrand { cumulant, weight, .. } = bound.intervals;
    cumulant.strip.ends().map(|(_, distance)| *distance).chain(weight.kind.poles().map(|pole| *weight.pole(pole)))
}

/// The integrand along the ray, continued analytically in y.
pub(super) struct Spiral<'a, R> {
    bound: &'a IntegrandBound<'a, R>,
    removal: Option<Removal<R>>,
    ray: [f64; 2],
    /// 1/Y.
    inverse_end: f64,
    /// The precision of the bounds.
    coarse_bits: u32,
}

impl<'a, R: Real> Spiral<'a, R> {
    /// The ray is vertical for x = 0. Otherwise it leans by π/4 to the side on which e^(−xδ) falls.
    pub fn new(bound: &'a IntegrandBound<'a, R>, depth: f64, bits: u32) -> Self {
        let farthest = singular_points(bound).map(Interval::upper).fold(Mag::ZERO, Mag::max);
        let length = (farthest * Mag::new(RAY_FACTOR)).to_f64();
        let (x, removal) = (bound.tilted_x.to_wide(), Removal::new(bound));
        let (ray, inverse_end) = if x.is_zero() {
            ([0.0, length], 0.0)
        } else {
            // At Y, Re(xδ) is three times the depth. An atom's tail is bounded without its cancellation, and so may be
            // larger by a power of 1/|x|.
            let growth = if removal.is_some() { bound.balls.weight.kind.degree() + 2 } else { 0 };
            let fall = 3.0 * (depth + 10.0) + (f64::from(growth) * -x.ln_abs()).max(0.0);
            let end = (fall / length).ln() - x.ln_abs();
            ([if x.is_negative() { -length } else { length }, length], end.max(5.0).recip())
        };
        // The bounds need all the bits that the exponent's size takes, but not those of the value's digits.
        let coarse_bits = bits.saturating_sub(depth as u32).max(LEAST_COARSE_BITS).min(bits);
        Self { bound, removal, ray, inverse_end, coarse_bits }
    }

    /// A v below which |δ| is less than e^−depth of the distance to any pole or branch point.
    pub fn lowest_v(&self, depth: f64) -> f64 {
        singular_points(self.bound).map(Interval::lower).fold(Mag::INFINITY, Mag::min).ln() - self.ray[1].ln() - depth
    }

    /// A bound on ∫ |g| along a segment between two values of its parameter. Pieces below `negligible` are not refined.
    pub fn mass(&self, course: Course, [start, end]: [f64; 2], negligible: Mag) -> Mag {
        let splits_left = SPARE_SPLITS + 16 * ((end - start).abs() / PIECE) as usize;
        Bisection { negligible, splits_left }.integral(&Segment { spiral: self, course }, start, end, PIECE)
    }

    /// y and dy/dv at v.
    pub fn height(&self, v: [f64; 2], bits: u32) -> [Complex<R>; 2] {
        let decay = Complex { re: Ball::from_f64(-v[0], bits), im: Ball::from_f64(-v[1], bits) }.exp();
        let y = Complex::real(Ball::one(bits)) / &decay.clone().shifted(&Ball::from_f64(self.inverse_end, bits));
        let speed = decay * &y * &y;
        [y, speed]
    }

    fn ray(&self, bits: u32) -> Complex<R> {
        Complex { re: Ball::from_f64(self.ray[0], bits), im: Ball::from_f64(self.ray[1], bits) }
    }

    /// e^(−y) and 1 − e^(−y), each with a small relative error.
    fn decay_and_saturation(y: &Complex<R>) -> [Complex<R>; 2] {
        let one = Ball::one(y.re.bits());
        if y.re.to_f64() < 0.5 {
            let change = (-y).exp_m1();
            [change.clone().shifted(&one), -&change]
        } else {
            let decay = (-y).exp();
            [decay.clone(), (-&decay).shifted(&one)]
        }
    }

    /// The integrand at y, or `None` if some part of the law cannot be continued.
    pub fn terms(&self, y: &Complex<R>) -> Option<SpiralTerms<R>> {
        let (Integrand { cumulant, weight, .. }, bits) = (self.bound.balls, y.re.bits());
        let ray = self.ray(bits);
        let [decay, saturation] = Self::decay_and_saturation(y);
        let point = SpiralPoint { ray: &ray, y, saturation: &saturation };
        let parts = cumulant.terms_on_spiral(&point).filter(|_| weight.emerging().is_none())?;
        // δ − p = e^y (ray · saturation − p e^(−y)), and dδ/dy = ray · e^y.
        let shrunk_delta = ray.clone() * &saturation;
        let gap = |pole| shrunk_delta.clone() - &(decay.clone() * weight.pole(pole));
        let values: Vec<_> = parts.iter().map(|part| part.term.clone()).collect();
        let delta = Quotient { numerator: &shrunk_delta, denominator: Some(&decay) };
        let mut factor = weight.derivative_factor(cumulant, &delta, &values);
        let mut cancellation = Mag::ONE;
        if let Some(removal) = &self.removal {
            let each: Vec<_> = parts.iter().map(|part| part.jumps.clone()).collect::<Option<_>>()?;
            let jumps = each.iter().cloned().reduce(|sum, own| sum + &own)?;
            factor = Some(match factor {
                None => removal.factor(&jumps, None),
                Some(own) => {
                    removal.factor(&jumps, Some([&own, &weight.factor_of_jumps(cumulant, &delta, &values, &each)?]))
                }
            });
            let size: Mag = each.iter().map(Complex::upper).sum();
            let ratio = (size.min(Mag::ONE) / jumps.upper()).max(Mag::ONE);
            cancellation = if removal.terms == 1 { ratio } else { ratio * ratio };
        }
        let degree = Complex::real(Ball::from_f64(f64::from(weight.kind.degree() + 1), bits));
        let mut terms = SpiralTerms {
            exponent: values.iter().fold(y.clone() * &degree.re, |sum, term| sum + &term.value),
            slope: parts.iter().fold(degree, |sum, part| sum + &part.slope),
            factor: weight.kind.times_powers(factor.map_or_else(|| ray.clone(), |factor| factor * &ray), gap),
            cancellation,
        };
        if !self.bound.tilted_x.is_zero() {
            let growth = y.exp() * self.bound.tilted_x;
            terms.exponent = terms.exponent - &(shrunk_delta * &growth);
            terms.slope = terms.slope - &(ray * &growth);
        }
        Some(terms)
    }

    /// Roughly ln |g(v)|.
    pub fn ln_size(&self, v: [f64; 2]) -> f64 {
        let [y, speed] = self.height(v, self.coarse_bits);
        self.terms(&y)
            .map_or(f64::NAN, |terms| terms.exponent.re.to_f64() + (terms.factor_estimate() * speed.upper()).ln())
    }

    /// A bound on the integrand in y along any curve that leaves `centre` and is at most `length` long, and its size
    /// at the centre. The bound is the mean value theorem for the exponent, with the slope taken over a box.
    fn supremum(&self, centre: &Complex<R>, length: Mag) -> (Mag, Mag) {
        let around = Complex { re: centre.re.clone().widened(length), im: centre.im.clone().widened(length) };
        let Some((here, around)) = self.terms(centre).zip(self.terms(&around)) else {
            return (Mag::INFINITY, Mag::INFINITY);
        };
        let size = Mag::exp(here.exponent.re.supremum());
        (
            size * Mag::exp((length * around.slope.upper()).to_f64()) * around.factor.upper(),
            size * here.factor_estimate(),
        )
    }

    /// A bound on ∫ |g| over all real v below `v`, which is 0 ≤ y ≤ y(v).
    pub fn head(&self, v: f64) -> Mag {
        let [y, _] = self.height([v, 0.0], self.coarse_bits);
        self.supremum(&y, y.upper()).0 * y.upper()
    }

    /// A bound on the integral from the point at a real `v` to infinity.
    pub fn tail(&self, v: f64) -> Mag {
        let [y, _] = self.height([v, 0.0], self.coarse_bits);
        let Some(terms) = self.terms(&y) else { return Mag::INFINITY };
        let [_, saturation] = Self::decay_and_saturation(&y);
        let shrunk = Region::around(&(self.ray(self.coarse_bits) * &saturation));
        let height = Interval::around(&y.re);
        let start = Region::new(shrunk.re.times_exp(height), shrunk.im.times_exp(height));
        let exponent = terms.exponent.re - y.re * (self.bound.balls.weight.kind.degree() + 1);
        let whole = Mag::exp(exponent.supremum()) * self.bound.tail(&start);
        let Some(removal) = &self.removal else { return whole };
        let linear = Mag::exp((-(start.re * Interval::around(self.bound.tilted_x))).to_doubles().1);
        let of_jumps = linear * self.bound.tail_of_jumps(&start, removal.terms);
        if removal.terms == 1 { of_jumps.min(whole + linear * self.bound.tail_of_atom(&start)) } else { of_jumps }
    }

    /// The integral of what has been removed from the integrand, in units of e^`ln_unit`.
    pub fn removed(&self, ln_unit: f64) -> Option<Ball<R>> {
        self.removal.as_ref().map(|removal| removal.integral(self.bound, ln_unit))
    }
}

/// A segment in the plane of v.
struct Segment<'a, R> {
    spiral: &'a Spiral<'a, R>,
    course: Course,
}

pub(super) enum Course {
    /// Parallel to the real axis at this offset. The parameter is Re v.
    Along { offset: f64 },
    /// Across the real axis at this end of a rule, with the rule's damping. The parameter is Im v, and keeps its sign.
    Across { end: f64, rule: Rule },
}

impl<R: Real> Curve for Segment<'_, R> {
    type End = ();

    fn end(&self, _: f64) {}

    /// The derivative of ln(dy/dv) is at most 1 in size, so the speed on the piece is at most e^radius times that at
    /// its centre.
    fn piece<'s>(&'s self, &(a, ()): &'s (f64, ()), &(b, ()): &'s (f64, ())) -> (Mag, impl FnOnce() -> Mag) {
        let middle = (a + b) / 2.0;
        let radius = Mag::above(Wide::new((middle - a).abs().max((b - middle).abs())));
        let (centre, dampings) = match self.course {
            Course::Along { offset } => ([middle, offset], [Mag::ONE; 2]),
            Course::Across { end, rule } => ([end, middle], [rule.damping(a.abs().min(b.abs())), rule.damping(middle)]),
        };
        let [y, speed] = self.spiral.height(centre, self.spiral.coarse_bits);
        let half_length = speed.upper() * Mag::exp(radius.to_f64()) * radius;
        let (supremum, at_centre) = self.spiral.supremum(&y, half_length);
        let length = half_length.times_power_of_two(1);
        (supremum * length * dampings[0], move || at_centre * length * dampings[1])
    }
}
