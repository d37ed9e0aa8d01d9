//! Cuts text into the *units* that are folded one by one, by a table of characters.
//!
//! A unit is a *letter*, which is any character with the marks after it, or else a *gap*, which is the blanks after a
//! letter with any marks among them. No match starts or ends within a unit.

use alloc::boxed::Box;
use alloc::string::String;
use core::ops::Range;
use std::sync::OnceLock;

use super::cases::cases_of;
use super::forms::{CharKind, Forms, Level};
use super::suspects::Suspects;
use crate::simd::Isa;
use crate::text::scripts::Role;
use crate::text::utf8::{CHAR_LEN, Decoded, char_around, complete_len, decode, decode_last};
use crate::word::operations;

/// A letter and its gap have at most so many bytes. Each further mark or blank is a unit by itself.
pub(super) const LONGEST_RUN: usize = 256;

/// The most bytes of text for one folded character: a run, and a control before it.
pub(super) const MOST_PER_CHAR: usize = LONGEST_RUN + 2 * CHAR_LEN;

/// So many bytes hold the ligatures of Latin and Arabic.
const LONGEST_REPLACEMENT: usize = 8;

const PAGE_LEN: usize = 128;

/// The table covers the first two planes. Beyond them, only ideographs are in much use.
const PAGE_COUNT: usize = 0x2_0000 / PAGE_LEN;

/// What becomes of a character that is a unit by itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Change {
    /// It stays, or it only changes case, which is left to the engine.
    Kept,
    /// It becomes the first `len` of these bytes.
    Replaced { bytes: [u8; LONGEST_REPLACEMENT], len: u8, is_expansion: bool },
    /// It must be folded each time.
    Other,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) kind: CharKind,
    pub(super) change: Change,
}

impl Entry {
    const MALFORMED: Entry = Entry { kind: CharKind::Control, change: Change::Kept };

    /// Whether the character belongs to the letter before it, or to that one's gap.
    #[inline]
    pub(super) fn trails(self) -> bool {
        matches!(self.kind, CharKind::Mark | CharKind::Blank)
    }
}

/// The characters under one level. A process has one table for each, and fills its pages as they are needed.
pub(super) struct Table {
    forms: Forms,
    /// Only a program that asks for a level names these, and so links Unicode's tables of normal forms.
    kind_of: fn(Forms, char) -> CharKind,
    fold: fn(Forms, &str, &mut String),
    pages: Box<[OnceLock<Box<[Entry; PAGE_LEN]>>]>,
    pub(super) suspects: Suspects,
}

