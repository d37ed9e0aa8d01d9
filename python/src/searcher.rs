//! The base class of all searchers, with the methods that they share, and the iterator over their matches.

use std::collections::VecDeque;
use std::ops::Range;

use packmatch::internals::new_match;
use packmatch::query::{Match, Query};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::blocks::{LONGEST_BATCH, check_overlap, scan};
use crate::clock::Pace;
use crate::files::Input;
use crate::haystack::{CharCounter, Encoding, Haystack};
use crate::patterns::Patterns;

/// How Python sees a match.
#[derive(Clone, Copy)]
pub enum Shape {
    Start,
    Span,
    SpanAndPattern,
    WithDistance,
}

impl Shape {
    #[inline]
    pub fn to_python<'py>(self, py: Python<'py>, found: Match) -> PyResult<Bound<'py, PyAny>> {
        let Range { start, end } = found.range();
        match self {
            Shape::Start => start.into_bound_py_any(py),
            Shape::Span => (start, end).into_bound_py_any(py),
            Shape::SpanAndPattern => (start, end, found.pattern()).into_bound_py_any(py),
            Shape::WithDistance => (start, end, found.pattern(), found.distance()).into_bound_py_any(py),
        }
    }
}

/// The base of `Finder`, `Dictionary`, `Wildcard`, `WildcardSet` and `Approximate`.
#[pyclass(frozen, subclass, name = "_Searcher", module = "packmatch._native")]
pub struct SearcherBase {
    pub patterns: Patterns,
    pub shape: Shape,
}

impl SearcherBase {
    /// Chooses the query for a haystack.
    #[inline]
    pub fn prepare(&self, haystack: &Haystack, overlapping: bool) -> PyResult<&Query> {
        let query = self.patterns.query_for(haystack.kind)?;
        check_overlap(query, overlapping)?;
        Ok(query)
    }

    /// The first match, by byte offsets.
    #[inline]
    fn first(&self, py: Python<'_>, haystack: &Haystack) -> PyResult<Option<Match>> {
        let query = self.prepare(haystack, false)?;
        let mut first = None;
        haystack.search(py, |text| match Pace::is_short(query, text.bytes().len()) {
            true => Ok(query.find(text.bytes())),
            false => scan(query, text, 0, false, |found| first.replace(found).is_some()).map(|_| first),
        })
    }
}

/// Turns the offsets of matches into the indices of characters, where those differ.
#[inline]
fn index_chars(py: Python<'_>, haystack: &Haystack, counter: &mut CharCounter, matches: &mut [Match]) {
    if haystack.kind == Encoding::Utf8 {
        haystack.read(py, |text| {
            for found in matches {
                *found = new_match(found.pattern(), counter.span(text, found.range()), found.distance());
            }
        });
    }
}

#[pymethods]
impl SearcherBase {
    /// Whether there is a match.
    fn is_match(&self, py: Python<'_>, haystack: Haystack) -> PyResult<bool> {
        Ok(self.first(py, &haystack)?.is_some())
    }

