//! The `packmatch` command: a front for the library that follows grep's habits.
//!
//! `walking` lists files, `reading` turns them into bytes, `matching` finds patterns and `printing` lays out
//! results. `lines` and `fasta` are the two searches over those, `jobs` applies one to a file, and `schedule` runs
//! jobs on threads.

#![deny(unsafe_code)]

mod advice;
mod args;
mod argv;
mod columns;
mod decimal;
mod fasta;
mod flag_rules;
mod folder;
mod hints;
mod jobs;
mod json;
mod lines;
mod manual;
mod matching;
mod patterns;
mod printing;
mod reading;
mod replacements;
mod schedule;
mod tallies;
mod terminal;
mod ties;
mod walking;

use std::io;
use std::iter;
use std::process::ExitCode;
use std::time::Instant;

use args::{Args, Report};
use hints::Watch;
use jobs::{Job, Runner, Search};
use matching::Matcher;
use patterns::Patterns;
use printing::Style;
use replacements::Replacements;
use schedule::Outcome;
use tallies::Tallies;
use terminal::{Spinner, complain};
use ties::Ties;
use walking::Walker;

fn main() -> ExitCode {
    let args = Args::read();
    let started = Instant::now();
    let outcome = match &args.generate {
        Some(what) => {
            flag_rules::warn_of_idle_flags(&args, false);
            check_output(manual::generate(what)).map(|()| Outcome { selected: true, ..Outcome::default() })
        }
        None => search(&args),
    };
    let Ok(outcome) = outcome.inspect_err(|message| complain(message)) else { return ExitCode::from(2) };
    if args.stats {
        let backend = args.backend();
        let bytes = outcome.bytes_read;
        let seconds = started.elapsed().as_secs_f64();
        let speed = bytes as f64 / seconds / 1e6;
        complain(format_args!("backend {backend}, {bytes} bytes in {seconds:.3} s, {speed:.1} MB/s"));
    }
    if args.fasta
        && !outcome.selected
        && !outcome.failed
        && args.distance().is_none()
        && let Some(count) = args.max_count()
    {
        complain(format_args!(
            "warning: -m {count} stops after so many matching records; for mismatches, use --mismatches {count}"
        ));
    }
    let excused = args.quiet && outcome.selected;
    ExitCode::from(if outcome.failed && !excused { 2 } else { u8::from(!outcome.selected) })
}

/// A closed pipe is no error.
fn check_output(written: io::Result<()>) -> Result<(), String> {
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(format!("write error: {error}")),
        _ => Ok(()),
    }
}

fn prepare_for_lines<'a>(
    args: &'a Args,
    patterns: &'a Patterns,
    style: &Style,
    replacements: Option<&Replacements>,
    ties: Option<&'a Ties>,
) -> Result<Search<'a>, String> {
    if let Some(pattern) = Matcher::folded_as_ascii(args, patterns) {
        let cause = if args.wildcard {
            "with --wildcard and without --characters"
        } else {
            "where a pattern is not UTF-8"
        };
        complain(format_args!(
            "{}: warning: {cause}, -i ignores the case of ASCII letters only",
            pattern.named()
        ));
    }
    let mut matcher = match args.report() {
        Report::Matches | Report::MatchCount => Matcher::new(args, patterns),
        Report::Lines if style.marks_matches() => Matcher::new(args, patterns),
        _ => Matcher::for_lines(args, patterns),
    }?;
    matcher.ties = ties;
    let seeks_bases = fasta::are_bases(args, patterns);
    replacements.map_or(Ok(()), |replacements| replacements.check(args, patterns, &matcher))?;
    Ok(Search::Lines { matcher: matcher.into(), watch: Watch::new(args, patterns).into(), seeks_bases })
}

fn search(args: &Args) -> Result<Outcome, String> {
    flag_rules::check_needs(args)?;
    let walker = Walker::new(args)?;
    let mut patterns = patterns::gather(args)?;
    let replacements = Replacements::gather(args, &mut patterns)?;
    let matches_all = !patterns.is_empty() && patterns.iter().all(|pattern| pattern.bytes.is_empty());
    let selects_nothing = match args.invert_match {
        true => matches_all && !args.word_regexp && !args.line_regexp,
        false => patterns.is_empty(),
    };
    // As in grep, no file is read then.
    if (selects_nothing || args.max_count() == Some(0))
        && args.report() != (Report::FileNames { matching: false })
        && !args.passes_through()
    {
        return Ok(Outcome::default());
    }
    let spinner = Spinner::start(patterns.len());
    let motifs = args.fasta.then(|| fasta::Motifs::new(args, &patterns)).transpose()?;
    let pattern_count = motifs.as_ref().map_or(patterns.given_len(), |motifs| motifs.list.len());
    let name_of = |index: usize| match &motifs {
        Some(motifs) => motifs.list[index].name(),
        None => patterns.label(index),
    };
    let tallies = args.tally.then(|| Tallies::new(pattern_count));
    let ties = Ties::new(args, pattern_count, name_of);
    let style = Style::new(args, replacements.as_ref(), &patterns, tallies.as_ref(), ties.as_ref());
    let search = match &motifs {
        Some(motifs) => Search::Sequences(motifs),
        None => prepare_for_lines(args, &patterns, &style, replacements.as_ref(), ties.as_ref())?,
    };
    flag_rules::warn_of_idle_flags(args, style.marks_matches());
    drop(spinner);
    let threads = args.threads();
    let runner = Runner::new(args, search, style, threads);
    let jobs: Box<dyn Iterator<Item = Job> + Send> = match &args.operands[..] {
        [] if args.paired => Box::new(iter::once(Job::Pairs(vec!["-".into()]))),
        paths if args.paired => Box::new(iter::once(Job::Pairs(paths.iter().map(Into::into).collect()))),
        paths => Box::new(walker.entries(paths).flat_map(|entry| runner.jobs(entry))),
    };
    let outcome = schedule::run(jobs, threads, |job, sink, storage| runner.run(job, sink, storage));
    if let Some(tallies) = tallies.as_ref().filter(|_| !args.quiet) {
        check_output(tallies.print(name_of, args.json))?;
    }
    ties.iter().for_each(|ties| ties.warn(args));
    if !outcome.selected && !outcome.failed {
        advice::on_finding_nothing(args, &patterns);
    }
    Ok(outcome)
}
