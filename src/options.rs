//! The choices of how a value is computed, and how far it can be trusted.

use crate::names::names;

names! {
    /// How a value is computed. A forced method never falls back to the other.
    #[derive(Default)]
    pub enum Method("method", InvalidOption) {
        /// Whichever method is predicted to be cheaper.
        #[default]
        Auto => "auto",
        /// The residue series of Agazzotti and Aguilar.
        Series => "series",
        /// The trapezoid rule along a hyperbola in the complex plane.
        Contour => "contour",
    }
}

names! {
    /// The arithmetic in which a value is computed. The default is the first one that was built.
    pub enum Backend("backend", InvalidOption) {
        /// Any number of digits, with MPFR's arithmetic and, up to 380 digits, our own elementary functions. It needs the feature `mpfr`.
        Mpfr => "mpfr",
        /// Any number of digits, in pure Rust. It needs the feature `astro`.
        Astro => "astro",
        /// Double precision.
        F64 => "f64",
    }
}

impl Default for Backend {
    fn default() -> Self {
        if cfg!(feature = "mpfr") {
            Self::Mpfr
        } else if cfg!(feature = "astro") {
            Self::Astro
        } else {
            Self::F64
        }
    }
}

names! {
    /// How the `f64` backend adds terms.
    #[derive(Default)]
    pub enum Summation("summation", InvalidOption) {
        /// One after the other.
        Naive => "naive",
        /// With Kahan's compensation.
        Kahan => "kahan",
        /// With Neumaier's compensation, which also copes with terms larger than the sum.
        #[default]
        Neumaier => "neumaier",
        /// In a balanced tree.
        Pairwise => "pairwise",
    }
}

names! {
    /// What the error bound of a value rests on.
    pub enum Status("status", InvalidOption) {
        /// Every error is rigorously enclosed.
        Proved => "proved",
        /// The bound rests on an estimate.
        Estimated => "estimated",
        /// The value is a partial sum, and the bound is on the distance to that sum.
        Partial => "partial",
    }
}
