//! Notices text that the patterns would miss for the way it is stored, and names the flag that helps.

use std::sync::OnceLock;

use encoding_rs::Encoding;
use packmatch::bytes::{memchr, memchr_iter, memchr2};
use packmatch::dictionary::Dictionary;
use packmatch::internals::is_spaceless;
use packmatch::internals::utf8::{complete_len, continues_char};
use packmatch::memmem;
use unicode_normalization::UnicodeNormalization;

use crate::args::Args;
use crate::matching::{Matcher, Supposed, line_start};
use crate::patterns::{Pattern, Patterns};
use crate::printing::Printer;
use crate::reading::{Compression, Decoding, UTF8_BOM, looks_like_utf16};

/// A warning that names the flag that helps.
pub struct Hint {
    /// Only the first hint for each cause is shown.
    cause: &'static str,
    message: String,
    /// Whether the file's contents cannot be searched as was asked. That is an error for each such file.
    is_fatal: bool,
}

impl Hint {
    pub fn new(cause: &'static str, message: impl Into<String>) -> Hint {
        Hint { cause, message: message.into(), is_fatal: false }
    }

    pub fn give(&self, printer: &mut Printer) {
        if self.is_fatal { printer.fail(&self.message) } else { printer.warn(self.cause, &self.message) }
    }
}

/// Archives and compressions that `-z` does not read.
const OTHER_PACKINGS: [(&[u8], &str); 6] = [
    (b"PK\x03\x04", "zip"),
    (b"7z\xBC\xAF\x27\x1C", "7z"),
    (b"Rar!\x1A\x07", "rar"),
    (b"\x04\x22\x4D\x18", "lz4"),
    (b"\x5D\0\0", "lzma"),
    (b"\x1F\x9D\x90", "compress"),
];

/// Whether a file starts as no text does: with a NUL, or with many control characters among bytes that are not UTF-8.
pub fn looks_binary(start: &[u8]) -> bool {
    let sample = &start[..complete_len(&start[..start.len().min(1024)])];
    let is_stray = |byte: &&u8| matches!(byte, 1..7 | 0x10..0x1A | 0x1C..0x20);
    memchr(0, sample).is_some()
        || (simdutf8::basic::from_utf8(sample).is_err()
            && 100 * sample.iter().filter(is_stray).count() > sample.len())
}

/// Says so if a file is still compressed or packed, after any decompression.
fn of_packing(args: &Args, start: &[u8]) -> Option<Hint> {
    // The plain files in a tar archive are searched, so it is no error.
    if args.search_zip && start.get(257..262) == Some(b"ustar") {
        let message = "it is a tar archive, and -z does not read the compressed files inside it; unpack it to search those";
        return Some(Hint::new("tar", message));
    }
    let hint = if let Some(name) = Compression::of(start).map(Compression::name) {
        let remedy = if args.layers().decompress {
            "only the outer layer is undone"
        } else {
            "-z searches its contents"
        };
        Hint::new("compressed", format!("it is compressed with {name}; {remedy}"))
    } else {
        let (_, name) = OTHER_PACKINGS.iter().find(|(magic, _)| start.starts_with(magic))?;
        Hint::new(
            "packed",
            format!("it is packed with {name}, which -z does not read; unpack it to search its contents"),
        )
    };
    Some(Hint { is_fatal: args.search_zip, ..hint })
}

/// What a file's first bytes, after decoding, give away.
pub fn of_start(args: &Args, start: &[u8]) -> Option<Hint> {
    let is_quiet = args.hex || (args.skip_binary && memchr(0, start).is_some());
    let packing = of_packing(args, start).filter(|_| args.search_zip || !is_quiet);
    if is_quiet || packing.is_some() {
        return packing;
    }
    if args.encoding != Some(Decoding::None)
        && let Some(encoding) = looks_like_utf16(start)
    {
        let name = encoding.name().to_ascii_lowercase();
        return Some(Hint::new(
            "wide",
            format!("it looks like UTF-16 without a byte-order mark; --encoding {name} decodes it"),
        ));
    }
    if args.encoding.is_none() && looks_like_utf32(start) {
        return Some(Hint::new("wider", "it looks like UTF-32, which is not supported; convert it to UTF-8"));
    }
    if looks_binary(start) {
        return None;
    }
    if args.line_regexp && !args.loose && args.encoding.is_none() && start.starts_with(UTF8_BOM) {
        return Some(Hint::new(
            "mark",
            "-x takes its byte-order mark for part of the first line; --encoding utf-8 drops it",
        ));
    }
    has_bare_cr_line_ends(start)
        .then(|| Hint::new("cr", "its lines end in CR alone, and are read as one; --cr reads them apart"))
}

fn looks_like_utf32(start: &[u8]) -> bool {
    let is_text = |code_of: fn([u8; 4]) -> u32| {
        let mut codes = start.as_chunks().0.iter().take(64).map(|&bytes| code_of(bytes));
        codes.clone().any(|code| code == 0x0A || code == 0x20)
            && codes.all(|code| {
                char::from_u32(code).is_some_and(|char| !char.is_control() || char.is_ascii_whitespace())
            })
    };
    start.len() >= 8
        && start[..4].contains(&0)
        && (is_text(u32::from_le_bytes) || is_text(u32::from_be_bytes))
}

