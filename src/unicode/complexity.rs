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

#[cfg(feature = "query")]
#[test]
fn long_runs_and_halves_of_characters_cost_a_constant_for_each_byte_under_loose() {
    use crate::query::{Query, Syntax};

    on_every_backend(|| {
        let odd_run = "s".repeat(1001);
        let cases = [
            (" ", "a b"),
            ("\u{301}", "é"),
            ("\u{AD}", "a"),
            ("ि", "क"),
            ("ß", &odd_run),
            ("ﬁ", "i*x"),
            ("f", "f+x+f"),
        ];
        for (unit, pattern) in cases {
            let text = unit.repeat(50_000) + &"x".repeat(20_000) + "ﬁ";
            let syntax = if pattern.contains(['*', '+']) { Syntax::Wildcard } else { Syntax::Literal };
            let query = Query::builder().loose(true).syntax(syntax).build([pattern]).unwrap();
            let (count, steps) = operations::measure(|| query.count_str(&text));
            assert!(count == 0 && steps <= 40 * text.len(), "{unit:?}: {count}, {steps}");
        }
    });
}
