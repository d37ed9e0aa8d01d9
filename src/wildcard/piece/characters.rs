//! Finds a piece whose items are characters, by the shift-and algorithm.
//!
//! The *state* has a bit for each item, which is set if the items up to it match the text just read. That is
//! O(m/64) for each character.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::found::Found;
use super::text::Text;
use crate::engine::ExactOptions;
use crate::memmem::Finder;
use crate::text::utf8::{CHAR_LEN, Decoded, char_around, decode, decode_last};
use crate::wildcard::syntax::{Character, ErrorKind};
use crate::word::operations;

/// The most bits in the table of one piece.
const MOST_TABLE_BITS: u64 = 1 << 30;

/// The search for a prefix asks for this many bytes at a time.
const SKIP_LEN: u64 = 64 << 10;

#[derive(Clone)]
pub(crate) struct Characters {
    pub(crate) items: Vec<Character>,
    /// The number of items up to the first that repeats.
    pub(crate) head_count: usize,
    /// The codes that items take, in rising order. A code's *class* is its place here plus one, and 0 is any other.
    codes: Vec<u64>,
    /// The classes of ASCII.
    ascii_classes: [u8; 128],
    /// For each class, a bit for each item that takes it.
    table: Vec<u64>,
    /// A bit for each item that repeats.
    loops: Vec<u64>,
    /// The literal that every match starts with. It may be empty.
    prefix: Finder<'static>,
}

/// The partial matches of one pass over a text.
struct State {
    /// The first word, which for most pieces is the only one, needs no allocation.
    first: u64,
    rest: Vec<u64>,
    is_empty: bool,
}

impl State {
    fn has(&self, item: usize) -> bool {
        let word = if item < 64 { self.first } else { self.rest[item / 64 - 1] };
        word >> (item % 64) & 1 == 1
    }
}

impl Characters {
    pub(crate) fn new(items: Vec<Character>, exact: ExactOptions) -> Result<Characters, ErrorKind> {
        let mut codes =
            Vec::from_iter(items.iter().flat_map(|item| &item.codes).map(|&code| u64::from(code)));
        codes.sort_unstable();
        codes.dedup();
        if codes.len() as u64 * items.len() as u64 > MOST_TABLE_BITS {
            return Err(ErrorKind::TooManyCharacters);
        }
        let class_of = |code: u32| codes.binary_search(&code.into()).map_or(0, |place| place + 1);
        let words = items.len().div_ceil(64).max(1);
        let bits_where = |holds: fn(&Character) -> bool| {
            let mut bits = vec![0; words];
            items
                .iter()
                .enumerate()
                .for_each(|(at, item)| bits[at / 64] |= u64::from(holds(item)) << (at % 64));
            bits
        };
        let mut table = bits_where(|item| item.codes.is_empty()).repeat(codes.len() + 1);
        for (at, item) in items.iter().enumerate() {
            item.codes.iter().for_each(|&code| table[class_of(code) * words + at / 64] |= 1 << (at % 64));
        }
        let head_count = items.iter().position(|item| item.repeats).map_or(items.len(), |first| first + 1);
        let literals = items[..head_count].iter().take_while(|item| item.is_literal());
        Ok(Characters {
            head_count,
            ascii_classes: core::array::from_fn(|code| class_of(code as u32) as u8),
            table,
            loops: bits_where(|item| item.repeats),
            prefix: exact.finder(literals.flat_map(|item| &item.bytes).copied().collect()),
            codes,
            items,
        })
    }

    pub(crate) fn repeats(&self) -> bool {
        self.head_count > 0 && self.items[self.head_count - 1].repeats
    }

    pub(crate) fn memory_usage(&self) -> usize {
        let items =
            self.items.iter().map(|item| size_of_val(item) + size_of_val(&*item.codes) + item.bytes.len());
        let words = self.codes.capacity() + self.table.len() + self.loops.len();
        size_of_val(self) + items.sum::<usize>() + 8 * words + self.prefix.needle().len()
    }

    fn empty_state(&self) -> State {
        State { first: 0, rest: vec![0; self.loops.len() - 1], is_empty: true }
    }

    /// The items that take a character.
    #[inline]
    fn taking(&self, code: u32) -> &[u64] {
        let class = match self.ascii_classes.get(code as usize) {
            Some(&class) => class.into(),
            None => self.codes.binary_search(&code.into()).map_or(0, |place| place + 1),
        };
        operations::count(self.loops.len());
        &self.table[class * self.loops.len()..][..self.loops.len()]
    }

    /// Reads the next character, with which a match may begin if it `may_start`.
    #[inline]
    fn step(&self, state: &mut State, code: u32, may_start: bool, may_repeat: bool) {
        let repeating = if may_repeat { u64::MAX } else { 0 };
        let mut carry = u64::from(may_start);
        let mut any = 0;
        let words = core::iter::once(&mut state.first).chain(&mut state.rest);
        for ((word, taking), loops) in words.zip(self.taking(code)).zip(&self.loops) {
            let before = *word;
            *word = (before << 1 | carry | (before & loops & repeating)) & taking;
            carry = before >> 63;
            any |= *word;
        }
        state.is_empty = any == 0;
    }

