//! The prose of `--help` and of the man page, and the making of that page and of the completions.

use std::io::{self, Write};

use clap::{Arg, Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use crate::args::Args;

/// What each example does, and its arguments.
const EXAMPLES: [(&str, &str); 6] = [
    ("Search a folder, with line numbers", "-rn --include '*.rs' unsafe src"),
    ("Find a name, also with one typo", "-w --edits 1 Muller letters.txt"),
    ("Count a list of indicators in logs", "-rzw --word-joiners .- -f bad.txt --tally logs"),
    ("Replace names by a table", "-w --replace-table names.tsv --passthru in.txt"),
    ("Find a motif on both strands", "--fasta --iupac 'TTGACAN{15,19}TATAAT' genome.fa"),
    (
        "Count reads by the barcode that they start with",
        "--fasta --table sheet.csv --columns index,sample --anchor start --strand plus --tally reads.fq",
    ),
];

const EXIT_STATUS: &str =
    "The exit status is 0 if something was selected, 1 if nothing was, and 2 after an error.";

const DESCRIPTION: [&str; 3] = [
    "packmatch prints the lines of each FILE that contain PATTERN. With no FILE, or with -, it reads standard input. \
     It takes the usual flags of grep, and searches for one pattern or for millions at once.",
    "A pattern is a fixed string, and never a regular expression. With --wildcard it may have ?, + and *, with --hex \
     it is a signature of bytes, and with --mismatches or --edits a match may differ from it.",
    "With --fasta, packmatch searches the sequences of FASTA and FASTQ files, across line ends and on both strands.",
];

const BED: &str = "With --fasta, each match is a row of BED6. Its columns are separated by tabs: the record's name, the \
    start counted from 0, the position after the end, the pattern's name, the number of errors, and the strand as + or -.";

/// The headings of the everyday flags.
const EVERYDAY: [&str; 3] = ["Matching", "Files", "Output"];

fn examples(count: usize) -> String {
    let examples = EXAMPLES.map(|(purpose, arguments)| format!("  {purpose}:\n    packmatch {arguments}\n"));
    format!("Examples:\n{}", examples[..count].concat())
}

/// What `--help` says after the flags.
pub fn after_help() -> String {
    format!("{}\n{EXIT_STATUS}", examples(EXAMPLES.len()))
}

/// The command with the help that `-h` prints, which has only the everyday flags.
pub fn with_short_help(command: Command) -> Command {
    let is_rare = |arg: &Arg| arg.get_help_heading().is_some_and(|heading| !EVERYDAY.contains(&heading));
    let rest = "--help lists all flags, among them those for wildcards, encodings and FASTA.";
    command
        .mut_args(|arg| if is_rare(&arg) { arg.hide(true) } else { arg })
        .after_help(format!("{}\n{rest}", examples(2)))
}

fn write_man_page(out: &mut dyn Write) -> io::Result<()> {
    let man = Man::new(Args::command());
    man.render_title(out)?;
    man.render_name_section(out)?;
    let mut before = Roff::new();
    before
        .control("SH", ["SYNOPSIS"])
        .text([bold("packmatch"), roman(" [OPTIONS] PATTERN [FILE]...")])
        .control("br", []);
    before
        .text([bold("packmatch"), roman(" [OPTIONS] (-e PATTERN | -f FILE | --table FILE)... [FILE]...")])
        .control("SH", ["DESCRIPTION"]);
    for paragraph in DESCRIPTION {
        before.control("PP", []).text([roman(paragraph)]);
    }
    before.to_writer(out)?;
    man.render_options_section(out)?;
    let mut after = Roff::new();
    after
        .control("SH", ["BED OUTPUT"])
        .text([roman(BED)])
        .control("SH", ["EXIT STATUS"])
        .text([roman(EXIT_STATUS)])
        .control("SH", ["EXAMPLES"]);
    for (purpose, arguments) in EXAMPLES {
        after
            .control("TP", [])
            .text([roman(format!("{purpose}:"))])
            .text([bold(format!("packmatch {arguments}"))]);
    }
    after.to_writer(out)?;
    man.render_version_section(out)
}

/// Prints the man page, or the completions for the shell that `what` names.
pub fn generate(what: &str) -> io::Result<()> {
    let mut text = Vec::new();
    match what.parse::<clap_complete::Shell>() {
        Ok(shell) => clap_complete::generate(shell, &mut Args::command(), "packmatch", &mut text),
        Err(_) => write_man_page(&mut text)?,
    }
    io::stdout().write_all(&text)
}
