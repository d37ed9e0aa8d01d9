//! The patterns by name, and their searchers for each alphabet. The minus strand is searched by looking for reverse
//! complements.

use std::borrow::Cow;
use std::hash::{BuildHasher, Hash, RandomState};
use std::sync::OnceLock;

use packmatch::query::{Distance, QueryBuilder, Syntax};

use super::bases::{as_dna, complement, meanings};
use super::sites::{Group, Method, NO_TWIN, Searcher};
use super::spelling::{self, Element, fault_in_nucleotides};
use crate::args::{Alphabet, Args, Report, Strand};
use crate::matching;
use crate::patterns::Pattern;

/// So few short motifs are found sooner by the scans that take sets of letters than by a dictionary.
const FEW: usize = 16;
const SHORT: usize = 64;

pub struct Named<'a> {
    pub name: Cow<'a, [u8]>,
    letters: Cow<'a, [u8]>,
    first_line: &'a Pattern<'a>,
}

pub struct Motifs<'a> {
    args: &'a Args,
    /// A *motif* is one of these on one strand. Its number is twice the index, and one more for minus.
    pub list: Vec<Named<'a>>,
    searchers: [OnceLock<Result<Searcher, String>>; 2],
}

/// A file of patterns that starts with `>` is FASTA, and names them.
fn named<'a>(patterns: &'a [Pattern]) -> Vec<Named<'a>> {
    let mut all: Vec<Named> = Vec::new();
    let follows = |a: &Pattern, b: &Pattern| {
        a.origin.zip(b.origin).is_some_and(|(a, b)| std::ptr::eq(a.0, b.0) && a.1 < b.1)
    };
    for file in patterns.chunk_by(follows) {
        let is_fasta = file[0].origin.is_some() && file[0].bytes.trim_ascii().starts_with(b">");
        for first_line in file {
            match (first_line.bytes.trim_ascii(), all.last_mut()) {
                ([b'>', name @ ..], _) if is_fasta => {
                    let mut name = Cow::from(name.trim_ascii());
                    if name.contains(&b'\t') {
                        name.to_mut().iter_mut().filter(|byte| **byte == b'\t').for_each(|tab| *tab = b' ');
                    }
                    all.push(Named { name, letters: Cow::default(), first_line });
                }
                (letters, Some(record)) if is_fasta && record.letters.is_empty() => {
                    record.letters = letters.into()
                }
                (letters, Some(record)) if is_fasta => record.letters.to_mut().extend(letters),
                (letters, _) => all.push(Named { name: letters.into(), letters: letters.into(), first_line }),
            }
        }
    }
    all
}

/// For each of `count` keys, the next that equals it, or [`NO_TWIN`].
fn twins<K: Hash + Ord>(count: usize, key: impl Fn(usize) -> K) -> Vec<u32> {
    let (hasher, mut next) = (RandomState::new(), vec![NO_TWIN; count]);
    let mut order: Vec<u64> =
        (0..count).map(|index| hasher.hash_one(key(index)) << 32 | index as u64).collect();
    order.sort_unstable();
    let key_of = |own: &u64| key(*own as u32 as usize);
    for alike in order.chunk_by_mut(|a, b| a >> 32 == b >> 32).filter(|own| own.len() > 1) {
        alike.sort_by_key(key_of);
        for pair in alike.windows(2).filter(|pair| key_of(&pair[0]) == key_of(&pair[1])) {
            next[pair[0] as u32 as usize] = pair[1] as u32;
        }
    }
    next
}

/// Motifs that one query will find, side by side.
#[derive(Default)]
struct Spellings {
    letters: Vec<u8>,
    ends: Vec<usize>,
    numbers: Vec<u32>,
}

impl Spellings {
    fn push(&mut self, number: u32, letters: &[u8]) {
        self.letters.extend_from_slice(letters);
        self.ends.push(self.letters.len());
        self.numbers.push(number);
    }

    fn get(&self, index: usize) -> &[u8] {
        &self.letters[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.ends.len()).map(|index| self.get(index))
    }
}

