"""Plans the jobs that search files."""

import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import partial

from pyarrow import fs
from pyspark.errors import PySparkRuntimeError
from pyspark.sql import DataFrame, SparkSession

from .._native import Wildcard
from .._patterns import Pattern, TextSearcher, as_text_searcher
from . import _tasks
from ._listing import Path, list_files
from ._splits import Splits

_SPLIT_SIZE = 128 << 20


def search(
    paths: Path | Iterable[Path],
    pattern: Pattern,
    *,
    split_size: int = _SPLIT_SIZE,
    raw: bool = False,
    filesystem: fs.FileSystem | None = None,
    spark: SparkSession | None = None,
) -> DataFrame:
    """The matches in files, as rows of `(path, start, end, pattern)` in no particular order.

    `paths` are files, folders, globs or URIs, or paths within `filesystem`. `pattern` is a literal, an
    iterable of literals, or a prepared searcher such as a `Dictionary`. Every occurrence is
    reported, overlapping or not, except that a `Wildcard` with `+`, `*` or an open jump gives each file's
    first match. Compressed files are refused unless `raw` is true.
    """
    searcher = as_text_searcher(pattern)
    splits = Splits(list_files(paths, filesystem, raw), split_size, searcher._look_behind)
    if isinstance(searcher, Wildcard) and searcher._longest_len is None:
        return _first_matches(splits, searcher, _session(spark))
    task = partial(_tasks.occurrences, splits, searcher, _overlap(searcher))
    return splits.numbers(_session(spark)).mapInArrow(task, _tasks.MATCH_SCHEMA)


def count(
    paths: Path | Iterable[Path],
    pattern: Pattern,
    *,
    split_size: int = _SPLIT_SIZE,
    raw: bool = False,
    filesystem: fs.FileSystem | None = None,
    spark: SparkSession | None = None,
) -> int:
    """The number of rows that `search` would give, without making them."""
    searcher = as_text_searcher(pattern)
    splits = Splits(list_files(paths, filesystem, raw), split_size, searcher._look_behind)
    if isinstance(searcher, Wildcard) and searcher._longest_len is None:
        return _first_matches(splits, searcher, _session(spark)).count()
    task = partial(_tasks.counts, splits, searcher, _overlap(searcher))
    per_task = splits.numbers(_session(spark)).mapInArrow(task, _tasks.COUNT_SCHEMA)
    return int(per_task.groupBy().sum().collect()[0][0] or 0)


def _overlap(searcher: TextSearcher) -> int:
    if searcher._longest_len is None:
        raise ValueError(
            "in files, a pattern with +, * or an open jump must be a Wildcard of its own, not in a set"
        )
    if not searcher._longest_len:
        raise ValueError("the pattern is empty, and would match at every byte")
    return searcher._look_ahead or 0


def _first_matches(splits: Splits, pattern: Wildcard, spark: SparkSession) -> DataFrame:
    if pattern._folds_text:
        raise ValueError("in files, a pattern with + or * takes no normalize, ignore_accents or loose")
    summaries = splits.numbers(spark).mapInArrow(
        partial(_tasks.summaries, splits, pattern), _tasks.SUMMARY_SCHEMA
    )
    by_file = summaries.repartition("file").sortWithinPartitions("file")
    return by_file.mapInArrow(partial(_tasks.first_matches, splits, pattern), _tasks.MATCH_SCHEMA)


def _session(spark: SparkSession | None) -> SparkSession:
    """The running session, else that of spark-submit, else an embedded one on `local[*]`."""
    if spark is not None:
        return spark
    with suppress(PySparkRuntimeError):
        return SparkSession.active()
    # Embedded workers must use this interpreter, which has packmatch, and not the first on the PATH.
    os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    return SparkSession.builder.getOrCreate()
