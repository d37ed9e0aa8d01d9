//! Compares the search of sequences with aligning each spelling of each motif at each start.

use std::io::{BufRead, BufReader, Read};
use std::ops::Range;

use packmatch::Backend;
use packmatch::sequence::records::{Found, Input, Record, RecordSearch, Settings, Sink};
use packmatch::sequence::{Alphabet, Distance, ReadError, Searcher, SearcherBuilder, Site, Strand};

use super::texts::Rng;

/// A site. The order of the fields is that of reporting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub start: usize,
    pub motif: usize,
    pub strand: Strand,
    pub distance: usize,
    pub end: usize,
}

impl Place {
    pub fn of<Offset: Copy + TryInto<usize>>(site: Site<Offset>) -> Place {
        let [start, end] = [site.range().start, site.range().end].map(|at| at.try_into().ok().unwrap());
        Place { start, motif: site.motif(), strand: site.strand(), distance: site.distance(), end }
    }
}

#[derive(Clone, Debug)]
pub struct Motif {
    /// Each letter, with the least and the most of its repeats.
    pub elements: Vec<(u8, usize, usize)>,
    pub anchors: [bool; 2],
}

impl Motif {
    pub fn plain(letters: &[u8]) -> Motif {
        Motif { elements: letters.iter().map(|&letter| (letter, 1, 1)).collect(), anchors: [false; 2] }
    }

    fn source(&self) -> String {
        let spell = |&(letter, least, most): &(u8, usize, usize)| match (least, most) {
            (1, 1) => char::from(letter).to_string(),
            _ => format!("{}{{{least},{most}}}", char::from(letter)),
        };
        let [start, end] = self.anchors.map(usize::from);
        format!("{}{}{}", &"^"[..start], String::from_iter(self.elements.iter().map(spell)), &"$"[..end])
    }

    /// Its letters at each choice of lengths, the shortest first.
    fn spellings(&self) -> Vec<Vec<u8>> {
        self.elements.iter().fold(vec![Vec::new()], |heads, &(letter, least, most)| {
            let lengthen =
                |head: Vec<u8>| (least..=most).map(move |count| [head.clone(), vec![letter; count]].concat());
            heads.into_iter().flat_map(lengthen).collect()
        })
    }
}

/// The bases that a code stands for, as bits for A, C, G and T.
fn bases(code: u8) -> usize {
    let meanings =
        [(b'A', 1), (b'C', 2), (b'G', 4), (b'T', 8), (b'U', 8), (b'R', 5), (b'Y', 10), (b'W', 9), (b'N', 15)];
    meanings.iter().find(|meaning| meaning.0 == code.to_ascii_uppercase()).unwrap().1
}

pub fn reverse_complement(letters: &[u8]) -> Vec<u8> {
    let paired = |letter: &u8| {
        b"TGCAAYRWN"[b"ACGTURYWN".iter().position(|code| *code == letter & !0x20).unwrap()] | letter & 0x20
    };
    letters.iter().rev().map(paired).collect()
}

/// The motifs and options of one search of nucleotides.
#[derive(Clone, Debug)]
pub struct Task {
    pub motifs: Vec<Motif>,
    pub iupac: bool,
    pub ignores_case: bool,
    pub circular: bool,
    pub strands: Vec<Strand>,
    pub distance: Option<Distance>,
    pub swaps: bool,
    pub letters_per_error: usize,
    pub exact_ends: [usize; 2],
}

