//! Searches the letters of one sequence, in memory or as they are pushed.

use alloc::collections::VecDeque;
use core::iter::FusedIterator;

use super::best::Contest;
use super::found::Found;
use super::scanner::{End, Flow, Scanner};
use super::{Best, Searcher, Site};

/// An iterator finds about this many sites at a time.
pub(super) const BATCH_LEN: usize = 1 << 16;

impl Searcher {
    /// All sites in a sequence, by start, motif and strand. They may overlap.
    ///
    /// `letters` are bare letters, without headers or line ends. For a file, use [`read_iter`](Self::read_iter).
    ///
    /// ```
    /// let searcher = packmatch::sequence::SearcherBuilder::new().build(["ACA"])?;
    /// assert!(searcher.find_iter(b"ACACA").map(|site| site.range()).eq([0..3, 2..5]));
    /// # Ok::<(), packmatch::sequence::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// If memory runs out while the motifs are prepared for another kind of letters than the first.
    pub fn find_iter<'l>(&self, letters: &'l [u8]) -> FindIter<'l> {
        FindIter {
            scanner: Scanner::new(self.clone()),
            rest: Some(letters),
            is_paused: false,
            ready: VecDeque::new(),
        }
    }

    /// Whether a sequence has any site.
    pub fn is_match(&self, letters: &[u8]) -> bool {
        self.find_iter(letters).next().is_some()
    }

    /// The first site among those with the least distance, and whether another motif has one at that distance. A
    /// site loses to a longer one at the same distance that contains it.
    ///
    /// ```
    /// use packmatch::sequence::{Distance, SearcherBuilder};
    ///
    /// let barcodes = SearcherBuilder::new().distance(Distance::Mismatches(1)).build(["AACCAA", "GGAGGA"])?;
    /// let best = barcodes.find_best(b"AACCAT-GGAGGA").unwrap();
    /// assert!(best.site().motif() == 1 && !best.is_tied());
    /// # Ok::<(), packmatch::sequence::Error>(())
    /// ```
    pub fn find_best(&self, letters: &[u8]) -> Option<Best> {
        let mut contest = None;
        self.find_iter(letters).for_each(|site| _ = Contest::enter(&mut contest, site, |motif| motif));
        contest.map(Contest::best)
    }

    /// A search of one sequence whose letters the caller pushes.
    ///
    /// ```
    /// let searcher = packmatch::sequence::SearcherBuilder::new().build(["GATTA"])?;
    /// let mut stream = searcher.stream();
    /// let mut ranges = Vec::new();
    /// stream.push(b"CGAT", |site| ranges.push(site.range()));
    /// stream.push(b"TACA", |site| ranges.push(site.range()));
    /// stream.finish(|site| ranges.push(site.range()));
    /// assert_eq!(ranges, [1..6]);
    /// # Ok::<(), packmatch::sequence::Error>(())
    /// ```
    pub fn stream(&self) -> Stream {
        Stream { scanner: Scanner::new(self.clone()) }
    }
}

impl Scanner {
    /// Takes letters from the start of `rest` until a scan is due, and returns whether it is.
    fn fill(&mut self, rest: &mut &[u8]) -> bool {
        let room = self.piece_len().saturating_sub(self.letters.len());
        self.append(rest.split_off(..room.min(rest.len())).unwrap_or_default());
        self.letters.len() >= self.piece_len()
    }

    /// [`scan`](Self::scan) for a scanner that has no file. A lack of memory has no way to the caller.
    fn scan_in_memory(&mut self, report: &mut dyn FnMut(&Found) -> Flow) -> bool {
        self.scan(report).unwrap_or_else(|error| panic!("{error}"))
    }
}

/// The sites of a [`Searcher`] in letters that are in memory.
#[derive(Debug)]
pub struct FindIter<'l> {
    scanner: Scanner,
    /// The letters that the scanner has not had, or `None` once it has been told of their end.
    rest: Option<&'l [u8]>,
    is_paused: bool,
    ready: VecDeque<Site>,
}

impl Iterator for FindIter<'_> {
    type Item = Site;

    fn next(&mut self) -> Option<Site> {
        while self.ready.is_empty() {
            if !self.is_paused && !self.scanner.fill(self.rest.as_mut()?) {
                self.scanner.end(End::Whole);
                self.rest = None;
            }
            self.is_paused = !self.scanner.scan_in_memory(&mut |&Found { site, .. }| {
                self.ready.push_back(site.with_range(site.start as usize..site.end as usize));
                if self.ready.len() < BATCH_LEN { Flow::Continue } else { Flow::Pause }
            });
        }
        self.ready.pop_front()
    }
}

impl FusedIterator for FindIter<'_> {}

/// The search of one sequence whose letters are pushed. [`Searcher::stream`] makes one.
///
/// It finds the sites of [`find_iter`](Searcher::find_iter), in that order. Letters are gathered into pieces of about
/// 96 KiB, so a site may be reported that much later, or at the end.
#[derive(Debug)]
pub struct Stream {
    scanner: Scanner,
}

impl Stream {
    /// Takes the next letters of the sequence.
    ///
    /// ```
    /// let mut stream = packmatch::sequence::SearcherBuilder::new().build(["AC"])?.stream();
    /// let mut count = 0;
    /// stream.push(&b"AC".repeat(100_000), |_| count += 1);
    /// assert!(count > 50_000);
    /// # Ok::<(), packmatch::sequence::Error>(())
    /// ```
    pub fn push(&mut self, mut letters: &[u8], mut report: impl FnMut(Site<u64>)) {
        while self.scanner.fill(&mut letters) {
            self.scan(&mut report);
        }
    }

    /// Ends the sequence, and reports the sites that are left.
    ///
    /// ```
    /// let mut stream = packmatch::sequence::SearcherBuilder::new().build(["ACC$"])?.stream();
    /// let mut count = 0;
    /// stream.push(b"ACCACC", |_| count += 1);
    /// stream.finish(|_| count += 1);
    /// assert_eq!(count, 1);
    /// # Ok::<(), packmatch::sequence::Error>(())
    /// ```
    pub fn finish(mut self, mut report: impl FnMut(Site<u64>)) {
        self.scanner.end(End::Whole);
        self.scan(&mut report);
    }

    fn scan(&mut self, report: &mut dyn FnMut(Site<u64>)) {
        self.scanner.scan_in_memory(&mut |found| {
            report(found.site);
            Flow::Continue
        });
    }
}
