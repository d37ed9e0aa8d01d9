//! Every backend beside memchr and the standard library, on many kinds of text and call.
//!
//! Run it with `cargo bench --bench memmem`. `PACKMATCH_CORPUS=DIR` adds that folder's files.

#[allow(dead_code)]
#[path = "../tests/common/texts.rs"]
mod texts;

use std::hint::black_box;
use std::time::Duration;
use std::{env, fs, process};

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use memchr::arch::all::twoway;
use packmatch::Backend;
use packmatch::memmem::{Finder, FinderBuilder, Prefilter};
use texts::Rng;

const TEXT_LEN: usize = 256 << 10;
const NEEDLES: usize = 8;

fn corpus() -> Vec<(String, Vec<u8>)> {
    let Some(folder) = env::var_os("PACKMATCH_CORPUS") else { return Vec::new() };
    let read = || -> std::io::Result<_> {
        let mut files = Vec::new();
        for path in fs::read_dir(&folder)? {
            let path = path?.path();
            if path.is_file() {
                let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
                files.push((name, fs::read(&path)?.into_iter().take(TEXT_LEN).collect()));
            }
        }
        files.sort();
        if files.is_empty() { Err(std::io::Error::other("it holds no files")) } else { Ok(files) }
    };
    read().unwrap_or_else(|error| {
        eprintln!("cannot use PACKMATCH_CORPUS={}: {error}", folder.display());
        process::exit(2)
    })
}

fn count_by_twoway(finder: &twoway::Finder, needle: &[u8], mut text: &[u8]) -> usize {
    std::iter::from_fn(|| finder.find(text, needle).map(|at| text = &text[at + needle.len()..])).count()
}

fn compare(c: &mut Criterion, name: &str, text: &[u8], needles: &[&[u8]]) {
    let mut group = c.benchmark_group(name);
    group.throughput(Throughput::BytesDecimal((text.len() * needles.len()) as u64));
    let expected: usize = needles.iter().map(|needle| memchr::memmem::find_iter(text, needle).count()).sum();
    let mut bench = |engine: &str, count: &dyn Fn(usize, &[u8]) -> usize| {
        let total = || (0..needles.len()).map(|index| count(index, black_box(text))).sum::<usize>();
        group.bench_function(BenchmarkId::new(engine, needles[0].len()), |b| {
            assert_eq!(total(), expected);
            b.iter(total);
        });
    };
    for backend in Backend::available() {
        for (prefilter, suffix) in [(Prefilter::Auto, ""), (Prefilter::None, "-no-prefilter")] {
            let builder = FinderBuilder::new().backend(backend).unwrap().prefilter(prefilter).clone();
            let finders: Vec<_> = needles.iter().map(|needle| builder.build_forward(needle)).collect();
            bench(&format!("{backend}{suffix}"), &|index, text| finders[index].find_iter(text).count());
        }
    }
    let finders: Vec<_> = needles.iter().map(memchr::memmem::Finder::new).collect();
    bench("memchr", &|index, text| finders[index].find_iter(text).count());
    let finders: Vec<_> = needles.iter().map(|needle| twoway::Finder::new(needle)).collect();
    bench("memchr-twoway", &|index, text| count_by_twoway(&finders[index], needles[index], text));
    let strings: Result<Vec<_>, _> = needles.iter().map(|needle| str::from_utf8(needle)).collect();
    if let (Ok(text), Ok(needles)) = (str::from_utf8(text), strings) {
        bench("std", &|index, _| black_box(text).matches(needles[index]).count());
    }
}

fn search(c: &mut Criterion) {
    let rng = &mut Rng::new(1);
    let generated = [("english-like", rng.prose(TEXT_LEN)), ("dna-like", rng.text(TEXT_LEN, b"ACGT"))];
    let binary = ("random-bytes".into(), rng.bytes(TEXT_LEN));
    for (name, text) in
        generated.map(|(name, text)| (name.into(), text)).into_iter().chain([binary]).chain(corpus())
    {
        for len in [2, 4, 8, 16, 64, 256].into_iter().filter(|&len| len <= text.len()) {
            compare(c, &name, &text, &[(); NEEDLES].map(|()| rng.slice(&text, len)));
        }
    }
    for len in [12, 48, 600] {
        let mut families = texts::hostile(len, TEXT_LEN);
        families.dedup_by_key(|(name, ..)| *name);
        for (name, needle, text) in families {
            if ["period-2", "fibonacci", "runs-one-short"].contains(&name) {
                compare(c, name, &text, &[&needle]);
            }
        }
    }
}

/// The calls of splitters and servers: a new search after each match, and one for each buffer.
fn calls(c: &mut Criterion) {
    let rng = &mut Rng::new(3);
    let text = &rng.prose(TEXT_LEN);
    macro_rules! bench_both {
        ($group:expr, $len:expr, $needles:expr, |$memmem:ident, $finder:ident| $work:expr) => {
            bench_both!(@ packmatch, $group, $len, $needles, $memmem, $finder, $work);
            bench_both!(@ memchr, $group, $len, $needles, $memmem, $finder, $work);
        };
        (@ $engine:ident, $group:expr, $len:expr, $needles:expr, $memmem:ident, $finder:ident, $work:expr) => {{
            use $engine::memmem as $memmem;
            let finders = $needles.map($memmem::Finder::new);
            let mut group = c.benchmark_group($group);
            group.throughput(Throughput::BytesDecimal((text.len() * NEEDLES) as u64));
            group.bench_function(BenchmarkId::new(stringify!($engine), $len), |b| {
                b.iter(|| finders.iter().map(|$finder| $work).sum::<usize>())
            });
        }};
    }
    for len in [1, 4, 16, 40] {
        let needles = [(); NEEDLES].map(|()| rng.slice(text, len));
        bench_both!("restart", len, needles, |memmem, finder| {
            let mut rest = &text[..];
            std::iter::from_fn(|| finder.find(rest).map(|at| rest = &rest[at + len..])).count()
        });
        for size in [100, 3000] {
            bench_both!(format!("find-in-{size}"), len, needles, |memmem, finder| {
                text.chunks(size).filter_map(|buffer| finder.find(buffer)).count()
            });
            bench_both!(format!("unprepared-iter-in-{size}"), len, needles, |memmem, finder| {
                text.chunks(size).flat_map(|buffer| memmem::find_iter(buffer, finder.needle())).count()
            });
        }
    }
}

fn construction(c: &mut Criterion) {
    let mut group = c.benchmark_group("construction");
    let text = Rng::new(2).prose(4096);
    for len in [4, 16, 64, 4096] {
        let needle = &text[..len];
        group.bench_function(BenchmarkId::new("packmatch", len), |b| {
            b.iter(|| Finder::new(black_box(needle)))
        });
        group.bench_function(BenchmarkId::new("memchr", len), |b| {
            b.iter(|| memchr::memmem::Finder::new(black_box(needle)));
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(20)
        .nresamples(2000)
        .warm_up_time(Duration::from_millis(60))
        .measurement_time(Duration::from_millis(250));
    targets = search, calls, construction
}
criterion_main!(benches);
