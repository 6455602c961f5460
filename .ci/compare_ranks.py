"""Fails unless each folder holds the same files as the first: grids and figures equal to rounding, and other
results byte for byte."""

import hashlib
import json
import math
import sys
from array import array
from pathlib import Path


def files(folder):
    return sorted(path.relative_to(folder) for path in folder.rglob("*") if path.is_file())


def grid(path):
    header, _, samples = path.read_bytes().partition(b"\x0c\x0c\x04")
    return header, array("f", samples)


def listed(path):
    """The names in a folder's list of results. Files that are equal to rounding each have their own checksum."""
    rows = [line.split("  ", 1) for line in path.read_text().splitlines() if not line.startswith("#")]
    for checksum, name in rows:
        assert hashlib.sha256((path.parent / name).read_bytes()).hexdigest() == checksum, path.parent / name
    return [name for _, name in rows]


first, *others = map(Path, sys.argv[1:])
for other in others:
    assert files(first) == files(other), other
    for name in files(first):
        if name.suffix == ".rsf":
            (header, expected), (found_header, found) = grid(first / name), grid(other / name)
            largest = max(map(abs, expected))
            assert header == found_header and largest > 0, other / name
            # The error bars are measured on the gathers, as the figures are.
            tolerance = 1e-3 if name.stem == "uncertainty" else 1e-5
            assert max(abs(a - b) for a, b in zip(expected, found, strict=True)) <= tolerance * largest, other / name
        elif name.name == "quality.json":
            expected, found = (json.loads((folder / name).read_text()) for folder in (first, other))
            assert expected["verdict"] == found["verdict"], other / name
            for figure, value in expected["figures"].items():
                assert math.isclose(value, found["figures"][figure], rel_tol=1e-3, abs_tol=1e-6), (other / name, figure)
        elif name.suffix == ".sha256":
            assert listed(first / name) == listed(other / name), other / name
        elif name.suffix not in (".png", ".html", ".stage"):
            assert (first / name).read_bytes() == (other / name).read_bytes(), other / name
