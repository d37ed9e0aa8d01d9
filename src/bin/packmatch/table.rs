//! Reads patterns and their names from the columns of CSV or TSV.

use std::io::Read;
use std::str::FromStr;

use csv::{ByteRecord, ReaderBuilder};

use crate::patterns::trimmed;
use crate::terminal::escaped;

const DELIMITERS: [u8; 3] = *b"\t,;";

/// A row that is put after the text. A quote that is never closed takes it in.
const LAST_ROW: &[u8] = b"\0";

/// The value of `--columns`: that of the patterns, and any of the names.
#[derive(Clone, Debug)]
pub enum Columns {
    /// Counted from 0.
    Numbers(Vec<usize>),
    Headers(Vec<String>),
}

impl FromStr for Columns {
    type Err = &'static str;

    fn from_str(source: &str) -> Result<Columns, &'static str> {
        let given = Vec::from_iter(source.split(',').map(str::trim));
        let numbers = Vec::from_iter(given.iter().filter_map(|column| column.parse::<usize>().ok()));
        match numbers.len() {
            _ if given.len() > 2 || given.contains(&"") => {
                Err("give one column, or two with a comma between them")
            }
            _ if numbers.contains(&0) => Err("columns are numbered from 1"),
            0 => Ok(Columns::Headers(given.into_iter().map(String::from).collect())),
            len if len == given.len() => {
                Ok(Columns::Numbers(numbers.iter().map(|number| number - 1).collect()))
            }
            _ => Err("give both columns by number, or both by header"),
        }
    }
}

/// The cells of a row that were asked for. One that the row lacks is empty.
pub struct Row {
    pub line: usize,
    pub pattern: Vec<u8>,
    pub name: Vec<u8>,
}

/// The rows that are not empty.
fn records(text: &[u8], delimiter: u8) -> impl Iterator<Item = ByteRecord> {
    let input = text.chain(&b"\n"[..]).chain(LAST_ROW);
    let reader =
        ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(input);
    // Rows of bytes from memory have no errors, since they may have any length.
    reader.into_byte_records().flatten().filter(|record| record.iter().any(|cell| !trimmed(cell).is_empty()))
}

fn is_last_row(record: &ByteRecord) -> bool {
    record.iter().eq([LAST_ROW])
}

/// The [`records`] that are the text's own.
fn own_records(text: &[u8], delimiter: u8) -> impl Iterator<Item = ByteRecord> {
    records(text, delimiter).filter(|record| !is_last_row(record))
}

fn listed(record: &ByteRecord) -> String {
    let quoted = |cell: &[u8]| format!("'{}'", escaped(&cell[..cell.len().min(40)]));
    Vec::from_iter(record.iter().take(50).map(quoted)).join(", ")
}

/// How a table is read.
struct Layout {
    delimiter: u8,
    /// The number of rows before the first pattern.
    skipped: usize,
    columns: Vec<usize>,
}

fn places_of(header: &str, record: &ByteRecord) -> Vec<usize> {
    let header = header.to_lowercase();
    (0..record.len())
        .filter(|&place| String::from_utf8_lossy(trimmed(&record[place])).to_lowercase() == header)
        .collect()
}

/// Finds the first row that has all `headers`.
fn layout_by_headers(text: &[u8], headers: &[String]) -> Result<Layout, String> {
    let missing_from =
        |record: &ByteRecord| headers.iter().filter(|header| places_of(header, record).is_empty()).count();
    let rows_with = |delimiter: u8| {
        own_records(text, delimiter).enumerate().map(move |(place, record)| (delimiter, place, record))
    };
    let complete = DELIMITERS
        .into_iter()
        .filter_map(|delimiter| rows_with(delimiter).find(|(.., record)| missing_from(record) == 0));
    // Failing that, the header is taken to be the row that comes closest, and then the one with most cells.
    let closeness = |(.., record): &(u8, usize, ByteRecord)| {
        (missing_from(record), usize::MAX - record.iter().filter(|cell| !cell.is_empty()).count())
    };
    let best = complete.min_by_key(closeness).or_else(|| {
        DELIMITERS.into_iter().flat_map(|delimiter| rows_with(delimiter).take(100)).min_by_key(closeness)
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

/// Finds the delimiter that splits most rows. Where none splits half of them, the table has one column.
fn layout_by_numbers(text: &[u8], columns: &[usize]) -> Result<Layout, String> {
    let rows_with = |delimiter: u8| own_records(text, delimiter);
    let [tabs, commas, semicolons] =
        DELIMITERS.map(|delimiter| rows_with(delimiter).filter(|record| record.len() > 1).count());
    let is_one_column = columns == [0] && 2 * commas.max(semicolons) <= rows_with(b'\t').count();
    let delimiter = match commas.cmp(&semicolons) {
        _ if is_one_column || tabs >= commas.max(semicolons) => b'\t',
        std::cmp::Ordering::Greater => b',',
        std::cmp::Ordering::Less => b';',
        std::cmp::Ordering::Equal => return Err(
            "both commas and semicolons could separate its columns; give it a header, or save it with tabs"
                .into(),
        ),
    };
    if let Some(widest) = rows_with(delimiter).min_by_key(|record| usize::MAX - record.len())
        && let Some(column) = columns.iter().find(|&&column| column >= widest.len())
    {
        return Err(format!(
            "it has no column {}; its {} columns are {}",
            column + 1,
            widest.len(),
            listed(&widest)
        ));
    }
    Ok(Layout { delimiter, skipped: 0, columns: columns.into() })
}

/// The rows of a table in UTF-8 or in raw bytes, below any header.
pub fn read(text: &[u8], columns: &Columns) -> Result<Vec<Row>, String> {
    let Layout { delimiter, skipped, columns } = match columns {
        Columns::Numbers(numbers) => layout_by_numbers(text, numbers)?,
        Columns::Headers(headers) => layout_by_headers(text, headers)?,
    };
    let line_end = if text.contains(&b'\n') { b'\n' } else { b'\r' };
    let mut rows = Vec::new();
    let mut counted_len = 0;
    let mut line = 1;
    for (place, record) in records(text, delimiter).enumerate() {
        // A record's position may lie within the line ends before it.
        let position = record.position().map_or(0, |position| position.byte() as usize).min(text.len());
        let start = position + text[position..].iter().take_while(|byte| b"\r\n".contains(byte)).count();
        line += bytecount::count(&text[counted_len..start], line_end);
        counted_len = start;
        if is_last_row(&record) && start == text.len() {
            return Ok(rows);
        }
        let cell = |which: usize| {
            columns.get(which).and_then(|&column| record.get(column)).unwrap_or_default().to_vec()
        };
        rows.extend((place >= skipped).then(|| Row { line, pattern: cell(0), name: cell(1) }));
    }
    Err(format!("the row at line {line} has a quote that is never closed"))
}
