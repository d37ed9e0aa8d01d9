//! The loops that touch every letter. They have no exits, so that they become vector code.

use packmatch::memchr;

use super::bases::as_dna;

/// Runs `work`, which must be inlined by force, with AVX2 where the CPU has it.
#[inline(always)]
#[allow(unsafe_code)]
fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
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

/// Appends whole lines without their ends. A line as wide as the one before is taken without a search, so what
/// seems one line may be several, and leave white space in `out`.
pub fn append_lines(mut lines: &[u8], out: &mut Vec<u8>) {
    while let Some(end) = memchr(b'\n', lines) {
        let width = end - usize::from(lines[..end].ends_with(b"\r"));
        out.extend_from_slice(&lines[..width]);
        lines = &lines[end + 1..];
        lines = match end {
            ..64 => with_avx2(
                #[inline(always)]
                || append_same_width::<64>(lines, width, end, out),
            ),
            64..128 => with_avx2(
                #[inline(always)]
                || append_same_width::<128>(lines, width, end, out),
            ),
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
#[derive(Clone, Copy)]
pub struct Survey {
    /// Whether all bytes are `ACGTUN`, in either case.
    pub are_bases: bool,
    pub are_letters: bool,
    pub has_lower_case: bool,
    pub has_u: bool,
}

pub fn survey(bytes: &[u8]) -> Survey {
    with_avx2(
        #[inline(always)]
        || {
            // The result is 0 for A, C, G, T and N. One bit tells C from G.
            let not_dna =
                |upper: u8| (upper ^ b'A').min(upper & 0xFB ^ b'C').min(upper ^ b'T').min(upper ^ b'N');
            let (non_base, bits) = bytes
                .iter()
                .fold((0, 0), |(non_base, bits), byte| (not_dna(byte & 0xDF).max(non_base), bits | byte));
            if non_base == 0 {
                return Survey {
                    are_bases: true,
                    are_letters: true,
                    has_lower_case: bits & 0x20 != 0,
                    has_u: false,
                };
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
                are_bases: non_base == 0,
                are_letters: furthest < 26,
                has_lower_case: nearest_lower < 26,
                has_u: nearest_u == 0,
            }
        },
    )
}

pub fn to_upper_case(letters: &mut [u8]) {
    with_avx2(
        #[inline(always)]
        || letters.make_ascii_uppercase(),
    );
}

pub fn to_dna(letters: &mut [u8]) {
    with_avx2(
        #[inline(always)]
        || letters.iter_mut().for_each(|letter| *letter = as_dna(*letter)),
    );
}
