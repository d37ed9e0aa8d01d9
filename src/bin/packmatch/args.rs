//! The flags. `--help`, the man page and the completions are generated from them.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{ArgAction, ArgMatches, CommandFactory, FromArgMatches, Parser, ValueEnum, ValueHint};
use encoding_rs::Encoding;
use packmatch::Backend;

use crate::argv;
use crate::reading::{self, Decoding};

const CONTEXT: [&str; 3] = ["after_context", "before_context", "context"];

/// Search files for fixed strings, like grep -aF.
#[derive(Debug, Parser)]
#[command(
    name = "packmatch",
    version,
    override_usage = "packmatch [OPTIONS] PATTERN [FILE]...\n       packmatch [OPTIONS] (-e PATTERN | -f FILE)... [FILE]...",
    after_help = "The exit status is 0 if something was selected, 1 if nothing was, and 2 after an error.",
    disable_help_flag = true,
    args_override_self = true
)]
pub struct Args {
    /// The pattern, unless -e or -f is given, and then the files. No file, or -, is standard input
    #[arg(value_name = "PATTERN|FILE", value_hint = ValueHint::AnyPath)]
    pub operands: Vec<OsString>,

    /// Search for PATTERN; may be repeated
    #[arg(help_heading = "Patterns", short = 'e', long = "regexp", value_name = "PATTERN")]
    pub patterns: Vec<OsString>,
    /// Search for each line of FILE that is not blank; may be repeated
    #[arg(help_heading = "Patterns", short = 'f', long = "file", value_name = "FILE")]
    pub pattern_files: Vec<PathBuf>,
    /// Read ? as any byte, c+ as a run of c, and * as any bytes, within a line; \ escapes
    #[arg(help_heading = "Patterns", long, conflicts_with = "hex")]
    pub wildcard: bool,
    /// Read patterns like '48 8B ?? [2-4] (C3|C2)', search raw bytes regardless of lines, and print offsets
    #[arg(help_heading = "Patterns", long, conflicts_with_all = CONTEXT,
        conflicts_with_all = ["line_number", "encoding", "cr", "normalize", "invert_match", "word_regexp", "line_regexp"])]
    pub hex: bool,
    /// Drop white space around the lines of pattern files
    #[arg(help_heading = "Patterns", long)]
    pub trim: bool,
    /// Accepted for grep's sake: patterns are always fixed strings
    #[arg(help_heading = "Patterns", short = 'F', long = "fixed-strings")]
    _fixed_strings: bool,

    /// Ignore case
    #[arg(help_heading = "Matching", short, long)]
    pub ignore_case: bool,
    /// Count only matches that no letter, digit or _ touches
    #[arg(help_heading = "Matching", short, long)]
    pub word_regexp: bool,
    /// Count only matches that are a whole line
    #[arg(help_heading = "Matching", short = 'x', long)]
    pub line_regexp: bool,
    /// Select the lines that do not match
    #[arg(help_heading = "Matching", short = 'v', long)]
    pub invert_match: bool,
    /// Leave each file after N selected lines (with --hex, matches)
    #[arg(help_heading = "Matching", short, long, value_name = "N")]
    max_count: Option<i128>,
    /// Also report matches that overlap
    #[arg(help_heading = "Matching", long)]
    pub overlapping: bool,

    /// Search folders, without following the symbolic links in them; with no file, the current one
    #[arg(help_heading = "Files", short, long)]
    recursive: bool,
    /// Search folders, and follow symbolic links
    #[arg(help_heading = "Files", short = 'R', long)]
    pub dereference_recursive: bool,
    /// Search only files whose name matches GLOB
    #[arg(help_heading = "Files", long, value_name = "GLOB")]
    include: Vec<String>,
    /// Skip files whose name matches GLOB
    #[arg(help_heading = "Files", long, value_name = "GLOB")]
    exclude: Vec<String>,
    /// Skip folders whose name matches GLOB
    #[arg(help_heading = "Files", long, value_name = "GLOB")]
    pub exclude_dir: Vec<String>,
    /// Search inside gzip, zstd, bzip2 and xz files
    #[arg(help_heading = "Files", short = 'z', long)]
    search_zip: bool,
    /// Find nothing in files that have a NUL byte near their start
    #[arg(help_heading = "Files", short = 'I', long, overrides_with = "_text", conflicts_with = "hex")]
    pub skip_binary: bool,
    /// Search binary files as text, which is the default
    #[arg(help_heading = "Files", short = 'a', long = "text")]
    _text: bool,
    /// Say nothing about files that are missing or unreadable
    #[arg(help_heading = "Files", short = 's', long)]
    pub no_messages: bool,

    /// Print the number of selected lines (with --hex, of matches)
    #[arg(help_heading = "Output", short, long)]
    count: bool,
    /// Print the number of matches
    #[arg(help_heading = "Output", long, conflicts_with_all = ["count", "invert_match"])]
    count_matches: bool,
    /// Print each match instead of its line
    #[arg(help_heading = "Output", short, long)]
    only_matching: bool,
    /// Print only the names of files that have a selected line
    #[arg(help_heading = "Output", short = 'l', long, overrides_with = "files_without_match")]
    files_with_matches: bool,
    /// Print only the names of files that have none
    #[arg(help_heading = "Output", short = 'L', long)]
    files_without_match: bool,
    /// Print nothing, and stop at the first selected line
    #[arg(help_heading = "Output", short, long, alias = "silent")]
    pub quiet: bool,
    /// Print N lines after each selected one
    #[arg(help_heading = "Output", short = 'A', long, value_name = "N")]
    after_context: Option<u64>,
    /// Print N lines before each selected one
    #[arg(help_heading = "Output", short = 'B', long, value_name = "N")]
    before_context: Option<u64>,
    /// Print N lines on both sides; -N does the same
    #[arg(help_heading = "Output", short = 'C', long, value_name = "N")]
    context: Option<u64>,
    /// Print the byte offset of each line, or with -o of each match
    #[arg(help_heading = "Output", short, long)]
    pub byte_offset: bool,
    /// Print line numbers
    #[arg(help_heading = "Output", short = 'n', long)]
    pub line_number: bool,
    /// Print file names, even for one file
    #[arg(help_heading = "Output", short = 'H', long, overrides_with = "no_filename")]
    pub with_filename: bool,
    /// Print no file names
    #[arg(help_heading = "Output", short = 'h', long)]
    pub no_filename: bool,
    /// End file names with a NUL byte
    #[arg(help_heading = "Output", short = 'Z', long)]
    pub null: bool,
    /// When to use colour [default: on a terminal, unless NO_COLOR is set]
    #[arg(help_heading = "Output", long, alias = "colour", value_name = "WHEN", ignore_case = true,
        num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    pub color: Option<When>,
    /// Accepted for grep's sake: output never waits for more input
    #[arg(help_heading = "Output", long = "line-buffered")]
    _line_buffered: bool,
    /// Print JSON Lines
    #[arg(help_heading = "Output", long)]
    pub json: bool,

    /// Decode files from NAME (utf-16le, latin1, shift_jis, ...), or search raw bytes with 'none'
    /// [default: auto, which decodes UTF-16 that has a byte-order mark]
    #[arg(help_heading = "Text", long, value_name = "NAME")]
    pub encoding: Option<Decoding>,
    /// Decode patterns from NAME
    #[arg(help_heading = "Text", long, value_name = "NAME", value_parser = reading::encoding_named)]
    pub pattern_encoding: Option<&'static Encoding>,
    /// Find accents both composed and decomposed (NFC and NFD)
    #[arg(help_heading = "Text", long)]
    pub normalize: bool,
    /// Read CR and CRLF as LF
    #[arg(help_heading = "Text", long)]
    pub cr: bool,

    /// Search the sequences of FASTA and FASTQ files, and print each occurrence as BED6
    #[arg(help_heading = "Sequences", long, conflicts_with_all = CONTEXT,
        conflicts_with_all = ["hex", "word_regexp", "line_regexp", "line_number", "byte_offset", "normalize"])]
    pub fasta: bool,
    /// The strands to search [default: both]
    #[arg(help_heading = "Sequences", long, requires = "fasta")]
    pub strand: Option<Strand>,
    /// Read R, Y, N and the other IUPAC codes in patterns
    #[arg(help_heading = "Sequences", long, requires = "fasta", conflicts_with = "wildcard")]
    pub iupac: bool,
    /// Print the records that match, or with -v the others
    #[arg(help_heading = "Sequences", long, requires = "fasta")]
    pub records: bool,

    /// Search on N threads, of which 16 are used at most [default: one for each core]
    #[arg(help_heading = "Speed", long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Use this backend; --version lists them [default: the fastest]
    #[arg(help_heading = "Speed", long, value_name = "NAME")]
    pub backend: Option<Backend>,
    /// Report the backend, the bytes searched and the speed on standard error
    #[arg(help_heading = "Speed", long)]
    pub stats: bool,

    /// Print the man page, or the completions for a shell
    #[arg(long, value_name = "WHAT", value_parser = ["man", "bash", "zsh", "fish", "powershell", "elvish"])]
    pub generate: Option<String>,
    /// Print help
    #[arg(long, action = ArgAction::Help)]
    help: Option<bool>,

    /// The globs of --include and --exclude in their order, each with whether it includes.
    #[arg(skip)]
    pub name_rules: Vec<(String, bool)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum When {
    #[value(aliases = ["tty", "if-tty"])]
    Auto,
    #[value(aliases = ["yes", "force"])]
    Always,
    #[value(aliases = ["no", "none"])]
    Never,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Strand {
    Both,
    #[value(aliases = ["+", "forward"])]
    Plus,
    #[value(aliases = ["-", "reverse"])]
    Minus,
}

/// What is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Report {
    Nothing,
    /// Those of the files that have a selected line, or else of the others.
    FileNames {
        matching: bool,
    },
    LineCount,
    MatchCount,
    Matches,
    Lines,
}

