//! Makes a job of each file, or of each part of a large one, and carries it out.

use std::fs::File;
use std::io;
use std::iter;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, PoisonError};

use encoding_rs::Encoding;
use same_file::Handle;

use crate::args::Args;
use crate::fasta::{self, Motifs};
use crate::folder::Folder;
use crate::hints::{self, Watch};
use crate::lines::{LineSearch, Tally};
use crate::matching::Matcher;
use crate::printing::{Printer, Style};
use crate::reading::{
    self, Extent, FileRange, Findings, MISSING_END_MARKER, Marked, READ_LEN, Reader, SHORTEST_CUT, Source,
};
use crate::schedule::{Note, Sink};
use crate::terminal::escaped;
use crate::walking::{Entry, Listing};

/// More threads that map files would pass the limit on memory, and contend for the address space.
const MOST_MAPPING_THREADS: usize = 2;

/// What is looked for.
pub enum Search<'a> {
    Lines {
        matcher: Box<Matcher<'a>>,
        watch: Box<Watch<'a>>,
        /// Whether a pattern looks like bases.
        seeks_bases: bool,
    },
    Sequences(&'a Motifs<'a>),
}

/// A file that is searched in parts, with their tallies so far.
pub struct CutFile {
    path: PathBuf,
    extent: Extent,
    selected: AtomicU64,
    matches: AtomicU64,
}

pub enum Job {
    Whole(Entry),
    /// The one or two files of `--paired`.
    Pairs(Vec<PathBuf>),
    Part {
        stretch: FileRange,
        whole: Arc<CutFile>,
        records: Option<fasta::Part>,
    },
}

#[derive(Clone, Copy)]
enum Input<'a> {
    Standard,
    /// A path, with its listing if a walk has found it.
    File(&'a Path, Option<&'a Listing>),
}

impl Input<'_> {
    fn named(path: &Path) -> Input<'_> {
        if path.as_os_str() == "-" { Input::Standard } else { Input::File(path, None) }
    }
}

struct Opened<'s> {
    source: Source<'s>,
    /// The length of a regular file.
    len: Option<u64>,
    marked: Option<Marked>,
}

pub struct Runner<'a> {
    args: &'a Args,
    search: Search<'a>,
    style: Style<'a>,
    threads: usize,
    /// The regular file that lines are printed to. Searching it would never end.
    output: Option<Extent>,
}

fn name_of(path: &Path, in_folder: bool) -> &[u8] {
    if path.as_os_str() == "-" && !in_folder {
        b"(standard input)"
    } else {
        path.as_os_str().as_encoded_bytes()
    }
}

/// The file of a standard stream, if it is a regular one.
fn regular(handle: io::Result<Handle>) -> Option<Extent> {
    Extent::of(handle.ok()?.as_file().try_clone().ok()?.into())
}

fn open_file(path: &Path, folder: Option<&Folder>) -> io::Result<File> {
    if let Some(file) = folder.and_then(|folder| folder.open_file(path)) {
        return Ok(file);
    }
    // Windows refuses to open a folder, with an error that does not say why.
    File::open(path).map_err(|error| {
        if cfg!(windows) && path.is_dir() { io::ErrorKind::IsADirectory.into() } else { error }
    })
}

/// Mapped pages count as memory, so only the job that has the turn maps its file.
fn map_if_first(source: &mut Source, printer: &Printer) {
    if !source.ended() && printer.sink.has_turn() {
        source.prefer_mapping();
    }
}

/// Has the printer's sink confirm that the file is intact before it writes anything.
fn guard(printer: &mut Printer, extent: Extent) {
    let name = escaped(printer.name).to_string();
    printer
        .sink
        .guard(Box::new(move || extent.intact_len().map(drop).map_err(|error| format!("{name}: {error}"))));
}

impl<'a> Runner<'a> {
    pub fn new(args: &'a Args, search: Search<'a>, style: Style<'a>, threads: usize) -> Self {
        let feeds_back = args.report().prints_content() && args.max_count().is_none_or(|count| count > 1);
        Runner { args, search, style, threads, output: regular(Handle::stdout()).filter(|_| feeds_back) }
    }

