//! Spells the patterns for each strand, and groups the resulting motifs by the way in which they can be found.

use packmatch::dictionary;
use packmatch::query::{Distance, QueryBuilder, Syntax};
use packmatch::text::list::{END_OF_CHAIN, ListError, PatternList, chain_equal_keys};

use super::bases::{as_dna, meanings};
use super::motifs::Named;
use super::sites::{Group, Method, SiteFinder};
use super::spelling::{self, Element, fault_in_nucleotides};
use crate::args::{Args, SequenceKind, Strand};
use crate::matching;

/// So few short motifs are found sooner by the scans that take sets of letters than by a dictionary.
const FEW: usize = 16;
const SHORT: usize = 64;

/// Prepares the search for `patterns` in sequences of one alphabet.
pub fn site_finder(args: &Args, patterns: &[Named], alphabet: SequenceKind) -> Result<SiteFinder, String> {
    let Sorted { exact, inexact, unbounded, gapped, letter_error } = sort(args, patterns, alphabet)?;
    let mut builder = QueryBuilder::new();
    builder.backend(args.backend()).map_err(|error| error.to_string())?;
    let mut groups = Groups { args, patterns, list: Vec::new() };
    groups.add_exact(&builder, exact)?;
    if args.wildcard {
        builder.syntax(Syntax::Wildcard);
        unbounded.into_iter().try_for_each(|motif| groups.add_each(&builder, motif))?;
    } else {
        builder.distance(args.distance().unwrap_or(Distance::Mismatches(0)));
    }
    for code in (0..=u8::MAX).filter(|_| args.iupac) {
        if let Some(members) = meanings(code, alphabet) {
            builder.letter_set(code, &members);
        }
    }
    groups.add_each(builder.within_lines(true), inexact)?;
    groups.list.extend(gapped);
    Ok(SiteFinder::new(groups.list, alphabet, args.distance(), letter_error))
}

fn message_of(error: ListError) -> String {
    dictionary::Error::from(error).to_string()
}

/// For each key, whether it equals an earlier one, given the result of [`chain_equal_keys`].
fn duplicates(next_equal: &[u32]) -> Vec<bool> {
    let mut is_duplicate = vec![false; next_equal.len()];
    for &next in next_equal.iter().filter(|&&next| next != END_OF_CHAIN) {
        is_duplicate[next as usize] = true;
    }
    is_duplicate
}

/// Motifs that one query will find, and their numbers.
#[derive(Default)]
struct MotifList {
    letters: PatternList,
    numbers: Vec<u32>,
}

impl MotifList {
    fn push(&mut self, number: u32, letters: &[u8]) -> Result<(), String> {
        self.letters.push(letters).map_err(message_of)?;
        self.numbers.push(number);
        Ok(())
    }

    fn next_equal(&self) -> Vec<u32> {
        chain_equal_keys(self.letters.len(), |index| self.letters.get(index))
    }
}

/// The motifs by the way in which they are found.
#[derive(Default)]
struct Sorted {
    exact: MotifList,
    /// The motifs with wildcards, codes or errors.
    inexact: MotifList,
    /// The wildcard motifs without a fixed length, each in a list by itself.
    unbounded: Vec<MotifList>,
    gapped: Vec<Group>,
    /// The message for the first pattern that has a letter which nucleotides lack.
    letter_error: Option<String>,
}

/// A pattern that is given twice under one name counts once.
fn sort(args: &Args, patterns: &[Named], alphabet: SequenceKind) -> Result<Sorted, String> {
    let has_strands = alphabet == SequenceKind::Nucleotide;
    let mut plus = PatternList::default();
    patterns.iter().try_for_each(|pattern| plus.push(&pattern.letters)).map_err(message_of)?;
    if args.ignore_case {
        plus.bytes_mut().make_ascii_uppercase();
    }
    if has_strands {
        plus.bytes_mut().iter_mut().for_each(|letter| *letter = as_dna(*letter));
    }
    let is_duplicate =
        duplicates(&chain_equal_keys(patterns.len(), |index| (plus.get(index), &patterns[index].name)));
    let meaning_count = |code| meanings(code, alphabet).map_or(0, |letters| letters.len());
    let mut sorter = Sorter {
        args,
        wants_plus: args.strand != Some(Strand::Minus),
        wants_minus: has_strands && args.strand != Some(Strand::Plus),
        meaning_counts: (0..=u8::MAX).map(meaning_count).collect(),
        letters: Vec::new(),
        sorted: Sorted::default(),
    };
    for index in (0..patterns.len()).filter(|&index| !is_duplicate[index]) {
        sorter.add_pattern(&patterns[index], 2 * index as u32, plus.get(index))?;
    }
    Ok(sorter.sorted)
}

struct Sorter<'a> {
    args: &'a Args,
    wants_plus: bool,
    wants_minus: bool,
    /// For each byte, how many letters it stands for as an IUPAC code.
    meaning_counts: Vec<usize>,
    /// The current motif, without the counts of its repeats.
    letters: Vec<u8>,
    sorted: Sorted,
}

