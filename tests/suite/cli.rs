//! The command, against GNU grep and as its manual describes it.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};

use crate::common::texts::{Rng, tiled};
use serde_json::{Value, json};
use tempfile::TempDir;

const PACKMATCH: &str = env!("CARGO_BIN_EXE_packmatch");

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &[u8])]) -> Folder {
        let folder = TempDir::new().unwrap();
        files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
        Folder(folder)
    }

    /// Standard input is the file `a`.
    fn command(&self, program: &str, args: &[&str]) -> Command {
        let mut command = Command::new(program);
        command
            .args(args)
            .current_dir(self.0.path())
            .env("LC_ALL", "C")
            .env("TERM", "xterm")
            .env_remove("NO_COLOR");
        command.stdin(File::open(self.0.path().join("a")).unwrap());
        command
    }

    fn piped(&self, args: &[&str]) -> Child {
        self.command(PACKMATCH, args)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    }

    /// The status, standard output and standard error.
    fn run(&self, args: &[&str]) -> (i32, String, String) {
        let output = self.command(PACKMATCH, args).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        (output.status.code().unwrap(), stdout, stderr)
    }

    fn stdout(&self, args: &[&str]) -> String {
        let (status, stdout, stderr) = self.run(args);
        assert_eq!((status, stderr.as_str()), (0, ""), "{args:?}");
        stdout
    }

    fn assert_fails(&self, args: &[&str], message: &str) {
        let (status, _, stderr) = self.run(args);
        assert!(status == 2 && stderr.contains(message), "{args:?}: {status}, {stderr}");
    }

    fn assert_like_grep(&self, args: &[&str], own_args: &[&str]) {
        let ours = self.command(PACKMATCH, own_args).args(args).output().unwrap();
        let grep = self.command("grep", &["-aF"]).args(args).output().unwrap();
        assert!(
            ours.stdout == grep.stdout && ours.status == grep.status,
            "{args:?}: {:?} against {:?}",
            ours.status,
            grep.status
        );
    }

    /// What appears on a terminal.
    fn on_terminal(&self, shell_command: &str) -> String {
        let output = self
            .command("script", &["-qec", shell_command, "/dev/null"])
            .env("PM", PACKMATCH)
            .stdin(Stdio::null())
            .output();
        String::from_utf8(output.unwrap().stdout).unwrap()
    }
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

#[test]
fn random_flags_give_greps_output_and_status() {
    let rng = &mut Rng::new(1);
    let (a, b) = (rng.text(300, b"abAB \n\r\0\x80"), rng.text(200, b"aab\n"));
    let folder =
        Folder::with(&[("a", &a), ("b", &b), ("empty", b""), ("blank", b"\n\n"), ("list", b"ab\nbab\nB \n")]);
    let patterns: [&[&str]; 9] = [
        &["ab"],
        &["aa"],
        &["zzz"],
        &[""],
        &["-e", "a", "-e", "aba"],
        &["-e", "", "-e", "b"],
        &["ba\nAB"],
        &["-f", "list", "-e", "-x"],
        &["-f", "empty"],
    ];
    let files: [&[&str]; 8] = [
        &[],
        &["b"],
        &["a", "b"],
        &["b", "-"],
        &["empty", "blank"],
        &["missing", "b"],
        &["a", "missing"],
        &[".", "b"],
    ];
    for _ in 0..700 {
        let flags = (0..rng.below(5))
            .map(|_| rng.pick(&["-c", "-o", "-o", "-b", "-n", "-i", "-l", "-q", "-H", "-h", "-F", "-a"]));
        let flags: Vec<&str> = flags.collect();
        folder.assert_like_grep(&[&flags[..], rng.pick(&patterns), rng.pick(&files)].concat(), &[]);
    }
}

#[test]
fn files_of_many_windows_give_greps_output() {
    let rng = &mut Rng::new(2);
    let text = [
        rng.text(400_000, b"aaab\n"),
        rng.text(1_500_000, b"aab"),
        b"\n".to_vec(),
        rng.prose(900_000),
        tiled(b"a", 300_001),
    ]
    .concat();
    let folder = Folder::with(&[("a", &text)]);
    for patterns in
        [&["aaa"][..], &["-e", "aabaabb", "-e", "baab", "-e", "the"], &["-e", "", "-e", "abbbbbba"]]
    {
        // With an empty pattern, grep -o takes minutes on these long lines.
        for flags in ["-c", "-nb", "-onb"].into_iter().take(if patterns.contains(&"") { 2 } else { 3 }) {
            for threads in ["1", "2"] {
                folder.assert_like_grep(&[&[flags], patterns, &["a"]].concat(), &["--threads", threads]);
            }
        }
    }
}

