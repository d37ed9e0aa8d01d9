//! Remembers the short units that have folded to one character. Text in decomposed form, or in an Indic script, has the
//! same few hundred again and again.

use alloc::boxed::Box;
use core::sync::atomic::{AtomicUsize, Ordering};

const SLOT_BITS: u32 = 10;

/// A key has up to three characters of so many bits, which reach beyond Kana.
const KEY_CHAR_BITS: u32 = 14;
const RESULT_BITS: u32 = 21;

/// Each slot holds a key above its result, so threads need no lock. With words of 32 bits, few keys fit.
pub(super) struct Memo(Box<[AtomicUsize]>);

/// The codes of a unit, side by side.
#[derive(Clone, Copy)]
pub(super) struct Key(u64);

impl Key {
    #[inline]
    pub(super) fn of(unit: &str) -> Option<Key> {
        let fits =
            |key: u64, char: char| key >> (2 * KEY_CHAR_BITS) == 0 && u32::from(char) >> KEY_CHAR_BITS == 0;
        let append = |key: u64, char: char| fits(key, char).then(|| key << KEY_CHAR_BITS | u64::from(char));
        unit.chars().try_fold(0, append).map(Key)
    }

    #[inline]
    fn slot(self) -> usize {
        (self.0.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - SLOT_BITS)) as usize
    }
}

impl Memo {
    pub(super) fn new() -> Memo {
        Memo((0..1 << SLOT_BITS).map(|_| AtomicUsize::new(0)).collect())
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&*self.0)
    }

    #[inline]
    pub(super) fn get(&self, key: Key) -> Option<char> {
        let entry = self.0[key.slot()].load(Ordering::Relaxed) as u64;
        char::from_u32(entry as u32 % (1 << RESULT_BITS)).filter(|_| entry >> RESULT_BITS == key.0)
    }

    pub(super) fn insert(&self, key: Key, result: char) {
        if let Ok(entry) = usize::try_from(key.0 << RESULT_BITS | u64::from(result)) {
            self.0[key.slot()].store(entry, Ordering::Relaxed);
        }
    }
}
