//! Every question about factors against its definition.

#![no_main]

use packmatch_fuzz::texts::tiled;
use packmatch_fuzz::{Case, factors};

libfuzzer_sys::fuzz_target!(|input: ([u8; 4], Case)| {
    let ([width, height, other_width, other_height], text) =
        (input.0.map(|side| 1 + usize::from(side % 9)), input.1.haystack(150));
    factors::check_index(&text);
    factors::check_periods(&text);
    factors::check_palindromes(&text);
    let picture = |width: usize, height: usize| {
        tiled(&input.1.needle(), width * height).chunks(width).map(<[u8]>::to_vec).collect()
    };
    factors::check_grids(&picture(width, height), &picture(other_width, other_height));
});
