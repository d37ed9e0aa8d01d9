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

struct Run {
    repeat_len: usize,
    seconds: f64,
    /// The peak of the memory that the run added.
    peak_bytes: f64,
}

fn measure(work: impl FnOnce() -> usize) -> Run {
    let start = Instant::now();
    let (repeat_len, peak_bytes) = heap::with_peak(work);
    Run { repeat_len, seconds: start.elapsed().as_secs_f64(), peak_bytes: peak_bytes as f64 }
}

/// Ten strains of one genome, with one base in a hundred changed in all but the first.
fn ten_strains(genome: &[u8]) -> Vec<u8> {
    let rng = &mut Rng::new(11);
    let mutated = |(at, base): (usize, &u8)| {
        if at >= genome.len() && rng.below(100) == 0 { rng.pick(b"ACGT") } else { *base }
    };
    genome.repeat(10).iter().enumerate().map(mutated).collect()
}

pub fn report(corpus: &Corpus) -> Outcome<String> {
    let strains = ten_strains(&corpus.dna);
    let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let one_thread = pool(1)?;
    let two_threads = pool(2)?;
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
        let mut repeat = 0;
        let mut peak = 0.0f64;
        for _ in 0..rounds {
            let runs = [
                measure(|| one_thread.install(|| by_index(text))),
                measure(|| two_threads.install(|| by_index(text))),
                measure(|| by_suffix_array(text)),
            ];
            assert!(runs.iter().all(|run| run.repeat_len == runs[0].repeat_len), "the contestants disagree");
            repeat = runs[0].repeat_len;
            peak = peak.max(runs[0].peak_bytes);
            best = [0, 1, 2].map(|index| best[index].min(runs[index].seconds));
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
