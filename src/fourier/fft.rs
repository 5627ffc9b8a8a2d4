//! The trapezoid rule from frequency 0 upwards, at a whole grid of points by one FFT.

use std::cell::RefCell;
use std::sync::Arc;

use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

/// The set-up of a longer FFT is not cached between cases, which limits the memory.
const MAX_CACHED_POINTS: usize = 1 << 17;

/// An FFT of one length, set up in advance.
pub(super) struct TrapezoidFft(Arc<dyn Fft<f64>>);

impl TrapezoidFft {
    pub fn new(points: usize) -> Self {
        thread_local!(static PLANNER: RefCell<FftPlanner<f64>> = RefCell::new(FftPlanner::new()));
        Self(if points.is_power_of_two() && points <= MAX_CACHED_POINTS {
            PLANNER.with_borrow_mut(|planner| planner.plan_fft_forward(points))
        } else {
            FftPlanner::new().plan_fft_forward(points)
        })
    }

    /// The sum of term(j) e^(−2πi jk/points) over j, for each k. The first term is halved, as in the trapezoid rule.
    pub fn sums(&self, term: impl Fn(f64) -> Complex64) -> Vec<Complex64> {
        let mut terms: Vec<_> = (0..self.0.len()).map(|index| term(index as f64)).collect();
        terms[0] /= 2.0;
        self.0.process(&mut terms);
        terms
    }
}
