//! Pieces of fixed length: the core's probes on the literal bytes, then masked compares, then convolution
//! where those exceed their budget.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use std::sync::OnceLock;

use super::convolution::Convolver;
use super::parse::Item;
use crate::memmem::{Finder, FinderBuilder};
use crate::steps;
use crate::twoway::{Cursor, Probes, Seeds};
use crate::word::low_bits;
use crate::wssm::dispatch::{Engine, Task};
use crate::wssm::hits::Hits;
use crate::wssm::masked::masked_agreement;
use crate::wssm::mode::Forward;
use crate::wssm::sift::Sieve;
use crate::wssm::{BLOCK, Wssm};

/// Convolving costs about as much for each position as this many vector compares.
const BUDGET: usize = 64;

#[derive(Clone)]
pub(super) enum Fixed {
    Literal(Finder<'static>),
    Masked(Box<Masked>),
}

#[derive(Clone)]
pub(super) struct Masked {
    engine: Engine,
    values: Vec<u8>,
    masks: Vec<u8>,
    /// The first probes and the number of literal bytes, if there are any.
    seeds: Option<(Seeds, usize)>,
    convolver: OnceLock<Arc<Convolver>>,
}

/// A search in progress, whose start never falls.
#[derive(Clone, Debug)]
pub(super) struct FixedSearch {
    probes: Option<Probes>,
    /// Blocks of candidates, of which those from `next_hit` to `queued` are left.
    hits: Hits,
    next_hit: usize,
    queued: usize,
    sifted: usize,
    /// The matches left in a convolved block, the last first.
    convolved: Vec<usize>,
    /// Every earlier position has been compared or convolved.
    decided: usize,
    /// Vector compares beyond the budget of the positions passed.
    debt: usize,
    origin: usize,
}

impl Fixed {
    pub(super) fn new(items: &[Item], engine: Engine) -> Fixed {
        let values: Vec<u8> = items.iter().map(|item| item.value).collect();
        let literals: Vec<usize> = (0..items.len()).filter(|&at| items[at].is_literal()).collect();
        if literals.len() == items.len() {
            let mut builder = FinderBuilder::new();
            builder.options.engine = engine;
            return Fixed::Literal(builder.build_forward_owned(values));
        }
        let seeds = (!literals.is_empty()).then(|| (Seeds::among(&values, &literals), literals.len()));
        let masks = items.iter().map(|item| item.mask).collect();
        Fixed::Masked(Box::new(Masked { engine, values, masks, seeds, convolver: OnceLock::new() }))
    }

    /// The first match from `from` on, which lies within the text.
    pub(super) fn find(
        &self,
        search: &mut Option<Box<FixedSearch>>,
        text: &[u8],
        from: usize,
    ) -> Option<usize> {
        match self {
            Fixed::Literal(finder) => finder.find(&text[from..]).map(|at| from + at),
            Fixed::Masked(pattern) => {
                let search = search.get_or_insert_with(|| Box::new(FixedSearch::new(pattern, from)));
                pattern.engine.run(Next { pattern, search, text, from })
            }
        }
    }
}

/// An iteration over all starts. Every call must be given the same pattern and text.
#[derive(Clone, Debug)]
pub(super) struct AllStarts {
    literal: Cursor,
    masked: Option<Box<FixedSearch>>,
}

impl AllStarts {
    pub(super) fn new() -> AllStarts {
        AllStarts { literal: Cursor::new(), masked: None }
    }

    pub(super) fn next(&mut self, pattern: &Fixed, text: &[u8]) -> Option<usize> {
        match pattern {
            Fixed::Literal(finder) => self.literal.next::<false, true>(&finder.plan, finder.needle(), text),
            // A masked search never returns to a match that it has given.
            Fixed::Masked(_) => pattern.find(&mut self.masked, text, 0),
        }
    }
}

struct Next<'a> {
    pattern: &'a Masked,
    search: &'a mut FixedSearch,
    text: &'a [u8],
    from: usize,
}

impl Task for Next<'_> {
    type Output = Option<usize>;

    #[inline(always)]
    fn run<W: Wssm>(self, w: W) -> Option<usize> {
        let Next { pattern, search, text, from } = self;
        let (len, positions) = (pattern.values.len(), text.len().checked_sub(pattern.values.len())? + 1);
        loop {
            while let Some(at) = search.convolved.pop() {
                if at >= from {
                    return Some(at);
                }
            }
            let at = search.next_candidate(w, pattern, text, from, positions)?;
            search.debt = search.debt.saturating_sub(BUDGET.saturating_mul(at + 1 - search.decided));
            // Convolution begins only once compares have cost as much as its first block will.
            if search.debt > BUDGET * len {
                let convolver = pattern
                    .convolver
                    .get_or_init(|| Arc::new(Convolver::new(&pattern.values, &pattern.masks)));
                search.decided = convolver.search_block(text, at, &mut search.convolved);
                search.debt = BUDGET * len * 3 / 4;
                continue;
            }
            let window = &text[at..at + len];
            let agreed = masked_agreement(w, &pattern.values, &pattern.masks, window);
            steps::add(1 + agreed / W::LANES);
            (search.debt, search.decided) = (search.debt + agreed / W::LANES, at + 1);
            match (pattern.masks.get(agreed), &mut search.probes) {
                (None, _) => return Some(at),
                (Some(&u8::MAX), Some(probes)) if probes.attentive(at) => {
                    probes.note_failure::<Forward>(&pattern.values, window, agreed, at, search.sifted);
                }
                _ => {}
            }
        }
    }
}

impl FixedSearch {
    fn new(pattern: &Masked, from: usize) -> FixedSearch {
        FixedSearch {
            probes: pattern.seeds.map(|(seeds, literals)| Probes::new(&seeds, literals, from)),
            hits: Hits::EMPTY,
            next_hit: 0,
            queued: 0,
            sifted: from,
            convolved: Vec::new(),
            decided: from,
            debt: 0,
            origin: from,
        }
    }

    #[inline(always)]
    fn next_candidate<W: Wssm>(
        &mut self,
        w: W,
        pattern: &Masked,
        text: &[u8],
        from: usize,
        positions: usize,
    ) -> Option<usize> {
        let from = from.max(self.decided);
        let Some(probes) = &mut self.probes else { return Some(from).filter(|&at| at < positions) };
        loop {
            while self.next_hit < self.queued {
                let (base, mask) = self.hits.get(self.next_hit);
                match mask & !low_bits(from.saturating_sub(base)) {
                    0 => self.next_hit += 1,
                    live => return Some(base + live.trailing_zeros() as usize),
                }
            }
            let step = from.max(self.sifted);
            if step >= positions {
                return None;
            }
            if step >= probes.review_at {
                probes.review(step, false);
            }
            let (end, patience) =
                (positions.min(probes.review_at), (step - probes.changed_at.max(self.origin)) / 4);
            let (needle, hits) = (&pattern.values, &mut self.hits);
            let mut sieve = Sieve {
                probes: probes.offsets(),
                needle,
                text,
                step,
                end,
                patience,
                dense: false,
                hits,
                len: 0,
            };
            sieve.run::<W, Forward>(w);
            steps::add((sieve.step - step) / BLOCK);
            (self.next_hit, self.queued, self.sifted) = (0, sieve.len, sieve.step);
        }
    }
}
