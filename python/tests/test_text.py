"""`str` haystacks, against the built-in methods and `re`."""

import pickle
import random
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import packmatch
from packmatch import Dictionary, Finder, Wildcard, WildcardSet

LETTERS = "aaaAk\u212a éÉ小😀\ud800"
BOUNDS = st.none() | st.integers(-30, 30) | st.sampled_from([-(1 << 70), 1 << 70, True])


def texts(longest, shortest=0, letters=LETTERS):
    return st.lists(st.sampled_from(letters), min_size=shortest, max_size=longest).map("".join)


@given(texts(25) | texts(25, letters="ab"), texts(2) | texts(2, letters="ab"), BOUNDS, BOUNDS)
def test_bounds_are_those_of_the_built_in_methods(text, needle, start, end):
    encoded = [part.encode("utf-8", "surrogatepass") for part in (text, needle)]
    for name in ("find", "rfind", "count"):
        for haystack, pattern in ((text, needle), encoded):
            expected = getattr(haystack, name)(pattern, start, end)
            assert getattr(packmatch, name)(haystack, pattern, start, end) == expected
            for bounds in ((), (start,)):
                assert getattr(packmatch, name)(haystack, pattern, *bounds) == getattr(haystack, name)(
                    pattern, *bounds
                )
            assert getattr(Finder(pattern), name)(haystack, start=start, end=end) == expected
        folded = getattr(text.lower(), name)(needle.lower(), start, end)
        assert getattr(Finder(needle, ignore_case=True), name)(text, start, end) == folded
    expected = [found.start() for found in re.finditer(re.escape(needle), text)]
    assert packmatch.find_all(text, needle) == list(packmatch.finditer(text, needle)) == expected


@given(texts(60), st.lists(texts(3, 1), min_size=1, max_size=5), st.booleans(), st.booleans(), st.booleans())
def test_dictionaries_agree_with_re(text, patterns, ignore_case, whole_words, leftmost_first):
    order = sorted(range(len(patterns)), key=lambda index: 0 if leftmost_first else -len(patterns[index]))
    source = "|".join(f"({re.escape(patterns[index])})" for index in order)
    regex = re.compile(rf"(?<!\w)(?:{source})(?!\w)" if whole_words else source, re.IGNORECASE * ignore_case)
    expected = [(*found.span(), order[found.lastindex - 1]) for found in regex.finditer(text)]
    dictionary = Dictionary(patterns, ignore_case, whole_words=whole_words, leftmost_first=leftmost_first)
    assert dictionary.find_all(text) == list(dictionary.finditer(text)) == expected
    assert (dictionary.find(text), dictionary.count(text)) == (next(iter(expected), None), len(expected))
    assert list(dictionary.finditer(text, overlapping=True)) == dictionary.find_all(text, overlapping=True)
    replaced = regex.sub(lambda found: f"<{order[found.lastindex - 1]}ü>", text)
    assert dictionary.replace(text, [f"<{index}ü>" for index in range(len(patterns))]) == replaced


@given(
    texts(20),
    st.lists(st.sampled_from(["a", "é", "é+", "\u212a", "\ud800", "?", "*"]), max_size=3),
    st.booleans(),
)
def test_wildcards_take_characters(text, tokens, ignore_case):
    source = "".join(tokens) + "?"
    regex = re.compile(source.replace("?", ".").replace("*", ".*?"), re.DOTALL | re.IGNORECASE * ignore_case)
    pattern = Wildcard(source, ignore_case=ignore_case)
    expected = [found.span() for found in regex.finditer(text)]
    assert pattern.find_all(text) == list(pattern.finditer(text)) == expected
    assert pattern.matches_whole(text) == bool(regex.fullmatch(text))
    assert WildcardSet([source, "ü"], ignore_case=ignore_case).find_all(text) == [
        (*span, 0) for span in expected
    ]


def test_wildcards_may_have_any_number_of_characters():
    letters = [chr(code) for code in range(0x4E00, 0x4E00 + 500)]
    assert Wildcard("?".join(letters) + "+").find("é".join(letters) + letters[-1]) == (0, 1000)
    assert WildcardSet([letter + "?" for letter in letters]).find_all(letters[300] + "é") == [(0, 2, 300)]


@pytest.mark.parametrize("filler", ["-", "ж"])
def test_matches_across_blocks(filler):
    noise = random.Random(1)
    width = len(filler.encode())
    for shift in range(-9, 4):
        text = filler * ((2 << 20) // width + shift) + "xaa aaa " + filler * noise.randrange(3 << 20) + " aa"
        assert packmatch.find(text, "aa aaa") == packmatch.rfind(text, "aa aaa") == text.find("aa aaa")
        assert (
            Finder("AA AAA", True).rfind(text, 5) == packmatch.find(text, "aa aaa", 5) == text.find("aa aaa")
        )
        assert Dictionary(["aa", "a"], whole_words=True).find_all(text) == [(len(text) - 2, len(text), 0)]
        assert packmatch.find_all(text, "aa") == [found.start() for found in re.finditer("aa", text)]
    assert list(Wildcard("a+").finditer(text)) == [found.span() for found in re.finditer("a+", text)]


def test_replacements():
    names = Dictionary(["cat", "dog"])
    assert names.replace(bytearray(b"cat, dog"), [b"dog", "é"]) == "dog, é".encode()
    assert names.replace("cat, dog", "**") == "**, **"
    with pytest.raises(ValueError, match="5 were given for 2"):
        names.replace("cat", list("abcde"))
    with pytest.raises(TypeError, match="order"):
        names.replace("cat", {"cat": "a", "dog": "b"})


def test_bytes_keep_their_meaning():
    assert Finder("É", ignore_case=True).count("éÉ".encode()) == 1
    assert Wildcard("a??b").is_match("aéb".encode())
    assert Wildcard("A9 62", hex=True).find("aéb") == (1, 3)
    with pytest.raises(ValueError, match="not UTF-8"):
        Dictionary(["é", b"\xff"], ignore_case=True).find("É")


def test_combining_marks_are_part_of_their_word():
    for ignore_case in (False, True):
        words = packmatch.Dictionary(["सत", "ller", "cafe", "love"], ignore_case, whole_words=True)
        assert words.find_all("सत्य Mu\u0308ller cafe\u0301 ❤\ufe0flove") == [(21, 25, 3)]
        for padding in range((2 << 20) - 70, (2 << 20) - 50):
            assert words.count(" " * padding + "e" + "\u0301" * 30 + "ller love") == 1


def test_replacement_grows_a_match_to_whole_characters():
    across = Dictionary([b"\xa9\xc2"])
    assert across.find_all("aé¼b") == [(1, 3, 0)]
    assert across.replace("aé¼b", "-") == "a-b"
    assert list(packmatch.columns.replace(["aé¼b"], across, "-")) == ["a-b"]


def test_a_joiner_belongs_to_the_word_that_it_stands_in():
    text = "10.0.0.1.5, not-evil.com, 10.0.0.1. And evil.com-"
    options = {"whole_words": True, "word_joiners": ".-"}
    patterns = ["10.0.0.1", "evil.com"]
    for searcher in (
        packmatch.Dictionary(patterns, **options),
        packmatch.Approximate(patterns, mismatches=1, **options),
    ):
        assert [found[0] for found in pickle.loads(pickle.dumps(searcher)).find_all(text)] == [26, 40]
    with pytest.raises(ValueError, match="whole_words"):
        packmatch.Dictionary(patterns, word_joiners=".")
