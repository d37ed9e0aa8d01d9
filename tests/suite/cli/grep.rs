//! The flags that grep has, against GNU grep.

use std::os::unix::fs::symlink;

use crate::common::folder::{Folder, PACKMATCH};
use crate::common::texts::{Rng, tiled};

#[test]
fn random_flags_give_greps_output_and_status() {
    let rng = &mut Rng::new(1);
    let a = rng.text(300, b"abAB \n\r\0\x80");
    let b = rng.text(200, b"aab\n");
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
    let all_flags = "-c -o -o -b -n -i -l -L -q -H -h -F -a -v -v -w -w -x -m0 -m1 -m3 -A0 -A2 -B1 -C2 -1 -s -Z \
        --color=always --color=always --colour=never --color --max-count=2 --invert-match --after-context=1";
    let all_flags: Vec<&str> = all_flags.split_whitespace().collect();
    for _ in 0..2500 {
        let flags = (0..rng.below(6)).map(|_| rng.pick(&all_flags));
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
fn a_file_in_parts_gives_greps_output() {
    for extra in [0, 8_700_001] {
        let folder = Folder::with(&[("a", &Rng::new(3).text((16 << 20) + extra, b"abcdefghijklmno\n"))]);
        for threads in [&["--threads", "1"], &["--threads", "3"]] {
            for flags in ["-nb", "-l", "-L", "-vc", "-onw"] {
                folder.assert_like_grep(&[flags, "abc", "a", "a"], threads);
            }
            folder.assert_like_grep(&["-c", "-e", "ab", "-e", "cde", "a", "a"], threads);
        }
    }
}

#[test]
fn context_and_words_cross_windows_and_pipes() {
    let rng = &mut Rng::new(5);
    let text =
        [rng.text(700_000, b"aabb _\n"), rng.text(600_000, b"aab -"), rng.text(300_000, b"ab\n")].concat();
    let folder = Folder::with(&[("a", &text)]);
    for flags in
        ["-nB3", "-bC2000", "-nA90000", "-vnA1", "-vc", "-cw", "-obw", "-cx", "-m400 -nA70", "-vom9000 -C1"]
    {
        for patterns in ["abbab", "-e aba -e abab"] {
            folder.assert_like_grep(
                &Vec::from_iter([flags, patterns, "a -"].iter().flat_map(|words| words.split(' '))),
                &[],
            );
        }
    }
}

#[test]
fn folders_give_greps_lines_in_the_order_of_names() {
    let names = ["a", "b.c", "d/a.c", "d/a.h", "d/e/.hidden", "d/e/x{1}.c", "d/skip/b.c", "d-z", "skip/z"];
    let folder = Folder::with(&names.map(|name| (name, &b"one\ntwo\n"[..])));
    for (target, link) in
        [("../b.c", "d/link.c"), ("..", "d/e/loop"), ("nowhere", "d/broken.h"), ("d/e", "to-e")]
    {
        symlink(target, folder.path().join(link)).unwrap();
    }
    let filters = [
        "-n",
        "--include=*.c",
        "--exclude=*.c",
        "--exclude=a.* --include=*.h",
        "--include=*.[ch] --exclude=b*",
        "--exclude-dir=skip/",
        "--exclude-dir=? --include=[!b]*",
        "--include=x{1}.c",
        "--exclude=*.h -s",
    ];
    for (flags, operands) in ["-r", "-Rc", "-rhZ"]
        .into_iter()
        .flat_map(|flags| ["", " .", " d/", " b.c", " d/a.c skip d"].map(|operands| (flags, operands)))
    {
        for filter in filters {
            let line = format!("{flags} {filter} one{operands}");
            let [ours, grep] = [PACKMATCH, "grep"].map(|program| {
                let output = folder.command(program, &Vec::from_iter(line.split(' '))).output().unwrap();
                let mut lines: Vec<String> =
                    String::from_utf8(output.stdout).unwrap().lines().map(Into::into).collect();
                lines.sort();
                (lines, output.status.code(), output.stderr.is_empty())
            });
            assert_eq!(ours, grep, "{line}");
        }
    }
    assert!(folder.command("mkfifo", &["d/pipe"]).status().unwrap().success());
    assert_eq!(folder.stdout(&["-rl", "--threads", "5", "two"]), names.join("\n") + "\n");
}

#[test]
fn many_files_keep_their_order_on_threads() {
    let rng = &mut Rng::new(6);
    let lens: Vec<usize> = (0..300).map(|_| rng.pick(&[0, 9, 9, 700, 700, 90_000])).collect();
    let files: Vec<_> =
        lens.iter().enumerate().map(|(at, &len)| (format!("{at}"), rng.text(len, b"ab\n"))).collect();
    let named = files.iter().map(|(name, bytes)| (name.as_str(), &bytes[..]));
    let folder = Folder::with(&Vec::from_iter(named.clone().chain([("a", &b""[..])])));
    for flags in ["-nC1", "-c", "-ob"] {
        let args = Vec::from_iter([flags, "ab"].into_iter().chain(named.clone().map(|(name, _)| name)));
        folder.assert_like_grep(&args, &["--threads", "7"]);
    }
}

#[test]
fn values_that_look_like_something_else() {
    let folder =
        Folder::with(&[("a", b"a=b\nplain\n--\n-x\n"), ("-name", b"plain\n"), ("list", b"plain\n\n--\n")]);
    for args in [
        "-e=",
        "-ne=b",
        "-f -name",
        "-e --",
        "--regexp -x",
        "--regexp==",
        "-- -x",
        "-n2 a=",
        "-Fxvf list a",
        "-m -1 a",
    ] {
        folder.assert_like_grep(&Vec::from_iter(args.split(' ')), &[]);
    }
}
