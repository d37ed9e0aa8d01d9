//! The vector test for the characters that folding may change. It looks at their first two bytes.

use crate::simd::{BLOCK, Isa, Simd, dispatch, vectorized};

/// UTF-8 never has this byte.
const NO_BYTE: u8 = 0xC0;

/// A set of pairs of bytes, which may be larger than those added.
///
/// The second byte's high nibble is one of four, so a table's entry has a bit for each. Its low half is for the leading
/// bytes `C0`–`CF` or `E0`–`EF`, and its high half for `D0`–`DF` or `F0`–`FF`.
#[derive(Clone, Copy)]
pub(super) struct Suspects {
    pub(super) isa: Isa,
    /// By the leading byte's low nibble, for characters of two bytes and for longer ones.
    by_lead: [[u8; 16]; 2],
    /// By the second byte's low nibble.
    by_second: [u8; 16],
    /// A tab and a space, if any tab and any two spaces are suspects.
    blanks: [u8; 2],
}

/// For each table of `by_lead`, the half of an entry that each high nibble selects.
const HALVES: [[u8; 16]; 2] = [
    [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x0F, 0xF0, 0, 0],
    [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x0F, 0xF0],
];

/// The bits that each high nibble of a second byte selects.
const QUARTERS: [u8; 16] = [0, 0, 0, 0, 0, 0, 0, 0, 0x11, 0x22, 0x44, 0x88, 0, 0, 0, 0];

/// The table of `by_lead` and the bit for a pair. The bit is 0 unless the pair can begin a character.
#[inline]
fn place_of(lead: u8, second: u8) -> (usize, u8) {
    let table = usize::from(lead >= 0xE0);
    (table, HALVES[table][usize::from(lead / 16)] & QUARTERS[usize::from(second / 16)])
}

impl Suspects {
    pub(super) fn none(isa: Isa) -> Suspects {
        Suspects { isa, by_lead: [[0; 16]; 2], by_second: [0; 16], blanks: [NO_BYTE; 2] }
    }

    pub(super) fn add(&mut self, lead: u8, second: u8) {
        let (table, bit) = place_of(lead, second);
        self.by_lead[table][usize::from(lead % 16)] |= bit;
        self.by_second[usize::from(second % 16)] |= bit;
    }

    pub(super) fn add_blanks(&mut self) {
        self.blanks = *b"\t ";
    }

    #[inline]
    pub(super) fn contains(&self, lead: u8, second: u8) -> bool {
        let (table, bit) = place_of(lead, second);
        self.by_lead[table][usize::from(lead % 16)] & self.by_second[usize::from(second % 16)] & bit != 0
    }

    /// Sets a bit for each suspect in the first blocks of `text`, and returns whether there is any.
    pub(super) fn mark(&self, text: &[u8], masks: &mut [u64]) -> bool {
        dispatch!(self.isa, v => vectorized!(Suspects::mark_with; v, self, text, &mut *masks))
    }

    #[cfg_attr(optimised, inline(always))]
    fn mark_with<V: Simd>(v: V, suspects: &Suspects, text: &[u8], masks: &mut [u64]) -> bool {
        let suspects = *suspects;
        let mut any = 0;
        for (block, mask) in masks.iter_mut().enumerate() {
            let rest = &text[block * BLOCK..];
            *mask = 0;
            if let Some(window) = rest.first_chunk::<{ BLOCK + 1 }>() {
                for at in (0..BLOCK).step_by(V::LANES) {
                    *mask |=
                        suspects.test(v, [v.load(&window[at..]), v.load(&window[at + 1..])], &window[at..])
                            << at;
                }
            } else {
                for at in (0..rest.len()).step_by(V::LANES) {
                    let vectors = [v.load_padded(&rest[at..]), v.load_padded(&rest[at + 1..])];
                    *mask |= suspects.test(v, vectors, &rest[at..]) << at;
                }
            }
            any |= *mask;
        }
        any != 0
    }

    /// A bit for each suspect among the first and second bytes of one vector of `text`.
    #[cfg_attr(optimised, inline(always))]
    fn test<V: Simd>(&self, v: V, [first, second]: [V::Vector; 2], text: &[u8]) -> u64 {
        let [tab, space] = self.blanks;
        let two_spaces = v.both(v.equal(first, v.splat(space)), v.equal(second, v.splat(space)));
        let blanks =
            if tab == NO_BYTE { 0 } else { v.bits(v.either(two_spaces, v.equal(first, v.splat(tab)))) };
        if V::LANES < 16 {
            // Without a shuffle instruction, it is faster to look up the leading bytes alone.
            let mut leads = v.greater(first, v.splat(0xBF));
            let mut suspects = blanks;
            while leads != 0 {
                let at = leads.trailing_zeros() as usize;
                leads &= leads - 1;
                suspects |=
                    u64::from(text.get(at + 1).is_some_and(|&second| self.contains(text[at], second))) << at;
            }
            return suspects;
        }
        let low = v.and(first, v.splat(15));
        let high = v.high_nibbles(first);
        let of_short = v.and(v.shuffle(&self.by_lead[0], low), v.shuffle(&HALVES[0], high));
        let of_long = v.and(v.shuffle(&self.by_lead[1], low), v.shuffle(&HALVES[1], high));
        let quarter = v.shuffle(&QUARTERS, v.high_nibbles(second));
        let of_second = v.and(quarter, v.shuffle(&self.by_second, v.and(second, v.splat(15))));
        blanks | v.greater(v.and(v.or(of_short, of_long), of_second), v.splat(0))
    }
}
