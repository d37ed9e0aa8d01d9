//! Text as people store it: it is found, or a warning names the flag that finds it.

use std::io::Write;

use crate::common::folder::{Folder, PACKMATCH, utf16};
use crate::common::texts::tiled;

#[test]
fn files_as_people_save_them() {
    let text = "größer\nnichts\nklein\n";
    let list = "\u{feff}größer\r\n\r\n \r\nklein";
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
    assert_eq!(folder.run(&["--encoding", "none", "klein", "le"]).status, 1);
    assert_eq!(folder.stdout(&["--hex", "ff fe", "le"]), "0\n");
    assert!(folder.run(&["--encoding", "utf-8", "klein", "latin1"]).stderr.contains("not UTF-8"));
}

#[test]
fn case_and_words_beyond_ascii() {
    let folder = Folder::with(&[("a", "café\nécafé\nSTRAẞE \u{212A}é\n".as_bytes())]);
    assert_eq!(folder.stdout(&["-iw", "CAFÉ"]), "café\n");
    assert_eq!(folder.stdout(&["-iob", "-e", "straße", "-e", "KÉ"]), "14:STRAẞE\n23:\u{212A}é\n");
    assert_eq!(folder.run(&["-w", "caf"]).status, 1);
}

fn gzip(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(text).and_then(|()| encoder.finish()).unwrap()
}

#[test]
fn each_miss_is_explained_once_and_its_flag_helps() {
    let late = |end: &[u8]| [&tiled("é\n".as_bytes(), 18_000_000), end].concat();
    let folder = Folder::with(&[
        ("a", "café\n".as_bytes()),
        ("legacy", b"caf\xe9"),
        ("late-legacy", &late(b"caf\xe9\n")),
        ("decomposed", &late("cafe\u{301}\n".as_bytes())),
        ("padded", "café \t\n".as_bytes()),
        ("wide", &utf16("error\n", u16::to_be_bytes)),
        ("russian", &utf16("ошибка", u16::to_le_bytes)),
        ("spaceless", "这是一本小说\n".as_bytes()),
        ("cr", b"error\rerror\r"),
        ("crlf", b"x\nerror\r\n"),
        ("jis", b"\x1b$BF|K\\\x1b(B\n"),
        ("chinese", &utf16("这是一本小说\n", u16::to_le_bytes)),
        ("marked", b"\xef\xbb\xbferror\n"),
        ("gzip", &gzip(b"error\n")),
        ("binary", b"\xff\xfe\x00\x11\x01\x02Boot v7\x00\x03"),
    ]);
    for (search, file, flag, missed, found) in [
        ("café", "legacy", "--encoding windows-1252", 0, 1),
        ("--loose cafe", "legacy", "--encoding windows-1252", 0, 1),
        ("café", "late-legacy", "--encoding windows-1252", 0, 1),
        ("café", "decomposed", "--normalize", 0, 1),
        ("-i CAFÉ", "decomposed", "--normalize", 0, 1),
        ("cafe\u{301}", "a", "--normalize", 0, 1),
        ("-w 小说", "spaceless", "--loose", 0, 1),
        ("-f legacy", "a", "--pattern-encoding windows-1252", 0, 1),
        ("-f padded", "a", "--trim", 0, 1),
        ("error", "wide", "--encoding utf-16be", 0, 1),
        ("ошибка", "russian", "--encoding utf-16le", 0, 1),
        ("小说", "chinese", "--encoding utf-16le", 0, 1),
        ("日本", "jis", "--encoding iso-2022-jp", 0, 1),
        ("error", "cr", "--cr", 1, 2),
        ("-x error", "crlf", "--cr", 0, 1),
        ("-x error", "marked", "--encoding utf-8", 0, 1),
        ("error", "gzip", "-z", 0, 1),
        ("Boot", "binary", "--encoding none", 0, 1),
    ] {
        let args = Vec::from_iter(["-ch"].into_iter().chain(search.split(' ')).chain([file, file]));
        folder.assert_warns(&args, &format!("{missed}\n{missed}\n"), flag);
        assert_eq!(
            folder.stdout(&[args, flag.split(' ').collect()].concat()),
            format!("{found}\n{found}\n"),
            "{file}"
        );
    }
    assert_eq!(folder.stdout(&["-c", "café", "a"]), "1\n");
}

