//! Search for one needle: the module's functions, and the class `Finder`.

use std::ops::Range;

use packmatch::memmem::{self, FinderBuilder, FinderRev};
use packmatch::query::{Match, Query, Window};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyType};

use crate::clock::BLOCK_LEN;
use crate::files::{FileSearch, Input};
use crate::folding::Folding;
use crate::haystack::{Encoding, Haystack, Text};
use crate::needle::{Bounds, Cuts, Needle, count_within, locate, windows};
use crate::patterns::{PatternBytes, Patterns, Syntax};
use crate::searcher::{Matches, SearcherBase, Shape};
use crate::value_error;

/// The needle of a function, which must be of the haystack's type.
struct Given<'a> {
    bytes: &'a [u8],
    is_text: bool,
}

/// Runs `work` with a needle whose bytes cannot change, so `work` may call Python.
fn with_given<R>(needle: &Bound<'_, PyAny>, work: impl FnOnce(&Given) -> PyResult<R>) -> PyResult<R> {
    let py = needle.py();
    let needle = needle.extract::<Haystack>()?.frozen(py)?;
    needle.read(py, |bytes| work(&Given { bytes, is_text: needle.kind != Encoding::Bytes }))
}

impl Given<'_> {
    fn searcher(&self) -> PyResult<SearcherBase> {
        Ok(SearcherBase {
            patterns: Patterns::new(vec![self.bytes.into()], Syntax::Literal, Folding::default())?,
            shape: Shape::Start,
        })
    }
}

impl Needle for Given<'_> {
    fn overlap(&self) -> usize {
        self.bytes.len()
    }

    #[inline]
    fn check(&self, kind: Encoding) -> PyResult<()> {
        if self.is_text == (kind != Encoding::Bytes) {
            return Ok(());
        }
        Err(PyTypeError::new_err(
            "the haystack and the needle must both be str or both be bytes; encode or decode one",
        ))
    }

    #[inline]
    fn locate(&self, text: &[u8], _: Cuts, _: Encoding, reverse: bool) -> PyResult<Option<usize>> {
        Ok(if reverse { memmem::rfind(text, self.bytes) } else { memmem::find(text, self.bytes) })
    }

    #[inline]
    fn count(&self, text: &mut Text, _: bool) -> PyResult<usize> {
        if self.bytes.is_empty() || text.bytes().len() > BLOCK_LEN {
            let patterns = self.searcher()?.patterns;
            return patterns.count(&patterns.for_bytes, text, false);
        }
        Ok(memmem::find_iter(text.bytes(), self.bytes).count())
    }

    fn count_in_file(&self, py: Python<'_>, file: FileSearch, _: bool) -> PyResult<usize> {
        self.check(Encoding::Bytes)?;
        file.count(py, &self.searcher()?.patterns.for_bytes, false)
    }
}

/// The needle of a `Finder`.
struct Prepared<'a> {
    patterns: &'a Patterns,
    /// Serves `rfind` wherever the query for bytes serves `find`.
    backward: &'a FinderRev<'static>,
}

impl Prepared<'_> {
    /// Within this distance of a cut, folded text may seem to have a match that the whole does not have.
    fn margin(&self) -> usize {
        let query = &self.patterns.for_bytes;
        if self.patterns.folding.has_level() {
            query.look_behind() + query.look_ahead().unwrap_or(0)
        } else {
            0
        }
    }

    /// The last match that starts within `starts`.
    fn locate_last(&self, query: &Query, text: &[u8], starts: Range<usize>) -> PyResult<Option<usize>> {
        let mut last = None;
        for window in windows(starts, 0, 256.max(self.overlap()), true) {
            let near = &text[..text.len().min(window.end + self.overlap())];
            let keep = |found: Match| {
                last = Some(found.start()).filter(|start| window.contains(start)).or(last);
                found.start() < window.end
            };
            query.scan(Window::new(near, window.start).overlapping(true), keep).map_err(value_error)?;
            if last.is_some() {
                break;
            }
        }
        Ok(last)
    }
}

impl Needle for Prepared<'_> {
    /// A character's longest case has at most three times its bytes.
    fn overlap(&self) -> usize {
        self.patterns.sources[0].len() * if self.patterns.folding.ignore_case { 3 } else { 1 }
            + 2 * self.margin()
    }

    fn check(&self, _: Encoding) -> PyResult<()> {
        Ok(())
    }

    #[inline]
    fn locate(&self, text: &[u8], cuts: Cuts, kind: Encoding, reverse: bool) -> PyResult<Option<usize>> {
        let query = self.patterns.query_for(kind)?;
        let margin = self.margin();
        let starts = usize::from(cuts.at_start) * margin..text.len() + 1 - usize::from(cuts.at_end) * margin;
        let first = match reverse {
            false if margin == 0 => query.find(text),
            false => query.find_in(text, starts.start..text.len()).filter(|found| found.start() < starts.end),
            true if margin == 0 && std::ptr::eq(query, &self.patterns.for_bytes) => {
                return Ok(self.backward.rfind(text));
            }
            true => return self.locate_last(query, text, starts),
        };
        Ok(first.map(|found| found.start()))
    }

    fn count(&self, text: &mut Text, overlapping: bool) -> PyResult<usize> {
        self.patterns.count(self.patterns.query_for(text.kind)?, text, overlapping)
    }

    fn count_in_file(&self, py: Python<'_>, file: FileSearch, overlapping: bool) -> PyResult<usize> {
        file.count(py, &self.patterns.for_bytes, overlapping)
    }
}

