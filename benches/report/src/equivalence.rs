//! Duel and sweep beside Knuth–Morris–Pratt, both on the same relation's tests.

use std::hint::black_box;

use packmatch::equivalence::{CartesianTree, Exact, Matcher, OrderPreserving, Parameterized, Relation};

use crate::Outcome;
use crate::corpus::Corpus;
use crate::race::{Job, Table, speeds};
use crate::texts::Rng;

const TEXT_LEN: usize = 10_000_000;
const PATTERN_LEN: usize = 20;

struct Kmp<R: Relation<i32>> {
    relation: R,
    tests: Vec<R::Test>,
    /// At `k`, the longest proper border of the first `k` elements.
    borders: Vec<usize>,
}

impl<R: Relation<i32>> Kmp<R> {
    fn new(relation: R, pattern: &[i32]) -> Self {
        let notes = relation.notes(pattern, pattern.len());
        let mut kmp = Kmp { tests: relation.tests(pattern), relation, borders: vec![0, 0] };
        for at in 1..pattern.len() {
            kmp.borders.push(kmp.advance(kmp.borders[at], pattern, &notes, at));
        }
        kmp
    }

    #[inline(always)]
    fn advance(&self, mut matched: usize, text: &[i32], notes: &[R::Note], at: usize) -> usize {
        loop {
            let window = at - matched..at + 1;
            if self.relation.passes(
                &self.tests[matched],
                &text[window.clone()],
                notes.get(window).unwrap_or_default(),
            ) {
                return matched + 1;
            }
            if matched == 0 {
                return 0;
            }
            matched = self.borders[matched];
        }
    }

    fn count(&self, text: &[i32]) -> usize {
        let notes = self.relation.notes(text, self.tests.len());
        let mut matched = 0;
        let mut count = 0;
        for at in 0..text.len() {
            matched = self.advance(matched, text, &notes, at);
            if matched == self.tests.len() {
                matched = self.borders[matched];
                count += 1;
            }
        }
        count
    }
}

fn rows<R: Relation<i32, Test: Sync> + Copy + Sync>(
    table: &mut Table,
    pool: &rayon::ThreadPool,
    name: &str,
    relation: R,
) {
    let rng = &mut Rng::new(12);
    let random: Vec<i32> = (0..TEXT_LEN).map(|_| rng.below(100) as i32).collect();
    let periodic: Vec<i32> = random[..7].iter().copied().cycle().take(TEXT_LEN).collect();
    let constant = vec![1; TEXT_LEN];
    for (kind, text, spoiled) in [
        ("random", &random, false),
        ("periodic", &periodic, false),
        ("periodic, near misses", &periodic, true),
        ("constant", &constant, false),
    ] {
        let mut pattern = rng.slice(text, PATTERN_LEN).to_vec();
        if spoiled {
            pattern[PATTERN_LEN - 6] = -1;
        }
        let matcher = Matcher::new(relation, &pattern);
        let kmp = Kmp::new(relation, &pattern);
        let jobs: [Job; 3] = [
            Box::new(|| matcher.find_iter(black_box(text)).count()),
            Box::new(|| pool.install(|| matcher.par_count(black_box(text)))),
            Box::new(|| kmp.count(black_box(text))),
        ];
        let speeds = speeds(1000 * TEXT_LEN, 3, &jobs);
        table.row(
            format!("{name}, {kind}"),
            [speeds[0], speeds[1], speeds[2], speeds[0] / speeds[2], speeds[1] / speeds[2]],
        );
    }
}

pub fn report(_: &Corpus) -> Outcome<String> {
    let pool = &rayon::ThreadPoolBuilder::new().num_threads(2).build()?;
    let mut table = Table::new(
        "10⁶ elements a second",
        ["one thread", "two threads", "KMP", "one over KMP", "two over KMP"],
    );
    rows(&mut table, pool, "exact", Exact);
    rows(&mut table, pool, "parameterized", Parameterized::new(|element: &i32| element % 4 != 0));
    rows(&mut table, pool, "Cartesian tree", CartesianTree);
    rows(&mut table, pool, "order-preserving", OrderPreserving);
    Ok(table.finish())
}
