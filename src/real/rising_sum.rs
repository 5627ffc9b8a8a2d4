//! Sums of tabulated coefficients cₙ over, or times, the rising factorials (b)ₙ = b (b + 1) … (b + n − 1).
//!
//! A first pass in doubles finds the number of terms, and one bound for all their errors. A second pass adds the
//! midpoints from the last term to the first, with no radii and one division. docs/theory/series.md has the proof.

use super::wide::power_of_two;
use super::{Ball, Mag, Real};

/// The most bits of a sum. The unit roundoff is then a normal double, and far above `LEAST_SIZE`.
pub(crate) const MAX_RISING_SUM_BITS: u32 = 900;
/// The size of a term, over that of the first, is never taken to be less than this. So it cannot underflow.
const LEAST_SIZE: f64 = power_of_two(-960);
/// The size of a coefficient is never taken to be less than 2^this of the one before, so that their ratio is finite.
const LEAST_GROWTH_EXPONENT: i64 = -60;
/// No factor b + n may be nearer to 0 than this, since doubles must know its size.
const LEAST_FACTOR: f64 = power_of_two(-24);
/// The relative errors of a term may add up to this at most.
const MAX_PERTURBATION: f64 = power_of_two(-10);
/// This covers the products of those errors with each other, and the roundings of the pass in doubles.
const SAFETY: f64 = 1.01;
/// A bound on a ratio is raised by this, which covers the few roundings in it.
const RATIO_SAFETY: f64 = 1.0 + power_of_two(-40);
/// The most coefficients, and the largest size of the binary exponent of any of them. Within these limits no product
/// comes near the ends of a backend's range.
const MAX_LENGTH: usize = 1 << 16;
const MAX_EXPONENT: i64 = 1 << 24;

/// How the rising factorial enters a term.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Form {
    /// cₙ / (b)ₙ.
    Quotient,
    /// cₙ (b)ₙ. The ratios of the later terms are at most the larger of this and `later_growth` · |b + n|.
    Product { least_ratio: f64 },
}

/// One coefficient, with what is known of it and of the later ones.
pub(crate) struct Coefficient<R> {
    pub value: Ball<R>,
    /// An upper bound on Mₙ, where M is a sequence with Mₙ ≥ |cₙ|.
    pub majorant: Mag,
    /// For a quotient, a bound on all Mₖ₊₁ / Mₖ with k ≥ n. For a product, see [`Form::Product`].
    pub later_growth: Mag,
}

/// A coefficient's midpoint, and its bounds in doubles. Its *size* bounds both its majorant and its ball.
struct Entry<R> {
    midpoint: R,
    /// Its size over that of the one before, or 1 for the first.
    growth: f64,
    /// Its radius over its size.
    radius: f64,
    later_growth: f64,
}

/// The coefficients of many sums.
pub(crate) struct Coefficients<R> {
    entries: Vec<Entry<R>>,
    first_size: Mag,
    form: Form,
    /// Whether all later coefficients are 0.
    is_complete: bool,
}

/// Where a sum ends.
#[derive(Clone, Copy)]
pub(crate) struct End {
    /// The bound to reach on the terms left out. Without one, they are to be below the rounding of the others.
    pub tolerance: Option<Mag>,
    /// The most terms, whatever they leave out.
    pub limit: usize,
}

/// A finished sum.
pub(crate) struct RisingSum<R> {
    /// The sum of the terms that are kept, with all their errors.
    pub value: Ball<R>,
    /// A bound on the sum of the terms left out.
    pub rest: Mag,
    /// About Σ |term|.
    pub magnitude: Mag,
    pub terms: usize,
}

/// What the pass in doubles finds, in units of the first coefficient's size.
struct Survey {
    terms: usize,
    magnitude: f64,
    error: f64,
    rest: f64,
}

impl<R: Real> Coefficients<R> {
    /// The table ends early, and is then not complete, at a coefficient whose size is 0, unknown or extreme.
    pub fn new(coefficients: impl Iterator<Item = Coefficient<R>>, form: Form, is_complete: bool) -> Self {
        let mut table =
            Self { entries: Vec::with_capacity(coefficients.size_hint().0), first_size: Mag::ZERO, form, is_complete };
        let [least, largest] = [-MAX_EXPONENT, MAX_EXPONENT].map(Mag::power_of_two);
        let mut last_size = Mag::ZERO;
        for Coefficient { value, majorant, later_growth } in coefficients {
            let size = majorant.max(value.upper()).max(last_size.times_power_of_two(LEAST_GROWTH_EXPONENT));
            if !(least.is_below(size) && size.is_below(largest)) || table.entries.len() == MAX_LENGTH {
                table.is_complete = false;
                break;
            }
            if table.entries.is_empty() {
                table.first_size = size;
                last_size = size;
            }
            table.entries.push(Entry {
                growth: (size / last_size).to_f64(),
                radius: (value.radius / size).to_f64(),
                later_growth: later_growth.to_f64(),
                midpoint: value.mid,
            });
            last_size = size;
        }
        table
    }

