//! The patterns on both strands. The minus strand is searched by looking for reverse complements.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::io;

use packmatch::query::{Match, Query, QueryBuilder, Syntax};

use super::anchors::{Anchored, Site};
use super::bases::{as_dna, complement, is_in_sequences, meanings};
use crate::args::{Args, Report, Strand};
use crate::matching;
use crate::patterns::Pattern;
use crate::reading::Stretch;
use crate::terminal::escaped;

/// A pattern on one strand.
pub struct Motif {
    pub name: Vec<u8>,
    /// The pattern's place among those given.
    pub index: usize,
    pub is_minus: bool,
    letters: Vec<u8>,
}

enum Method {
    Anchored(Anchored),
    /// Each set with its motifs' numbers. The first has all those of one length, and may overlap.
    Wildcards(Vec<(Query, Vec<usize>)>),
}

pub struct Motifs {
    pub list: Vec<Motif>,
    /// Whether all are nucleotides. U is then read as T, which in a protein it is not.
    pub are_bases: bool,
    method: Method,
}

/// A name, and how messages describe its pattern.
struct Named {
    name: Vec<u8>,
    letters: Vec<u8>,
    described: String,
}

/// A file of patterns that starts with `>` is FASTA, and names them.
fn named(patterns: &[Pattern]) -> Vec<Named> {
    let mut all: Vec<Named> = Vec::new();
    let follows =
        |a: &Pattern, b: &Pattern| a.origin.zip(b.origin).is_some_and(|(a, b)| a.0 == b.0 && a.1 < b.1);
    for file in patterns.chunk_by(follows) {
        let is_fasta = file[0].origin.is_some() && file[0].bytes.trim_ascii().starts_with(b">");
        for pattern in file {
            match (pattern.bytes.trim_ascii(), all.last_mut()) {
                ([b'>', name @ ..], _) if is_fasta => {
                    let name = name
                        .trim_ascii()
                        .iter()
                        .map(|&byte| if byte == b'\t' { b' ' } else { byte })
                        .collect();
                    all.push(Named { name, letters: Vec::new(), described: pattern.named() });
                }
                (letters, Some(record)) if is_fasta => record.letters.extend(letters),
                (letters, _) => all.push(Named {
                    name: letters.into(),
                    letters: letters.into(),
                    described: pattern.named(),
                }),
            }
        }
    }
    all
}

/// In a wildcard pattern, `+` stays behind its letter.
fn reverse_complement(letters: &[u8], wildcard: bool) -> Result<Vec<u8>, u8> {
    let other = |&letter: &u8| {
        if wildcard && b"?*+".contains(&letter) { Ok(letter) } else { complement(letter).ok_or(letter) }
    };
    letters.chunk_by(|_, &next| wildcard && next == b'+').rev().flatten().map(other).collect()
}

impl Motifs {
    pub fn new(args: &Args, patterns: &[Pattern]) -> Result<Motifs, String> {
        if args.invert_match && args.report() == Report::Matches {
            return Err("with --fasta, -v selects records; add --records or -c".into());
        }
        let (mut list, mut seen, strand) = (Vec::new(), HashSet::new(), args.strand.unwrap_or(Strand::Both));
        let named = named(patterns);
        let is_base = |&letter: &u8| !letter.is_ascii_alphabetic() || complement(letter).is_some();
        let are_bases = named.iter().all(|own| own.letters.iter().all(is_base));
        for (index, Named { name, mut letters, described }) in named.into_iter().enumerate() {
            let fault = |letter: u8, cause: &str| match letter {
                b'?' | b'*' | b'+' => {
                    format!("{described}: '{}' is no base; --wildcard reads it", char::from(letter))
                }
                _ => format!("{described}: '{}' {cause}", escaped(&[letter])),
            };
            if let Some(&letter) = letters.iter().find(|&&letter| !args.wildcard && !is_in_sequences(letter))
            {
                return Err(fault(
                    letter,
                    "is in no sequence, and has no complement; --iupac reads codes such as W for [AT]",
                ));
            }
            if args.ignore_case {
                letters.make_ascii_uppercase();
            }
            if are_bases {
                letters.iter_mut().for_each(|letter| *letter = as_dna(*letter));
            }
            if letters.is_empty() {
                return Err(format!("{described}: the pattern is empty"));
            }
            if args.wildcard {
                matching::wildcard(args, &letters).map_err(|error| format!("{described}: {error}"))?;
            }
            if let Some(&letter) =
                letters.iter().find(|&&letter| args.iupac && meanings(as_dna(letter)).is_none())
            {
                return Err(fault(letter, "is no IUPAC code, and has no complement"));
            }
            if seen.insert((name.clone(), letters.clone())) {
                if strand != Strand::Minus {
                    list.push(Motif { name: name.clone(), index, is_minus: false, letters: letters.clone() });
                }
                if strand != Strand::Plus {
                    let letters = reverse_complement(&letters, args.wildcard).map_err(|letter| {
                        fault(letter, "has no complement; --strand plus searches proteins")
                    })?;
                    list.push(Motif { name, index, is_minus: true, letters });
                }
            }
        }
        let method = if args.wildcard {
            Method::Wildcards(sets(args, &list)?)
        } else {
            Method::Anchored(Anchored::new(args, &Vec::from_iter(list.iter().map(|own| &own.letters[..])))?)
        };
        Ok(Motifs { list, are_bases, method })
    }

