//! Any bytes are a pattern or a summary, or else an error that points into them.

#![no_main]

use packmatch::wildcard::{Error, Pattern, Summary};

libfuzzer_sys::fuzz_target!(|source: &[u8]| {
    for parsed in [Pattern::new(source), Pattern::from_hex(source)] {
        match parsed {
            Ok(pattern) => assert_eq!(pattern.is_match(source), pattern.find(source).is_some()),
            Err(error) => assert!(error.position().unwrap() < source.len()),
        }
    }
    if let Ok(summary) = Summary::from_bytes(source) {
        assert_eq!(summary.to_bytes(), source);
        let found = Pattern::new("a+b")
            .unwrap()
            .find_by_summaries(&[summary.clone(), summary], |_| Ok::<_, Error>("aab"));
        assert!(found.ok().flatten().is_none_or(|found| found.end <= 6));
    }
});
