//! Searches the records of a file, or of a part of one.

use std::fs::File;
use std::io::Write;
use std::sync::Arc;

use super::bases::{SAMPLE_LEN, alphabet_of, usual_alphabet};
use super::batch::{Batch, Entry, Gathered};
use super::letters::{Survey, to_dna, to_upper_case};
use super::motifs::Motifs;
use super::parts::{OpenRecord, Part};
use super::records::{Records, id_of};
use super::reporter::{Halt, Label, Reporter};
use super::sites::{Site, SiteContext, SiteFinder};
use crate::args::{Args, Report, SequenceKind};
use crate::lines::Tally;
use crate::printing::Printer;
use crate::reading::{READ_LEN, Source, Stretch};

/// The letters of a long record that are searched at once. They stay in the second-level cache.
const PIECE_LEN: usize = 96 << 10;

struct FileSearch<'a, 'b, 'p, 's> {
    args: &'a Args,
    motifs: &'a Motifs<'a>,
    part: &'a Part,
    records: Records<'a, 'b>,
    reporter: Reporter<'a, 'p, 's>,
    file_len: Option<u64>,
    batch: Batch,
    /// The letters that have not been searched to their end.
    letters: Vec<u8>,
    open: Option<OpenRecord>,
}

/// Returns the file's tally, unless this is a part and not the last.
pub fn search(
    args: &Args,
    motifs: &Motifs,
    source: &mut Source,
    part: Option<&Part>,
    printer: &mut Printer,
    file_len: Option<u64>,
) -> Option<Tally> {
    let is_first = part.is_none() || source.offset() == 0;
    let whole = part.is_none().then(|| Part {
        progress: Arc::default(),
        usual: args.alphabet.unwrap_or_else(|| usual_alphabet(source.bytes())),
        starts_in_record: false,
        ends_in_record: false,
        is_last: true,
    });
    let part = part.or(whole.as_ref())?;
    let records = Records::new(source, args.ignore_case, args.report() == Report::Lines);
    let reporter = Reporter::new(args, motifs, printer, part, is_first);
    let mut search = FileSearch {
        args,
        motifs,
        part,
        records,
        reporter,
        file_len,
        batch: Batch::default(),
        letters: Vec::new(),
        open: None,
    };
    let outcome = if search.reporter.is_file_closed() { Ok(()) } else { search.run() };
    let FileSearch { records, mut reporter, open, .. } = search;
    match (reporter.catch_up(), &outcome) {
        (Ok(()), Err(Halt::Damage(cause))) => {
            reporter.fail(Label { id: records.id(), number: records.number }, cause)
        }
        (Ok(()), Err(Halt::Fault(cause))) => reporter.printer.fail(cause),
        _ => {}
    }
    let progress =
        reporter.close(records.number, open, records.has_lower_case, outcome.is_err() || records.has_overrun);
    part.is_last.then(|| {
        super::give_hints(args, motifs, part.usual, &progress, reporter.printer);
        // The sites before a fault count, though their record was not finished.
        Tally {
            selected: progress.selected.max(u64::from(progress.sites > 0 && !args.invert_match)),
            matches: progress.sites,
        }
    })
}

