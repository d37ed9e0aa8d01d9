//! Searches the records of FASTA and FASTQ. Regular short records go by in batches, and all others one at a time.

mod batch;
mod error;
mod iter;
mod records;
mod search;
mod sink;

pub use batch::read_of_four_lines;
pub use error::{ReadError, ReadErrorKind};
pub use iter::{ReadIter, Row};
pub use records::{Input, LONGEST_COPY, name_of};
pub use search::{OpenRecord, RecordSearch, Settings};
pub use sink::{Record, Sink};
