"""Opens FASTA and FASTQ for `Motifs.search`, and names the fields of its rows."""

import os
from collections.abc import Iterator
from contextlib import ExitStack
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from ._native import Motifs

# The module that reads each kind of compression, by the file's first bytes.
_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZ": "bz2", b"\xfd7": "lzma"}


class Row(NamedTuple):
    """A site in a record. The first six fields are those of BED, and `text` is read along the strand."""

    record: str
    start: int
    end: int
    name: str
    distance: int
    strand: str
    pattern: int
    text: str


class _Peeked:
    """A binary or text file as bytes, of which the first two are known before they are read."""

    def __init__(self, file: Any) -> None:
        self._file = file
        self.ahead = self._take(1) + self._take(1)

    def _take(self, size: int) -> bytes:
        piece = self._file.read(size)
        return piece.encode(errors="surrogateescape") if isinstance(piece, str) else bytes(piece)

    def read(self, size: int) -> bytes:
        held = self.ahead + self._take(max(size - len(self.ahead), 0))
        self.ahead = held[size:]
        return held[:size]


def search(motifs: "Motifs", source: Any) -> Iterator[Row]:
    if not (hasattr(source, "read") or isinstance(source, str | os.PathLike)):
        raise TypeError("search takes a path or a file; for a sequence in memory, use find_all")
    return _rows(motifs, source)


def _rows(motifs: "Motifs", source: Any) -> Iterator[Row]:
    with ExitStack() as stack:
        file = _Peeked(source if hasattr(source, "read") else stack.enter_context(open(source, "rb")))
        if module := _COMPRESSIONS.get(file.ahead):
            file = stack.enter_context(import_module(module).open(file))
        yield from map(Row._make, motifs._rows(file))
