//! What the edges of words need to know of characters: which make words, the scripts without spaces, and proxies.
//!
//! A *proxy* is one private-use character that stands for a letter and its marks, where Unicode has no composed form.
//! Its code tells the letter's role in words.

use core::ops::RangeInclusive;

/// Proxies take the two planes for private use.
const FIRST_PROXY: u32 = 0xF_0000;
const ROLES: [Role; 3] = [Role::Other, Role::Word, Role::Spaceless];

/// The number of proxies for each role.
pub(crate) const PROXY_COUNT: usize = (char::MAX as u32 + 1 - FIRST_PROXY) as usize / ROLES.len();

/// The blocks of the scripts that put no spaces between words.
const SPACELESS: [RangeInclusive<char>; 14] = [
    '\u{E00}'..='\u{EFF}',     // Thai and Lao
    '\u{1000}'..='\u{109F}',   // Myanmar
    '\u{1780}'..='\u{17FF}',   // Khmer
    '\u{1950}'..='\u{19DF}',   // Tai Le and New Tai Lue
    '\u{1A20}'..='\u{1AAF}',   // Tai Tham
    '\u{1B00}'..='\u{1B7F}',   // Balinese
    '\u{3000}'..='\u{312F}',   // Kana, Bopomofo and the signs that repeat a letter
    '\u{31A0}'..='\u{31FF}',   // More Bopomofo and Kana
    '\u{3400}'..='\u{A48F}',   // Han and Yi
    '\u{A980}'..='\u{A9FF}',   // Javanese and more Myanmar
    '\u{AA60}'..='\u{AADF}',   // More Myanmar, and Tai Viet
    '\u{F900}'..='\u{FAFF}',   // Han, for compatibility
    '\u{1AFF0}'..='\u{1B16F}', // Historic Kana
    '\u{20000}'..='\u{3FFFF}', // Rare Han
];

pub(super) fn is_word_char(char: char) -> bool {
    char.is_alphanumeric() || char == '_'
}

/// Whether `char` is a letter of a script without spaces.
pub fn is_spaceless(char: char) -> bool {
    SPACELESS.iter().any(|block| block.contains(&char)) && char.is_alphabetic()
}

/// What a character is to the edges of words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Other,
    Word,
    /// A letter of a script without spaces.
    Spaceless,
}

impl Role {
    pub(crate) fn of(char: char) -> Role {
        match char {
            _ if is_spaceless(char) => Role::Spaceless,
            _ if is_word_char(char) => Role::Word,
            _ => Role::Other,
        }
    }

    /// `None` if `char` is no proxy.
    #[inline]
    pub(crate) fn of_proxy(char: char) -> Option<Role> {
        Some(ROLES[u32::from(char).checked_sub(FIRST_PROXY)? as usize % ROLES.len()])
    }

    /// The proxy with this role and a number below [`PROXY_COUNT`].
    pub(crate) fn proxy(self, number: usize) -> char {
        char::from_u32(FIRST_PROXY + (number * ROLES.len()) as u32 + self as u32).unwrap_or(char::MAX)
    }
}
