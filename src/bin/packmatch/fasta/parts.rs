//! Cuts a file of sequences into parts for threads, and carries what each part leaves to the next.

use std::fs::File;
use std::sync::{Arc, Mutex};

use packmatch::bytes::{memchr, memchr_iter};
use packmatch::internals::records::context_of;
use packmatch::internals::records::{
    OpenRecord, alphabet_of, is_in_sequences, read_of_four_lines, usual_alphabet,
};
use packmatch::internals::window::Context;
use packmatch::memmem;
use packmatch::sequence::Alphabet;

use super::motifs::Motifs;
use crate::args::{Args, Report};
use crate::reading::{FileRange, read_at};

const PART_LEN: u64 = 4 << 20;

/// The numbers of bytes in which a cut is sought: at first, and then for long lines.
const PROBE_LENS: [usize; 2] = [8 << 10, 512 << 10];

/// The totals of all parts before the one that has the turn.
#[derive(Default)]
pub struct Progress {
    pub records: u64,
    pub selected: u64,
    pub sites: u64,
    pub has_lower_case: bool,
    pub has_gap: bool,
    /// The record that the last cut runs through.
    pub open: Option<OpenRecord>,
    /// Whether a part has failed, or has taken all the rest of the file.
    pub is_closed: bool,
}

/// What a part needs to know of its file and of its neighbours. The default is all of a file.
#[derive(Default)]
pub struct Part {
    pub progress: Arc<Mutex<Progress>>,
    /// The alphabet of the file's first sequences.
    pub usual: Option<Alphabet>,
    /// The letters before the part and after it, where it starts or ends within a record.
    pub lead: Option<Vec<u8>>,
    pub following: Option<Vec<u8>>,
    pub has_predecessor: bool,
    pub has_successor: bool,
}

/// Where one part ends and the next starts.
#[derive(Clone)]
struct Cut {
    offset: u64,
    /// Within a record, the letters before the cut and after it that bear on the sites across it.
    sides: Option<(Vec<u8>, Vec<u8>)>,
}

fn probe(file: &File, offset: u64, len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    let count = read_at(file, &mut bytes, offset).unwrap_or(0);
    bytes.truncate(count);
    bytes
}

/// A cut before a record in `bytes`. In FASTQ it is a guess, since qualities can look like anything.
fn cut_before_record(bytes: &[u8], is_fastq: bool) -> Option<Cut> {
    let starts_read = |&at: &usize| {
        read_of_four_lines(&bytes[at..])
            .is_some_and(|(letters, rest)| letters[0].is_ascii_alphabetic() && rest.starts_with(b"@"))
    };
    let at = match is_fastq {
        true => memchr_iter(b'\n', bytes).map(|end| end + 1).take(16).find(starts_read)?,
        false => memmem::find(bytes, b"\n>")? + 1,
    };
    Some(Cut { offset: at as u64, sides: None })
}

/// A cut between two lines of a sequence in `bytes`. Any `usual` alphabet must be that of the letters there.
fn cut_within_record(bytes: &[u8], context: Context, usual: Option<Alphabet>) -> Option<Cut> {
    let start = memchr(b'\n', bytes)? + 1;
    let mut places = (start..bytes.len()).filter(|&place| !bytes[place].is_ascii_whitespace());
    let enough = places.nth(context.before)?;
    let at = enough + memchr(b'\n', &bytes[enough..])? + 1;
    let letters_in =
        |lines: &[u8]| Vec::from_iter(lines.iter().copied().filter(|byte| !byte.is_ascii_whitespace()));
    let lead = letters_in(&bytes[start..at]);
    let mut following = letters_in(&bytes[at..]);
    let is_fit = following.len() > context.after
        && lead.iter().chain(&following).all(|&byte| is_in_sequences(byte))
        && usual.is_none_or(|usual| alphabet_of(&following, usual) == usual);
    following.truncate(context.after);
    is_fit.then_some(Cut { offset: at as u64, sides: Some((lead, following)) })
}

/// The parts of a file of `len` bytes, unless it cannot be cut. The last one's end is `u64::MAX`.
pub fn cut(
    args: &Args,
    motifs: &Motifs,
    file: Arc<File>,
    len: u64,
) -> Option<impl Iterator<Item = (FileRange, Part)> + use<>> {
    let start = probe(&file, 0, 16 << 10);
    let usual = args.alphabet().unwrap_or_else(|| usual_alphabet(&start));
    let is_fastq = match start.first().filter(|_| !args.report().needs_one_match())? {
        b'>' => false,
        b'@' => true,
        _ => return None,
    };
    let needs_whole_records =
        is_fastq || args.invert_match || args.circular || args.best || args.report() == Report::Lines;
    let context = context_of(&motifs.searcher).filter(|_| !needs_whole_records);
    let guessed = args.alphabet().is_none().then_some(usual);
    let reader = file.clone();
    let cuts = (1..len / PART_LEN).filter_map(move |index| {
        PROBE_LENS.into_iter().find_map(|len| {
            let bytes = probe(&reader, index * PART_LEN, len);
            let cut = cut_before_record(&bytes, is_fastq)
                .or_else(|| cut_within_record(&bytes, context?, guessed))?;
            Some(Cut { offset: index * PART_LEN + cut.offset, ..cut })
        })
    });
    let progress = Arc::<Mutex<Progress>>::default();
    let mut previous = Cut { offset: 0, sides: None };
    Some(cuts.chain([Cut { offset: u64::MAX, sides: None }]).map(move |end| {
        let start = std::mem::replace(&mut previous, end.clone());
        let part = Part {
            progress: progress.clone(),
            usual: Some(usual),
            lead: start.sides.map(|(lead, _)| lead),
            following: end.sides.map(|(_, following)| following),
            has_predecessor: start.offset > 0,
            has_successor: end.offset < u64::MAX,
        };
        (FileRange { file: file.clone(), rest: start.offset..end.offset }, part)
    }))
}
