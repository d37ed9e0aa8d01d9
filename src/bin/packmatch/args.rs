//! The flags. `--help`, the man page and the completions are generated from them.

use std::ffi::OsString;
use std::num::NonZero;
use std::path::PathBuf;
use std::sync::LazyLock;
use std::thread;

use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, CommandFactory, FromArgMatches, Parser, ValueEnum, ValueHint};
use encoding_rs::Encoding;
use packmatch::Backend;
use packmatch::query::Distance;
use packmatch::sequence::Alphabet;

use crate::columns::Columns;
use crate::reading::{self, Decoding};
use crate::{argv, manual};

/// Each thread has buffers of its own, and more would pass the limit on memory.
const MOST_THREADS: usize = 16;

const CONTEXT: [&str; 3] = ["after_context", "before_context", "context"];

const LEVELS: [&str; 3] = ["normalize", "ignore_accents", "loose"];

const NOT_REPLACED: [&str; 4] = ["hex", "fasta", "json", "overlapping"];

/// Search files for fixed strings, like grep -aF.
#[derive(Debug, Parser)]
#[command(
    name = "packmatch",
    version,
    override_usage = "packmatch [OPTIONS] PATTERN [FILE]...\n       packmatch [OPTIONS] (-e PATTERN | -f FILE)... [FILE]...",
    after_help = manual::after_help(),
    disable_help_flag = true,
    disable_version_flag = true,
    args_override_self = true
)]
pub struct Args {
    /// The pattern, unless -e, -f or --table is given, and then the files. No file, or -, is standard input
    #[arg(value_name = "PATTERN|FILE", value_hint = ValueHint::AnyPath)]
    pub operands: Vec<OsString>,

    /// Search for PATTERN; may be repeated
    #[arg(help_heading = "Matching", short = 'e', long = "regexp", value_name = "PATTERN")]
    pub patterns: Vec<OsString>,
    /// Search for each line of FILE; may be repeated
    #[arg(help_heading = "Matching", short = 'f', long = "file", value_name = "FILE")]
    pub pattern_files: Vec<PathBuf>,
    /// Search for a column of the CSV or TSV in FILE
    #[arg(help_heading = "Matching", long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub table: Vec<PathBuf>,
    /// The table's columns of patterns and names, by header or by number from 1
    #[arg(help_heading = "Matching", long, value_name = "PATTERN[,NAME]")]
    pub columns: Option<Columns>,
    /// Ignore case
    #[arg(help_heading = "Matching", short, long)]
    pub ignore_case: bool,
    /// Ignore case, accents and typography
    #[arg(help_heading = "Matching", long)]
    pub loose: bool,
    /// Match only whole words
    #[arg(help_heading = "Matching", short, long)]
    pub word_regexp: bool,
    /// Match only whole lines
    #[arg(help_heading = "Matching", short = 'x', long)]
    pub line_regexp: bool,
    /// Select the lines that do not match
    #[arg(help_heading = "Matching", short = 'v', long)]
    pub invert_match: bool,
    /// Allow N changed characters
    #[arg(help_heading = "Matching", long, value_name = "N", group = "distance", conflicts_with_all = ["wildcard", "hex"])]
    mismatches: Option<usize>,
    /// Allow N changed, added or missing characters
    #[arg(help_heading = "Matching", long, value_name = "N", group = "distance", conflicts_with_all = ["wildcard", "hex"])]
    edits: Option<usize>,

    /// Search folders, or the current one
    #[arg(help_heading = "Files", short, long)]
    recursive: bool,
    /// With -r, skip .git and what git ignores
    #[arg(help_heading = "Files", long)]
    pub ignore_files: bool,
    /// Search only files whose name matches GLOB
    #[arg(help_heading = "Files", long, value_name = "GLOB")]
    include: Vec<String>,
    /// Skip files whose name matches GLOB
    #[arg(help_heading = "Files", long, value_name = "GLOB")]
    exclude: Vec<String>,
    /// Search inside gzip, zstd, bzip2 and xz files
    #[arg(help_heading = "Files", short = 'z', long)]
    pub search_zip: bool,

