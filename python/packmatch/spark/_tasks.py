"""What runs on the executors."""

from collections.abc import Iterable, Iterator

import pyarrow as pa
import pyarrow.compute as pc

from .._native import Wildcard
from ._patterns import Searcher
from ._splits import Splits

MATCH_SCHEMA = "path string, start long, end long, pattern long"
COUNT_SCHEMA = "count long"
SUMMARY_SCHEMA = "file long, start long, end long, summary binary"

_MATCH_COLUMNS = pa.schema(
    [("path", pa.string()), ("start", pa.int64()), ("end", pa.int64()), ("pattern", pa.int64())]
)
_SUMMARY_COLUMNS = pa.schema(
    [("file", pa.int64()), ("start", pa.int64()), ("end", pa.int64()), ("summary", pa.binary())]
)


def _integers(data: bytes) -> pa.Array:
    return pa.Array.from_buffers(pa.int64(), len(data) // 8, [None, pa.py_buffer(data)])


def occurrences(
    splits: Splits, searcher: Searcher, overlap: int, numbers: Iterable[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    """A match belongs to the split in which it starts, so none is lost or doubled."""
    for block in splits.read(numbers, overlap):
        origin = block.start
        while origin < block.end:
            starts, ends, patterns, done = searcher._columns(
                block.data[origin - block.start :], block.end - origin
            )
            if starts:
                paths = pa.repeat(splits.files[block.file_index].name, len(starts) // 8)
                offsets = [pc.add(_integers(column), origin) for column in (starts, ends)]
                yield pa.record_batch([paths, *offsets, _integers(patterns)], schema=_MATCH_COLUMNS)
            origin += done


def counts(
    splits: Splits, searcher: Searcher, overlap: int, numbers: Iterable[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    total = 0
    for block in splits.read(numbers, overlap):
        beyond = block.data[block.end - block.start :]
        total += searcher.count(block.data, overlapping=True) - searcher.count(beyond, overlapping=True)
    yield pa.record_batch({"count": pa.array([total], pa.int64())})


def summaries(
    splits: Splits, pattern: Wildcard, numbers: Iterable[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    for block in splits.read(numbers, 0):
        row = [block.file_index, block.start, block.end, pattern._summarize(block.data)]
        yield pa.record_batch([[value] for value in row], schema=_SUMMARY_COLUMNS)


def first_match(splits: Splits, pattern: Wildcard, summaries_of_file: pa.Table) -> pa.Table:
    blocks = summaries_of_file.sort_by("start").to_pydict()
    file = splits.files[blocks["file"][0]]
    with file.open() as reader:
        span = pattern._find_by_summaries(
            blocks["summary"], lambda index: reader.read(blocks["start"][index], blocks["end"][index])
        )
    rows = [] if span is None else [{"path": file.name, "start": span[0], "end": span[1], "pattern": 0}]
    return pa.Table.from_pylist(rows, schema=_MATCH_COLUMNS)
