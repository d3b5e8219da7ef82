#!/usr/bin/env python3
"""Measure bioquad, Virtuoso and Oxigraph on the full NCBI Taxonomy in one run, and print the ratios.

Needs Linux, the Debian packages virtuoso-opensource-7-bin and wrk, and 30 GB of disk. It fetches Debian's
emboss-data and PyPI's oxigraph itself. The queries are the *.rq files of a folder.
"""

import argparse
import json
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import peers
from measure import Endpoint, Run, run, size_of

PROJECT = Path(__file__).resolve().parent.parent
OXIGRAPH = "oxigraph==0.5.13"
MIB = 1 << 20


def show(measure: str, value: float, target: str, detail: str) -> None:
    """`target` is a comparison such as `<= 2`."""
    sign, limit = target.split()
    is_met = value <= float(limit) if sign == "<=" else value >= float(limit)
    print(f"| {measure} | {value:.3g} | {target} | {'met' if is_met else 'MISSED'} | {detail} |", flush=True)


def shell(script: str, *arguments: Path | int) -> None:
    subprocess.run(["bash", "-o", "pipefail", "-ec", script, "bash", *map(str, arguments)], check=True)


def get_taxonomy(cache: Path) -> Path:
    folder = cache / "emboss/usr/share/EMBOSS/data/TAXONOMY"
    if not folder.exists():
        shell('cd "$1"; apt-get download emboss-data; dpkg -x emboss-data_*.deb emboss', cache)
    return folder


def get_oxigraph(cache: Path) -> Path:
    if not (cache / "venv/bin/oxigraph").exists():
        run(sys.executable, "-m", "venv", cache / "venv")
        run(cache / "venv/bin/pip", "install", OXIGRAPH)
    return cache / "venv/bin/oxigraph"


def write_tenfold(taxonomy: Path, folder: Path) -> None:
    """Synthetic: every row ten times, under new identifiers and with new names."""
    folder.mkdir()
    for member, changes in [("nodes", "$1 += n; $2 += n"), ("merged", "$1 += n; $2 += n"), ("names", "$1 += n")]:
        rename = 'if (copy) $2 = $2 " " copy' if member == "names" else ""
        program = f'BEGIN {{ FS = "\\t[|]\\t"; OFS = "\\t|\\t"; n = copy * 2000000 }} {{ {changes}; {rename}; print }}'
        with (folder / f"{member}.dmp").open("wb") as out:
            for copy in range(10):
                subprocess.run(
                    ["awk", "-v", f"copy={copy}", program, taxonomy / f"{member}.dmp"], stdout=out, check=True
                )


def write_genes(sample: Path, path: Path, count: int) -> None:
    """Synthetic: real rows under new identifiers and symbols."""
    header, *rows = sample.read_text().splitlines()
    tails = [row.split("\t", 2)[2] for row in rows]
    path.write_text(header + "\n" + "".join(f"HGNC:{n}\tG{n}\t{tails[n % len(tails)]}\n" for n in range(1, count)))


