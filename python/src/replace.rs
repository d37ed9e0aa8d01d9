//! Copies a haystack, with replacements in place of its matches.

use packmatch::internals::replace::Splicer;
use packmatch::internals::utf8::whole_chars;
use packmatch::query::Match;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::blocks::scan;
use crate::haystack::{Encoding, Haystack};
use crate::memory::{new_bytes, out_of_memory};
use crate::patterns::refuse_frame;
use crate::searcher::SearcherBase;
use crate::value_error;

/// The most matches that are found before they are replaced.
const BATCH_LEN: usize = 1 << 16;

pub struct Replacements {
    /// A replacement for each pattern, or one for all.
    by_pattern: Vec<Vec<u8>>,
    is_text: bool,
}

impl Replacements {
    pub fn new(
        searcher: &SearcherBase,
        replacements: &Bound<'_, PyAny>,
        is_text: bool,
    ) -> PyResult<Replacements> {
        let py = replacements.py();
        let count = searcher.patterns.sources.len();
        let is_one = replacements.is_instance_of::<PyString>() || replacements.is_instance_of::<PyBytes>();
        let given = if is_one { (replacements,).into_bound_py_any(py)? } else { replacements.clone() };
        refuse_frame(&given, "replace")?;
        if given.hasattr("keys")? {
            return Err(PyTypeError::new_err(
                "replace takes the replacements in the patterns' order; pass mapping.values()",
            ));
        }
        let mut by_pattern = Vec::new();
        for replacement in given.try_iter()?.take(count + 1) {
            let replacement: Haystack = replacement?.extract()?;
            if is_text && replacement.kind == Encoding::Bytes {
                return Err(PyTypeError::new_err("the replacements in a str must be str"));
            }
            by_pattern.push(replacement.read(py, <[u8]>::to_vec));
        }
        if !is_one && by_pattern.len() != count {
            let given = given.len().unwrap_or(by_pattern.len());
            return Err(value_error(format!(
                "each pattern needs one replacement, but {given} were given for {count}"
            )));
        }
        Ok(Replacements { by_pattern, is_text })
    }

    /// Replaces the next match in `haystack`. In text, a match grows to hold the characters that it cuts.
    #[inline]
    pub fn apply(&self, splicer: &mut Splicer<Vec<u8>>, haystack: &[u8], found: Match) -> PyResult<()> {
        let span = if self.is_text { whole_chars(haystack, found.range()) } else { found.range() };
        let replacement = self.by_pattern.get(found.pattern()).unwrap_or(&self.by_pattern[0]);
        splicer.replace(haystack, span, replacement).map_err(out_of_memory)
    }
}

/// The haystack with every match replaced: a `str` for a `str`, and else `bytes`.
pub fn replace_all<'py>(
    searcher: &SearcherBase,
    haystack: Haystack,
    replacements: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    let py = replacements.py();
    let is_text = haystack.kind != Encoding::Bytes;
    let replacements = Replacements::new(searcher, replacements, is_text)?;
    let query = searcher.prepare(&haystack, false)?;
    let replaced = haystack.search(py, |text| {
        let mut replaced = Vec::new();
        let mut splicer = Splicer::new(&mut replaced, 0);
        let mut batch = Vec::new();
        let mut from = 0;
        while from <= text.bytes().len() {
            from = scan(query, text, from, false, |found| {
                batch.push(found);
                batch.len() < BATCH_LEN
            })?;
            for found in batch.drain(..) {
                replacements.apply(&mut splicer, text.bytes(), found)?;
            }
            text.poll()?;
        }
        splicer.finish(text.bytes()).map_err(out_of_memory)?;
        PyResult::Ok(replaced)
    })?;
    let bytes = new_bytes(py, &replaced)?.into_any();
    if is_text { bytes.call_method1("decode", ("utf-8", "surrogatepass")) } else { Ok(bytes) }
}
