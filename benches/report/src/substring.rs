//! All matches of one needle, by backend, by peer and by needle length.

use std::hint::black_box;

use memchr::arch::all::twoway;
use packmatch::Backend;
use packmatch::memmem::{Finder, FinderBuilder, Prefilter};

use crate::Outcome;
use crate::chart::{self, Panel, Series};
use crate::corpus::Corpus;
use crate::race::{Case, Job, Peer, Table, checksum, geometric_mean, seconds, speeds};
use crate::texts::Rng;

/// A length of text that fits a second-level cache.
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
                    sum += end - len + 1;
                    last_end = end;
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

struct Speed {
    contestant: String,
    gb_per_second: f64,
}

/// The speeds for one text and needle length. The first is that of the default backend.
type Measured = Vec<Speed>;

/// The speeds on one text, for each of [`LENGTHS`].
struct Sweep<'a> {
    text: &'a str,
    by_length: [Measured; LENGTHS.len()],
}

fn measure(text: &[u8], needles: &[&[u8]]) -> Measured {
    let on = |backend| FinderBuilder::new().backend(backend).expect("it is available").clone();
    let mut backends: Vec<Backend> = Backend::available().collect();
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
    let speeds = speeds(text.len() * needles.len(), jobs.len() - 1, &jobs);
    names
        .into_iter()
        .zip(speeds)
        .map(|(contestant, gb_per_second)| Speed { contestant, gb_per_second })
        .collect()
}

fn speed_of(measured: &Measured, name: &str) -> Option<f64> {
    measured.iter().find(|speed| speed.contestant == name).map(|speed| speed.gb_per_second)
}

/// A contestant's speed in each of `cases`, unless it missed one.
fn speeds_of(cases: &[Measured], name: &str) -> Option<Vec<f64>> {
    cases.iter().map(|case| speed_of(case, name)).collect()
}

pub const PEERS: [&str; 4] = ["memchr", "StringZilla", "glibc", "Hyperscan"];

/// A line for each case in which the fastest peer wins.
pub fn losses(cases: impl IntoIterator<Item = Case>) -> String {
    let lost = cases.into_iter().filter_map(|case| {
        let peer = case.fastest_peer()?;
        let ratio = case.our_speed / peer.speed;
        (peer.speed > case.our_speed)
            .then(|| format!("- {}: {ratio:.2} of {}'s speed\n", case.name, peer.name))
    });
    match lost.collect::<String>() {
        lost if lost.is_empty() => "\nNo case is lost to a peer.\n".into(),
        lost => format!("\nCases lost to a peer:\n\n{lost}"),
    }
}

impl Sweep<'_> {
    fn table(&self, contestants: &[&str]) -> String {
        let mut table = Table::new(&format!("{}: GB/s by needle length", self.text), LENGTHS);
        for name in contestants {
            table.row(name, self.by_length.iter().map(|case| speed_of(case, name).unwrap_or(f64::NAN)));
        }
        table.finish()
    }

    /// The chart's panel, with the contestant `ours` and the peers.
    fn panel(&self, ours: &str) -> Panel {
        let series =
            |name: &str| Some(Series { name: name.to_owned(), speeds: speeds_of(&self.by_length, name)? });
        Panel {
            title: self.text.to_owned(),
            series: [ours].into_iter().chain(PEERS).filter_map(series).collect(),
        }
    }

    /// The default backend beside the peers, at each length.
    fn cases(&self) -> impl Iterator<Item = Case> {
        LENGTHS.iter().zip(&self.by_length).map(|(len, measured)| {
            let peer = |name| Some(Peer { name, speed: speed_of(measured, name)? });
            Case {
                name: format!("{}, {len} bytes", self.text),
                our_speed: measured[0].gb_per_second,
                peers: PEERS.into_iter().filter_map(peer).collect(),
            }
        })
    }
}

/// Each contestant's mean speed on each text. The first contestant is the default backend.
fn table_of_means(sweeps: &[Sweep], contestants: &[&str]) -> String {
    let mean = |cases: &[Measured], name: &str| speeds_of(cases, name).map_or(f64::NAN, geometric_mean);
    let mut table = Table::new("GB/s, geometric mean of all lengths", sweeps.iter().map(|sweep| sweep.text));
    for name in contestants {
        table.row(name, sweeps.iter().map(|sweep| mean(&sweep.by_length, name)));
    }
    let share = |cases: &[Measured]| 100.0 * mean(cases, contestants[0]) / mean(cases, "reading the bytes");
    table.row("% of reading, needles of 8 to 32", sweeps.iter().map(|sweep| share(&sweep.by_length[2..5])));
    table.finish()
}

pub fn sweep(corpus: &Corpus) -> Outcome<String> {
    let rng = &mut Rng::new(2);
    let random =
        [("2 letters", rng.text(CACHED, b"ab")), ("16 letters", rng.text(CACHED, b"abcdefghijklmnop"))];
    let texts = corpus.texts().into_iter().chain(random.iter().map(|(name, text)| (*name, &text[..])));
    let sweeps: Vec<Sweep> = texts
        .map(|(name, text)| {
            let text = rng.slice(text, CACHED);
            Sweep { text: name, by_length: LENGTHS.map(|len| measure(text, &draw(rng, text, len))) }
        })
        .collect();
    let [english, dna, .., sixteen_letters] = &sweeps[..] else { unreachable!("there are six texts") };
    let names: Vec<&str> = english.by_length[0].iter().map(|speed| speed.contestant.as_str()).collect();

    let mut page = table_of_means(&sweeps, &names);
    for sweep in [english, sixteen_letters, dna] {
        // The last contestant only reads the bytes, whatever the needle.
        page += &format!("\n{}", sweep.table(&names[..names.len() - 1]));
    }
    let svg = chart::draw(&LENGTHS, &[english.panel(names[0]), dna.panel(names[0])]);
    std::fs::write(crate::project_root().join("docs/speed.svg"), svg)?;
    Ok(page + &losses(sweeps.iter().flat_map(Sweep::cases)))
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
