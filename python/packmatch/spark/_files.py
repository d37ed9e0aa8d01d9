"""Reads ranges of files in tasks, and refuses those that are compressed."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import pyarrow as pa
from pyarrow import fs

_COMPRESSED_SUFFIXES = tuple(
    f".{suffix}" for suffix in ["gz", "bz2", "xz", "zst", "lz4", "snappy", "deflate", "br", "zip", "7z"]
)
_COMPRESSED_START = re.compile(
    rb"\x1f\x8b\x08|BZh[1-9]1AY&SY|\xfd7zXZ\x00|\x28\xb5\x2f\xfd|\x04\x22\x4d\x18|\xff\x06\x00\x00sNaPpY"
    rb"|PK\x03\x04|7z\xbc\xaf\x27\x1c|PAR1\x15|ARROW1\x00\x00|FEA1\x00|Obj\x01"
)
_START_LEN = 10

# Text may start with "ORC" too, but it does not end with that as a protobuf field and one more byte.
_ORC = b"ORC"


@dataclass(frozen=True)
class File:
    """A file as it was when the job was planned. `name` is what results and errors call it."""

    name: str
    filesystem: fs.FileSystem = field(repr=False)
    path: str
    size: int
    raw: bool

    @contextmanager
    def open(self) -> Iterator["Reader"]:
        """Fails if the file is compressed, or has another size before or after it is read."""
        self._check_size()
        try:
            source = self.filesystem.open_input_file(self.path)
        except OSError as error:
            raise OSError(f"{self.name}: cannot open it: {error}") from error
        with source:
            reader = Reader(self, source)
            if not self.raw and self._is_compressed(reader):
                raise _compressed(self.name)
            yield reader
        self._check_size()

    def check_suffix(self) -> None:
        if not self.raw and self.path.lower().endswith(_COMPRESSED_SUFFIXES):
            raise _compressed(self.name)

    def _is_compressed(self, reader: "Reader") -> bool:
        start = bytes(reader.read(0, min(_START_LEN, self.size)))
        if start.startswith(_ORC) and len(start) == _START_LEN:
            return bytes(reader.read(self.size - 7, self.size - 1)) == b"\xf4\x03\x03" + _ORC
        return _COMPRESSED_START.match(start) is not None

    def _check_size(self) -> None:
        info = self.filesystem.get_file_info(self.path)
        if info.type == fs.FileType.NotFound:
            raise FileNotFoundError(f"{self.name}: it was removed during the job")
        if info.size != self.size:
            raise OSError(
                f"{self.name}: its size changed during the job, from {self.size} to {info.size} bytes"
            )


class Reader:
    def __init__(self, file: File, source: pa.NativeFile) -> None:
        self._file = file
        self._source = source
        self._buffer = bytearray()

    def read(self, start: int, end: int) -> memoryview:
        """The bytes of a range, which stay valid until the next call."""
        if len(self._buffer) < end - start:
            self._buffer = bytearray(end - start)
        view = memoryview(self._buffer)[: end - start]
        filled = 0
        self._source.seek(start)
        while filled < len(view):
            count = self._source.readinto(view[filled:])
            if count == 0:
                raise OSError(
                    f"{self._file.name}: its size changed during the job; it ends at byte {start + filled}"
                )
            filled += count
        return view


def _compressed(name: str) -> ValueError:
    return ValueError(
        f"{name}: it is compressed, or in a columnar format; convert it to text,"
        " or pass raw=True to search its bytes as they are"
    )
