//! From a record to its case, and to its cells as they were understood.

use std::borrow::Cow;
use std::fmt::Display;

use super::advice::{SeenColumn, Situation};
use super::date::may_be_serial;
use super::doubts::Doubts;
use super::field::narrow;
use super::layout::Layout;
use super::lets::OperandValues;
use super::number::{Convention, is_not_available};
use super::supply::Supply;
use super::unit::is_in_percent;
use super::unread::Unread;
use super::{CaseOptions, Cells, Field, Record, Setting, quoted};
use crate::{Case, Error, ErrorKind, Input, ModelKind, Payoff, Quantity};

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

pub(super) struct Interpreter {
    pub layout: Layout,
    pub convention: Convention,
    pub warnings: Vec<String>,
    pub first_broken_line: Option<u64>,
    pub unread: Unread,
    doubts: Doubts,
    supplies: Vec<Supply>,
    /// The fields that have a slot, other than the model and the quantity.
    fields: Vec<Field>,
    place: Place,
    /// The model and quantity of the last row that had both.
    last_kind: Option<(ModelKind, Quantity)>,
}

impl Interpreter {
    pub fn new(
        layout: Layout,
        convention: Convention,
        doubts: Doubts,
        place: Place,
        options: &CaseOptions,
    ) -> Result<Self, Error> {
        let mut supplies: Vec<Supply> = std::iter::repeat_with(Supply::default).take(Field::COUNT).collect();
        for field in Field::all() {
            supplies[field.index()] = Supply::new(field, layout.position(field), options)?;
        }
        let is_read =
            |field: &Field| !matches!(field, Field::Model | Field::Quantity) && layout.position(*field).is_some();
        let fields = Field::all().filter(is_read).collect();
        Ok(Self {
            unread: Unread::new(&layout),
            layout,
            convention,
            warnings: Vec::new(),
            first_broken_line: None,
            doubts,
            supplies,
            fields,
            place,
            last_kind: None,
        })
    }

