//! `--fasta`: searches the sequences of FASTA and FASTQ files on both strands.

mod anchors;
mod bases;
mod motifs;
mod records;
mod search;

use packmatch::memchr;

pub use motifs::Motifs;
pub use search::search;

use crate::args::Args;
use crate::hints::Hint;
use crate::patterns::Pattern;

/// Whether a search of lines looks like one for bases.
pub fn are_bases(args: &Args, patterns: &[Pattern]) -> bool {
    let is_base = |byte: &u8| {
        b"ACGTUN".contains(&byte.to_ascii_uppercase()) || (args.wildcard && b"?+*".contains(byte))
    };
    !args.hex && patterns.iter().any(|own| own.bytes.len() > 1 && own.bytes.iter().all(is_base))
}

/// If a file starts as FASTA, and a sequence there has a second line.
pub fn hint_for_wrapped(start: &[u8]) -> Option<Hint> {
    let start = start.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(start).trim_ascii_start();
    let body = &start[memchr(b'\n', start.strip_prefix(b">")?)? + 1..];
    let is_sequence = |line: &[u8]| line.iter().all(|&byte| bases::complement(byte).is_some());
    let lines: Vec<&[u8]> = body
        .split(|&byte| byte == b'\n')
        .map(<[u8]>::trim_ascii)
        .filter(|own| !own.is_empty())
        .take(200)
        .collect();
    lines.windows(2).any(|pair| pair.iter().all(|line| is_sequence(line))).then(|| {
        ("wrapped", "it is FASTA, and matches that cross a line's end are missed; --fasta finds them".into())
    })
}
