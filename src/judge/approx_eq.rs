//! The traits of the `approx` crate, between a [`Value`] and a double.
//!
//! Each follows `approx`'s rule for two doubles, and holds only if it does for the whole enclosure.

use approx::{AbsDiffEq, RelativeEq, UlpsEq};

use super::CandidateValue;
use super::true_value::{TrueInterval, TrueValue};
use crate::Value;
use crate::decimal::Scientific;

/// Applies `rule` to finite numbers. An infinity is near only to itself, and NaN to nothing.
fn is_near(value: &Value, double: f64, rule: impl FnOnce(&TrueInterval, &Scientific) -> bool) -> bool {
    match (TrueValue::of(&value.enclosure()), CandidateValue::of_double(double)) {
        (TrueValue::Finite(interval), CandidateValue::Finite { number, .. }) => rule(&interval, &number),
        (TrueValue::Infinite { is_negative: is_truth_negative }, CandidateValue::Infinite { is_negative }) => {
            is_negative == is_truth_negative
        }
        _ => false,
    }
}

/// Applies `rule` to a finite tolerance. An infinite one allows everything, and a negative one or NaN nothing.
fn allows(tolerance: f64, rule: impl FnOnce(&Scientific) -> Option<bool>) -> bool {
    match CandidateValue::of_double(tolerance) {
        CandidateValue::Finite { number, .. } if tolerance >= 0.0 => rule(&number) == Some(true),
        _ => tolerance > 0.0,
    }
}

/// Whether the error is at most `epsilon`.
fn absolutely(value: &Value, double: f64, epsilon: f64) -> bool {
    is_near(value, double, |interval, number| {
        allows(epsilon, |atol| interval.is_within(number, atol, &Scientific::zero()))
    })
}

/// Whether the error is at most `max_relative` times the larger of the value and the double.
fn relatively(value: &Value, double: f64, max_relative: f64) -> bool {
    let zero = Scientific::zero();
    is_near(value, double, |interval, number| {
        allows(max_relative, |rtol| interval.is_within(number, &zero, rtol))
            || allows(max_relative, |rtol| interval.is_within(number, &rtol.times(&number.abs()), &zero))
    })
}

fn in_ulps(value: &Value, double: f64, max_ulps: u32) -> bool {
    is_near(value, double, |interval, number| interval.is_within_ulps(number, max_ulps.into()) == Some(true))
}

macro_rules! compare {
    ($Left:ty, $Right:ty, |$left:ident, $right:ident| ($value:expr, $double:expr)) => {
        /// True only if the value is known to be exactly that double.
        impl PartialEq<$Right> for $Left {
            fn eq(&self, other: &$Right) -> bool {
                self.abs_diff_eq(other, 0.0)
            }
        }

        /// True only if it holds for the whole [enclosure](Value::enclosure).
        impl AbsDiffEq<$Right> for $Left {
            type Epsilon = f64;

            fn default_epsilon() -> f64 {
                <f64 as AbsDiffEq>::default_epsilon()
            }

            fn abs_diff_eq(&self, $right: &$Right, epsilon: f64) -> bool {
                let $left = self;
                absolutely($value, $double, epsilon)
            }
        }

        /// True only if it holds for the whole [enclosure](Value::enclosure).
        impl RelativeEq<$Right> for $Left {
            fn default_relative_epsilon() -> f64 {
                <f64 as RelativeEq>::default_relative_epsilon()
            }

            fn default_max_relative() -> f64 {
                <f64 as RelativeEq>::default_max_relative()
            }

            fn relative_eq(&self, $right: &$Right, epsilon: f64, max_relative: f64) -> bool {
                let $left = self;
                absolutely($value, $double, epsilon) || relatively($value, $double, max_relative)
            }
        }

        /// Steps count from the double nearest to the true value.
        impl UlpsEq<$Right> for $Left {
            fn default_max_ulps() -> u32 {
                <f64 as UlpsEq>::default_max_ulps()
            }

            fn ulps_eq(&self, $right: &$Right, epsilon: f64, max_ulps: u32) -> bool {
                let $left = self;
                absolutely($value, $double, epsilon) || in_ulps($value, $double, max_ulps)
            }
        }
    };
}

compare!(Value, f64, |value, double| (value, *double));
compare!(f64, Value, |double, value| (value, *double));
