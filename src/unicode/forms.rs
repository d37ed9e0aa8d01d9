//! What each level of folding makes of a letter with its marks, or of the blanks that follow one.

use alloc::string::String;

use unicode_normalization::char::is_combining_mark;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use super::cases::cases_of;

/// Each level includes the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Normalize,
    IgnoreAccents,
    Loose,
}

/// How a character combines with its neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CharKind {
    /// It can take marks.
    Base,
    /// It takes no marks. A malformed byte and a lone surrogate count as controls.
    Control,
    /// A combining mark, or anything else that belongs to the character before it, such as a vowel of Hangul.
    Mark,
    /// Under [`Level::Loose`], a space, a tab or an invisible character.
    Blank,
}

/// Letters with a stroke, a hook or a tail, or without their dot, which Unicode does not decompose. Each is given in lower
/// case, after its base.
const MODIFIED_LETTERS: [&str; 26] = [
    "aᶏⱥ",
    "bƀƃɓᵬᶀꞗ",
    "cƈȼɕꞓꞔ",
    "dðđƌȡɖɗᵭᶁᶑꟈ",
    "eɇᶒⱸꬴ",
    "fƒᵮᶂꞙ",
    "gǥɠᶃꞡ",
    "hħɦⱨꞕ",
    "iıɨᶖ",
    "jȷɉʝ",
    "kƙᶄⱪꝁꝃꝅꞣ",
    "lłƚȴɫɬɭᶅⱡꝉꞎꬷꬸꬹ",
    "mɱᵯᶆꬺ",
    "nƞȵɲɳᵰᶇꞑꞥꬻ",
    "oøɵⱺꝋꝍ",
    "pƥᵱᵽᶈꝑꝓꝕ",
    "qɋʠꝗꝙ",
    "rɍɼɽɾᵲᵳᶉꞧꭉ",
    "sȿʂᵴᶊꞩꟊ",
    "tŧƫƭȶʈᵵⱦ",
    "uʉᶙꞹꭎꭒ",
    "vʋᶌⱱⱴꝟ",
    "wⱳ",
    "xᶍꭖꭗꭘꭙ",
    "yƴɏỿꭚ",
    "zƶȥɀʐʑᵶᶎⱬ",
];

fn without_stroke(letter: char) -> char {
    if !is_latin_or_greek(letter) {
        // Wasla is a sign for reading aloud, as the vowel marks are.
        return if letter == '\u{671}' { '\u{627}' } else { letter };
    }
    let lower = letter.to_lowercase().next().unwrap_or(letter);
    match MODIFIED_LETTERS.iter().find(|letters| !lower.is_ascii() && letters.contains(lower)) {
        Some(letters) if lower == letter => letters.as_bytes()[0].into(),
        Some(letters) => letters.as_bytes()[0].to_ascii_uppercase().into(),
        None => letter,
    }
}

fn is_latin_or_greek(letter: char) -> bool {
    let code = u32::from(letter);
    matches!(code, ..0x400 | 0x1D00..0x2000 | 0x2C60..0x2C80 | 0xA720..0xA800 | 0xAB30..0xAB70)
        && letter.is_alphabetic()
}

/// Whether `mark` is an accent or a vowel mark on `base`, and does not make another letter of it.
fn is_accent(base: Option<char>, mark: char) -> bool {
    match (base, u32::from(mark)) {
        _ if !is_combining_mark(mark) => false,
        // Hamza and madda make other letters.
        (_, 0x653..=0x655) => false,
        (_, 0x590..0x700 | 0x870..0x900 | 0xFB1E) => true,
        (Some('е' | 'Е'), 0x308) => true,
        // A grave or an acute shows the stress of a Cyrillic vowel.
        (Some(base), 0x300 | 0x301) if "аеиоуыэюяієАЕИОУЫЭЮЯІЄ".contains(base) => true,
        (_, 0x300..0x370 | 0x1AB0..0x1B00 | 0x1DC0..0x1E00 | 0xFE20..0xFE30) => {
            base.is_none_or(is_latin_or_greek)
        }
        _ => false,
    }
}

