//! Matching with holes by convolution, in blocks: O(log m) for each position.
//!
//! A position matches if the sum of `(p - t)²`, over the half bytes `p` that the pattern fixes and the
//! text's `t` under them, is zero. That sum is `Σp² - 2Σpt + Σt²`, which number-theoretic transforms give
//! modulo a prime. The sum is below the prime, so the result is exact.

use alloc::vec;
use alloc::vec::Vec;

use tfhe_ntt::prime32::Plan;

use super::Pattern;
use crate::word::operations;

/// `15 * 2^27 + 1`, which has transforms of up to 2^26 points.
const PRIME: u32 = 2_013_265_921;
const _: () = assert!(Pattern::MAX_LEN * 2 * 15 * 15 < PRIME as usize);

/// The shifts of a byte's halves.
const HALVES: [u8; 2] = [0, 4];

pub(super) struct Convolver {
    plan: Plan,
    len: usize,
    /// For each half, the transformed factors of `t` and of `t²`.
    factors: [[Vec<u32>; 2]; 2],
    /// The value that the convolution has at a match: `-Σp²`.
    target: u32,
}

impl Convolver {
    /// Each mask covers whole halves.
    pub(super) fn new(values: &[u8], masks: &[u8]) -> Convolver {
        let points = (2 * values.len()).next_power_of_two().max(32);
        let plan =
            Plan::try_new(points, PRIME).expect("the prime has roots of unity for every length allowed");
        let transformed = |coefficient: &dyn Fn(usize) -> u32| {
            let mut points: Vec<u32> =
                (0..values.len()).rev().map(coefficient).chain(core::iter::repeat(0)).take(points).collect();
            plan.fwd(&mut points);
            points
        };
        let half = |byte: u8, shift: u8| u32::from(byte >> shift & 0xF);
        let factors = HALVES.map(|shift| {
            [
                transformed(&|at| (PRIME - 2 * half(values[at], shift)) % PRIME),
                transformed(&|at| half(masks[at], shift) & 1),
            ]
        });
        let squares: u32 =
            values.iter().flat_map(|&value| HALVES.map(|shift| half(value, shift).pow(2))).sum();
        Convolver { plan, len: values.len(), factors, target: (PRIME - squares) % PRIME }
    }

    /// Adds the matches of one block from `start` on, the last first, and returns the block's end.
    pub(super) fn search_block(&self, text: &[u8], start: usize, matches: &mut Vec<usize>) -> usize {
        let points = self.plan.ntt_size();
        let block = &text[start..text.len().min(start + points)];
        operations::count(points * points.ilog2() as usize);
        let (mut sums, mut powers) = (vec![0; points], Vec::with_capacity(points));
        for (shift, factors) in HALVES.into_iter().zip(&self.factors) {
            for (exponent, factor) in (1..).zip(factors) {
                powers.clear();
                powers.extend(block.iter().map(|byte| u32::from(byte >> shift & 0xF).pow(exponent)));
                powers.resize(points, 0);
                self.plan.fwd(&mut powers);
                self.plan.mul_accumulate(&mut sums, &powers, factor);
            }
        }
        self.plan.normalize(&mut sums);
        self.plan.inv(&mut sums);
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
            let text = rng.text(5 * len + 40, &[0x00, 0x0F, 0xF0, 0xFF, 0xFF, 0xFF, 0x78]);
            let masks: Vec<u8> = (0..len)
                .map(|_| if rng.below(len) < 3 { rng.pick(&[0x0F, 0xF0, 0xFF]) } else { 0 })
                .collect();
            let values: Vec<u8> =
                rng.slice(&text, len).iter().zip(&masks).map(|(byte, mask)| byte & mask).collect();
            let agrees =
                |&at: &usize| (0..len).all(|offset| text[at + offset] & masks[offset] == values[offset]);
            let (convolver, mut found, mut start) = (Convolver::new(&values, &masks), Vec::new(), 0);
            while start + len <= text.len() {
                start = convolver.search_block(&text, start, &mut found);
            }
            found.sort();
            assert_eq!(found, (0..=text.len() - len).filter(agrees).collect::<Vec<_>>());
        }
    }
}
