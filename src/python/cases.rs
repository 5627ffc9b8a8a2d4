//! Cases from keyword arguments, each of which is one value or a flat array.

use std::ops::Range;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use super::keywords::KEYWORDS;
use crate::error::Result;
use crate::table::{Field, Setting};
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
pub(super) struct Batch {
    #[pyo3(from_py_with = named)]
    columns: Vec<(Field, Column)>,
    /// Empty for a single case.
    shape: Vec<usize>,
    round_to_double: bool,
}

/// Pairs of the name of an input and its values.
pub(super) fn named<'py, T: FromPyObjectOwned<'py>>(pairs: &Bound<'py, PyAny>) -> PyResult<Vec<(Field, T)>> {
    let named = |(name, column): (String, T)| {
        Ok((Field::named(&name).ok_or_else(|| pyo3::exceptions::PyKeyError::new_err(name))?, column))
    };
    pairs.extract::<Vec<_>>()?.into_iter().map(named).collect()
}

impl Batch {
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
                (Some(last), Some((field @ Field::Number(input), column)), None) => {
                    self.read(*field, column.get(index)).and_then(|setting| match setting {
                        Setting::Number(number) => last.with_input(*input, number),
                        _ => unreachable!("a number is read as a number"),
                    })
                }
                _ => self.update(&mut settings, index).and_then(|()| case(&settings)),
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
            (Cell::Text(text), _) => field.parse(text).and_then(|setting| match setting {
                Setting::Number(number) if self.round_to_double => {
                    number.nearest_double().map(Setting::Number).map_err(|error| error.to_string())
                }
                setting => Ok(setting),
            }),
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
}

fn case(settings: &[(Field, Option<(Cell, Setting)>)]) -> Result<Case> {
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
    if let Some((field, _)) = settings.iter().find(|(field, _)| !field.applies_to(model, quantity)) {
        return Err(field.foreign(model, quantity, KEYWORDS));
    }
    Case::with_optional(model, quantity, payoff, |input| numbers[Field::Number(input).index()].cloned())?
        .differentiated(wrt)
}
