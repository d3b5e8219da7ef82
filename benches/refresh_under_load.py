#!/usr/bin/env python3
"""Query a server from many clients while refreshes are published, and check every answer.

Edition e of the data gives item i the value e * ITEMS + i, so each answer tells which edition it came
from. It must be right for that one edition, which must be neither older than the client's last nor
one that was replaced more than two seconds before.
"""

import argparse
import http.client
import json
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlencode

ITEMS = 20_000
GROUPS = 10
REFRESHES = 3
PICKUP_SECONDS = 2.0
PREFIX = "PREFIX : <http://example.org/> "


@dataclass
class Question:
    """A query for one column of values, each of which is `edition * ITEMS` more than in `items`."""

    query: str
    items: list[int]


@dataclass
class Tally:
    """What one client saw."""

    seconds: list[float] = field(default_factory=list)
    editions: set[int] = field(default_factory=set)
    faults: list[str] = field(default_factory=list)


def choose(chance: random.Random) -> Question:
    """Mostly look-ups and joins, with some aggregates and answers long enough to stream."""
    item, group, kind = chance.randrange(ITEMS), chance.randrange(GROUPS), chance.random()
    if kind < 0.6:
        return Question(f"SELECT ?v {{ :item{item} :value ?v }}", [item])
    if kind < 0.96:
        query = f"SELECT ?v {{ :item{item} :next? ?other . ?other :value ?v }}"
        return Question(query, sorted([item, (item + 1) % ITEMS]))
    members = f"?s :group {group} ; :value ?n FILTER(?s != :item{item})"
    items = [other for other in range(group, ITEMS, GROUPS) if other != item]
    if kind < 0.99:
        return Question(f"SELECT (MAX(?n) AS ?v) {{ {members} }}", items[-1:])
    return Question(f"SELECT (?n AS ?v) {{ {members} }}", items)


def ask(connection: http.client.HTTPConnection, question: Question) -> int:
    """Return the edition that the answer is right for, or raise."""
    connection.request("GET", "/sparql?" + urlencode({"query": PREFIX + question.query}))
    response = connection.getresponse()
    body = response.read()
    if response.status != http.HTTPStatus.OK:
        raise ValueError(f"status {response.status}: {body[:200]!r}")
    values = sorted(int(row["v"]["value"]) for row in json.loads(body)["results"]["bindings"])
    edition = values[0] // ITEMS if values else 0
    if values != [edition * ITEMS + item for item in question.items]:
        raise ValueError(f"wrong answer: {values[:5]}")
    return edition


def run_client(seed: int, address: str, until: float, published: list[float]) -> Tally:
    """Ask on one connection until the time is up and the last edition has been seen."""
    connection = http.client.HTTPConnection(address, timeout=60)
    chance, tally = random.Random(seed), Tally()
    while time.monotonic() < until or not (tally.faults or REFRESHES in tally.editions):
        question, started = choose(chance), time.monotonic()
        due = sum(moment + PICKUP_SECONDS < started for moment in published)
        oldest = max([due, *tally.editions])
        try:
            edition = ask(connection, question)
        except (OSError, ValueError, KeyError, http.client.HTTPException) as error:
            tally.faults.append(f"{question.query}: {error!r}")
            connection.close()
            continue
        if not oldest <= edition <= len(published) + 1:
            tally.faults.append(f"{question.query}: edition {edition}, when {oldest} was due")
        tally.editions.add(edition)
        tally.seconds.append(time.monotonic() - started)
    return tally


def publish(program: list[str], folder: Path, edition: int) -> None:
    """Import one edition of the data."""
    rows = (
        f":item{item} :value {edition * ITEMS + item} ; :group {item % GROUPS} ; :next :item{(item + 1) % ITEMS} .\n"
        for item in range(ITEMS)
    )
    data = folder / "items.ttl"
    data.write_text(PREFIX + "\n" + "".join(rows))
    subprocess.run([*program, "--quiet", "import", str(data), "--name", "items"], check=True, stdout=subprocess.DEVNULL)


def load(program: list[str], folder: Path, address: str, clients: int, seconds: float) -> list[Tally]:
    """Run the clients, and publish at even intervals meanwhile."""
    started = time.monotonic()
    published: list[float] = []
    with ThreadPoolExecutor(clients) as pool:
        running = [pool.submit(run_client, seed, address, started + seconds, published) for seed in range(clients)]
        for edition in range(1, REFRESHES + 1):
            time.sleep(max(0.0, started + seconds * edition / (REFRESHES + 1) - time.monotonic()))
            try:
                publish(program, folder, edition)
            finally:
                # After a failed import too, so that the clients find an edition missing and stop.
                published.append(time.monotonic())
        return [client.result() for client in running]


def report(tallies: list[Tally], seconds: float) -> bool:
    """Print the figures, and return whether all was well."""
    times = [took for tally in tallies for took in tally.seconds]
    faults = [fault for tally in tallies for fault in tally.faults]
    editions = sorted({edition for tally in tallies for edition in tally.editions})
    print(f"{len(tallies)} clients, {seconds:.0f} s: {len(times)} answers ({len(times) / seconds:.0f} a second)")
    if len(times) > 1:
        percentiles = statistics.quantiles(times, n=100)
        print(f"median {percentiles[49] * 1000:.1f} ms, 99th percentile {percentiles[98] * 1000:.1f} ms")
    print(f"editions seen: {editions}; wrong or failed: {len(faults)}", *faults[:10], sep="\n")
    return not faults and editions == list(range(REFRESHES + 1))


def main() -> int:
    """Exit with 0 only if every answer was right and the server stopped cleanly."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="the bioquad program")
    parser.add_argument("--clients", type=int, default=32)
    parser.add_argument("--seconds", type=float, default=60)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        program = [str(args.binary.resolve()), "--home", str(folder / "home")]
        publish(program, folder, 0)
        with subprocess.Popen(
            [*program, "serve", "--bind", "127.0.0.1:0"], stderr=subprocess.PIPE, text=True
        ) as server:
            try:
                found = (re.search(r"listening on http://(\S+)", line) for line in server.stderr or [])
                address = next((match[1] for match in found if match), None)
                if address is None:
                    sys.exit("the server did not start")
                started = time.monotonic()
                tallies = load(program, folder, address, args.clients, args.seconds)
                is_well = report(tallies, time.monotonic() - started)
            finally:
                server.terminate()
                server.communicate()
    return 0 if is_well and server.returncode == 0 else 1


if __name__ == "__main__":
    sys.exit(main())
