//! `memmem` beside memchr with nothing but the standard library, so that it runs on wasm: `.ci/wasm bench`.

#[allow(dead_code)]
#[path = "../tests/common/texts.rs"]
mod texts;

use std::hint::black_box;
use std::time::Instant;
use std::{env, fs};

use texts::Rng;

const LENGTHS: [usize; 7] = [2, 4, 8, 16, 32, 64, 256];

struct Timing {
    checksum: usize,
    seconds: f64,
}

fn timed(job: impl Fn() -> usize) -> Timing {
    let start = Instant::now();
    Timing { checksum: black_box(job()), seconds: start.elapsed().as_secs_f64() }
}

/// Our speed over memchr's, each by its best round.
fn ratio(text: &[u8], needles: [&[u8]; 8]) -> f64 {
    let ours = needles.map(packmatch::memmem::Finder::new);
    let theirs = needles.map(memchr::memmem::Finder::new);
    let mut our_best = f64::MAX;
    let mut their_best = f64::MAX;
    for _ in 0..40 {
        let ours =
            timed(|| ours.iter().flat_map(|finder| finder.find_iter(text)).fold(0, usize::wrapping_add));
        let theirs =
            timed(|| theirs.iter().flat_map(|finder| finder.find_iter(text)).fold(0, usize::wrapping_add));
        assert_eq!(ours.checksum, theirs.checksum);
        our_best = our_best.min(ours.seconds);
        their_best = their_best.min(theirs.seconds);
    }
    their_best / our_best
}

fn main() -> std::io::Result<()> {
    let rng = &mut Rng::new(1);
    let generated = [("English", rng.prose(1 << 20)), ("DNA", rng.text(1 << 20, b"ACGT"))];
    let lengths = LENGTHS.map(|len| len.to_string()).join(" | ");
    println!(
        "| `{}` over memchr, by needle length | {lengths} | geometric mean |",
        packmatch::Backend::best()
    );
    println!("|---|{}", "---:|".repeat(LENGTHS.len() + 1));
    for (name, generated) in generated {
        let read = |folder| fs::read(format!("{folder}/texts/{}.txt", name.to_lowercase()));
        let text = env::var("PACKMATCH_CORPUS").map_or(Ok(generated), read)?;
        let text = rng.slice(&text, text.len().min(512 << 10));
        let ratios = LENGTHS.map(|len| ratio(text, [(); 8].map(|()| rng.slice(text, len))));
        let mean = ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64);
        println!("| {name} | {} | {mean:.2} |", ratios.map(|ratio| format!("{ratio:.2}")).join(" | "));
    }
    Ok(())
}
