//! The flags that give inputs: one for each column.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, ValueEnum};

use super::failure::Failure;
use crate::model::{Definition, Range};
use crate::table::{Field, ReadOptions, Shard, clean_flag};
use crate::{ModelKind, Quantity};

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
        Field::Wrt => return "Differentiate a price, pdf, cdf or sf in this parameter of the model".into(),
        Field::Quantity | Field::Payoff => {
            return format!("{} [default: {}]", field.keywords().join(", "), field.keywords()[0]);
        }
    };
    // Each meaning that the name has, with the models in which it has it.
    let mut meanings: Vec<(String, Vec<&str>)> = Vec::new();
    for &model in ModelKind::ALL {
        for definition in model.definitions().filter(|definition| definition.input == input) {
            let for_contract = if model.needs_above_one(input) { "; above 1 for a contract" } else { "" };
            let text = describe(definition) + for_contract;
            match meanings.iter_mut().find(|(known, _)| *known == text) {
                Some((_, models)) => models.push(model.name()),
                None => meanings.push((text, vec![model.name()])),
            }
        }
    }
    let of_models = meanings.iter().map(|(text, models)| format!("{text} ({})", models.join(", ")));
    let definition = Quantity::ALL.iter().flat_map(|quantity| quantity.definitions()).find(|own| own.input == input);
    let default = match [Quantity::Price, Quantity::Pdf].map(|quantity| quantity.default_of(input)) {
        [Some(default), _] => format!(" [default: {default}]"),
        [None, Some(default)] => format!(" [default for the law: {default}]"),
        [None, None] => String::new(),
    };
    of_models.chain(definition.map(|definition| describe(definition) + &default)).collect::<Vec<_>>().join(". ")
}

fn describe(definition: &Definition) -> String {
    match definition.range {
        Range::ANY => definition.meaning.to_owned(),
        range => format!("{}, {range}", definition.meaning),
    }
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
