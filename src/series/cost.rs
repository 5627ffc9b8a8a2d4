//! Predicts the time that a series takes, by counting its multiplications and elementary functions.
//!
//! The counts are rough. They steer only the choice of method and the refusal of a hopeless plan.

use crate::real::Real;

/// Most cells of a truncated sum are small. On average they need this fraction of the largest one's bits and terms.
const AVERAGE_CELL_FRACTION: f64 = 0.6;
/// A gamma function takes this many elementary functions, and for Stirling's series this many multiplications a bit.
const GAMMA_FUNCTIONS: f64 = 2.0;
const GAMMA_MULTIPLICATIONS_PER_BIT: f64 = 0.6;
/// The multiplications for each index n in a two-sided cell: to form u_n and v_n, and then for each tail to form g
/// and the products with it, and to form w_n.
const U_AND_V_MULTIPLICATIONS: f64 = 16.0;
const TWO_SIDED_TAIL_MULTIPLICATIONS: f64 = 11.0;
const W_MULTIPLICATIONS: f64 = 8.0;
/// The same from tables, which serve all the tails at once and have no radii: for u and v together, and for each w.
const TABULATED_U_AND_V_MULTIPLICATIONS: f64 = 5.0;
const TABULATED_W_MULTIPLICATIONS: f64 = 1.5;
/// The same for each tail in a one-sided cell, which has only the recurrence for g.
const ONE_SIDED_TAIL_MULTIPLICATIONS: f64 = 6.0;
/// The multiplications of a cell outside its inner series.
const CELL_MULTIPLICATIONS: f64 = 60.0;
/// The gamma functions and the elementary functions that come before the first cell.
const SETUP_GAMMAS: f64 = 4.0;
const SETUP_FUNCTIONS: f64 = 24.0;

/// The predicted amounts on which the time depends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Workload {
    /// The logarithm of the number of cells.
    pub ln_cells: f64,
    /// The bits of the largest cell.
    pub bits: f64,
    /// The number of terms of u or v, and of w.
    pub confluent_terms: f64,
    pub w_terms: f64,
    /// The number of tail probabilities in the value.
    pub tails: f64,
    pub is_two_sided: bool,
    /// The share of the cells that come from tables.
    pub table_share: f64,
    /// Whether it is the paper's partial sum, in which every cell gets all the bits and terms.
    pub is_partial_sum: bool,
}

impl Workload {
    /// The time in nanoseconds, if every cell needs `pole_bits` more bits because it is next to a pole.
    pub fn time<R: Real>(&self, pole_bits: f64) -> f64 {
        let Self { confluent_terms, w_terms, tails, .. } = *self;
        let fraction = if self.ln_cells > 0.0 && !self.is_partial_sum { AVERAGE_CELL_FRACTION } else { 1.0 };
        let bits = R::FIXED_BITS.map_or(self.bits * fraction + pole_bits, f64::from);
        let (multiplication_time, function_time) = R::costs(bits);
        let stirling_time =
            if R::FIXED_BITS.is_some() { 0.0 } else { GAMMA_MULTIPLICATIONS_PER_BIT * bits * multiplication_time };
        let gamma_time = GAMMA_FUNCTIONS * function_time + stirling_time;

        let inner_multiplications = if self.is_two_sided {
            let term_by_term = confluent_terms * (U_AND_V_MULTIPLICATIONS + TWO_SIDED_TAIL_MULTIPLICATIONS * tails)
                + w_terms * W_MULTIPLICATIONS * tails;
            let from_tables =
                confluent_terms * TABULATED_U_AND_V_MULTIPLICATIONS + w_terms * TABULATED_W_MULTIPLICATIONS * tails;
            self.table_share * from_tables + (1.0 - self.table_share) * term_by_term
        } else {
            confluent_terms * ONE_SIDED_TAIL_MULTIPLICATIONS * tails
        };
        let multiplications = fraction * inner_multiplications + CELL_MULTIPLICATIONS;
        // Every cell takes a sine. A one-sided cell is a whole row, so it also pays for x^(−p) and for each tail's λ^p.
        let functions = if self.is_two_sided { 1.0 } else { 2.0 + tails };
        let cell_time = gamma_time + functions * function_time + multiplications * multiplication_time;

        let time = self.ln_cells.exp() * cell_time + SETUP_GAMMAS * gamma_time + SETUP_FUNCTIONS * function_time;
        if time.is_nan() { f64::INFINITY } else { time }
    }
}
