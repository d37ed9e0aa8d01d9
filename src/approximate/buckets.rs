//! Finds the candidates of many short pieces, which occur at most positions of a text.
//!
//! The bytes at each position hash to a *bucket* that lists their owners. Nothing is compared, since the sieve
//! rejects a false candidate in less time than that would take.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::candidate::Candidate;
use crate::simd::{Isa, Simd, dispatch_wide, vectorized};
use crate::word::{bytes, low_bits, operations};

/// The most bytes of a piece that are hashed.
pub(super) const LONGEST_KEY: usize = 16;

/// About the cycles for each position and each length of key.
pub(super) const LOOKUP_COST: f64 = 4.0;

/// A bucket is copied this many entries at a time, so that its length seldom decides a branch.
const COPIED: usize = 8;

/// Candidates are handed on this many at a time.
const BATCH_LEN: usize = 1024;

/// The positions that are looked up before their buckets are read.
const STRETCH_LEN: usize = 256;

/// A table has 2⁴ marks for each bucket.
const MARK_BITS: u32 = 4;

/// The buckets for keys of one length.
#[derive(Clone)]
struct Table {
    key_len: usize,
    /// The bits of a key's two words.
    masks: [u64; 2],
    hash_bits: u32,
    /// A bit for each hash that a key has. Being small, it spares most positions a look at the buckets.
    marks: Vec<u32>,
    /// Where each bucket starts in `entries`, and then where the last ends.
    starts: Vec<u32>,
    /// The candidates of a key at position 0, and [`COPIED`] more as padding.
    entries: Vec<Candidate>,
}

#[derive(Clone)]
pub(super) struct Buckets {
    tables: Vec<Table>,
}

/// A position whose hash is marked.
#[derive(Clone, Copy, Default)]
struct Hit {
    position: u32,
    hash: u32,
}

/// The memory that each search of the buckets uses again.
#[derive(Clone, Default)]
pub(super) struct Buffers {
    padded_text: Vec<u8>,
    hits: Vec<Hit>,
    batch: Vec<Candidate>,
}

/// One search of a text, and the candidates that it has not yet handed on.
struct Pass<'a> {
    padded_text: &'a [u8],
    hits: &'a mut [Hit; STRETCH_LEN],
    batch: &'a mut [Candidate; BATCH_LEN + COPIED],
    len: usize,
    take: &'a mut dyn FnMut(&mut [Candidate]) -> bool,
}

impl Table {
    fn new(key_len: usize, byte_mask: u8, owners: &[(&[u8], Candidate)]) -> Table {
        let masks =
            [key_len, key_len.saturating_sub(8)].map(|len| low_bits(8 * len) & bytes::splat(byte_mask));
        // Few keys get many buckets, so that they seldom share one. Many keys get few, to stay in the cache.
        let bucket_bits = (owners.len().ilog2() + if owners.len() < 1 << 14 { 3 } else { 0 }).clamp(11, 22);
        let mut table = Table {
            key_len,
            masks,
            hash_bits: bucket_bits + MARK_BITS,
            marks: vec![0; 1 << (bucket_bits + MARK_BITS - 5)],
            starts: vec![0; (1 << bucket_bits) + 1],
            entries: vec![Candidate::default(); owners.len() + COPIED],
        };
        let hash_of = |&(key, _): &(&[u8], Candidate)| {
            let mut padded = [0; LONGEST_KEY];
            padded[..key_len].copy_from_slice(key);
            table.hash::<true>(&padded) as usize
        };
        let hashes = Vec::from_iter(owners.iter().map(hash_of));
        for &hash in &hashes {
            table.marks[hash / 32] |= 1 << (hash % 32);
            table.starts[hash >> MARK_BITS] += 1;
        }
        // Each bucket is filled from its end.
        (1..table.starts.len()).for_each(|bucket| table.starts[bucket] += table.starts[bucket - 1]);
        for (hash, &(_, owner)) in hashes.into_iter().zip(owners) {
            table.starts[hash >> MARK_BITS] -= 1;
            table.entries[table.starts[hash >> MARK_BITS] as usize] = owner;
        }
        table
    }

    #[inline(always)]
    fn hash<const TWO_WORDS: bool>(&self, key: &[u8]) -> u32 {
        let word = |index: usize| bytes::load(&key[8 * index..]) & self.masks[index];
        let second = if TWO_WORDS { word(1).wrapping_mul(0xD6E8_FEB8_6659_FD93) } else { 0 };
        (word(0).wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_add(second) >> (64 - self.hash_bits)) as u32
    }

