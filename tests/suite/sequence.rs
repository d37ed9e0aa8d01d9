//! The search of sequences, against its oracle and within its bounds.

use packmatch::Backend;
use packmatch::sequence::{Distance, ErrorKind, ReadErrorKind, SearcherBuilder, Strand};

use crate::common::records::{check_alignments, check_batches};
use crate::common::sequence::{Motif, Place, Task, check_best, sites_in_every_way};
use crate::common::texts::{Rng, all_strings_up_to, tiled};
use crate::common::{effort, property};
use crate::heap;

#[test]
fn sites_are_those_of_the_oracle_on_every_backend() {
    fn holds(seed: u64) {
        let rng = &mut Rng::new(seed);
        let task = Task::any(rng);
        let len = rng.pick(&[0, 1, 1, 20, 70, 150]);
        let letters = task.sequence(rng, len);
        let searcher = task.searcher(Backend::best());
        let sites = sites_in_every_way(&searcher, &letters, rng);
        task.check_sites(&letters, &sites);
        check_best(&searcher, &letters, &sites);
        assert_eq!(check_alignments(&task, &searcher, &letters), sites.len().min(20));
        for backend in Backend::available() {
            assert!(
                task.searcher(backend).find_iter(&letters).map(Place::of).eq(sites.iter().copied()),
                "{backend}, {task:?}"
            );
        }
    }
    property(500, holds as fn(u64));
}

#[test]
fn all_short_sequences_have_the_sites_of_the_oracle() {
    let gapped =
        Motif { elements: vec![(b'A', 1, 1), (b'N', 0, 2), (b'T', 1, 2), (b'W', 1, 1)], anchors: [false; 2] };
    for distance in [None, Some(Distance::Mismatches(1)), Some(Distance::Edits(1))] {
        for anchors in [[false, false], [true, false], [false, true], [true, true]] {
            let motifs =
                [gapped.clone(), Motif::plain(b"ATN")].map(|motif| Motif { anchors, ..motif }).into();
            let strands = vec![Strand::Plus, Strand::Minus];
            let task = Task {
                motifs,
                iupac: true,
                ignores_case: false,
                circular: false,
                strands,
                distance,
                swaps: false,
                letters_per_error: 0,
                exact_ends: [0, 0],
            };
            let searcher = task.searcher(Backend::best());
            for letters in all_strings_up_to(b"ATN", 6) {
                task.check_sites(&letters, &Vec::from_iter(searcher.find_iter(&letters).map(Place::of)));
            }
        }
    }
}

#[test]
fn a_site_does_not_depend_on_where_pieces_end() {
    let rng = &mut Rng::new(2);
    for _ in 0..effort(16) {
        let mut task = Task { circular: false, ..Task::any(rng) };
        task.motifs.truncate(3);
        task.motifs.iter_mut().for_each(|motif| motif.anchors = [false; 2]);
        let unit = task.sequence(rng, 700);
        let searcher = task.searcher(Backend::best());
        let len = unit.len();
        let copies = 110_000 / len;
        let sites = sites_in_every_way(&searcher, &unit.repeat(copies), rng);
        let in_copy = |copy: usize| {
            let within = sites.iter().filter(move |site| site.start / len == copy);
            within.map(move |site| Place {
                start: site.start - copy * len,
                end: site.end - copy * len,
                ..*site
            })
        };
        assert!((2..copies - 1).all(|copy| in_copy(copy).eq(in_copy(1))), "{task:?}");
    }
}

#[test]
fn batches_read_what_the_careful_reader_does() {
    let searcher = SearcherBuilder::new().build(["AC", "^G", "T$"]).unwrap();
    let rng = &mut Rng::new(3);
    for _ in 0..effort(4000) {
        let fasta: &[&[u8]] = &[b">a b\nGAC\nT\n", b">\n", b">p\r\nEFAC\r\n"];
        let fastq: &[&[u8]] = &[b"@r\nGACT\n+\n@+>I\n", b"@\nGU\n+x\r\nII\n"];
        let records = rng.pick(&[fasta, fastq]);
        let mut file = (0..4).map(|_| rng.pick(records)).collect::<Vec<_>>().concat();
        for _ in 0..rng.below(3) {
            let at = rng.below(file.len());
            let new_len = rng.below(2);
            file.splice(at..at + rng.below(2), rng.text(new_len, b"\n\r >@+;Aa!"));
        }
        check_batches(&searcher, &file);
    }
}

