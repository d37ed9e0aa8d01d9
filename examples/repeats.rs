//! Reports the longest repeated passage of a file: `cargo run --features factors --example repeats -- FILE`.

use std::process::ExitCode;

use packmatch::factors::{self, Index};

fn report() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: repeats FILE")?;
    let text = std::fs::read(&path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    match Index::new(&text)?.longest_repeat() {
        Some((first, second)) => {
            let start = text[first.clone()][..first.len().min(60)].escape_ascii();
            println!(
                "longest repeat: {} bytes, at {} and {}: {start}",
                first.len(),
                first.start,
                second.start
            );
        }
        None => println!("no byte repeats"),
    }
    println!("longest palindrome: {:?}", factors::longest_palindrome(&text)?);
    Ok(())
}

fn main() -> ExitCode {
    report()
        .inspect_err(|error| eprintln!("repeats: {error}"))
        .map_or(ExitCode::from(2), |()| ExitCode::SUCCESS)
}
