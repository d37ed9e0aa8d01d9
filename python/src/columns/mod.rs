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
use crate::haystack::Encoding;
use crate::memory::out_of_memory;
use crate::motifs::Motifs;
use crate::patterns::{Patterns, Syntax};
use crate::replace::Replacements;
use crate::searcher::SearcherBase;
use crate::value_error;
use arrow::Strings;
use chunk::{Chunk, ColumnChunk, Copied};
use rows::RowSearch;
use values::{Question, Values};

/// The most rows of a task. Signals are handled between tasks.
const TASK_ROWS: usize = 4096;
/// About the most bytes of a task.
const TASK_LEN: usize = 128 << 10;

/// A column of fewer bytes is not worth another thread.
const THREAD_LEN: usize = 1 << 20;

/// What is looked for.
#[derive(FromPyObject)]
pub enum Sought<'py> {
    Patterns(Bound<'py, SearcherBase>),
    Motifs(Bound<'py, Motifs>),
}

/// [`Sought`], for any thread.
#[derive(Clone, Copy)]
enum Target<'a> {
    Patterns(&'a Patterns),
    Motifs(&'a Motifs),
}

struct Search<'a> {
    target: Target<'a>,
    question: Question,
    is_text: bool,
    overlapping: bool,
    threads: Option<usize>,
}

/// The rows that a thread takes at a time.
struct Task<'a> {
    chunk: &'a Chunk<'a>,
    rows: Range<usize>,
}

impl Search<'_> {
    /// The answers for every row of `chunks`.
    fn of_rows(&self, chunks: &[&Chunk]) -> PyResult<Values> {
        let mut tasks = Vec::new();
        let mut total_bytes = 0usize;
        for &chunk in chunks {
            let chunk_bytes = chunk.estimated_bytes(0..chunk.len);
            let task_rows = (TASK_LEN / (chunk_bytes / chunk.len.max(1)).max(1)).clamp(1, TASK_ROWS);
            let starts = (0..chunk.len).step_by(task_rows);
            tasks.extend(starts.map(|start| Task { chunk, rows: start..chunk.len.min(start + task_rows) }));
            total_bytes = total_bytes.saturating_add(chunk_bytes);
        }
        let cores =
            || self.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        let threads = if total_bytes < THREAD_LEN { 1 } else { cores().min(2 * total_bytes / THREAD_LEN) };
        let parts = threads::map(tasks.len(), threads, |index, clock| self.of_task(&tasks[index], clock))?;
        let mut answers = Values::new(0);
        let mut clock = Clock::default();
        answers.reserve(&parts)?;
        for part in parts {
            answers.extend(&self.question, &part, 0..part.len())?;
            clock.poll()?;
        }
        Ok(answers)
    }

    fn of_task(&self, task: &Task, clock: &Clock) -> PyResult<Values> {
        let need = self.question.need();
        let mut findings = match self.target {
            Target::Patterns(patterns) => {
                let mut search = RowSearch {
                    patterns,
                    need,
                    is_text: self.is_text,
                    overlapping: self.overlapping,
                    findings: Vec::new(),
                    clock: clock.fork(),
                };
                search.search(task.chunk, task.rows.clone())?;
                search.findings
            }
            Target::Motifs(motifs) => {
                rows::sites_in(motifs, need, task.chunk, task.rows.clone(), clock.fork())?
            }
        };
        findings.sort_by_key(|finding| finding.row);
        Values::of(&self.question, task.chunk, task.rows.clone(), &findings, self.is_text)
    }

    /// The answers for a whole column. Chunks that follow each other with one dictionary share its search.
    fn of_chunks(&self, chunks: &[ColumnChunk]) -> PyResult<Values> {
        let len = chunks.iter().map(ColumnChunk::len).fold(0, usize::saturating_add);
        // A column of nulls can claim any length.
        Vec::<i64>::new().try_reserve_exact(len).map_err(out_of_memory)?;
        if chunks.iter().all(|chunk| chunk.codes.is_none()) {
            return self.of_rows(&Vec::from_iter(chunks.iter().map(|chunk| &chunk.values)));
        }
        let mut answers = Values::new(len);
        let mut clock = Clock::default();
        for same_dictionary in chunks.chunk_by(|a, b| a.values == b.values) {
            let by_code = self.of_rows(&[&same_dictionary[0].values])?;
            for codes in same_dictionary.iter().filter_map(|chunk| chunk.codes.as_ref()) {
                for row in 0..codes.chunk.len {
                    match codes.get(row, by_code.len())? {
                        Some(code) => answers.extend(&self.question, &by_code, code..code + 1)?,
                        None => answers.push_null(&self.question),
                    }
                    if row % TASK_ROWS == 0 {
                        clock.poll()?;
                    }
                }
            }
        }
        Ok(answers)
    }
}

