//! Folds text, as far as the patterns' characters go. ASCII letters are left to the dictionary.

use alloc::vec::Vec;

use super::cases::{Cases, Form};
use crate::simd::{BLOCK, Engine, Simd, dispatch, vectorized};
use crate::word::operations;

#[derive(Clone)]
pub(super) struct Folder {
    engine: Engine,
    /// Each first byte of a form that is not folded, with the least and the greatest second byte.
    leads: Vec<[u8; 3]>,
    /// Those forms and what they become, by the low six bits of their second byte.
    forms: [Vec<(Form, Form)>; 64],
}

/// A folded copy of some text.
#[derive(Clone, Debug, Default)]
pub(super) struct Folded {
    pub(super) bytes: Vec<u8>,
    /// The offsets after characters that became shorter, each with the bytes lost up to there.
    cuts: Vec<(usize, usize)>,
}

impl Folded {
    pub(super) fn clear(&mut self) {
        self.bytes.clear();
        self.cuts.clear();
    }

    pub(super) fn original_offset(&self, offset: usize) -> usize {
        offset + self.cuts[..self.cuts.partition_point(|cut| cut.0 <= offset)].last().map_or(0, |cut| cut.1)
    }
}

impl Folder {
    pub(super) fn new(cases: &Cases, engine: Engine) -> Folder {
        let mut folder = Folder { engine, leads: Vec::new(), forms: [const { Vec::new() }; 64] };
        for (form, folded) in cases.unfolded() {
            let (lead, second) = (form.bytes()[0], form.bytes()[1]);
            folder.forms[usize::from(second % 64)].push((form, folded));
            match folder.leads.iter_mut().find(|own| own[0] == lead) {
                Some(own) => *own = [lead, own[1].min(second), own[2].max(second)],
                None => folder.leads.push([lead, second, second]),
            }
        }
        folder
    }

    pub(super) fn append(&self, text: &[u8], out: &mut Folded) {
        operations::count(text.len());
        dispatch!(self.engine, v => vectorized!(Folder::fold; v, self, text, &mut *out, ()))
    }

    /// The text is copied a stretch at a time and then mended, since most forms keep their length.
    #[cfg_attr(optimised, inline(always))]
    fn fold<V: Simd>(v: V, this: &Folder, text: &[u8], out: &mut Folded, (): ()) {
        let (mut copied, mut padded) = (0, [0; BLOCK + 1]);
        out.bytes.reserve(text.len());
        for base in (0..text.len()).step_by(BLOCK).take_while(|_| !this.leads.is_empty()) {
            let window = text[base..].first_chunk().unwrap_or_else(|| {
                padded[..text.len() - base].copy_from_slice(&text[base..]);
                &padded
            });
            let mut candidates = this.candidates(v, window);
            while candidates != 0 {
                let at = base + candidates.trailing_zeros() as usize;
                candidates &= candidates - 1;
                let forms = &this.forms[usize::from(window[(at - base) % BLOCK + 1] % 64)];
                let Some((form, folded)) = forms.iter().find(|own| own.0.starts(&text[at..])) else {
                    continue;
                };
                let (end, lost) = (at + form.bytes().len(), form.bytes().len() - folded.bytes().len());
                if copied < end {
                    let until = if lost > 0 { end } else { text.len().min(end + 16 * BLOCK) };
                    out.bytes.extend_from_slice(&text[core::mem::replace(&mut copied, until)..until]);
                }
                let place = out.bytes.len() - (copied - at);
                out.bytes[place..].iter_mut().zip(folded.bytes()).for_each(|(byte, own)| *byte = *own);
                if lost > 0 {
                    out.bytes.truncate(place + folded.bytes().len());
                    out.cuts.push((out.bytes.len(), lost + out.cuts.last().map_or(0, |cut| cut.1)));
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
            let (first, second) = (v.load(&window[at..]), v.load(&window[at + 1..]));
            for &[lead, least, greatest] in &self.leads {
                let outside = v.greater(v.splat(least), second) | v.greater(second, v.splat(greatest));
                candidates |= (v.bits(v.equal(first, v.splat(lead))) & !outside) << at;
            }
        }
        candidates
    }
}
