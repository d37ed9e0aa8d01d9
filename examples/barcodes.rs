//! Sorts reads by their barcodes, each of which may have one edit.

use packmatch::approximate::{Distance, Error, Finder};

fn main() -> Result<(), Error> {
    let barcodes = ["ACGTTGCAAC", "TTGACCGTAG"];
    let finder = Finder::new(barcodes, Distance::Edits(1))?;
    let reads = ["CATTGACGTAGGGATCA", "ACGTTGCATCTTTTGACCGTAG", "ACGTTGCAACTTGACCGTAG", "GGGGCCCCGGGGCCCC"];
    for read in reads {
        // The first match in a read need not be its best.
        match finder.find_best(read.as_bytes()) {
            Some(best) if best.is_tied() => println!("{read}: several barcodes fit equally well"),
            Some(best) => {
                let alignment = finder.alignment(read.as_bytes(), best.found());
                println!("{read}: {}, aligned as {alignment}", barcodes[best.found().pattern()]);
            }
            None => println!("{read}: no barcode"),
        }
    }
    Ok(())
}
