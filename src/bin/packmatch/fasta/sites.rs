//! Finds the sites of all motifs in some letters, in the order of reporting.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::io;
use std::iter::successors;
use std::ops::Range;

use packmatch::query::{Distance, Match, Query};
use packmatch::text::list::END_OF_CHAIN;

use super::gaps::{self, Fits};
use super::spelling::Element;
use crate::args::SequenceKind;
use crate::reading::Stretch;

/// An occurrence of a motif. Among one motif's sites at one start, the best sorts first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Site {
    pub start: u64,
    pub motif: u32,
    pub distance: u16,
    /// By how much its length differs from the motif's.
    len_difference: u16,
    pub end: u64,
}

impl Site {
    /// The same site, moved to `start`.
    pub fn at(self, start: u64) -> Site {
        Site { start, end: start + (self.end - self.start), ..self }
    }
}

pub enum Method {
    Query(Query),
    Gaps(Vec<Element>),
}

/// Motifs that are found together.
pub struct Group {
    pub method: Method,
    pub numbers: Vec<u32>,
    /// For each motif, the next with the same letters, if the query reports only the first of those.
    pub next_equal: Vec<u32>,
    /// The motifs' lengths, if a site's length can differ.
    pub lens: Vec<usize>,
}

impl Group {
    fn sites(&self, pattern: usize, span: Range<u64>, distance: usize) -> impl Iterator<Item = Site> {
        let len_difference =
            self.lens.get(pattern).map_or(0, |&len| (span.end - span.start).abs_diff(len as u64) as u16);
        let next = |&index: &usize| {
            self.next_equal.get(index).filter(|&&next| next != END_OF_CHAIN).map(|&next| next as usize)
        };
        successors(Some(pattern).filter(|_| !span.is_empty()), next).map(move |index| Site {
            start: span.start,
            motif: self.numbers[index],
            distance: distance as u16,
            len_difference,
            end: span.end,
        })
    }
}

/// A group's sites by rising start.
type Stream<'a> = Box<dyn Iterator<Item = io::Result<Site>> + 'a>;

/// The numbers of letters before a site's start, and after it, that bear on the site.
#[derive(Clone, Copy, Default)]
pub struct SiteContext {
    pub behind: usize,
    pub ahead: usize,
}

impl SiteContext {
    pub fn total(self) -> usize {
        self.behind + self.ahead
    }
}

/// The search for all motifs in sequences of one alphabet.
pub struct SiteFinder {
    groups: Vec<Group>,
    alphabet: SequenceKind,
    edits: u64,
    /// `None` if a site can be of any length, so that whole sequences are needed.
    pub context: Option<SiteContext>,
    /// Why a pattern cannot be searched on both strands of nucleotides.
    pub letter_error: Option<String>,
}

impl SiteFinder {
    pub fn new(
        groups: Vec<Group>,
        alphabet: SequenceKind,
        distance: Option<Distance>,
        letter_error: Option<String>,
    ) -> Self {
        let edits = match distance {
            Some(Distance::Edits(edits)) if !groups.is_empty() => edits,
            _ => 0,
        };
        let longest_len = groups.iter().try_fold(1, |len: usize, group| match &group.method {
            Method::Query(query) => Some(len.max(query.longest_len()?)),
            Method::Gaps(elements) => Some(len.max(elements.iter().map(|element| element.most).sum())),
        });
        let context = longest_len.map(|len| SiteContext {
            behind: if edits > 0 { len + 5 * edits } else { 0 },
            ahead: len - 1 + 3 * edits,
        });
        SiteFinder { groups, alphabet, edits: edits as u64, context, letter_error }
    }

