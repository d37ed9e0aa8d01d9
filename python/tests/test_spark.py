import gzip
import os
import random
import subprocess
import sys

import pyarrow as pa
import pytest
from pyarrow import fs

import packmatch.spark
from packmatch import Approximate, Dictionary, Finder, Wildcard, WildcardSet
from packmatch.spark import _search, _splits, _tasks
from packmatch.spark._column import matching_rows
from packmatch.spark._listing import list_files

FIXED = [
    Finder("abaab"),
    Dictionary(["aab", "a", "aabaab", "bb"]),
    Wildcard("a??b?a"),
    Wildcard("62 [1-3] (62|63 63)", hex=True),
    WildcardSet(["a?b", "bb?"]),
    Dictionary(["abaab", "abaabaab", "c"], whole_words=True),
    Approximate(["abab", "ba b"], edits=1),
    Approximate(["abaabab"], edits=2, whole_words=True),
    Dictionary(["ÁB", "BB"], loose=True),
]
VARIABLE = [
    Wildcard("ba+b*c+*a+b"),
    Wildcard("b+*b"),
    Wildcard("a*x"),
    Wildcard("*"),
    Wildcard("62 [-] 63 [2-] ~63", hex=True),
]


@pytest.fixture
def folder(tmp_path):
    noise = random.Random(1)
    (tmp_path / "one").write_bytes(bytes(noise.choices(b"aab", k=60)) + b"c" * 40 + b"a" * 30 + b"b")
    (tmp_path / "below").mkdir()
    (tmp_path / "below" / "two").write_bytes(b"abaabaab")
    (tmp_path / "empty").write_bytes(b"")
    (tmp_path / "_SUCCESS").write_bytes(b"abaab")
    return tmp_path


def on_one_machine(folder, searcher):
    rows = []
    for path in (folder / name for name in ("one", "below/two", "empty")):
        data = path.read_bytes()
        if searcher in VARIABLE:
            found = [(*span, 0) for span in searcher.find_all(data)[:1]]
        else:
            found = searcher.find_all(data, overlapping=True)
            found = [(m, m + 5, 0) if isinstance(m, int) else (*m, 0)[:3] for m in found]
        rows += [(str(path), *match) for match in found]
    return sorted(rows)


def rows_of(batches):
    return sorted(tuple(row.values()) for batch in batches for row in batch.to_pylist())


@pytest.mark.parametrize("searcher", FIXED + VARIABLE)
def test_tasks_give_the_single_machine_result_for_every_split_size(folder, searcher):
    expected = on_one_machine(folder, searcher)
    files = list_files(folder, None, False)
    for split_size in range(1, 135):
        splits = _splits.Splits(files, split_size, searcher._look_behind)
        numbers = [pa.record_batch({"id": range(splits._first_splits[-1])})]
        if searcher in FIXED:
            overlap = searcher._longest_len - 1
            assert rows_of(_tasks.occurrences(splits, searcher, overlap, numbers)) == expected
            assert rows_of(_tasks.counts(splits, searcher, overlap, numbers)) == [(len(expected),)]
        else:
            table = pa.Table.from_batches(_tasks.summaries(splits, searcher, numbers))
            groups = [table.filter(pa.compute.equal(table["file"], index)) for index in range(3)]
            assert rows_of(_tasks.first_match(splits, searcher, group) for group in groups) == expected


def test_a_folded_wildcard_without_a_bound_is_refused_in_files(spark, folder):
    with pytest.raises(ValueError, match="takes no normalize"):
        packmatch.spark.search(folder, Wildcard("a*b", loose=True), spark=spark)


