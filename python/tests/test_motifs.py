"""`Motifs`, against comparing at each position of both strands."""

import bz2
import gzip
import io
import lzma
import pickle
import random
import warnings

import pandas as pd
import polars as pl
import pytest
from Bio.Seq import MutableSeq, Seq
from Bio.SeqRecord import SeqRecord

import packmatch.polars  # noqa: F401
from packmatch import Motifs, columns

FASTA = b">chr1 first\nCCGA\nTTAC\n>chr2\nTAATC\n"
ROWS = [("chr1", 2, 7, "probe", 0, "+", 0, "GATTA"), ("chr2", 0, 5, "probe", 0, "-", 0, "GATTA")]


def naive(sequence, patterns, mismatches):
    return [
        (start, start + len(pattern), index, distance, strand)
        for start in range(len(sequence))
        for index, pattern in enumerate(patterns)
        for strand, letters in [("+", pattern), ("-", str(Seq(pattern).reverse_complement()))]
        if start + len(pattern) <= len(sequence)
        and (distance := sum(map(str.__ne__, letters, sequence[start : start + len(pattern)]))) <= mismatches
    ]


@pytest.mark.parametrize("length", [0, 5, 300, 120_000])
def test_sites_are_the_naive_ones_in_every_kind_of_sequence(length):
    rng = random.Random(length)
    sequence, *patterns = ("".join(rng.choices("ACGT", k=k)) for k in (length, 4, 7))
    expected = naive(sequence, patterns, 1)
    motifs = Motifs([patterns[0], Seq(patterns[1])], mismatches=1)
    for given in (
        sequence.encode(),
        bytearray(sequence.encode()),
        MutableSeq(sequence),
        SeqRecord(Seq(sequence)),
    ):
        assert motifs.find_all(given) == expected
    assert motifs.find_all(sequence) == motifs.find_all(Seq(sequence)) == expected


def test_options_survive_pickling():
    motifs = Motifs({"a": "GGRA"}, iupac=True, strand="+", circular=True, ignore_case=True)
    copy = pickle.loads(pickle.dumps(motifs))
    assert copy.find_all("aaTCCTgg") == [(6, 10, 0, 0, "+")]
    assert (copy.names, len(copy), Motifs([b"AC"]).names) == (("a",), 1, ("AC",))


@pytest.mark.parametrize("compress", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_search_reads_paths_and_files(tmp_path, compress):
    path = tmp_path / "genome"
    path.write_bytes(compress(FASTA))
    motifs = Motifs({"probe": "GATTA"})
    for source in (path, str(path), io.BytesIO(compress(FASTA)), io.StringIO(FASTA.decode())):
        assert list(motifs.search(source)) == ROWS
    assert pd.DataFrame(motifs.search(path))["record"].tolist() == ["chr1", "chr2"]
    assert pl.DataFrame(motifs.search(path))["strand"].to_list() == ["+", "-"]


def test_search_is_lazy_and_ends_with_the_cause():
    file = io.BytesIO(FASTA * 100_000 + b">bad\nAC!\n")
    rows = Motifs(["GATTA"]).search(file)
    assert next(rows).name == "GATTA" and file.tell() < 1_000_000
    with pytest.raises(ValueError, match=r"record 200001 \(bad\)"):
        list(rows)
    with pytest.raises(EOFError):
        list(Motifs(["GATTA"]).search(io.BytesIO(gzip.compress(FASTA)[:-9])))


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_search_reads_all_members_of_a_file_or_says_why_not(compress):
    def search(data):
        rows = []
        try:
            rows.extend(Motifs({"probe": "GATTA"}).search(io.BytesIO(data)))
        except (OSError, EOFError, lzma.LZMAError) as error:
            rows.append(str(error).split(" data ")[1])
        return rows

    member = compress(FASTA)
    large = compress(FASTA * 20_000)
    assert search(member + bytes(8) + large + bytes(100_000) + member + bytes(4)) == ROWS * 20_002
    assert search(member + member[:3] + bytes(range(200, 240))) == [*ROWS, "is damaged"]
    assert search(member + member[:1]) == [*ROWS, "is truncated"]
    assert search(member + b"more") == [*ROWS, "is followed by bytes that are not part of it"]
    assert (search(member + bytes(3)) == ROWS) == (compress is not lzma.compress)


def test_search_names_what_it_cannot_be_sure_of():
    with pytest.raises(ValueError, match="zstd"):
        list(Motifs(["GATTA"]).search(io.BytesIO(b"\x28\xb5\x2f\xfd" + bytes(20))))

    def bgzip(text):
        return b"\x1f\x8b\x08\x04" + bytes(6) + b"\x06\0BC\x02\0\0\0" + gzip.compress(text)[10:]

    with pytest.warns(UserWarning, match="end marker"):
        assert len(list(Motifs(["GATTA"]).search(io.BytesIO(bgzip(FASTA))))) == 2
    with warnings.catch_warnings(action="error"):
        assert len(list(Motifs(["GATTA"]).search(io.BytesIO(bgzip(FASTA) + bgzip(b""))))) == 2


def test_mistakes_are_named():
    with pytest.raises(ValueError, match=r"Motifs\.search"):
        Motifs(["GATTA"]).find_all(FASTA)
    with pytest.raises(TypeError, match="find_all"):
        Motifs(["GATTA"]).search(FASTA)
    with pytest.raises(TypeError, match="not one pattern"):
        Motifs("GATTA")
    with pytest.raises(ValueError, match="index 1"):
        Motifs(["GATTA", "G[AT]"])
    with pytest.raises(ValueError, match="strand"):
        Motifs(["GATTA"], strand="up")


def test_columns():
    motifs = Motifs(["CC", "GATTA"], strand="-")
    rows = ["ATAATCGG", None, "AAAA"]
    assert columns.contains(rows, motifs).to_pylist() == [True, None, False]
    assert columns.count(rows, motifs).to_pylist() == [2, None, 0]
    assert columns.pattern_index(rows, motifs).to_pylist() == [1, None, None]
    assert columns.extract_all(rows, motifs).to_pylist() == [["TAATC", "GG"], None, []]
    first = pl.DataFrame({"a": rows}).select(pl.col("a").packmatch.matches(motifs))["a"].to_list()[0][0]
    assert first == {"start": 1, "end": 6, "pattern": 1, "distance": 0, "strand": "-"}
    with pytest.raises(ValueError, match="replaced"):
        columns.replace(rows, motifs, "")
    with pytest.raises(ValueError, match="circle"):
        columns.extract(rows, Motifs(["GGA"], circular=True))
