//! Times contestants in turn, and lays results out as tables.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// Rounds go on for this long, between the least and the most rounds.
const RACE_TIME: Duration = Duration::from_millis(120);
const ROUNDS: (usize, usize) = (5, 25);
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
    let (start, mut best) = (Instant::now(), vec![f64::MAX; jobs.len()]);
    for _ in (0..ROUNDS.1).take_while(|&round| round < ROUNDS.0 || start.elapsed() < RACE_TIME) {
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

/// A case's name, our speed, and the peers'.
pub type Case = (String, f64, Vec<(&'static str, f64)>);

pub fn race(name: String, bytes: usize, ours: Job, peers: Vec<(&'static str, Job)>) -> Case {
    let (names, jobs): (Vec<_>, Vec<_>) = [("", ours)].into_iter().chain(peers).unzip();
    let speeds = speeds(bytes, jobs.len(), &jobs);
    (name, speeds[0], names.into_iter().zip(speeds).skip(1).collect())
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

    pub fn finish(self) -> String {
        self.0
    }
}
