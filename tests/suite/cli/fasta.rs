//! `--fasta`, against comparing at each position of both strands.

use std::io::Write;

use crate::common::folder::{Folder, Run, peak_kib};
use crate::common::texts::{Rng, tiled};

fn fits(code: u8, base: u8) -> bool {
    // A meaning is an IUPAC code, followed by the bases that it allows.
    let meanings = ["AA", "CC", "GG", "TT", "RAG", "YCT", "WAT", "BCGT", "NACGTN"];
    meanings.iter().any(|meaning| meaning.as_bytes()[0] == code && meaning.as_bytes()[1..].contains(&base))
}

fn naive(records: &[Vec<u8>], motifs: &[String]) -> String {
    let complement = |base: &u8| b"TGCAN"[b"ACGTN".iter().position(|letter| letter == base).unwrap()];
    let mut rows = String::new();
    for (id, bases) in records.iter().enumerate() {
        for (start, motif) in
            (0..bases.len()).flat_map(|start| motifs.iter().map(move |motif| (start, motif)))
        {
            let Some(site) = bases[start..].get(..motif.len()) else { continue };
            let plus = motif.bytes().zip(site).all(|(code, &base)| fits(code, base));
            let minus =
                motif.bytes().zip(site.iter().rev().map(complement)).all(|(code, base)| fits(code, base));
            for (_, strand) in [(plus, '+'), (minus, '-')].into_iter().filter(|&(matches, _)| matches) {
                rows += &format!("r{id}\t{start}\t{}\t{motif}\t0\t{strand}\n", start + motif.len());
            }
        }
    }
    rows
}

#[test]
fn every_layout_gives_the_naive_rows() {
    let rng = &mut Rng::new(1);
    for round in 0..120 {
        let lens = [rng.below(9), rng.below(400), 0, if round % 20 < 2 { 600_000 } else { 70 }];
        let records = lens.map(|len| rng.text(len, b"AAACCGGTTTN"));
        let is_iupac = round % 2 == 0;
        let width = rng.pick(&[1, 60, 1 << 30]);
        let end = rng.pick(&["\n", "\r\n", "\n\n"]);
        let letters: &[u8] = if is_iupac { b"ACGTRYWBNNN" } else { b"ACGT" };
        let motifs =
            [rng.pick(&[1, 3, 4]), 5, 14].map(|len| String::from_utf8(rng.text(len, letters)).unwrap());
        let lines = |bytes: &[u8]| {
            bytes.chunks(width).map(|line| String::from_utf8_lossy(line) + end).collect::<String>()
        };
        let record = |(id, bases): (usize, &Vec<u8>)| match round % 3 {
            0 => format!("@r{id} ACGT{end}{}+{end}{}", lines(bases), lines(&tiled(b"@ACGT+>", bases.len()))),
            _ => format!(
                ">r{id}\tACGT{end}{}",
                lines(&if round % 5 == 0 { bases.to_ascii_lowercase() } else { bases.clone() })
            ),
        };
        let file: String = records.iter().enumerate().map(record).collect();
        let folder =
            Folder::with(&[("a", file.trim_end().as_bytes()), ("list", motifs.join("\n").as_bytes())]);
        let Run { stdout: rows, stderr, .. } =
            folder.run(&[if is_iupac { "--iupac" } else { "-F" }, "--fasta", "-if", "list"]);
        assert!(rows == naive(&records, &motifs) && stderr.is_empty(), "round {round}: {stderr}");
    }
}

#[test]
fn strands_names_counts_and_records() {
    let reads = "@a\nGGAAC\n+\nIIIII\n@b\nCCCCC\n+\nGTTCC\n@c\nGUUCC\n+c\nIIIII\n";
    let folder =
        Folder::with(&[("a", reads.as_bytes()), ("primers", b">first one\r\nGG\r\nAAC\r\n>second\r\nCCCC")]);
    let run = |args: &str| folder.stdout(&Vec::from_iter(["--fasta"].into_iter().chain(args.split(' '))));
    assert_eq!(run("-f primers --strand minus"), "c\t0\t5\tfirst one\t0\t-\n");
    assert_eq!(run("--strand plus GUU"), "c\t0\t3\tGUU\t0\t+\n");
    assert_eq!(
        [run("-c CC"), run("--count-matches CC"), run("-l CC a"), run("-q CC")],
        ["3\n", "6\n", "a\n", ""]
    );
    assert_eq!([run("--records -m1 GGAAC"), run("--records -v GGAAC")], [&reads[..17], &reads[17..34]]);
    let json = r#"{"path":"a","record":"a","start":0,"end":5,"strand":"+","pattern":0,"name":"first one","text":"GGAAC"}"#;
    assert_eq!(run("--json -m1 -f primers a").trim(), json);
}