impl<'a> FileSearch<'a, '_, '_, '_> {
    fn finder(&self, alphabet: SequenceKind) -> Result<&'a SiteFinder, Halt> {
        self.motifs.finder(alphabet).map_err(Halt::Fault)
    }

    fn alphabet_of(&self, letters: &[u8]) -> SequenceKind {
        self.args.alphabet.unwrap_or_else(|| alphabet_of(letters, self.part.usual))
    }

    fn run(&mut self) -> Result<(), Halt> {
        let usual = self.finder(self.part.usual)?;
        let takes_batches = usual.context.is_some() && !self.args.circular;
        let mut irregular_until = 0;
        let mut passed_on_at = 0;
        if self.part.starts_in_record {
            self.records.resume();
            self.search_record()?;
        }
        while self.args.max_count() != Some(0) {
            // The next read may wait for a slow pipe.
            let source = &self.records.source;
            if source.offset() >= passed_on_at + READ_LEN as u64 / 4 || source.bytes().is_empty() {
                passed_on_at = source.offset();
                self.pass_on()?;
            }
            let next_is_fastq = self.records.next_is_fastq();
            let offset = self.records.source.offset();
            if let Some(letter_error) = usual.letter_error.as_ref().filter(|_| next_is_fastq.is_some()) {
                return Err(Halt::Fault(letter_error.clone()));
            }
            if let Some(is_fastq) = next_is_fastq.filter(|_| takes_batches && offset >= irregular_until) {
                match self.batch.gather(self.records.source.bytes(), is_fastq) {
                    Gathered::Regular(survey) => {
                        self.search_batch(survey)?;
                        continue;
                    }
                    Gathered::Irregular { len } => irregular_until = offset + len as u64,
                }
            }
            if !self.records.begin().map_err(Halt::Damage)? {
                break;
            }
            self.search_record()?;
        }
        Ok(())
    }

    fn pass_on(&mut self) -> Result<(), Halt> {
        self.reporter.printer.show_progress(self.records.source.position(), self.file_len);
        // Only one thread at a time may hold a long record.
        self.reporter.pass_on(self.records.copy.as_ref().is_some_and(|copy| copy.len() > READ_LEN))
    }

    /// Searches the records that have just been gathered.
    fn search_batch(&mut self, survey: Survey) -> Result<(), Halt> {
        let mut batch = std::mem::take(&mut self.batch);
        let mut done = 0;
        self.records.has_lower_case |= survey.has_lower_case;
        if survey.has_lower_case && self.args.ignore_case {
            to_upper_case(&mut batch.letters);
        }
        let share_alphabet =
            self.args.alphabet.is_some() || (survey.are_bases && self.part.usual == SequenceKind::Nucleotide);
        while let Some(first) = batch.entries.get(done) {
            let rest = &batch.entries[done..];
            let alphabet_of = |entry: &Entry| self.alphabet_of(&batch.letters[entry.letters.clone()]);
            let alphabet = if share_alphabet { self.part.usual } else { alphabet_of(first) };
            let run = &rest[..if share_alphabet {
                rest.len()
            } else {
                1 + rest[1..].iter().take_while(|entry| alphabet_of(entry) == alphabet).count()
            }];
            let letters = &mut batch.letters[first.letters.start..run[run.len() - 1].letters.end];
            if survey.has_u && alphabet == SequenceKind::Nucleotide {
                to_dna(letters);
            }
            self.search_run(self.finder(alphabet)?, letters, run, self.records.number + done as u64)?;
            done += run.len();
        }
        let last = batch.entries[done - 1].lines.clone();
        self.records.skip(done, last.start, last.end);
        self.batch = batch;
        Ok(())
    }

    /// Searches records of one alphabet, which follow `before` others.
    fn search_run(
        &mut self,
        finder: &SiteFinder,
        letters: &[u8],
        run: &[Entry],
        before: u64,
    ) -> Result<(), Halt> {
        let window = self.records.source.bytes();
        let reporter = &mut self.reporter;
        let origin = run[0].letters.start;
        let mut index = 0;
        // The current record's name, once it has a site.
        let mut id = None;
        // Whether the current record's further sites matter.
        let mut goes_on = true;
        let close = |reporter: &mut Reporter, index: usize, has_site: bool| {
            reporter.record(
                Label { id: b"", number: before + 1 + index as u64 },
                has_site,
                &window[run[index].lines.clone()],
            )
        };
        finder.sites(letters, 0..letters.len(), |site| {
            while origin + site.start as usize > run[index].letters.end {
                close(reporter, index, id.take().is_some())?;
                index += 1;
                goes_on = true;
            }
            if goes_on {
                let label = Label {
                    id: id.get_or_insert_with(|| id_of(&window[run[index].lines.clone()])),
                    number: before + 1 + index as u64,
                };
                goes_on =
                    reporter.site(label, site.at(site.start - (run[index].letters.start - origin) as u64))?;
            }
            Ok::<_, Halt>(())
        })?;
        (index..run.len()).try_for_each(|index| close(reporter, index, id.take().is_some()))
    }

    /// Whether the record seems over only because the part is.
    fn is_at_cut(&mut self) -> bool {
        self.part.ends_in_record
            && !self.records.has_overrun
            && self.records.damage.is_none()
            && self.records.is_exhausted()
    }

    /// Searches the record that has begun, in pieces.
    #[expect(clippy::too_many_lines, reason = "it is one state machine over a record's pieces")]
    fn search_record(&mut self) -> Result<(), Halt> {
        let mut letters = std::mem::take(&mut self.letters);
        let is_resumed = self.records.number == 0;
        letters.clear();
        let wanted = self
            .finder(self.part.usual)?
            .context
            .map_or(READ_LEN, |context| PIECE_LEN.max(4 * context.total()));
        let mut is_over = self.records.read(&mut letters, wanted).map_err(Halt::Damage)?;
        // The next part takes its first record to be of the usual alphabet. Where that is in doubt, this one goes on.
        if letters.len() < SAMPLE_LEN && !is_resumed && self.is_at_cut() && self.records.overrun() {
            is_over = self.records.read(&mut letters, wanted).map_err(Halt::Damage)?;
        }
        let alphabet = if is_resumed { self.part.usual } else { self.alphabet_of(&letters) };
        let finder = self.finder(alphabet)?;
        let mut spill_file = None::<File>;
        let mut has_site = false;
        let mut goes_on = true;
        let SiteContext { behind, ahead } = finder.context.unwrap_or_default();
        // `letters` start at `origin` in the sequence, and the sites that start before `from` in them are done.
        let mut origin = 0;
        let mut from = if is_resumed || self.args.circular { behind } else { 0 };
        let mut first_letters = None;
        loop {
            if self.records.has_u && alphabet == SequenceKind::Nucleotide {
                to_dna(&mut letters);
            }
            if first_letters.is_none() && (is_resumed || self.args.circular) {
                self.reporter.first_letters =
                    first_letters.insert(letters[..letters.len().min(behind + ahead)].to_vec()).clone();
            }
            if is_over && alphabet != self.part.usual && self.is_at_cut() && self.records.overrun() {
                is_over = false;
            }
            let is_whole = is_over && self.records.damage.is_none();
            let is_cut = is_over && self.is_at_cut();
            let len = origin + letters.len() as u64;
            let mut circle_len = u64::MAX;
            let mut decided = if is_over && !is_cut {
                letters.len()
            } else {
                letters.len().saturating_sub(ahead).max(from)
            };
            if let Some(first_letters) =
                first_letters.as_ref().filter(|_| self.args.circular && is_whole && len > 0)
            {
                // The starts that lacked the letters before them come round again.
                circle_len = len;
                decided += behind;
                letters.extend(first_letters.iter().cycle().take(behind + ahead));
                if origin == 0 {
                    // With the whole sequence at hand, the circle is turned so that those starts come first.
                    origin = len - behind as u64 % len;
                    letters = letters[..len as usize]
                        .iter()
                        .cycle()
                        .skip(origin as usize)
                        .take(letters.len())
                        .copied()
                        .collect();
                }
            }
            let label = Label { id: self.records.id(), number: self.records.number };
            let starts = if goes_on { from..decided } else { 0..0 };
            if spill_file.is_some() && is_over {
                self.reporter.pass_on(true)?;
            }
            let shift = if spill_file.is_some() { 0 } else { origin };
            let report = |site: Site| {
                if site.end - site.start <= circle_len {
                    has_site = true;
                    goes_on = self.reporter.site(label, site.at((shift + site.start) % circle_len))?;
                }
                if goes_on { Ok(()) } else { Err(Halt::Enough) }
            };
            let outcome = if finder.context.is_some() || (is_over && spill_file.is_none()) {
                finder.sites(&letters, starts, report)
            } else {
                // A site may be of any length, so the sequence is collected in a file.
                let mut file = spill_file.take().map_or_else(tempfile::tempfile, Ok)?;
                file.write_all(&letters)?;
                if is_over {
                    finder.sites_in_file(&Stretch { file: Arc::new(file), rest: 0..len }, report)
                } else {
                    spill_file = Some(file);
                    Ok(())
                }
            };
            match outcome {
                Err(Halt::Enough) if self.args.report().needs_one_match() && !self.args.invert_match => break,
                Ok(()) | Err(Halt::Enough) => {}
                halt => return halt,
            }
            let done = decided.saturating_sub(behind).min(letters.len());
            origin += done as u64;
            from = decided - done;
            letters.drain(..done);
            if is_cut {
                self.open = Some(OpenRecord {
                    id: self.records.id().into(),
                    letters: letters.clone(),
                    origin,
                    from,
                    has_site,
                });
            }
            if is_over {
                break;
            }
            self.pass_on()?;
            is_over = self.records.read(&mut letters, wanted).map_err(Halt::Damage)?;
        }
        self.letters = letters;
        if is_resumed {
            self.reporter.first_has_site |= has_site;
        } else if self.records.damage.is_none() {
            let text = self.records.copy.as_deref().unwrap_or_default();
            self.reporter.record(
                Label { id: self.records.id(), number: self.records.number },
                has_site,
                text,
            )?;
        } else {
            self.reporter.selected += u64::from(has_site && !self.args.invert_match);
        }
        self.records.damage.take().map_or(Ok(()), |cause| Err(Halt::Damage(cause)))
    }
}