fn has_bare_cr_line_ends(start: &[u8]) -> bool {
    let Some(first_end) = memchr2(b'\r', b'\n', start).filter(|&at| start[at] == b'\r') else { return false };
    let count = |byte: u8| memchr_iter(byte, start).count();
    let is_bare = start.get(first_end + 1).is_some_and(|&next| next != b'\n') || count(b'\r') > 1;
    is_bare && count(b'\r') > 2 * count(b'\n') && count(0) == 0
}

/// What the patterns make worth watching for in all of the text.
pub struct Watch<'a> {
    args: &'a Args,
    patterns: &'a Patterns<'a>,
    /// Whether a pattern is meant to match UTF-8 beyond ASCII.
    has_utf8: bool,
    not_utf8: Option<Pattern<'a>>,
    /// Characters that only the patterns' other normal forms have, and those forms. They are prepared on first use.
    other_form_chars: OnceLock<Option<Dictionary>>,
    other_forms: OnceLock<Option<Matcher<'static>>>,
    /// The wildcards as `--characters` reads them, if that could differ. They are prepared on first use.
    by_characters: Option<OnceLock<Option<Matcher<'static>>>>,
    /// The patterns in scripts without spaces, as `-w` reads them under `--loose`. They are prepared on first use.
    spaceless_words: OnceLock<Option<Matcher<'static>>>,
}

/// The composed and decomposed forms of `pattern`, where they differ from it.
fn other_forms_of(pattern: Pattern) -> Vec<String> {
    let text = str::from_utf8(pattern.bytes).ok().filter(|text| !text.is_ascii());
    let forms = text.into_iter().flat_map(|text| [text.nfc().collect(), text.nfd().collect::<String>()]);
    forms.filter(|form| form.as_bytes() != pattern.bytes).collect()
}

impl<'a> Watch<'a> {
    pub fn new(args: &'a Args, patterns: &'a Patterns) -> Self {
        let watched = !args.hex && args.encoding != Some(Decoding::None);
        let beyond_ascii = || patterns.iter().filter(|pattern| watched && !pattern.bytes.is_ascii());
        let takes_bytes = |pattern: Pattern| {
            pattern.bytes.contains(&b'?')
                || pattern.bytes.windows(2).any(|pair| pair[0] > 127 && pair[1] == b'+')
        };
        let may_split =
            watched && args.wildcard && !args.counts_characters() && patterns.iter().any(takes_bytes);
        Watch {
            args,
            by_characters: may_split.then(OnceLock::new),
            patterns,
            has_utf8: (watched && (args.ignore_accents || args.loose))
                || beyond_ascii().any(|pattern| str::from_utf8(pattern.bytes).is_ok()),
            not_utf8: beyond_ascii().find(|pattern| str::from_utf8(pattern.bytes).is_err()),
            other_form_chars: OnceLock::new(),
            other_forms: OnceLock::new(),
            spaceless_words: OnceLock::new(),
        }
    }

    /// What a file's first bytes give away, for these patterns.
    pub fn of_start(&self, start: &[u8]) -> Option<Hint> {
        if looks_binary(start) {
            return None;
        }
        if self.has_utf8
            && self.args.encoding.is_none()
            && memmem::find(start, b"\x1B$B").is_some()
            && start.is_ascii()
        {
            return Some(Hint::new("shifts", "it looks like ISO-2022-JP; --encoding iso-2022-jp decodes it"));
        }
        let has_crlf = self.args.line_regexp && memmem::find(start, b"\r\n").is_some();
        (has_crlf && !self.patterns.iter().any(|pattern| pattern.bytes.ends_with(b"\r"))).then(|| {
            Hint::new("crlf", "-x takes the CR of its CRLF line ends for part of each line; --cr drops it")
        })
    }

    /// The hint for a file that has no match when decoded as its mark says.
    pub fn of_mark(matcher: &Matcher, encoding: &'static Encoding, raw_start: &[u8]) -> Option<Hint> {
        // Shorter patterns, and holes that take NUL bytes, match in any UTF-16.
        let is_telling = |bytes: &[u8]| bytes.len() > 2 && !bytes.contains(&0);
        matcher
            .hits(raw_start, |hit| if is_telling(&raw_start[hit.range()]) { Err(()) } else { Ok(()) })
            .err()?;
        let name = encoding.name();
        Some(Hint::new(
            "decoding",
            format!("it starts like {name}, but only its raw bytes match; --encoding none searches those"),
        ))
    }

