//! The whole `packmatch` process beside ripgrep, grep, ugrep, yara and yara-x.

use std::collections::HashSet;
use std::fs;

use crate::corpus::Corpus;
use crate::process::{Folder, number, repeated};
use crate::race::Table;
use crate::texts::Rng;
use crate::{Outcome, project_root};

pub fn lines(corpus: &Corpus) -> Outcome<String> {
    let folder = Folder::new()?;
    let dna: Vec<u8> = corpus.dna.chunks(80).flat_map(|line| [line, b"\n"].concat()).collect();
    folder.write("english", repeated(&corpus.english, 1_000_000_000))?;
    folder.write("short", repeated(&corpus.english, 100_000_000))?;
    folder.write("dna", repeated(&dna, 1_000_000_000))?;
    folder.write("phrase", ["Moses said"])?;
    folder.write("the", ["the"])?;
    folder.write("frequent", ["the\nand\nof\nto"])?;
    folder.write("20-mer", [&corpus.dna[80_010..80_030]])?;
    folder.write("1000", [corpus.some_words(1000).join(&b'\n')])?;
    folder.write("all", [&corpus.word_list])?;
    let others = ["`rg -F`", "on one thread", "`ugrep -F`", "`grep -F`"];
    let ratios = ["`rg` over packmatch", "on one thread", "`ugrep` over packmatch"];
    let mut table =
        Table::new("seconds", ["packmatch", "on one thread"].iter().chain(&others).chain(&ratios));
    for (name, search) in [
        ("1 GB of English, one pattern, `-c`", "-cf phrase english"),
        ("the same, `-n`", "-nf phrase english"),
        ("1 GB of DNA in lines of 80, one 20-mer, `-c`", "-cf 20-mer dna"),
        ("100 MB of English, 1,000 words, `-c`", "-cf 1000 short"),
        ("the same, `-cw`", "-cwf 1000 short"),
        ("100 MB of English, all words, `-c`", "-cf all short"),
        ("100 MB of English, `-on the`", "-onf the short"),
        ("100 MB of English, four frequent words", "-f frequent short"),
        ("the same, `-on`", "-onf frequent short"),
    ] {
        let programs = ["packmatch", "packmatch --threads 1", "rg -F", "rg -Fj1", "ugrep -F", "grep -F"];
        let seconds = folder.race(&programs.map(|program| format!("{program} {search}")), number)?;
        let ratios = [seconds[2] / seconds[0], seconds[3] / seconds[1], seconds[4] / seconds[0]];
        table.row(name, seconds.into_iter().chain(ratios));
    }
    Ok(table.finish())
}

/// The sources of this project's dependencies. ripgrep is given the flags with which it reads the same files.
pub fn trees(corpus: &Corpus) -> Outcome<String> {
    let folder = Folder::new()?;
    folder.write("1000", [corpus.some_words(1000).join(&b'\n')])?;
    // Outside the project, no repository holds the tree until one is made.
    let tree = std::env::temp_dir().join("packmatch-report-tree");
    let manifests =
        ["Cargo.toml", "python/Cargo.toml"].map(|name| project_root().join(name).display().to_string());
    folder.run(&format!(
        "cargo vendor -q --manifest-path {} --sync {} {}",
        manifests[0],
        manifests[1],
        tree.display()
    ))?;
    let tree = tree.display().to_string();
    let label = format!(
        "seconds in {} files",
        number(&String::from_utf8(folder.run(&format!("rg -uu --files {tree}"))?)?)
    );
    let mut table =
        Table::new(&label, ["packmatch", "`rg`", "`ugrep`", "`rg` over packmatch", "`ugrep` over packmatch"]);
    let unfiltered = ["packmatch -r", "rg -auuF", "ugrep -ra. -F"];
    let filtered = [
        "packmatch -r --ignore-files",
        "rg -aF --hidden -g!.git",
        "ugrep -ra. -F --ignore-files --exclude-dir=.git",
    ];
    for (name, programs, search) in [
        ("A rare word", unfiltered, "unreachable_unchecked"),
        ("A frequent word, `-w`", unfiltered, "-w Result"),
        ("1,000 words, `-l`", unfiltered, "-lf 1000"),
        ("A rare word, `--ignore-files`", filtered, "unreachable_unchecked"),
        ("The same, in a repository", filtered, "unreachable_unchecked"),
    ] {
        if name.ends_with("repository") {
            folder.run(&format!("git init -q {tree}"))?;
        }
        let seconds = folder.race(&programs.map(|program| format!("{program} {search} {tree}")), number)?;
        table.row(name, seconds.iter().copied().chain([seconds[1] / seconds[0], seconds[2] / seconds[0]]));
    }
    fs::remove_dir_all(tree)?;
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
    let mut table = Table::new(
        "seconds",
        ["packmatch", "yara", "yara-x", "yara over packmatch", "yara-x over packmatch"],
    );
    folder.write("scan.py", [include_str!("../yara_x_scan.py")])?;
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
            let lines = [
                "packmatch --threads 1 --hex --overlapping -f list text",
                "yara -ws rules text",
                "python3 scan.py rules text",
            ];
            // Only yara-x prints one line, which is a count. Only yara names the rules.
            let matches = |output: &str| {
                output
                    .trim()
                    .parse()
                    .unwrap_or_else(|_| output.lines().filter(|line| !line.starts_with('r')).count())
            };
            let seconds = folder.race(&lines.map(String::from), matches)?;
            let label = format!("{count} in {} MiB of {name}", text.len() >> 20);
            table.row(
                label,
                seconds.iter().copied().chain([seconds[1] / seconds[0], seconds[2] / seconds[0]]),
            );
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
