//! Sorts positions by a name. Each entry has the name in its high half and the position in its low.

use super::Error;
use super::error::zeroed;

const DIGIT_BITS: u32 = 11;

/// Fewer entries than this are sorted sooner by comparisons than their digits are counted.
const FEWEST: usize = 2048;

#[inline(always)]
pub(super) fn entry(name: u32, position: usize) -> u64 {
    u64::from(name) << 32 | position as u64
}

#[inline(always)]
pub(super) fn name_of(entry: u64) -> u32 {
    (entry >> 32) as u32
}

#[inline(always)]
pub(super) fn position_of(entry: u64) -> usize {
    entry as u32 as usize
}

/// Sorts by name, in linear time. The order of equal names depends on the input alone.
pub(super) fn sort(entries: &mut [u64]) -> Result<(), Error> {
    if entries.len() < FEWEST {
        entries.sort_unstable();
        return Ok(());
    }
    sort_stably(entries)
}

/// Sorts by name, keeping equal names in their order.
pub(super) fn sort_stably(entries: &mut [u64]) -> Result<(), Error> {
    let Some(&first) = entries.first() else { return Ok(()) };
    let varying = entries.iter().fold(0, |varying, &entry| varying | name_of(entry ^ first));
    let mut spare = zeroed(if varying == 0 { 0 } else { entries.len() })?;
    let mut in_spare = false;
    for shift in (varying.trailing_zeros()..32 - varying.leading_zeros()).step_by(DIGIT_BITS as usize) {
        let (from, to) = if in_spare { (&spare[..], &mut *entries) } else { (&*entries, &mut spare[..]) };
        let digit = |entry: u64| (name_of(entry) >> shift) as usize % (1 << DIGIT_BITS);
        let mut next = [0u32; 1 << DIGIT_BITS];
        from.iter().for_each(|&entry| next[digit(entry)] += 1);
        next.iter_mut().fold(0, |start, count| start + core::mem::replace(count, start));
        for &entry in from {
            to[next[digit(entry)] as usize] = entry;
            next[digit(entry)] += 1;
        }
        in_spare = !in_spare;
    }
    if in_spare {
        entries.copy_from_slice(&spare);
    }
    Ok(())
}