class Benchmark:
    def __init__(self, arguments: argparse.Namespace, work: Path) -> None:
        self.arguments, self.work = arguments, work
        self.binary: Path = arguments.binary
        self.taxonomy = get_taxonomy(arguments.cache)
        self.home = work / "home"
        self.first = self.ingest(self.taxonomy, "--no-text-index", keep=self.home)
        self.dump = self.home / "releases/taxonomy/latest/taxonomy.nq.gz"

    def ingest(self, source: Path, *flags: str, cores: str = "0,1", keep: Path | None = None) -> Run:
        home = keep or self.work / "scratch"
        result = run(
            "taskset", "-c", cores, self.binary, "-q", "--home", home, "run", "taxonomy", "--input", source, *flags
        )
        if not keep:
            shutil.rmtree(home)
        return result

    def quads(self) -> int:
        return int(json.loads(self.dump.with_name("report.json").read_text())["quads"])

    def building(self) -> None:
        ours = self.first.seconds
        one = self.ingest(self.taxonomy, "--no-text-index", cores="0").seconds
        show("One core / two", one / ours, ">= 1.6", f"{one:.1f} s")
        packed = self.work / "taxdump.tar.gz"
        shell('tar -C "$1" -c . | gzip -1 > "$2"', self.taxonomy, packed)
        one, two = (self.ingest(packed, "--no-text-index", cores=cores).seconds for cores in ["0", "0,1"])
        show("The same from one `.tar.gz`", one / two, ">= 1.6", f"{one:.1f} s, {two:.1f} s")

    def starting(self, home: Path, name: str) -> None:
        started = time.perf_counter()
        with peers.bioquad(self.binary, home):
            show("`serve` to first answer, s", time.perf_counter() - started, "<= 0.2", name)

    def split_dump(self) -> list[Path]:
        folder = self.work / "halves"
        folder.mkdir()
        script = 'gzip -dc "$1" | tee >(split -l "$3" --additional-suffix=.nq - "$2/") | gzip -6 > "$2.gz"'
        shell(script, self.dump, folder, self.quads() // 2 + 1)
        ours, theirs = self.dump.stat().st_size, folder.with_suffix(".gz").stat().st_size
        show("Dump / `gzip -6`", ours / theirs, "<= 1.5", f"{ours / MIB:.0f} MiB, {theirs / MIB:.0f} MiB")
        return sorted(folder.iterdir())

    def querying(self) -> None:
        self.starting(self.home, "the taxonomy")
        halves = self.split_dump()
        with (
            peers.virtuoso(self.work / "virtuoso", halves) as (virtuoso, virtuoso_load),
            peers.oxigraph(get_oxigraph(self.arguments.cache), self.work / "oxigraph", halves) as (oxigraph, load),
            peers.bioquad(self.binary, self.home) as bioquad,
        ):
            disks = [
                f"{size_of(self.work / peer) / self.quads():.0f} bytes a quad" for peer in ["virtuoso", "oxigraph"]
            ]
            detail = f"Virtuoso {virtuoso_load:.0f} s and {disks[0]}; Oxigraph {load:.0f} s and {disks[1]}"
            show("`run --no-text-index` / Virtuoso's load", self.first.seconds / virtuoso_load, "<= 0.2", detail)
            self.look_ups(bioquad, virtuoso)
            self.queries([bioquad, virtuoso, oxigraph])

    def look_ups(self, bioquad: Endpoint, virtuoso: Endpoint) -> None:
        taxa = [line.split("\t", 1)[0] for line in (self.taxonomy / "nodes.dmp").read_text().splitlines()]
        chosen = random.Random(1).sample(taxa, min(len(taxa), 300_000))
        queries = [f"SELECT ?p ?o {{ <http://bio2rdf.org/taxonomy:{taxon}> ?p ?o }}" for taxon in chosen]
        ours, theirs = (server.requests_per_second(queries, self.work / "wrk.lua") for server in [bioquad, virtuoso])
        show("Look-ups a second / Virtuoso's", ours / theirs, ">= 3", f"{ours:,.0f}, {theirs:,.0f}")

    def queries(self, servers: list[Endpoint]) -> None:
        times: dict[str, list[float]] = {}
        disagreements = []
        for path in sorted((self.arguments.shared / "bench/queries").glob("*.rq")):
            results = [server.time(path.read_text()) for server in servers]
            times[path.stem] = [seconds * 1000 for seconds, _ in results]
            # Virtuoso writes booleans as 0 and 1.
            answers = [
                sorted([{"true": "1", "false": "0"}.get(cell, cell) for cell in row] for row in rows)
                for _, rows in results
            ]
            if not answers[0] or any(answer != answers[0] for answer in answers):
                disagreements.append(f"{path.stem}: {[(len(answer), answer[:1]) for answer in answers]}")
        ratios = [ours / virtuoso for ours, virtuoso, _ in times.values()]
        show(
            "Queries / Virtuoso's, geometric mean", statistics.geometric_mean(ratios), "<= 0.5", f"{len(times)} queries"
        )
        show("The worst of those", max(ratios), "<= 3", list(times)[ratios.index(max(ratios))])
        show("The most that a query is behind Oxigraph, ms", max(row[0] - row[2] for row in times.values()), "<= 1", "")
        print("\n| Query | bioquad, ms | Virtuoso, ms | Oxigraph, ms |\n|---|---|---|---|")
        for name, row in times.items():
            print(f"| {name} | " + " | ".join(f"{ms:,.{2 if ms < 10 else 0}f}" for ms in row) + " |", flush=True)
        if disagreements:
            raise SystemExit("The answers differ:\n" + "\n".join(disagreements))
        print("\nAll answers agree.")


def main() -> None:
    stages = ["building", "querying"]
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
