//! Memory, long lines, slow pipes, and files and outputs that change.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::Stdio;

use crate::common::folder::{Folder, PACKMATCH, peak_kib};
use crate::common::texts::{Rng, tiled};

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
        (folder.path().join("a"), "-a", "also the output"),
    ] {
        let target = File::options().append(true).open::<std::path::PathBuf>(target).unwrap();
        let output = folder.command(PACKMATCH, &[flag, "a", "a"]).stdout(target).output().unwrap();
        assert!(output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains(message));
    }
}

#[test]
fn a_walk_refuses_a_short_file_that_is_the_output() {
    let folder = Folder::with(&[("a", b"a\n"), ("out", b"a before\n")]);
    let path = folder.path().join("out");
    let target = File::options().append(true).open(&path).unwrap();
    let output = folder.command(PACKMATCH, &["-rh", "a", "."]).stdout(target).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("also the output"));
    assert_eq!(std::fs::read(path).unwrap(), b"a before\na\n");
}

#[test]
fn a_match_decides_the_status_though_the_output_closes_within_its_line() {
    let folder = Folder::with(&[
        ("a", &tiled(b"in the line ", 39 << 20)),
        ("short", &tiled(b"in the line ", 9 << 20)),
    ]);
    for args in [
        &["--replace=X", "--passthru", "the", "a"][..],
        &["--replace=X", "--passthru", "--wildcard", "t*e", "a"],
        &["--replace=X", "--passthru", "the", "short"],
        &["the", "short"],
        &["-o", "the", "a"],
    ] {
        let mut child = folder.piped(args);
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(0), "{args:?}");
    }
}

#[test]
fn counts_by_parts_equal_those_of_one_thread() {
    let rng = &mut Rng::new(4);
    let mebibytes = |count: usize| count << 20;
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
    assert!(folder.run(&["-c", "--stats", "b", "a"]).stderr.contains(&format!(" {} bytes", mebibytes(21))));
}

#[test]
fn matches_from_a_slow_pipe_appear_before_it_ends() {
    let folder = Folder::with(&[("a", b"")]);
    for (args, input, expected) in [
        (&["a"][..], &b"a\n"[..], "a\n"),
        (&["--hex", "6162"], b"-ab", "1\n"),
        (&["a"], b"\xff\xfea\0\n\0", "a\n"),
    ] {
        let mut child = folder.piped(args);
        let mut line = String::new();
        child.stdin.as_mut().unwrap().write_all(input).unwrap();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        assert!(line == expected && child.wait().unwrap().success());
    }
}

#[test]
fn long_lines_in_a_file_take_bounded_memory_on_threads() {
    let long_line =
        |unit: &[u8], len: usize| [tiled(b"short\n", 5 << 20), tiled(unit, len), vec![b'\n']].concat();
    let folder = Folder::with(&[
        ("a", &long_line(b"a", 12 << 20)),
        ("b", &long_line(b"x", 30 << 20).repeat(4)),
        ("c", &long_line(b"a", 34 << 20)),
    ]);
    for args in [
        &["a", "a"][..],
        &["-e", "a", "-e", "b", "a"],
        &["-c", "--wildcard", "a*b", "b"],
        // All of this output is written a byte at a time.
        &["--passthru", "--replace=b", "a", "c"],
    ] {
        let mut command = folder.command(PACKMATCH, &[&["--threads", "4"], args, &["-"]].concat());
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
        // The input is more than a pipe holds, so the file has been searched once the write returns.
        child.stdin.as_mut().unwrap().write_all(&tiled(b"-\n", 2 << 20)).unwrap();
        let peak_kib = peak_kib(&child);
        assert!(matches!(child.wait().unwrap().code(), Some(0 | 1)), "{args:?}");
        assert!(peak_kib < 64 << 10, "{args:?}: {peak_kib} KiB");
    }
}

