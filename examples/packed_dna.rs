//! Finds restriction sites in DNA that is stored at two bits a base.

use packmatch::packed::{Error, Finder, pack_dna};

fn main() -> Result<(), Error> {
    let plasmid = pack_dna(b"ttgacagctagcGAATTCaggaggtaaaaaaatgGGATCCcgtaaaggcGAATTCtaa")?;
    println!("{} bases in {} bytes", plasmid.symbols().len(), plasmid.as_bytes().len());
    for (enzyme, site) in [("EcoRI", "GAATTC"), ("BamHI", "GGATCC")] {
        let finder = Finder::new(pack_dna(site.as_bytes())?.symbols());
        println!("{enzyme}: {:?}", finder.find_iter(plasmid.symbols()).collect::<Vec<_>>());
    }
    Ok(())
}
