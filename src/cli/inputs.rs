//! The flags that give inputs: one for each column.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, ValueEnum};

use crate::model::{Definition, Range};
use crate::table::{CaseOptions, DateOrder, Field, Let, Shard, Spelling};
use crate::{ModelKind, Quantity};

/// Messages name an option as its flag.
pub(super) const FLAGS: Spelling = Spelling { noun: "flag", separator: " ", write: flag };

/// The flag once for each line of its value, quoted for a shell where need be.
fn flag(name: &str, value: &str) -> String {
    let name = format!("--{}", name.replace('_', "-"));
    let with = |line: &str| match line.chars().all(|c| c.is_alphanumeric() || "=.:-_".contains(c)) {
        true => format!("{name} {line}"),
        false => format!("{name} '{}'", line.replace('\'', r"'\''")),
    };
    if value.is_empty() { name } else { value.lines().map(with).collect::<Vec<_>>().join(" ") }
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
        [None, Some(default)] => format!(" [default for a distribution: {default}]"),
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

impl Args for CaseOptions {
    fn augment_args(command: Command) -> Command {
        RowFlags::augment_args(command.args(Field::all().map(|field| {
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
        })))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for CaseOptions {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let values = |field: Field| Some((field, matches.get_many::<String>(field.name())?.cloned().collect()));
        let RowFlags { lets, dates, inputs, shard } = RowFlags::from_arg_matches(matches)?;
        let given = Field::all().filter_map(values).collect();
        Ok(Self { given, lets, dates, round_to_double: inputs == Reading::F64, shard, spelling: FLAGS })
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

#[derive(Args)]
struct RowFlags {
    /// Compute an input or a helper from columns, flags and earlier lets, such as 'rate=-ln(df)/T'. May be repeated
    #[arg(long = "let", value_name = "NAME=EXPRESSION", help_heading = "Case")]
    lets: Vec<Let>,
    /// Whether the day or the month comes first in a date such as 5/6/2002: dmy or mdy
    #[arg(long, value_name = "ORDER", help_heading = "Case", value_parser = |text: &str| text.to_lowercase().parse::<DateOrder>())]
    dates: Option<DateOrder>,
    /// With f64, first round each number to the nearest double, as a program under test receives it
    #[arg(long, value_name = "READING", default_value = "exact", help_heading = "Case")]
    inputs: Reading,
    /// Only rows I, I+N, I+2N, ..., counted from 1
    #[arg(long, value_name = "I/N", help_heading = "Case")]
    shard: Option<Shard>,
}
