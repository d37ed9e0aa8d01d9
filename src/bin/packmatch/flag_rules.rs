//! No flag is ignored in silence. One that lacks what it builds on is an error, and one that others leave idle gets a
//! warning. clap's own rules do not serve, since it waives a requirement that would conflict with another flag.

use crate::args::{Args, Report};
use crate::terminal::complain;

const DISTANCES: &[&str] = &["edits", "mismatches"];

/// Flags by their long names, and those of which each needs one.
const NEEDS: [(&[&str], &[&str]); 6] = [
    (&["table"], &["columns"]),
    (&["columns"], &["table"]),
    (&["word-joiners"], &["word-regexp"]),
    (&["swaps"], &["edits"]),
    (&["letters-per-error", "exact-start", "exact-end"], DISTANCES),
    (&["strand", "iupac", "circular", "alphabet", "anchor", "records", "paired"], &["fasta"]),
];

const SUMMARIES: &[&str] =
    &["quiet", "files-with-matches", "files-without-match", "count", "count-matches", "tally"];
const MATCH_COUNTS: &[&str] = &["count-matches", "tally"];
const LINE_LAYOUT: &[&str] =
    &["only-matching", "line-number", "byte-offset", "context", "after-context", "before-context"];

/// Flags, and those that leave them idle. Among themselves, grep's flags outrank each other silently, as in grep.
const OUTRANKED: [(&[&str], &[&str]); 13] = [
    (&["replace", "passthru", "vimgrep"], SUMMARIES),
    (&["records"], SUMMARIES),
    (MATCH_COUNTS, &["quiet", "files-with-matches", "files-without-match"]),
    (&["count-matches", "with-filename", "no-filename", "null"], &["tally"]),
    (&["json"], &["quiet"]),
    (&["no-filename", "null"], &["json"]),
    (LINE_LAYOUT, MATCH_COUNTS),
    (&["only-matching"], &["records", "paired"]),
    (&["best", "overlapping"], &["quiet", "files-with-matches", "files-without-match"]),
    (&["best", "skip-binary", "include", "exclude", "exclude-dir"], &["paired"]),
    (&["overlapping", "word-joiners"], &["line-regexp"]),
    (&["overlapping"], &["fasta"]),
    (&["fixed-strings"], &["wildcard", "hex", "iupac"]),
];

/// Flags, and those without which they are idle.
const IDLE_WITHOUT: [(&[&str], &[&str]); 3] = [
    (&["characters"], &["wildcard", "edits", "mismatches"]),
    (&["ignore-files"], &["recursive", "dereference-recursive"]),
    (&["trim"], &["file", "table", "replace-table"]),
];

fn first_given<'f>(args: &Args, flags: &[&'f str]) -> Option<&'f str> {
    flags.iter().copied().find(|flag| args.has(flag))
}

fn either(flags: &[&str]) -> String {
    format!("--{}", flags.join(" or --"))
}

/// Refuses a flag without which the answer would be wrong.
pub fn check_needs(args: &Args) -> Result<(), String> {
    for (flags, needed) in NEEDS {
        if let (Some(flag), None) = (first_given(args, flags), first_given(args, needed)) {
            return Err(format!("--{flag} needs {}", either(needed)));
        }
    }
    Ok(())
}

/// Why a flag that was given has no effect, if it has none. Printed lines show their matches if `marks_matches`.
fn reason_to_be_idle(args: &Args, flag: &str, marks_matches: bool) -> Option<String> {
    let rules_for = |rules: &'static [(&[&str], &'static [&'static str])]| {
        rules.iter().filter(|(flags, _)| flags.contains(&flag)).map(|&(_, others)| others)
    };
    if let Some(other) = rules_for(&OUTRANKED).find_map(|others| first_given(args, others)) {
        return Some(format!("with --{other}"));
    }
    if let Some(others) = rules_for(&IDLE_WITHOUT).find(|others| first_given(args, others).is_none()) {
        return Some(format!("without {}", either(others)));
    }
    let report = args.report();
    let shows_matches = match report {
        _ if args.invert_match && args.context().is_none() => false,
        Report::Lines => marks_matches || args.fasta,
        Report::LineCount => args.fasta,
        _ => true,
    };
    let has_own_patterns = !args.patterns.is_empty() || first_given(args, &["file", "table"]).is_some();
    let reason = match flag {
        "best" | "overlapping" | "replace" if !shows_matches => "where no match is shown or counted",
        "replace" if !has_own_patterns => "when all patterns come from --replace-table",
        "with-filename" | "null" if args.fasta && !args.json && report == Report::Lines => "on records",
        "null" if args.fasta && report == Report::Matches && !args.with_filename => "on rows without -H",
        "color" if args.forces_colour() && (args.json || args.tally) => "on JSON and tallies",
        _ => return None,
    };
    Some(reason.into())
}

pub fn warn_of_idle_flags(args: &Args, marks_matches: bool) {
    for flag in &args.given_flags {
        let reason = match args.generate {
            Some(_) => (flag != "generate").then(|| "with --generate".into()),
            None => reason_to_be_idle(args, flag, marks_matches),
        };
        if let Some(reason) = reason {
            complain(format_args!("warning: --{flag} has no effect {reason}"));
        }
    }
}
