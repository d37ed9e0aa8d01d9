//! Searches the records of a file, or of a part of one.

use std::fs::File;
use std::io::Write;
use std::sync::Arc;

use super::bases::{SAMPLE_LEN, alphabet_of, usual_alphabet};
use super::batch::{Batch, Entry};
use super::ledger::{Halt, Label, Ledger};
use super::letters::{to_dna, to_upper_case};
use super::motifs::Motifs;
use super::parts::{Open, Part};
use super::records::{Records, id_of};
use super::sites::{Searcher, Site};
use crate::args::{Alphabet, Args, Report};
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
    ledger: Ledger<'a, 'p, 's>,
    file_len: Option<u64>,
    batch: Batch,
    /// The letters that have not been searched to their end.
    letters: Vec<u8>,
    open: Option<Open>,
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
    let (ledger, (batch, letters, open)) =
        (Ledger::new(args, motifs, printer, part, is_first), Default::default());
    let mut search = FileSearch { args, motifs, part, records, ledger, file_len, batch, letters, open };
    let outcome = if search.ledger.is_moot() { Ok(()) } else { search.run() };
    let FileSearch { records, mut ledger, open, .. } = search;
    match (ledger.catch_up(), &outcome) {
        (Ok(()), Err(Halt::Damage(cause))) => ledger.fail(Label(records.id(), records.number), cause),
        (Ok(()), Err(Halt::Fault(cause))) => ledger.printer.fail(cause),
        _ => {}
    }
    let progress =
        ledger.close(records.number, open, records.has_lower_case, outcome.is_err() || records.has_overrun);
    part.is_last.then(|| {
        super::give_hints(args, motifs, part.usual, &progress, ledger.printer);
        // The sites before a fault count, though their record was not finished.
        Tally {
            selected: progress.selected.max(u64::from(progress.sites > 0 && !args.invert_match)),
            matches: progress.sites,
        }
    })
}

