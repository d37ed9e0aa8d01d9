//! Finds a code signature with holes, and a sequence motif with repeats and a gap.

use packmatch::wildcard::{Error, Pattern};

fn main() -> Result<(), Error> {
    let code = b"\x55\x48\x8B\x05\x10\x4F\xC3\x90\x48\x8B\x0D\x22\x41\xC3";
    println!("loads: {:?}", Pattern::from_hex("48 8B ?? ?? 4? C3")?.find_iter(code).collect::<Vec<_>>());
    let gene = b"CCTATAAAAGGCGCGCATGGCC";
    println!("TATA box to start codon: {:?}", Pattern::new("TATAA+*ATG")?.find(gene));
    Ok(())
}
