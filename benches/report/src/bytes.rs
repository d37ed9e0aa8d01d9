//! Searches for one to three bytes, and for sets of bytes.

use std::hint::black_box;

use packmatch::bytes::{self, ByteSet};
use stringzilla::sz;

use crate::Outcome;
use crate::corpus::Corpus;
use crate::race::{Case, Job, Table, checksum, race};
use crate::substring::{CACHED, restarting};
use crate::texts::Rng;

/// From the most frequent in English to one that is absent.
const BYTES: [u8; 6] = *b" e,.Q\x01";
const SETS: [&[u8]; 4] = [b" \t\r\n", b".,;:!?", b"0123456789", b"\"\\<>&\x01"];

/// Races one expression, in which `$module` stands for our module and for memchr.
macro_rules! beside_memchr {
    ($len:expr, |$module:ident| $search:expr) => {{
        let ours: Job = Box::new(|| {
            use bytes as $module;
            $search
        });
        let theirs: Job = Box::new(|| {
            use memchr as $module;
            $search
        });
        race(String::new(), $len, ours, vec![("memchr", theirs)])
    }};
}

/// Each call, on one byte and the text.
fn calls(byte: u8, text: &[u8], slices: &[&[u8]]) -> [(&'static str, Case); 7] {
    let len = text.len();
    let byte = black_box(byte);
    [
        ("`memchr_iter`", beside_memchr!(len, |module| checksum(module::memchr_iter(byte, text)))),
        ("`memrchr_iter`", beside_memchr!(len, |module| checksum(module::memrchr_iter(byte, text)))),
        (
            "`memchr3_iter`",
            beside_memchr!(len, |module| checksum(module::memchr3_iter(byte, b'!', b'?', text))),
        ),
        ("`count`", beside_memchr!(len, |module| module::memchr_iter(byte, black_box(text)).count())),
        (
            "`memchr` again after each match",
            beside_memchr!(len, |module| restarting(text, 1, |rest| module::memchr(byte, rest))),
        ),
        (
            "`memchr2` again after each match",
            beside_memchr!(len, |module| restarting(text, 1, |rest| module::memchr2(byte, b'!', rest))),
        ),
        (
            "`memchr` in slices of up to 200 bytes",
            beside_memchr!(len, |module| checksum(
                slices.iter().filter_map(|slice| module::memchr(byte, slice))
            )),
        ),
    ]
}

/// A set's iterator and its `find`, beside a table and StringZilla.
fn set_calls(members: &[u8], text: &[u8]) -> [(&'static str, Case); 2] {
    let set = &ByteSet::new(members);
    let their_set = sz::Byteset::from(members);
    let table: &[bool; 256] = &std::array::from_fn(|byte| members.contains(&(byte as u8)));
    let by_table = move |rest: &[u8]| rest.iter().position(|&byte| table[usize::from(byte)]);
    let peers = || -> Vec<(&'static str, Job)> {
        vec![
            ("a table", Box::new(move || restarting(text, 1, by_table))),
            ("StringZilla", Box::new(move || restarting(text, 1, |rest| sz::find_byteset(rest, their_set)))),
        ]
    };
    let iterating: Job = Box::new(|| checksum(set.find_iter(text)));
    let finding: Job = Box::new(|| restarting(text, 1, |rest| set.find(rest)));
    [("`ByteSet::find_iter`", iterating), ("`ByteSet::find` again after each match", finding)]
        .map(|(name, ours)| (name, race(String::new(), text.len(), ours, peers())))
}

/// A row for each call, over the cases of all `columns`.
fn add_rows<const N: usize>(table: &mut Table, columns: &[[(&str, Case); N]]) {
    for row in 0..N {
        table.mean_and_worst(columns[0][row].0, columns.iter().map(|column| &column[row].1));
    }
}

pub fn report(corpus: &Corpus) -> Outcome<String> {
    let text = &corpus.english[..CACHED];
    let rng = &mut Rng::new(8);
    let lengths: Vec<usize> = (0..30_000).map(|_| rng.below(201)).collect();
    let slices: Vec<&[u8]> = lengths.iter().map(|&len| rng.slice(text, len)).collect();
    let mut table = Table::new("English: our speed over the best peer's", ["geometric mean", "worst"]);
    add_rows(&mut table, &BYTES.map(|byte| calls(byte, text, &slices)));
    add_rows(&mut table, &SETS.map(|members| set_calls(members, text)));
    Ok(table.finish())
}
