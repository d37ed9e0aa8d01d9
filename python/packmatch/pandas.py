"""Importing this gives pandas' series the accessor `.packmatch`.

Its methods are the functions of `packmatch.columns`. Each gives a series with the same index and name.
"""

from typing import Any

import pandas as pd

from . import columns
from ._patterns import Pattern, Replacements

__all__ = ["Accessor"]


class Accessor:
    def __init__(self, series: pd.Series) -> None:
        self._series = series

    def contains(self, pattern: Pattern, *, na: bool | None = None, threads: int | None = None) -> pd.Series:
        """Whether each row has a match. With `na`, that is the answer for a null, and the dtype is `bool`."""
        found = self._masked(pd.arrays.BooleanArray, columns.contains(self._series, pattern, threads=threads))
        return found if pd.isna(na) else found.fillna(na).astype(bool)

    def count(self, pattern: Pattern, *, threads: int | None = None) -> pd.Series:
        """The number of non-overlapping matches in each row."""
        return self._masked(pd.arrays.IntegerArray, columns.count(self._series, pattern, threads=threads))

    def find(self, pattern: Pattern, *, threads: int | None = None) -> pd.Series:
        """Where each row's first match starts, or -1. It counts characters in strings, and else bytes."""
        return self._masked(pd.arrays.IntegerArray, columns.find(self._series, pattern, threads=threads))

    def pattern_index(self, pattern: Pattern, *, threads: int | None = None) -> pd.Series:
        """The index of the pattern of each row's first match, or null."""
        return self._masked(
            pd.arrays.IntegerArray, columns.pattern_index(self._series, pattern, threads=threads)
        )

    def extract(self, pattern: Pattern, *, threads: int | None = None) -> pd.Series:
        """Each row's first match, or null."""
        return self._text(columns.extract(self._series, pattern, threads=threads))

    def extract_all(
        self, pattern: Pattern, *, overlapping: bool = False, threads: int | None = None
    ) -> pd.Series:
        """The list of each row's matches."""
        return self._like(
            columns.extract_all(self._series, pattern, overlapping=overlapping, threads=threads).to_numpy()
        )

    def matches(
        self, pattern: Pattern, *, overlapping: bool = False, threads: int | None = None
    ) -> pd.Series:
        """The list of each row's matches as `{start, end, pattern, distance}`."""
        return self._like(
            columns.matches(self._series, pattern, overlapping=overlapping, threads=threads).to_numpy()
        )

    def replace(
        self, pattern: Pattern, replacements: Replacements | None = None, *, threads: int | None = None
    ) -> pd.Series:
        """Each row with its matches replaced, as by `Dictionary.replace`, or by a mapping as `pattern`."""
        return self._text(columns.replace(self._series, pattern, replacements, threads=threads))

    def _like(self, values: Any) -> pd.Series:
        return pd.Series(
            values, index=self._series.index, name=self._series.name, dtype=values.dtype, copy=False
        )

    def _masked(self, array: Any, result: columns.Column) -> pd.Series:
        return self._like(array(result.to_numpy(), result._nulls()))

    def _text(self, result: columns.Column) -> pd.Series:
        """Strings keep their dtype, with offsets of 64 bits, and all else becomes objects."""
        dtype = self._series.dtype
        if getattr(dtype, "storage", "").startswith("pyarrow"):
            import pyarrow

            values = pyarrow.array(result)
            is_string = isinstance(dtype, pd.StringDtype)
            return self._like(
                dtype.__from_arrow__(values) if is_string else pd.arrays.ArrowExtensionArray(values)
            )
        objects = result.to_numpy()
        return self._like(pd.array(objects, dtype) if isinstance(dtype, pd.StringDtype) else objects)


pd.api.extensions.register_series_accessor("packmatch")(Accessor)
