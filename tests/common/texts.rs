//! Seeded texts for tests and benchmarks.

use std::vec::Vec;

/// A xorshift* generator.
#[derive(Clone, Debug)]
pub struct Rng(u64);

impl Rng {
    pub fn new(seed: u64) -> Rng {
        Rng(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 >> 12;
        self.0 ^= self.0 << 25;
        self.0 ^= self.0 >> 27;
        ((self.0.wrapping_mul(0x2545_F491_4F6C_DD1D) >> 24) % bound as u64) as usize
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    pub fn text(&mut self, len: usize, letters: &[u8]) -> Vec<u8> {
        (0..len).map(|_| self.pick(letters)).collect()
    }

    pub fn bytes(&mut self, len: usize) -> Vec<u8> {
        (0..len).map(|_| self.below(256) as u8).collect()
    }

    pub fn slice<'a, T>(&mut self, text: &'a [T], len: usize) -> &'a [T] {
        &text[self.below(text.len() - len + 1)..][..len]
    }

    /// Sentences of invented words, with English's letter frequencies and Zipf's word frequencies.
    pub fn prose(&mut self, len: usize) -> Vec<u8> {
        const LETTERS: &[u8] =
            b"eeeeeeeeeeeetttttttttaaaaaaaaooooooooiiiiiiinnnnnnnsssssshhhhhhrrrrrrddddllllcccuuummwwffggyyppbvkjxqz";
        let words: Vec<Vec<u8>> = (2..8194usize)
            .map(|rank| {
                let letters = 2 + self.below(rank.ilog2() as usize);
                self.text(letters, LETTERS)
            })
            .collect();
        let mut text: Vec<u8> = Vec::with_capacity(len + 32);
        let mut capital = true;
        while text.len() < len {
            let start = text.len();
            let most = 2 << self.below(13);
            text.extend(&words[self.below(most)]);
            if capital {
                text[start].make_ascii_uppercase();
            }
            let gap = [&b". "[..], b".\n", b", ", b", "].get(self.below(30)).copied().unwrap_or(b" ");
            capital = gap[0] == b'.';
            text.extend(gap);
        }
        text.truncate(len);
        text
    }
}

pub fn tiled(unit: &[u8], len: usize) -> Vec<u8> {
    unit.iter().copied().cycle().take(len).collect()
}

pub fn fibonacci(len: usize) -> Vec<u8> {
    let mut older = b"a".to_vec();
    let mut newer = b"ab".to_vec();
    while newer.len() < len {
        (older, newer) = (newer.clone(), [newer, older].concat());
    }
    newer.truncate(len);
    newer
}

pub fn thue_morse(len: usize) -> Vec<u8> {
    (0..len).map(|at| b"ab"[at.count_ones() as usize % 2]).collect()
}

/// Every string of `len` letters.
pub fn all_strings(letters: &[u8], len: usize) -> impl Iterator<Item = Vec<u8>> {
    let base = letters.len();
    (0..base.pow(len as u32))
        .map(move |code| (0..len).map(|at| letters[code / base.pow(at as u32) % base]).collect())
}

/// Every string of at most `len` letters.
pub fn all_strings_up_to(letters: &[u8], len: usize) -> impl Iterator<Item = Vec<u8>> {
    (0..=len).flat_map(move |len| all_strings(letters, len))
}

/// Named pairs of an `m`-byte needle and an `n`-byte haystack in which most positions nearly match.
pub fn hostile(m: usize, n: usize) -> Vec<(&'static str, Vec<u8>, Vec<u8>)> {
    let rng = &mut Rng::new(m as u64);
    let flipped = |text: &[u8], at: usize| {
        let mut needle = text[..m].to_vec();
        needle[at] ^= b'a' ^ b'b';
        needle
    };
    let mut cases = Vec::new();
    for (name, text) in [
        ("run", tiled(b"a", n)),
        ("period-2", tiled(b"ab", n)),
        ("period-5", tiled(b"aabab", n)),
        ("period-half", tiled(&rng.text(m / 2 + 1, b"ab"), n)),
        ("fibonacci", fibonacci(n)),
        ("thue-morse", thue_morse(n)),
    ] {
        cases.extend([m / 2, 0, m - 1].map(|at| (name, flipped(&text, at), text.clone())));
        cases.push((name, text[..m].to_vec(), text));
    }
    for (name, unit) in [("runs-one-short", &b"a"[..]), ("periods-one-short", b"ab")] {
        let needle = tiled(unit, m);
        cases.push((name, needle.clone(), tiled(&flipped(&needle, m - 1), n)));
    }
    let needle = rng.text(m, b"abc");
    let mut copies = tiled(&needle, n);
    for copy in copies.chunks_exact_mut(m) {
        let at = rng.below(m);
        copy[at] = if copy[at] == b'a' { b'b' } else { b'a' };
    }
    cases.push(("damaged-copies", needle, copies));
    cases
}

/// The tests take one case in this many. `PACKMATCH_THINNING` raises it from 1, for runs under emulation.
pub fn thinning() -> usize {
    std::env::var("PACKMATCH_THINNING")
        .map_or(1, |value| value.parse().expect("PACKMATCH_THINNING is a number"))
        .max(1)
}

/// A number of cases after [`thinning`].
pub fn effort(cases: usize) -> usize {
    cases.div_ceil(thinning())
}
