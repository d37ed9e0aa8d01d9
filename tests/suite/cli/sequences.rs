//! `--fasta` on proteins, gaps, circles and errors, and in parts.

use crate::common::folder::{Folder, Run};
use crate::common::texts::{Rng, tiled};

fn run(folder: &Folder, args: &str) -> String {
    folder.stdout(&Vec::from_iter(["--fasta"].into_iter().chain(args.split(' '))))
}

/// The start, the end, the score and the strand of each row.
fn sites(sequence: &str, args: &str) -> String {
    let folder = Folder::with(&[("a", format!(">s\n{sequence}\n").as_bytes())]);
    let Run { status, stdout: rows, stderr } =
        folder.run(&Vec::from_iter(["--fasta"].into_iter().chain(args.split(' '))));
    assert!(status < 2 && stderr.is_empty(), "{args}: {stderr}");
    let brief = |row: &str| {
        let fields: Vec<&str> = row.split('\t').collect();
        format!("{}-{}:{}{}", fields[1], fields[2], fields[4], fields[5])
    };
    Vec::from_iter(rows.lines().map(brief)).join(" ")
}

fn wrapped(letters: &[u8]) -> Vec<u8> {
    letters.chunks(60).flat_map(|line| [line, b"\n"]).collect::<Vec<_>>().concat()
}

#[test]
fn proteins_have_one_strand_and_codes_of_their_own() {
    assert_eq!(sites("MLEFQHCYPLE", "RGD"), "");
    assert_eq!(sites("MLEFQCAPLE", "--alphabet dna TG"), "5-7:0-");
    assert_eq!(sites("MLEFTUDQI", "-e FU -e TU"), "4-6:0+");
    assert_eq!(sites("MLEFTUDQI", "--iupac -e XBZJ -e LX{1,3}T"), "1-5:0+ 5-9:0+");
    assert_eq!(sites("AACAAC", "--alphabet protein GTT"), "");
    let mixed = format!(">p\nMLEFQHCYPLEGTT\n>short\nAAC\n>n\n{}AAC\n>q\nPEAAC\n", "C".repeat(20));
    assert_eq!(
        run(&Folder::with(&[("a", mixed.as_bytes())]), "GTT"),
        "p\t11\t14\tGTT\t0\t+\nn\t20\t23\tGTT\t0\t-\n"
    );
}

/// A letter of a motif, and how often it may repeat.
#[derive(Clone, Copy)]
struct Element {
    letter: char,
    least: usize,
    most: usize,
}

impl Element {
    fn complement(&self) -> Element {
        Element { letter: "TGCAWN".chars().nth("ACGTWN".find(self.letter).unwrap()).unwrap(), ..*self }
    }
}

#[test]
fn gaps_give_each_start_with_its_earliest_end() {
    let rng = &mut Rng::new(1);
    for round in 0..60 {
        let text = String::from_utf8(rng.text(if round < 2 { 250_000 } else { 700 }, b"AAACCGGTTT")).unwrap();
        let element = |_| {
            let least = rng.pick(&[0, 1, 1, 2, 70]);
            let extra = rng.pick(&[0, 0, 1, 6, 100]);
            let letter = if least > 2 { 'N' } else { rng.pick(&['A', 'T', 'W', 'N', 'C']) };
            Element { letter, least, most: least + extra }
        };
        let elements: Vec<_> = [Element { letter: 'G', least: 1, most: 1 }]
            .into_iter()
            .chain((0..1 + round % 4).map(element))
            .collect();
        let spell = |elements: &mut dyn Iterator<Item = Element>, lazy: &str| {
            elements
                .map(|Element { letter, least, most }| format!("{letter}{{{least},{most}}}{lazy}"))
                .collect::<String>()
        };
        let regexes = [
            spell(&mut elements.iter().copied(), "?"),
            spell(&mut elements.iter().rev().map(Element::complement), "?"),
        ]
        .map(|source| {
            regex::Regex::new(&format!("^{}", source.replace('N', ".").replace('W', "[AT]"))).unwrap()
        });
        let expected = (0..text.len()).flat_map(|start| {
            let regexes = regexes.iter().zip(['+', '-']);
            let rest = &text[start..text.len().min(start + 800)];
            regexes.filter_map(move |(regex, strand)| {
                Some(format!("{start}-{}:0{strand}", start + regex.find(rest)?.end()))
            })
        });
        let motif = spell(&mut elements.iter().copied(), "");
        assert!(sites(&text, &format!("--iupac {motif}")) == Vec::from_iter(expected).join(" "), "{motif}");
    }
    assert_eq!(sites("GACTTTAAC", "--iupac --strand plus --mismatches 1 GACN{0,6}AAG"), "0-9:1+");
}

