#!/usr/bin/env python3
"""Measure a first run of PubMed and its updates, on synthetic input: real records, repeated under new PMIDs."""

import argparse
import gzip
import itertools
import json
import random
import re
import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

MEGABYTE = 1_000_000
FILE_BYTES = 200 * MEGABYTE
FIRST_PMID = 50_000_000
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


def templates_of(records: list[bytes]) -> list[list[bytes]]:
    """Each record as the pieces between which a PMID goes. That also marks its own text."""
    templates = []
    for record in records:
        if found := PMID.search(record):
            marked = OWN_TEXT.sub(b"\0", record.replace(b">%s<" % found[1], b">\0<"))
            templates.append(marked.split(b"\0"))
    return templates


def copies(records: list[bytes]) -> Iterator[bytes]:
    """The records over and over, each time with a new PMID."""
    for pmid, pieces in enumerate(itertools.cycle(templates_of(records)), start=FIRST_PMID):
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


def measure(binary: Path, home: Path) -> tuple[float, int]:
    """Run PubMed, and return the processor time and the number of citations."""
    before = cpu_seconds()
    subprocess.run([binary, "--home", home, "--quiet", "run"], check=True)
    seconds = cpu_seconds() - before

    report = json.loads((home / "releases/pubmed/latest/report.json").read_text(encoding="utf-8"))
    return seconds, report["converted"]


def updates(records: list[bytes], citations: int) -> Iterator[tuple[str, list[bytes]]]:
    """Update files that each touch one citation in a hundred, drawn from all of them."""
    templates = templates_of(records)
    count = citations // 100
    drawn = iter(random.Random(1).sample(range(citations), 3 * count))
    new = itertools.count(citations)

    def copy(number: int, template: int) -> bytes:
        return (b"%d" % (FIRST_PMID + number)).join(templates[template % len(templates)])

    def retitled(number: int) -> bytes:
        return copy(number, number).replace(b"</ArticleTitle>", b" (corrected)</ArticleTitle>")

    yield "adds 1%", [copy(number, number) for number in itertools.islice(new, count)]
    yield "corrects the titles of 1%", [retitled(number) for number in itertools.islice(drawn, count)]
    yield "replaces 1% by other citations", [copy(number, number + 1) for number in itertools.islice(drawn, count)]

    added = [copy(number, number) for number in itertools.islice(new, count // 2)]
    yield "adds 0.5% and corrects 0.5%", added + [retitled(number) for number in itertools.islice(drawn, count // 2)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of bioquad")
    parser.add_argument("folder", type=Path, help="a folder of real PubMed files")
    parser.add_argument("megabytes", type=int, help="how much XML to convert")
    args = parser.parse_args()
    originals = read_records(args.folder)
    if not originals or args.megabytes < 1:
        sys.exit(f"{args.folder} must hold PubMed articles, and the size be positive")

    with tempfile.TemporaryDirectory() as scratch:
        home = Path(scratch)
        (home / "input").mkdir()
        (home / "bioquad.toml").write_text("[sources.pubmed]\ninput = 'input'\nfull_dump_days = 30\n")
        paths = (home / f"input/pubmed26n{number:04}.xml.gz" for number in itertools.count(1))

        records, left = copies(originals), args.megabytes * MEGABYTE
        while left > 0:
            left -= write_file(next(paths), records, min(FILE_BYTES, left))
        first, citations = measure(args.binary, home)
        print(f"A first run of {citations:,} citations, made of {len(originals)} real ones: {first:.1f} s CPU")

        for title, update in updates(originals, citations):
            body = b"\n".join(update)
            write_file(next(paths), iter([body]), len(body))
            seconds, _ = measure(args.binary, home)
            print(f"An update that {title}: {seconds:.2f} s CPU, {seconds / first:.1%} of the first run")


if __name__ == "__main__":
    main()
