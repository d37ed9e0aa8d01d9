import io
import pickle
import random
import string

import pytest
from hypothesis import given
from hypothesis import strategies as st

from packmatch import Approximate, columns


def least_edits(pattern, text):
    """The fewest edits of a match that ends at each position of the text."""
    row = [0] * (len(text) + 1)
    for number, letter in enumerate(pattern, 1):
        above, row = row, [number]
        for at, in_text in enumerate(text):
            row.append(min(above[at] + (letter != in_text), above[at + 1] + 1, row[at] + 1))
    return row


@given(st.text("abé😀\ud800", min_size=3, max_size=6), st.text("abé😀\ud800", max_size=30), st.integers(0, 2))
def test_distance_counts_characters_in_str_and_else_bytes(pattern, text, edits):
    searcher = Approximate([pattern], edits=edits)
    for needle, haystack in [
        (pattern, text),
        [part.encode("utf-8", "surrogatepass") for part in (pattern, text)],
    ]:
        found = sorted(
            (end, distance) for _, end, _, distance in searcher.find_all(haystack, overlapping=True)
        )
        assert found == [
            (end, cost) for end, cost in enumerate(least_edits(needle, haystack)) if cost <= edits
        ]


def test_methods_options_and_pickles():
    names = pickle.loads(
        pickle.dumps(Approximate(["Meier", "Muller"], edits=1, ignore_case=True, whole_words=True))
    )
    text = "Smuler., MÜLLER und meyer"
    assert names.find_all(text) == list(names.finditer(text)) == [(9, 15, 1, 1), (20, 25, 0, 1)]
    assert (names.is_match(text), names.count(text), len(names)) == (True, 2, 2)
    assert names.replace(text, ["A", "B"]) == "Smuler., B und A"
    assert pickle.loads(pickle.dumps(Approximate(["GACC"], mismatches=1))).find(b"GACGTCC") == (0, 4, 0, 1)


def test_mistakes_are_named():
    for options in ({}, {"mismatches": 1, "edits": 1}):
        with pytest.raises(TypeError, match="either"):
            Approximate(["abc"], **options)
    for edits, message in [(-1, "negative"), (2, "index 1")]:
        with pytest.raises(ValueError, match=message):
            Approximate(["abc", "ab"], edits=edits)


def test_matches_in_str_keep_to_words_and_those_in_bytes_do_not():
    color = Approximate(["color"], edits=1)
    assert [color.replace(text, "color") for text in ("colour", "é colour")] == ["color", "é color"]
    assert list(columns.extract(["colour"], color)) == ["colour"]
    assert color.find(b"colour") == (0, 5, 0, 1)


def test_a_long_pattern_starts_where_its_match_does():
    pattern = string.ascii_letters + string.digits + "+-="
    assert Approximate([pattern], edits=1).find(f"{pattern[:40]}#{pattern[40:]}") == (0, 66, 0, 1)


@pytest.mark.parametrize("wrap", [bytes, io.BytesIO])
@pytest.mark.parametrize("method", ["count", "finditer"])
def test_a_slow_search_of_a_short_text_handles_signals_on_the_way(wrap, method, interrupted):
    """The text is shorter than a block of a quick search, or a read. No filter helps, and nothing matches."""
    rng = random.Random(1)
    patterns = Approximate(["".join(rng.choices("ACGT", k=64)) for _ in range(100_000)], mismatches=16)
    text = "".join(rng.choices("ACGT", k=250_000)).encode()
    with interrupted():
        result = getattr(patterns, method)(wrap(text))
        if method == "finditer":
            list(result)


def test_best_matches_alignments_and_the_rules_for_errors():
    names = Approximate(
        ["Müller", "Möller", "Rio"], edits=2, swaps=True, letters_per_error=5, exact_ends=(1, 0)
    )
    for searcher in [names, pickle.loads(pickle.dumps(names))]:
        assert searcher.find_all("é Mülelr, Ria, Füller") == [(2, 8, 0, 1)]
        assert searcher.alignment("é Mülelr", (2, 8, 0, 1)) == "3=2X1="
    assert names.find_best("é Miller or Möller") == (12, 18, 1, 0, False)
    assert names.find_best("Miller") == (0, 6, 0, 1, True)
    assert names.alignment("Miller", names.find_best("Miller")) == "1=1X4="
    assert names.find_best("none") is None
    with pytest.raises(ValueError, match="no match"):
        names.alignment("Miller", (0, 9, 0, 1))
    for keywords in [{"swaps": True}, {"letters_per_error": 0}, {"exact_ends": (0, -1)}]:
        with pytest.raises(ValueError, match=next(iter(keywords))):
            Approximate(["abc"], mismatches=1, **keywords)
