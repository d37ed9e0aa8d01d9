//! Chooses the library's searcher for the patterns.

use packmatch::dictionary::DictionaryBuilder;
use packmatch::memmem::FinderBuilder;
use packmatch::wildcard::{self, Set};

use super::matcher::{Matcher, Method};
use crate::args::Args;
use crate::patterns::Pattern;

fn has_other_cases(pattern: &[u8]) -> bool {
    let is_cased =
        |char: char| !char.is_ascii() && (char.to_lowercase().ne([char]) || char.to_uppercase().ne([char]));
    !pattern.is_ascii()
        && pattern.utf8_chunks().any(|chunk| !chunk.invalid().is_empty() || chunk.valid().contains(is_cased))
}

/// Reads a pattern of `--wildcard` or `--hex`.
pub fn wildcard(args: &Args, source: &[u8]) -> Result<wildcard::Pattern, String> {
    let parsed = if args.hex { wildcard::Pattern::from_hex(source) } else { wildcard::Pattern::new(source) };
    let mut pattern = parsed.map_err(|error| error.to_string())?;
    if let Some(backend) = args.backend {
        pattern = pattern.with_backend(backend).map_err(|error| error.to_string())?;
    }
    Ok(if args.ignore_case { pattern.ignoring_ascii_case() } else { pattern })
}

impl Matcher {
    pub fn new(args: &Args, patterns: &[Pattern]) -> Result<Matcher, String> {
        let proper = || patterns.iter().filter(|pattern| args.hex || !pattern.bytes.is_empty());
        let whole_words = args.word_regexp && !args.line_regexp;
        let (mut indices, mut builder) =
            (proper().map(|own| own.index).collect::<Vec<_>>(), DictionaryBuilder::new());
        builder.backend(args.backend()).map_err(|error| error.to_string())?;
        builder.ascii_case_insensitive(args.ignore_case).whole_words(whole_words);
        let literals = || proper().map(|pattern| &pattern.bytes);
        let method = if args.wildcard || args.hex {
            Method::Wildcards(Matcher::wildcards(args, proper(), &mut indices)?)
        } else if args.ignore_case
            && literals().any(|own| has_other_cases(own))
            && Matcher::folded_as_ascii(args, patterns).is_none()
        {
            Method::Caseless(builder.build_caseless(literals()).map_err(|error| error.to_string())?.into())
        } else if let (Some(literal), 1) = (literals().next(), indices.len()) {
            let mut finder = FinderBuilder::new();
            finder.backend(args.backend()).map_err(|error| error.to_string())?;
            Method::Literal(
                finder.ascii_case_insensitive(args.ignore_case).build_forward(literal).into_owned(),
            )
        } else {
            Method::Dictionary(builder.build(literals()).map_err(|error| error.to_string())?)
        };
        let longest_len = match &method {
            Method::Literal(finder) => Some(finder.needle().len()),
            Method::Dictionary(dictionary) => Some(dictionary.longest_len()),
            Method::Caseless(caseless) => Some(caseless.longest_len()),
            Method::Wildcards(set) => {
                set.patterns().iter().try_fold(0, |len, own| Some(own.max_len()?.max(len)))
            }
        };
        if let (None, true, true) = (longest_len, args.wildcard, args.overlapping || whole_words) {
            let flag = if whole_words { "-w" } else { "--overlapping" };
            return Err(format!("{flag} cannot be used with a pattern that has + or *"));
        }
        Ok(Matcher {
            method,
            indices,
            has_empty: proper().count() < patterns.len(),
            longest_len,
            overlapping: args.overlapping,
            whole_words,
            whole_lines: args.line_regexp,
            by_lines: !args.hex,
        })
    }

    /// For a search that asks only which lines match. A pattern that starts with another then adds nothing.
    pub fn for_lines(args: &Args, patterns: &[Pattern]) -> Result<Matcher, String> {
        // Ignoring case, a dropped pattern could be what calls for Unicode's rules.
        let is_plain = !args.ignore_case || patterns.iter().all(|own| own.bytes.is_ascii());
        if args.wildcard || args.hex || args.word_regexp || args.line_regexp || !is_plain {
            return Matcher::new(args, patterns);
        }
        let mut sorted: Vec<&Pattern> = patterns.iter().collect();
        sorted.sort_unstable_by_key(|own| &own.bytes);
        sorted.dedup_by(|longer, kept| longer.bytes.starts_with(&kept.bytes));
        Matcher::new(args, &sorted.into_iter().cloned().collect::<Vec<_>>())
    }

    /// A pattern that has letters beyond ASCII whose case `-i` cannot ignore.
    pub fn folded_as_ascii<'a>(args: &Args, patterns: &'a [Pattern]) -> Option<&'a Pattern<'a>> {
        let is_beyond =
            |own: &[u8]| if args.wildcard { has_other_cases(own) } else { str::from_utf8(own).is_err() };
        patterns.iter().find(|own| args.ignore_case && !args.hex && is_beyond(&own.bytes))
    }

    fn wildcards<'a>(
        args: &Args,
        sources: impl Iterator<Item = &'a Pattern<'a>>,
        indices: &mut Vec<usize>,
    ) -> Result<Set, String> {
        let mut patterns = Vec::new();
        indices.clear();
        for source in sources {
            let pattern =
                wildcard(args, &source.bytes).map_err(|error| format!("{}: {error}", source.named()))?;
            if pattern.fixed_len() != Some(0) {
                patterns.push(pattern);
                indices.push(source.index);
            } else if source.origin.is_none() || !source.bytes.trim_ascii().starts_with(b"/") {
                return Err(format!("{}: a hex signature is empty", source.named()));
            }
        }
        Set::new(patterns).map_err(|error| error.to_string())
    }
}
