//! The answers for some rows, as Arrow lays them out. Offsets have 64 bits.

use std::ops::Range;

use arrow_buffer::{BooleanBufferBuilder, Buffer, NullBufferBuilder};
use arrow_data::ArrayData;
use arrow_schema::DataType;
use pyo3::prelude::*;

use super::chunk::Chunk;
use super::rows::{Finding, Need};
use crate::haystack::{CharCounter, out_of_memory, whole_chars};
use crate::replace::{Replacements, Splicer, append};
use crate::value_error;

pub enum Question {
    Contains,
    Count,
    Find,
    PatternIndex,
    Extract,
    ExtractAll,
    Replace(Replacements),
}

impl Question {
    pub fn need(&self) -> Need {
        match self {
            Question::Contains => Need::Any,
            Question::Count => Need::Count,
            Question::Find | Question::PatternIndex | Question::Extract => Need::First,
            Question::ExtractAll | Question::Replace(_) => Need::All,
        }
    }

    fn gives_numbers(&self) -> bool {
        matches!(self, Question::Count | Question::Find | Question::PatternIndex)
    }
}

/// Each question fills only the fields that its type has.
pub struct Values {
    nulls: NullBufferBuilder,
    flags: BooleanBufferBuilder,
    numbers: Vec<i64>,
    text: Vec<u8>,
    /// The offsets around the strings in `text`, and around the lists of strings.
    strings: Vec<i64>,
    lists: Vec<i64>,
}

fn append_offsets(all: &mut Vec<i64>, more: &[i64]) -> PyResult<Range<usize>> {
    let shift = all[all.len() - 1] - more[0];
    all.try_reserve(more.len()).map_err(out_of_memory)?;
    all.extend(more[1..].iter().map(|offset| offset + shift));
    Ok(more[0] as usize..more[more.len() - 1] as usize)
}

impl Values {
    pub fn new(rows: usize) -> Values {
        let (nulls, flags) = (NullBufferBuilder::new(rows), BooleanBufferBuilder::new(0));
        Values { nulls, flags, numbers: Vec::new(), text: Vec::new(), strings: vec![0], lists: vec![0] }
    }

    pub fn len(&self) -> usize {
        self.nulls.len()
    }

    /// `findings` are in order. In text, a match that cuts characters grows to hold them.
    pub fn of(
        question: &Question,
        chunk: &Chunk,
        rows: Range<usize>,
        mut findings: &[Finding],
        is_text: bool,
    ) -> PyResult<Values> {
        let mut all = Values::new(rows.len());
        if matches!(question, Question::Contains) && chunk.validity.is_none() && chunk.is_valid(0) {
            all.nulls.append_n_non_nulls(rows.len());
            all.flags.append_n(rows.len(), false);
            findings.iter().for_each(|own| all.flags.set_bit(own.0 - rows.start, true));
            return Ok(all);
        }
        if matches!(question, Question::Replace(_)) {
            all.text.try_reserve(chunk.weight(rows.clone()) / 8 * 9).map_err(out_of_memory)?;
        }
        for row in rows {
            let own = findings
                .split_off(..findings.iter().take_while(|own| own.0 == row).count())
                .unwrap_or_default();
            if chunk.is_valid(row) {
                all.push(question, || chunk.row(row), own, is_text)?;
            } else {
                all.push_null(question);
            }
        }
        Ok(all)
    }

    pub fn push_null(&mut self, question: &Question) {
        self.nulls.append_null();
        match question {
            Question::Contains => self.flags.append(false),
            Question::Count => self.numbers.push(0),
            Question::Find | Question::PatternIndex => self.numbers.push(-1),
            Question::Extract | Question::Replace(_) => self.strings.push(self.text.len() as i64),
            Question::ExtractAll => self.lists.push(self.strings.len() as i64 - 1),
        }
    }

    #[inline]
    fn push<'a>(
        &mut self,
        question: &Question,
        row: impl Fn() -> PyResult<&'a [u8]>,
        findings: &[Finding],
        is_text: bool,
    ) -> PyResult<()> {
        match (question, findings.first().map(|own| own.1)) {
            (Question::PatternIndex | Question::Extract, None) => {
                self.push_null(question);
                return Ok(());
            }
            (Question::Contains, first) => self.flags.append(first.is_some()),
            (Question::Count, first) => self.numbers.push(first.map_or(0, |own| own.0 as i64)),
            (Question::Find, None) => self.numbers.push(-1),
            (Question::Find, Some((start, ..))) if !is_text => self.numbers.push(start as i64),
            (Question::Find, Some((start, ..))) => {
                self.numbers.push(CharCounter::default().span(row()?, start, start).0 as i64)
            }
            (Question::PatternIndex, Some((_, _, pattern, _))) => self.numbers.push(pattern as i64),
            (Question::Extract | Question::ExtractAll, _) => {
                for &(_, (start, end, ..)) in findings {
                    let span = if is_text { whole_chars(row()?, start..end) } else { start..end };
                    append(&mut self.text, &row()?[span])?;
                    append(&mut self.strings, &[self.text.len() as i64])?;
                }
                self.lists.extend(
                    matches!(question, Question::ExtractAll).then_some(self.strings.len() as i64 - 1),
                );
            }
            (Question::Replace(replacements), _) => {
                let row = row()?;
                let mut splicer = Splicer::new(replacements, is_text);
                findings.iter().try_for_each(|&(_, found)| splicer.replace(row, found, &mut self.text))?;
                splicer.finish(row, &mut self.text)?;
                self.strings.push(self.text.len() as i64);
            }
        }
        self.nulls.append_non_null();
        Ok(())
    }

    /// Makes room for the text of all these.
    pub fn reserve(&mut self, parts: &[Values]) -> PyResult<()> {
        self.text.try_reserve(parts.iter().map(|own| own.text.len()).sum()).map_err(out_of_memory)
    }

    pub fn extend(&mut self, question: &Question, other: &Values, rows: Range<usize>) -> PyResult<()> {
        match other.nulls.as_slice() {
            None => self.nulls.append_n_non_nulls(rows.len()),
            Some(_) => rows.clone().for_each(|row| self.nulls.append(other.nulls.is_valid(row))),
        }
        let strings = match question {
            Question::Contains => {
                self.flags.append_packed_range(rows, other.flags.as_slice());
                return Ok(());
            }
            _ if question.gives_numbers() => return append(&mut self.numbers, &other.numbers[rows]),
            Question::ExtractAll => append_offsets(&mut self.lists, &other.lists[rows.start..=rows.end])?,
            _ => rows,
        };
        append(
            &mut self.text,
            &other.text[append_offsets(&mut self.strings, &other.strings[strings.start..=strings.end])?],
        )
    }

    pub fn finish(mut self, question: &Question, is_text: bool) -> PyResult<ArrayData> {
        let (len, nulls) = (self.len(), self.nulls.finish());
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
            _ => strings,
        };
        builder.nulls(nulls).build().map_err(not_text)
    }
}
