//! The loops that touch every letter. They have no exits, so that they become vector code.

use packmatch::memchr;

use super::bases::as_dna;

/// Runs `work`, which must be inlined by force, with AVX2 where the CPU has it.
#[inline(always)]
#[allow(unsafe_code)]
fn widely<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: the CPU has the one feature that the function needs.
        return unsafe { enabled(work) };
    }
    work()
}

/// Appends whole lines without their ends. Those as wide as the one before are taken without a search, so what
/// seems one line may be several, and leave white space in `out`.
pub fn append_lines(mut lines: &[u8], out: &mut Vec<u8>) {
    while let Some(end) = memchr(b'\n', lines) {
        let width = end - usize::from(lines[..end].ends_with(b"\r"));
        out.extend_from_slice(&lines[..width]);
        lines = &lines[end + 1..];
        lines = match end {
            ..64 => widely(
                #[inline(always)]
                || append_even::<64>(lines, width, end, out),
            ),
            64..128 => widely(
                #[inline(always)]
                || append_even::<128>(lines, width, end, out),
            ),
            _ => lines,
        };
    }
}

/// Each line is copied with what follows it up to `N` bytes, which the next overwrites. Returns the rest.
#[inline(always)]
fn append_even<'a, const N: usize>(
    mut lines: &'a [u8],
    width: usize,
    end: usize,
    out: &mut Vec<u8>,
) -> &'a [u8] {
    let (mut len, ending) = (out.len(), if width < end { b'\r' } else { b'\n' });
    let is_even = |line: &&[u8; N]| line[end % N] == b'\n' && line[width % N] == ending;
    while lines.first_chunk().filter(is_even).is_some() {
        out.resize(len + lines.len().min(4096), 0);
        let room = &mut out[..];
        while let (Some(line), Some(place)) =
            (lines.first_chunk().filter(is_even), room[len..].first_chunk_mut())
        {
            (*place, len, lines) = (*line, len + width, &lines[end + 1..]);
        }
    }
    out.truncate(len);
    lines
}

/// What some bytes hold.
#[derive(Clone, Copy)]
pub struct Survey {
    /// Whether all are `ACGTUN`, in either case.
    pub are_bases: bool,
    pub are_letters: bool,
    pub has_lower_case: bool,
    pub has_u: bool,
}

pub fn survey(bytes: &[u8]) -> Survey {
    widely(
        #[inline(always)]
        || {
            // It is 0 for A, C, G, T and N. One bit tells C from G.
            let not_dna =
                |upper: u8| (upper ^ b'A').min(upper & 0xFB ^ b'C').min(upper ^ b'T').min(upper ^ b'N');
            let (odd, bits) =
                bytes.iter().fold((0, 0), |(odd, bits), byte| (not_dna(byte & 0xDF).max(odd), bits | byte));
            if odd == 0 {
                return Survey {
                    are_bases: true,
                    are_letters: true,
                    has_lower_case: bits & 0x20 != 0,
                    has_u: false,
                };
            }
            let (mut odd, mut furthest, mut nearest_lower, mut nearest_u) = (0, 0, u8::MAX, u8::MAX);
            for &byte in bytes {
                let upper = byte & 0xDF;
                (odd, furthest) =
                    (not_dna(upper).min(upper ^ b'U').max(odd), upper.wrapping_sub(b'A').max(furthest));
                (nearest_lower, nearest_u) =
                    (byte.wrapping_sub(b'a').min(nearest_lower), (upper ^ b'U').min(nearest_u));
            }
            Survey {
                are_bases: odd == 0,
                are_letters: furthest < 26,
                has_lower_case: nearest_lower < 26,
                has_u: nearest_u == 0,
            }
        },
    )
}

pub fn to_upper_case(letters: &mut [u8]) {
    widely(
        #[inline(always)]
        || letters.make_ascii_uppercase(),
    );
}

pub fn to_dna(letters: &mut [u8]) {
    widely(
        #[inline(always)]
        || letters.iter_mut().for_each(|letter| *letter = as_dna(*letter)),
    );
}