impl Table {
    pub(super) fn shared(forms: Forms) -> &'static Table {
        static TABLES: [[OnceLock<Table>; 2]; 3] = [const { [const { OnceLock::new() }; 2] }; 3];
        TABLES[forms.level as usize][usize::from(forms.ignores_case)].get_or_init(|| {
            let pages = (0..PAGE_COUNT).map(|_| OnceLock::new()).collect();
            let suspects = Suspects::none(Isa::best());
            let table = Table { forms, kind_of: Forms::kind_of, fold: Forms::fold, pages, suspects };
            Table { suspects: table.find_suspects(), ..table }
        })
    }

    /// Every pair of bytes that begins a character which may change, or may change the one before it.
    fn find_suspects(&self) -> Suspects {
        let mut suspects = Suspects::none(Isa::best());
        for char in '\u{80}'..='\u{FFFF}' {
            let mut bytes = [0; CHAR_LEN];
            char.encode_utf8(&mut bytes);
            if !suspects.contains(bytes[0], bytes[1]) {
                let entry = self.describe(char.into());
                if entry.trails() || entry.change != Change::Kept {
                    suspects.add(bytes[0], bytes[1]);
                }
            }
        }
        (0xF0..=0xF4).for_each(|lead| (0x80..0xC0).for_each(|second| suspects.add(lead, second)));
        if self.forms.level == Level::Loose {
            suspects.add_blanks();
        }
        suspects
    }

    /// Appends the folded form of a unit.
    pub(super) fn fold(&self, unit: &str, out: &mut String) {
        (self.fold)(self.forms, unit, out);
    }

    #[cold]
    fn describe(&self, code: u32) -> Entry {
        let Some(char) = char::from_u32(code) else { return Entry::MALFORMED };
        if is_plain(char) {
            return Entry { kind: CharKind::Base, change: Change::Kept };
        }
        let kind = (self.kind_of)(self.forms, char);
        let mut folded = String::new();
        self.fold(char.encode_utf8(&mut [0; CHAR_LEN]), &mut folded);
        let is_base = |char: char| (self.kind_of)(self.forms, char) != CharKind::Mark;
        // A search for ASCII patterns folds only A–Z.
        let is_case = |other: char| char.is_ascii() == other.is_ascii() && cases_of(char).contains(&other);
        let count = folded.chars().count();
        let change = match folded.chars().next() {
            _ if Role::of_proxy(char).is_some() => Change::Other,
            Some(only) if count == 1 && (only == char || (self.forms.ignores_case && is_case(only))) => {
                Change::Kept
            }
            _ if folded.len() <= LONGEST_REPLACEMENT && folded.chars().skip(1).all(is_base) => {
                let bytes = core::array::from_fn(|at| folded.as_bytes().get(at).copied().unwrap_or(0));
                Change::Replaced { bytes, len: folded.len() as u8, is_expansion: count > 1 }
            }
            _ => Change::Other,
        };
        Entry { kind, change }
    }

    #[inline]
    pub(super) fn entry(&self, code: u32) -> Entry {
        let Some(page) = self.pages.get(code as usize / PAGE_LEN) else { return self.describe(code) };
        let first = code - code % PAGE_LEN as u32;
        let fill = || Box::new(core::array::from_fn(|at| self.describe(first + at as u32)));
        page.get_or_init(fill)[code as usize % PAGE_LEN]
    }

    /// The entry and the end of the character at `at`.
    #[inline]
    pub(super) fn char_at(&self, text: &[u8], at: usize) -> (Entry, usize) {
        let decoded = decode(&text[at..]);
        (self.entry(decoded.code), at + decoded.len)
    }

    /// The unit that holds the character at `at`.
    pub(super) fn unit_at(&self, text: &[u8], at: usize) -> Unit {
        let (mut entry, end) = self.char_at(text, at);
        let mut start = at;
        let mut gap_start = None;
        while entry.trails() {
            operations::count(1);
            gap_start = if entry.kind == CharKind::Blank { Some(start) } else { gap_start };
            let before = (start > 0).then(|| decode_last(&text[..start]));
            entry = before.map_or(Entry::MALFORMED, |before| self.entry(before.code));
            match before {
                Some(before) if entry.kind != CharKind::Control => start -= before.len,
                // What has no letter before it is all a gap.
                _ => gap_start = Some(start),
            }
            if end - start > LONGEST_RUN {
                return Unit { span: at..end, is_surplus: true };
            }
        }
        let takes = |next: Entry| match gap_start {
            Some(_) => next.trails(),
            None => next.kind == CharKind::Mark && entry.kind == CharKind::Base,
        };
        let mut span = gap_start.unwrap_or(start)..end;
        while span.end < text.len() {
            let (next, next_end) = self.char_at(text, span.end);
            if !takes(next) || next_end - start > LONGEST_RUN {
                break;
            }
            span.end = next_end;
        }
        Unit { span, is_surplus: false }
    }

    /// The start of the unit that holds the byte at `at`, or the text's end.
    pub(super) fn unit_start(&self, text: &[u8], at: usize) -> usize {
        if at >= text.len() { text.len() } else { self.unit_at(text, char_around(text, at).start).span.start }
    }

    /// The length of the units that more text cannot change.
    pub(super) fn known_len(&self, text: &[u8]) -> usize {
        let text = &text[..complete_len(text)];
        match text.len().checked_sub(1) {
            Some(last) if self.entry(decode_last(text).code).kind != CharKind::Control => {
                self.unit_start(text, last)
            }
            _ => text.len(),
        }
    }

    /// A unit's start, from which the text up to `at` folds to at least `count` characters, or else 0.
    pub(super) fn before(&self, text: &[u8], at: usize, count: usize) -> usize {
        let mut rest = &text[..self.unit_start(text, at)];
        self.pass(count, || {
            let decoded = (!rest.is_empty()).then(|| decode_last(rest))?;
            rest = &rest[..rest.len() - decoded.len];
            Some(decoded)
        });
        self.unit_start(text, rest.len())
    }

    /// A unit's start, up to which the text from `at` folds to at least `count` characters, or else the text's end.
    pub(super) fn after(&self, text: &[u8], at: usize, count: usize) -> usize {
        let mut rest = &text[at..];
        // The last letter's marks may follow, and it then does not count.
        self.pass(count + 1, || {
            let decoded = (!rest.is_empty()).then(|| decode(rest))?;
            rest = &rest[decoded.len..];
            Some(decoded)
        });
        self.unit_start(text, text.len() - rest.len())
    }

    /// Takes characters, in either direction, until they are sure to fold to `count`.
    fn pass(&self, mut count: usize, mut next: impl FnMut() -> Option<Decoded>) {
        let mut run_len = 0;
        while count > 0
            && let Some(decoded) = next()
        {
            run_len = if self.entry(decoded.code).trails() { run_len + decoded.len } else { 0 };
            // A letter gives a character, and so does each mark or blank beyond a run's limit.
            if run_len == 0 || run_len >= LONGEST_RUN + CHAR_LEN {
                count -= 1;
                run_len = run_len.saturating_sub(CHAR_LEN);
            }
        }
    }
}

pub(super) struct Unit {
    pub(super) span: Range<usize>,
    /// Whether it is a mark or a blank beyond a run's limit.
    pub(super) is_surplus: bool,
}

/// The unified ideographs, the syllables of Hangul and private use. They are most characters, and never change.
fn is_plain(char: char) -> bool {
    matches!(u32::from(char), 0x3400..0xA000 | 0xAC00..0xD7A4 | 0xE000..0xF900 | 0x2_0000..0x2_F800)
}
