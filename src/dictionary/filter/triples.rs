//! For up to a few hundred patterns, with AVX-512 VBMI: in each column, a hash of three bytes looks up the
//! buckets that it fits.

use alloc::boxed::Box;

use super::model::TRIPLES;
use crate::simd::{BLOCK, Permute, Permutes, Simd, with_permutes};
use crate::word::operations;

/// The bytes of a pattern that the columns see.
const SEEN: usize = 6;

#[derive(Clone)]
#[repr(align(64))]
struct Tables {
    /// For each offset, what a byte there adds to a hash.
    scrambles: [[u8; 64]; SEEN],
    /// For each column and each hash, a bit for each bucket.
    buckets: [[u8; 64]; TRIPLES.len()],
}

#[derive(Clone)]
pub(super) struct Triples {
    permutes: Permutes,
    tables: Box<Tables>,
    columns: usize,
}

impl Triples {
    pub(super) const MEMORY_USAGE: usize = size_of::<Tables>();

    pub(super) fn new<'p>(
        members: impl Iterator<Item = (u8, &'p [u8])>,
        columns: usize,
        fold: bool,
        permutes: Permutes,
    ) -> Triples {
        let mut tables = Box::new(Tables { scrambles: [[0; 64]; SEEN], buckets: [[0; 64]; TRIPLES.len()] });
        let mut random = 1u32;
        for scramble in &mut tables.scrambles {
            for at in 0..64 {
                random = random.wrapping_mul(0x2C92_77B5).wrapping_add(0xAC56_4B05);
                scramble[at] = at as u8;
                scramble.swap(at, (random >> 16) as usize % (at + 1));
            }
            if fold {
                scramble.copy_within(32.., 0);
            }
        }
        for (bucket, pattern) in members {
            for (offsets, table) in TRIPLES.iter().zip(&mut tables.buckets).take(columns) {
                let part = |&at: &usize| Some(tables.scrambles[at][usize::from(pattern.get(at)? % 64)]);
                match offsets[..2 + usize::from(offsets[1] != offsets[2])]
                    .iter()
                    .try_fold(0, |hash, at| Some(hash ^ part(at)?))
                {
                    Some(hash) => table[usize::from(hash)] |= 1 << bucket,
                    None => table.iter_mut().for_each(|entry| *entry |= 1 << bucket),
                }
            }
        }
        Triples { permutes, tables, columns }
    }

    /// Adds the candidates of a block of `text` to each mask.
    #[inline(always)]
    pub(super) fn test(&self, text: &[u8], masks: &mut [u64]) {
        operations::count(masks.len());
        with_permutes!(self.permutes, permutes => permutes.enable(
            #[cfg_attr(optimised, inline(always))]
            || match self.columns {
                ..=4 => self.test_columns::<_, 4>(permutes, text, masks),
                5..=8 => self.test_columns::<_, 8>(permutes, text, masks),
                _ => self.test_columns::<_, { TRIPLES.len() }>(permutes, text, masks),
            },
        ))
    }

    #[cfg_attr(optimised, inline(always))]
    fn test_columns<P: Permute, const K: usize>(&self, permutes: P, text: &[u8], masks: &mut [u64]) {
        let v = permutes.base();
        // The tables stay in registers.
        let mut scrambles = [v.splat(0); SEEN];
        let mut columns = [v.splat(0); K];
        for (vector, table) in scrambles.iter_mut().zip(&self.tables.scrambles) {
            *vector = v.load(table);
        }
        for (vector, table) in columns.iter_mut().zip(&self.tables.buckets) {
            *vector = v.load(table);
        }
        for (block, mask) in masks.iter_mut().enumerate() {
            let window = &text[block * BLOCK..][..BLOCK + SEEN];
            let mut parts = [v.splat(0); SEEN];
            for (at, part) in parts.iter_mut().enumerate() {
                *part = permutes.look_up(scrambles[at], v.load(&window[at..]));
            }
            let mut buckets = v.splat(u8::MAX);
            for (column, &table) in columns.iter().enumerate() {
                let [a, b, c] = TRIPLES[column];
                let hash = permutes.xor(parts[a], parts[b]);
                let hash = if b == c { hash } else { permutes.xor(hash, parts[c]) };
                buckets = v.and(buckets, permutes.look_up(table, hash));
            }
            *mask |= !v.bits(v.equal(buckets, v.splat(0)));
        }
    }
}
