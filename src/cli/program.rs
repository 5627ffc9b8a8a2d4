//! The commands of the program, and its entry points.

use std::ffi::OsString;

use clap::{CommandFactory, Parser, Subcommand};

use super::failure::{Exit, Failure};
#[cfg(feature = "python")]
use super::host::{Host, hosting};
use super::{about, arguments, check, compare, explain, price, sweep, table, validate};
use crate::Quantity;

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
    #[command(after_help = price::CONTRACT_EXAMPLES)]
    Price(price::Arguments),
    /// The density of X at --x
    #[command(after_help = price::law_example("pdf", "--x -0.5:0.5:0.1"))]
    Pdf(price::Arguments),
    /// The probability that X is at most --x
    #[command(after_help = price::law_example("cdf", "--x -1/2 -pi"))]
    Cdf(price::Arguments),
    /// The probability that X is above --x
    #[command(after_help = price::law_example("sf", "--x 2 --maturity 1/12"))]
    Sf(price::Arguments),
    /// The x at which the cdf equals --probability
    #[command(after_help = price::law_example("quantile", "--probability 0.01 1-1e-12"))]
    Quantile(price::Arguments),
    /// The natural logarithm of the density
    #[command(after_help = price::law_example("log-pdf", "--x -1e30 0"))]
    LogPdf(price::Arguments),
    /// The natural logarithm of the cdf
    #[command(after_help = price::law_example("log-cdf", "--x -50 50"))]
    LogCdf(price::Arguments),
    /// The natural logarithm of the sf
    #[command(after_help = price::law_example("log-sf", "--x -50 50"))]
    LogSf(price::Arguments),
    /// Minus the mean of X below its quantile at --probability
    #[command(after_help = price::law_example("expected-shortfall", "--probability 0.01 0.025"))]
    ExpectedShortfall(price::Arguments),
    /// The cumulant of X of --order: the mean, the variance, and so on
    #[command(after_help = price::law_example("cumulant", "--order 1:4:1"))]
    Cumulant(price::Arguments),
    /// One value for each row of a file
    #[command(after_help = table::EXAMPLES)]
    Table(table::Arguments),
    /// Judges the numbers in a file against true values
    #[command(after_help = check::EXAMPLES)]
    Check(check::Arguments),
    /// For one case: which method and why, what cancels, and what f64 would get
    #[command(after_help = explain::EXAMPLES)]
    Explain(explain::Arguments),
    /// What cancels along the one or two flags that have several values, as a table and a plot
    #[command(after_help = sweep::EXAMPLES)]
    Sweep(sweep::Arguments),
    /// The f64 path against proved values, on a file or a seeded sample
    #[command(after_help = validate::EXAMPLES)]
    Validate(validate::Arguments),
    /// The classical Fourier methods beside the true value: error and time
    #[command(after_help = compare::EXAMPLES)]
    Compare(compare::Arguments),
    /// A script that completes commands and flags in a shell
    #[command(after_help = about::COMPLETIONS_EXAMPLES)]
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
    /// The licences of this program and of the libraries in it
    #[command(after_help = about::NOTICE_EXAMPLES)]
    Notice,
}

impl Command {
    fn run(self) -> Result<Exit, Failure> {
        match self {
            Self::Price(arguments) => arguments.run(None),
            Self::Pdf(arguments) => arguments.run(Some(Quantity::Pdf)),
            Self::Cdf(arguments) => arguments.run(Some(Quantity::Cdf)),
            Self::Sf(arguments) => arguments.run(Some(Quantity::Sf)),
            Self::Quantile(arguments) => arguments.run(Some(Quantity::Quantile)),
            Self::LogPdf(arguments) => arguments.run(Some(Quantity::LogPdf)),
            Self::LogCdf(arguments) => arguments.run(Some(Quantity::LogCdf)),
            Self::LogSf(arguments) => arguments.run(Some(Quantity::LogSf)),
            Self::ExpectedShortfall(arguments) => arguments.run(Some(Quantity::ExpectedShortfall)),
            Self::Cumulant(arguments) => arguments.run(Some(Quantity::Cumulant)),
            Self::Table(arguments) => arguments.run(),
            Self::Check(arguments) => arguments.run(),
            Self::Explain(arguments) => arguments.run(),
            Self::Sweep(arguments) => arguments.run(),
            Self::Validate(arguments) => arguments.run(),
            Self::Compare(arguments) => arguments.run(),
            Self::Completions { shell } => about::completions(shell, Program::command()),
            Self::Notice => about::notice(),
        }
    }
}

/// Runs the program and returns its exit status. The first of `args` is the program's name.
#[doc(hidden)]
pub fn run(args: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    let args = arguments::attach_values(args.into_iter().map(Into::into).collect(), &Program::command());
    let outcome = match Program::try_parse_from(args) {
        Ok(program) => program.command.run(),
        Err(error) => {
            // If the help or the complaint cannot be printed, there is nowhere left to say so.
            let _ = error.print();
            Ok(if error.use_stderr() { Exit::Usage } else { Exit::Success })
        }
    };
    outcome.unwrap_or_else(Failure::report) as u8
}

/// Runs a command for `host`. Each flag must be one word of `args`. The error is what exit status 2 stands for.
#[cfg(feature = "python")]
pub(crate) fn run_hosted(host: Host, args: Vec<OsString>) -> Result<Host, Failure> {
    let program =
        Program::try_parse_from(["tempered".into()].into_iter().chain(args)).map_err(|error| error.to_string())?;
    let (outcome, host) = hosting(host, || program.command.run());
    outcome.map(|_| host)
}
