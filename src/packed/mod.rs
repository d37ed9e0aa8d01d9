//! Search in text of 1, 2 or 4 bits a symbol without unpacking it, and in `u16` text.
//!
//! # Bit order
//!
//! The first symbol lies in the **most significant** bits of the first byte, as in UCSC `.2bit`, BAM and
//! PBM files and NumPy's `packbits`. At two bits, the byte `0b00_01_10_11` is the symbols 0, 1, 2, 3.
//!
//! ```
//! use packmatch::packed::{Finder, pack_dna};
//!
//! let (genome, motif) = (pack_dna(b"ACGTTGCAACGT")?, pack_dna(b"tgca")?);
//! assert_eq!(genome.as_bytes().len(), 3);
//! assert_eq!(Finder::new(motif.symbols()).find(genome.symbols()), Some(4));
//! # Ok::<(), packmatch::packed::Error>(())
//! ```

#[cfg(feature = "alloc")]
mod buffer;
#[cfg(feature = "alloc")]
mod convolution;
#[cfg(feature = "alloc")]
mod finder;
#[cfg(feature = "alloc")]
mod grams;
#[cfg(feature = "alloc")]
mod nibbles;
#[cfg(feature = "alloc")]
mod phases;
mod symbols;
mod wide;

pub use symbols::{Error, Symbols};
pub use wide::{U16FindIter, U16Finder};
#[cfg(feature = "alloc")]
pub use {
    buffer::{Buffer, pack_dna},
    finder::{FindIter, Finder},
};
