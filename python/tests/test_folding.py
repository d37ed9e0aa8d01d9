"""The keywords normalize, ignore_accents and loose."""

import io
import pickle
import random

import pyarrow as pa
import pytest

from packmatch import Approximate, Dictionary, Finder, Wildcard, WildcardSet, columns

TEXTS = {"normalize": "Mu\u0308ller", "ignore_accents": "Mullér", "loose": "\uff2dU\u00adLLER"}


@pytest.mark.parametrize("level", TEXTS)
@pytest.mark.parametrize(
    "make",
    [
        lambda **level: Finder("Müller", **level),
        lambda **level: Dictionary(["Müller", "x"], whole_words=True, **level),
        lambda **level: Wildcard("Mü*l?r", **level),
        lambda **level: WildcardSet(["Mü?ler"], **level),
        lambda **level: Approximate(["Müllex"], mismatches=1, **level),
    ],
)
def test_every_searcher_folds_and_keeps_its_level_in_a_pickle(make, level):
    searcher = pickle.loads(pickle.dumps(make(**{level: True})))
    text = f"é {TEXTS[level]}"
    for other, other_text in TEXTS.items():
        assert searcher.is_match(other_text) == (list(TEXTS).index(other) <= list(TEXTS).index(level))
    for haystack, start, end in [(text, 2, len(text)), (text.encode(), 3, len(text.encode()))]:
        (found,) = searcher.find_all(haystack)
        assert found == start if isinstance(searcher, Finder) else found[:2] == (start, end)
    assert list(searcher.finditer(io.BytesIO(text.encode()))) == searcher.find_all(text.encode())
    assert columns.extract(pa.array([text, "é", None]), searcher).to_pylist() == [TEXTS[level], None, None]
    assert not make().is_match(text)


def test_replacement_takes_the_marks_along():
    names = Dictionary(["jose", "strasse"], loose=True)
    assert names.replace("JOSE\u0301, Straße, ß", ["A", "B"]) == "A, B, ß"
    assert Dictionary(["Jose"], normalize=True).replace("Jose\u0301", "X") == "Jose\u0301"
    assert Dictionary(["é"], normalize=True, ignore_case=True).count("É".encode()) == 1


def test_no_window_of_a_long_text_cuts_a_letter_from_its_marks():
    finder = Finder("e", normalize=True)
    rng = random.Random(1)
    for padding in range(3):
        before, after = ("-" * padding + "e\u0301" * rng.randrange(800_000, 900_000) for _ in range(2))
        text = f"{before}e{after}"
        assert finder.find(text) == finder.rfind(text) == len(before)
        assert finder.find(text, 1) == finder.rfind(text, 1) == len(before)
        assert finder.find(text.encode()) == finder.rfind(text.encode()) == len(before.encode())
        assert finder.count(text) == 1
    assert finder.rfind("e") == 0
    assert Finder("", normalize=True).rfind("ae\u0301") == 3


def test_mistakes_are_named():
    with pytest.raises(ValueError, match="folds to nothing"):
        Finder("\u00ad", loose=True)
    with pytest.raises(ValueError, match="loose cannot be used"):
        Wildcard("41", hex=True, loose=True)
