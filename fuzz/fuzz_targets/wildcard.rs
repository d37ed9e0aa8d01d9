//! Wildcard matching against backtracking and the regex crate.

#![no_main]

use packmatch_fuzz::Case;
use packmatch_fuzz::wildcard::{Token, check_with_regex};

libfuzzer_sys::fuzz_target!(|input: (u8, [u8; 16], Case)| {
    let (block_len, kinds, case) = input;
    let token = |(byte, kind): (u8, &u8)| match kind % 8 {
        1 => Token::Any,
        2 => Token::Repeat(byte),
        3 => Token::Star,
        _ => Token::Byte(byte),
    };
    let tokens: Vec<Token> =
        case.needle().into_iter().zip(kinds.iter().cycle()).take(100).map(token).collect();
    check_with_regex(&tokens, &case.haystack(600), 1 + usize::from(block_len));
});
