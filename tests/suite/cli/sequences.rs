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
        for pattern in ["GAC.{0,6}AAG", "GA[CT]", "(GAC|TT)", "^GAC"] {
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
