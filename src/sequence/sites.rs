//! Merges the sites of all groups into the order of reporting: by start, motif and strand.

use alloc::boxed::Box;
use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use super::group::{Group, GroupFinder};
use super::letters::Normalisation;
use super::motif::Anchors;
use super::{Error, Site};
use crate::query::{Match, Query};

/// The search for all motifs in texts with one kind of letters.
pub(super) struct SiteFinder {
    pub(super) groups: Vec<Group>,
    /// Why a motif cannot be searched on both strands of nucleotides.
    pub(super) letter_error: Option<Error>,
}

/// A group's sites, in order.
type Sites<'a> = Box<dyn Iterator<Item = io::Result<Site<u64>>> + 'a>;

/// One of several readers of a file, each with a position of its own.
#[derive(Clone, Copy)]
pub(super) struct FileReader<'f> {
    pub(super) file: &'f File,
    pub(super) position: u64,
    /// The file has the letters as they were given, and they are changed as they are read.
    pub(super) changes: Normalisation,
}

impl Read for FileReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.seek(SeekFrom::Start(self.position))?;
        let count = self.file.read(buffer)?;
        self.position += count as u64;
        let changes = self.changes;
        if changes != Normalisation::default() {
            buffer[..count].iter_mut().for_each(|letter| *letter = changes.of_letter(*letter));
        }
        Ok(count)
    }
}

impl Seek for FileReader<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.file.seek(SeekFrom::Start(self.position))?;
        self.file.seek(target).inspect(|&position| self.position = position)
    }
}

impl Group {
    /// The query of a wildcard with `+` or `*`.
    fn unbounded(&self) -> Option<&Query> {
        if let GroupFinder::Wildcards(query) = &self.method {
            Some(query).filter(|query| query.longest_len().is_none())
        } else {
            None
        }
    }

    fn site_of(&self, found: Match<u64>) -> Option<Site<u64>> {
        let site = Site {
            start: found.start(),
            end: found.end(),
            number: self.numbers[found.pattern()],
            distance: 0,
            len_difference: 0,
        };
        (site.start < site.end).then_some(site)
    }

    fn sites<'a>(&'a self, text: &'a [u8], mut starts: Range<usize>) -> Sites<'a> {
        if let Some(query) = self.unbounded() {
            let matches = query.find_iter(text).filter(move |found| starts.contains(&found.start()));
            return Box::new(matches.filter_map(|found| self.site_of(found.in_stream(0))).map(Ok));
        }
        let mut ready = Vec::new();
        let mut slice_len = starts.len();
        Box::new(core::iter::from_fn(move || {
            while ready.is_empty() && !starts.is_empty() {
                starts.start = self.next_slice(text, starts.clone(), &mut slice_len, &mut ready).end;
            }
            ready.pop().map(Ok)
        }))
    }
}

impl SiteFinder {
    /// Reports the sites that begin in `starts`, until `report` returns false. A site of bounded length crosses no line
    /// feed.
    pub(super) fn sites(&self, text: &[u8], starts: Range<usize>, report: &mut dyn FnMut(Site<u64>) -> bool) {
        let groups = self.groups.iter().filter(|_| !starts.is_empty());
        // Only a file can fail.
        let _ = merge(groups.map(|group| group.sites(text, starts.clone())).collect(), report);
    }

    /// Like [`sites`](Self::sites), for wildcards in a sequence that is all of a file.
    pub(super) fn sites_in_file(
        &self,
        reader: FileReader,
        report: &mut dyn FnMut(Site<u64>) -> bool,
    ) -> io::Result<()> {
        let mut sources = Vec::<Sites>::new();
        for group in &self.groups {
            match &group.method {
                GroupFinder::Wildcards(query) => {
                    let matches = query.seek_iter(reader, query.longest_len().is_some())?;
                    sources.push(in_order(
                        matches.filter_map(|found| found.map(|found| group.site_of(found)).transpose()),
                    ));
                }
                _ => sources.push(anchored_in_file(group, reader)?),
            }
        }
        merge(sources, report)
    }
}

/// Orders the sites at each start by their motifs, where a query has them by length.
fn in_order<'a>(sites: impl Iterator<Item = io::Result<Site<u64>>> + 'a) -> Sites<'a> {
    let mut sites = sites.peekable();
    let mut ready = BinaryHeap::new();
    Box::new(core::iter::from_fn(move || {
        if ready.is_empty() {
            let first = match sites.next()? {
                Ok(first) => first,
                error => return Some(error),
            };
            let has_same_start =
                |next: &io::Result<Site<u64>>| next.as_ref().is_ok_and(|next| next.start == first.start);
            let others = core::iter::from_fn(|| sites.next_if(has_same_start)?.ok());
            ready.extend([first].into_iter().chain(others).map(|site| Reverse(Head { site, source: 0 })));
        }
        ready.pop().map(|Reverse(head)| Ok(head.site))
    }))
}

/// The sites of anchored motifs, which need only one end of a file's letters.
fn anchored_in_file<'a>(group: &'a Group, reader: FileReader) -> io::Result<Sites<'a>> {
    let file_len = reader.file.metadata()?.len();
    let len = file_len.min((group.longest_len + Anchors::CONTEXT_LEN) as u64);
    let origin = if group.anchors.start { 0 } else { file_len - len };
    let mut letters = alloc::vec![0; len as usize];
    FileReader { position: origin, ..reader }.read_exact(&mut letters)?;
    let sites = Vec::from_iter(group.sites(&letters, 0..letters.len()));
    Ok(Box::new(sites.into_iter().map(move |site| site.map(|site| site.at(origin + site.start)))))
}

/// The next site of one of several sources.
#[derive(PartialEq, Eq)]
struct Head {
    site: Site<u64>,
    source: usize,
}

impl Ord for Head {
    fn cmp(&self, other: &Head) -> core::cmp::Ordering {
        (self.site.start, self.site.number).cmp(&(other.site.start, other.site.number))
    }
}

impl PartialOrd for Head {
    fn partial_cmp(&self, other: &Head) -> Option<core::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

fn merge(mut sources: Vec<Sites>, report: &mut dyn FnMut(Site<u64>) -> bool) -> io::Result<()> {
    let mut heads = BinaryHeap::new();
    for (source, sites) in sources.iter_mut().enumerate() {
        heads.extend(sites.next().transpose()?.map(|site| Reverse(Head { site, source })));
    }
    while let Some(Reverse(Head { source, .. })) = heads.pop().filter(|Reverse(head)| report(head.site)) {
        heads.extend(sources[source].next().transpose()?.map(|site| Reverse(Head { site, source })));
    }
    Ok(())
}
