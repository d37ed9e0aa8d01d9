//! `packmatch --fasta` beside seqkit, and beside programs that do not parse the same files.

use crate::Outcome;
use crate::corpus::Corpus;
use crate::process::{Folder, line_count};
use crate::race::Table;
use crate::texts::Rng;

pub fn report(corpus: &Corpus) -> Outcome<String> {
    let folder = Folder::new()?;
    let rng = &mut Rng::new(11);
    let wrapped: Vec<u8> = corpus.dna.chunks(60).flat_map(|line| [line, b"\n"].concat()).collect();
    let records = |len: usize| {
        (0..len / wrapped.len()).map(|id| [format!(">copy{id}\n").as_bytes(), &wrapped].concat())
    };
    folder.write("large", records(320_000_000))?;
    folder.write("small", records(26_000_000))?;
    folder.write(
        "primers",
        (0..200).map(|id| [format!(">p{id}\n").as_bytes(), rng.slice(&corpus.dna, 20), b"\n"].concat()),
    )?;
    let mut table = Table::new("seconds", ["packmatch", "seqkit", "seqkit over packmatch"]);
    for (name, ours, theirs) in [
        ("320 MB, `GAATTC`", "GAATTC large", "-p GAATTC large"),
        ("25 MB, 200 primers of 20 bases", "-f primers small", "-f primers small"),
        (
            "25 MB, 14 bases, `--mismatches 2`",
            "--mismatches 2 GACCAGAAGTTACG small",
            "-m2 -p GACCAGAAGTTACG small",
        ),
        ("25 MB, `--iupac GTYRACNNGG`", "--iupac GTYRACNNGG small", "-dp GTYRACNNGG small"),
    ] {
        let lines =
            [format!("packmatch --threads 2 --fasta {ours}"), format!("seqkit locate -j2 --bed {theirs}")];
        let seconds = folder.race(&lines, line_count)?;
        table.row(name, [seconds[0], seconds[1], seconds[1] / seconds[0]]);
    }
    Ok(table.finish() + "\n" + &beside_plain_text(corpus, &folder, rng)?)
}

fn beside_plain_text(corpus: &Corpus, folder: &Folder, rng: &mut Rng) -> Outcome<String> {
    let mut read = |id: usize| {
        let mut letters = rng.slice(&corpus.dna, 150).to_vec();
        if id.is_multiple_of(50) {
            letters[100..113].copy_from_slice(b"AGATCGGAAGAGC");
        }
        [
            format!("@run.{id} A00123:45:HXXXX:1:1101 length=150\n").as_bytes(),
            &letters,
            b"\n+\n",
            &rng.text(150, b"FFFFFFFF:,#"),
            b"\n",
        ]
        .concat()
    };
    folder.write("reads", [(0..700_000).flat_map(&mut read).collect::<Vec<u8>>()])?;
    folder.write(
        "guides",
        [(0..1_000_000).flat_map(|_| [rng.text(20, b"ACGT"), vec![b'\n']].concat()).collect::<Vec<u8>>()],
    )?;
    folder.write("one", [&b">one\n"[..], &std::fs::read(folder.path.join("guides"))?[..21]])?;
    folder.run("bgzip -k reads")?;
    let long = String::from_utf8_lossy(&corpus.dna[60_000..60_020]);
    let mut table = Table::new("seconds", ["packmatch", "the other", "the other over packmatch"]);
    for (name, ours, theirs) in [
        (
            "A 20-mer in 320 MB, beside our `-c`",
            &*format!("{long} large"),
            &*format!("packmatch --threads 2 -c {long} large"),
        ),
        ("`GAATTC` in the same, beside our `-c`", "GAATTC large", "packmatch --threads 2 -c GAATTC large"),
        (
            "`-c` of an adapter in 245 MB of FASTQ, beside `rg -c`",
            "-c AGATCGGAAGAGC reads",
            "rg -c AGATCGGAAGAGC reads",
        ),
        ("The same under bgzip, beside `bgzip -@2 -t`", "-c AGATCGGAAGAGC reads.gz", "bgzip -@2 -t reads.gz"),
        ("Preparing a million 20-mers, beside `sort`", "-f guides one", "sort --parallel=1 guides"),
    ] {
        let seconds =
            folder.race(&[format!("packmatch --threads 2 --fasta {ours}"), theirs.into()], |_| 0)?;
        table.row(name, [seconds[0], seconds[1], seconds[1] / seconds[0]]);
    }
    Ok(table.finish())
}
