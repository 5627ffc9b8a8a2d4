//! A finite interval with exact ends.

use num_bigint::BigInt;

use super::scientific::Scientific;

/// `[lower, upper] / denominator · 10^exp10`, with a positive denominator.
#[derive(Clone)]
pub(super) struct RationalInterval {
    pub(super) lower: BigInt,
    pub(super) upper: BigInt,
    pub(super) denominator: BigInt,
    pub(super) exp10: i64,
}

impl RationalInterval {
    pub(super) fn ends(&self) -> [Scientific<&BigInt>; 2] {
        [&self.lower, &self.upper].map(|numerator| Scientific {
            numerator,
            denominator: &self.denominator,
            exp10: self.exp10,
        })
    }

    /// Applies `function` to the midpoint, which borrows integers that exist only during the call.
    pub(super) fn with_midpoint<T>(&self, function: impl FnOnce(Scientific<&BigInt>) -> T) -> T {
        let numerator = &(&self.lower + &self.upper);
        let denominator = &(&self.denominator << 1u32);
        function(Scientific { numerator, denominator, exp10: self.exp10 })
    }

    pub(super) fn is_point(&self) -> bool {
        self.lower == self.upper
    }
}
