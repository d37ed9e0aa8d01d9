//! Folds all of a text by the manual's rules for `normalize`, `ignore_accents` and `loose`, and tries each pattern at each
//! letter. It knows only the characters of [`TOKENS`].

use std::io::Cursor;
use std::ops::Range;

use packmatch::Backend;
use packmatch::query::{Distance, Match, MatchKind, Query, Syntax};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::query::{check_rows, check_streams};
use super::texts::Rng;

/// Groups of spellings that are near each other. A case takes a few groups.
pub const TOKENS: [&[&str]; 14] = [
    &["s", "S", "ß", "ẞ", "ſ"],
    &["e", "é", "É", "\u{301}", "\u{323}", "ẹ", "E"],
    &["f", "i", "ﬁ", "ﬃ", "ı", "İ", "Ｆ"],
    &[" ", "  ", "\t", "\u{A0}", "\u{3000}"],
    &["\u{AD}", "\u{200B}", "\u{200D}", "\u{FE0F}", " "],
    &["е", "ё", "Ё", "и", "й", "\u{306}", "\u{308}"],
    &["क", "ि", "़", "\u{958}", "्"],
    &["가", "각", "\u{1100}", "\u{1161}", "\u{11A8}"],
    &["知", "か", "が", "\u{3099}", "ｶ", "ﾞ", "ก", "ี"],
    &["o", "ø", "Ø", "Ǿ", "k", "\u{212A}"],
    &["'", "’", "-", "—", ".", "…"],
    &["ب", "َ", "ا", "أ", "ש", "ׁ"],
    &["σ", "ς", "Σ", "ά", "α", "Ά"],
    &["\n", "\u{F0000}", "\u{F0004}", "𐐀", "𐐨", "q"],
];

const LONGEST_RUN: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Normalize,
    IgnoreAccents,
    Loose,
}

pub const LEVELS: [Level; 3] = [Level::Normalize, Level::IgnoreAccents, Level::Loose];

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub level: Level,
    pub ignores_case: bool,
    pub syntax: Syntax,
    pub whole_words: bool,
    pub kind: MatchKind,
    pub distance: Option<Distance>,
    pub backend: Backend,
}

/// A letter of the folded text, decomposed, with the span of the original that it came from.
#[derive(Clone, Debug)]
struct Letter {
    chars: String,
    span: Range<usize>,
}

fn is_invisible(char: char) -> bool {
    "\u{AD}\u{200B}\u{200D}\u{FE0F}".contains(char)
}

impl Options {
    pub fn of(level: Level) -> Options {
        let (syntax, kind, backend) = (Syntax::Literal, MatchKind::LeftmostLongest, Backend::best());
        Options { level, ignores_case: false, syntax, whole_words: false, kind, distance: None, backend }
    }

    pub fn any(rng: &mut Rng) -> Options {
        let mut options = Options::of(rng.pick(&[LEVELS[0], LEVELS[1], LEVELS[2], Level::Loose]));
        options.ignores_case = rng.below(3) == 0;
        options.backend = rng.pick(&Vec::from_iter(Backend::available()));
        options.syntax = rng.pick(&[
            Syntax::Literal,
            Syntax::Literal,
            Syntax::Literal,
            Syntax::Wildcard,
            Syntax::Wildcard,
            Syntax::Like,
        ]);
        options.whole_words = options.syntax != Syntax::Like && rng.below(4) == 0;
        match rng.below(6) {
            0 if options.syntax == Syntax::Literal => options.distance = Some(Distance::Edits(1)),
            1 if options.syntax == Syntax::Literal => options.distance = Some(Distance::Mismatches(1)),
            2 => options.kind = MatchKind::LeftmostFirst,
            _ => {}
        }
        options
    }

    pub fn build(&self, patterns: &[String]) -> Result<Query, packmatch::query::Error> {
        let mut builder = Query::builder();
        builder.backend(self.backend).unwrap().syntax(self.syntax).match_kind(self.kind);
        builder.ignore_case(self.ignores_case).whole_words(self.whole_words).normalize(true);
        builder.ignore_accents(self.level == Level::IgnoreAccents).loose(self.level == Level::Loose);
        self.distance.map(|distance| builder.distance(distance));
        builder.build(patterns)
    }

