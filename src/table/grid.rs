//! Every combination of the values that are given for the inputs, as a table.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::advice::Situation;
use super::lets::Lets;
use super::number::as_cell;
use super::{CaseOptions, DecimalMark, Field, FileOptions, ReadOptions, Setting, Table, quoted};
use crate::{Case, Error, ErrorKind, Exact, Quantity};

/// The most rows in a grid.
const GRID_LIMIT: usize = 1_000_000;

/// One input with its values, each in a form that parses.
#[derive(Clone, Debug)]
pub(crate) struct GridAxis {
    pub field: Field,
    pub values: Vec<String>,
}

/// The axes are in the order of the output's columns, and the last varies fastest.
pub(crate) struct Grid {
    pub axes: Vec<GridAxis>,
    pub options: CaseOptions,
    lets: Lets,
}

impl Grid {
    /// Expands the inputs, and refuses any that is foreign or missing. `quantity` is the task's own, if it has one.
    pub fn new(cases: &CaseOptions, quantity: Option<Quantity>) -> Result<Self, Error> {
        let mut given = cases.given.clone();
        if let Some(quantity) = quantity {
            if given.iter().any(|(field, values)| *field == Field::Quantity && values != &[quantity.name()]) {
                return Err(
                    Field::Quantity.fault(cases.spelling, format_args!("it does not go with the command {quantity}"))
                );
            }
            given.retain(|(field, _)| *field != Field::Quantity);
            given.push((Field::Quantity, vec![quantity.name().into()]));
            given.sort_by_key(|(field, _)| Field::all().position(|other| other == *field));
        }
        // The size is known before any range is expanded, so that a refusal is immediate.
        let mut size = BigInt::from(1);
        let mut spans = Vec::new();
        for (field, values) in &given {
            let parsed: Vec<Span> =
                values.iter().map(|value| Span::parse(cases, *field, value)).collect::<Result<_, _>>()?;
            size *= parsed.iter().map(Span::count).sum::<BigInt>();
            spans.push((*field, parsed));
        }
        if size > GRID_LIMIT.into() {
            let size = size.to_u64().map_or("too many".into(), |size| size.to_string());
            let message = format!(
                "the inputs give {size} combinations, and the limit on a grid is {GRID_LIMIT}; use wider steps, or a file"
            );
            return Err(Error::new(ErrorKind::InvalidInput, message));
        }
        let axes = spans.into_iter().map(|(field, spans)| GridAxis {
            field,
            values: spans.into_iter().flat_map(|span| span.values(field)).collect(),
        });
        let lets = cases.lets_among(given.iter().map(|(field, _)| *field))?;
        let grid = Self { axes: axes.collect(), options: cases.clone(), lets };
        grid.check_inputs()?;
        Ok(grid)
    }

    pub fn size(&self) -> usize {
        self.axes.iter().map(|axis| axis.values.len()).product()
    }

    /// The axes that have several values.
    pub fn varying(&self) -> impl Iterator<Item = &GridAxis> {
        self.axes.iter().filter(|axis| axis.values.len() > 1)
    }

