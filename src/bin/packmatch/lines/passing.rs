//! `--passthru` for what is not held: a long line is printed as it is searched, and a binary file as it is read.

use std::io::Read;
use std::ops::Range;

use packmatch::internals::utf8::{CHAR_LEN, char_around, complete_len};
use packmatch::internals::window_at;
use packmatch::query::Window;

use super::search::LineSearch;
use crate::printing::Printer;
use crate::reading::{FileRange, READ_LEN, Source};
use crate::schedule::Stop;

impl LineSearch<'_, '_, '_> {
    /// Prints all of a file that is not searched.
    pub fn pass_unchanged(&mut self, source: &mut Source) -> Result<(), Stop> {
        while !source.bytes().is_empty() {
            self.printer.write_text(source.bytes(), "")?;
            source.consume(source.bytes().len());
            self.pass_on()?;
            source.fill(0);
        }
        Ok(())
    }

    /// Consumes the line but for its end.
    pub(super) fn pass_long_line(
        &mut self,
        source: &mut Source,
        matched: &mut bool,
        only_context: bool,
    ) -> Result<(), Stop> {
        // Under -x, only lines that are longer than any pattern with a bound come here.
        let searches = !only_context && !self.args.line_regexp;
        let start = Window::new(source.bytes(), 0).partial(true);
        *matched = searches && self.matcher.matches_nothing_in(start);
        // The prefix is printed first, so its separator depends only on the part of the line at hand.
        let seems_to_match =
            !self.printer.is_bare() && searches && (*matched || self.matcher.query.is_match(source.bytes()));
        let place = self.place(source, 0, seems_to_match == self.args.invert_match);
        self.printer.begin_record(Some(place))?;
        if self.matcher.query.longest_len().is_some() {
            self.pass_pieces(source, matched, searches)?;
        } else {
            if self.args.line_regexp {
                self.refuse(place.offset);
            }
            self.pass_spilled(source, matched, searches)?;
        }
        Ok(self.printer.write_line_end(!source.bytes().is_empty())?)
    }

    fn pass_pieces(&mut self, source: &mut Source, matched: &mut bool, searches: bool) -> Result<(), Stop> {
        let matcher = self.matcher;
        let mut written_len = 0;
        self.in_pieces(source, |search, _, piece, progress| {
            let printer = &mut *search.printer;
            // A replacement takes whole characters, so none is searched or printed in part.
            let text = if progress.is_last { piece } else { &piece[..complete_len(piece)] };
            let mut written = (written_len - progress.origin) as usize;
            let pass_hit = |hit| {
                *matched = true;
                printer.write_up_to_match(text, &mut written, hit)
            };
            let from =
                if searches { matcher.hits_in(window_at(text, progress), pass_hit)? } else { text.len() };
            let decided = char_around(text, from.min(text.len())).start.max(written);
            printer.write_text(&text[written..decided], "")?;
            written_len = progress.origin + decided as u64;
            Ok(from)
        })
    }

    fn pass_spilled(&mut self, source: &mut Source, matched: &mut bool, searches: bool) -> Result<(), Stop> {
        let line = self.spill(source)?;
        let mut written = 0;
        let matcher = self.matcher;
        let plain = |printer: &mut Printer, piece: &[u8]| printer.write_text(piece, "");
        let hits = searches.then(|| matcher.hits_in_file(line.clone())).transpose();
        for hit in hits.map_err(|error| self.fail_to_read(&error))?.into_iter().flatten() {
            let hit = hit.map_err(|error| self.fail_to_read(&error))?;
            *matched = true;
            let replacement = self.printer.style.replacement(hit.pattern);
            let Some(replacement) = replacement.filter(|_| hit.start() < hit.end()) else { continue };
            let start = self.char_in_file(&line, hit.start())?.start;
            let end = self.char_in_file(&line, hit.end())?.end;
            if end > written {
                self.copy_from(&line, written..start.max(written), READ_LEN as u64, plain)?;
                self.printer.match_text(replacement)?;
                written = end;
            }
        }
        self.copy_from(&line, written..line.rest.end - line.rest.start, READ_LEN as u64, plain)
    }

    /// The character that a replacement must not split at the offset `at` of a line, or the empty range there.
    fn char_in_file(&mut self, line: &FileRange, at: u64) -> Result<Range<u64>, Stop> {
        let start = at.saturating_sub(CHAR_LEN as u64);
        let end = (at + CHAR_LEN as u64).min(line.rest.end - line.rest.start);
        let around = &mut [0; 2 * CHAR_LEN][..(end - start) as usize];
        let mut reader = FileRange { rest: line.rest.start + start..line.rest.start + end, ..line.clone() };
        reader.read_exact(around).map_err(|error| self.fail_to_read(&error))?;
        let at = (at - start) as usize;
        let char = self.printer.style.replaced_span(around, at..at);
        Ok(start + char.start as u64..start + char.end as u64)
    }
}
