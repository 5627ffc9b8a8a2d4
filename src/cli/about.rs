//! `--version`, `notice` and `completions`: what the program says about itself.

use std::io::{self, Write};

use clap::Command;
use clap_complete::Shell;

use super::failure::{Exit, Failure};

const LINKED: &str = if cfg!(feature = "mpfr") {
    "This build links GMP, MPFR, rug and gmp-mpfr-sys, under the GNU LGPL, version 3 or later."
} else {
    "This build has no MPFR backend, and contains no code under the LGPL."
};

pub(super) fn version() -> String {
    let (version, licence) = (env!("CARGO_PKG_VERSION"), env!("CARGO_PKG_LICENSE"));
    format!("{version}\nLicence: {licence}. `tempered notice` prints the full notice.\n{LINKED}")
}

pub(super) fn notice() -> Result<Exit, Failure> {
    writeln!(io::stdout(), "{}\n{LINKED}", include_str!("../../NOTICE"))?;
    Ok(Exit::Success)
}

pub(super) fn completions(shell: Shell, mut program: Command) -> Result<Exit, Failure> {
    // The generator panics if it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut program, "tempered", &mut script);
    io::stdout().write_all(&script)?;
    Ok(Exit::Success)
}