impl Task {
    pub fn any(rng: &mut Rng) -> Task {
        let iupac = rng.below(3) > 0;
        let circular = rng.below(5) == 0;
        let has_gaps = iupac && rng.below(2) == 0;
        let count = rng.pick(&[1, 1, 3, 20]);
        let motif = |_| {
            let len = rng.pick(&[3, 4, 6, 9, if count < 20 { 70 } else { 12 }]);
            let mut motif = Motif::plain(&rng.text(len, if iupac { b"AAACCGTTURYWN" } else { b"AACGTU" }));
            for _ in 0..if has_gaps { 1 + rng.below(2) } else { 0 } {
                let least = rng.below(3);
                motif
                    .elements
                    .insert(1 + rng.below(len - 1), (rng.pick(b"NNAW"), least, least + rng.below(4)));
            }
            Motif { anchors: [0; 2].map(|_| !circular && rng.below(6) == 0), ..motif }
        };
        let motifs = Vec::from_iter((0..count).map(motif));
        let errors = 1 + rng.below(2);
        let distance = rng.pick(&[None, Some(Distance::Mismatches(errors)), Some(Distance::Edits(errors))]);
        Task {
            motifs,
            iupac,
            ignores_case: rng.below(2) == 0,
            circular,
            strands: rng
                .pick(&[&[Strand::Plus][..], &[Strand::Minus], &[Strand::Plus, Strand::Minus]])
                .into(),
            distance,
            swaps: distance == Some(Distance::Edits(errors)) && !has_gaps && rng.below(3) == 0,
            letters_per_error: rng.pick(&[0, 0, 4]),
            exact_ends: rng.pick(&[[0, 0], [0, 0], [1, 0], [0, 1], [1, 1]]),
        }
    }

    /// About `len` letters: spellings of the motifs, some of them damaged, and noise.
    pub fn sequence(&self, rng: &mut Rng, len: usize) -> Vec<u8> {
        let noise = rng.pick(&[&b"ACGT"[..], b"AAAAT", b"ACGTACGTNRUac"]);
        let mut letters = Vec::new();
        while letters.len() < len {
            let spellings = self.motifs[rng.below(self.motifs.len())].spellings();
            let mut piece = spellings[rng.below(spellings.len())].clone();
            for code in &mut piece {
                *code = rng.pick(&Vec::from_iter(
                    b"ACGT".iter().copied().filter(|&base| bases(base) & bases(*code) > 0),
                ));
            }
            let at = rng.below(piece.len());
            match rng.below(8) {
                0 => piece[at] = rng.pick(noise),
                1 => _ = piece.remove(at),
                2 => piece.insert(at, rng.pick(noise)),
                3 => piece.swap(at, at.saturating_sub(1)),
                4 | 5 => piece = rng.text(3 * at, noise),
                _ => {}
            }
            letters.extend(if rng.below(2) == 0 { piece } else { reverse_complement(&piece) });
        }
        let turn = if self.circular { letters.len().min(2) } else { 0 };
        letters.rotate_left(turn);
        letters
    }

    pub fn searcher(&self, backend: Backend) -> Searcher {
        let mut builder = SearcherBuilder::new();
        builder.backend(backend).unwrap().alphabet(Alphabet::Nucleotide).strands(&self.strands);
        builder.iupac(self.iupac).ignore_case(self.ignores_case).circular(self.circular).swaps(self.swaps);
        builder.letters_per_error(self.letters_per_error).exact_ends(self.exact_ends[0], self.exact_ends[1]);
        self.distance.inspect(|&distance| _ = builder.distance(distance));
        builder.build(self.motifs.iter().map(Motif::source)).unwrap()
    }

    fn fits(&self, code: u8, letter: u8) -> bool {
        let is_covered =
            if self.iupac { bases(letter) & !bases(code) == 0 } else { bases(letter) == bases(code) };
        is_covered && (self.ignores_case || letter.is_ascii_uppercase())
    }

    fn has_edits(&self) -> bool {
        matches!(self.distance, Some(Distance::Edits(_)))
    }

