//! The library, through its public API. This is one binary because each one costs link time.

mod at_the_money;
mod backends;
mod cases;
mod paper;
mod properties;
mod reference;
mod refusals;
mod support;
mod values;
