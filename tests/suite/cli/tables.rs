//! Named patterns, tallies, joiners, and files that were not searched.

use crate::common::folder::{Folder, PACKMATCH, utf16};
use crate::common::texts::{Rng, tiled};

fn run(folder: &Folder, args: &str) -> String {
    folder.stdout(&Vec::from_iter(args.split(' ')))
}

#[test]
fn a_table_is_read_as_people_save_it() {
    let sheet = "[Header],,\nDate,today,\n,,\n\nNote, INDEX ,Sample\n\"x, \"\"y\"\"\",AAC,\"one\tmore\"\n,,\n,GGG,two\nz,CAC,\"one\tmore\"\n,ACA";
    let tables = [
        sheet.into(),
        format!("\u{FEFF}{}\r\n", sheet.replace(',', ";").replace('\n', "\r\n")).into_bytes(),
        sheet.replace(',', "\t").replace('\n', "\r").into_bytes(),
        utf16(&format!("\u{FEFF}{sheet}"), u16::to_le_bytes),
    ];
    for table in tables {
        let folder = Folder::with(&[("a", b">s\nAACNCACNACA\n"), ("t", &table)]);
        assert_eq!(run(&folder, "--table t --columns index,sample --tally"), "2\tone\\tmore\n1\tACA\n");
        assert_eq!(
            run(&folder, "--table t --columns index,sample --tally --fasta --json"),
            "{\"count\":2,\"name\":\"one\\tmore\"}\n{\"count\":1,\"name\":\"ACA\"}\n"
        );
        assert!(
            run(&folder, "--table t --columns index,sample --fasta").starts_with("s\t0\t3\tone more\t0\t+\n")
        );
        assert!(
            run(&folder, "--table t --columns index,sample --json -o")
                .contains(r#""pattern":2,"name":"one\tmore""#)
        );
        folder.assert_fails(
            &["--table", "t", "--columns", "index,id"],
            "no column 'id'; its columns are 'Note', ' INDEX ', 'Sample'",
        );
        folder.assert_fails(&["--table", "t", "--columns", "Note", "--fasta"], "t:6: 'x");
    }
}

#[test]
fn columns_by_number_have_no_header_and_faults_are_named() {
    let folder = Folder::with(&[
        ("a", b"cat dog cat\nSmith, J\n"),
        ("t", b"1,5;dog\n2;cat\n"),
        ("list", b"Smith, J\ncat\nbee\n"),
        ("doubt", b"1,5;dog\n"),
        ("open", b"cat,1\ndog,\"2\nbee,3\n"),
        ("gap", b"1,cat\n2,\n"),
    ]);
    assert_eq!(run(&folder, "--table t --columns 2,1 --tally a a"), "2\t1,5\n4\t2\n");
    assert_eq!(run(&folder, "--table list --columns 1 --tally"), "1\tSmith, J\n2\tcat\n");
    folder.assert_warns(&["--table", "gap", "--columns", "2", "-c"], "1\n", "line 2");
    for (table, columns, message) in [
        ("t", "3", "no column 3; its 2 columns are '1,5', 'dog'"),
        ("doubt", "2", "both commas and semicolons"),
        ("open", "1", "line 2 has a quote"),
        ("t", "0", "from 1"),
        ("t", "1,name", "both"),
    ] {
        folder.assert_fails(&["--table", table, "--columns", columns], message);
    }
    folder.assert_fails(&["--fasta", "-f", "t"], "--table");
}

#[test]
fn a_tally_adds_up_to_the_count_of_matches() {
    let unit = Rng::new(1).text(60_001, b"ACGTACGTACGTACGTACGTACGT\n");
    let lines = tiled(&unit, 17 << 20);
    let folder = Folder::with(&[("a", &[b">s\n", &lines[..]].concat()), ("lines", &lines)]);
    for flags in ["lines", "a --fasta", "lines --mismatches=1", "lines --wildcard -m9000"] {
        let search = |mode: &str| {
            run(
                &folder,
                &format!("{flags} -e ACGTAC -e ZZZ -e GGGGAT {mode}").replace("ZZZ", &"A".repeat(30)),
            )
        };
        let tally = search("--tally --threads=3");
        let counts = tally.lines().map(|line| line.split_once('\t').unwrap().0.parse::<u64>().unwrap());
        assert_eq!(format!("{}\n", counts.sum::<u64>()), search("--count-matches"), "{flags}");
        assert!(tally == search("--tally --threads=1") && tally.lines().count() == 2, "{flags}: {tally}");
    }
}

#[test]
fn a_joiner_belongs_to_the_word_that_it_stands_in() {
    let folder = Folder::with(&[("a", b"10.0.0.1.5\nnot-evil.com\nFrom 10.0.0.1.\n- evil.com.\nx\n")]);
    for flag in ["-F", "-i", "--wildcard", "--mismatches=1"] {
        assert_eq!(
            run(&folder, &format!("{flag} -wno --word-joiners .- -e 10.0.0.1 -e evil.com")),
            "3:10.0.0.1\n4:evil.com\n"
        );
    }
}

#[test]
fn each_file_that_cannot_be_unpacked_is_an_error() {
    let folder = Folder::with(&[("a", b"PK\x03\x04one"), ("b", b"PK\x03\x04two")]);
    let outcome = folder.run(&["-z", "x", "a", "b"]);
    assert_eq!((outcome.status, outcome.stderr.matches("packed with zip").count()), (2, 2));
}

#[test]
fn a_global_rule_is_anchored_at_the_repository() {
    let folder = Folder::with(&[
        ("a", b""),
        ("config/git/ignore", b"/build\n*.o\n"),
        ("r/.git/HEAD", b""),
        ("r/build/f", b"x"),
        ("r/src/build/f", b"x"),
        ("r/src/f.o", b"x"),
    ]);
    for (current, operands, found) in [
        ("r/src", &[][..], "build/f\n"),
        ("r/src", &[".."], "../src/build/f\n"),
        ("", &["r/"], "r/src/build/f\n"),
    ] {
        let mut command = folder.command(PACKMATCH, &[&["-rl", "--ignore-files", "x"], operands].concat());
        command
            .current_dir(folder.path().join(current))
            .env("HOME", folder.path())
            .env("XDG_CONFIG_HOME", folder.path().join("config"));
        assert_eq!(
            String::from_utf8_lossy(&command.env_remove("GIT_CONFIG_GLOBAL").output().unwrap().stdout)
                .replace('\\', "/"),
            found
        );
    }
}

#[test]
fn first_contact() {
    let folder = Folder::with(&[("a", b"x\n")]);
    assert!(run(&folder, "-h").contains("Examples:") && run(&folder, "-h x") == "x\n");
    ["-E", "-P", "-iE"].into_iter().for_each(|flag| folder.assert_fails(&[flag, "a|b"], "--wildcard"));
    let page = run(&folder, "--generate man");
    assert!(["DESCRIPTION", "BED6", "EXIT STATUS", "EXAMPLES"].iter().all(|part| page.contains(part)));
}

#[test]
fn sections_quotes_and_spaces_in_tables() {
    let text = b"foo bar [Cloud] baz \"admin\" logged sep=;\n";
    let folder = |table: &str| Folder::with(&[("a", text), ("t", table.as_bytes())]);
    for (table, columns, tally) in [
        ("[Header]\nx,y\n[Data],\nindex,id\nfoo,1\n[Cloud],\nbaz,2\n", "index,id", "1\t1\n"),
        ("[Data]\nfoo,1\n[Cloud]\nbaz,2\n", "1,2", "1\t1\n"),
        ("[Data]\nfoo\n[Cloud]\n", "1", "1\tfoo\n1\t[Cloud]\n"),
        ("index\nfoo\n[Cloud]\n", "index", "1\tfoo\n1\t[Cloud]\n"),
        ("\"admin\" logged\tx\n\"foo\"\t\"y \"\"z\"\"\"", "1,2", "1\tx\n1\ty \"z\"\n"),
        ("sep=;\r\nfoo;a,b\r\nbar;c,d\r\n", "1,2", "1\ta,b\n1\tc,d\n"),
        ("\"sep=|\"\nword|kind\nfoo|x\n", "word,kind", "1\tx\n"),
        ("foo, kind\nbar,kind \n", "1,2", "2\tkind\n"),
    ] {
        assert_eq!(run(&folder(table), &format!("--table t --columns {columns} --tally")), tally, "{table}");
    }
    for table in
        ["baz,x\nfoo,\"a\nbar,\"b\"\n", "sep=,\n\"foo,a\"b,c\n", "baz\tx\r\nfoo\t\"a\r\nbar\t\"b\"\r\n"]
    {
        folder(table).assert_fails(&["--table", "t", "--columns", "1,2"], "line 2 has a stray quote");
    }
}
