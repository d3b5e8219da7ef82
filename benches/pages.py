#!/usr/bin/env python3
"""Time the explorer on the NCBI Taxonomy: pages.py PROGRAM TAXDUMP_FOLDER. A million links to humans are made up."""

import http.client
import random
import statistics
import sys
import tempfile
import time
from pathlib import Path
from urllib.parse import urlencode

import peers
from measure import run

LINKS = 1_000_000
SAMPLED_NAMES = 300
PREDICATE = "http://example.org/organism"
# Words that very many names have, and starts that very many words have.
COMMON = ["a", "s", "sp", "bac", "uncultured", "bacterium", "virus", "influenza a virus", "species", "taxonomy", "100"]


def searches(taxdump: Path) -> list[str]:
    """Whole names, their first words, and their first four letters."""
    rows = (taxdump / "names.dmp").read_text().splitlines()
    names = [row.split("\t|\t")[1][:200] for row in random.Random(1).sample(rows, SAMPLED_NAMES)]
    return [text for name in names for text in (name, name.split()[0].lower(), name[:4])]


def report(connection: http.client.HTTPConnection, title: str, targets: list[str]) -> None:
    times = []
    for target in targets:
        started = time.perf_counter()
        connection.request("GET", target, headers={"Accept": "text/html"})
        response = connection.getresponse()
        response.read()
        times.append(((time.perf_counter() - started) * 1000, target))
        if response.status != 200:
            raise SystemExit(f"{target} answered {response.status}")
    median, (most, slowest) = statistics.median(took for took, _ in times), max(times)
    print(f"| {title} | {len(targets)} | {median:.1f} | {most:.1f} |")
    print(f"the slowest: {slowest}", file=sys.stderr)


def main(program: Path, taxdump: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        home, links = Path(folder) / "home", Path(folder) / "links.nt"
        links.write_text(
            "".join(f"<urn:n:{n}> <{PREDICATE}> <http://bio2rdf.org/taxonomy:9606> .\n" for n in range(LINKS))
        )
        run(program, "--home", home, "--quiet", "run", "taxonomy", "--input", taxdump)
        run(program, "--home", home, "--quiet", "import", links, "--name", "links")
        sampled, last_page = searches(taxdump), urlencode({"in": PREDICATE, "page": LINKS // 100})
        with peers.bioquad(program, home) as endpoint:
            connection = http.client.HTTPConnection("127.0.0.1", endpoint.port)
            print("| Page | Requests | Median, ms | Slowest, ms |\n|---|---|---|---|")
            report(connection, "Home, as the first page", ["/"])
            for title, texts in [("sampled names", sampled), ("common words", COMMON)]:
                report(connection, f"Search, {title}", [f"/search?{urlencode({'q': text})}" for text in texts])
            suggestions = [
                f"/explorer/complete?{urlencode({'for': 'search', 'text': text})}" for text in sampled + COMMON
            ]
            report(connection, "Suggestions, both", suggestions)
            report(
                connection,
                "`taxonomy:9606`, and its last page of links",
                ["/taxonomy:9606", f"/taxonomy:9606?{last_page}"],
            )
            report(connection, "The dataset's page", ["/datasets/taxonomy"])
            report(connection, "The matrix's sample of 10,000", ["/explorer/sample?dataset=taxonomy&size=10000"])


if __name__ == "__main__":
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
