//! The `tempered` program. It reads flags into the options of a task, and prints what the task gives.

mod about;
mod arguments;
mod failure;
mod file_commands;
mod flag_commands;
mod help;
mod inputs;
mod output;
mod program;

#[doc(hidden)]
pub use program::run;