#[test]
fn what_is_plain_is_found() {
    let folder = Folder::with(&[
        ("a", "\u{feff}café\n".as_bytes()),
        ("gbk", b"\xd0\xa1\xcb\xb5\n"),
        ("wide", &utf16("привет\n", u16::to_le_bytes)),
        ("chinese", "小说\n".as_bytes()),
        ("members", &[gzip(b"one\n"), gzip(b"t"), vec![0; 512]].concat()),
    ]);
    assert_eq!(folder.stdout(&["--encoding", "latin1", "café"]), "café\n");
    for list in ["gbk", "chinese"] {
        assert_eq!(folder.stdout(&["--encoding", "gbk", "-f", list, "gbk"]), "小说\n");
    }
    assert_eq!(folder.stdout(&["--encoding", "utf-16le", "-f", "wide", "wide"]), "привет\n");
    assert_eq!(folder.stdout(&["-zn", "t", "members"]), "2:t\n");
}

#[test]
fn binaries_get_no_warning() {
    let rng = &mut crate::common::texts::Rng::new(1);
    let mut files: Vec<Vec<u8>> = (0..500).map(|len| [rng.bytes(12 + len % 60), vec![0]].concat()).collect();
    files.push(b"./a/b\0./a/c\0./d\0".repeat(50));
    let names: Vec<String> = (0..files.len()).map(|index| format!("{index}")).collect();
    let files = names.iter().zip(&files).map(|(name, bytes)| (name.as_str(), &bytes[..]));
    Folder::with(&Vec::from_iter(files.chain([("a", &b"hit"[..])]))).stdout(&["-r", "hit"]);
}

#[test]
fn combining_marks_are_part_of_their_word() {
    let long = format!("{}e{}ller", " ".repeat((256 << 10) - 40), "\u{301}".repeat(30));
    let folder = Folder::with(&[
        ("a", "सत्य\nMu\u{308}ller\ncafe\u{301}\n❤\u{FE0F}love\n".as_bytes()),
        ("long", long.as_bytes()),
    ]);
    for flags in [&["-cw"][..], &["-ciw", "-e", "É"], &["-cw", "-e", "other"], &["-cw", "--wildcard"]] {
        for (pattern, file, count) in [
            ("सत", "a", "0\n"),
            ("ller", "a", "0\n"),
            ("cafe", "a", "0\n"),
            ("love", "a", "1\n"),
            ("ller", "long", "0\n"),
        ] {
            assert_eq!(
                folder.run(&[flags, &["-e", pattern, file]].concat()).stdout,
                count,
                "{flags:?} {pattern}"
            );
        }
    }
}

#[test]
fn a_hole_takes_a_byte_unless_characters_are_counted() {
    let folder = Folder::with(&[("a", "Müller\nMiller, Zoë\n".as_bytes())]);
    folder.assert_warns(&["--wildcard", "-o", "M?ller"], "Miller\n", "--characters");
    assert_eq!(folder.stdout(&["--wildcard", "--characters", "-o", "M?ller"]), "Müller\nMiller\n");
    assert_eq!(folder.stdout(&["--wildcard", "--characters", "-io", "?Ü+l"]), "Mül\n");
    assert_eq!(folder.stdout(&["--wildcard", "-o", "Mi?l*ë"]), "Miller, Zoë\n");
}

#[test]
fn a_short_file_of_patterns_may_be_compressed() {
    let frame = b"\x28\xB5\x2F\xFD\x20\x05\x29\0\0GATC\n";
    let folder =
        Folder::with(&[("a", b"GATC\n\x1F\x8B\x08\n"), ("short", frame), ("magic", b"\x1F\x8B\x08\n")]);
    assert_eq!(folder.stdout(&["-f", "short"]), "GATC\n");
    folder.assert_warns(&["-c", "-f", "magic"], "1\n", "taken as patterns");
}

