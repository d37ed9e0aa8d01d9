//! Lists the files to search, as grep chooses them. Each folder's entries come in the order of their names.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::{io, iter};

use globset::{GlobBuilder, GlobMatcher};
use walkdir::{DirEntry, WalkDir};

pub enum Entry {
    /// Named on the command line, so it may be of any kind.
    Named(PathBuf),
    /// A regular file in a folder.
    Found(PathBuf),
    Unreadable(PathBuf, io::Error),
    /// A link to a folder that holds it.
    Loop(PathBuf),
}

pub struct Walker {
    /// Each with whether it includes. The last that matches decides.
    name_rules: Vec<(GlobMatcher, bool)>,
    excluded_folders: Vec<GlobMatcher>,
    recursive: bool,
    follows_links: bool,
}

/// Reads a glob as `fnmatch` does: without braces, and with the usual named classes.
fn glob(source: &str) -> Result<GlobMatcher, String> {
    let classes =
        [("digit", "0-9"), ("lower", "a-z"), ("upper", "A-Z"), ("alpha", "a-zA-Z"), ("alnum", "0-9a-zA-Z")];
    let plain = source.replace('{', r"\{").replace('}', r"\}").replace("**", "*");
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

impl Walker {
    pub fn new(
        name_rules: &[(String, bool)],
        excluded_folders: &[String],
        recursive: bool,
        follows_links: bool,
    ) -> Result<Walker, String> {
        let rule = |(source, includes): &(String, bool)| Ok((glob(source)?, *includes));
        Ok(Walker {
            name_rules: name_rules.iter().map(rule).collect::<Result<_, String>>()?,
            excluded_folders: excluded_folders
                .iter()
                .map(|own| glob(own.trim_end_matches('/')))
                .collect::<Result<_, _>>()?,
            recursive,
            follows_links,
        })
    }

    fn admits(&self, is_folder: bool, matches: impl Fn(&GlobMatcher) -> bool) -> bool {
        if is_folder {
            return !self.excluded_folders.iter().any(matches);
        }
        let unless_included = self.name_rules.first().is_none_or(|rule| !rule.1);
        self.name_rules.iter().rfind(|rule| matches(&rule.0)).map_or(unless_included, |rule| rule.1)
    }

    pub fn entries<'a>(&'a self, operands: &'a [OsString]) -> Box<dyn Iterator<Item = Entry> + Send + 'a> {
        match operands {
            [] if self.recursive => Box::new(self.walk(Path::new("."), "./")),
            [] => self.operand(OsStr::new("-")),
            _ => Box::new(operands.iter().flat_map(|operand| self.operand(operand))),
        }
    }

    fn operand<'a>(&'a self, operand: &OsStr) -> Box<dyn Iterator<Item = Entry> + Send + 'a> {
        let path = Path::new(operand);
        match (operand != "-").then(|| path.metadata().ok()).flatten().map(|own| own.is_dir()) {
            Some(is_folder) if !self.admits(is_folder, |glob| matches_an_ending(glob, path)) => {
                Box::new(iter::empty())
            }
            Some(true) if self.recursive => Box::new(self.walk(path, "")),
            _ => Box::new(iter::once(Entry::Named(path.into()))),
        }
    }

    /// Devices, pipes and sockets are skipped, since reading them may never end.
    fn walk<'a>(&'a self, root: &Path, unsaid: &'a str) -> impl Iterator<Item = Entry> + use<'a> {
        let admits = move |entry: &DirEntry| {
            entry.depth() == 0
                || self.admits(entry.file_type().is_dir(), |glob| glob.is_match(entry.file_name()))
        };
        let short = move |path: &Path| match unsaid {
            "" => path.to_owned(),
            _ => path.strip_prefix(unsaid).unwrap_or(path).to_owned(),
        };
        // Entries of one folder share all but their names, and whole paths are the cheaper to get.
        let by_name = |a: &DirEntry, b: &DirEntry| a.path().as_os_str().cmp(b.path().as_os_str());
        let entries = WalkDir::new(root).follow_links(self.follows_links).sort_by(by_name);
        let (root, mut entries, mut ancestors) =
            (root.to_owned(), entries.into_iter().filter_entry(admits), Vec::new());
        let next = move || {
            Some(match entries.next()? {
                // The library sees a loop only at a link, but a link can also lead above a folder.
                Ok(entry) if self.follows_links && entry.file_type().is_dir() => {
                    let real = entry.path().canonicalize().unwrap_or_else(|_| entry.path().into());
                    ancestors.truncate(entry.depth());
                    let is_loop = ancestors.contains(&real);
                    ancestors.push(real);
                    is_loop.then(|| entries.skip_current_dir()).map(|()| Entry::Loop(short(entry.path())))
                }
                Ok(entry) => entry.file_type().is_file().then(|| Entry::Found(short(entry.path()))),
                Err(error) => self.fault(short(error.path().unwrap_or(&root)), error),
            })
        };
        iter::from_fn(next).flatten()
    }

    fn fault(&self, path: PathBuf, error: walkdir::Error) -> Option<Entry> {
        let matches = |glob: &GlobMatcher| path.file_name().is_some_and(|name| glob.is_match(name));
        self.admits(path.is_dir(), matches).then(|| match error.into_io_error() {
            Some(error) => Entry::Unreadable(path, error),
            None => Entry::Loop(path),
        })
    }
}
