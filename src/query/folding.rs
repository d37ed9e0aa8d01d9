//! Builds a query that folds its patterns and its text: `normalize`, `ignore_accents` and `loose`.

use alloc::string::String;
use alloc::vec::Vec;

use super::{Engine, Error, QueryBuilder, Syntax};
use crate::engine::Strategy;
use crate::engine::list::PatternList;
use crate::unicode::layer::Layer;
use crate::unicode::{Level, Normaliser};
use crate::wildcard::glob;

impl QueryBuilder {
    /// Makes canonically equivalent text match, in any mix of composed and decomposed forms. A letter and its marks
    /// count as one character, and no match starts or ends within one. Offsets stay those of the original text.
    ///
    /// ```
    /// let query = packmatch::query::Query::builder().normalize(true).build(["José"])?;
    /// assert_eq!(query.find_str("Jose\u{301}").map(|found| found.range()), Some(0..6));
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    #[inline]
    pub fn normalize(&mut self, yes: bool) -> &mut QueryBuilder {
        self.ask_for(Level::Normalize, yes)
    }

    /// Like [`normalize`](Self::normalize), and makes a letter match with and without its accents or vowel marks. Marks
    /// that make another letter, as in `й`, still count.
    ///
    /// ```
    /// let query = packmatch::query::Query::builder().ignore_accents(true).build(["Lodz"])?;
    /// assert!(query.is_match_str("Łódź"));
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    #[inline]
    pub fn ignore_accents(&mut self, yes: bool) -> &mut QueryBuilder {
        self.ask_for(Level::IgnoreAccents, yes)
    }

    /// Like [`ignore_accents`](Self::ignore_accents), and matches text as a reader sees it: in any case, with `ß` as `ss`,
    /// and whatever its ligatures, widths, quotes, dashes, runs of spaces and invisible characters are. Each letter of a
    /// script without spaces is a [whole word](Self::whole_words).
    ///
    /// ```
    /// let query = packmatch::query::Query::builder().loose(true).build(["o'brien strasse"])?;
    /// assert!(query.is_match_str("O’Brien\u{A0} Stra\u{AD}ße"));
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    #[inline]
    pub fn loose(&mut self, yes: bool) -> &mut QueryBuilder {
        self.ask_for(Level::Loose, yes)
    }

    #[inline]
    fn ask_for(&mut self, level: Level, yes: bool) -> &mut QueryBuilder {
        self.levels.is_asked[level as usize] = yes;
        self.levels.build = Some(QueryBuilder::for_level);
        self
    }

    fn for_level(&self, level: Level, patterns: PatternList) -> Result<Engine, Error> {
        let mut normaliser = Normaliser::new(level, self.config.ignores_case, self.config.exact.isa);
        let mut folded = PatternList::default();
        for (index, pattern) in patterns.iter().enumerate() {
            folded.push(&self.fold_pattern(&mut normaliser, index, pattern)?)?;
        }
        let mut builder = self.clone();
        let config = &mut builder.config;
        config.counts_characters = true;
        let fold_joiner = |joiner: char| normaliser.fold_pattern(String::from(joiner).as_bytes());
        let fold_joiners = |joiners: &str| {
            String::from_utf8_lossy(&Vec::from_iter(joiners.chars().flat_map(fold_joiner))).into()
        };
        config.word_rule = config.word_rule.for_folded(level == Level::Loose, fold_joiners);
        if level == Level::Loose {
            // Folded text has no Kelvin sign and no long s, so A–Z are all that ASCII patterns need.
            config.exact.fold = true;
            config.ignores_case = !folded.iter().all(<[u8]>::is_ascii);
        }
        let longest = (0..folded.len()).max_by_key(|&index| folded.get(index).len());
        let inner = builder.choose_engine(folded)?;
        if let Some(index) =
            longest.filter(|_| inner.profile().longest_len > Some(Layer::<Engine>::LONGEST_MATCH))
        {
            return Err(Error::Unsuited { index, cause: "can match more than 1 MiB of folded text" });
        }
        Ok(Engine::Folded(Layer::new(inner, normaliser, self.syntax == Syntax::Like).into()))
    }

    fn fold_pattern(
        &self,
        normaliser: &mut Normaliser,
        index: usize,
        pattern: &[u8],
    ) -> Result<Vec<u8>, Error> {
        let mut literal_len = 0;
        let mut folded_len = 0;
        let mut repeats_nothing = false;
        let mut fold = |literal: &[u8], repeats: bool| {
            let folded = normaliser.fold_pattern(literal);
            literal_len += literal.len();
            folded_len += folded.len();
            repeats_nothing |= repeats && folded.is_empty();
            folded
        };
        let folded = match self.syntax {
            Syntax::Wildcard => glob::map_literals(pattern, glob::WILDCARD, &mut fold),
            Syntax::Like => glob::map_literals(pattern, glob::LIKE, &mut fold),
            _ => Ok(fold(pattern, false)),
        };
        let folded = folded.map_err(|error| Error::Malformed { index, error })?;
        let unsuited = |cause| Err(Error::Unsuited { index, cause });
        if folded_len == 0 && literal_len > 0 {
            return unsuited("folds to nothing, since its text is only accents or invisible characters");
        }
        if repeats_nothing {
            return unsuited("has a + after text that folds to nothing");
        }
        if normaliser.is_overfull() {
            return unsuited("brings the distinct letters with uncomposed marks to more than 43,689");
        }
        Ok(folded)
    }
}
