//! The paper's primitives by themselves. Run it with `cargo bench --bench primitives`.

#[allow(dead_code)]
#[path = "../tests/common/texts.rs"]
mod texts;

use std::hint::black_box;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use packmatch::packed::{Buffer, Finder};
use packmatch::wssm::{self, Wssm};
use packmatch::{Backend, internals, word};
use texts::Rng;

/// The starts that a benchmark of WSSM tests. The text goes on, so that a pattern fits at each.
const STARTS: usize = 64 << 10;

/// Counts a pattern's occurrences in a text.
type Count = Box<dyn Fn(&[u8], &[u8]) -> u32>;

fn by_blocks(backend: impl Wssm) -> Count {
    Box::new(move |pattern, text| {
        let starts = |at| backend.wssm(pattern, &text[at..]).expect("the pattern fits a word");
        (0..STARTS).step_by(64).map(|at| starts(at).count_ones()).sum()
    })
}

fn by_words(starts: impl Fn(u128) -> u64, text: &[u8]) -> u32 {
    let two_words = |at: usize| u128::from_le_bytes(*text[at..].first_chunk().expect("the text goes on"));
    (0..STARTS).step_by(8).map(|at| starts(two_words(at)).count_ones()).sum()
}

fn wssm_methods() -> Vec<(&'static str, Count)> {
    let portable: [(&str, Count); 3] = [
        ("scalar loops", by_blocks(wssm::Scalar)),
        ("convolution", Box::new(|pattern, text| by_words(internals::convolution(pattern), text))),
        ("slub", Box::new(|pattern, text| by_words(internals::slub(pattern), text))),
    ];
    let vector = [
        #[cfg(x86_vectors)]
        wssm::Sse42::new().map(|backend| ("pcmpestrm", by_blocks(backend))),
        #[cfg(x86_vectors)]
        wssm::Avx2::new().map(|backend| ("cascade on avx2", by_blocks(backend))),
        #[cfg(x86_vectors)]
        wssm::Avx512::new().map(|backend| ("cascade on avx512", by_blocks(backend))),
        #[cfg(neon_vectors)]
        wssm::Neon::new().map(|backend| ("cascade on neon", by_blocks(backend))),
    ];
    portable.into_iter().map(Some).chain(vector).flatten().collect()
}

fn word_size_matching(c: &mut Criterion) {
    let rng = &mut Rng::new(1);
    for (name, text) in [("prose", rng.prose(STARTS + 80)), ("DNA", rng.text(STARTS + 80, b"ACGT"))] {
        let mut group = c.benchmark_group(format!("wssm in {name}"));
        group.throughput(Throughput::BytesDecimal(STARTS as u64));
        for pattern in [2, 8].map(|len| rng.slice(&text, len)) {
            let expected =
                text.windows(pattern.len()).take(STARTS).filter(|&window| window == pattern).count();
            for (method, count) in wssm_methods() {
                group.bench_function(BenchmarkId::new(method, pattern.len()), |b| {
                    b.iter(|| assert_eq!(count(black_box(pattern), &text) as usize, expected));
                });
            }
        }
    }
}

/// Duval's algorithm, a byte at a time. `order` is 0, or 255 for the reversed alphabet.
fn maximal_suffix(needle: &[u8], order: u8) -> usize {
    let (mut start, mut end, mut period) = (0, 1, 1);
    while end < needle.len() {
        match (needle[end] ^ order).cmp(&(needle[end - period] ^ order)) {
            std::cmp::Ordering::Less => period = end + 1 - start,
            std::cmp::Ordering::Equal => {}
            std::cmp::Ordering::Greater => {
                start = end - (end - start) % period;
                (end, period) = (start, 1);
            }
        }
        end += 1;
    }
    start
}

fn factorisation(c: &mut Criterion) {
    let rng = &mut Rng::new(2);
    let text = rng.prose(64 << 10);
    let mut group = c.benchmark_group("factorisation");
    for len in [24, 200, 4096] {
        // A branch predictor would learn a single needle by heart.
        let needles = [(); 200].map(|()| rng.slice(&text, len));
        group.throughput(Throughput::BytesDecimal((len * needles.len()) as u64));
        let without = |needle| maximal_suffix(needle, 0).max(maximal_suffix(needle, u8::MAX));
        group.bench_function(BenchmarkId::new("without WSLM", len), |b| {
            b.iter(|| black_box(needles).map(without))
        });
        for backend in Backend::available().filter(|&backend| backend != Backend::Scalar) {
            let with = |needle| internals::critical_position(needle, backend).expect("it is available");
            assert_eq!(needles.map(with), needles.map(without));
            group.bench_function(BenchmarkId::new(format!("with WSLM on {backend}"), len), |b| {
                b.iter(|| black_box(needles).map(with));
            });
        }
    }
}

/// The paper's question 7. Of the two portable backends, only the bit-parallel one convolves packed text.
fn small_alphabet<const BITS: usize>(c: &mut Criterion) {
    let rng = &mut Rng::new(3);
    let symbols = rng.text(1 << 20, &Vec::from_iter(0..1 << BITS));
    let pack = |symbols: &[u8]| Buffer::<BITS>::pack(symbols).expect("the symbols fit");
    let text = pack(&symbols);
    let mut group = c.benchmark_group(format!("symbols of {BITS} bits"));
    group.throughput(Throughput::Elements(symbols.len() as u64));
    for len in [4, 8, 16, 32, 64] {
        let needle = pack(rng.slice(&symbols, len));
        let methods = [
            ("table lookups", Backend::Scalar),
            ("convolution", Backend::BitParallel),
            ("best", Backend::best()),
        ];
        for (method, backend) in methods {
            let finder = Finder::with_backend(needle.symbols(), backend).expect("it is available");
            group.bench_function(BenchmarkId::new(method, len), |b| {
                b.iter(|| finder.find_overlapping_iter(black_box(text.symbols())).count());
            });
        }
    }
}

/// Decides which `lmo` the bit-parallel backend calls.
fn leftmost_ones(c: &mut Criterion) {
    let mut group = c.benchmark_group("lmo");
    let bits = || black_box(0x1234_5678_9ABC_DEF0);
    let block = || black_box(24);
    group.bench_function("reversal", |b| b.iter(|| word::lmo(bits(), block())));
    group.bench_function("multiplication", |b| b.iter(|| word::lmo_by_multiplication(bits(), block())));
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(20)
        .nresamples(2000)
        .warm_up_time(Duration::from_millis(60))
        .measurement_time(Duration::from_millis(250));
    targets = word_size_matching, factorisation, small_alphabet::<1>, small_alphabet::<2>, small_alphabet::<4>, leftmost_ones
}
criterion_main!(benches);