#[test]
fn errors_name_the_motif_or_the_record() {
    let error = SearcherBuilder::new().iupac(true).build(["ACG", "AN{3,2}"]).unwrap_err();
    assert_eq!((error.motif(), error.kind()), (Some(1), &ErrorKind::BadRepeat));
    assert!(matches!(
        SearcherBuilder::new().circular(true).build(["^A"]).unwrap_err().kind(),
        ErrorKind::Conflict(..)
    ));
    let searcher = SearcherBuilder::new().strands(Strand::Plus).build(["AC"]).unwrap();
    let mut rows = searcher.read_iter(&b";note\n>a\nA\n;AC\nC\n>b x\nAC!AC\n>c\nAC\n"[..]);
    assert!([b"a", b"b"].iter().all(|name| rows.next().unwrap().unwrap().record_name() == *name));
    let error = rows.next().unwrap().unwrap_err();
    assert!(matches!(error.kind(), ReadErrorKind::BadLetter(b'!')) && rows.next().is_none());
    assert_eq!((error.record_number(), error.record_name()), (2, &b"b"[..]));
}

#[test]
fn the_best_site_knows_of_ties() {
    let searcher =
        SearcherBuilder::new().distance(Distance::Mismatches(1)).build(["AACCA", "AACCG"]).unwrap();
    let best = |letters: &[u8]| searcher.find_best(letters).map(|best| (best.site().motif(), best.is_tied()));
    assert_eq!([best(b"AACCG"), best(b"AACCT"), best(b"ATATA")], [Some((1, false)), Some((0, true)), None]);
}

#[test]
fn a_primer_pair_may_be_far_apart() {
    let product = [&b"GACCAGTAGGCATC"[..], &tiled(b"ACN", 1500), b"TTGCAAGGCTAGCA"].concat();
    for distance in [Distance::Mismatches(1), Distance::Edits(1)] {
        let searcher = SearcherBuilder::new()
            .iupac(true)
            .distance(distance)
            .build(["GACCAGTTGGCATCN{100,2000}TTGCAAGGCTAGCA"])
            .unwrap();
        assert!(searcher.find_iter(&product).map(|site| (site.range(), site.distance())).eq([(0..1528, 1)]));
    }
}

#[test]
fn memory_does_not_grow_with_the_sites() {
    let rng = &mut Rng::new(4);
    let near_poly_a = |index: usize| {
        Vec::from_iter((0..20).map(|at| if at == index % 10 || at == 10 + index / 10 { b'C' } else { b'A' }))
    };
    let near = Vec::from_iter((0..100).map(near_poly_a));
    let gapped = Vec::from_iter(
        (0..1000).map(|_| [rng.text(4, b"ACGT"), b"N{2,5}".into(), rng.text(4, b"ACGT")].concat()),
    );
    for (motifs, distance, letters, least_sites) in [
        (gapped, Distance::Mismatches(0), rng.text(200_000, b"ACGT"), 20_000),
        (near.clone(), Distance::Mismatches(2), vec![b'A'; 20_000], 1_900_000),
        (
            [near, vec![rng.text(100_000, b"ACGT")]].concat(),
            Distance::Mismatches(2),
            vec![b'A'; 20_000],
            1_900_000,
        ),
    ] {
        let searcher = SearcherBuilder::new().iupac(true).distance(distance).build(motifs).unwrap();
        let (sites, usage) = heap::measure(|| searcher.find_iter(&letters).count());
        assert!(sites > least_sites && usage.peak < 12 << 20, "{sites}, {}", usage.peak);
    }
}

#[test]
fn a_final_stop_mark_is_no_letter_wherever_a_piece_ends() {
    let mut builder = SearcherBuilder::new();
    let motifs = ["KDEL$", "KDEL*$", "KDEX{1,2}$", "^KDEL$"];
    let searcher = builder.iupac(true).build(motifs).unwrap();
    let rng = &mut Rng::new(1);
    for len in [0, 1].into_iter().chain((96 << 10) - 12..(96 << 10) + 2) {
        for (end, expected) in
            [("KDEL*", &[0, 1, 2][..]), ("KDEL", &[0, 2]), ("KDEL**", &[]), ("KDEL*K", &[])]
        {
            let letters = [&tiled(b"PL", len), end.as_bytes()].concat();
            let whole = (len == 0 && !expected.is_empty()).then_some(3);
            let sites = sites_in_every_way(&searcher, &letters, rng);
            assert!(
                sites.iter().map(|site| site.motif).eq(expected.iter().copied().chain(whole)),
                "{len} {end}"
            );
        }
    }
    let inexact = builder.distance(Distance::Mismatches(1)).build(["KDEL$"]).unwrap();
    assert_eq!(inexact.find_iter(b"PKDE*").count(), 0);
}

#[test]
fn the_sites_before_an_early_error_are_reported() {
    struct Failing;
    impl std::io::Read for Failing {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            Err(std::io::Error::other("broken"))
        }
    }
    let reader = std::io::BufReader::new(std::io::Read::chain(&b">a\nGATTA\n"[..], Failing));
    let rows = SearcherBuilder::new().build(["GATTA"]).unwrap().read_iter(reader);
    assert!(rows.map(|row| row.is_ok()).eq([true, false]));
}
