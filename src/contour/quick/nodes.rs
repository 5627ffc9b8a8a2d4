//! The loops over nodes. Each carries a first-order bound on its rounding errors beside its values.

use num_complex::Complex;

use crate::contour::path::Hyperbola;
use crate::integral::{ShiftedWeight, Weight};
use crate::law::{ComplexApprox, Cumulant, DoublePoint, Quotient, Term, exp_m1};
use crate::real::{Approx, ComplexDoubles, LANES, Lanes, UNIT, Vector, VectorWork};

/// The roundings of a node's offset from the crossing, which come from e^y − 1 and two operations on it.
const POINT_ROUNDINGS: f64 = 3.0;
/// The roundings of a term besides those of its exponent and its weight: three each for z′(y), the exponential and
/// the sine or cosine, and the rest for the products between them.
const TERM_ROUNDINGS: f64 = 16.0;
/// The roundings of |zx| in the exponent: three from z itself, one from the product, and two from reducing the
/// argument of the exponential and of the sine.
const LINEAR_ROUNDINGS: f64 = 6.0;

/// The roundings of the complex e^w − 1, and of its product with the weight.
const CHANGE_ROUNDINGS: f64 = 10.0;
/// The largest real part of the w in that. Its exponential must leave room for the other factors of a term.
const LARGEST_CHANGE: f64 = 200.0;

/// How the integrand is written. Each of the last two forms avoids one cancellation.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Plain,
    /// With many jumps, ψ(z) and z · reduced x are large and nearly equal. Both then leave out ψ′(0) z.
    Centred,
    /// With few jumps, e^ψ is nearly the exponential of this constant, whose integral is only residues. That is then
    /// taken off e^ψ.
    LessConstant(f64),
}

/// The integrand as a function of z, but for its factor e^(−z · reduced x). Its weight leaves out any
/// derivative's factor.
#[derive(Clone, Copy)]
pub(super) struct SharedFactor<'a> {
    pub cumulant: &'a Cumulant<Approx>,
    pub weight: Weight,
    pub form: Form,
    /// The saddle and its width, if some rung has such a factor. The plan then allows for one of the size of the
    /// *envelope*, 1 + |z − saddle| / width + |ψ(z)|.
    pub envelope: Option<[f64; 2]>,
}

/// The term of one part at the points of a block: its two parts and its error.
pub(super) type StoredTerm = [Lanes; 3];

/// An edge may have a factor this many times as large, beside the envelope, as any node has.
const FACTOR_SAFETY: f64 = 4.0;
/// The roundings of the product of a weight and a factor.
const FACTOR_ROUNDINGS: f64 = 3.0;
/// The most parts that a law has.
const MAX_PARTS: usize = 3;

/// `LANES` points of a hyperbola. A complex number is its two parts.
#[derive(Clone, Copy, Default)]
pub(super) struct Block {
    pub z: [Lanes; 2],
    /// The logarithm of the shared factor's size, without the dips that oscillating jumps give it.
    pub ln_size: Lanes,
    /// The size of what is rounded in z. The error of z is `POINT_ROUNDINGS` roundings of this.
    extent: Lanes,
    /// The reduced cumulant.
    reduced: [Lanes; 2],
    /// w(z) z′(y) / i, and its modulus.
    weight: [Lanes; 2],
    modulus: Lanes,
    /// The relative error of e^reduced · weight.
    error: Lanes,
}

#[inline(always)]
fn load<V: Vector>(zero: V, [re, im]: &[Lanes; 2]) -> Complex<V> {
    Complex::new(zero.load(re), zero.load(im))
}

/// Fills `blocks` with the points at y = (first + k + ½) · step. The plan and the rule share this, so that the law's
/// code is compiled only once for each instruction set.
pub(super) struct Points<'a> {
    pub factor: SharedFactor<'a>,
    pub hyperbola: &'a Hyperbola<f64>,
    pub first: usize,
    pub step: f64,
    /// Whether [`Block::ln_size`] is wanted.
    pub is_for_plan: bool,
    pub blocks: &'a mut [Block],
    /// Where to keep the terms of the parts, block by block, and after each block's its envelope.
    pub terms: Option<&'a mut Vec<StoredTerm>>,
}

