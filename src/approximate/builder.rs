//! Builds a [`Finder`] from patterns and options, and checks the limits.

use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

use super::alphabet::{MOST_SYMBOLS, Speller};
use super::filters::Filters;
use super::{Distance, Finder};
use crate::dictionary;
use crate::engine::list::PatternList;
use crate::engine::{Config, LetterSet};
use crate::{Backend, UnsupportedBackend};

/// The most bits in the table of one pattern, which has a bit for each of its letters and each class of symbols.
const MOST_TABLE_BITS: u64 = 1 << 30;

/// A [`Finder`] could not be built.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A pattern is not longer than the distance, so it would match everywhere.
    #[non_exhaustive]
    TooShort {
        /// Its index.
        index: usize,
        /// Its length, in bytes or characters.
        len: usize,
        /// The mismatches or edits allowed.
        distance: usize,
    },
    /// A pattern has more than [`Finder::MAX_PATTERN_LEN`] bytes.
    #[non_exhaustive]
    TooLong {
        /// Its index.
        index: usize,
    },
    /// The distance is greater than [`Finder::MAX_DISTANCE`].
    TooFar,
    /// The patterns have more than 32,767 distinct characters beyond ASCII, or more than 2³⁰ divided by the
    /// longest one's length.
    TooManyCharacters,
    /// Characters are counted, and a [set of letters](FinderBuilder::letter_set) has a byte beyond ASCII.
    SetBeyondAscii,
    /// The patterns pass the limits of a dictionary, or memory cannot be reserved.
    Dictionary(dictionary::Error),
}

