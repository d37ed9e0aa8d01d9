//! Finds where the patterns of a set may start, in one pass.
//!
//! A pattern's *head* is as much of its start as has a bounded length. A dictionary finds the heads' atoms, and
//! each is verified around them. Where an atom keeps recurring, its heads are searched in stretches that double.

use alloc::vec::Vec;
use core::ops::Range;
use std::collections::HashMap;

use super::atoms::{Atom, CASE_GROWTH, Counts, Offsets, literal_runs};
use crate::dictionary::{self, Dictionary};
use crate::engine::list::PatternList;
use crate::engine::{Config, ExactOptions};
use crate::simd::Isa;
use crate::unicode::Caseless;
use crate::wildcard::Pattern;
use crate::wildcard::syntax::Folding;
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
struct Verified {
    atom: usize,
    end: usize,
    len: usize,
}

/// The search for all atoms.
#[derive(Clone)]
enum Atoms {
    Bytes(Dictionary),
    AnyCase(Caseless),
}

#[derive(Clone)]
pub(super) struct Heads {
    atoms: Atoms,
    groups: Vec<Group>,
    without_atom: Vec<usize>,
    /// How far beyond a start an atom can end.
    atom_reach: usize,
    /// The length of the longest head.
    pub(super) longest: usize,
    pub(super) counts_characters: bool,
}

impl Heads {
    pub(super) fn new(patterns: &[Pattern]) -> Result<Heads, dictionary::Error> {
        let isa = patterns.first().map_or_else(Isa::best, |first| first.isa);
        let config = Config::plain(ExactOptions::new(isa, patterns.iter().any(|pattern| pattern.fold)));
        let characters = patterns.first().and_then(|first| first.characters);
        let folds_unicode = characters == Some(Folding::Unicode);
        let mut atoms = Vec::new();
        let mut numbers = HashMap::new();
        let mut groups = Vec::<Group>::new();
        let mut without_atom = Vec::new();
        let mut atom_reach = 0;
        let runs: Vec<Vec<Atom>> = patterns.iter().map(|pattern| literal_runs(&pattern.pieces[0])).collect();
        let counts = Counts::new(runs.iter().flatten());
        for (index, pattern) in patterns.iter().enumerate() {
            let best = counts.best(&runs[index]);
            let Some(Atom { mut bytes, offsets }) =
                (if folds_unicode { best.and_then(Atom::for_any_case) } else { best })
            else {
                without_atom.push(index);
                continue;
            };
            if config.exact.fold {
                bytes.make_ascii_lowercase();
            }
            atom_reach = atom_reach.max(offsets.furthest + CASE_GROWTH * bytes.len());
            let number = *numbers.entry(bytes).or_insert_with_key(|bytes| {
                atoms.push(bytes.clone());
                groups.push(Group::default());
                groups.len() - 1
            });
            groups[number].members.push(Member { pattern: index, offsets });
            groups[number].longest = groups[number].longest.max(pattern.pieces[0].head_len());
        }
        let atoms = PatternList::of(atoms, false)?;
        let atoms = match folds_unicode {
            true => Atoms::AnyCase(Caseless::build(&atoms, &config)?),
            false => Atoms::Bytes(Dictionary::build(atoms, &config)?),
        };
        let longest = patterns.iter().map(|pattern| pattern.pieces[0].head_len()).max().unwrap_or(0);
        Ok(Heads {
            atoms,
            groups,
            without_atom,
            atom_reach,
            longest,
            counts_characters: characters.is_some(),
        })
    }

    pub(super) fn memory_usage(&self) -> usize {
        let of_atoms = match &self.atoms {
            Atoms::Bytes(dictionary) => dictionary.memory_usage(),
            Atoms::AnyCase(caseless) => caseless.memory_usage(),
        };
        let members = self
            .groups
            .iter()
            .map(|group| size_of::<Group>() + size_of::<Member>() * group.members.capacity());
        of_atoms + members.sum::<usize>() + size_of_val(&*self.without_atom)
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
        let mut stretches = [Verified { atom: usize::MAX, end: 0, len: 0 }; REMEMBERED];
        let complete = self.without_atom.iter().all(|&pattern| verify(pattern, 0..count));
        let verify_around = |hit: dictionary::Match| {
            let at = hit.start();
            let group = &self.groups[hit.pattern()];
            let stretch = &mut stretches[hit.pattern() % REMEMBERED];
            let recurs = stretch.atom == hit.pattern() && at < stretch.end + group.longest.max(stretch.len);
            if recurs && at < stretch.end {
                return true;
            }
            let len = if recurs { (2 * stretch.len).max(group.longest / 8) } else { 1 };
            let end = at + len;
            *stretch = Verified { atom: hit.pattern(), end, len };
            group.members.iter().all(|&Member { pattern, offsets }| {
                verify(pattern, at.saturating_sub(offsets.furthest)..end.saturating_sub(offsets.nearest))
            })
        };
        let near = &text[..text.len().min(count + self.atom_reach)];
        let complete = complete
            && match &self.atoms {
                Atoms::Bytes(atoms) => atoms.find_overlapping_iter(near).all(verify_around),
                Atoms::AnyCase(atoms) => atoms.find_overlapping_iter(near).all(verify_around),
            };
        if complete {
            found.sort_unstable_by(|a, b| b.cmp(a));
            found.dedup();
        }
        complete
    }
}
