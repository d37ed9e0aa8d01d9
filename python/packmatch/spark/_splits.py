"""Cuts files into numbered splits, and splits into the blocks that a task holds in memory."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate, groupby

import pyarrow as pa
from pyspark.sql import DataFrame, SparkSession, functions

from ._files import File

BLOCK_SIZE = 8 << 20

# Smaller splits share a task, up to this size.
_TASK_SIZE = 128 << 20


@dataclass(frozen=True)
class Block:
    """The bytes from `start` to `end` of a file, and in `data` those from `origin` to the overlap's end."""

    file_index: int
    start: int
    end: int
    data: memoryview
    origin: int


class Splits:
    def __init__(self, files: list[File], split_size: int, margin: int = 0) -> None:
        """Blocks have `margin` more bytes on both sides, which show whether a match is a whole word."""
        if split_size < 1:
            raise ValueError(f"split_size must be at least 1, not {split_size}")
        self.files = files
        self._margin = margin
        self._split_size = split_size
        # An empty file has one split, so that it is checked like any other.
        counts = (max(1, -(-file.size // split_size)) for file in files)
        self._first_splits = list(accumulate(counts, initial=0))

    def numbers(self, spark: SparkSession) -> DataFrame:
        """The splits' numbers, in one partition for each task."""
        total = self._first_splits[-1]
        cores = _cores(spark) if total > 1 else 1
        tasks = max(cores, -(-sum(file.size for file in self.files) // _TASK_SIZE))
        return spark.range(0, total, 1, max(1, min(total, tasks)))

    def read(self, numbers: Iterable[pa.RecordBatch], overlap: int) -> Iterator[Block]:
        """The blocks of the numbered splits. Each is valid until the next is taken."""
        block_size = max(BLOCK_SIZE, overlap)
        splits = (number for batch in numbers for number in batch.column(0).to_pylist())
        by_file = groupby(splits, lambda number: bisect_right(self._first_splits, number) - 1)
        for index, splits_of_file in by_file:
            file = self.files[index]
            with file.open() as reader:
                for number in splits_of_file:
                    split_start = (number - self._first_splits[index]) * self._split_size
                    split_end = min(split_start + self._split_size, file.size)
                    for start in range(split_start, max(split_end, 1), block_size):
                        end = min(start + block_size, split_end)
                        origin = max(0, start - self._margin)
                        data = reader.read(origin, min(end + overlap + self._margin, file.size))
                        yield Block(index, start, end, data, origin)


def _cores(spark: SparkSession) -> int:
    if not type(spark).__module__.startswith("pyspark.sql.connect"):
        return spark.sparkContext.defaultParallelism
    # Spark Connect has no context to ask, but a range has a partition for each core.
    return (
        int(spark.range(1 << 16).select(functions.spark_partition_id()).groupBy().max().collect()[0][0]) + 1
    )
