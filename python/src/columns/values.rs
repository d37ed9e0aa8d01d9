//! The answers for some rows, as Arrow lays them out. Offsets have 64 bits.

use std::ops::Range;

use arrow_buffer::{BooleanBufferBuilder, Buffer, NullBufferBuilder};
use arrow_data::ArrayData;
use arrow_schema::{ArrowError, DataType, Field};
use packmatch::internals::replace::Splicer;
use packmatch::internals::utf8::whole_chars;
use pyo3::prelude::*;

use super::chunk::Chunk;
use super::rows::{Finding, Need};
use crate::haystack::CharCounter;
use crate::memory::{append, out_of_memory};
use crate::replace::Replacements;
use crate::value_error;

const FIELDS: [&str; 4] = ["start", "end", "pattern", "distance"];

/// The function of `packmatch.columns` that was called.
pub enum Question {
    Contains,
    Count,
    Find,
    PatternIndex,
    Extract,
    ExtractAll,
    Matches { has_strands: bool },
    Replace(Replacements),
}

impl Question {
    pub fn need(&self) -> Need {
        match self {
            Question::Contains => Need::Any,
            Question::Count => Need::Count,
            Question::Find | Question::PatternIndex | Question::Extract => Need::First,
            Question::ExtractAll | Question::Matches { .. } | Question::Replace(_) => Need::All,
        }
    }

    fn gives_numbers(&self) -> bool {
        matches!(self, Question::Count | Question::Find | Question::PatternIndex)
    }
}

/// The answers for some rows. Each question fills only the fields that its type has.
pub struct Values {
    nulls: NullBufferBuilder,
    flags: BooleanBufferBuilder,
    numbers: Vec<i64>,
    text: Vec<u8>,
    /// The offsets around the strings in `text`.
    strings: Vec<i64>,
    /// For each match, the numbers of [`FIELDS`], and 1 if it is on the minus strand.
    matches: Vec<[i64; 5]>,
    /// The offsets around the lists in `strings`, or in `matches`.
    lists: Vec<i64>,
}

/// Appends the offsets `more`, shifted to go on from the last. Returns the range that they spanned before.
fn append_offsets(offsets: &mut Vec<i64>, more: &[i64]) -> PyResult<Range<usize>> {
    let shift = offsets[offsets.len() - 1] - more[0];
    offsets.try_reserve(more.len()).map_err(out_of_memory)?;
    offsets.extend(more[1..].iter().map(|offset| offset + shift));
    Ok(more[0] as usize..more[more.len() - 1] as usize)
}

impl Values {
    pub fn new(rows: usize) -> Values {
        Values {
            nulls: NullBufferBuilder::new(rows),
            flags: BooleanBufferBuilder::new(0),
            numbers: Vec::new(),
            text: Vec::new(),
            strings: vec![0],
            matches: Vec::new(),
            lists: vec![0],
        }
    }

    pub fn len(&self) -> usize {
        self.nulls.len()
    }

    /// The answers for `rows`, whose `findings` are in order. In text, a match that cuts characters grows to hold them.
    pub fn of(
        question: &Question,
        chunk: &Chunk,
        rows: Range<usize>,
        mut findings: &[Finding],
        is_text: bool,
    ) -> PyResult<Values> {
        let mut answers = Values::new(rows.len());
        if matches!(question, Question::Contains) && chunk.validity.is_none() && chunk.is_valid(0) {
            answers.nulls.append_n_non_nulls(rows.len());
            answers.flags.append_n(rows.len(), false);
            findings.iter().for_each(|finding| answers.flags.set_bit(finding.row - rows.start, true));
            return Ok(answers);
        }
        if matches!(question, Question::Replace(_)) {
            answers.text.try_reserve(chunk.estimated_bytes(rows.clone()) / 8 * 9).map_err(out_of_memory)?;
        }
        for row in rows {
            let count = findings.iter().take_while(|finding| finding.row == row).count();
            let in_row = findings.split_off(..count).unwrap_or_default();
            if chunk.is_valid(row) {
                answers.push(question, || chunk.row(row), in_row, is_text)?;
            } else {
                answers.push_null(question);
            }
        }
        Ok(answers)
    }

    pub fn push_null(&mut self, question: &Question) {
        self.nulls.append_null();
        match question {
            Question::Contains => self.flags.append(false),
            Question::Count => self.numbers.push(0),
            Question::Find | Question::PatternIndex => self.numbers.push(-1),
            Question::Extract | Question::Replace(_) => self.strings.push(self.text.len() as i64),
            Question::ExtractAll => self.lists.push(self.strings.len() as i64 - 1),
            Question::Matches { .. } => self.lists.push(self.matches.len() as i64),
        }
    }