    /// What the user should know about the definitions.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.lets.warnings()
    }

    /// Whether a given value reaches the case as it is, and in no other way.
    pub fn is_direct(&self, field: Field) -> bool {
        !self.lets.computes(field) && !self.lets.reads_input(field)
    }

    fn settings(&self, field: Field) -> impl Iterator<Item = Setting> {
        let values = self.axes.iter().filter(move |axis| axis.field == field).flat_map(|axis| &axis.values);
        values.filter_map(move |value| field.parse(value).ok())
    }

    fn check_inputs(&self) -> Result<(), Error> {
        let spelling = self.options.spelling;
        let mut quantities: Vec<Quantity> = self
            .settings(Field::Quantity)
            .filter_map(|setting| if let Setting::Quantity(quantity) = setting { Some(quantity) } else { None })
            .collect();
        if quantities.is_empty() {
            quantities.push(Quantity::Price);
        }
        let models = self
            .settings(Field::Model)
            .filter_map(|setting| if let Setting::Model(model) = setting { Some(model) } else { None });
        let kinds: Vec<_> =
            models.flat_map(|model| quantities.iter().map(move |&quantity| (model, quantity))).collect();
        let Some(&(first_model, first_quantity)) = kinds.first() else {
            return Err(Field::no_model(spelling));
        };
        let supplied = || self.axes.iter().map(|axis| axis.field).chain(self.lets.fields());
        let situation = |model, quantity| Situation::new(model, quantity, supplied(), spelling);
        let applies = |field: Field| kinds.iter().any(|&(model, quantity)| field.applies_to(model, quantity));
        if let Some(field) = supplied().find(|&field| !applies(field) && !self.lets.reads_input(field)) {
            return Err(situation(first_model, first_quantity).foreign(field));
        }
        // A value out of range fails its own rows only, but an input that is absent fails them all.
        for &(model, quantity) in &kinds {
            situation(model, quantity).check_complete()?;
        }
        Ok(())
    }

    /// The rows. Their first cells are the values of the axes that vary.
    pub fn table(&self) -> Result<Table, Error> {
        let varying: Vec<GridAxis> = self.varying().cloned().collect();
        let fixed = self.axes.iter().filter(|axis| axis.values.len() == 1);
        let cases = CaseOptions {
            given: fixed.map(|axis| (axis.field, axis.values.clone())).collect(),
            ..self.options.clone()
        };
        let file = FileOptions { decimal: Some(DecimalMark::Point), ..FileOptions::default() };
        let header = varying.iter().map(|axis| axis.field.name()).collect();
        let size = self.size();
        let rows = (0..size).map(move |row| {
            let mut stride = size;
            let cells = varying.iter().map(|axis| {
                stride /= axis.values.len();
                &axis.values[row / stride % axis.values.len()]
            });
            cells.collect()
        });
        Table::from_rows(header, rows, "", &ReadOptions { cases, file, ..ReadOptions::default() })
    }

    /// The case of a grid that must have only one, for the task with this name. The inner error is that case's own.
    pub fn only_case(&self, task: &str) -> Result<Result<Case, Error>, Error> {
        let spelling = self.options.spelling;
        if let Some(name) = self.varying().next().map(|axis| axis.field.name()) {
            let message = format!("{task} takes one case, and {} has several values; use sweep", spelling.of(name));
            return Err(Error::invalid(name, message));
        }
        let none =
            || Error::in_option("shard", format!("{task} takes one case, and {} leaves none", spelling.of("shard")));
        Ok(self.table()?.next_chunk(1)?.pop().ok_or_else(none)?.case)
    }
}

/// One word for an input.
enum Span {
    Single(String),
    Range { start: Exact, step: Exact, count: BigInt },
}

impl Span {
    fn parse(options: &CaseOptions, field: Field, text: &str) -> Result<Self, Error> {
        if !text.contains(':') || !matches!(field, Field::Number(_)) {
            return options.checked(field, text).map(Self::Single);
        }
        let complaint =
            |rule: &str| field.fault(options.spelling, format_args!("in the range {}, {rule}", quoted(text)));
        let number = |part: &str| options.checked(field, part)?.parse::<Exact>();
        let parts: Vec<&str> = text.split(':').collect();
        let [start, end, step] = parts[..] else {
            return Err(complaint("expected START:END:STEP, such as 80:120:5"));
        };
        let (start, end, step) = (number(start)?, number(end)?, number(step)?);
        let steps =
            (&end - &start).checked_div(&step).ok_or_else(|| complaint("the step is 0, or cannot be told from 0"))?;
        let last = steps.floor().ok_or_else(|| complaint("the end cannot be told from one of the steps"))?;
        if last.is_negative() {
            return Err(complaint("the step leads away from the end; the order is START:END:STEP"));
        }
        Ok(Self::Range { start, step, count: last + 1 })
    }

    fn count(&self) -> BigInt {
        match self {
            Self::Single(_) => 1.into(),
            Self::Range { count, .. } => count.clone(),
        }
    }

    fn values(self, field: Field) -> Vec<String> {
        match self {
            Self::Single(text) => vec![text],
            Self::Range { start, step, count } => {
                let points = std::iter::successors(Some(start), |point| Some(point + &step));
                points
                    .take(count.to_usize().unwrap_or(GRID_LIMIT))
                    .map(|point| as_cell(field, point.to_string()))
                    .collect()
            }
        }
    }
}
