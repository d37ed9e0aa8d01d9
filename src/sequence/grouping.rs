//! Spells the motifs for each strand, and groups them by the way in which they can be found.

use alloc::vec::Vec;

use super::alphabet::{Letters, meanings};
use super::gaps::GappedMotifs;
use super::group::{Group, GroupFinder};
use super::motif::{Anchors, Motif};
use super::sites::SiteFinder;
use super::sources::Sources;
use super::{Error, ErrorKind, SearcherBuilder, Strand};
use crate::approximate::Finder;
use crate::dictionary::Dictionary;
use crate::engine::Config;
use crate::engine::list::{PatternList, check_limits};
use crate::query::{QueryBuilder, Syntax};

/// So few short motifs are found sooner by the scans that take sets of letters than by a dictionary.
const FEW: usize = 16;
const SHORT: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
enum MotifKind {
    Plain,
    Approximate,
    Wildcards,
    Unbounded,
    Gaps,
}

/// What the motifs of a group have in common.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key {
    kind: MotifKind,
    anchors: Anchors,
    exact_ends: [usize; 2],
    /// Motifs of very different lengths are kept apart. A search holds the matches within a longest motif, and short
    /// ones may have many.
    len_class: u32,
}

/// A group that is not yet built.
struct Draft {
    key: Key,
    letters: PatternList,
    numbers: Vec<u32>,
    longest_len: usize,
    gapped: GappedMotifs,
}

struct Grouping<'a> {
    options: &'a SearcherBuilder,
    /// For each ASCII code, the letters that it matches.
    members: Vec<Vec<u8>>,
    drafts: Vec<Draft>,
}

/// Prepares the search for motifs, which have been checked, in texts with such letters.
pub(super) fn site_finder(
    options: &SearcherBuilder,
    sources: &Sources,
    letters: Letters,
) -> Result<SiteFinder, Error> {
    let members = (0..128).map(|code| meanings(code, letters).unwrap_or_default()).collect();
    let mut grouping = Grouping { options, members, drafts: Vec::new() };
    let mut letter_error = None;
    let mut motif = Motif::default();
    for (index, source) in sources.iter().enumerate() {
        let of_motif = |kind| Error { motif: Some(index), kind };
        motif.read(options, source).map_err(of_motif)?;
        if let Some(letter) =
            grouping.add_strands(index, &mut motif, letters != Letters::Protein).map_err(of_motif)?
        {
            letter_error.get_or_insert(of_motif(ErrorKind::NoComplement(letter)));
        }
    }
    let drafts = core::mem::take(&mut grouping.drafts);
    let groups = drafts.into_iter().map(|draft| grouping.build(draft)).collect::<Result<_, _>>();
    Ok(SiteFinder { groups: groups.map_err(|kind| Error { motif: None, kind })?, letter_error })
}

