//! The program as its users run it.

mod bad_rows;
mod check;
mod compare;
mod explain;
mod file_forms;
mod flags;
mod output;
mod plots;
mod support;
mod sweep;
mod validate;
