//! Where each letter occurs in a block, as bits.

use alloc::vec::Vec;

use super::alphabet::{Alphabet, LetterId};
use super::block::Block;
use crate::simd::{BLOCK, Simd};
use crate::word::operations;

/// A block is cut into this many parts, which are searched side by side.
pub(super) const PARTS: usize = 8;

/// A word for each part. The compiler keeps it in the backend's vectors.
pub(super) type Words = [u64; PARTS];

pub(super) const ABSENT: usize = usize::MAX >> 1;

/// A letter's bitmap is made when a search first needs it, and serves all patterns.
#[derive(Clone, Default)]
pub(super) struct Bitmaps {
    pub(super) words: Vec<Words>,
    /// For each letter, where its words start, or [`ABSENT`].
    pub(super) starts: Vec<usize>,
    present: Vec<LetterId>,
    /// Part `i` begins at the position `i * span - margin`.
    pub(super) span: usize,
    pub(super) margin: usize,
    words_each: usize,
}

impl Bitmaps {
    /// Prepares for a block of `len` symbols, in which matches have up to `reach`.
    pub(super) fn reset(&mut self, alphabet: &Alphabet, len: usize, margin: usize, reach: usize) {
        self.starts.resize(alphabet.letters.len(), ABSENT);
        self.present.drain(..).for_each(|letter| self.starts[usize::from(letter)] = ABSENT);
        self.words.clear();
        (self.span, self.margin) = ((len + 2 * margin).div_ceil(PARTS), margin);
        self.words_each = (self.span + reach) / BLOCK + 2;
    }

    /// Bits outside the block mean nothing, so a caller must check that a match lies inside.
    #[inline(always)]
    pub(super) fn add<V: Simd>(v: V, this: &mut Bitmaps, alphabet: &Alphabet, block: &Block, id: LetterId) {
        let (letter, start) = (&alphabet.letters[usize::from(id)], this.words.len());
        this.starts[usize::from(id)] = start;
        this.present.push(id);
        this.words.resize(start + this.words_each, [0; PARTS]);
        operations::count(PARTS * this.words_each);
        let words = &mut this.words[start..];
        for part in 0..PARTS {
            let first = (part * this.span) as isize - this.margin as isize;
            for &byte in &letter.bytes {
                mark(v, block.bytes, first, byte, words, |words, bits| words[part] |= bits);
            }
            if !block.pages.is_empty() {
                mark(v, block.pages, first, letter.page, words, |words, bits| words[part] &= bits);
            }
        }
        if letter.page != 0 && block.pages.is_empty() {
            words.fill([0; PARTS]);
        }
    }
}

/// Merges the places of `byte`, from the position `first` on, into `words`.
#[inline(always)]
fn mark<V: Simd>(v: V, text: &[u8], first: isize, byte: u8, words: &mut [Words], merge: impl Fn(&mut Words, u64)) {
    let (wanted, mut at) = (v.splat(byte), first);
    for words in words {
        let bits = match text.get(at as usize..).and_then(<[u8]>::first_chunk::<BLOCK>) {
            Some(bytes) => equal_bits(v, bytes, wanted),
            None if at >= text.len() as isize => break,
            None if at <= -(BLOCK as isize) => 0,
            None => {
                let (mut padded, skipped, rest) = ([0; BLOCK], (-at).max(0) as usize, &text[at.max(0) as usize..]);
                let len = rest.len().min(BLOCK - skipped);
                padded[skipped..skipped + len].copy_from_slice(&rest[..len]);
                equal_bits(v, &padded, wanted)
            }
        };
        merge(words, bits);
        at += BLOCK as isize;
    }
}

#[inline(always)]
fn equal_bits<V: Simd>(v: V, bytes: &[u8; BLOCK], wanted: V::Vector) -> u64 {
    let mut verdicts = [wanted; BLOCK / 8];
    for (verdict, bytes) in verdicts.iter_mut().zip(bytes.chunks_exact(V::LANES)) {
        *verdict = v.equal(v.load(bytes), wanted);
    }
    v.block_bits(&verdicts[..BLOCK / V::LANES])
}