    /// The distance of `codes` from each prefix of `text`.
    fn distances(&self, codes: &[u8], text: &[u8], [first, last]: [usize; 2]) -> Vec<usize> {
        const FAR: usize = 1000;
        let indel = if self.has_edits() { 1 } else { FAR };
        let mut table = vec![vec![FAR; text.len() + 1]; codes.len() + 1];
        table[0][0] = 0;
        for (row, at) in (0..=codes.len()).flat_map(|row| (0..=text.len()).map(move |at| (row, at))) {
            let weight = |row: usize| if row > first && row + last <= codes.len() { 1 } else { FAR };
            let mut least = table[row][at];
            if row > 0 {
                least = least.min(table[row - 1][at] + indel.max(weight(row)));
            }
            if at > 0 && row >= first && row + last <= codes.len() {
                least = least.min(table[row][at - 1] + indel);
            }
            if row > 0 && at > 0 {
                least = least.min(
                    table[row - 1][at - 1]
                        + weight(row) * usize::from(!self.fits(codes[row - 1], text[at - 1])),
                );
            }
            if self.swaps
                && row > 1
                && at > 1
                && self.fits(codes[row - 1], text[at - 2])
                && self.fits(codes[row - 2], text[at - 1])
            {
                least = least.min(table[row - 2][at - 2] + weight(row).max(weight(row - 1)));
            }
            table[row][at] = least;
        }
        table.pop().unwrap()
    }

    /// Every range that a motif matches, at its least distance, in order.
    fn matches(&self, letters: &[u8]) -> Vec<Place> {
        let text = letters.repeat(1 + usize::from(self.circular));
        let mut places = Vec::new();
        for (index, motif, strand) in self
            .motifs
            .iter()
            .enumerate()
            .flat_map(|(index, motif)| self.strands.iter().map(move |&strand| (index, motif, strand)))
        {
            let (mut spellings, mut anchors, mut exact_ends) =
                (motif.spellings(), motif.anchors, self.exact_ends);
            if strand == Strand::Minus {
                spellings.iter_mut().for_each(|codes| *codes = reverse_complement(codes));
                anchors.reverse();
                exact_ends.reverse();
            }
            let len = spellings[0].len();
            let allowed = self.distance.map_or(0, |distance| match distance {
                Distance::Edits(errors) | Distance::Mismatches(errors) => errors,
                _ => unreachable!(),
            });
            let errors = allowed
                .min(len.checked_div(self.letters_per_error).unwrap_or(len))
                .min(len - exact_ends[0] - exact_ends[1]);
            for (start, codes) in (0..letters.len())
                .filter(|&start| start == 0 || !anchors[0])
                .flat_map(|start| spellings.iter().map(move |codes| (start, codes)))
            {
                let rest = &text[start..text.len().min(start + letters.len().min(codes.len() + errors))];
                let ends = (start..).zip(self.distances(codes, rest, exact_ends));
                let ends = ends
                    .filter(|&(end, distance)| distance <= errors && (end == letters.len() || !anchors[1]));
                places.extend(ends.map(|(end, distance)| Place {
                    start,
                    motif: index,
                    strand,
                    distance,
                    end,
                }));
            }
        }
        places.sort();
        places
    }

    /// Without edits, the sites are each start's best match. With them, they are true matches that leave none far away.
    pub fn check_sites(&self, letters: &[u8], sites: &[Place]) {
        let matches = self.matches(letters);
        let key = |place: &Place| (place.start, place.motif, place.strand);
        let mut best = matches.clone();
        best.dedup_by_key(|place| key(place));
        let case = || format!("{self:?} in {}", letters.escape_ascii());
        if !self.has_edits() {
            return assert_eq!(sites, best, "{}", case());
        }
        assert!(sites.is_sorted_by(|a, b| key(a) < key(b)), "{}", case());
        for site in sites {
            let least = matches.iter().find(|place| key(place) == key(site) && place.end == site.end);
            assert_eq!(least, Some(site), "{}", case());
        }
        // On a small circle, a better rival may be too long to be a site.
        for place in best.iter().filter(|_| !self.circular || letters.len() > 90) {
            let reach = if place.distance == 0 { 0 } else { place.end - place.start + 20 };
            let is_near = |site: &Place| {
                [0, letters.len()]
                    .iter()
                    .any(|turn| site.start.abs_diff(place.start).abs_diff(*turn) <= reach)
            };
            let covers = |site: &Place| {
                (site.motif, site.strand) == (place.motif, place.strand)
                    && site.distance <= place.distance
                    && is_near(site)
            };
            assert!(sites.iter().any(covers), "{place:?} is missed by {sites:?}: {}", case());
        }
    }
}