def test_a_split_is_read_in_blocks_and_dense_matches_come_in_batches(tmp_path, monkeypatch):
    monkeypatch.setattr(_splits, "BLOCK_SIZE", 200_000)
    (tmp_path / "run").write_bytes(b"a" * 500_000)
    splits = _splits.Splits(list_files(tmp_path, None, False), 1 << 30)
    numbers = [pa.record_batch({"id": [0]})]
    assert [len(block.data) for block in splits.read(numbers, 1)] == [200_001, 200_001, 100_000]
    batches = list(_tasks.occurrences(splits, Dictionary(["a", "aa"]), 1, numbers))
    assert max(map(len, batches)) < 140_000
    assert pa.Table.from_batches(batches)["start"].to_pylist() == [at // 2 for at in range(999_999)]


@pytest.mark.parametrize("searcher", [*FIXED[:2], FIXED[3], VARIABLE[0]])
def test_executors_give_the_single_machine_result(spark, folder, searcher):
    expected = on_one_machine(folder, searcher)
    found = packmatch.spark.search(folder, searcher, split_size=3, spark=spark)
    assert found.columns == ["path", "start", "end", "pattern"]
    assert sorted(map(tuple, found.collect())) == expected != []
    assert packmatch.spark.count(folder.as_uri(), searcher, spark=spark) == len(expected)


def test_a_task_that_dies_once_loses_and_doubles_nothing(spark, folder, tmp_path_factory, monkeypatch):
    marker = str(tmp_path_factory.mktemp("marks") / "died")

    class DyingOnce(_splits.Splits):
        def read(self, numbers, overlap):
            for block in super().read(numbers, overlap):
                if block.start == 20 and not os.path.exists(marker):
                    with open(marker, "w") as file:
                        file.write(str(os.getpid()))
                    os._exit(1)
                yield block

    monkeypatch.setattr(_search, "Splits", DyingOnce)
    found = packmatch.spark.search(folder, FIXED[1], split_size=5, spark=spark)
    assert sorted(map(tuple, found.collect())) == on_one_machine(folder, FIXED[1])
    with open(marker) as file:
        assert int(file.read()) != os.getpid()


def test_files_that_are_missing_changed_or_compressed_fail_by_name(spark, folder):
    with pytest.raises(FileNotFoundError, match="absent"):
        packmatch.spark.search(folder / "absent", "a", spark=spark)
    planned = packmatch.spark.search(folder / "one", "a", spark=spark)
    (folder / "one").write_bytes(b"shorter")
    with pytest.raises(Exception, match="one: its size changed"):
        planned.collect()
    (folder / "one").unlink()
    with pytest.raises(Exception, match="one: it was removed"):
        planned.collect()
    for name in ("named.gz", "unnamed"):
        (folder / name).write_bytes(gzip.compress(b"text"))
        with pytest.raises(Exception, match=f"{name}: it is compressed"):
            packmatch.spark.count(folder / name, "text", spark=spark)
    inside = fs.SubTreeFileSystem(str(folder), fs.LocalFileSystem())
    assert packmatch.spark.count("named.gz", b"\x1f\x8b\x08", raw=True, filesystem=inside, spark=spark) == 1
    assert packmatch.spark.count([], "a", spark=spark) == 0
    with pytest.raises(ValueError, match="not in a set"):
        packmatch.spark.search(folder / "empty", WildcardSet(["a*b"]), spark=spark)
    with pytest.raises(ValueError, match="empty"):
        packmatch.spark.search(folder / "empty", "", spark=spark)


def test_a_file_that_changes_while_it_is_read_fails_by_name(folder):
    for content in (b"", b"a" * 999):
        [file] = list_files(folder / "one", None, False)
        with pytest.raises(OSError, match="one: its size changed"), file.open() as reader:
            (folder / "one").write_bytes(content)
            reader.read(0, file.size)


def test_the_column_function(spark):
    rows = [("größer", b"\0\xff"), (None, None), ("", b""), ("klein", b"ab")]
    frame = spark.createDataFrame(rows, "text string, data binary")
    contains = packmatch.spark.contains
    found = frame.select(
        contains("text", "öß"), contains(frame.data, [b"\xff", b"b"]), contains("text", Wildcard("k*n"))
    )
    assert list(map(tuple, found.collect())) == [
        (True, True, False),
        (None,) * 3,
        (False,) * 3,
        (False, True, True),
    ]


def test_rows_of_sliced_and_empty_arrays():
    values = pa.array(["xa", "b", None, "ab", "a"] * 5)
    for start in range(len(values) + 1):
        expected = [None if value is None else "ab" in value for value in values[start:].to_pylist()]
        assert matching_rows(Finder("ab"), values[start:]).to_pylist() == expected
    with pytest.raises(TypeError, match="not int64"):
        matching_rows(Finder("1"), pa.array([1]))


@pytest.mark.parametrize(("submitted", "master"), [(False, "local[*]"), (True, "local[1]")])
def test_one_script_runs_embedded_and_under_spark_submit(spark_environment, folder, submitted, master):
    (folder / "job.py").write_text(
        "import packmatch.spark, pyspark\n"
        "print(packmatch.spark.count('below', 'aab'), pyspark.SparkContext.getOrCreate().master)\n"
    )
    submit = [os.path.join(spark_environment["SPARK_HOME"], "bin", "spark-submit"), "--master", master]
    environment = {
        name: value for name, value in spark_environment.items() if submitted or name != "PYSPARK_PYTHON"
    }
    command = [*(submit if submitted else [sys.executable]), "job.py"]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=True)
    assert f"2 {master}" in done.stdout.splitlines()


def test_the_running_session_is_used(spark, folder):
    assert packmatch.spark.count(folder / "below" / "t*", "aab") == 2
    assert packmatch.spark.search(folder, "a").sparkSession is spark


def test_an_object_store(spark, bucket):
    found = packmatch.spark.search(bucket("s3a", "logs/a b/*.txt"), "needle", split_size=4, spark=spark)
    assert sorted(map(tuple, found.collect())) == [
        ("s3a://bucket/logs/a b/one.txt", at, at + 6, 0) for at in (0, 7)
    ]
