//! Turns flags and patterns into a query.

use std::collections::HashSet;

use packmatch::query::{self, QueryBuilder, Syntax};
use packmatch::{approximate, wildcard};

use super::matcher::Matcher;
use crate::args::Args;
use crate::patterns::{Pattern, Patterns};

fn has_other_cases(pattern: &[u8]) -> bool {
    let is_cased =
        |char: char| !char.is_ascii() && (char.to_lowercase().ne([char]) || char.to_uppercase().ne([char]));
    !pattern.is_ascii()
        && pattern.utf8_chunks().any(|chunk| !chunk.invalid().is_empty() || chunk.valid().contains(is_cased))
}

/// Reads a pattern of `--wildcard` or `--hex`.
fn wildcard(args: &Args, source: &[u8]) -> Result<wildcard::Pattern, String> {
    let parsed = if args.hex { wildcard::Pattern::from_hex(source) } else { wildcard::Pattern::new(source) };
    parsed.map_err(|error| error.to_string())
}

fn allow_errors(args: &Args, builder: &mut QueryBuilder) {
    if let Some(distance) = args.distance() {
        builder.distance(distance).count_characters(true).within_lines(true).swaps(args.swaps);
        builder.letters_per_error(args.letters_per_error.map_or(0, usize::from));
        builder.exact_ends(args.exact_start.unwrap_or(0), args.exact_end.unwrap_or(0));
    }
}

/// The library's error, with the pattern named as the user gave it.
fn explained(error: &query::Error, named: impl Fn(usize) -> String) -> String {
    match error {
        query::Error::Approximate(approximate::Error::TooShort { index, len, distance, .. }) => {
            format!(
                "{}: its length is {len}, so with {distance} errors it would match everywhere; --letters-per-error gives short patterns fewer",
                named(*index)
            )
        }
        _ => error.pattern().map_or(error.to_string(), |index| format!("{}: {error}", named(index))),
    }
}

/// In a longer list, sorting the patterns to drop some takes longer than the search gains.
const MOST_SORTED: usize = 1 << 20;

/// A flag that a matcher is built with, whether it was given or not, so that a hint can tell what the flag would find.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Supposed {
    Characters,
    Loose,
}

