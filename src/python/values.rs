//! The values of a batch, and verdicts on candidates for them.

use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use rayon::prelude::*;

use super::cases::{Arrays, Batch, Cell, Column};
use super::errors::exception;
use super::keywords::{KEYWORDS, Keywords};
use super::watch;
use crate::decimal::format_double;
use crate::engine::ResultRow;
use crate::error::Result;
use crate::table::Field;
use crate::{Backend, Candidate, Method, Status, Value};

/// The cases that go to the engine together. It is fixed, so that no double depends on the number of threads.
const CHUNK: usize = 4096;

/// The results of some elements, in columns.
#[derive(Default)]
struct Part {
    /// For an array of doubles, each value and then its bound.
    doubles: Vec<u8>,
    /// Otherwise the same as text, which is empty where there is no value.
    texts: Vec<(String, String)>,
    /// For each element, its place among the [`labels`].
    codes: Vec<u8>,
    messages: Vec<(usize, String)>,
}

/// Every pair of a status and a method, after that of an element with no value.
fn labels() -> Vec<(&'static str, &'static str)> {
    let pairs = Status::ALL.iter().flat_map(|status| Method::ALL.iter().map(|method| (status.name(), method.name())));
    [(ResultRow::FAILED, "")].into_iter().chain(pairs).collect()
}

impl Part {
    fn push(&mut self, index: usize, result: &Result<Value>, as_doubles: bool) {
        let value = result.as_ref().ok();
        if as_doubles {
            let pair = [value.map(Value::to_f64), value.and_then(Value::double_bound)];
            self.doubles.extend_from_slice(pair.map(|double| double.unwrap_or(f64::NAN).to_ne_bytes()).as_flattened());
        } else {
            self.texts.push(value.map(|value| (value.to_string(), value.error_bound())).unwrap_or_default());
        }
        let code = |value: &Value| 1 + value.status() as u8 * Method::ALL.len() as u8 + value.method() as u8;
        self.codes.push(value.map_or(0, code));
        let message = match result {
            Ok(value) => value.message().map(str::to_owned),
            Err(error) => Some(error.to_string()),
        };
        self.messages.extend(message.map(|message| (index, message)));
    }
}

/// The [`Part`]s of a whole batch, joined.
#[derive(IntoPyObject)]
pub(super) struct Values<'py> {
    doubles: Bound<'py, PyByteArray>,
    texts: Vec<(String, String)>,
    codes: Vec<u8>,
    labels: Vec<(&'static str, &'static str)>,
    messages: Vec<(usize, String)>,
    backend: &'static str,
    warnings: Vec<String>,
}

/// The value of every element. An invalid input is an exception, and so is the refusal of a single case.
#[pyfunction]
pub(super) fn evaluate(py: Python<'_>, arrays: Arrays, mut options: Keywords) -> PyResult<Values<'_>> {
    let batch = Batch::new(arrays, &mut options).map_err(exception)?;
    let options = options.engine().map_err(exception)?;
    let engine = options.engine(KEYWORDS).map_err(exception)?;
    let (size, backend, warnings) = (batch.size(), engine.backend, batch.warnings());
    let parts = watch::run(py, options.threads, None, move |watch| {
        let engine = engine.interrupt(&watch.interrupt);
        let part = |start: usize| {
            engine.check_interrupt()?;
            let results = engine.evaluate_many(&batch.cases(start..size.min(start + CHUNK))?);
            let mut part = Part::default();
            for (index, result) in (start..).zip(&results) {
                match result {
                    Err(error) if batch.is_single() => return Err(error.clone()),
                    _ => part.push(index, result, backend == Backend::F64 && !batch.is_single()),
                }
            }
            Ok(part)
        };
        // The error is that of the first part that has one, whichever thread is faster.
        let parts: Vec<Result<Part>> = (0..size).into_par_iter().step_by(CHUNK).with_max_len(1).map(part).collect();
        parts.into_iter().collect::<Result<Vec<_>>>()
    })?;
    let mut whole = Part::default();
    for part in parts {
        whole.doubles.extend(part.doubles);
        whole.texts.extend(part.texts);
        whole.codes.extend(part.codes);
        whole.messages.extend(part.messages);
    }
    let Part { doubles, texts, codes, messages } = whole;
    Ok(Values {
        doubles: PyByteArray::new(py, &doubles),
        texts,
        codes,
        labels: labels(),
        messages,
        backend: backend.name(),
        warnings,
    })
}

/// The place of each candidate that does not pass, and what is wrong with it.
#[pyfunction]
pub(super) fn complaints(
    py: Python<'_>,
    arrays: Arrays,
    mut options: Keywords,
    candidates: Column,
) -> PyResult<Vec<(String, String)>> {
    watch::run(py, options.threads().map_err(exception)?, None, move |watch| {
        let engine = options.engine()?.engine(KEYWORDS)?.interrupt(&watch.interrupt);
        let tolerance = options.check()?.tolerance()?;
        let batch = Batch::new(arrays, &mut options)?;
        let cases = batch.cases(0..batch.size())?;
        let candidate = |index| match candidates.get(index) {
            Cell::Text(text) => (Candidate::from(text), text.to_owned()),
            Cell::Double(double) => (Candidate::from(double), format_double(double)),
        };
        let (read, texts): (Vec<_>, Vec<_>) = (0..cases.len()).map(candidate).unzip();
        let judgements = engine.check_many(cases.iter().zip(read), &tolerance)?;
        let complaints = judgements.iter().zip(texts).enumerate().filter_map(|(index, (judgement, text))| {
            Some((batch.place(index), judgement.failure_message(&cases[index], &tolerance, text)?))
        });
        Ok(complaints.collect())
    })
}

/// The inputs of a single case by name, with those that are defined written out.
#[pyfunction]
pub(super) fn inputs_of(arrays: Arrays, mut options: Keywords) -> PyResult<Vec<(&'static str, String)>> {
    let cases = Batch::new(arrays, &mut options).and_then(|batch| batch.cases(0..1)).map_err(exception)?;
    Ok(cases
        .iter()
        .flat_map(|case| Field::all().filter_map(|field| Some((field.name(), field.text_in(case)?))))
        .collect())
}
