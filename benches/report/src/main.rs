//! Measures packmatch beside its peers and rewrites the tables of `benches/report/results.md`.
//!
//! Arguments name the sections to measure; with none, all are.

mod approximate;
mod bytes;
mod calls;
mod chart;
mod command;
mod corpus;
mod dictionary;
mod equivalence;
mod extras;
mod factors;
mod heap;
#[cfg(feature = "hyperscan")]
mod hyperscan;
mod loose;
mod process;
mod query;
mod race;
mod rows;
mod sequences;
mod substring;
#[allow(dead_code)]
#[path = "../../../tests/common/texts.rs"]
mod texts;
mod unicode;
mod wildcard;
mod workloads;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::{env, fs};

use corpus::Corpus;

type Outcome<T> = Result<T, Box<dyn Error>>;
type Section = fn(&Corpus) -> Outcome<String>;

const SECTIONS: [(&str, Section); 28] = [
    ("sweep", substring::sweep),
    ("workloads", workloads::report),
    ("bytes", bytes::report),
    ("rows", rows::report),
    ("construction", substring::construction),
    ("weight", |_| script("weigh", &[])),
    ("wasm", |_| script("wasm", &["bench"])),
    ("clients", |_| script("patch", &["clients"])),
    ("patch", |_| script("patch", &["bench"])),
    ("folding", extras::folding),
    ("unicode", unicode::report),
    ("loose", loose::report),
    ("streams", extras::streams),
    ("packed", extras::packed),
    ("threads", extras::threads),
    ("dictionary", dictionary::report),
    ("few-words", dictionary::few_words),
    ("query", query::report),
    ("wildcard", wildcard::report),
    ("approximate", approximate::report),
    ("factors", factors::report),
    ("equivalence", equivalence::report),
    ("command", command::lines),
    ("trees", command::trees),
    ("archives", command::archives),
    ("tasks", command::tasks),
    ("signatures", command::signatures),
    ("sequences", sequences::report),
];

fn project_root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap_or(Path::new(".")).into()
}

/// The table that one of the scripts in `.ci` prints.
fn script(name: &str, arguments: &[&str]) -> Outcome<String> {
    let output = Command::new(project_root().join(".ci").join(name))
        .args(arguments)
        .stderr(Stdio::inherit())
        .output()?;
    if output.status.success() {
        Ok(String::from_utf8(output.stdout)?)
    } else {
        Err(format!(".ci/{name} failed").into())
    }
}

fn run() -> Outcome<()> {
    let chosen: Vec<String> = env::args().skip(1).collect();
    let names = SECTIONS.map(|(name, _)| name);
    if let Some(unknown) = chosen.iter().find(|name| !names.contains(&name.as_str())) {
        return Err(format!("there is no section '{unknown}'; they are {}", names.join(", ")).into());
    }
    let corpus = Corpus::load()?;
    let path = project_root().join("benches/report/results.md");
    for (name, section) in SECTIONS
        .into_iter()
        .filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|argument| argument == name))
    {
        let tables = section(&corpus)?;
        let page = fs::read_to_string(&path)?;
        println!("{name}\n{tables}");
        let begin = format!("<!-- {name} -->\n");
        let end = format!("<!-- /{name} -->");
        let missing = || format!("{} has no marks for '{name}'", path.display());
        let (before, _) = page.split_once(&begin).ok_or_else(missing)?;
        let (_, after) = page.split_once(&end).ok_or_else(missing)?;
        fs::write(&path, format!("{before}{begin}{tables}{end}{after}"))?;
    }
    Ok(())
}

fn main() -> ExitCode {
    run().inspect_err(|error| eprintln!("report: {error}")).map_or(ExitCode::from(2), |()| ExitCode::SUCCESS)
}
