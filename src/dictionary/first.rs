//! The search for a first match. It begins with no state to set up, and hands over to the scanner if it goes far.

use core::ops::Range;

use super::filter::Teddy;
use super::index::{Direct, Index, Verify};
use super::patterns::Hit;
use super::scanner::{MOST_DEBT, Scanner};
use super::tables::Tables;
use crate::simd::{BLOCK, Simd, dispatch, vectorized};

/// The quick search gives up after this many bytes or false candidates, since the scanner learns from the text.
const QUICK_LEN: usize = 16 << 10;
const QUICK_MISSES: u32 = 16;

/// The search block by block goes this far.
const NEAR_LEN: usize = 4 * BLOCK;

#[inline(always)]
pub(super) fn find(tables: &Tables, text: &[u8], from: usize) -> Hit {
    // A lexer's next delimiter is often the very next byte.
    if let Some(hit) = tables.lone_byte_at(text, from) {
        return hit;
    }
    find_with_filter(tables, text, from)
}

/// Kept apart, so that callers inline no dispatch.
fn find_with_filter(tables: &Tables, text: &[u8], from: usize) -> Hit {
    if let Some(bytes) = tables.only_bytes() {
        return bytes.find(text, from);
    }
    match (tables.filter.sole_teddy(), &tables.index) {
        (Some(teddy), Index::Direct(index)) => {
            dispatch!(tables.isa, v => vectorized!(find_in_first_block; v, tables, text, from, (teddy, index)))
        }
        _ => dispatch!(tables.isa, v => find_nearby(v, tables, text, from, text.len())),
    }
}

/// What to report at `start`, if that takes only a few instructions to tell.
#[inline(always)]
fn glance(tables: &Tables, index: &impl Verify, text: &[u8], start: usize) -> Option<Hit> {
    tables.lone_byte_at(text, start).or_else(|| index.glance(text, start))
}

/// What to report at `start`, where a glance cannot tell. All backends share this one copy.
#[inline(never)]
fn examine(tables: &Tables, index: &impl Verify, text: &[u8], start: usize, work: &mut usize) -> Hit {
    tables.examine(index, text, start, true, work)
}

/// Verifies the candidates that `mask` has from `base` on. Returns the search's answer, or `None` if it must go on.
/// Where they take too much `work`, the scanner gives the answer.
#[inline(always)]
fn verify_block(
    tables: &Tables,
    index: &impl Verify,
    text: &[u8],
    base: usize,
    mut mask: u64,
    work: &mut usize,
) -> Option<Hit> {
    while mask != 0 {
        let start = base + mask.trailing_zeros() as usize;
        let hit = match glance(tables, index, text, start) {
            Some(hit) => hit,
            None => examine(tables, index, text, start, work),
        };
        if hit.is_match() {
            return Some(hit);
        }
        if *work > MOST_DEBT {
            return Some(Scanner::first(tables, text, start + 1));
        }
        mask &= mask - 1;
    }
    None
}

/// For a few patterns, tries only the first candidate. Without a loop, it has nothing to set up.
#[inline(always)]
fn find_in_first_block<V: Simd>(
    v: V,
    tables: &Tables,
    text: &[u8],
    from: usize,
    parts: (&Teddy, &Direct),
) -> Hit {
    let (teddy, index) = parts;
    let from = match teddy.test_start(v, &text[from..]) {
        None => from,
        Some(0) => from + BLOCK,
        Some(mask) => {
            let start = from + mask.trailing_zeros() as usize;
            match glance(tables, index, text, start) {
                Some(hit) if hit.is_match() => return hit,
                Some(_) => start + 1,
                None => start,
            }
        }
    };
    vectorized!(find_quickly; v, tables, text, from, (teddy, index))
}

/// Passes over groups of blocks, until it has met too many false candidates.
#[inline(always)]
fn find_quickly<V: Simd>(v: V, tables: &Tables, text: &[u8], from: usize, parts: (&Teddy, &Direct)) -> Hit {
    let (teddy, index) = parts;
    let near = &text[..text.len().min(from + QUICK_LEN)];
    let mut base = from;
    let mut misses = 0;
    let mut work = 0;
    while misses < QUICK_MISSES {
        let mask;
        (base, mask) = teddy.seek(v, near, base);
        if mask == 0 {
            break;
        }
        if let Some(answer) = verify_block(tables, index, text, base, mask, &mut work) {
            return answer;
        }
        misses += mask.count_ones();
        base += BLOCK;
    }
    if base >= tables.end_of_starts(text) {
        return Hit::NONE;
    }
    find_nearby(v, tables, text, base, text.len())
}

/// Whether a match may begin in `starts`, which are few.
pub(super) fn may_match_in(tables: &Tables, text: &[u8], starts: Range<usize>) -> bool {
    dispatch!(tables.isa, v => find_nearby(v, tables, text, starts.start, starts.end)).is_match()
}

/// Serves every filter and index, and the last few positions of a text. It need not look at starts from `end` on.
///
/// Each use of `vectorized!` makes a copy of its code, so all callers share this one.
#[inline(always)]
fn find_nearby<V: Simd>(v: V, tables: &Tables, text: &[u8], from: usize, end: usize) -> Hit {
    vectorized!(find_with_any_index; v, tables, text, from, end)
}

#[inline(always)]
fn find_with_any_index<V: Simd>(v: V, tables: &Tables, text: &[u8], from: usize, end: usize) -> Hit {
    let starts = from..end.min(tables.end_of_starts(text));
    match &tables.index {
        Index::Direct(index) => find_by_blocks(v, tables, text, starts, index),
        Index::Hashed(index) => find_by_blocks(v, tables, text, starts, index),
    }
}

#[inline(always)]
fn find_by_blocks<V: Simd>(
    v: V,
    tables: &Tables,
    text: &[u8],
    starts: Range<usize>,
    index: &impl Verify,
) -> Hit {
    let Range { start: from, end } = starts;
    let mut work = 0;
    let mut base = from;
    while base < end {
        if base == from + NEAR_LEN {
            return Scanner::first(tables, text, base);
        }
        let mask = tables.filter.test_one(v, tables.filter.careful_guess(), &text[base..], end - base);
        if let Some(answer) = verify_block(tables, index, text, base, mask, &mut work) {
            return answer;
        }
        base += BLOCK;
    }
    Hit::NONE
}