    /// The first match, or `None`.
    fn find<'py>(&self, py: Python<'py>, haystack: Haystack) -> PyResult<Option<Bound<'py, PyAny>>> {
        let mut first = self.first(py, &haystack)?;
        index_chars(py, &haystack, &mut CharCounter::default(), first.as_mut_slice());
        first.map(|found| self.shape.to_python(py, found)).transpose()
    }

    /// The number of matches, also in a binary file.
    #[pyo3(signature = (haystack, *, overlapping = false))]
    pub fn count(&self, py: Python<'_>, haystack: Input, overlapping: bool) -> PyResult<usize> {
        let haystack = match haystack {
            Input::Memory(haystack) => haystack,
            Input::File(file) => return file.count(py, &self.patterns.for_bytes, overlapping),
        };
        let query = self.prepare(&haystack, overlapping)?;
        haystack.search(py, |text| self.patterns.count(query, text, overlapping))
    }

    /// The matches, by rising start and then by falling length.
    #[pyo3(signature = (haystack, *, overlapping = false))]
    pub fn find_all<'py>(
        &self,
        py: Python<'py>,
        haystack: Haystack,
        overlapping: bool,
    ) -> PyResult<Bound<'py, PyList>> {
        let query = self.prepare(&haystack, overlapping)?;
        let list = PyList::empty(py);
        let mut progress = Progress { batch_len: LONGEST_BATCH, ..Progress::default() };
        let mut batch = Vec::new();
        while progress.advance(py, query, &haystack, overlapping, &mut batch)? {
            batch.drain(..).try_for_each(|found| list.append(self.shape.to_python(py, found)?))?;
        }
        Ok(list)
    }

    /// The matches of `find_all`, found as they are asked for, also in a binary file.
    #[pyo3(signature = (haystack, *, overlapping = false))]
    pub fn finditer(
        searcher: Bound<'_, SearcherBase>,
        mut haystack: Input,
        overlapping: bool,
    ) -> PyResult<Matches> {
        let py = searcher.py();
        match &mut haystack {
            Input::Memory(haystack) => searcher.get().prepare(haystack, overlapping).map(drop)?,
            Input::File(file) => file.check(py, &searcher.get().patterns.for_bytes, overlapping)?,
        }
        Ok(Matches {
            searcher: searcher.unbind(),
            haystack: Some(haystack),
            overlapping,
            progress: Progress { batch_len: 1, ..Progress::default() },
            ready: VecDeque::new(),
        })
    }

    #[getter(_look_ahead)]
    fn look_ahead(&self) -> Option<usize> {
        self.patterns.for_bytes.look_ahead()
    }

    #[getter(_longest_len)]
    fn longest_len(&self) -> Option<usize> {
        self.patterns.for_bytes.longest_len()
    }

    #[getter(_folds_text)]
    fn folds_text(&self) -> bool {
        self.patterns.folding.has_level()
    }

    #[getter(_look_behind)]
    fn look_behind(&self) -> usize {
        self.patterns.for_bytes.look_behind()
    }

    /// The number of all matches that start in a range.
    fn _count_within(&self, py: Python<'_>, haystack: Haystack, start: usize, end: usize) -> PyResult<usize> {
        let mut count = 0;
        haystack.search(py, |text| {
            scan(&self.patterns.for_bytes, text, start, true, |found| {
                let is_within = found.start() < end;
                count += usize::from(is_within);
                is_within
            })
        })?;
        Ok(count)
    }

    /// A batch of the matches that start in a range, and the start from which to go on. The batch is three
    /// columns of native 64-bit integers: starts, ends and patterns.
    fn _columns(
        &self,
        py: Python<'_>,
        haystack: Haystack,
        start: usize,
        end: usize,
    ) -> PyResult<([Vec<u8>; 3], usize)> {
        let mut columns: [Vec<u8>; 3] = Default::default();
        let add = |found: Match| {
            if found.start() >= end {
                return false;
            }
            for (column, value) in columns.iter_mut().zip([found.start(), found.end(), found.pattern()]) {
                column.extend((value as u64).to_ne_bytes());
            }
            columns[0].len() < 8 * LONGEST_BATCH
        };
        let next = haystack.search(py, |text| scan(&self.patterns.for_bytes, text, start, true, add))?;
        Ok((columns, next))
    }
}

/// How far an iteration has come.
#[derive(Default)]
struct Progress {
    from: usize,
    /// The next batch's length. It doubles, so that the work ahead is never much more than that asked for.
    batch_len: usize,
    counter: CharCounter,
}

impl Progress {
    /// Fills the empty `batch`, and returns whether it has any matches.
    #[inline]
    fn advance(
        &mut self,
        py: Python<'_>,
        query: &Query,
        haystack: &Haystack,
        overlapping: bool,
        batch: &mut Vec<Match>,
    ) -> PyResult<bool> {
        if self.from > haystack.len() {
            return Ok(false);
        }
        if self.from > 0 {
            py.check_signals()?;
        }
        let add = |found| {
            batch.push(found);
            batch.len() < self.batch_len
        };
        self.from = haystack.search(py, |text| scan(query, text, self.from, overlapping, add))?;
        self.batch_len = LONGEST_BATCH.min(2 * self.batch_len);
        index_chars(py, haystack, &mut self.counter, batch);
        Ok(!batch.is_empty())
    }
}

/// The iterator of `finditer`.
#[pyclass(name = "_Matches", module = "packmatch._native")]
pub struct Matches {
    searcher: Py<SearcherBase>,
    /// `None` at the end, so that its buffer can be resized or closed again.
    haystack: Option<Input>,
    overlapping: bool,
    progress: Progress,
    ready: VecDeque<Match>,
}

#[pymethods]
impl Matches {
    fn __iter__(matches: Py<Matches>) -> Py<Matches> {
        matches
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let searcher = self.searcher.get();
        if self.ready.is_empty()
            && let Some(haystack) = &mut self.haystack
        {
            let query = searcher.patterns.query_for(haystack.kind())?;
            let mut batch = Vec::new();
            let has_more = match haystack {
                Input::Memory(haystack) => {
                    self.progress.advance(py, query, haystack, self.overlapping, &mut batch)?
                }
                Input::File(file) => file.advance(py, query, self.overlapping, &mut batch)?,
            };
            if !has_more {
                self.haystack = None;
            }
            self.ready = batch.into();
        }
        self.ready.pop_front().map(|found| searcher.shape.to_python(py, found)).transpose()
    }
}
