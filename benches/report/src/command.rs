//! The whole `packmatch` process beside `rg -F` and `grep -F`, counting lines of a cached file.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use crate::corpus::Corpus;
use crate::race::Table;
use crate::{Outcome, project_root};

const FILE_LEN: usize = 1_000_000_000;

/// The count printed, and the best seconds of up to three runs. Slow programs get one.
fn time(program: &Path, flags: &[&str], patterns: &Path, file: &Path) -> Outcome<(Vec<u8>, f64)> {
    let (mut printed, mut best) = (Vec::new(), f64::MAX);
    for _ in 0..3 {
        let (mut command, start) = (Command::new(program), Instant::now());
        let output = command.env("LC_ALL", "C").args(flags).arg("-f").args([patterns, file]).output();
        printed = output.map_err(|error| format!("cannot run {}: {error}", program.display()))?.stdout;
        best = best.min(start.elapsed().as_secs_f64());
        if best > 2.0 {
            break;
        }
    }
    Ok((printed, best))
}

pub fn report(corpus: &Corpus) -> Outcome<String> {
    let target = project_root().join("target");
    let mut build = Command::new(env!("CARGO"));
    build
        .current_dir(project_root())
        .args(["build", "--quiet", "--release", "--features", "cli", "--target-dir"])
        .arg(&target);
    if !build.status()?.success() {
        return Err("cannot build the command".into());
    }
    let (ours, file, list) =
        (target.join("release/packmatch"), target.join("report-text"), target.join("report-patterns"));
    let dna_lines: Vec<u8> = corpus.dna.chunks(80).flat_map(|line| [line, b"\n"].concat()).collect();
    let cases = [
        ("English, one pattern", &corpus.english, b"Moses said".to_vec()),
        ("English, 1,000 words", &corpus.english, corpus.some_words(1000).join(&b'\n')),
        ("DNA in lines of 80, one 20-mer", &dna_lines, corpus.dna[80_010..80_030].to_vec()),
    ];
    let mut table = Table::new(
        "seconds for 1 GB",
        ["packmatch", "`--threads 1`", "`rg -F`", "`grep -F`", "the better one over packmatch"],
    );
    for (name, text, patterns) in cases {
        let mut out = File::create(&file)?;
        (0..FILE_LEN)
            .step_by(text.len())
            .try_for_each(|at| out.write_all(&text[..text.len().min(FILE_LEN - at)]))?;
        out.sync_all()?;
        fs::write(&list, patterns)?;
        let contestants = [
            (&*ours, &["-c"][..]),
            (&*ours, &["-c", "--threads", "1"]),
            ("rg".as_ref(), &["-cF"]),
            ("grep".as_ref(), &["-cF"]),
        ];
        let (counts, seconds): (Vec<_>, Vec<_>) = contestants
            .iter()
            .map(|(program, flags)| time(program, flags, &list, &file))
            .collect::<Outcome<_>>()?;
        assert!(counts.iter().all(|count| *count == counts[0]), "the contestants disagree: {counts:?}");
        table.row(name, seconds.iter().copied().chain([seconds[2].min(seconds[3]) / seconds[0]]));
    }
    fs::remove_file(file)?;
    Ok(table.finish())
}
