//! The number-theoretic transform modulo one prime, in Montgomery arithmetic.
//!
//! The forward transform leaves its points in bit-reversed order and the inverse takes them so. Products do
//! not mind, so nothing is ever reordered.

use alloc::vec;
use alloc::vec::Vec;

/// `15 * 2^27 + 1`, which has transforms of up to 2^27 points.
pub(super) const PRIME: u32 = 2_013_265_921;
const GENERATOR: u32 = 31;

/// `1 / PRIME` modulo 2^32, since `(1 + x)(1 - x) = 1` where `x²` vanishes.
const INVERSE: u32 = 2u32.wrapping_sub(PRIME);

#[inline(always)]
pub(super) fn add(a: u32, b: u32) -> u32 {
    (a + b).min((a + b).wrapping_sub(PRIME))
}

#[inline(always)]
fn subtract(a: u32, b: u32) -> u32 {
    a.wrapping_sub(b).min(a.wrapping_sub(b).wrapping_add(PRIME))
}

/// `a * b / 2^32`.
#[inline(always)]
pub(super) fn multiply(a: u32, b: u32) -> u32 {
    let product = u64::from(a) * u64::from(b);
    let multiple = u64::from((product as u32).wrapping_mul(INVERSE)) * u64::from(PRIME);
    subtract((product >> 32) as u32, (multiple >> 32) as u32)
}

/// `value * 2^32`, which as a factor of [`multiply`] acts as `value`.
fn as_factor(value: u32) -> u32 {
    ((u64::from(value) << 32) % u64::from(PRIME)) as u32
}

/// The power of a factor, as a factor.
fn power(base: u32, exponent: u32) -> u32 {
    (0..32).rev().fold(as_factor(1), |result, bit| {
        let square = multiply(result, result);
        if exponent >> bit & 1 == 1 { multiply(square, base) } else { square }
    })
}

pub(super) struct Transform {
    /// The root that splits each block of a stage. All stages share the table's start.
    roots: Vec<u32>,
    inverse_roots: Vec<u32>,
}

impl Transform {
    /// `points` is a power of two, from 2 to 2^27.
    pub(super) fn new(points: usize) -> Transform {
        let [roots, inverse_roots] = [1, PRIME - 2].map(|exponent| {
            let generator = power(as_factor(GENERATOR), exponent);
            let mut roots = vec![as_factor(1)];
            while roots.len() < points / 2 {
                let len = roots.len();
                let root = power(generator, (PRIME - 1) / (4 * len as u32));
                roots.extend_from_within(..);
                roots[len..].iter_mut().for_each(|copy| *copy = multiply(*copy, root));
            }
            roots
        });
        Transform { roots, inverse_roots }
    }

    pub(super) fn points(&self) -> usize {
        2 * self.roots.len()
    }

    #[inline(always)]
    fn stage(
        points: &mut [u32],
        half: usize,
        roots: &[u32],
        butterfly: impl Fn(u32, u32, u32) -> (u32, u32),
    ) {
        for (block, &root) in points.chunks_exact_mut(2 * half).zip(roots) {
            let (low, high) = block.split_at_mut(half);
            low.iter_mut().zip(high).for_each(|(a, b)| (*a, *b) = butterfly(*a, *b, root));
        }
    }

    pub(super) fn forward(&self, points: &mut [u32]) {
        for half in (0..self.points().ilog2()).rev().map(|stage| 1 << stage) {
            Self::stage(points, half, &self.roots, |a, b, root| {
                (add(a, multiply(b, root)), subtract(a, multiply(b, root)))
            });
        }
    }

    /// Like [`forward`](Self::forward), scaled so that the [`inverse`](Self::inverse) of a product with it is
    /// the cyclic convolution.
    pub(super) fn forward_as_factor(&self, points: &mut [u32]) {
        self.forward(points);
        let scale = as_factor(power(as_factor(self.points() as u32), PRIME - 2));
        points.iter_mut().for_each(|point| *point = multiply(*point, scale));
    }

    pub(super) fn inverse(&self, points: &mut [u32]) {
        for half in (0..self.points().ilog2()).map(|stage| 1 << stage) {
            Self::stage(points, half, &self.inverse_roots, |a, b, root| {
                (add(a, b), multiply(subtract(a, b), root))
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::texts::Rng;

    #[test]
    fn convolves_as_the_definition_does() {
        let rng = &mut Rng::new(1);
        let prime = u64::from(PRIME);
        for len in (1..=9).map(|bits| 1 << bits) {
            let mut point = |_| [0, PRIME - 1, rng.below(PRIME as usize) as u32][rng.below(3)];
            let [mut a, mut b]: [Vec<u32>; 2] = [(); 2].map(|()| (0..len).map(&mut point).collect());
            let term = |at: usize, index: usize| {
                u64::from(a[index]) * u64::from(b[(len + at - index) % len]) % prime
            };
            let expected: Vec<u32> = (0..len)
                .map(|at| ((0..len).map(|index| term(at, index)).sum::<u64>() % prime) as u32)
                .collect();
            let transform = Transform::new(len);
            transform.forward(&mut a);
            transform.forward_as_factor(&mut b);
            a.iter_mut().zip(b).for_each(|(a, b)| *a = multiply(*a, b));
            transform.inverse(&mut a);
            assert_eq!(a, expected);
        }
    }
}