    fn is_mark(&self, char: char) -> bool {
        is_combining_mark(char)
            || "\u{1161}\u{11A8}".contains(char)
            || (self.level == Level::Loose && "\u{200D}ﾞ".contains(char))
    }

    fn is_blank(&self, char: char) -> bool {
        self.level == Level::Loose && " \t\u{A0}\u{3000}\u{AD}\u{200B}".contains(char)
    }

    /// The spans of the letters with their marks and of the gaps, and whether each lies beyond the limit of a run.
    fn units(&self, text: &str) -> Vec<(Range<usize>, bool)> {
        let mut units: Vec<(Range<usize>, bool)> = Vec::new();
        let mut run_start = 0;
        let mut in_gap = false;
        let mut follows_control = true;
        for (start, char) in text.char_indices() {
            let end = start + char.len_utf8();
            let trails = self.is_mark(char) || self.is_blank(char);
            if !trails || follows_control {
                run_start = start;
                in_gap = trails;
                units.push((start..end, false));
            } else if end - run_start > LONGEST_RUN {
                units.push((start..end, true));
            } else if self.is_blank(char) && !in_gap {
                in_gap = true;
                units.push((start..end, false));
            } else {
                units.last_mut().unwrap().0.end = end;
            }
            follows_control = !trails && char.is_control();
        }
        units
    }

    fn fold_unit(&self, unit: &str) -> String {
        let mut chars = String::from_iter(unit.nfd());
        if self.level == Level::Loose {
            chars = String::from_iter(chars.replace(is_invisible, "").nfkd());
            chars = chars.replace('’', "'").replace('—', "-").replace('\t', " ");
        }
        if self.level >= Level::IgnoreAccents {
            let mut base = None;
            chars = chars.replace('ø', "o").replace('Ø', "O").replace('ı', "i");
            chars.retain(|char| {
                base = if is_combining_mark(char) { base } else { Some(char) };
                let takes_accents =
                    base.is_none_or(|base| (base.is_alphabetic() && base < 'Ѐ') || base == 'ẞ');
                let is_on = |letters: &str| base.is_some_and(|base| letters.contains(base));
                let is_accent = ('\u{300}'..'\u{370}').contains(&char) && takes_accents;
                !(is_accent
                    || "ׁَ".contains(char)
                    || (char == '\u{308}' && is_on("еЕ"))
                    || (char == '\u{301}' && is_on("еЕиИ")))
            });
        }
        if self.ignores_case || self.level == Level::Loose {
            chars = chars.to_lowercase().replace('ς', "σ").replace('ſ', "s");
        }
        while self.level == Level::Loose && (chars.contains('ß') || chars.contains("  ")) {
            chars = chars.replace('ß', "ss").replace("  ", " ");
        }
        chars.nfd().collect()
    }

    fn letters(&self, text: &str) -> Vec<Letter> {
        let mut letters: Vec<Letter> = Vec::new();
        for (span, is_surplus) in self.units(text) {
            let folded =
                Some(self.fold_unit(&text[span.clone()])).filter(|folded| !(is_surplus && folded.is_empty()));
            for (at, char) in folded.unwrap_or(text[span.clone()].into()).char_indices() {
                match letters.last_mut() {
                    Some(letter) if at > 0 && self.is_mark(char) => letter.chars.push(char),
                    _ => letters.push(Letter { chars: char.into(), span: span.clone() }),
                }
            }
        }
        letters
    }

    /// The letters of a pattern, with its `?`, `+` and `*`.
    fn items(&self, pattern: &str) -> Vec<String> {
        let is_special = |char: char| "?+*".contains(char);
        let mut items = Vec::new();
        for part in pattern.split_inclusive(is_special) {
            let literal = part.trim_end_matches(is_special);
            let letters = self.letters(literal);
            let special = Some(&part[literal.len()..]).filter(|special| !special.is_empty());
            items.extend(letters.into_iter().map(|letter| letter.chars).chain(special.map(String::from)));
        }
        items
    }
}

/// A match by indices of letters.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Found {
    span: Range<usize>,
    pattern: usize,
    distance: usize,
}

