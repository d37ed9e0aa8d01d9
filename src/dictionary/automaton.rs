//! The paper's left extension, in linear space.
//!
//! Text is read from right to left. After the byte at a position, the state is the longest string that
//! starts there and ends a pattern, and so determines the longest pattern that starts there. The states
//! near the root, and those with many children, have a full row of extensions. The others list their
//! children and fall back to a shorter state, which at most doubles the number of steps.

use alloc::collections::{TryReserveError, VecDeque};
use alloc::vec::Vec;
use core::ops::Range;

use crate::word::bytes::{splat, zero_lanes};
use crate::word::operations;

pub(super) const NO_PATTERN: u32 = u32::MAX;

/// The children that a state can list: the lanes of a word, less one for their number.
const MOST_LISTED: usize = 7;
const HAS_ROW: u64 = u64::MAX;

/// Rows near the root may take this many entries for each state, beyond a small fixed allowance.
const ROW_ENTRIES_PER_STATE: usize = 2;
const ROW_ENTRIES_ALLOWED: usize = 2048;

#[derive(Clone, Copy)]
struct State {
    /// The classes of the children, with their number in the top lane, or `HAS_ROW`.
    labels: u64,
    /// The first of the children, which are adjacent, or else the row.
    link: u32,
    /// The longest proper prefix of this state's string that is a state.
    fallback: u32,
}

#[derive(Clone)]
pub(super) struct Automaton {
    /// Bytes that no pattern has share class 0, if there are any.
    classes: [u8; 256],
    class_count: usize,
    has_foreign_bytes: bool,
    /// In order of length. The first `shallow` own the first rows.
    states: Vec<State>,
    shallow: usize,
    rows: Vec<u32>,
    /// For each state, the longest pattern that starts its string.
    longest: Vec<u32>,
    /// For each pattern, the longest other one that starts it.
    shorter: Vec<u32>,
}

fn filled<T: Clone>(len: usize, value: T) -> Result<Vec<T>, TryReserveError> {
    let mut vec = Vec::new();
    vec.try_reserve_exact(len)?;
    vec.resize(len, value);
    Ok(vec)
}

impl Automaton {
    /// The patterns are not empty, and are lowercase if `fold`.
    pub(super) fn new(patterns: &[&[u8]], fold: bool) -> Result<Automaton, TryReserveError> {
        let (classes, class_count, has_foreign_bytes) = byte_classes(patterns, fold);
        let trie = Trie::new(patterns, &classes)?;
        let count = trie.labels.len();
        let mut automaton = Automaton {
            classes,
            class_count,
            has_foreign_bytes,
            states: filled(count, State { labels: 0, link: 0, fallback: 0 })?,
            shallow: count.min((ROW_ENTRIES_ALLOWED + ROW_ENTRIES_PER_STATE * count) / class_count),
            rows: Vec::new(),
            longest: trie.patterns,
            shorter: filled(patterns.len(), NO_PATTERN)?,
        };
        for (state, bounds) in trie.first_child.windows(2).enumerate() {
            let children = bounds[0] as usize..bounds[1] as usize;
            automaton.link_state(state, children.clone(), &trie.labels[children])?;
        }
        automaton.rows.shrink_to_fit();
        Ok(automaton)
    }

    /// Completes a state. All shorter ones are complete, and its own fallback is set.
    fn link_state(
        &mut self,
        state: usize,
        children: Range<usize>,
        labels: &[u8],
    ) -> Result<(), TryReserveError> {
        let fallback = self.states[state].fallback;
        let inherited = if state == 0 { NO_PATTERN } else { self.longest[fallback as usize] };
        match self.longest[state] {
            NO_PATTERN => self.longest[state] = inherited,
            own => self.shorter[own as usize] = inherited,
        }
        let via_fallback = |automaton: &Automaton, class: u8| {
            if state == 0 { 0 } else { automaton.extend_by_class(fallback, class) }
        };
        for (child, &class) in children.clone().zip(labels) {
            self.states[child].fallback = via_fallback(self, class);
        }
        if state >= self.shallow && labels.len() <= MOST_LISTED {
            let listed = labels.iter().rev().fold(0, |word, &label| word << 8 | u64::from(label));
            self.states[state] =
                State { labels: listed | (labels.len() as u64) << 56, link: children.start as u32, fallback };
            return Ok(());
        }
        let row = self.rows.len();
        self.rows.try_reserve(self.class_count)?;
        for class in 0..self.class_count {
            self.rows.push(via_fallback(self, class as u8));
        }
        for (child, &class) in children.zip(labels) {
            self.rows[row + usize::from(class)] = child as u32;
        }
        self.states[state] = State { labels: HAS_ROW, link: (row / self.class_count) as u32, fallback };
        Ok(())
    }