    /// Adds the answer for a row that is not null. Only some questions need its bytes, which `row` gives.
    #[inline]
    fn push<'a>(
        &mut self,
        question: &Question,
        row: impl Fn() -> PyResult<&'a [u8]>,
        findings: &[Finding],
        is_text: bool,
    ) -> PyResult<()> {
        let mut matches = findings.iter().filter_map(Finding::as_match);
        match question {
            Question::PatternIndex | Question::Extract if findings.is_empty() => {
                self.push_null(question);
                return Ok(());
            }
            Question::Contains => self.flags.append(!findings.is_empty()),
            Question::Count => self.numbers.push(findings.first().map_or(0, Finding::count) as i64),
            Question::Find => self.numbers.push(match matches.next().map(|found| found.start()) {
                None => -1,
                Some(start) if is_text => CharCounter::default().span(row()?, start..start).start as i64,
                Some(start) => start as i64,
            }),
            Question::PatternIndex => {
                self.numbers.push(matches.next().map_or(-1, |found| found.pattern() as i64))
            }
            Question::Extract | Question::ExtractAll => {
                for found in matches {
                    let span = if is_text { whole_chars(row()?, found.range()) } else { found.range() };
                    append(&mut self.text, &row()?[span])?;
                    append(&mut self.strings, &[self.text.len() as i64])?;
                }
                if matches!(question, Question::ExtractAll) {
                    self.lists.push(self.strings.len() as i64 - 1);
                }
            }
            Question::Matches { has_strands } => {
                self.push_matches(row()?, findings, is_text && !has_strands)?
            }
            Question::Replace(replacements) => {
                let row = row()?;
                let mut splicer = Splicer::new(&mut self.text, 0);
                matches.try_for_each(|found| replacements.apply(&mut splicer, row, found))?;
                splicer.finish(row).map_err(out_of_memory)?;
                self.strings.push(self.text.len() as i64);
            }
        }
        self.nulls.append_non_null();
        Ok(())
    }

    fn push_matches(&mut self, row: &[u8], findings: &[Finding], counts_chars: bool) -> PyResult<()> {
        let mut counter = CharCounter::default();
        for (finding, found) in findings.iter().filter_map(|finding| Some((finding, finding.as_match()?))) {
            let span = if counts_chars { counter.span(row, found.range()) } else { found.range() };
            let fields = [
                span.start,
                span.end,
                found.pattern(),
                found.distance(),
                finding.is_on_minus_strand().into(),
            ];
            append(&mut self.matches, &[fields.map(|field| field as i64)])?;
        }
        append(&mut self.lists, &[self.matches.len() as i64])
    }

    /// Makes room for the text of all `parts`.
    pub fn reserve(&mut self, parts: &[Values]) -> PyResult<()> {
        self.text.try_reserve(parts.iter().map(|part| part.text.len()).sum()).map_err(out_of_memory)
    }

    /// Appends some rows of `source`.
    pub fn extend(&mut self, question: &Question, source: &Values, rows: Range<usize>) -> PyResult<()> {
        match source.nulls.as_slice() {
            None => self.nulls.append_n_non_nulls(rows.len()),
            Some(_) => rows.clone().for_each(|row| self.nulls.append(source.nulls.is_valid(row))),
        }
        let strings = match question {
            Question::Contains => {
                self.flags.append_packed_range(rows, source.flags.as_slice());
                return Ok(());
            }
            _ if question.gives_numbers() => return append(&mut self.numbers, &source.numbers[rows]),
            Question::Matches { .. } => {
                let matches = append_offsets(&mut self.lists, &source.lists[rows.start..=rows.end])?;
                return append(&mut self.matches, &source.matches[matches]);
            }
            Question::ExtractAll => append_offsets(&mut self.lists, &source.lists[rows.start..=rows.end])?,
            _ => rows,
        };
        let bytes = append_offsets(&mut self.strings, &source.strings[strings.start..=strings.end])?;
        append(&mut self.text, &source.text[bytes])
    }

    pub fn finish(mut self, question: &Question, is_text: bool) -> PyResult<ArrayData> {
        let len = self.len();
        let nulls = self.nulls.finish();
        let of_type = |data_type, len, buffers| ArrayData::builder(data_type).len(len).buffers(buffers);
        let string_type = if is_text { DataType::LargeUtf8 } else { DataType::LargeBinary };
        let strings = of_type(
            string_type.clone(),
            self.strings.len() - 1,
            vec![Buffer::from_vec(self.strings), Buffer::from_vec(self.text)],
        );
        let not_text = |_| {
            value_error(
                "a result is not valid UTF-8, which Arrow's strings must be; is there a lone surrogate?",
            )
        };
        let builder = match question {
            Question::Contains => of_type(DataType::Boolean, len, vec![self.flags.finish().into_inner()]),
            _ if question.gives_numbers() => {
                of_type(DataType::Int64, len, vec![Buffer::from_vec(self.numbers)])
            }
            Question::ExtractAll => {
                of_type(DataType::new_large_list(string_type, true), len, vec![Buffer::from_vec(self.lists)])
                    .add_child_data(strings.build().map_err(not_text)?)
            }
            Question::Matches { has_strands } => {
                let structs = structs_of(&self.matches, *has_strands).map_err(value_error)?;
                let list_type = DataType::new_large_list(structs.data_type().clone(), true);
                of_type(list_type, len, vec![Buffer::from_vec(self.lists)]).add_child_data(structs)
            }
            _ => strings,
        };
        builder.nulls(nulls).build().map_err(not_text)
    }
}

fn structs_of(matches: &[[i64; 5]], has_strands: bool) -> Result<ArrayData, ArrowError> {
    let of_type = |data_type, buffers| ArrayData::builder(data_type).len(matches.len()).buffers(buffers);
    let mut fields = Vec::new();
    let mut children = Vec::new();
    for (place, name) in FIELDS.into_iter().enumerate() {
        fields.push(Field::new(name, DataType::Int64, true));
        children.push(
            of_type(DataType::Int64, vec![matches.iter().map(|numbers| numbers[place]).collect()]).build()?,
        );
    }
    if has_strands {
        let signs = matches.iter().map(|&[.., is_minus]| if is_minus == 1 { b'-' } else { b'+' });
        fields.push(Field::new("strand", DataType::LargeUtf8, true));
        children.push(
            of_type(DataType::LargeUtf8, vec![(0..=matches.len() as i64).collect(), signs.collect()])
                .build()?,
        );
    }
    of_type(DataType::Struct(fields.into()), Vec::new()).child_data(children).build()
}
