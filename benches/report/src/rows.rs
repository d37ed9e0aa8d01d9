//! Columns: the rows that hold a needle, and those that match a pattern of `LIKE`.

use std::hint::black_box;

use packmatch::memmem::Finder;
use packmatch::query::{Query, Syntax};
use packmatch::rows::Rows;

use crate::Outcome;
use crate::corpus::Corpus;
use crate::race::{Case, Job, Table, checksum, race};
use crate::substring::{draw, job};
use crate::texts::Rng;

/// A branch predictor would learn fewer rows by heart.
const ROW_COUNT: usize = 30_000;

/// Each `@` is a word of the text.
const SHAPES: [&str; 6] = ["@%", "%@", "%@%", "@%@%", "%@_@%", "_@%"];

struct Column {
    values: String,
    offsets: Vec<usize>,
}

impl Column {
    /// Rows of up to `longest` characters of `text`.
    fn new(text: &str, longest: usize, rng: &mut Rng) -> Column {
        let chars: Vec<char> = text.chars().collect();
        let mut column = Column { values: String::new(), offsets: vec![0] };
        for _ in 0..ROW_COUNT {
            let len = rng.below(longest + 1);
            column.values.extend(rng.slice(&chars, len));
            column.offsets.push(column.values.len());
        }
        column
    }

    fn rows(&self) -> Rows<'_, usize> {
        Rows::new(black_box(self.values.as_bytes()), &self.offsets).expect("the offsets rise")
    }

    fn row_by_row(&self, matches: impl Fn(&str) -> bool) -> usize {
        let row = |index: usize| &self.values[self.offsets[index]..self.offsets[index + 1]];
        checksum((0..ROW_COUNT).filter(|&index| matches(row(index))))
    }
}

fn contains(column: &Column, needles: &[&[u8]]) -> Case {
    let ours = job(needles, Finder::new, |finder| checksum(finder.matching_rows(column.rows())));
    let by_memchr = job(needles, memchr::memmem::Finder::new, |finder| {
        column.row_by_row(|row| finder.find(row.as_bytes()).is_some())
    });
    let by_stringzilla = job(
        needles,
        |needle| needle,
        |needle| column.row_by_row(|row| stringzilla::sz::find(row, needle).is_some()),
    );
    race(
        String::new(),
        column.values.len(),
        ours,
        vec![("memchr", by_memchr), ("StringZilla", by_stringzilla)],
    )
}

/// The cases of `find_whole` on each row, and of `matching_rows`.
fn like(column: &Column, pattern: &str, ignore_case: bool) -> Outcome<[Case; 2]> {
    let query = &Query::builder().syntax(Syntax::Like).ignore_case(ignore_case).build([pattern])?;
    // A leading or trailing `%` becomes a missing anchor, which is regex's fastest form.
    let anchored = format!("^{}$", pattern.replace('%', ".*").replace('_', "."));
    let source = anchored.trim_start_matches("^.*").trim_end_matches(".*$");
    let regex =
        &regex::RegexBuilder::new(source).case_insensitive(ignore_case).dot_matches_new_line(true).build()?;
    let ours: [Job; 2] = [
        Box::new(|| column.row_by_row(|row| query.find_whole(row.as_bytes()).is_some())),
        Box::new(|| checksum(query.matching_rows(column.rows()))),
    ];
    let by_regex = || -> Job { Box::new(|| column.row_by_row(|row| regex.is_match(row))) };
    Ok(ours.map(|ours| race(String::new(), column.values.len(), ours, vec![("regex", by_regex())])))
}

pub fn report(corpus: &Corpus) -> Outcome<String> {
    let rng = &mut Rng::new(9);
    let english = String::from_utf8_lossy(&corpus.english[..512 << 10]);
    let mut groups = [
        "`Finder::matching_rows`",
        "`LIKE`, row by row",
        "`LIKE`, `matching_rows`",
        "`ILIKE`, row by row",
        "`ILIKE`, `matching_rows`",
    ]
    .map(|name| (name, Vec::new()));
    for text in [&*english, &corpus.russian] {
        let words: Vec<&str> =
            text.split(|char: char| !char.is_alphabetic()).filter(|word| word.len() > 2).collect();
        for longest in [16, 64, 200] {
            let column = &Column::new(text, longest, rng);
            groups[0].1.extend([1, 2, 4, 10].map(|len| contains(column, &draw(rng, text.as_bytes(), len))));
            for shape in SHAPES {
                let pattern = shape.replacen('@', rng.pick(&words), 1).replacen('@', rng.pick(&words), 1);
                let cases = like(column, &pattern, false)?.into_iter().chain(like(column, &pattern, true)?);
                groups[1..].iter_mut().zip(cases).for_each(|((_, group), case)| group.push(case));
            }
        }
    }
    let mut table = Table::new("our speed over the best peer's", ["geometric mean", "worst"]);
    for (name, cases) in groups {
        table.mean_and_worst(name, &cases);
    }
    Ok(table.finish())
}
