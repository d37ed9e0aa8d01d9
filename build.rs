//! Describes the build to the source, and generates the WSLM table that `src/wslm.rs` reads.

use std::path::PathBuf;
use std::{env, fs, io};

/// Symbols in a window. Seven would need 7^7 entries, far over the 64 KiB allowed for tables.
const WINDOW: usize = 6;

/// The window whose symbols are the base-`WINDOW` digits of `index`, least significant first.
fn window_of(index: usize) -> [usize; WINDOW] {
    std::array::from_fn(|at| index / WINDOW.pow(at as u32) % WINDOW)
}

/// Prepending a symbol either makes the whole string the maximal suffix or changes nothing.
fn maximal_suffix(window: &[usize; WINDOW]) -> u8 {
    let starts = (0..WINDOW - 1).rev();
    starts.fold(WINDOW - 1, |best, start| if window[start..] > window[best..] { start } else { best }) as u8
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
    println!("cargo::rustc-check-cfg=cfg(x86_vectors, neon_vectors, wasm_vectors, optimised)");
    // Forced inlining and specialised loops only cost compile time and stack where nothing is optimised.
    if env::var("OPT_LEVEL").is_ok_and(|level| level != "0") {
        println!("cargo::rustc-cfg=optimised");
    }
    if let Some(family) = vector_family() {
        println!("cargo::rustc-cfg={family}");
    }
    let entry = |index| maximal_suffix(&window_of(index));
    let entries = WINDOW.pow(WINDOW as u32);
    let nibbles: Vec<u8> =
        (0..entries).step_by(2).map(|index| entry(index) | entry(index + 1) << 4).collect();
    let out_dir = env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("cargo did not set OUT_DIR"))?;
    println!("cargo::rerun-if-changed=build.rs");
    fs::write(PathBuf::from(out_dir).join("wslm.bin"), nibbles)
}
