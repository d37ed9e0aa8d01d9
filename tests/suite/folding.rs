//! `normalize`, `ignore_accents` and `loose`.

use std::io::Cursor;

use packmatch::query::{Distance, Error, Query, QueryBuilder, Syntax};
use unicode_normalization::UnicodeNormalization;

use crate::common::folding::{LEVELS, Level, Options, check, check_any};
use crate::common::query::check_streams;
use crate::common::texts::{Rng, all_strings_up_to};
use crate::common::{property, thinning};

fn loose() -> QueryBuilder {
    Query::builder().loose(true).clone()
}

fn matched<'t>(builder: &QueryBuilder, pattern: &str, text: &'t str) -> Vec<&'t str> {
    builder.build([pattern]).unwrap().find_iter_str(text).map(|found| &text[found.range()]).collect()
}

#[test]
fn all_short_texts() {
    let tokens = ["s", "ß", "\u{301}", " ", "\u{AD}", "ś"];
    let spell = |codes: Vec<u8>| String::from_iter(codes.iter().map(|&code| tokens[usize::from(code)]));
    let rng = &mut Rng::new(1);
    for level in LEVELS {
        for pattern in all_strings_up_to(&[0, 1, 2, 3, 4, 5], 2).skip(1).map(spell) {
            for text in all_strings_up_to(&[0, 1, 2, 3, 4, 5], 3).step_by(thinning()).map(spell) {
                check(Options::of(level), std::slice::from_ref(&pattern), &text, rng);
            }
        }
    }
}

#[test]
fn any_options_follow_the_oracle() {
    property(600, (|seed| check_any(&mut Rng::new(seed))) as fn(u64));
}

#[test]
fn each_level_equates_what_the_manual_says_and_no_more() {
    let equal_from = [
        (
            Some(Level::Normalize),
            "José Jose\u{301}|한글 \u{1112}\u{1161}\u{11AB}\u{1100}\u{1173}\u{11AF}|ệ e\u{302}\u{323}|Å \u{212B}",
        ),
        (
            Some(Level::IgnoreAccents),
            "Łódź Lodz|Søren Soren|Đức Duc|ılık ilik|Ɱɳʂƃ Mnsb|ёж еж|Ἀθῆναι Αθηναι|كَتَبَ كتب|ٱل ال|שָׁלוֹם שלום|за\u{301}мок замок",
        ),
        (
            Some(Level::Loose),
            "Straße STRASSE|ﬁn fin|ＡＢ ab|ｶﾞ ガ|„a“ \"a\"|l’a l'a|a–b a-b|a\u{A0}\tb a\tb|co\u{AD}op coop|ΟΔΟΣ οδός|½ 1/2|محـمد محمد|צה״ל צה\"ל|ﻻ لا",
        ),
        (None, "й и|ѓ г|कि क|กี ก|が か|أ ا|≠ =|æ ae"),
    ];
    for (least_level, pairs) in equal_from {
        for (a, b) in pairs.split('|').map(|pair| pair.split_once(' ').unwrap()) {
            for (level, (pattern, text)) in
                LEVELS.into_iter().flat_map(|level| [(level, (a, b)), (level, (b, a))])
            {
                let found = Options::of(level).build(&[pattern.into()]).unwrap().find_str(text);
                let expected = least_level.is_some_and(|least| level >= least).then_some(0..text.len());
                assert_eq!(found.map(|found| found.range()), expected, "{pattern} in {text}, {level:?}");
            }
        }
    }
}

/// It also shows that no decomposition has a part which would begin a unit of its own.
#[test]
fn every_character_matches_its_decomposition() {
    let decomposing = ('\0'..'\u{30000}').filter(|char| char.nfd().ne([*char])).step_by(thinning());
    let composed = Vec::from_iter(decomposing.map(|char| format!("x{char}")));
    let decomposed = Vec::from_iter(composed.iter().map(|text| text.nfd().collect::<String>()));
    for level in LEVELS {
        for (patterns, texts) in [(&composed, &decomposed), (&decomposed, &composed)] {
            let query = Options { ignores_case: level == Level::IgnoreAccents, ..Options::of(level) }
                .build(patterns)
                .unwrap();
            for (index, text) in texts.iter().enumerate() {
                assert!(query.patterns_in(text.as_bytes()).contains(&index), "{text:?}, {level:?}");
            }
        }
    }
}

#[cfg(not(packmatch_cross))]
#[test]
fn loose_skips_what_unicode_calls_ignorable_and_equates_all_cases() {
    let is_ignorable = regex::Regex::new(r"[\p{Default_Ignorable_Code_Point}&&\p{Assigned}]").unwrap();
    let query = loose().build(["a b"]).unwrap();
    for char in '\0'..='\u{E01FF}' {
        let char = char.to_string();
        if is_ignorable.is_match(&char) {
            assert!(query.is_match_str(&format!("a{char} {char}b")), "{char:?}");
        }
        // Upper case makes a letter of the iota below, which is dropped as an accent.
        for case in [char.to_lowercase(), char.to_uppercase()].into_iter().filter(|case| *case != char) {
            let is_equal = || loose().build([&char]).unwrap().find_whole(case.as_bytes()).is_some();
            assert!(char.nfd().any(|part| part == '\u{345}') || is_equal(), "{char:?}");
        }
    }
}

