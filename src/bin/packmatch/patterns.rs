//! Gathers patterns from arguments and from files as people save them.

use std::borrow::Cow;
use std::io::{self, Read};
use std::path::Path;

use packmatch::dictionary::Dictionary;

use crate::args::Args;
use crate::input::{Decoding, marked_encoding, open_raw};
use crate::{complain, terminal};

/// Room for the largest dictionary in UTF-16.
const LONGEST_FILE: u64 = 2 * Dictionary::MAX_TOTAL_LEN as u64;

/// Those of `-e`, then those of `-f`.
pub fn gather(args: &Args) -> Result<Vec<Vec<u8>>, String> {
    let mut patterns = Vec::new();
    for argument in &args.patterns {
        // As in grep, a newline separates patterns. In a signature it is white space.
        patterns.extend(
            argument.as_encoded_bytes().split(|&byte| byte == b'\n' && !args.hex).map(<[u8]>::to_vec),
        );
    }
    for path in &args.pattern_files {
        let lines = read_file(path, args.encoding)
            .map_err(|error| format!("{}: {error}", terminal::shown(path.as_os_str())))?;
        if lines.is_empty() {
            complain(format_args!("{}: warning: it holds no patterns", terminal::shown(path.as_os_str())));
        }
        patterns.extend(lines);
    }
    let unfolded = |chunk: std::str::Utf8Chunk| {
        !chunk.invalid().is_empty()
            || chunk.valid().chars().any(|c| !c.is_ascii() && (c.is_lowercase() || c.is_uppercase()))
    };
    if args.ignore_case
        && let Some(pattern) = patterns.iter().find(|pattern| pattern.utf8_chunks().any(unfolded))
    {
        complain(format_args!(
            "warning: -i ignores the case of ASCII letters only, and '{}' has others",
            terminal::escaped(pattern)
        ));
    }
    Ok(patterns)
}

fn read_file(path: &Path, decoding: Option<Decoding>) -> io::Result<Vec<Vec<u8>>> {
    let ((source, len), mut bytes) = (open_raw(path.as_os_str())?, Vec::new());
    if len > Some(LONGEST_FILE)
        || source.take(LONGEST_FILE + 1).read_to_end(&mut bytes)? as u64 > LONGEST_FILE
    {
        return Err(io::Error::other(format!("a pattern file may have at most {} MiB", LONGEST_FILE >> 20)));
    }
    let text = decode(&bytes, decoding.unwrap_or(Decoding::Auto))?;
    let line_end = if text.contains(&b'\n') { b'\n' } else { b'\r' };
    let lines = text.split(|&byte| byte == line_end).filter(|line| !line.trim_ascii().is_empty());
    Ok(lines
        .map(|line| {
            line[..line.len() - line.iter().rev().take_while(|&&byte| byte == b'\r').count()].to_vec()
        })
        .collect())
}

/// A mark decides. Without one, `--encoding` applies to what is not UTF-8, and otherwise bytes stay raw.
fn decode(bytes: &[u8], decoding: Decoding) -> io::Result<Cow<'_, [u8]>> {
    let nuls = |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let looks_like_utf16 = bytes.len() >= 4 && nuls(0).abs_diff(nuls(1)) > bytes.len() / 3;
    let (encoding, body) = match (marked_encoding(bytes)?, decoding) {
        (Some((encoding, mark_len)), _) if encoding == encoding_rs::UTF_8 => {
            return Ok(bytes[mark_len..].into());
        }
        (Some((encoding, mark_len)), _) => (encoding, &bytes[mark_len..]),
        (None, Decoding::From(encoding)) if looks_like_utf16 || str::from_utf8(bytes).is_err() => {
            (encoding, bytes)
        }
        (None, Decoding::Auto) if looks_like_utf16 => {
            return Err(io::Error::other(
                "it looks like UTF-16 without a byte-order mark; save it as UTF-8, or use --encoding none if the NUL bytes are meant",
            ));
        }
        (None, _) => return Ok(bytes.into()),
    };
    let text = encoding.decode_without_bom_handling_and_without_replacement(body);
    text.map(|text| text.into_owned().into_bytes().into())
        .ok_or_else(|| io::Error::other(format!("it is not valid {}", encoding.name())))
}
