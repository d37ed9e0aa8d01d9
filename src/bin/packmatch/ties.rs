//! `--best`: which patterns tie with each other, and how often they have.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use packmatch::internals::list::{END_OF_CHAIN, chain_equal_keys};

use crate::args::Args;
use crate::terminal::complain;

/// Patterns tie only if their names differ.
pub struct Ties {
    /// For each pattern, the first that has its name.
    groups: Vec<u32>,
    count: AtomicU64,
}

impl Ties {
    /// `None` unless ties are counted. A match in JSON says by itself whether it is tied.
    pub fn new<'a>(args: &Args, pattern_count: usize, name_of: impl Fn(usize) -> &'a [u8]) -> Option<Ties> {
        if !args.best || (args.json && !args.tally) {
            return None;
        }
        let mut groups = Vec::from_iter(0..pattern_count as u32);
        for (index, next) in chain_equal_keys(pattern_count, name_of).into_iter().enumerate() {
            if next != END_OF_CHAIN {
                groups[next as usize] = groups[index];
            }
        }
        Some(Ties { groups, count: AtomicU64::new(0) })
    }

    pub fn group_of(&self, pattern: usize) -> usize {
        self.groups[pattern] as usize
    }

    pub fn add(&self, count: u64) {
        self.count.fetch_add(count, Relaxed);
    }

    pub fn warn(&self, args: &Args) {
        let count = self.count.load(Relaxed);
        // A search that stops at its first match has not seen all ties.
        if count == 0 || args.json || args.report().needs_one_match() {
            return;
        }
        let unit = if args.fasta { "record" } else { "line" };
        let (plural, verb) = if count == 1 { ("", "has") } else { ("s", "have") };
        let outcome = if args.tally { "a tie counts for neither" } else { "--json marks each tie" };
        complain(format_args!(
            "warning: {count} {unit}{plural} {verb} a tie between different names for the best match; {outcome}"
        ));
    }
}
