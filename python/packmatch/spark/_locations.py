"""Reads paths and URIs as Spark's users write them."""

import os
import re
from dataclasses import dataclass, field
from pathlib import PurePath
from urllib.parse import quote, unquote

from pyarrow import fs

# A secret may hold slashes, but digits and a slash after the colon are a port.
_URI = re.compile(
    r"(?P<scheme>[A-Za-z][A-Za-z0-9+.-]+)://(?P<login>[^/:@]*:(?!\d+/)[^@]*@)?(?P<host>[^/?]*)"
    r"(?P<path>.*?)(?P<query>\?[\w.-]+=.*)?",
    re.DOTALL,
)
_FILE_URI = re.compile(r"file:(?://(?:localhost)?(?=/)|(?=/[^/]|/$))", re.IGNORECASE)
_HADOOP_SCHEMES = {"s3a": "s3", "s3n": "s3"}


@dataclass(frozen=True)
class Location:
    """`name` is what results and errors call it, and has no credentials.

    `paths` are the readings of it within `filesystem`. Equal paths in one `store` are one file.
    """

    name: str
    filesystem: fs.FileSystem = field(repr=False)
    paths: tuple[str, ...]
    store: str


def locate(given: str, filesystem: fs.FileSystem | None) -> Location:
    uri = _URI.fullmatch(given)
    name = f"{uri['scheme']}://{uri['host']}{uri['path']}" if uri else given
    if filesystem is not None:
        return Location(name, filesystem, (given,), "")
    if start := _FILE_URI.match(given):
        return Location(given, fs.LocalFileSystem(), _readings(_absolute(given[start.end() :])), "")
    if not uri:
        return Location(given, fs.LocalFileSystem(), (_absolute(given),), "")
    if uri["scheme"].lower() == "file":
        raise ValueError(f"{name}: a file URI names no host, as in file:///folder/file")
    scheme = _HADOOP_SCHEMES.get(uri["scheme"].lower(), uri["scheme"].lower())
    parts = uri["login"][:-1].split(":", 1) if uri["login"] else []
    login = ":".join(quote(unquote(part), safe="") for part in parts) + "@" * bool(parts)
    # The path is left out, since pyarrow refuses spaces and globs in it.
    root_uri = f"{scheme}://{login}{uri['host']}{uri['query'] or ''}"
    try:
        filesystem, root = fs.FileSystem.from_uri(root_uri)
    except (OSError, ValueError, NotImplementedError, ImportError) as error:
        cause = str(error).replace(root_uri, name)
        for secret in filter(None, [*parts, *login[:-1].split(":"), uri["query"]]):
            cause = cause.replace(secret, "…")
        failure = (OSError if isinstance(error, OSError) else ValueError)(f"{name}: {cause}")
    else:
        paths = _readings(root.rstrip("/") + uri["path"] or "/")
        return Location(name, filesystem, paths, f"{scheme}://{uri['host']}{uri['query'] or ''}")
    # Raised out here, it is not chained to an error that quotes the URI.
    raise failure


def _readings(path: str) -> tuple[str, ...]:
    """Python escapes the paths in URIs, and Hadoop does not."""
    return tuple(dict.fromkeys([path, unquote(path)]))


def _absolute(path: str) -> str:
    """After a link, `..` leads to the parent of its target."""
    return os.path.realpath(path) if ".." in PurePath(path).parts else os.path.abspath(path)
