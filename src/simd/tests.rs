//! Every operation of every backend against [`Counting`], which spells them out.

use super::{Backend, Counting, Isa, Simd, dispatch};
use crate::texts::Rng;

/// Everything that can be observed of two vectors.
fn observe<V: Simd>(v: V, a: &[u8], b: &[u8], table: &[u8; 16], len: usize) -> std::vec::Vec<u64> {
    let x = v.load(a);
    let y = v.load(b);
    let mut seen = std::vec::Vec::new();
    let word = u32::from_le_bytes(*b.first_chunk().unwrap());
    let bytes = [
        v.load_padded(&a[..len]),
        v.or(x, y),
        v.and(x, y),
        v.xor(x, y),
        v.fold(x),
        v.shuffle(table, x),
        v.high_nibbles(x),
        v.splat_word::<2>(word),
        v.splat_word::<4>(word),
        v.mix_words::<2>(x, y),
        v.mix_words::<4>(x, y),
    ];
    for vector in bytes {
        seen.extend((0..8).map(|bit| v.bits(v.equal(v.and(vector, v.splat(1 << bit)), v.splat(0)))));
    }
    let verdicts = [v.equal(x, y), v.equal(x, v.splat(b[0]))];
    seen.extend([v.greater(x, y), v.bits(v.both(verdicts[0], verdicts[1])), v.any(&verdicts).into()]);
    seen.extend([v.bits(v.either(verdicts[0], verdicts[1])), v.equal_bits(x, y)]);
    let block: std::vec::Vec<_> = a.chunks(V::LANES).map(|bytes| v.equal(v.load(bytes), y)).collect();
    let spread = v.spread_bits(verdicts[0]);
    seen.extend([v.block_bits(&block), v.compact(spread), u64::from(spread.count_ones()) / V::SPREAD as u64]);
    let short = [y, v.splat_word::<2>(word)].map(|key| v.equal_words::<2>(x, key));
    let long = [y, v.splat_word::<4>(word), v.splat(0), v.fold(y)].map(|key| v.equal_words::<4>(x, key));
    seen.extend([v.bits(v.interleave(short)), v.bits(v.interleave(long))]);
    seen.extend([v.any_word::<2>(&short), v.any_word::<4>(&long)].map(u64::from));
    seen
}

fn check<V: Simd>(v: V) {
    let rng = &mut Rng::new(1);
    for round in 0..crate::texts::effort(2000) {
        let letters = rng.pick(&[&b"\0a"[..], b"@AZ[`az{", b"\0\x7f\x80\xff"]);
        let [a, b] = [(); 2].map(|()| if round % 4 == 0 { rng.bytes(64) } else { rng.text(64, letters) });
        let table = *rng.bytes(16).first_chunk().unwrap();
        let len = round % 65;
        let expected = match V::LANES {
            8 => observe(Counting::<8>, &a, &b, &table, len),
            16 => observe(Counting::<16>, &a, &b, &table, len),
            32 => observe(Counting::<32>, &a, &b, &table, len),
            _ => observe(Counting::<64>, &a, &b, &table, len),
        };
        assert_eq!(observe(v, &a, &b, &table, len), expected, "{} lanes: {a:?} {b:?}", V::LANES);
    }
}

#[test]
fn every_backend_agrees_with_the_reference() {
    for backend in Backend::available() {
        dispatch!(Isa::new(backend).unwrap(), v => check(v));
    }
}

#[cfg(miri)]
#[test]
fn miri_gets_portable_code() {
    assert!(Backend::available().eq([Backend::Scalar, Backend::BitParallel]));
}
