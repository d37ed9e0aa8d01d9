//! Names the patterns, and turns them and the flags into the library's searcher.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::Range;

use clap::CommandFactory;
use packmatch::approximate;
use packmatch::internals::records::as_dna;
use packmatch::sequence::{self, Alphabet, ErrorKind, Searcher, SearcherBuilder};

use crate::args::{Anchor, Args, Report, Strand};
use crate::patterns::{Pattern, Patterns};
use crate::terminal::escaped;

const OUR_SPELLING: &str = "with --iupac, write N for any base, W for [AT] and GACN{0,6}AAG for a gap";

/// A pattern, and the name that its rows carry.
pub struct Named<'a> {
    name: Cow<'a, [u8]>,
    letters: Cow<'a, [u8]>,
    /// The index of its first line among the lines and rows given.
    first_line: usize,
    /// Its place among those given.
    pub index: usize,
}

impl Named<'_> {
    /// One without a name is called by its letters.
    pub fn name(&self) -> &[u8] {
        if self.name.is_empty() { &self.letters } else { &self.name }
    }

    /// Adds the `^` or `$` of `--anchor`, which is no part of a name.
    fn tie_to(&mut self, anchor: Anchor) {
        let anchored = match anchor {
            Anchor::Start if !self.letters.starts_with(b"^") => [b"^", &*self.letters].concat(),
            Anchor::End if !self.letters.ends_with(b"$") => [&*self.letters, b"$"].concat(),
            _ => return,
        };
        let given = std::mem::replace(&mut self.letters, anchored.into());
        if self.name.is_empty() {
            self.name = given;
        }
    }
}

pub struct Motifs<'a> {
    args: &'a Args,
    patterns: &'a Patterns<'a>,
    /// The patterns, in the searcher's order.
    pub list: Vec<Named<'a>>,
    pub searcher: Searcher,
    /// Whether no name has a byte that would break a row of BED.
    are_names_plain: bool,
}

/// A name that fits into a column of BED.
fn without_separators(name: &[u8]) -> Cow<'_, [u8]> {
    let is_separator = |byte: &u8| matches!(byte, b'\t' | b'\r' | b'\n');
    if !name.iter().any(is_separator) {
        return name.into();
    }
    name.iter().map(|byte| if is_separator(byte) { b' ' } else { *byte }).collect()
}

/// A file of patterns that starts with `>` is FASTA, and names them.
fn named<'a>(patterns: &'a Patterns) -> Vec<Named<'a>> {
    let mut list: Vec<Named> = Vec::new();
    let mut start = 0;
    while start < patterns.len() {
        let file = lines_of_file(patterns, start);
        start = file.end;
        let lines = || file.clone().map(|place| patterns.get(place));
        let starts_with =
            |line: &Pattern, sign: u8| line.bytes.trim_ascii().starts_with(&[sign]) && line.is_from_list();
        let is_fasta =
            lines().find(|line| !starts_with(line, b';')).is_some_and(|line| starts_with(&line, b'>'));
        for line in lines().filter(|line| !(is_fasta && starts_with(line, b';'))) {
            let index = list.len();
            let first_line = line.index;
            match (line.bytes.trim_ascii(), list.last_mut()) {
                ([b'>', name @ ..], _) if is_fasta => {
                    let name = without_separators(name.trim_ascii());
                    list.push(Named { name, letters: Cow::default(), first_line, index });
                }
                (letters, Some(record)) if is_fasta && record.letters.is_empty() => {
                    record.letters = letters.into()
                }
                (letters, Some(record)) if is_fasta => record.letters.to_mut().extend(letters),
                (letters, _) => {
                    let name = line.name().unwrap_or_default().into();
                    list.push(Named { name, letters: letters.into(), first_line, index });
                }
            }
        }
    }
    list
}

/// The places, from `start` on, of the patterns that come from one file. One of the command line is by itself.
fn lines_of_file(patterns: &Patterns, start: usize) -> Range<usize> {
    let path_at = |place: usize| patterns.get(place).origin().map(|origin| std::ptr::from_ref(origin.path));
    let is_in_file = |&place: &usize| path_at(place).is_some() && path_at(place) == path_at(start);
    start..start + 1 + (start + 1..patterns.len()).take_while(is_in_file).count()
}

/// Drops each pattern whose rows would repeat those of an earlier one.
fn drop_repeats(args: &Args, list: &mut Vec<Named>) {
    let normal = |&letter: &u8| {
        let letter = if args.ignore_case { letter.to_ascii_uppercase() } else { letter };
        if args.alphabet() == Some(Alphabet::Protein) { letter } else { as_dna(letter) }
    };
    let mut names = HashSet::new();
    let shared: HashSet<&[u8]> = list.iter().map(Named::name).filter(|&name| !names.insert(name)).collect();
    let mut seen = HashSet::new();
    let is_new = |motif| {
        let name = Named::name(motif);
        !shared.contains(name) || seen.insert((name, Vec::from_iter(motif.letters.iter().map(normal))))
    };
    let mut are_new = Vec::from_iter(list.iter().map(is_new)).into_iter();
    list.retain(|_| are_new.next() == Some(true));
}

