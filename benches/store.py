#!/usr/bin/env python3
"""Measure what the store costs on disk and each night, on the full NCBI Taxonomy, and print the ratios.

Needs Linux and 15 GB of disk. It fetches Debian's emboss-data itself.
"""

import argparse
import json
import resource
import shutil
import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path

import peers
from compare import MIB, PROJECT, get_taxonomy, show, write_genes, write_tenfold
from measure import Run, run, size_of

MEGABYTE = 1_000_000
BLOCK_BYTES = 512
REPEATS = 5
DEFAULT_BUDGET = 2048 * MIB
# Of the store's default limit for a delta, 10%.
NEARLY_FULL = 0.09


def bytes_written() -> int:
    """By all finished child processes."""
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_oublock * BLOCK_BYTES


def rewrite(source: Path, target: Path, change: Callable[[str, list[str]], bool]) -> None:
    """Copy the taxonomy's files, with the rows that `change` keeps, as it leaves their cells."""
    target.mkdir()
    for member in ("nodes", "names", "merged"):
        with (source / f"{member}.dmp").open() as rows, (target / f"{member}.dmp").open("w") as out:
            for row in rows:
                cells = row.split("\t|\t")
                if change(member, cells):
                    out.write("\t|\t".join(cells))


class Benchmark:
    def __init__(self, arguments: argparse.Namespace, work: Path) -> None:
        self.arguments = arguments
        self.work = work
        self.taxonomy = get_taxonomy(arguments.cache)
        self.home = work / "home"
        self.first = self.ingest(self.home, self.taxonomy)
        self.release = (self.home / "releases/taxonomy/latest").resolve()
        self.quads = int(json.loads((self.release / "report.json").read_text())["quads"])

    def bioquad(self, home: Path, *words: str | Path) -> Run:
        return run(self.arguments.binary, "--quiet", "--home", home, *words)

    def ingest(self, home: Path, folder: Path) -> Run:
        return self.bioquad(home, "run", "taxonomy", "--input", folder)

    def building(self) -> None:
        text = sum(size_of(folder) for folder in self.home.glob("store/shared/*-text-*"))
        store = size_of(self.home / "store") - text
        show("The whole home, bytes a quad", size_of(self.home) / self.quads, "<= 19", f"{self.quads:,} quads")
        show(
            "The store without the text index", store / self.quads, "<= 8", f"the text index is {text / self.quads:.1f}"
        )

        ours = [self.first.seconds]
        gunzip = []
        for _ in range(2):
            gunzip.append(run("gzip", "-dc", self.release / "taxonomy.nq.gz").seconds)
            ours.append(self.time_once())
        detail = f"{min(ours):.1f} s, {min(gunzip):.1f} s"
        show("A first `run` / `gzip -dc` of its dump", min(ours) / min(gunzip), "<= 1", detail)

    def import_one(self, home: Path, number: int) -> tuple[float, int]:
        """The seconds and the bytes written."""
        file = self.work / "one.nt"
        file.write_text(f'<urn:subject> <urn:predicate> "value {number}" .\n')
        before = bytes_written()
        seconds = self.bioquad(home, "import", file, "--name", f"one{number}").seconds
        return seconds, bytes_written() - before

    def refresh_genes(self, home: Path) -> float:
        """The median time of a run of a small HGNC with one gene more."""
        genes = self.work / "hgnc_complete_set.txt"
        times = []
        for more in range(1 + REPEATS):
            write_genes(self.arguments.shared / "sources/hgnc/input/hgnc_complete_set.txt", genes, 2000 + more)
            times.append(self.bioquad(home, "run", "hgnc", "--input", genes).seconds)
        return statistics.median(times[1:])

    def small_changes(self) -> None:
        beside = [self.import_one(self.home, number) for number in range(REPEATS)]
        alone = statistics.median(self.import_one(self.work / f"empty{n}", n)[0] for n in range(REPEATS))
        seconds = statistics.median(seconds for seconds, _ in beside)
        show("Importing one triple beside it, MB written", max(size for _, size in beside) / MEGABYTE, "<= 10", "")
        show("Its time / that in an empty home", seconds / alone, "<= 3", f"{seconds:.3f} s, {alone:.3f} s")

    def time_once(self) -> float:
        seconds = self.ingest(self.work / "again", self.taxonomy).seconds
        shutil.rmtree(self.work / "again")
        return seconds

    def scaling(self) -> None:
        write_tenfold(self.taxonomy, self.work / "tenfold")
        home = self.work / "large"

        # The machine's speed drifts, so the small run is timed on both sides of the large one.
        before = self.time_once()
        large = self.ingest(home, self.work / "tenfold")
        after = self.time_once()

        detail = f"{large.seconds:.0f} s; {before:.1f} s before and {after:.1f} s after"
        show(
            "Ten times the input (synthetic) / once", large.seconds / statistics.mean([before, after]), "<= 11", detail
        )
        show("Its heap / the budget", large.heap_bytes / DEFAULT_BUDGET, "<= 1", f"{large.heap_bytes / MIB:.0f} MiB")

        alone, once, tenfold = (self.refresh_genes(other) for other in (self.work / "genes", self.home, home))
        detail = f"{tenfold:.2f} s, {once:.2f} s; {alone:.2f} s in a home of their own"
        show("Refreshing 2,000 genes beside that / beside the taxonomy", tenfold / once, "<= 1.25", detail)
        shutil.rmtree(home)
        shutil.rmtree(self.work / "tenfold")

    def delta(self) -> None:
        """The base lacks some taxa and has other names for some, evenly spread, and the delta makes it the taxonomy."""

        def change(member: str, cells: list[str]) -> bool:
            taxon = int(cells[0])
            if member == "names" and taxon % 50 == 1:
                cells[1] += " (former name)"
            return taxon % 12 != 0

        rewrite(self.taxonomy, self.work / "earlier", change)
        home = self.work / "with delta"
        self.ingest(home, self.work / "earlier")
        earlier = (home / "releases/taxonomy/latest").resolve()
        seconds = self.ingest(home, self.taxonomy).seconds
        if len(list(home.glob("store/shared/*-base"))) != 1:
            raise SystemExit("the store was compacted")

        patch = json.loads((home / "releases/taxonomy/latest/report.json").read_text())["patch"]
        share = (patch["added"] + patch["removed"]) / json.loads((earlier / "report.json").read_text())["quads"]
        if share < NEARLY_FULL:
            raise SystemExit(f"the delta is only {share:.1%} of the base")
        print(
            f"| A refresh with that delta / a first `run` | {seconds / self.first.seconds:.3g} | | | {seconds:.1f} s |"
        )
        dump = (earlier / "taxonomy.nq.gz").stat().st_size
        show("The older release / its dump", size_of(earlier) / dump, "<= 1.02", "")

        ratios = self.query_ratios(home)
        detail = f"{len(ratios)} queries; the delta is {share:.1%} of the base"
        show(
            "Queries with a delta / without, geometric mean",
            statistics.geometric_mean(ratios.values()),
            "<= 1.25",
            detail,
        )
        above = ", ".join(f"{name} {ratio:.2f}" for name, ratio in ratios.items() if ratio > 1.25)
        show("The worst of those", max(ratios.values()), "<= 1.25", above)

    def query_ratios(self, with_delta: Path) -> dict[str, float]:
        binary = self.arguments.binary
        ratios = {}
        with peers.bioquad(binary, with_delta) as slow, peers.bioquad(binary, self.home) as fast:
            for path in sorted((self.arguments.shared / "bench/queries").glob("*.rq")):
                results = [[server.time(path.read_text()) for server in (slow, fast)] for _ in range(2)]
                if results[0][0][1] != results[0][1][1]:
                    raise SystemExit(f"the answers to {path.stem} differ")
                with_it, without = (min(pair[side][0] for pair in results) for side in (0, 1))
                ratios[path.stem] = with_it / without
        return ratios


def main() -> None:
    stages = ["building", "delta", "small_changes", "scaling"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=PROJECT / "target/release/bioquad")
    parser.add_argument("--shared", type=Path, default=PROJECT.parent / "shared", help="holds bench/ and sources/")
    parser.add_argument("--cache", type=Path, default=PROJECT / "target/bench", help="for downloads and work")
    parser.add_argument("--only", nargs="+", choices=stages, default=stages)
    arguments = parser.parse_args()

    arguments.cache.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=arguments.cache.resolve()) as work:
        benchmark = Benchmark(arguments, Path(work))
        print("| Measure | Result | Target | | Detail |\n|---|---|---|---|---|")
        for stage in arguments.only:
            getattr(benchmark, stage)()


if __name__ == "__main__":
    main()
