//! The whole `packmatch` process beside ripgrep, grep, ugrep and yara.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use crate::corpus::Corpus;
use crate::process::{Folder, number, repeated};
use crate::race::Table;
use crate::texts::Rng;
use crate::{Outcome, project_root};

fn sources_under(folder: &Path, sources: &mut Vec<Vec<u8>>) -> Outcome<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() { sources_under(&path, sources)? } else { sources.push(fs::read(path)?) }
    }
    Ok(())
}

pub fn lines(corpus: &Corpus) -> Outcome<String> {
    let folder = Folder::new()?;
    let mut sources = Vec::new();
    let dna: Vec<u8> = corpus.dna.chunks(80).flat_map(|line| [line, b"\n"].concat()).collect();
    folder.write("english", repeated(&corpus.english, 1_000_000_000))?;
    folder.write("short", repeated(&corpus.english, 100_000_000))?;
    folder.write("dna", repeated(&dna, 1_000_000_000))?;
    folder.write("phrase", ["Moses said"])?;
    folder.write("name", ["unreachable"])?;
    folder.write("20-mer", [&corpus.dna[80_010..80_030]])?;
    folder.write("1000", [corpus.some_words(1000).join(&b'\n')])?;
    folder.write("all", [&corpus.word_list])?;
    sources_under(&project_root().join("src"), &mut sources)?;
    for (index, source) in sources.iter().cycle().take(20_000).enumerate() {
        let below = folder.path.join(format!("tree/{}/{}", index / 400, index / 20 % 20));
        fs::create_dir_all(&below).and_then(|()| fs::write(below.join(format!("{index}.rs")), source))?;
    }
    let columns = [
        "packmatch",
        "on one thread",
        "`rg -F`",
        "on one thread",
        "`grep -F`",
        "`rg` over packmatch",
        "on one thread",
    ];
    let mut table = Table::new("seconds", columns);
    for (name, search) in [
        ("1 GB of English, one pattern, `-c`", "-cf phrase english"),
        ("the same, `-n`", "-nf phrase english"),
        ("1 GB of DNA in lines of 80, one 20-mer, `-c`", "-cf 20-mer dna"),
        ("100 MB of English, 1,000 words, `-c`", "-cf 1000 short"),
        ("the same, `-cw`", "-cwf 1000 short"),
        ("100 MB of English, all words, `-c`", "-cf all short"),
        ("20,000 source files, one pattern", "-f name tree"),
        ("20,000 source files, 1,000 words, `-l`", "-lf 1000 tree"),
    ] {
        let programs = ["packmatch -r", "packmatch -r --threads 1", "rg -uuuF", "rg -uuuFj1", "grep -rF"];
        let seconds = folder.race(&programs.map(|program| format!("{program} {search}")), number)?;
        table.row(name, seconds.iter().copied().chain([seconds[2] / seconds[0], seconds[3] / seconds[1]]));
    }
    Ok(table.finish())
}

/// Sixteen bytes of `text` that are not just padding, of which two are holes.
fn signature(rng: &mut Rng, text: &[u8]) -> String {
    let bytes = std::iter::repeat_with(|| rng.slice(text, 16))
        .find(|bytes| HashSet::<&u8>::from_iter(*bytes).len() >= 8);
    let holes = [1 + rng.below(14), 1 + rng.below(14)];
    let spell = |(at, byte)| if holes.contains(&at) { "?? ".into() } else { format!("{byte:02X} ") };
    bytes.into_iter().flatten().enumerate().map(spell).collect()
}

pub fn signatures(_: &Corpus) -> Outcome<String> {
    let folder = Folder::new()?;
    let rng = &mut Rng::new(10);
    let mut table = Table::new("seconds", ["packmatch", "yara", "yara over packmatch"]);
    for (name, text) in
        [("random bytes", rng.bytes(32 << 20)), ("the executable `cargo`", fs::read(env!("CARGO"))?)]
    {
        folder.write("text", [&text])?;
        for count in [100, 1000, 5000] {
            let sources: Vec<String> = (0..count).map(|_| signature(rng, &text)).collect();
            let rule =
                |(index, source)| format!("rule r{index} {{ strings: $a = {{ {source} }} condition: $a }}\n");
            folder.write("rules", sources.iter().enumerate().map(rule))?;
            folder.write("list", [sources.join("\n")])?;
            let lines = ["packmatch --threads 1 --hex --overlapping -f list text", "yara -ws rules text"];
            let matches = |output: &str| output.lines().filter(|line| !line.starts_with('r')).count();
            let seconds = folder.race(&lines.map(String::from), matches)?;
            let label = format!("{count} in {} MiB of {name}", text.len() >> 20);
            table.row(label, [seconds[0], seconds[1], seconds[1] / seconds[0]]);
        }
    }
    Ok(table.finish())
}

pub fn archives(corpus: &Corpus) -> Outcome<String> {
    let folder = Folder::new()?;
    let mut table = Table::new("seconds", ["packmatch", "`rg`", "`ugrep`", "`rg` over packmatch"]);
    folder.write("text", repeated(&corpus.english, 100_000_000))?;
    for (packer, file) in [("gzip -k", "text.gz"), ("zstd -q", "text.zst"), ("xz -k0", "text.xz")] {
        folder.run(&format!("{packer} text"))?;
        let lines = ["packmatch", "rg -F", "ugrep -F"].map(|program| format!("{program} -zc Moses {file}"));
        let seconds = folder.race(&lines, number)?;
        table.row(file, seconds.iter().copied().chain([seconds[1] / seconds[0]]));
    }
    Ok(table.finish())
}

/// Approximate search and replacement, each beside another way to do the job. The outputs differ by design.
pub fn tasks(corpus: &Corpus) -> Outcome<String> {
    let folder = Folder::new()?;
    let words = corpus.some_words(1000);
    folder.write("text", repeated(&corpus.english, 100_000_000))?;
    folder.write("words", [words.join(&b'\n')])?;
    folder.write(
        "table",
        words.iter().map(|word| [word, &b"\t"[..], &word.to_ascii_uppercase(), b"\n"].concat()),
    )?;
    let mut table = Table::new("seconds", ["packmatch", "the other", "the other over packmatch"]);
    for (name, ours, theirs) in [
        ("`--edits 1 Abraham`, beside `ugrep -Z1`", "-c --edits 1 Abraham", "ugrep -cF -Z1 Abraham"),
        (
            "`--edits 2 Nebuchadnezzar`, beside `ugrep -Z2`",
            "-c --edits 2 Nebuchadnezzar",
            "ugrep -cF -Z2 Nebuchadnezzar",
        ),
        ("`--edits 1 tabernacle`, beside `ugrep -Z1`", "-c --edits 1 tabernacle", "ugrep -cF -Z1 tabernacle"),
        (
            "Replacing 1,000 words with `--passthru`, beside our `-o`",
            "--replace-table table --passthru",
            "packmatch -of words",
        ),
        ("The same, with no reader of the output", "--replace-table table --passthru", "packmatch -of words"),
    ] {
        let end = if name.contains("no reader") { "text > /dev/null" } else { "text" };
        let seconds = folder.race(&[format!("packmatch {ours} {end}"), format!("{theirs} {end}")], |_| 0)?;
        table.row(name, [seconds[0], seconds[1], seconds[1] / seconds[0]]);
    }
    Ok(table.finish())
}
