import ctypes
import mmap
import re
import sys
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import packmatch
from packmatch import Dictionary, Finder, Wildcard, WildcardSet


def letters(longest, shortest=0):
    return st.lists(st.sampled_from(b"aaabA\0\xff"), min_size=shortest, max_size=longest).map(bytes)


def starts(haystack, needle):
    return [at for at in range(len(haystack) + 1) if haystack.startswith(needle, at)]


@given(letters(300), letters(5))
def test_functions_agree_with_bytes(haystack, needle):
    for function in ("find", "rfind", "count"):
        assert getattr(packmatch, function)(haystack, needle) == getattr(haystack, function)(needle)
        assert getattr(Finder(needle, True), function)(haystack) == getattr(haystack.lower(), function)(
            needle.lower()
        )
    assert packmatch.find_all(haystack, needle) == [
        m.start() for m in re.finditer(re.escape(needle), haystack)
    ]
    assert Finder(needle).find_all(haystack, overlapping=True) == starts(haystack, needle)
    assert Finder(needle).is_match(haystack) == (needle in haystack)


@given(letters(100), st.lists(letters(4, 1), min_size=1, max_size=6, unique=True))
def test_dictionaries_agree_with_re(haystack, patterns):
    dictionary = Dictionary(iter(patterns))
    longest_first = b"|".join(map(re.escape, sorted(patterns, key=len, reverse=True)))
    expected = [(*m.span(), patterns.index(m[0])) for m in re.finditer(longest_first, haystack)]
    assert dictionary.find_all(haystack) == expected
    assert (dictionary.find(haystack), dictionary.count(haystack)) == (
        next(iter(expected), None),
        len(expected),
    )
    assert dictionary.count(haystack, overlapping=True) == sum(len(starts(haystack, p)) for p in patterns)


@given(letters(30), st.lists(st.sampled_from([b"a", b"b", b"a+", b"?", b"*"]), max_size=4))
def test_wildcards_agree_with_re(haystack, tokens):
    source = b"".join(tokens) + b"a"
    pattern = Wildcard(source)
    regex = re.compile(source.replace(b"?", b".").replace(b"*", b".*?"), re.DOTALL)
    assert pattern.find_all(haystack) == [m.span() for m in regex.finditer(haystack)]
    assert pattern.matches_whole(haystack) == bool(regex.fullmatch(haystack))


def test_any_contiguous_buffer(tmp_path):
    data = b"-" * 400_000 + b"needle--"
    (tmp_path / "data").write_bytes(data)
    with (
        open(tmp_path / "data", "rb") as file,
        mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped,
    ):
        matrix = np.frombuffer(data, np.uint32).reshape(2, -1)
        for haystack in (
            bytearray(data),
            memoryview(data),
            mapped,
            matrix,
            (ctypes.c_char * len(data))(*data),
        ):
            assert packmatch.find(haystack, bytearray(b"needle")) == 400_000
    assert packmatch.find(bytearray(), b"") == 0
    assert (
        packmatch.count(ctypes.c_uint32(0), b"\0") == packmatch.count(np.zeros(1, [("O", "i4")]), b"\0") == 4
    )
    with pytest.raises(BufferError, match="not contiguous"):
        packmatch.find(memoryview(data)[::2], b"n")


@pytest.mark.parametrize(("kind", "released"), [(bytes, True), (bytearray, False)])
def test_other_threads_run_only_while_the_haystack_cannot_change(kind, released):
    haystack = memoryview(kind(32 << 20)).toreadonly()
    searching = [False]
    seen = []
    done = threading.Event()

    def watch():
        while not done.wait(0.0005):
            seen.append(searching[0])

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    watcher = threading.Thread(target=watch)
    watcher.start()
    for _ in range(1000 if released else 5):
        searching[0] = True
        packmatch.count(haystack, b"\0\0\0")
        searching[0] = False
        if any(seen):
            break
    done.set()
    watcher.join()
    sys.setswitchinterval(interval)
    assert any(seen) == released


def test_mistakes_are_named():
    with pytest.raises(TypeError, match="encode"):
        packmatch.count("text", b"t")
    with pytest.raises(TypeError, match="encode"):
        packmatch.find(b"text", "t")
    for objects in (
        np.array([b"t"], object),
        np.zeros(1, [("a", "i4"), ("b", "O")]),
        (ctypes.c_char_p * 2)(),
    ):
        with pytest.raises(TypeError, match="objects or pointers"):
            packmatch.find(objects, b"t")
    with pytest.raises(TypeError, match="iterable of patterns"):
        Dictionary("text")
    with pytest.raises(ValueError, match="index 1 is empty"):
        Dictionary([b"a", b""])
    with pytest.raises(ValueError, match="offset 2"):
        Wildcard("a?+")
    with pytest.raises(ValueError, match="half a hex byte"):
        Wildcard("4", hex=True)
    with pytest.raises(ValueError, match="overlapping"):
        Wildcard("a*").find_all(b"", overlapping=True)


def test_signatures_in_a_set():
    signatures = WildcardSet(["? ? 3A 4B ? 5C", "11 [2] 4B", "22 [-] 00"], hex=True)
    data = bytes.fromhex("90 11 22 3A 4B 00 5C")
    assert signatures.find_all(data, overlapping=True) == [(1, 7, 0), (1, 5, 1), (2, 6, 2)]
    assert Wildcard("11 [1-3] 4B", hex=True).find_all(data, overlapping=True) == [(1, 5)]
    with pytest.raises(ValueError, match="pattern 1: at offset 0"):
        WildcardSet(["a", "+"])


def test_finditer_reads_only_as_far_as_it_is_asked():
    data = bytearray(b"ab" * 1000)
    matches = packmatch.finditer(data, b"ab")
    assert next(matches) == 0
    data[100:] = b"-" * 1900
    assert list(matches) == list(range(2, 100, 2))
    data.clear()


@pytest.mark.parametrize(
    "search",
    [
        lambda data: packmatch.find(data, b"\0\1"),
        lambda data: packmatch.rfind(data, b"\0\1"),
        lambda data: packmatch.count(data, b"\0"),
        Dictionary([b"\0\1", b"\2"]).find_all,
        Wildcard(b"\0+*\1").is_match,
    ],
)
def test_a_signal_ends_a_search_that_would_take_minutes(search, interrupted):
    no_reserve = 0x4000
    with mmap.mmap(-1, 1 << 42, mmap.MAP_PRIVATE | no_reserve, mmap.PROT_READ) as zeros, interrupted():
        search(zeros)
