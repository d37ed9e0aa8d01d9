//! Builds a [`Query`]: checks that the options suit each other and the patterns, and chooses an engine.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::strings::ForStrings;
use super::{Distance, Engine, Error, MatchKind, Query};
use crate::dictionary::{self, DictionaryBuilder};
use crate::text::cases::has_only_ascii_cases;
use crate::text::list::PatternList;
use crate::text::window::Context;
use crate::text::words::WordRule;
use crate::unicode::cases_of;
use crate::wildcard::{Folding, Pattern, Set};
use crate::{Backend, UnsupportedBackend, approximate};

/// How patterns are read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Syntax {
    /// Each byte stands for itself.
    #[default]
    Literal,
    /// With [`?`, `+` and `*`](crate::wildcard).
    Wildcard,
    /// As [YARA's hex strings](Pattern::from_hex).
    Hex,
}

/// Builds a [`Query`].
#[derive(Clone, Debug, Default)]
pub struct QueryBuilder {
    pub(crate) literals: DictionaryBuilder,
    syntax: Syntax,
    ignore_case: bool,
    within_lines: bool,
    distance: Option<Distance>,
    approximate: approximate::FinderBuilder,
}

impl QueryBuilder {
    /// The defaults: literals, exact bytes, any neighbours, the longest match, and [`Backend::best`].
    ///
    /// ```
    /// use packmatch::query::QueryBuilder;
    ///
    /// let query = QueryBuilder::new().build(["cat", "dog"])?;
    /// assert_eq!(query.count(b"cat and dog"), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn new() -> QueryBuilder {
        QueryBuilder::default()
    }

    /// Chooses how patterns are read.
    ///
    /// ```
    /// use packmatch::query::{Query, Syntax};
    ///
    /// let query = Query::builder().syntax(Syntax::Wildcard).build(["c?t"])?;
    /// assert_eq!(query.count(b"cat, cot"), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn syntax(&mut self, syntax: Syntax) -> &mut QueryBuilder {
        self.syntax = syntax;
        self
    }

    /// Ignores case by [Unicode's simple folding](crate::unicode). Literals must then be UTF-8. In signatures, and
    /// in wildcards that do not [count characters](Self::count_characters), only A–Z fold. Another letter that has
    /// cases is an error in such a wildcard.
    ///
    /// ```
    /// use packmatch::query::Query;
    ///
    /// let query = Query::builder().ignore_case(true).build(["café"])?;
    /// assert!(query.is_match("CAFÉ".as_bytes()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn ignore_case(&mut self, yes: bool) -> &mut QueryBuilder {
        self.ignore_case = yes;
        self
    }

    /// Makes only A–Z match a–z, in any bytes.
    ///
    /// ```
    /// use packmatch::query::Query;
    ///
    /// let query = Query::builder().ascii_case_insensitive(true).build(["café"])?;
    /// assert!(query.is_match("CAFé".as_bytes()) && !query.is_match("CAFÉ".as_bytes()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn ascii_case_insensitive(&mut self, yes: bool) -> &mut QueryBuilder {
        self.literals.ascii_case_insensitive(yes);
        self
    }

    /// Counts only matches that [no word touches](DictionaryBuilder::whole_words).
    ///
    /// ```
    /// use packmatch::query::Query;
    ///
    /// let query = Query::builder().whole_words(true).build(["cat"])?;
    /// assert_eq!(query.count(b"cat, cats"), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn whole_words(&mut self, yes: bool) -> &mut QueryBuilder {
        self.literals.whole_words(yes);
        self
    }

    /// Under [`whole_words`](Self::whole_words), makes each of `joiners` part of a word where it stands between two
    /// word characters.
    ///
    /// ```
    /// let query = packmatch::query::Query::builder().whole_words(true).word_joiners(".-").build(["evil.com"])?;
    /// assert!(query.is_match(b"It was evil.com.") && !query.is_match(b"not-evil.com"));
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    pub fn word_joiners(&mut self, joiners: &str) -> &mut QueryBuilder {
        self.literals.word_rule = WordRule::with_joiners(joiners);
        self
    }

    /// Counts only matches that hold no line feed. The CR before one is never taken by a `?` or an error.
    ///
    /// ```
    /// use packmatch::query::{Query, Syntax};
    ///
    /// let query = Query::builder().syntax(Syntax::Wildcard).within_lines(true).build(["a?b"])?;
    /// assert!(query.is_match(b"a-b") && !query.is_match(b"a\nb"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn within_lines(&mut self, yes: bool) -> &mut QueryBuilder {
        self.within_lines = yes;
        self
    }

    /// Chooses among patterns that match at one position, in searches without overlaps.
    ///
    /// ```
    /// use packmatch::query::{MatchKind, Query};
    ///
    /// let query = Query::builder().match_kind(MatchKind::LeftmostFirst).build(["sam", "samwise"])?;
    /// assert_eq!(query.find(b"samwise").map(|found| found.pattern()), Some(0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn match_kind(&mut self, kind: MatchKind) -> &mut QueryBuilder {
        self.literals.match_kind(kind);
        self
    }

    /// Lets a match differ from its pattern, which must be a literal. A whole word is then any run of text between
    /// the edges of words that is within the distance.
    ///
    /// ```
    /// use packmatch::query::{Distance, Query};
    ///
    /// let query = Query::builder().distance(Distance::Edits(1)).build(["colour"])?;
    /// assert_eq!(query.find(b"color").map(|found| found.distance()), Some(1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn distance(&mut self, distance: Distance) -> &mut QueryBuilder {
        self.distance = Some(distance);
        self
    }

    /// Counts characters of UTF-8, and not bytes. A wildcard's `?` is then one character, and `é+` repeats one. A
    /// distance [counts them](approximate::FinderBuilder::count_characters) too, as it does with
    /// [`ignore_case`](Self::ignore_case). A malformed byte is a character by itself, and offsets still count bytes.
    ///
    /// ```
    /// use packmatch::query::{Query, Syntax};
    ///
    /// let query = Query::builder().syntax(Syntax::Wildcard).count_characters(true).build(["M?ller"])?;
    /// assert!(query.is_match("Müller".as_bytes()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn count_characters(&mut self, yes: bool) -> &mut QueryBuilder {
        self.approximate.count_characters(yes);
        self
    }

    /// Makes a letter [stand for a set](approximate::FinderBuilder::letter_set). It needs a distance, which may be 0.
    ///
    /// ```
    /// use packmatch::query::{Distance, Query};
    ///
    /// let query = Query::builder().distance(Distance::Mismatches(0)).letter_set(b'R', b"AG").build(["CRT"])?;
    /// assert_eq!(query.count(b"CAT CGT CCT"), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn letter_set(&mut self, letter: u8, members: &[u8]) -> &mut QueryBuilder {
        self.approximate.letter_set(letter, members);
        self
    }

    /// Makes [two neighbours that have changed places](approximate::FinderBuilder::swaps) one error. It needs
    /// [`Distance::Edits`].
    ///
    /// ```
    /// use packmatch::query::{Distance, Query};
    ///
    /// let query = Query::builder().distance(Distance::Edits(1)).swaps(true).build(["receive"])?;
    /// assert!(query.is_match(b"recieve"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn swaps(&mut self, yes: bool) -> &mut QueryBuilder {
        self.approximate.swaps(yes);
        self
    }

    /// Gives a pattern [one error for so many letters](approximate::FinderBuilder::letters_per_error), up to the
    /// distance.
    ///
    /// ```
    /// use packmatch::query::{Distance, Query};
    ///
    /// let query = Query::builder().distance(Distance::Edits(2)).letters_per_error(4).build(["Al", "Alice"])?;
    /// assert!(query.is_match(b"Elice") && !query.is_match(b"El"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn letters_per_error(&mut self, letters: usize) -> &mut QueryBuilder {
        self.approximate.letters_per_error(letters);
        self
    }

    /// Keeps errors out of [a pattern's first and last letters](approximate::FinderBuilder::exact_ends).
    ///
    /// ```
    /// use packmatch::query::{Distance, Query};
    ///
    /// let query = Query::builder().distance(Distance::Mismatches(1)).exact_ends(1, 0).build(["Alice"])?;
    /// assert!(query.is_match(b"Alica") && !query.is_match(b"Elice"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn exact_ends(&mut self, first: usize, last: usize) -> &mut QueryBuilder {
        self.approximate.exact_ends(first, last);
        self
    }

    /// Chooses the backend.
    ///
    /// ```
    /// use packmatch::query::Query;
    ///
    /// let query = Query::builder().backend(packmatch::Backend::BitParallel)?.build(["cat"])?;
    /// assert!(query.is_match(b"a cat"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If this CPU cannot run it.
    #[inline]
    pub fn backend(&mut self, backend: Backend) -> Result<&mut QueryBuilder, UnsupportedBackend> {
        self.literals.backend(backend)?;
        Ok(self)
    }

    /// Prepares `patterns`. With none, nothing matches.
    ///
    /// ```
    /// use packmatch::query::Query;
    ///
    /// let query = Query::builder().build(["cat", "dog"])?;
    /// assert_eq!(query.len(), 2);
    /// assert!(Query::builder().build([""]).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If options conflict, a pattern is bad, or a limit is passed.
    pub fn build<P: AsRef<[u8]>>(&self, patterns: impl IntoIterator<Item = P>) -> Result<Query, Error> {
        self.build_list(dictionary::list_of(
            patterns,
            self.syntax != Syntax::Literal || self.distance.is_some(),
        )?)
    }

    pub(crate) fn build_list(&self, patterns: PatternList) -> Result<Query, Error> {
        let for_strings = self.for_strings(&patterns);
        let DictionaryBuilder { whole_words, kind, .. } = self.literals;
        let len = patterns.len();
        let cuts_lines = self.within_lines && self.syntax != Syntax::Literal;
        let engine = match (self.syntax, self.distance) {
            (Syntax::Hex, Some(_)) => return Err(Error::Conflict("distance", "Syntax::Hex")),
            (Syntax::Wildcard, Some(_)) => return Err(Error::Conflict("distance", "Syntax::Wildcard")),
            (_, Some(_)) if kind == MatchKind::LeftmostFirst => {
                return Err(Error::Conflict("distance", "MatchKind::LeftmostFirst"));
            }
            (_, None | Some(Distance::Mismatches(_))) if self.approximate.swaps => {
                return Err(Error::Conflict("swaps", "a search without Distance::Edits"));
            }
            (_, Some(distance)) => self.for_distance(&patterns, distance)?,
            _ if !self.approximate.sets.is_empty() => {
                return Err(Error::Conflict("letter_set", "a search without distance"));
            }
            (Syntax::Hex, _) if whole_words => return Err(Error::Conflict("whole_words", "Syntax::Hex")),
            (Syntax::Literal, _) => self.for_literals(patterns)?,
            _ => {
                let parsed = patterns.iter().enumerate().map(|(index, source)| self.wildcard(index, source));
                Engine::Wildcards(
                    Set::new(parsed.collect::<Result<Vec<_>, _>>()?).map_err(Error::Wildcards)?.into(),
                )
            }
        };
        let longest_len = match &engine {
            Engine::Literal(finder) | Engine::Word(finder) => Some(finder.needle().len()),
            Engine::Dictionary(dictionary) => Some(dictionary.longest_len()),
            Engine::Caseless(caseless) => Some(caseless.longest_len()),
            Engine::Approximate(finder) => Some(finder.longest_len()),
            Engine::Wildcards(set) => {
                set.patterns().iter().try_fold(0, |len, pattern| Some(pattern.max_len()?.max(len)))
            }
        };
        let context = Context { before: 0, after: 0 };
        let keeps_characters_whole = false;
        let query = Query {
            engine,
            len,
            longest_len,
            context,
            kind,
            whole_words,
            word_rule: self.literals.words().unwrap_or_default(),
            cuts_lines,
            keeps_characters_whole,
            for_strings,
        };
        Ok(Query { context: query.find_context(), ..query })
    }

    /// How the query will search strings, unless it does so as it searches bytes.
    fn for_strings(&self, patterns: &PatternList) -> Option<Box<ForStrings>> {
        let counts_characters = self.approximate.counts_characters;
        let patterns = match (self.syntax, self.distance) {
            (Syntax::Hex, _) => return Some(ForStrings::new(None)),
            (Syntax::Literal, None) if self.ignore_case || patterns.is_utf8() => return None,
            (Syntax::Literal, None) => {
                // A literal that is not UTF-8 could only match within characters. No string has the byte 0xFF.
                let valid = patterns
                    .iter()
                    .map(|pattern| if str::from_utf8(pattern).is_ok() { pattern } else { b"\xFF" });
                dictionary::list_of(valid, false).ok()?
            }
            (_, distance) if counts_characters || (distance.is_some() && self.ignore_case) => return None,
            _ => patterns.clone(),
        };
        let mut builder = self.clone();
        builder.count_characters(true);
        Some(ForStrings::new(Some((builder, patterns))))
    }

    fn for_distance(&self, patterns: &PatternList, distance: Distance) -> Result<Engine, Error> {
        let builder = approximate::FinderBuilder {
            exact: self.literals.exact,
            ignores_case: self.ignore_case,
            whole_words: self.literals.whole_words,
            word_rule: self.literals.words().unwrap_or_default(),
            within_lines: self.within_lines,
            ..self.approximate.clone()
        };
        Ok(Engine::Approximate(builder.build_list(patterns, distance).map_err(Error::Approximate)?.into()))
    }

    fn for_literals(&self, patterns: PatternList) -> Result<Engine, Error> {
        if self.within_lines
            && let Some(index) = patterns.iter().position(|pattern| pattern.contains(&b'\n'))
        {
            return Err(Error::Unsuited { index, cause: "has a line feed, which within_lines cannot match" });
        }
        if self.ignore_case && !patterns.iter().flatten().copied().all(has_only_ascii_cases) {
            return Ok(Engine::Caseless(self.literals.build_caseless_list(&patterns)?.into()));
        }
        let mut literals = self.literals.clone();
        literals.ascii_case_insensitive(self.folds_ascii());
        if patterns.len() != 1 {
            return Ok(Engine::Dictionary(literals.build_list(patterns)?));
        }
        let finder = literals.exact.finder(patterns.into_bytes());
        Ok(if literals.whole_words { Engine::Word(finder) } else { Engine::Literal(finder) })
    }

    fn folds_ascii(&self) -> bool {
        self.ignore_case || self.literals.exact.fold
    }

    fn wildcard(&self, index: usize, source: &[u8]) -> Result<Pattern, Error> {
        let isa = self.literals.exact.isa;
        let counts_characters = self.syntax == Syntax::Wildcard && self.approximate.counts_characters;
        let parsed = match self.syntax {
            Syntax::Hex => Pattern::from_hex(source),
            _ if !counts_characters => Pattern::new(source),
            _ if self.ignore_case => Pattern::of_characters(source, isa, Folding::Unicode),
            _ if self.folds_ascii() => Pattern::of_characters(source, isa, Folding::Ascii),
            _ => Pattern::of_characters(source, isa, Folding::None),
        };
        let pattern = parsed.map_err(|error| Error::Malformed { index, error })?;
        let mut beyond_ascii =
            source.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|char| !char.is_ascii());
        let cause = match pattern.max_len() {
            None if self.literals.whole_words => {
                "has + or *, so Syntax::Wildcard cannot be used with whole_words"
            }
            None if self.within_lines => {
                "has no bound on its length, so its syntax cannot be used with within_lines"
            }
            _ if counts_characters => return Ok(pattern),
            _ if self.ignore_case
                && self.syntax == Syntax::Wildcard
                && beyond_ascii.any(|char| cases_of(char).len() > 1) =>
            {
                "has a letter beyond ASCII, so Syntax::Wildcard cannot be used with ignore_case unless characters are counted"
            }
            _ if self.within_lines => {
                return Ok(pattern.with_options(isa, self.folds_ascii()).choosing_within_lines());
            }
            _ => return Ok(pattern.with_options(isa, self.folds_ascii())),
        };
        Err(Error::Unsuited { index, cause })
    }
}
