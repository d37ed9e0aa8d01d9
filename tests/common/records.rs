//! Checks what the command's search of records adds: the reader of batches, and alignments.

use std::io::{BufRead, Read};

use packmatch::sequence::records::{Found, Input, Record, RecordSearch, Settings, Sink};
use packmatch::sequence::{ReadError, Searcher};

use super::sequence::{Place, Task};

struct Bytes<'a>(&'a [u8]);

impl Input for Bytes<'_> {}

impl BufRead for Bytes<'_> {
    fn fill_buf(&mut self) -> std::io::Result<&[u8]> {
        Ok(self.0)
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
    let [batched, careful] = [false, true].map(|avoids_batches| {
        let mut search = RecordSearch::new(
            searcher,
            Bytes(file),
            Settings { avoids_batches, keeps_lines: true, ..Settings::default() },
        );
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
    let mut search =
        RecordSearch::new(searcher, Bytes(&file), Settings { needs_text: true, ..Settings::default() });
    let mut check = AlignmentCheck { task, searcher, count: 0 };
    while search.step(&mut check) == Ok(true) {}
    check.count
}
