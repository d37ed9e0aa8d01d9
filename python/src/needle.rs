//! Finds or counts one needle between `start` and `end`, as the methods of `str` and `bytes` do.

use std::ops::Range;

use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PySlice, PyString};

use crate::clock::BLOCK_LEN;
use crate::files::{FileSearch, Input};
use crate::haystack::{Encoding, Haystack, Text, WORTH_RELEASING, char_count, short_and_plain};

/// The arguments `start` and `end` of a call.
#[derive(Clone, Copy)]
pub struct Bounds<'a, 'py> {
    pub start: Option<&'a Bound<'py, PyAny>>,
    pub end: Option<&'a Bound<'py, PyAny>>,
}

impl Bounds<'_, '_> {
    #[inline]
    fn are_given(self) -> bool {
        self.start.is_some() || self.end.is_some()
    }

    /// The part of `len` items that a slice would take, or `None` if its start lies beyond its end.
    #[inline]
    fn resolve(self, len: usize) -> PyResult<Option<Range<usize>>> {
        let position = |bound: &Bound<'_, PyAny>| {
            let index = match bound.extract::<isize>() {
                Err(error) if error.is_instance_of::<PyOverflowError>(bound.py()) => {
                    if bound.call_method0("__index__")?.lt(0)? { isize::MIN } else { isize::MAX }
                }
                index => index?,
            };
            PyResult::Ok(if index < 0 { len.saturating_sub(index.unsigned_abs()) } else { index as usize })
        };
        let start = self.start.map_or(Ok(0), position)?;
        let end = self.end.map_or(Ok(len), position)?.min(len);
        Ok((start <= end).then_some(start..end))
    }
}

/// The haystack, if there are bounds and it is a `str` beyond ASCII. In such a text, a bound cannot be turned into
/// an offset without counting from the start.
#[inline]
fn bounded_non_ascii<'a, 'py>(
    haystack: &'a Bound<'py, PyAny>,
    bounds: Bounds,
) -> PyResult<Option<&'a Bound<'py, PyString>>> {
    let Some(text) = bounds.are_given().then(|| haystack.cast::<PyString>().ok()).flatten() else {
        return Ok(None);
    };
    let py = text.py();
    Ok((!py.get_type::<PyString>().call_method1(intern!(py, "isascii"), (text,))?.is_truthy()?)
        .then_some(text))
}

fn substring(text: &Bound<'_, PyString>, range: Range<usize>) -> PyResult<Haystack> {
    let py = text.py();
    let slice = PySlice::new(py, range.start as isize, range.end as isize, 1);
    py.get_type::<PyString>().call_method1(intern!(py, "__getitem__"), (text, slice))?.extract()
}

/// The windows of `range` from one end, which double from `step` to a block's length and share `overlap` items.
pub fn windows(
    range: Range<usize>,
    overlap: usize,
    mut step: usize,
    reverse: bool,
) -> impl Iterator<Item = Range<usize>> {
    let mut rest = Some(range);
    std::iter::from_fn(move || {
        let Range { start, end } = rest.take()?;
        let len = step.max(4 * overlap);
        step = BLOCK_LEN.min(2 * step);
        Some(if end - start <= len + overlap {
            start..end
        } else if reverse {
            rest = Some(start..end - len);
            end - len - overlap..end
        } else {
            rest = Some(start + len..end);
            start..start + len + overlap
        })
    })
}

/// The ends of a window beyond which the searched text goes on.
#[derive(Clone, Copy, Default)]
pub struct Cuts {
    pub at_start: bool,
    pub at_end: bool,
}

impl Cuts {
    /// Those of a `window` within a `range` that has these cuts.
    #[inline]
    fn of_window(self, window: &Range<usize>, range: &Range<usize>) -> Cuts {
        Cuts {
            at_start: self.at_start || window.start > range.start,
            at_end: self.at_end || window.end < range.end,
        }
    }
}