    /// Reports the sites that start within `starts`. With a [`context`](Self::context), none crosses a line feed.
    pub fn sites<E: From<io::Error>>(
        &self,
        text: &[u8],
        starts: Range<usize>,
        mut report: impl FnMut(Site) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut fits = Fits::new(text, self.alphabet);
        let mut streams = Vec::<Stream>::new();
        for group in self.groups.iter().filter(|_| !starts.is_empty()) {
            match &group.method {
                Method::Query(query) => {
                    let matches = query.find_overlapping_iter(text).unwrap_or_else(|_| query.find_iter(text));
                    let sites = |found: Match| {
                        group.sites(
                            found.pattern(),
                            found.start() as u64..found.end() as u64,
                            found.distance(),
                        )
                    };
                    streams.push(Box::new(matches.flat_map(sites).map(Ok)));
                }
                Method::Gaps(elements) => {
                    if let Some(spans) = gaps::spans(elements, &mut fits) {
                        streams.push(Box::new(
                            spans
                                .flat_map(|span| group.sites(0, span.start as u64..span.end as u64, 0))
                                .map(Ok),
                        ));
                    }
                }
            }
        }
        self.merge(
            streams,
            |site| if starts.contains(&(site.start as usize)) { report(site) } else { Ok(()) },
        )
    }

    /// The sites of wildcard patterns in a sequence that is too long to hold.
    pub fn sites_in_file<E: From<io::Error>>(
        &self,
        sequence: &Stretch,
        report: impl FnMut(Site) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut streams = Vec::<Stream>::new();
        for group in &self.groups {
            let Method::Query(query) = &group.method else { continue };
            let matches = query.seek_iter(sequence.clone(), query.longest_len().is_some())?;
            streams.push(Box::new(matches.filter_map(|found| {
                found.map(|found| group.sites(found.pattern(), found.range(), 0).next()).transpose()
            })));
        }
        self.merge(streams, report)
    }

    fn merge<E: From<io::Error>>(
        &self,
        mut streams: Vec<Stream>,
        mut report: impl FnMut(Site) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut heads = BinaryHeap::new();
        for (index, stream) in streams.iter_mut().enumerate() {
            heads.extend(stream.next().transpose()?.map(|site| Reverse((site, index))));
        }
        // A site waits in `near` while a rival may still come, and stays while it may be a later site's rival.
        let mut near = VecDeque::<Site>::new();
        let mut judged = 0;
        let mut same_start = Vec::new();
        let reach = 3 * self.edits;
        let mut winners = Vec::new();
        loop {
            let start = heads.peek().map_or(u64::MAX, |Reverse((site, _))| site.start);
            while let Some(&site) = near.get(judged).filter(|site| site.start + reach < start) {
                while near[0].start + reach < site.start {
                    near.pop_front();
                    judged -= 1;
                }
                if self.edits == 0 || self.is_reported(&site, &near, &mut winners) {
                    report(site)?;
                }
                judged += 1;
            }
            if heads.is_empty() {
                return Ok(());
            }
            while let Some(&Reverse((site, index))) =
                heads.peek().filter(|Reverse((site, _))| site.start == start)
            {
                heads.pop();
                heads.extend(streams[index].next().transpose()?.map(|site| Reverse((site, index))));
                same_start.push(site);
            }
            same_start.sort_unstable();
            same_start.dedup_by_key(|site| site.motif);
            near.extend(same_start.drain(..));
        }
    }

    /// Whether a match with edits gets a row. Matches of one motif that nearly coincide are *rivals*, and the
    /// best of them, the *winner*, gets one. In a repeat, each of many may be as good as the one before, and
    /// then those that no winner overlaps get one too.
    fn is_reported(&self, site: &Site, near: &VecDeque<Site>, winners: &mut Vec<Site>) -> bool {
        let is_rival = |rival: &&Site| {
            let starts = rival.start.abs_diff(site.start);
            let ends = rival.end.abs_diff(site.end);
            let is_close = starts.min(ends) <= self.edits && starts <= 3 * self.edits;
            rival.motif == site.motif && is_close && rival.start < site.end && site.start < rival.end
        };
        let best = near
            .iter()
            .filter(is_rival)
            .min_by_key(|rival| (rival.distance, rival.len_difference, rival.start))
            .unwrap_or(site);
        winners.retain(|winner| winner.end > site.start);
        let is_overlapped = winners.iter().any(|winner| winner.motif == site.motif);
        winners.extend((best == site).then_some(*site));
        site.distance == 0
            || best == site
            || ((best.distance, best.len_difference) == (site.distance, site.len_difference)
                && !is_overlapped)
    }
}
