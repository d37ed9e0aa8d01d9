//! What `--replace` and `--replace-table` print in place of matches.

use std::collections::HashMap;
use std::path::Path;

use packmatch::internals::list::PatternList;

use crate::args::Args;
use crate::matching::Matcher;
use crate::patterns::files::{self, Line};
use crate::patterns::{Origin, Patterns};
use crate::terminal::{complain, escaped, shown};

pub struct Replacements {
    /// The text of `--replace`, which is for the patterns before `first_in_table`.
    common: Vec<u8>,
    first_in_table: usize,
    table: PatternList,
}

/// A warning about what a spreadsheet may have added to a row.
fn warning_about(pattern: &[u8], text: &[u8]) -> Option<&'static str> {
    let is_quoted = |field: &[u8]| matches!(field, [b'"', .., b'"']);
    if text.contains(&b'\t') {
        Some("warning: all after the first tab is the replacement, further tabs included")
    } else if is_quoted(pattern) {
        Some("warning: the quotes around the pattern must match too")
    } else {
        (pattern != files::trimmed(pattern))
            .then_some("warning: the white space around the pattern must match too; --trim drops it")
    }
}

fn ends_with_star(wildcard: &[u8]) -> bool {
    let backslashes = |rest: &[u8]| rest.iter().rev().take_while(|&&byte| byte == b'\\').count();
    wildcard.strip_suffix(b"*").is_some_and(|rest| backslashes(rest) % 2 == 0)
}

/// Some patterns select the lines that one expects, but replace something else.
fn warn_of_surprises(args: &Args, patterns: &Patterns) {
    let mut arguments = args.patterns.iter().map(|argument| argument.as_encoded_bytes());
    if let Some(argument) = arguments.find(|argument| argument.contains(&b'\n')) {
        complain(format_args!(
            "'{}': warning: a line feed separates patterns, so each of these lines is replaced by itself",
            escaped(&argument[..argument.len().min(80)])
        ));
    }
    if args.wildcard
        && !args.line_regexp
        && let Some(pattern) = patterns.iter().find(|pattern| ends_with_star(pattern.bytes))
    {
        complain(format_args!(
            "{}: warning: a final * matches nothing, so the rest of the line is not replaced; -x replaces whole lines",
            pattern.named()
        ));
    }
}

impl Replacements {
    /// Adds the tables' patterns to the others.
    pub fn gather<'a>(args: &'a Args, patterns: &mut Patterns<'a>) -> Result<Option<Replacements>, String> {
        let common = match (&args.replace, patterns.iter().next()) {
            (Some(text), _) => files::of_argument(args, text)?.into_owned(),
            (None, _) if args.replace_table.is_empty() => return Ok(None),
            (None, Some(pattern)) => {
                return Err(format!("{}: it has no replacement; add --replace", pattern.named()));
            }
            (None, None) => Vec::new(),
        };
        let first_in_table = patterns.given_len();
        let mut replacements = Replacements { common, first_in_table, table: PatternList::default() };
        for path in &args.replace_table {
            replacements
                .add_table(args, path, patterns)
                .map_err(|cause| format!("{}:{cause}", shown(path.as_os_str())))?;
        }
        warn_of_surprises(args, patterns);
        Ok(Some(replacements))
    }

    fn add_table<'a>(
        &mut self,
        args: &Args,
        path: &'a Path,
        patterns: &mut Patterns<'a>,
    ) -> Result<(), String> {
        let bytes = files::read_file(path).map_err(|error| format!(" {error}"))?;
        let first = self.table.len();
        let mut warning = None;
        for text in files::readings(&bytes, path, args).map_err(|error| format!(" {error}"))? {
            // A second reading has other spellings of the same patterns.
            for (row, Line { number, without_cr: line, .. }) in
                (first..).zip(files::lines(&text).filter(|line| !line.without_cr.trim_ascii().is_empty()))
            {
                let fault =
                    |cause: &str| format!("{number}: '{}': {cause}", escaped(&line[..line.len().min(80)]));
                let tab = packmatch::bytes::memchr(b'\t', line)
                    .ok_or_else(|| fault("it has no tab between a pattern and its replacement"))?;
                let [pattern, text] = [&line[..tab], &line[tab + 1..]]
                    .map(|field| if args.trim { files::trimmed(field) } else { field });
                if pattern.is_empty() {
                    return Err(fault("its pattern is empty"));
                }
                warning = warning.or_else(|| warning_about(pattern, text).map(fault));
                let added = if row < self.table.len() {
                    patterns.push_spelling(pattern, self.first_in_table + row)
                } else {
                    let origin = Origin { path, line: number };
                    self.table
                        .push(text)
                        .map_err(|error| error.to_string())
                        .and_then(|()| patterns.push(pattern, Some(origin)))
                };
                added.map_err(|cause| format!(" {cause}"))?;
            }
        }
        if let Some(warning) = warning {
            complain(format_args!("{}:{warning}", shown(path.as_os_str())));
        }
        if self.table.len() == first {
            complain(format_args!("{}: warning: it holds no patterns", shown(path.as_os_str())));
        }
        Ok(())
    }

    pub fn get(&self, pattern: usize) -> &[u8] {
        pattern.checked_sub(self.first_in_table).map_or(&self.common[..], |row| self.table.get(row))
    }

    /// Refuses a pattern that has two replacements. The matcher knows which literals fold alike.
    pub fn check(&self, args: &Args, patterns: &Patterns, matcher: &Matcher) -> Result<(), String> {
        let mut firsts = HashMap::new();
        let folds = (args.ignore_case || args.folds_text()) && !args.wildcard && args.distance().is_none();
        for pattern in patterns.iter().filter(|_| !self.table.is_empty()) {
            let folded_alike = folds.then(|| matcher.whole(pattern.bytes)).flatten().map(|hit| hit.pattern);
            let first = folded_alike.unwrap_or_else(|| *firsts.entry(pattern.bytes).or_insert(pattern.index));
            if self.get(first) != self.get(pattern.index) {
                let other = patterns.get(first).named();
                return Err(format!("{}: its replacement differs from that of {other}", pattern.named()));
            }
        }
        Ok(())
    }
}
