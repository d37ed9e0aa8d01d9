//! Sorts reads by their barcodes, each of which may have one edit.

use packmatch::approximate::{Distance, Error, Finder};

fn main() -> Result<(), Error> {
    let barcodes = ["ACGTTGCAAC", "TTGACCGTAG"];
    let finder = Finder::new(barcodes, Distance::Edits(1))?;
    for read in ["GGACGTTGCAACTTAGGC", "CATTGACGTAGGGATCA", "GGGGCCCCGGGGCCCC"] {
        match finder.find(read.as_bytes()) {
            Some(found) => println!("{read}: {} at distance {}", barcodes[found.pattern()], found.distance()),
            None => println!("{read}: no barcode"),
        }
    }
    Ok(())
}
