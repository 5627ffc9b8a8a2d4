//! The program as its users run it.

mod about;
mod bad_rows;
mod check;
mod compare;
mod conventions;
#[cfg(feature = "mpfr")]
mod corpus;
mod diffusion;
mod docs;
mod explain;
mod family;
mod file_forms;
mod flags;
#[cfg(target_os = "linux")]
mod limits;
mod misreads;
mod output;
mod own_terms;
mod plots;
mod risk;
mod series;
mod support;
mod sweep;
mod validate;
mod workbooks;