#[test]
fn utf8_that_is_decoded_as_something_else_gets_a_warning() {
    let long = [&tiled(b"-", (64 << 10) - 1)[..], "é\n".as_bytes()].concat();
    let folder =
        Folder::with(&[("a", "café\n".as_bytes()), ("long", &long), ("legacy", b"\xC3\xA9 caf\xE9\n")]);
    for file in ["a", "long"] {
        folder.assert_warns(&["--encoding=windows-1252", "café", file], "", "valid UTF-8");
    }
    assert_eq!(folder.stdout(&["--encoding=windows-1252", "-c", "café", "legacy"]), "1\n");
    folder.assert_warns(&["--pattern-encoding=windows-1252", "-f", "a"], "", "valid UTF-8");
}

#[test]
fn a_skipped_binary_file_passes_unchanged() {
    let binary = tiled(b"secret\0\r\xFF\n", 700_000);
    let folder = Folder::with(&[("a", &binary)]);
    for more in ["-n", "--cr", "--encoding=windows-1252"] {
        let args = ["-I", "--passthru", "--replace=x", more, "secret"];
        let output = folder.command(PACKMATCH, &args).output().unwrap();
        assert!(output.stdout == binary && output.stderr.is_empty(), "{more}");
    }
}

#[test]
fn an_archive_gets_a_hint_and_a_binary_file_uses_up_none() {
    let tar = [&b"old.log.gz"[..], &[0; 247], b"ustar\0", &[0; 249], b"\nerror\n"].concat();
    let object = b"x\x01K\xCA\xC9OR0b\r\xC8H\xCD\x02\r\x19\x9B";
    let folder = Folder::with(&[("a", &gzip(&tar)), ("object", object), ("old", b"one\rerror\r")]);
    folder.assert_warns(&["-zc", "error"], "1\n", "tar archive");
    folder.assert_warns(&["-l", "error", "object", "old"], "old\n", "old: warning: its lines end in CR");
}

#[test]
fn text_is_folded_by_level() {
    let long_line = "ß ".repeat(5 << 20) + "Mu\u{308}ller ß\n";
    let folder = Folder::with(&[
        ("a", "\u{FEFF}Café\n".as_bytes()),
        ("jose", "Jose\u{301} García\n".as_bytes()),
        ("muller", "Mu\u{308}ller\n".as_bytes()),
        ("street", "Haupt\u{AD}STRAẞE  5\r\n".as_bytes()),
        ("long", long_line.as_bytes()),
        ("table", "Jose\tA\nJosé\tB\n".as_bytes()),
    ]);
    for (args, expected) in [
        (&["--normalize", "-ob", "José García", "jose"][..], "0:Jose\u{301} García\n"),
        (&["--normalize", "--replace", "X", "-e", "Jose", "-e", "G", "jose"], "Jose\u{301} Xarcía\n"),
        (&["--normalize", "-c", "-e", "Jose", "-e", "Jose\u{301}", "jose"], "1\n"),
        (&["--normalize", "--replace-table", "table", "jose"], "B García\n"),
        (&["--normalize", "-c", "--wildcard", "--characters", "M?ller", "muller"], "1\n"),
        (&["--normalize", "-cxi", "--wildcard", "MÜ*", "muller"], "1\n"),
        (&["--normalize", "-c", "--mismatches", "1", "Muller", "muller"], "1\n"),
        (&["--ignore-accents", "-wi", "--replace", "X", "GARCIA", "jose"], "Jose\u{301} X\n"),
        (&["--ignore-accents", "-cv", "GARCIA", "jose"], "1\n"),
        (&["--loose", "-cx", "cafe"], "1\n"),
        (&["--loose", "-ob", "strasse 5", "street"], "7:STRAẞE  5\n"),
        (&["--loose", "-ob", "muller", "long"], "15728640:Mu\u{308}ller\n"),
        (&["--loose", "-ob", "--wildcard", "mu*s", "long"], "15728640:Mu\u{308}ller ß\n"),
    ] {
        assert_eq!(folder.stdout(args), expected, "{args:?}");
    }
    folder.assert_fails(&["--ignore-accents", "--replace-table", "table", "jose"], "its replacement differs");
    folder.assert_fails(&["--loose", "\u{AD}", "jose"], "folds to nothing");
    // Without its +, this pattern would have a bound, and its ? would take a line feed.
    folder.assert_fails(
        &["--loose", "--wildcard", "\u{AD}+a?b", "jose"],
        "a + after text that folds to nothing",
    );
}
