import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import packmatch.pandas
import packmatch.polars
from packmatch import columns

ROWS = ["a cat, a dog", None, "none", "dog"]
CALLS = [
    *((name, ()) for name in ("contains", "count", "find", "pattern_index", "extract", "extract_all")),
    ("matches", ()),
    ("replace", (["1", "2"],)),
]


def test_every_function_has_a_method():
    assert {name for name, _ in CALLS} == set(columns.__all__) - {"Column"}


@pytest.mark.parametrize(("name", "arguments"), CALLS)
@pytest.mark.parametrize("dtype", [pl.String, pl.Categorical, pl.Binary])
def test_expressions_in_eager_lazy_streaming_and_grouped_queries(name, arguments, dtype):
    frame = pl.DataFrame({"text": pl.Series(ROWS).cast(dtype), "group": [1, 1, 2, 2]})
    expected = getattr(columns, name)(frame["text"], ["cat", "dog"], *arguments).to_pylist()
    # Iterators can be read only once, so this also shows that the searcher is built once.
    expression = getattr(pl.col("text").packmatch, name)(iter(["cat", "dog"]), *map(iter, arguments))
    query = frame.lazy().select(expression)
    for result in (frame.select(expression), query.collect(), query.collect(engine="streaming")):
        assert result["text"].to_list() == expected and result.schema == query.collect_schema()
    assert frame.group_by("group").agg(expression).sort("group")["text"].to_list() == [
        expected[:2],
        expected[2:],
    ]
    assert frame.clear().select(expression).schema == query.collect_schema()
    assert getattr(frame["text"].packmatch, name)(["cat", "dog"], *arguments).to_list() == expected


@pytest.mark.parametrize(("name", "arguments"), CALLS)
@pytest.mark.parametrize(
    "dtype", [None, object, "string[python]", "string[pyarrow]", "category", "large_string[pyarrow]"]
)
def test_series_keep_their_index(name, arguments, dtype):
    series = pd.Series(ROWS, index=[7, 3, 3, 0], name="text", dtype=dtype)
    result = getattr(series.packmatch, name)(["cat", "dog"], *arguments)
    values = [None if is_null else value for value, is_null in zip(result, result.isna(), strict=True)]
    assert values == getattr(columns, name)(ROWS, ["cat", "dog"], *arguments).to_pylist()
    assert result.index.equals(series.index) and result.name == "text"


def test_a_mask_filters_where_rows_are_null():
    frame = pd.DataFrame({"text": ROWS}, index=[3, 2, 1, 0])
    mask = frame["text"].packmatch.contains(packmatch.Dictionary(["DOG"], ignore_case=True))
    assert list(frame[mask].index) == [3, 0] and list(frame[~mask].index) == [1]


def test_matches_of_series_give_places_and_distances():
    rows = ["é colour, color", None, "none"] * 3000
    near = packmatch.Approximate(["zzzz", "color"], edits=1, whole_words=True)
    found = [
        {"start": 2, "end": 8, "pattern": 1, "distance": 1},
        {"start": 10, "end": 15, "pattern": 1, "distance": 0},
    ]
    expected = [found, None, []] * 3000
    assert packmatch.columns.matches(rows, near).to_pylist() == expected
    assert (
        pa.array(packmatch.columns.matches(pa.array(rows).dictionary_encode(), near)).to_pylist() == expected
    )
    assert pd.Series(rows).packmatch.matches(near).tolist() == expected
    assert pl.DataFrame({"a": rows}).select(pl.col("a").packmatch.matches(near))["a"].to_list() == expected


def test_a_mask_with_na_keeps_null_rows():
    rows = pd.Series(["ab", None, "c"], dtype="string")
    assert rows[~rows.packmatch.contains("a", na=False)].index.tolist() == [1, 2]
    assert rows.packmatch.contains("a", na=True).tolist() == [True, True, False]


def test_polars_lets_our_errors_through():
    frame = pl.DataFrame({"number": [1], "text": ["a"]})
    number = pl.col("number").packmatch
    for expression in (number.extract("a"), number.extract_all("a"), number.replace("a", "b")):
        with pytest.raises(Exception, match="not int64"):
            frame.select(expression)
    with pytest.raises(Exception, match="one replacement"):
        frame.select(pl.col("text").packmatch.replace(["a", "b"], ["c"]))
    with pytest.raises(TypeError, match="not supported"):
        pl.col("text").packmatch.contains(pl.col("text"))


def test_the_type_that_is_asked_for_is_given():
    result = packmatch.columns.extract(["ab", None], "b")
    assert pa.array(result, type=pa.string()) == pa.array(["b", None])
    assert pa.array(packmatch.columns.count(["bb"], "b"), type=pa.int8()).type == pa.int8()
    with pytest.raises(ValueError, match="cast"):
        pa.array(result, type=pa.int8())


@pytest.mark.parametrize(("name", "arguments"), CALLS)
def test_a_polars_series_keeps_its_name(name, arguments):
    series = pl.Series("text", ROWS)
    assert getattr(series.packmatch, name)(["cat", "dog"], *arguments).name == "text"


def test_matches_may_overlap():
    rows = ["Dr Äli Hassan Nasser", None, "Nasser"]
    names = ["Äli Hassan", "Hassan Nasser"]
    expected = [names, None, []]
    assert columns.extract_all(rows, names).to_pylist() == [names[:1], None, []]
    assert columns.extract_all(rows, names, overlapping=True).to_pylist() == expected
    assert pl.Series(rows).packmatch.extract_all(names, overlapping=True).to_list() == expected
    assert list(pd.Series(rows).packmatch.extract_all(names, overlapping=True)[0]) == names
    for found in (
        columns.matches(rows, names, overlapping=True).to_pylist(),
        pl.DataFrame({"a": rows}).select(pl.col("a").packmatch.matches(names, overlapping=True))["a"],
        pd.Series(rows).packmatch.matches(names, overlapping=True),
    ):
        assert [(match["start"], match["end"]) for match in found[0]] == [(3, 13), (7, 20)]
    with pytest.raises(ValueError, match=r"\*"):
        columns.matches([], packmatch.Wildcard("a*"), overlapping=True)


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pl.LazyFrame, pa.table])
def test_a_data_frame_is_no_list_of_patterns_or_of_replacements(make):
    frame = make({"cat": ["dog"]})
    for call in (
        lambda: columns.contains(ROWS, frame),
        lambda: columns.replace(ROWS, ["cat"], frame),
        lambda: packmatch.Dictionary(["cat"]).replace("cat", frame),
        lambda: packmatch.Approximate(frame, edits=1),
        lambda: packmatch.WildcardSet(frame),
        lambda: packmatch.Motifs(frame),
    ):
        with pytest.raises(TypeError, match="data frame"):
            call()