/// The index of the first occurrence, or -1, as `str.find` and `bytes.find` give.
#[pyfunction]
#[pyo3(signature = (haystack, needle, start = None, end = None))]
pub fn find<'py>(
    haystack: &Bound<'py, PyAny>,
    needle: &Bound<'py, PyAny>,
    start: Option<&Bound<'py, PyAny>>,
    end: Option<&Bound<'py, PyAny>>,
) -> PyResult<isize> {
    with_given(needle, |needle| locate(haystack, needle, Bounds { start, end }, false))
}

/// The index of the last occurrence, or -1, as `str.rfind` and `bytes.rfind` give.
#[pyfunction]
#[pyo3(signature = (haystack, needle, start = None, end = None))]
pub fn rfind<'py>(
    haystack: &Bound<'py, PyAny>,
    needle: &Bound<'py, PyAny>,
    start: Option<&Bound<'py, PyAny>>,
    end: Option<&Bound<'py, PyAny>>,
) -> PyResult<isize> {
    with_given(needle, |needle| locate(haystack, needle, Bounds { start, end }, true))
}

/// The number of non-overlapping occurrences, as `str.count` and `bytes.count` give.
#[pyfunction]
#[pyo3(signature = (haystack, needle, start = None, end = None))]
pub fn count<'py>(
    haystack: &Bound<'py, PyAny>,
    needle: &Bound<'py, PyAny>,
    start: Option<&Bound<'py, PyAny>>,
    end: Option<&Bound<'py, PyAny>>,
) -> PyResult<usize> {
    with_given(needle, |needle| count_within(haystack, needle, Bounds { start, end }, false))
}

fn searcher_for(kind: Encoding, needle: &Bound<'_, PyAny>) -> PyResult<SearcherBase> {
    with_given(needle, |needle| needle.check(kind).and_then(|()| needle.searcher()))
}

/// The indices of the occurrences, in rising order.
#[pyfunction]
#[pyo3(signature = (haystack, needle, *, overlapping = false))]
pub fn find_all<'py>(
    haystack: Haystack,
    needle: &Bound<'py, PyAny>,
    overlapping: bool,
) -> PyResult<Bound<'py, PyList>> {
    searcher_for(haystack.kind, needle)?.find_all(needle.py(), haystack, overlapping)
}

/// The indices of `find_all`, found as they are asked for.
#[pyfunction]
#[pyo3(signature = (haystack, needle, *, overlapping = false))]
pub fn finditer(haystack: Input, needle: &Bound<'_, PyAny>, overlapping: bool) -> PyResult<Matches> {
    SearcherBase::finditer(
        Bound::new(needle.py(), searcher_for(haystack.kind(), needle)?)?,
        haystack,
        overlapping,
    )
}

/// A prepared search for one needle. A match is its start.
#[pyclass(frozen, extends = SearcherBase, module = "packmatch")]
pub struct Finder {
    backward: FinderRev<'static>,
}

fn prepared<'a>(finder: &'a Bound<'_, Finder>) -> Prepared<'a> {
    Prepared { patterns: &finder.as_super().get().patterns, backward: &finder.get().backward }
}

#[pymethods]
impl Finder {
    #[new]
    #[pyo3(signature = (needle, ignore_case = false, normalize = false, ignore_accents = false, loose = false))]
    fn new(
        needle: PatternBytes,
        ignore_case: bool,
        normalize: bool,
        ignore_accents: bool,
        loose: bool,
    ) -> PyResult<PyClassInitializer<Finder>> {
        let folding = Folding { ignore_case, normalize, ignore_accents, loose };
        let PatternBytes(needle) = needle;
        let backward =
            FinderBuilder::new().ascii_case_insensitive(ignore_case).build_reverse_owned(&needle[..]);
        let patterns = Patterns::new(vec![needle], Syntax::Literal, folding)?;
        Ok(PyClassInitializer::from(SearcherBase { patterns, shape: Shape::Start })
            .add_subclass(Finder { backward }))
    }

    fn __reduce__<'py>(finder: &Bound<'py, Finder>) -> PyResult<(Bound<'py, PyType>, Bound<'py, PyAny>)> {
        let patterns = prepared(finder).patterns;
        let Folding { ignore_case, normalize, ignore_accents, loose } = patterns.folding;
        let arguments = (&patterns.sources[0], ignore_case, normalize, ignore_accents, loose);
        Ok((finder.get_type(), arguments.into_bound_py_any(finder.py())?))
    }

    /// The index of the first occurrence, or -1.
    #[pyo3(signature = (haystack, start = None, end = None))]
    fn find<'py>(
        finder: &Bound<'py, Finder>,
        haystack: &Bound<'py, PyAny>,
        start: Option<&Bound<'py, PyAny>>,
        end: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<isize> {
        locate(haystack, &prepared(finder), Bounds { start, end }, false)
    }

    /// The index of the last occurrence, or -1.
    #[pyo3(signature = (haystack, start = None, end = None))]
    fn rfind<'py>(
        finder: &Bound<'py, Finder>,
        haystack: &Bound<'py, PyAny>,
        start: Option<&Bound<'py, PyAny>>,
        end: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<isize> {
        locate(haystack, &prepared(finder), Bounds { start, end }, true)
    }

    /// The number of occurrences.
    #[pyo3(signature = (haystack, start = None, end = None, *, overlapping = false))]
    fn count<'py>(
        finder: &Bound<'py, Finder>,
        haystack: &Bound<'py, PyAny>,
        start: Option<&Bound<'py, PyAny>>,
        end: Option<&Bound<'py, PyAny>>,
        overlapping: bool,
    ) -> PyResult<usize> {
        count_within(haystack, &prepared(finder), Bounds { start, end }, overlapping)
    }
}
