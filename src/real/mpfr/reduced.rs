//! exp, ln, sin, cos and atan of reduced arguments, in fixed point.
//!
//! An argument is split into a *head* of `LEVELS` bytes and a rest t. The function of each byte of the head comes from
//! a table, that of t from a short Taylor series, and an addition theorem combines them.
//!
//! Errors are absolute, in *units* of 2^(−64N) for N limbs. The counts below hold for up to 20 limbs and 6 levels, and
//! docs/theory/arithmetic.md derives them.

use super::fraction::Fraction;
use super::tables::{TERMS, Tables};

/// Every result is off by less than 2^this units. The largest count is that of `atan`, 1,515.
pub(super) const ERROR_BITS: u32 = 12;
/// A head that is guessed in doubles is lowered by this, 2^−50, so that a few roundings cannot put it above the truth.
const GUESS_MARGIN: f64 = 1.0 / (1u64 << 50) as f64;
/// In `atan`, the reciprocal of a number in [¼, 1) is taken in doubles with an error of about 2^−49. It is held in
/// multiples of 2^−61, so lowering it by this many, or 2^−46, keeps its product with the number below 1.
const RECIPROCAL_MARGIN: u64 = 1 << 15;
/// That product is checked to be within 2^−this of 1.
const RECIPROCAL_BITS: u32 = 40;

