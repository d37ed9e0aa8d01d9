"""SIMD search for substrings, dictionaries, wildcards, near matches and motifs in text, files and columns."""

from . import columns
from ._native import (
    Approximate,
    Dictionary,
    Finder,
    Motifs,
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
    "Motifs",
    "Wildcard",
    "WildcardSet",
    "columns",
    "count",
    "find",
    "find_all",
    "finditer",
    "rfind",
]
