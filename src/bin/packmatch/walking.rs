//! Lists the files to search, as grep chooses them. Each folder's entries come in the order of their names.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, mpsc};
use std::{io, iter};

use globset::{GlobBuilder, GlobMatcher};
use ignore::{DirEntry, WalkBuilder};

use crate::args::{Args, NameRule};
use crate::folder::{Folder, Folders};

const LOOP: &str = "recursive directory loop";

pub enum Entry {
    /// Named on the command line, so it may be of any kind.
    Named(PathBuf),
    /// A regular file in a folder.
    Found(PathBuf, Listing),
    Unreadable(PathBuf, io::Error),
    /// Worth a warning: a link to a folder that holds it, or a folder with a bad rule for git.
    Warning(PathBuf, String),
}

/// What a walk knows of a file, which spares calls to the system.
pub struct Listing {
    pub folder: Option<Arc<Folder>>,
    /// It is 0 where the system has no such numbers.
    pub inode: u64,
}

impl Entry {
    /// The same entry, with `new` in the place of the folder `old` at the start of its path.
    fn moved(mut self, old: &Path, new: &Path) -> Entry {
        let (Entry::Named(path)
        | Entry::Found(path, _)
        | Entry::Unreadable(path, _)
        | Entry::Warning(path, _)) = &mut self;
        match path.strip_prefix(old) {
            Ok(within) if !within.as_os_str().is_empty() => *path = new.join(within),
            Ok(_) if !new.as_os_str().is_empty() => *path = new.into(),
            _ => {}
        }
        self
    }
}

/// What a walk leaves out, and tells of.
enum Skipped {
    Loop(PathBuf),
    /// It gets a walk of its own.
    Repository(PathBuf),
}

/// Where git's rules come from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum GitRules {
    None,
    /// The walk reads them in every folder, which takes four calls to the system for each.
    Read,
    /// The walk is outside any repository, so none apply until it meets one.
    Awaited,
}

/// The names that make their folder a repository.
const REPOSITORY_MARKS: [&str; 2] = [".git", ".jj"];

type Entries<'a> = Box<dyn Iterator<Item = Entry> + Send + 'a>;

pub struct Walker {
    /// The last rule that matches decides.
    name_rules: Vec<NameRule<GlobMatcher>>,
    excluded_folders: Vec<GlobMatcher>,
    recursive: bool,
    follows_links: bool,
    reads_ignore_files: bool,
}

/// Reads a glob as `fnmatch` does: without braces, and with the usual named classes.
fn glob(source: &str) -> Result<GlobMatcher, String> {
    let classes =
        [("digit", "0-9"), ("lower", "a-z"), ("upper", "A-Z"), ("alpha", "a-zA-Z"), ("alnum", "0-9a-zA-Z")];
    // On Windows a backslash separates folders, and escapes nothing.
    let plain = source
        .replace(std::path::MAIN_SEPARATOR, "/")
        .replace('{', r"\{")
        .replace('}', r"\}")
        .replace("**", "*");
    let plain =
        classes.iter().fold(plain, |plain, (name, range)| plain.replace(&format!("[:{name}:]"), range));
    let built = GlobBuilder::new(&plain).backslash_escape(true).allow_unclosed_class(true).build();
    built.map(|glob| glob.compile_matcher()).map_err(|error| format!("'{source}': {}", error.kind()))
}

/// On the command line, a glob may match the whole path or what follows any slash.
fn matches_an_ending(glob: &GlobMatcher, path: &Path) -> bool {
    let shorter = |path: &Path| {
        let mut components = path.components();
        components.next().map(|_| components.as_path().to_owned()).filter(|rest| *rest != Path::new(""))
    };
    iter::successors(Some(path.to_owned()), |path| shorter(path)).any(|ending| glob.is_match(ending))
}

#[cfg(unix)]
fn inode_of(entry: &DirEntry) -> u64 {
    entry.ino().unwrap_or(0)
}

#[cfg(not(unix))]
fn inode_of(_: &DirEntry) -> u64 {
    0
}

