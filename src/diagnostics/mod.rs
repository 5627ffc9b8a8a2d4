//! Tools that show how a value comes about, and how far the f64 path can be trusted.

pub(crate) mod plot;