/// The invisible characters that belong to the letter before them: joiners, the selectors of a variant, and
/// tatweel, which only stretches an Arabic word.
fn is_invisible_mark(char: char) -> bool {
    matches!(
        u32::from(char),
        0x34F | 0x640 | 0x17B4 | 0x17B5 | 0x180B..=0x180D | 0x180F | 0x200C | 0x200D | 0xFE00..0xFE10 | 0xE0020..0xE01F0
    )
}

/// The soft hyphen, spaces without width, controls of direction, fillers and the byte-order mark.
fn is_invisible(char: char) -> bool {
    let code = u32::from(char);
    is_invisible_mark(char)
        || matches!(code, 0xAD | 0x61C | 0x180E | 0x200B..0x2010 | 0x202A..0x202F | 0x2060..0x2070 | 0xFEFF)
        || matches!(code, 0x115F | 0x1160 | 0x3164 | 0xFFA0 | 0x1BCA0..0x1BCA4 | 0x1D173..0x1D17B | 0xE0001)
}

fn is_control(char: char) -> bool {
    char.is_control() || matches!(char, '\u{2028}' | '\u{2029}')
}

fn is_space(char: char) -> bool {
    char == '\t' || (char.is_whitespace() && !is_control(char))
}

/// What people type for a typographic character.
fn as_typed(char: char) -> char {
    match char {
        '‘' | '’' | '‚' | '‛' | '‹' | '›' | '′' | '‵' | 'ʼ' | 'ʻ' | '´' | '\u{5F3}' => {
            '\''
        }
        '“' | '”' | '„' | '‟' | '«' | '»' | '″' | '‶' | '\u{5F4}' => '"',
        '\u{2010}'..='\u{2015}' | '\u{5BE}' | '\u{2212}' | '\u{2E3A}' | '\u{2E3B}' => '-',
        '\u{2044}' => '/',
        _ if is_space(char) => ' ',
        _ => char,
    }
}

/// A level, and whether case is ignored with it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Forms {
    pub(super) level: Level,
    pub(super) ignores_case: bool,
}

impl Forms {
    pub(super) fn kind_of(self, char: char) -> CharKind {
        let is_loose = self.level == Level::Loose;
        let may_compose = |first: char| is_nfc_quick([first].into_iter()) == IsNormalized::Maybe;
        let first_part =
            if is_loose { char.nfkd().find(|&part| !is_invisible(part)) } else { char.nfd().next() };
        // The vowels and final consonants of Hangul syllables, old ones included.
        let continues_syllable = matches!(u32::from(char), 0x1160..0x1200 | 0xD7B0..0xD800);
        match char {
            _ if is_loose && is_invisible_mark(char) => CharKind::Mark,
            _ if is_loose && (is_space(char) || is_invisible(char)) => CharKind::Blank,
            _ if is_control(char) => CharKind::Control,
            _ if continues_syllable || first_part.is_some_and(is_combining_mark) => CharKind::Mark,
            _ if char.nfd().next().is_some_and(may_compose) => CharKind::Mark,
            _ => CharKind::Base,
        }
    }

    /// Appends the folded form of `unit`, which is composed.
    pub(super) fn fold(self, unit: &str, out: &mut String) {
        let mut base = None;
        let without_accents = |char: char| match char {
            _ if self.level == Level::Normalize => Some(char),
            _ if is_accent(base, char) => None,
            _ if is_combining_mark(char) => Some(char),
            _ => Some(*base.insert(without_stroke(char))),
        };
        if self.level < Level::Loose {
            let folded =
                |char| if self.ignores_case && !is_combining_mark(char) { cases_of(char)[0] } else { char };
            return out.extend(unit.nfd().map(folded).filter_map(without_accents).nfc());
        }
        let is_visible = |char: &char| !is_invisible(*char);
        let plain =
            unit.nfd().map(as_typed).nfkd().filter(is_visible).map(as_typed).filter_map(without_accents);
        // Unicode's full folding equates what is equal after these three steps.
        let folded =
            plain.flat_map(char::to_lowercase).flat_map(char::to_uppercase).flat_map(char::to_lowercase);
        for char in folded.nfc() {
            if !(char == ' ' && out.ends_with(' ')) {
                out.push(char);
            }
        }
    }
}