    /// The state after `byte`, which precedes the text read so far. Reading starts in state 0.
    #[inline(always)]
    pub(super) fn extend(&self, state: u32, byte: u8) -> u32 {
        self.extend_by_class(state, self.classes[usize::from(byte)])
    }

    #[inline(always)]
    fn extend_by_class(&self, mut state: u32, class: u8) -> u32 {
        let in_row = |row: u32| self.rows[row as usize * self.class_count + usize::from(class)];
        loop {
            operations::count(1);
            if (state as usize) < self.shallow {
                return in_row(state);
            }
            let State { labels, link, fallback } = self.states[state as usize];
            if labels == HAS_ROW {
                return in_row(link);
            }
            let child = zero_lanes(labels ^ splat(class)).trailing_zeros() / 8;
            if u64::from(child) < labels >> 56 {
                return link + child;
            }
            state = fallback;
        }
    }

    /// The start of `text`, up to the first byte that no pattern has.
    #[inline(always)]
    pub(super) fn usable<'t>(&self, text: &'t [u8]) -> &'t [u8] {
        let foreign = |&byte: &u8| self.has_foreign_bytes && self.classes[usize::from(byte)] == 0;
        &text[..text.iter().position(foreign).unwrap_or(text.len())]
    }

    #[inline(always)]
    pub(super) fn longest(&self, state: u32) -> u32 {
        self.longest[state as usize]
    }

    #[inline]
    pub(super) fn shorter(&self, pattern: u32) -> u32 {
        self.shorter[pattern as usize]
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&self.states[..]) + 4 * (self.rows.len() + self.longest.len() + self.shorter.len())
    }
}

fn byte_classes(patterns: &[&[u8]], fold: bool) -> ([u8; 256], usize, bool) {
    let mut used = [false; 256];
    patterns.iter().copied().flatten().for_each(|&byte| used[usize::from(byte)] = true);
    let (mut classes, mut count) = ([0; 256], usize::from(used.contains(&false)));
    for byte in (0..256).filter(|&byte| used[byte]) {
        classes[byte] = count as u8;
        count += 1;
    }
    if fold {
        classes.copy_within(usize::from(b'a')..=usize::from(b'z'), usize::from(b'A'));
    }
    (classes, count, used.contains(&false))
}

/// The trie of the reversed patterns, in breadth-first order.
struct Trie {
    labels: Vec<u8>,
    /// With one more entry, which ends the last node's children.
    first_child: Vec<u32>,
    /// The first pattern that each node spells.
    patterns: Vec<u32>,
}

impl Trie {
    fn new(patterns: &[&[u8]], classes: &[u8; 256]) -> Result<Trie, TryReserveError> {
        let mut trie = Trie { labels: filled(1, 0)?, first_child: Vec::new(), patterns: Vec::new() };
        // Each waiting node owns a range of these: the next class of a pattern, 0 at its end, and its index.
        let mut members = filled(patterns.len(), (0u16, 0u32))?;
        (0..).zip(&mut members).for_each(|(index, member)| member.1 = index);
        let mut waiting = VecDeque::from([(0..patterns.len() as u32, 0u32)]);
        while let Some((range, depth)) = waiting.pop_front() {
            let group = &mut members[range.start as usize..range.end as usize];
            for (key, index) in group.iter_mut() {
                let byte = patterns[*index as usize].iter().nth_back(depth as usize);
                *key = byte.map_or(0, |&byte| 1 + u16::from(classes[usize::from(byte)]));
            }
            group.sort_unstable();
            trie.first_child.try_reserve(2)?;
            trie.patterns.try_reserve(1)?;
            trie.labels.try_reserve(256)?;
            trie.first_child.push(trie.labels.len() as u32);
            trie.patterns.push(if group[0].0 == 0 { group[0].1 } else { NO_PATTERN });
            let mut start = range.start;
            for same in group.chunk_by(|a, b| a.0 == b.0) {
                let end = start + same.len() as u32;
                if let Some(class) = same[0].0.checked_sub(1) {
                    trie.labels.push(class as u8);
                    waiting.push_back((start..end, depth + 1));
                }
                start = end;
            }
        }
        trie.first_child.push(trie.labels.len() as u32);
        trie.patterns.shrink_to_fit();
        Ok(trie)
    }
}
