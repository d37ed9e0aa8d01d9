//! The flags that grep lacks, and what a terminal shows.

use serde_json::{Value, json};

use crate::common::folder::{Folder, PACKMATCH, Run, utf16};

#[test]
fn beyond_grep() {
    let folder = Folder::with(&[("a", b"aaaa\nabc\nb\xff\nbookkeeper")]);
    assert_eq!(folder.stdout(&["--count-matches", "aa"]), "2\n");
    assert_eq!(folder.stdout(&["--overlapping", "-ob", "aa"]), "0:aa\n1:aa\n2:aa\n");
    assert_eq!(folder.stdout(&["--overlapping", "-o", "-e", "ab", "-e", "abc", "-e", "bc"]), "abc\nab\nbc\n");
    assert_eq!(folder.stdout(&["--wildcard", "-on", "a??"]), "1:aaa\n2:abc\n");
    assert_eq!(folder.stdout(&["--wildcard", "-o", "-e", "?c", "-e", "k?"]), "bc\nkk\n");
    assert_eq!(folder.stdout(&["--wildcard", "-o", "o+*p"]), "ookkeep\n");
    assert_eq!(folder.run(&["--wildcard", "c*b"]).status, 1);
    assert_eq!(folder.stdout(&["--wildcard", "-c", "*"]), "4\n");
    assert_eq!(folder.stdout(&["--hex", "6? 0A ??"]), "3\n7\n");
    assert_eq!(folder.stdout(&["--hex", "-cH", "-e", "ff", "-e", "6b6b"]), "(standard input):2\n");
    for backend in packmatch::Backend::available().map(|backend| backend.to_string()) {
        assert!(folder.stdout(&["--version"]).contains(&backend));
        let Run { stdout, stderr, .. } = folder.run(&["--stats", "--backend", &backend, "-c", "b"]);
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
    folder.assert_fails(&["--wildcard", "--overlapping", "a*"], "cannot be used with");
    folder.assert_fails(&["--wildcard", "a?+"], "at offset 2");
    folder.assert_fails(&["--hex", "4"], "half a hex byte");
    folder.assert_fails(&["--backend", "mmx", "a"], "the names are");
    folder.assert_fails(&["--encoding", "klingon", "a"], "unknown encoding");
    folder.assert_fails(&["--threads", "0", "a"], "--threads");
    folder.assert_fails(&["-f", "missing"], "missing: No such file");
    folder.assert_fails(&["-f", "wide"], "wide: it looks like UTF-16");
    folder.assert_fails(&["a", "utf32"], "utf32: it is marked as UTF-32");
    folder.assert_fails(&["t", "."], ".: Is a directory; -r searches");
    assert!(folder.run(&["--wildcard", "-i", "É"]).stderr.contains("ASCII letters only"));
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

#[test]
fn several_wildcards_with_case_words_and_lines() {
    let folder = Folder::with(&[("a", b"ACNNNNGTKKAnnT\nab cab\nab\n")]);
    assert_eq!(folder.stdout(&["--wildcard", "-io", "-e", "N+", "-e", "K+"]), "NNNN\nKK\nnn\n");
    assert_eq!(folder.stdout(&["--wildcard", "-obw", "-e", "?b", "-e", "T?a"]), "15:ab\n22:ab\n");
    assert_eq!(folder.stdout(&["--wildcard", "-nx", "-e", "A*T", "-e", "?b"]), "1:ACNNNNGTKKAnnT\n3:ab\n");
    folder.assert_fails(&["--wildcard", "-w", "a+"], "-w cannot be used");
}

#[test]
fn signature_files() {
    let list = b"// IDA\n? ? 3A 4B ? 5C\n\n{ 11 [2] 4B }\n22 [-] (00 | 01)\n";
    let folder = Folder::with(&[
        ("a", b"\x90\x11\x22\x3A\x4B\x00\x5C"),
        ("list", list),
        ("bad", b"00\n\n00 [2-1] 00\n"),
    ]);
    assert_eq!(folder.stdout(&["--hex", "--overlapping", "-f", "list"]), "1\n1\n2\n");
    assert_eq!(folder.stdout(&["--hex", "--overlapping", "-m2", "-f", "list", "a"]), "1\n1\n");
    assert_eq!(folder.stdout(&["--hex", "-c", "-f", "list", "a"]), "1\n");
    folder.assert_fails(&["--hex", "-f", "bad"], "bad:3: '00 [2-1] 00': at offset 3");
}

#[test]
fn json_marks_context_and_binaries_can_be_skipped() {
    let folder = Folder::with(&[("a", b"x\ny\n"), ("binary", b"x\0\0\0")]);
    let last: Value =
        serde_json::from_str(folder.stdout(&["--json", "-A1", "x", "a"]).lines().last().unwrap()).unwrap();
    assert_eq!(
        last,
        json!({"path": "a", "context": true, "line": 2, "start": 2, "text": "y", "matches": []})
    );
    assert_eq!(folder.stdout(&["-rIl", "x"]), "a\n");
}

#[test]
fn the_man_page_and_completions_have_the_flags() {
    let folder = Folder::with(&[("a", b"")]);
    assert!(folder.stdout(&["--generate", "man"]).contains(r"\-\-exclude\-dir"));
    for shell in ["bash", "zsh", "fish"] {
        assert!(folder.stdout(&["--generate", shell]).contains("exclude-dir"));
    }
}

#[test]
fn vimgrep_prints_a_line_for_each_match() {
    let folder =
        Folder::with(&[("a", "one\né ab ab\nlast ab".as_bytes()), ("bom", "\u{FEFF}x ab\nab".as_bytes())]);
    for (args, expected) in [
        ("-ob ab bom", "bom:1:3:5:ab\nbom:2:1:8:ab\n"),
        ("-e  bom -m1", "bom:1:1:\u{FEFF}x ab\n"),
        ("ab a", "a:2:4:é ab ab\na:2:7:é ab ab\na:3:6:last ab\n"),
        ("-ob ab a", "a:2:4:7:ab\na:2:7:10:ab\na:3:6:18:ab\n"),
        ("-h -B1 -m1 é a", "1-one\n2:1:é ab ab\n"),
        ("-v ab", "(standard input):1:one\n"),
        ("-m1 -e  a", "a:1:1:one\n"),
        ("-e o -e one -e e --overlapping a", "a:1:1:one\na:1:1:one\na:1:3:one\n"),
    ] {
        let args = Vec::from_iter(["--vimgrep"].into_iter().chain(args.split(' ')));
        assert_eq!(folder.stdout(&args), expected, "{args:?}");
    }
}

#[test]
fn the_short_help_fits_sixty_lines() {
    let folder = Folder::with(&[("a", b"")]);
    for columns in ["80", "200"] {
        let output = folder.command(PACKMATCH, &["-h"]).env("COLUMNS", columns).output().unwrap();
        let help = String::from_utf8(output.stdout).unwrap();
        assert!(
            help.lines().count() <= 60 && help.contains("--ignore-case") && help.contains("--help"),
            "{help}"
        );
    }
    assert!(folder.stdout(&["--help"]).contains("--iupac"));
}

#[test]
fn a_terminal_gets_hints_when_nothing_is_found() {
    let folder = Folder::with(&[("a", b"a.*b\n")]);
    for (args, hint) in [
        ("'foo|bar' a", "regular expression"),
        ("'^x' a", "regular expression"),
        ("'x[0-9]' a", "regular expression"),
        ("'x{2}' a", "regular expression"),
        ("-r --include '*.{c,h}' a", "repeat --include"),
        ("-r --include 'src/*' a", "only a file's name"),
    ] {
        assert!(folder.on_terminal(&format!("$PM {args}")).contains(hint), "{args}");
        assert_eq!(folder.on_terminal(&format!("$PM {args} | cat")), "", "{args}");
    }
    for args in ["'a.*b' a", "'x[0]' a", "-F 'x|y' a", "-q 'x|y' a", "-r --include '*.c' a"] {
        assert!(!folder.on_terminal(&format!("$PM {args}")).contains("hint"), "{args}");
    }
}

#[test]
fn a_walk_needs_few_descriptors_and_reads_files_of_every_length() {
    let folder = Folder::with(&[("a", b"")]);
    let lens = [1, 511, 512, 4096, (256 << 10) - 1, 256 << 10, (256 << 10) + 1];
    for (index, &len) in lens.iter().cycle().take(140).enumerate() {
        let below = folder.path().join(format!("tree/{index}"));
        std::fs::create_dir_all(&below).unwrap();
        std::fs::write(below.join("file"), "-".repeat(len - 1) + "x").unwrap();
    }
    for limit in [16, 1024] {
        let counted = folder.on_terminal(&format!("ulimit -n {limit}; $PM --threads 2 -rl x tree | wc -l"));
        assert_eq!(counted.trim(), "140");
    }
}
