//! One interface to the library's searchers, and long searches in blocks between which signals are handled.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;

use packmatch::dictionary::{Dictionary, Match};
use packmatch::memmem::{Finder, FinderRev};
use packmatch::unicode::Caseless;
use packmatch::wildcard::{self, Set};
use pyo3::prelude::*;

use crate::haystack::{Kind, Text, continues_char};

/// The slowest searches take a tenth of a second for this.
pub const BLOCK_LEN: usize = 2 << 20;

/// The most bytes in a character, and so around a match that bear on whole words.
pub const CHAR_LEN: usize = 4;

/// A match's start and end, and its pattern's index.
pub type Occurrence = (usize, usize, usize);

#[allow(clippy::large_enum_variant, reason = "a searcher has few, and a box would slow short calls")]
pub enum Method {
    Literal(Finder<'static>, FinderRev<'static>),
    Dictionary(Dictionary),
    Caseless(Caseless),
    Wildcards(Set),
}

pub struct Engine {
    pub method: Method,
    pub whole_words: bool,
    /// The most bytes in a match, if there is a bound.
    pub longest_len: Option<usize>,
}

fn occurrence(found: Match) -> Occurrence {
    (found.start(), found.end(), found.pattern())
}

impl Engine {
    pub fn new(method: Method, whole_words: bool) -> Engine {
        let longest_len = match &method {
            Method::Literal(finder, _) => Some(finder.needle().len()),
            Method::Dictionary(dictionary) => Some(dictionary.longest_len().max(1)),
            Method::Caseless(caseless) => Some(caseless.longest_len().max(1)),
            Method::Wildcards(set) => {
                set.patterns().iter().try_fold(0, |len, own| Some(own.max_len()?.max(len)))
            }
        };
        Engine { method, whole_words, longest_len }
    }

    #[inline]
    pub fn first(&self, text: &[u8]) -> Option<Occurrence> {
        match &self.method {
            Method::Literal(finder, _) => {
                finder.find(text).map(|start| (start, start + finder.needle().len(), 0))
            }
            Method::Dictionary(dictionary) => dictionary.find(text).map(occurrence),
            Method::Caseless(caseless) => caseless.find(text).map(occurrence),
            Method::Wildcards(set) => match set.patterns() {
                [one] => one.find(text).map(|span| (span.start, span.end, 0)),
                _ => set.find(text).map(occurrence),
            },
        }
    }

    #[inline]
    pub fn is_match(&self, text: &[u8]) -> bool {
        if let Method::Dictionary(own) = &self.method {
            own.is_match(text)
        } else {
            self.first(text).is_some()
        }
    }

    pub fn check_overlap(&self) -> Result<(), wildcard::Error> {
        if let Method::Wildcards(set) = &self.method {
            set.find_overlapping_iter(b"").map(drop)
        } else {
            Ok(())
        }
    }

    /// Reports the matches until `report` returns false. Overlaps have been [checked](Self::check_overlap).
    #[inline]
    pub fn each(&self, text: &[u8], overlapping: bool, report: impl FnMut(Occurrence) -> bool) {
        let of_len = |len: usize| move |start: usize| (start, start + len, 0);
        match (&self.method, overlapping) {
            (Method::Literal(own, _), false) => {
                own.find_iter(text).map(of_len(own.needle().len())).all(report)
            }
            (Method::Literal(own, _), true) => {
                own.find_overlapping_iter(text).map(of_len(own.needle().len())).all(report)
            }
            (Method::Dictionary(own), false) => own.find_iter(text).map(occurrence).all(report),
            (Method::Dictionary(own), true) => own.find_overlapping_iter(text).map(occurrence).all(report),
            (Method::Caseless(own), false) => own.find_iter(text).map(occurrence).all(report),
            (Method::Caseless(own), true) => own.find_overlapping_iter(text).map(occurrence).all(report),
            (Method::Wildcards(set), _) => match (set.patterns(), overlapping) {
                ([one], false) => one.find_iter(text).map(|span| (span.start, span.end, 0)).all(report),
                ([one], true) if one.fixed_len().is_some() => one
                    .find_overlapping_iter(text)
                    .into_iter()
                    .flatten()
                    .map(of_len(one.max_len().unwrap_or(0)))
                    .all(report),
                (_, false) => set.find_iter(text).map(occurrence).all(report),
                (_, true) => {
                    set.find_overlapping_iter(text).into_iter().flatten().map(occurrence).all(report)
                }
            },
        };
    }

