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
    let (mut own, ending) = (std::mem::take(out), if width < end { b'\r' } else { b'\n' });
    while let Some(line) =
        lines.first_chunk::<N>().filter(|line| line[end % N] == b'\n' && line[width % N] == ending)
    {
        let len = own.len();
        own.extend_from_slice(line);
        own.truncate(len + width);
        lines = &lines[end + 1..];
    }
    *out = own;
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
            let (mut are_dna, mut bits) = (u8::MAX, 0);
            for &byte in bytes {
                // A bit away from each other are A and a, and C and G.
                let is = |mask: u8, letter: u8| u8::from(byte & mask == letter).wrapping_neg();
                are_dna &= is(0xDF, b'A') | is(0xDB, b'C') | is(0xDF, b'T') | is(0xDF, b'N');
                bits |= byte;
            }
            let mut all =
                Survey { are_bases: true, are_letters: true, has_lower_case: bits & 0x20 != 0, has_u: false };
            if are_dna == 0 {
                all.has_lower_case = false;
                for &byte in bytes {
                    let upper = byte & 0xDF;
                    all.are_bases &=
                        (upper == b'A') | (upper & 0xFB == b'C') | (upper | 1 == b'U') | (upper == b'N');
                    all.are_letters &= upper.is_ascii_uppercase();
                    all.has_lower_case |= byte.is_ascii_lowercase();
                    all.has_u |= upper == b'U';
                }
            }
            all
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