#[test]
fn regular_expressions_are_refused_with_our_spelling() {
    let folder = Folder::with(&[("a", b">\nGACTAAG\n>\nGAC\n")]);
    for flags in [&["-F"][..], &["--iupac"], &["--wildcard", "--strand=plus"]] {
        for pattern in ["GAC.{0,6}AAG", "GA[CT]", "(GAC|TT)", "G^AC"] {
            folder.assert_fails(&[&["--fasta", pattern], flags].concat(), "GACN{0,6}AAG");
        }
    }
    for (pattern, message) in [
        ("AN{3,}", "{m,n}"),
        ("AN{3,2}", "{m,n}"),
        ("AN{2", "{m,n}"),
        ("N{0,2}", "empty"),
        ("AN{99999999999}", "more than"),
    ] {
        folder.assert_fails(&["--fasta", "--iupac", pattern], message);
    }
    folder.assert_warns(&["--fasta", "-m1", "GACTAAC"], "", "--mismatches");
    assert_eq!(run(&folder, "GAC"), "record1\t0\t3\tGAC\t0\t+\nrecord2\t0\t3\tGAC\t0\t+\n");
}

#[test]
fn errors_give_one_row_for_each_site() {
    assert_eq!(sites("TTTGACCT\nGAAGTTT", "--mismatches 1 GACCAGAAG"), "3-12:1+");
    assert_eq!(sites("TTTGACCAGAAGTTTTTCTTCGGTCAAA", "--edits 2 GACCAGAAG"), "3-12:0+ 17-25:1-");
    assert_eq!(sites("TTTGACCTGAAGTTT", "--iupac --edits 1 GACCWGAAG"), "3-12:0+");
    // In a repeat, rows go on as far as matches do.
    assert!(sites(&"AC".repeat(100), "--strand plus --edits 2 ACAGAC").ends_with("194-200:1+"));
    assert_eq!(sites(&"A".repeat(30), "--circular --edits 1 AAACAAA").split(' ').count(), 30);
    let folder = Folder::with(&[("a", b">a\nGACC\n>b\nGAAG\n>c\nGACCGAAG\n>d\nA\n")]);
    assert_eq!(run(&folder, "--edits 1 --records GACCAGAAG"), ">c\nGACCGAAG\n");
}

#[test]
fn a_circle_has_the_same_sites_however_it_is_turned() {
    assert_eq!(sites("TTCAAAAAAAAAAAAGAA", "--circular GAATTC"), "15-21:0+ 15-21:0-");
    assert_eq!(sites("ACG", "--circular --strand plus -e GA -e ACGA"), "2-4:0+");
    let rng = &mut Rng::new(2);
    for len in [40, 300_000] {
        let text =
            String::from_utf8([b"GACCAGTAGGCATC".to_vec(), rng.text(len - 14, b"ACGT")].concat()).unwrap();
        for args in [
            "GACCAGTAGGCATC",
            "--iupac GACCN{2,9}GCRTC",
            "--mismatches 1 GACCAGTTGGCATC",
            "--edits 2 GACCAGAGGCATC",
            "--wildcard GACC?GTAGGCATC",
        ] {
            let turned_back = |turn: usize| {
                let rows = sites(&[&text[turn..], &text[..turn]].concat(), &format!("--circular {args}"));
                let site = |row: &str| {
                    let numbers: Vec<usize> =
                        row.split(['-', ':', '+']).filter_map(|field| field.parse().ok()).collect();
                    ((numbers[0] + turn) % len, numbers[1] - numbers[0], numbers[2], row.ends_with('+'))
                };
                std::collections::BinaryHeap::from_iter(rows.split(' ').map(site)).into_sorted_vec()
            };
            let expected = turned_back(20);
            assert_eq!(expected[0].0, 0, "{args}");
            [0, 1, 2, 7, 13, 14, len - 1]
                .into_iter()
                .for_each(|turn| assert_eq!(turned_back(turn), expected, "{args}, {turn}"));
        }
    }
}

