//! The `packmatch` command: a front for the library that follows grep's habits.

#![deny(unsafe_code)]

mod args;
mod input;
mod matcher;
mod output;
mod parts;
mod patterns;
mod search;
mod terminal;
mod threads;

use std::ffi::OsStr;
use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;
use std::time::Instant;

use args::{Args, Report};
use input::Input;
use matcher::Matcher;
use output::Printer;
use packmatch::Backend;
use search::{FileSearch, Stop};

/// Writes to standard error, where a failure has nowhere to be reported.
fn complain(message: impl Display) {
    let _ = writeln!(io::stderr(), "packmatch: {message}");
}

#[derive(Default)]
struct Outcome {
    matched: bool,
    failed: bool,
    bytes: u64,
}

fn main() -> ExitCode {
    let (args, started) = (Args::read(), Instant::now());
    let mut outcome = Outcome::default();
    match prepare(&args) {
        Ok(Some(matcher)) => {
            let mut printer = Printer::new(&args, true);
            let written = search_all(&args, &matcher, &mut printer, &mut outcome);
            printer.hide_progress();
            if let Some(error) = written.err().filter(|error| error.kind() != ErrorKind::BrokenPipe) {
                complain(format_args!("write error: {error}"));
                outcome.failed = true;
            }
        }
        Ok(None) => {}
        Err(message) => {
            complain(message);
            return ExitCode::from(2);
        }
    }
    if args.stats {
        let (backend, seconds) =
            (args.backend.unwrap_or_else(Backend::best), started.elapsed().as_secs_f64());
        let speed = outcome.bytes as f64 / seconds / 1e6;
        complain(format_args!(
            "backend {backend}, {} bytes in {seconds:.3} s, {speed:.1} MB/s",
            outcome.bytes
        ));
    }
    let excused = args.quiet && outcome.matched;
    ExitCode::from(if outcome.failed && !excused { 2 } else { u8::from(!outcome.matched) })
}

/// `None` if there are no patterns. Then, as in grep, no file is read.
fn prepare(args: &Args) -> Result<Option<Matcher>, String> {
    if let Some(count @ 2..) = args.threads {
        threads::start(count)?;
    }
    let patterns = patterns::gather(args)?;
    (!patterns.is_empty()).then(|| Matcher::new(args, &patterns)).transpose()
}

/// Fails only if the output does.
fn search_all(
    args: &Args,
    matcher: &Matcher,
    printer: &mut Printer,
    outcome: &mut Outcome,
) -> io::Result<()> {
    let mut buffer = Vec::new();
    for path in &args.operands {
        let name = if path == "-" { OsStr::new("(standard input)") } else { path };
        let prints_content = matches!(args.report(), Report::Lines | Report::Matches);
        let problems = match Input::open(path, args, prints_content) {
            Err(error) => vec![error.to_string()],
            Ok(mut input) => {
                printer.begin_file(name, input.len());
                let mut search = FileSearch::new(args, matcher, printer);
                let stop = search.run(&mut input, &mut buffer).err();
                outcome.matched |= search.matched();
                outcome.bytes += input.bytes_read();
                let unreadable = match stop {
                    Some(Stop::Write(error)) => return Err(error),
                    Some(Stop::Read(error)) => Some(error.to_string()),
                    Some(Stop::Enough) | None => None,
                };
                let refusal = search.finish()?;
                if let Some(warning) = input.warning() {
                    printer.hide_progress();
                    complain(format_args!("{}: warning: {warning}", terminal::shown(name)));
                }
                refusal.into_iter().chain(unreadable).collect()
            }
        };
        for problem in problems {
            printer.hide_progress();
            complain(format_args!("{}: {problem}", terminal::shown(name)));
            outcome.failed = true;
        }
        if args.quiet && outcome.matched {
            break;
        }
    }
    Ok(())
}
