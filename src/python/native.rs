//! The definition of the module.

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::python::tables::{check, compare, explain, series, sweep, table, validate};
    #[pymodule_export]
    use crate::python::values::{complaints, evaluate, inputs_of};
    use crate::table::Field;

    /// Runs the `tempered` command, and returns its exit status.
    #[pyfunction]
    fn main(py: Python<'_>, args: Vec<OsString>) -> u8 {
        py.detach(|| crate::cli::run(args))
    }

    #[pymodule_init]
    fn add_constants(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
        module.add("DEFAULT_DIGITS", crate::Engine::default().digits)?;
        module.add("INPUTS", Field::all().map(Field::name).collect::<Vec<_>>())
    }
}
