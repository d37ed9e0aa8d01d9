//! Generates the WSLM table that `src/wslm.rs` reads.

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

fn main() -> io::Result<()> {
    let entry = |index| maximal_suffix(&window_of(index));
    let entries = WINDOW.pow(WINDOW as u32);
    let nibbles: Vec<u8> =
        (0..entries).step_by(2).map(|index| entry(index) | entry(index + 1) << 4).collect();
    let out_dir = env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("cargo did not set OUT_DIR"))?;
    println!("cargo::rerun-if-changed=build.rs");
    fs::write(PathBuf::from(out_dir).join("wslm.bin"), nibbles)
}
