"""SIMD search for substrings, dictionaries and wildcard patterns in any contiguous buffer."""

from ._native import Dictionary, Finder, Wildcard, count, find, find_all, rfind

__all__ = ["Dictionary", "Finder", "Wildcard", "count", "find", "find_all", "rfind"]
