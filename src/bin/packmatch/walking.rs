//! Lists the files to search, as grep chooses them. Each folder's entries come in the order of their names.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, mpsc};
use std::{io, iter};

use globset::{GlobBuilder, GlobMatcher};
use ignore::{DirEntry, WalkBuilder};

use crate::args::{Args, NameRule};

const LOOP: &str = "recursive directory loop";

pub enum Entry {
    /// Named on the command line, so it may be of any kind.
    Named(PathBuf),
    /// A regular file in a folder.
    Found(PathBuf),
    Unreadable(PathBuf, io::Error),
    /// Worth a warning: a link to a folder that holds it, or a folder with a bad rule for git.
    Warning(PathBuf, String),
}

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

    pub fn entries<'a>(
        self: &'a Arc<Self>,
        operands: &'a [OsString],
    ) -> Box<dyn Iterator<Item = Entry> + Send + 'a> {
        match operands {
            [] if self.recursive => Box::new(self.walk(Path::new("."), "./")),
            [] => self.operand(OsStr::new("-")),
            _ => Box::new(operands.iter().flat_map(|operand| self.operand(operand))),
        }
    }

    fn operand<'a>(self: &'a Arc<Self>, operand: &OsStr) -> Box<dyn Iterator<Item = Entry> + Send + 'a> {
        let path = Path::new(operand);
        match (operand != "-").then(|| path.metadata().ok()).flatten().map(|metadata| metadata.is_dir()) {
            Some(is_folder) if !self.admits(is_folder, |glob| matches_an_ending(glob, path)) => {
                Box::new(iter::empty())
            }
            Some(true) if self.recursive => Box::new(self.walk(path, "")),
            _ => Box::new(iter::once(Entry::Named(path.into()))),
        }
    }

    /// Decides which entries under `root` are visited. A folder that would begin a loop is sent to `loops` instead.
    fn entry_filter(
        self: &Arc<Self>,
        root: &Path,
        loops: mpsc::Sender<PathBuf>,
    ) -> impl Fn(&DirEntry) -> bool + use<> {
        let walker = self.clone();
        let ancestors = Mutex::new(vec![if self.follows_links { real(root) } else { root.into() }]);
        move |entry: &DirEntry| {
            let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
            if !walker.admits(is_folder, |glob| glob.is_match(entry.file_name()))
                || (walker.reads_ignore_files && entry.file_name() == ".git")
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
                    let _ = loops.send(entry.path().to_owned());
                    return false;
                }
                ancestors.push(real);
            }
            true
        }
    }

    /// Lists the files under `root`. Devices, pipes and sockets are skipped, since reading them may never end.
    fn walk<'a>(
        self: &'a Arc<Self>,
        root: &Path,
        hidden_prefix: &'a str,
    ) -> impl Iterator<Item = Entry> + use<'a> {
        let (loops, looped) = mpsc::channel();
        let admits = self.entry_filter(root, loops);
        let git = self.reads_ignore_files;
        let given = root.to_owned();
        // Git anchors a global rule at the repository's root. The library does that only for whole paths.
        let root = if git { real(root) } else { root.to_owned() };
        let mut builder = WalkBuilder::new(&root);
        if git {
            builder
                .current_dir(root.ancestors().find(|folder| folder.join(".git").exists()).unwrap_or(&root));
        }
        let walked = root.clone();
        builder.standard_filters(false).parents(git).git_ignore(git).git_exclude(git).git_global(git);
        // Entries of one folder share all but their names, and whole paths are the cheaper to get.
        builder.follow_links(self.follows_links).sort_by_file_path(|a, b| a.as_os_str().cmp(b.as_os_str()));
        let entries = builder.filter_entry(admits).build().map(Some).chain([None]).flat_map(move |found| {
            let entry = found.and_then(|found| match found {
                Ok(entry) if entry.file_type().is_some_and(|kind| kind.is_file()) => {
                    Some(Entry::Found(entry.into_path()))
                }
                Ok(entry) => {
                    entry.error().map(|error| Entry::Warning(entry.path().into(), error.to_string()))
                }
                Err(error) => self.entry_for_error(&root, error),
            });
            Vec::from_iter(looped.try_iter().map(|path| Entry::Warning(path, LOOP.into())))
                .into_iter()
                .chain(entry)
        });
        entries.map(move |mut entry| {
            let (Entry::Named(path)
            | Entry::Found(path)
            | Entry::Unreadable(path, _)
            | Entry::Warning(path, _)) = &mut entry;
            if git && let Ok(within) = path.strip_prefix(&walked) {
                *path = if within == Path::new("") { given.clone() } else { given.join(within) };
            }
            if !hidden_prefix.is_empty()
                && let Ok(short) = path.strip_prefix(hidden_prefix)
                && short != Path::new("")
            {
                *path = short.to_owned();
            }
            entry
        })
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
