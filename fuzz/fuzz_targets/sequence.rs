//! Motifs with any options, against aligning each at each start.

#![no_main]

use packmatch::Backend;
use packmatch_fuzz::sequence::{Task, sites_in_every_way};
use packmatch_fuzz::texts::Rng;

libfuzzer_sys::fuzz_target!(|input: (u32, &[u8])| {
    let (seed, bytes) = input;
    let rng = &mut Rng::new(seed.into());
    let task = Task::any(rng);
    let mut letters = task.sequence(rng, 30);
    letters.extend(bytes.iter().take(60).map(|&byte| b"ACGTNRUa"[usize::from(byte) % 8]));
    let backend = rng.pick(&Vec::from_iter(Backend::available()));
    task.check_sites(&letters, &sites_in_every_way(&task.searcher(backend), &letters, rng));
});
