//! The loops over nodes. Each carries a first-order bound on its rounding errors beside its values.

use num_complex::Complex64;

use super::lanes::{LANES, LaneLoop, Lanes};
use crate::contour::path::Hyperbola;
use crate::integral::Weight;
use crate::law::{Cumulant, DoublePoint};
use crate::real::{Approx, Elementary, UNIT};

/// The roundings of a node's offset from the crossing, which come from e^y − 1 and two operations on it.
const POINT_ROUNDINGS: f64 = 3.0;
/// The roundings of a term besides those of its exponent and its weight: three each for z′(y), the exponential and
/// the sine or cosine, and the rest for the products between them.
const TERM_ROUNDINGS: f64 = 16.0;
/// The roundings of |zx| in the exponent: three from z itself, one from the product, and two from reducing the
/// argument of the exponential and of the sine.
const LINEAR_ROUNDINGS: f64 = 6.0;

/// The integrand as a function of z, but for its factor e^(−z · reduced x). Its weight is rational.
#[derive(Clone, Copy)]
pub(super) struct SharedFactor<'a> {
    pub cumulant: &'a Cumulant<Approx>,
    pub weight: Weight,
}

/// `LANES` points of a hyperbola. A complex number is its two parts.
#[derive(Clone, Copy, Default)]
pub(super) struct Block {
    z: [Lanes; 2],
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

impl SharedFactor<'_> {
    /// The points at y = (first + lane + ½) · step.
    #[inline(always)]
    fn block<F: Elementary>(&self, hyperbola: &Hyperbola<f64>, first: usize, step: f64) -> Block {
        let Hyperbola { crossing, lean, rise } = *hyperbola;
        let mut block = Block::default();
        let start = first as f64 + 0.5;
        // The sum with the crossing rounds only once.
        let crossing_extent = crossing.abs() / POINT_ROUNDINGS;
        for lane in 0..LANES {
            let growth = F::exp_m1((start + f64::from(lane as i32)) * step);
            let damped = 0.5 * growth / (growth + 1.0);
            let (cosh_m1, sinh) = (damped * growth, F::fma(0.5, growth, damped));
            block.z[0][lane] = F::fma(lean, cosh_m1, crossing);
            block.z[1][lane] = rise * sinh;
            block.extent[lane] = F::fma(lean.abs(), cosh_m1, crossing_extent) + block.z[1][lane];
            block.weight[0][lane] = F::fma(rise, cosh_m1, rise);
            block.weight[1][lane] = -lean * sinh;
            block.error[lane] = TERM_ROUNDINGS * UNIT;
        }
        let Block { z, extent, reduced, weight, modulus, error } = &mut block;
        let point = |lane: usize| DoublePoint {
            z: Complex64::new(z[0][lane], z[1][lane]),
            stretch: 0.0,
            error: POINT_ROUNDINGS * UNIT * extent[lane],
        };
        self.cumulant.add_in_lanes::<F>(LANES, point, |lane, value, own_error| {
            reduced[0][lane] += value.re;
            reduced[1][lane] += value.im;
            error[lane] += own_error;
        });
        for (pole, power) in self.weight.factors() {
            for lane in 0..LANES {
                let (factor, own_error) = power.of_double::<F>(point(lane).z - pole.position(), point(lane).error);
                let (re, im) = (weight[0][lane], weight[1][lane]);
                weight[0][lane] = F::fma(re, factor.re, -im * factor.im);
                weight[1][lane] = F::fma(re, factor.im, im * factor.re);
                error[lane] += own_error;
            }
        }
        for lane in 0..LANES {
            modulus[lane] = F::fma(weight[0][lane], weight[0][lane], weight[1][lane] * weight[1][lane]).sqrt();
        }
        block
    }
}

/// Gives Re z and ln |e^reduced · weight| at one block of points.
pub(super) struct Sizes<'a> {
    pub factor: SharedFactor<'a>,
    pub hyperbola: &'a Hyperbola<f64>,
    pub first: usize,
    pub step: f64,
}

impl LaneLoop for Sizes<'_> {
    type Output = [Lanes; 2];

    #[inline(always)]
    fn run<F: Elementary>(self) -> Self::Output {
        let Block { z, reduced: [mut ln_sizes, _], weight: [re, im], .. } =
            self.factor.block::<F>(self.hyperbola, self.first, self.step);
        for lane in 0..LANES {
            ln_sizes[lane] += 0.5 * F::ln(re[lane] * re[lane] + im[lane] * im[lane]);
        }
        [z[0], ln_sizes]
    }
}

/// Gives the nodes of the midpoint rule.
pub(super) struct Nodes<'a> {
    pub factor: SharedFactor<'a>,
    pub hyperbola: &'a Hyperbola<f64>,
    pub blocks: usize,
    pub step: f64,
}

impl LaneLoop for Nodes<'_> {
    type Output = Vec<Block>;

    #[inline(always)]
    fn run<F: Elementary>(self) -> Self::Output {
        let mut blocks = Vec::with_capacity(self.blocks);
        for index in 0..self.blocks {
            blocks.push(self.factor.block::<F>(self.hyperbola, index * LANES, self.step));
        }
        blocks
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
}

impl LaneLoop for Terms<'_> {
    type Output = Total;

    #[inline(always)]
    fn run<F: Elementary>(self) -> Total {
        let [mut sums, mut carries, mut errors, mut sizes, mut slopes] = [[0.0; LANES]; 5];
        let linear_error = LINEAR_ROUNDINGS * UNIT * self.reduced_x.abs();
        for Block { z, extent, reduced, weight, modulus, error } in self.blocks {
            for lane in 0..LANES {
                let size = F::exp(F::fma(z[0][lane], -self.reduced_x, reduced[0][lane]));
                let (sin, cos) = F::sin_cos(F::fma(z[1][lane], -self.reduced_x, reduced[1][lane]));
                let term = size * F::fma(cos, weight[0][lane], -sin * weight[1][lane]);
                let imaginary = size * F::fma(sin, weight[0][lane], cos * weight[1][lane]);
                slopes[lane] += F::fma(z[0][lane], term, -z[1][lane] * imaginary);
                // Knuth's two-sum finds what the addition loses.
                let sum = sums[lane] + term;
                let taken = sum - sums[lane];
                carries[lane] += (sums[lane] - (sum - taken)) + (term - taken);
                sums[lane] = sum;
                sizes[lane] = size * modulus[lane];
                let relative_error = F::fma(extent[lane] + z[0][lane].abs(), linear_error, error[lane]);
                errors[lane] = F::fma(sizes[lane], relative_error, errors[lane]);
            }
        }
        let add_lanes = |[a, b, c, d, e, f, g, h]: Lanes| ((a + e) + (c + g)) + ((b + f) + (d + h));
        Total {
            sum: add_lanes(sums) + add_lanes(carries),
            error: add_lanes(errors),
            slope: add_lanes(slopes),
            last: [sizes[LANES - 2], sizes[LANES - 1]],
        }
    }
}