impl VectorWork for Points<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(mut self, zero: V) {
        const MIDPOINTS: Lanes = [0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5];
        let Hyperbola { crossing, lean, rise } = *self.hyperbola;
        for (index, block) in self.blocks.iter_mut().enumerate() {
            let growth = ((zero.load(&MIDPOINTS) + (self.first + index * LANES) as f64) * self.step).exp_m1();
            let damped = growth * 0.5 / (growth + 1.0);
            let (cosh_m1, sinh) = (damped * growth, growth * 0.5 + damped);
            let z = Complex::new(cosh_m1.fma(zero.splat(lean), zero.splat(crossing)), sinh * rise);
            // The sum with the crossing rounds only once.
            let extent = cosh_m1 * lean.abs() + z.im + crossing.abs() / POINT_ROUNDINGS;
            let z_error = extent * (POINT_ROUNDINGS * UNIT);

            let reduced = self.factor.cumulant.in_lanes(
                DoublePoint { z, stretch: 0.0, error: z_error },
                self.factor.form == Form::Centred && !self.is_for_plan,
                #[inline(always)]
                |term| {
                    if let Some(terms) = &mut self.terms {
                        terms.push([term.value.re.store(), term.value.im.store(), term.error.store()]);
                    }
                },
            );
            let envelope = match self.factor.envelope {
                Some([saddle, width]) => {
                    ((z.re - saddle).abs() + z.im).fma(zero.splat(width.recip()), reduced.size + 1.0)
                }
                None => zero + 1.0,
            };
            if let Some(terms) = &mut self.terms {
                terms.push([envelope.store(); 3]);
            }
            let mut error = zero + TERM_ROUNDINGS * UNIT;
            let mut weight = Complex::new(cosh_m1.fma(zero.splat(rise), zero.splat(rise)), sinh * -lean);
            for (pole, power) in self.factor.weight.factors() {
                let (product, own_error) = power.times(weight, Complex::new(z.re - pole.position(), z.im), z_error);
                weight = product;
                error = error + own_error;
            }
            block.z = [z.re.store(), z.im.store()];
            if self.is_for_plan {
                let mut norm = weight.squared_modulus() * envelope * envelope;
                let mut ln_size = reduced.value.re + reduced.headroom;
                if let Form::LessConstant(constant) = self.factor.form {
                    // |e^a − e^b| is at most the larger of the two, times the smaller of |a − b| and 2.
                    let gap = Complex::new(reduced.value.re - constant, reduced.value.im).squared_modulus();
                    norm = norm * -(-gap).at_least(-4.0);
                    ln_size = ln_size.at_least(constant);
                }
                block.ln_size = (ln_size + norm.ln() * 0.5).store();
                continue;
            }
            let mut exponent = reduced.value;
            let mut modulus = weight.squared_modulus().sqrt();
            if let Form::LessConstant(constant) = self.factor.form {
                let gap = Complex::new(exponent.re - constant, exponent.im);
                let (change, growth) = exp_m1(gap);
                let change_error = (reduced.error + gap.one_norm() * (LINEAR_ROUNDINGS * UNIT)) * growth;
                let size = change.squared_modulus().sqrt() + change_error;
                error = error + change_error / size + CHANGE_ROUNDINGS * UNIT;
                error = V::select(gap.re.is_below(zero + LARGEST_CHANGE), error, zero + f64::INFINITY);
                exponent = Complex::new(zero + constant, zero);
                weight = weight.times(change);
                modulus = modulus * size;
            } else {
                error = error + reduced.error;
            }
            block.extent = extent.store();
            block.reduced = [exponent.re.store(), exponent.im.store()];
            block.weight = [weight.re.store(), weight.im.store()];
            block.modulus = modulus.store();
            block.error = error.store();
        }
    }
}

/// Multiplies the weights of `blocks` by a derivative's factor. It gives the multiple of the envelope that the factor is
/// taken to stay below.
pub(super) struct Factor<'a> {
    pub cumulant: &'a Cumulant<Approx>,
    pub weight: &'a ShiftedWeight<Approx>,
    pub terms: &'a [StoredTerm],
    pub blocks: &'a mut [Block],
}