fn question_named(
    name: &str,
    sought: &Sought,
    replacements: Option<&Bound<'_, PyAny>>,
    is_text: bool,
) -> PyResult<Question> {
    Ok(match (name, sought, replacements) {
        ("replace", Sought::Motifs(_), _) => {
            return Err(value_error("the sites of Motifs overlap, and cannot be replaced"));
        }
        ("extract" | "extract_all", Sought::Motifs(motifs), _) if motifs.get().circular => {
            return Err(value_error("a site on a circle may not lie in one piece; use matches"));
        }
        ("contains", ..) => Question::Contains,
        ("count", ..) => Question::Count,
        ("find", ..) => Question::Find,
        ("pattern_index", ..) => Question::PatternIndex,
        ("extract", ..) => Question::Extract,
        ("extract_all", ..) => Question::ExtractAll,
        ("matches", ..) => Question::Matches { has_strands: matches!(sought, Sought::Motifs(_)) },
        ("replace", Sought::Patterns(searcher), Some(replacements)) => {
            Question::Replace(Replacements::new(searcher.get(), replacements, is_text)?)
        }
        _ => return Err(value_error(format!("{name} is no function of columns, or lacks an argument"))),
    })
}

/// `column` has the Arrow interface, or is a list. With `wildcards_on_bytes`,
/// wildcards, and patterns of which some are not UTF-8, take a string's bytes.
#[pyfunction]
#[pyo3(signature = (column, searcher, question, *, replacements = None, overlapping = false, threads = None, wildcards_on_bytes = false))]
pub fn _search_column(
    column: &Bound<'_, PyAny>,
    searcher: Sought,
    question: &str,
    replacements: Option<&Bound<'_, PyAny>>,
    overlapping: bool,
    threads: Option<isize>,
    wildcards_on_bytes: bool,
) -> PyResult<Column> {
    let copied;
    let imported;
    let (chunks, has_text) = if column.is_instance_of::<PyList>() {
        copied = Copied::new(column)?;
        (vec![ColumnChunk { values: copied.chunk(), codes: None }], copied.is_text)
    } else {
        imported = Strings::import(column)?;
        (imported.chunks()?, imported.is_text || imported.is_null())
    };
    let (target, is_text) = match &searcher {
        Sought::Motifs(motifs) => (Target::Motifs(motifs.get()), has_text),
        Sought::Patterns(searcher) => {
            let patterns = &searcher.get().patterns;
            if overlapping {
                patterns.for_bytes.find_overlapping_iter(b"").map_err(value_error)?;
            }
            let takes_bytes = wildcards_on_bytes
                && (patterns.syntax == Syntax::Wildcard || patterns.query_for(Encoding::Utf8).is_err());
            (Target::Patterns(patterns), has_text && !takes_bytes)
        }
    };
    let question = question_named(question, &searcher, replacements, is_text)?;
    if threads.is_some_and(|count| count < 1) {
        return Err(value_error("threads must be at least 1"));
    }
    let search = Search { target, question, is_text, overlapping, threads: threads.map(isize::unsigned_abs) };
    let array = column.py().detach(|| search.of_chunks(&chunks)?.finish(&search.question, is_text))?;
    Ok(Column { array })
}
