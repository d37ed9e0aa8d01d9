//! Skips packed text by looking it up among the needle's grams (short substrings), for all phases at once.
//!
//! Packed bytes are dense, so a gram needs only four of them. The table is built once, with the finder.

use alloc::boxed::Box;
use alloc::vec;
use core::fmt;
use core::ops::Range;

use crate::word::bytes::array;
use crate::word::operations;

const GRAM_LEN: usize = 4;
const SLOTS: usize = 32 << 10;

/// With more grams in the table, false hits cost more than the longer stride saves.
const MOST_GRAMS: usize = 1024;

/// Lookups that share one branch.
const ROUND: usize = 8;

#[derive(Clone)]
pub(super) struct Grams {
    /// 1 for each of the bodies' first `stride + 1` grams. A hit counts if the next gram hits too.
    table: Box<[u8; SLOTS]>,
    stride: usize,
}

#[inline(always)]
fn slot(bytes: &[u8]) -> usize {
    (u32::from_le_bytes(array(bytes)).wrapping_mul(0x9E37_79B1) >> (32 - SLOTS.ilog2())) as usize
}

impl Grams {
    /// There are at most eight bodies, of one length above four.
    pub(super) fn new(bodies: &[&[u8]]) -> Grams {
        let stride = (bodies[0].len() - GRAM_LEN).min(MOST_GRAMS / bodies.len());
        let mut table: Box<[u8; SLOTS]> = vec![0; SLOTS].try_into().expect("it has that length");
        bodies
            .iter()
            .flat_map(|body| body[..stride + GRAM_LEN].windows(GRAM_LEN))
            .for_each(|gram| table[slot(gram)] = 1);
        Grams { table, stride }
    }

    /// A position from `starts.start` on before which no body starts. Bodies fit at all `starts`.
    #[inline(never)]
    pub(super) fn first_hit(&self, text: &[u8], starts: Range<usize>) -> usize {
        let table = &*self.table;
        let stride = self.stride.min(MOST_GRAMS);
        // A body that starts within a stride has one of its grams at the stride's last position.
        let mut rest = &text[starts.start + stride - 1..starts.end + stride + GRAM_LEN - 1];
        let mut at = starts.start;
        while at < starts.end {
            while let Some((round, after)) =
                rest.split_at_checked(ROUND * stride).filter(|_| stride >= GRAM_LEN)
            {
                operations::count(ROUND);
                if (0..ROUND).fold(0, |hits, index| hits | table[slot(&round[index * stride..])]) != 0 {
                    break;
                }
                rest = after;
                at += ROUND * stride;
            }
            for _ in 0..ROUND {
                if rest.len() <= GRAM_LEN || table[slot(rest)] & table[slot(&rest[1..])] != 0 {
                    return at;
                }
                rest = rest.get(stride..).unwrap_or_default();
                at += stride;
            }
        }
        at
    }
}

impl fmt::Debug for Grams {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grams").field("stride", &self.stride).finish_non_exhaustive()
    }
}
