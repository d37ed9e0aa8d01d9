//! Chooses the library's searcher for the patterns, and gives all of them one interface.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use packmatch::Backend;
use packmatch::dictionary::{self, Dictionary, DictionaryBuilder};
use packmatch::memmem::{Finder, FinderBuilder};
use packmatch::wildcard::Pattern;

use crate::args::Args;
use crate::terminal::escaped;

#[derive(Clone, Copy, Debug)]
pub struct Hit {
    pub start: usize,
    pub end: usize,
    /// The pattern's index among those given.
    pub pattern: usize,
}

enum Method {
    /// Every pattern is empty.
    None,
    Literal(Finder<'static>),
    Dictionary(Dictionary),
    /// Wildcard patterns of fixed length, each with that length.
    Fixed(Vec<(Pattern, usize)>),
    Variable(Pattern),
}

pub struct Matcher {
    method: Method,
    /// The indices of the patterns that are not empty.
    indices: Vec<usize>,
    /// Whether a pattern is empty.
    pub matches_every_line: bool,
    overlapping: bool,
    by_lines: bool,
}

impl Matcher {
    pub fn new(args: &Args, patterns: &[Vec<u8>]) -> Result<Matcher, String> {
        if args.hex && patterns.iter().any(|pattern| pattern.trim_ascii().is_empty()) {
            return Err("a hex signature is empty".into());
        }
        let (indices, proper): (Vec<usize>, Vec<&Vec<u8>>) =
            patterns.iter().enumerate().filter(|(_, pattern)| !pattern.is_empty()).unzip();
        let backend = args.backend.unwrap_or_else(Backend::best);
        let mut finder = FinderBuilder::new();
        finder.backend(backend).map_err(|error| error.to_string())?.ascii_case_insensitive(args.ignore_case);
        let method = match proper[..] {
            [] => Method::None,
            _ if args.wildcard || args.hex => wildcards(args, backend, &proper)?,
            [pattern] => Method::Literal(finder.build_forward(pattern).into_owned()),
            _ => {
                let mut builder = DictionaryBuilder::new();
                builder
                    .backend(backend)
                    .map_err(|error| error.to_string())?
                    .ascii_case_insensitive(args.ignore_case);
                Method::Dictionary(builder.build(&proper).map_err(|error| error.to_string())?)
            }
        };
        let matches_every_line = indices.len() < patterns.len();
        Ok(Matcher {
            method,
            indices,
            matches_every_line,
            overlapping: args.overlapping,
            by_lines: !args.hex,
        })
    }

    /// The length of the longest match, if there is a bound.
    pub fn longest_len(&self) -> Option<usize> {
        match &self.method {
            Method::None => Some(1),
            Method::Literal(finder) => Some(finder.needle().len()),
            Method::Dictionary(dictionary) => Some(dictionary.longest_len()),
            Method::Fixed(patterns) => patterns.iter().map(|&(_, len)| len).max(),
            Method::Variable(_) => None,
        }
    }

    /// How much to search at once. Threads need more, but their matches are held in memory.
    pub fn read_len(&self, threaded: bool) -> usize {
        match (&self.method, threaded) {
            (Method::Literal(_), true) => 1200 << 10,
            (_, true) => 512 << 10,
            (_, false) => 128 << 10,
        }
    }

    /// Reports the matches in order. Without a [bound](Self::longest_len), `text` must be one line.
    pub fn search<E>(
        &self,
        text: &[u8],
        threaded: bool,
        mut report: impl FnMut(Hit) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut hit = |start: usize, end: usize, pattern: usize| {
            report(Hit { start, end, pattern: self.indices[pattern] })
        };
        match &self.method {
            Method::None => Ok(()),
            Method::Literal(finder) => {
                let hit = |start: usize| hit(start, start + finder.needle().len(), 0);
                match (self.overlapping, threaded) {
                    (true, _) => finder.find_overlapping_iter(text).try_for_each(hit),
                    (false, true) => finder.par_find_all(text).into_iter().try_for_each(hit),
                    (false, false) => finder.find_iter(text).try_for_each(hit),
                }
            }
            Method::Dictionary(dictionary) => {
                let hit = |found: dictionary::Match| hit(found.start(), found.end(), found.pattern());
                match (self.overlapping, threaded) {
                    (true, _) => dictionary.find_overlapping_iter(text).try_for_each(hit),
                    (false, true) => dictionary.par_find_all(text).into_iter().try_for_each(hit),
                    (false, false) => dictionary.find_iter(text).try_for_each(hit),
                }
            }
            Method::Fixed(patterns) => self.merge(patterns, text, hit),
            Method::Variable(pattern) => {
                pattern.find_iter(text).try_for_each(|found| hit(found.start, found.end, 0))
            }
        }
    }

    /// Merges the patterns' matches as a dictionary would order them, less those that cross a line's end.
    fn merge<E>(
        &self,
        patterns: &[(Pattern, usize)],
        text: &[u8],
        mut hit: impl FnMut(usize, usize, usize) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut starts: Vec<_> =
            patterns.iter().flat_map(|(pattern, _)| pattern.find_overlapping_iter(text)).collect();
        let mut next_of = |index: usize| {
            starts[index].next().map(|start| (Reverse(start), patterns[index].1, Reverse(index)))
        };
        let mut heap: BinaryHeap<_> = (0..patterns.len()).filter_map(&mut next_of).collect();
        let (mut open_from, mut line_end) = (0, if self.by_lines { 0 } else { usize::MAX });
        while let Some((Reverse(start), len, Reverse(index))) = heap.pop() {
            heap.extend(next_of(index));
            if line_end <= start {
                line_end = packmatch::memchr(b'\n', &text[start..]).map_or(usize::MAX, |at| start + at);
            }
            if start + len <= line_end && (self.overlapping || start >= open_from) {
                open_from = start + len;
                hit(start, start + len, index)?;
            }
        }
        Ok(())
    }
}

fn wildcards(args: &Args, backend: Backend, sources: &[&Vec<u8>]) -> Result<Method, String> {
    let mut fixed = Vec::new();
    for source in sources {
        let parsed = if args.hex { Pattern::from_hex(source) } else { Pattern::new(source) };
        let pattern =
            parsed.map_err(|error| format!("'{}': {error}", escaped(&source[..source.len().min(80)])))?;
        let pattern = pattern.with_backend(backend).map_err(|error| error.to_string())?;
        match pattern.fixed_len() {
            Some(len) => fixed.push((pattern, len)),
            None if args.overlapping => {
                return Err("--overlapping cannot be used with a pattern that has + or *".into());
            }
            None if sources.len() > 1 => {
                return Err("a pattern that has + or * cannot be used with other patterns".into());
            }
            None => return Ok(Method::Variable(pattern)),
        }
    }
    Ok(Method::Fixed(fixed))
}
