//! The native half of the Python package. `_native.pyi` gives its types.

mod approximate;
mod blocks;
mod clock;
mod columns;
mod dictionary;
mod errors;
mod files;
mod finder;
mod folding;
mod haystack;
mod memory;
mod motifs;
mod needle;
mod patterns;
mod pointers;
mod replace;
mod searcher;
mod shortcuts;
mod wildcard;

use pyo3::prelude::*;

#[pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::{
        approximate::Approximate,
        columns::{_search_column, Column},
        dictionary::Dictionary,
        finder::{Finder, count, find, find_all, finditer, rfind},
        motifs::{Motifs, Rows},
        searcher::{Matches, SearcherBase},
        wildcard::{Wildcard, WildcardSet},
    };

    #[pymodule_init]
    fn init(module: &pyo3::Bound<'_, pyo3::types::PyModule>) -> pyo3::PyResult<()> {
        crate::shortcuts::install(module)
    }
}

fn value_error(error: impl ToString) -> PyErr {
    pyo3::exceptions::PyValueError::new_err(error.to_string())
}
