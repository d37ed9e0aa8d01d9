//! Reads arguments as a Unix shell and getopt would. clap would drop the `=` of `-e=`, and take `-f -name` for two flags.

use std::ffi::{OsStr, OsString};

use clap::{Arg, Command};
use clap_lex::OsStrExt;

/// Writes every option that has a value as `--name=value`, and `-N` as `--context=N`.
pub fn spell_out(command: &Command, mut words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let option_with_value = |is_named: &dyn Fn(&Arg) -> bool| {
        let mut options = command.get_arguments().filter(|arg| arg.get_action().takes_values());
        options.find(|arg| is_named(arg) && !arg.is_require_equals_set()).and_then(Arg::get_long)
    };
    let joined = |name: &str, value: Option<OsString>| {
        let mut word = OsString::from(format!("--{name}"));
        word.extend(value.iter().flat_map(|value| [OsStr::new("="), value]));
        word
    };
    let mut spelt = Vec::from_iter(words.next());
    while let Some(word) = words.next() {
        match word.as_encoded_bytes() {
            b"--" => return spelt.into_iter().chain([word]).chain(words).collect(),
            [b'-', b'-', name @ ..] => {
                match option_with_value(&|arg| arg.get_long().map(str::as_bytes) == Some(name)) {
                    Some(name) => spelt.push(joined(name, words.next())),
                    None => spelt.push(word),
                }
            }
            [b'-', _, ..] => {
                let mut rest = word.strip_prefix("-").unwrap_or_default();
                while let Some(chunk) = rest.as_encoded_bytes().utf8_chunks().next() {
                    let text = chunk.valid();
                    let digits = chunk.valid().bytes().take_while(u8::is_ascii_digit).count();
                    let Some(letter) = text.chars().next() else {
                        spelt.push(word.clone());
                        break;
                    };
                    let flag = &text[..digits.max(letter.len_utf8())];
                    rest = rest.strip_prefix(flag).unwrap_or_default();
                    if let Some(name) = option_with_value(&|arg| arg.get_short() == Some(letter)) {
                        spelt.push(joined(
                            name,
                            if rest.is_empty() { words.next() } else { Some(rest.into()) },
                        ));
                        break;
                    }
                    spelt.push(match letter {
                        '0'..='9' => joined("context", Some(flag.into())),
                        '-' => word.clone(),
                        _ => format!("-{flag}").into(),
                    });
                }
            }
            _ => spelt.push(word),
        }
    }
    spelt
}

/// Replaces each file name that has `*` or `?` with the names that it matches, since Windows' shells leave that to the
/// program. One that matches none stays, and so gets an error.
#[cfg(windows)]
pub fn expand_globs(files: Vec<OsString>) -> Vec<OsString> {
    let options = glob::MatchOptions { case_sensitive: false, ..glob::MatchOptions::new() };
    let matches_of = |file: &OsStr| {
        // Brackets are ordinary in Windows' names, and a verbatim path starts with a `?` of its own.
        let name = file.to_str().filter(|name| name.trim_start_matches(r"\\?\").contains(['*', '?']))?;
        let paths = glob::glob_with(&name.replace('[', "[[]").replace("**", "*"), options).ok()?;
        let names = paths.map(|path| path.unwrap_or_else(|error| error.path().into()).into_os_string());
        Some(Vec::from_iter(names)).filter(|names| !names.is_empty())
    };
    files.into_iter().flat_map(|file| matches_of(&file).unwrap_or_else(|| vec![file])).collect()
}

/// The shell has done it.
#[cfg(not(windows))]
pub fn expand_globs(files: Vec<OsString>) -> Vec<OsString> {
    files
}
