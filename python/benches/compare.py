"""Measures the bindings and Spark on a text file, and prints the tables of benches/report/results.md."""

import os
import random
import sys
import tempfile
import timeit
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import ahocorasick_rs
import polars as pl
import pyarrow as pa
import pyspark
import stringzilla
from pyspark.sql import SparkSession
from pyspark.sql import functions as sql

import packmatch
import packmatch.polars
import packmatch.spark

SPARK_FILE_SIZE = 1_000_000_000


def best_seconds(jobs: Sequence[Callable[[], object]], rounds: int) -> list[float]:
    """The rounds interleave, so that a busy machine slows all jobs alike."""
    times = [[timeit.timeit(job, number=1) for job in jobs] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def bindings(text: bytes) -> None:
    def total(count: Callable[[bytes, bytes], int], needles: list[bytes]) -> int:
        return sum(count(text, needle) for needle in needles)

    counters: list[Callable[[bytes, bytes], int]] = [packmatch.count, bytes.count, stringzilla.count]
    print(
        "| GB/s, by needle length | packmatch | `bytes.count` | `stringzilla.count` |\n|---|---:|---:|---:|"
    )
    for length in (2, 4, 8, 16, 64, 256):
        needles = [
            text[at : at + length] for at in random.Random(length).sample(range(len(text) - length), 8)
        ]
        jobs: list[Callable[[], int]] = [partial(total, count, needles) for count in counters]
        assert len({job() for job in jobs}) == 1, "the contestants disagree"
        speeds = (f"{len(needles) * len(text) / seconds / 1e9:.1f}" for seconds in best_seconds(jobs, 15))
        print(f"| {length} | {' | '.join(speeds)} |")


def compare(name: str, calls: int, ours: Callable[[], object], theirs: Callable[[], object]) -> None:
    our_ns, their_ns = (1e9 * seconds / calls for seconds in best_seconds([ours, theirs], 25))
    print(f"| {name} | {our_ns:.1f} | {their_ns:.1f} | {their_ns / our_ns:.2f} |")


def rows(text: str, needle: str) -> None:
    lines = [text[at : at + 130] for at in range(0, 130 * 30_000, 130)]
    words = random.Random(1).sample(
        sorted({word for word in text.split() if len(word) > 5 and word.isalpha()}), 1000
    )
    print("\n| ns for a row of 130 bytes | packmatch | peer | peer over packmatch |\n|---|---:|---:|---:|")
    encoded = [line.encode() for line in lines]
    for name in ("find", "count"):
        for kind, haystacks, part in (("str", lines, needle), ("bytes", encoded, needle.encode())):
            ours, theirs = (
                partial(each_line, getattr(module, name), haystacks, part)
                for module in (packmatch, stringzilla)
            )
            assert ours() == theirs(), "the contestants disagree"
            compare(f"`{name}` in `{kind}`, beside StringZilla", len(lines), ours, theirs)
    for count in (16, 1000):
        dictionary = packmatch.Dictionary(words[:count])
        automaton = ahocorasick_rs.AhoCorasick(words[:count], ahocorasick_rs.MatchKind.LeftmostLongest)
        ours, theirs = (
            partial(all_lines, find_all, lines)
            for find_all in (dictionary.find_all, automaton.find_matches_as_indexes)
        )
        assert ours() == theirs(), "the contestants disagree"
        compare(f"{count:,} words in `str`, beside `ahocorasick_rs`", len(lines), ours, theirs)
    series = pl.Series(pa.array(lines))
    for layout, column in (("offsets", pa.array(lines)), ("views", pl.Series(lines))):
        for name, pattern, peer in (
            ("one literal", needle, partial(series.str.contains, needle, literal=True)),
            ("1,000 words", words, partial(series.str.contains_any, words)),
        ):
            search = partial(packmatch.columns.contains, column, pattern)
            assert search().to_pylist() == peer().to_list(), "the contestants disagree"
            compare(f"A column of {layout}, {name}, beside Polars", len(lines), search, peer)
    expressions(lines * 10, words)


def expressions(lines: list[str], words: list[str]) -> None:
    frame = pl.DataFrame({"text": lines})
    column = pl.col("text")
    upper = [word.upper() for word in words]
    # In this order, the first of the words at a place is the longest.
    words = sorted(words, key=len, reverse=True)
    upper = sorted(upper, key=len, reverse=True)
    accessor = packmatch.polars.Accessor(column)
    for name, ours, peer in (
        ("`extract_all`", accessor.extract_all(words), column.str.extract_many(words, leftmost=True)),
        ("`replace`", accessor.replace(words, upper), column.str.replace_many(words, upper, leftmost=True)),
    ):
        assert frame.select(ours).equals(frame.select(peer)), "the contestants disagree"
        jobs = (partial(frame.select, expression) for expression in (ours, peer))
        compare(f"{name} of 1,000 words as an expression, beside Polars", len(lines), *jobs)


def each_line(search: Callable[[Any, Any], int], lines: Sequence[object], needle: object) -> list[int]:
    return [search(line, needle) for line in lines]


def all_lines(search: Callable[[str], Sequence[object]], lines: list[str]) -> int:
    return sum([len(search(line)) for line in lines])


def on_executors(executors: int, path: str, needle: str) -> None:
    builder = SparkSession.builder.master(f"local-cluster[{executors},1,2048]")
    spark = builder.config(
        map={"spark.ui.enabled": "false", "spark.ui.showConsoleProgress": "false"}
    ).getOrCreate()
    lines = spark.read.text(path)
    jobs: list[Callable[[], int]] = [
        lambda: packmatch.spark.count(path, needle, spark=spark),
        lambda: packmatch.spark.search(path, needle, spark=spark).count(),
        lambda: lines.filter(packmatch.spark.contains("value", needle)).count(),
        lambda: lines.filter(sql.col("value").contains(needle)).count(),
    ]
    speeds = (f"{SPARK_FILE_SIZE / seconds / 1e9:.2f}" for seconds in best_seconds(jobs, 2))
    print(f"| {executors} | {' | '.join(speeds)} |")
    spark.stop()


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit("usage: compare.py TEXT_FILE NEEDLE")
    text = Path(sys.argv[1]).read_bytes()
    bindings(text)
    rows(text.decode(), sys.argv[2])
    home = os.path.dirname(pyspark.__file__)
    os.environ.update(
        SPARK_LOCAL_IP="127.0.0.1", SPARK_HOME=home, SPARK_SCALA_VERSION="2.13", PYSPARK_PYTHON=sys.executable
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "text")
        with path.open("wb") as file:
            file.writelines(text[: SPARK_FILE_SIZE - at] for at in range(0, SPARK_FILE_SIZE, len(text)))
        print("\n| GB/s, by executors | `count` | `search` | our `contains` | Spark's `contains` |")
        print("|---|---:|---:|---:|---:|")
        for executors in (1, 2):
            on_executors(executors, str(path), sys.argv[2])


if __name__ == "__main__":
    main()
