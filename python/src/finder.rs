//! Search for one needle.

use packmatch::memmem::{self, FinderBuilder};
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::batch::{self, Columns};
use crate::buffer::{Bytes, PatternBytes};

fn or_minus_one(found: Option<usize>) -> isize {
    found.map_or(-1, |offset| offset as isize)
}

fn starts(finder: &memmem::Finder<'_>, haystack: &[u8], overlapping: bool) -> Vec<usize> {
    if overlapping {
        finder.find_overlapping_iter(haystack).collect()
    } else {
        finder.find_iter(haystack).collect()
    }
}

/// The offset of the first occurrence, or -1, as `bytes.find` gives.
#[pyfunction]
pub fn find(haystack: Bytes<'_>, needle: Bytes<'_>) -> isize {
    or_minus_one(haystack.search_for(&needle, memmem::find))
}

/// The offset of the last occurrence, or -1, as `bytes.rfind` gives.
#[pyfunction]
pub fn rfind(haystack: Bytes<'_>, needle: Bytes<'_>) -> isize {
    or_minus_one(haystack.search_for(&needle, memmem::rfind))
}

/// The number of non-overlapping occurrences, as `bytes.count` gives.
#[pyfunction]
pub fn count(haystack: Bytes<'_>, needle: Bytes<'_>) -> usize {
    haystack.search_for(&needle, |haystack, needle| memmem::find_iter(haystack, needle).count())
}

/// The offsets of the occurrences, in rising order.
#[pyfunction]
#[pyo3(signature = (haystack, needle, *, overlapping = false))]
pub fn find_all(haystack: Bytes<'_>, needle: Bytes<'_>, overlapping: bool) -> Vec<usize> {
    haystack
        .search_for(&needle, |haystack, needle| starts(&memmem::Finder::new(needle), haystack, overlapping))
}

/// A prepared search for one needle. `ignore_case` folds ASCII letters only.
#[pyclass(frozen, module = "packmatch")]
pub struct Finder {
    forward: memmem::Finder<'static>,
    backward: memmem::FinderRev<'static>,
    ignore_case: bool,
}

#[pymethods]
impl Finder {
    #[new]
    #[pyo3(signature = (needle, ignore_case = false))]
    fn new(needle: PatternBytes, ignore_case: bool) -> Finder {
        let builder = FinderBuilder::new().ascii_case_insensitive(ignore_case).clone();
        Finder {
            forward: builder.build_forward_owned(&needle.0[..]),
            backward: builder.build_reverse_owned(needle.0),
            ignore_case,
        }
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (&[u8], bool)) {
        (py.get_type::<Finder>(), (self.forward.needle(), self.ignore_case))
    }

    /// Whether the needle occurs.
    fn is_match(&self, haystack: Bytes<'_>) -> bool {
        self.find(haystack) >= 0
    }

    /// The offset of the first occurrence, or -1.
    fn find(&self, haystack: Bytes<'_>) -> isize {
        or_minus_one(haystack.search(|haystack| self.forward.find(haystack)))
    }

    /// The offset of the last occurrence, or -1.
    fn rfind(&self, haystack: Bytes<'_>) -> isize {
        or_minus_one(haystack.search(|haystack| self.backward.rfind(haystack)))
    }

    /// The number of occurrences.
    #[pyo3(signature = (haystack, *, overlapping = false))]
    fn count(&self, haystack: Bytes<'_>, overlapping: bool) -> usize {
        haystack.search(|haystack| match overlapping {
            true => self.forward.find_overlapping_iter(haystack).count(),
            false => self.forward.find_iter(haystack).count(),
        })
    }

    /// The offsets of the occurrences, in rising order.
    #[pyo3(signature = (haystack, *, overlapping = false))]
    fn find_all(&self, haystack: Bytes<'_>, overlapping: bool) -> Vec<usize> {
        haystack.search(|haystack| starts(&self.forward, haystack, overlapping))
    }

    #[getter(_longest_len)]
    fn longest_len(&self) -> usize {
        self.forward.needle().len()
    }

    fn _columns(&self, haystack: Bytes<'_>, end: usize) -> Columns {
        let occurrence = |start: usize| (start, start + self.longest_len(), 0);
        haystack.search(|haystack| {
            batch::columns(self.forward.find_overlapping_iter(haystack).map(occurrence), end)
        })
    }

    fn _matching_rows(&self, offsets: Bytes<'_>, data: Bytes<'_>) -> PyResult<Vec<u8>> {
        batch::matching_rows(&offsets, &data, |row| self.forward.find(row).is_some())
    }
}
