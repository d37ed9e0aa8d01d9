//! Gathers patterns from arguments, from lists and from tables.

mod cells;
pub mod files;
mod list;
mod table;

use std::path::Path;

pub use list::{Origin, Pattern, Patterns};

use crate::args::Args;
use crate::terminal::{complain, shown};
use files::{Line, lines, of_argument, read_file, readings, trimmed, warn};
use table::Row;

/// The patterns of `-e`, then those of `-f`, and then those of `--table`.
pub fn gather(args: &Args) -> Result<Patterns<'_>, String> {
    let mut patterns = Patterns::default();
    for argument in &args.patterns {
        let bytes = of_argument(args, argument)?;
        // As in grep, a newline separates patterns. In a signature it is white space.
        for line in bytes.split(|&byte| byte == b'\n' && !args.hex) {
            patterns.push(line, None)?;
        }
    }
    let in_file = |path: &Path, cause: String| format!("{}: {cause}", shown(path.as_os_str()));
    for path in &args.pattern_files {
        add_list(args, path, &mut patterns).map_err(|cause| in_file(path, cause))?;
    }
    for path in &args.table {
        add_table(args, path, &mut patterns).map_err(|cause| in_file(path, cause))?;
    }
    let is_padded = |pattern: &Pattern| {
        pattern.bytes != trimmed(pattern.bytes)
            && !pattern.bytes.ends_with(b"\r")
            && pattern.origin().is_some()
    };
    if let Some(padded) = patterns.iter().find(is_padded).filter(|_| !args.hex && !args.fasta) {
        complain(format_args!(
            "{}: warning: the white space around it must match too; --trim drops it",
            padded.named()
        ));
    }
    Ok(patterns)
}

fn add_list<'a>(args: &Args, path: &'a Path, patterns: &mut Patterns<'a>) -> Result<(), String> {
    let bytes = read_file(path).map_err(|error| error.to_string())?;
    let first_index = patterns.given_len();
    // Under -x a blank line matches only blank lines.
    let holds_pattern = |line: &Line| args.line_regexp || !line.without_cr.trim_ascii().is_empty();
    for text in readings(&bytes, path, args).map_err(|error| error.to_string())? {
        for (index, line) in (first_index..).zip(lines(&text).filter(holds_pattern)) {
            let pattern = if args.trim { trimmed(line.without_cr) } else { line.without_cr };
            // A second reading has other spellings of the same patterns.
            if index < patterns.given_len() {
                patterns.push_spelling(pattern, index)?;
            } else {
                patterns.push(pattern, Some(Origin { path, line: line.number }))?;
            }
            // Under -x a CR matches what it would in grep.
            if args.line_regexp && line.without_cr != line.bytes {
                patterns.push_spelling(line.bytes, index)?;
            }
        }
    }
    // An empty list is usual in a difference of lists.
    if patterns.given_len() == first_index && !(args.invert_match && bytes.is_empty()) {
        warn(path, "it holds no patterns");
    }
    Ok(())
}

fn add_table<'a>(args: &Args, path: &'a Path, patterns: &mut Patterns<'a>) -> Result<(), String> {
    let columns = args.columns.as_ref().ok_or("--table needs --columns")?;
    let bytes = read_file(path).map_err(|error| error.to_string())?;
    let texts = readings(&bytes, path, args).map_err(|error| error.to_string())?;
    let first_index = patterns.given_len();
    let mut lacking_count = 0;
    let mut first_lacking = None;
    table::read(&texts[0], columns, &mut |Row { line, pattern, name }| match trimmed(pattern) {
        [] => {
            lacking_count += 1;
            first_lacking.get_or_insert(line);
            Ok(())
        }
        core if !args.hex && core.contains(&b'\n') => {
            Err(format!("the pattern at line {line} has a line end, which no line can have"))
        }
        core => {
            patterns.push_named(if args.trim { core } else { pattern }, trimmed(name), Origin { path, line })
        }
    })?;
    let mut indices = first_index..patterns.given_len();
    match first_lacking {
        _ if indices.is_empty() => warn(path, "it holds no patterns"),
        Some(line) => warn(
            path,
            format_args!(
                "rows without a pattern are skipped; there are {lacking_count}, from line {line} on"
            ),
        ),
        None => {}
    }
    // A second reading has other spellings of the same patterns. It may lack the headers, and is then no table.
    let mut added = Ok(());
    if let Some(text) = texts.get(1) {
        _ = table::read(text, columns, &mut |Row { pattern, .. }| {
            if let Some(index) = (!trimmed(pattern).is_empty()).then(|| indices.next()).flatten() {
                added = patterns.push_spelling(if args.trim { trimmed(pattern) } else { pattern }, index);
            }
            added.clone()
        });
    }
    added
}
