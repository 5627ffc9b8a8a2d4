//! Cases from keyword arguments, each of which is one value or a flat array.

use std::ops::Range;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use super::keywords::{KEYWORDS, Keywords};
use crate::error::Result;
use crate::table::{Field, Lets, OperandValues, Setting, Situation, refuse_date};
use crate::{Case, Error, Exact, Payoff, Quantity};

/// The values of one argument. A single value serves every element.
#[derive(FromPyObject)]
pub(super) enum Column {
    /// In the machine's byte order.
    Doubles(#[pyo3(from_py_with = doubles)] Vec<f64>),
    Texts(Vec<String>),
}

fn doubles(bytes: &Bound<'_, PyAny>) -> PyResult<Vec<f64>> {
    let bytes: PyBackedBytes = bytes.extract()?;
    Ok(bytes.as_chunks().0.iter().map(|bytes| f64::from_ne_bytes(*bytes)).collect())
}

/// One value of a [`Column`].
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cell<'a> {
    Text(&'a str),
    Double(f64),
}

impl Column {
    pub fn get(&self, index: usize) -> Cell<'_> {
        match self {
            Self::Texts(texts) => Cell::Text(&texts[index.min(texts.len() - 1)]),
            Self::Doubles(doubles) => Cell::Double(doubles[index.min(doubles.len() - 1)]),
        }
    }

    fn varies(&self) -> bool {
        match self {
            Self::Texts(texts) => texts.len() > 1,
            Self::Doubles(doubles) => doubles.len() > 1,
        }
    }
}

/// The inputs of a call, as `tempered_stable._arguments.Batch` holds them.
#[derive(FromPyObject)]
pub(super) struct Arrays {
    #[pyo3(from_py_with = named)]
    columns: Vec<(Field, Column)>,
    shape: Vec<usize>,
    round_to_double: bool,
}

/// The inputs of a call, with those that its definitions compute.
pub(super) struct Batch {
    columns: Vec<(Field, Column)>,
    /// Empty for a single case.
    shape: Vec<usize>,
    round_to_double: bool,
    lets: Lets,
}

/// What the definitions read of one element.
struct Element<'a> {
    batch: &'a Batch,
    index: usize,
}

impl OperandValues for Element<'_> {
    fn number(&self, operand: usize) -> std::result::Result<String, String> {
        match self.batch.columns[operand].1.get(self.index) {
            Cell::Text(text) => Ok(text.trim().to_owned()),
            Cell::Double(double) => {
                Exact::from_f64(double).map(|own| own.to_string()).map_err(|error| error.to_string())
            }
        }
    }

    fn text(&self, operand: usize) -> std::result::Result<String, String> {
        self.number(operand)
    }
}

/// Pairs of the name of an input and its values.
pub(super) fn named<'py, T: FromPyObjectOwned<'py>>(pairs: &Bound<'py, PyAny>) -> PyResult<Vec<(Field, T)>> {
    let named = |(name, column): (String, T)| {
        Ok((Field::named(&name).ok_or_else(|| pyo3::exceptions::PyKeyError::new_err(name))?, column))
    };
    pairs.extract::<Vec<_>>()?.into_iter().map(named).collect()
}

impl Batch {
    /// Takes the definitions out of the `options`, and gives each input that they compute a column.
    pub fn new(Arrays { columns, shape, round_to_double }: Arrays, options: &mut Keywords) -> Result<Self> {
        let lets = options.cases(Vec::new(), false)?.lets_among(columns.iter().map(|(field, _)| *field))?;
        let mut batch = Self { columns, shape, round_to_double, lets };
        let computed =
            batch.lets.fields().map(|field| Ok((field, batch.computed(field)?))).collect::<Result<Vec<_>>>()?;
        batch.columns.retain(|(field, _)| !batch.lets.computes(*field));
        batch.columns.extend(computed);
        Ok(batch)
    }

    fn computed(&self, field: Field) -> Result<Column> {
        let mut operands = self.columns.iter().enumerate();
        let varies = operands.any(|(operand, (_, column))| self.lets.reads(operand) && column.varies());
        let count = if varies { self.size() } else { self.size().min(1) };
        let expression = |index: usize| {
            let expression = self.lets.expression(field, &Element { batch: self, index })?;
            Some(expression.map_err(|reason| self.locate(index, self.lets.input_fault(field, &reason))))
        };
        (0..count).filter_map(expression).collect::<Result<_>>().map(Column::Texts)
    }

    /// What the user should know about the definitions.
    pub fn warnings(&self) -> Vec<String> {
        self.lets.warnings().collect()
    }