    /// Print line numbers
    #[arg(help_heading = "Output", short = 'n', long)]
    pub line_number: bool,
    /// Print each match instead of its line
    #[arg(help_heading = "Output", short, long)]
    only_matching: bool,
    /// Print the number of selected lines
    #[arg(help_heading = "Output", short, long)]
    count: bool,
    /// Print only the names of files that match
    #[arg(help_heading = "Output", short = 'l', long, overrides_with = "files_without_match")]
    files_with_matches: bool,
    /// Print nothing, and stop at the first match
    #[arg(help_heading = "Output", short, long, alias = "silent")]
    pub quiet: bool,
    /// Print N lines around each; -N does the same
    #[arg(help_heading = "Output", short = 'C', long, value_name = "N")]
    context: Option<u64>,
    /// Print TEXT, literally, in place of each match
    #[arg(help_heading = "Output", long, value_name = "TEXT", conflicts_with_all = NOT_REPLACED)]
    pub replace: Option<OsString>,
    /// Replace by FILE's lines: pattern, tab, text
    #[arg(help_heading = "Output", long, value_name = "FILE", conflicts_with_all = NOT_REPLACED, value_hint = ValueHint::FilePath)]
    pub replace_table: Vec<PathBuf>,
    /// Print the other lines too
    #[arg(help_heading = "Output", long, alias = "passthrough", conflicts_with_all = CONTEXT, conflicts_with_all = ["hex", "fasta", "json"])]
    passthru: bool,