    /// Writes the hits among `positions`, without a branch, and returns their number.
    #[inline(always)]
    fn look_up<const TWO_WORDS: bool>(&self, pass: &mut Pass, positions: Range<usize>) -> usize {
        let keys = pass.padded_text[positions.start..positions.end + LONGEST_KEY - 1].windows(LONGEST_KEY);
        let marks = &self.marks[..];
        let hits = &mut *pass.hits;
        let mut count = 0;
        for (position, key) in (positions.start as u32..).zip(keys) {
            let hash = self.hash::<TWO_WORDS>(key);
            hits[count % STRETCH_LEN] = Hit { position, hash };
            count += (marks[hash as usize / 32] >> (hash % 32) & 1) as usize;
        }
        count
    }

    /// Adds the candidates at `positions`. Returns false if no more are wanted.
    #[inline(always)]
    fn find<V: Simd>(_: V, table: &Table, pass: &mut Pass, positions: Range<usize>) -> bool {
        let count = if table.key_len <= 8 {
            table.look_up::<false>(pass, positions)
        } else {
            table.look_up::<true>(pass, positions)
        };
        let Pass { hits, batch, take, .. } = pass;
        let mut len = pass.len;
        for &Hit { position, hash } in &hits[..count] {
            let bucket = &table.starts[hash as usize >> MARK_BITS..][..2];
            let mut start = bucket[0] as usize;
            let end = bucket[1] as usize;
            while start < end {
                let mut copied = [Candidate::default(); COPIED];
                copied.copy_from_slice(&table.entries[start..start + COPIED]);
                copied.iter_mut().for_each(|candidate| candidate.diagonal += position as i32);
                batch[len % BATCH_LEN..][..COPIED].copy_from_slice(&copied);
                len += COPIED.min(end - start);
                start += COPIED;
                if len >= BATCH_LEN && !take(&mut batch[..core::mem::take(&mut len)]) {
                    return false;
                }
            }
        }
        pass.len = len;
        true
    }
}

impl Buckets {
    /// Each owner comes with its key, and with the candidate that the key gives at position 0. Only the bits of
    /// `byte_mask` count in each byte.
    pub(super) fn new<'k>(
        owners: impl Iterator<Item = (&'k [u8], Candidate)> + Clone,
        byte_mask: u8,
    ) -> Buckets {
        let lens = owners.clone().fold(0u32, |lens, (key, _)| lens | 1 << key.len());
        let table_for = |len: usize| {
            Table::new(len, byte_mask, &Vec::from_iter(owners.clone().filter(|(key, _)| key.len() == len)))
        };
        Buckets { tables: (1..=LONGEST_KEY).filter(|len| lens >> len & 1 == 1).map(table_for).collect() }
    }

    pub(super) fn memory_usage(&self) -> usize {
        let of_table = |table: &Table| {
            size_of_val(&*table.marks) + size_of_val(&*table.starts) + size_of_val(&*table.entries)
        };
        size_of_val(&*self.tables) + self.tables.iter().map(of_table).sum::<usize>()
    }

    /// Gives `take` the candidates in `text`, in batches and in no order. Returns false as soon as `take` does.
    pub(super) fn find(
        &self,
        isa: Isa,
        text: &[u8],
        buffers: &mut Buffers,
        take: &mut dyn FnMut(&mut [Candidate]) -> bool,
    ) -> bool {
        let Buffers { padded_text, hits, batch } = buffers;
        padded_text.clear();
        padded_text.extend_from_slice(text);
        padded_text.extend([0; LONGEST_KEY + 1]);
        hits.resize(STRETCH_LEN, Hit::default());
        batch.resize(BATCH_LEN + COPIED, Candidate::default());
        let (Some(hits), Some(batch)) = (hits.first_chunk_mut(), batch.first_chunk_mut()) else {
            return false;
        };
        let mut pass = Pass { padded_text, hits, batch, len: 0, take };
        for table in &self.tables {
            // The last byte of a key may stand for what follows a piece that lacks a letter.
            let end = (text.len() + 2).saturating_sub(table.key_len);
            operations::count(end);
            for positions in (0..end).step_by(STRETCH_LEN).map(|start| start..end.min(start + STRETCH_LEN)) {
                if !dispatch_wide!(isa, v => vectorized!(Table::find; v, table, &mut pass, positions)) {
                    return false;
                }
            }
        }
        pass.len == 0 || (pass.take)(&mut pass.batch[..pass.len])
    }
}
