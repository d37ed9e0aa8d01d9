//! Reads options' values as getopt does. clap would drop the `=` of `-e=`, and take `-f -name` for two flags.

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
