//! The definition of the module, and the functions that run the program.

use std::ffi::OsString;

use pyo3::prelude::*;

use super::{values, watch};
use crate::cli::host::Host;
use crate::table::{Field, Record};

/// Runs the program and returns its exit status.
#[pyfunction]
fn main(py: Python<'_>, args: Vec<OsString>) -> u8 {
    py.detach(|| crate::cli::run(args))
}

/// Runs a command and returns its output and its notes. `table` is a header and rows, in place of its FILE.
#[pyfunction]
fn command(
    py: Python<'_>,
    args: Vec<OsString>,
    table: Option<(Vec<String>, Vec<Vec<String>>)>,
) -> PyResult<(String, Vec<String>)> {
    // A command starts its own threads.
    let host = watch::run(py, Some(1), |interrupt| {
        let table = table.map(|(header, rows)| {
            let records = (1..).zip(rows).map(|(line, row)| Record::new(line, row.iter().collect()));
            (header.iter().collect(), records.collect())
        });
        crate::cli::run_hosted(Host { interrupt: interrupt.clone(), table, ..Host::default() }, args)
    })??;
    Ok((String::from_utf8(host.output)?, host.notes))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("DEFAULT_DIGITS", crate::Engine::default().digits)?;
    module.add("INPUTS", Field::all().map(Field::name).collect::<Vec<_>>())?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(values::evaluate, module)?)?;
    module.add_function(wrap_pyfunction!(values::complaints, module)?)
}
