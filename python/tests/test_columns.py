import ctypes

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import packmatch
from packmatch import Approximate, Dictionary, Finder, Wildcard, WildcardSet, columns

TYPES = [pa.string(), pa.large_string(), pa.string_view(), pa.binary(), pa.large_binary(), pa.binary_view()]
SEARCHERS = [
    *(Finder(needle) for needle in ("", "aa", "aba", "é", "a" * 99)),
    Finder("ÉA", ignore_case=True),
    Dictionary(["b", "aab", "aé"]),
    Dictionary(["a", "ab"], whole_words=True),
    Approximate(["abé", "bbb"], edits=1),
    Wildcard("a?b"),
    Wildcard("b*a+"),
    WildcardSet(["61 [1-2] 62", "C3"], hex=True),
]
ROWS = st.lists(st.none() | st.text("aaab é", max_size=20) | st.text("ab", max_size=3), max_size=40)


FUNCTIONS = (
    columns.contains,
    columns.count,
    columns.find,
    columns.pattern_index,
    columns.extract,
    columns.extract_all,
)


def answers(searcher, row):
    if row is None:
        return (None,) * 7
    matches = searcher.find_all(row)
    if isinstance(searcher, Finder):
        needle = searcher.__reduce__()[1][0]
        matches = [
            (start, start + len(needle if isinstance(row, bytes) else needle.decode())) for start in matches
        ]
    texts = [row[found[0] : found[1]] for found in matches]
    edges = [0, *(edge for found in matches for edge in found[:2]), len(row)]
    mark = "#" if isinstance(row, str) else b"#"
    replaced = mark.join(row[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True))
    first = (matches[0][0], (*matches[0], 0)[2], texts[0]) if matches else (-1, None, None)
    return bool(matches), len(matches), *first, texts, replaced


def assert_agrees_row_by_row(column, rows):
    for searcher in SEARCHERS:
        results = [
            *(search(column, searcher) for search in FUNCTIONS),
            columns.replace(column, searcher, "#"),
        ]
        assert [pa.array(result).to_pylist() for result in results] == [list(result) for result in results]
        assert list(zip(*results, strict=True)) == [answers(searcher, row) for row in rows]


@given(st.lists(ROWS, max_size=3), st.sampled_from(TYPES), st.integers(0, 9))
def test_every_layout_agrees_with_searching_each_row(chunks, kind, skipped):
    column = pa.chunked_array([pa.array(rows, kind)[skipped:] for rows in chunks], kind)
    assert_agrees_row_by_row(column, column.to_pylist())


def test_long_shuffled_fixed_and_null_columns():
    rows = [None if row % 7 == 0 else "ab " * (row % 9) + "a" * (row % 3) for row in range(9000)]
    shuffled = pl.Series(rows).shuffle(1)
    for column in (pa.array(rows), pa.array([b"aa", b"ba", None, b"ab"], pa.binary(2))[1:], pa.nulls(3)):
        assert_agrees_row_by_row(column, column.to_pylist())
    assert_agrees_row_by_row(shuffled, shuffled.to_list())


def test_a_match_across_rows_neither_counts_nor_hides_one():
    assert columns.contains(pa.array(["xa", "aa", "a", "ab", "cd"]), ["aa", "abc", "b"]).to_pylist() == [
        False, True, False, True, False,
    ]  # fmt: skip


def test_data_frames_take_the_result():
    rows = ["größer", None, "klein"]
    assert pl.Series(columns.find(pl.Series(rows), "er")).to_list() == [4, None, -1]
    frame = pd.DataFrame({"text": rows})
    assert list(frame.assign(found=columns.contains(frame.text, "ei")).found) == [False, None, True]
    assert list(pd.Series(columns.count(pa.array(["ee"]), "e"))) == [2]
    for dtype in (object, "string[pyarrow]", "string[python]"):
        series = pd.Series(rows, dtype=dtype)
        assert list(series[columns.contains(series, "ei").to_numpy()]) == ["klein"]


