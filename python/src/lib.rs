//! The native half of the Python package. `_native.pyi` gives its types.

mod batch;
mod buffer;
mod dictionary;
mod finder;
mod wildcard;

use pyo3::prelude::*;

#[pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::{
        dictionary::Dictionary,
        finder::{Finder, count, find, find_all, rfind},
        wildcard::Wildcard,
    };
}

fn value_error(error: impl ToString) -> PyErr {
    pyo3::exceptions::PyValueError::new_err(error.to_string())
}
