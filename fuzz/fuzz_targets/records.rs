//! FASTA and FASTQ: the reader of batches against the careful one, on any bytes.

#![no_main]

use std::sync::LazyLock;

use packmatch::sequence::{Searcher, SearcherBuilder};

static SEARCHER: LazyLock<Searcher> =
    LazyLock::new(|| SearcherBuilder::new().build(["AC", "^G", "T$"]).unwrap());

libfuzzer_sys::fuzz_target!(|file: &[u8]| packmatch_fuzz::records::check_batches(&SEARCHER, file));
