//! The columns of a table that hold patterns and their names.

use std::str::FromStr;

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
