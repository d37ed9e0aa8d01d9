//! `--mismatches` and `--edits` on lines.

use packmatch::approximate::Distance;

use crate::common::approximate::Task;
use crate::common::folder::Folder;
use crate::common::texts::Rng;

#[test]
fn the_lines_selected_are_those_of_the_textbook_table() {
    let rng = &mut Rng::new(1);
    let line = |_| String::from_iter((0..rng.below(12)).map(|_| rng.pick(&["a", "b", "é", "É", " "])));
    let lines: Vec<String> = (0..30_000).map(line).collect();
    let folder = Folder::with(&[("a", lines.join("\n").as_bytes())]);
    for (flag, distance) in [("--mismatches=2", Distance::Mismatches(2)), ("--edits=2", Distance::Edits(2))] {
        for option in ["-F", "-i", "-v", "-x"] {
            let task = Task {
                counts_characters: true,
                ignores_case: option == "-i",
                ..Task::new(Vec::new(), distance)
            };
            let pattern = task.symbols("abéab".as_bytes()).codes;
            let is_selected = |line: &&String| {
                let table = task
                    .table(&pattern, &task.symbols(line.as_bytes()).codes, |at| at == 0 || option != "-x");
                table[if option == "-x" { table.len() - 1 } else { 0 }..]
                    .iter()
                    .any(|cell| cell.distance <= 2)
                    != (option == "-v")
            };
            let expected: String = lines.iter().filter(is_selected).map(|line| format!("{line}\n")).collect();
            assert!(folder.stdout(&[flag, option, "abéab"]) == expected, "{flag} {option}");
        }
    }
}

#[test]
fn matches_words_json_and_errors() {
    let folder = Folder::with(&[
        ("a", "Herr Müller\nMul\nler\nSmullers, Muler\n".as_bytes()),
        ("list", b"Muller\nab\n"),
    ]);
    assert_eq!(folder.stdout(&["--edits", "1", "-o", "Muller"]), "Müller\nmuller\nMuler\n");
    assert_eq!(folder.stdout(&["--edits", "1", "-ow", "Muller"]), "Müller\nMuler\n");
    assert_eq!(folder.stdout(&["--mismatches", "1", "--count-matches", "Muller"]), "2\n");
    let json = r#"{"path":"a","line":1,"start":5,"end":12,"pattern":0,"distance":1,"cigar":"1=1X4=","text":"Müller"}"#;
    assert_eq!(folder.stdout(&["--edits=1", "--json", "-om1", "Muller", "a"]).trim(), json);
    assert!(
        folder
            .stdout(&["--edits=1", "--json", "Muller"])
            .contains(r#""pattern":0,"distance":1,"cigar":"1=1X4="}"#)
    );
    let crlf = Folder::with(&[("a", b"Mulle\r\nMulle, (uller)\r\n")]);
    assert_eq!(crlf.stdout(&["-w", "--edits=1", "--replace=X", "Muller"]), "X\r\nX, (X)\r\n");
    assert_eq!(crlf.stdout(&["--edits=1", "-om1", "Muller"]), "Mulle\n");
    folder.assert_fails(&["--edits=2", "-f", "list"], "list:2: 'ab': its length is 2");
    folder.assert_fails(&["--edits=0", ""], "its length is 0");
    folder.assert_fails(&["--edits=1", "--wildcard", "abc"], "--wildcard");
}

#[test]
fn matches_in_a_line_that_comes_in_pieces_are_counted_once() {
    let folder = Folder::with(&[("a", "Müller, Muler; ".repeat(100_000).as_bytes())]);
    assert_eq!(folder.stdout(&["--edits=1", "--count-matches", "Muller"]), "200000\n");
    assert_eq!(folder.stdout(&["--edits=1", "-w", "--count-matches", "--overlapping", "Muller"]), "200000\n");
}

#[test]
fn replacement_takes_just_the_match() {
    let long = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-=";
    let text = format!("{}#{}\ncolour\nto Londo by bus\nNorth Dakotta\n", &long[..40], &long[40..]);
    let folder = Folder::with(&[("a", text.as_bytes())]);
    assert_eq!(folder.stdout(&["--edits=1", "--replace=X", long]), "X\n");
    assert_eq!(folder.stdout(&["--edits=1", "--replace=color", "color"]), "color\n");
    assert_eq!(folder.stdout(&["--edits=1", "--replace=London", "London"]), "to London by bus\n");
    assert_eq!(folder.stdout(&["--edits=1", "-ow", "-e", "North", "-e", "North Dakota"]), "North Dakotta\n");
}

#[test]
fn swaps_exact_ends_and_errors_by_length() {
    let folder = Folder::with(&[("a", b"my freind\nAmsterdm, Ria and Rio\nfriends, fiends\n")]);
    let run = |args: &str| folder.stdout(&Vec::from_iter(args.split(' ')));
    assert_eq!(run("-ow --edits 1 --swaps friend"), "freind\nfriends\n");
    assert_eq!(run("-c --edits 1 --swaps -e fre-nd -e fri"), "2\n");
    assert_eq!(run("-o --edits 2 --letters-per-error 4 -e Amsterdam -e Rio"), "Amsterdm\nRio\n");
    assert_eq!(run("-c --edits 1 --letters-per-error 6 -e Amsta -e Amstar"), "1\n");
    assert_eq!(run("-o --edits 1 --exact-start 2 friends"), "friends\n");
    assert_eq!(run("-o --mismatches 1 --exact-end 1 Rio"), "Rio\n");
    folder.assert_fails(&["--swaps", "--mismatches=1", "friend"], "--swaps");
    folder.assert_fails(&["--exact-end=1", "friend"], "--edits");
}

#[test]
fn each_line_keeps_its_best_match() {
    let folder = Folder::with(&[("a", b"Maier or Meier\nMaier\nnone\n"), ("long", &vec![b'b'; 40 << 20])]);
    let with = |args: &'static str| {
        Vec::from_iter(args.split(' ').chain("--edits 1 -e Meier -e Mayer --best".split(' ')))
    };
    let run = |args| folder.stdout(&with(args));
    folder.assert_warns(&with("-ob"), "9:Meier\n15:Maier\n", "1 line has a tie");
    folder.assert_warns(&with("--count-matches"), "2\n", "1 line has a tie");
    folder.assert_warns(&with("--replace X"), "Maier or X\nX\n", "1 line has a tie");
    let json = run("--json -o");
    assert!(json.contains(r#""pattern":0,"distance":0,"cigar":"5=","tied":false,"text":"Meier""#), "{json}");
    let tie = r#""pattern":0,"distance":1,"cigar":"1=1X3=","tied":true"#;
    assert!([json, run("--json"), run("--json -x")].iter().all(|json| json.contains(tie)));
    folder.assert_fails(&["--best", "-o", "--edits=1", "aaa", "long"], "best match");
}
