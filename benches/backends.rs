//! How do the backends compare? This is what plain `cargo bench` runs, and it ends with one table.

#[allow(dead_code)]
#[path = "../tests/common/texts.rs"]
mod texts;

use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{BenchmarkId, Criterion, Throughput};
use packmatch::Backend;
use packmatch::memmem::{FinderBuilder, Prefilter};
use texts::Rng;

const TEXT_LEN: usize = 128 << 10;
const NEEDLES: usize = 8;
const LENGTHS: [usize; 3] = [4, 16, 64];
const TEXTS: [&str; 2] = ["prose", "DNA"];
const MODES: [(Prefilter, &str); 2] = [(Prefilter::None, "alone"), (Prefilter::Auto, "with filters")];
const PEERS: [&str; 2] = ["memchr", "std"];

/// Counts the matches of all needles of one case.
type Search<'a> = Box<dyn Fn() -> usize + 'a>;

/// The best speed in GB/s by row, text and needle length.
type Speeds = BTreeMap<(String, &'static str, usize), f64>;

fn row_name(backend: Backend, mode: &str) -> String {
    format!("{backend} {mode}")
}

fn searches<'a>(text: &'a str, needles: &'a [&'a str]) -> Vec<(String, Search<'a>)> {
    let bytes = move || black_box(text.as_bytes());
    let mut searches: Vec<(String, Search)> = Vec::new();
    for (prefilter, mode) in MODES {
        for backend in Backend::available() {
            let mut builder = FinderBuilder::new();
            builder.backend(backend).expect("it is available").prefilter(prefilter);
            let finders: Vec<_> = needles.iter().map(|needle| builder.build_forward(needle)).collect();
            let search = move || finders.iter().map(|finder| finder.find_iter(bytes()).count()).sum();
            searches.push((row_name(backend, mode), Box::new(search)));
        }
    }
    let finders: Vec<_> = needles.iter().map(memchr::memmem::Finder::new).collect();
    let by_memchr = move || finders.iter().map(|finder| finder.find_iter(bytes()).count()).sum();
    let by_std = move || needles.iter().map(|needle| black_box(text).matches(needle).count()).sum();
    searches
        .extend(PEERS.map(String::from).into_iter().zip([Box::new(by_memchr) as Search, Box::new(by_std)]));
    searches
}

fn measure(criterion: &mut Criterion, name: &'static str, text: &str, speeds: &mut Speeds) {
    let rng = &mut Rng::new(2);
    let mut group = criterion.benchmark_group(name);
    let bytes = text.len() * NEEDLES;
    group.throughput(Throughput::BytesDecimal(bytes as u64));
    for len in LENGTHS {
        let needles = [(); NEEDLES].map(|()| &text[rng.below(text.len() - len)..][..len]);
        let expected: usize = needles.iter().map(|needle| text.matches(needle).count()).sum();
        for (row, search) in searches(text, &needles) {
            group.bench_function(BenchmarkId::new(&row, len), |bencher| {
                let best = speeds.entry((row.clone(), name, len)).or_default();
                bencher.iter_custom(|rounds| {
                    let start = Instant::now();
                    (0..rounds).for_each(|_| assert_eq!(search(), expected));
                    let time = start.elapsed();
                    *best = best.max(rounds as f64 * bytes as f64 / time.as_secs_f64() / 1e9);
                    time
                });
            });
        }
    }
}

fn print_table(speeds: &Speeds) {
    let columns = || TEXTS.into_iter().flat_map(|text| LENGTHS.map(|len| (text, len)));
    let header: String = columns().map(|(text, len)| format!("{:>10}", format!("{text} {len}"))).collect();
    println!(
        "\nGB/s of counting all matches, by text and needle length, in the best sample\n\n{:26}{header}",
        ""
    );
    let rows = MODES.iter().flat_map(|(_, mode)| Backend::available().map(|backend| row_name(backend, mode)));
    for row in rows.chain(PEERS.map(String::from)) {
        let cell = |(text, len)| match speeds.get(&(row.clone(), text, len)) {
            Some(speed) => format!("{speed:10.2}"),
            None => format!("{:>10}", "-"),
        };
        println!("{row:26}{}", columns().map(cell).collect::<String>());
    }
    println!(
        "\n\"alone\" is the paper's algorithm, two-way on the backend's WSSM, so those rows compare the backends.\n\
         \"with filters\" is the default, in which filters rule out most positions before two-way sees them.\n"
    );
}

fn main() {
    let target = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("criterion");
    let mut criterion = Criterion::default()
        .output_directory(&target)
        .sample_size(10)
        .nresamples(2000)
        .warm_up_time(Duration::from_millis(50))
        .measurement_time(Duration::from_millis(400))
        .configure_from_args();
    let rng = &mut Rng::new(1);
    let mut speeds = Speeds::new();
    for (name, text) in TEXTS.into_iter().zip([rng.prose(TEXT_LEN), rng.text(TEXT_LEN, b"ACGT")]) {
        measure(&mut criterion, name, &String::from_utf8_lossy(&text), &mut speeds);
    }
    criterion.final_summary();
    if !speeds.is_empty() {
        print_table(&speeds);
        println!("Plots: {}", target.join("report/index.html").display());
        println!("More: cargo bench --bench primitives, --bench memmem, or --bench modules --all-features");
    }
}
