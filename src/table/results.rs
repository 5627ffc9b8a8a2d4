//! The columns that every evaluated row gets.

use std::fmt::Display;

use super::{Kind, Row};
use crate::engine::ResultRow;
use crate::{Backend, Method, Value};

/// The fields of a [`ResultRow`].
pub(crate) const RESULT_COLUMNS: [(&str, Kind); 6] = [
    ("value", Kind::Value),
    ("error_bound", Kind::Value),
    ("status", Kind::Label),
    ("method", Kind::Label),
    ("backend", Kind::Label),
    ("message", Kind::Label),
];

impl Row {
    /// Adds the cells of [`RESULT_COLUMNS`], for a value or for the reason why there is none.
    pub fn push_result(&mut self, result: Result<&Value, impl Display>) {
        self.push_result_row(ResultRow::new(result.map_err(|reason| self.own_message(reason))));
    }

    pub fn push_result_row(&mut self, row: ResultRow) {
        let ResultRow { value, error_bound, status, method, backend, message } = row;
        let (method, backend) = (method.map(Method::name), backend.map(Backend::name));
        for cell in [value.as_deref(), error_bound.as_deref(), Some(status), method, backend, message.as_deref()] {
            self.cells.push(cell.unwrap_or(""));
        }
    }
}
