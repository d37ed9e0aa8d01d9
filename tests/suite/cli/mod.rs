//! The command, against GNU grep and as its manual describes it.

mod fasta;
mod flags;
mod grep;
mod limits;
mod text;
