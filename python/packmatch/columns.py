"""Search in whole columns of pyarrow, Polars, pandas and others, and in NumPy arrays and lists.

A pattern is a literal, an iterable of literals, or a prepared searcher such as a `Dictionary`. Each result is
null where the column is. A large column is searched on all cores, or on at most `threads`.
"""

import sys
from importlib.util import find_spec
from operator import attrgetter
from typing import Any

from ._native import Column, _search_column
from ._patterns import Pattern, Replacements, as_replacements, as_searcher

__all__ = [
    "Column",
    "contains",
    "count",
    "extract",
    "extract_all",
    "find",
    "matches",
    "pattern_index",
    "replace",
]


def contains(column: object, pattern: Pattern, *, threads: int | None = None) -> Column:
    """Whether each row has a match."""
    return _search("contains", column, pattern, threads)


def count(column: object, pattern: Pattern, *, threads: int | None = None) -> Column:
    """The number of non-overlapping matches in each row."""
    return _search("count", column, pattern, threads)


def find(column: object, pattern: Pattern, *, threads: int | None = None) -> Column:
    """Where each row's first match starts, or -1. It counts characters in strings, and else bytes."""
    return _search("find", column, pattern, threads)


def pattern_index(column: object, pattern: Pattern, *, threads: int | None = None) -> Column:
    """The index of the pattern of each row's first match, or null."""
    return _search("pattern_index", column, pattern, threads)


def extract(column: object, pattern: Pattern, *, threads: int | None = None) -> Column:
    """Each row's first match, or null."""
    return _search("extract", column, pattern, threads)


def extract_all(
    column: object, pattern: Pattern, *, overlapping: bool = False, threads: int | None = None
) -> Column:
    """The list of each row's matches."""
    return _search("extract_all", column, pattern, threads, overlapping=overlapping)


def matches(
    column: object, pattern: Pattern, *, overlapping: bool = False, threads: int | None = None
) -> Column:
    """The list of each row's matches as `{start, end, pattern, distance}`, and for `Motifs` with `strand`."""
    return _search("matches", column, pattern, threads, overlapping=overlapping)


def replace(
    column: object, pattern: Pattern, replacements: Replacements | None = None, *, threads: int | None = None
) -> Column:
    """Each row with its matches replaced, as by `Dictionary.replace`, or by a mapping as `pattern`."""
    return _search("replace", column, pattern, threads, as_replacements(pattern, replacements))


def _search(
    question: str,
    column: object,
    pattern: Pattern,
    threads: int | None,
    replacements: Replacements | None = None,
    overlapping: bool = False,
) -> Column:
    return _search_column(
        _as_rows(column),
        as_searcher(pattern),
        question,
        replacements=replacements,
        overlapping=overlapping,
        threads=threads,
    )


def _is_a(value: object, library: str, *paths: str) -> bool:
    """A library that is not imported has no instances."""
    module = sys.modules.get(library)
    return module is not None and any(isinstance(value, attrgetter(path)(module)) for path in paths)


def _as_rows(column: Any) -> object:
    """A list, or an object with the Arrow PyCapsule interface."""
    if _is_a(column, "polars", "Series") and column.dtype.is_object():
        raise TypeError("an Object column holds pointers, not text; convert it, as in column.to_list()")
    if _is_a(column, "pandas", "Series", "Index", "api.extensions.ExtensionArray"):
        in_arrow = getattr(column.dtype, "storage", "").startswith("pyarrow")
        is_coded = column.dtype == "category" and column.dtype.categories.inferred_type == "string"
        if not in_arrow and not (is_coded and find_spec("pyarrow")):
            return column.tolist()
        import pyarrow

        return pyarrow.array(column)
    if hasattr(column, "__arrow_c_array__") or hasattr(column, "__arrow_c_stream__"):
        return column
    if _is_a(column, "numpy", "ndarray"):
        if column.ndim != 1:
            raise TypeError(f"a column has one dimension, not {column.ndim}")
        return column.tolist()
    if isinstance(column, list | tuple):
        return column if isinstance(column, list) else list(column)
    raise TypeError(f"a column is a list, a NumPy array or an Arrow array; {type(column).__name__} is none")