    /// The sum at the precision of `b`. It is `None` if the table is too short, or if doubles cannot bound its error.
    pub fn sum(&self, b: &Ball<R>, end: End) -> Option<RisingSum<R>> {
        let Survey { terms, magnitude, error, rest } = self.survey(b, end)?;
        let absolute = |relative: f64| Mag::new(relative) * self.first_size;
        let value = Ball::point(self.add_midpoints(&b.mid, terms)).widened(absolute(error));
        Some(RisingSum { value, rest: absolute(rest), magnitude: absolute(magnitude), terms })
    }

    fn survey(&self, b: &Ball<R>, End { tolerance, limit }: End) -> Option<Survey> {
        if b.bits() > MAX_RISING_SUM_BITS {
            return None;
        }
        let unit = power_of_two(-i64::from(b.bits()));
        let (start, radius) = (b.to_f64(), b.radius.to_f64());
        // The double b + n is within this of every point of the ball b + n, apart from its own rounding.
        let slack = radius + (start.abs() + LEAST_FACTOR) * power_of_two(-50);
        let tolerance = tolerance.map(|tolerance| (tolerance / self.first_size).to_f64());
        let mut survey = Survey { terms: 0, magnitude: 0.0, error: 0.0, rest: 0.0 };
        // The size of the term, and the sum of its relative errors.
        let mut size = 1.0f64;
        let mut perturbation = 4.0 * unit;
        let mut has_ended = self.is_complete;
        for entry in &self.entries {
            size = (size * entry.growth).max(LEAST_SIZE);
            let factor = start + survey.terms as f64;
            let (low, high) = (factor.abs() - slack, factor.abs() + slack);
            let allowed = tolerance.unwrap_or(survey.magnitude * unit / 4.0);
            if size < allowed || survey.terms >= limit {
                let ratio = match self.form {
                    Form::Quotient if factor > slack => entry.later_growth / low,
                    Form::Quotient => f64::INFINITY,
                    Form::Product { least_ratio } => (entry.later_growth * high).max(least_ratio),
                } * RATIO_SAFETY;
                let rest = if ratio < 1.0 { size * SAFETY / (1.0 - ratio) } else { f64::INFINITY };
                if rest < allowed || survey.terms >= limit {
                    survey.rest = rest;
                    has_ended = true;
                    break;
                }
            }
            if low < LEAST_FACTOR {
                return None;
            }
            survey.terms += 1;
            survey.magnitude += size;
            survey.error += size * (perturbation + entry.radius);
            let reciprocal = low.recip();
            perturbation += 3.0 * unit + radius * reciprocal;
            size *= if matches!(self.form, Form::Quotient) { reciprocal } else { high };
        }
        survey.error *= SAFETY;
        (has_ended && perturbation < MAX_PERTURBATION && survey.error.is_finite()).then_some(survey)
    }

    /// Term n meets at most 3n + 4 roundings here.
    fn add_midpoints(&self, b: &R, terms: usize) -> R {
        let bits = b.bits();
        let factor = |n: usize| {
            let mut factor = b.clone();
            factor.add_ignoring_flag(&R::from_f64(n as f64, 53));
            factor
        };
        let Some((last, entries)) = self.entries[..terms].split_last() else { return R::from_f64(0.0, bits) };
        let mut sum = last.midpoint.with_bits(bits).0;
        if let Form::Product { .. } = self.form {
            for (n, entry) in entries.iter().enumerate().rev() {
                sum.mul(&factor(n));
                sum.add_ignoring_flag(&entry.midpoint);
            }
            return sum;
        }
        // All terms are put over the last one's denominator. This is the part of it that term n lacks.
        let mut lacking = R::from_f64(1.0, bits);
        for (n, entry) in entries.iter().enumerate().rev() {
            lacking.mul(&factor(n));
            let mut term = entry.midpoint.with_bits(bits).0;
            term.mul(&lacking);
            sum.add_ignoring_flag(&term);
        }
        sum.div(&lacking);
        sum
    }
}
