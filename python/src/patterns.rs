//! A searcher's patterns and options, and the query that suits each kind of haystack.

use std::sync::OnceLock;

use packmatch::dictionary;
use packmatch::internals::list::check_limits;
use packmatch::internals::utf8::decode;
use packmatch::query::{self, Error, MatchKind, Query, QueryBuilder};
use pyo3::exceptions::{PyMemoryError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::blocks;
use crate::errors::Errors;
use crate::folding::Folding;
use crate::haystack::{Encoding, Haystack, Text};
use crate::value_error;

/// A copy of a pattern: the bytes of a buffer, or a `str` as UTF-8.
pub struct PatternBytes(pub Vec<u8>);

impl<'py> FromPyObject<'_, 'py> for PatternBytes {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(PatternBytes(object.extract::<Haystack>()?.read(object.py(), <[u8]>::to_vec)))
    }
}

/// Refuses a data frame, which would iterate over its columns or their names.
pub fn refuse_frame(items: &Bound<'_, PyAny>, caller: &str) -> PyResult<()> {
    if items.get_type().hasattr("columns")? {
        return Err(PyTypeError::new_err(format!("{caller} takes no data frame; pass one of its columns")));
    }
    Ok(())
}

/// Copies the patterns of an iterable. `class` names the caller in an error.
pub fn collect(patterns: &Bound<'_, PyAny>, class: &str) -> PyResult<Vec<Vec<u8>>> {
    if patterns.is_instance_of::<PyString>() || patterns.is_instance_of::<PyBytes>() {
        return Err(PyTypeError::new_err(format!("{class} takes an iterable of patterns, not one pattern")));
    }
    refuse_frame(patterns, class)?;
    let mut sources = Vec::new();
    let mut total_len = 0;
    for pattern in patterns.try_iter()? {
        let PatternBytes(bytes) = pattern?.extract()?;
        total_len += bytes.len();
        check_limits(sources.len() + 1, total_len).map_err(value_error)?;
        sources.push(bytes);
    }
    Ok(sources)
}

/// The keywords `whole_words` and `word_joiners`.
#[derive(Clone, PartialEq, Eq)]
pub struct Words {
    pub are_whole: bool,
    pub joiners: String,
}

impl Words {
    pub fn new(are_whole: bool, joiners: &str) -> PyResult<Words> {
        if !are_whole && !joiners.is_empty() {
            return Err(value_error("word_joiners needs whole_words"));
        }
        Ok(Words { are_whole, joiners: joiners.into() })
    }
}

#[derive(Clone, PartialEq, Eq)]
pub enum Syntax {
    Literal,
    Dictionary { words: Words, leftmost_first: bool },
    Wildcard,
    Hex,
    Approximate { errors: Errors, words: Words },
}

pub struct Patterns {
    pub sources: Vec<Vec<u8>>,
    pub syntax: Syntax,
    pub folding: Folding,
    is_ascii: bool,
    pub for_bytes: Query,
    /// Built on first use. It holds `None` if the query for bytes serves text too.
    for_text: OnceLock<Option<Query>>,
}

fn build(sources: &[Vec<u8>], syntax: &Syntax, folding: Folding, is_text: bool) -> Result<Query, Error> {
    let mut builder = QueryBuilder::new();
    match syntax {
        // Only a wildcard can be empty.
        Syntax::Literal if sources[0].is_empty() => builder.syntax(query::Syntax::Wildcard),
        Syntax::Literal => &mut builder,
        Syntax::Dictionary { words, leftmost_first } => {
            let kind = if *leftmost_first { MatchKind::LeftmostFirst } else { MatchKind::LeftmostLongest };
            builder.whole_words(words.are_whole).word_joiners(&words.joiners).match_kind(kind)
        }
        Syntax::Wildcard => builder.syntax(query::Syntax::Wildcard),
        Syntax::Hex => builder.syntax(query::Syntax::Hex),
        Syntax::Approximate { errors, words } => {
            let [first, last] = errors.exact_ends;
            builder
                .distance(errors.distance)
                .swaps(errors.swaps)
                .whole_words(words.are_whole)
                .word_joiners(&words.joiners);
            builder.letters_per_error(errors.letters_per_error.unwrap_or(0)).exact_ends(first, last)
        }
    };
    folding.apply(&mut builder, is_text);
    builder.build(sources)
}