fn builder(args: &Args) -> Result<SearcherBuilder, String> {
    let mut builder = SearcherBuilder::new();
    builder.backend(args.backend()).map_err(|error| error.to_string())?;
    builder.iupac(args.iupac).wildcards(args.wildcard).ignore_case(args.ignore_case).circular(args.circular);
    builder.swaps(args.swaps).letters_per_error(args.letters_per_error.map_or(0, usize::from));
    builder.exact_ends(args.exact_start.unwrap_or(0), args.exact_end.unwrap_or(0));
    match args.strand {
        Some(Strand::Plus) => _ = builder.strands(sequence::Strand::Plus),
        Some(Strand::Minus) => _ = builder.strands(sequence::Strand::Minus),
        Some(Strand::Both) | None => {}
    }
    if let Some(alphabet) = args.alphabet() {
        builder.alphabet(alphabet);
    }
    if let Some(distance) = args.distance() {
        builder.distance(distance);
    }
    Ok(builder)
}

fn looks_like_row(line: Pattern) -> bool {
    let is_in_repeat = |before: &[u8]| before.iter().rfind(|byte| !byte.is_ascii_digit()) == Some(&b'{');
    let is_delimiter = |at: usize| b",;\t".contains(&line.bytes[at]) && !is_in_repeat(&line.bytes[..at]);
    line.is_from_list() && !line.bytes.starts_with(b">") && (0..line.bytes.len()).any(is_delimiter)
}

/// The library's error in terms of flags, with the pattern named as the user gave it.
fn explained(args: &Args, patterns: &Patterns, list: &[Named], error: &sequence::Error) -> String {
    let pattern = error.motif().map(|index| patterns.get(list[index].first_line));
    let cause = match *error.kind() {
        ErrorKind::BadLetter(_) if pattern.is_some_and(looks_like_row) => {
            "it looks like a row of a table; read that with --table FILE --columns PATTERN[,NAME]".into()
        }
        ErrorKind::BadLetter(letter @ (b'?' | b'+')) | ErrorKind::NoComplement(letter @ (b'?' | b'*')) => {
            format!("'{}' is no base; --wildcard reads it", char::from(letter))
        }
        ErrorKind::BadLetter(letter) if args.iupac => {
            format!("'{}' is no IUPAC code; {OUR_SPELLING}", escaped(&[letter]))
        }
        ErrorKind::BadLetter(letter) => {
            format!(
                "'{}' is in no sequence, and regular expressions are not read; {OUR_SPELLING}",
                escaped(&[letter])
            )
        }
        ErrorKind::NoComplement(b'I' | b'i') => {
            format!("{}; --iupac reads it as inosine, and --alphabet protein as an amino acid", error.kind())
        }
        ErrorKind::NoComplement(_) => format!("{}; if they are not, use --alphabet protein", error.kind()),
        ErrorKind::Conflict(option, other)
            if Args::command().get_arguments().any(|flag| flag.get_long() == Some(option)) =>
        {
            format!("--{option} cannot be used with {other}")
        }
        ErrorKind::Approximate(approximate::Error::TooShort { .. }) => {
            format!("{}; --letters-per-error gives short patterns fewer", error.kind())
        }
        _ => error.kind().to_string(),
    };
    pattern.map_or(cause.clone(), |pattern| format!("{}: {cause}", pattern.named()))
}

impl<'a> Motifs<'a> {
    pub fn new(args: &'a Args, patterns: &'a Patterns) -> Result<Self, String> {
        if args.invert_match && args.report() == Report::Matches {
            return Err("with --fasta, -v selects records; add --records or -c".into());
        }
        let mut list = named(patterns);
        if let Some(anchor) = args.anchor {
            list.iter_mut().for_each(|motif| motif.tie_to(anchor));
        }
        drop_repeats(args, &mut list);
        let searcher = builder(args)?.build(list.iter().map(|motif| &motif.letters));
        let searcher = searcher.map_err(|error| explained(args, patterns, &list, &error))?;
        let are_names_plain = list.iter().all(|motif| without_separators(motif.name()) == motif.name());
        Ok(Motifs { args, patterns, list, searcher, are_names_plain })
    }

    /// The name of a motif in a row of BED.
    pub fn bed_name(&self, index: usize) -> Cow<'_, [u8]> {
        let name = self.list[index].name();
        if self.are_names_plain { name.into() } else { without_separators(name) }
    }

    pub fn explained(&self, error: &sequence::Error) -> String {
        explained(self.args, self.patterns, &self.list, error)
    }

    pub fn has_letter(&self, is_wanted: impl Fn(&u8) -> bool) -> bool {
        self.list.iter().any(|pattern| pattern.letters.iter().any(&is_wanted))
    }
}
