//! The search of whole columns: `arrow` and `chunk` give the rows, `rows` finds matches on `threads`, `values` makes
//! answers of them, and `result` hands those to Python.

mod arrow;
mod chunk;
mod result;
mod rows;
mod threads;
mod values;

use std::ops::Range;

use pyo3::prelude::*;
use pyo3::types::PyList;
pub use result::Column;

use crate::clock::Clock;
use crate::haystack::{Kind, out_of_memory};
use crate::patterns::{Patterns, Syntax};
use crate::replace::Replacements;
use crate::searcher::Searcher;
use crate::value_error;
use arrow::Strings;
use chunk::{Chunk, Codes, Copied};
use rows::RowSearch;
use values::{Question, Values};

/// The most rows of a task, and about its bytes. Signals are handled between tasks.
const TASK_ROWS: usize = 4096;
const TASK_LEN: usize = 128 << 10;

/// Fewer bytes are not worth another thread.
const THREAD_LEN: usize = 1 << 20;

struct Search<'a> {
    patterns: &'a Patterns,
    question: Question,
    is_text: bool,
    threads: Option<usize>,
}

impl Search<'_> {
    fn of_rows(&self, chunks: &[&Chunk]) -> PyResult<Values> {
        let (mut tasks, mut weight) = (Vec::<(&Chunk, Range<usize>)>::new(), 0usize);
        for &chunk in chunks {
            let own = chunk.weight(0..chunk.len);
            let rows = (TASK_LEN / (own / chunk.len.max(1)).max(1)).clamp(1, TASK_ROWS);
            tasks.extend(
                (0..chunk.len).step_by(rows).map(|start| (chunk, start..chunk.len.min(start + rows))),
            );
            weight = weight.saturating_add(own);
        }
        let cores =
            || self.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        let threads = if weight < THREAD_LEN { 1 } else { cores().min(2 * weight / THREAD_LEN) };
        let parts = threads::map(tasks.len(), threads, |index, clock| {
            let ((chunk, rows), &Search { patterns, is_text, .. }) = (tasks[index].clone(), self);
            let mut search = RowSearch {
                patterns,
                need: self.question.need(),
                is_text,
                findings: Vec::new(),
                clock: clock.fork(),
                narrowed: Vec::new(),
            };
            search.search(chunk, rows.clone())?;
            search.findings.sort_by_key(|own| own.0);
            Values::of(&self.question, chunk, rows, &search.findings, is_text)
        })?;
        let (mut all, mut clock) = (Values::new(0), Clock::default());
        all.reserve(&parts)?;
        for part in parts {
            all.extend(&self.question, &part, 0..part.len())?;
            clock.poll()?;
        }
        Ok(all)
    }

    /// Chunks that follow each other with one dictionary share its search.
    fn of_chunks(&self, chunks: &[(Chunk, Option<Codes>)]) -> PyResult<Values> {
        let len = chunks.iter().fold(0usize, |len, own| {
            len.saturating_add(own.1.as_ref().map_or(own.0.len, |codes| codes.chunk.len))
        });
        // A column of nulls can claim any length.
        Vec::<i64>::new().try_reserve_exact(len).map_err(out_of_memory)?;
        if chunks.iter().all(|own| own.1.is_none()) {
            return self.of_rows(&Vec::from_iter(chunks.iter().map(|own| &own.0)));
        }
        let (mut all, mut clock) = (Values::new(len), Clock::default());
        for alike in chunks.chunk_by(|a, b| a.0 == b.0) {
            let distinct = self.of_rows(&[&alike[0].0])?;
            for codes in alike.iter().filter_map(|own| own.1.as_ref()) {
                for row in 0..codes.chunk.len {
                    match codes.get(row, distinct.len())? {
                        Some(code) => all.extend(&self.question, &distinct, code..code + 1)?,
                        None => all.push_null(&self.question),
                    }
                    if row % TASK_ROWS == 0 {
                        clock.poll()?;
                    }
                }
            }
        }
        Ok(all)
    }
}

/// `column` has the Arrow interface, or is a list. With `wildcards_on_bytes`,
/// wildcards, and patterns of which some are not UTF-8, take a string's bytes.
#[pyfunction]
#[pyo3(signature = (column, searcher, question, *, replacements = None, threads = None, wildcards_on_bytes = false))]
pub fn _search_column(
    column: &Bound<'_, PyAny>,
    searcher: &Searcher,
    question: &str,
    replacements: Option<&Bound<'_, PyAny>>,
    threads: Option<isize>,
    wildcards_on_bytes: bool,
) -> PyResult<Column> {
    let (copied, imported);
    let (chunks, has_text) = if column.is_instance_of::<PyList>() {
        copied = Copied::new(column)?;
        (vec![(copied.chunk(), None)], copied.is_text)
    } else {
        imported = Strings::import(column)?;
        (imported.chunks()?, imported.is_text || imported.is_null())
    };
    let patterns = &searcher.patterns;
    let is_text = has_text
        && !(wildcards_on_bytes
            && (patterns.syntax == Syntax::Wildcard || patterns.query_for(Kind::Utf8).is_err()));
    let question = match (question, replacements) {
        ("contains", _) => Question::Contains,
        ("count", _) => Question::Count,
        ("find", _) => Question::Find,
        ("pattern_index", _) => Question::PatternIndex,
        ("extract", _) => Question::Extract,
        ("extract_all", _) => Question::ExtractAll,
        ("replace", Some(replacements)) => {
            Question::Replace(Replacements::new(searcher, replacements, is_text)?)
        }
        _ => return Err(value_error(format!("{question} is no function of columns, or lacks an argument"))),
    };
    if threads.is_some_and(|count| count < 1) {
        return Err(value_error("threads must be at least 1"));
    }
    let search = Search { patterns, question, is_text, threads: threads.map(isize::unsigned_abs) };
    column.py().detach(|| search.of_chunks(&chunks)?.finish(&search.question, is_text)).map(Column)
}