/// The functions on fractions of N limbs, with tables of L > N limbs for a head of `LEVELS` bytes.
pub(super) struct FixedPoint<const N: usize, const L: usize, const LEVELS: usize>(pub &'static Tables<L, LEVELS>);

/// An angle a, given by sin a and its versine 1 − cos a. Unlike the cosine, the versine is always below 1.
type SinVersine<const N: usize> = [Fraction<N>; 2];

/// The sum of two angles, by the addition theorems. No subtraction can go below 0, since products round down.
#[inline]
fn add_angles<const N: usize>([s, v]: SinVersine<N>, [t, w]: SinVersine<N>) -> SinVersine<N> {
    [(s - s * w) + (t - t * v), (v - v * w) + w + s * t]
}

impl<const N: usize, const L: usize, const LEVELS: usize> FixedPoint<N, L, LEVELS> {
    /// The number of leading bits of an argument that are looked up in the tables.
    const HEAD_BITS: usize = 8 * LEVELS;
    const HEAD_MASK: u64 = !(u64::MAX >> Self::HEAD_BITS);

    /// u Σ (±u)^k c[first + k · stride] over k ≥ 0, by Horner's rule. The sign is minus if the series `alternates`. It
    /// needs u < 2^−zero_bits, and coefficients c that decrease.
    #[inline(always)]
    fn series(
        u: Fraction<N>,
        zero_bits: usize,
        c: &[Fraction<L>; TERMS],
        (first, stride): (usize, usize),
        alternates: bool,
    ) -> Fraction<N> {
        let mut sum = Fraction::ZERO;
        // The terms left out add up to less than a unit.
        for k in (0..(64 * N).div_ceil(zero_bits) - 1).rev() {
            let coefficient = Fraction::cut(&c[first + k * stride].0);
            // This product will be multiplied by u^k, so its low limbs do not matter.
            let skipped = if N > 6 { k * zero_bits / 64 } else { 0 };
            let factor = if alternates { coefficient - sum } else { coefficient + sum };
            sum = if N > 6 { factor.product(&u, skipped) } else { factor * u };
        }
        sum
    }

    /// Each level of the tables, with the byte of `head` that is looked up in it.
    fn bytes(head: u64) -> impl Iterator<Item = (usize, u8)> {
        head.to_be_bytes().into_iter().take(LEVELS).enumerate()
    }

    /// (1 + g) e^head − 1, which must be below 1. Each table entry T = e^a − 1 takes g to g + T + gT.
    #[inline]
    fn times_exp_m1(&self, g: Fraction<N>, head: u64) -> Fraction<N> {
        Self::bytes(head).fold(g, |g, (level, byte)| {
            let entry = Fraction::cut(&self.0.exp_m1(level, byte).0);
            g + entry + g * entry
        })
    }

    /// The angles of the bytes of `head`, whose sum is `head`.
    fn table_angles(&self, head: u64) -> impl Iterator<Item = SinVersine<N>> {
        Self::bytes(head)
            .map(|(level, byte)| self.0.sin_versine(level, byte).each_ref().map(|entry| Fraction::cut(&entry.0)))
    }

    /// e^r − 1, for 0 ≤ r < ln 2.
    ///
    /// - Method: e^r = e^t e^head, with Taylor's series for e^t − 1.
    /// - Special cases: none. Every step rounds down, so the result is never too high and cannot reach 1.
    /// - Accuracy: 620 units.
    pub fn exp_m1(&self, r: Fraction<N>) -> Fraction<N> {
        let head = r.top() & Self::HEAD_MASK;
        let t = r - Fraction::from_top(head);
        let rest = Self::series(t, Self::HEAD_BITS, &self.0.constants().inverse_factorials, (0, 1), false) * t;
        self.times_exp_m1(t + rest, head)
    }

    /// sin r and 1 − cos r, for 0 ≤ r ≤ π/4.
    ///
    /// - Method: Taylor's series in t² give the angle t, to which the angles of the head are added.
    /// - Special cases: none.
    /// - Accuracy: 1,255 units in each.
    pub fn sin_versine(&self, r: Fraction<N>) -> SinVersine<N> {
        let head = r.top() & Self::HEAD_MASK;
        let inverse_factorials = &self.0.constants().inverse_factorials;
        let t = r - Fraction::from_top(head);
        let square = t * t;
        let [odd, even] =
            [1, 0].map(|first| Self::series(square, 2 * Self::HEAD_BITS, inverse_factorials, (first, 2), true));
        self.table_angles(head).fold([t - odd * t, even], add_angles)
    }

    /// A head that is just below `guess`, which must be in [0, 1).
    fn head_below(guess: f64) -> u64 {
        // The conversion takes a negative number to 0.
        ((guess - GUESS_MARGIN) * (1u128 << 64) as f64) as u64 & Self::HEAD_MASK
    }

    /// −ln f, for ½ ≤ f < 1.
    ///
    /// - Method: the head is guessed in doubles, just below −ln f. Then f e^head = 1 − t with a tiny t ≥ 0, and
    ///   −ln f = head + t + t²/2 + ….
    /// - Special cases: `None` if the guess is bad, so that t is negative or not tiny.
    /// - Accuracy: 710 units, however accurate the guess is.
    pub fn minus_ln(&self, f: Fraction<N>) -> Option<Fraction<N>> {
        let head = Self::head_below(-f.to_f64().ln());
        if head > self.0.constants().ln_2.top() {
            return None;
        }
        // The product f e^head is 1 − t.
        let (product, is_too_large) = f.overflowing_add(f * self.times_exp_m1(Fraction::ZERO, head));
        let t = Fraction::ZERO - product;
        let rest = Self::series(t, Self::HEAD_BITS - 1, &self.0.constants().reciprocals, (0, 1), false) * t;
        (!is_too_large && t.leading_zeros() as usize >= Self::HEAD_BITS - 1)
            .then(|| Fraction::from_top(head) + t + rest)
    }

    /// atan(y/x), for 0 ≤ y ≤ x and ¼ ≤ x < ½.
    ///
    /// - Method: the head is guessed in doubles, just below the angle. The point (x, y) is rotated back by the head,
    ///   which leaves it with a tiny slope t ≥ 0, and the angle is head + t − t³/3 + ….
    /// - Special cases: `None` if the guess of the head or of a reciprocal is bad.
    /// - Accuracy: 1,515 units, however accurate the guesses are.
    pub fn atan(&self, y: Fraction<N>, x: Fraction<N>) -> Option<Fraction<N>> {
        let head = Self::head_below((y.to_f64() / x.to_f64()).atan());
        let [sin, versine] = self.table_angles(head).reduce(add_angles)?;
        // Rotate the point back by `head`.
        let new_x = x - x * versine + y * sin;
        let (new_y, is_negative) = (y - y * versine).overflowing_sub(x * sin);
        // Scale both coordinates by a guess at 1/new_x, so that the point becomes (1 − d, t) with a tiny d. The guess
        // can be up to 4, so it is applied as a fraction times 8.
        let scale = ((1u64 << 61) as f64 / new_x.to_f64()) as u64 - RECIPROCAL_MARGIN;
        let scaled = |value: Fraction<N>| (value * Fraction::from_top(scale)).times(8, 0);
        let (x_overflow, new_x) = scaled(new_x);
        let (y_overflow, mut t) = scaled(new_y);
        let mut d = Fraction::ZERO - new_x;
        if is_negative || x_overflow + y_overflow > 0 || d.leading_zeros() < RECIPROCAL_BITS || t.leading_zeros() < 2 {
            return None;
        }
        // The slope is t/(1 − d) = t (1 + d)(1 + d²)(1 + d⁴)…, and the product ends where the power of d is below a
        // unit.
        for _ in 0..(64 * N).div_ceil(RECIPROCAL_BITS as usize).next_power_of_two().ilog2() {
            t = t + t * d;
            d = d * d;
        }
        let rest = Self::series(t * t, 2 * Self::HEAD_BITS - 2, &self.0.constants().reciprocals, (1, 2), true) * t;
        (t.leading_zeros() as usize >= Self::HEAD_BITS - 1).then(|| Fraction::from_top(head) + t - rest)
    }
}
