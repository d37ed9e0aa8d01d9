//! The query: the longest pattern at each position where one starts, in linear time.
//!
//! The automaton reads leftwards from each position that the filter passes, over the few bytes that can
//! matter. Where that costs more than reading everything, the filter steps aside for a block.

use alloc::collections::TryReserveError;
use alloc::vec::Vec;

use super::automaton::{Automaton, NO_PATTERN};
use super::filter::{Filter, Proposals};
use crate::twoway::Options;
use crate::wssm::BLOCK;

/// What a candidate costs beyond the bytes read for it, in steps of the automaton.
const CANDIDATE_COST: usize = 4;

/// The most steps that candidates may run ahead of the positions passed.
const MOST_DEBT: usize = 512;

/// Blocks read without the filter double in length between these, while it keeps failing.
const BLOCK_LENS: (usize, usize) = (1 << 10, 64 << 10);

#[derive(Clone)]
pub(super) struct Engine {
    pub(super) automaton: Automaton,
    filter: Filter,
}

impl Engine {
    pub(super) fn new(patterns: &[&[u8]], options: Options) -> Result<Engine, TryReserveError> {
        Ok(Engine {
            automaton: Automaton::new(patterns, options.fold)?,
            filter: Filter::new(patterns, options),
        })
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of::<Engine>() + self.automaton.memory_usage() + self.filter.memory_usage()
    }

    #[inline(always)]
    fn state_before(&self, text: &[u8]) -> u32 {
        text.iter().rfold(0, |state, &byte| self.automaton.extend(state, byte))
    }
}

/// A search in progress. Every call must be given the same engine and text.
#[derive(Clone, Debug, Default)]
pub(super) struct Scanner {
    /// Earlier positions have been reported, skipped or queued.
    next: usize,
    proposals: Proposals,
    /// The filter has been asked about all earlier positions.
    proposed_until: usize,
    /// The answers for the rest of a block, the last first.
    queue: Vec<(usize, u32)>,
    /// Steps spent on candidates, less one for each position up to the last of them.
    debt: usize,
    last_candidate: usize,
    block_len: usize,
}

impl Scanner {
    /// The first position in `from..end` at which a pattern starts, and the longest one there.
    #[inline]
    pub(super) fn next(
        &mut self,
        engine: &Engine,
        longest_len: usize,
        text: &[u8],
        from: usize,
        end: usize,
    ) -> Option<(usize, u32)> {
        self.next = self.next.max(from);
        loop {
            while let Some(found) = self.queue.pop() {
                if found.0 >= from {
                    return Some(found);
                }
            }
            let (at, reach) = self.next_candidate(&engine.filter, text, end)?;
            let passed = at - self.last_candidate;
            (self.debt, self.last_candidate) =
                (self.debt.saturating_sub(passed) + reach + CANDIDATE_COST, at);
            if self.debt > MOST_DEBT + longest_len {
                self.read_block(engine, longest_len, text, at, end);
                continue;
            }
            match engine.automaton.longest(engine.state_before(&text[at..text.len().min(at + reach)])) {
                NO_PATTERN => {}
                pattern => return Some((at, pattern)),
            }
        }
    }

    /// The next position that passes both stages of the filter, and how far a pattern may reach from it.
    #[inline(always)]
    fn next_candidate(&mut self, filter: &Filter, text: &[u8], end: usize) -> Option<(usize, usize)> {
        loop {
            while self.proposals.mask != 0 {
                let first =
                    self.proposals.base + self.proposals.mask.trailing_zeros() as usize * filter.stride();
                for at in first.max(self.next)..end.min(first + filter.stride()) {
                    if let reach @ 1.. = filter.reach(&text[at..]) {
                        self.next = at + 1;
                        return Some((at, reach));
                    }
                }
                self.proposals.mask &= self.proposals.mask - 1;
            }
            let from = self.next.max(self.proposed_until);
            self.proposed_until = end;
            self.proposals = filter.propose(text, from..end)?;
            self.proposed_until = self.proposals.base + BLOCK * filter.stride();
        }
    }

    /// Answers a whole block from `start` on. It depends on no other, and is several times longer than
    /// what it reads beyond its end.
    #[inline(never)]
    fn read_block(&mut self, engine: &Engine, longest_len: usize, text: &[u8], start: usize, end: usize) {
        self.block_len = (2 * self.block_len).clamp(BLOCK_LENS.0, BLOCK_LENS.1);
        self.next = end.min(start + self.block_len.max(2 * longest_len));
        let mut state = engine.state_before(&text[self.next..text.len().min(self.next + longest_len - 1)]);
        for at in (start..self.next).rev() {
            state = engine.automaton.extend(state, text[at]);
            match engine.automaton.longest(state) {
                NO_PATTERN => {}
                pattern => self.queue.push((at, pattern)),
            }
        }
        self.debt = 0;
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec;

    use super::super::Dictionary;
    use super::*;
    use crate::steps;
    use crate::texts::{Rng, fibonacci, tiled};

    #[test]
    fn hostile_dictionaries_take_a_few_steps_a_byte() {
        let run_then_b = |len: usize| [vec![b'a'; len], vec![b'b']].concat();
        for (n, m) in [(50_000, 100), (50_000, 1000), (500_000, 1000), (500_000, 20_000)] {
            let (run, fibonacci) = (tiled(b"a", n), fibonacci(n));
            let cases = [
                (vec![b"a".to_vec(), run_then_b(m)], &run),
                (vec![run_then_b(20), run_then_b(m)], &run),
                ((1..=m.min(1000)).map(|len| vec![b'a'; len]).collect(), &run),
                ((1..=m.min(1000)).map(run_then_b).collect(), &tiled(&[&run[..m], b"b"].concat(), n)),
                (vec![b"a".to_vec(), [b"b", &run[..m]].concat()], &tiled(&[&run[..m], b"c"].concat(), n)),
                ((0..20).map(|at| [&fibonacci[at..at + m], b"c"].concat()).collect(), &fibonacci),
            ];
            for (index, (patterns, text)) in cases.into_iter().enumerate() {
                let dictionary = Dictionary::new(patterns).unwrap();
                let (_, apart) = steps::measure(|| dictionary.find_iter(text).count());
                let (_, all) = steps::measure(|| dictionary.longest_iter(text).count());
                assert!(
                    all >= n / 4 && apart.max(all) <= 5 * n,
                    "case {index}, n={n}, m={m}: {apart} and {all}"
                );
            }
        }
    }

    #[test]
    fn the_filter_returns_after_a_hostile_stretch() {
        let rng = &mut Rng::new(1);
        let dictionary = Dictionary::new((0..100).map(|_| rng.bytes(40)).chain([vec![b'a'; 40]])).unwrap();
        let text = [tiled(b"a", 100_000), rng.bytes(4_000_000)].concat();
        let (_, steps) = steps::measure(|| dictionary.longest_iter(&text).count());
        assert!(steps < text.len() / 4, "{steps}");
    }
}
