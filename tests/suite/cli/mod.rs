//! The command, against GNU grep and as its manual describes it.

mod approximate;
mod fasta;
mod flags;
mod grep;
mod limits;
mod replace;
mod sequences;
mod shrinking;
mod text;
