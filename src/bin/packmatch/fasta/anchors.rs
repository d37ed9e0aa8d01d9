//! Finds motifs without wildcards, plain or degenerate, with a dictionary.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use packmatch::dictionary::{Dictionary, DictionaryBuilder};

use super::bases::meanings;
use crate::args::Args;

/// A degenerate motif is found by a part of it that has at most this many spellings and letters.
const MOST_SPELLINGS: usize = 64;
const LONGEST_ANCHOR: usize = 24;

/// The start, the motif's number and the end: the order of reporting.
pub type Site = (u64, usize, u64);

/// A dictionary of *anchors*: the whole of a plain motif, or each spelling of a part of a degenerate one.
pub struct Anchored {
    dictionary: Dictionary,
    /// For each anchor, its motifs' numbers and its offset in them.
    owners: Vec<Vec<(usize, usize)>>,
    furthest: usize,
    lens: Vec<usize>,
    /// For each degenerate motif, the letters that fit at each place, as bits by their low six.
    fits: Vec<Vec<u64>>,
}

/// The offset and the spellings of the part of a degenerate motif that is least likely to occur by chance.
fn anchors(places: &[Vec<u8>]) -> (usize, Vec<Vec<u8>>) {
    let mut best = (0.0, 0..1);
    for start in 0..places.len() {
        let mut spellings = 1;
        for (len, place) in (1..=LONGEST_ANCHOR).zip(&places[start..]) {
            spellings *= place.len();
            if spellings > MOST_SPELLINGS {
                break;
            }
            let rarity = 4f64.powi(len as i32) / spellings as f64;
            if rarity > best.0 {
                best = (rarity, start..start + len);
            }
        }
    }
    let extend = |stems: Vec<Vec<u8>>, place: &Vec<u8>| {
        stems
            .iter()
            .flat_map(|stem| place.iter().map(move |letter| [stem, &[*letter][..]].concat()))
            .collect()
    };
    (best.1.start, places[best.1].iter().fold(vec![Vec::new()], extend))
}

impl Anchored {
    pub fn new(args: &Args, motifs: &[&[u8]]) -> Result<Anchored, String> {
        let (mut numbers, mut owners, mut fits, mut furthest) = (HashMap::new(), Vec::new(), Vec::new(), 0);
        for (number, motif) in motifs.iter().enumerate() {
            let places: Vec<Vec<u8>> =
                motif.iter().filter_map(|&code| args.iupac.then(|| meanings(code))?).collect();
            let is_degenerate = places.iter().any(|place| place.len() > 1);
            let (offset, spellings) =
                if is_degenerate { anchors(&places) } else { (0, vec![motif.to_vec()]) };
            let bits = |place: &Vec<u8>| place.iter().map(|letter| 1 << (letter & 63)).sum::<u64>();
            fits.push(places.iter().filter(|_| is_degenerate).map(bits).collect());
            furthest = furthest.max(offset);
            for spelling in spellings {
                let anchor = *numbers.entry(spelling).or_insert(owners.len());
                owners.resize(owners.len().max(anchor + 1), Vec::new());
                owners[anchor].push((number, offset));
            }
        }
        let mut spellings: Vec<(Vec<u8>, usize)> = numbers.into_iter().collect();
        spellings.sort_unstable_by_key(|own| own.1);
        let mut builder = DictionaryBuilder::new();
        builder.backend(args.backend()).map_err(|error| error.to_string())?;
        let dictionary =
            builder.build(spellings.into_iter().map(|own| own.0)).map_err(|error| error.to_string())?;
        Ok(Anchored {
            dictionary,
            owners,
            furthest,
            lens: motifs.iter().map(|own| own.len()).collect(),
            fits,
        })
    }

    /// Reports in order the sites that start before `limit`.
    pub fn sites<E>(
        &self,
        text: &[u8],
        limit: usize,
        mut report: impl FnMut(Site) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut waiting = BinaryHeap::<Reverse<Site>>::new();
        for found in self.dictionary.find_overlapping_iter(text) {
            while let Some(&Reverse(site)) =
                waiting.peek().filter(|first| first.0.0 as usize + self.furthest < found.start())
            {
                waiting.pop();
                report(site)?;
            }
            for &(number, offset) in &self.owners[found.pattern()] {
                let fits = |(place, letter): (&u64, &u8)| {
                    letter.is_ascii_alphabetic() && place >> (letter & 63) & 1 == 1
                };
                if let Some(start) = found.start().checked_sub(offset).filter(|&start| start < limit)
                    && let Some(site) = text[start..].get(..self.lens[number])
                    && self.fits[number].iter().zip(site).all(fits)
                {
                    waiting.push(Reverse((start as u64, number, (start + site.len()) as u64)));
                }
            }
        }
        std::iter::from_fn(|| waiting.pop()).try_for_each(|Reverse(site)| report(site))
    }
}
