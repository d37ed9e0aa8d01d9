//! Every search for bytes agrees with naive search.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: (Vec<u8>, u64, Vec<(u8, u8)>)| {
    let (members, ends, runs) = input;
    let runs = runs.into_iter().take(100).map(|(byte, len)| vec![byte; usize::from(len)]);
    packmatch_fuzz::bytes::check(&members, &runs.flatten().collect::<Vec<u8>>(), ends);
});
