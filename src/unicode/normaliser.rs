//! Folds patterns and text by a [`Level`].
//!
//! A letter whose marks do not compose with it becomes one [proxy](crate::text::scripts). So every engine counts it as
//! one character, and none can match a part of it.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;
use std::collections::HashMap;

use super::copy::{Folded, Rules};
use super::forms::{CharKind, Forms, Level};
use super::memo::{Key, Memo};
use super::suspects::Suspects;
use super::units::{Change, Entry, LONGEST_RUN, Table, Unit};
use crate::simd::Isa;
use crate::text::scripts::{PROXY_COUNT, Role};
use crate::text::utf8::{CHAR_LEN, continues_char};

pub(crate) struct Normaliser {
    pub(super) table: &'static Table,
    suspects: Suspects,
    /// The patterns' letters that need a proxy. All others share those of the number 0.
    proxies: HashMap<Box<str>, char>,
    memo: Memo,
}

impl Normaliser {
    pub(crate) fn new(level: Level, ignores_case: bool, isa: Isa) -> Normaliser {
        let table = Table::shared(Forms { level, ignores_case: ignores_case || level == Level::Loose });
        let mut suspects = table.suspects;
        suspects.isa = isa;
        Normaliser { table, suspects, proxies: HashMap::new(), memo: Memo::new() }
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.memo.memory_usage()
            + self.proxies.capacity() * size_of::<(Box<str>, char)>()
            + self.proxies.keys().map(|letter| letter.len()).sum::<usize>()
    }

    /// Whether the patterns have more letters that need a proxy than there are proxies.
    pub(crate) fn is_overfull(&self) -> bool {
        self.proxies.len() >= PROXY_COUNT
    }

    /// Folds a pattern, and gives its letters their own proxies.
    pub(crate) fn fold_pattern(&mut self, pattern: &[u8]) -> Vec<u8> {
        let mut at = if pattern.is_ascii() { pattern.len() } else { 0 };
        while at < pattern.len() {
            let unit = self.table.unit_at(pattern, at).span;
            at = unit.end;
            let mut folded = String::new();
            if let Ok(unit) = str::from_utf8(&pattern[unit])
                && !self.stays(unit)
            {
                self.table.fold(unit, &mut folded);
            }
            for (role, letter) in
                letters(self.table, &folded).filter_map(|letter| Some((proxy_role(letter)?, letter)))
            {
                let number = self.proxies.len() + 1;
                self.proxies.entry(letter.into()).or_insert_with(|| role.proxy(number));
            }
        }
        self.folded(pattern, 0..pattern.len()).bytes(pattern).into()
    }

    /// Whether `unit` is one character that does not change.
    fn stays(&self, unit: &str) -> bool {
        let (entry, end) = self.table.char_at(unit.as_bytes(), 0);
        entry.change == Change::Kept && end == unit.len()
    }

    /// Folds a unit of one character.
    #[inline]
    fn fold_char(&self, text: &[u8], span: Range<usize>, entry: Entry, out: &mut Folded) {
        match entry.change {
            Change::Kept => {}
            Change::Replaced { bytes, len: len @ 1.., is_expansion } => {
                out.replace(text, span, &bytes[..len.into()], is_expansion)
            }
            _ => self.fold_unit(text, span, out),
        }
    }

    #[inline(never)]
    fn fold_unit(&self, text: &[u8], span: Range<usize>, out: &mut Folded) {
        let unit = str::from_utf8(&text[span.clone()]).unwrap_or_default();
        let key = Key::of(unit);
        if let Some(char) = key.and_then(|key| self.memo.get(key)) {
            return out.replace(text, span, char.encode_utf8(&mut [0; CHAR_LEN]).as_bytes(), false);
        }
        let mut folded = String::new();
        let mut with_proxies = String::new();
        self.table.fold(unit, &mut folded);
        for letter in letters(self.table, &folded) {
            match proxy_role(letter) {
                Some(role) => with_proxies.push(self.proxies.get(letter).copied().unwrap_or(role.proxy(0))),
                None => with_proxies.push_str(letter),
            }
        }
        if let (Some(key), Ok(only)) = (key, with_proxies.parse::<char>()) {
            self.memo.insert(key, only);
        }
        // Malformed bytes must not meet and become a character.
        if !(folded.is_empty() && text.get(span.end).copied().is_some_and(continues_char)) {
            out.replace(text, span, with_proxies.as_bytes(), with_proxies.chars().nth(1).is_some());
        }
    }

    /// Folds the unit that holds the character at `at`, and returns its end.
    #[inline(never)]
    fn mend_unit(&self, text: &[u8], at: usize, out: &mut Folded) -> usize {
        let Unit { span, is_surplus } = self.table.unit_at(text, at);
        if !is_surplus {
            match self.table.char_at(text, span.start) {
                (entry, end) if end == span.end => self.fold_char(text, span.clone(), entry, out),
                _ => self.fold_unit(text, span.clone(), out),
            }
            return span.end;
        }
        let mut start = at;
        while start < out.span().end {
            let (entry, end) = self.table.char_at(text, start);
            match entry {
                _ if !entry.trails() => break,
                // What lies beyond the limit does not vanish, which bounds the length of a match.
                Entry { change: Change::Replaced { len: 0, .. }, .. } => {}
                _ => self.fold_char(text, start..end, entry, out),
            }
            start = end;
        }
        start
    }
}

/// The spans that are folded must start and end with units.
impl Rules for Normaliser {
    fn suspects(&self) -> &Suspects {
        &self.suspects
    }

    #[inline]
    fn mend(&self, text: &[u8], at: usize, out: &mut Folded) -> usize {
        if let Some(end) = end_of_ascii_gap(text, at) {
            out.replace(text, at..end, b" ", false);
            return end;
        }
        let (entry, end) = self.table.char_at(text, at);
        let may_have_mark = || {
            text.get(end)
                .is_some_and(|&next| next >= 0x80 && self.table.char_at(text, end).0.kind == CharKind::Mark)
        };
        if entry.trails() || (entry.change != Change::Kept && may_have_mark()) {
            return self.mend_unit(text, at, out);
        }
        self.fold_char(text, at..end, entry, out);
        end
    }
}

/// The end of the gap that starts at `at`, if it and its neighbours are ASCII, as in indented text.
#[inline]
fn end_of_ascii_gap(text: &[u8], at: usize) -> Option<usize> {
    let is_blank = |byte: &u8| matches!(byte, b' ' | b'\t');
    let is_solid = |byte: &u8| byte.is_ascii() && !is_blank(byte);
    if !is_blank(&text[at]) || !text[..at].last().is_none_or(is_solid) {
        return None;
    }
    let end = at + text[at..].iter().take(LONGEST_RUN - 1).take_while(|byte| is_blank(byte)).count();
    text.get(end).is_none_or(is_solid).then_some(end)
}

/// Each character of `folded` with its marks.
fn letters<'a>(table: &'a Table, mut folded: &'a str) -> impl Iterator<Item = &'a str> {
    core::iter::from_fn(move || {
        let mut later = folded.char_indices();
        later.next()?;
        let next_letter = later.find(|&(_, char)| table.entry(char.into()).kind != CharKind::Mark);
        let (letter, rest) = folded.split_at(next_letter.map_or(folded.len(), |(start, _)| start));
        folded = rest;
        Some(letter)
    })
}

/// The role of the proxy that `letter` needs, if it has marks or would itself be taken for a proxy.
fn proxy_role(letter: &str) -> Option<Role> {
    let base = letter.chars().next()?;
    (letter.len() > base.len_utf8() || Role::of_proxy(base).is_some()).then(|| Role::of(base))
}
