//! Search for wildcard patterns and hex signatures.

use packmatch::wildcard::{self, Pattern, Summary};
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::folding::Folding;
use crate::haystack::Haystack;
use crate::patterns::{self, PatternBytes, Patterns, Syntax};
use crate::searcher::{SearcherBase, Shape};
use crate::value_error;

/// A class and its arguments, for a pickle.
type Reduced<'py, Sources> = (Bound<'py, PyType>, (Sources, bool, bool, bool, bool, bool));

fn reduced<'py, Sources>(
    class: Bound<'py, PyType>,
    sources: Sources,
    patterns: &Patterns,
) -> Reduced<'py, Sources> {
    let Folding { ignore_case, normalize, ignore_accents, loose } = patterns.folding;
    (class, (sources, patterns.syntax == Syntax::Hex, ignore_case, normalize, ignore_accents, loose))
}

/// Lets one `Result` carry the library's errors and Python's.
struct Failure(PyErr);

impl From<wildcard::Error> for Failure {
    fn from(error: wildcard::Error) -> Failure {
        Failure(value_error(error))
    }
}

fn new_base(
    sources: Vec<Vec<u8>>,
    hex: bool,
    folding: Folding,
    shape: Shape,
) -> PyResult<PyClassInitializer<SearcherBase>> {
    let patterns = Patterns::new(sources, if hex { Syntax::Hex } else { Syntax::Wildcard }, folding)?;
    Ok(SearcherBase { patterns, shape }.into())
}

/// Parses the pattern again, since only a single pattern can make summaries, and a query cannot.
fn only_pattern(wildcard: &Bound<'_, Wildcard>) -> PyResult<Pattern> {
    let Patterns { sources, syntax, folding, .. } = &wildcard.as_super().get().patterns;
    let parsed =
        if *syntax == Syntax::Hex { Pattern::from_hex(&sources[0]) } else { Pattern::new(&sources[0]) };
    parsed
        .map(|pattern| if folding.ignore_case { pattern.ignoring_ascii_case() } else { pattern })
        .map_err(value_error)
}

/// A pattern in which `?` is any byte, `c+` a run of `c`, `*` any bytes, and a backslash escapes. In a `str`
/// they take characters.
///
/// With `hex`, it is a signature such as `48 8B ?? [2-4] (C3 | C2)`. A match is `(start, end)`.
#[pyclass(frozen, extends = SearcherBase, module = "packmatch")]
pub struct Wildcard;

#[pymethods]
impl Wildcard {
    #[new]
    #[pyo3(signature = (pattern, hex = false, ignore_case = false, normalize = false, ignore_accents = false, loose = false))]
    fn new(
        pattern: PatternBytes,
        hex: bool,
        ignore_case: bool,
        normalize: bool,
        ignore_accents: bool,
        loose: bool,
    ) -> PyResult<PyClassInitializer<Wildcard>> {
        let folding = Folding { ignore_case, normalize, ignore_accents, loose };
        Ok(new_base(vec![pattern.0], hex, folding, Shape::Span)?.add_subclass(Wildcard))
    }

    fn __reduce__<'py>(wildcard: &Bound<'py, Wildcard>) -> Reduced<'py, Vec<u8>> {
        let patterns = &wildcard.as_super().get().patterns;
        reduced(wildcard.get_type(), patterns.sources[0].clone(), patterns)
    }

    /// Whether the pattern can match all of the haystack.
    fn matches_whole(wildcard: &Bound<'_, Wildcard>, haystack: Haystack) -> PyResult<bool> {
        let query = wildcard.as_super().get().prepare(&haystack, false)?;
        Ok(haystack.search(wildcard.py(), |text| query.find_whole(text.bytes()).is_some()))
    }

    fn _summarize(wildcard: &Bound<'_, Wildcard>, block: Haystack) -> PyResult<Vec<u8>> {
        let pattern = only_pattern(wildcard)?;
        Ok(block.search(wildcard.py(), |block| pattern.summarize(block.bytes()).to_bytes()))
    }

    fn _find_by_summaries(
        wildcard: &Bound<'_, Wildcard>,
        summaries: Vec<PatternBytes>,
        read: &Bound<'_, PyAny>,
    ) -> PyResult<Option<(u64, u64)>> {
        let summaries: Result<Vec<Summary>, _> =
            summaries.iter().map(|PatternBytes(bytes)| Summary::from_bytes(bytes)).collect();
        let read = |index: usize| {
            read.call1((index,)).and_then(|block| Ok(block.extract::<PatternBytes>()?.0)).map_err(Failure)
        };
        let pattern = only_pattern(wildcard)?;
        let found = pattern
            .find_by_summaries(&summaries.map_err(value_error)?, read)
            .map_err(|Failure(error)| error)?;
        Ok(found.map(|found| (found.start, found.end)))
    }
}

/// Many patterns of `Wildcard`, searched in one pass. A match is `(start, end, pattern index)`.
#[pyclass(frozen, extends = SearcherBase, module = "packmatch")]
pub struct WildcardSet;

#[pymethods]
impl WildcardSet {
    #[new]
    #[pyo3(signature = (patterns, hex = false, ignore_case = false, normalize = false, ignore_accents = false, loose = false))]
    fn new(
        patterns: &Bound<'_, PyAny>,
        hex: bool,
        ignore_case: bool,
        normalize: bool,
        ignore_accents: bool,
        loose: bool,
    ) -> PyResult<PyClassInitializer<WildcardSet>> {
        let folding = Folding { ignore_case, normalize, ignore_accents, loose };
        Ok(new_base(patterns::collect(patterns, "WildcardSet")?, hex, folding, Shape::SpanAndPattern)?
            .add_subclass(WildcardSet))
    }

    fn __reduce__<'py>(set: &Bound<'py, WildcardSet>) -> Reduced<'py, Vec<Vec<u8>>> {
        let patterns = &set.as_super().get().patterns;
        reduced(set.get_type(), patterns.sources.clone(), patterns)
    }

    fn __len__(set: &Bound<'_, WildcardSet>) -> usize {
        set.as_super().get().patterns.sources.len()
    }
}
