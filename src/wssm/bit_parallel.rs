//! Matches a short pattern in integer arithmetic: by convolution (section 4.1), or by the paper's slub (4.2)
//! where that repays its preparation.

use super::instruction::{Starts, Window, Wssm};
use crate::compare::Mode;
use crate::simd::{BLOCK, BitParallel, Simd};
use crate::word::slub::Slub;
use crate::word::{bytes, convolution};

/// Preparing a slub costs about as much as convolving this much text.
const SLUB_PAYS_FROM: usize = 48;

/// A pattern in one word, and its slub where the text is long enough to repay it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WordPattern {
    word: u64,
    slub: Option<Slub>,
}

impl Starts for BitParallel {
    type Prepared = WordPattern;

    #[inline(never)]
    fn prepare<M: Mode>(self, pattern: &[u8], text_len: usize) -> WordPattern {
        let word = M::fold_word(bytes::load_padded(pattern));
        WordPattern { word, slub: (text_len >= SLUB_PAYS_FROM).then(|| Slub::new(word, pattern.len())) }
    }

    #[inline(never)]
    fn starts_in<M: Mode>(
        self,
        prepared: &WordPattern,
        pattern: &[u8],
        window: &Window,
        mut live: u64,
    ) -> u64 {
        if let (u64::MAX, Some(slub)) = (live, &prepared.slub) {
            live = sample_block::<M>(slub, window);
        }
        let mut found = 0;
        while live != 0 {
            let lane = live.trailing_zeros() as usize & !7;
            let pair = u128::from_le_bytes(bytes::array(&window[lane..]));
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
#[cfg_attr(optimised, inline(always))]
fn sample_block<M: Mode>(slub: &Slub, window: &[u8]) -> u64 {
    let [a, b] = slub.sample();
    let (a_text, b_text) = (&window[a.offset..][..BLOCK], &window[b.offset..][..BLOCK]);
    let word = |text: &[u8], index: usize| M::fold_word(bytes::load(&text[8 * index..]));
    let verdicts: [u64; 8] =
        core::array::from_fn(|index| (word(a_text, index) ^ a.lanes) | (word(b_text, index) ^ b.lanes));
    if !BitParallel.any(&verdicts) {
        return 0;
    }
    (0..8).fold(0, |mask, index| mask | BitParallel.bits(verdicts[index]) << (8 * index))
}

impl Wssm for BitParallel {
    const ALPHA: usize = 8;
}