/// What `find`, `rfind` and `count` need of a needle.
pub trait Needle: Sync {
    /// Windows that share so many bytes or characters miss no match.
    fn overlap(&self) -> usize;
    /// Refuses a haystack of the wrong type.
    fn check(&self, kind: Encoding) -> PyResult<()>;
    /// The offset of the first match, or with `reverse` of the last.
    fn locate(&self, text: &[u8], cuts: Cuts, kind: Encoding, reverse: bool) -> PyResult<Option<usize>>;
    fn count(&self, text: &mut Text, overlapping: bool) -> PyResult<usize>;
    fn count_in_file(&self, py: Python<'_>, file: FileSearch, overlapping: bool) -> PyResult<usize>;
}

/// The start of the first or the last match within `range`, in characters for a `str` and else in bytes.
#[inline]
fn locate_within(
    py: Python<'_>,
    haystack: &Haystack,
    range: Range<usize>,
    cuts: Cuts,
    needle: &impl Needle,
    reverse: bool,
) -> PyResult<Option<usize>> {
    let kind = haystack.kind;
    let found = if range.len() < WORTH_RELEASING {
        haystack
            .read(py, |text| needle.locate(&text[range.clone()], cuts, kind, reverse))?
            .map(|at| range.start + at)
    } else {
        haystack.search(py, |text| {
            for window in windows(range.clone(), needle.overlap(), BLOCK_LEN, reverse) {
                match needle.locate(
                    &text.bytes()[window.clone()],
                    cuts.of_window(&window, &range),
                    kind,
                    reverse,
                )? {
                    Some(at) => return Ok(Some(window.start + at)),
                    None => text.poll()?,
                }
            }
            PyResult::Ok(None)
        })?
    };
    Ok(found.map(|at| {
        if kind == Encoding::Utf8 { haystack.read(py, |text| bytecount::num_chars(&text[..at])) } else { at }
    }))
}

/// The index of the first match, or with `reverse` of the last, or -1.
#[inline]
pub fn locate(
    haystack: &Bound<'_, PyAny>,
    needle: &impl Needle,
    bounds: Bounds,
    reverse: bool,
) -> PyResult<isize> {
    let py = haystack.py();
    if !bounds.are_given()
        && let Some((text, kind)) = short_and_plain(haystack)
    {
        return needle
            .check(kind)
            .and_then(|()| needle.locate(text, Cuts::default(), kind, reverse))
            .map(or_minus_one);
    }
    let Some(text) = bounded_non_ascii(haystack, bounds)? else {
        let haystack: Haystack = haystack.extract()?;
        needle.check(haystack.kind)?;
        let Some(range) = bounds.resolve(haystack.len())? else { return Ok(-1) };
        return locate_within(py, &haystack, range, Cuts::default(), needle, reverse).map(or_minus_one);
    };
    needle.check(Encoding::Utf8)?;
    let Some(chars) = bounds.resolve(char_count(text))? else { return Ok(-1) };
    // Windows that grow keep a loop of calls linear.
    for window in windows(chars.clone(), needle.overlap(), 256, reverse) {
        let part = substring(text, window.clone())?;
        match locate_within(
            py,
            &part,
            0..part.len(),
            Cuts::default().of_window(&window, &chars),
            needle,
            reverse,
        )? {
            Some(at) => return Ok((window.start + at) as isize),
            None => py.check_signals()?,
        }
    }
    Ok(-1)
}

/// The number of matches within the bounds of a haystack, or in a file.
#[inline]
pub fn count_within(
    haystack: &Bound<'_, PyAny>,
    needle: &impl Needle,
    bounds: Bounds,
    overlapping: bool,
) -> PyResult<usize> {
    let py = haystack.py();
    if !bounds.are_given()
        && let Some((text, kind)) = short_and_plain(haystack)
    {
        return needle.check(kind).and_then(|()| needle.count(&mut Text::of(text, kind), overlapping));
    }
    let (part, range) = match bounded_non_ascii(haystack, bounds)? {
        Some(text) => {
            let chars = bounds.resolve(char_count(text))?;
            let part = substring(text, chars.clone().unwrap_or(0..0))?;
            let range = chars.map(|_| 0..part.len());
            (part, range)
        }
        None => match haystack.extract()? {
            Input::Memory(whole) => bounds.resolve(whole.len()).map(|range| (whole, range))?,
            Input::File(_) if bounds.are_given() => {
                return Err(PyTypeError::new_err("a file takes no start or end; seek it instead"));
            }
            Input::File(file) => return needle.count_in_file(py, file, overlapping),
        },
    };
    needle.check(part.kind)?;
    range.map_or(Ok(0), |range| part.search(py, |text| needle.count(&mut text.part(range), overlapping)))
}

fn or_minus_one(found: Option<usize>) -> isize {
    found.map_or(-1, |index| index as isize)
}
