//! Compiles a loop once for each instruction set, and chooses among them when the program runs.

use crate::real::{Elementary, Polynomials};

/// The number of nodes that are worked on at once.
pub(super) const LANES: usize = 8;
pub(super) type Lanes = [f64; LANES];

/// A loop over lanes. Its `run` is inlined into the entry point of each instruction set, and so compiled for it.
pub(super) trait LaneLoop {
    type Output;
    fn run<F: Elementary>(self) -> Self::Output;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Set {
    /// What every processor of the target has.
    Baseline,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

/// An instruction set that this processor has. Only `available` makes one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Instructions(Set);

impl Instructions {
    /// The best comes first, and the baseline last.
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let sets = {
            let has_avx2 = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
            let has_avx512 = has_avx2 && is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq");
            [(Set::Avx512, has_avx512), (Set::Avx2, has_avx2), (Set::Baseline, true)]
        };
        #[cfg(not(target_arch = "x86_64"))]
        let sets = [(Set::Baseline, true)];
        sets.into_iter().filter_map(|(set, is_present)| is_present.then_some(Self(set)))
    }

    pub fn best() -> Self {
        Self::available().next().unwrap_or(Self(Set::Baseline))
    }

    #[inline]
    pub(super) fn run<K: LaneLoop>(self, work: K) -> K::Output {
        match self.0 {
            Set::Baseline => work.run::<Polynomials<{ cfg!(target_arch = "aarch64") }>>(),
            // SAFETY: `available` has seen that the processor has these features.
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => unsafe { with_avx2(work) },
            // SAFETY: likewise.
            #[cfg(target_arch = "x86_64")]
            Set::Avx512 => unsafe { with_avx512(work) },
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,fma")]
fn with_avx2<K: LaneLoop>(work: K) -> K::Output {
    work.run::<Polynomials<true>>()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,fma,avx512f,avx512dq")]
fn with_avx512<K: LaneLoop>(work: K) -> K::Output {
    work.run::<Polynomials<true>>()
}