    pub fn size(&self) -> usize {
        self.shape.iter().product()
    }

    pub fn is_single(&self) -> bool {
        self.shape.is_empty()
    }

    /// The cases of some elements. The error is that of the first that is invalid.
    pub fn cases(&self, elements: Range<usize>) -> Result<Vec<Case>> {
        let varying: Vec<_> = self.columns.iter().filter(|(_, column)| column.varies()).collect();
        let mut cases: Vec<Case> = Vec::with_capacity(elements.len());
        let mut settings: Vec<(Field, Option<(Cell, Setting)>)> =
            self.columns.iter().map(|(field, _)| (*field, None)).collect();
        for index in elements {
            let mut changed = varying.iter().filter(|(_, column)| column.get(index) != column.get(index.max(1) - 1));
            let case = match (cases.last(), changed.next(), changed.next()) {
                // Along a ladder the model is shared, not built and checked again.
                (Some(last), Some((field @ Field::Number(input), column)), None) if !self.lets.reads_input(*field) => {
                    self.read(*field, column.get(index)).and_then(|setting| match setting {
                        Setting::Number(number) => last.with_input(*input, number),
                        _ => unreachable!("a number is read as a number"),
                    })
                }
                _ => self.update(&mut settings, index).and_then(|()| self.case(&settings)),
            };
            cases.push(case.map_err(|error| self.locate(index, error))?);
        }
        Ok(cases)
    }

    /// Reads the cells of an element, except those that `settings` were already read from.
    fn update<'a>(&'a self, settings: &mut [(Field, Option<(Cell<'a>, Setting)>)], index: usize) -> Result<()> {
        for ((field, known), (_, column)) in settings.iter_mut().zip(&self.columns) {
            let cell = column.get(index);
            if known.as_ref().is_none_or(|(old, _)| *old != cell) {
                *known = Some((cell, self.read(*field, cell)?));
            }
        }
        Ok(())
    }

    fn read(&self, field: Field, cell: Cell) -> Result<Setting> {
        let setting = match (cell, field) {
            (Cell::Double(double), Field::Number(_)) => {
                Exact::from_f64(double).map(Setting::Number).map_err(|error| error.to_string())
            }
            (Cell::Double(double), _) => field.parse(&double.to_string()),
            (Cell::Text(text), _) => {
                refuse_date(field, text).and_then(|()| field.parse(text)).and_then(|setting| match setting {
                    Setting::Number(number) if self.round_to_double => {
                        number.nearest_double().map(Setting::Number).map_err(|error| error.to_string())
                    }
                    setting => Ok(setting),
                })
            }
        };
        setting.map_err(|reason| field.fault(KEYWORDS, reason))
    }

    /// An element's place in the broadcast arrays, such as `[2, 0]`.
    pub fn place(&self, index: usize) -> String {
        let axis = |axis: usize| index / self.shape[axis + 1..].iter().product::<usize>() % self.shape[axis];
        format!("{:?}", (0..self.shape.len()).map(axis).collect::<Vec<_>>())
    }

    fn locate(&self, index: usize, error: Error) -> Error {
        if self.is_single() { error } else { error.at(format_args!("at {}", self.place(index))) }
    }

    fn case(&self, settings: &[(Field, Option<(Cell, Setting)>)]) -> Result<Case> {
        let (mut model, mut quantity, mut payoff) = (None, Quantity::default(), Payoff::default());
        let mut wrt = None;
        let mut numbers = [None; Field::COUNT];
        for (field, known) in settings {
            match known.as_ref().map(|(_, setting)| setting) {
                Some(Setting::Model(given)) => model = Some(*given),
                Some(Setting::Quantity(given)) => quantity = *given,
                Some(Setting::Wrt(given)) => wrt = Some(*given),
                Some(Setting::Payoff(given)) => payoff = *given,
                Some(Setting::Number(number)) => numbers[field.index()] = Some(number),
                None => {}
            }
        }
        let model = model.ok_or_else(|| Field::no_model(KEYWORDS))?;
        let fields = || settings.iter().map(|(field, _)| *field);
        let situation = || Situation::new(model, quantity, fields(), KEYWORDS);
        if let Some(field) = fields().find(|field| !field.applies_to(model, quantity) && !self.lets.reads_input(*field))
        {
            return Err(situation().foreign(field));
        }
        let case = Case::with_optional(model, quantity, payoff, |input| numbers[Field::Number(input).index()].cloned());
        case.map_err(|error| situation().advise(error))?.differentiated(wrt)
    }
}
