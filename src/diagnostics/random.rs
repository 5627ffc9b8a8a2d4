//! Random numbers that are the same on every platform and in every release, as no crate's distributions promise.

/// The generator SplitMix64 of Steele, Lea and Flood. The field is its state.
pub(super) struct SplitMix64(u64);

impl SplitMix64 {
    /// The generator for stream number `stream` of a seed. Both are hashed, so that neighbouring streams are unrelated.
    pub fn new(seed: u64, stream: u64) -> Self {
        Self(Self(Self(seed).next() ^ stream).next())
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// An integer from 0 to `count` − 1. For the small counts in use, the bias of the remainder is negligible.
    pub fn below(&mut self, count: u64) -> u64 {
        self.next() % count
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u64) as usize]
    }

    /// A number that is uniform between `low` and `high`, from 53 random bits.
    pub fn uniform(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * ((self.next() >> 11) as f64 / (1u64 << 53) as f64)
    }

    /// A number between `low` and `high` whose logarithm is uniform. It bisects 24 times at the geometric mean, since a
    /// square root rounds alike on every platform and an exponential does not.
    pub fn log_uniform(&mut self, mut low: f64, mut high: f64) -> f64 {
        let bits = self.next();
        for bit in 0..24 {
            let middle = (low * high).sqrt();
            (low, high) = if bits >> bit & 1 == 1 { (middle, high) } else { (low, middle) };
        }
        low
    }
}

#[cfg(test)]
mod tests {
    use super::SplitMix64;

    /// The published test vector of SplitMix64: its first five outputs from the state 1234567.
    #[test]
    fn the_generator_gives_the_published_outputs() {
        let mut generator = SplitMix64(1_234_567);
        let published = [
            6_457_827_717_110_365_317,
            3_203_168_211_198_807_973,
            9_817_491_932_198_370_423,
            4_593_380_528_125_082_431,
            16_408_922_859_458_223_821,
        ];
        assert_eq!(published.map(|_| generator.next()), published);
    }
}
