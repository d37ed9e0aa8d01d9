"""Prints the number of matches of a file of YARA rules in another file, by yara-x."""

import sys
from pathlib import Path

import yara_x

rules = yara_x.compile(Path(sys.argv[1]).read_text())
found = yara_x.Scanner(rules).scan_file(sys.argv[2]).matching_rules
print(sum(len(pattern.matches) for rule in found for pattern in rule.patterns))
