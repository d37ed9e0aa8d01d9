//! Checks what the command's search of records adds: the reader of batches, and alignments.

use std::io::{BufRead, Read};

use packmatch::internals::records::{Found, Input, Record, RecordSearch, Settings, Sink, usual_alphabet};
use packmatch::sequence::{ReadError, Searcher};

use super::sequence::{Place, Task};

/// A file that is read through a window of some length.
struct Bytes<'a>(&'a [u8], usize);

impl Input for Bytes<'_> {}

impl BufRead for Bytes<'_> {
    fn fill_buf(&mut self) -> std::io::Result<&[u8]> {
        Ok(&self.0[..self.0.len().min(self.1)])
    }

    fn consume(&mut self, len: usize) {
        self.0.consume(len);
    }
}

impl Read for Bytes<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(buffer)
    }
}

/// Everything that a search of records reports.
struct Transcript(Vec<String>);

impl Sink for Transcript {
    type Stop = ();

    fn site(&mut self, record: Record, found: &Found) -> Result<bool, ()> {
        self.0.push(format!("{} {:?}", record.number, Place::of(found.site)));
        Ok(true)
    }

    fn record(&mut self, record: Record, has_site: bool) -> Result<(), ()> {
        let words = record.lines.split(u8::is_ascii_whitespace).collect::<Vec<_>>().concat();
        self.0.push(format!("{} {has_site} {}", record.number, words.escape_ascii()));
        Ok(())
    }

    fn fail(&mut self, error: ReadError, _: bool) {
        self.0.push(error.to_string());
    }
}

/// Checks that the reader of batches makes of any bytes what the careful one does.
pub fn check_batches(searcher: &Searcher, file: &[u8]) {
    // A window of three bytes holds a byte order mark, but no batch.
    let [batched, careful] = [usize::MAX, 3].map(|window_len| {
        let settings =
            Settings { usual: Some(usual_alphabet(file)), keeps_lines: true, ..Settings::default() };
        let mut search = RecordSearch::new(searcher, Bytes(file, window_len), settings);
        let mut transcript = Transcript(Vec::new());
        while search.step(&mut transcript) == Ok(true) {}
        transcript.0
    });
    assert_eq!(batched, careful, "{}", file.escape_ascii());
}

/// Checks the alignments of a record's first sites.
struct AlignmentCheck<'a> {
    task: &'a Task,
    searcher: &'a Searcher,
    count: usize,
}

impl Sink for AlignmentCheck<'_> {
    type Stop = ();

    fn site(&mut self, _: Record, found: &Found) -> Result<bool, ()> {
        let cigar = found.alignment(self.searcher).unwrap_or_default().to_string();
        self.task.check_alignment(Place::of(found.site), &found.text(), &cigar);
        self.count += 1;
        Ok(self.count < 20)
    }

    fn record(&mut self, _: Record, _: bool) -> Result<(), ()> {
        Ok(())
    }

    fn fail(&mut self, error: ReadError, _: bool) {
        panic!("{error}");
    }
}

/// Returns the number of alignments that it has checked.
pub fn check_alignments(task: &Task, searcher: &Searcher, letters: &[u8]) -> usize {
    let file = [b">a\n", letters].concat();
    let mut search = RecordSearch::new(
        searcher,
        Bytes(&file, usize::MAX),
        Settings { needs_text: true, ..Settings::default() },
    );
    let mut check = AlignmentCheck { task, searcher, count: 0 };
    while search.step(&mut check) == Ok(true) {}
    for (site, row) in searcher.find_iter(letters).zip(searcher.read_iter(&file[..])).take(3) {
        let row = row.unwrap();
        task.check_alignment(Place::of(row.site()), row.text(), &row.alignment(searcher).to_string());
        if row.range() == (site.start() as u64..site.end() as u64) && row.motif() == site.motif() {
            assert_eq!(searcher.alignment(letters, site), row.alignment(searcher));
        }
    }
    check.count
}
