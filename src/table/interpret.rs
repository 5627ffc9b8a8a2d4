//! From a record to its case, and to its cells as they were understood.

use std::borrow::Cow;
use std::fmt::Display;

use super::field::narrow;
use super::header;
use super::layout::Layout;
use super::number::{Convention, is_not_available, is_plain_number};
use super::{CaseOptions, Cells, Field, Record, Setting, quoted};
use crate::{Case, Error, ErrorKind, ModelKind, Payoff, Quantity};

/// Follows the text of a cell that had two readings, so that the output never settles on one.
const UNCLEAR: &str = " (unclear)";

/// A row of a table, understood.
pub(crate) struct Row {
    /// The source's cells and those of the given inputs. A task adds its own after them.
    pub cells: Cells,
    pub case: Result<Case, Error>,
    /// The cell of the wanted column in the syntax of `Exact`, or why it is ambiguous. It may be empty, or no number.
    pub wanted: Result<String, String>,
    place: Place,
    line: u64,
}

/// How messages say where a row is.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// What a record's line counts. It is empty for rows that the user has not numbered.
    pub unit: &'static str,
    /// Whether the rows come from a file. Otherwise the user sees each message beside its row.
    pub is_in_file: bool,
}

impl Row {
    /// `message` with the row's place in its table.
    pub fn locate(&self, message: impl Display) -> String {
        match self.place.unit {
            "" => message.to_string(),
            unit => format!("{unit} {}: {message}", self.line),
        }
    }

    /// `message` as it stands in a cell of this row.
    pub fn own_message(&self, message: impl Display) -> String {
        if self.place.is_in_file { self.locate(message) } else { message.to_string() }
    }
}

/// A value with the text that stands for it in the output.
#[derive(Clone)]
struct Understood {
    setting: Setting,
    text: String,
}

/// Where one field comes from.
#[derive(Default)]
struct Supply {
    /// The field's slot in the layout.
    slot: Option<usize>,
    given: Option<Understood>,
    /// The last cell that was parsed. Neighbouring rows repeat most of their inputs.
    cell: String,
    parsed: Option<Understood>,
    origin: Origin,
    has_applied: bool,
    has_warned: bool,
}

/// Where a field's value came from in the current row.
#[derive(Clone, Copy, Default, PartialEq)]
enum Origin {
    #[default]
    Nowhere,
    Cell,
    Given,
    UnclearCell,
}

impl Supply {
    fn value(&self) -> Option<&Understood> {
        match self.origin {
            Origin::Cell => self.parsed.as_ref(),
            Origin::Given => self.given.as_ref(),
            Origin::Nowhere | Origin::UnclearCell => None,
        }
    }
}

pub(super) struct Interpreter {
    pub layout: Layout,
    pub convention: Convention,
    pub warnings: Vec<String>,
    pub first_broken_line: Option<u64>,
    supplies: Vec<Supply>,
    /// The fields that have a slot, other than the model and the quantity.
    fields: Vec<Field>,
    round_to_double: bool,
    place: Place,
    /// The model and quantity of the last row that had both.
    last_kind: Option<(ModelKind, Quantity)>,
}

impl Interpreter {
    pub fn new(layout: Layout, convention: Convention, place: Place, options: &CaseOptions) -> Result<Self, Error> {
        let mut supplies: Vec<Supply> = std::iter::repeat_with(Supply::default).take(Field::COUNT).collect();
        for field in Field::all() {
            let given = options.value_of(field).map(|text| understand(field, text, options.round_to_double));
            supplies[field.index()].given =
                given.transpose().map_err(|reason| field.fault(options.spelling, reason))?;
            supplies[field.index()].slot = layout.position(field);
        }
        let is_read =
            |field: &Field| !matches!(field, Field::Model | Field::Quantity) && layout.position(*field).is_some();
        let fields = Field::all().filter(is_read).collect();
        let round_to_double = options.round_to_double;
        Ok(Self {
            layout,
            convention,
            warnings: Vec::new(),
            first_broken_line: None,
            supplies,
            fields,
            round_to_double,
            place,
            last_kind: None,
        })
    }

    /// The complaint about a given input that no row so far could use.
    pub fn foreign_input(&self) -> Option<Error> {
        let (model, quantity) = self.last_kind?;
        let is_foreign =
            |field: &&Field| self.supplies[field.index()].given.is_some() && !self.supplies[field.index()].has_applied;
        self.fields.iter().find(is_foreign).map(|field| field.foreign(model, quantity, self.convention.spelling))
    }

