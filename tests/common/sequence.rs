//! Compares the search of sequences with aligning each spelling of each motif at each start.

use std::io::BufReader;
use std::ops::Range;

use packmatch::Backend;
use packmatch::sequence::{Alphabet, Distance, Searcher, SearcherBuilder, Site, Strand};

use super::approximate::{self, Cell};
use super::rivals::{Rated, sites_among};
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
    let meanings = [
        (b'A', 1),
        (b'C', 2),
        (b'G', 4),
        (b'T', 8),
        (b'U', 8),
        (b'R', 5),
        (b'Y', 10),
        (b'W', 9),
        (b'N', 15),
        (b'I', 15),
    ];
    meanings.iter().find(|meaning| meaning.0 == code.to_ascii_uppercase()).unwrap().1
}

fn codes_as_sets(codes: &[u8]) -> Vec<u32> {
    codes.iter().map(|&code| bases(code) as u32).collect()
}

pub fn reverse_complement(letters: &[u8]) -> Vec<u8> {
    let paired = |letter: &u8| {
        b"TGCAAYRWNN"[b"ACGTURYWNI".iter().position(|code| *code == letter & !0x20).unwrap()] | letter & 0x20
    };
    letters.iter().rev().map(paired).collect()
}

/// The cost of an error, which is more than a match can have added and missing letters.
const ERROR: usize = 1000;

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
            let mut motif = Motif::plain(&rng.text(len, if iupac { b"AAACCGTTURYWNI" } else { b"AACGTU" }));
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

    /// Each letter's bases. One that no code fits, for its case, gets a bit of its own.
    fn letters_as_sets(&self, letters: &[u8]) -> Vec<u32> {
        let as_set = |&letter: &u8| if self.fits(letter & !0x20, letter) { bases(letter) as u32 } else { 16 };
        letters.iter().map(as_set).collect()
    }

    fn has_edits(&self) -> bool {
        matches!(self.distance, Some(Distance::Edits(_)))
    }

    /// The cost of aligning `codes` with each prefix of `text`: `ERROR` for each error, and one more if that is an
    /// added or a missing letter.
    fn costs(&self, codes: &[u8], text: &[u8], reading: &Reading) -> Vec<usize> {
        let [first, last] = reading.rules.exact_ends;
        const FAR: usize = 1000 * ERROR;
        let indel = if self.has_edits() { ERROR + 1 } else { FAR };
        let mut table = vec![vec![FAR; text.len() + 1]; codes.len() + 1];
        table[0][0] = 0;
        for (row, at) in (0..=codes.len()).flat_map(|row| (0..=text.len()).map(move |at| (row, at))) {
            let weight = |row: usize| if row > first && row + last <= codes.len() { ERROR } else { FAR };
            let mut least = table[row][at];
            if row > 0 {
                least = least.min(table[row - 1][at] + indel.max(weight(row)));
            }
            // Only a match that is tied to the start may begin with an added letter.
            if at > 0 && (row > 0 || reading.anchors[0]) && row >= first && row + last <= codes.len() {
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

    /// Each motif on each strand, as it reads along the plus strand.
    fn readings(&self) -> impl Iterator<Item = Reading> {
        let pairs =
            (0..self.motifs.len()).flat_map(|index| self.strands.iter().map(move |&strand| (index, strand)));
        pairs.map(|(index, strand)| {
            let motif = &self.motifs[index];
            let mut spellings = motif.spellings();
            let mut anchors = motif.anchors;
            let mut exact_ends = self.exact_ends;
            if strand == Strand::Minus {
                spellings.iter_mut().for_each(|codes| *codes = reverse_complement(codes));
                anchors.reverse();
                exact_ends.reverse();
            }
            let rules = approximate::Task {
                takes_subsets: self.iupac,
                swaps: self.swaps,
                letters_per_error: self.letters_per_error,
                exact_ends,
                ..approximate::Task::new(Vec::new(), self.distance.unwrap_or(Distance::Mismatches(0)))
            };
            let errors = rules.errors_for(spellings[0].len());
            Reading { motif: index, strand, spellings, anchors, errors, rules }
        })
    }

    /// Every range that a spelling of a motif matches, rated by its added and missing letters.
    fn matches(&self, reading: &Reading, letters: &[u8]) -> Vec<Rated> {
        let mut matches = Vec::new();
        for start in (0..letters.len()).filter(|&start| reading.may_start(start)) {
            for codes in &reading.spellings {
                let rest = &letters[start..letters.len().min(start + codes.len() + reading.errors)];
                for (end, cost) in (start..).zip(self.costs(codes, rest, reading)) {
                    matches.extend(reading.rated(start..end, cost / ERROR, cost % ERROR, letters));
                }
            }
        }
        matches
    }

    /// The match that approximate search gives for each end, rated by how far its length is from the motif's.
    fn matches_by_end(&self, reading: &Reading, letters: &[u8]) -> Vec<Rated> {
        let codes = codes_as_sets(&reading.spellings[0]);
        let text = self.letters_as_sets(letters);
        let cells = reading.rules.table_with_ends(&codes, &text, |start| reading.may_start(start));
        let rate = |(end, cell): (usize, Cell)| {
            let span = cell.start..end;
            reading.rated(span.clone(), cell.distance, span.len().abs_diff(codes.len()), letters)
        };
        cells.into_iter().enumerate().filter_map(rate).collect()
    }

    /// The sites of letters that are no circle.
    fn sites(&self, letters: &[u8]) -> Vec<Place> {
        let mut sites = Vec::new();
        for reading in self.readings() {
            let matches = match (self.has_edits(), reading.spellings.len()) {
                (true, 1) => self.matches_by_end(&reading, letters),
                _ => self.matches(&reading, letters),
            };
            sites.extend(sites_among(matches, self.has_edits().then(|| reading.rules.errors())));
        }
        sites.sort();
        sites
    }

    /// The sites of one turn among many, less those that are longer than a turn.
    fn sites_on_circle(&self, letters: &[u8]) -> Vec<Place> {
        let len = letters.len();
        let longest_len =
            self.motifs.iter().flat_map(Motif::spellings).map(|codes| codes.len()).max().unwrap_or(0);
        let margin = longest_len + 20;
        let origin = margin.next_multiple_of(len.max(1));
        let turns = Vec::from_iter(letters.iter().copied().cycle().take(origin + len + margin));
        let is_wanted =
            |site: &Place| (origin..origin + len).contains(&site.start) && site.end - site.start <= len;
        let sites = self.sites(&turns).into_iter().filter(is_wanted);
        sites.map(|site| Place { start: site.start - origin, end: site.end - origin, ..site }).collect()
    }

    /// Checks that `cigar` leads through `text` and a spelling of the site's motif, with the site's errors.
    pub fn check_alignment(&self, site: Place, text: &[u8], cigar: &str) {
        let forwards = Task { strands: vec![Strand::Plus], ..self.clone() };
        let Reading { spellings, rules, .. } = forwards.readings().nth(site.motif).unwrap();
        let cost_with =
            |codes: &Vec<u8>| rules.cost_of(cigar, &codes_as_sets(codes), &self.letters_as_sets(text));
        assert!(
            spellings.iter().any(|codes| cost_with(codes) == Some(site.distance)),
            "{cigar} for {site:?}: {self:?} in {}",
            text.escape_ascii()
        );
    }

    pub fn check_sites(&self, letters: &[u8], sites: &[Place]) {
        let expected = if self.circular { self.sites_on_circle(letters) } else { self.sites(letters) };
        let same_len = sites.iter().zip(&expected).take_while(|(site, wanted)| site == wanted).count();
        let site = sites.get(same_len);
        let wanted = expected.get(same_len);
        let motifs = [site, wanted].map(|place| place.map(|place| self.motifs[place.motif].source()));
        assert!(
            site == wanted,
            "{site:?} stands for {wanted:?}, of {motifs:?}: {self:?} in {}",
            letters.escape_ascii()
        );
    }
}

/// A motif on one strand.
struct Reading {
    motif: usize,
    strand: Strand,
    spellings: Vec<Vec<u8>>,
    anchors: [bool; 2],
    errors: usize,
    /// The options for errors.
    rules: approximate::Task,
}

impl Reading {
    fn may_start(&self, start: usize) -> bool {
        start == 0 || !self.anchors[0]
    }

    /// `None` if such an alignment is no match in `letters`.
    fn rated(&self, span: Range<usize>, distance: usize, gaps: usize, letters: &[u8]) -> Option<Rated> {
        let place =
            Place { start: span.start, motif: self.motif, strand: self.strand, distance, end: span.end };
        (distance <= self.errors && (span.end == letters.len() || !self.anchors[1]))
            .then_some(Rated { place, gaps })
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
        if row.strand() == Strand::Plus {
            assert_eq!(row.text(), plus);
            continue;
        }
        let is_rna = plus.iter().any(|letter| b"Uu".contains(letter));
        let as_rna = |letter: u8| if is_rna && b"Tt".contains(&letter) { letter + 1 } else { letter };
        let minus = Vec::from_iter(reverse_complement(&plus).into_iter().map(as_rna));
        assert_eq!(row.text(), minus);
    }
    sites
}

/// Checks `find_best` on letters that have these `sites`.
pub fn check_best(searcher: &Searcher, letters: &[u8], sites: &[Place]) {
    let least = sites.iter().map(|site| site.distance).min();
    let nearest = Vec::from_iter(sites.iter().filter(|site| Some(site.distance) == least));
    let is_contained = |site: &Place| {
        let contains = |other: &&Place| other.start <= site.start && site.end <= other.end;
        nearest.iter().any(|other| contains(other) && other.end - other.start > site.end - site.start)
    };
    let left = Vec::from_iter(nearest.iter().filter(|site| !is_contained(site)));
    let expected = left.first().map(|&&&first| (first, left.iter().any(|other| other.motif != first.motif)));
    let best = searcher.find_best(letters).map(|best| (Place::of(best.site()), best.is_tied()));
    assert_eq!(best, expected, "{sites:?}");
}
