//! The crate's errors as the exceptions of `tempered_stable._errors`.

use pyo3::prelude::*;

use crate::{Error, ErrorKind};

pyo3::import_exception!(tempered_stable._errors, InputError);
pyo3::import_exception!(tempered_stable._errors, Refusal);

/// It is a function and no `From`, which would become part of the crate's API.
pub(super) fn exception(error: Error) -> PyErr {
    let kind = serde_json::to_value(error.kind()).ok().and_then(|kind| kind.as_str().map(str::to_owned));
    let arguments = (error.to_string(), error.input().or(error.option.as_deref()).map(str::to_owned), kind);
    match error.kind() {
        ErrorKind::InvalidInput | ErrorKind::InvalidOption => InputError::new_err(arguments),
        _ => Refusal::new_err(arguments),
    }
}
