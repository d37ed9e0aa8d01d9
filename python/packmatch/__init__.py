"""SIMD search for substrings, dictionaries and wildcard patterns in text, buffers and columns."""

from . import columns
from ._native import Dictionary, Finder, Wildcard, WildcardSet, count, find, find_all, finditer, rfind

__all__ = [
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
