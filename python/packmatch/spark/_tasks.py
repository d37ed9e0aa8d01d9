"""What runs on the executors."""

from collections.abc import Iterable, Iterator
from itertools import groupby

import pyarrow as pa
import pyarrow.compute as pc

from .._native import Wildcard
from .._patterns import TextSearcher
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
    splits: Splits, searcher: TextSearcher, overlap: int, numbers: Iterable[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    """A match belongs to the split in which it starts, so none is lost or doubled."""
    for block in splits.read(numbers, overlap):
        start, end = block.start - block.origin, block.end - block.origin
        while start < end:
            (starts, ends, patterns), start = searcher._columns(block.data, start, end)
            if starts:
                paths = pa.repeat(splits.files[block.file_index].name, len(starts) // 8)
                offsets = [pc.add(_integers(column), block.origin) for column in (starts, ends)]
                yield pa.record_batch([paths, *offsets, _integers(patterns)], schema=_MATCH_COLUMNS)


def counts(
    splits: Splits, searcher: TextSearcher, overlap: int, numbers: Iterable[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    total = 0
    for block in splits.read(numbers, overlap):
        total += searcher._count_within(block.data, block.start - block.origin, block.end - block.origin)
    yield pa.record_batch({"count": pa.array([total], pa.int64())})


def summaries(
    splits: Splits, pattern: Wildcard, numbers: Iterable[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    for block in splits.read(numbers, 0):
        row = [block.file_index, block.start, block.end, pattern._summarize(block.data)]
        yield pa.record_batch([[value] for value in row], schema=_SUMMARY_COLUMNS)


def first_matches(
    splits: Splits, pattern: Wildcard, sorted_summaries: Iterable[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    rows = (row for batch in sorted_summaries for row in batch.to_pylist())
    for _, rows_of_file in groupby(rows, lambda row: row["file"]):
        yield from first_match(splits, pattern, pa.Table.from_pylist(list(rows_of_file))).to_batches()


def first_match(splits: Splits, pattern: Wildcard, summaries_of_file: pa.Table) -> pa.Table:
    blocks = summaries_of_file.sort_by("start").to_pydict()
    file = splits.files[blocks["file"][0]]
    with file.open() as reader:
        span = pattern._find_by_summaries(
            blocks["summary"], lambda index: reader.read(blocks["start"][index], blocks["end"][index])
        )
    rows = [] if span is None else [{"path": file.name, "start": span[0], "end": span[1], "pattern": 0}]
    return pa.Table.from_pylist(rows, schema=_MATCH_COLUMNS)
