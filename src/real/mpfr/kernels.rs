//! exp, ln, sin, cos and atan on fractions, by tables and short series.
//!
//! Each result is within 2^ERROR_BITS units. docs/error-bounds.md counts the units.

use super::fraction::Fraction;
use super::tables::{TERMS, Tables};

/// With at most 20 limbs and 6 levels, every result is off by less than 2^this units.
pub(super) const ERROR_BITS: u32 = 12;

/// The functions on N limbs, with tables of L > N limbs.
pub(super) struct Kernel<const N: usize, const L: usize, const LEVELS: usize>(pub &'static Tables<L, LEVELS>);

/// sin a and 1 − cos a.
type Turn<const N: usize> = [Fraction<N>; 2];

/// The turn by the sum of two angles. No subtraction can go below 0, since products round down.
#[inline]
fn compose<const N: usize>([s, v]: Turn<N>, [t, w]: Turn<N>) -> Turn<N> {
    [(s - s * w) + (t - t * v), (v - v * w) + w + s * t]
}

impl<const N: usize, const L: usize, const LEVELS: usize> Kernel<N, L, LEVELS> {
    /// The tables take this many leading bits of an argument.
    const HEAD: usize = 8 * LEVELS;
    const HEAD_MASK: u64 = !(u64::MAX >> Self::HEAD);

    /// u Σ (±u)^k c[first + k · stride], where u < 2^−smallness and the c fall.
    #[inline(always)]
    fn series(
        u: Fraction<N>,
        smallness: usize,
        c: &[Fraction<L>; TERMS],
        (first, stride): (usize, usize),
        alternates: bool,
    ) -> Fraction<N> {
        let mut sum = Fraction::ZERO;
        // The terms left out add up to less than a unit.
        for k in (0..(64 * N).div_ceil(smallness) - 1).rev() {
            let coefficient = Fraction::cut(&c[first + k * stride].0);
            // This product will be multiplied by u^k, so its low limbs do not matter.
            let skipped = if N > 6 { k * smallness / 64 } else { 0 };
            let factor = if alternates { coefficient - sum } else { coefficient + sum };
            sum = if N > 6 { factor.product(&u, skipped) } else { factor * u };
        }
        sum
    }

    fn digits(head: u64) -> impl Iterator<Item = (usize, u8)> {
        head.to_be_bytes().into_iter().take(LEVELS).enumerate()
    }

    /// (1 + growth) e^head − 1, which must be below 1.
    #[inline]
    fn grow(&self, growth: Fraction<N>, head: u64) -> Fraction<N> {
        Self::digits(head).fold(growth, |growth, (level, digit)| {
            let entry = Fraction::cut(&self.0.growth(level, digit).0);
            growth + entry + growth * entry
        })
    }

    fn table_turns(&self, head: u64) -> impl Iterator<Item = Turn<N>> {
        Self::digits(head)
            .map(|(level, digit)| self.0.turn(level, digit).each_ref().map(|entry| Fraction::cut(&entry.0)))
    }

    /// e^r − 1 for r < ln 2. It is never too high.
    pub fn exp_m1(&self, r: Fraction<N>) -> Fraction<N> {
        let head = r.top() & Self::HEAD_MASK;
        let t = r - Fraction::from_top(head);
        self.grow(t + Self::series(t, Self::HEAD, &self.0.constants().factorials, (0, 1), false) * t, head)
    }

    /// sin r and 1 − cos r, for r ≤ π/4.
    pub fn turn(&self, r: Fraction<N>) -> Turn<N> {
        let (head, factorials) = (r.top() & Self::HEAD_MASK, &self.0.constants().factorials);
        let t = r - Fraction::from_top(head);
        let square = t * t;
        let [odd, even] = [1, 0].map(|first| Self::series(square, 2 * Self::HEAD, factorials, (first, 2), true));
        self.table_turns(head).fold([t - odd * t, even], compose)
    }

    /// The tables' argument just below `guess`, which is in [0, 1).
    fn head_below(guess: f64) -> u64 {
        // The conversion takes a negative number to 0.
        ((guess - 1.0 / (1u64 << 50) as f64) * (1u128 << 64) as f64) as u64 & Self::HEAD_MASK
    }

    /// −ln f for ½ ≤ f < 1. It is `None` if the guess from doubles is bad.
    pub fn minus_ln(&self, f: Fraction<N>) -> Option<Fraction<N>> {
        let head = Self::head_below(-f.to_f64().ln());
        if head > self.0.constants().ln_2.top() {
            return None;
        }
        // f e^head = 1 − t.
        let (product, is_too_large) = f.overflowing_add(f * self.grow(Fraction::ZERO, head));
        let t = Fraction::ZERO - product;
        let rest = Self::series(t, Self::HEAD - 1, &self.0.constants().reciprocals, (0, 1), false) * t;
        (!is_too_large && t.leading_zeros() as usize >= Self::HEAD - 1).then(|| Fraction::from_top(head) + t + rest)
    }

    /// atan(y/x) for y ≤ x and ¼ ≤ x < ½. It is `None` if a guess from doubles is bad.
    pub fn atan(&self, y: Fraction<N>, x: Fraction<N>) -> Option<Fraction<N>> {
        let head = Self::head_below((y.to_f64() / x.to_f64()).atan());
        let [sin, versine] = self.table_turns(head).reduce(compose)?;
        // Turn the point back by `head`, and scale it so that its run is 1 − d.
        let (run, (rise, is_negative)) = (x - x * versine + y * sin, (y - y * versine).overflowing_sub(x * sin));
        let scale = ((1u64 << 61) as f64 / run.to_f64()) as u64 - (1 << 15);
        let scaled = |value: Fraction<N>| (value * Fraction::from_top(scale)).times(8, 0);
        let ((run_overflow, run), (rise_overflow, mut t)) = (scaled(run), scaled(rise));
        let mut d = Fraction::ZERO - run;
        if is_negative || run_overflow + rise_overflow > 0 || d.leading_zeros() < 40 || t.leading_zeros() < 2 {
            return None;
        }
        // 1/(1 − d) = (1 + d)(1 + d²)(1 + d⁴)….
        for _ in 0..(64 * N).div_ceil(40).next_power_of_two().ilog2() {
            (t, d) = (t + t * d, d * d);
        }
        let rest = Self::series(t * t, 2 * Self::HEAD - 2, &self.0.constants().reciprocals, (1, 2), true) * t;
        (t.leading_zeros() as usize >= Self::HEAD - 1).then(|| Fraction::from_top(head) + t - rest)
    }
}
