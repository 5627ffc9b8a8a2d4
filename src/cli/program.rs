//! The commands of the program, and its entry points.

use std::ffi::OsString;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use super::failure::{Exit, Failure};
use super::file_commands::{FileFlags, ValidateFlags};
use super::flag_commands::Flags;
use super::{about, arguments, help};
use crate::Quantity;
use crate::tasks::{CheckOptions, CompareOptions, SweepOptions, thread_pool};

const EXAMPLES: &str = "\
Examples:
  tempered price --model cgmy --C 1 --G 5 --M 5 --Y 0.5 --spot 100 --strike 100 --rate 0.1 --maturity 1
  tempered cdf --model vg --sigma 0.12 --theta -0.14 --nu 0.2 --x -1/2 0 1/2
  tempered table cases.csv --digits 50 --output values.csv

Exit status:
  0  all is well
  1  a candidate failed its check, or a bound was found broken
  2  wrong usage, or a file cannot be read or written
  3  some row has no value; all the others were written";

/// European option prices and distributions under tempered stable processes, to any number of digits
#[derive(Parser)]
#[command(name = "tempered", bin_name = "tempered", version, long_version = about::version(), after_help = EXAMPLES)]
struct Program {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// A price, or with --quantity a Greek or the implied volatility
    #[command(after_help = help::PRICE)]
    Price(Flags),
    /// The density of X at --x
    #[command(after_help = help::of_law("pdf", "--x -0.5:0.5:0.1"))]
    Pdf(Flags),
    /// The probability that X is at most --x
    #[command(after_help = help::of_law("cdf", "--x -1/2 -pi"))]
    Cdf(Flags),
    /// The probability that X is above --x
    #[command(after_help = help::of_law("sf", "--x 2 --maturity 1/12"))]
    Sf(Flags),
    /// The x at which the cdf equals --probability
    #[command(after_help = help::of_law("quantile", "--probability 0.01 1-1e-12"))]
    Quantile(Flags),
    /// The natural logarithm of the density
    #[command(after_help = help::of_law("log-pdf", "--x -1e30 0"))]
    LogPdf(Flags),
    /// The natural logarithm of the cdf
    #[command(after_help = help::of_law("log-cdf", "--x -50 50"))]
    LogCdf(Flags),
    /// The natural logarithm of the sf
    #[command(after_help = help::of_law("log-sf", "--x -50 50"))]
    LogSf(Flags),
    /// Minus the mean of X below its quantile at --probability
    #[command(after_help = help::of_law("expected-shortfall", "--probability 0.01 0.025"))]
    ExpectedShortfall(Flags),
    /// The cumulant of X of --order: the mean, the variance, and so on
    #[command(after_help = help::of_law("cumulant", "--order 1:4:1"))]
    Cumulant(Flags),
    /// One value for each row of a file
    #[command(after_help = help::TABLE)]
    Table(FileFlags),
    /// Judges the numbers in a file against true values
    #[command(after_help = help::CHECK)]
    Check {
        #[command(flatten)]
        options: CheckOptions,
        #[command(flatten)]
        flags: FileFlags,
    },
    /// For one case: which method and why, what cancels, and what f64 would get
    #[command(after_help = help::EXPLAIN)]
    Explain {
        /// A series that is predicted to take longer than this is not summed [default: 2]
        #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
        budget: Option<f64>,
        #[command(flatten)]
        flags: Flags,
    },
    /// For one case: each cell of the residue series, and the partial sums
    #[command(after_help = help::SERIES)]
    Series(Flags),
    /// What cancels along the one or two flags that have several values, as a table and a plot
    #[command(after_help = help::SWEEP)]
    Sweep {
        #[command(flatten)]
        options: SweepOptions,
        #[command(flatten)]
        flags: Flags,
    },
    /// The f64 path against proved values, on a file or a seeded sample
    #[command(after_help = help::VALIDATE)]
    Validate(ValidateFlags),
    /// The classical Fourier methods beside the true value: error and time
    #[command(after_help = help::COMPARE)]
    Compare {
        #[command(flatten)]
        options: CompareOptions,
        #[command(flatten)]
        flags: Flags,
    },
    /// A script that completes commands and flags in a shell
    #[command(after_help = help::COMPLETIONS)]
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
    /// The licences of this program and of the libraries in it
    #[command(after_help = help::NOTICE)]
    Notice,
}

impl Command {
    fn run(self) -> Result<Exit, Failure> {
        match self {
            Self::Price(flags) => flags.values(None),
            Self::Pdf(flags) => flags.values(Some(Quantity::Pdf)),
            Self::Cdf(flags) => flags.values(Some(Quantity::Cdf)),
            Self::Sf(flags) => flags.values(Some(Quantity::Sf)),
            Self::Quantile(flags) => flags.values(Some(Quantity::Quantile)),
            Self::LogPdf(flags) => flags.values(Some(Quantity::LogPdf)),
            Self::LogCdf(flags) => flags.values(Some(Quantity::LogCdf)),
            Self::LogSf(flags) => flags.values(Some(Quantity::LogSf)),
            Self::ExpectedShortfall(flags) => flags.values(Some(Quantity::ExpectedShortfall)),
            Self::Cumulant(flags) => flags.values(Some(Quantity::Cumulant)),
            Self::Table(flags) => flags.table(),
            Self::Check { options, flags } => flags.check(&options),
            Self::Explain { budget, flags } => flags.explain(budget),
            Self::Series(flags) => flags.series(),
            Self::Sweep { options, flags } => flags.sweep(options),
            Self::Validate(flags) => flags.run(),
            Self::Compare { options, flags } => flags.compare(options),
            Self::Completions { shell } => about::completions(shell, Program::command()),
            Self::Notice => about::notice(),
        }
    }
}

/// Runs the program and returns its exit status. The first of `args` is the program's name.
#[doc(hidden)]
pub fn run(args: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    let program = Program::command();
    let args = arguments::attach_values(args.into_iter().map(Into::into).collect(), &program);
    let parsed = program.try_get_matches_from(args).and_then(|matches| {
        let threads = matches.subcommand().and_then(|(_, flags)| flags.try_get_one::<u16>("threads").ok()?.copied());
        Ok((Program::from_arg_matches(&matches)?.command, threads))
    });
    let outcome = match parsed {
        Ok((command, threads)) => {
            thread_pool(threads).map_err(Failure::from).and_then(|pool| pool.install(|| command.run()))
        }
        Err(error) => {
            // If the help or the complaint cannot be printed, there is nowhere left to say so.
            let _ = error.print();
            Ok(if error.use_stderr() { Exit::Usage } else { Exit::Success })
        }
    };
    outcome.unwrap_or_else(Failure::report) as u8
}
