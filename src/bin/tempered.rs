//! The `tempered` program.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(tempered_stable::cli::run(std::env::args_os()))
}