struct Oracle {
    options: Options,
    letters: Vec<Letter>,
    patterns: Vec<Vec<String>>,
}

impl Oracle {
    fn is_edge(&self, at: usize) -> bool {
        at == 0 || at == self.letters.len() || self.letters[at - 1].span != self.letters[at].span
    }

    fn base(&self, at: usize) -> Option<char> {
        self.letters.get(at)?.chars.chars().next()
    }

    fn is_whole_word(&self, Range { start, end }: Range<usize>) -> bool {
        let is_mark = |char: char| is_combining_mark(char) || char == '\u{200D}';
        let is_loose_mark =
            |at: usize| self.base(at).is_some_and(is_mark) && self.letters[at].chars.chars().count() == 1;
        let is_word = |at: usize| self.base(at).is_some_and(char::is_alphanumeric);
        let word_at = |from: usize, at: usize| {
            (from..=at).rev().take(33).find(|&at| !is_loose_mark(at)).is_some_and(is_word)
        };
        let is_spaceless = |at: usize| {
            self.options.level == Level::Loose && self.base(at).is_some_and(|base| "知かカกี".contains(base))
        };
        let may_start =
            start == 0 || !word_at(0, start - 1) || is_spaceless(start - 1) || is_spaceless(start);
        may_start && (!word_at(start, end) || is_spaceless(end) || (end > start && is_spaceless(end - 1)))
    }

    /// The end that a wildcard prefers: a `+` takes much, and a `*` little.
    fn end_of(&self, items: &[String], at: usize, is_end: &dyn Fn(usize) -> bool) -> Option<usize> {
        let fits = |item: &String, at: usize| {
            self.letters.get(at).is_some_and(|letter| item == "?" || letter.chars == *item)
        };
        match items {
            [] => is_end(at).then_some(at),
            [star, rest @ ..] if star == "*" => {
                (at..=self.letters.len()).find_map(|at| self.end_of(rest, at, is_end))
            }
            [item, plus, rest @ ..] if plus == "+" => {
                let most = (at..).take_while(|&at| fits(item, at)).count();
                (1..=most).rev().find_map(|count| self.end_of(rest, at + count, is_end))
            }
            [item, rest @ ..] => fits(item, at).then(|| self.end_of(rest, at + 1, is_end))?,
        }
    }

    fn distance(&self, pattern: &[String], span: Range<usize>) -> usize {
        let text = &self.letters[span];
        if let Some(Distance::Mismatches(_)) = self.options.distance {
            let differing = pattern.iter().zip(text).filter(|(item, letter)| **item != letter.chars).count();
            return if pattern.len() == text.len() { differing } else { usize::MAX };
        }
        let mut row = Vec::from_iter(0..=text.len());
        for item in pattern {
            let above = row.clone();
            row[0] += 1;
            for at in 1..=text.len() {
                row[at] = (above[at - 1] + usize::from(*item != text[at - 1].chars))
                    .min(above[at] + 1)
                    .min(row[at - 1] + 1);
            }
        }
        row[text.len()]
    }

    /// Each pattern's match at each start, or with a distance all of its matches.
    fn all(&self) -> Vec<Found> {
        let len = self.letters.len();
        let mut all = Vec::new();
        for start in (0..=len).filter(|&start| self.is_edge(start)) {
            for (pattern, items) in self.patterns.iter().enumerate() {
                if self.options.distance.is_some() {
                    let spans = (start..=len.min(start + items.len() + 1))
                        .filter(|&end| self.is_edge(end))
                        .map(|end| start..end);
                    let measured = spans.map(|span| Found {
                        distance: self.distance(items, span.clone()),
                        span,
                        pattern,
                    });
                    all.extend(measured.filter(|found| found.distance <= 1));
                } else if self.options.syntax != Syntax::Literal || !self.patterns[..pattern].contains(items)
                {
                    let end = self.end_of(items, start, &|end| self.is_edge(end));
                    all.extend(end.map(|end| Found { span: start..end, pattern, distance: 0 }));
                }
            }
        }
        all.retain(|found| !self.options.whole_words || self.is_whole_word(found.span.clone()));
        all.sort_by_key(|found| (found.span.start, usize::MAX - found.span.end, found.pattern));
        all
    }

