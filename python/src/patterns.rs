//! A searcher's patterns and options, and the engine that suits each kind of haystack.

use std::sync::OnceLock;

use packmatch::dictionary::{self, Dictionary, DictionaryBuilder, MatchKind};
use packmatch::memmem::FinderBuilder;
use packmatch::wildcard::{Pattern, Set};
use pyo3::exceptions::{PyMemoryError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::alphabet::{Alphabet, chars_of};
use crate::engine::{Engine, Method};
use crate::haystack::{Haystack, Kind};
use crate::value_error;

/// A copy of a pattern: the bytes of a buffer, or a `str` as UTF-8.
pub struct PatternBytes(pub Vec<u8>);

impl<'py> FromPyObject<'_, 'py> for PatternBytes {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(PatternBytes(object.extract::<Haystack>()?.read(object.py(), <[u8]>::to_vec)))
    }
}

pub fn collect(patterns: &Bound<'_, PyAny>, class: &str) -> PyResult<Vec<Vec<u8>>> {
    if patterns.is_instance_of::<PyString>() || patterns.is_instance_of::<PyBytes>() {
        return Err(PyTypeError::new_err(format!("{class} takes an iterable of patterns, not one pattern")));
    }
    let (mut all, mut total_len) = (Vec::new(), 0);
    for pattern in patterns.try_iter()? {
        let PatternBytes(bytes) = pattern?.extract()?;
        total_len += bytes.len();
        if all.len() == Dictionary::MAX_PATTERNS || total_len > Dictionary::MAX_TOTAL_LEN {
            return Err(value_error(dictionary::Error::TooLarge));
        }
        all.push(bytes);
    }
    Ok(all)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    Literal,
    Dictionary { whole_words: bool, leftmost_first: bool },
    Wildcard,
    Hex,
}

/// An engine for text, and the alphabet in which it needs that.
pub type ForText = (Engine, Option<Alphabet>);

pub struct Patterns {
    pub sources: Vec<Vec<u8>>,
    pub syntax: Syntax,
    pub ignore_case: bool,
    is_ascii: bool,
    pub for_bytes: Engine,
    /// `None` if that for bytes serves.
    for_text: OnceLock<Option<ForText>>,
}

fn dictionary_error(error: dictionary::Error) -> PyErr {
    if error == dictionary::Error::OutOfMemory {
        PyMemoryError::new_err(error.to_string())
    } else {
        value_error(error)
    }
}

fn builder(syntax: Syntax, ignore_case: bool) -> DictionaryBuilder {
    let mut builder = DictionaryBuilder::new();
    if let Syntax::Dictionary { whole_words, leftmost_first } = syntax {
        builder.whole_words(whole_words).match_kind(if leftmost_first {
            MatchKind::LeftmostFirst
        } else {
            MatchKind::LeftmostLongest
        });
    }
    builder.ascii_case_insensitive(ignore_case).clone()
}

fn engine(sources: &[Vec<u8>], syntax: Syntax, ignore_case: bool) -> PyResult<Engine> {
    let parse = |(index, source): (usize, &Vec<u8>)| {
        let parsed = if syntax == Syntax::Hex { Pattern::from_hex(source) } else { Pattern::new(source) };
        let named = |error| {
            if sources.len() == 1 {
                value_error(error)
            } else {
                value_error(format!("pattern {index}: {error}"))
            }
        };
        parsed.map(|own| if ignore_case { own.ignoring_ascii_case() } else { own }).map_err(named)
    };
    let method = match syntax {
        Syntax::Literal => {
            let builder = FinderBuilder::new().ascii_case_insensitive(ignore_case).clone();
            Method::Literal(
                builder.build_forward_owned(&sources[0][..]),
                builder.build_reverse_owned(&sources[0][..]),
            )
        }
        Syntax::Dictionary { .. } => {
            Method::Dictionary(builder(syntax, ignore_case).build(sources).map_err(dictionary_error)?)
        }
        Syntax::Wildcard | Syntax::Hex => {
            let patterns: Vec<Pattern> = sources.iter().enumerate().map(parse).collect::<PyResult<_>>()?;
            Method::Wildcards(Set::new(patterns).map_err(value_error)?)
        }
    };
    Ok(Engine::new(method, matches!(syntax, Syntax::Dictionary { whole_words: true, .. })))
}

impl Patterns {
    pub fn new(sources: Vec<Vec<u8>>, syntax: Syntax, ignore_case: bool) -> PyResult<Patterns> {
        let (for_bytes, is_ascii) =
            (engine(&sources, syntax, ignore_case)?, sources.iter().all(|own| own.is_ascii()));
        Ok(Patterns { sources, syntax, ignore_case, is_ascii, for_bytes, for_text: OnceLock::new() })
    }

    /// Whether text is searched just as its bytes would be.
    #[inline]
    pub fn ignores_kind(&self) -> bool {
        self.syntax == Syntax::Hex || (!self.ignore_case && self.syntax != Syntax::Wildcard)
    }

    /// Text of kind `Utf8` must be narrowed if there is an alphabet.
    #[inline]
    pub fn engine_for(&self, kind: Kind) -> PyResult<(&Engine, Option<&Alphabet>)> {
        if kind == Kind::Bytes || self.ignores_kind() || (kind == Kind::Narrow && self.is_ascii) {
            return Ok((&self.for_bytes, None));
        }
        let for_text = match self.for_text.get() {
            Some(for_text) => for_text,
            None => self.build_for_text().map(|built| self.for_text.get_or_init(|| built))?,
        };
        Ok(for_text
            .as_ref()
            .map_or((&self.for_bytes, None), |(engine, alphabet)| (engine, alphabet.as_ref())))
    }

    /// A pattern that is not UTF-8 means bytes, in text too, but it must not change what others mean.
    fn as_bytes(&self) -> PyResult<Option<ForText>> {
        if self.sources.len() == 1 {
            return Ok(None);
        }
        Err(value_error("a pattern is not UTF-8, so the others cannot be read as text; search text.encode()"))
    }

    #[cold]
    fn build_for_text(&self) -> PyResult<Option<ForText>> {
        if self.syntax != Syntax::Wildcard {
            return match builder(self.syntax, true).build_caseless(&self.sources) {
                Ok(caseless) => {
                    Ok(Some((Engine::new(Method::Caseless(caseless), self.for_bytes.whole_words), None)))
                }
                Err(dictionary::Error::NotUtf8 { .. }) => self.as_bytes(),
                Err(dictionary::Error::EmptyPattern { .. }) => Ok(None),
                Err(error) => Err(dictionary_error(error)),
            };
        }
        let is_surrogate = |bytes: &[u8]| matches!(bytes, [0xED, 0xA0..=0xBF, 0x80..=0xBF]);
        let mut chars = self.sources.iter().flat_map(|own| chars_of(own));
        if !chars.all(|char| str::from_utf8(char).is_ok() || is_surrogate(char)) {
            return self.as_bytes();
        }
        let alphabet = Alphabet::new(&self.sources, self.ignore_case)?;
        let mut narrowed = vec![Vec::new(); self.sources.len()];
        self.sources.iter().zip(&mut narrowed).for_each(|(source, out)| alphabet.narrow(source, out));
        Ok(Some((engine(&narrowed, self.syntax, self.ignore_case)?, Some(alphabet))))
    }
}
