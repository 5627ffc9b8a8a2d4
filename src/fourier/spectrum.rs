//! The trapezoid rule from frequency 0 upwards, at a whole grid of points by one FFT.

use std::cell::RefCell;
use std::sync::Arc;

use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

/// Longer plans are not kept between cases, for their memory.
const LONGEST_KEPT: usize = 1 << 17;

pub(super) struct Spectrum(Arc<dyn Fft<f64>>);

impl Spectrum {
    pub fn new(points: usize) -> Self {
        thread_local!(static PLANNER: RefCell<FftPlanner<f64>> = RefCell::new(FftPlanner::new()));
        Self(if points.is_power_of_two() && points <= LONGEST_KEPT {
            PLANNER.with_borrow_mut(|planner| planner.plan_fft_forward(points))
        } else {
            FftPlanner::new().plan_fft_forward(points)
        })
    }

    /// Σ term(j) e^(−2πi jk/points) for each k, with the first term halved.
    pub fn invert(&self, term: impl Fn(f64) -> Complex64) -> Vec<Complex64> {
        let mut terms: Vec<_> = (0..self.0.len()).map(|index| term(index as f64)).collect();
        terms[0] /= 2.0;
        self.0.process(&mut terms);
        terms
    }
}
