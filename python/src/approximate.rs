//! Search that allows mismatches or edits.

use packmatch::internals::new_match;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::errors::{Errors, Keywords};
use crate::folding::Folding;
use crate::haystack::{CharCounter, Encoding, Haystack, char_offset};
use crate::patterns::{self, Patterns, Syntax, Words};
use crate::searcher::{SearcherBase, Shape};
use crate::{replace, value_error};

/// A match as Python has it, and whether it is tied.
type BestMatch = (usize, usize, usize, usize, bool);

/// A prepared search that allows so many `mismatches`, or so many `edits`. In a `str` they count characters.
///
/// A match is `(start, end, pattern index, distance)`. With `swaps`, two neighbours that have changed places are one
/// edit. A pattern gets at most one error for each `letters_per_error`, and none in its `exact_ends=(first, last)`
/// letters.
#[pyclass(frozen, extends = SearcherBase, module = "packmatch")]
pub struct Approximate {
    errors: Errors,
}

#[pymethods]
impl Approximate {
    #[new]
    #[pyo3(
        signature = (
            patterns, mismatches = None, edits = None, ignore_case = false, whole_words = false, swaps = false,
            letters_per_error = None, exact_ends = None, word_joiners = "",
            normalize = false, ignore_accents = false, loose = false,
        )
    )]
    #[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
    fn new(
        patterns: &Bound<'_, PyAny>,
        mismatches: Option<isize>,
        edits: Option<isize>,
        ignore_case: bool,
        whole_words: bool,
        swaps: bool,
        letters_per_error: Option<isize>,
        exact_ends: Option<[isize; 2]>,
        word_joiners: &str,
        normalize: bool,
        ignore_accents: bool,
        loose: bool,
    ) -> PyResult<PyClassInitializer<Approximate>> {
        let keywords = Keywords { mismatches, edits, swaps, letters_per_error, exact_ends };
        let lacks_distance = || PyTypeError::new_err("Approximate takes either mismatches or edits");
        let errors = keywords.read("Approximate")?.ok_or_else(lacks_distance)?;
        let sources = patterns::collect(patterns, "Approximate")?;
        let syntax = Syntax::Approximate { errors, words: Words::new(whole_words, word_joiners)? };
        let folding = Folding { ignore_case, normalize, ignore_accents, loose };
        let patterns = patterns.py().detach(|| Patterns::new(sources, syntax, folding))?;
        Ok(PyClassInitializer::from(SearcherBase { patterns, shape: Shape::WithDistance })
            .add_subclass(Approximate { errors }))
    }

    fn __reduce__<'py>(
        searcher: &Bound<'py, Approximate>,
    ) -> PyResult<(Bound<'py, PyType>, Bound<'py, PyAny>)> {
        let patterns = &searcher.as_super().get().patterns;
        let Folding { ignore_case, normalize, ignore_accents, loose } = patterns.folding;
        let errors @ Errors { swaps, letters_per_error, exact_ends, .. } = searcher.get().errors;
        let [mismatches, edits] = errors.counts();
        let arguments = (
            &patterns.sources,
            mismatches,
            edits,
            ignore_case,
            patterns.whole_words(),
            swaps,
            letters_per_error,
            exact_ends,
            patterns.word_joiners(),
            normalize,
            ignore_accents,
            loose,
        );
        Ok((searcher.get_type(), arguments.into_bound_py_any(searcher.py())?))
    }

    /// The match with the least distance as `(start, end, pattern index, distance, is tied)`, or `None`. It is tied if
    /// another pattern has a match at that distance.
    fn find_best(searcher: &Bound<'_, Approximate>, haystack: Haystack) -> PyResult<Option<BestMatch>> {
        let query = searcher.as_super().get().prepare(&haystack, false)?;
        Ok(haystack.search(searcher.py(), |text| {
            let best = query.find_best(text.bytes())?;
            let found = best.found();
            let is_utf8 = text.kind == Encoding::Utf8;
            let span = if is_utf8 {
                CharCounter::default().span(text.bytes(), found.range())
            } else {
                found.range()
            };
            Some((span.start, span.end, found.pattern(), found.distance(), best.is_tied()))
        }))
    }

    /// Where the errors of a match in the haystack lie, as a CIGAR string of `=`, `X`, `I` and `D`.
    fn alignment(
        searcher: &Bound<'_, Approximate>,
        haystack: Haystack,
        found: Vec<usize>,
    ) -> PyResult<String> {
        let query = searcher.as_super().get().prepare(&haystack, false)?;
        let not_a_match = || value_error("it is no match of this searcher in the haystack");
        let &[start, end, pattern, ..] = &found[..] else { return Err(not_a_match()) };
        let cigar = haystack.read(searcher.py(), |text| {
            let offset = |index: usize| {
                if haystack.kind == Encoding::Utf8 { char_offset(text, index) } else { Some(index) }
            };
            let found = new_match(pattern, offset(start)?..offset(end)?, 0);
            Some(query.alignment(text, found).to_string())
        });
        cigar.filter(|cigar| cigar != "*" && pattern < query.len()).ok_or_else(not_a_match)
    }

    fn __len__(searcher: &Bound<'_, Approximate>) -> usize {
        searcher.as_super().get().patterns.sources.len()
    }

    /// As `Dictionary.replace`.
    fn replace<'py>(
        searcher: &Bound<'py, Approximate>,
        haystack: Haystack,
        replacements: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        replace::replace_all(searcher.as_super().get(), haystack, replacements)
    }
}
