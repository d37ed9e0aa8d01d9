//! Describes the build to the source, and generates the tables of `src/wslm.rs` and `src/unicode/cases.rs`.

use std::path::PathBuf;
use std::{env, fs, io};

/// Symbols in a window. Seven would need 135,135 entries, which is over the 64 KiB allowed for tables.
const WINDOW: usize = 6;

/// The window whose symbols are the base-`WINDOW` digits of `index`, least significant first.
fn window_of(index: usize) -> [usize; WINDOW] {
    std::array::from_fn(|at| index / WINDOW.pow(at as u32) % WINDOW)
}

/// As `src/wslm.rs` numbers it: each symbol's place among the later ones is a digit.
fn order_pattern(window: &[usize; WINDOW]) -> usize {
    (0..WINDOW - 1).fold(0, |index, at| {
        let place = window[at + 1..].iter().map(|later| (window[at].cmp(later) as isize + 1) as usize);
        index * (2 * (WINDOW - at) - 1) + place.sum::<usize>()
    })
}

/// Prepending a symbol either makes the whole string the maximal suffix or changes nothing.
fn maximal_suffix(window: &[usize; WINDOW]) -> u8 {
    let starts = (0..WINDOW - 1).rev();
    starts.fold(WINDOW - 1, |best, start| if window[start..] > window[best..] { start } else { best }) as u8
}

/// Unicode's simple case folding, as Rust source: each character that has other cases, with the next in a ring.
///
/// Two characters fold alike if they are equal once put in lower and then in upper case. The dotless i is the one
/// exception, since only Turkish pairs it with `I`.
#[cfg(feature = "unicode")]
fn next_cases() -> String {
    use std::collections::BTreeMap;

    let mut classes = BTreeMap::<String, Vec<char>>::new();
    let has_cases = |char: &char| char.to_lowercase().ne([*char]) || char.to_uppercase().ne([*char]);
    // Unicode keeps the planes after the second for characters without case.
    for char in ('\0'..'\u{20000}').filter(has_cases).filter(|&char| char != 'ı') {
        classes.entry(char.to_lowercase().flat_map(char::to_uppercase).collect()).or_default().push(char);
    }
    let rings = classes.values().filter(|class| class.len() > 1);
    let next: BTreeMap<_, _> = rings.flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1))).collect();
    format!("{:?}", Vec::from_iter(next))
}

/// The name under which this target's vector backends are compiled, if it has any.
fn vector_family() -> Option<&'static str> {
    let target = |key: &str| env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    let has = |feature: &str| target("FEATURE").split(',').any(|enabled| enabled == feature);
    // Soft-float targets, such as kernels, lack these features and must not touch vector registers.
    match &*target("ARCH") {
        "x86_64" if has("sse2") => Some("x86_vectors"),
        "aarch64" if has("neon") && target("ENDIAN") == "little" => Some("neon_vectors"),
        "wasm32" if has("simd128") => Some("wasm_vectors"),
        _ => None,
    }
}

fn main() -> io::Result<()> {
    println!("cargo::rustc-check-cfg=cfg(x86_vectors, neon_vectors, wasm_vectors, optimised, own_iterators)");
    // Forced inlining and specialised loops only cost compile time and stack where nothing is optimised.
    if env::var("OPT_LEVEL").is_ok_and(|level| level != "0") {
        println!("cargo::rustc-cfg=optimised");
    }
    // Under the patch, no crate can have memchr's own iterators, and none can name our feature.
    if cfg!(feature = "byte-iterators") || env!("CARGO_PKG_NAME") == "memchr" {
        println!("cargo::rustc-cfg=own_iterators");
    }
    if let Some(family) = vector_family() {
        println!("cargo::rustc-cfg={family}");
    }
    let mut nibbles = vec![0; order_pattern(&std::array::from_fn(|at| WINDOW - at)) / 2 + 1];
    for window in (0..WINDOW.pow(WINDOW as u32)).map(window_of) {
        let index = order_pattern(&window);
        nibbles[index / 2] |= maximal_suffix(&window) << (4 * (index % 2));
    }
    let out_dir = env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("cargo did not set OUT_DIR"))?;
    let out_dir = PathBuf::from(out_dir);
    // Cargo runs a changed script again by itself. Naming a file only keeps it from watching all the others, and that
    // file must also exist in `patch/`, or else every build would start afresh.
    println!("cargo::rerun-if-changed=Cargo.toml");
    #[cfg(feature = "unicode")]
    fs::write(out_dir.join("next_cases.rs"), next_cases())?;
    fs::write(out_dir.join("wslm.bin"), nibbles)
}
