//! Where ignoring case in ASCII differs from ignoring it in all of Unicode.

/// The only cases of ASCII letters beyond ASCII, each with its letter: the Kelvin sign and the long s.
pub const CASES_BEYOND_ASCII: [(char, u8); 2] = [('\u{212A}', b'k'), ('\u{17F}', b's')];

/// Whether folding A–Z finds all the cases of `byte`.
pub fn has_only_ascii_cases(byte: u8) -> bool {
    byte.is_ascii() && CASES_BEYOND_ASCII.iter().all(|&(_, letter)| letter != byte.to_ascii_lowercase())
}
