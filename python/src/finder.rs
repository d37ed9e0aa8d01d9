//! Search for one needle, with `start` and `end` as the built-in methods take them.

use std::ops::Range;

use packmatch::memmem::{self, FinderBuilder, FinderRev};
use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyList, PySlice, PyString, PyType};

use crate::clock::BLOCK_LEN;
use crate::files::{FileSearch, Input};
use crate::haystack::{Haystack, Kind, Text, WORTH_RELEASING, char_count, short_and_plain};
use crate::patterns::{PatternBytes, Patterns, Syntax};
use crate::searcher::{Matches, Searcher, Shape};

type Bounds<'a, 'py> = [Option<&'a Bound<'py, PyAny>>; 2];

/// The part of `len` items that a slice would take, or `None` if its start lies beyond its end.
#[inline]
fn resolve(bounds: Bounds, len: usize) -> PyResult<Option<Range<usize>>> {
    let position = |bound: &Bound<'_, PyAny>| {
        let index = match bound.extract::<isize>() {
            Err(error) if error.is_instance_of::<PyOverflowError>(bound.py()) => {
                if bound.call_method0("__index__")?.lt(0)? { isize::MIN } else { isize::MAX }
            }
            index => index?,
        };
        PyResult::Ok(if index < 0 { len.saturating_sub(index.unsigned_abs()) } else { index as usize })
    };
    let (start, end) = (bounds[0].map_or(Ok(0), position)?, bounds[1].map_or(Ok(len), position)?.min(len));
    Ok((start <= end).then_some(start..end))
}

/// A text beyond ASCII, where a bound cannot be turned into an offset without counting from the start.
#[inline]
fn wide_text<'a, 'py>(
    haystack: &'a Bound<'py, PyAny>,
    bounds: Bounds,
) -> PyResult<Option<&'a Bound<'py, PyString>>> {
    let Some(text) = bounds.iter().any(Option::is_some).then(|| haystack.cast::<PyString>().ok()).flatten()
    else {
        return Ok(None);
    };
    let py = text.py();
    Ok((!py.get_type::<PyString>().call_method1(intern!(py, "isascii"), (text,))?.is_truthy()?)
        .then_some(text))
}

fn substring(text: &Bound<'_, PyString>, range: Range<usize>) -> PyResult<Haystack> {
    let (py, slice) = (text.py(), PySlice::new(text.py(), range.start as isize, range.end as isize, 1));
    py.get_type::<PyString>().call_method1(intern!(py, "__getitem__"), (text, slice))?.extract()
}

/// The windows of `range` from one end, which double from `step` to a block's length and overlap by `reach`.
fn windows(
    range: Range<usize>,
    reach: usize,
    mut step: usize,
    reverse: bool,
) -> impl Iterator<Item = Range<usize>> {
    let mut rest = Some(range);
    std::iter::from_fn(move || {
        let (Range { start, end }, len) = (rest.take()?, step.max(4 * reach));
        step = BLOCK_LEN.min(2 * step);
        Some(if end - start <= len + reach {
            start..end
        } else if reverse {
            rest = Some(start..end - len);
            end - len - reach..end
        } else {
            rest = Some(start + len..end);
            start..start + len + reach
        })
    })
}

