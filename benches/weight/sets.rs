//! The program that `.ci/weigh` builds on aho-corasick, on a dictionary and on a query. Its arguments are patterns.

#[cfg(searcher = "aho_corasick")]
use aho_corasick::AhoCorasick as Searcher;
#[cfg(searcher = "dictionary")]
use packmatch::dictionary::Dictionary as Searcher;
#[cfg(searcher = "query")]
use packmatch::query::Query as Searcher;

fn main() {
    let patterns = Vec::from_iter(std::env::args().skip(1));
    let haystack = patterns.concat().into_bytes();
    let searcher = Searcher::new(&patterns).expect("patterns that are not empty");
    assert!(searcher.is_match(&haystack[..]));
    assert_eq!(searcher.find_iter(&haystack[..]).count(), patterns.len());
}