    /// The matches without overlaps among `all`.
    fn apart(&self, all: &[Found]) -> Vec<Found> {
        let mut from = 0;
        let mut chosen = Vec::new();
        for rivals in all.chunk_by(|a, b| a.span.start == b.span.start) {
            let first = rivals.iter().min_by_key(|found| found.pattern).unwrap();
            let found = if self.options.kind == MatchKind::LeftmostFirst { first } else { &rivals[0] };
            if found.span.start >= from {
                from = found.span.end;
                chosen.push(found.clone());
            }
        }
        chosen
    }

    /// The same matches by the original's offsets.
    fn in_original(&self, matches: &[Found], text_len: usize) -> Vec<Found> {
        let original = |Range { start, end }: Range<usize>| {
            let first = self.letters.get(start).map_or(text_len, |letter| letter.span.start);
            first..if start == end { first } else { self.letters[end - 1].span.end }
        };
        Vec::from_iter(matches.iter().map(|found| Found { span: original(found.span.clone()), ..*found }))
    }

    fn whole(&self) -> Option<(usize, usize)> {
        let len = self.letters.len();
        let distance = |items: &Vec<String>| match self.options.distance {
            Some(_) => Some(self.distance(items, 0..len)).filter(|&distance| distance <= 1),
            None => self.end_of(items, 0, &|end| end == len).map(|_| 0),
        };
        self.patterns.iter().enumerate().filter_map(|(index, items)| Some((distance(items)?, index))).min()
    }
}

fn plain(found: Match) -> Found {
    Found { span: found.range(), pattern: found.pattern(), distance: found.distance() }
}

/// Sites are chosen by rules that approximate search has its own oracle for. Here each must be a true match, and no match
/// may lie between them.
fn check_distances(query: &Query, all: &[Found], text: &[u8], case: &str) {
    let ends = Vec::from_iter(query.find_overlapping_iter(text).unwrap().map(plain));
    let is_beaten = |found: &Found| {
        ends.iter().any(|best| {
            (best.span.end, best.pattern) == (found.span.end, found.pattern)
                && best.distance <= found.distance
        })
    };
    assert_eq!(all.iter().find(|found| !is_beaten(found)), None, "{case}");
    let sites = Vec::from_iter(query.find_iter(text).map(plain));
    let is_covered = |found: &Found| {
        sites.iter().any(|site| site.span.start < found.span.end && found.span.start < site.span.end)
    };
    assert_eq!(all.iter().find(|found| !is_covered(found)), None, "{case}");
    assert_eq!(ends.iter().chain(&sites).find(|found| !all.contains(found)), None, "{case}");
    let best = query.find_best(text).map(|best| best.found());
    assert_eq!(best.map(|best| best.distance()), all.iter().map(|found| found.distance).min(), "{case}");
    assert!(
        best.is_none_or(|best| all.contains(&plain(best)) && query.alignment(text, best).to_string() != "*"),
        "{case}"
    );
    let least_at_start = all.iter().filter(|found| found.span.start == 0).map(|found| found.distance).min();
    assert_eq!(query.find_prefix(text).map(|found| found.distance()), least_at_start, "{case}");
}

fn check_exact(query: &Query, oracle: &Oracle, all: &[Found], text: &[u8], rng: &mut Rng, case: &str) {
    let expected = oracle.in_original(&oracle.apart(all), text.len());
    assert_eq!(Vec::from_iter(query.find_iter(text).map(plain)), expected, "{case}");
    assert_eq!(query.find(text).map(plain).as_ref(), expected.first(), "{case}");
    assert_eq!(
        query.find_prefix(text).map(plain).as_ref(),
        expected.first().filter(|found| found.span.start == 0),
        "{case}"
    );
    let all = oracle.in_original(all, text.len());
    let occurs =
        |&index: &usize| all.iter().any(|found| oracle.patterns[found.pattern] == oracle.patterns[index]);
    assert_eq!(query.patterns_in(text), Vec::from_iter((0..query.len()).filter(occurs)), "{case}");
    if let Ok(overlapping) = query.find_overlapping_iter(text) {
        assert_eq!(Vec::from_iter(overlapping.map(plain)), all, "{case}");
        let start = rng.below(text.len() + 1);
        let range = start..start + rng.below(text.len() - start + 1);
        let inside = Vec::from_iter(
            all.into_iter().filter(|found| range.start <= found.span.start && found.span.end <= range.end),
        );
        assert_eq!(
            query.find_in(text, range.clone()).map(plain).as_ref(),
            oracle.apart(&inside).first(),
            "{range:?}, {case}"
        );
    }
}

