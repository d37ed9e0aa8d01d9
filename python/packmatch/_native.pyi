from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from os import PathLike
from typing import (
    IO,
    Any,
    Generic,
    Protocol,
    Self,
    SupportsBytes,
    SupportsIndex,
    TypeAlias,
    TypeVar,
    final,
    overload,
    type_check_only,
)

from typing_extensions import Buffer, disjoint_base

from ._sequences import Row

__all__ = [
    "Approximate",
    "Column",
    "Dictionary",
    "Finder",
    "Motifs",
    "Wildcard",
    "WildcardSet",
    "_Matches",
    "_Rows",
    "_Searcher",
    "_search_column",
    "count",
    "find",
    "find_all",
    "finditer",
    "rfind",
]

_Text: TypeAlias = Buffer | str
_Bound: TypeAlias = SupportsIndex | None
_Match = TypeVar("_Match")

@type_check_only
class _File(Protocol):
    def read(self, size: int, /) -> Buffer | None: ...

def find(haystack: _Text, needle: _Text, start: _Bound = None, end: _Bound = None) -> int: ...
def rfind(haystack: _Text, needle: _Text, start: _Bound = None, end: _Bound = None) -> int: ...
def count(haystack: _Text | _File, needle: _Text, start: _Bound = None, end: _Bound = None) -> int: ...
def find_all(haystack: _Text, needle: _Text, *, overlapping: bool = False) -> list[int]: ...
def finditer(haystack: _Text | _File, needle: _Text, *, overlapping: bool = False) -> Iterator[int]: ...
def _search_column(
    column: object,
    searcher: _Searcher[Any] | Motifs,
    question: str,
    *,
    replacements: object = None,
    overlapping: bool = False,
    threads: int | None = None,
    wildcards_on_bytes: bool = False,
) -> Column: ...

@final
class _Matches(Generic[_Match]):
    def __iter__(self) -> Self: ...
    def __next__(self) -> _Match: ...

@disjoint_base
class _Searcher(Generic[_Match]):
    def is_match(self, haystack: _Text) -> bool: ...
    def find(self, haystack: _Text) -> _Match | None: ...
    def count(self, haystack: _Text | _File, *, overlapping: bool = False) -> int: ...
    def find_all(self, haystack: _Text, *, overlapping: bool = False) -> list[_Match]: ...
    def finditer(self, haystack: _Text | _File, *, overlapping: bool = False) -> _Matches[_Match]: ...
    @property
    def _longest_len(self) -> int | None: ...
    @property
    def _look_ahead(self) -> int | None: ...
    @property
    def _folds_text(self) -> bool: ...
    @property
    def _look_behind(self) -> int: ...
    def _count_within(self, haystack: Buffer, start: int, end: int) -> int: ...
    def _columns(self, haystack: Buffer, start: int, end: int) -> tuple[list[bytes], int]: ...

@final
class Finder(_Searcher[int]):
    def __new__(
        cls,
        needle: _Text,
        ignore_case: bool = False,
        normalize: bool = False,
        ignore_accents: bool = False,
        loose: bool = False,
    ) -> Self: ...
    def find(self, haystack: _Text, start: _Bound = None, end: _Bound = None) -> int: ...
    def rfind(self, haystack: _Text, start: _Bound = None, end: _Bound = None) -> int: ...
    def count(
        self, haystack: _Text | _File, start: _Bound = None, end: _Bound = None, *, overlapping: bool = False
    ) -> int: ...

@final
class Dictionary(_Searcher[tuple[int, int, int]]):
    def __new__(
        cls,
        patterns: Iterable[_Text],
        ignore_case: bool = False,
        whole_words: bool = False,
        leftmost_first: bool = False,
        word_joiners: str = "",
        normalize: bool = False,
        ignore_accents: bool = False,
        loose: bool = False,
    ) -> Self: ...
    def __len__(self) -> int: ...
    @overload
    def replace(self, haystack: str, replacements: Iterable[str]) -> str: ...
    @overload
    def replace(self, haystack: Buffer, replacements: bytes | Iterable[_Text]) -> bytes: ...

@final
class Wildcard(_Searcher[tuple[int, int]]):
    def __new__(
        cls,
        pattern: _Text,
        hex: bool = False,
        ignore_case: bool = False,
        normalize: bool = False,
        ignore_accents: bool = False,
        loose: bool = False,
    ) -> Self: ...
    def matches_whole(self, haystack: _Text) -> bool: ...
    def _summarize(self, block: Buffer) -> bytes: ...
    def _find_by_summaries(
        self, summaries: Sequence[Buffer], read: Callable[[int], Buffer]
    ) -> tuple[int, int] | None: ...

@final
class WildcardSet(_Searcher[tuple[int, int, int]]):
    def __new__(
        cls,
        patterns: Iterable[_Text],
        hex: bool = False,
        ignore_case: bool = False,
        normalize: bool = False,
        ignore_accents: bool = False,
        loose: bool = False,
    ) -> Self: ...
    def __len__(self) -> int: ...

@final
class Approximate(_Searcher[tuple[int, int, int, int]]):
    def __new__(
        cls,
        patterns: Iterable[_Text],
        mismatches: int | None = None,
        edits: int | None = None,
        ignore_case: bool = False,
        whole_words: bool = False,
        swaps: bool = False,
        letters_per_error: int | None = None,
        exact_ends: Sequence[int] | None = None,
        word_joiners: str = "",
        normalize: bool = False,
        ignore_accents: bool = False,
        loose: bool = False,
    ) -> Self: ...
    def find_best(self, haystack: _Text) -> tuple[int, int, int, int, bool] | None: ...
    def alignment(self, haystack: _Text, found: Sequence[int]) -> str: ...
    def __len__(self) -> int: ...
    @overload
    def replace(self, haystack: str, replacements: Iterable[str]) -> str: ...
    @overload
    def replace(self, haystack: Buffer, replacements: bytes | Iterable[_Text]) -> bytes: ...

@final
class _Rows:
    def __iter__(self) -> Self: ...
    def __next__(self) -> tuple[str, int, int, str, int, str, int, str]: ...

@final
class Motifs:
    def __new__(
        cls,
        patterns: Iterable[_Text | SupportsBytes] | Mapping[str, _Text | SupportsBytes],
        iupac: bool = False,
        strand: str = "both",
        circular: bool = False,
        mismatches: int | None = None,
        edits: int | None = None,
        ignore_case: bool = False,
        alphabet: str | None = None,
        swaps: bool = False,
        letters_per_error: int | None = None,
        exact_ends: Sequence[int] | None = None,
    ) -> Self: ...
    @property
    def names(self) -> tuple[str, ...]: ...
    def find_all(self, sequence: _Text | SupportsBytes) -> list[tuple[int, int, int, int, str]]: ...
    def search(self, source: str | PathLike[str] | _File | IO[str]) -> Iterator[Row]: ...
    def __len__(self) -> int: ...
    def _rows(self, file: _File) -> _Rows: ...

@final
class Column:
    def __len__(self) -> int: ...
    def __arrow_c_array__(self, requested_schema: object = None) -> tuple[object, object]: ...
    def __iter__(self) -> Iterator[Any]: ...
    def __array__(self, dtype: object = None, copy: bool | None = None) -> Any: ...
    def to_pylist(self) -> list[Any]: ...
    def to_numpy(self) -> Any: ...
    def _nulls(self) -> Any: ...
