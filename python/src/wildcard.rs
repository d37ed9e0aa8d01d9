//! Search for wildcard patterns and hex signatures.

use packmatch::wildcard::{self, Pattern, Summary};
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::batch::{self, Columns};
use crate::buffer::{Bytes, PatternBytes};
use crate::value_error;

type Span = (usize, usize);

/// Lets one `Result` carry the library's errors and Python's.
struct Failure(PyErr);

impl From<wildcard::Error> for Failure {
    fn from(error: wildcard::Error) -> Failure {
        Failure(value_error(error))
    }
}

/// A pattern in which `?` is any byte, `c+` a run of `c`, `*` any bytes, and a backslash escapes.
///
/// With `hex`, it is a signature such as `48 8B ?? 4?`. A match is `(start, end)`.
#[pyclass(frozen, module = "packmatch")]
pub struct Wildcard {
    inner: Pattern,
    source: Vec<u8>,
    hex: bool,
}

impl Wildcard {
    fn spans<'a>(
        &'a self,
        haystack: &'a [u8],
        overlapping: bool,
    ) -> PyResult<Box<dyn Iterator<Item = Span> + 'a>> {
        if !overlapping {
            return Ok(Box::new(self.inner.find_iter(haystack).map(|found| (found.start, found.end))));
        }
        let (starts, len) = (
            self.inner.find_overlapping_iter(haystack).map_err(value_error)?,
            self.inner.fixed_len().unwrap_or(0),
        );
        Ok(Box::new(starts.map(move |start| (start, start + len))))
    }
}

#[pymethods]
impl Wildcard {
    #[new]
    #[pyo3(signature = (pattern, hex = false))]
    fn new(pattern: PatternBytes, hex: bool) -> PyResult<Wildcard> {
        let inner = if hex { Pattern::from_hex(&pattern.0) } else { Pattern::new(&pattern.0) }
            .map_err(value_error)?;
        Ok(Wildcard { inner, source: pattern.0, hex })
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (&[u8], bool)) {
        (py.get_type::<Wildcard>(), (&self.source, self.hex))
    }

    /// Whether the pattern occurs.
    fn is_match(&self, haystack: Bytes<'_>) -> bool {
        haystack.search(|haystack| self.inner.is_match(haystack))
    }

    /// Whether the pattern can match all of the haystack.
    fn matches_whole(&self, haystack: Bytes<'_>) -> bool {
        haystack.search(|haystack| self.inner.matches_whole(haystack))
    }

    /// The first match, or `None`.
    fn find(&self, haystack: Bytes<'_>) -> Option<Span> {
        haystack.search(|haystack| self.inner.find(haystack).map(|found| (found.start, found.end)))
    }

    /// The number of matches. They can overlap only if the pattern has no `+` and no `*`.
    #[pyo3(signature = (haystack, *, overlapping = false))]
    fn count(&self, haystack: Bytes<'_>, overlapping: bool) -> PyResult<usize> {
        haystack.search(|haystack| Ok(self.spans(haystack, overlapping)?.count()))
    }

    /// The matches, in rising order. They can overlap only if the pattern has no `+` and no `*`.
    #[pyo3(signature = (haystack, *, overlapping = false))]
    fn find_all(&self, haystack: Bytes<'_>, overlapping: bool) -> PyResult<Vec<Span>> {
        haystack.search(|haystack| Ok(self.spans(haystack, overlapping)?.collect()))
    }

    #[getter(_longest_len)]
    fn longest_len(&self) -> Option<usize> {
        self.inner.fixed_len()
    }

    fn _columns(&self, haystack: Bytes<'_>, end: usize) -> PyResult<Columns> {
        haystack.search(|haystack| {
            Ok(batch::columns(self.spans(haystack, true)?.map(|(start, end)| (start, end, 0)), end))
        })
    }

    fn _matching_rows(&self, offsets: Bytes<'_>, data: Bytes<'_>) -> PyResult<Vec<u8>> {
        batch::matching_rows(&offsets, &data, |row| self.inner.is_match(row))
    }

    fn _summarize(&self, block: Bytes<'_>) -> Vec<u8> {
        block.search(|block| self.inner.summarize(block).to_bytes())
    }

    fn _find_by_summaries(
        &self,
        summaries: Vec<Bytes<'_>>,
        read: &Bound<'_, PyAny>,
    ) -> PyResult<Option<(u64, u64)>> {
        let summaries: Vec<Summary> = summaries
            .iter()
            .map(|summary| summary.read(Summary::from_bytes))
            .collect::<Result<_, _>>()
            .map_err(value_error)?;
        let read = |index: usize| {
            read.call1((index,))
                .and_then(|block| Ok(block.extract::<Bytes>()?.read(<[u8]>::to_vec)))
                .map_err(Failure)
        };
        let found = self.inner.find_by_summaries(&summaries, read).map_err(|failure| failure.0)?;
        Ok(found.map(|found| (found.start, found.end)))
    }
}
