"""Lists files on the driver, as Spark does."""

import os
import posixpath
import re
from collections import deque
from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase
from typing import Any, TypeAlias

from pyarrow import fs

from ._files import File
from ._locations import Location, locate

Path: TypeAlias = str | os.PathLike[str]

_GLOB = re.compile(r"[*?\[{]")
_INNER_BRACES = re.compile(r"\{([^{}]*)\}")
_MOST_ALTERNATIVES = 10_000


def list_files(paths: Path | Iterable[Path], filesystem: fs.FileSystem | None, raw: bool) -> list[File]:
    """Each file once, under the first name that leads to it."""
    given = [os.fspath(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    if "" in given:
        raise ValueError("a path is empty; the current folder is '.'")
    if hasattr(filesystem, "_strip_protocol"):
        filesystem = fs.PyFileSystem(fs.FSSpecHandler(filesystem))
    locations = [locate(path, filesystem) for path in given]
    files: dict[tuple[str, str], File] = {}
    for location in locations:
        for name, info in _files_at(location):
            file = File(name, location.filesystem, info.path, info.size, raw)
            files.setdefault((location.store, _identity(location.filesystem, info.path)), file)
    if locations and not files:
        raise FileNotFoundError(
            f"{', '.join(location.name for location in locations)}: there are no files to search;"
            " names that start with _ or . are left out of folders"
        )
    for file in files.values():
        file.check_suffix()
    return list(files.values())


def _files_at(location: Location) -> Iterator[tuple[str, fs.FileInfo]]:
    try:
        for name, root in _roots(location):
            yield from _files_under(location.filesystem, name, root)
    except (UnicodeDecodeError, UnicodeEncodeError) as error:
        raise ValueError(f"{location.name!r}: the path {error.object!r} is not UTF-8; rename it") from None


def _is_hidden(name: str) -> bool:
    """Markers, checksums and unfinished copies. A name with `=` is a partition's."""
    return (name.startswith("_") and "=" not in name) or name.startswith(".") or name.endswith("._COPYING_")


def _local_path(filesystem: fs.FileSystem, path: str) -> str | None:
    if isinstance(filesystem, fs.SubTreeFileSystem):
        return _local_path(filesystem.base_fs, filesystem.base_path + path.lstrip("/"))
    if (inner := _fsspec(filesystem)) is not None and "file" in tuple(inner.protocol):
        return str(inner._strip_protocol(path))
    return path if isinstance(filesystem, fs.LocalFileSystem) else None


def _fsspec(filesystem: fs.FileSystem) -> Any:
    return getattr(getattr(filesystem, "handler", None), "fs", None)


def _identity(filesystem: fs.FileSystem, path: str) -> str:
    local = _local_path(filesystem, path)
    return _plain(filesystem, path) if local is None else os.path.realpath(local)


def _plain(filesystem: fs.FileSystem, path: str) -> str:
    inner = _fsspec(filesystem)
    return (path if inner is None else str(inner._strip_protocol(path))).strip("/")


def _roots(location: Location) -> list[tuple[str, fs.FileInfo]]:
    """What a location names. It is a glob only if nothing has that very name."""
    infos = [_info(location.filesystem, path) for path in location.paths]
    found = [info for info in infos if info.type != fs.FileType.NotFound]
    if len(found) > 1:
        raise ValueError(f"{location.name}: it can mean both {found[0].path} and {found[1].path}")
    if found:
        return [(location.name, found[0])]
    for path in filter(_GLOB.search, location.paths):
        if matches := list(_glob(location, path)):
            return matches
    raise FileNotFoundError(f"{location.name}: there is no such file or folder")


def _info(filesystem: fs.FileSystem, path: str) -> fs.FileInfo:
    """The paths within a subtree are relative, and its root has none."""
    if isinstance(filesystem, fs.SubTreeFileSystem):
        path = path.lstrip("/")
        if not path:
            return fs.FileInfo("", fs.FileType.Directory)
    return filesystem.get_file_info(path)


def _entries(filesystem: fs.FileSystem, folder: str, recursive: bool = False) -> list[fs.FileInfo]:
    entries = filesystem.get_file_info(fs.FileSelector(folder, recursive=recursive))
    # fsspec may list the folder itself.
    below = (entry for entry in entries if _plain(filesystem, entry.path) != _plain(filesystem, folder))
    return sorted(below, key=lambda entry: entry.path)


def _join(folder: str, below: str) -> str:
    return folder + below if not folder or folder.endswith("/") else f"{folder}/{below}"


def _alternatives(glob: str) -> list[str]:
    pending = deque([glob])
    done = []
    while pending:
        candidate = pending.popleft()
        if braces := _INNER_BRACES.search(candidate):
            before, after = candidate[: braces.start()], candidate[braces.end() :]
            pending.extend(before + choice + after for choice in braces[1].split(","))
        else:
            done.append(candidate)
        if len(pending) > _MOST_ALTERNATIVES:
            raise ValueError(f"a glob may have at most {_MOST_ALTERNATIVES} alternatives")
    return done


def _glob(location: Location, path: str) -> Iterator[tuple[str, fs.FileInfo]]:
    """Hadoop's globs, in which `*` stays within one name."""
    filesystem = location.filesystem
    names = location.name.rstrip("/").split("/")
    parts = path.rstrip("/").split("/")
    # The name and the path end alike. Only the name can hold a glob: the current folder's path cannot.
    depth = max((depth for depth, name in enumerate(reversed(names), 1) if _GLOB.search(name)), default=0)
    if not 0 < depth <= len(parts):
        return
    name = "/".join([*names[:-depth], ""])
    base = "/".join([*parts[:-depth], ""])
    for glob in _alternatives("/".join(parts[-depth:])):
        matches = [(name, _info(filesystem, base or "."))]
        for part in glob.split("/"):
            matches = [
                (_join(name, entry.base_name), entry)
                for name, folder in matches
                if folder.type == fs.FileType.Directory
                for entry in _matching(filesystem, folder.path, part)
            ]
        yield from matches


def _matching(filesystem: fs.FileSystem, folder: str, glob: str) -> list[fs.FileInfo]:
    if not _GLOB.search(glob):
        info = filesystem.get_file_info(_join(folder, glob))
        return [] if info.type == fs.FileType.NotFound else [info]
    return [
        entry
        for entry in _entries(filesystem, folder)
        if fnmatchcase(entry.base_name, glob.replace("[^", "[!")) and not _is_hidden(entry.base_name)
    ]


def _files_under(
    filesystem: fs.FileSystem, name: str, root: fs.FileInfo
) -> Iterator[tuple[str, fs.FileInfo]]:
    if root.type == fs.FileType.File:
        yield name, root
    elif root.type == fs.FileType.Directory and _local_path(filesystem, root.path) is not None:
        yield from _walk_links(filesystem, name, root)
    elif root.type == fs.FileType.Directory and (top := _entries(filesystem, root.path)):
        # A file system may spell the folder otherwise than it was given.
        folder = posixpath.dirname(top[-1].path.rstrip("/"))
        for entry in _entries(filesystem, root.path, recursive=True):
            below = entry.path.removeprefix(folder).lstrip("/")
            if entry.type == fs.FileType.File and not any(map(_is_hidden, below.split("/"))):
                yield _join(name, below), entry


def _walk_links(filesystem: fs.FileSystem, name: str, root: fs.FileInfo) -> Iterator[tuple[str, fs.FileInfo]]:
    """Enters each folder once. Links come last, so that files keep their own names."""
    pending = deque([(name, root)])
    entered = set()
    while pending:
        name, info = pending.popleft()
        if info.type == fs.FileType.File:
            yield name, info
        elif info.type == fs.FileType.Directory and (real := _identity(filesystem, info.path)) not in entered:
            entered.add(real)
            non_links: list[tuple[str, fs.FileInfo]] = []
            for base_name in sorted(name for name in os.listdir(real) if not _is_hidden(name)):
                # A link to nothing, or to itself, is no file.
                if os.path.exists(local := os.path.join(real, base_name)):
                    entry = _join(name, base_name), filesystem.get_file_info(_join(info.path, base_name))
                    (pending if os.path.islink(local) else non_links).append(entry)
            pending.extendleft(reversed(non_links))