    /// Reads the character before. A bit then says that the items from it on match the text read.
    fn step_back(&self, state: &mut State, code: u32, may_end: bool) {
        let last_item = self.items.len() - 1;
        let mut carry = u64::from(may_end) << (last_item % 64);
        let mut any = 0;
        let words = state.rest.iter_mut().rev().chain([&mut state.first]);
        for ((word, taking), loops) in words.zip(self.taking(code).iter().rev()).zip(self.loops.iter().rev())
        {
            let before = *word;
            *word = (before >> 1 | carry | (before & loops)) & taking;
            carry = before << 63;
            any |= *word;
        }
        state.is_empty = any == 0;
    }

    /// The first match that lies within `range`, whose end lies within no character.
    pub(crate) fn find<T: Text>(
        &self,
        text: &mut T,
        range: Range<u64>,
    ) -> Result<Option<Found<u64>>, T::Error> {
        let from = text.next_char_start(range.start)?;
        if self.items.is_empty() {
            return Ok((from <= range.end).then_some(Found { start: from, earliest_end: from, end: from }));
        }
        let Some(earliest_end) = self.earliest_end(text, from..range.end)? else { return Ok(None) };
        let start = self.first_start(text, from..earliest_end)?;
        let end = if self.repeats() { self.last_end(text, start..range.end)? } else { earliest_end };
        Ok(Some(Found { start, earliest_end, end }))
    }

    fn earliest_end<T: Text>(&self, text: &mut T, range: Range<u64>) -> Result<Option<u64>, T::Error> {
        let prefix_len = self.prefix.needle().len() as u64;
        let mut state = self.empty_state();
        let mut at = range.start;
        while at < range.end {
            if state.is_empty && prefix_len > 0 {
                let skip_len = SKIP_LEN.max(prefix_len);
                let found = self.prefix.find(text.bytes(at..range.end.min(at + skip_len + prefix_len))?);
                at += found.map_or(skip_len, |distance| distance as u64);
                if found.is_none() {
                    continue;
                }
            }
            let next = first_in(text, at..range.end)?;
            at += next.len as u64;
            self.step(&mut state, next.code, true, true);
            if state.has(self.items.len() - 1) {
                return Ok(Some(at));
            }
        }
        Ok(None)
    }

    /// The start of the longest match that ends `range`. There must be one.
    fn first_start<T: Text>(&self, text: &mut T, range: Range<u64>) -> Result<u64, T::Error> {
        let mut state = self.empty_state();
        let mut start = range.end;
        let mut at = range.end;
        while at > range.start && (at == range.end || !state.is_empty) {
            let previous = decode_last(text.bytes(range.start.max(at.saturating_sub(CHAR_LEN as u64))..at)?);
            self.step_back(&mut state, previous.code, at == range.end);
            at -= previous.len as u64;
            start = if state.has(0) { at } else { start };
        }
        Ok(start)
    }

    /// The end of the longest match that begins `range`. There must be one.
    fn last_end<T: Text>(&self, text: &mut T, range: Range<u64>) -> Result<u64, T::Error> {
        let mut state = self.empty_state();
        let mut end = range.start;
        let mut at = range.start;
        while at < range.end && (at == range.start || !state.is_empty) {
            let next = first_in(text, at..range.end)?;
            self.step(&mut state, next.code, at == range.start, true);
            at += next.len as u64;
            end = if state.has(self.items.len() - 1) { at } else { end };
        }
        Ok(end)
    }

    /// Reports the matches of the head that begin in `starts`, in rising order.
    pub(crate) fn heads(&self, text: &[u8], starts: Range<usize>, found: &mut dyn FnMut(Range<usize>)) {
        let starts = starts.start..starts.end.min(text.len() + 1);
        if self.items.is_empty() || starts.is_empty() {
            return starts.filter(|&at| char_around(text, at).is_empty()).for_each(|at| found(at..at));
        }
        let mut state = self.empty_state();
        let mut at = char_around(text, starts.start).end;
        // A second offset follows, and catches up with a match's start only when one is found.
        let mut start = at;
        let mut chars_between = 0;
        while at < text.len() && (at < starts.end || !state.is_empty) {
            let next = decode(&text[at..]);
            self.step(&mut state, next.code, at < starts.end, false);
            at += next.len;
            chars_between += 1;
            if state.has(self.head_count - 1) {
                for _ in self.head_count..core::mem::replace(&mut chars_between, self.head_count) {
                    start += decode(&text[start..]).len;
                }
                found(start..at);
            }
        }
    }
}

/// The first character in a range that is not empty.
#[inline]
fn first_in<T: Text>(text: &mut T, range: Range<u64>) -> Result<Decoded, T::Error> {
    Ok(decode(text.bytes(range.start..range.end.min(range.start + CHAR_LEN as u64))?))
}