impl Sorter<'_> {
    /// Adds a motif for each strand that is searched. `number` and `plus` are those of the plus strand's.
    fn add_pattern(&mut self, pattern: &Named, number: u32, plus: &[u8]) -> Result<(), String> {
        let repeats = (self.args.iupac && plus.contains(&b'{')).then(|| spelling::elements(plus));
        let mut repeats = repeats.transpose().map_err(|cause| pattern.error(&cause))?;
        self.letters.clear();
        match &repeats {
            Some(elements) => self.letters.extend(elements.iter().map(|element| element.letter)),
            None => self.letters.extend_from_slice(plus),
        }
        let codes = if self.args.iupac { &self.letters[..] } else { &[] };
        let is_degenerate = codes.iter().any(|&code| self.meaning_counts[usize::from(code)] > 1);
        if let Some(&code) = codes.iter().find(|&&code| self.meaning_counts[usize::from(code)] == 0) {
            self.note_bad_letter(pattern, code);
            return Ok(());
        }
        if self.wants_plus {
            self.add_motif(pattern, number, repeats.as_deref(), is_degenerate)?;
        }
        if !self.wants_minus {
            return Ok(());
        }
        if let Err(letter) = spelling::reverse_complement(&mut self.letters, self.args.wildcard) {
            self.note_bad_letter(pattern, letter);
            return Ok(());
        }
        if let Some(elements) = &mut repeats {
            elements.reverse();
            elements.iter_mut().zip(&self.letters).for_each(|(element, &letter)| element.letter = letter);
        }
        self.add_motif(pattern, number + 1, repeats.as_deref(), is_degenerate)
    }

    fn note_bad_letter(&mut self, pattern: &Named, letter: u8) {
        self.sorted.letter_error.get_or_insert_with(|| pattern.error(&fault_in_nucleotides(letter)));
    }

    /// Files the current motif. It is degenerate if one of its codes stands for several letters.
    fn add_motif(
        &mut self,
        pattern: &Named,
        number: u32,
        repeats: Option<&[Element]>,
        is_degenerate: bool,
    ) -> Result<(), String> {
        let Sorter { args, letters, sorted, .. } = self;
        let described = |cause: String| pattern.error(&cause);
        match repeats {
            Some(elements) if args.distance().is_none() && elements.iter().any(Element::is_variable) => {
                sorted.gapped.push(Group {
                    method: Method::Gaps(elements.into()),
                    numbers: vec![number],
                    next_equal: Vec::new(),
                    lens: Vec::new(),
                });
            }
            Some(elements) => {
                for variant in spelling::variants(elements).map_err(described)? {
                    sorted.inexact.push(number, &variant)?;
                }
            }
            None if args.wildcard
                && matching::wildcard(args, letters).map_err(described)?.fixed_len().is_none() =>
            {
                let mut alone = MotifList::default();
                alone.push(number, letters)?;
                sorted.unbounded.push(alone);
            }
            None if args.wildcard || is_degenerate || args.distance().is_some() => {
                sorted.inexact.push(number, letters)?;
            }
            None => sorted.exact.push(number, letters)?,
        }
        Ok(())
    }
}

/// The groups whose queries have been built.
struct Groups<'a> {
    args: &'a Args,
    patterns: &'a [Named<'a>],
    list: Vec<Group>,
}

impl Groups<'_> {
    fn add_exact(&mut self, builder: &QueryBuilder, motifs: MotifList) -> Result<(), String> {
        let count = motifs.letters.len();
        let next_equal = motifs.next_equal();
        if count > FEW || motifs.letters.iter().any(|letters| letters.len() > SHORT) {
            return self.add(builder, motifs, next_equal, count);
        }
        // This query takes each spelling once, so the duplicates go last.
        let is_duplicate = duplicates(&next_equal);
        let (later, firsts): (Vec<_>, Vec<_>) = (0..count).partition(|&index| is_duplicate[index]);
        let mut reordered = MotifList::default();
        for &index in firsts.iter().chain(&later) {
            reordered.push(motifs.numbers[index], motifs.letters.get(index))?;
        }
        let next_equal = reordered.next_equal();
        self.add(builder.clone().distance(Distance::Mismatches(0)), reordered, next_equal, firsts.len())
    }

    /// Adds a group whose query reports each of the motifs, even if some are equal.
    fn add_each(&mut self, builder: &QueryBuilder, motifs: MotifList) -> Result<(), String> {
        let count = motifs.letters.len();
        self.add(builder, motifs, Vec::new(), count)
    }

    /// The query is given the first `count` motifs, and `next_equal` leads to any others.
    fn add(
        &mut self,
        builder: &QueryBuilder,
        motifs: MotifList,
        next_equal: Vec<u32>,
        count: usize,
    ) -> Result<(), String> {
        let MotifList { letters, numbers } = motifs;
        let named = |index: usize| self.patterns[numbers[index] as usize / 2].first_line.named();
        let query =
            builder.build(letters.iter().take(count)).map_err(|error| matching::explained(&error, named))?;
        let lens = letters.iter().filter(|_| self.args.distance().is_some()).map(<[u8]>::len).collect();
        if !letters.is_empty() {
            self.list.push(Group { method: Method::Query(query), numbers, next_equal, lens });
        }
        Ok(())
    }
}