/// The motifs by the way in which they are found.
#[derive(Default)]
struct Sorted {
    plain: Spellings,
    /// Those with wildcards, codes or errors.
    loose: Spellings,
    unbounded: Vec<Spellings>,
    gapped: Vec<(u32, Vec<Element>)>,
    misfit: Option<String>,
}

impl<'a> Motifs<'a> {
    pub fn new(args: &'a Args, patterns: &'a [Pattern]) -> Result<Self, String> {
        if args.invert_match && args.report() == Report::Matches {
            return Err("with --fasta, -v selects records; add --records or -c".into());
        }
        let motifs = Motifs { args, list: named(patterns), searchers: Default::default() };
        for own in &motifs.list {
            spelling::check(args, &own.letters)
                .map_err(|cause| format!("{}: {cause}", own.first_line.named()))?;
        }
        let is_protein =
            motifs.has_letter(|&letter| letter.is_ascii_alphabetic() && complement(letter).is_none());
        motifs.searcher(args.alphabet.unwrap_or(if is_protein {
            Alphabet::Protein
        } else {
            Alphabet::Nucleotide
        }))?;
        Ok(motifs)
    }

    pub fn has_letter(&self, is_such: impl Fn(&u8) -> bool) -> bool {
        self.list.iter().any(|own| own.letters.iter().any(&is_such))
    }

    pub fn searcher(&self, alphabet: Alphabet) -> Result<&Searcher, String> {
        self.searchers[alphabet as usize]
            .get_or_init(|| self.prepare(alphabet))
            .as_ref()
            .map_err(String::clone)
    }

    /// A pattern that is given twice under one name counts once.
    fn sort(&self, alphabet: Alphabet) -> Result<Sorted, String> {
        let (args, has_strands, mut plus) =
            (self.args, alphabet == Alphabet::Nucleotide, Spellings::default());
        self.list.iter().for_each(|own| plus.push(0, &own.letters));
        if args.ignore_case {
            plus.letters.make_ascii_uppercase();
        }
        if has_strands {
            plus.letters.iter_mut().for_each(|letter| *letter = as_dna(*letter));
        }
        let mut is_repeat = vec![false; self.list.len()];
        let again = twins(self.list.len(), |index| (plus.get(index), &self.list[index].name));
        again.into_iter().filter(|&twin| twin != NO_TWIN).for_each(|twin| is_repeat[twin as usize] = true);
        let choices: Vec<usize> =
            (0..=u8::MAX).map(|code| meanings(code, alphabet).map_or(0, |own| own.len())).collect();
        let (mut sorted, mut letters, strand) =
            (Sorted::default(), Vec::new(), args.strand.unwrap_or(Strand::Both));
        for index in (0..self.list.len()).filter(|&index| !is_repeat[index]) {
            let described = |cause: String| format!("{}: {cause}", self.list[index].first_line.named());
            let repeats =
                (args.iupac && plus.get(index).contains(&b'{')).then(|| spelling::elements(plus.get(index)));
            let mut repeats = repeats.transpose().map_err(described)?;
            letters.clear();
            match &repeats {
                Some(elements) => letters.extend(elements.iter().map(|own| own.letter)),
                None => letters.extend_from_slice(plus.get(index)),
            }
            let codes =
                || letters.iter().filter(|_| args.iupac).map(|&code| (choices[usize::from(code)], code));
            let (mut misfit, is_degenerate) =
                (codes().find(|own| own.0 == 0).map(|own| own.1), codes().any(|own| own.0 > 1));
            for is_minus in [false, true] {
                if strand == [Strand::Minus, Strand::Plus][usize::from(is_minus)]
                    || (is_minus && !has_strands)
                    || misfit.is_some()
                {
                    continue;
                }
                if is_minus {
                    misfit = spelling::reverse_complement(&mut letters, args.wildcard).err();
                    repeats.iter_mut().for_each(|elements| elements.reverse());
                    repeats.iter_mut().flatten().zip(&letters).for_each(|(own, &letter)| own.letter = letter);
                }
                if misfit.is_none() {
                    let number = 2 * index as u32 + u32::from(is_minus);
                    sorted
                        .add(args, number, &letters, repeats.as_deref(), is_degenerate)
                        .map_err(described)?;
                }
            }
            if sorted.misfit.is_none() {
                sorted.misfit = misfit.map(|letter| described(fault_in_nucleotides(letter)));
            }
        }
        Ok(sorted)
    }

