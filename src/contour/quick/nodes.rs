//! The loops over nodes.

use super::functions::Math;
use super::lanes::{Kernel, LANES, Lanes};
use super::law::Side;
use crate::contour::outline::Curve;
use crate::contract::Weight;

/// The integrand but for its factor e^(−z · level).
#[derive(Clone, Copy)]
pub(super) struct Integrand<'a> {
    pub sides: &'a [Side],
    pub weight: Weight,
}

/// `LANES` points of a hyperbola. A complex number is its two parts.
#[derive(Clone, Copy, Default)]
pub(super) struct Block {
    pub z: [Lanes; 2],
    /// A bound on |z|, and on what is rounded in it.
    extent: Lanes,
    curved: [Lanes; 2],
    /// w(z) z′(y) / i.
    weight: [Lanes; 2],
    modulus: Lanes,
    /// The relative noise of e^curved · weight.
    noise: Lanes,
}

impl Integrand<'_> {
    /// The points at y = (first + lane + ½) step.
    #[inline(always)]
    fn block<const FUSED: bool>(&self, curve: &Curve, first: usize, step: f64) -> Block {
        let fma = Math::<FUSED>::fma;
        let mut block = Block::default();
        let start = first as f64 + 0.5;
        for lane in 0..LANES {
            let growth = Math::<FUSED>::exp_m1((start + f64::from(lane as i32)) * step);
            let damped = 0.5 * growth / (growth + 1.0);
            let (cosh_m1, sinh) = (damped * growth, fma(0.5, growth, damped));
            (block.z[0][lane], block.z[1][lane]) = (fma(curve.lean, cosh_m1, curve.crossing), curve.rise * sinh);
            block.extent[lane] = fma(curve.lean.abs(), cosh_m1, curve.crossing.abs() / 3.0) + block.z[1][lane];
            (block.weight[0][lane], block.weight[1][lane]) = (fma(curve.rise, cosh_m1, curve.rise), -curve.lean * sinh);
            block.noise[lane] = 16.0;
        }
        for side in self.sides {
            for lane in 0..LANES {
                let z = (block.z[0][lane], block.z[1][lane]);
                let (re, im, noise) = side.curved::<FUSED>(z, block.extent[lane] + curve.crossing.abs() / 3.0);
                block.curved[0][lane] += re;
                block.curved[1][lane] += im;
                block.noise[lane] += noise;
            }
        }
        for (pole, power) in [(0.0, self.weight.at_zero), (1.0, self.weight.at_one)] {
            for lane in 0..if power == 0 { 0 } else { LANES } {
                let gap = (block.z[0][lane] - pole, block.z[1][lane]);
                let inverse_norm = 1.0 / fma(gap.0, gap.0, gap.1 * gap.1);
                let factor = if power < 0 { (gap.0 * inverse_norm, -gap.1 * inverse_norm) } else { gap };
                let (re, im) = (block.weight[0][lane], block.weight[1][lane]);
                (block.weight[0][lane], block.weight[1][lane]) =
                    (fma(re, factor.0, -im * factor.1), fma(re, factor.1, im * factor.0));
                block.noise[lane] += fma(3.0 * block.extent[lane] * inverse_norm, gap.0.abs() + gap.1, 4.0);
            }
        }
        for lane in 0..LANES {
            let (re, im) = (block.weight[0][lane], block.weight[1][lane]);
            block.modulus[lane] = fma(re, re, im * im).sqrt();
        }
        block
    }
}

/// Gives Re z and ln |e^curved · weight| at one block of points.
pub(super) struct Sizes<'a> {
    pub integrand: Integrand<'a>,
    pub curve: &'a Curve,
    pub first: usize,
    pub step: f64,
}

impl Kernel for Sizes<'_> {
    type Output = [Lanes; 2];

    #[inline(always)]
    fn run<const FUSED: bool>(self) -> Self::Output {
        let Block { z, curved: [mut sizes, _], weight: [re, im], .. } =
            self.integrand.block::<FUSED>(self.curve, self.first, self.step);
        for lane in 0..LANES {
            sizes[lane] += 0.5 * Math::<FUSED>::ln(re[lane] * re[lane] + im[lane] * im[lane]);
        }
        [z[0], sizes]
    }
}

/// Gives the rule's nodes.
pub(super) struct Nodes<'a> {
    pub integrand: Integrand<'a>,
    pub curve: &'a Curve,
    pub blocks: usize,
    pub step: f64,
}

impl Kernel for Nodes<'_> {
    type Output = Vec<Block>;

    #[inline(always)]
    fn run<const FUSED: bool>(self) -> Self::Output {
        let mut blocks = Vec::with_capacity(self.blocks);
        for index in 0..self.blocks {
            blocks.push(self.integrand.block::<FUSED>(self.curve, index * LANES, self.step));
        }
        blocks
    }
}

/// The sum over the nodes at one level.
pub(super) struct Total {
    pub sum: f64,
    pub noise: f64,
    /// Minus the sum's derivative in the level. All terms share the level's error, so this gives its effect.
    pub slope: f64,
    /// The sizes of the last two terms.
    pub last: [f64; 2],
}

/// Gives Σ Re[e^(curved − z · level) · weight], compensated in each lane.
pub(super) struct Terms<'a> {
    pub blocks: &'a [Block],
    pub level: f64,
}

impl Kernel for Terms<'_> {
    type Output = Total;

    #[inline(always)]
    fn run<const FUSED: bool>(self) -> Total {
        let fma = Math::<FUSED>::fma;
        let [mut sums, mut carries, mut noises, mut sizes, mut slopes] = [[0.0; LANES]; 5];
        // The error of z, and the roundings of the exponent and of its reduction.
        let level_noise = 6.0 * self.level.abs();
        for Block { z, extent, curved, weight, modulus, noise } in self.blocks {
            for lane in 0..LANES {
                let size = Math::<FUSED>::exp(fma(z[0][lane], -self.level, curved[0][lane]));
                let (sin, cos) = Math::<FUSED>::sin_cos(fma(z[1][lane], -self.level, curved[1][lane]));
                let term = size * fma(cos, weight[0][lane], -sin * weight[1][lane]);
                let imaginary = size * fma(sin, weight[0][lane], cos * weight[1][lane]);
                slopes[lane] += fma(z[0][lane], term, -z[1][lane] * imaginary);
                let sum = sums[lane] + term;
                let taken = sum - sums[lane];
                carries[lane] += (sums[lane] - (sum - taken)) + (term - taken);
                sums[lane] = sum;
                sizes[lane] = size * modulus[lane];
                let exponent_noise = fma(extent[lane] + z[0][lane].abs(), level_noise, noise[lane]);
                noises[lane] = fma(sizes[lane], exponent_noise, noises[lane]);
            }
        }
        let fold = |[a, b, c, d, e, f, g, h]: Lanes| ((a + e) + (c + g)) + ((b + f) + (d + h));
        Total {
            sum: fold(sums) + fold(carries),
            noise: fold(noises),
            slope: fold(slopes),
            last: [sizes[LANES - 2], sizes[LANES - 1]],
        }
    }
}
