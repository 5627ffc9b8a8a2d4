//! Unread columns that seem to hold an input which would otherwise take its default.

use super::field::fold;
use super::header::{self, is_unnamed_index};
use super::layout::{Layout, conversion};
use super::number::is_number;
use super::unread::watched_columns;
use super::{Cells, Field, Record, Setting, Spelling, quoted};
use crate::{Error, Payoff, Quantity, Status};

/// What an unread column seems to hold, though the input would take its default.
#[derive(Clone, Copy)]
enum Suspicion {
    Payoffs,
    /// Truth values, of which this one means a put.
    PutIf(bool),
    /// An index of fractions, which are unlikely to be mere labels.
    Fractions,
    /// An input in a unit that we do not convert.
    OtherUnit(Field),
}

pub(super) struct Doubts {
    suspects: Vec<(usize, Suspicion)>,
    /// The column `status` of our own output.
    status: Option<usize>,
    spelling: Spelling,
}

/// The payoff that a cell names, alone or in a few words such as `European puts`.
fn payoff(cell: &str) -> Option<Payoff> {
    // Most cells show at once that they name none.
    let lowercase = cell.to_lowercase();
    if cell.len() > 1 && !lowercase.contains("put") && !lowercase.contains("call") {
        return None;
    }
    let named =
        |text: &str| if let Ok(Setting::Payoff(payoff)) = Field::Payoff.parse(text) { Some(payoff) } else { None };
    named(cell).or_else(|| cell.split([' ', '_', '-']).take(8).filter(|word| word.len() > 1).find_map(named))
}

fn truth(cell: &str) -> Option<bool> {
    match cell.to_lowercase().as_str() {
        "true" | "t" | "yes" | "y" | "1" | "1.0" => Some(true),
        "false" | "f" | "no" | "n" | "0" | "0.0" => Some(false),
        _ => None,
    }
}

impl Suspicion {
    fn of_name(name: &str) -> Option<Self> {
        match fold(name).as_str() {
            "iscall" | "callflag" => Some(Self::PutIf(false)),
            "isput" | "putflag" => Some(Self::PutIf(true)),
            _ => header::in_other_unit(name).map(Self::OtherUnit),
        }
    }

    fn of<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> Option<Self> {
        let mut filled = cells.filter(|cell| !cell.is_empty());
        let is_fraction = |cell: &str| cell.replace(',', ".").parse::<f64>().is_ok_and(|own| own.fract().abs() > 0.0);
        if 2 * filled.clone().filter(|cell| payoff(cell).is_some()).count() > filled.clone().count() {
            return Some(Self::Payoffs);
        }
        (filled.clone().all(is_number) && filled.any(is_fraction)).then_some(Self::Fractions)
    }
}

/// Whether the labels of an index look like an input that has a default.
pub(super) fn may_be_input<'a>(labels: impl Iterator<Item = &'a str> + Clone) -> bool {
    Suspicion::of(labels).is_some()
}

impl Doubts {
    /// `sample` holds the first rows.
    pub fn new<'a>(layout: &Layout, sample: impl Iterator<Item = &'a Record> + Clone, spelling: Spelling) -> Self {
        let leading_blanks = layout.slots.iter().take_while(|slot| slot.name.is_empty()).count();
        let suspicion = |index: usize| {
            let slot = &layout.slots[index];
            let cells = |index: usize| sample.clone().map(move |record| record.cells.get(index).trim());
            // A column with no name at the right end is a remark, and no index. Our output calls it `_7` or the like.
            let is_remark =
                index >= leading_blanks && slot.name.trim_start_matches('_').bytes().all(|byte| byte.is_ascii_digit());
            let is_labels = is_unnamed_index(&slot.name) && !is_remark;
            let is_copy = |other: usize| layout.slots[other].meaning.is_some() && cells(other).eq(cells(index));
            let by_name = Suspicion::of_name(&slot.name);
            by_name.or_else(|| Suspicion::of(cells(index))).filter(|suspicion| match suspicion {
                Suspicion::Payoffs | Suspicion::PutIf(_) | Suspicion::OtherUnit(_) => true,
                Suspicion::Fractions => is_labels && !(0..layout.width).any(is_copy),
            })
        };
        let unread = watched_columns(layout).filter(|&index| layout.slots[index].meaning.is_none());
        Self {
            suspects: unread.filter_map(|index| Some((index, suspicion(index)?))).collect(),
            status: layout.slots.iter().position(|slot| slot.name == "status"),
            spelling,
        }
    }

    /// Refuses a row in which an input takes its default, although an unread column seems to hold it.
    pub fn check_defaults(&self, layout: &Layout, cells: &Cells, quantity: Quantity) -> Result<(), Error> {
        // Our own output has a value only where the user had settled the doubt.
        if self.status.is_some_and(|index| cells.get(index).parse::<Status>().is_ok()) {
            return Ok(());
        }
        let with_default = quantity.inputs().iter().filter(|&&input| quantity.default_of(input).is_some());
        let payoffs = quantity.has_payoff().then_some(Field::Payoff);
        let defaulted = (with_default.map(|&input| Field::Number(input)).chain(payoffs))
            .filter(|&field| layout.position(field).is_none());
        for &(index, suspicion) in &self.suspects {
            let cell = cells.get(index).trim();
            let doubted = defaulted.clone().find(|&field| match suspicion {
                Suspicion::Payoffs => field == Field::Payoff && payoff(cell).is_some_and(|own| own != Payoff::Call),
                Suspicion::PutIf(put) => field == Field::Payoff && truth(cell) != Some(!put),
                Suspicion::Fractions => field.is_number(),
                Suspicion::OtherUnit(own) => field == own && !cell.is_empty(),
            });
            if let Some(field) = doubted {
                let column = Some(layout.slots[index].name.as_str()).filter(|name| !name.is_empty()).unwrap_or("index");
                let name = field.name();
                let map = |input: &str| format!("pass {}", self.spelling.with("map", format_args!("{input}={column}")));
                let remedy = match (suspicion, conversion(column, field, self.spelling)) {
                    (Suspicion::Payoffs | Suspicion::PutIf(_), _) if Field::Payoff.parse(cell).is_ok() => map(name),
                    (Suspicion::Payoffs | Suspicion::PutIf(_), _) => {
                        "add a column `payoff` that holds call or put".into()
                    }
                    (Suspicion::Fractions, _) => map("INPUT"),
                    (Suspicion::OtherUnit(_), Some(conversion)) => format!("pass {conversion}"),
                    (Suspicion::OtherUnit(_), None) => format!("convert it with {}", self.spelling.of("let")),
                };
                let message = format!(
                    "column {} holds {} and is not read, so {name} would take its default; {remedy}, or pass {}",
                    quoted(column),
                    quoted(cell),
                    self.spelling.with("ignore", column)
                );
                return Err(Error::invalid(field.name(), message));
            }
        }
        Ok(())
    }
}
