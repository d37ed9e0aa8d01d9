//! The command, against GNU grep and as its manual describes it.

mod approximate;
mod fasta;
mod flag_pairs;
#[cfg(unix)]
mod flags;
#[cfg(unix)]
mod grep;
#[cfg(unix)]
mod guide;
#[cfg(unix)]
mod limits;
mod replace;
mod sequences;
#[cfg(unix)]
mod shrinking;
mod tables;
mod text;
#[cfg(windows)]
mod windows;
