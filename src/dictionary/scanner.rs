//! The query: the longest pattern at each position where one starts, in linear time.
//!
//! The automaton reads leftwards from each position that the filter passes, over the few bytes that can
//! matter. Where that costs more than reading everything, the filter steps aside for a block.

use alloc::collections::TryReserveError;
use alloc::vec::Vec;

use super::automaton::{Automaton, NO_PATTERN};
use super::filter::{Filter, Proposals};
use crate::search::Options;

/// What a candidate costs beyond the bytes read for it, in steps of the automaton.
const CANDIDATE_COST: usize = 4;

/// The steps allowed for each position. Most of a candidate's are near the root, and so are cheap.
const ALLOWANCE: usize = 2;

/// The most steps that candidates may run ahead of the positions passed.
const MOST_DEBT: usize = 512;

/// A batch ends after this many candidates, or this many bytes.
const MOST_CANDIDATES: usize = 48;
const LONGEST_BATCH: usize = 4096;

/// Blocks read without the filter double in length between these, while it keeps failing.
const BLOCK_LENS: (usize, usize) = (1 << 10, 64 << 10);

#[derive(Clone)]
pub(super) struct Engine {
    pub(super) automaton: Automaton,
    filter: Filter,
    shortest_len: usize,
}

impl Engine {
    pub(super) fn new(patterns: &[&[u8]], options: Options) -> Result<Engine, TryReserveError> {
        let shortest_len = patterns.iter().map(|pattern| pattern.len()).min().unwrap_or(1);
        Ok(Engine {
            automaton: Automaton::new(patterns, options.fold())?,
            filter: Filter::new(patterns, shortest_len, options),
            shortest_len,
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

/// A position that passed the filter, how far a pattern may reach from it, and the automaton's state.
#[derive(Clone, Copy, Debug, Default)]
struct Candidate {
    at: usize,
    reach: usize,
    state: u32,
}

/// A search in progress. Every call must be given the same engine and text.
#[derive(Clone, Debug, Default)]
pub(super) struct Scanner {
    /// Earlier positions have been reported, skipped or queued.
    next: usize,
    proposals: Proposals,
    candidates: Vec<Candidate>,
    batch_len: usize,
    /// The answers for the rest of a batch or block, the last first.
    queue: Vec<(usize, u32)>,
    /// Steps spent on candidates, less the allowance for each position up to the last of them.
    debt: usize,
    last_candidate: usize,
    /// The last block that was read without the filter.
    block_len: usize,
    block_end: usize,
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
        loop {
            while let Some(found) = self.queue.pop() {
                if found.0 >= from {
                    return Some(found);
                }
            }
            self.next = self.next.max(from);
            if self.next >= end {
                return None;
            }
            self.read_candidates(engine, longest_len, text, end);
        }
    }

    /// Answers a batch of candidates. They take their steps in turn, so that their cache misses overlap.
    #[inline(never)]
    fn read_candidates(&mut self, engine: &Engine, longest_len: usize, text: &[u8], end: usize) {
        let mut candidates = core::mem::take(&mut self.candidates);
        let (gathered, mut kept) = (self.gather(&engine.filter, text, end, &mut candidates), 0);
        let batch = &mut candidates[..];
        for index in 0..gathered {
            let Candidate { at, reach, .. } = batch[index];
            self.debt = self.debt.saturating_sub(ALLOWANCE.saturating_mul(at - self.last_candidate));
            self.last_candidate = at;
            if self.debt > MOST_DEBT + longest_len {
                self.read_block(engine, longest_len, text, at, end);
                break;
            }
            let reach = engine.automaton.usable(&text[at..text.len().min(at + reach)]).len();
            self.debt += reach + CANDIDATE_COST;
            batch[kept] = Candidate { at, reach, state: 0 };
            kept += usize::from(reach >= engine.shortest_len);
        }
        // Each reads alone down to the length that all have.
        let (batch, automaton) = (&mut batch[..kept], &engine.automaton);
        let together = engine.shortest_len;
        for candidate in batch.iter_mut() {
            candidate.state =
                engine.state_before(&text[candidate.at + together..candidate.at + candidate.reach]);
        }
        for offset in (0..if kept == 0 { 0 } else { together }).rev() {
            for candidate in batch.iter_mut() {
                candidate.state = automaton.extend(candidate.state, text[candidate.at + offset]);
            }
        }
        let answers = batch.iter().rev().map(|candidate| (candidate.at, automaton.longest(candidate.state)));
        self.queue.extend(answers.filter(|&(_, pattern)| pattern != NO_PATTERN));
        self.candidates = candidates;
    }

    /// Collects the next positions that pass both stages of the filter. The first batches are small, for
    /// a caller who wants one match.
    #[inline(always)]
    fn gather(&mut self, filter: &Filter, text: &[u8], end: usize, batch: &mut Vec<Candidate>) -> usize {
        self.batch_len = MOST_CANDIDATES.min(2 * self.batch_len + 1);
        let mut count = 0;
        while count < self.batch_len {
            if self.proposals.mask == 0 {
                self.next = self.next.max(self.proposals.until);
                let horizon = if count == 0 { end } else { end.min(batch[0].at + LONGEST_BATCH) };
                let Some(proposals) = filter.propose(text, self.next..horizon) else {
                    self.next = self.next.max(horizon);
                    break;
                };
                self.proposals = proposals;
            }
            batch.resize(self.batch_len + filter.stride(), Candidate::default());
            let first = self.proposals.base + self.proposals.mask.trailing_zeros() as usize * filter.stride();
            self.proposals.mask &= self.proposals.mask - 1;
            for at in first.max(self.next)..end.min(first + filter.stride()) {
                batch[count] = Candidate { at, reach: filter.reach(&text[at..]), state: 0 };
                count += usize::from(batch[count].reach > 0);
            }
            self.next = self.next.max(first + filter.stride());
        }
        count
    }

    /// Answers a whole block from `start` on. It depends on no other, and is several times longer than
    /// what it reads beyond its end.
    #[inline(never)]
    fn read_block(&mut self, engine: &Engine, longest_len: usize, text: &[u8], start: usize, end: usize) {
        let still_failing = start < self.block_end + BLOCK_LENS.0;
        self.block_len = if still_failing { 2 * self.block_len } else { 0 }.clamp(BLOCK_LENS.0, BLOCK_LENS.1);
        self.next = end.min(start + self.block_len.max(2 * longest_len));
        let mut state = engine.state_before(&text[self.next..text.len().min(self.next + longest_len - 1)]);
        for at in (start..self.next).rev() {
            state = engine.automaton.extend(state, text[at]);
            match engine.automaton.longest(state) {
                NO_PATTERN => {}
                pattern => self.queue.push((at, pattern)),
            }
        }
        (self.debt, self.block_end, self.proposals) = (0, self.next, Proposals::default());
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec;

    use super::super::Dictionary;
    use crate::texts::{Rng, fibonacci, tiled};
    use crate::word::operations;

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
                let (_, apart) = operations::measure(|| dictionary.find_iter(text).count());
                let (_, all) = operations::measure(|| dictionary.longest_iter(text).count());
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
        let (_, steps) = operations::measure(|| dictionary.longest_iter(&text).count());
        assert!(steps < text.len() / 4, "{steps}");
    }
}
