//! The module `tempered_stable._native`. Its signatures are in `python/tempered_stable/_native.pyi`.
//!
//! It reads keywords into the options of the engine or of a task, and hands back results and errors as data.

mod cases;
mod errors;
mod keywords;
mod native;
mod tables;
mod values;
mod watch;