/// What `find`, `rfind` and `count` need of a needle.
trait Needle: Sync {
    /// No match has more bytes or characters.
    fn reach(&self) -> usize;
    fn check(&self, kind: Kind) -> PyResult<()>;
    fn locate(&self, text: &[u8], kind: Kind, reverse: bool) -> PyResult<Option<usize>>;
    fn count(&self, text: &mut Text, overlapping: bool) -> PyResult<usize>;
    fn count_in_file(&self, py: Python<'_>, file: FileSearch, overlapping: bool) -> PyResult<usize>;
}

/// The start of the first or the last match within `range`, in the haystack's own units.
#[inline]
fn locate_within(
    py: Python<'_>,
    haystack: &Haystack,
    range: Range<usize>,
    needle: &impl Needle,
    reverse: bool,
) -> PyResult<Option<usize>> {
    let kind = haystack.kind;
    let found = if range.len() < WORTH_RELEASING {
        haystack
            .read(py, |text| needle.locate(&text[range.clone()], kind, reverse))?
            .map(|at| range.start + at)
    } else {
        haystack.search(py, |text| {
            for window in windows(range, needle.reach(), BLOCK_LEN, reverse) {
                match needle.locate(&text.bytes()[window.clone()], kind, reverse)? {
                    Some(at) => return Ok(Some(window.start + at)),
                    None => text.poll()?,
                }
            }
            PyResult::Ok(None)
        })?
    };
    Ok(found.map(|at| {
        if kind == Kind::Utf8 { haystack.read(py, |text| bytecount::num_chars(&text[..at])) } else { at }
    }))
}

#[inline]
fn locate(
    haystack: &Bound<'_, PyAny>,
    needle: &impl Needle,
    bounds: Bounds,
    reverse: bool,
) -> PyResult<isize> {
    let py = haystack.py();
    if let [None, None] = bounds
        && let Some((text, kind)) = short_and_plain(haystack)
    {
        return needle.check(kind).and_then(|()| needle.locate(text, kind, reverse)).map(or_minus_one);
    }
    let Some(text) = wide_text(haystack, bounds)? else {
        let haystack: Haystack = haystack.extract()?;
        needle.check(haystack.kind)?;
        let Some(range) = resolve(bounds, haystack.len())? else { return Ok(-1) };
        return locate_within(py, &haystack, range, needle, reverse).map(or_minus_one);
    };
    needle.check(Kind::Utf8)?;
    // Windows that grow keep a loop of calls linear.
    for window in resolve(bounds, char_count(text))?
        .into_iter()
        .flat_map(|all| windows(all, needle.reach(), 256, reverse))
    {
        let part = substring(text, window.clone())?;
        match locate_within(py, &part, 0..part.len(), needle, reverse)? {
            Some(at) => return Ok((window.start + at) as isize),
            None => py.check_signals()?,
        }
    }
    Ok(-1)
}

#[inline]
fn count_within(
    haystack: &Bound<'_, PyAny>,
    needle: &impl Needle,
    bounds: Bounds,
    overlapping: bool,
) -> PyResult<usize> {
    let py = haystack.py();
    if let [None, None] = bounds
        && let Some((text, kind)) = short_and_plain(haystack)
    {
        return needle.check(kind).and_then(|()| needle.count(&mut Text::of(text, kind), overlapping));
    }
    let (part, range) = match wide_text(haystack, bounds)? {
        Some(text) => {
            let chars = resolve(bounds, char_count(text))?;
            let part = substring(text, chars.clone().unwrap_or(0..0))?;
            let range = chars.map(|_| 0..part.len());
            (part, range)
        }
        None => match haystack.extract()? {
            Input::Memory(whole) => resolve(bounds, whole.len()).map(|range| (whole, range))?,
            Input::File(_) if bounds.iter().any(Option::is_some) => {
                return Err(PyTypeError::new_err("a file takes no start or end; seek it instead"));
            }
            Input::File(file) => return needle.count_in_file(py, file, overlapping),
        },
    };
    needle.check(part.kind)?;
    range.map_or(Ok(0), |range| part.search(py, |text| needle.count(&mut text.part(range), overlapping)))
}

/// The needle of a function, which must be of the haystack's type.
struct Given<'a>(&'a [u8], bool);

/// The needle is frozen, so `work` may call Python.
fn with_given<R>(needle: &Bound<'_, PyAny>, work: impl FnOnce(&Given) -> PyResult<R>) -> PyResult<R> {
    let (py, needle) = (needle.py(), needle.extract::<Haystack>()?.frozen(needle.py())?);
    needle.read(py, |bytes| work(&Given(bytes, needle.kind != Kind::Bytes)))
}

fn or_minus_one(found: Option<usize>) -> isize {
    found.map_or(-1, |index| index as isize)
}

impl Given<'_> {
    fn searcher(&self) -> PyResult<Searcher> {
        Ok(Searcher {
            patterns: Patterns::new(vec![self.0.into()], Syntax::Literal, false)?,
            shape: Shape::Start,
        })
    }
}

impl Needle for Given<'_> {
    fn reach(&self) -> usize {
        self.0.len()
    }

    #[inline]
    fn check(&self, kind: Kind) -> PyResult<()> {
        if self.1 == (kind != Kind::Bytes) {
            return Ok(());
        }
        Err(PyTypeError::new_err(
            "the haystack and the needle must both be str or both be bytes; encode or decode one",
        ))
    }

    #[inline]
    fn locate(&self, text: &[u8], _: Kind, reverse: bool) -> PyResult<Option<usize>> {
        Ok(if reverse { memmem::rfind(text, self.0) } else { memmem::find(text, self.0) })
    }

    #[inline]
    fn count(&self, text: &mut Text, _: bool) -> PyResult<usize> {
        if self.0.is_empty() || text.bytes().len() > BLOCK_LEN {
            let patterns = self.searcher()?.patterns;
            return patterns.count(&patterns.for_bytes, text, false);
        }
        Ok(memmem::find_iter(text.bytes(), self.0).count())
    }

    fn count_in_file(&self, py: Python<'_>, file: FileSearch, _: bool) -> PyResult<usize> {
        self.check(Kind::Bytes)?;
        file.count(py, &self.searcher()?.patterns.for_bytes, false)
    }
}

