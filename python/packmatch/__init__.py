"""SIMD search for substrings, dictionaries, wildcards and near matches in text, files and columns."""

from . import columns
from ._native import (
    Approximate,
    Dictionary,
    Finder,
    Wildcard,
    WildcardSet,
    count,
    find,
    find_all,
    finditer,
    rfind,
)

__all__ = [
    "Approximate",
    "Dictionary",
    "Finder",
    "Wildcard",
    "WildcardSet",
    "columns",
    "count",
    "find",
    "find_all",
    "finditer",
    "rfind",
]
