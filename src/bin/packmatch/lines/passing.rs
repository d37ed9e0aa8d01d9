//! `--passthru` for a line that is too long to hold: it is printed as it is searched.

use packmatch::memchr;
use packmatch::query::Window;

use super::search::LineSearch;
use crate::printing::Printer;
use crate::reading::{READ_LEN, Source};
use crate::schedule::Stop;

impl LineSearch<'_, '_, '_> {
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
        let mut from = 0;
        let mut written = 0;
        loop {
            let newline = memchr(b'\n', source.bytes());
            let text = &source.bytes()[..newline.unwrap_or(source.bytes().len())];
            let is_last = newline.is_some() || source.ended();
            from = match searches {
                false => text.len(),
                true => matcher.hits_in(Window::new(text, from).partial(!is_last), |hit| {
                    let [start, end] = [hit.start(), hit.end()].map(|at| at.max(written));
                    *matched = true;
                    self.printer.write_text(&text[written..start], "")?;
                    written = end;
                    self.printer.match_text(
                        self.printer.style.replacement(hit.pattern()).unwrap_or(&text[start..end]),
                    )
                })?,
            }
            .min(text.len());
            self.printer.write_text(&text[written..from.max(written)], "")?;
            if is_last {
                self.consume(source, text.len());
                return Ok(());
            }
            let done = from.saturating_sub(matcher.query.look_behind());
            written = from.max(written) - done;
            from -= done;
            self.consume(source, done);
            self.fill(source, matcher.query.look_ahead().unwrap_or(0))?;
        }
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
            if let Some(replacement) =
                self.printer.style.replacement(hit.pattern()).filter(|_| hit.start() < hit.end())
            {
                self.copy_from(
                    &line,
                    std::mem::replace(&mut written, hit.end())..hit.start(),
                    READ_LEN as u64,
                    plain,
                )?;
                self.printer.match_text(replacement)?;
            }
        }
        self.copy_from(&line, written..line.rest.end - line.rest.start, READ_LEN as u64, plain)
    }
}
