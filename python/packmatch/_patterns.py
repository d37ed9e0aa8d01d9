"""What the functions for columns and Spark accept as a pattern, and as replacements."""

import sys
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from ._native import Approximate, Dictionary, Finder, Motifs, Wildcard, WildcardSet

TextSearcher: TypeAlias = Finder | Dictionary | Wildcard | WildcardSet | Approximate
Searcher: TypeAlias = TextSearcher | Motifs
Pattern: TypeAlias = Searcher | str | bytes | Iterable[str | bytes]
Replacements: TypeAlias = str | bytes | Iterable[str | bytes]


def as_searcher(pattern: Pattern) -> Searcher:
    if isinstance(pattern, Searcher):
        return pattern
    if "polars" in sys.modules and isinstance(pattern, sys.modules["polars"].Expr):
        raise TypeError("an expression as the pattern is not supported; all rows are searched for the same")
    if isinstance(pattern, str | bytes | bytearray | memoryview):
        return Finder(pattern)
    return Dictionary(pattern)


def as_text_searcher(pattern: Pattern) -> TextSearcher:
    """A searcher for the bytes of any file."""
    searcher = as_searcher(pattern)
    if isinstance(searcher, Motifs):
        raise TypeError("Motifs take sequences; read them into a column, or use Motifs.search")
    return searcher


def as_replacements(pattern: Pattern, replacements: Replacements | None) -> Replacements:
    """The replacements, in a form that can be read again and again. By default, a mapping's values."""
    if replacements is None:
        if not isinstance(pattern, Mapping):
            raise TypeError("replace takes replacements, or a mapping of patterns to them")
        return list(pattern.values())
    # A mapping and a data frame are left as they are, to be refused.
    if isinstance(replacements, str | bytes | Mapping) or hasattr(type(replacements), "columns"):
        return replacements
    return list(replacements)
