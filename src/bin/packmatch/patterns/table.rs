//! Reads patterns and their names from the columns of CSV or TSV.

use std::cmp::{Ordering, Reverse};

use packmatch::bytes::memchr_iter;

use super::cells::{Record, records};
use super::files::{lines, trimmed};
use crate::columns::Columns;
use crate::terminal::escaped;

const DELIMITERS: &[u8] = b"\t,;";

/// The cells of a row that were asked for. One that the row lacks is empty.
pub struct Row<'a> {
    pub line: usize,
    pub pattern: &'a [u8],
    pub name: &'a [u8],
}

fn listed(record: &Record) -> String {
    let quoted = |cell: &[u8]| format!("'{}'", escaped(&cell[..cell.len().min(40)]));
    Vec::from_iter(record.cells().take(50).map(quoted)).join(", ")
}

/// Whether a row only names a section, as `[Data]` does in a sample sheet.
fn is_section(record: &Record) -> bool {
    matches!(trimmed(record.cell(0)), [b'[', .., b']']) && record.filled_count() == 1
}

/// The delimiter that a first line such as Excel's `sep=;` names, and that line's length.
fn named_delimiter(text: &[u8]) -> Option<(u8, usize)> {
    let line = lines(text).next()?.without_cr;
    let unquoted = line.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\"")).unwrap_or(line);
    let (key, value) = unquoted.split_at_checked(4)?;
    let delimiter = *value.first().filter(|first| first.is_ascii() && !first.is_ascii_alphanumeric())?;
    let is_alone = value.iter().all(|&byte| byte == delimiter);
    (key.eq_ignore_ascii_case(b"sep=") && is_alone).then_some((delimiter, line.len()))
}

/// How a table is read.
struct Layout {
    delimiter: u8,
    /// The number of rows before the first pattern.
    skipped: usize,
    columns: Vec<usize>,
}

fn places_of(header: &str, record: &Record) -> Vec<usize> {
    let header = header.to_lowercase();
    (0..record.len())
        .filter(|&place| String::from_utf8_lossy(trimmed(record.cell(place))).to_lowercase() == header)
        .collect()
}

/// Finds the first row that has all `headers`.
fn layout_by_headers(text: &[u8], delimiters: &[u8], headers: &[String]) -> Result<Layout, String> {
    let missing_from =
        |record: &Record| headers.iter().filter(|header| places_of(header, record).is_empty()).count();
    let rows_with = |&delimiter: &u8| {
        records(text, delimiter).enumerate().map(move |(place, record)| (delimiter, place, record))
    };
    let complete = delimiters
        .iter()
        .filter_map(|delimiter| rows_with(delimiter).find(|(.., record)| missing_from(record) == 0));
    // Failing that, the header is taken to be the row that comes closest, and then the one with most cells.
    let closeness =
        |(.., record): &(u8, usize, Record)| (missing_from(record), Reverse(record.filled_count()));
    let best = complete.min_by_key(closeness).or_else(|| {
        delimiters.iter().flat_map(|delimiter| rows_with(delimiter).take(100)).min_by_key(closeness)
    });
    let (delimiter, place, record) = best.ok_or("it has no columns, since it is empty")?;
    let column_of = |header: &String| match places_of(header, &record)[..] {
        [place] => Ok(place),
        [] => Err(format!("it has no column '{header}'; its columns are {}", listed(&record))),
        _ => Err(format!("it has several columns '{header}'")),
    };
    Ok(Layout {
        delimiter,
        skipped: place + 1,
        columns: headers.iter().map(column_of).collect::<Result<_, _>>()?,
    })
}

/// The delimiter that splits most rows. Where none splits half of them, the table may have one column.
fn likeliest_delimiter(text: &[u8], columns: &[usize]) -> Result<u8, String> {
    let [tabs, commas, semicolons] =
        b"\t,;".map(|delimiter| records(text, delimiter).filter(|record| record.len() > 1).count());
    let is_one_column = columns == [0] && 2 * commas.max(semicolons) <= records(text, b'\t').count();
    match commas.cmp(&semicolons) {
        _ if is_one_column || tabs >= commas.max(semicolons) => Ok(b'\t'),
        Ordering::Greater => Ok(b','),
        Ordering::Less => Ok(b';'),
        Ordering::Equal => Err(
            "both commas and semicolons could separate its columns; give it a header, or save it with tabs"
                .into(),
        ),
    }
}

fn layout_by_numbers(text: &[u8], delimiters: &[u8], columns: &[usize]) -> Result<Layout, String> {
    let delimiter = if let [named] = *delimiters { named } else { likeliest_delimiter(text, columns)? };
    if let Some(widest) = records(text, delimiter).min_by_key(|record| Reverse(record.len()))
        && let Some(column) = columns.iter().find(|&&column| column >= widest.len())
    {
        return Err(format!(
            "it has no column {}; its {} columns are {}",
            column + 1,
            widest.len(),
            listed(&widest)
        ));
    }
    // In a single column, `[ERROR]` is a pattern.
    let mut rows = records(text, delimiter);
    let has_section = rows.next().is_some_and(|first| is_section(&first))
        && rows.next().is_some_and(|second| second.filled_count() > 1);
    Ok(Layout { delimiter, skipped: usize::from(has_section), columns: columns.into() })
}

/// Hands over the rows of a table in UTF-8 or in raw bytes, below any header.
pub fn read(
    text: &[u8],
    columns: &Columns,
    take: &mut dyn FnMut(Row) -> Result<(), String>,
) -> Result<(), String> {
    let line_end = if text.contains(&b'\n') { b'\n' } else { b'\r' };
    let (delimiters, text) = match named_delimiter(text) {
        Some((delimiter, len)) => (&[delimiter][..], &text[len..]),
        None => (DELIMITERS, text),
    };
    let Layout { delimiter, skipped, columns } = match columns {
        Columns::Numbers(numbers) => layout_by_numbers(text, delimiters, numbers)?,
        Columns::Headers(headers) => layout_by_headers(text, delimiters, headers)?,
    };
    let mut is_in_section = false;
    let mut counted_len = 0;
    let mut line = 1;
    for (place, record) in records(text, delimiter).enumerate() {
        line += memchr_iter(line_end, &text[counted_len..record.start]).count();
        counted_len = record.start;
        if let Some(fault) = record.fault {
            return Err(format!("the row at line {line} {fault}"));
        }
        if place < skipped {
            is_in_section |= is_section(&record);
        } else if is_in_section && is_section(&record) {
            break;
        } else {
            let name = columns.get(1).map_or(&[][..], |&column| record.cell(column));
            take(Row { line, pattern: record.cell(columns[0]), name })?;
        }
    }
    Ok(())
}
