//! `--replace`, `--replace-table` and `--passthru`.

use crate::common::folder::{Folder, Run, utf16};
use crate::common::texts::Rng;

#[test]
fn matches_become_literal_text() {
    let folder = Folder::with(&[("a", b"a Cat\r\nnone\ncats and a cat")]);
    let run = |args: &str| folder.stdout(&Vec::from_iter(args.split(' ')));
    assert_eq!(run("--replace $1& cat"), "$1&s and a $1&\n");
    assert_eq!(run("--replace X -iw cat"), "a X\r\ncats and a X\n");
    assert_eq!(run("--replace X -iob cat"), "2:X\n12:X\n23:X\n");
    assert_eq!(run("--replace= --passthru -i cat"), "a \r\nnone\ns and a ");
    assert_eq!(run("--replace X --passthru -im1 cat"), "a X\r\nnone\ncats and a cat");
    assert_eq!(run("--passthru -oi --replace X cat"), "X\nnone\nX\nX\n");
    assert_eq!(run("--passthru -n none"), "1-a Cat\r\n2:none\n3-cats and a cat");
    assert_eq!(run("--replace X --edits 1 -w nine"), "X\n");
    assert_eq!(
        folder.run(&["--replace=X", "--passthru", "dog"]),
        Run { status: 1, stdout: "a Cat\r\nnone\ncats and a cat".into(), stderr: String::new() }
    );
    folder.assert_fails(&["--replace=X", "--overlapping", "cat"], "--overlapping");
}

#[test]
fn tables_in_every_form_and_their_faults() {
    let table = "cat\tdog\r\n\r\nné\t\r\ncat\tdog\r\ncats\ta b";
    let folder = Folder::with(&[
        ("a", "cats, né, a cat\n".as_bytes()),
        ("marked", format!("\u{FEFF}{table}").as_bytes()),
        ("wide", &utf16(&format!("\u{FEFF}{table}"), u16::to_le_bytes)),
        ("spaces", b"a\tb\ncat dog\n"),
        ("twice", b"cat\tx\n\ncat\ty\n"),
        ("cases", "né\tx\nNÉ\ty\n".as_bytes()),
        ("empty", b""),
        ("columns", b"cat\tdog\tchecked\n"),
        ("padded", b" cats \t dogs\n"),
    ]);
    for file in ["marked", "wide"] {
        assert_eq!(folder.stdout(&["--replace-table", file, "a"]), "a b, , a dog\n");
    }
    assert_eq!(folder.stdout(&["--replace-table=cases", "-e", ",", "--replace=;"]), "cats; x; a cat\n");
    folder.assert_fails(&["--replace-table=spaces"], "spaces:2: 'cat dog': it has no tab");
    folder.assert_fails(
        &["--replace-table=twice"],
        "twice:3: 'cat': its replacement differs from that of twice:1",
    );
    folder.assert_fails(&["--replace-table=cases", "-i"], "cases:2:");
    folder.assert_fails(&["--replace-table=cases", "-e", "cat"], "add --replace");
    folder.assert_warns(&["--replace-table=columns", "-ow"], "dog\tchecked\n", "columns:1");
    folder.assert_warns(&["--replace-table=padded"], "", "--trim");
    folder.assert_warns(&["--replace-table=empty", "--passthru"], "cats, né, a cat\n", "no patterns");
}

#[test]
fn a_filter_keeps_every_other_byte_on_lines_of_any_length_and_with_threads() {
    let prose = String::from_utf8_lossy(&Rng::new(1).text(1 << 20, b"the \n\r\0abc")).into_owned();
    let text = [prose.repeat(17), prose.replace('\n', " ").repeat(34), prose].concat() + "the";
    let folder = Folder::with(&[("a", text.as_bytes())]);
    let expected = text.replace("the", "<>");
    for args in [&["the", "a", "--threads=2"][..], &["the"], &["--wildcard", "-e", "the", "-e", "x+"]] {
        assert!(folder.stdout(&[&["--passthru", "--replace=<>"], args].concat()) == expected, "{args:?}");
    }
}

#[test]
fn patterns_that_replace_less_than_they_seem_to_get_a_warning() {
    let folder = Folder::with(&[("a", b"pw=secret\na*\n"), ("table", b"pw=*\tpw=X\n")]);
    folder.assert_warns(&["--wildcard", "--replace=pw=X", "pw=*"], "pw=Xsecret\n", "final * matches nothing");
    folder.assert_warns(&["--wildcard", "--replace-table=table"], "pw=Xsecret\n", "table:1: 'pw=*'");
    folder.assert_warns(&["--replace=X", "secret\na"], "pw=X\nX*\n", "line feed separates patterns");
    assert_eq!(folder.stdout(&["--wildcard", "-x", "--replace=pw=X", "pw=*"]), "pw=X\n");
    assert_eq!(folder.stdout(&["--wildcard", "--replace=X", r"a\*"]), "X\n");
    assert_eq!(folder.stdout(&["--replace=X", "a*"]), "X\n");
}

#[test]
fn a_hole_never_takes_the_cr_of_a_line_end() {
    let folder = Folder::with(&[("a", b"id\r\nid7\r\nid\rx\r\n")]);
    for pattern in ["id?", "id+?", "i*d?"] {
        assert_eq!(folder.stdout(&["--wildcard", "-c", pattern]), "2\n", "{pattern}");
        assert_eq!(folder.stdout(&["--wildcard", "--passthru", "--replace=X", pattern]), "id\r\nX\r\nXx\r\n");
    }
    assert_eq!(folder.run(&["--wildcard", "-xn", "id?"]).stdout, "");
    assert_eq!(folder.run(&["--wildcard", "-xn", "id?*"]).stdout, "2:id7\r\n3:id\rx\r\n");
    assert_eq!(folder.stdout(&["--wildcard", "-c", "i?\r"]), "2\n");
    // A long line comes in pieces, which may end between the CR and the line feed.
    for len in [(256 << 10) - 3, 33 << 20] {
        let long = Folder::with(&[("a", &[vec![b'-'; len], b"id\r\n".to_vec()].concat())]);
        for pattern in ["id?", "i*d?"] {
            assert_eq!(long.run(&["--wildcard", "-c", pattern]).stdout, "0\n", "{pattern} after {len}");
        }
    }
}

#[test]
fn replacements_take_whole_characters_on_lines_of_any_length() {
    let long = "é".repeat(17 << 20);
    let folder = Folder::with(&[("a", "café é\n".as_bytes()), ("long", format!("{long}café").as_bytes())]);
    let run = |args: &str| folder.run(&Vec::from_iter(args.split(' '))).stdout;
    assert_eq!(run("--wildcard --replace X caf?"), "X é\n");
    assert_eq!(run("--wildcard --replace X ?"), "XXXXXX\n");
    assert_eq!(run("--wildcard --replace X --encoding none caf?"), "X\u{FFFD} é\n");
    for pattern in ["caf?", "ca+f?"] {
        assert!(run(&format!("--wildcard --replace X --passthru {pattern} long")) == format!("{long}X"));
    }
    assert!(run("--wildcard --replace X --passthru ?c long") == format!("{}Xafé", &long[2..]));
}