    pub fn count(&self, text: &mut Text, overlapping: bool) -> PyResult<usize> {
        // One needle is counted many matches at a time.
        if let Method::Literal(finder, _) = &self.method
            && !finder.needle().is_empty()
            && text.bytes().len() <= 32 * BLOCK_LEN
        {
            let bytes = text.bytes();
            return Ok(if overlapping {
                finder.find_overlapping_iter(bytes).count()
            } else {
                finder.find_iter(bytes).count()
            });
        }
        let mut count = 0;
        self.scan(text, 0..usize::MAX, overlapping, |_| (count += 1, true).1).map(|_| count)
    }

    /// Reports the matches that begin in `starts`. Once `report` returns false, only those at the same start
    /// follow. Returns the start from which to go on.
    pub fn scan(
        &self,
        text: &mut Text,
        starts: Range<usize>,
        overlapping: bool,
        mut report: impl FnMut(Occurrence) -> bool,
    ) -> PyResult<usize> {
        let len = text.bytes().len();
        let (mut from, mut end) = (starts.start, starts.end.min(len + 1));
        if let (Method::Wildcards(set), None, true) =
            (&self.method, self.longest_len, len.saturating_sub(from) > BLOCK_LEN)
        {
            return scan_unbounded(set, text, from..end, overlapping, report);
        }
        while from < end {
            let (bytes, longest) = (text.bytes(), self.longest_len.unwrap_or(BLOCK_LEN));
            let mut until = end.min(from + BLOCK_LEN.max(4 * longest));
            // The library would take the block's start for the edge of a word.
            let origin = (from..until)
                .find(|&at| !self.whole_words || !is_in_word(bytes, at))
                .unwrap_or(until)
                .min(len);
            self.each(
                &bytes[origin..len.min(until + longest + CHAR_LEN)],
                overlapping,
                |(start, stop, pattern)| {
                    let (start, stop) = (origin + start, origin + stop);
                    if start >= until {
                        return false;
                    }
                    let splits_char = start == stop
                        && text.kind == Kind::Utf8
                        && bytes.get(start).copied().is_some_and(continues_char);
                    from = if overlapping { from } else { stop };
                    if !splits_char && !report((start, stop, pattern)) {
                        (until, end) = (start + 1, start + 1);
                        return overlapping;
                    }
                    true
                },
            );
            from = from.max(until);
            if from < end {
                text.poll()?;
            }
        }
        Ok(from)
    }
}

/// Whether `at` lies within a character, or after a letter, a digit or `_`.
fn is_in_word(text: &[u8], at: usize) -> bool {
    let near = at.saturating_sub(CHAR_LEN);
    let char_at = |start: usize| {
        text[start..text.len().min(start + CHAR_LEN)].utf8_chunks().next()?.valid().chars().next()
    };
    (near..at).filter_map(|start| Some((start, char_at(start)?))).any(|(start, char)| {
        start + char.len_utf8() > at
            || (start + char.len_utf8() == at && (char.is_alphanumeric() || char == '_'))
    })
}

/// A text as a reader, which handles signals between reads.
struct Polling<'a, 'b>(&'a mut Text<'b>, u64);

impl Read for Polling<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.poll().map_err(io::Error::other)?;
        self.0
            .bytes()
            .get(self.1 as usize..)
            .unwrap_or_default()
            .read(buffer)
            .inspect(|&count| self.1 += count as u64)
    }
}

impl Seek for Polling<'_, '_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let mut cursor = Cursor::new(self.0.bytes());
        cursor.set_position(self.1);
        cursor.seek(target).inspect(|&position| self.1 = position)
    }
}

fn scan_unbounded(
    set: &Set,
    text: &mut Text,
    Range { start: origin, mut end }: Range<usize>,
    overlapping: bool,
    mut report: impl FnMut(Occurrence) -> bool,
) -> PyResult<usize> {
    let reader = Polling(text, origin as u64);
    for found in if overlapping { set.seek_overlapping_iter(reader)? } else { set.seek_iter(reader)? } {
        let found = found?;
        let (start, stop) = (origin + found.start() as usize, origin + found.end() as usize);
        if start >= end {
            break;
        }
        if !report((start, stop, found.pattern())) {
            end = start + 1;
            if !overlapping {
                return Ok(end.max(stop));
            }
        }
    }
    Ok(end)
}