impl Matcher<'_> {
    pub fn new(args: &Args, patterns: &Patterns) -> Result<Self, String> {
        Matcher::build(args, patterns, HashSet::new(), None)
    }

    /// The matcher that one more flag would give.
    pub fn supposing(args: &Args, patterns: &Patterns, flag: Supposed) -> Result<Self, String> {
        Matcher::build(args, patterns, HashSet::new(), Some(flag))
    }

    /// A matcher for all spellings but those at the `dropped` places.
    fn build(
        args: &Args,
        patterns: &Patterns,
        mut dropped: HashSet<usize>,
        supposed: Option<Supposed>,
    ) -> Result<Self, String> {
        let whole_words = args.word_regexp && !args.line_regexp;
        let is_empty = |&place: &usize| patterns.get(place).bytes.is_empty();
        let has_empty =
            !args.hex && args.distance().is_none() && (0..patterns.len()).any(|place| is_empty(&place));
        dropped.extend((0..patterns.len()).filter(|place| has_empty && is_empty(place)));
        let is_bounded = !(args.wildcard || args.hex) || check_wildcards(args, patterns, &mut dropped)?;
        let searched =
            || (0..patterns.len()).filter(|place| !dropped.contains(place)).map(|place| patterns.get(place));
        let mut builder = QueryBuilder::new();
        builder.backend(args.backend()).map_err(|error| error.to_string())?.whole_words(whole_words);
        // No line has a line feed within it.
        builder.word_joiners(&args.word_joiners.as_deref().unwrap_or_default().replace('\n', ""));
        let empty = has_empty.then(|| builder.clone().syntax(Syntax::Wildcard).build([""])).transpose();
        let counts_characters = args.counts_characters() || supposed.is_some();
        builder.ascii_case_insensitive(args.ignore_case).normalize(args.normalize);
        builder.ignore_accents(args.ignore_accents).loose(args.loose || supposed == Some(Supposed::Loose));
        if args.wildcard || args.hex {
            if !is_bounded && args.wildcard && (args.overlapping || whole_words) {
                let flag = if whole_words { "-w" } else { "--overlapping" };
                return Err(format!("{flag} cannot be used with a pattern that has + or *"));
            }
            builder
                .syntax(if args.hex { Syntax::Hex } else { Syntax::Wildcard })
                .within_lines(is_bounded && !args.hex)
                .count_characters(counts_characters)
                .ignore_case(counts_characters && args.ignore_case);
        } else if args.ignore_case && searched().all(|pattern| str::from_utf8(pattern.bytes).is_ok()) {
            builder
                .ignore_case(args.folds_text() || searched().any(|pattern| has_other_cases(pattern.bytes)));
        }
        allow_errors(args, &mut builder);
        let query = builder.build(searched().map(|pattern| pattern.bytes));
        let named = |index| searched().nth(index).map(Pattern::named).unwrap_or_default();
        let query = query.map_err(|error| explained(&error, named))?;
        let seeks_cr = searched().any(|pattern| pattern.bytes.contains(&b'\r'));
        let has_same_indices = dropped.is_empty() && patterns.len() == patterns.given_len();
        Ok(Matcher {
            drops_cr: args.wildcard && query.longest_len().is_none() && !seeks_cr,
            query,
            indices: (!has_same_indices).then(|| searched().map(|pattern| pattern.index as u32).collect()),
            ties: None,
            empty: empty.map_err(|error| error.to_string())?,
            overlapping: args.overlapping,
            whole_lines: args.line_regexp,
            keeps_best: args.best,
            aligns: args.json && args.distance().is_some(),
            starts_slowly: args.wildcard
                || args.folds_text()
                || supposed.is_some()
                || args.distance().is_some(),
        })
    }

    /// A matcher for a search that asks only which lines match. A pattern that starts with another then adds nothing.
    pub fn for_lines(args: &Args, patterns: &Patterns) -> Result<Self, String> {
        // Ignoring case, a dropped pattern could be what calls for Unicode's rules.
        let is_plain = !args.ignore_case || patterns.iter().all(|pattern| pattern.bytes.is_ascii());
        // A longer pattern may have more errors, or have them where the shorter may not.
        let favours_longer =
            args.swaps || args.letters_per_error.is_some() || args.exact_start.or(args.exact_end).is_some();
        let is_substring = !(args.wildcard || args.hex || args.word_regexp || args.line_regexp);
        // Under folding, a pattern does not match the start of a letter that has marks.
        if !is_substring || args.folds_text() || !is_plain || favours_longer || patterns.len() > MOST_SORTED {
            return Matcher::new(args, patterns);
        }
        let mut sorted = Vec::from_iter(patterns.iter().map(|pattern| pattern.bytes).zip(0..));
        sorted.sort_unstable();
        let mut dropped = HashSet::new();
        sorted.dedup_by(|(longer, place), (kept, _)| longer.starts_with(kept) && dropped.insert(*place));
        Matcher::build(args, patterns, dropped, None)
    }

    /// A pattern that has letters beyond ASCII whose case `-i` cannot ignore.
    pub fn folded_as_ascii<'a>(args: &Args, patterns: &'a Patterns) -> Option<Pattern<'a>> {
        let is_unfoldable = |bytes: &[u8]| {
            if args.wildcard {
                !args.counts_characters() && has_other_cases(bytes)
            } else {
                str::from_utf8(bytes).is_err()
            }
        };
        patterns.iter().find(|pattern| args.ignore_case && !args.hex && is_unfoldable(pattern.bytes))
    }
}

/// Drops the comments of a file of signatures, and returns whether all matches have a bound.
fn check_wildcards(args: &Args, patterns: &Patterns, dropped: &mut HashSet<usize>) -> Result<bool, String> {
    let mut is_bounded = true;
    for (place, source) in patterns.iter().enumerate() {
        let pattern = wildcard(args, source.bytes).map_err(|error| format!("{}: {error}", source.named()))?;
        is_bounded &= pattern.max_len().is_some();
        if args.hex && pattern.fixed_len() == Some(0) {
            if source.origin().is_none() || !source.bytes.trim_ascii().starts_with(b"/") {
                return Err(format!("{}: a hex signature is empty", source.named()));
            }
            dropped.insert(place);
        }
    }
    Ok(is_bounded)
}
