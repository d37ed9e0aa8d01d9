"""Search in whole columns of pyarrow, Polars, pandas and others, through the Arrow PyCapsule interface.

A pattern is a literal, an iterable of literals, or a `Finder`, `Dictionary`, `Wildcard` or `WildcardSet`.
Each result is null where the column is.
"""

from ._native import Column, _search_column
from ._patterns import Pattern, as_searcher

__all__ = ["Column", "contains", "count", "find"]


def contains(column: object, pattern: Pattern) -> Column:
    """Whether each row has a match."""
    return _search_column(_as_arrow(column), as_searcher(pattern), "contains", False)


def count(column: object, pattern: Pattern) -> Column:
    """The number of non-overlapping matches in each row."""
    return _search_column(_as_arrow(column), as_searcher(pattern), "count", False)


def find(column: object, pattern: Pattern) -> Column:
    """Where each row's first match starts, or -1. It counts characters in strings, and else bytes."""
    return _search_column(_as_arrow(column), as_searcher(pattern), "find", False)


def _as_arrow(column: object) -> object:
    if hasattr(column, "__arrow_c_array__") or hasattr(column, "__arrow_c_stream__"):
        return column
    # Before pandas 3, a series lacks the interface.
    if type(column).__module__.startswith("pandas."):
        import pyarrow

        return pyarrow.array(column)
    raise TypeError(
        f"a column needs the Arrow PyCapsule interface, which {type(column).__name__} lacks;"
        " convert it, as in pyarrow.array(values)"
    )