/// FASTA and FASTQ files, sound and damaged, that are large enough to be cut into parts for threads.
fn files_of_several_parts() -> Folder {
    let rng = &mut Rng::new(3);
    let unit = rng.text(100_003, b"ACGT");
    // The site is frequent enough to cross every cut.
    let dense = [&tiled(b"GACCAGAAGT", 9000)[..], &unit[..40_000]].concat();
    let record = |id: usize, letters: &[u8]| [format!(">s{id}\n").into_bytes(), wrapped(letters)].concat();
    let mut genome = record(0, &tiled(&unit, 9 << 20));
    genome.extend((1..20_000).flat_map(|id| record(id, rng.slice(&dense, 300))));
    genome.extend(record(20_000, &tiled(&dense, 6 << 20)));
    for cut in [4 << 20, 8 << 20, 16 << 20, 20 << 20] {
        let letters = genome[cut - 100..cut + 200].iter_mut().filter(|byte| byte.is_ascii_uppercase());
        letters.zip(b"GACCAGAAGT".iter().cycle()).for_each(|(byte, &letter)| *byte = letter);
    }
    let read = |id: usize, letters: &[u8]| {
        [format!("@r{id}\n").as_bytes(), letters, b"\n+\n", &tiled(b"@+A", letters.len()), b"\n"].concat()
    };
    let reads: Vec<u8> = (0..60_000).flat_map(|id| read(id, rng.slice(&dense, 150))).collect();
    // This read's qualities look like reads, so each cut within them is a wrong guess.
    let mimic = [
        b"@m\n".to_vec(),
        wrapped(&tiled(&unit, 7 * 700_000)),
        b"+\n".to_vec(),
        b"@a\nAC\n+\nII\n".repeat(700_000),
    ]
    .concat();
    let damaged = |file: &[u8]| [&file[..13 << 20], &b"!!\n!!"[..], &file[13 << 20..]].concat();
    Folder::with(&[
        ("a", &genome),
        ("reads", &reads),
        (
            "mixed",
            &[record(0, &unit), record(1, &[tiled(b"MLEF", 900), tiled(&dense, 17 << 20)].concat())].concat(),
        ),
        ("mimic", &[mimic, reads[..reads.len() / 2].to_vec()].concat()),
        ("bad", &[&genome[..17 << 20], &b"!"[..], &genome[17 << 20..]].concat()),
        ("bad-reads", &damaged(&reads)),
    ])
}

#[test]
fn threads_change_nothing() {
    let folder = files_of_several_parts();
    for (args, status) in [
        ("GACCAGAAGT a", 0),
        ("-c GACCAGAAGT a reads", 0),
        ("-cv GACCAGAAGT a reads", 0),
        ("--edits 1 GACCAGAGTGA a", 0),
        ("--count-matches --iupac GACCN{2,40}AGT a", 0),
        ("--records GACCAGAAGT reads", 0),
        ("--count-matches ACGTAC mixed", 0),
        ("--json --mismatches 1 -e GACCAGAAGTG -e ^GAC -e AGT$ a", 0),
        ("GACCAGAAGT mimic", 2),
        ("-c GACCAGAAGT bad", 2),
        ("GACCAGAAGT bad", 2),
        ("GACCAGAAGT bad-reads reads", 2),
    ] {
        let [one, three] = ["--threads=1", "--threads=3"].map(|threads| {
            folder.run(&Vec::from_iter(["--fasta", threads].into_iter().chain(args.split(' '))))
        });
        assert!(
            one == three && one.status == status && !one.stdout.is_empty(),
            "{args}: {}, {}, {}, {}",
            one.stdout.len(),
            three.stdout.len(),
            one.stderr,
            three.stderr
        );
    }
}

#[test]
fn many_motifs_keep_their_names_when_they_share_letters() {
    let list: String = (0..40)
        .map(|id| format!(">p{}\n{}\n", id % 20, ["GAATTC", "GGGAA", "TTCCC", "ACGTACGTAC"][id % 4]))
        .collect();
    let folder = Folder::with(&[("a", b">s\nGGGAATTC\n"), ("list", list.as_bytes())]);
    assert_eq!(run(&folder, "-f list --count-matches"), "20\n");
}

