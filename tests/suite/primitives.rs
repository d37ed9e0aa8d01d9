//! `lmo`, `rmo` and WSSM against their definitions.

use crate::common::texts::Rng;
use crate::common::{Case, effort, naive, property, thinning};
use packmatch::word::{lmo, lmo_by_multiplication, rmo};
use packmatch::wssm::{self, Wssm};

fn check_blocks(word: u64, block: u32) {
    let mut leftmost = 0;
    let mut rightmost = 0;
    for start in (0..64).step_by(block as usize) {
        let ones = (start..64.min(start + block)).filter(|bit| word >> bit & 1 == 1);
        leftmost |= ones.clone().max().map_or(0, |bit| 1 << bit);
        rightmost |= ones.min().map_or(0, |bit| 1 << bit);
    }
    assert_eq!(lmo(word, block), leftmost, "{word:#b} by {block}");
    assert_eq!(lmo_by_multiplication(word, block), leftmost, "{word:#b} by {block}");
    assert_eq!(rmo(word, block), rightmost, "{word:#b} by {block}");
}

#[test]
fn every_block_size_on_short_words_and_on_pairs_of_bits() {
    for block in 1..=66 {
        for short in (0..1 << 10).step_by(thinning()) {
            [0, 27, 54].into_iter().for_each(|shift| check_blocks(short << shift, block));
        }
        for pair in (0..64 * 64).step_by(thinning()).map(|code| 1 << (code / 64) | 1 << (code % 64)) {
            check_blocks(pair, block);
            check_blocks(!pair, block);
        }
    }
}

#[test]
fn every_block_size_on_random_words() {
    fn holds(a: [u8; 8], b: [u8; 8]) {
        let a = u64::from_le_bytes(a);
        let b = u64::from_le_bytes(b);
        (1..=64).for_each(|block| {
            [a, a & b, a & b & a >> 1].into_iter().for_each(|word| check_blocks(word, block))
        });
    }
    property(1000, holds as fn(_, _));
}

#[test]
fn extreme_block_sizes() {
    for operation in [lmo, lmo_by_multiplication, rmo] {
        assert_eq!(operation(0b110, 0), 0);
        assert_eq!(operation(0b110, u32::MAX), operation(0b110, 64));
    }
}

fn check_wssm<W: Wssm>(w: W) {
    let rng = &mut Rng::new(1);
    for round in 0..effort(20_000) {
        let Case { needle, haystack } = Case::generate(rng, W::ALPHA, 100);
        let text = &haystack[..round % 100];
        let expected = naive::starts(text, &needle).iter().filter(|&&at| at < 64).map(|at| 1 << at).sum();
        assert_eq!(w.wssm(&needle, text), Ok(expected), "{needle:?} in {text:?}");
    }
    assert!(w.wssm(b"", b"text").unwrap_err().to_string().contains("has 0 bytes"));
    assert!(w.wssm(&vec![0; W::ALPHA + 1], b"text").is_err());
}

#[test]
fn wssm_on_every_backend() {
    check_wssm(wssm::Scalar);
    check_wssm(wssm::BitParallel);
    #[cfg(target_arch = "x86_64")]
    {
        wssm::Sse42::new().into_iter().for_each(check_wssm);
        wssm::Avx2::new().into_iter().for_each(check_wssm);
        wssm::Avx512::new().into_iter().for_each(check_wssm);
    }
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    check_wssm(wssm::Neon::new().unwrap());
}
