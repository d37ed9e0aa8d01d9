//! The portable backend: safe integer arithmetic on eight bytes at a time.

use super::kernel::{Kernel, Lanes};
use super::mode::Mode;
use super::{BLOCK, Wssm};
use crate::word::bytes::{self, HIGH, LOW};
use crate::word::convolution;
use crate::word::slub::Slub;

/// Preparing a slub costs about as much as convolving this much text.
const SLUB_PAYS_FROM: usize = 48;

/// WSSM by multiplication and slubs (the paper's section 4), in portable integer code.
#[derive(Clone, Copy, Debug, Default)]
pub struct BitParallel;

/// A verdict is true where its lane is zero.
impl Lanes for BitParallel {
    const LANES: usize = 8;
    const GROUP: usize = 8;
    type Vector = u64;

    #[inline(always)]
    fn splat(self, byte: u8) -> u64 {
        bytes::splat(byte)
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> u64 {
        bytes::load(bytes)
    }

    #[inline(always)]
    fn load_padded(self, bytes: &[u8]) -> u64 {
        bytes::load_padded(bytes)
    }

    #[inline(always)]
    fn or(self, a: u64, b: u64) -> u64 {
        a | b
    }

    #[inline(always)]
    fn and(self, a: u64, b: u64) -> u64 {
        a & b
    }

    #[inline(always)]
    fn fold(self, bytes: u64) -> u64 {
        bytes::fold(bytes)
    }

    #[inline(always)]
    fn greater(self, a: u64, b: u64) -> u64 {
        bytes::gather(bytes::greater_lanes(a, b))
    }

    #[inline(always)]
    fn equal(self, a: u64, b: u64) -> u64 {
        a ^ b
    }

    #[inline(always)]
    fn both(self, a: u64, b: u64) -> u64 {
        a | b
    }

    #[inline(always)]
    fn any(self, verdicts: &[u64]) -> bool {
        // A borrow can flag a wrong lane, but only above one that really is zero.
        verdicts.iter().fold(0, |flags, &verdict| flags | (verdict.wrapping_sub(LOW) & !verdict)) & HIGH != 0
    }

    #[inline(always)]
    fn bits(self, verdict: u64) -> u64 {
        bytes::gather(bytes::zero_lanes(verdict))
    }
}

/// A pattern in one word, and its slub where the text is long enough to repay it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WordPattern {
    word: u64,
    slub: Option<Slub>,
}

impl Kernel for BitParallel {
    type Prepared = WordPattern;

    #[inline]
    fn prepare<M: Mode>(self, pattern: &[u8], text_len: usize) -> WordPattern {
        let word = M::fold_word(bytes::load_padded(pattern));
        WordPattern { word, slub: (text_len >= SLUB_PAYS_FROM).then(|| Slub::new(word, pattern.len())) }
    }

    #[inline]
    fn starts<M: Mode>(
        self,
        prepared: &WordPattern,
        pattern: &[u8],
        text: &[u8],
        at: usize,
        live: u64,
    ) -> u64 {
        let mut live = live;
        if let (u64::MAX, Some(slub), Some(window)) = (live, &prepared.slub, text.get(at..at + BLOCK + 8)) {
            live = sample_block::<M>(slub, window);
        }
        let mut found = 0;
        while live != 0 {
            let lane = live.trailing_zeros() as usize & !7;
            let pair = bytes::load_padded_pair(&text[at + lane..]);
            let pair =
                u128::from(M::fold_word(pair as u64)) | u128::from(M::fold_word((pair >> 64) as u64)) << 64;
            let starts = match &prepared.slub {
                Some(slub) => slub.starts(pair),
                None => convolution::starts(prepared.word, pattern.len(), pair),
            };
            found |= starts << lane & live;
            live &= !(0xFF << lane);
        }
        found
    }
}

/// The slub's first step on a whole block, so that words with no candidate cost no branch.
#[inline(always)]
fn sample_block<M: Mode>(slub: &Slub, window: &[u8]) -> u64 {
    let [(a_at, a), (b_at, b)] = slub.sample();
    let (a_text, b_text) = (&window[a_at..][..BLOCK], &window[b_at..][..BLOCK]);
    let word = |text: &[u8], index: usize| M::fold_word(bytes::load(&text[8 * index..]));
    let verdicts: [u64; 8] =
        core::array::from_fn(|index| (word(a_text, index) ^ a) | (word(b_text, index) ^ b));
    if !BitParallel.any(&verdicts) {
        return 0;
    }
    (0..8).fold(0, |mask, index| mask | BitParallel.bits(verdicts[index]) << (8 * index))
}

impl Wssm for BitParallel {
    const ALPHA: usize = 8;
}
