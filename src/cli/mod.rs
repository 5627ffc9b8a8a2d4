//! The `tempered` program. Each command is one small file; the other files are what they share.

mod about;
mod arguments;
mod check;
mod check_junit;
mod compare;
mod explain;
pub(crate) mod failure;
mod file;
mod grid;
pub(crate) mod host;
mod inputs;
pub(crate) mod options;
mod output;
mod pipeline;
mod price;
mod program;
mod rows;
mod sweep;
mod sweep_plot;
mod table;
mod validate;

#[doc(hidden)]
pub use program::run;
#[cfg(feature = "python")]
pub(crate) use program::run_hosted;
