import traceback

import fsspec
import pyarrow as pa
import pyarrow.orc
import pytest
from pyarrow import fs

from packmatch.spark._listing import list_files

SHOWN = ["_date=2024/part-0", "a#1.txt", "a.txt", "v1/b c.txt"]
HIDDEN = ["_SUCCESS", "_temporary/part-0", ".a.txt.crc", "part-0._COPYING_"]


@pytest.fixture
def logs(tmp_path, monkeypatch):
    for name in SHOWN + HIDDEN:
        (tmp_path / "logs" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "logs" / name).write_text(name)
    monkeypatch.chdir(tmp_path)
    return tmp_path / "logs"


def names(paths, filesystem=None):
    return [file.name for file in list_files(paths, filesystem, False)]


def contents(paths, filesystem=None):
    texts = []
    for file in list_files(paths, filesystem, False):
        with file.open() as reader:
            texts.append(bytes(reader.read(0, file.size)).decode())
    return texts


def test_each_file_is_listed_once_under_its_own_name(logs):
    for link, target in {
        "latest": "v1",
        "v1/loop": "..",
        "self": "self",
        "0.txt": "a.txt",
        "gone": "no",
    }.items():
        (logs / link).symlink_to(target)
    assert names(["logs", "./logs/a.txt", logs / "latest", logs.as_uri()]) == [
        f"logs/{name}" for name in SHOWN
    ]
    for filesystem in (fs.SubTreeFileSystem(str(logs.parent), fs.LocalFileSystem()), wrapped("file")):
        assert contents("logs", filesystem) == SHOWN


def wrapped(protocol):
    return fs.PyFileSystem(fs.FSSpecHandler(fsspec.filesystem(protocol)))


@pytest.mark.parametrize("folder", ["memory://_raw/logs", "memory://b/logs/", "/c/logs"])
def test_a_file_system_that_spells_paths_its_own_way(folder):
    base = folder.rstrip("/")
    fsspec.filesystem("memory").pipe({f"{base}/{name}": name.encode() for name in SHOWN + HIDDEN})
    assert names([folder, f"{base}/a.txt"], wrapped("memory")) == [f"{base}/{name}" for name in SHOWN]
    assert contents(f"{base}/*/*.txt", wrapped("memory")) == ["v1/b c.txt"]


def test_the_root_of_a_subtree(logs):
    inside = fs.SubTreeFileSystem(str(logs), fs.LocalFileSystem())
    assert names("/", inside) == [f"/{name}" for name in SHOWN]
    assert contents("/", inside) == SHOWN
    assert contents("a.*", inside) == contents("/a.*", inside) == ["a.txt"]


def test_names_mean_the_file_that_the_system_would_open(logs):
    (logs / "a").write_text("another")
    (logs.parent / "a.txt").write_text("another")
    (logs.parent / "link").symlink_to("logs/v1")
    assert contents([f"file://{logs}/a#1.txt", "link/../a.txt", f"file:{logs}/v1/b c.txt"]) == SHOWN[1:]
    assert contents((logs / "v1" / "b c.txt").as_uri()) == ["v1/b c.txt"]
    (logs / "v1" / "b%20c.txt").touch()
    with pytest.raises(ValueError, match="can mean both"):
        names((logs / "v1" / "b c.txt").as_uri())


def test_globs(logs):
    assert names("logs/*") == [f"logs/{name}" for name in SHOWN]
    assert names("lo?s/{v[0-9],_date=*}/[^x]*") == ["logs/v1/b c.txt", "logs/_date=2024/part-0"]
    assert names(f"file:{logs}/*.txt") == [f"file:{logs}/a#1.txt", f"file:{logs}/a.txt"]
    (logs / "[a].txt").write_text("literal")
    assert contents("logs/[a].txt") == ["literal"]


def test_a_listing_with_no_files_is_an_error(logs):
    (logs / "done").mkdir()
    (logs / "done" / "_SUCCESS").touch()
    for path in ("logs/done", "logs/*.csv"):
        with pytest.raises(FileNotFoundError, match="logs/"):
            names(path)


def test_odd_paths_are_named(logs):
    assert names("logs/a.txt", fsspec.filesystem("file")) == ["logs/a.txt"]
    with pytest.raises(ValueError, match="empty"):
        names("")
    (logs / "caf\udce9").touch()
    with pytest.raises(ValueError, match=r"caf.*not UTF-8"):
        names("logs")


def test_columnar_files_are_refused(logs):
    table = pa.table({"text": ["needle"] * 100})
    pa.orc.write_table(table, logs / "orc", compression="zstd")
    with pa.ipc.new_file(
        logs / "feather", table.schema, options=pa.ipc.IpcWriteOptions(compression="lz4")
    ) as file:
        file.write(table)
    for name in ("orc", "feather"):
        with pytest.raises(ValueError, match=f"{name}: it is compressed"):
            contents(logs / name)
    (logs / "orcs").write_text("ORCS FEAR AN ORC\n")
    assert contents(logs / "orcs") == ["ORCS FEAR AN ORC\n"]


def test_an_object_store_keeps_its_credentials_to_itself(bucket):
    expected = ["s3a://bucket/logs/_day=1/t=0%3A0/part", "s3a://bucket/logs/a b/one.txt"]
    assert (
        names([bucket("s3a", "logs"), bucket("s3", "logs/a%20b"), bucket("s3", "logs/_day=1/t=0%3A0")])
        == expected
    )
    for uri in (bucket("s3a", "absent"), bucket("unknown", "logs"), bucket("s3", "logs") + "&odd=1"):
        with pytest.raises((OSError, ValueError)) as failure:
            names(uri)
        assert "secret" not in "".join(traceback.format_exception(failure.value))
