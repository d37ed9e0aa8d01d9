//! Writes text as a JSON string, by copying what lies between the bytes that need an escape.

use std::fmt::Write;

use packmatch::bytes::ByteSet;

const NEEDS_ESCAPE: ByteSet = ByteSet::new(b"\"\\").with_range(0..=0x1F);

fn json_string(text: &str) -> Result<String, std::fmt::Error> {
    let mut json = String::from('"');
    let mut copied = 0;
    for offset in NEEDS_ESCAPE.find_iter(text.as_bytes()) {
        // The members are ASCII, so each offset lies between characters.
        json.push_str(&text[copied..offset]);
        match text.as_bytes()[offset] {
            b'\n' => json.push_str("\\n"),
            byte @ (b'"' | b'\\') => write!(json, "\\{}", char::from(byte))?,
            control => write!(json, "\\u{control:04x}")?,
        }
        copied = offset + 1;
    }
    Ok(json + &text[copied..] + "\"")
}

fn main() -> std::fmt::Result {
    println!("{}", json_string("\"Grüße\"\tfrom C:\\temp\n")?);
    Ok(())
}
