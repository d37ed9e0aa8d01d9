//! Searches text that is pushed a chunk at a time.
//!
//! A chunk is searched where it lies. Only the *seam* is copied: the *tail* that earlier chunks left, and the *head* of
//! this chunk, which is as much as a match that starts in the tail can need.

use alloc::vec;
use alloc::vec::Vec;

use super::decider::{Decider, scan};
use crate::engine::{Input, Match, Profile, Strategy};
use crate::text::Context;
use crate::text::utf8::{CHAR_LEN, char_around};
use crate::text::words::WordEnding;

/// A seam of up to this length is put together on the stack.
const SHORT_SEAM: usize = 256;

/// With this much of the chunk in the seam, a dictionary's filter need not copy the seam again to pad it.
const SHORTEST_HEAD: usize = 80;

/// The most bytes of a tail that come before its first start: one character, and the rest of another.
const MOST_TAIL_CONTEXT: usize = 2 * CHAR_LEN;

/// What is kept of the text that has been pushed.
#[derive(Clone)]
struct Tail {
    /// The last bytes, from `context_len` before the first start that may still have a match to report.
    bytes: Vec<u8>,
    context_len: u16,
    /// What the edges of words need to know of the text before those.
    before: WordEnding,
}

impl Tail {
    fn undecided_len(&self) -> usize {
        self.bytes.len() - usize::from(self.context_len)
    }

    /// The bytes that it takes in a seam.
    fn seam_len(&self) -> usize {
        self.before.stand_in().len() + self.bytes.len()
    }

    fn write_to(&self, seam: &mut [u8]) {
        let (stand_in, bytes) = seam.split_at_mut(seam.len() - self.bytes.len());
        stand_in.iter_mut().zip(self.before.stand_in()).for_each(|(slot, byte)| *slot = byte);
        bytes.copy_from_slice(&self.bytes);
    }

    /// Keeps the end of `text`, in which the starts from `undecided` on are open.
    fn keep(&mut self, text: &[u8], undecided: usize, profile: &Profile) {
        let mut kept_from = undecided;
        if profile.context.before > 0 {
            kept_from = char_around(text, undecided.saturating_sub(CHAR_LEN.max(profile.kept_before))).start;
            self.before = WordEnding::of(&text[..kept_from]);
        }
        self.context_len = (undecided - kept_from) as u16;
        self.bytes.clear();
        self.bytes.extend_from_slice(&text[kept_from..]);
    }
}

/// A search in progress. Every call must be given the same engine, whose matches have a bound, and its profile.
#[derive(Clone)]
pub(crate) struct PushedSearch {
    tail: Tail,
    pushed_len: u64,
    overlapping: bool,
    /// Whether nothing has been pushed, so that even an empty match is still to be reported.
    is_fresh: bool,
}

/// A seam or a chunk. Its offsets count from its own start.
struct Part<'a> {
    input: Input<'a>,
    /// How many of its bytes came with earlier pushes.
    old_len: usize,
    /// Unless it ends the text, the bytes at its end that are too few to decide a start.
    waiting_len: Option<usize>,
}

impl PushedSearch {
    pub(crate) fn new(context: Context, overlapping: bool) -> PushedSearch {
        let bytes = Vec::with_capacity(MOST_TAIL_CONTEXT + context.after);
        let tail = Tail { bytes, context_len: 0, before: WordEnding::default() };
        PushedSearch { tail, pushed_len: 0, overlapping, is_fresh: true }
    }

    pub(crate) fn is_overlapping(&self) -> bool {
        self.overlapping
    }

    /// The number of last bytes at which a match may yet be reported to start.
    pub(crate) fn undecided_len(&self) -> usize {
        self.tail.undecided_len()
    }

    /// Searches the next chunk, or ends the text if there is none.
    pub(crate) fn advance(
        &mut self,
        strategy: &impl Strategy,
        profile: &Profile,
        chunk: Option<&[u8]>,
        report: &mut dyn FnMut(Match<u64>),
    ) {
        let overlapping = self.overlapping;
        let context = profile.context;
        let waiting_len = chunk.and(Some(context.after));
        let chunk = chunk.unwrap_or_default();
        // The chunk's first starts need text before it, so they are searched in the seam too.
        let chunk_starts_in_seam = if context.before == 0 { 0 } else { context.before + MOST_TAIL_CONTEXT };
        let head = &chunk[..chunk.len().min(SHORTEST_HEAD.max(chunk_starts_in_seam + context.after))];
        let is_all_seam = head.len() == chunk.len();

        let old_len = self.tail.seam_len();
        let seam_len = old_len + head.len();
        let mut on_stack = [0; SHORT_SEAM];
        let mut on_heap = if seam_len > SHORT_SEAM { vec![0; seam_len] } else { Vec::new() };
        let seam = on_stack.get_mut(..seam_len).unwrap_or(&mut on_heap);
        self.tail.write_to(&mut seam[..old_len]);
        seam[old_len..].copy_from_slice(head);

        let starts_end = if is_all_seam { seam_len + 1 } else { old_len + chunk_starts_in_seam };
        let starts = old_len - self.undecided_len()..starts_end;
        let input = Input { starts, ..Input::new(seam, 0, overlapping) };
        let resume_in_seam = self.search(strategy, Part { input, old_len, waiting_len }, report);
        if !is_all_seam {
            let input = Input::new(chunk, resume_in_seam - old_len, overlapping);
            let resume_in_chunk = self.search(strategy, Part { input, old_len: 0, waiting_len }, report);
            self.tail.keep(chunk, resume_in_chunk, profile);
        } else if waiting_len.is_some() {
            self.tail.keep(seam, resume_in_seam, profile);
        }
        self.pushed_len += chunk.len() as u64;
        self.is_fresh = false;
    }

    /// Reports the matches that are due, and returns the point from which to go on.
    fn search(&self, strategy: &impl Strategy, part: Part, report: &mut dyn FnMut(Match<u64>)) -> usize {
        let Part { input, old_len, waiting_len } = part;
        // A stand-in may be longer than the text that it stands for, but no match lies in it.
        let origin = self.pushed_len.wrapping_sub(old_len as u64);
        if !self.overlapping {
            return scan(strategy, input, waiting_len, |found| {
                report(found.in_stream(origin));
                true
            });
        }
        // An overlapping match need not wait for others at its start, so the push that settles it reports it.
        let text = input.haystack;
        let starts_end = input.starts.end;
        let resume_at = Decider::new(strategy, &input, waiting_len).resume_at();
        let was_settled = |found| !self.is_fresh && strategy.is_settled(&text[..old_len], found);
        let is_settled = |found| waiting_len.is_none() || strategy.is_settled(text, found);
        strategy.search(input, &mut |found, place| {
            if place < starts_end && !was_settled(found) && is_settled(found) {
                report(found.in_stream(origin));
            }
            place < starts_end
        });
        resume_at
    }
}
