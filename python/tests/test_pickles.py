import pickle

import pytest

import packmatch
from packmatch import Dictionary, Finder, Wildcard, WildcardSet

# As the first release wrote them, with protocols 0 and 4.
VERSION_1 = [
    (
        [1],
        "637061636b6d617463680a46696e6465720a70300a28635f636f646563730a656e636f64650a70310a285641420a7032"
        "0a566c6174696e310a70330a7470340a5270350a4930310a7470360a5270370a2e",
    ),
    (
        [1],
        "80049522000000000000008c097061636b6d61746368948c0646696e646572949394430241429488869452942e",
    ),
    (
        [(1, 3, 1)],
        "637061636b6d617463680a44696374696f6e6172790a70300a28286c70310a635f636f646563730a656e636f64650a70"
        "320a2856780a70330a566c6174696e310a70340a7470350a5270360a6167320a285641420a70370a67340a7470380a52"
        "70390a614930310a747031300a527031310a2e",
    ),
    (
        [(1, 3, 1)],
        "8004952e000000000000008c097061636b6d61746368948c0a44696374696f6e6172799493945d942843017894430241"
        "42946588869452942e",
    ),
    (
        [(1, 3)],
        "637061636b6d617463680a57696c64636172640a70300a28635f636f646563730a656e636f64650a70310a2856363120"
        "363f0a70320a566c6174696e310a70330a7470340a5270350a4930310a7470360a5270370a2e",
    ),
    (
        [(1, 3)],
        "80049527000000000000008c097061636b6d61746368948c0857696c64636172649493944305363120363f9488869452"
        "942e",
    ),
]


@pytest.mark.parametrize(("expected", "stored"), VERSION_1)
def test_pickles_of_the_first_release_load(expected, stored):
    assert pickle.loads(bytes.fromhex(stored)).find_all(b"-ab") == expected


@pytest.mark.parametrize(
    ("searcher", "expected"),
    [
        (Finder("É\ud800", True), [8]),
        (Dictionary(["A", "A B", "b"], True, whole_words=True, leftmost_first=True), [(0, 1, 0), (2, 3, 2)]),
        (Wildcard("A?B", ignore_case=True), [(0, 3)]),
        (WildcardSet(["41 42", "20 (41|42)"], hex=True, ignore_case=True), [(1, 3, 1), (3, 5, 1)]),
    ],
)
def test_every_option_is_kept(searcher, expected):
    assert pickle.loads(pickle.dumps(searcher)).find_all("a b ab  é\ud800") == expected


def test_functions_pickle_by_name():
    assert pickle.loads(pickle.dumps(packmatch.find)) is packmatch.find