    /// What a piece of the text gives away. It may begin and, unless it is the last, end within a character.
    #[inline]
    pub fn of_text(&self, matcher: &Matcher, text: &[u8], is_last: bool) -> Option<Hint> {
        if !self.has_utf8 && self.not_utf8.is_none() && self.by_characters.is_none() || text.is_ascii() {
            return None;
        }
        let continues = |byte: &&u8| continues_char(**byte);
        let whole = &text[text.iter().take(3).take_while(continues).count()..];
        let is_cut = !is_last && whole.last().is_some_and(|byte| !byte.is_ascii());
        let cut = if is_cut { 1 + whole.iter().rev().take(3).take_while(continues).count() } else { 0 };
        let whole = &whole[..whole.len().saturating_sub(cut)];
        match (simdutf8::basic::from_utf8(whole).err(), self.not_utf8) {
            (Some(_), _) if self.has_utf8 && memchr(0, text).is_none() => Some(Hint::new(
                "legacy text",
                "it is not UTF-8, but a pattern is; search it by itself and name its encoding, as in --encoding windows-1252",
            )),
            (None, Some(pattern)) if !whole.is_ascii() => Some(Hint::new(
                "legacy pattern",
                format!(
                    "it is UTF-8, but {} is not; name the patterns' encoding, as in --pattern-encoding windows-1252",
                    pattern.named()
                ),
            )),
            _ => self
                .of_characters(matcher, whole)
                .or_else(|| self.of_other_forms(text))
                .or_else(|| self.of_spaceless_words(matcher, whole)),
        }
    }

    /// The hint for a match that needs a `?` or a `+` to take a character of several bytes.
    fn of_characters(&self, matcher: &Matcher, text: &[u8]) -> Option<Hint> {
        let build = || Matcher::supposing(self.args, self.patterns, Supposed::Characters).ok();
        let by_characters = self.by_characters.as_ref()?.get_or_init(build).as_ref()?;
        let check = |matched: &[u8]| {
            if matched.is_ascii() || matcher.query.find_whole(matched).is_some() { Ok(()) } else { Err(()) }
        };
        let check_line = |at, end| {
            let line = &text[line_start(text, at)..end];
            if line.is_ascii() { Ok(()) } else { by_characters.hits(line, |hit| check(&line[hit.range()])) }
        };
        by_characters.matching_lines(text, 0, check_line).err()?;
        Some(Hint::new(
            "characters",
            "a ? or + takes one byte, but meets a character of several; --characters makes it take the character",
        ))
    }

    /// The hint for a line in which a word of a script without spaces occurs only within longer runs of letters.
    fn of_spaceless_words(&self, matcher: &Matcher, text: &[u8]) -> Option<Hint> {
        if !self.args.word_regexp || self.args.line_regexp || self.args.loose {
            return None;
        }
        let build = || {
            let mut words = Patterns::default();
            for pattern in self.patterns.iter() {
                if str::from_utf8(pattern.bytes).is_ok_and(|word| word.contains(is_spaceless)) {
                    words.push(pattern.bytes, None).ok()?;
                }
            }
            (!words.is_empty()).then(|| Matcher::supposing(self.args, &words, Supposed::Loose).ok())?
        };
        let check_line =
            |at, end| if matcher.query.is_match(&text[line_start(text, at)..end]) { Ok(()) } else { Err(()) };
        self.spaceless_words.get_or_init(build).as_ref()?.matching_lines(text, 0, check_line).err()?;
        Some(Hint::new(
            "spaceless",
            "-w misses a pattern within a longer run of a script without spaces; --loose makes a word of each such letter",
        ))
    }

    fn of_other_forms(&self, text: &[u8]) -> Option<Hint> {
        if self.args.folds_text() || !self.has_utf8 {
            return None;
        }
        self.other_form_chars.get_or_init(|| self.find_other_form_chars()).as_ref()?.find(text)?;
        let build = || {
            let mut forms = Patterns::default();
            for form in self.patterns.iter().flat_map(other_forms_of) {
                forms.push(form.as_bytes(), None).ok()?;
            }
            Matcher::new(self.args, &forms).ok()
        };
        self.other_forms.get_or_init(build).as_ref()?.matching_lines(text, 0, |_, _| Err(())).err()?;
        Some(Hint::new(
            "normal form",
            "a pattern occurs with its accents composed differently; --normalize finds both forms",
        ))
    }

    fn find_other_form_chars(&self) -> Option<Dictionary> {
        let mut chars = Vec::new();
        for pattern in self.patterns.iter() {
            for form in other_forms_of(pattern) {
                // Only UTF-8 has other forms, so nothing is lost here.
                let text = String::from_utf8_lossy(pattern.bytes);
                let count = |text: &str, char: char| text.chars().filter(|&seen| seen == char).count();
                let gained =
                    form.chars().rfind(|&char| !char.is_ascii() && count(&form, char) > count(&text, char));
                chars.extend(gained.or(form.chars().rfind(|char| !char.is_ascii())));
            }
        }
        if self.args.ignore_case {
            chars.extend(
                chars
                    .iter()
                    .flat_map(|char| char.to_lowercase().chain(char.to_uppercase()))
                    .collect::<Vec<_>>(),
            );
        }
        chars.sort_unstable();
        chars.dedup();
        Dictionary::new(chars.into_iter().map(String::from)).ok()
    }
}
