//! Search for many patterns.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::folding::Folding;
use crate::haystack::Haystack;
use crate::patterns::{self, Patterns, Syntax, Words};
use crate::replace;
use crate::searcher::{SearcherBase, Shape};

/// A prepared search for many patterns. A match is `(start, end, pattern index)`.
///
/// Of the patterns at the leftmost place the longest wins, or with `leftmost_first` the first. With
/// `whole_words`, no letter, digit or `_` may touch a match, nor one of `word_joiners` that stands between two such.
///
/// `normalize` equates composed and decomposed text, `ignore_accents` also a letter with and without accents, and `loose`
/// also cases, ligatures, kinds of quote and dash, and runs of spaces.
#[pyclass(frozen, extends = SearcherBase, module = "packmatch")]
pub struct Dictionary;

#[pymethods]
impl Dictionary {
    #[new]
    #[pyo3(
        signature = (
            patterns, ignore_case = false, whole_words = false, leftmost_first = false, word_joiners = "",
            normalize = false, ignore_accents = false, loose = false,
        )
    )]
    #[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
    fn new(
        patterns: &Bound<'_, PyAny>,
        ignore_case: bool,
        whole_words: bool,
        leftmost_first: bool,
        word_joiners: &str,
        normalize: bool,
        ignore_accents: bool,
        loose: bool,
    ) -> PyResult<PyClassInitializer<Dictionary>> {
        let sources = patterns::collect(patterns, "Dictionary")?;
        let syntax = Syntax::Dictionary { words: Words::new(whole_words, word_joiners)?, leftmost_first };
        let folding = Folding { ignore_case, normalize, ignore_accents, loose };
        let patterns = patterns.py().detach(|| Patterns::new(sources, syntax, folding))?;
        Ok(PyClassInitializer::from(SearcherBase { patterns, shape: Shape::SpanAndPattern })
            .add_subclass(Dictionary))
    }

    fn __reduce__<'py>(
        dictionary: &Bound<'py, Dictionary>,
    ) -> PyResult<(Bound<'py, PyType>, Bound<'py, PyAny>)> {
        let patterns @ Patterns { sources, syntax, .. } = &dictionary.as_super().get().patterns;
        let Folding { ignore_case, normalize, ignore_accents, loose } = patterns.folding;
        let leftmost_first = matches!(syntax, Syntax::Dictionary { leftmost_first: true, .. });
        let arguments = (
            sources,
            ignore_case,
            patterns.whole_words(),
            leftmost_first,
            patterns.word_joiners(),
            normalize,
            ignore_accents,
            loose,
        );
        Ok((dictionary.get_type(), arguments.into_bound_py_any(dictionary.py())?))
    }

    fn __len__(dictionary: &Bound<'_, Dictionary>) -> usize {
        dictionary.as_super().get().patterns.sources.len()
    }

    /// A copy of the haystack in which each match has become its pattern's replacement. One `str` or `bytes`
    /// stands for all of them.
    fn replace<'py>(
        dictionary: &Bound<'py, Dictionary>,
        haystack: Haystack,
        replacements: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        replace::replace_all(dictionary.as_super().get(), haystack, replacements)
    }
}
