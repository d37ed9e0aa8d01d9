//! Search for many patterns.

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString, PyType};

use crate::blocks::scan;
use crate::haystack::{Haystack, Kind, new_bytes, out_of_memory};
use crate::patterns::{self, Patterns, Syntax};
use crate::searcher::{Searcher, Shape};
use crate::value_error;

/// A prepared search for many patterns. A match is `(start, end, pattern index)`.
///
/// Of the patterns at the leftmost place the longest wins, or with `leftmost_first` the first. With
/// `whole_words`, no letter, digit or `_` may touch a match.
#[pyclass(frozen, extends = Searcher, module = "packmatch")]
pub struct Dictionary;

#[pymethods]
impl Dictionary {
    #[new]
    #[pyo3(signature = (patterns, ignore_case = false, whole_words = false, leftmost_first = false))]
    fn new(
        patterns: &Bound<'_, PyAny>,
        ignore_case: bool,
        whole_words: bool,
        leftmost_first: bool,
    ) -> PyResult<PyClassInitializer<Dictionary>> {
        let (sources, syntax) =
            (patterns::collect(patterns, "Dictionary")?, Syntax::Dictionary { whole_words, leftmost_first });
        let patterns = patterns.py().detach(|| Patterns::new(sources, syntax, ignore_case))?;
        Ok(PyClassInitializer::from(Searcher { patterns, shape: Shape::SpanAndPattern })
            .add_subclass(Dictionary))
    }

    fn __reduce__<'py>(this: &Bound<'py, Dictionary>) -> PyResult<(Bound<'py, PyType>, Bound<'py, PyAny>)> {
        let patterns @ Patterns { sources, syntax, ignore_case, .. } = &this.as_super().get().patterns;
        let leftmost_first = matches!(syntax, Syntax::Dictionary { leftmost_first: true, .. });
        Ok((
            this.get_type(),
            (sources, ignore_case, patterns.whole_words(), leftmost_first).into_bound_py_any(this.py())?,
        ))
    }

    fn __len__(this: &Bound<'_, Dictionary>) -> usize {
        this.as_super().get().patterns.sources.len()
    }

    /// A copy of the haystack in which each match has become its pattern's replacement. One `str` or `bytes`
    /// stands for all of them.
    fn replace<'py>(
        this: &Bound<'py, Dictionary>,
        mut haystack: Haystack,
        replacements: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, searcher, is_text) = (this.py(), this.as_super().get(), haystack.kind != Kind::Bytes);
        let is_one = replacements.is_instance_of::<PyString>() || replacements.is_instance_of::<PyBytes>();
        let (count, mut all) = (searcher.patterns.sources.len(), Vec::new());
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
        let query = searcher.prepare(py, &mut haystack, false)?;
        let replaced = haystack.search(py, |text| {
            let (mut replaced, mut batch, mut from, mut copied) = (Vec::new(), Vec::new(), 0, 0);
            let mut append = |bytes: &[u8]| {
                replaced
                    .try_reserve(bytes.len())
                    .map(|()| replaced.extend_from_slice(bytes))
                    .map_err(out_of_memory)
            };
            while from <= text.bytes().len() {
                from = scan(query, text, from, false, |found| (batch.push(found), batch.len() < 1 << 16).1)?;
                for (start, end, pattern) in batch.drain(..) {
                    append(&text.bytes()[std::mem::replace(&mut copied, end)..start])?;
                    append(&all[if is_one { 0 } else { pattern }])?;
                }
                text.poll()?;
            }
            append(&text.bytes()[copied..]).map(|()| replaced)
        })?;
        let bytes = new_bytes(py, &replaced)?.into_any();
        if is_text { bytes.call_method1("decode", ("utf-8", "surrogatepass")) } else { Ok(bytes) }
    }
}
