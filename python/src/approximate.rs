//! Search that allows mismatches or edits.

use packmatch::query::Distance;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::haystack::Haystack;
use crate::patterns::{self, Patterns, Syntax};
use crate::searcher::{SearcherBase, Shape};
use crate::{replace, value_error};

/// A prepared search that allows so many `mismatches`, or so many `edits`. In a `str` they count characters.
///
/// A match is `(start, end, pattern index, distance)`.
#[pyclass(frozen, extends = SearcherBase, module = "packmatch")]
pub struct Approximate {
    mismatches: Option<isize>,
    edits: Option<isize>,
}

#[pymethods]
impl Approximate {
    #[new]
    #[pyo3(signature = (patterns, mismatches = None, edits = None, ignore_case = false, whole_words = false))]
    fn new(
        patterns: &Bound<'_, PyAny>,
        mismatches: Option<isize>,
        edits: Option<isize>,
        ignore_case: bool,
        whole_words: bool,
    ) -> PyResult<PyClassInitializer<Approximate>> {
        let count =
            |errors: isize| usize::try_from(errors).map_err(|_| value_error("a distance cannot be negative"));
        let distance = match (mismatches, edits) {
            (Some(errors), None) => Distance::Mismatches(count(errors)?),
            (None, Some(errors)) => Distance::Edits(count(errors)?),
            _ => return Err(PyTypeError::new_err("Approximate takes either mismatches or edits")),
        };
        let sources = patterns::collect(patterns, "Approximate")?;
        let syntax = Syntax::Approximate { distance, whole_words };
        let patterns = patterns.py().detach(|| Patterns::new(sources, syntax, ignore_case))?;
        Ok(PyClassInitializer::from(SearcherBase { patterns, shape: Shape::WithDistance })
            .add_subclass(Approximate { mismatches, edits }))
    }

    fn __reduce__<'py>(
        searcher: &Bound<'py, Approximate>,
    ) -> PyResult<(Bound<'py, PyType>, Bound<'py, PyAny>)> {
        let patterns = &searcher.as_super().get().patterns;
        let Approximate { mismatches, edits } = searcher.get();
        let arguments = (&patterns.sources, mismatches, edits, patterns.ignore_case, patterns.whole_words());
        Ok((searcher.get_type(), arguments.into_bound_py_any(searcher.py())?))
    }

    fn __len__(searcher: &Bound<'_, Approximate>) -> usize {
        searcher.as_super().get().patterns.sources.len()
    }

    /// As `Dictionary.replace`.
    fn replace<'py>(
        searcher: &Bound<'py, Approximate>,
        haystack: Haystack,
        replacements: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        replace::replace_all(searcher.as_super().get(), haystack, replacements)
    }
}
