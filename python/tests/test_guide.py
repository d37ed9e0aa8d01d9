"""Runs the guide's Python, and compares what it prints with what the guide shows."""

import doctest
from pathlib import Path


def test_the_guide_shows_what_its_python_prints():
    guide = Path(__file__).parents[2] / "docs" / "guide.md"
    failed, attempted = doctest.testfile(str(guide), module_relative=False, encoding="utf-8")
    assert attempted and not failed