impl VectorWork for Factor<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<V: Vector>(self, zero: V) -> f64 {
        let count = self.terms.len() / self.blocks.len() - 1;
        if count > MAX_PARTS {
            return f64::INFINITY;
        }
        let mut largest = zero;
        let blank = Term::from(ComplexApprox { value: Complex::new(zero, zero), error: zero });
        let mut terms = [blank.clone(), blank.clone(), blank];
        for (block, stored) in self.blocks.iter_mut().zip(self.terms.chunks(count + 1)) {
            for (term, [re, im, error]) in terms.iter_mut().zip(&stored[..count]) {
                term.value =
                    ComplexApprox { value: Complex::new(zero.load(re), zero.load(im)), error: zero.load(error) };
            }
            let z = ComplexApprox {
                value: load(zero, &block.z),
                error: zero.load(&block.extent) * (POINT_ROUNDINGS * UNIT),
            };
            let point = Quotient { numerator: &z, denominator: None };
            let Some(factor) = self.weight.derivative_factor(self.cumulant, &point, &terms[..count]) else {
                return 1.0;
            };
            let size = factor.value.squared_modulus().sqrt() + factor.error;
            let weight = load(zero, &block.weight).times(factor.value);
            block.weight = [weight.re.store(), weight.im.store()];
            block.modulus = (zero.load(&block.modulus) * size).store();
            block.error = (zero.load(&block.error) + factor.error / size + FACTOR_ROUNDINGS * UNIT).store();
            let share = size / zero.load(&stored[count][0]);
            largest = V::select(largest.is_below(share), share, largest);
        }
        FACTOR_SAFETY * largest.largest_lane()
    }
}

/// The sum over the nodes for one reduced x.
pub(super) struct Total {
    pub sum: f64,
    /// A bound on the rounding errors of its terms.
    pub error: f64,
    /// Minus the sum's derivative in x. All terms share the error of x, so this gives its effect.
    pub slope: f64,
    /// The sizes of the last two terms.
    pub last: [f64; 2],
}

/// Gives Σ Re[e^(reduced − z · reduced x) · weight], with a compensated sum in each lane.
pub(super) struct Terms<'a> {
    pub blocks: &'a [Block],
    pub reduced_x: f64,
    /// Where to keep the terms, if they are to be added in another way.
    pub terms: Option<&'a mut Vec<f64>>,
}

impl VectorWork for Terms<'_> {
    type Output = Total;

    #[inline(always)]
    fn run<V: Vector>(mut self, zero: V) -> Total {
        let [mut sums, mut carries, mut errors, mut sizes, mut slopes] = [zero; 5];
        let minus_x = zero.splat(-self.reduced_x);
        let linear_error = zero.splat(LINEAR_ROUNDINGS * UNIT * self.reduced_x.abs());
        for block in self.blocks {
            let (z, reduced) = (load(zero, &block.z), load(zero, &block.reduced));
            let size = z.re.fma(minus_x, reduced.re).exp();
            let (sin, cos) = z.im.fma(minus_x, reduced.im).sin_cos();
            let term = Complex::new(cos, sin).times(load(zero, &block.weight)).scaled(size);
            if let Some(terms) = &mut self.terms {
                terms.extend(term.re.store());
            }
            slopes = slopes + z.times(term).re;
            // Knuth's two-sum finds what the addition loses.
            let sum = sums + term.re;
            let taken = sum - sums;
            carries = carries + ((sums - (sum - taken)) + (term.re - taken));
            sums = sum;
            sizes = size * zero.load(&block.modulus);
            errors =
                sizes.fma((zero.load(&block.extent) + z.re.abs()).fma(linear_error, zero.load(&block.error)), errors);
        }
        let [.., before, last] = sizes.store();
        Total {
            sum: add_lanes(sums.store()) + add_lanes(carries.store()),
            error: add_lanes(errors.store()),
            slope: add_lanes(slopes.store()),
            last: [before, last],
        }
    }
}

#[inline(always)]
fn add_lanes([a, b, c, d, e, f, g, h]: Lanes) -> f64 {
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}
