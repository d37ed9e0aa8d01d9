//! Times contestants in turn, and lays results out as tables.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// Rounds go on for this long, between the least and the most rounds.
const RACE_TIME: Duration = Duration::from_millis(120);
const LEAST_ROUNDS: usize = 5;
const MOST_ROUNDS: usize = 25;
const SHORTEST_TIMING: Duration = Duration::from_micros(500);

/// Does the whole work once, and returns a checksum of its answers.
pub type Job<'a> = Box<dyn Fn() -> usize + 'a>;

fn time(job: &Job, repeats: u32) -> Duration {
    let start = Instant::now();
    for _ in 0..repeats {
        black_box(job());
    }
    start.elapsed()
}

/// The best seconds of each job. Their rounds interleave, so that a busy machine slows all alike.
pub fn seconds(jobs: &[Job]) -> Vec<f64> {
    let repeats: Vec<u32> = jobs
        .iter()
        .map(|job| {
            (0..31)
                .map(|power| 1 << power)
                .find(|&repeats| time(job, repeats) >= SHORTEST_TIMING)
                .unwrap_or(1)
        })
        .collect();
    let start = Instant::now();
    let mut best = vec![f64::MAX; jobs.len()];
    for _ in (0..MOST_ROUNDS).take_while(|&round| round < LEAST_ROUNDS || start.elapsed() < RACE_TIME) {
        for ((job, &repeats), best) in jobs.iter().zip(&repeats).zip(&mut best) {
            *best = best.min(time(job, repeats).as_secs_f64() / f64::from(repeats));
        }
    }
    best
}

/// The speed of each job, in 10^9 of `units` a second. The first `checked` must give equal answers.
pub fn speeds(units: usize, checked: usize, jobs: &[Job]) -> Vec<f64> {
    let answers: Vec<usize> = jobs.iter().take(checked).map(|job| job()).collect();
    assert!(answers.iter().all(|&answer| answer == answers[0]), "the contestants disagree: {answers:?}");
    seconds(jobs).into_iter().map(|seconds| units as f64 / seconds / 1e9).collect()
}

/// The speeds that one race gave.
pub struct Case {
    pub name: String,
    pub our_speed: f64,
    pub peers: Vec<Peer>,
}

pub struct Peer {
    pub name: &'static str,
    pub speed: f64,
}

impl Case {
    pub fn fastest_peer(&self) -> Option<&Peer> {
        self.peers.iter().max_by(|a, b| a.speed.total_cmp(&b.speed))
    }

    /// Our speed over that of the named peer, if it took part.
    pub fn ratio_to(&self, name: &str) -> Option<f64> {
        self.peers.iter().find(|peer| peer.name == name).map(|peer| self.our_speed / peer.speed)
    }
}

pub fn race(name: String, bytes: usize, ours: Job, peers: Vec<(&'static str, Job)>) -> Case {
    let (names, jobs): (Vec<_>, Vec<_>) = [("", ours)].into_iter().chain(peers).unzip();
    let speeds = speeds(bytes, jobs.len(), &jobs);
    let peers = names.into_iter().zip(&speeds).skip(1).map(|(name, &speed)| Peer { name, speed }).collect();
    Case { name, our_speed: speeds[0], peers }
}

/// Takes matches one at a time, as a caller's loop does.
pub fn checksum(offsets: impl IntoIterator<Item = usize>) -> usize {
    let mut sum = 0usize;
    for offset in offsets {
        sum = sum.wrapping_add(offset + 1);
    }
    sum
}

pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let logs: Vec<f64> = values.into_iter().map(f64::ln).collect();
    (logs.iter().sum::<f64>() / logs.len() as f64).exp()
}

/// A Markdown table.
pub struct Table(String);

impl Table {
    pub fn new<S: ToString>(label: &str, columns: impl IntoIterator<Item = S>) -> Table {
        let columns: Vec<String> = columns.into_iter().map(|column| column.to_string()).collect();
        Table(format!("| {label} | {} |\n|---|{}\n", columns.join(" | "), "---:|".repeat(columns.len())))
    }

    pub fn row(&mut self, label: impl ToString, values: impl IntoIterator<Item = f64>) {
        let cell = |value: f64| match value {
            100.0.. => format!("{value:.0}"),
            10.0.. => format!("{value:.1}"),
            0.1.. => format!("{value:.2}"),
            0.0.. => format!("{value:.3}"),
            _ => "–".into(),
        };
        self.0 += &format!(
            "| {} | {} |\n",
            label.to_string(),
            values.into_iter().map(cell).collect::<Vec<_>>().join(" | ")
        );
    }

    /// A row with the geometric mean and the least of our speed over the fastest peer's.
    pub fn mean_and_worst<'a>(&mut self, label: &str, cases: impl IntoIterator<Item = &'a Case>) {
        let ratios: Vec<f64> =
            cases.into_iter().filter_map(|case| Some(case.our_speed / case.fastest_peer()?.speed)).collect();
        let worst = ratios.iter().copied().fold(f64::MAX, f64::min);
        self.row(label, [geometric_mean(ratios), worst]);
    }

    pub fn finish(self) -> String {
        self.0
    }
}
