#!/usr/bin/env python3
"""Rebuilds data/fashion-mnist from Debian's package: apt-get install dataset-fashion-mnist."""

import gzip
import struct
from pathlib import Path

SOURCE = Path("/usr/share/datasets/fashion-mnist/train-images-idx3-ubyte.gz")
OUTPUT = Path(__file__).resolve().parents[2] / "data" / "fashion-mnist" / "images-idx3-ubyte.gz"
IMAGES = 5000
# Half of the range would erase dark clothes; this keeps their outlines.
THRESHOLD = 63
HEADER = struct.Struct(">4I")


def main() -> None:
    with gzip.open(SOURCE) as source:
        magic, _, height, width = HEADER.unpack(source.read(HEADER.size))
        pixels = source.read(IMAGES * height * width)
    content = HEADER.pack(magic, IMAGES, height, width) + bytes(p > THRESHOLD for p in pixels)
    OUTPUT.parent.mkdir(parents=True, exist_ok=True)
    OUTPUT.write_bytes(gzip.compress(content, mtime=0))


if __name__ == "__main__":
    main()
