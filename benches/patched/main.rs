//! A program that knows only `regex`. `.ci/patch` builds it with and without the `[patch]` line.
//!
//! For each pattern it prints a line of tab-separated fields: text, pattern, a checksum of the matches, seconds.

#[allow(dead_code)]
#[path = "../../tests/common/texts.rs"]
mod texts;

use std::hint::black_box;
use std::time::Instant;
use std::{env, fs, io};

use regex::bytes::RegexBuilder;
use texts::Rng;

/// Each `@` is a literal of the given length, drawn from the text. A shape without one never reaches `memmem`.
const SHAPES: [(&str, usize); 10] = [
    ("@", 4),
    ("@", 8),
    ("@", 20),
    ("@", 64),
    (r"@\w{2,8}", 6),
    (r"@.{0,20}?[aeAE]", 12),
    (r"[A-Za-z]{3}@", 10),
    (r"[A-Za-z]{12}", 0),
    (r"[AEae][CDcd]\w{4}[GTgt]{3}", 0),
    (r"\w+\s\d+", 0),
];
const DRAWS: usize = 4;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rng = &mut Rng::new(1);
    let generated = [
        ("English", rng.prose(1 << 20)),
        ("DNA", rng.text(1 << 20, b"ACGT")),
        ("protein", rng.text(1 << 20, b"ACDEFGHIKLMNPQRSTVWY")),
    ];
    for (name, generated) in generated {
        let read = |folder| fs::read(format!("{folder}/texts/{}.txt", name.to_lowercase()));
        let text = env::var("PACKMATCH_CORPUS").map_or(io::Result::Ok(generated), read)?;
        let text = rng.slice(&text, text.len().min(1 << 20));
        for (shape, len) in SHAPES {
            let mut regexes = Vec::new();
            for _ in 0..DRAWS {
                let literal = regex::escape(str::from_utf8(rng.slice(text, len))?);
                regexes.push(RegexBuilder::new(&shape.replace('@', &literal)).unicode(false).build()?);
            }
            let mut checksum = 0;
            let mut best = f64::MAX;
            for _ in 0..15 {
                let start = Instant::now();
                let matches = regexes.iter().flat_map(|regex| regex.find_iter(black_box(text)));
                checksum = matches.map(|found| found.start() + found.end()).sum();
                best = best.min(start.elapsed().as_secs_f64());
            }
            println!("{name}\t{}\t{checksum}\t{best}", shape.replace('@', &format!("<{len}>")));
        }
    }
    Ok(())
}
