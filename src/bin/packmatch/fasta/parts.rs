//! Cuts a file of sequences into parts for threads, and carries what each part leaves to the next.

use std::fs::File;
use std::sync::{Arc, Mutex};

use packmatch::{memchr_iter, memmem};

use super::bases::{alphabet_of, usual_alphabet};
use super::batch::read_of_four_lines;
use super::motifs::Motifs;
use crate::args::{Args, Report, SequenceKind};
use crate::reading::{Stretch, read_at};

const PART_LEN: u64 = 4 << 20;

/// The numbers of bytes in which a cut is sought: at first, and then for long lines.
const PROBE_LENS: [usize; 2] = [8 << 10, 512 << 10];

/// A record that a cut runs through.
#[derive(Default)]
pub struct OpenRecord {
    pub id: Vec<u8>,
    /// Its last letters, where they start in it, and the first of them whose sites are still to be found.
    pub letters: Vec<u8>,
    pub origin: u64,
    pub from: usize,
    pub has_site: bool,
}

/// The totals of all parts before the one that has the turn.
#[derive(Default)]
pub struct Progress {
    pub records: u64,
    pub selected: u64,
    pub sites: u64,
    pub has_lower_case: bool,
    pub open: Option<OpenRecord>,
    /// Whether a part has failed, or has taken all the rest of the file.
    pub is_closed: bool,
}

/// What a part needs to know of its file and of its neighbours.
pub struct Part {
    pub progress: Arc<Mutex<Progress>>,
    /// The alphabet of the file's first sequences.
    pub usual: SequenceKind,
    pub starts_in_record: bool,
    pub ends_in_record: bool,
    pub is_last: bool,
}

/// Where one part ends and the next starts.
#[derive(Clone, Copy)]
struct Cut {
    offset: u64,
    is_in_record: bool,
}

fn probe(file: &File, offset: u64, len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    let count = read_at(file, &mut bytes, offset).unwrap_or(0);
    bytes.truncate(count);
    bytes
}

/// Where a FASTQ record starts in `bytes`. It is a guess, since qualities can look like anything.
fn start_of_read(bytes: &[u8]) -> Option<usize> {
    let starts_read = |&at: &usize| {
        read_of_four_lines(&bytes[at..])
            .is_some_and(|(letters, rest)| letters[0].is_ascii_alphabetic() && rest.starts_with(b"@"))
    };
    memchr_iter(b'\n', bytes).map(|end| end + 1).take(16).find(starts_read)
}

/// The parts of a file of `len` bytes, unless it cannot be cut. The last one's end is `u64::MAX`.
pub fn cut(
    args: &Args,
    motifs: &Motifs,
    file: Arc<File>,
    len: u64,
) -> Option<impl Iterator<Item = (Stretch, Part)> + use<>> {
    let start = probe(&file, 0, 16 << 10);
    let usual = args.alphabet.unwrap_or_else(|| usual_alphabet(&start));
    let is_fastq = match start.first().filter(|_| !args.report().needs_one_match())? {
        b'>' => false,
        b'@' => true,
        _ => return None,
    };
    let is_local = !(args.invert_match || args.circular || args.report() == Report::Lines);
    let context = motifs.finder(usual).ok()?.context.filter(|_| is_local);
    let is_alphabet_given = args.alphabet.is_some();
    // A part that starts within a record must have the letters that the sites across the cut depend on.
    let start_of_line = move |bytes: &[u8]| {
        let context = context?;
        let at = packmatch::memchr(b'\n', bytes)? + 1;
        let has_enough =
            bytes[at..].iter().filter(|byte| byte.is_ascii_alphabetic()).nth(context.total()).is_some();
        (has_enough
            && packmatch::memchr(b'>', &bytes[at..]).is_none()
            && (is_alphabet_given || alphabet_of(&bytes[at..], usual) == usual))
            .then_some(at)
    };
    let reader = file.clone();
    let cuts = (1..len / PART_LEN).filter_map(move |index| {
        PROBE_LENS.into_iter().find_map(|len| {
            let bytes = probe(&reader, index * PART_LEN, len);
            let header =
                if is_fastq { start_of_read(&bytes) } else { memmem::find(&bytes, b"\n>").map(|at| at + 1) };
            let at = header.or_else(|| start_of_line(&bytes).filter(|_| !is_fastq))?;
            Some(Cut { offset: index * PART_LEN + at as u64, is_in_record: header.is_none() })
        })
    });
    let progress = Arc::<Mutex<Progress>>::default();
    let mut previous = Cut { offset: 0, is_in_record: false };
    Some(cuts.chain([Cut { offset: u64::MAX, is_in_record: false }]).map(move |end| {
        let start = std::mem::replace(&mut previous, end);
        let part = Part {
            progress: progress.clone(),
            usual,
            starts_in_record: start.is_in_record,
            ends_in_record: end.is_in_record,
            is_last: end.offset == u64::MAX,
        };
        (Stretch { file: file.clone(), rest: start.offset..end.offset }, part)
    }))
}