    pub fn row(&mut self, record: Record) -> Row {
        self.supplies.iter_mut().for_each(|supply| supply.origin = Origin::Nowhere);
        let (filled, width) = (record.cells.filled(), self.layout.width);
        let fault = record.fault.or_else(|| {
            (filled > width).then(|| {
                format!(
                    "the row has {filled} cells but the header has {width}; quote any cell that holds the separator"
                )
            })
        });
        let is_sound = fault.is_none();
        let case = match fault {
            None => self.case(&record.cells),
            Some(fault) if filled == 0 => Err(Error::new(ErrorKind::InvalidInput, fault)),
            Some(fault) => {
                let text = quoted(&record.cells.iter().collect::<Vec<_>>().join(" | "));
                Err(Error::new(ErrorKind::InvalidInput, format!("{fault}: {text}")))
            }
        };
        if !is_sound {
            self.first_broken_line.get_or_insert(record.line);
        }
        let wanted = self.layout.wanted.map_or(Ok(String::new()), |index| {
            self.wanted(record.cells.get(index), header::is_in_percent(&self.layout.slots[index].name))
        });
        Row { cells: self.cells(&record.cells, is_sound), case, wanted, place: self.place, line: record.line }
    }

    /// A cell of the wanted column in the syntax of `Exact`. Words are left as they are.
    fn wanted(&self, cell: &str, percent: bool) -> Result<String, String> {
        match trim(cell) {
            cell if cell.ends_with(UNCLEAR) => Err(format!("{} had two readings; rewrite it", quoted(cell))),
            cell if !cell.contains(char::is_numeric) => Ok(cell.trim_start_matches('\'').chars().map(narrow).collect()),
            cell => self.convention.clean(cell, percent).map(Cow::into_owned),
        }
    }

    fn case(&mut self, cells: &Cells) -> Result<Case, Error> {
        let (model, quantity) = (self.read(Field::Model, cells), self.read(Field::Quantity, cells));
        let kind = match (self.setting(Field::Model), self.setting(Field::Quantity)) {
            (Some(&Setting::Model(model)), Some(&Setting::Quantity(quantity))) => Some((model, quantity)),
            (Some(&Setting::Model(model)), _) if quantity.is_ok() => Some((model, Quantity::Price)),
            _ => None,
        };
        // Every input is read even after a fault, so that the output shows each as it was understood.
        let mut outcome = model.and(quantity);
        for index in 0..self.fields.len() {
            let field = self.fields[index];
            match kind {
                Some((model, quantity)) if !field.applies_to(model, quantity) => {
                    self.pass_over(field, cells, model, quantity)
                }
                None if field.may_be_coincidence() => {}
                _ => {
                    self.supplies[field.index()].has_applied |= kind.is_some();
                    outcome = outcome.and(self.read(field, cells));
                }
            }
        }
        self.last_kind = kind.or(self.last_kind);
        outcome?;
        let (model, quantity) = kind.ok_or_else(|| {
            Error::invalid(
                "model",
                format!("the model is missing; fill the cell or pass {}", self.convention.spelling.of("model")),
            )
        })?;
        let payoff = match self.setting(Field::Payoff) {
            Some(&Setting::Payoff(payoff)) => payoff,
            _ => Payoff::Call,
        };
        let lookup = |input| match self.setting(Field::Number(input)) {
            Some(Setting::Number(number)) => Some(number.clone()),
            _ => None,
        };
        let wrt = match self.setting(Field::Wrt) {
            Some(&Setting::Wrt(parameter)) => Some(parameter),
            _ => None,
        };
        Case::with_optional(model, quantity, payoff, lookup)?.differentiated(wrt)
    }

    fn setting(&self, field: Field) -> Option<&Setting> {
        self.supplies[field.index()].value().map(|value| &value.setting)
    }