#[test]
fn beyond_grep() {
    let folder = Folder::with(&[("a", b"aaaa\nabc\nb\xff\nbookkeeper")]);
    assert_eq!(folder.stdout(&["--count-matches", "aa"]), "2\n");
    assert_eq!(folder.stdout(&["--overlapping", "-ob", "aa"]), "0:aa\n1:aa\n2:aa\n");
    assert_eq!(folder.stdout(&["--overlapping", "-o", "-e", "ab", "-e", "abc", "-e", "bc"]), "abc\nab\nbc\n");
    assert_eq!(folder.stdout(&["--wildcard", "-on", "a??"]), "1:aaa\n2:abc\n");
    assert_eq!(folder.stdout(&["--wildcard", "-o", "-e", "?c", "-e", "k?"]), "bc\nkk\n");
    assert_eq!(folder.stdout(&["--wildcard", "-o", "o+*p"]), "ookkeep\n");
    assert_eq!(folder.run(&["--wildcard", "c*b"]).0, 1);
    assert_eq!(folder.stdout(&["--wildcard", "-c", "*"]), "4\n");
    assert_eq!(folder.stdout(&["--hex", "6? 0A ??"]), "3\n7\n");
    assert_eq!(folder.stdout(&["--hex", "-cH", "-e", "ff", "-e", "6b6b"]), "(standard input):2\n");
    for backend in packmatch::Backend::available().map(|backend| backend.to_string()) {
        assert!(folder.stdout(&["--version"]).contains(&backend));
        let (_, stdout, stderr) = folder.run(&["--stats", "--backend", &backend, "-c", "b"]);
        assert!(stdout == "3\n" && stderr.contains(&format!("backend {backend}, 22 bytes")), "{stderr}");
    }
}

#[test]
fn json_is_safe_for_any_bytes() {
    let folder = Folder::with(&[("a", b"x\"\0\x7fx\nx\xff")]);
    let records = |args: &[&str]| {
        folder.stdout(args).lines().map(|line| serde_json::from_str(line).unwrap()).collect::<Vec<Value>>()
    };
    let span = |start: u64| json!({"start": start, "end": start + 1, "pattern": 0});
    let lines = [
        json!({"path": "a", "line": 1, "start": 0, "text": "x\"\0\x7fx", "matches": [span(0), span(4)]}),
        json!({"path": "a", "line": 2, "start": 6, "text_base64": "eP8=", "matches": [span(6)]}),
    ];
    assert_eq!(records(&["--json", "x", "a"]), lines);
    assert_eq!(
        records(&["--json", "--hex", "ff", "a"]),
        [json!({"path": "a", "start": 7, "end": 8, "pattern": 0, "text_base64": "/w=="})]
    );
    assert_eq!(records(&["--json", "-c", "x", "a"]), [json!({"path": "a", "count": 2})]);
    assert_eq!(records(&["--json", "-l", "x", "a"]), [json!({"path": "a"})]);
}

#[test]
fn mistakes_are_named() {
    let folder = Folder::with(&[
        ("a", b"text\n"),
        ("wide", &utf16("one\ntwo\n", u16::to_le_bytes)),
        ("utf32", b"\xff\xfe\0\0a\0\0\0"),
    ]);
    folder.assert_fails(&[], "no pattern");
    folder.assert_fails(&["--hex", "-n", "00"], "cannot be used with");
    folder.assert_fails(&["--wildcard", "-i", "a"], "cannot be used with");
    folder.assert_fails(&["--wildcard", "--overlapping", "a*"], "cannot be used with");
    folder.assert_fails(&["--wildcard", "a?+"], "at offset 2");
    folder.assert_fails(&["--hex", "4"], "half a hex byte");
    folder.assert_fails(&["--backend", "mmx", "a"], "the names are");
    folder.assert_fails(&["--encoding", "klingon", "a"], "unknown encoding");
    folder.assert_fails(&["--threads", "0", "a"], "--threads");
    folder.assert_fails(&["-f", "missing"], "missing: No such file");
    folder.assert_fails(&["-f", "wide"], "wide: it looks like UTF-16");
    folder.assert_fails(&["a", "utf32"], "utf32: it is marked as UTF-32");
    folder.assert_fails(&["t", "."], ".: Is a directory");
    assert!(folder.run(&["-i", "É"]).2.contains("ASCII letters only"));
}