fn is_repository_mark(path: &Path) -> bool {
    let bytes = path.as_os_str().as_encoded_bytes();
    // The first test is much the quicker.
    REPOSITORY_MARKS.iter().any(|mark| bytes.ends_with(mark.as_bytes()) && path.ends_with(mark))
}

fn real(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

impl Walker {
    pub fn new(args: &Args) -> Result<Arc<Walker>, String> {
        let rule =
            |rule: &NameRule<String>| Ok(NameRule { glob: glob(&rule.glob)?, includes: rule.includes });
        Ok(Arc::new(Walker {
            name_rules: args.name_rules.iter().map(rule).collect::<Result<_, String>>()?,
            excluded_folders: args
                .exclude_dir
                .iter()
                .map(|source| glob(source.trim_end_matches(std::path::is_separator)))
                .collect::<Result<_, _>>()?,
            recursive: args.recursive(),
            follows_links: args.dereference_recursive,
            reads_ignore_files: args.ignore_files,
        }))
    }

    fn admits(&self, is_folder: bool, matches: impl Fn(&GlobMatcher) -> bool) -> bool {
        if is_folder {
            return !self.excluded_folders.iter().any(matches);
        }
        let unless_included = self.name_rules.first().is_none_or(|rule| !rule.includes);
        self.name_rules.iter().rfind(|rule| matches(&rule.glob)).map_or(unless_included, |rule| rule.includes)
    }

    pub fn entries<'a>(self: &'a Arc<Self>, operands: &'a [OsString]) -> Entries<'a> {
        let entries = match operands {
            [] if self.recursive => {
                Box::new(self.walk(Path::new(".")).map(|entry| entry.moved(Path::new("."), Path::new(""))))
            }
            [] => self.operand(OsStr::new("-")),
            _ => Box::new(operands.iter().flat_map(|operand| self.operand(operand))),
        };
        let mut folders = Folders::default();
        Box::new(entries.map(move |mut entry| {
            if let Entry::Found(path, listing) = &mut entry {
                listing.folder = folders.holding(path);
            }
            entry
        }))
    }

    fn operand<'a>(self: &'a Arc<Self>, operand: &OsStr) -> Entries<'a> {
        let path = Path::new(operand);
        match (operand != "-").then(|| path.metadata().ok()).flatten().map(|metadata| metadata.is_dir()) {
            Some(is_folder) if !self.admits(is_folder, |glob| matches_an_ending(glob, path)) => {
                Box::new(iter::empty())
            }
            Some(true) if self.recursive => self.walk(path),
            _ => Box::new(iter::once(Entry::Named(path.into()))),
        }
    }

    /// Decides which entries under `root` are visited.
    fn entry_filter(
        self: &Arc<Self>,
        root: &Path,
        rules: GitRules,
        skipped: mpsc::Sender<Skipped>,
    ) -> impl Fn(&DirEntry) -> bool + use<> {
        let walker = self.clone();
        let ancestors = Mutex::new(vec![if self.follows_links { real(root) } else { root.into() }]);
        // The depth of the entries of a repository that is being skipped, or else 0.
        let skipped_depth = AtomicUsize::new(0);
        move |entry: &DirEntry| {
            if entry.depth() == skipped_depth.load(Relaxed) {
                return false;
            }
            skipped_depth.store(0, Relaxed);
            if rules == GitRules::Awaited && is_repository_mark(entry.path()) {
                skipped_depth.store(entry.depth(), Relaxed);
                let _ = entry.path().parent().map(|folder| skipped.send(Skipped::Repository(folder.into())));
                return false;
            }
            let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
            if !walker.admits(is_folder, |glob| glob.is_match(entry.file_name()))
                || (rules == GitRules::Read && entry.file_name() == ".git")
            {
                return false;
            }
            // The library sees a loop only at a link, but a link can also lead above a folder.
            if is_folder
                && walker.follows_links
                && let Ok(mut ancestors) = ancestors.lock()
            {
                let real = real(entry.path());
                ancestors.truncate(entry.depth());
                if ancestors.contains(&real) {
                    let _ = skipped.send(Skipped::Loop(entry.path().to_owned()));
                    return false;
                }
                ancestors.push(real);
            }
            true
        }
    }

    /// Lists the files under `root`. Devices, pipes and sockets are skipped, since reading them may never end.
    fn walk<'a>(self: &'a Arc<Self>, root: &Path) -> Entries<'a> {
        let is_repository = |folder: &Path| REPOSITORY_MARKS.iter().any(|mark| folder.join(mark).exists());
        let rules = match self.reads_ignore_files {
            false => GitRules::None,
            // A link may lead out of a repository, and only one walk can see that as a loop.
            true if self.follows_links || real(root).ancestors().any(is_repository) => GitRules::Read,
            true => GitRules::Awaited,
        };
        self.walk_by(root, rules)
    }

    fn walk_by<'a>(self: &'a Arc<Self>, given: &Path, rules: GitRules) -> Entries<'a> {
        let (sender, skipped) = mpsc::channel();
        let git = rules == GitRules::Read;
        // Git anchors a global rule at the repository's root. The library does that only for whole paths.
        let root = if git { real(given) } else { given.to_owned() };
        let mut builder = WalkBuilder::new(&root);
        if git {
            builder
                .current_dir(root.ancestors().find(|folder| folder.join(".git").exists()).unwrap_or(&root));
        }
        builder.standard_filters(false).parents(git).git_ignore(git).git_exclude(git).git_global(git);
        // A repository's mark must come before its other entries. Those share all but their names, and whole paths are the
        // cheaper to get.
        let is_late = move |path: &Path| rules != GitRules::Awaited || !is_repository_mark(path);
        builder.sort_by_file_path(move |a, b| (is_late(a), a.as_os_str()).cmp(&(is_late(b), b.as_os_str())));
        builder.follow_links(self.follows_links).filter_entry(self.entry_filter(given, rules, sender));
        let walked = root.clone();
        let entries = builder.build().map(Some).chain([None]).flat_map(move |found| {
            let entry = found.and_then(|found| match found {
                Ok(entry) if entry.file_type().is_some_and(|kind| kind.is_file()) => {
                    let listing = Listing { folder: None, inode: inode_of(&entry) };
                    Some(Entry::Found(entry.into_path(), listing))
                }
                Ok(entry) => {
                    entry.error().map(|error| Entry::Warning(entry.path().into(), error.to_string()))
                }
                Err(error) => self.entry_for_error(&walked, error),
            });
            let entries_for = |skipped| match skipped {
                Skipped::Loop(path) => Box::new(iter::once(Entry::Warning(path, LOOP.into()))),
                Skipped::Repository(path) => self.walk_by(&path, GitRules::Read),
            };
            Vec::from_iter(skipped.try_iter()).into_iter().flat_map(entries_for).chain(entry)
        });
        let given = given.to_owned();
        Box::new(entries.map(move |entry| if git { entry.moved(&root, &given) } else { entry }))
    }

    fn entry_for_error(&self, path: &Path, error: ignore::Error) -> Option<Entry> {
        let is_wanted = |path: &Path| {
            self.admits(path.is_dir(), |glob| path.file_name().is_some_and(|name| glob.is_match(name)))
        };
        match error {
            ignore::Error::WithDepth { err, .. } => self.entry_for_error(path, *err),
            ignore::Error::WithPath { path, err } => self.entry_for_error(&path, *err),
            ignore::Error::Loop { child, .. } => {
                is_wanted(&child).then(|| Entry::Warning(child, LOOP.into()))
            }
            ignore::Error::Io(error) => {
                // The system's own error lies within the walker's.
                let inner = error
                    .get_ref()
                    .and_then(|cause| cause.source()?.downcast_ref::<io::Error>()?.raw_os_error());
                is_wanted(path).then(|| {
                    Entry::Unreadable(path.into(), inner.map_or(error, io::Error::from_raw_os_error))
                })
            }
            error => Some(Entry::Warning(path.into(), error.to_string())),
        }
    }
}