    /// Read ? as any byte, c+ as a run of c, and * as any bytes, within a line; \ escapes
    #[arg(help_heading = "More matching", long, conflicts_with = "hex")]
    pub wildcard: bool,
    /// With --wildcard, let ? and + take whole characters, and -i ignore case in every script
    #[arg(help_heading = "More matching", long, conflicts_with_all = ["hex", "fasta"])]
    pub characters: bool,
    /// Read patterns like '48 8B ?? [2-4] (C3|C2)', search raw bytes regardless of lines, and print offsets
    #[arg(help_heading = "More matching", long, conflicts_with_all = CONTEXT, conflicts_with_all = LEVELS,
        conflicts_with_all = ["line_number", "encoding", "cr", "invert_match", "word_regexp", "line_regexp"])]
    pub hex: bool,
    /// With -w, let CHARS belong to a word where they stand within one, as . does in 10.0.0.1
    #[arg(help_heading = "More matching", long, value_name = "CHARS")]
    pub word_joiners: Option<String>,
    /// Also report matches that overlap
    #[arg(help_heading = "More matching", long)]
    pub overlapping: bool,
    /// Leave each file after N selected lines (with --hex, matches)
    #[arg(help_heading = "More matching", short, long, value_name = "N")]
    max_count: Option<i128>,
    /// Drop white space around the lines of pattern files
    #[arg(help_heading = "More matching", long)]
    pub trim: bool,
    /// Accepted for grep's sake: patterns are always fixed strings
    #[arg(help_heading = "More matching", short = 'F', long = "fixed-strings")]
    _fixed_strings: bool,
    /// The flags by which grep reads regular expressions. They get advice.
    #[arg(hide = true, short = 'E', long = "extended-regexp", short_aliases = ['P', 'G'], aliases = ["perl-regexp", "basic-regexp"])]
    wants_regex: bool,

    /// With --edits, count two neighbours that have changed places as one error
    #[arg(help_heading = "Errors in matches", long, conflicts_with = "mismatches")]
    pub swaps: bool,
    /// Allow a pattern one error for each N of its letters, up to --edits or --mismatches
    #[arg(help_heading = "Errors in matches", long, value_name = "N")]
    pub letters_per_error: Option<NonZero<usize>>,
    /// Allow no error in a pattern's first N letters
    #[arg(help_heading = "Errors in matches", long, value_name = "N")]
    pub exact_start: Option<usize>,
    /// Allow no error in a pattern's last N letters
    #[arg(help_heading = "Errors in matches", long, value_name = "N")]
    pub exact_end: Option<usize>,
    /// Keep only the match with the fewest errors in each line or record
    #[arg(help_heading = "Errors in matches", long, conflicts_with_all = ["hex", "overlapping"])]
    pub best: bool,

    /// Search folders, and follow symbolic links
    #[arg(help_heading = "More files", short = 'R', long)]
    pub dereference_recursive: bool,
    /// Skip folders whose name matches GLOB
    #[arg(help_heading = "More files", long, value_name = "GLOB")]
    pub exclude_dir: Vec<String>,
    /// Find nothing in files that have a NUL byte near their start
    #[arg(help_heading = "More files", short = 'I', long, overrides_with = "_text", conflicts_with = "hex")]
    pub skip_binary: bool,
    /// Search binary files as text, which is the default
    #[arg(help_heading = "More files", short = 'a', long = "text")]
    _text: bool,
    /// Say nothing about files that are missing or unreadable
    #[arg(help_heading = "More files", short = 's', long)]
    pub no_messages: bool,

    /// Print N lines after each selected one
    #[arg(help_heading = "More output", short = 'A', long, value_name = "N")]
    after_context: Option<u64>,
    /// Print N lines before each selected one
    #[arg(help_heading = "More output", short = 'B', long, value_name = "N")]
    before_context: Option<u64>,
    /// Print the number of matches
    #[arg(help_heading = "More output", long, conflicts_with_all = ["count", "invert_match"])]
    count_matches: bool,
    /// Print the number of matches of each pattern or name, over all files
    #[arg(help_heading = "More output", long, conflicts_with_all = ["count", "invert_match", "files_with_matches", "files_without_match", "records", "paired"])]
    pub tally: bool,
    /// Print only the names of files that do not match
    #[arg(help_heading = "More output", short = 'L', long)]
    files_without_match: bool,
    /// Print the byte offset of each line, or with -o of each match
    #[arg(help_heading = "More output", short, long)]
    pub byte_offset: bool,
    /// Print file names, even for one file
    #[arg(help_heading = "More output", short = 'H', long, overrides_with = "no_filename")]
    pub with_filename: bool,
    /// Print no file names
    #[arg(help_heading = "More output", short = 'h', long)]
    pub no_filename: bool,
    /// End file names with a NUL byte
    #[arg(help_heading = "More output", short = 'Z', long)]
    pub null: bool,
    /// When to use colour [default: on a terminal, unless NO_COLOR is set]
    #[arg(help_heading = "More output", long, alias = "colour", value_name = "WHEN", ignore_case = true,
        num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    pub color: Option<When>,
    /// Print JSON Lines
    #[arg(help_heading = "More output", long)]
    pub json: bool,
    /// Print path:line:column:text for each match, as editors read it
    #[arg(help_heading = "More output", long, conflicts_with_all = ["hex", "fasta", "json", "replace", "replace_table"])]
    pub vimgrep: bool,
    /// Accepted for grep's sake: output never waits for more input
    #[arg(help_heading = "More output", long = "line-buffered")]
    _line_buffered: bool,

    /// Decode files from NAME (utf-16le, latin1, shift_jis, ...), or search raw bytes with 'none'
    /// [default: auto, which decodes UTF-16 that has a byte-order mark]
    #[arg(help_heading = "Text", long, value_name = "NAME")]
    pub encoding: Option<Decoding>,
    /// Decode patterns from NAME
    #[arg(help_heading = "Text", long, value_name = "NAME", value_parser = reading::encoding_named)]
    pub pattern_encoding: Option<&'static Encoding>,
    /// Find accents whether they are composed or decomposed (NFC and NFD)
    #[arg(help_heading = "Text", long)]
    pub normalize: bool,
    /// Find letters with and without their accents
    #[arg(help_heading = "Text", long)]
    pub ignore_accents: bool,
    /// Read CR and CRLF as LF
    #[arg(help_heading = "Text", long)]
    pub cr: bool,

    /// Search the sequences of FASTA and FASTQ files, and print each occurrence as BED6
    #[arg(help_heading = "Sequences", long, conflicts_with_all = CONTEXT, conflicts_with_all = LEVELS,
        conflicts_with_all = ["hex", "word_regexp", "line_regexp", "line_number", "byte_offset"])]
    pub fasta: bool,
    /// The strands to search [default: both]
    #[arg(help_heading = "Sequences", long)]
    pub strand: Option<Strand>,
    /// Read R, Y, N and the other IUPAC codes in patterns, and N{2,5} as 2 to 5 of N
    #[arg(help_heading = "Sequences", long, conflicts_with = "wildcard")]
    pub iupac: bool,
    /// Let sites cross from the end of a sequence to its start
    #[arg(help_heading = "Sequences", long)]
    pub circular: bool,
    /// Tie every pattern to the start or the end of a sequence, as ^ and $ do
    #[arg(help_heading = "Sequences", long, value_name = "WHERE", conflicts_with = "circular")]
    pub anchor: Option<Anchor>,
    /// What the sequences are [default: told by their letters]
    #[arg(help_heading = "Sequences", long, value_name = "KIND")]
    alphabet: Option<SequenceKind>,
    /// Print the records that match, or with -v the others
    #[arg(help_heading = "Sequences", long)]
    records: bool,
    /// Print the pairs of reads in which either mate matches, from two files or an interleaved one
    #[arg(help_heading = "Sequences", long, conflicts_with_all = ["recursive", "dereference_recursive", "count_matches"])]
    pub paired: bool,

    /// Search on N threads, of which 16 are used at most [default: one for each core]
    #[arg(help_heading = "Speed", long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Use this backend; --version lists them [default: the fastest]
    #[arg(help_heading = "Speed", long, value_name = "NAME")]
    pub backend: Option<Backend>,
    /// Report the backend, the bytes searched and the speed on standard error
    #[arg(help_heading = "Speed", long)]
    pub stats: bool,

    /// Print the man page, or the completions for a shell
    #[arg(help_heading = "Help", long, value_name = "WHAT", value_parser = ["man", "bash", "zsh", "fish", "powershell", "elvish"])]
    pub generate: Option<String>,
    /// Print all flags; -h alone prints the everyday ones
    #[arg(help_heading = "Help", long, action = ArgAction::Help)]
    help: Option<bool>,
    /// Print the version and the backends
    #[arg(help_heading = "Help", short = 'V', long, action = ArgAction::Version)]
    version: Option<bool>,

    /// The globs of --include and --exclude in their order.
    #[arg(skip)]
    pub name_rules: Vec<NameRule<String>>,
    /// The long names of the flags that were given.
    #[arg(skip)]
    pub given_flags: Vec<String>,
}

