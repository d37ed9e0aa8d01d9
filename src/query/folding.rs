//! Builds a query that folds its patterns and its text: `normalize`, `ignore_accents` and `loose`.

use alloc::string::String;
use alloc::vec::Vec;

use super::{Engine, Error, QueryBuilder, Syntax};
use crate::engine::Strategy;
use crate::engine::list::PatternList;
use crate::unicode::layer::Layer;
use crate::unicode::{Level, Normaliser};
use crate::wildcard::glob;

/// The levels that have been asked for.
#[derive(Clone, Debug, Default)]
pub(super) struct Levels {
    is_asked: [bool; 3],
    /// Only a program that asks for a level names this, and so links Unicode's tables of normal forms.
    build: Option<Build>,
}

type Build = fn(&QueryBuilder, Level, PatternList) -> Result<Engine, Error>;

impl Levels {
    #[inline]
    pub(super) fn set(&mut self, level: Level, yes: bool) {
        self.is_asked[level as usize] = yes;
        self.build = Some(QueryBuilder::for_level);
    }

    /// The highest level that has been asked for, and how to build for it.
    pub(super) fn chosen(&self) -> Option<(Level, Build)> {
        let levels = [Level::Loose, Level::IgnoreAccents, Level::Normalize];
        levels.into_iter().find(|&level| self.is_asked[level as usize]).zip(self.build)
    }
}

impl QueryBuilder {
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
        let mut fold = |literal: &[u8]| {
            let folded = normaliser.fold_pattern(literal);
            literal_len += literal.len();
            folded_len += folded.len();
            folded
        };
        let folded = match self.syntax {
            Syntax::Wildcard => glob::map_literals(pattern, glob::WILDCARD, &mut fold),
            Syntax::Like => glob::map_literals(pattern, glob::LIKE, &mut fold),
            _ => Ok(fold(pattern)),
        };
        let folded = folded.map_err(|error| Error::Malformed { index, error })?;
        let unsuited = |cause| Err(Error::Unsuited { index, cause });
        if folded_len == 0 && literal_len > 0 {
            return unsuited("folds to nothing, since its text is only accents or invisible characters");
        }
        if normaliser.is_overfull() {
            return unsuited("brings the distinct letters with uncomposed marks to more than 43,689");
        }
        Ok(folded)
    }
}
