"""The column function."""

import pandas as pd
import pyarrow as pa
from pyspark.sql import Column, functions
from pyspark.sql.pandas.functions import pandas_udf

from .._native import _search_column
from .._patterns import Pattern, Searcher, as_searcher


def contains(column: Column | str, pattern: Pattern) -> Column:
    """Whether each value of a string or binary column contains `pattern`; null where the value is.

    `pattern` is a literal, an iterable of literals, or a prepared searcher such as a `Dictionary`.
    """
    searcher = as_searcher(pattern)

    def packmatch_contains(values: pa.Array) -> pa.Array:
        return matching_rows(searcher, values)

    def packmatch_contains_series(values: pd.Series) -> pd.Series:
        return matching_rows(searcher, pa.array(values)).to_pandas()

    # Before Spark 4.1, batches reach Python only through pandas.
    if arrow_udf := getattr(functions, "arrow_udf", None):
        function = arrow_udf(packmatch_contains, "boolean")
    else:
        function = pandas_udf(packmatch_contains_series, "boolean")  # type: ignore[call-overload]
    result: Column = function(column)
    return result


def matching_rows(searcher: Searcher, values: pa.Array) -> pa.Array:
    """As in files, a wildcard's `?` is one byte."""
    return pa.array(_search_column(values, searcher, "contains", threads=1, wildcards_on_bytes=True))
