//! Writes any bytes as a member of JSON.

use std::io::{self, Write};

use base64::prelude::BASE64_STANDARD;
use packmatch::internals::utf8::{CHAR_LEN, continues_char};

/// Writes a JSON member: `key` for UTF-8, and `key_base64` for other bytes.
pub fn json_bytes(out: &mut impl Write, key: &str, bytes: &[u8]) -> io::Result<()> {
    if simdutf8::basic::from_utf8(bytes).is_err() {
        return write!(
            out,
            r#""{key}_base64":"{}""#,
            base64::display::Base64Display::new(bytes, &BASE64_STANDARD)
        );
    }
    write!(out, r#""{key}":""#)?;
    for piece in copied_pieces(bytes) {
        let quoted = serde_json::to_string(&String::from_utf8_lossy(&piece))?;
        // JSON leaves DEL and the C1 controls as they are, but a terminal would act on them.
        for run in quoted[1..quoted.len() - 1].split_inclusive(char::is_control) {
            match run.char_indices().next_back().filter(|(_, last)| last.is_control()) {
                Some((at, control)) => write!(out, "{}\\u{:04x}", &run[..at], u32::from(control))?,
                None => out.write_all(run.as_bytes())?,
            }
        }
    }
    out.write_all(b"\"")
}

/// Short pieces of whole characters. Only a copy is read as `str`, since mapped bytes can change.
pub fn copied_pieces(mut bytes: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    const LEN: usize = 64 << 10;
    std::iter::from_fn(move || {
        let edge = (LEN..bytes.len()).take(CHAR_LEN).find(|&at| !continues_char(bytes[at]));
        bytes
            .split_off(..edge.unwrap_or(bytes.len().min(LEN + CHAR_LEN)))
            .filter(|piece| !piece.is_empty())
            .map(Vec::from)
    })
}