    fn read(&mut self, field: Field, cells: &Cells) -> Result<(), Error> {
        let spelling = self.convention.spelling;
        let supply = &mut self.supplies[field.index()];
        let Some(index) = supply.slot else {
            return Ok(());
        };
        let slot = &mut self.layout.slots[index];
        if let Some(objection) = &slot.objection {
            return Err(Error::invalid(field.name(), objection));
        }
        self.warnings.extend(slot.warning.take());
        let cell = trim(cells.get(index));
        if supply.parsed.is_some() && supply.cell == cell {
            supply.origin = Origin::Cell;
            return Ok(());
        }
        // Unlike an empty cell, NA may stand for a value that was lost, so it never takes a default.
        if cell.is_empty() || (supply.given.is_some() && is_not_available(cell)) {
            supply.origin = Origin::Given;
            return Ok(());
        }
        let in_column =
            |reason: String| Error::invalid(field.name(), format!("column {}: {reason}", quoted(&slot.name)));
        if is_not_available(cell) {
            return Err(in_column(format!(
                "{} is not a value; fill the cell or pass {}",
                quoted(cell),
                spelling.of(field.name())
            )));
        }
        let text = match field {
            Field::Number(_) => {
                let percent = slot.meaning.is_some_and(|meaning| meaning.percent);
                self.convention
                    .clean(cell, percent)
                    .inspect_err(|_| supply.origin = Origin::UnclearCell)
                    .map_err(in_column)?
            }
            _ => Cow::Borrowed(cell),
        };
        let understood = understand(field, &text, self.round_to_double).map_err(|error| match field {
            Field::Quantity | Field::Wrt | Field::Payoff => {
                in_column(format!("{error}. If the column means something else, pass it to {}", spelling.of("ignore")))
            }
            _ => in_column(error),
        })?;
        supply.parsed = Some(understood);
        cell.clone_into(&mut supply.cell);
        supply.origin = Origin::Cell;
        Ok(())
    }

    /// Warns, once for each column, of a cell that its row has no use for.
    fn pass_over(&mut self, field: Field, cells: &Cells, model: ModelKind, quantity: Quantity) {
        let supply = &mut self.supplies[field.index()];
        let Some(index) =
            supply.slot.filter(|_| !supply.has_warned && !self.place.unit.is_empty() && !field.may_be_coincidence())
        else {
            return;
        };
        let cell = trim(cells.get(index));
        if !cell.is_empty() && !is_not_available(cell) {
            supply.has_warned = true;
            let owner = if field.is_parameter() { model.name() } else { quantity.name() };
            let column = quoted(&self.layout.slots[index].name);
            self.warnings
                .push(format!("column {column} is not an input of {owner}; in such rows it is passed through unread"));
        }
    }

    /// The output's cells. A row that is not sound shows no inputs, since they may be in the wrong columns.
    fn cells(&self, source: &Cells, is_sound: bool) -> Cells {
        const ROOM_FOR_RESULTS: usize = 8;
        let mut cells =
            Cells::with_capacity(source.size() + 16 * ROOM_FOR_RESULTS, self.layout.slots.len() + ROOM_FOR_RESULTS);
        for (index, slot) in self.layout.slots.iter().enumerate() {
            let cell = source.get(index);
            let supply = slot.meaning.map(|meaning| &self.supplies[meaning.field.index()]);
            match supply
                .filter(|supply| supply.has_applied || !slot.is_tentative)
                .map(|supply| (supply.value(), supply.origin))
            {
                Some(_) if !is_sound => cells.push(""),
                Some((Some(value), _)) => cells.push(&value.text),
                Some((None, Origin::UnclearCell)) => cells.push_display(format_args!("{cell}{UNCLEAR}")),
                _ if self.layout.wanted == Some(index) && !cell.ends_with(UNCLEAR) => {
                    let (number, unit) = trim(cell).strip_suffix('%').map_or((cell, ""), |number| (number, "%"));
                    match self.wanted(number, false) {
                        Ok(number) => cells.push_display(format_args!("{number}{unit}")),
                        Err(_) => cells.push_display(format_args!("{cell}{UNCLEAR}")),
                    }
                }
                _ if self.convention.uses_comma() && cell.contains(',') && is_plain_number(cell) => {
                    let is_percent = cell.ends_with('%');
                    let number = self.convention.clean(cell.trim_end_matches('%'), false);
                    cells.push(
                        &number
                            .map_or(cell.to_owned(), |number| number.into_owned() + if is_percent { "%" } else { "" }),
                    );
                }
                _ => cells.push(cell),
            }
        }
        cells
    }
}

/// Fixed-width exports leave NULs, and web pages leave invisible spaces.
fn trim(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{200b}' | '\u{feff}'))
}

fn understand(field: Field, text: &str, round_to_double: bool) -> Result<Understood, String> {
    let setting = match field.parse(text)? {
        Setting::Number(number) if round_to_double => {
            Setting::Number(number.nearest_double().map_err(|error| error.to_string())?)
        }
        setting @ Setting::Number(_) => {
            return Ok(Understood { setting, text: text.to_owned() });
        }
        keyword => keyword,
    };
    Ok(Understood { text: setting.to_string(), setting })
}
