#!/usr/bin/env python3
"""Measure each step of a sharded conversion of PubMed, one process at a time, on the input of pubmed.py."""

import argparse
import filecmp
import itertools
import json
import sys
import tempfile
from pathlib import Path

from measure import run, size_of
from pubmed import FILE_BYTES, MEGABYTE, copies, cpu_seconds, read_records, write_file


def step(title: str, commands: list[list[str | Path]]) -> tuple[str, float, int]:
    """The processor time of all the commands, and the largest heap of any."""
    before = cpu_seconds()
    heap = max(run(*command).heap_bytes for command in commands)
    return title, cpu_seconds() - before, heap


def measure(binary: Path, scratch: Path, folder: Path, count: int) -> None:
    single, home = scratch / "single", scratch / "home"

    def bioquad(home: Path, command: str, *flags: str | Path) -> list[str | Path]:
        return [binary, "--quiet", "--home", home, command, "pubmed", *flags]

    shards = [bioquad(home, "convert", "--input", folder, "--shard", f"{k}/{count}") for k in range(1, count + 1)]
    steps = [step("convert, not split", [bioquad(single, "convert", "--input", folder)])]
    steps.append(step(f"{count} shards", shards))
    sizes = {"downloads": size_of(folder), "cache": size_of(home / "cache"), "shards": size_of(home / "shards")}
    serial = []
    for alone, spread in [("terms", "quads"), ("index", "files")]:
        serial.append(step(f"merge --step {alone}", [bioquad(home, "merge", "--step", alone)]))
        ranges = [bioquad(home, "merge", "--step", spread, "--range", f"{k}/{count}") for k in range(1, count + 1)]
        steps += [serial[-1], step(f"merge --step {spread}, {count} ranges", ranges)]
    serial += [step(command, [bioquad(home, command)]) for command in ("merge", "publish")]
    steps += serial[-2:]

    release = home / "releases/pubmed/latest"
    dump = release / "pubmed.nq.gz"
    if not filecmp.cmp(dump, next(single.rglob(dump.name)), shallow=False):
        sys.exit("the merged dump differs from that of a single run")
    sizes |= {"dump": dump.stat().st_size, "store": size_of(home / "store")}
    quads = json.loads((release / "report.json").read_text(encoding="utf-8"))["quads"]
    print(f"{quads:,} quads; the dumps are identical")
    for title, seconds, heap in steps:
        print(f"{title}: {seconds:.1f} s CPU, {seconds / quads * 1e6:.2f} a million quads, heap {heap >> 20} MiB")
    chain = sum(seconds for _, seconds, _ in serial)
    print(f"The steps that cannot be spread: {chain:.1f} s CPU, {chain / steps[0][1]:.1%} of the run that is not split")
    for title, size in sizes.items():
        print(f"{title}: {size / MEGABYTE:.0f} MB, {size / quads:.1f} bytes a quad")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of bioquad")
    parser.add_argument("folder", type=Path, help="a folder of real PubMed files")
    parser.add_argument("megabytes", type=int, help="how much XML to convert")
    parser.add_argument("shards", type=int)
    args = parser.parse_args()
    originals = read_records(args.folder)
    if not originals or args.megabytes < 1 or args.shards < 1:
        sys.exit(f"{args.folder} must hold PubMed articles, and the numbers be positive")
    with tempfile.TemporaryDirectory() as scratch:
        folder, records, left = Path(scratch, "input"), copies(originals), args.megabytes * MEGABYTE
        folder.mkdir()
        paths = (folder / f"pubmed26n{number:04}.xml.gz" for number in itertools.count(1))
        while left > 0:
            left -= write_file(next(paths), records, min(FILE_BYTES, left))
        measure(args.binary.resolve(), Path(scratch), folder, args.shards)


if __name__ == "__main__":
    main()
