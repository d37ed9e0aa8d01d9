//! Builds a [`Query`]: checks that the options suit each other and the patterns, and chooses an engine.

use alloc::sync::Arc;
use alloc::vec::Vec;

use super::strings::ForStrings;
use super::{Distance, Engine, Error, MatchKind, Query};
use crate::dictionary::Dictionary;
use crate::dictionary::literal::Literal;
use crate::engine::list::PatternList;
use crate::engine::{Config, Strategy};
use crate::text::cases::has_only_ascii_cases;
use crate::text::words::WordRule;
use crate::unicode::{Caseless, Level, cases_of};
use crate::wildcard::like::Like;
use crate::wildcard::strategy::Wildcards;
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
    /// As SQL's `LIKE`: `%` is any run of characters, `_` is one, and `\` makes the next stand for itself. A pattern
    /// matches all of a haystack or nothing.
    Like,
}

/// Builds a [`Query`].
#[derive(Clone, Debug, Default)]
pub struct QueryBuilder {
    pub(crate) config: Config,
    pub(super) syntax: Syntax,
    pub(super) levels: Levels,
    /// `None` for literals. Only a program that chooses a syntax names a parser, and so links it.
    parser: Option<Parser>,
}

type Parser = fn(&QueryBuilder, PatternList) -> Result<Engine, Error>;

/// The levels of folding that have been asked for.
#[derive(Clone, Debug, Default)]
pub(super) struct Levels {
    pub(super) is_asked: [bool; 3],
    /// Only a program that asks for a level sets this, and so links Unicode's tables of normal forms.
    pub(super) build: Option<BuildFolded>,
}

type BuildFolded = fn(&QueryBuilder, Level, PatternList) -> Result<Engine, Error>;

impl Levels {
    /// The highest level that has been asked for, and how to build for it.
    fn chosen(&self) -> Option<(Level, BuildFolded)> {
        let levels = [Level::Loose, Level::IgnoreAccents, Level::Normalize];
        levels.into_iter().find(|&level| self.is_asked[level as usize]).zip(self.build)
    }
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
    #[inline]
    pub fn syntax(&mut self, syntax: Syntax) -> &mut QueryBuilder {
        self.syntax = syntax;
        self.parser = match syntax {
            Syntax::Literal => None,
            Syntax::Wildcard | Syntax::Hex => Some(QueryBuilder::for_wildcards),
            Syntax::Like => Some(QueryBuilder::for_like),
        };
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
        self.config.ignores_case = yes;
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
        self.config.exact.fold = yes;
        self
    }

