"""The column function."""

import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import Column
from pyspark.sql.functions import arrow_udf  # type: ignore[attr-defined]

from ._patterns import Pattern, Searcher, as_searcher

_SEARCHABLE = {"string", "large_string", "string_view", "binary", "large_binary", "binary_view", "null"}


def contains(column: Column | str, pattern: Pattern) -> Column:
    """Whether each value of a string or binary column contains `pattern`; null where the value is.

    `pattern` is a literal, an iterable of literals, or a `Finder`, `Dictionary` or `Wildcard`.
    """
    searcher = as_searcher(pattern)

    def packmatch_contains(values: pa.Array) -> pa.Array:
        return matching_rows(searcher, values)

    result: Column = arrow_udf(packmatch_contains, "boolean")(column)
    return result


def matching_rows(searcher: Searcher, values: pa.Array) -> pa.Array:
    if str(values.type) not in _SEARCHABLE:
        raise TypeError(f"packmatch searches string and binary columns, not {values.type}; cast it first")
    values = values.cast(pa.large_binary())
    _, offsets, data = values.buffers()
    own_offsets = offsets.slice(8 * values.offset, 8 * (len(values) + 1)) if len(values) else b""
    bitmap = searcher._matching_rows(own_offsets, data or b"")
    matches = pa.Array.from_buffers(pa.bool_(), len(values), [None, pa.py_buffer(bitmap)])
    return pc.if_else(values.is_valid(), matches, None) if values.null_count else matches
