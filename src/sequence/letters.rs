//! The loops that touch every letter. They have no exits, so that they become vector code.

use alloc::vec::Vec;

use super::alphabet::as_dna;
use crate::bytes::{memchr, memchr3};
use crate::simd::{Isa, Simd, dispatch_wide, vectorized};

/// Appends whole lines without their ends. A line as wide as the one before is taken without a search, so what
/// seems one line may be several, and leave white space in `out`.
pub(super) fn append_lines(isa: Isa, lines: &[u8], out: &mut Vec<u8>) {
    dispatch_wide!(isa, v => vectorized!(append_lines_with; v, lines, &mut *out));
}

#[inline(always)]
fn append_lines_with<V: Simd>(_: V, mut lines: &[u8], out: &mut Vec<u8>) {
    while let Some(end) = memchr(b'\n', lines) {
        let width = end - usize::from(lines[..end].ends_with(b"\r"));
        out.extend_from_slice(&lines[..width]);
        lines = &lines[end + 1..];
        lines = match end {
            ..64 => append_same_width::<64>(lines, width, end, out),
            64..128 => append_same_width::<128>(lines, width, end, out),
            _ => lines,
        };
    }
}

/// Appends the leading lines that have `width` letters and a line feed at `end`, and returns the rest. Each is
/// copied with what follows it up to `N` bytes, which the next overwrites.
#[inline(always)]
fn append_same_width<'a, const N: usize>(
    mut lines: &'a [u8],
    width: usize,
    end: usize,
    out: &mut Vec<u8>,
) -> &'a [u8] {
    let mut len = out.len();
    let ending = if width < end { b'\r' } else { b'\n' };
    let has_same_width = |line: &&[u8; N]| line[end % N] == b'\n' && line[width % N] == ending;
    while lines.first_chunk().filter(has_same_width).is_some() {
        out.resize(len + lines.len().min(4096), 0);
        let room = &mut out[..];
        while let (Some(line), Some(place)) =
            (lines.first_chunk().filter(has_same_width), room[len..].first_chunk_mut())
        {
            *place = *line;
            len += width;
            lines = &lines[end + 1..];
        }
    }
    out.truncate(len);
    lines
}

/// What some bytes hold.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Survey {
    /// Whether a byte is none of `ACGTUN`, in either case.
    pub(super) has_non_base: bool,
    pub(super) has_non_letter: bool,
    pub(super) has_lower_case: bool,
    pub(super) has_u: bool,
    pub(super) has_gap: bool,
}

impl Survey {
    pub(super) fn of(isa: Isa, bytes: &[u8]) -> Survey {
        dispatch_wide!(isa, v => vectorized!(survey; v, bytes))
    }

    /// The survey of the bytes of both.
    pub(super) fn with(self, other: Survey) -> Survey {
        Survey {
            has_non_base: self.has_non_base || other.has_non_base,
            has_non_letter: self.has_non_letter || other.has_non_letter,
            has_lower_case: self.has_lower_case || other.has_lower_case,
            has_u: self.has_u || other.has_u,
            has_gap: self.has_gap || other.has_gap,
        }
    }
}

/// 0 for A, C, G, T and N. One bit tells C from G.
#[inline(always)]
fn not_dna(upper: u8) -> u8 {
    (upper ^ b'A').min(upper & 0xFB ^ b'C').min(upper ^ b'T').min(upper ^ b'N')
}

#[inline(always)]
fn survey<V: Simd>(_: V, bytes: &[u8]) -> Survey {
    let mut non_base = 0;
    let mut bits = 0;
    for &byte in bytes {
        non_base = not_dna(byte & 0xDF).max(non_base);
        bits |= byte;
    }
    if non_base == 0 {
        return Survey { has_lower_case: bits & 0x20 != 0, ..Survey::default() };
    }
    let mut non_base = 0;
    let mut furthest = 0;
    let mut nearest_lower = u8::MAX;
    let mut nearest_u = u8::MAX;
    for &byte in bytes {
        let upper = byte & 0xDF;
        non_base = not_dna(upper).min(upper ^ b'U').max(non_base);
        furthest = upper.wrapping_sub(b'A').max(furthest);
        nearest_lower = byte.wrapping_sub(b'a').min(nearest_lower);
        nearest_u = (upper ^ b'U').min(nearest_u);
    }
    Survey {
        has_non_base: non_base != 0,
        has_non_letter: furthest >= 26,
        has_lower_case: nearest_lower < 26,
        has_u: nearest_u == 0,
        has_gap: furthest >= 26 && memchr3(b'-', b'.', b'~', bytes).is_some(),
    }
}

/// How letters are changed before they are searched.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Normalisation {
    pub(super) to_upper_case: bool,
    /// Whether `U` becomes `T`.
    pub(super) to_dna: bool,
}

impl Normalisation {
    #[inline(always)]
    pub(super) fn of_letter(self, letter: u8) -> u8 {
        let letter = if self.to_upper_case { letter.to_ascii_uppercase() } else { letter };
        if self.to_dna { as_dna(letter) } else { letter }
    }

    /// The changed `letters`. They are copied to `buffer` if anything is to be changed.
    pub(super) fn apply<'a>(self, isa: Isa, letters: &'a [u8], buffer: &'a mut Vec<u8>) -> &'a [u8] {
        if !self.to_upper_case && !self.to_dna {
            return letters;
        }
        buffer.resize(buffer.len().max(letters.len()), 0);
        dispatch_wide!(isa, v => vectorized!(normalise; v, self, letters, &mut buffer[..]));
        &buffer[..letters.len()]
    }
}

#[inline(always)]
fn normalise<V: Simd>(_: V, changes: Normalisation, letters: &[u8], out: &mut [u8]) {
    for (slot, &letter) in out.iter_mut().zip(letters) {
        *slot = changes.of_letter(letter);
    }
}