/// A glob of `--include` or `--exclude`.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NameRule<Glob> {
    pub glob: Glob,
    pub includes: bool,
}

/// The numbers of lines that are printed around a selected one.
#[derive(Clone, Copy)]
pub struct Context {
    pub before: u64,
    pub after: u64,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Anchor {
    Start,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum SequenceKind {
    #[value(aliases = ["dna", "rna"])]
    Nucleotide,
    Protein,
}

/// What is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Report {
    Nothing,
    /// The names of the files that have a selected line, or else of the others.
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
        let mut words = argv::spell_out(&command, std::env::args_os());
        // With a pattern, -h hides the names of files.
        if words.len() == 2 && words[1] == "-h" {
            words[1] = "--help".into();
            command = manual::with_short_help(command);
        }
        let matches = command.try_get_matches_from_mut(words).unwrap_or_else(|error| error.exit());
        let mut args = Args::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        if args.wants_regex {
            let advice = "there are no regular expressions; patterns are fixed strings, --wildcard reads ?, + and *, and -e gives alternatives";
            command.error(ErrorKind::UnknownArgument, advice).exit();
        }
        if args.patterns.is_empty()
            && args.table.is_empty()
            && args.pattern_files.is_empty()
            && args.replace_table.is_empty()
            && args.generate.is_none()
        {
            if args.operands.is_empty() {
                command.error(ErrorKind::MissingRequiredArgument, "no pattern was given").exit();
            }
            args.patterns.push(args.operands.remove(0));
        }
        args.operands = argv::expand_globs(args.operands);
        if args.paired && (args.operands.len() > 2 || args.operands == ["-", "-"]) {
            command
                .error(ErrorKind::TooManyValues, "--paired takes two files, or one that is interleaved")
                .exit();
        }
        args.line_number |= args.vimgrep;
        args.with_filename |= args.vimgrep && !args.no_filename;
        args.order_name_rules(&matches);
        let is_given =
            |arg: &&Arg| matches.value_source(arg.get_id().as_str()) == Some(ValueSource::CommandLine);
        let given = command.get_arguments().filter(is_given);
        args.given_flags = given.filter_map(Arg::get_long).map(String::from).collect();
        args
    }

