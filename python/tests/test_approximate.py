import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from packmatch import Approximate


def least_edits(pattern, text):
    """At each end."""
    row = [0] * (len(text) + 1)
    for number, letter in enumerate(pattern, 1):
        above, row = row, [number]
        for at, other in enumerate(text):
            row.append(min(above[at] + (letter != other), above[at + 1] + 1, row[at] + 1))
    return row


@given(st.text("abé😀\ud800", min_size=3, max_size=6), st.text("abé😀\ud800", max_size=30), st.integers(0, 2))
def test_distance_counts_characters_in_str_and_else_bytes(pattern, text, edits):
    searcher = Approximate([pattern], edits=edits)
    for own, haystack in [
        (pattern, text),
        [part.encode("utf-8", "surrogatepass") for part in (pattern, text)],
    ]:
        found = sorted(
            (end, distance) for _, end, _, distance in searcher.find_all(haystack, overlapping=True)
        )
        assert found == [(end, cost) for end, cost in enumerate(least_edits(own, haystack)) if cost <= edits]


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
