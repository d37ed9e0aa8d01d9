//! Replacement of matches.

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::blocks::{Occurrence, scan};
use crate::haystack::{Haystack, Kind, new_bytes, out_of_memory, whole_chars};
use crate::searcher::Searcher;
use crate::value_error;

/// One for each pattern, or one for all.
pub struct Replacements(Vec<Vec<u8>>);

impl Replacements {
    pub fn new(
        searcher: &Searcher,
        replacements: &Bound<'_, PyAny>,
        is_text: bool,
    ) -> PyResult<Replacements> {
        let (py, count, mut all) = (replacements.py(), searcher.patterns.sources.len(), Vec::new());
        let is_one = replacements.is_instance_of::<PyString>() || replacements.is_instance_of::<PyBytes>();
        let given = if is_one { (replacements,).into_bound_py_any(py)? } else { replacements.clone() };
        if given.hasattr("keys")? {
            return Err(PyTypeError::new_err(
                "replace takes the replacements in the patterns' order; pass mapping.values()",
            ));
        }
        for replacement in given.try_iter()?.take(count + 1) {
            let replacement: Haystack = replacement?.extract()?;
            if is_text && replacement.kind == Kind::Bytes {
                return Err(PyTypeError::new_err("the replacements in a str must be str"));
            }
            all.push(replacement.read(py, <[u8]>::to_vec));
        }
        if !is_one && all.len() != count {
            let given = given.len().unwrap_or(all.len());
            return Err(value_error(format!(
                "each pattern needs one replacement, but {given} were given for {count}"
            )));
        }
        Ok(Replacements(all))
    }

    #[inline]
    pub fn get(&self, pattern: usize) -> &[u8] {
        self.0.get(pattern).unwrap_or(&self.0[0])
    }
}

#[inline]
pub fn append<T: Copy>(all: &mut Vec<T>, more: &[T]) -> PyResult<()> {
    all.try_reserve(more.len()).map(|()| all.extend_from_slice(more)).map_err(out_of_memory)
}

/// Copies a haystack, with replacements in place of its matches.
pub struct Splicer<'a> {
    replacements: &'a Replacements,
    is_text: bool,
    /// How much of the haystack has been copied or replaced.
    done: usize,
}

impl<'a> Splicer<'a> {
    pub fn new(replacements: &'a Replacements, is_text: bool) -> Self {
        Splicer { replacements, is_text, done: 0 }
    }

    /// Appends all up to the end of the next match. In text, a match grows to hold the characters that it cuts.
    #[inline]
    pub fn replace(&mut self, haystack: &[u8], found: Occurrence, out: &mut Vec<u8>) -> PyResult<()> {
        let (start, end, pattern, _) = found;
        let span = if self.is_text { whole_chars(haystack, start..end) } else { start..end };
        append(out, &haystack[self.done..span.start.max(self.done)])?;
        self.done = span.end;
        append(out, self.replacements.get(pattern))
    }

    #[inline]
    pub fn finish(self, haystack: &[u8], out: &mut Vec<u8>) -> PyResult<()> {
        append(out, &haystack[self.done..])
    }
}

/// A copy of the haystack, of its type.
pub fn whole<'py>(
    searcher: &Searcher,
    mut haystack: Haystack,
    replacements: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, is_text) = (replacements.py(), haystack.kind != Kind::Bytes);
    let (all, query) =
        (Replacements::new(searcher, replacements, is_text)?, searcher.prepare(py, &mut haystack, false)?);
    let replaced = haystack.search(py, |text| {
        let mut splicer = Splicer::new(&all, is_text);
        let mut replaced = Vec::new();
        let mut batch = Vec::new();
        let mut from = 0;
        while from <= text.bytes().len() {
            from = scan(query, text, from, false, |found| (batch.push(found), batch.len() < 1 << 16).1)?;
            for found in batch.drain(..) {
                splicer.replace(text.bytes(), found, &mut replaced)?;
            }
            text.poll()?;
        }
        splicer.finish(text.bytes(), &mut replaced).map(|()| replaced)
    })?;
    let bytes = new_bytes(py, &replaced)?.into_any();
    if is_text { bytes.call_method1("decode", ("utf-8", "surrogatepass")) } else { Ok(bytes) }
}
