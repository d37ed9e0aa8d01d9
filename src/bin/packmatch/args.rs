//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{ArgAction, CommandFactory, FromArgMatches, Parser};
use packmatch::Backend;

use crate::input::Decoding;

/// Search files for fixed strings, like grep -aF.
#[derive(Debug, Parser)]
#[command(
    name = "packmatch",
    override_usage = "packmatch [OPTIONS] PATTERN [FILE]...\n       packmatch [OPTIONS] (-e PATTERN | -f FILE)... [FILE]...",
    after_help = "The exit status is 0 if something matched, 1 if nothing did, and 2 after an error.",
    disable_help_flag = true,
    args_override_self = true
)]
pub struct Args {
    /// The pattern, unless -e or -f is given, and then the files. No file, or -, is standard input
    #[arg(value_name = "PATTERN|FILE")]
    pub operands: Vec<OsString>,

    /// Search for PATTERN; may be repeated
    #[arg(short = 'e', long = "regexp", value_name = "PATTERN", allow_hyphen_values = true)]
    pub patterns: Vec<OsString>,
    /// Search for each line of FILE that is not blank; may be repeated
    #[arg(short = 'f', long = "file", value_name = "FILE")]
    pub pattern_files: Vec<PathBuf>,
    /// Ignore the case of ASCII letters
    #[arg(short, long, conflicts_with_all = ["wildcard", "hex"])]
    pub ignore_case: bool,
    /// Read ? as any byte, c+ as a run of c, and * as any bytes, within a line; \ escapes
    #[arg(long, conflicts_with = "hex")]
    pub wildcard: bool,
    /// Read patterns like '48 8B ?? 4?', search raw bytes regardless of lines, and print offsets
    #[arg(long, conflicts_with_all = ["line_number", "encoding"])]
    pub hex: bool,
    /// Also report matches that overlap
    #[arg(long)]
    pub overlapping: bool,

    /// Print the number of matching lines (with --hex, of matches)
    #[arg(short, long)]
    pub count: bool,
    /// Print the number of matches
    #[arg(long, conflicts_with = "count")]
    pub count_matches: bool,
    /// Print each match instead of its line
    #[arg(short, long)]
    pub only_matching: bool,
    /// Print only the names of files that match
    #[arg(short = 'l', long)]
    pub files_with_matches: bool,
    /// Print nothing, and stop at the first match
    #[arg(short, long, alias = "silent")]
    pub quiet: bool,
    /// Print the byte offset of each line, or with -o of each match
    #[arg(short, long)]
    pub byte_offset: bool,
    /// Print line numbers
    #[arg(short = 'n', long)]
    pub line_number: bool,
    /// Print file names, even for one file
    #[arg(short = 'H', long, overrides_with = "no_filename")]
    pub with_filename: bool,
    /// Print no file names
    #[arg(short = 'h', long)]
    pub no_filename: bool,
    /// Print JSON Lines
    #[arg(long)]
    pub json: bool,

    /// Decode files from NAME (utf-16le, latin1, shift_jis, ...), or search raw bytes with 'none'
    /// [default: auto, which decodes UTF-16 that has a byte-order mark]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<Decoding>,
    /// Use this backend; --version lists them [default: the fastest]
    #[arg(long, value_name = "NAME")]
    pub backend: Option<Backend>,
    /// Search each file on N threads [default: 2 from the first large file on, else 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Report the backend, the bytes searched and the speed on standard error
    #[arg(long)]
    pub stats: bool,

    /// Accepted for grep's sake: patterns are always fixed strings
    #[arg(short = 'F', long = "fixed-strings")]
    _fixed_strings: bool,
    /// Accepted for grep's sake: binary files are always searched
    #[arg(short = 'a', long = "text")]
    _text: bool,
    /// Print help
    #[arg(long, action = ArgAction::Help)]
    help: Option<bool>,
}

/// What is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Report {
    Nothing,
    FileNames,
    LineCount,
    MatchCount,
    Matches,
    Lines,
}

impl Args {
    /// Reads the process's arguments, leaving only files in `operands`. It exits on a usage error.
    pub fn read() -> Args {
        let backends: Vec<String> = Backend::available().map(|backend| backend.to_string()).collect();
        let version = format!(
            "{}\nbackends: {} (default: {})",
            env!("CARGO_PKG_VERSION"),
            backends.join(", "),
            Backend::best()
        );
        let mut command = Args::command().version(version);
        let mut args =
            Args::from_arg_matches(&command.get_matches_mut()).unwrap_or_else(|error| error.exit());
        if args.patterns.is_empty() && args.pattern_files.is_empty() {
            if args.operands.is_empty() {
                command.error(ErrorKind::MissingRequiredArgument, "no pattern was given").exit();
            }
            args.patterns.push(args.operands.remove(0));
        }
        if args.operands.is_empty() {
            args.operands.push("-".into());
        }
        args
    }

    /// Flags outrank each other as in grep.
    pub fn report(&self) -> Report {
        match self {
            Args { quiet: true, .. } => Report::Nothing,
            Args { files_with_matches: true, .. } => Report::FileNames,
            Args { count_matches: true, .. } | Args { count: true, hex: true, .. } => Report::MatchCount,
            Args { count: true, .. } => Report::LineCount,
            Args { only_matching: true, .. } | Args { hex: true, .. } => Report::Matches,
            _ => Report::Lines,
        }
    }
}