/// The patterns have `?`, `+` and `*` only if they are wildcards, and for `LIKE` no `+`.
pub fn check(options: Options, patterns: &[String], text: &str, rng: &mut Rng) {
    let case = format!("{options:?}: {patterns:?} in {text:?}");
    let items = Vec::from_iter(patterns.iter().map(|pattern| options.items(pattern)));
    let oracle = Oracle { options, letters: options.letters(text), patterns: items };
    let spell = |pattern: &String| {
        if options.syntax == Syntax::Like {
            pattern.replace('*', "%").replace('?', "_")
        } else {
            pattern.clone()
        }
    };
    let built = options.build(&Vec::from_iter(patterns.iter().map(spell)));
    let is_letter = |item: &String| !["?", "+", "*"].contains(&item.as_str());
    let is_refused = |items: &Vec<String>| {
        let repeats_nothing = |at: usize| items[at] == "+" && !items[..at].last().is_some_and(is_letter);
        items.iter().filter(|item| is_letter(item)).count() <= usize::from(options.distance.is_some())
            || (0..items.len()).any(repeats_nothing)
            || (options.whole_words && items.iter().any(|item| item == "+" || item == "*"))
    };
    assert_eq!(built.is_err(), oracle.patterns.iter().any(is_refused), "{built:?}, {case}");
    let Ok(query) = built else { return };
    let text = text.as_bytes();
    let whole = oracle.whole().map(|(distance, pattern)| Found { span: 0..text.len(), pattern, distance });
    assert_eq!(query.find_whole(text).map(plain), whole, "{case}");
    check_rows(&query, text, rng, &case);
    if options.syntax == Syntax::Like {
        assert_eq!(query.find(text).map(plain), whole, "{case}");
        return assert!(query.find_iter(text).map(plain).eq(whole), "{case}");
    }
    match options.distance {
        Some(_) => check_distances(&query, &oracle.in_original(&oracle.all(), text.len()), text, &case),
        None => check_exact(&query, &oracle, &oracle.all(), text, rng, &case),
    }
    check_streams(&query, text, rng, &case);
    let sought = query.seek_iter(Cursor::new(text), false).unwrap().map(Result::unwrap);
    let in_slice =
        query.find_iter(text).map(|found| (found.start() as u64..found.end() as u64, found.pattern()));
    assert!(sought.map(|found| (found.range(), found.pattern())).eq(in_slice), "{case}");
}

/// Checks patterns and a text from a few groups of [`TOKENS`].
pub fn check_any(rng: &mut Rng) {
    let options = Options::any(rng);
    let tokens = Vec::from_iter((0..=rng.below(3)).flat_map(|_| rng.pick(&TOKENS)).copied());
    let specials: &[&str] = match options.syntax {
        Syntax::Literal => &[""],
        Syntax::Like => &["", "?", "*"],
        _ => rng.pick(&[&["", "?"][..], &["", "", "?", "+", "*"]]),
    };
    let mut pattern =
        || String::from_iter((0..=rng.below(4)).flat_map(|_| [rng.pick(&tokens), rng.pick(specials)]));
    let patterns = [(); 5].map(|()| pattern());
    let patterns = &patterns[..rng.pick(&[1, 1, 2, 5])];
    let is_bounded = !patterns.concat().contains(['+', '*']);
    let longest = rng.pick(if is_bounded { &[4, 30, 200, 1500] } else { &[4, 4, 12, 40] });
    let len = rng.below(longest);
    let mut stretch = || {
        let count = if is_bounded && rng.below(100) == 0 { rng.below(300) } else { 1 };
        rng.pick(&tokens).repeat(count)
    };
    let text = String::from_iter((0..len).map(|_| stretch()));
    check(options, patterns, &text, rng);
}
