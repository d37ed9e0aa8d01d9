//! Cuts a word into blocks of bits (Lemma 2.1), and finds the leftmost or rightmost 1 of each: `lmo` and `rmo`.

/// Bits 0, `spacing`, `2 * spacing` and so on. `spacing` must not be 0.
#[inline]
pub(crate) const fn comb(spacing: usize) -> u64 {
    if spacing >= 64 {
        return 1;
    }
    // The quotient has the right spacing but ends flush with the top, so its phase must be corrected.
    let flush_with_top = u64::MAX / ((1 << spacing) - 1);
    flush_with_top << (spacing - 64 % spacing) | 1
}

/// A word cut into blocks of one size.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Blocks {
    lowest_bits: u64,
    highest_bits: u64,
}

impl Blocks {
    /// `None` for blocks of no bits.
    #[inline]
    pub(crate) fn new(bits: u32) -> Option<Blocks> {
        (bits > 0).then(|| Blocks::starting_at(comb(bits as usize)))
    }

    /// Blocks that start at the 1s of `lowest_bits`, of which bit 0 must be one.
    #[inline]
    pub(crate) fn starting_at(lowest_bits: u64) -> Blocks {
        Blocks { lowest_bits, highest_bits: lowest_bits >> 1 | 1 << 63 }
    }

    #[inline]
    pub(crate) fn rmo(self, word: u64) -> u64 {
        // Subtracting 1 clears a block's lowest 1; the forced top bit keeps the borrow inside the block.
        word & !((word | self.highest_bits) - self.lowest_bits)
    }

    #[inline]
    pub(crate) fn lmo(self, word: u64) -> u64 {
        let mirrored = Blocks::starting_at(self.highest_bits.reverse_bits());
        mirrored.rmo(word.reverse_bits()).reverse_bits()
    }
}
