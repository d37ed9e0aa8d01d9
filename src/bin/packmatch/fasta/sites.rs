//! Finds the sites of all motifs in some letters, in the order of reporting.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::io;
use std::iter::successors;
use std::ops::Range;

use packmatch::query::{Distance, Match, Query};

use super::gaps::{self, Fits};
use super::spelling::Element;
use crate::args::Alphabet;
use crate::reading::Stretch;

pub const NO_TWIN: u32 = u32::MAX;

/// Of one motif's sites at one start, the least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Site {
    pub start: u64,
    pub motif: u32,
    pub distance: u16,
    /// By how much its length differs from the motif's.
    skew: u16,
    pub end: u64,
}

impl Site {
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
    /// For each, the next with the same letters, if the query reports only the first.
    pub twins: Vec<u32>,
    /// Their lengths, if a site's can differ.
    pub lens: Vec<usize>,
}

impl Group {
    fn sites(&self, pattern: usize, span: Range<u64>, distance: usize) -> impl Iterator<Item = Site> {
        let skew =
            self.lens.get(pattern).map_or(0, |&len| (span.end - span.start).abs_diff(len as u64) as u16);
        let next =
            |&own: &usize| self.twins.get(own).filter(|&&twin| twin != NO_TWIN).map(|&twin| twin as usize);
        successors(Some(pattern).filter(|_| !span.is_empty()), next).map(move |own| Site {
            start: span.start,
            motif: self.numbers[own],
            distance: distance as u16,
            skew,
            end: span.end,
        })
    }
}

/// A group's sites by rising start.
type Stream<'a> = Box<dyn Iterator<Item = io::Result<Site>> + 'a>;

pub struct Searcher {
    groups: Vec<Group>,
    alphabet: Alphabet,
    edits: u64,
    /// The letters before a site's start that bear on it, and after, unless whole sequences are needed.
    pub context: Option<(usize, usize)>,
    /// Why a pattern cannot be searched on both strands of nucleotides.
    pub misfit: Option<String>,
}

impl Searcher {
    pub fn new(
        groups: Vec<Group>,
        alphabet: Alphabet,
        distance: Option<Distance>,
        misfit: Option<String>,
    ) -> Self {
        let edits =
            if let (Some(Distance::Edits(edits)), false) = (distance, groups.is_empty()) { edits } else { 0 };
        let longest_len = groups.iter().try_fold(1, |len: usize, group| match &group.method {
            Method::Query(query) => Some(len.max(query.longest_len()?)),
            Method::Gaps(elements) => Some(len.max(elements.iter().map(|own| own.most).sum())),
        });
        let context = longest_len
            .map(|len| if edits > 0 { (len + 5 * edits, len - 1 + 3 * edits) } else { (0, len - 1) });
        Searcher { groups, alphabet, edits: edits as u64, context, misfit }
    }

    /// Reports those that have one of these starts. With a [`context`](Self::context), none crosses a line feed.
    pub fn sites<E: From<io::Error>>(
        &self,
        text: &[u8],
        starts: Range<usize>,
        mut report: impl FnMut(Site) -> Result<(), E>,
    ) -> Result<(), E> {
        let (mut fits, mut streams) = (Fits::new(text, self.alphabet), Vec::<Stream>::new());
        for group in self.groups.iter().filter(|_| !starts.is_empty()) {
            match &group.method {
                Method::Query(query) => {
                    let all = query.find_overlapping_iter(text).unwrap_or_else(|_| query.find_iter(text));
                    let sites = |own: Match| {
                        group.sites(own.pattern(), own.start() as u64..own.end() as u64, own.distance())
                    };
                    streams.push(Box::new(all.flat_map(sites).map(Ok)));
                }
                Method::Gaps(elements) => {
                    if let Some(spans) = gaps::spans(elements, &mut fits) {
                        streams.push(Box::new(
                            spans
                                .flat_map(|(start, end)| group.sites(0, start as u64..end as u64, 0))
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
            let all = query.seek_iter(sequence.clone(), query.longest_len().is_some())?;
            streams.push(Box::new(all.filter_map(|own| {
                own.map(|own| group.sites(own.pattern(), own.range(), 0).next()).transpose()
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
        // Sites wait here while a rival may come, and stay while they may be one.
        let (mut near, mut judged, mut alike, reach) =
            (VecDeque::<Site>::new(), 0, Vec::new(), 3 * self.edits);
        let mut winners = Vec::new();
        loop {
            let start = heads.peek().map_or(u64::MAX, |Reverse((site, _))| site.start);
            while let Some(&site) = near.get(judged).filter(|site| site.start + reach < start) {
                while near[0].start + reach < site.start {
                    near.pop_front();
                    judged -= 1;
                }
                if self.edits == 0 || self.stands(&site, &near, &mut winners) {
                    report(site)?;
                }
                judged += 1;
            }
            if heads.is_empty() {
                return Ok(());
            }
            while let Some(&Reverse((site, index))) = heads.peek().filter(|head| head.0.0.start == start) {
                heads.pop();
                heads.extend(streams[index].next().transpose()?.map(|site| Reverse((site, index))));
                alike.push(site);
            }
            alike.sort_unstable();
            alike.dedup_by_key(|site| site.motif);
            near.extend(alike.drain(..));
        }
    }

    /// Whether a match with edits has a row. Of those that are one site, the best has. In a repeat, each of many
    /// may be as good as the one before, and then those stand that no *winner*, which has no such rival, overlaps.
    fn stands(&self, site: &Site, near: &VecDeque<Site>, winners: &mut Vec<Site>) -> bool {
        let is_rival = |own: &&Site| {
            let (starts, ends) = (own.start.abs_diff(site.start), own.end.abs_diff(site.end));
            let is_close = starts.min(ends) <= self.edits && starts <= 3 * self.edits;
            own.motif == site.motif && is_close && own.start < site.end && site.start < own.end
        };
        let best = near
            .iter()
            .filter(is_rival)
            .min_by_key(|own| (own.distance, own.skew, own.start))
            .unwrap_or(site);
        winners.retain(|own| own.end > site.start);
        let is_overlapped = winners.iter().any(|own| own.motif == site.motif);
        winners.extend((best == site).then_some(*site));
        site.distance == 0
            || best == site
            || ((best.distance, best.skew) == (site.distance, site.skew) && !is_overlapped)
    }
}
