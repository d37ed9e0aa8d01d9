//! Prints the offset of each match in a file: `cargo run --release --example find -- NEEDLE FILE`.

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

use packmatch::memmem::Finder;

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let outcome = match &arguments[..] {
        [needle, path] => print_matches(needle.as_encoded_bytes(), path.as_ref()),
        _ => Err(io::Error::other("usage: find NEEDLE FILE")),
    };
    match outcome {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            eprintln!("find: {error}");
            ExitCode::from(2)
        }
        _ => ExitCode::SUCCESS,
    }
}

fn print_matches(needle: &[u8], path: &Path) -> io::Result<()> {
    let haystack = fs::read(path)
        .map_err(|error| io::Error::other(format!("cannot read {}: {error}", path.display())))?;
    let finder = Finder::new(needle);
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "backend: {}", finder.backend())?;
    finder.find_iter(&haystack).try_for_each(|offset| writeln!(out, "{offset}"))?;
    out.flush()
}
