"""Lists files on the driver, and reads ranges of them in tasks."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeAlias

import pyarrow as pa
from pyarrow import fs

Path: TypeAlias = str | os.PathLike[str]

_COMPRESSED_SUFFIXES = tuple(
    f".{suffix}" for suffix in ["gz", "bz2", "xz", "zst", "lz4", "snappy", "deflate", "br", "zip", "7z"]
)
_COMPRESSED_START = re.compile(
    rb"\x1f\x8b\x08|BZh[1-9]1AY&SY|\xfd7zXZ\x00|\x28\xb5\x2f\xfd|\x04\x22\x4d\x18|\xff\x06\x00\x00sNaPpY"
    rb"|PK\x03\x04|7z\xbc\xaf\x27\x1c|PAR1\x15"
)
_START_LEN = 10


@dataclass(frozen=True)
class File:
    """A file as it was when the job was planned. `name` is what results and errors call it."""

    name: str
    filesystem: fs.FileSystem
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
            if not self.raw and _COMPRESSED_START.match(reader.read(0, min(_START_LEN, self.size))):
                raise _compressed(self.name)
            yield reader
        self._check_size()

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
        view, filled = memoryview(self._buffer)[: end - start], 0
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
        f"{name}: it is compressed; decompress it, or pass raw=True to search its bytes as they are"
    )


def list_files(paths: Path | Iterable[Path], filesystem: fs.FileSystem | None, raw: bool) -> list[File]:
    """Each file once, in the order given."""
    names = [os.fspath(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    files = {file.name: file for name in names for file in _expand(name, filesystem, raw)}
    for file in files.values():
        if not raw and file.path.lower().endswith(_COMPRESSED_SUFFIXES):
            raise _compressed(file.name)
    return list(files.values())


def _expand(name: str, filesystem: fs.FileSystem | None, raw: bool) -> Iterator[File]:
    if filesystem is not None:
        path = name
    elif "://" in name:
        filesystem, path = fs.FileSystem.from_uri(name)
    else:
        filesystem, path = fs.LocalFileSystem(), os.path.abspath(name)
    info = filesystem.get_file_info(path)
    if info.type == fs.FileType.File:
        yield File(name, filesystem, path, info.size, raw)
    elif info.type == fs.FileType.Directory:
        for entry in sorted(
            filesystem.get_file_info(fs.FileSelector(path, recursive=True)), key=lambda entry: entry.path
        ):
            below = entry.path.removeprefix(path.rstrip("/"))
            # As Spark does, leave out markers such as _SUCCESS, and checksum files.
            if entry.type == fs.FileType.File and "/_" not in below and "/." not in below:
                yield File(name.rstrip("/") + below, filesystem, entry.path, entry.size, raw)
    else:
        raise FileNotFoundError(f"{name}: there is no such file or folder")