#[test]
fn a_code_matches_the_codes_that_it_includes() {
    assert_eq!(sites("TTGACAGGNGGTATAAT", "--iupac TTGACAN{4,6}TATAAT"), "0-17:0+");
    assert_eq!(sites("CCRGGCCNGG", "--iupac --strand plus -e CCRGG -e CCAGG"), "0-5:0+");
}

#[test]
fn anchors_change_places_on_the_minus_strand() {
    assert_eq!(sites("AACGAACGTT", "^AAC"), "0-3:0+ 7-10:0-");
    assert_eq!(sites("AACGAACGTT", "GTT$"), "0-3:0- 7-10:0+");
}

#[test]
fn json_has_the_letters_along_the_strand_and_the_best_has_ties() {
    let folder = Folder::with(&[
        ("a", b";note\n>s\nCCGGT\n;note\nTTC\n"),
        ("list", b";note\n>\nGAATCC\n>b\nGAAGCC\n"),
    ]);
    assert_eq!(run(&folder, "--mismatches 1 -f list"), "s\t2\t8\tGAATCC\t1\t-\ns\t2\t8\tb\t1\t-\n");
    let row = run(&folder, "--mismatches 1 --best --json -f list");
    assert!(
        row.ends_with(
            "\"distance\":1,\"cigar\":\"3=1X2=\",\"tied\":true,\"name\":\"GAATCC\",\"text\":\"GAAACC\"}\n"
        ),
        "{row}"
    );
    assert_eq!(sites("CCGGTTTC", "--mismatches 1 --exact-end 3 GAATCC"), "");
    assert_eq!(sites("CCGGTTTC", "--mismatches 1 --exact-end 2 GAATCC"), "2-8:1-");
    assert_eq!(sites("CCGTGTTC", "--edits 1 --swaps GAAACC"), "2-8:1-");
}

#[test]
fn mates_stay_together() {
    let read = |id: usize, mate: usize| {
        format!("@r{id}/{mate} x\n{}\n+\nIIII\n", if id.is_multiple_of(2 + mate) { "GGAC" } else { "AAAA" })
    };
    let file = |mate: usize, count: usize| String::from_iter((0..count).map(|id| read(id, mate)));
    let pairs = |is_wanted: fn(&usize) -> bool| {
        String::from_iter((0..30_000).filter(is_wanted).map(|id| read(id, 1) + &read(id, 2)))
    };
    let folder = Folder::with(&[
        ("a", pairs(|_| true).as_bytes()),
        ("1", file(1, 30_000).as_bytes()),
        ("2", file(2, 30_000).as_bytes()),
        ("short", file(2, 1).as_bytes()),
        ("cut", &file(2, 2).as_bytes()[..38]),
    ]);
    for files in ["1 2", "a", "-"] {
        assert!(run(&folder, &format!("--paired GGAC {files}")) == pairs(|id| id % 3 == 0 || id % 4 == 0));
        assert!(run(&folder, &format!("--paired -v GGAC {files}")) == pairs(|id| id % 3 > 0 && id % 4 > 0));
        assert_eq!(run(&folder, &format!("--paired -c GGAC {files}")), "15000\n");
    }
    assert_eq!(run(&folder, "--paired -m1 GGAC 1 2"), pairs(|id| *id == 0));
    for (files, message) in [
        (&["1", "short"][..], "1: record 2 (r1/1) has no mate"),
        (&["short"], "odd"),
        (&["1"], "record 1 (r0/1) and record 2 (r1/1) of 1 are no mates"),
        (&["1", "cut"], "cut: record 2 (r1/2): it is truncated"),
        (&["1", "missing"], "missing: "),
        (&["1", "2", "a"], "two files"),
    ] {
        folder.assert_fails(&[&["--fasta", "--paired", "CCCC"], files].concat(), message);
    }
}

