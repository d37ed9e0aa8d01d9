//! Tags the lines of a log with the keywords that they contain.

use packmatch::dictionary::{DictionaryBuilder, Error};

fn main() -> Result<(), Error> {
    let keywords = ["denied", "out of memory", "timeout", "time"];
    let dictionary = DictionaryBuilder::new().ascii_case_insensitive(true).build(keywords)?;
    for line in ["Access DENIED after timeout", "all is well", "Out of memory, again"] {
        let tags: Vec<&str> =
            dictionary.find_iter(line.as_bytes()).map(|found| keywords[found.pattern()]).collect();
        println!("{line}: {tags:?}");
    }
    Ok(())
}
