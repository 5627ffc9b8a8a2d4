//! The flags that give inputs: one for each column.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, ValueEnum};

use super::failure::Failure;
use crate::Input;
use crate::table::{Field, ReadOptions, Shard, clean_flag};

/// The inputs that were given as flags, in the order of the output's columns.
#[derive(Clone, Debug, Default)]
pub(super) struct InputFlags {
    pub given: Vec<(Field, Vec<String>)>,
}

impl InputFlags {
    /// The value of each flag, for a command that reads a file.
    pub fn single_values(&self) -> Result<Vec<(Field, String)>, Failure> {
        let single = |(field, values): &(Field, Vec<String>)| match &values[..] {
            [value] if !value.contains(':') => Ok((*field, checked(*field, value)?)),
            _ => Err(format!("with a file, {} takes one value; put the others in a column", field.flag()).into()),
        };
        self.given.iter().map(single).collect()
    }
}

/// One value of a flag, in a form that is known to parse.
pub(super) fn checked(field: Field, value: &str) -> Result<String, Failure> {
    let text = if matches!(field, Field::Number(_)) { clean_flag(value) } else { Ok(value.to_owned()) };
    let text = text.and_then(|text| field.parse(&text).map(|_| text));
    text.map_err(|error| format!("{}: {error}", field.flag()).into())
}

/// The field for `alpha-p`, for `alpha_p` as its column is spelt, or for `c` in lower case.
pub(super) fn field_of_flag(name: &str) -> Option<Field> {
    Field::all().find(|field| field.name().eq_ignore_ascii_case(&name.replace('-', "_")))
}

fn help(field: Field) -> String {
    let input = match field {
        Field::Number(input) => input,
        Field::Model => return field.keywords().join(", "),
        Field::Quantity | Field::Payoff => {
            return format!("{} [default: {}]", field.keywords().join(", "), field.keywords()[0]);
        }
    };
    let meaning = match input {
        Input::AlphaP => "Intensity of upward jumps, > 0",
        Input::BetaP => "Stability index of upward jumps, in [0, 2)",
        Input::LambdaP | Input::M => "Tempering of upward jumps, > 0; > 1 for a contract",
        Input::AlphaM => "Intensity of downward jumps, > 0",
        Input::BetaM => "Stability index of downward jumps, in [0, 2)",
        Input::LambdaM | Input::G => "Tempering of downward jumps, > 0",
        Input::Beta | Input::Y => "Stability index of both sides, in [0, 2)",
        Input::C => "Intensity of both sides, > 0",
        Input::Sigma => "Volatility, > 0",
        Input::Theta => "Drift",
        Input::Nu => "Variance rate of the clock, > 0",
        Input::Spot => "Price of the asset today",
        Input::Strike => "Strike price",
        Input::Rate => "Continuous interest rate [default: 0]",
        Input::Dividend => "Continuous dividend yield [default: 0]",
        Input::Maturity => "Time to expiry in years [default for the law: 1]",
        Input::X => "Argument of pdf, cdf and sf",
        Input::Probability => "Argument of quantile, in (0, 1)",
    };
    let models: Vec<&str> = crate::ModelKind::ALL
        .iter()
        .filter(|model| model.parameters().contains(&input))
        .map(|model| model.name())
        .collect();
    if models.is_empty() { meaning.to_owned() } else { format!("{meaning} ({})", models.join(", ")) }
}

impl Args for InputFlags {
    fn augment_args(command: Command) -> Command {
        command.args(Field::all().map(|field| {
            let long = field.name().replace('_', "-");
            let mut aliases = vec![field.name().to_lowercase()];
            aliases.retain(|alias| *alias != long);
            Arg::new(field.name())
                .long(long)
                .aliases(aliases)
                .action(ArgAction::Append)
                .value_name(if matches!(field, Field::Number(_)) { "NUMBER" } else { "NAME" })
                .help(help(field))
                .help_heading(if field == Field::Model || field.is_parameter() { "Model" } else { "Case" })
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for InputFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let values = |field: Field| Some((field, matches.get_many::<String>(field.name())?.cloned().collect()));
        Ok(Self { given: Field::all().filter_map(values).collect() })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Reading {
    #[value(alias = "decimal")]
    Exact,
    F64,
}

/// The flags that say which cases to compute, with or without a file.
#[derive(Args, Clone, Debug)]
pub(super) struct CaseFlags {
    #[command(flatten)]
    pub flags: InputFlags,
    /// With f64, first round each number to the nearest double, as a program under test receives it
    #[arg(long, value_name = "READING", default_value = "exact", help_heading = "Case")]
    inputs: Reading,
    /// Only rows I, I+N, I+2N, ..., counted from 1
    #[arg(long, value_name = "I/N", help_heading = "Case")]
    shard: Option<Shard>,
}

impl CaseFlags {
    /// The options for a table in which `flags` supply what the rows lack.
    pub fn read_options(&self, flags: Vec<(Field, String)>) -> ReadOptions {
        ReadOptions { flags, round_to_double: self.inputs == Reading::F64, shard: self.shard, ..ReadOptions::default() }
    }
}
