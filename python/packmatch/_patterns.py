"""What the functions for columns and Spark accept as a pattern."""

from collections.abc import Iterable
from typing import TypeAlias

from ._native import Dictionary, Finder, Wildcard, WildcardSet

Searcher: TypeAlias = Finder | Dictionary | Wildcard | WildcardSet
Pattern: TypeAlias = Searcher | str | bytes | Iterable[str | bytes]


def as_searcher(pattern: Pattern) -> Searcher:
    if isinstance(pattern, Finder | Dictionary | Wildcard | WildcardSet):
        return pattern
    if isinstance(pattern, str | bytes | bytearray | memoryview):
        return Finder(pattern)
    return Dictionary(pattern)
