//! Sets of signatures against a naive search that tries every alternative and every jump.

#![no_main]

use packmatch_fuzz::signature::{check, generate};
use packmatch_fuzz::texts::Rng;

libfuzzer_sys::fuzz_target!(|input: ([(u16, u8); 3], [u8; 3], &[u8])| {
    let (recipes, letters, codes) = input;
    let signatures = recipes
        .map(|(seed, len)| generate(&mut Rng::new(seed.into()), &letters, 1 + usize::from(len % 8), 0));
    let text: Vec<u8> = codes.iter().take(150).map(|&code| letters[usize::from(code % 3)]).collect();
    check(&signatures, &text, 1 + usize::from(letters[0]));
});