    /// Whether the flag with this long name was given.
    pub fn has(&self, flag: &str) -> bool {
        self.given_flags.iter().any(|given| given == flag)
    }

    pub fn forces_colour(&self) -> bool {
        self.color == Some(When::Always)
    }

    fn order_name_rules(&mut self, matches: &ArgMatches) {
        let mut rules = Vec::new();
        for (name, globs) in [("include", &self.include), ("exclude", &self.exclude)] {
            let places = matches.indices_of(name).into_iter().flatten();
            rules.extend(
                places.zip(globs).map(|(place, glob)| {
                    (place, NameRule { glob: glob.clone(), includes: name == "include" })
                }),
            );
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
            Args { tally: true, .. } => Report::MatchCount,
            Args { count: true, .. } => Report::LineCount,
            Args { records: true, .. } | Args { paired: true, .. } => Report::Lines,
            _ if self.only_matching || self.hex || self.fasta => Report::Matches,
            _ => Report::Lines,
        }
    }

    /// The lines before and after, if context is printed at all.
    pub fn context(&self) -> Option<Context> {
        if self.passes_through() {
            return Some(Context { before: 0, after: u64::MAX });
        }
        let [before, after] = [self.before_context, self.after_context].map(|count| count.or(self.context));
        let wanted = before.or(after).is_some() && self.report().prints_content();
        wanted.then_some(Context { before: before.unwrap_or(0), after: after.unwrap_or(0) })
    }

    /// Whether all lines are printed: those that are not selected as context.
    pub fn passes_through(&self) -> bool {
        self.passthru && self.report().prints_content()
    }

    /// Whether wildcards and errors count characters and not bytes, as they always do in folded text.
    pub fn counts_characters(&self) -> bool {
        self.characters || self.folds_text()
    }

    /// Whether the library folds the text.
    pub fn folds_text(&self) -> bool {
        self.normalize || self.ignore_accents || self.loose
    }

    pub fn distance(&self) -> Option<Distance> {
        self.mismatches.map(Distance::Mismatches).or(self.edits.map(Distance::Edits))
    }

    /// As in grep, a negative count is no limit.
    pub fn max_count(&self) -> Option<u64> {
        self.max_count.and_then(|count| count.try_into().ok())
    }

    /// Whether a file's search may end, with so many lines or records selected.
    pub fn has_enough(&self, selected: u64) -> bool {
        self.report().needs_one_match() || self.max_count().is_some_and(|most| selected >= most)
    }

    pub fn alphabet(&self) -> Option<Alphabet> {
        self.alphabet.map(|kind| match kind {
            SequenceKind::Nucleotide => Alphabet::Nucleotide,
            SequenceKind::Protein => Alphabet::Protein,
        })
    }

    pub fn recursive(&self) -> bool {
        self.recursive || self.dereference_recursive
    }

    pub fn backend(&self) -> Backend {
        self.backend.unwrap_or_else(Backend::best)
    }

    pub fn threads(&self) -> usize {
        static CORES: LazyLock<usize> =
            LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
        self.threads.map_or_else(|| *CORES, usize::from).min(MOST_THREADS)
    }

    pub fn layers(&self) -> reading::Layers {
        reading::Layers {
            decompress: self.search_zip || self.fasta,
            decoding: if self.hex { Decoding::None } else { self.encoding.unwrap_or(Decoding::Auto) },
            cr: self.cr,
            skips_binary: self.skip_binary,
            threads: self.threads(),
        }
    }
}