fn build_error(error: Error, count: usize) -> PyErr {
    match error {
        Error::Literals(dictionary::Error::OutOfMemory) => PyMemoryError::new_err(error.to_string()),
        Error::Malformed { error, .. } if count == 1 => value_error(error),
        Error::Malformed { index, error, .. } => value_error(format!("pattern {index}: {error}")),
        _ => value_error(error),
    }
}

/// Whether `bytes` are the UTF-8 of a Python `str`, which may hold lone surrogates.
fn is_text(mut bytes: &[u8]) -> bool {
    while !bytes.is_empty() && !decode(bytes).is_malformed() {
        bytes = &bytes[decode(bytes).len..];
    }
    bytes.is_empty()
}

impl Patterns {
    pub fn new(sources: Vec<Vec<u8>>, syntax: Syntax, folding: Folding) -> PyResult<Patterns> {
        let for_bytes =
            build(&sources, &syntax, folding, false).map_err(|error| build_error(error, sources.len()))?;
        let is_ascii = sources.iter().all(|source| source.is_ascii());
        Ok(Patterns { sources, syntax, folding, is_ascii, for_bytes, for_text: OnceLock::new() })
    }

    /// Whether text is searched just as its bytes would be.
    #[inline]
    pub fn ignores_kind(&self) -> bool {
        self.syntax == Syntax::Hex
            || self.folding.has_level()
            || (!self.folding.ignore_case
                && matches!(self.syntax, Syntax::Literal | Syntax::Dictionary { .. }))
    }

    #[inline]
    pub fn query_for(&self, kind: Encoding) -> PyResult<&Query> {
        // Approximate matches in text keep to the edges of words, in ASCII too.
        let is_like_bytes =
            kind == Encoding::Ascii && self.is_ascii && !matches!(self.syntax, Syntax::Approximate { .. });
        if kind == Encoding::Bytes || self.ignores_kind() || is_like_bytes {
            return Ok(&self.for_bytes);
        }
        let for_text = match self.for_text.get() {
            Some(for_text) => for_text,
            None => self.build_for_text().map(|built| self.for_text.get_or_init(|| built))?,
        };
        Ok(for_text.as_ref().unwrap_or(&self.for_bytes))
    }

    /// The number of matches of `query`, which `query_for` chose.
    pub fn count(&self, query: &Query, text: &mut Text, overlapping: bool) -> PyResult<usize> {
        blocks::count(query, self.syntax == Syntax::Literal, text, overlapping)
    }

    fn words(&self) -> Option<&Words> {
        if let Syntax::Dictionary { words, .. } | Syntax::Approximate { words, .. } = &self.syntax {
            Some(words)
        } else {
            None
        }
    }

    pub fn whole_words(&self) -> bool {
        self.words().is_some_and(|words| words.are_whole)
    }

    pub fn word_joiners(&self) -> &str {
        self.words().map_or("", |words| &words.joiners)
    }

    /// A pattern that is not UTF-8 means bytes, in text too, but it must not change what others mean.
    fn fall_back_to_bytes(&self) -> PyResult<Option<Query>> {
        if self.sources.len() == 1 {
            return Ok(None);
        }
        Err(value_error("a pattern is not UTF-8, so the others cannot be read as text; search text.encode()"))
    }

    #[cold]
    fn build_for_text(&self) -> PyResult<Option<Query>> {
        if self.syntax == Syntax::Wildcard && !self.sources.iter().all(|source| is_text(source)) {
            return self.fall_back_to_bytes();
        }
        match build(&self.sources, &self.syntax, self.folding, true) {
            Err(Error::Literals(dictionary::Error::NotUtf8 { .. })) => self.fall_back_to_bytes(),
            Err(error) => Err(build_error(error, self.sources.len())),
            Ok(query) => Ok(Some(query)),
        }
    }
}
