//! The library, through its public API. This is one binary because each one costs link time.

mod assertions;
mod at_the_money;
mod backends;
mod cases;
mod compatibility;
mod diagnostics;
mod diffusion;
mod doubles;
mod edges;
mod extremes;
mod family;
mod family_edges;
#[cfg(feature = "mpfr")]
mod host;
mod inverses;
mod ladders;
mod paper;
mod properties;
#[cfg(feature = "mpfr")]
mod proved;
mod reference;
mod refusals;
mod risk;
mod sensitivities;
mod support;
mod two_methods;
mod values;
mod whole_domain;
mod whole_domain_properties;
