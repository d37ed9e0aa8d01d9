//! Every question about factors against its definition.

#![no_main]

use packmatch_fuzz::texts::tiled;
use packmatch_fuzz::{Case, factors};

libfuzzer_sys::fuzz_target!(|input: ([u8; 4], Case)| {
    let (sides, case) = input;
    let [width, height, second_width, second_height] = sides.map(|side| 1 + usize::from(side % 9));
    let text = case.haystack(150);
    factors::check_index(&text);
    factors::check_periods(&text);
    factors::check_palindromes(&text);
    let picture = |width: usize, height: usize| {
        tiled(&case.needle(), width * height).chunks(width).map(<[u8]>::to_vec).collect()
    };
    factors::check_grids(&picture(width, height), &picture(second_width, second_height));
});