#[test]
fn the_text_of_a_site_depends_on_its_own_letters_alone() {
    let texts = |file: &[u8], args: &str| {
        let rows = run(&Folder::with(&[("a", file)]), &format!("--json {args} a"));
        Vec::from_iter(rows.lines().map(|row| row.rsplit('"').nth(1).unwrap().to_owned()))
    };
    let record = [b">r\n", &[b'C'; 1000][..], b"UAAGG\n"].concat();
    assert_eq!(texts(&record.repeat(2), "-e CCTT -e CCTTA"), ["CCUUA", "CCTT", "CCUUA", "CCTT"]);
    let long = [b">r\nU\n", &wrapped(&vec![b'C'; 17 << 20])[..], b"AAGG\n"].concat();
    assert_eq!([texts(&long, "--threads=1 CCTT"), texts(&long, "--threads=4 CCTT")], [["CCTT"]; 2]);
    let masked = [b">r\n", &wrapped(&vec![b'C'; 300 << 10])[..], b"GaauUG\n"].concat();
    assert_eq!(texts(&masked, "--wildcard -i --strand=plus GA+T+G"), ["GaauUG"]);
}

#[test]
fn a_tie_between_names_counts_for_neither() {
    let sheet = b"index,sample\nAACCGGTC,one\nAACCGGTG,two\nAACCGGTT,two\nAACCG,short\n";
    let reads =
        ["AACCGGTA", "AACCGGTC", "AACCGGAG", "AACCGAAA", "TTTAACCGGTC"].map(|read| format!(">r\n{read}\n"));
    let folder = Folder::with(&[("a", reads.concat().as_bytes()), ("sheet", sheet)]);
    let search = |more: &'static str| {
        Vec::from_iter("--table sheet --columns index,sample --best".split(' ').chain(more.split(' ')))
    };
    assert_eq!(folder.stdout(&search("--fasta --anchor start --strand plus --tally")), "1\tone\n3\tshort\n");
    assert_eq!(folder.stdout(&search("--tally")), "2\tone\n3\tshort\n");
    assert_eq!(folder.stdout(&search("--fasta --anchor end --strand plus --tally")), "2\tone\n");

    let sheet = b"index,sample\nAACCGGTC,one\nAACCGGTG,two\nAACCGTTG,two\n";
    let folder = Folder::with(&[("a", b">r\nAACCGGTA\n>r\nAACCGGTC\n>r\nAACCGATG\n"), ("sheet", sheet)]);
    for more in [
        "--mismatches=1 --tally --fasta --strand=plus",
        "--mismatches=1 --tally",
        "--mismatches=1 --tally -x",
    ] {
        folder.assert_warns(&search(more), "1\tone\n1\ttwo\n", "warning: 1 ");
    }
    folder.assert_warns(&search("--mismatches=1 -o"), "AACCGGTA\nAACCGGTC\nAACCGATG\n", "1 line has a tie");
    let rows = folder.stdout(&search("--mismatches=1 --fasta --strand=plus --json"));
    assert_eq!(rows.matches(r#""tied":true"#).count(), 2);
}

#[test]
fn stops_gaps_and_inosine() {
    assert_eq!(sites("MLEKDEL*", "KDEL$"), "3-7:0+");
    assert_eq!(sites("AACCGGTACCCC", "--best -e ^AACCG -e ^AACCGGTA"), "0-8:0+");
    assert_eq!(sites("CCGATTCGG", "--iupac GAITC"), "2-7:0+ 2-7:0-");
    let folder = Folder::with(&[("a", b">a\nGGACT--ACAAG\n")]);
    folder.assert_warns(&["--fasta", "GGACTACAAG", "a", "a"], "", "gap marks");
    assert_eq!(run(&folder, "-c --strand plus T--A"), "1\n");
    folder.assert_fails(&["--fasta", "GAITC"], "inosine");
}

#[test]
fn mates_may_differ_in_a_final_number() {
    let status = |[first, second]: [&str; 2]| {
        let reads = format!("@{first}\nAC\n+\nII\n@{second}\nAC\n+\nII\n");
        Folder::with(&[("a", reads.as_bytes())]).run(&["--fasta", "--paired", "AC"]).status
    };
    assert_eq!([["S.1.1", "S.1.2"], ["r_1", "r_3"], ["r/1", "r/2"], ["r", "r/2"]].map(status), [0; 4]);
    assert_eq!([["S.1.1", "S.2.2"], ["r1", "r2"], ["r.1", "r.4"], ["r.1", "r_2"]].map(status), [2; 4]);
}