    /// What the user gave, for advice about a row of this model and quantity.
    fn situation(&self, model: ModelKind, quantity: Quantity) -> Situation<'_> {
        Situation::new(model, quantity, self.fields.iter().copied(), self.convention.spelling)
    }

    /// The inputs that are given or computed, and that no definition reads. Each must apply to some row.
    fn stated_fields(&self) -> impl Iterator<Item = Field> {
        let lets = &self.layout.lets;
        let is_stated = |field: Field| self.supplies[field.index()].given_text().is_some() || lets.computes(field);
        self.fields.iter().copied().filter(move |&field| is_stated(field) && !lets.reads_input(field))
    }

    /// The complaint about a given input that no row so far could use.
    pub fn foreign_input(&self) -> Option<Error> {
        let (model, quantity) = self.last_kind?;
        let field = self.stated_fields().find(|field| !self.supplies[field.index()].has_applied)?;
        Some(self.situation(model, quantity).foreign(field))
    }

    /// The complaint about a given input that no row could use, whatever the rows may be.
    pub fn impossible_input(&self) -> Option<Error> {
        let setting = |field: Field| self.supplies[field.index()].given_setting();
        let models = match setting(Field::Model) {
            Some(Setting::Model(model)) if !self.layout.has_column(Field::Model) => &[*model],
            _ => ModelKind::ALL,
        };
        let quantities = match setting(Field::Quantity) {
            _ if self.layout.has_column(Field::Quantity) => Quantity::ALL,
            Some(Setting::Quantity(quantity)) => &[*quantity],
            _ => &[Quantity::Price],
        };
        let applies =
            |field: &Field| models.iter().any(|&model| quantities.iter().any(|&own| field.applies_to(model, own)));
        let field = self.stated_fields().find(|field| !applies(field))?;
        Some(self.situation(models[0], quantities[0]).foreign(field))
    }

    pub fn row(&mut self, mut record: Record) -> Row {
        self.supplies.iter_mut().for_each(Supply::start_row);
        let (filled, width) = (record.cells.filled(), self.layout.width);
        let fault = record.fault.take().or_else(|| {
            (filled > width).then(|| {
                format!(
                    "the row has {filled} cells but the header has {width}; quote any cell that holds the separator"
                )
            })
        });
        let is_sound = fault.is_none();
        let case = match fault {
            None => self.case(&record),
            Some(fault) if filled == 0 => Err(Error::new(ErrorKind::InvalidInput, fault)),
            Some(fault) => {
                let text = quoted(&record.cells.iter().collect::<Vec<_>>().join(" | "));
                Err(Error::new(ErrorKind::InvalidInput, format!("{fault}: {text}")))
            }
        };
        if is_sound {
            self.unread.observe(&self.layout, &record.cells);
        } else {
            self.first_broken_line.get_or_insert(record.line);
        }
        let wanted = self.layout.wanted.map_or(Ok(String::new()), |index| {
            let percent = is_in_percent(&self.layout.slots[index].name);
            self.wanted(record.cells.get(index), record.is_stored_number(index), percent)
        });
        Row { cells: self.cells(&record, is_sound), case, wanted, place: self.place, line: record.line }
    }

    /// A cell of the wanted column in the syntax of `Exact`. Words are left as they are.
    fn wanted(&self, cell: &str, is_stored_number: bool, percent: bool) -> Result<String, String> {
        // A digit more would change what the candidate claims.
        let convention = if is_stored_number { Convention::with_points() } else { self.convention };
        match trim(cell) {
            cell if cell.ends_with(UNCLEAR) => Err(format!("{} had two readings; rewrite it", quoted(cell))),
            cell if !cell.contains(char::is_numeric) => Ok(cell.trim_start_matches('\'').chars().map(narrow).collect()),
            cell => convention.clean(cell, percent).map(Cow::into_owned),
        }
    }

    fn case(&mut self, record: &Record) -> Result<Case, Error> {
        let cells = &record.cells;
        let (model, quantity) = (self.read(Field::Model, record), self.read(Field::Quantity, record));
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
                    outcome = outcome.and(self.read(field, record));
                }
            }
        }
        self.last_kind = kind.or(self.last_kind);
        let Some((model, quantity)) = kind else {
            let message =
                format!("the model is missing; fill the cell or pass {}", self.convention.spelling.of("model"));
            return outcome.and(Err(Error::invalid("model", message)));
        };
        let case = outcome.and_then(|()| self.assemble(model, quantity)).map_err(|error| {
            let slots = self.layout.slots[..self.layout.width].iter().zip(cells.iter()).enumerate();
            let columns =
                slots.filter(|(index, _)| !self.layout.lets.reads(*index) && self.layout.wanted != Some(*index));
            let seen = columns.map(|(_, (slot, cell))| SeenColumn {
                name: &slot.name,
                cell,
                field: slot.meaning.map(|own| own.field),
            });
            self.situation(model, quantity).with_columns(seen).advise(error)
        })?;
        self.doubts.check_defaults(&self.layout, cells, quantity).map(|()| case)
    }

    /// The case of the inputs that have been read.
    fn assemble(&self, model: ModelKind, quantity: Quantity) -> Result<Case, Error> {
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
        self.supplies[field.index()].setting()
    }

    fn read(&mut self, field: Field, record: &Record) -> Result<(), Error> {
        let lets = &self.layout.lets;
        if let Some(expression) = lets.expression(field, &RowOperands { interpreter: self, record }) {
            let taken = self.supplies[field.index()].take_computed(field, expression);
            return taken.map_err(|reason| lets.input_fault(field, &reason));
        }
        let supply = &mut self.supplies[field.index()];
        let Some(index) = supply.slot else {
            return Ok(());
        };
        let slot = &mut self.layout.slots[index];
        slot.was_read = true;
        if let Some(objection) = &slot.objection {
            return Err(Error::invalid(field.name(), objection));
        }
        self.warnings.extend(slot.warning.take());
        let percent = slot.meaning.is_some_and(|meaning| meaning.percent);
        let cell = trim(record.cells.get(index));
        if field == Field::Number(Input::Maturity)
            && may_be_serial(cell)
            && !std::mem::replace(&mut slot.has_warned, true)
        {
            let column = quoted(&slot.name);
            self.warnings
                .push(format!("column {column}: {cell} is read as years, though it looks like a spreadsheet's date"));
        }
        (supply.take_cell(field, cell, record.is_stored_number(index), percent, self.convention))
            .map_err(|reason| Error::invalid(field.name(), format!("column {}: {reason}", quoted(&slot.name))))
    }

    /// Warns, once for each column, of a cell that its row has no use for.
    fn pass_over(&mut self, field: Field, cells: &Cells, model: ModelKind, quantity: Quantity) {
        let Some(index) = self.supplies[field.index()].slot else { return };
        let cell = trim(cells.get(index));
        let is_news =
            !self.layout.slots[index].has_warned && !self.place.unit.is_empty() && !field.may_be_coincidence();
        if is_news && !cell.is_empty() && !is_not_available(cell) && !self.layout.lets.reads(index) {
            self.layout.slots[index].has_warned = true;
            let owner = if field.is_parameter() { model.name() } else { quantity.name() };
            let column = quoted(&self.layout.slots[index].name);
            self.warnings
                .push(format!("column {column} is not an input of {owner}; in such rows it is passed through unread"));
        }
    }

    /// The output's cells. A row that is not sound shows no inputs, since they may be in the wrong columns.
    fn cells(&self, record: &Record, is_sound: bool) -> Cells {
        const ROOM_FOR_RESULTS: usize = 8;
        let source = &record.cells;
        let mut cells =
            Cells::with_capacity(source.size() + 16 * ROOM_FOR_RESULTS, self.layout.slots.len() + ROOM_FOR_RESULTS);
        for (index, slot) in self.layout.slots.iter().enumerate() {
            let cell = if index < self.layout.width { source.get(index) } else { "" };
            let supply = slot.meaning.map(|meaning| (meaning.field, &self.supplies[meaning.field.index()]));
            match supply.filter(|(_, supply)| supply.has_applied || !slot.is_tentative) {
                Some(_) if !is_sound => cells.push(""),
                Some((_, supply)) if let Some(text) = supply.text() => cells.push(text),
                // An empty cell would take its default when the output is read again.
                Some((_, supply)) if supply.has_failed() => cells.push("NA"),
                Some((_, supply)) if supply.is_unclear() => cells.push_display(format_args!("{cell}{UNCLEAR}")),
                Some((field, supply))
                    if cell.is_empty() && self.layout.lets.reads_input(field) && !self.layout.lets.computes(field) =>
                {
                    cells.push(supply.given_text().unwrap_or_default());
                }
                _ if self.layout.wanted == Some(index) && !cell.ends_with(UNCLEAR) => {
                    let (number, unit) = trim(cell).strip_suffix('%').map_or((cell, ""), |number| (number, "%"));
                    match self.wanted(number, record.is_stored_number(index), false) {
                        Ok(number) => cells.push_display(format_args!("{number}{unit}")),
                        Err(_) => cells.push_display(format_args!("{cell}{UNCLEAR}")),
                    }
                }
                _ => cells.push(cell),
            }
        }
        cells
    }
}

/// What the user's definitions read in one row.
struct RowOperands<'a> {
    interpreter: &'a Interpreter,
    record: &'a Record,
}

impl OperandValues for RowOperands<'_> {
    fn number(&self, operand: usize) -> Result<String, String> {
        let Interpreter { layout, supplies, convention, .. } = self.interpreter;
        let given = layout.operand_fields[operand].and_then(|field| supplies[field.index()].given_text());
        match (self.text(operand), given) {
            (Ok(cell), _) => {
                let percent = is_in_percent(&layout.slots[operand].name);
                convention.clean_cell(&cell, self.record.is_stored_number(operand), percent).map(Cow::into_owned)
            }
            (Err(_), Some(given)) => Ok(given.to_owned()),
            (missing, None) => missing,
        }
    }

    fn text(&self, operand: usize) -> Result<String, String> {
        match trim(self.record.cells.get(operand)) {
            "" => Err("the cell is empty".into()),
            cell if is_not_available(cell) => Err(format!("{} is not a value", quoted(cell))),
            cell => Ok(cell.to_owned()),
        }
    }
}

/// Fixed-width exports leave NULs, and web pages leave invisible spaces.
fn trim(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{200b}' | '\u{feff}'))
}