impl<'a> FileSearch<'a, '_, '_, '_> {
    fn searcher(&self, alphabet: Alphabet) -> Result<&'a Searcher, Halt> {
        self.motifs.searcher(alphabet).map_err(Halt::Fault)
    }

    fn alphabet_of(&self, letters: &[u8]) -> Alphabet {
        self.args.alphabet.unwrap_or_else(|| alphabet_of(letters, self.part.usual))
    }

    fn run(&mut self) -> Result<(), Halt> {
        let usual = self.searcher(self.part.usual)?;
        let (takes_batches, mut careful_until, mut passed_on_at) =
            (usual.context.is_some() && !self.args.circular, 0, 0);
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
            let (format, offset) = (self.records.next_is_fastq(), self.records.source.offset());
            if let Some(misfit) = usual.misfit.as_ref().filter(|_| format.is_some()) {
                return Err(Halt::Fault(misfit.clone()));
            }
            if let Some(is_fastq) = format.filter(|_| takes_batches && offset >= careful_until) {
                match self.search_batch(is_fastq)? {
                    Ok(()) => continue,
                    Err(len) => careful_until = offset + len as u64,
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
        self.ledger.printer.show_progress(self.records.source.position(), self.file_len);
        // Only one thread at a time may hold a long record.
        self.ledger.pass_on(self.records.copy.as_ref().is_some_and(|copy| copy.len() > READ_LEN))
    }

    /// The inner error is that of [`Batch::gather`].
    fn search_batch(&mut self, is_fastq: bool) -> Result<Result<(), usize>, Halt> {
        let survey = match self.batch.gather(self.records.source.bytes(), is_fastq) {
            Ok(survey) => survey,
            Err(len) => return Ok(Err(len)),
        };
        let (mut batch, mut done) = (std::mem::take(&mut self.batch), 0);
        self.records.has_lower_case |= survey.has_lower_case;
        if survey.has_lower_case && self.args.ignore_case {
            to_upper_case(&mut batch.letters);
        }
        let are_alike =
            self.args.alphabet.is_some() || (survey.are_bases && self.part.usual == Alphabet::Nucleotide);
        while let Some(first) = batch.entries.get(done) {
            let (rest, alphabet_of) = (&batch.entries[done..], |entry: &Entry| {
                self.alphabet_of(&batch.letters[entry.letters.clone()])
            });
            let alphabet = if are_alike { self.part.usual } else { alphabet_of(first) };
            let run = &rest[..if are_alike {
                rest.len()
            } else {
                1 + rest[1..].iter().take_while(|own| alphabet_of(own) == alphabet).count()
            }];
            let letters = &mut batch.letters[first.letters.start..run[run.len() - 1].letters.end];
            if survey.has_u && alphabet == Alphabet::Nucleotide {
                to_dna(letters);
            }
            self.search_run(self.searcher(alphabet)?, letters, run, self.records.number + done as u64)?;
            done += run.len();
        }
        let last = batch.entries[done - 1].lines.clone();
        self.records.skip(done, last.start, last.end);
        self.batch = batch;
        Ok(Ok(()))
    }

    /// Searches records of one alphabet, which follow `before` others.
    fn search_run(
        &mut self,
        searcher: &Searcher,
        letters: &[u8],
        run: &[Entry],
        before: u64,
    ) -> Result<(), Halt> {
        let (window, ledger, origin) = (self.records.source.bytes(), &mut self.ledger, run[0].letters.start);
        // The current record, its name once it has a site, and whether its further sites matter.
        let (mut index, mut id, mut goes_on) = (0, None, true);
        let close = |ledger: &mut Ledger, index: usize, has_site: bool| {
            ledger.record(Label(b"", before + 1 + index as u64), has_site, &window[run[index].lines.clone()])
        };
        searcher.sites(letters, 0..letters.len(), |site| {
            while origin + site.start as usize > run[index].letters.end {
                close(ledger, index, id.take().is_some())?;
                (index, goes_on) = (index + 1, true);
            }
            if goes_on {
                let label = Label(
                    id.get_or_insert_with(|| id_of(&window[run[index].lines.clone()])),
                    before + 1 + index as u64,
                );
                goes_on =
                    ledger.site(label, site.at(site.start - (run[index].letters.start - origin) as u64))?;
            }
            Ok::<_, Halt>(())
        })?;
        (index..run.len()).try_for_each(|index| close(ledger, index, id.take().is_some()))
    }

    /// Whether the record seems over only because the part is.
    fn is_at_cut(&mut self) -> bool {
        self.part.ends_in_record
            && !self.records.has_overrun
            && self.records.damage.is_none()
            && self.records.is_exhausted()
    }

    /// Searches the record that has begun, in pieces.
    fn search_record(&mut self) -> Result<(), Halt> {
        let (mut letters, is_resumed) = (std::mem::take(&mut self.letters), self.records.number == 0);
        letters.clear();
        let wanted = self
            .searcher(self.part.usual)?
            .context
            .map_or(READ_LEN, |(behind, ahead)| PIECE_LEN.max(4 * (behind + ahead)));
        let mut is_over = self.records.read(&mut letters, wanted).map_err(Halt::Damage)?;
        // The next part takes its first record to be of the usual alphabet. Where that is in doubt, this one goes on.
        if letters.len() < SAMPLE_LEN && !is_resumed && self.is_at_cut() && self.records.overrun() {
            is_over = self.records.read(&mut letters, wanted).map_err(Halt::Damage)?;
        }
        let alphabet = if is_resumed { self.part.usual } else { self.alphabet_of(&letters) };
        let (searcher, mut aside, mut has_site, mut goes_on) =
            (self.searcher(alphabet)?, None::<File>, false, true);
        let (behind, ahead) = searcher.context.unwrap_or((0, 0));
        let (mut origin, mut from, mut first) =
            (0, if is_resumed || self.args.circular { behind } else { 0 }, None);
        loop {
            if self.records.has_u && alphabet == Alphabet::Nucleotide {
                to_dna(&mut letters);
            }
            if first.is_none() && (is_resumed || self.args.circular) {
                self.ledger.first_letters =
                    first.insert(letters[..letters.len().min(behind + ahead)].to_vec()).clone();
            }
            if is_over && alphabet != self.part.usual && self.is_at_cut() && self.records.overrun() {
                is_over = false;
            }
            let is_whole = is_over && self.records.damage.is_none();
            let is_cut = is_over && self.is_at_cut();
            let (len, mut circle) = (origin + letters.len() as u64, u64::MAX);
            let mut decided = if is_over && !is_cut {
                letters.len()
            } else {
                letters.len().saturating_sub(ahead).max(from)
            };
            if let Some(first) = first.as_ref().filter(|_| self.args.circular && is_whole && len > 0) {
                // The starts that lacked the letters before them come round again.
                (circle, decided) = (len, decided + behind);
                letters.extend(first.iter().cycle().take(behind + ahead));
                if origin == 0 {
                    // With all at hand, the circle is turned so that they come first.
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
            let label = Label(self.records.id(), self.records.number);
            let starts = if goes_on { from..decided } else { 0..0 };
            if aside.is_some() && is_over {
                self.ledger.pass_on(true)?;
            }
            let shift = if aside.is_some() { 0 } else { origin };
            let report = |site: Site| {
                if site.end - site.start <= circle {
                    has_site = true;
                    goes_on = self.ledger.site(label, site.at((shift + site.start) % circle))?;
                }
                if goes_on { Ok(()) } else { Err(Halt::Enough) }
            };
            let outcome = if searcher.context.is_some() || (is_over && aside.is_none()) {
                searcher.sites(&letters, starts, report)
            } else {
                let mut file = aside.take().map_or_else(tempfile::tempfile, Ok)?;
                file.write_all(&letters)?;
                if is_over {
                    searcher.sites_in_file(&Stretch { file: Arc::new(file), rest: 0..len }, report)
                } else {
                    aside = Some(file);
                    Ok(())
                }
            };
            match outcome {
                Err(Halt::Enough) if self.args.report().needs_one_match() && !self.args.invert_match => break,
                Ok(()) | Err(Halt::Enough) => {}
                halt => return halt,
            }
            let done = decided.saturating_sub(behind).min(letters.len());
            (origin, from) = (origin + done as u64, decided - done);
            letters.drain(..done);
            if is_cut {
                self.open = Some(Open {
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
            self.ledger.first_has_site |= has_site;
        } else if self.records.damage.is_none() {
            let text = self.records.copy.as_deref().unwrap_or_default();
            self.ledger.record(Label(self.records.id(), self.records.number), has_site, text)?;
        } else {
            self.ledger.selected += u64::from(has_site && !self.args.invert_match);
        }
        self.records.damage.take().map_or(Ok(()), |cause| Err(Halt::Damage(cause)))
    }
}
