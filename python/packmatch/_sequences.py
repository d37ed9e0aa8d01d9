"""Opens FASTA and FASTQ for `Motifs.search`, and names the fields of its rows."""

import os
from collections.abc import Iterator
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any, NamedTuple

from ._compression import contents

if TYPE_CHECKING:
    from ._native import Motifs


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


class _Contents:
    """A binary or text file as bytes, decompressed."""

    def __init__(self, file: Any) -> None:
        self._file = file
        self._pieces = contents(self._read_raw)
        self._held = b""

    def _read_raw(self, size: int) -> bytes:
        piece = self._file.read(size)
        return piece.encode(errors="surrogateescape") if isinstance(piece, str) else bytes(piece)

    def read(self, size: int) -> bytes:
        piece = self._held or next(self._pieces, b"")
        self._held = piece[size:]
        return piece[:size]


def search(motifs: "Motifs", source: Any) -> Iterator[Row]:
    if not (hasattr(source, "read") or isinstance(source, str | os.PathLike)):
        raise TypeError("search takes a path or a file; for a sequence in memory, use find_all")
    return _rows(motifs, source)


def _rows(motifs: "Motifs", source: Any) -> Iterator[Row]:
    with ExitStack() as stack:
        file = source if hasattr(source, "read") else stack.enter_context(open(source, "rb"))
        yield from map(Row._make, motifs._rows(_Contents(file)))
