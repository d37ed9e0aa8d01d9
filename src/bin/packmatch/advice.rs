//! Guesses why a search found nothing, for someone at a terminal.

use std::io::{self, IsTerminal};

use packmatch::memmem;

use crate::args::Args;
use crate::patterns::Patterns;
use crate::terminal::{complain, escaped};

const REGEX_PARTS: [&str; 11] = [".*", ".+", ".?", "|", r"\.", r"\b", r"\d", r"\s", r"\w", "(?", "[^"];

fn looks_like_regex(pattern: &[u8]) -> bool {
    let encloses = |[open, close]: [u8; 2], is_inner: fn(&[u8]) -> bool| {
        let mut opened = pattern.split(|&byte| byte == open).skip(1);
        opened
            .any(|rest| rest.iter().position(|&byte| byte == close).is_some_and(|len| is_inner(&rest[..len])))
    };
    let is_count = |inner: &[u8]| {
        inner.first().is_some_and(u8::is_ascii_digit)
            && inner.iter().all(|byte| b"0123456789,".contains(byte))
    };
    pattern.starts_with(b"^")
        || pattern.ends_with(b"$")
        || REGEX_PARTS.iter().any(|part| memmem::find(pattern, part.as_bytes()).is_some())
        || encloses(*b"[]", |inner| inner.len() > 1)
        || encloses(*b"{}", is_count)
}

/// Warns of the likely causes, after a search that selected nothing.
pub fn on_finding_nothing(args: &Args, patterns: &Patterns) {
    if args.quiet || !(io::stdout().is_terminal() && io::stderr().is_terminal()) {
        return;
    }
    let may_mean_regex = !(args.hex || args.fasta || args.invert_match || args.has("fixed-strings"));
    if may_mean_regex && let Some(pattern) = patterns.iter().find(|pattern| looks_like_regex(pattern.bytes)) {
        complain(format_args!(
            "{}: hint: it looks like a regular expression, but is read as it stands; -e gives alternatives, -w and -x match whole words and lines, and --wildcard reads ?, + and *",
            pattern.named()
        ));
    }
    for rule in args.name_rules.iter().filter(|rule| rule.includes) {
        let advice = if rule.glob.contains('{') {
            "braces give no alternatives; repeat --include for each"
        } else if rule.glob.contains('/') {
            "within a folder, a glob sees only a file's name; name the folder as an operand"
        } else {
            continue;
        };
        complain(format_args!("--include '{}': hint: {advice}", escaped(rule.glob.as_bytes())));
    }
}
