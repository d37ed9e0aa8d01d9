//! Finds where the patterns of a set may start, in one pass.
//!
//! A pattern's *head* is as much of its start as has a bounded length. A dictionary finds the heads' atoms, and
//! each is verified around them. Where an atom keeps recurring, its heads are searched in stretches that double.

use alloc::vec::Vec;
use core::ops::Range;
use std::collections::HashMap;

use super::atoms::{Atom, Counts, Offsets, literal_runs};
use crate::dictionary::{self, Dictionary, DictionaryBuilder};
use crate::wildcard::Pattern;
use crate::word::operations;

/// How many atoms have their last stretch remembered.
const REMEMBERED: usize = 64;

/// A head's match, and its pattern's index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Candidate {
    pub(super) start: usize,
    pub(super) pattern: usize,
    pub(super) end: usize,
}

/// The patterns that share an atom.
#[derive(Clone, Default)]
struct Group {
    members: Vec<Member>,
    /// The length of the members' longest head.
    longest: usize,
}

/// A pattern's index, and where its group's atom lies in it.
#[derive(Clone, Copy)]
struct Member {
    pattern: usize,
    offsets: Offsets,
}

/// The `len` positions before `end`, for which the heads that have `atom` were last verified.
#[derive(Clone, Copy)]
struct Stretch {
    atom: usize,
    end: usize,
    len: usize,
}

#[derive(Clone)]
pub(super) struct Heads {
    atoms: Dictionary,
    groups: Vec<Group>,
    without_atom: Vec<usize>,
    /// How far beyond a start an atom can end.
    atom_reach: usize,
    /// The length of the longest head.
    pub(super) longest: usize,
}

impl Heads {
    pub(super) fn new(patterns: &[Pattern]) -> Result<Heads, dictionary::Error> {
        let fold = patterns.iter().any(|pattern| pattern.fold);
        let mut atoms = Vec::new();
        let mut numbers = HashMap::new();
        let mut groups = Vec::<Group>::new();
        let mut without_atom = Vec::new();
        let mut atom_reach = 0;
        let runs: Vec<Vec<Atom>> = patterns.iter().map(|pattern| literal_runs(&pattern.pieces[0])).collect();
        let counts = Counts::new(runs.iter().flatten());
        for (index, pattern) in patterns.iter().enumerate() {
            let Some(Atom { mut bytes, offsets }) = counts.best(&runs[index]) else {
                without_atom.push(index);
                continue;
            };
            if fold {
                bytes.make_ascii_lowercase();
            }
            atom_reach = atom_reach.max(offsets.furthest + bytes.len());
            let number = *numbers.entry(bytes).or_insert_with_key(|bytes| {
                atoms.push(bytes.clone());
                groups.push(Group::default());
                groups.len() - 1
            });
            groups[number].members.push(Member { pattern: index, offsets });
            groups[number].longest = groups[number].longest.max(pattern.pieces[0].head_len());
        }
        let mut builder = DictionaryBuilder::new();
        builder.ascii_case_insensitive(fold);
        patterns.first().inspect(|first| builder.finder.options.set_engine(first.engine));
        let longest = patterns.iter().map(|pattern| pattern.pieces[0].head_len()).max().unwrap_or(0);
        Ok(Heads { atoms: builder.build(atoms)?, groups, without_atom, atom_reach, longest })
    }

    /// Lists the heads at the first `count` positions of `text`, the last first. Returns false, with a part of
    /// them, if they are more than `most`.
    pub(super) fn find(
        &self,
        patterns: &[Pattern],
        text: &[u8],
        count: usize,
        most: usize,
        found: &mut Vec<Candidate>,
    ) -> bool {
        found.clear();
        let mut verify = |pattern: usize, starts: Range<usize>| {
            operations::count(1);
            let starts = starts.start..starts.end.min(count);
            patterns[pattern].pieces[0]
                .heads(text, starts, |Range { start, end }| found.push(Candidate { start, pattern, end }));
            found.len() <= most
        };
        let mut stretches = [Stretch { atom: usize::MAX, end: 0, len: 0 }; REMEMBERED];
        let mut hits = self.atoms.find_overlapping_iter(&text[..text.len().min(count + self.atom_reach)]);
        let complete = self.without_atom.iter().all(|&pattern| verify(pattern, 0..count))
            && hits.all(|hit| {
                let at = hit.start();
                let group = &self.groups[hit.pattern()];
                let stretch = &mut stretches[hit.pattern() % REMEMBERED];
                let recurs =
                    stretch.atom == hit.pattern() && at < stretch.end + group.longest.max(stretch.len);
                if recurs && at < stretch.end {
                    return true;
                }
                let len = if recurs { (2 * stretch.len).max(group.longest / 8) } else { 1 };
                let end = at + len;
                *stretch = Stretch { atom: hit.pattern(), end, len };
                group.members.iter().all(|&Member { pattern, offsets }| {
                    verify(pattern, at.saturating_sub(offsets.furthest)..end.saturating_sub(offsets.nearest))
                })
            });
        if complete {
            found.sort_unstable_by(|a, b| b.cmp(a));
            found.dedup();
        }
        complete
    }
}
