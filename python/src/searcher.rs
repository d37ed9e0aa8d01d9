//! What the classes share.

use std::collections::VecDeque;

use packmatch::query::Query;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::blocks::{Occurrence, check_overlap, occurrence, scan};
use crate::clock::{BLOCK_LEN, Pace};
use crate::files::Input;
use crate::haystack::{CharCounter, Haystack, Kind, continues_char, new_bytes};
use crate::patterns::Patterns;

/// The most matches in one of Spark's batches, or found ahead by an iterator.
pub const LONGEST_BATCH: usize = 1 << 17;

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
    pub fn of<'py>(
        self,
        py: Python<'py>,
        (start, end, pattern, distance): Occurrence,
    ) -> PyResult<Bound<'py, PyAny>> {
        match self {
            Shape::Start => start.into_bound_py_any(py),
            Shape::Span => (start, end).into_bound_py_any(py),
            Shape::SpanAndPattern => (start, end, pattern).into_bound_py_any(py),
            Shape::WithDistance => (start, end, pattern, distance).into_bound_py_any(py),
        }
    }
}

/// The base of `Finder`, `Dictionary`, `Wildcard`, `WildcardSet` and `Approximate`.
#[pyclass(frozen, subclass, name = "_Searcher", module = "packmatch._native")]
pub struct Searcher {
    pub patterns: Patterns,
    pub shape: Shape,
}

impl Searcher {
    /// The query for a haystack, which is narrowed if need be.
    #[inline]
    pub fn prepare(&self, py: Python<'_>, haystack: &mut Haystack, overlapping: bool) -> PyResult<&Query> {
        let (query, alphabet) = self.patterns.query_for(haystack.kind)?;
        check_overlap(query, overlapping)?;
        if let (Some(alphabet), Kind::Utf8) = (alphabet, haystack.kind) {
            let narrowed = haystack.search(py, |text| {
                let (mut narrowed, mut from, len) = (Vec::new(), 0, text.bytes().len());
                while from < len {
                    let end =
                        (from + BLOCK_LEN..len).find(|&at| !continues_char(text.bytes()[at])).unwrap_or(len);
                    alphabet.narrow(&text.bytes()[std::mem::replace(&mut from, end)..end], &mut narrowed);
                    text.poll()?;
                }
                PyResult::Ok(narrowed)
            })?;
            *haystack = Haystack::of_bytes(new_bytes(py, &narrowed)?, Kind::Narrow);
        }
        Ok(query)
    }

    /// The first match, by byte offsets.
    #[inline]
    fn first(&self, py: Python<'_>, haystack: &mut Haystack) -> PyResult<Option<Occurrence>> {
        let (query, mut first) = (self.prepare(py, haystack, false)?, None);
        haystack.search(py, |text| match Pace::is_short(query, text.bytes().len()) {
            true => Ok(query.find(text.bytes()).map(occurrence)),
            false => scan(query, text, 0, false, |found| first.replace(found).is_some()).map(|_| first),
        })
    }
}

#[inline]
fn index_chars(py: Python<'_>, haystack: &Haystack, counter: &mut CharCounter, matches: &mut [Occurrence]) {
    if haystack.kind == Kind::Utf8 {
        haystack.read(py, |text| {
            matches.iter_mut().for_each(|own| (own.0, own.1) = counter.span(text, own.0, own.1))
        });
    }
}

#[pymethods]
impl Searcher {
    /// Whether there is a match.
    fn is_match(&self, py: Python<'_>, mut haystack: Haystack) -> PyResult<bool> {
        Ok(self.first(py, &mut haystack)?.is_some())
    }