#[test]
fn gaps_are_found_across_lines_in_records_of_any_length() {
    for len in [6, 900_000] {
        let bases = [b"AC".to_vec(), tiled(b"N", len), b"GTTN".to_vec()].concat();
        let folder = Folder::with(&[(
            "a",
            &[&b">s\n"[..], &bases.chunks(5).collect::<Vec<_>>().join(&b'\n')].concat(),
        )]);
        let rows = format!("s\t2\t{}\tN+\t0\t+\ns\t{}\t{}\tN+\t0\t+\n", len + 2, len + 5, len + 6);
        assert_eq!(folder.stdout(&["--fasta", "--wildcard", "--strand", "plus", "N+"]), rows);
        let rows = format!("s\t{0}\t{1}\tA+C\t0\t-\ns\t{0}\t{1}\tA?C\t0\t-\n", len + 2, len + 5);
        assert_eq!(
            folder.stdout(&["--fasta", "--wildcard", "--strand", "minus", "-e", "A+C", "-e", "A?C"]),
            rows
        );
    }
}

#[test]
fn faults_and_misses_are_named() {
    let folder = Folder::with(&[
        ("a", b">s\nACGTACGAA\nTTCGGG\n"),
        ("masked", b">s\ngaattc\n"),
        ("cut", b"@a\nACGT\n+\nIIII\n@b\nACGT\n+\nII"),
        ("glued", b">a\nACGT>b\nACGT\n"),
        ("text", b"ACGT\n"),
        ("protein", b">p\nKTEKUE\n"),
        ("primers", b">p\nACGT\n>q\nACZT\n"),
    ]);
    folder.assert_fails(&["--fasta", "A", "cut"], "cut: record 2 (b): it is truncated");
    folder.assert_fails(&["--fasta", "A", "glued"], "glued: record 1 (a): its sequence has '>'");
    folder.assert_fails(&["--fasta", "-l", "A", "glued"], "its sequence has '>'");
    folder.assert_fails(&["--fasta", "A", "text"], "text: it is neither FASTA nor FASTQ");
    folder.assert_fails(&["--fasta", "-f", "primers"], "primers:3: '>q': 'Z' has no complement");
    folder.assert_warns(&["GAATTC", "a", "a"], "", "--fasta");
    folder.assert_warns(&["--fasta", "GAATTC", "masked", "masked"], "", "-i");
    folder.assert_warns(&["--fasta", "GAAYTC"], "", "--iupac");
    folder.assert_warns(&["--fasta", "-c", "-e", "GAATTC", "-e", "acg"], "1\n", "-i");
    folder.assert_warns(&["--fasta", "GA.TTC"], "", "--wildcard");
    folder.assert_fails(&["--fasta", "GA?TC"], "--wildcard");
    folder.assert_fails(&["--fasta", "--strand", "plus", "GA[AT]T"], "--iupac");
    assert_eq!(folder.stdout(&["--fasta", "--strand", "plus", "KUE", "protein"]), "p\t3\t6\tKUE\t0\t+\n");
}

#[test]
#[cfg_attr(windows, ignore = "only Linux tells the peak of memory")]
fn a_record_on_one_endless_line_takes_bounded_memory() {
    let folder = Folder::with(&[("a", b"")]);
    let block = vec![b'A'; 1 << 20];
    for flag in ["-F", "--iupac", "--wildcard", "--records"] {
        let mut child = folder.piped(&["--fasta", flag, "ACC"]);
        let mut stdin = child.stdin.take().unwrap();
        [&b">s\n"[..]].into_iter().chain([&block[..]; 100]).for_each(|bytes| stdin.write_all(bytes).unwrap());
        assert!(peak_kib(&child) < 64 << 10, "{flag}");
        stdin.write_all(b"CC").unwrap();
        drop(stdin);
        let output = child.wait_with_output().unwrap();
        match flag {
            "--records" => assert!(String::from_utf8_lossy(&output.stderr).contains("longer than 32 MiB")),
            _ => assert_eq!(output.stdout, b"s\t104857599\t104857602\tACC\t0\t+\n"),
        }
    }
}