/// A finder's needle, and its search of bytes backwards.
struct Prepared<'a>(&'a Patterns, &'a FinderRev<'static>);

impl Needle for Prepared<'_> {
    /// A character's longest case has at most three times its bytes.
    fn reach(&self) -> usize {
        self.0.sources[0].len() * if self.0.ignore_case { 3 } else { 1 }
    }

    fn check(&self, _: Kind) -> PyResult<()> {
        Ok(())
    }

    #[inline]
    fn locate(&self, text: &[u8], kind: Kind, reverse: bool) -> PyResult<Option<usize>> {
        let query = self.0.query_for(kind)?.0;
        Ok(match reverse {
            false => query.find(text).map(|found| found.start()),
            true if std::ptr::eq(query, &self.0.for_bytes) => self.1.rfind(text),
            true => windows(0..text.len(), self.reach(), 256, true).find_map(|window| {
                let last = query.find_overlapping_iter(&text[window.clone()]).ok()?.last()?;
                Some(window.start + last.start())
            }),
        })
    }

    fn count(&self, text: &mut Text, overlapping: bool) -> PyResult<usize> {
        self.0.count(self.0.query_for(text.kind)?.0, text, overlapping)
    }

    fn count_in_file(&self, py: Python<'_>, file: FileSearch, overlapping: bool) -> PyResult<usize> {
        file.count(py, &self.0.for_bytes, overlapping)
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
    with_given(needle, |needle| locate(haystack, needle, [start, end], false))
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
    with_given(needle, |needle| locate(haystack, needle, [start, end], true))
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
    with_given(needle, |needle| count_within(haystack, needle, [start, end], false))
}

fn searcher_for(kind: Kind, needle: &Bound<'_, PyAny>) -> PyResult<Searcher> {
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
    Searcher::finditer(
        Bound::new(needle.py(), searcher_for(haystack.kind(), needle)?)?,
        haystack,
        overlapping,
    )
}

/// A prepared search for one needle. A match is its start.
#[pyclass(frozen, extends = Searcher, module = "packmatch")]
pub struct Finder(FinderRev<'static>);

fn prepared<'a>(finder: &'a Bound<'_, Finder>) -> Prepared<'a> {
    Prepared(&finder.as_super().get().patterns, &finder.get().0)
}

#[pymethods]
impl Finder {
    #[new]
    #[pyo3(signature = (needle, ignore_case = false))]
    fn new(needle: PatternBytes, ignore_case: bool) -> PyResult<PyClassInitializer<Finder>> {
        let backward =
            FinderBuilder::new().ascii_case_insensitive(ignore_case).build_reverse_owned(&needle.0[..]);
        let patterns = Patterns::new(vec![needle.0], Syntax::Literal, ignore_case)?;
        Ok(PyClassInitializer::from(Searcher { patterns, shape: Shape::Start })
            .add_subclass(Finder(backward)))
    }

    fn __reduce__<'py>(this: &Bound<'py, Finder>) -> (Bound<'py, PyType>, (Vec<u8>, bool)) {
        (this.get_type(), (prepared(this).0.sources[0].clone(), prepared(this).0.ignore_case))
    }

    /// The index of the first occurrence, or -1.
    #[pyo3(signature = (haystack, start = None, end = None))]
    fn find<'py>(
        this: &Bound<'py, Finder>,
        haystack: &Bound<'py, PyAny>,
        start: Option<&Bound<'py, PyAny>>,
        end: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<isize> {
        locate(haystack, &prepared(this), [start, end], false)
    }

    /// The index of the last occurrence, or -1.
    #[pyo3(signature = (haystack, start = None, end = None))]
    fn rfind<'py>(
        this: &Bound<'py, Finder>,
        haystack: &Bound<'py, PyAny>,
        start: Option<&Bound<'py, PyAny>>,
        end: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<isize> {
        locate(haystack, &prepared(this), [start, end], true)
    }

    /// The number of occurrences.
    #[pyo3(signature = (haystack, start = None, end = None, *, overlapping = false))]
    fn count<'py>(
        this: &Bound<'py, Finder>,
        haystack: &Bound<'py, PyAny>,
        start: Option<&Bound<'py, PyAny>>,
        end: Option<&Bound<'py, PyAny>>,
        overlapping: bool,
    ) -> PyResult<usize> {
        count_within(haystack, &prepared(this), [start, end], overlapping)
    }
}
