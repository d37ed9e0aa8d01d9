//! `--fasta`: searches the sequences of FASTA and FASTQ files on both strands.
//!
//! The library reads records and finds sites. `motifs` gives it the patterns, `parts` cuts a file for threads, `search`
//! and `pairs` drive it, `reporter` counts, and `rows` prints.

mod motifs;
mod pairs;
mod parts;
mod reporter;
mod rows;
mod search;

use packmatch::bytes::memchr;
use packmatch::internals::records::complement;
use packmatch::sequence::Alphabet;

pub use motifs::Motifs;
pub use pairs::search_pairs;
pub use parts::{Part, cut};
pub use search::search;

use crate::args::{Args, Strand};
use crate::hints::Hint;
use crate::patterns::Patterns;
use crate::printing::Printer;
use crate::reading::UTF8_BOM;
use parts::Progress;

/// Whether a search of lines looks like one for bases.
pub fn are_bases(args: &Args, patterns: &Patterns) -> bool {
    let is_base = |byte: &u8| {
        b"ACGTUN".contains(&byte.to_ascii_uppercase()) || (args.wildcard && b"?+*".contains(byte))
    };
    !args.hex && patterns.iter().any(|pattern| pattern.bytes.len() > 1 && pattern.bytes.iter().all(is_base))
}

/// The hint for a file that starts as FASTA, if a sequence there has a second line.
pub fn hint_for_wrapped(start: &[u8]) -> Option<Hint> {
    let start = start.strip_prefix(UTF8_BOM).unwrap_or(start).trim_ascii_start();
    let body = &start[memchr(b'\n', start.strip_prefix(b">")?)? + 1..];
    let is_sequence = |line: &[u8]| line.iter().all(|&byte| complement(byte).is_some());
    let lines: Vec<&[u8]> = body
        .split(|&byte| byte == b'\n')
        .map(<[u8]>::trim_ascii)
        .filter(|line| !line.is_empty())
        .take(200)
        .collect();
    lines.windows(2).any(|pair| pair.iter().all(|line| is_sequence(line))).then(|| {
        Hint::new(
            "wrapped",
            "it is FASTA, and matches that cross a line's end are missed; --fasta finds them",
        )
    })
}

/// Warns of what may have hidden sites in a file that has been searched.
fn give_hints(args: &Args, motifs: &Motifs, alphabet: Alphabet, found: &Progress, printer: &mut Printer) {
    let is_fruitless = found.sites == 0;
    let is_protein = alphabet == Alphabet::Protein;
    let unit = if is_protein { "letters" } else { "bases" };
    if !args.ignore_case && found.has_lower_case {
        printer.warn("lower case", &format!("it has lower-case {unit}, and case counts; -i ignores it"));
    } else if !args.ignore_case && motifs.has_letter(u8::is_ascii_lowercase) {
        printer.warn(
            "lower case",
            &format!("its {unit} are upper case, and a pattern's are not; -i ignores case"),
        );
    }
    if found.has_gap && !motifs.has_letter(|letter| b"-.~".contains(letter)) {
        printer.warn(
            "gaps",
            "its sequences have gap marks, which hide any site that they lie in; remove them first",
        );
    }
    // An N may well be meant as itself.
    let is_code =
        |letter: &u8| b"RYSWKMBDHVN"[..10 + usize::from(is_fruitless)].contains(&letter.to_ascii_uppercase());
    let is_amino_acid = |letter: &u8| letter.is_ascii_alphabetic() && complement(*letter).is_none();
    if found.records > 0
        && !args.iupac
        && !args.wildcard
        && !is_protein
        && motifs.has_letter(is_code)
        && !motifs.has_letter(is_amino_acid)
    {
        printer
            .warn("codes", "codes such as R, Y and N in a pattern match only themselves; --iupac reads them, and --alphabet protein says that they are none");
    }
    if is_protein && args.strand == Some(Strand::Minus) {
        printer.warn("strand", "its sequences are proteins, which have no minus strand");
    }
    if is_fruitless
        && motifs.has_letter(|letter| *letter == b'.' || (!args.wildcard && b"?*".contains(letter)))
    {
        printer.warn(
            "signs",
            "'.' in a pattern matches only itself, and so do '?' and '*' unless --wildcard reads them",
        );
    }
}
