//! Copies text, with every case of the patterns' characters replaced by one folded form.
//!
//! ASCII letters are left to the dictionary.

use alloc::vec::Vec;

use super::cases::{Cases, Form};
use crate::simd::{BLOCK, Isa, Simd, dispatch, vectorized};
use crate::word::operations;

#[derive(Clone)]
pub(super) struct Folder {
    isa: Isa,
    leads: Vec<Lead>,
    /// The forms that are not folded, by the low six bits of their second byte.
    forms: [Vec<Folding>; 64],
}

/// A first byte of forms that are not folded, with the least and the greatest second byte that they have.
#[derive(Clone, Copy)]
struct Lead {
    byte: u8,
    least: u8,
    greatest: u8,
}

/// A form, and what it becomes.
#[derive(Clone)]
struct Folding {
    form: Form,
    folded: Form,
}

/// The end of a character that became shorter.
#[derive(Clone, Copy, Debug)]
struct Cut {
    /// The offset in the folded copy.
    at: usize,
    /// The bytes lost here and at all earlier cuts.
    total_lost: usize,
}

/// A folded copy of some text.
#[derive(Clone, Debug, Default)]
pub(super) struct Folded {
    pub(super) bytes: Vec<u8>,
    cuts: Vec<Cut>,
}

impl Folded {
    pub(super) fn clear(&mut self) {
        self.bytes.clear();
        self.cuts.clear();
    }

    pub(super) fn original_offset(&self, offset: usize) -> usize {
        let earlier_cuts = &self.cuts[..self.cuts.partition_point(|cut| cut.at <= offset)];
        offset + earlier_cuts.last().map_or(0, |cut| cut.total_lost)
    }
}

impl Folder {
    pub(super) fn memory_usage(&self) -> usize {
        let forms = self.forms.iter().map(|forms| size_of::<Folding>() * forms.capacity());
        size_of::<Folder>() + size_of_val(&*self.leads) + forms.sum::<usize>()
    }

    pub(super) fn new(cases: &Cases, isa: Isa) -> Folder {
        let mut folder = Folder { isa, leads: Vec::new(), forms: [const { Vec::new() }; 64] };
        for (form, folded) in cases.unfolded() {
            let first = form.bytes()[0];
            let second = form.bytes()[1];
            folder.forms[usize::from(second % 64)].push(Folding { form, folded });
            match folder.leads.iter_mut().find(|lead| lead.byte == first) {
                Some(lead) => {
                    lead.least = lead.least.min(second);
                    lead.greatest = lead.greatest.max(second);
                }
                None => folder.leads.push(Lead { byte: first, least: second, greatest: second }),
            }
        }
        folder
    }

    pub(super) fn append(&self, text: &[u8], out: &mut Folded) {
        operations::count(text.len());
        dispatch!(self.isa, v => vectorized!(Folder::fold; v, self, text, &mut *out))
    }

    /// The text is copied a stretch at a time and then mended, since most forms keep their length.
    #[cfg_attr(optimised, inline(always))]
    fn fold<V: Simd>(v: V, folder: &Folder, text: &[u8], out: &mut Folded) {
        let mut copied = 0;
        let mut padded = [0; BLOCK + 1];
        out.bytes.reserve(text.len());
        for base in (0..text.len()).step_by(BLOCK).take_while(|_| !folder.leads.is_empty()) {
            let window = text[base..].first_chunk().unwrap_or_else(|| {
                padded[..text.len() - base].copy_from_slice(&text[base..]);
                &padded
            });
            let mut candidates = folder.candidates(v, window);
            while candidates != 0 {
                let at = base + candidates.trailing_zeros() as usize;
                candidates &= candidates - 1;
                let forms = &folder.forms[usize::from(window[(at - base) % BLOCK + 1] % 64)];
                let Some(Folding { form, folded }) =
                    forms.iter().find(|folding| folding.form.starts(&text[at..]))
                else {
                    continue;
                };
                let end = at + form.bytes().len();
                let lost = form.bytes().len() - folded.bytes().len();
                if copied < end {
                    let until = if lost > 0 { end } else { text.len().min(end + 16 * BLOCK) };
                    out.bytes.extend_from_slice(&text[copied..until]);
                    copied = until;
                }
                let place = out.bytes.len() - (copied - at);
                out.bytes[place..].iter_mut().zip(folded.bytes()).for_each(|(slot, byte)| *slot = *byte);
                if lost > 0 {
                    out.bytes.truncate(place + folded.bytes().len());
                    let total_lost = lost + out.cuts.last().map_or(0, |cut| cut.total_lost);
                    out.cuts.push(Cut { at: out.bytes.len(), total_lost });
                    copied = end;
                }
            }
        }
        out.bytes.extend_from_slice(&text[copied..]);
    }

    #[cfg_attr(optimised, inline(always))]
    fn candidates<V: Simd>(&self, v: V, window: &[u8; BLOCK + 1]) -> u64 {
        let mut candidates = 0;
        for at in (0..BLOCK).step_by(V::LANES) {
            let first = v.load(&window[at..]);
            let second = v.load(&window[at + 1..]);
            for &Lead { byte, least, greatest } in &self.leads {
                let outside = v.greater(v.splat(least), second) | v.greater(second, v.splat(greatest));
                candidates |= (v.bits(v.equal(first, v.splat(byte))) & !outside) << at;
            }
        }
        candidates
    }
}
