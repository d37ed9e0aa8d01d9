import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from packmatch import Dictionary, Finder, Wildcard, WildcardSet, columns

TYPES = [pa.string(), pa.large_string(), pa.string_view(), pa.binary(), pa.large_binary(), pa.binary_view()]
SEARCHERS = [
    *(Finder(needle) for needle in ("", "aa", "aba", "é", "a" * 99)),
    Finder("ÉA", ignore_case=True),
    Dictionary(["b", "aab", "aé"]),
    Dictionary(["a", "ab"], whole_words=True),
    Wildcard("a?b"),
    Wildcard("b*a+"),
    WildcardSet(["61 [1-2] 62", "C3"], hex=True),
]
ROWS = st.lists(st.none() | st.text("aaab é", max_size=20) | st.text("ab", max_size=3), max_size=40)


def answers(searcher, row):
    if row is None:
        return None, None, None
    starts = [found if isinstance(found, int) else found[0] for found in searcher.find_all(row)]
    return bool(starts), len(starts), next(iter(starts), -1)


def assert_agrees_row_by_row(column, rows):
    for searcher in SEARCHERS:
        results = (search(column, searcher) for search in (columns.contains, columns.count, columns.find))
        found = zip(*(pa.array(result).to_pylist() for result in results), strict=True)
        assert list(found) == [answers(searcher, row) for row in rows]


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
        (["a"], "list"),
    ]:
        with pytest.raises(TypeError, match=message):
            columns.contains(column, "a")
    for offsets in ([0, 9, 9, 2], [3, 5, 0, 6]):
        buffers = [None, pa.array(offsets, pa.int32()).buffers()[1], pa.py_buffer(b"fooxyz")]
        with pytest.raises(ValueError, match="malformed"):
            columns.contains(pa.Array.from_buffers(pa.binary(), 3, buffers), "foo")
    with pytest.raises(MemoryError):
        columns.find(pa.Array.from_buffers(pa.null(), 1 << 50, [None]), "a")
