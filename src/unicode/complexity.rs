//! The linear bound, by counting steps.

use super::Caseless;
use crate::simd::on_every_backend;
use crate::word::operations;

#[test]
fn near_misses_and_overlaps_cost_a_constant_for_each_byte() {
    on_every_backend(|| {
        for (unit, folded) in [("Д", "д"), ("\u{212A}", "k"), ("É\u{17F}", "és")] {
            for (m, n) in [(10, 20_000), (3000, 20_000), (3000, 200_000)] {
                let text = unit.repeat(n);
                for (pattern, expected) in [(folded.repeat(m) + "ü", 0), (folded.repeat(m), n - m + 1)] {
                    let caseless = Caseless::new([pattern]).unwrap();
                    let (count, steps) =
                        operations::measure(|| caseless.find_overlapping_iter(text.as_bytes()).count());
                    assert!(
                        count == expected && steps <= 40 * text.len(),
                        "{unit}, m={m}, n={n}: {count}, {steps}"
                    );
                }
            }
        }
    });
}