/// Checks that a stream and a reader give the sites of `find_iter`, and returns those.
pub fn sites_in_every_way(searcher: &Searcher, letters: &[u8], rng: &mut Rng) -> Vec<Place> {
    let sites = Vec::from_iter(searcher.find_iter(letters).map(Place::of));
    let mut streamed = Vec::new();
    let mut stream = searcher.stream();
    letters
        .chunks(1 + rng.below(1 + letters.len()))
        .for_each(|piece| stream.push(piece, |site| streamed.push(Place::of(site))));
    stream.finish(|site| streamed.push(Place::of(site)));
    assert!(streamed == sites, "{searcher:?}");
    let lines = letters.chunks(rng.pick(&[1, 60, 1 << 30])).collect::<Vec<_>>().join(&b'\n');
    let fasta = [b">a\n", &lines[..], b"\n>b\n", &lines, b"\n"].concat();
    let rows = Vec::from_iter(
        searcher.read_iter(BufReader::with_capacity(rng.pick(&[7, 1 << 16]), &fasta[..])).map(Result::unwrap),
    );
    let expected = [1, 2].into_iter().flat_map(|number| sites.iter().map(move |&site| (number, site)));
    assert!(
        rows.iter().map(|row| (row.record_number(), Place::of(row.site()))).eq(expected),
        "{searcher:?} in {}",
        letters.escape_ascii()
    );
    for row in rows.iter().take(50) {
        let Range { start, end } = row.range();
        let plus = Vec::from_iter((start..end).map(|at| letters[at as usize % letters.len()]));
        let as_dna = |text: &[u8]| reverse_complement(&reverse_complement(text));
        assert_eq!(
            as_dna(row.text()),
            if row.strand() == Strand::Plus { as_dna(&plus) } else { reverse_complement(&plus) }
        );
    }
    sites
}

struct Bytes<'a>(&'a [u8]);

impl Input for Bytes<'_> {}

impl BufRead for Bytes<'_> {
    fn fill_buf(&mut self) -> std::io::Result<&[u8]> {
        Ok(self.0)
    }

    fn consume(&mut self, len: usize) {
        self.0.consume(len);
    }
}

impl Read for Bytes<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(buffer)
    }
}

/// Everything that a search of records reports.
struct Transcript(Vec<String>);

impl Sink for Transcript {
    type Stop = ();

    fn site(&mut self, record: Record, found: &Found) -> Result<bool, ()> {
        self.0.push(format!("{} {:?}", record.number, Place::of(found.site)));
        Ok(true)
    }

    fn record(&mut self, record: Record, has_site: bool) -> Result<(), ()> {
        let words = record.lines.split(u8::is_ascii_whitespace).collect::<Vec<_>>().concat();
        self.0.push(format!("{} {has_site} {}", record.number, words.escape_ascii()));
        Ok(())
    }

    fn fail(&mut self, error: ReadError, _: bool) {
        self.0.push(error.to_string());
    }
}

/// Checks that the reader of batches makes of any bytes what the careful one does.
pub fn check_batches(searcher: &Searcher, file: &[u8]) {
    let [batched, careful] = [false, true].map(|avoids_batches| {
        let mut search = RecordSearch::new(
            searcher,
            Bytes(file),
            Settings { avoids_batches, keeps_lines: true, ..Settings::default() },
        );
        let mut transcript = Transcript(Vec::new());
        while search.step(&mut transcript) == Ok(true) {}
        transcript.0
    });
    assert_eq!(batched, careful, "{}", file.escape_ascii());
}
