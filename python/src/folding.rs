//! The keywords `ignore_case`, `normalize`, `ignore_accents` and `loose`, which say what text is equal.

use packmatch::query::QueryBuilder;

#[derive(Clone, Copy, Default)]
pub struct Folding {
    pub ignore_case: bool,
    pub normalize: bool,
    pub ignore_accents: bool,
    pub loose: bool,
}

impl Folding {
    /// Whether even bytes are read as UTF-8.
    #[inline]
    pub fn has_level(self) -> bool {
        self.normalize || self.ignore_accents || self.loose
    }

    /// In text, case is ignored in all scripts, and wildcards and distance count characters.
    pub fn apply(self, builder: &mut QueryBuilder, is_text: bool) {
        let is_text = is_text || self.has_level();
        builder.count_characters(is_text);
        builder.ascii_case_insensitive(self.ignore_case).ignore_case(self.ignore_case && is_text);
        builder.normalize(self.normalize).ignore_accents(self.ignore_accents).loose(self.loose);
    }
}
