//! The worst case of each kind of pattern, by counting steps.

use std::format;
use std::string::String;
use std::vec::Vec;

use super::{Pattern, Set};
use crate::simd::on_every_backend;
use crate::texts::{Rng, tiled};
use crate::word::operations;

struct Cost {
    matches: usize,
    /// The steps for each byte of text.
    per_byte: usize,
}

fn cost(pattern: &[u8], text: &[u8]) -> Cost {
    let pattern = Pattern::new(pattern).unwrap();
    let (matches, steps) = operations::measure(|| match pattern.find_overlapping_iter(text) {
        Ok(starts) => starts.count(),
        Err(_) => pattern.find_iter(text).count(),
    });
    Cost { matches, per_byte: steps.div_ceil(text.len()) }
}

#[test]
fn holes_cost_log_m_for_each_byte() {
    on_every_backend(|| {
        for (m, n) in [(2000, 20_000), (2000, 100_000), (50_000, 200_000)] {
            let Cost { matches, per_byte } = cost(&tiled(b"a?", m), &tiled(b"a", n));
            assert_eq!(matches, n - m + 1);
            assert!(per_byte <= 64 + 4 * m.ilog2() as usize, "m={m}, n={n}: {per_byte}");
        }
    });
}

#[test]
fn run_lengths_cost_log_m_for_each_byte_and_distinct_length() {
    on_every_backend(|| {
        for (m, n) in [(3000, 50_000), (20_000, 200_000)] {
            let pattern = [&tiled(b"a+b", m)[..], b"aa+b"].concat();
            let Cost { matches, per_byte } = cost(&pattern, &tiled(b"ab", n));
            assert_eq!(matches, 0);
            assert!(per_byte <= 2 * (64 + 4 * m.ilog2() as usize), "m={m}, n={n}: {per_byte}");
        }
    });
}

#[test]
fn short_repeats_are_linear() {
    on_every_backend(|| {
        for n in [50_000, 500_000] {
            for pattern in ["a+a+a+a+a+a+b", "a+?a+?a+?b", "a+", "aa+?", "a+*a+*a+*b", "a+*a"] {
                assert!(cost(pattern.as_bytes(), &tiled(b"a", n)).per_byte <= 1, "{pattern}");
                assert!(cost(pattern.as_bytes(), &tiled(b"aaaaaaaaaaaac", n)).per_byte <= 8, "{pattern}");
            }
        }
    });
}

#[test]
fn mixtures_cost_m_over_64_for_each_byte() {
    on_every_backend(|| {
        for (m, n) in [(640, 50_000), (640, 500_000), (6400, 50_000)] {
            let pattern = [&b"a+?".repeat(m / 2)[..], b"b"].concat();
            assert!(cost(&pattern, &tiled(b"a", n)).per_byte <= m / 64 + 1, "m={m}, n={n}");
        }
    });
}

#[test]
fn stars_add_no_work_for_each_byte() {
    on_every_backend(|| {
        for (pieces, n) in [(10, 50_000), (1000, 50_000), (1000, 500_000)] {
            for piece in ["a?b*", "a+b*"] {
                let pattern = [&piece.as_bytes().repeat(pieces)[..], b"c?"].concat();
                let text: Vec<u8> = tiled(&[&tiled(b"a", n / pieces / 2)[..], b"b"].concat(), n);
                let Cost { matches, per_byte } = cost(&pattern, &text);
                assert!(matches == 0 && per_byte <= 3, "{pieces} of {piece}, n={n}: {per_byte}");
            }
        }
    });
}

fn set_cost(signatures: impl Iterator<Item = String>, text: &[u8]) -> usize {
    let set = Set::new(signatures.map(|source| Pattern::from_hex(source).unwrap())).unwrap();
    let (matches, steps) = operations::measure(|| set.find_overlapping_iter(text).unwrap().count());
    assert_eq!(matches, 0);
    steps
}

#[test]
fn a_set_costs_far_less_than_its_patterns_one_by_one() {
    on_every_backend(|| {
        let rng = &mut Rng::new(1);
        let text = rng.bytes(1 << 20);
        let mut hex = |len| rng.bytes(len).iter().map(|byte| format!("{byte:02x}")).collect::<String>();
        let steps = set_cost((0..5000).map(|_| format!("{} ?? {} [1-4] {}", hex(5), hex(4), hex(4))), &text);
        // A pass for each would take a step for every 64 bytes.
        assert!(steps <= 5000 * text.len() / 64 / 50, "{steps}");
    });
}

#[test]
fn a_set_is_linear_on_padding() {
    on_every_backend(|| {
        for source in
            ["00 00 00 00 [1-2000] ~00", "00 00 [-] 00 01", "00 00 00 ?? 1?", "(00 | 00 00) 00 [0-9] 1?"]
        {
            for n in [100_000, 1_000_000] {
                let steps = set_cost([source.into(), "00 00 00 00 ?1".into()].into_iter(), &tiled(b"\0", n));
                assert!(steps <= 16 * n, "{source}, n={n}: {steps}");
            }
        }
    });
}
