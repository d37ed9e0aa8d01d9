//! Times whole processes on files that are made for them, and removed afterwards.

use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use crate::{Outcome, project_root};

/// Rounds go on until each program has had this long, or this many rounds.
const SECONDS: f64 = 2.0;
const ROUNDS: usize = 15;

pub struct Folder {
    pub path: PathBuf,
    command: PathBuf,
}

impl Folder {
    /// Builds the command, and creates the folder.
    pub fn new() -> Outcome<Folder> {
        let root = project_root().canonicalize()?;
        let mut build = Command::new(env!("CARGO"));
        build.current_dir(&root).args([
            "build",
            "--quiet",
            "--release",
            "--features",
            "cli",
            "--target-dir",
            "target",
        ]);
        if !build.status()?.success() {
            return Err("cannot build the command".into());
        }
        let folder =
            Folder { path: root.join("target/report-files"), command: root.join("target/release/packmatch") };
        fs::create_dir_all(&folder.path)?;
        Ok(folder)
    }

    pub fn write(&self, name: &str, pieces: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Outcome<()> {
        let mut file = File::create(self.path.join(name))?;
        pieces.into_iter().try_for_each(|piece| file.write_all(piece.as_ref()))?;
        Ok(file.sync_all()?)
    }

    /// The output of a command line, unless that ends in `> FILE`.
    pub fn run(&self, line: &str) -> Outcome<Vec<u8>> {
        let (program, arguments) = line.split_once(' ').ok_or("a command line has arguments")?;
        let mut command =
            if program == "packmatch" { Command::new(&self.command) } else { Command::new(program) };
        let (arguments, file) = arguments
            .split_once(" > ")
            .map_or((arguments, None), |(arguments, file)| (arguments, Some(file)));
        if let Some(file) = file {
            command.stdout(File::create(self.path.join(file))?);
        }
        let output = command.current_dir(&self.path).env("LC_ALL", "C").args(arguments.split(' ')).output();
        match output.map_err(|error| format!("cannot run {program}: {error}"))? {
            output if output.status.success() => Ok(output.stdout),
            output => Err(format!("{line}: {}", String::from_utf8_lossy(&output.stderr)).into()),
        }
    }

    /// The best seconds of each command line, in rounds that interleave. `digest` of their outputs must agree.
    pub fn race(&self, lines: &[String], digest: impl Fn(&str) -> usize) -> Outcome<Vec<f64>> {
        let mut times = vec![Vec::new(); lines.len()];
        let mut digests = Vec::new();
        for _ in 0..ROUNDS {
            for (line, times) in
                lines.iter().zip(&mut times).filter(|(_, times)| times.iter().sum::<f64>() < SECONDS)
            {
                let start = Instant::now();
                let output = self.run(line)?;
                times.push(start.elapsed().as_secs_f64());
                digests.push(digest(&String::from_utf8_lossy(&output)));
            }
        }
        assert!(digests.iter().all(|digest| *digest == digests[0]), "{lines:?} disagree: {digests:?}");
        Ok(times.iter().map(|times| times.iter().copied().fold(f64::MAX, f64::min)).collect())
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.path);
    }
}

/// `text` again and again, up to `len` bytes.
pub fn repeated(text: &[u8], len: usize) -> impl Iterator<Item = &[u8]> {
    (0..len).step_by(text.len()).map(move |at| &text[..text.len().min(len - at)])
}

pub fn line_count(output: &str) -> usize {
    output.lines().count()
}

/// The count that a program printed, or else the number of its lines.
pub fn number(output: &str) -> usize {
    output.trim().parse().unwrap_or_else(|_| line_count(output))
}