impl Error {
    /// The index of the pattern at fault, if there is one.
    pub fn pattern(&self) -> Option<usize> {
        match *self {
            Error::TooShort { index, .. } | Error::TooLong { index } => Some(index),
            _ => None,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::TooShort { index, len, distance } => write!(
                f,
                "the pattern at index {index} has length {len}, so at distance {distance} it would match everywhere"
            ),
            Error::TooLong { index } => {
                write!(f, "the pattern at index {index} is longer than {} MiB", Finder::MAX_PATTERN_LEN >> 20)
            }
            Error::TooFar => write!(f, "a distance can be at most {}", Finder::MAX_DISTANCE),
            Error::TooManyCharacters => write!(
                f,
                "patterns can have at most {} distinct characters, and long ones fewer",
                MOST_SYMBOLS - 129
            ),
            Error::SetBeyondAscii => {
                f.write_str("where characters are counted, a set of letters must be ASCII")
            }
            Error::Dictionary(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        match self {
            Error::Dictionary(error) => Some(error),
            _ => None,
        }
    }
}

impl From<dictionary::Error> for Error {
    fn from(error: dictionary::Error) -> Error {
        Error::Dictionary(error)
    }
}

/// Builds a [`Finder`] with options.
#[derive(Clone, Debug, Default)]
pub struct FinderBuilder {
    config: Config,
}

impl FinderBuilder {
    /// The defaults: exact bytes, each of which counts, and [`Backend::best`].
    pub fn new() -> FinderBuilder {
        FinderBuilder::default()
    }

    /// Makes A–Z match a–z, in any bytes.
    pub fn ascii_case_insensitive(&mut self, yes: bool) -> &mut FinderBuilder {
        self.config.exact.fold = yes;
        self
    }

    /// Ignores case by [Unicode's simple folding](crate::unicode). Distance then counts characters.
    pub fn ignore_case(&mut self, yes: bool) -> &mut FinderBuilder {
        self.config.ignores_case = yes;
        self
    }

    /// Makes distance count UTF-8 characters, so that `Muller` is one edit from `Müller`. A malformed byte is a
    /// character by itself. Offsets still count bytes.
    pub fn count_characters(&mut self, yes: bool) -> &mut FinderBuilder {
        self.config.counts_characters = yes;
        self
    }

    /// Makes `letter`, in a pattern, stand for any of `members`, and for itself only if it is among them.
    ///
    /// ```
    /// use packmatch::approximate::{Distance, FinderBuilder};
    ///
    /// let finder = FinderBuilder::new().letter_set(b'R', b"AG").build(["GGRCC"], Distance::Mismatches(1))?;
    /// assert_eq!(finder.find(b"TTGGACCTT").map(|found| found.distance()), Some(0));
    /// # Ok::<(), packmatch::approximate::Error>(())
    /// ```
    pub fn letter_set(&mut self, letter: u8, members: &[u8]) -> &mut FinderBuilder {
        self.config.add_letter_set(letter, members);
        self
    }

    /// With edits, makes two neighbours that have changed places one error, and not two. No letter takes part in two
    /// errors, which is the distance of the *optimal string alignment*.
    ///
    /// ```
    /// use packmatch::approximate::{Distance, FinderBuilder};
    ///
    /// let finder = FinderBuilder::new().swaps(true).build(["friend"], Distance::Edits(1))?;
    /// assert_eq!(finder.find(b"my freind").map(|found| found.range()), Some(3..9));
    /// # Ok::<(), packmatch::approximate::Error>(())
    /// ```
    pub fn swaps(&mut self, yes: bool) -> &mut FinderBuilder {
        self.config.swaps = yes;
        self
    }

    /// Gives a pattern one error for each `letters` of its length, rounded down, but no more than the distance and
    /// fewer than its length. A pattern that is too short for the distance is then no error. The default, 0, gives
    /// every pattern the whole distance.
    ///
    /// ```
    /// use packmatch::approximate::{Distance, FinderBuilder};
    ///
    /// let cities = FinderBuilder::new().letters_per_error(4).build(["Amsterdam", "Rio"], Distance::Edits(2))?;
    /// assert!(cities.is_match(b"Amsterdm") && !cities.is_match(b"Ria"));
    /// # Ok::<(), packmatch::approximate::Error>(())
    /// ```
    pub fn letters_per_error(&mut self, letters: usize) -> &mut FinderBuilder {
        self.config.letters_per_error = letters;
        self
    }

    /// Makes a match begin with the pattern's `first` letters and end with its `last`, without an error. A pattern has
    /// at most as many errors as it has letters between those.
    ///
    /// ```
    /// use packmatch::approximate::{Distance, FinderBuilder};
    ///
    /// let guide = FinderBuilder::new().exact_ends(0, 2).build(["GACCTGG"], Distance::Mismatches(1))?;
    /// assert!(guide.is_match(b"GTCCTGG") && !guide.is_match(b"GACCTGT"));
    /// # Ok::<(), packmatch::approximate::Error>(())
    /// ```
    pub fn exact_ends(&mut self, first: usize, last: usize) -> &mut FinderBuilder {
        self.config.exact_ends = [first, last];
        self
    }

    /// Chooses the backend.
    ///
    /// # Errors
    ///
    /// If this CPU cannot run it.
    #[inline]
    pub fn backend(&mut self, backend: Backend) -> Result<&mut FinderBuilder, UnsupportedBackend> {
        self.config.exact.set_backend(backend)?;
        Ok(self)
    }

    /// [`Finder::new`] with these options.
    ///
    /// # Errors
    ///
    /// If a pattern is not longer than the distance, or a limit is passed.
    pub fn build<P: AsRef<[u8]>>(
        &self,
        patterns: impl IntoIterator<Item = P>,
        distance: Distance,
    ) -> Result<Finder, Error> {
        Finder::build(&PatternList::of(patterns, true)?, distance, &self.config)
    }
}

impl Finder {
    pub(crate) fn build(
        patterns: &PatternList,
        distance: Distance,
        config: &Config,
    ) -> Result<Finder, Error> {
        let mut speller = Speller::new(config);
        let is_ascii = |set: &LetterSet| set.letter.is_ascii() && set.members.is_ascii();
        if speller.alphabet.counts_characters && !config.sets.iter().all(is_ascii) {
            return Err(Error::SetBeyondAscii);
        }
        let mut pattern_letters = Vec::new();
        let mut starts = vec![0];
        let mut errors = Vec::new();
        for (index, pattern) in patterns.iter().enumerate() {
            let start = pattern_letters.len();
            if pattern.len() > Finder::MAX_PATTERN_LEN {
                return Err(Error::TooLong { index });
            }
            pattern_letters.try_reserve(pattern.len()).map_err(dictionary::Error::from)?;
            speller.spell(pattern, &mut pattern_letters)?;
            let len = pattern_letters.len() - start;
            let too_short = Error::TooShort { index, len, distance: distance.errors() };
            errors.push(config.errors_for(len, distance).ok_or(too_short)? as u16);
            starts.push(pattern_letters.len() as u32);
        }
        if distance.errors() > Finder::MAX_DISTANCE {
            return Err(Error::TooFar);
        }
        let lens = || starts.windows(2).map(|pair| (pair[1] - pair[0]) as usize);
        let longest = lens().max().unwrap_or(0);
        let most_errors = errors.iter().max().map_or(0, |&most| most.into());
        let distance = distance.with_errors(most_errors);
        if speller.alphabet.class_count as u64 * longest as u64 > MOST_TABLE_BITS {
            return Err(Error::TooManyCharacters);
        }
        let mut finder = Finder {
            distance,
            alphabet: speller.alphabet,
            pattern_letters,
            shortest: lens().min().unwrap_or(0),
            starts,
            errors,
            exact_ends: config.exact_ends,
            swaps: config.swaps && distance.slack() > 0,
            filters: Filters::default(),
            reach: longest + distance.slack(),
            most_entries: if config.saves_memory { 1 << 14 } else { 1 << 17 },
            isa: config.exact.isa,
            whole_words: config.whole_words,
            word_rule: config.words().unwrap_or_else(|| config.word_rule.without_joiners()),
            within_lines: config.within_lines,
            keeps_characters_whole: false,
        };
        finder.filters = Filters::choose(&finder, config)?;
        Ok(finder)
    }
}