    pub fn jobs(&self, entry: Entry) -> Box<dyn Iterator<Item = Job> + Send> {
        let args = self.args;
        let independent = (args.context().is_none() || args.passes_through()) && args.max_count().is_none();
        if let Entry::Named(path) = &entry
            && self.threads > 1
            && independent
            && !(args.hex || args.skip_binary || path.as_os_str() == "-")
            && path.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() >= SHORTEST_CUT)
            && let Some(extent) = File::open(path).ok().and_then(|file| Extent::of(file.into()))
            && !self.is_output(&extent)
            && args.layers().leave_alone(&extent.file)
        {
            let file = extent.file.clone();
            let len = extent.len;
            let whole =
                Arc::new(CutFile { path: path.clone(), extent, selected: 0.into(), matches: 0.into() });
            if let Search::Sequences(motifs) = &self.search {
                if let Some(parts) = fasta::cut(args, motifs, file, len) {
                    return Box::new(parts.map(move |(stretch, part)| Job::Part {
                        stretch,
                        whole: whole.clone(),
                        records: Some(part),
                    }));
                }
            } else if let Some(parts) = reading::cut(file, len, args.passes_through()) {
                return Box::new(parts.map(move |stretch| Job::Part {
                    stretch,
                    whole: whole.clone(),
                    records: None,
                }));
            }
        }
        Box::new(iter::once(Job::Whole(entry)))
    }

    pub fn run(&self, job: Job, sink: &mut Sink, storage: &mut Vec<u8>) {
        reading::forget_faults();
        let (path, in_folder) = match &job {
            Job::Part { whole, .. } => (&whole.path, false),
            Job::Pairs(paths) => (&paths[0], false),
            Job::Whole(Entry::Named(path)) => (path, false),
            Job::Whole(Entry::Found(path, _) | Entry::Unreadable(path, _) | Entry::Warning(path, _)) => {
                (path, true)
            }
        };
        let printer = &mut Printer::new(sink, &self.style, name_of(path, in_folder), in_folder);
        let searched = match &job {
            Job::Part { stretch, whole, records } => {
                Ok(self.search_part(stretch.clone(), whole, records.as_ref(), printer, storage))
            }
            Job::Pairs(paths) => self.search_pairs(paths, printer),
            Job::Whole(Entry::Unreadable(_, error)) => return printer.fail_to_read(error),
            Job::Whole(Entry::Warning(..)) if self.args.no_messages => return,
            Job::Whole(Entry::Warning(_, cause)) => return printer.remark(cause),
            Job::Whole(Entry::Found(_, listing)) => {
                self.search_file(Input::File(path, Some(listing)), printer, storage)
            }
            Job::Whole(Entry::Named(_)) => {
                let input = Input::named(path);
                // A pipe may block or lose its bytes, so it is opened only when it is sure to be wanted.
                let may_block = matches!(input, Input::Standard) || !path.is_file();
                if may_block && printer.sink.wait_for_turn().is_err() {
                    return;
                }
                self.search_file(input, printer, storage)
            }
        };
        match searched {
            Ok(true) if self.args.quiet => printer.sink.note(Note::End),
            Ok(_) => {}
            Err(error) => printer.fail_to_read(&error),
        }
    }

    fn is_output(&self, input: &Extent) -> bool {
        let handle = |extent: &Extent| Handle::from_file(extent.file.try_clone().ok()?).ok();
        let same_inode = self.output.as_ref().filter(|output| output.inode == input.inode);
        same_inode.and_then(handle).is_some_and(|output| Some(output) == handle(input))
    }

    /// Opens a file, or standard input, with its layers.
    fn open<'s>(
        &self,
        input: Input,
        printer: &mut Printer,
        storage: &'s mut Vec<u8>,
    ) -> io::Result<Opened<'s>> {
        let (mut source, mut extent) = match input {
            Input::Standard => {
                (Source::new(Box::new(io::stdin()), None, 0, storage), regular(Handle::stdin()))
            }
            Input::File(path, listing) => {
                let folder = listing.and_then(|listing| listing.folder.as_deref());
                let file = Arc::new(open_file(path, folder)?);
                let mut source = Source::new(Box::new(file.clone()), None, 0, storage);
                // Most files of a walk are short, and reading to the end is quicker than asking for the length.
                let may_be_output = |inode| self.output.as_ref().is_some_and(|output| output.inode == inode);
                let is_read = listing.is_some_and(|listing| {
                    !may_be_output(listing.inode)
                        && source.read_if_short(folder.is_some_and(Folder::is_local))
                });
                (source, if is_read { None } else { Extent::of(file) })
            }
        };
        if extent.as_ref().is_some_and(|extent| self.is_output(extent)) {
            return Err(io::Error::other("input file is also the output"));
        }
        // Standard input may stand anywhere in its file, so it is only read, and watched for shrinking.
        if let Some(redirected) = extent.take_if(|_| matches!(input, Input::Standard)) {
            guard(printer, redirected);
        }
        let len = extent.as_ref().map(|extent| extent.len);
        source.file.clone_from(&extent);
        let marked = self.args.layers().apply(&mut source);
        // Most files have been read whole by now, and can no longer change what is found.
        if let Some(extent) = extent.filter(|extent| !source.ended() || source.position() < extent.len) {
            guard(printer, extent);
        }
        Ok(Opened { source, len, marked: marked? })
    }

    /// Returns whether a pair was selected.
    fn search_pairs<'p>(&self, paths: &'p [PathBuf], printer: &mut Printer<'p, '_>) -> io::Result<bool> {
        let Search::Sequences(motifs) = &self.search else { return Ok(false) };
        let mut storages = [Vec::new(), Vec::new()];
        let mut files = Vec::new();
        for (path, storage) in paths.iter().zip(&mut storages) {
            printer.name = name_of(path, false);
            files.push((printer.name, self.open(Input::named(path), printer, storage)?.source));
        }
        let tally = fasta::search_pairs(
            self.args,
            motifs,
            files.iter_mut().map(|(name, source)| (*name, source)).collect(),
            printer,
        );
        let _ = printer.summary(tally.selected, tally.matches);
        for (name, source) in &mut files {
            printer.name = name;
            self.close(source, 0, tally, printer);
        }
        Ok(tally.selected > 0)
    }

    /// Returns whether something was selected.
    fn search_file(&self, input: Input, printer: &mut Printer, storage: &mut Vec<u8>) -> io::Result<bool> {
        let Opened { ref mut source, len, marked } = self.open(input, printer, storage)?;
        let is_skipped = self.args.skip_binary && packmatch::bytes::memchr(0, source.bytes()).is_some();
        let tally = match &self.search {
            Search::Lines { matcher, watch, .. } => {
                self.give_first_hints(source.bytes(), printer);
                let mut search = LineSearch::new(self.args, matcher, watch, printer, len);
                if !is_skipped {
                    map_if_first(source, search.printer);
                    search.run(source);
                } else if self.args.passes_through() {
                    let _ = search.pass_unchanged(source);
                }
                let tally = search.tally;
                if let Some(marked) = marked {
                    self.warn_of_decoding(&marked, matcher, tally, printer);
                }
                tally
            }
            Search::Sequences(_) if is_skipped => Tally::default(),
            Search::Sequences(motifs) => {
                if let Some(hint) = hints::of_start(self.args, source.bytes()) {
                    hint.give(printer);
                }
                map_if_first(source, printer);
                fasta::search(self.args, motifs, source, &fasta::Part::default(), printer, len)
                    .unwrap_or_default()
            }
        };
        let _ = printer.summary(tally.selected, tally.matches);
        self.close(source, 0, tally, printer);
        Ok(tally.selected > 0)
    }

    /// Warns of what a file's byte-order mark has done to a search of its lines.
    fn warn_of_decoding(&self, marked: &Marked, matcher: &Matcher, tally: Tally, printer: &mut Printer) {
        if self.args.passes_through() {
            printer.warn("filter", &format!("it is {}, and is printed as UTF-8", marked.encoding.name()));
        }
        if (tally.selected == 0 || self.args.invert_match)
            && let Some(hint) = Watch::of_mark(matcher, marked.encoding, &marked.raw_start)
        {
            hint.give(printer);
        }
    }

    /// Returns whether a line was selected.
    fn search_part(
        &self,
        part: FileRange,
        whole: &CutFile,
        records: Option<&fasta::Part>,
        printer: &mut Printer,
        storage: &mut Vec<u8>,
    ) -> bool {
        let start = part.rest.start;
        let is_last = part.rest.end == u64::MAX;
        let file = whole.extent.up_to(part.rest.end);
        guard(printer, file.clone());
        if start > 0 {
            printer.sink.continue_file();
        }
        let is_settled = self.args.report().needs_one_match() && whole.selected.load(Relaxed) > 0;
        let reader: Reader = if is_settled { Box::new(io::empty()) } else { Box::new(part) };
        let source = &mut Source::new(reader, Some(file), start, storage);
        if !is_settled && self.threads <= MOST_MAPPING_THREADS {
            source.prefer_mapping();
        }
        source.fill(0);
        let (matcher, watch) = match &self.search {
            Search::Lines { matcher, watch, .. } => (matcher, watch),
            Search::Sequences(motifs) => {
                let tally = records.and_then(|part| {
                    fasta::search(self.args, motifs, source, part, printer, Some(whole.extent.len))
                });
                let _ = tally.map(|tally| printer.summary(tally.selected, tally.matches));
                self.close(source, start, tally.unwrap_or_default(), printer);
                return false;
            }
        };
        if start == 0 {
            self.give_first_hints(source.bytes(), printer);
        }
        printer.continues_file = start > 0;
        let mut search = LineSearch::new(self.args, matcher, watch, printer, Some(whole.extent.len));
        search.run(source);
        let tally = search.tally;
        let lines = search.lines_passed();
        printer.sink.note(Note::Lines((!is_last).then_some(lines)));
        whole.selected.fetch_add(tally.selected, Relaxed);
        whole.matches.fetch_add(tally.matches, Relaxed);
        // Waiting for the turn orders this thread after those of the other parts.
        if is_last && printer.sink.wait_for_turn().is_ok() {
            let _ = printer.summary(whole.selected.load(Relaxed), whole.matches.load(Relaxed));
        }
        self.close(source, start, tally, printer);
        tally.selected > 0
    }

    fn give_first_hints(&self, start: &[u8], printer: &mut Printer) {
        let start = &start[..start.len().min(READ_LEN)];
        let Search::Lines { watch, seeks_bases, .. } = &self.search else { return };
        let wrapped = || seeks_bases.then(|| fasta::hint_for_wrapped(start)).flatten();
        if let Some(hint) =
            hints::of_start(self.args, start).or_else(|| watch.of_start(start)).or_else(wrapped)
        {
            hint.give(printer);
        }
    }

    fn close(&self, source: &mut Source, start: u64, tally: Tally, printer: &mut Printer) {
        printer.sink.outcome().selected |= tally.selected > 0;
        printer.sink.outcome().bytes_read += source.position() - start;
        let Findings { malformed_as, garbled_by } =
            *source.trace.decoding.lock().unwrap_or_else(PoisonError::into_inner);
        // A few characters of several bytes can be valid UTF-8 by chance, and a match then shows that they are none.
        let is_chance = |encoding: &&'static Encoding| {
            !encoding.is_single_byte() && malformed_as.is_none() && tally.selected > 0
        };
        if let Some(name) = garbled_by.filter(|encoding| !is_chance(encoding)).map(Encoding::name) {
            let message =
                format!("it is valid UTF-8, which --encoding {name} garbles; search it without that flag");
            printer.warn("garbled", &message);
        } else if let Some(name) = malformed_as.map(Encoding::name) {
            printer.warn(
                "decoding",
                &format!(
                    "bytes that are not {name} were read as U+FFFD; --encoding none searches the raw bytes"
                ),
            );
        }
        if let Some(error) = source.take_error() {
            printer.fail_to_read(&error);
            printer.sink.note(Note::Abandon);
        } else if source.ended() && source.trace.lacks_end_marker.load(Relaxed) {
            printer.remark(MISSING_END_MARKER);
        }
    }
}
