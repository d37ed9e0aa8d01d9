"""Importing this gives Polars' expressions and series the accessor `.packmatch`.

Its methods are the functions of `packmatch.columns`, on as many threads as Polars has unless `threads` says.
"""

from typing import Any, Generic, TypeVar

import polars as pl

from . import columns
from ._native import Motifs
from ._patterns import Pattern, Replacements, as_replacements, as_searcher

__all__ = ["Accessor"]

_Target = TypeVar("_Target", pl.Expr, pl.Series)


class Accessor(Generic[_Target]):
    def __init__(self, target: _Target) -> None:
        self._target: _Target = target

    def contains(self, pattern: Pattern, *, threads: int | None = None) -> _Target:
        """Whether each row has a match."""
        return self._map("contains", pl.Boolean, pattern, threads)

    def count(self, pattern: Pattern, *, threads: int | None = None) -> _Target:
        """The number of non-overlapping matches in each row."""
        return self._map("count", pl.Int64, pattern, threads)

    def find(self, pattern: Pattern, *, threads: int | None = None) -> _Target:
        """Where each row's first match starts, or -1. It counts characters in strings, and else bytes."""
        return self._map("find", pl.Int64, pattern, threads)

    def pattern_index(self, pattern: Pattern, *, threads: int | None = None) -> _Target:
        """The index of the pattern of each row's first match, or null."""
        return self._map("pattern_index", pl.Int64, pattern, threads)

    def extract(self, pattern: Pattern, *, threads: int | None = None) -> _Target:
        """Each row's first match, or null."""
        return self._map("extract", None, pattern, threads)

    def extract_all(
        self, pattern: Pattern, *, overlapping: bool = False, threads: int | None = None
    ) -> _Target:
        """The list of each row's matches."""
        return self._map("extract_all", None, pattern, threads, overlapping=overlapping)

    def matches(self, pattern: Pattern, *, overlapping: bool = False, threads: int | None = None) -> _Target:
        """The list of each row's matches as `{start, end, pattern, distance}`."""
        fields = dict.fromkeys(["start", "end", "pattern", "distance"], pl.Int64())
        strand = {"strand": pl.String()} if isinstance(pattern, Motifs) else {}
        return self._map(
            "matches", pl.List(pl.Struct({**fields, **strand})), pattern, threads, overlapping=overlapping
        )

    def replace(
        self, pattern: Pattern, replacements: Replacements | None = None, *, threads: int | None = None
    ) -> _Target:
        """Each row with its matches replaced, as by `Dictionary.replace`, or by a mapping as `pattern`."""
        return self._map("replace", None, pattern, threads, as_replacements(pattern, replacements))

    def _map(
        self,
        question: str,
        dtype: type[pl.DataType] | pl.DataType | None,
        pattern: Pattern,
        threads: int | None,
        replacements: Replacements | None = None,
        overlapping: bool = False,
    ) -> _Target:
        """Without a `dtype`, the result is text or bytes, as the column is."""
        searcher = as_searcher(pattern)

        def search(series: pl.Series) -> pl.Series:
            most = pl.thread_pool_size() if threads is None else threads
            result = columns._search(question, series, searcher, most, replacements, overlapping)
            return pl.Series(result).alias(series.name)

        if isinstance(self._target, pl.Series):
            return search(self._target)
        return self._target.map_batches(
            search, dtype or _type_like(self._target, question), is_elementwise=True
        )


def _type_like(column: pl.Expr, question: str) -> Any:
    """The type of a result of text or bytes. If Polars found it by a trial, it would hide our errors."""

    def nulls(series: pl.Series) -> pl.Series:
        item = pl.Binary() if series.dtype == pl.Binary else pl.String()
        return pl.Series(dtype=pl.List(item) if question == "extract_all" else item).clear(len(series))

    # Versions without `dtype_of` make no trial.
    return pl.dtype_of(column.map_batches(nulls, is_elementwise=True)) if hasattr(pl, "dtype_of") else None


pl.api.register_expr_namespace("packmatch")(Accessor)
pl.api.register_series_namespace("packmatch")(Accessor)
