//! The patterns of a run, in a few bytes each, with what messages need to name them.

use std::path::Path;

use packmatch::internals::list::{PatternList, check_limits};

use crate::terminal::{escaped, shown};

/// The patterns that were given, and after them any other spellings of those.
#[derive(Default)]
pub struct Patterns<'a> {
    given: PatternList,
    spellings: PatternList,
    /// For each other spelling, the index of the pattern that it spells.
    spelt_indices: Vec<u32>,
    /// The names that tables give to the patterns from `first_named` on.
    names: PatternList,
    first_named: usize,
    runs: Vec<Run<'a>>,
}

/// Patterns that come from consecutive lines of one file.
struct Run<'a> {
    first_index: usize,
    origin: Origin<'a>,
}

/// The file and line that a pattern comes from.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    pub path: &'a Path,
    pub line: usize,
}

/// One spelling of a pattern.
#[derive(Clone, Copy)]
pub struct Pattern<'a> {
    pub bytes: &'a [u8],
    /// Its place among those given, which other spellings of it share.
    pub index: usize,
    list: &'a Patterns<'a>,
}

impl<'a> Patterns<'a> {
    /// Adds a pattern. Those of the command line, which have no `origin`, must come first.
    pub fn push(&mut self, bytes: &[u8], origin: Option<Origin<'a>>) -> Result<(), String> {
        let index = self.given.len();
        if let Some(origin) = origin {
            let goes_on = |run: &Run| {
                std::ptr::eq(run.origin.path, origin.path)
                    && run.origin.line + (index - run.first_index) == origin.line
            };
            if !self.runs.last().is_some_and(goes_on) {
                self.runs.push(Run { first_index: index, origin });
            }
        }
        self.given.push(bytes).map_err(|error| error.to_string())
    }

    /// Adds a row of a table. All such rows must follow each other.
    pub fn push_named(&mut self, bytes: &[u8], name: &[u8], origin: Origin<'a>) -> Result<(), String> {
        self.first_named = self.given.len() - self.names.len();
        self.names.push(name).map_err(|error| error.to_string())?;
        self.push(bytes, Some(origin))
    }

    /// Adds another spelling of the pattern at `index`.
    pub fn push_spelling(&mut self, bytes: &[u8], index: usize) -> Result<(), String> {
        check_limits(self.len() + 1, bytes.len())
            .and_then(|()| self.spellings.push(bytes))
            .map_err(|error| error.to_string())?;
        self.spelt_indices.push(index as u32);
        Ok(())
    }

    /// The number of patterns that were given.
    pub fn given_len(&self) -> usize {
        self.given.len()
    }

    /// The number of all spellings.
    pub fn len(&self) -> usize {
        self.given.len() + self.spellings.len()
    }

    pub fn is_empty(&self) -> bool {
        self.given.is_empty()
    }

    /// The spelling at `place`. A pattern's index is the place of the spelling that was given.
    #[inline]
    pub fn get(&self, place: usize) -> Pattern<'_> {
        let (bytes, index) = match place.checked_sub(self.given.len()) {
            None => (self.given.get(place), place),
            Some(other) => (self.spellings.get(other), self.spelt_indices[other] as usize),
        };
        Pattern { bytes, index, list: self }
    }

    pub fn iter(&self) -> impl Iterator<Item = Pattern<'_>> {
        (0..self.len()).map(|place| self.get(place))
    }

    /// What the pattern at `index` is called: by its name, or else by itself.
    pub fn label(&self, index: usize) -> &[u8] {
        let pattern = self.get(index);
        pattern.name().filter(|name| !name.is_empty()).unwrap_or(pattern.bytes)
    }
}

impl<'a> Pattern<'a> {
    /// `None` for a pattern on the command line.
    pub fn origin(self) -> Option<Origin<'a>> {
        let runs = &self.list.runs;
        let run = runs[..runs.partition_point(|run| run.first_index <= self.index)].last()?;
        Some(Origin { line: run.origin.line + (self.index - run.first_index), ..run.origin })
    }

    /// What its row of a table calls it, which may be empty.
    pub fn name(self) -> Option<&'a [u8]> {
        let Patterns { names, first_named, .. } = self.list;
        self.index.checked_sub(*first_named).filter(|&row| row < names.len()).map(|row| names.get(row))
    }

    /// How messages name it.
    pub fn named(self) -> String {
        let origin =
            self.origin().map(|Origin { path, line }| format!("{}:{line}: ", shown(path.as_os_str())));
        format!("{}'{}'", origin.unwrap_or_default(), escaped(&self.bytes[..self.bytes.len().min(80)]))
    }

    /// Whether it is a line of a file of `-f`.
    pub fn is_from_list(self) -> bool {
        self.origin().is_some() && self.name().is_none()
    }
}