def test_mistakes_are_named():
    for column, message in [
        (pa.array([1]), "not int64"),
        (pa.table({"a": ["a"]}), "pick a column"),
        ("a", "str is none"),
        (["a", None, 1.5], "row 2 is float"),
        (["a", b"b"], "row 1 is bytes"),
        (pd.Series(["é ab", b"ab"]), "row 1 is bytes"),
        (pd.Series(["a", ["b"]]), "row 1 is list"),
        (pd.Series(["a", 2], dtype="category"), "row 1 is int"),
        (np.array([["a"]]), "one dimension"),
        (pl.Series([object()], dtype=pl.Object), "pointers"),
    ]:
        with pytest.raises(TypeError, match=message):
            columns.contains(column, "a")
    for offsets in ([0, 9, 9, 2], [3, 5, 0, 6]):
        buffers = [None, pa.array(offsets, pa.int32()).buffers()[1], pa.py_buffer(b"fooxyz")]
        with pytest.raises(ValueError, match="malformed"):
            columns.contains(pa.Array.from_buffers(pa.binary(), 3, buffers), "foo")
    with pytest.raises(MemoryError):
        columns.find(pa.Array.from_buffers(pa.null(), 1 << 50, [None]), "a")


@given(st.lists(ROWS, max_size=3), st.sampled_from([pa.int8(), pa.uint16(), pa.int64()]))
def test_dictionary_encoded_columns(chunks, codes):
    kind = pa.dictionary(codes, pa.string())
    encoded = [pa.array(rows, pa.string()).dictionary_encode("encode").cast(kind)[1:] for rows in chunks]
    column = pa.chunked_array(encoded + encoded[-1:], kind)
    assert_agrees_row_by_row(column, column.to_pylist())


def test_lists_arrays_series_and_categories():
    class Special(pd.Series):
        pass

    rows = ["aab é", None, "b", "aab é"]
    for column in (
        ["aab é", float("nan"), "b", np.str_("aab é")],
        np.array(["aab é", np.float32("nan"), "b", "aab é"], object),
        np.array(rows, np.dtypes.StringDType(na_object=None)),
        Special(["aab é", pd.NA, "b", "aab é"], dtype=object),
        pd.Series(rows, dtype="category"),
        pd.Index(rows),
        pl.Series(rows, dtype=pl.Categorical),
        pl.Series(rows, dtype=pl.Enum(["b", "aab é"])),
    ):
        assert_agrees_row_by_row(column, rows)
    assert_agrees_row_by_row(np.array(["aab é", ""]), ["aab é", ""])
    assert list(columns.replace(["cat and dog"], {"cat": "dog", "dog": "cat"})) == ["dog and cat"]
    with pytest.raises(ValueError, match="surrogate"):
        columns.replace(["a\ud800"], "a", "b")


def test_threads_keep_the_order_and_stop_at_a_signal(interrupted):
    rows = [f"row {row} " + "ab " * (row % 40) for row in range(40_000)]
    assert columns.replace(pl.Series(rows), "ab", "c", threads=3).to_pylist() == [
        row.replace("ab", "c") for row in rows
    ]
    with pytest.raises(ValueError, match="threads"):
        columns.count(rows, "a", threads=0)
    slow = Approximate([f"ab ab {number}" for number in range(300)], edits=4)
    column = pa.chunked_array([pa.array(rows)] * 1000)
    with interrupted():
        columns.count(column, slow, threads=3)


def test_a_result_may_pass_2_gib():
    result = pa.array(columns.replace(["a"] * 33, "a", "b" * (64 << 20), threads=1))
    assert result.nbytes > 1 << 31 and len(result[32].as_buffer()) == 64 << 20


def test_whatever_holds_pointers_is_refused():
    class Either(ctypes.Union):
        _fields_ = (("number", ctypes.c_int), ("text", ctypes.c_char_p))

    class Plain(ctypes.Union):
        _fields_ = (("number", ctypes.c_int), ("letters", ctypes.c_char * 4))

    kinds = (ctypes.c_wchar_p, ctypes.c_void_p, ctypes.POINTER(ctypes.c_int), ctypes.CFUNCTYPE(None), Either)
    for haystack in (*((kind * 2)() for kind in kinds), ctypes.c_wchar_p("a"), np.array(["a"], "T")):
        with pytest.raises(TypeError, match="pointers"):
            packmatch.find(haystack, b"a")
    assert packmatch.count((Plain * 2)(), b"\0") == packmatch.count(np.zeros(1, np.complex64), b"\0") == 8
