//! `--tally`: counts the matches of each pattern over all files, and prints them by name.

use std::collections::HashMap;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::json::json_bytes;
use crate::terminal::escaped;

/// The counts of all threads. Each job borrows one list of them, so that a match costs no lock.
pub struct Tallies {
    pattern_count: usize,
    lists: Mutex<Vec<Vec<u64>>>,
}

impl Tallies {
    pub fn new(pattern_count: usize) -> Tallies {
        Tallies { pattern_count, lists: Mutex::default() }
    }

    fn lists(&self) -> MutexGuard<'_, Vec<Vec<u64>>> {
        self.lists.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A count for each pattern, to which a job adds its own.
    pub fn lend(&self) -> Vec<u64> {
        self.lists().pop().unwrap_or_else(|| vec![0; self.pattern_count])
    }

    pub fn take_back(&self, counts: Vec<u64>) {
        self.lists().push(counts);
    }

    /// Prints each name that has matches, in the order of its first pattern.
    pub fn print<'a>(&self, name_of: impl Fn(usize) -> &'a [u8], is_json: bool) -> io::Result<()> {
        let mut totals = HashMap::<&[u8], u64>::new();
        for counts in self.lists().iter() {
            for (pattern, count) in counts.iter().enumerate().filter(|&(_, &count)| count > 0) {
                *totals.entry(name_of(pattern)).or_default() += count;
            }
        }
        let is_terminal = io::stdout().is_terminal();
        let mut out = BufWriter::new(io::stdout().lock());
        for (name, count) in
            (0..self.pattern_count).filter_map(|pattern| totals.remove_entry(name_of(pattern)))
        {
            if is_json {
                write!(out, r#"{{"count":{count},"#)?;
                json_bytes(&mut out, "name", name)?;
                out.write_all(b"}\n")?;
            } else if is_terminal {
                writeln!(out, "{count}\t{}", escaped(&as_one_field(name)))?;
            } else {
                write!(out, "{count}\t")?;
                out.write_all(&as_one_field(name))?;
                out.write_all(b"\n")?;
            }
        }
        out.flush()
    }
}

/// A name with its tabs, line ends and backslashes escaped.
fn as_one_field(name: &[u8]) -> Vec<u8> {
    let mut field = Vec::new();
    for &byte in name {
        match byte {
            b'\t' | b'\n' | b'\r' | b'\\' => field.extend(byte.escape_ascii()),
            _ => field.push(byte),
        }
    }
    field
}