    /// The length of the longest site, unless whole sequences are needed.
    pub fn longest_len(&self) -> Option<usize> {
        matches!(self.method, Method::Anchored(_))
            .then(|| self.list.iter().map(|own| own.letters.len()).fold(1, usize::max))
    }

    pub fn has_letter(&self, is_such: impl Fn(&u8) -> bool) -> bool {
        self.list.iter().any(|motif| motif.letters.iter().any(&is_such))
    }

    /// Reports in order the sites that start before `limit`.
    pub fn sites<E>(
        &self,
        text: &[u8],
        limit: usize,
        mut report: impl FnMut(Site) -> Result<(), E>,
    ) -> Result<(), E> {
        match &self.method {
            Method::Anchored(anchored) => anchored.sites(text, limit, report),
            Method::Wildcards(sets) => {
                let of_set = |(index, (set, numbers)): (usize, &(Query, Vec<usize>))| {
                    let all = if index == 0 { set.find_overlapping_iter(text).ok() } else { None };
                    let site = |own: Match| (own.start() as u64, numbers[own.pattern()], own.end() as u64);
                    all.unwrap_or_else(|| set.find_iter(text)).map(site).collect::<Vec<Site>>()
                };
                let mut sites: Vec<Site> =
                    sets.iter().enumerate().flat_map(of_set).filter(|site| site.0 < site.2).collect();
                sites.sort_unstable();
                sites.into_iter().try_for_each(&mut report)
            }
        }
    }

    /// The sites of wildcard patterns in a sequence that is too long to hold, in order. The inner error is `report`'s.
    pub fn sites_in_file<E>(
        &self,
        sequence: &Stretch,
        mut report: impl FnMut(Site) -> Result<(), E>,
    ) -> io::Result<Result<(), E>> {
        let Method::Wildcards(sets) = &self.method else { return Err(io::ErrorKind::Unsupported.into()) };
        let (mut searches, mut heads) = (Vec::new(), BinaryHeap::new());
        for (index, (set, _)) in sets.iter().enumerate() {
            searches.push(set.seek_iter(sequence.clone(), index == 0)?);
        }
        let mut advance = |index: usize, heads: &mut BinaryHeap<_>| {
            let found = searches[index].next().transpose()?;
            heads.extend(
                found.map(|own| Reverse(((own.start(), sets[index].1[own.pattern()], own.end()), index))),
            );
            io::Result::Ok(())
        };
        (0..sets.len()).try_for_each(|index| advance(index, &mut heads))?;
        while let Some(Reverse((site, index))) = heads.pop() {
            if site.0 < site.2
                && let Err(error) = report(site)
            {
                return Ok(Err(error));
            }
            advance(index, &mut heads)?;
        }
        Ok(Ok(()))
    }
}

fn sets(args: &Args, list: &[Motif]) -> Result<Vec<(Query, Vec<usize>)>, String> {
    let mut groups = vec![Vec::new()];
    for (number, motif) in list.iter().enumerate() {
        if matching::wildcard(args, &motif.letters)?.fixed_len().is_some() {
            groups[0].push(number);
        } else {
            groups.push(vec![number]);
        }
    }
    let mut builder = QueryBuilder::new();
    builder.backend(args.backend()).map_err(|error| error.to_string())?.syntax(Syntax::Wildcard);
    let build = |numbers: Vec<usize>| {
        let query = builder.build(numbers.iter().map(|&number| &list[number].letters));
        Ok((query.map_err(|error| error.to_string())?, numbers))
    };
    groups.into_iter().map(build).collect()
}