    /// The first match, or `None`.
    fn find<'py>(&self, py: Python<'py>, mut haystack: Haystack) -> PyResult<Option<Bound<'py, PyAny>>> {
        let mut first = self.first(py, &mut haystack)?;
        index_chars(py, &haystack, &mut CharCounter::default(), first.as_mut_slice());
        first.map(|found| self.shape.of(py, found)).transpose()
    }

    /// The number of matches, also in a binary file.
    #[pyo3(signature = (haystack, *, overlapping = false))]
    pub fn count(&self, py: Python<'_>, haystack: Input, overlapping: bool) -> PyResult<usize> {
        let mut haystack = match haystack {
            Input::Memory(haystack) => haystack,
            Input::File(file) => return file.count(py, &self.patterns.for_bytes, overlapping),
        };
        let query = self.prepare(py, &mut haystack, overlapping)?;
        haystack.search(py, |text| self.patterns.count(query, text, overlapping))
    }

    /// The matches, by rising start and then by falling length.
    #[pyo3(signature = (haystack, *, overlapping = false))]
    pub fn find_all<'py>(
        &self,
        py: Python<'py>,
        mut haystack: Haystack,
        overlapping: bool,
    ) -> PyResult<Bound<'py, PyList>> {
        let (query, list) = (self.prepare(py, &mut haystack, overlapping)?, PyList::empty(py));
        let (mut progress, mut batch) =
            (Progress { batch_len: LONGEST_BATCH, ..Progress::default() }, Vec::new());
        while progress.advance(py, query, &haystack, overlapping, &mut batch)? {
            batch.drain(..).try_for_each(|found| list.append(self.shape.of(py, found)?))?;
        }
        Ok(list)
    }

    /// The matches of `find_all`, found as they are asked for, also in a binary file.
    #[pyo3(signature = (haystack, *, overlapping = false))]
    pub fn finditer(this: Bound<'_, Searcher>, mut haystack: Input, overlapping: bool) -> PyResult<Matches> {
        let (kind, searcher) = (haystack.kind(), this.get());
        match &mut haystack {
            Input::Memory(haystack) => searcher.prepare(this.py(), haystack, overlapping).map(drop)?,
            Input::File(file) => file.check(this.py(), &searcher.patterns.for_bytes, overlapping)?,
        }
        let (progress, ready) = (Progress { batch_len: 1, ..Progress::default() }, VecDeque::new());
        Ok(Matches { searcher: this.unbind(), haystack: Some(haystack), kind, overlapping, progress, ready })
    }

    #[getter(_look_ahead)]
    fn look_ahead(&self) -> Option<usize> {
        self.patterns.for_bytes.look_ahead()
    }

    #[getter(_longest_len)]
    fn longest_len(&self) -> Option<usize> {
        self.patterns.for_bytes.longest_len()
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
                (count += usize::from(found.0 < end), found.0 < end).1
            })
        })?;
        Ok(count)
    }

    /// A batch of them, as three columns of native 64-bit integers, and the start from which to go on.
    fn _columns(
        &self,
        py: Python<'_>,
        haystack: Haystack,
        start: usize,
        end: usize,
    ) -> PyResult<([Vec<u8>; 3], usize)> {
        let mut columns: [Vec<u8>; 3] = Default::default();
        let add = |found: Occurrence| {
            let values = [found.0, found.1, found.2].into_iter().filter(|_| found.0 < end);
            columns.iter_mut().zip(values).for_each(|(own, value)| own.extend((value as u64).to_ne_bytes()));
            found.0 < end && columns[0].len() < 8 * LONGEST_BATCH
        };
        let next = haystack.search(py, |text| scan(&self.patterns.for_bytes, text, start, true, add))?;
        Ok((columns, next))
    }
}

/// How far an iteration has come.
#[derive(Default)]
struct Progress {
    from: usize,
    /// It doubles, so that the work ahead is never much more than that asked for.
    batch_len: usize,
    counter: CharCounter,
}

impl Progress {
    /// Fills the empty `batch`, and returns whether it has any.
    #[inline]
    fn advance(
        &mut self,
        py: Python<'_>,
        query: &Query,
        haystack: &Haystack,
        overlapping: bool,
        batch: &mut Vec<Occurrence>,
    ) -> PyResult<bool> {
        if self.from > haystack.len() {
            return Ok(false);
        }
        if self.from > 0 {
            py.check_signals()?;
        }
        let add = |found| (batch.push(found), batch.len() < self.batch_len).1;
        self.from = haystack.search(py, |text| scan(query, text, self.from, overlapping, add))?;
        self.batch_len = LONGEST_BATCH.min(2 * self.batch_len);
        index_chars(py, haystack, &mut self.counter, batch);
        Ok(!batch.is_empty())
    }
}

/// The iterator of `finditer`.
#[pyclass(name = "_Matches", module = "packmatch._native")]
pub struct Matches {
    searcher: Py<Searcher>,
    /// `None` at the end, so that its buffer can be resized or closed again.
    haystack: Option<Input>,
    /// The haystack's before it was narrowed.
    kind: Kind,
    overlapping: bool,
    progress: Progress,
    ready: VecDeque<Occurrence>,
}

#[pymethods]
impl Matches {
    fn __iter__(this: Py<Matches>) -> Py<Matches> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let searcher = self.searcher.get();
        if self.ready.is_empty()
            && let Some(haystack) = &mut self.haystack
        {
            let (query, mut batch) = (searcher.patterns.query_for(self.kind)?.0, Vec::new());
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
        self.ready.pop_front().map(|found| searcher.shape.of(py, found)).transpose()
    }
}
