//! Finds a piece of fixed length.
//!
//! The core's probes on the literal bytes give candidates, and masked compares verify them. Convolution takes
//! over where the compares exceed their budget.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use std::sync::OnceLock;

use super::convolution::Convolver;
use super::masked::masked_agreement;
use crate::compare::{Forward, Reading};
use crate::engine::ExactOptions;
use crate::filter::{Queue, Stretch};
use crate::memmem::Finder;
use crate::search::{Cursor, Failures, Selector, rarest_among};
use crate::simd::{BLOCK, Isa, Simd, dispatch, vectorized};
use crate::wildcard::syntax::Item;
use crate::word::low_bits;
use crate::word::operations;

/// Convolving costs about as much for each position as this many vector compares.
const BUDGET: usize = 64;

#[derive(Clone)]
pub(crate) enum Fixed {
    Literal(Finder<'static>),
    Masked(Box<Masked>),
}

#[derive(Clone)]
pub(crate) struct Masked {
    isa: Isa,
    fold: bool,
    values: Vec<u8>,
    masks: Vec<u8>,
    /// The first probes, if there are literal bytes.
    probes: Option<[usize; 2]>,
    convolver: OnceLock<Arc<Convolver>>,
}

/// A search in progress, whose start never falls.
#[derive(Clone, Debug)]
pub(crate) struct FixedSearch {
    selector: Selector,
    failures: Failures,
    /// Blocks of candidates, of which those from `next_block` to `queued` are left.
    queue: Queue,
    next_block: usize,
    queued: usize,
    scanned: usize,
    /// The matches left in a convolved block, the last first.
    convolved: Vec<usize>,
    /// Every earlier position has been compared or convolved.
    decided: usize,
    /// Vector compares beyond the budget of the positions passed.
    debt: usize,
    origin: usize,
}

impl Fixed {
    pub(crate) fn new(items: &[Item], isa: Isa) -> Fixed {
        let values: Vec<u8> = items.iter().map(|item| item.value).collect();
        let literals: Vec<usize> = (0..items.len()).filter(|&at| items[at].is_literal()).collect();
        let fold = items.iter().any(Item::is_folded);
        if literals.len() == items.len() {
            return Fixed::Literal(ExactOptions::new(isa, fold).finder(values));
        }
        let probes = (!literals.is_empty()).then(|| rarest_among(&values, &literals));
        let masks = items.iter().map(|item| item.mask).collect();
        Fixed::Masked(Box::new(Masked { isa, fold, values, masks, probes, convolver: OnceLock::new() }))
    }

    pub(crate) fn memory_usage(&self) -> usize {
        match self {
            Fixed::Literal(finder) => finder.needle().len(),
            Fixed::Masked(masked) => size_of::<Masked>() + masked.values.len() + masked.masks.len(),
        }
    }

    /// The first match from `from` on, which lies within the text.
    pub(crate) fn find(
        &self,
        search: &mut Option<Box<FixedSearch>>,
        text: &[u8],
        from: usize,
    ) -> Option<usize> {
        match self {
            Fixed::Literal(finder) => finder.find(&text[from..]).map(|at| from + at),
            Fixed::Masked(pattern) => {
                let search = search.get_or_insert_with(|| Box::new(FixedSearch::new(pattern, from)));
                let next = Next { pattern, search, text, from };
                dispatch!(pattern.isa, v => vectorized!(Next::run; v, next))
            }
        }
    }
}

/// An iteration over all starts. Every call must be given the same pattern and text.
#[derive(Clone, Debug)]
pub(crate) struct AllStarts {
    literal: Cursor,
    masked: Option<Box<FixedSearch>>,
}

impl AllStarts {
    pub(crate) fn new() -> AllStarts {
        AllStarts { literal: Cursor::new(), masked: None }
    }

    pub(crate) fn next(&mut self, pattern: &Fixed, text: &[u8]) -> Option<usize> {
        match pattern {
            Fixed::Literal(finder) => self.literal.next::<false, true>(&finder.plan, finder.needle(), text),
            // A masked search never returns to a match that it has given.
            Fixed::Masked(_) => pattern.find(&mut self.masked, text, 0),
        }
    }
}

/// The arguments of the vector code that finds the next match.
struct Next<'a> {
    pattern: &'a Masked,
    search: &'a mut FixedSearch,
    text: &'a [u8],
    from: usize,
}

impl Next<'_> {
    #[inline(always)]
    fn run<W: Simd>(w: W, args: Self) -> Option<usize> {
        let Next { pattern, search, text, from } = args;
        let len = pattern.values.len();
        let positions = text.len().checked_sub(len)? + 1;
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
            operations::count(1 + agreed / W::LANES);
            search.debt += agreed / W::LANES;
            search.decided = at + 1;
            match pattern.masks.get(agreed) {
                None => return Some(at),
                Some(0xFF | 0xDF) if search.selector.logs_failures() => search.failures.push(at, agreed),
                Some(_) => {}
            }
        }
    }
}

impl FixedSearch {
    fn new(pattern: &Masked, from: usize) -> FixedSearch {
        FixedSearch {
            selector: Selector::new(pattern.probes, 0),
            failures: Failures::default(),
            queue: Queue::EMPTY,
            next_block: 0,
            queued: 0,
            scanned: from,
            convolved: Vec::new(),
            decided: from,
            debt: 0,
            origin: from,
        }
    }

    #[inline(always)]
    fn next_candidate<W: Simd>(
        &mut self,
        w: W,
        pattern: &Masked,
        text: &[u8],
        from: usize,
        positions: usize,
    ) -> Option<usize> {
        let from = from.max(self.decided);
        loop {
            while self.next_block < self.queued {
                let (base, mask) = self.queue.get(self.next_block);
                match mask & !low_bits(from.saturating_sub(base)) {
                    0 => self.next_block += 1,
                    live => return Some(base + live.trailing_zeros() as usize),
                }
            }
            let pos = from.max(self.scanned);
            if pos >= positions {
                return None;
            }
            self.selector.learn(&mut self.failures, &pattern.values, text, pattern.fold);
            let mut stretch = Stretch {
                needle: &pattern.values,
                haystack: text,
                pos,
                end: positions.min(pos + self.selector.horizon()),
                lookahead: (pos - self.origin) / 4,
                dense: false,
                queue: &mut self.queue,
                queued: 0,
            };
            match pattern.fold {
                true => self.selector.tests.scan::<W, Reading<false, true>>(w, &mut stretch),
                false => self.selector.tests.scan::<W, Forward>(w, &mut stretch),
            };
            operations::count((stretch.pos - pos) / BLOCK);
            self.next_block = 0;
            self.queued = stretch.queued;
            self.scanned = stretch.pos;
            self.selector.scanned(self.scanned - pos, self.queued, pattern.values.len());
        }
    }
}