    /// Counts only matches that [no word touches](crate::dictionary::DictionaryBuilder::whole_words).
    ///
    /// ```
    /// use packmatch::query::Query;
    ///
    /// let query = Query::builder().whole_words(true).build(["cat"])?;
    /// assert_eq!(query.count(b"cat, cats"), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn whole_words(&mut self, yes: bool) -> &mut QueryBuilder {
        self.config.whole_words = yes;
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
        self.config.word_rule = WordRule::with_joiners(joiners);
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
        self.config.within_lines = yes;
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
        self.config.kind = kind;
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
        self.config.distance = Some(distance);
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
        self.config.counts_characters = yes;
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
        self.config.add_letter_set(letter, members);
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
        self.config.swaps = yes;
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
        self.config.letters_per_error = letters;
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
        self.config.exact_ends = [first, last];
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
        self.config.exact.set_backend(backend)?;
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
        self.build_list(PatternList::of(
            patterns,
            self.syntax != Syntax::Literal || self.config.distance.is_some(),
        )?)
    }

    pub(crate) fn build_list(&self, patterns: PatternList) -> Result<Query, Error> {
        if let Some((first, second)) = self.conflict() {
            return Err(Error::Conflict(first, second));
        }
        let for_strings = self.for_strings(&patterns).map(Arc::new);
        let len = patterns.len();
        let engine = match self.levels.chosen() {
            Some((level, build)) => build(self, level, patterns)?,
            None => self.choose_engine(patterns)?,
        };
        Ok(Query { profile: engine.profile(), engine, len, for_strings })
    }

    pub(super) fn choose_engine(&self, patterns: PatternList) -> Result<Engine, Error> {
        match (self.parser, self.config.distance) {
            (_, Some(distance)) => {
                let finder = approximate::Finder::build(&patterns, distance, &self.config);
                Ok(Engine::Approximate(finder.map_err(Error::Approximate)?.into()))
            }
            (Some(parse), None) => parse(self, patterns),
            (None, None) => self.for_literals(patterns),
        }
    }

    /// The names of two options that have no meaning together, if there are any.
    fn conflict(&self) -> Option<(&'static str, &'static str)> {
        if let (Syntax::Hex, Some((level, _))) = (self.syntax, self.levels.chosen()) {
            return Some((["normalize", "ignore_accents", "loose"][level as usize], "Syntax::Hex"));
        }
        match (self.syntax, self.config.distance) {
            (Syntax::Hex, Some(_)) => Some(("distance", "Syntax::Hex")),
            (Syntax::Wildcard, Some(_)) => Some(("distance", "Syntax::Wildcard")),
            (Syntax::Hex, None) if self.config.whole_words => Some(("whole_words", "Syntax::Hex")),
            (Syntax::Like, Some(_)) => Some(("distance", "Syntax::Like")),
            (Syntax::Like, None) if self.config.whole_words => Some(("whole_words", "Syntax::Like")),
            (Syntax::Like, None) if self.config.within_lines => Some(("within_lines", "Syntax::Like")),
            _ => self.config.conflict(),
        }
    }

    /// How the query will search strings, unless it does so as it searches bytes.
    fn for_strings(&self, patterns: &PatternList) -> Option<ForStrings> {
        let counts_characters = self.config.counts_characters;
        let patterns = match (self.syntax, self.config.distance) {
            _ if self.levels.chosen().is_some() => return None,
            (Syntax::Like, _) => return None,
            (Syntax::Hex, _) => return Some(ForStrings::new(None)),
            (Syntax::Literal, None) if self.config.ignores_case || patterns.is_utf8() => return None,
            (Syntax::Literal, None) => {
                // A literal that is not UTF-8 could only match within characters. No string has the byte 0xFF.
                let valid = patterns
                    .iter()
                    .map(|pattern| if str::from_utf8(pattern).is_ok() { pattern } else { b"\xFF" });
                PatternList::of(valid, false).ok()?
            }
            (_, distance) if counts_characters || (distance.is_some() && self.config.ignores_case) => {
                return None;
            }
            _ => patterns.clone(),
        };
        let mut builder = self.clone();
        builder.count_characters(true);
        Some(ForStrings::new(Some((builder, patterns))))
    }

    fn for_literals(&self, patterns: PatternList) -> Result<Engine, Error> {
        if self.config.within_lines
            && let Some(index) = patterns.iter().position(|pattern| pattern.contains(&b'\n'))
        {
            return Err(Error::Unsuited { index, cause: "has a line feed, which within_lines cannot match" });
        }
        if self.config.ignores_case && !patterns.iter().flatten().copied().all(has_only_ascii_cases) {
            return Ok(Engine::Caseless(Caseless::build(&patterns, &self.config)?.into()));
        }
        let exact = self.config.exact.folding(self.config.folds_ascii());
        if patterns.len() != 1 {
            return Ok(Engine::Dictionary(Dictionary::build(
                patterns,
                &Config { exact, ..self.config.clone() },
            )?));
        }
        let literal = Literal { finder: exact.finder(patterns.into_bytes()), words: self.config.words() };
        Ok(if self.config.whole_words { Engine::Word(literal) } else { Engine::Literal(literal) })
    }

    fn for_like(&self, patterns: PatternList) -> Result<Engine, Error> {
        let mut like = Like::default();
        for (index, source) in patterns.iter().enumerate() {
            like.push(source, &self.config).map_err(|error| Error::Malformed { index, error })?;
        }
        Ok(Engine::Like(like.into()))
    }

    fn for_wildcards(&self, patterns: PatternList) -> Result<Engine, Error> {
        let parsed = patterns.iter().enumerate().map(|(index, source)| self.wildcard(index, source));
        let set = Set::new(parsed.collect::<Result<Vec<_>, _>>()?).map_err(Error::Wildcards)?;
        Ok(Engine::Wildcards(Wildcards::new(set, &self.config).into()))
    }

    fn wildcard(&self, index: usize, source: &[u8]) -> Result<Pattern, Error> {
        let isa = self.config.exact.isa;
        let counts_characters = self.syntax == Syntax::Wildcard && self.config.counts_characters;
        let parsed = match self.syntax {
            Syntax::Hex => Pattern::from_hex(source),
            _ if !counts_characters => Pattern::new(source),
            _ => Pattern::counting_characters(source, isa, Folding::of(&self.config)),
        };
        let pattern = parsed.map_err(|error| Error::Malformed { index, error })?;
        let mut beyond_ascii =
            source.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|char| !char.is_ascii());
        let cause = match pattern.max_len() {
            None if self.config.whole_words => {
                "has + or *, so Syntax::Wildcard cannot be used with whole_words"
            }
            None if self.config.within_lines => {
                "has no bound on its length, so its syntax cannot be used with within_lines"
            }
            _ if counts_characters => return Ok(pattern),
            _ if self.config.ignores_case
                && self.syntax == Syntax::Wildcard
                && beyond_ascii.any(|char| cases_of(char).len() > 1) =>
            {
                "has a letter beyond ASCII, so Syntax::Wildcard cannot be used with ignore_case unless characters are counted"
            }
            _ if self.config.within_lines => {
                return Ok(pattern.with_options(isa, self.config.folds_ascii()).choosing_within_lines());
            }
            _ => return Ok(pattern.with_options(isa, self.config.folds_ascii())),
        };
        Err(Error::Unsuited { index, cause })
    }
}