#[test]
fn each_level_includes_the_one_before() {
    let letters = Vec::from_iter(('a'..='z').chain('\u{C0}'..'\u{700}').map(|char| format!("x{char}")));
    let queries = LEVELS.map(|level| Options::of(level).build(&letters).unwrap());
    for text in &letters {
        let equal = queries.each_ref().map(|query| query.patterns_in(text.as_bytes()));
        assert!(equal.windows(2).all(|pair| pair[0].iter().all(|index| pair[1].contains(index))), "{text}");
    }
}

#[test]
fn a_match_covers_whole_characters() {
    assert_eq!(matched(&loose(), "s", "ßs"), ["s"]);
    assert_eq!(matched(loose().syntax(Syntax::Wildcard), "a*f", "aﬁ f"), ["aﬁ f"]);
    assert_eq!(matched(loose().syntax(Syntax::Wildcard), "f+", "fﬀﬁ"), ["fﬀ"]);
    assert_eq!(matched(loose().distance(Distance::Edits(1)), "stras", "Straße").len(), 1);
    assert!(matched(Query::builder().normalize(true), "Jose", "Jose\u{301}").is_empty());
    assert!(matched(Query::builder().normalize(true), "가", "\u{1100}\u{1161}\u{11A8}").is_empty());
    // Folding makes no hole of a full-width question mark.
    assert_eq!(matched(loose().syntax(Syntax::Wildcard), "a？", "ab a?"), ["a?"]);
}

#[test]
fn loose_words_end_at_each_letter_without_spaces_and_joiners_are_folded() {
    assert_eq!(matched(loose().whole_words(true), "知道", "我不知道了, a知道b").len(), 2);
    assert_eq!(matched(loose().whole_words(true), "cat", "猫cat猫 cats").len(), 1);
    assert!(
        matched(Query::builder().ignore_accents(true).whole_words(true), "知道", "我不知道了").is_empty()
    );
    assert!(matched(loose().whole_words(true).word_joiners("’"), "don", "don't don’t").is_empty());
}

#[test]
fn malformed_bytes_stay_apart() {
    let query = loose().build(["é"]).unwrap();
    assert_eq!(query.find(b"\xC3\xC2\xAD\xA9"), None);
    let query = Query::builder().normalize(true).build([b"\xA9"]).unwrap();
    assert!(query.find_iter(b"\xC3\xA9 \xA9").map(|found| found.start()).eq([3]));
    let rng = &mut Rng::new(1);
    for _ in 0..300 / thinning() {
        let text = rng.text(300, b"s \xC3\x9F\xA9\xC2\xAD\xCC\x81\xED\xA0");
        check_streams(&loose().build(["s", "s e"]).unwrap(), &text, rng, &text.escape_ascii().to_string());
    }
}

#[test]
fn a_reader_that_seeks_finds_the_matches_of_a_slice_across_blocks() {
    let rng = &mut Rng::new(1);
    let text = String::from_iter(
        (0..400_000 / thinning()).map(|_| rng.pick(&["a", "ß", "ﬁ", "  ", "\u{AD}", "e\u{301}", "f"])),
    );
    let query = loose().syntax(Syntax::Wildcard).build(["aaaaa*f", "s+"]).unwrap();
    let mut reader = Cursor::new(format!("skip{text}"));
    reader.set_position(4);
    let sought = query.seek_iter(reader, false).unwrap().map(|found| found.unwrap().range());
    assert!(sought.eq(query.find_iter_str(&text).map(|found| found.start() as u64..found.end() as u64)));
}

#[test]
fn a_replacer_holds_back_only_a_few_letters() {
    let query = loose().build(["secret"]).unwrap();
    let mut replacer = query.replacer(&["*"]).unwrap();
    let mut out = Vec::new();
    replacer.push("the ＳＥＣＲＥＴ is out, or a séc".as_bytes(), &mut out);
    assert!(out.starts_with(b"the * is out") && out.len() <= "the * is out, or a ".len());
}

#[test]
fn mistakes_are_named() {
    for (builder, pattern) in [(&loose(), "\u{AD}"), (Query::builder().ignore_accents(true), "\u{301}")] {
        let error = builder.build(["a", pattern]).unwrap_err();
        assert!(error.pattern() == Some(1) && error.to_string().contains("folds to nothing"), "{error}");
    }
    assert_eq!(
        loose().syntax(Syntax::Hex).build(["41"]).unwrap_err(),
        Error::Conflict("loose", "Syntax::Hex")
    );
    assert!(loose().build(["a".repeat(1 << 20) + "a"]).unwrap_err().to_string().contains("1 MiB"));
    let with_marks =
        ('一'..='鿿').flat_map(|base| ['\u{93F}', '\u{940}', '\u{941}'].map(|mark| format!("{base}{mark}")));
    assert_eq!(loose().build(with_marks).unwrap_err().pattern(), Some(43_689));
    assert!(loose().syntax(Syntax::Wildcard).build(["\u{200B}?"]).is_err());
    assert!(!loose().loose(false).build(["a"]).unwrap().is_match(b"A"));
}
