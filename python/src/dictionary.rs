//! Search for many patterns.

use packmatch::dictionary::{self, DictionaryBuilder, FindIter, Match};
use pyo3::exceptions::{PyMemoryError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString, PyType};

use crate::batch::{self, Columns, Occurrence};
use crate::buffer::{Bytes, PatternBytes};
use crate::value_error;

fn occurrence(found: Match) -> Occurrence {
    (found.start(), found.end(), found.pattern())
}

/// A prepared search for many patterns. A match is `(start, end, pattern index)`.
///
/// Matches are leftmost-longest. Among equal patterns the first wins. `ignore_case` folds ASCII only.
#[pyclass(frozen, module = "packmatch")]
pub struct Dictionary {
    inner: dictionary::Dictionary,
    patterns: Vec<Vec<u8>>,
    ignore_case: bool,
}

impl Dictionary {
    fn matches<'h>(&self, haystack: &'h [u8], overlapping: bool) -> FindIter<'_, 'h> {
        if overlapping { self.inner.find_overlapping_iter(haystack) } else { self.inner.find_iter(haystack) }
    }
}

#[pymethods]
impl Dictionary {
    #[new]
    #[pyo3(signature = (patterns, ignore_case = false))]
    fn new(patterns: &Bound<'_, PyAny>, ignore_case: bool) -> PyResult<Dictionary> {
        if patterns.is_instance_of::<PyString>() || patterns.is_instance_of::<PyBytes>() {
            return Err(PyTypeError::new_err("Dictionary takes an iterable of patterns, not one pattern"));
        }
        let (py, mut total_len) = (patterns.py(), 0);
        // Stopping just past a limit lets the builder refuse an endless iterable.
        let patterns: Vec<Vec<u8>> = (patterns.try_iter()?.take(dictionary::Dictionary::MAX_PATTERNS + 1))
            .map(|pattern| Ok(pattern?.extract::<PatternBytes>()?.0))
            .take_while(|pattern| {
                let within_limit = total_len <= dictionary::Dictionary::MAX_TOTAL_LEN;
                total_len += pattern.as_ref().map_or(0, Vec::len);
                within_limit
            })
            .collect::<PyResult<_>>()?;
        match py.detach(|| DictionaryBuilder::new().ascii_case_insensitive(ignore_case).build(&patterns)) {
            Ok(inner) => Ok(Dictionary { inner, patterns, ignore_case }),
            Err(error @ dictionary::Error::OutOfMemory) => Err(PyMemoryError::new_err(error.to_string())),
            Err(error) => Err(value_error(error)),
        }
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (&[Vec<u8>], bool)) {
        (py.get_type::<Dictionary>(), (&self.patterns, self.ignore_case))
    }

    fn __len__(&self) -> usize {
        self.inner.len()
    }

    /// Whether any pattern occurs.
    fn is_match(&self, haystack: Bytes<'_>) -> bool {
        haystack.search(|haystack| self.inner.is_match(haystack))
    }

    /// The first match, or `None`.
    fn find(&self, haystack: Bytes<'_>) -> Option<Occurrence> {
        haystack.search(|haystack| self.inner.find(haystack).map(occurrence))
    }

    /// The number of matches.
    #[pyo3(signature = (haystack, *, overlapping = false))]
    fn count(&self, haystack: Bytes<'_>, overlapping: bool) -> usize {
        haystack.search(|haystack| self.matches(haystack, overlapping).count())
    }

    /// The matches, by rising start and then by falling length.
    #[pyo3(signature = (haystack, *, overlapping = false))]
    fn find_all(&self, haystack: Bytes<'_>, overlapping: bool) -> Vec<Occurrence> {
        haystack.search(|haystack| self.matches(haystack, overlapping).map(occurrence).collect())
    }

    #[getter(_longest_len)]
    fn longest_len(&self) -> usize {
        self.inner.longest_len().max(1)
    }

    fn _columns(&self, haystack: Bytes<'_>, end: usize) -> Columns {
        haystack.search(|haystack| batch::columns(self.matches(haystack, true).map(occurrence), end))
    }

    fn _matching_rows(&self, offsets: Bytes<'_>, data: Bytes<'_>) -> PyResult<Vec<u8>> {
        batch::matching_rows(&offsets, &data, |row| self.inner.is_match(row))
    }
}