#[test]
fn files_as_people_save_them() {
    let (text, list) = ("größer\nnichts\nklein\n", "\u{feff}größer\r\n\r\n \r\nklein");
    let folder = Folder::with(&[
        ("a", text.as_bytes()),
        ("le", &utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)),
        ("be", &utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)),
        ("latin1", b"gr\xf6\xdfer\nnichts\nklein\n"),
        ("list", list.as_bytes()),
        ("list-le", &utf16(list, u16::to_le_bytes)),
        ("list-be", &utf16(list, u16::to_be_bytes)),
        ("list-cr", "größer\rklein\r".as_bytes()),
    ]);
    for list in ["list", "list-le", "list-be", "list-cr"] {
        for file in [
            &["a"][..],
            &["le"],
            &["be"],
            &["--encoding", "utf-16", "be"],
            &["--encoding", "latin1", "latin1"],
        ] {
            assert_eq!(folder.stdout(&[&["-b", "-f", list], file].concat()), "0:größer\n16:klein\n");
        }
    }
    assert_eq!(folder.run(&["--encoding", "none", "klein", "le"]).0, 1);
    assert_eq!(folder.stdout(&["--hex", "ff fe", "le"]), "0\n");
    assert!(folder.run(&["--encoding", "utf-8", "klein", "latin1"]).2.contains("not UTF-8"));
}

#[test]
fn output_that_closes_fills_up_or_feeds_back() {
    let folder = Folder::with(&[("a", &tiled(b"a\n", 4 << 20))]);
    let mut child = folder.piped(&["a", "a"]);
    child.stdout.take().unwrap().read_exact(&mut [0; 2]).unwrap();
    let closed = child.wait_with_output().unwrap();
    assert!(closed.status.success() && closed.stderr.is_empty());
    for (target, flag, message) in [
        ("/dev/full".into(), "-c", "write error"),
        ("/dev/full".into(), "-a", "write error"),
        (folder.0.path().join("a"), "-a", "also the output"),
    ] {
        let target = File::options().append(true).open::<std::path::PathBuf>(target).unwrap();
        let output = folder.command(PACKMATCH, &[flag, "a", "a"]).stdout(target).output().unwrap();
        assert!(output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains(message));
    }
}

#[test]
fn a_file_that_shrinks_just_ends() {
    for threads in ["1", "2"] {
        let folder = Folder::with(&[("a", &tiled(b"a\n", 20 << 20))]);
        let mut child = folder.piped(&["--threads", threads, "a", "a"]);
        child.stdout.as_mut().unwrap().read_exact(&mut [0; 2]).unwrap();
        File::create(folder.0.path().join("a")).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stdout.len() < 4 << 20);
    }
}

#[test]
fn a_file_that_two_threads_read_gives_greps_output() {
    // The lengths end the last read in its back half, in its front half, and just between them.
    for extra in [100_001, 700_001, 1020 << 10] {
        let folder = Folder::with(&[("a", &Rng::new(3).text((16 << 20) + extra, b"abcdefghijklmno\n"))]);
        for threads in [&[][..], &["--threads", "3"]] {
            folder.assert_like_grep(&["-nb", "abc", "a", "a"], threads);
            folder.assert_like_grep(&["-c", "-e", "ab", "-e", "cde", "a", "a"], threads);
        }
    }
}

#[test]
fn counts_by_parts_equal_those_of_one_thread() {
    let (rng, mebibytes) = (&mut Rng::new(4), |count: usize| count << 20);
    // Lines that end just at the cuts, one line across several cuts, and no final newline.
    let lines =
        [tiled(b"aab-aaa\n", mebibytes(5)), rng.text(mebibytes(8), b"ab-"), tiled(b"\naab", mebibytes(8))];
    let utf16 = [&b"\xff\xfe"[..], &tiled(b"a\0a\0b\0\n\0", mebibytes(17))].concat();
    let folder = Folder::with(&[
        ("a", &lines.concat()),
        ("unbroken", &tiled(b"aab", mebibytes(17))),
        ("utf16", &utf16),
    ]);
    for args in [
        &["-c", ""][..],
        &["--count-matches", "--overlapping", "aa"],
        &["-c", "--wildcard", "b?a"],
        &["-c", "--wildcard", "b*a"],
    ] {
        let on = |threads| folder.stdout(&[args, &["--threads", threads, "a", "unbroken", "utf16"]].concat());
        assert_eq!(on("2"), on("1"), "{args:?}");
    }
    assert!(folder.run(&["-c", "--stats", "b", "a"]).2.contains(&format!(" {} bytes", mebibytes(21))));
}

