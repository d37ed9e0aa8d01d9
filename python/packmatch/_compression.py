"""Decompresses files as the command does. The standard library's readers can end early in silence."""

import warnings
from collections.abc import Callable, Iterator
from importlib import import_module
from typing import Any, NamedTuple

_READ_LEN = 64 << 10

# A call that meets damage drops what it has decoded, so each decodes little.
_PIECE_LEN = 8 << 10


class _Format(NamedTuple):
    name: str
    magic: bytes
    # The format's own tool takes multiples of so many zeros after a member.
    padding: int
    new_decoder: Callable[[], Any]


_FORMATS = [
    _Format("gzip", b"\x1f\x8b", 1, lambda: import_module("zlib").decompressobj(wbits=31)),
    _Format("bzip2", b"BZ", 1, lambda: import_module("bz2").BZ2Decompressor()),
    _Format("xz", b"\xfd7", 4, lambda: import_module("lzma").LZMADecompressor()),
]


def contents(read: Callable[[int], bytes]) -> Iterator[bytes]:
    """The pieces of a file, decompressed if its first bytes call for that. None is empty."""
    data = _at_least(16, b"", read)
    if data.startswith(b"\x28\xb5\x2f\xfd") or data[1:4] == b"\x2a\x4d\x18":
        raise ValueError(
            "it is compressed with zstd, which is not read here; pass a file that decompresses it"
        )
    compression = next((known for known in _FORMATS if data.startswith(known.magic)), None)
    if compression:
        yield from _members(compression, data, read)
        return
    while data:
        yield data
        data = read(_READ_LEN)


def _at_least(size: int, data: bytes, read: Callable[[int], bytes]) -> bytes:
    """`data` and what follows it, up to `size` bytes or more unless the file ends."""
    while len(data) < size and (more := read(_READ_LEN)):
        data += more
    return data


def _members(compression: _Format, data: bytes, read: Callable[[int], bytes]) -> Iterator[bytes]:
    """A file can be several members, end to end. It starts with `data`."""
    is_bgzip = data[:4] == b"\x1f\x8b\x08\x04" and data[12:14] == b"BC"
    is_last_empty = False
    while data:
        decoder = compression.new_decoder()
        is_last_empty = True
        for piece in _member(compression, decoder, data, read):
            is_last_empty = False
            yield piece
        data = _after_padding(compression, decoder.unused_data, read)
    if is_bgzip and not is_last_empty:
        warnings.warn("the bgzip data lacks its end marker, and may have been cut short", stacklevel=2)


def _member(compression: _Format, decoder: Any, data: bytes, read: Callable[[int], bytes]) -> Iterator[bytes]:
    while True:
        try:
            piece = decoder.decompress(data, _PIECE_LEN)
        except MemoryError:
            raise
        except Exception as error:
            raise _error(compression, "is damaged") from error
        if piece:
            yield piece
        if decoder.eof:
            return
        # zlib hands back the input that it has not used, and the other decoders keep it.
        data = getattr(decoder, "unconsumed_tail", b"")
        if not piece and not data and not (data := read(_READ_LEN)):
            raise EOFError(f"the {compression.name} data is truncated")


def _after_padding(compression: _Format, data: bytes, read: Callable[[int], bytes]) -> bytes:
    """The start of the next member, or nothing at the file's end."""
    zeros = 0
    while data := data or read(_READ_LEN):
        rest = data.lstrip(b"\0")
        zeros += len(data) - len(rest)
        if data := rest:
            break
    data = data and _at_least(len(compression.magic), data, read)
    if zeros % compression.padding or not compression.magic.startswith(data[: len(compression.magic)]):
        raise _error(compression, "is followed by bytes that are not part of it")
    return data


def _error(compression: _Format, cause: str) -> Exception:
    """An error of the type that the standard library's reader of the format raises."""
    message = f"the {compression.name} data {cause}"
    if compression.name == "bzip2":
        return OSError(message)
    module, name = ("gzip", "BadGzipFile") if compression.name == "gzip" else ("lzma", "LZMAError")
    error: Exception = getattr(import_module(module), name)(message)
    return error
