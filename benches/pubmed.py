#!/usr/bin/env python3
"""Measure `bioquad convert pubmed` on synthetic input: real records, repeated under new PMIDs."""

import argparse
import gzip
import itertools
import json
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

MEGABYTE = 1_000_000
FILE_BYTES = 200 * MEGABYTE
RECORD = re.compile(rb"<PubmedArticle>.*?</PubmedArticle>", re.DOTALL)
PMID = re.compile(rb"<PMID[^>]*>(\d+)</PMID>")
# Text that is a citation's own. Left alike, the copies would share terms and flatter the index.
OWN_TEXT = re.compile(rb"(?=</(?:ArticleTitle|AbstractText|Affiliation|Citation)>)|(?<=>10\.\d{4}/)")


def read_records(folder: Path) -> list[bytes]:
    """Every article in the folder's PubMed files."""
    records: list[bytes] = []
    for path in sorted(folder.glob("pubmed*.xml")):
        records += RECORD.findall(path.read_bytes())
    for path in sorted(folder.glob("pubmed*.xml.gz")):
        records += RECORD.findall(gzip.decompress(path.read_bytes()))
    return records


def copies(records: list[bytes]) -> Iterator[bytes]:
    """The records over and over, each time with a new PMID, which also marks its own text."""
    templates = []
    for record in records:
        if found := PMID.search(record):
            marked = OWN_TEXT.sub(b"\0", record.replace(b">%s<" % found[1], b">\0<"))
            templates.append(marked.split(b"\0"))
    for pmid, pieces in enumerate(itertools.cycle(templates), start=50_000_000):
        yield (b"%d" % pmid).join(pieces)


def write_file(path: Path, records: Iterator[bytes], size: int) -> int:
    """Write at least `size` bytes of XML, and return how many."""
    with gzip.open(path, "wb", compresslevel=1) as file:
        file.write(b"<PubmedArticleSet>\n")
        while file.tell() < size:
            file.write(next(records) + b"\n")
        file.write(b"</PubmedArticleSet>\n")
        return file.tell()


def cpu_seconds() -> float:
    """The processor time of all finished child processes."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(title: str, binary: Path, home: Path, folder: Path, size: int) -> float:
    """Convert the folder, print the figures, and return the processor time."""
    command = [str(binary), "--home", str(home), "--quiet", "convert", "pubmed"]
    cpu, wall = cpu_seconds(), time.monotonic()
    subprocess.run(
        [*command, "--input", str(folder), "--no-text-index"],
        check=True,
        stdout=subprocess.DEVNULL,
    )
    cpu, wall = cpu_seconds() - cpu, time.monotonic() - wall
    path = max(home.rglob("report.json"), key=lambda path: path.stat().st_mtime)
    report = json.loads(path.read_text(encoding="utf-8"))
    print(
        f"{title}: {size / MEGABYTE / cpu:.1f} MB per CPU-second "
        f"({cpu:.1f} s CPU, {wall:.1f} s wall; {report['converted']} citations, "
        f"{report['rejected']} rejected, {report['quads']} quads; "
        f"files {report['files']})"
    )
    return cpu


def main() -> None:
    """Time a first run, and a run with one more small file."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of bioquad")
    parser.add_argument("folder", type=Path, help="a folder of real PubMed files")
    parser.add_argument("megabytes", type=int, help="how much XML to convert")
    args = parser.parse_args()
    originals = read_records(args.folder)
    if not originals or args.megabytes < 1:
        sys.exit(f"{args.folder} must hold PubMed articles, and the size be positive")
    records, binary = copies(originals), args.binary.resolve()
    with tempfile.TemporaryDirectory() as scratch:
        home, folder = Path(scratch, "home"), Path(scratch, "input")
        folder.mkdir()
        paths = (folder / f"pubmed26n{n:04}.xml.gz" for n in itertools.count(1))
        size, wanted = 0, args.megabytes * MEGABYTE
        while size < wanted:
            size += write_file(next(paths), records, min(FILE_BYTES, wanted - size))
        print(
            f"Synthetic input: {len(originals)} real records repeated under new PMIDs, {size / MEGABYTE:.0f} MB of XML"
        )
        first = measure("convert", binary, home, folder, size)
        size += write_file(next(paths), records, 1000)
        nightly = measure("convert, one new file", binary, home, folder, size)
        print(f"Reading the XML, by difference: {first - nightly:.1f} s CPU")
    # In kilobytes on Linux, and in bytes on macOS.
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    peak *= 1 if sys.platform == "darwin" else 1024
    print(f"Peak resident memory, mapped files included: {peak / MEGABYTE:.0f} MB")


if __name__ == "__main__":
    main()