impl Report {
    pub fn prints_content(self) -> bool {
        matches!(self, Report::Matches | Report::Lines)
    }

    pub fn needs_one_match(self) -> bool {
        matches!(self, Report::Nothing | Report::FileNames { .. })
    }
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
        let words = argv::spell_out(&command, std::env::args_os());
        let matches = command.try_get_matches_from_mut(words).unwrap_or_else(|error| error.exit());
        let mut args = Args::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        if args.patterns.is_empty() && args.pattern_files.is_empty() && args.generate.is_none() {
            if args.operands.is_empty() {
                command.error(ErrorKind::MissingRequiredArgument, "no pattern was given").exit();
            }
            args.patterns.push(args.operands.remove(0));
        }
        args.order_name_rules(&matches);
        args
    }

    fn order_name_rules(&mut self, matches: &ArgMatches) {
        let mut rules = Vec::new();
        for (name, globs) in [("include", &self.include), ("exclude", &self.exclude)] {
            let places = matches.indices_of(name).into_iter().flatten();
            rules.extend(places.zip(globs).map(|(place, glob)| (place, (glob.clone(), name == "include"))));
        }
        rules.sort();
        self.name_rules = rules.into_iter().map(|(_, rule)| rule).collect();
    }

    /// Flags outrank each other as in grep.
    pub fn report(&self) -> Report {
        match self {
            Args { quiet: true, .. } => Report::Nothing,
            Args { files_with_matches: true, .. } => Report::FileNames { matching: true },
            Args { files_without_match: true, .. } => Report::FileNames { matching: false },
            Args { count_matches: true, .. } | Args { count: true, hex: true, .. } => Report::MatchCount,
            Args { count: true, .. } => Report::LineCount,
            Args { records: true, .. } => Report::Lines,
            _ if self.only_matching || self.hex || self.fasta => Report::Matches,
            _ => Report::Lines,
        }
    }

    /// The lines before and after, if context is printed at all.
    pub fn context(&self) -> Option<(u64, u64)> {
        let [before, after] = [self.before_context, self.after_context].map(|own| own.or(self.context));
        let wanted = before.or(after).is_some() && self.report().prints_content();
        wanted.then_some((before.unwrap_or(0), after.unwrap_or(0)))
    }

    /// As in grep, a negative count is no limit.
    pub fn max_count(&self) -> Option<u64> {
        self.max_count.and_then(|count| count.try_into().ok())
    }

    pub fn recursive(&self) -> bool {
        self.recursive || self.dereference_recursive
    }

    pub fn backend(&self) -> Backend {
        self.backend.unwrap_or_else(Backend::best)
    }

    pub fn layers(&self) -> reading::Layers {
        reading::Layers {
            decompress: self.search_zip || self.fasta,
            decoding: if self.hex { Decoding::None } else { self.encoding.unwrap_or(Decoding::Auto) },
            cr: self.cr,
        }
    }
}
