//! No flag is ignored in silence, whichever other flag comes with it.

use crate::common::folder::{Folder, Run};

/// Every flag that `--help` lists, with a value if it takes one.
fn all_flags(folder: &Folder) -> Vec<String> {
    let help = folder.stdout(&["--help"]);
    let flag_of = |line: &str| {
        let mut words = line.split_whitespace().skip_while(|word| word.len() == 3 && word.ends_with(','));
        let flag = words.next().filter(|word| word.starts_with("--") && line.find(word) == Some(6))?;
        let flag = flag.split('[').next()?;
        let value = match flag {
            _ if !words.next().is_some_and(|word| word.starts_with('<')) => return Some(flag.to_owned()),
            "--file" | "--table" | "--replace-table" => "list",
            "--encoding" | "--pattern-encoding" => "utf-8",
            "--strand" => "plus",
            "--alphabet" => "dna",
            "--anchor" => "start",
            "--backend" => "scalar",
            _ => "1",
        };
        Some(format!("{flag}={value}"))
    };
    let is_search = |flag: &String| !["--help", "--version", "--generate=1"].contains(&flag.as_str());
    help.lines().filter_map(flag_of).filter(is_search).collect()
}

fn name_of(flag: &str) -> &str {
    flag.split('=').next().unwrap()
}

#[test]
fn a_flag_that_lacks_what_it_builds_on_is_refused_beside_every_other() {
    let folder = Folder::with(&[("a", b">s\nGAATTC\n"), ("list", b"GAATTC\tx\n")]);
    let flags = all_flags(&folder);
    assert!(flags.len() > 60, "{flags:?}");
    let needs = [
        ("--strand --iupac --circular --alphabet --anchor --records --paired", "--fasta"),
        ("--letters-per-error --exact-start --exact-end", "--edits --mismatches"),
        ("--swaps", "--edits"),
        ("--word-joiners", "--word-regexp"),
        ("--table", "--columns"),
        ("--columns", "--table"),
    ];
    for (dependants, needed) in needs {
        let is_among = |names: &str, flag: &str| names.split(' ').any(|name| name == name_of(flag));
        for flag in flags.iter().filter(|flag| is_among(dependants, flag)) {
            for other in flags.iter().filter(|other| !is_among(needed, other)) {
                let Run { status, stdout, .. } = folder.run(&[flag, other, "-e", "GAATTC", "a"]);
                assert_eq!((status, stdout.as_str()), (2, ""), "{flag} {other}");
            }
        }
    }
    folder.assert_fails(&["--iupac", "-n", "GANTTC"], "--iupac needs --fasta");
}

/// The flags of grep that shape the output. They outrank each other as they do there.
const OF_GREP: &str = "-o -c -l -L -q -n -b -H -C1";

/// Each of `flags` that is added to another must change the output, or get a message. Only in the `redundant` pairs does
/// the second flag already do what the first asks for.
fn check_pairs(text: &[u8], search: &str, flags: &str, redundant: &[(&str, &str)]) {
    let folder = Folder::with(&[("a", text)]);
    let run = |flags: &[&str]| folder.run(&Vec::from_iter(flags.iter().copied().chain(search.split(' '))));
    let is_of_grep = |flag: &str| OF_GREP.split(' ').any(|known| known == flag);
    let mut silent = Vec::new();
    for other in flags.split(' ') {
        let alone = run(&[other]);
        for flag in flags.split(' ').filter(|&flag| flag != other && !(is_of_grep(flag) && is_of_grep(other)))
        {
            let both = run(&[other, flag]);
            if both == alone && both.stderr.is_empty() {
                silent.push((flag, other));
            }
        }
    }
    assert_eq!(silent, redundant);
}

#[test]
fn a_flag_for_the_output_changes_it_or_gets_a_message() {
    let shared = "--count-matches --tally --json --best --overlapping";
    check_pairs(
        b"x\naaa aa\nb\n",
        "-e aa a",
        &format!("{OF_GREP} {shared} --replace=y --passthru"),
        // -L prints nothing for a file that matches.
        &[("--json", "-L"), ("-n", "--json"), ("-b", "--json"), ("-H", "--json")],
    );
    let reads = b">r\nAAAC\n>r\nAAC\n>s\nC\n>s\nC\n";
    // Records are counted with or without `--best`, but only with it are their ties.
    let redundant = [("--best", "-c"), ("--json", "-L"), ("-H", "--json"), ("--best", "--records")];
    check_pairs(reads, "--fasta -e AA a", &format!("-c -l -L -q -H {shared} --records"), &redundant);
    check_pairs(reads, "--fasta --paired -e AA a", "-c -o -H --json --best -I", &[("-H", "--json")]);
}

#[test]
fn a_flag_that_has_nothing_to_work_on_gets_a_warning() {
    let folder = Folder::with(&[("a", b"x\n"), ("table", b"x\tx\n")]);
    for flag in ["--characters", "--ignore-files", "--trim", "--best"] {
        folder.assert_warns(&[flag, "x"], "x\n", &format!("{flag} has no effect"));
    }
    folder.assert_warns(&["-wx", "--word-joiners=.", "x"], "x\n", "--word-joiners has no effect");
    folder.assert_warns(&["--replace=y", "--replace-table=table"], "x\n", "--replace has no effect");
}
