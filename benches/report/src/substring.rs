//! All matches of one needle, by backend, by peer and by needle length.

use std::hint::black_box;

use memchr::arch::all::twoway;
use packmatch::Backend;
use packmatch::memmem::{Finder, FinderBuilder, Prefilter};

use crate::corpus::Corpus;
use crate::race::{Case, Job, Table, checksum, geometric_mean, seconds, speeds};
use crate::texts::Rng;
use crate::{Outcome, chart};

/// It fits a second-level cache.
pub const CACHED: usize = 512 << 10;
pub const LENGTHS: [usize; 9] = [2, 4, 8, 16, 32, 64, 128, 256, 1024];

pub fn draw<'t>(rng: &mut Rng, text: &'t [u8], len: usize) -> Vec<&'t [u8]> {
    (0..8).map(|_| rng.slice(text, len)).collect()
}

/// Prepares each needle once, and sums what `search` makes of it.
pub fn job<'a, P: 'a>(
    needles: &[&'a [u8]],
    prepare: impl Fn(&'a [u8]) -> P,
    search: impl Fn(&P) -> usize + 'a,
) -> Job<'a> {
    let prepared: Vec<P> = needles.iter().map(|needle| prepare(needle)).collect();
    Box::new(move || prepared.iter().map(&search).fold(0, usize::wrapping_add))
}

pub fn ours<'a>(builder: &FinderBuilder, text: &'a [u8], needles: &[&'a [u8]]) -> Job<'a> {
    job(
        needles,
        |needle| builder.build_forward(needle),
        move |finder| checksum(finder.find_iter(black_box(text))),
    )
}

/// All matches, from a search that knows only the first.
pub fn restarting(text: &[u8], len: usize, find: impl Fn(&[u8]) -> Option<usize>) -> usize {
    checksum(std::iter::successors(find(black_box(text)), |last| {
        find(&text[last + len..]).map(|at| last + len + at)
    }))
}

pub fn libc_find(text: &[u8], needle: &[u8]) -> Option<usize> {
    // SAFETY: each pointer comes with its slice's length.
    let found =
        unsafe { libc::memmem(text.as_ptr().cast(), text.len(), needle.as_ptr().cast(), needle.len()) };
    (!found.is_null()).then(|| found.addr() - text.as_ptr().addr())
}

pub fn peers<'a>(text: &'a [u8], needles: &[&'a [u8]]) -> Vec<(&'static str, Job<'a>)> {
    let always = [
        (
            "memchr",
            job(needles, memchr::memmem::Finder::new, move |finder| {
                checksum(finder.find_iter(black_box(text)))
            }),
        ),
        (
            "StringZilla",
            job(
                needles,
                |needle| needle,
                move |needle| restarting(text, needle.len(), |rest| stringzilla::sz::find(rest, needle)),
            ),
        ),
        (
            "glibc",
            job(
                needles,
                |needle| needle,
                move |needle| restarting(text, needle.len(), |rest| libc_find(rest, needle)),
            ),
        ),
    ];
    always.into_iter().chain(hyperscan(text, needles).map(|job| ("Hyperscan", job))).collect()
}

#[cfg(feature = "hyperscan")]
fn hyperscan<'a>(text: &'a [u8], needles: &[&'a [u8]]) -> Option<Job<'a>> {
    let databases: Vec<_> = needles
        .iter()
        .map(|needle| Some((crate::hyperscan::Database::new(&[needle])?, needle.len())))
        .collect::<Option<_>>()?;
    Some(Box::new(move || {
        let mut sum = 0;
        for (database, len) in &databases {
            let mut last_end = 0;
            database.scan(text, |end| {
                if end - len >= last_end {
                    (sum, last_end) = (sum + end - len + 1, end);
                }
            });
        }
        sum
    }))
}

#[cfg(not(feature = "hyperscan"))]
fn hyperscan<'a>(_: &'a [u8], _: &[&'a [u8]]) -> Option<Job<'a>> {
    None
}

/// The named speeds of one text and needle length. The first is that of the default backend.
type Measured = Vec<(String, f64)>;

fn measure(text: &[u8], needles: &[&[u8]]) -> Measured {
    let on = |backend| FinderBuilder::new().backend(backend).expect("it is available").clone();
    let mut backends: Vec<Backend> =
        Backend::available().filter(|&backend| backend != Backend::Scalar).collect();
    backends.reverse();
    let mut contestants: Vec<(String, Job)> = backends
        .iter()
        .map(|&backend| (format!("packmatch {backend}"), ours(&on(backend), text, needles)))
        .collect();
    for &backend in &backends {
        contestants.push((
            format!("packmatch {backend}, no prefilter"),
            ours(on(backend).prefilter(Prefilter::None), text, needles),
        ));
    }
    contestants.extend(peers(text, needles).into_iter().map(|(name, job)| (name.into(), job)));
    let scalar_two_way = job(
        needles,
        |needle| (twoway::Finder::new(needle), needle),
        |(finder, needle)| restarting(text, needle.len(), |rest| finder.find(rest, needle)),
    );
    contestants.push(("memchr's scalar two-way".into(), scalar_two_way));
    // The fastest loop at hand that reads every byte: a search for one that is absent.
    let absent = vec![1; text.len()];
    contestants.push((
        "reading the bytes".into(),
        job(needles, drop, move |()| memchr::memchr(0, black_box(&absent)).unwrap_or(0)),
    ));
    let (names, jobs): (Vec<_>, Vec<_>) = contestants.into_iter().unzip();
    names.into_iter().zip(speeds(text.len() * needles.len(), jobs.len() - 1, &jobs)).collect()
}

fn speed_of(measured: &Measured, name: &str) -> Option<f64> {
    measured.iter().find(|(own, _)| own == name).map(|&(_, speed)| speed)
}

pub const PEERS: [&str; 4] = ["memchr", "StringZilla", "glibc", "Hyperscan"];

/// A line for each case in which the fastest peer wins.
pub fn losses(cases: impl IntoIterator<Item = Case>) -> String {
    let lost = cases.into_iter().filter_map(|(case, ours, peers)| {
        let (peer, speed) = peers.into_iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
        (speed > ours).then(|| format!("- {case}: {:.2} of {peer}'s speed\n", ours / speed))
    });
    match lost.collect::<String>() {
        lost if lost.is_empty() => "\nNo case is lost to a peer.\n".into(),
        lost => format!("\nCases lost to a peer:\n\n{lost}"),
    }
}

pub fn sweep(corpus: &Corpus) -> Outcome<String> {
    let rng = &mut Rng::new(2);
    let random =
        [("2 letters", rng.text(CACHED, b"ab")), ("16 letters", rng.text(CACHED, b"abcdefghijklmnop"))];
    let texts = corpus.texts().into_iter().chain(random.iter().map(|(name, text)| (*name, &text[..])));
    let results: Vec<(&str, [Measured; 9])> = texts
        .map(|(name, text)| {
            let text = rng.slice(text, CACHED);
            (name, LENGTHS.map(|len| measure(text, &draw(rng, text, len))))
        })
        .collect();
    let names: Vec<&str> = results[0].1[0].iter().map(|(name, _)| name.as_str()).collect();
    let mean = |cases: &[Measured], name: &str| {
        cases
            .iter()
            .map(|case| speed_of(case, name))
            .collect::<Option<Vec<_>>>()
            .map_or(f64::NAN, geometric_mean)
    };

    let mut means = Table::new("GB/s, geometric mean of all lengths", results.iter().map(|(text, _)| text));
    names.iter().for_each(|name| means.row(name, results.iter().map(|(_, cases)| mean(cases, name))));
    let share = |cases: &[Measured]| 100.0 * mean(cases, names[0]) / mean(cases, "reading the bytes");
    means.row("% of reading, needles of 8 to 32", results.iter().map(|(_, cases)| share(&cases[2..5])));
    let mut page = means.finish();
    for (text, cases) in [&results[0], &results[5], &results[1]] {
        let mut table = Table::new(&format!("{text}: GB/s by needle length"), LENGTHS);
        names[..names.len() - 1].iter().for_each(|name| {
            table.row(name, cases.iter().map(|case| speed_of(case, name).unwrap_or(f64::NAN)))
        });
        page += &format!("\n{}", table.finish());
    }
    let series = |cases: &[Measured], name: &str| {
        Some((name.to_owned(), cases.iter().map(|case| speed_of(case, name)).collect::<Option<_>>()?))
    };
    let panel = |(text, cases): &(&str, [Measured; 9])| {
        (text.to_string(), [names[0]].iter().chain(&PEERS).filter_map(|name| series(cases, name)).collect())
    };
    std::fs::write(
        crate::project_root().join("docs/speed.svg"),
        chart::draw(&LENGTHS, &[panel(&results[0]), panel(&results[1])]),
    )?;
    let of_peers =
        |case: &Measured| PEERS.into_iter().filter_map(|peer| Some((peer, speed_of(case, peer)?))).collect();
    let cases = results.iter().flat_map(|(text, cases)| {
        LENGTHS
            .iter()
            .zip(cases)
            .map(move |(len, case)| (format!("{text}, {len} bytes"), case[0].1, of_peers(case)))
    });
    Ok(page + &losses(cases))
}

pub fn construction(corpus: &Corpus) -> Outcome<String> {
    let lengths = [4, 16, 64, 4096];
    let nanoseconds = lengths.map(|len| {
        let needles = draw(&mut Rng::new(3), &corpus.english, len);
        let ours = job(
            &needles,
            |needle| needle,
            |needle| black_box(&Finder::new(black_box(needle))).needle().len(),
        );
        let theirs = job(
            &needles,
            |needle| needle,
            |needle| black_box(&memchr::memmem::Finder::new(black_box(needle))).needle().len(),
        );
        seconds(&[ours, theirs])
            .into_iter()
            .map(|seconds| seconds * 1e9 / needles.len() as f64)
            .collect::<Vec<_>>()
    });
    let mut table = Table::new("ns for `Finder::new`, by needle length", lengths);
    ["packmatch", "memchr"]
        .iter()
        .enumerate()
        .for_each(|(index, name)| table.row(name, nanoseconds.iter().map(|pair| pair[index])));
    Ok(table.finish())
}
