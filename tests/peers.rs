//! The command against programs that a machine with only Rust lacks. `.ci/run` installs them and runs this.

mod common;

use std::process::Output;

use common::folder::{Folder, PACKMATCH, Run};
use common::signature::{generate, spell};
use common::texts::Rng;

fn output_of(folder: &Folder, program: &str, args: &[&str]) -> Vec<u8> {
    let output = folder.command(program, args).output().unwrap_or_else(|error| panic!("{program}: {error}"));
    assert!(output.status.success(), "{program}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

/// The rule's index and the start of each match that yara finds.
fn yara_starts(folder: &Folder) -> Vec<(u64, u64)> {
    let mut starts = Vec::new();
    let mut rule = 0;
    for line in String::from_utf8(output_of(folder, "yara", &["-ws", "rules", "a"])).unwrap().lines() {
        match line.strip_prefix("0x") {
            Some(rest) => {
                starts.push((rule, u64::from_str_radix(rest.split(':').next().unwrap(), 16).unwrap()))
            }
            None => rule = line[1..].split(' ').next().unwrap().parse().unwrap(),
        }
    }
    starts
}

#[test]
fn signatures_start_where_yara_says() {
    let rng = &mut Rng::new(1);
    let mut total = 0;
    for _ in 0..40 {
        let letters = b"\x00\x11\x1A\x2A\x90";
        // Debian's yara has no `~`, and it limits a pattern's jumps.
        let sources = (0..40).map(|index| spell(&generate(rng, letters, 3 + index % 6, 0)).replace('~', ""));
        let sources: Vec<String> = sources.filter(|source| source.matches('[').count() < 2).collect();
        let rule =
            |(index, source)| format!("rule r{index} {{ strings: $a = {{ {source} }} condition: $a }}\n");
        let rules: String = sources.iter().enumerate().map(rule).collect();
        let text = rng.text(600, letters);
        let folder = Folder::with(&[
            ("a", &text),
            ("list", sources.join("\n").as_bytes()),
            ("rules", rules.as_bytes()),
        ]);
        let expected = yara_starts(&folder);
        let start = |line: &str| {
            let record: serde_json::Value = serde_json::from_str(line).unwrap();
            (record["pattern"].as_u64().unwrap(), record["start"].as_u64().unwrap())
        };
        let mut found: Vec<_> =
            folder.stdout(&["--hex", "--overlapping", "--json", "-f", "list"]).lines().map(start).collect();
        found.sort_unstable();
        for (index, source) in (0..).zip(&sources) {
            let of = |starts: &[(u64, u64)]| {
                Vec::from_iter(starts.iter().filter(|&&(rule, _)| rule == index).map(|&(_, start)| start))
            };
            assert_eq!(of(&found), of(&expected), "{source}");
        }
        total += found.len();
    }
    assert!(total > 10_000);
}

/// A genome in `a`, and `protein`, `reads`, `primers` and `rna`.
fn sequence_files() -> Folder {
    let rng = &mut Rng::new(2);
    let mut bases = |len, letters: &[u8]| String::from_utf8(rng.text(len, letters)).unwrap();
    let wrapped =
        |text: String| Vec::from_iter(text.as_bytes().chunks(60).map(String::from_utf8_lossy)).join("\n");
    let genome: String =
        (0..3).map(|id| format!(">s{id} text\n{}\n", wrapped(bases(30_000, b"ACGTACGTACGTacgtN")))).collect();
    let reads: String =
        (0..300).map(|id| format!("@r{id}\n{}\n+\n{}\n", bases(90, b"ACGT"), bases(90, b"@+I"))).collect();
    let primers: String =
        (0..30).map(|id| format!(">p{id} primer\n{}\n", bases(4 + id % 4, b"ACGT"))).collect();
    let rna = format!(">rna\n{}\n", bases(5000, b"ACGU"));
    let protein = format!(">protein\n{}\n", wrapped(bases(40_000, b"ACDEFGHIKLMNPQRSTVWY")));
    let files =
        [("a", &genome), ("protein", &protein), ("reads", &reads), ("primers", &primers), ("rna", &rna)];
    Folder::with(&files.map(|(name, text)| (name, text.as_bytes())))
}

#[test]
fn rows_are_seqkits() {
    let folder = sequence_files();
    for (ours, theirs) in [
        ("GAATTC a", "-p GAATTC a"),
        ("-i aAAa a reads", "-i -p aAAa a reads"),
        ("-f primers a reads", "-f primers a reads"),
        ("--strand plus -if primers a", "-P -i -f primers a"),
        ("--iupac RYSWKMBDHV a", "-d -p RYSWKMBDHV a"),
        // Under -d, seqkit's N does not match an N.
        ("--iupac GGNNCC a", "-r -p GG[ACGTN]{2}CC a"),
        ("--iupac -i GCCNNNNNGGC a", "-r -i -p GCC[ACGTN]{5}GGC a"),
        ("-e GAUU -e AAC rna", "-p GAUU -p AAC rna"),
        ("--wildcard N+ a", "-r -p N+ a"),
        ("--mismatches 2 GACCAGAAG a reads", "-m 2 -p GACCAGAAG a reads"),
        ("--mismatches 1 -if primers reads", "-m 1 -i -f primers reads"),
        ("--circular -f primers reads", "-c -f primers reads"),
        ("--circular --iupac GRBDCC reads", "-c -d -p GRBDCC reads"),
        // On the minus strand, seqkit gives such sites negative starts.
        ("--circular --strand plus --mismatches 1 GACCAG reads", "-P -c -m 1 -p GACCAG reads"),
        ("--iupac GACN{4}AAG a", "-r -p GAC[ACGTN]{4}AAG a"),
        ("RGD protein", "-P -p RGD protein"),
        ("--iupac BZXJ protein", "-P -r -p [DN][EQ].[IL] protein"),
    ] {
        let sorted = |rows: &str| {
            // seqkit's score is always 0, and it names a regular expression by itself.
            let kept = |row: &str| {
                let is_kept = |column: usize| column != 4 && (column != 3 || !theirs.contains('['));
                Vec::from_iter(
                    row.split('\t')
                        .enumerate()
                        .filter(|&(column, _)| is_kept(column))
                        .map(|(_, field)| field.to_owned()),
                )
            };
            std::collections::BinaryHeap::from_iter(rows.lines().map(kept)).into_sorted_vec()
        };
        let expected = output_of(
            &folder,
            "seqkit",
            &Vec::from_iter(["locate", "--bed"].into_iter().chain(theirs.split(' '))),
        );
        let found = folder.run(&Vec::from_iter(["--fasta"].into_iter().chain(ours.split(' ')))).stdout;
        assert!(
            !found.is_empty() && sorted(&found) == sorted(&String::from_utf8(expected).unwrap()),
            "{ours}"
        );
    }
}

#[test]
fn compressed_files_with_several_members_and_damage() {
    let numbered = |line: usize| format!(">line{line}\nACGT{}\n", "GA".repeat(line % 50));
    let text: String = (0..40_000).map(numbered).collect();
    for tool in ["gzip", "bgzip", "zstd", "pzstd", "bzip2", "xz"] {
        let packed = output_of(&Folder::with(&[("a", text.as_bytes())]), tool, &["-c"]);
        let mut wrong = packed.clone();
        wrong[packed.len() / 2] ^= 0x55;
        let cut = &packed[..packed.len() * 2 / 3];
        let folder = Folder::with(&[
            ("a", &packed.repeat(2)),
            ("cut", cut),
            ("end", &packed[..packed.len() - 1]),
            ("wrong", &wrong),
        ]);
        assert!(folder.stdout(&["-z", ""]) == text.repeat(2), "{tool}");
        assert_eq!(folder.stdout(&["--fasta", "-c", "ACGT", "a"]), "80000\n", "{tool}");
        folder.assert_warns(&["-c", "no such line"], "0\n", "-z");
        folder.assert_fails(&["-zc", "", "wrong"], "wrong: the ");
        for file in ["cut", "end"] {
            let Run { status, stdout: lines, stderr } = folder.run(&["-z", "", file]);
            let is_start = lines.len() > text.len() / 4 && text.starts_with(lines.trim_end());
            assert!(
                status == 2 && is_start && stderr.contains("truncated"),
                "{tool}, {file}: {}, {stderr}",
                lines.len()
            );
        }
    }
}

const PACKERS: [&str; 5] = ["gzip", "bgzip", "zstd", "bzip2", "xz"];

/// Decompresses the file `a` with the format's usual tool.
fn unpacked(folder: &Folder, tool: &str) -> Output {
    folder.command(if tool == "bgzip" { "gzip" } else { tool }, &["-dc"]).output().unwrap()
}

#[test]
fn all_that_decodes_before_damage_is_searched() {
    let rng = &mut Rng::new(3);
    let text: String = (0..30_000).map(|line| format!("needle {line} {}\n", rng.below(1 << 30))).collect();
    for tool in PACKERS {
        let packed = output_of(
            &Folder::with(&[("a", text.as_bytes())]),
            tool,
            &["-c", if tool == "bgzip" { "-l1" } else { "-1" }],
        );
        for round in 0..40 {
            let cut = if round < 12 { packed.len() - 1 - round } else { 20 + rng.below(packed.len() - 20) };
            let tail = [&[][..], &[0; 3000], &packed[..500], b"garbage\n"][round % 4];
            let folder = Folder::with(&[("a", &[&packed[..cut], tail].concat())]);
            let theirs = unpacked(&folder, tool);
            let is_whole = theirs.status.success();
            let common =
                |output: &[u8]| output.iter().zip(text.as_bytes()).take_while(|(a, b)| a == b).count();
            for threads in ["--threads=1", "--threads=2"] {
                let Run { status, stdout: lines, stderr } = folder.run(&["-z", "", threads]);
                let is_in_words =
                    stderr.contains(" data ") && !stderr.contains("Error") && !stderr.contains("Bad");
                assert!(
                    common(lines.as_bytes()) >= common(&theirs.stdout),
                    "{tool}, cut at {cut}, round {round}"
                );
                assert!(
                    if is_whole { status == 0 } else { status == 2 && is_in_words },
                    "{tool}, round {round}: {status}, {stderr}"
                );
            }
        }
    }
}

#[test]
fn bgzip_without_its_end_marker_is_searched_whole_and_gets_a_warning() {
    let text = "needle\n".repeat(300_000);
    let packed = output_of(&Folder::with(&[("a", text.as_bytes())]), "bgzip", &["-c"]);
    let plain_gzip = output_of(&Folder::with(&[("a", b"")]), "gzip", &["-c"]);
    let cut = &packed[..packed.len() - 28];
    let folder =
        Folder::with(&[("a", cut), ("whole", &packed.repeat(2)), ("mixed", &[cut, &plain_gzip].concat())]);
    for threads in ["--threads=1", "--threads=2"] {
        folder.assert_warns(&["-zc", threads, "needle", "a"], "300000\n", "end marker");
        assert_eq!(folder.stdout(&["-zc", threads, "needle", "whole"]), "600000\n");
        assert_eq!(folder.stdout(&["-zc", threads, "needle", "mixed"]), "300000\n");
    }
    folder.assert_warns(&["-zc", "-f", "a", "whole"], "600000\n", "end marker");
}

#[test]
fn what_follows_the_data_is_judged_as_its_tool_does() {
    for tool in PACKERS {
        let packed = output_of(&Folder::with(&[("a", b"needle\n")]), tool, &["-c"]);
        for zeros in [1, 3, 4, 512, 200_000] {
            let folder = Folder::with(&[("a", &[packed.clone(), vec![0; zeros]].concat())]);
            let Run { status, stdout: lines, .. } = folder.run(&["-z", "needle"]);
            assert_eq!(
                (status == 0, lines.as_str()),
                (unpacked(&folder, tool).status.success(), "needle\n"),
                "{tool}, {zeros}"
            );
        }
        Folder::with(&[("a", &packed[..5])]).assert_fails(&["-z", "needle"], "truncated");
        for tail in ["g", "garbage\n", "\0\0\0\0garbage"] {
            let Run { status, stdout: lines, stderr } =
                Folder::with(&[("a", &[&packed, tail.as_bytes()].concat())]).run(&["-z", "needle"]);
            assert!(
                status == 2 && lines == "needle\n" && stderr.contains("is followed by"),
                "{tool}: {stderr}"
            );
        }
    }
    assert_eq!(Folder::with(&[("a", b"a*M\x18 needle\n")]).stdout(&["-zc", "needle"]), "1\n");
}

/// The files that hold the needle.
const SEARCHED_FILES: [&str; 15] = [
    "a",
    "repo/.hidden",
    "repo/x.log",
    "repo/keep.log",
    "repo/build/out",
    "repo/excluded",
    "repo/global",
    "repo/src/y.log",
    "repo/src/gen/z",
    "repo/src/lib.rs",
    "repo/src/local",
    "repo/local",
    "repo/.git/config",
    "repo/outer",
    "repo/dotted",
];

#[test]
fn ignore_files_skip_what_ripgrep_does() {
    let rules = [
        (".gitignore", "outer\n"),
        ("repo/.gitignore", "*.log\r\n!keep.log\r\n/build/\r\n**/gen\r\n"),
        ("repo/.ignore", "dotted\n"),
        ("repo/src/.gitignore", "local\n"),
        ("repo/.git/info/exclude", "excluded\n"),
        ("home/.config/git/ignore", "global\n"),
    ];
    let files = SEARCHED_FILES.iter().map(|&name| (name, "needle\n")).chain(rules);
    let folder = Folder::with(&Vec::from_iter(files.map(|(name, text)| (name, text.as_bytes()))));
    let list = |program: &str, within: &str, args: &[&str]| {
        let mut command = folder.command(program, args);
        command
            .current_dir(folder.path().join(within))
            .env("HOME", folder.path().join("home"))
            .env_remove("XDG_CONFIG_HOME");
        let output = String::from_utf8(command.output().unwrap().stdout).unwrap();
        std::collections::BTreeSet::from_iter(output.lines().map(String::from))
    };
    for (within, start, count) in
        [("", ".", 7), ("repo", ".", 6), ("repo/src", ".", 1), ("", "repo/src", 1), ("repo", "x.log", 1)]
    {
        let ours = list(PACKMATCH, within, &["-rl", "--ignore-files", "needle", start]);
        assert_eq!(
            ours,
            list("rg", within, &["-l", "--hidden", "--no-ignore-dot", "-g!.git", "needle", start])
        );
        assert_eq!(ours.len(), count, "{ours:?}");
    }
    assert_eq!(list(PACKMATCH, "", &["-rl", "needle"]).len(), SEARCHED_FILES.len());
    // As in git, a global rule with a slash starts at each repository's root.
    std::fs::write(folder.path().join("home/.config/git/ignore"), "/global\n").unwrap();
    assert_eq!(list(PACKMATCH, "", &["-rl", "--ignore-files", "needle"]).len(), 7);
}

#[test]
fn vimgrep_prints_what_ripgrep_does() {
    let folder = Folder::with(&[("a", "one\né ab ab\r\n\nlast ab".as_bytes())]);
    for flags in ["-F", "-o", "-v", "-C1", "-w"] {
        let args = ["--vimgrep", flags, "ab", "a"];
        assert_eq!(
            folder.stdout(&args).as_bytes(),
            folder.command("rg", &args).output().unwrap().stdout,
            "{flags}"
        );
    }
}
