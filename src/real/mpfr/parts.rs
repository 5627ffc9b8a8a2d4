//! A view of a number's sign, exponent and limbs, which is how the files of this folder pass numbers to each other.

/// A regular number: ±0.limbs · 2^exponent, with the last limb the highest and its top bit set.
#[derive(Clone, Copy)]
pub(super) struct Parts<'a> {
    pub is_negative: bool,
    pub exponent: i64,
    pub limbs: &'a [u64],
}