#[test]
fn matches_from_a_slow_pipe_appear_before_it_ends() {
    let folder = Folder::with(&[("a", b"")]);
    for (args, input, expected) in [
        (&["a"][..], &b"a\n"[..], "a\n"),
        (&["--hex", "6162"], b"-ab", "1\n"),
        (&["a"], b"\xff\xfea\0\n\0", "a\n"),
    ] {
        let (mut child, mut line) = (folder.piped(args), String::new());
        child.stdin.as_mut().unwrap().write_all(input).unwrap();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        assert!(line == expected && child.wait().unwrap().success());
    }
}

fn peak_kib(child: &Child) -> usize {
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap().parse().unwrap()
}

#[test]
fn long_lines_in_a_file_take_bounded_memory_on_threads() {
    let long_line =
        |unit: &[u8], len: usize| [tiled(b"short\n", 5 << 20), tiled(unit, len), vec![b'\n']].concat();
    let folder =
        Folder::with(&[("a", &long_line(b"a", 12 << 20)), ("b", &long_line(b"x", 30 << 20).repeat(4))]);
    for args in [&["a", "a"][..], &["-e", "a", "-e", "b", "a"], &["-c", "--wildcard", "a*b", "b"]] {
        let mut command = folder.command(PACKMATCH, &[&["--threads", "4"], args, &["-"]].concat());
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
        // More than a pipe holds, so the file has been searched once this returns.
        child.stdin.as_mut().unwrap().write_all(&tiled(b"-\n", 2 << 20)).unwrap();
        let peak_kib = peak_kib(&child);
        assert!(child.wait().unwrap().code() < Some(2) && peak_kib < 64 << 10, "{args:?}: {peak_kib} KiB");
    }
}

#[test]
fn an_endless_line_takes_bounded_memory() {
    let (folder, block) = (Folder::with(&[("a", b"")]), vec![b'-'; 1 << 20]);
    let cases: [(&[&str], _, _); 6] = [
        (&["-c", "end"], 0, "2\n"),
        (&["-ob", "-e", "end", "-e", "other"], 0, "209715200:end\n209715209:end\n"),
        (&["--hex", "2d 65"], 0, "209715199\n"),
        (&["next"], 0, "next end"),
        (&["end"], 2, "next end\n"),
        (&["--wildcard", "-c", "e*d"], 2, "1\n"),
    ];
    for (args, status, expected) in cases {
        let mut child = folder.piped(args);
        let mut stdin = child.stdin.take().unwrap();
        (0..200).for_each(|_| stdin.write_all(&block).unwrap());
        let peak_kib = peak_kib(&child);
        stdin.write_all(b"end\nnext end").unwrap();
        drop(stdin);
        let output = child.wait_with_output().unwrap();
        assert!(peak_kib < 64 << 10, "{args:?}: {peak_kib} KiB");
        assert_eq!(
            (output.status.code(), output.stdout.trim_ascii()),
            (Some(status), expected.trim().as_bytes()),
            "{args:?}"
        );
        assert_eq!(String::from_utf8_lossy(&output.stderr).contains("longer than 32 MiB"), status == 2);
    }
}

#[test]
fn a_terminal_gets_colour_escapes_and_progress() {
    let folder = Folder::with(&[("a", b"\x1b[2Jhit \xc2\x9b\xc3\xa9\r\n")]);
    assert_eq!(folder.on_terminal("$PM hit a"), "\\x1b[2J\x1b[1;31mhit\x1b[0m \\xc2\\x9bé\r\n");
    assert_eq!(folder.on_terminal("NO_COLOR=1 $PM hit a"), "\\x1b[2Jhit \\xc2\\x9bé\r\n");
    let slow = "(echo a; sleep 1.5; echo b; sleep 0.2; echo c) | $PM -c b";
    assert!(folder.on_terminal(slow).contains("(standard input)"));
    assert_eq!(folder.on_terminal(&format!("{slow} 2>&1 | cat")), "1\r\n");
}