#[test]
fn an_endless_line_takes_bounded_memory() {
    let folder = Folder::with(&[("a", b"")]);
    let block = vec![b'-'; 1 << 20];
    let cases: [(&[&str], _, _); 6] = [
        (&["-c", "end"], 0, "2\n"),
        (&["-ob", "-e", "end", "-e", "other"], 0, "209715200:end\n209715209:end\n"),
        (&["--hex", "2d 65"], 0, "209715199\n"),
        (&["next"], 0, "next end"),
        (&["end"], 2, "next end\n"),
        (&["--wildcard", "-c", "e*d"], 0, "2\n"),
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
fn matches_without_a_bound_in_lines_of_any_length() {
    let line = [tiled(b"AC", 34 << 20), b"NNN".to_vec(), tiled(b"GT", 1 << 20), b"\nKNN".to_vec()].concat();
    let folder = Folder::with(&[("a", &line)]);
    for file in ["a", "-"] {
        assert_eq!(folder.stdout(&["--wildcard", "-onb", "N+", file]), "1:35651584:NNN\n2:36700165:NN\n");
        assert_eq!(folder.stdout(&["--wildcard", "-o", "A*G", file]).len(), (34 << 20) + 5);
        assert_eq!(folder.stdout(&["--hex", "43 4E [-] 0A 4B", file]), "35651583\n");
    }
    folder.assert_fails(&["-B1", "K"], "longer than 32 MiB");
    assert_eq!(folder.stdout(&["-xn", "KNN"]), "2:KNN\n");
}

#[test]
fn a_file_that_grows_during_the_search_is_searched_to_its_new_end() {
    for threads in ["--threads=1", "--threads=2"] {
        let folder = Folder::with(&[(
            "a",
            &b"needle and more\n".repeat(if threads.ends_with('1') { 1 << 18 } else { 1 << 20 }),
        )]);
        let mut child = folder.piped(&[threads, "needle", "a"]);
        // The command waits on its full pipe, with the file mapped.
        let mut stdout = child.stdout.take().unwrap();
        let mut text = vec![0; 1 << 20];
        std::io::Read::read_exact(&mut stdout, &mut text).unwrap();
        let mut file = std::fs::OpenOptions::new().append(true).open(folder.path().join("a")).unwrap();
        file.write_all(b"a new needle\n").unwrap();
        std::io::Read::read_to_end(&mut stdout, &mut text).unwrap();
        assert!(child.wait().unwrap().success() && text.ends_with(b"a new needle\n"), "{threads}");
    }
}

#[test]
fn patterns_and_tables_take_little_memory() {
    let rng = &mut Rng::new(1);
    let count = 2_000_000;
    let list = Vec::from_iter(
        (0..count).flat_map(|_| rng.text(8, b"abcdefghijklmnopqrstuvwxyz").into_iter().chain([b'\n'])),
    );
    let wide = [b"x,y\n", &vec![b','; 30 << 20][..]].concat();
    let folder = Folder::with(&[("a", b""), ("list", &list), ("wide", &wide)]);
    let peak_bytes = |args: &[&str]| {
        let mut child = folder.piped(args);
        // The input is more than a pipe holds, so the patterns are ready once the write returns.
        child.stdin.as_mut().unwrap().write_all(&tiled(b"-\n", 2 << 20)).unwrap();
        let peak_kib = peak_kib(&child);
        assert_eq!(child.wait().unwrap().code(), Some(1), "{args:?}");
        peak_kib << 10
    };
    let baseline = peak_bytes(&["-c", "x"]);
    let for_each = (peak_bytes(&["-c", "-f", "list"]) - baseline) / count;
    assert!(for_each <= 50, "{for_each} bytes for each pattern");
    assert!(peak_bytes(&["-c", "--table", "wide", "--columns", "1,2"]) < 100 << 20);
}

#[test]
fn too_many_patterns_are_refused_as_they_are_read() {
    let folder = Folder::with(&[("a", b""), ("list", &tiled(b"a\n", 2 * 50_000_001))]);
    folder.assert_fails(&["-f", "list"], "list: ");
}
