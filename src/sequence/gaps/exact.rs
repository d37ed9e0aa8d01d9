//! The search without errors. A set of positions is a row of bits, so it takes 64 at a time.

use alloc::vec::Vec;
use core::ops::Range;

use crate::sequence::motif::{Anchors, Element};
use crate::simd::{BLOCK, Isa, Simd, dispatch, vectorized};
use crate::text::positions::Positions;

/// Where each code fits in a text. All motifs share it.
pub(super) struct Fits<'a> {
    isa: Isa,
    text: &'a [u8],
    members: &'a [Vec<u8>],
    known: Vec<(u8, Positions)>,
}

impl<'a> Fits<'a> {
    pub(super) fn new(isa: Isa, text: &'a [u8], members: &'a [Vec<u8>]) -> Self {
        Fits { isa, text, members, known: Vec::new() }
    }

    fn of(&mut self, code: u8) -> &Positions {
        let place = self.known.iter().position(|(known, _)| *known == code).unwrap_or_else(|| {
            let mut positions = Positions::none(self.text.len());
            let members = &self.members[usize::from(code)][..];
            dispatch!(self.isa, v => vectorized!(mark; v, &mut positions.words[..], self.text, members));
            self.known.push((code, positions));
            self.known.len() - 1
        });
        &self.known[place].1
    }
}

#[inline(always)]
fn mark<V: Simd>(v: V, positions: &mut [u64], text: &[u8], members: &[u8]) {
    for (word, block) in positions.iter_mut().zip(text.chunks(BLOCK)) {
        for (part, bytes) in block.chunks(V::LANES).enumerate() {
            let bytes = if bytes.len() == V::LANES { v.load(bytes) } else { v.load_padded(bytes) };
            for &member in members {
                *word |= v.bits(v.equal(bytes, v.splat(member))) << (part * V::LANES);
            }
        }
    }
}

/// Reports each start of the motif, with its earliest end. Returns false once `report` does.
pub(super) fn find(
    motif: &[Element],
    fits: &mut Fits,
    anchors: Anchors,
    report: &mut dyn FnMut(Range<usize>) -> bool,
) -> bool {
    let Fits { isa, text, .. } = *fits;
    let mut starts = if anchors.end { Positions::end_of(text.len()) } else { Positions::all(text.len()) };
    // For each variable repeat, the last first, the positions from which what follows it matches.
    let mut rests = Vec::new();
    for element in motif.iter().rev() {
        let fits = fits.of(element.letter);
        if element.is_variable() {
            if starts.is_empty() {
                return true;
            }
            rests.push(starts.clone());
            starts = starts.preceded_by(isa, fits, element.most - element.least, true);
        }
        starts = starts.preceded_by(isa, fits, element.least, false);
    }
    let each_start = core::iter::successors(starts.first_from(0), |&last| starts.first_from(last + 1));
    each_start.take_while(|&start| start == 0 || !anchors.start).all(|start| {
        let mut rests = rests.iter().rev();
        let pass = |at: usize, element: &Element| match element.is_variable() {
            true => rests.next().and_then(|rest| rest.first_from(at + element.least)).unwrap_or(at),
            false => at + element.least,
        };
        report(start..motif.iter().fold(start, pass))
    })
}