    fn prepare(&self, alphabet: Alphabet) -> Result<Searcher, String> {
        let (args, Sorted { plain, loose, unbounded, gapped, misfit }) = (self.args, self.sort(alphabet)?);
        let (mut builder, mut groups) = (QueryBuilder::new(), Vec::new());
        builder.backend(args.backend()).map_err(|error| error.to_string())?;
        let mut add = |builder: &QueryBuilder, all: Spellings, twins: Vec<u32>, count: usize| {
            let named = |index: usize| self.list[all.numbers[index] as usize / 2].first_line.named();
            let query =
                builder.build(all.iter().take(count)).map_err(|error| matching::explained(&error, named))?;
            let lens = all.iter().filter(|_| args.distance().is_some()).map(<[u8]>::len).collect();
            groups.extend((!all.ends.is_empty()).then(|| Group {
                method: Method::Query(query),
                numbers: all.numbers,
                twins,
                lens,
            }));
            Ok::<_, String>(())
        };
        if plain.ends.len() <= FEW && plain.iter().all(|own| own.len() <= SHORT) {
            // The query takes each spelling once, so those that repeat one go last.
            let is_repeat = |&index: &usize| plain.iter().take(index).any(|own| own == plain.get(index));
            let ((repeats, firsts), mut few): ((Vec<_>, Vec<_>), _) =
                ((0..plain.ends.len()).partition(is_repeat), Spellings::default());
            firsts.iter().chain(&repeats).for_each(|&index| few.push(plain.numbers[index], plain.get(index)));
            let twins = twins(few.ends.len(), |index| few.get(index));
            add(builder.clone().distance(Distance::Mismatches(0)), few, twins, firsts.len())?;
        } else {
            let twins = twins(plain.ends.len(), |index| plain.get(index));
            add(&builder, plain, twins, usize::MAX)?;
        }
        if args.wildcard {
            builder.syntax(Syntax::Wildcard);
            unbounded.into_iter().try_for_each(|own| add(&builder, own, Vec::new(), 1))?;
        } else {
            builder.distance(args.distance().unwrap_or(Distance::Mismatches(0)));
        }
        for code in (0..=u8::MAX).filter(|_| args.iupac) {
            if let Some(members) = meanings(code, alphabet) {
                builder.letter_set(code, &members);
            }
        }
        add(builder.within_lines(true), loose, Vec::new(), usize::MAX)?;
        let group = |(number, elements)| Group {
            method: Method::Gaps(elements),
            numbers: vec![number],
            twins: Vec::new(),
            lens: Vec::new(),
        };
        groups.extend(gapped.into_iter().map(group));
        Ok(Searcher::new(groups, alphabet, args.distance(), misfit))
    }
}

impl Sorted {
    fn add(
        &mut self,
        args: &Args,
        number: u32,
        letters: &[u8],
        repeats: Option<&[Element]>,
        is_degenerate: bool,
    ) -> Result<(), String> {
        match repeats {
            Some(elements)
                if args.distance().is_none() && elements.iter().any(|own| own.least < own.most) =>
            {
                self.gapped.push((number, elements.into()))
            }
            Some(elements) => {
                spelling::variants(elements)?.iter().for_each(|own| self.loose.push(number, own))
            }
            None if args.wildcard && matching::wildcard(args, letters)?.fixed_len().is_none() => {
                let mut alone = Spellings::default();
                alone.push(number, letters);
                self.unbounded.push(alone);
            }
            None if args.wildcard || is_degenerate || args.distance().is_some() => {
                self.loose.push(number, letters)
            }
            None => self.plain.push(number, letters),
        }
        Ok(())
    }
}
