import gzip
import io
import tracemalloc

import pytest

import packmatch
from packmatch import Approximate, Dictionary, Finder, Wildcard

TEXT = b"skip: " + b"a cat, a cot and aaa Cats " * 12_000


class Trickle:
    def __init__(self, data, error=None):
        self.file = io.BytesIO(data)
        self.error = error

    def read(self, size):
        piece = self.file.read(min(size, 4099))
        if self.error and not piece:
            raise self.error
        return piece


@pytest.mark.parametrize("overlapping", [False, True])
@pytest.mark.parametrize(
    "searcher",
    [
        Finder("aa"),
        Finder(""),
        Dictionary(["cat", "a c"], True, True),
        Wildcard("c?t"),
        Approximate(["cats"], edits=1),
    ],
)
def test_a_file_has_the_matches_of_its_bytes(searcher, overlapping):
    expected = searcher.find_all(TEXT[6:], overlapping=overlapping)
    for opened in (lambda: Trickle(TEXT), lambda: gzip.open(io.BytesIO(gzip.compress(TEXT)))):  # noqa: SIM115
        first, second = opened(), opened()
        assert first.read(6) == second.read(6)
        assert list(searcher.finditer(first, overlapping=overlapping)) == expected
        assert searcher.count(second, overlapping=overlapping) == len(expected)


def test_matches_without_a_bound_need_a_file_that_seeks():
    file = io.BytesIO(TEXT * 3)
    pattern = Wildcard("a+")
    file.seek(6)
    assert list(pattern.finditer(file)) == pattern.find_all((TEXT * 3)[6:])
    with pytest.raises(ValueError, match="seek"):
        pattern.count(Trickle(TEXT))


def test_functions_errors_and_memory(tmp_path):
    error = OSError(5, "the disk is gone")
    matches = packmatch.finditer(Trickle(b"a cat", error), b"a ")
    assert next(matches) == 0
    with pytest.raises(OSError) as raised:
        next(matches)
    assert raised.value is error
    for file, needle, message in [(io.StringIO("a"), b"a", "binary mode"), (io.BytesIO(b"a"), "a", "both")]:
        with pytest.raises(TypeError, match=message):
            packmatch.count(file, needle)
    with (tmp_path / "zeros").open("w+b") as file:
        file.truncate(8 << 20)
        tracemalloc.start()
        assert packmatch.count(file, bytes(1024)) == 8 << 10
        assert tracemalloc.get_traced_memory()[1] < 1 << 20
        tracemalloc.stop()
