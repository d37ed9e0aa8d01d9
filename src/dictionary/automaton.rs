//! Finds the longest pattern at every position in linear time: Ferragina's left extension, in linear space.
//!
//! It is Aho and Corasick's automaton for the reversed patterns, so text is read from right to left. After the byte
//! at a position, the state is the longest string that starts there and ends a pattern, and so determines the longest
//! pattern that starts there. The states nearest the root have a full row of extensions. The others list their
//! children and fall back to a shorter state, which at most doubles the number of steps.

use alloc::collections::{TryReserveError, VecDeque};
use alloc::vec::Vec;

use super::patterns::{NO_PATTERN, Patterns, filled};
use crate::word::bytes::{load, splat, zero_lanes};
use crate::word::operations;

/// Rows take this many entries, and one more for every four states.
const ROW_ENTRIES: usize = 1024;

/// States are in order of length, so that the children of one are adjacent.
#[derive(Clone)]
pub(super) struct Automaton {
    /// Bytes that no pattern has share a class.
    classes: [u8; 256],
    class_count: usize,
    /// The class by which each state is reached, with a word of padding.
    labels: Vec<u8>,
    /// With one more entry, which ends the last state's children.
    first_child: Vec<u32>,
    /// The longest proper prefix of each state's string that is a state.
    fallbacks: Vec<u32>,
    /// The rank of the longest pattern that starts each state's string.
    longest: Vec<u32>,
    rows: Vec<u32>,
}

/// A pattern on its way down the trie.
#[derive(Clone, Copy, Default)]
struct Member {
    /// The class of its next byte from the end, unless it has none left.
    next_class: Option<u8>,
    rank: u32,
}

impl Automaton {
    pub(super) fn new(patterns: &Patterns) -> Result<Automaton, TryReserveError> {
        let mut automaton = Automaton::trie(patterns)?;
        let count = automaton.longest.len();
        let with_rows = count.min((ROW_ENTRIES + count / 4) / automaton.class_count);
        automaton.fallbacks = filled(count, 0)?;
        automaton.rows.try_reserve_exact(with_rows * automaton.class_count)?;
        // All shorter states are complete when one is reached, and its fallback is set.
        for state in 0..count {
            let fallback = automaton.fallbacks[state];
            let children = automaton.children(state);
            let via_fallback = |automaton: &Automaton, class: u8| {
                if state == 0 { 0 } else { automaton.extend_by_class(fallback, class) }
            };
            if automaton.longest[state] == NO_PATTERN {
                automaton.longest[state] = automaton.longest[fallback as usize];
            }
            for child in children.clone() {
                automaton.fallbacks[child] = via_fallback(&automaton, automaton.labels[child]);
            }
            if state < with_rows {
                let mut row = [0; 256];
                (0..automaton.class_count)
                    .for_each(|class| row[class] = via_fallback(&automaton, class as u8));
                children.for_each(|child| row[usize::from(automaton.labels[child])] = child as u32);
                automaton.rows.extend(&row[..automaton.class_count]);
            }
        }
        Ok(automaton)
    }

    /// The trie of the reversed patterns.
    fn trie(patterns: &Patterns) -> Result<Automaton, TryReserveError> {
        let (classes, class_count) = byte_classes(patterns);
        let mut labels = filled(1, 0)?;
        let mut first_child = Vec::new();
        let mut longest = Vec::new();
        let mut members = filled(patterns.count(), Member::default())?;
        (0..).zip(&mut members).for_each(|(rank, member)| member.rank = rank);
        // Each waiting state has a range of the members, and its depth.
        let mut waiting = VecDeque::from([(0..members.len() as u32, 0u32)]);
        while let Some((range, depth)) = waiting.pop_front() {
            let group = &mut members[range.start as usize..range.end as usize];
            for member in group.iter_mut() {
                let byte = patterns.get(member.rank).iter().nth_back(depth as usize);
                member.next_class = byte.map(|&byte| classes[usize::from(byte)]);
            }
            group.sort_unstable_by_key(|member| member.next_class);
            first_child.try_reserve(2)?;
            longest.try_reserve(1)?;
            labels.try_reserve(256 + 8)?;
            first_child.push(labels.len() as u32);
            longest.push(if group[0].next_class.is_none() { group[0].rank } else { NO_PATTERN });
            let mut start = range.start;
            for same in group.chunk_by(|a, b| a.next_class == b.next_class) {
                let end = start + same.len() as u32;
                if let Some(class) = same[0].next_class {
                    labels.push(class);
                    waiting.push_back((start..end, depth + 1));
                }
                start = end;
            }
        }
        first_child.push(labels.len() as u32);
        labels.extend([0; 8]);
        labels.shrink_to_fit();
        first_child.shrink_to_fit();
        longest.shrink_to_fit();
        Ok(Automaton {
            classes,
            class_count,
            labels,
            first_child,
            fallbacks: Vec::new(),
            longest,
            rows: Vec::new(),
        })
    }

    #[inline(always)]
    fn children(&self, state: usize) -> core::ops::Range<usize> {
        self.first_child[state] as usize..self.first_child[state + 1] as usize
    }

    #[inline(always)]
    fn extend_by_class(&self, mut state: u32, class: u8) -> u32 {
        loop {
            operations::count(1);
            if let Some(&next) =
                self.rows.get((state as usize).saturating_mul(self.class_count) + usize::from(class))
            {
                return next;
            }
            let children = self.children(state as usize);
            for first in children.clone().step_by(8) {
                let lane =
                    zero_lanes(load(&self.labels[first..]) ^ splat(class)).trailing_zeros() as usize / 8;
                if lane < 8.min(children.end - first) {
                    return (first + lane) as u32;
                }
            }
            state = self.fallbacks[state as usize];
        }
    }

    /// Calls `found` with each of the first `starts` positions at which a pattern starts, the last first, and
    /// with the rank of the longest there.
    #[inline(always)]
    pub(super) fn read(&self, text: &[u8], starts: usize, mut found: impl FnMut(usize, u32)) {
        let mut state = 0;
        for (at, &byte) in text.iter().enumerate().rev() {
            state = self.extend_by_class(state, self.classes[usize::from(byte)]);
            if at < starts && self.longest[state as usize] != NO_PATTERN {
                found(at, self.longest[state as usize]);
            }
        }
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.labels.len()
            + 4 * (self.first_child.len() + self.fallbacks.len() + self.longest.len() + self.rows.len())
    }
}

fn byte_classes(patterns: &Patterns) -> ([u8; 256], usize) {
    let mut used = [false; 256];
    patterns.iter().flatten().for_each(|&byte| used[usize::from(byte)] = true);
    let mut classes = [0; 256];
    let mut count = usize::from(used.contains(&false));
    for byte in (0..256).filter(|&byte| used[byte]) {
        classes[byte] = count as u8;
        count += 1;
    }
    if patterns.fold {
        classes.copy_within(usize::from(b'a')..=usize::from(b'z'), usize::from(b'A'));
    }
    (classes, count)
}
