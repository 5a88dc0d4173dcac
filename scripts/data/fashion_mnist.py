#!/usr/bin/env python3
"""Rebuilds data/fashion-mnist from Debian's package: apt-get install dataset-fashion-mnist."""

import gzip
import struct
from pathlib import Path

SOURCE = Path("/usr/share/datasets/fashion-mnist")
DATA = Path(__file__).resolve().parents[2] / "data"
OUTPUT = DATA / "fashion-mnist" / "images-idx3-ubyte.gz"
# Outside the folder, whose files are all read as parts of one matrix.
LABELS = DATA / "fashion-mnist-labels.txt"
IMAGES = 5000
# Half of the range would erase dark clothes; this keeps their outlines.
THRESHOLD = 63
HEADER = struct.Struct(">4I")
LABEL_HEADER_SIZE = 8


def main() -> None:
    with gzip.open(SOURCE / "train-images-idx3-ubyte.gz") as source:
        magic, _, height, width = HEADER.unpack(source.read(HEADER.size))
        pixels = source.read(IMAGES * height * width)
    content = HEADER.pack(magic, IMAGES, height, width) + bytes(p > THRESHOLD for p in pixels)
    OUTPUT.parent.mkdir(parents=True, exist_ok=True)
    OUTPUT.write_bytes(gzip.compress(content, mtime=0))
    with gzip.open(SOURCE / "train-labels-idx1-ubyte.gz") as source:
        source.seek(LABEL_HEADER_SIZE)
        LABELS.write_text("".join(f"{label}\n" for label in source.read(IMAGES)))


if __name__ == "__main__":
    main()
