//! The longest repeat by the index, beside a suffix array and an LCP array from libsais.

use std::time::Instant;

use libsais_sys::libsais::{libsais, libsais_lcp, libsais_plcp};
use packmatch::factors::Index;

use crate::corpus::Corpus;
use crate::race::Table;
use crate::texts::Rng;
use crate::{Outcome, heap};

fn by_suffix_array(text: &[u8]) -> usize {
    let len = i32::try_from(text.len()).expect("texts are under 2 GiB");
    let [mut suffixes, mut permuted, mut common] = [(); 3].map(|()| vec![0; text.len()]);
    // SAFETY: the text and all three arrays have `len` entries.
    let statuses = unsafe {
        [
            libsais(text.as_ptr(), suffixes.as_mut_ptr(), len, 0, std::ptr::null_mut()),
            libsais_plcp(text.as_ptr(), suffixes.as_ptr(), permuted.as_mut_ptr(), len),
            libsais_lcp(permuted.as_ptr(), suffixes.as_ptr(), common.as_mut_ptr(), len),
        ]
    };
    assert_eq!(statuses, [0; 3]);
    common.into_iter().max().unwrap_or(0) as usize
}

fn by_index(text: &[u8]) -> usize {
    Index::new(text).expect("there is memory").longest_repeat().map_or(0, |(first, _)| first.len())
}

/// The answer, the seconds, and the peak of added memory.
fn measure(work: impl FnOnce() -> usize) -> (usize, f64, f64) {
    let (before, start) = (heap::reset_peak(), Instant::now());
    (work(), start.elapsed().as_secs_f64(), (heap::peak() - before) as f64)
}

pub fn report(corpus: &Corpus) -> Outcome<String> {
    let rng = &mut Rng::new(11);
    // Ten strains of one genome, with one base in a hundred changed in all but the first.
    let mutated = |(at, base): (usize, &u8)| {
        if at >= corpus.dna.len() && rng.below(100) == 0 { rng.pick(b"ACGT") } else { *base }
    };
    let strains: Vec<u8> = corpus.dna.repeat(10).iter().enumerate().map(mutated).collect();
    let [one, two] = [1, 2].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build());
    let (one, two) = (one?, two?);
    let columns = [
        "10⁶ symbols",
        "longest repeat",
        "seconds",
        "on two threads",
        "libsais",
        "one thread over libsais",
        "peak bytes a symbol",
    ];
    let mut table = Table::new("text", columns);
    for (name, text, rounds) in
        [("DNA", &corpus.dna, 3), ("English", &corpus.english, 3), ("ten strains of the DNA", &strains, 1)]
    {
        let mut best = [f64::MAX; 3];
        let (mut repeat, mut peak) = (0, 0.0f64);
        for _ in 0..rounds {
            let runs = [
                measure(|| one.install(|| by_index(text))),
                measure(|| two.install(|| by_index(text))),
                measure(|| by_suffix_array(text)),
            ];
            assert!(runs.iter().all(|run| run.0 == runs[0].0), "the contestants disagree");
            (repeat, peak, best) =
                (runs[0].0, peak.max(runs[0].2), [0, 1, 2].map(|index| best[index].min(runs[index].1)));
        }
        table.row(
            name,
            [
                text.len() as f64 / 1e6,
                repeat as f64,
                best[0],
                best[1],
                best[2],
                best[0] / best[2],
                peak / text.len() as f64,
            ],
        );
    }
    Ok(table.finish())
}
