#!/usr/bin/env python3
"""Measures Hence beside its peers, and how it grows with its input. docs/performance.md has the method."""

import argparse
import tempfile
from pathlib import Path

import growth
import peers


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["peers", "growth"])
    parser.add_argument("--bin", default="target/release/hence")
    parser.add_argument("--peers", default="../shared/peers", help="the folder of the peers' programs")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if options.table == "peers":
            peers.table(options.bin, Path(options.peers).resolve(), Path(scratch))
        else:
            growth.table(options.bin, Path(scratch))


if __name__ == "__main__":
    main()
