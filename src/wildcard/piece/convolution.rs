//! Matching with holes by convolution, in blocks: O(log m) for each position.
//!
//! A position matches if the sum of `(p - t)²`, over the parts `p` of bytes that the pattern fixes and the
//! text's `t` under them, is zero. That sum is `Σp² - 2Σpt + Σt²`, which number-theoretic transforms give
//! modulo a prime. The sum is below the prime, so the result is exact.

use alloc::vec;
use alloc::vec::Vec;

use super::transform::{PRIME, Transform, add, multiply};
use crate::wildcard::syntax::MAX_LEN;
use crate::word::operations;

/// A mask takes each of these parts of a byte whole, or not at all. The case bit is a part only where needed.
const HALVES: [u8; 2] = [0x0F, 0xF0];
const WITH_CASE_BIT: [u8; 3] = [0x0F, 0xD0, 0x20];
const _: () = assert!(MAX_LEN * 2 * 15 * 15 < PRIME as usize);

fn part_of(byte: u8, part: u8) -> u32 {
    u32::from(byte & part) >> part.trailing_zeros()
}

/// What one part of each byte adds to the sum.
struct Term {
    part: u8,
    /// The transformed factors of `t` and of `t²`.
    factors: [Vec<u32>; 2],
}

pub(super) struct Convolver {
    transform: Transform,
    len: usize,
    terms: Vec<Term>,
    /// The value that the convolution has at a match: `-Σp²`.
    target: u32,
}

impl Convolver {
    pub(super) fn new(values: &[u8], masks: &[u8]) -> Convolver {
        let transform = Transform::new((2 * values.len()).next_power_of_two().max(32));
        let transformed = |coefficient: &dyn Fn(usize) -> u32| {
            let mut points: Vec<u32> = (0..values.len()).rev().map(coefficient).collect();
            points.resize(transform.points(), 0);
            transform.forward_as_factor(&mut points);
            points
        };
        let parts: &[u8] = if masks.contains(&!0x20) { &WITH_CASE_BIT } else { &HALVES };
        let terms = parts.iter().map(|&part| {
            let linear = transformed(&|at| (PRIME - 2 * part_of(values[at], part)) % PRIME);
            let quadratic = transformed(&|at| u32::from(masks[at] & part != 0));
            Term { part, factors: [linear, quadratic] }
        });
        let squares: u32 =
            parts.iter().flat_map(|&part| values.iter().map(move |&value| part_of(value, part).pow(2))).sum();
        Convolver { len: values.len(), terms: terms.collect(), target: (PRIME - squares) % PRIME, transform }
    }

    /// Adds the matches of one block from `start` on, the last first, and returns the block's end.
    pub(super) fn search_block(&self, text: &[u8], start: usize, matches: &mut Vec<usize>) -> usize {
        let points = self.transform.points();
        let block = &text[start..text.len().min(start + points)];
        operations::count(points * points.ilog2() as usize);
        let mut sums = vec![0; points];
        let mut powers = Vec::with_capacity(points);
        for Term { part, factors } in &self.terms {
            for (exponent, factor) in (1..).zip(factors) {
                powers.clear();
                powers.extend(block.iter().map(|&byte| part_of(byte, *part).pow(exponent)));
                powers.resize(points, 0);
                self.transform.forward(&mut powers);
                for (sum, (&power, &factor)) in sums.iter_mut().zip(powers.iter().zip(factor)) {
                    *sum = add(*sum, multiply(power, factor));
                }
            }
        }
        self.transform.inverse(&mut sums);
        // The product wraps around only into the points before the first whole window.
        let windows = &sums[self.len - 1..block.len()];
        matches
            .extend((0..windows.len()).rev().filter(|&at| windows[at] == self.target).map(|at| start + at));
        start + windows.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::texts::Rng;

    #[test]
    fn finds_what_naive_search_finds() {
        let rng = &mut Rng::new(1);
        for len in (1..40).chain([64, 65, 1000]) {
            let text = rng.text(5 * len + 40, &[0x00, 0x0F, 0xF0, 0xFF, 0xFF, 0xDF, 0x78]);
            let masks: Vec<u8> =
                (0..len)
                    .map(|_| {
                        if rng.below(len) < 3 {
                            rng.pick(&[0x0F, 0xF0, 0xFF, 0xDF][..3 + len % 2])
                        } else {
                            0
                        }
                    })
                    .collect();
            let values: Vec<u8> =
                rng.slice(&text, len).iter().zip(&masks).map(|(byte, mask)| byte & mask).collect();
            let agrees =
                |&at: &usize| (0..len).all(|offset| text[at + offset] & masks[offset] == values[offset]);
            let convolver = Convolver::new(&values, &masks);
            let mut found = Vec::new();
            let mut start = 0;
            while start + len <= text.len() {
                start = convolver.search_block(&text, start, &mut found);
            }
            found.sort();
            assert_eq!(found, (0..=text.len() - len).filter(agrees).collect::<Vec<_>>());
        }
    }
}