impl Grouping<'_> {
    /// Adds the motif on each strand that is searched. Returns any letter that kept it off one.
    fn add_strands(
        &mut self,
        index: usize,
        motif: &mut Motif,
        has_strands: bool,
    ) -> Result<Option<u8>, ErrorKind> {
        let [wants_plus, wants_minus] = self.options.strands;
        if has_strands {
            motif.make_dna(self.options.iupac);
        }
        if let Some(&code) = motif
            .letters
            .iter()
            .find(|&&code| self.options.iupac && self.members[usize::from(code)].is_empty())
        {
            return Ok(Some(code));
        }
        if wants_plus {
            self.add(index, motif, Strand::Plus)?;
        }
        if wants_minus && has_strands {
            if let Err(letter) = motif.reverse_complement(self.options.wildcards) {
                return Ok(Some(letter));
            }
            self.add(index, motif, Strand::Minus)?;
        }
        Ok(None)
    }

    fn key_of(&self, motif: &Motif, strand: Strand) -> Key {
        let options = self.options;
        let is_degenerate = || motif.letters.iter().any(|&code| self.members[usize::from(code)] != [code]);
        let kind = match motif {
            Motif { is_unbounded: true, .. } => MotifKind::Unbounded,
            _ if !motif.elements.is_empty() => MotifKind::Gaps,
            _ if motif.anchors != Anchors::default() || options.config.distance.is_some() => {
                MotifKind::Approximate
            }
            _ if options.wildcards => MotifKind::Wildcards,
            _ if options.iupac && is_degenerate() => MotifKind::Approximate,
            _ => MotifKind::Plain,
        };
        let [first, last] =
            if options.config.distance.is_some() { options.config.exact_ends } else { [0, 0] };
        let exact_ends = if strand == Strand::Plus { [first, last] } else { [last, first] };
        Key { kind, anchors: motif.anchors, exact_ends, len_class: (motif.longest_len() / 32).max(1).ilog(8) }
    }

    fn add(&mut self, index: usize, motif: &Motif, strand: Strand) -> Result<(), ErrorKind> {
        let key = self.key_of(motif, strand);
        let has_room = |draft: &Draft| {
            check_limits(draft.letters.len() + 1, draft.letters.total_len() + motif.letters.len()).is_ok()
        };
        let shared = if key.kind == MotifKind::Unbounded { &[] } else { &self.drafts[..] };
        let place = shared.iter().rposition(|draft| draft.key == key && has_room(draft));
        let place = place.unwrap_or_else(|| {
            let gapped = GappedMotifs::new(
                self.options,
                if key.kind == MotifKind::Gaps { self.members.clone() } else { Vec::new() },
            );
            self.drafts.push(Draft {
                key,
                letters: PatternList::default(),
                numbers: Vec::new(),
                longest_len: 0,
                gapped,
            });
            self.drafts.len() - 1
        });
        let draft = &mut self.drafts[place];
        draft.numbers.push(2 * index as u32 + strand as u32);
        draft.longest_len = draft.longest_len.max(motif.longest_len());
        match key.kind {
            MotifKind::Gaps => draft.gapped.push(self.options, motif, key.exact_ends),
            MotifKind::Approximate if self.options.wildcards => {
                draft.letters.push(&without_escapes(&motif.letters)).map_err(ErrorKind::of_list)?
            }
            _ => draft.letters.push(&motif.letters).map_err(ErrorKind::of_list)?,
        }
        Ok(())
    }

    fn build(&self, draft: Draft) -> Result<Group, ErrorKind> {
        let Draft { key, letters, numbers, longest_len, gapped } = draft;
        let options = self.options;
        let plain = Config::plain(options.config.exact);
        let method = match key.kind {
            MotifKind::Gaps => GroupFinder::Gaps(gapped),
            MotifKind::Plain if letters.len() > FEW || longest_len > SHORT => {
                GroupFinder::Dictionary(Dictionary::build(letters, &plain).map_err(ErrorKind::of_list)?)
            }
            MotifKind::Plain | MotifKind::Approximate => {
                let mut config = Config {
                    exact_ends: key.exact_ends,
                    within_lines: true,
                    saves_memory: true,
                    ..options.config.clone()
                };
                for (code, members) in
                    (0..).zip(&self.members).filter(|(_, members)| options.iupac && !members.is_empty())
                {
                    config.add_letter_set(code, members);
                }
                config.add_letter_set(ANY_LETTER, &Vec::from_iter(b' '..127));
                let finder =
                    Finder::build(&letters, options.allowed(), &config).map_err(ErrorKind::Approximate)?;
                GroupFinder::Approximate(
                    finder.into(),
                    letters.iter().map(|letters| letters.len() as u32).collect(),
                )
            }
            MotifKind::Wildcards | MotifKind::Unbounded => {
                let mut builder = QueryBuilder::new();
                builder.config = plain;
                builder.syntax(Syntax::Wildcard).within_lines(key.kind == MotifKind::Wildcards);
                GroupFinder::Wildcards(builder.build_list(letters).map_err(ErrorKind::of_query)?)
            }
        };
        let edits = options.allowed().slack();
        Ok(Group { method, numbers, anchors: key.anchors, longest_len: longest_len + edits, edits })
    }
}

/// Stands for a `?` in an anchored wildcard, which is found as a motif with a set of letters.
const ANY_LETTER: u8 = 0;

/// The letters of a wildcard without `+` and `*`.
fn without_escapes(wildcard: &[u8]) -> Vec<u8> {
    let mut bytes = wildcard.iter().copied();
    let next_letter = || match bytes.next()? {
        b'?' => Some(ANY_LETTER),
        b'\\' => bytes.next(),
        letter => Some(letter),
    };
    core::iter::from_fn(next_letter).collect()
}
