"""Timing of commands and of SPARQL endpoints."""

import csv
import http.client
import io
import os
import re
import socket
import statistics
import subprocess
import time
import urllib.parse
from dataclasses import dataclass
from pathlib import Path

SECONDS_PER_QUERY = 2.0
SLOW_SECONDS = 2.0
MAX_REPEATS = 51


@dataclass
class Run:
    seconds: float
    heap_bytes: int


def run(*command: str | Path) -> Run:
    """Time a command. Its heap is the peak of its anonymous memory, which leaves out mapped files."""
    started, heap = time.perf_counter(), 0
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    status = Path(f"/proc/{process.pid}/status")
    while process.poll() is None:
        if found := re.search(r"RssAnon:\s+(\d+)", status.read_text()):
            heap = max(heap, int(found[1]) * 1024)
        # Often at first, so that a short command is timed well.
        time.sleep(min(0.02, (time.perf_counter() - started) / 100))
    if process.returncode != 0:
        raise SystemExit(f"{command} ended with status {process.returncode}")
    return Run(time.perf_counter() - started, heap)


def size_of(folder: Path) -> int:
    """Links to folders are not followed."""
    files = (Path(parent, name) for parent, _, names in os.walk(folder.resolve()) for name in names)
    return sum(path.stat().st_size for path in files)


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


class RefusedError(Exception):
    """A server answered with an error, or not in time."""


def sorted_rows(body: bytes) -> list[list[str]]:
    return sorted(list(csv.reader(io.StringIO(body.decode())))[1:])


@dataclass
class Endpoint:
    port: int
    path: str
    # The graph that is asked about, where the servers have not all loaded the same ones.
    graph: str | None
    # Seconds, after which Virtuoso gives up a query.
    patience: int | None = None

    def target(self, query: str) -> str:
        timeout = self.patience and self.patience * 1000
        parameters = {"default-graph-uri": self.graph, "timeout": timeout, "query": query}
        return f"{self.path}?{urllib.parse.urlencode({name: value for name, value in parameters.items() if value})}"

    def ask(self, query: str, connection: http.client.HTTPConnection) -> bytes:
        connection.request("GET", self.target(query), headers={"Accept": "text/csv"})
        response = connection.getresponse()
        body = response.read()

        # Virtuoso marks an answer that it cut short with this header.
        if response.status != 200 or response.getheader("X-SQL-State"):
            raise RefusedError(f"port {self.port} answered {response.status}: {body[:300]!r}")
        return body

    def rows(self, query: str) -> list[list[str]]:
        return sorted_rows(self.ask(query, http.client.HTTPConnection("127.0.0.1", self.port)))

    def wait(self, process: subprocess.Popen[bytes]) -> None:
        """Return with the first answer."""
        while process.poll() is None:
            try:
                self.ask("SELECT * { ?s ?p ?o } LIMIT 1", http.client.HTTPConnection("127.0.0.1", self.port))
                return
            except ConnectionError:
                time.sleep(0.002)
        raise SystemExit(f"{process.args!r} did not start")

    def time(self, query: str, seconds: float = SECONDS_PER_QUERY) -> tuple[float, list[list[str]]]:
        """The median of the runs that fit in `seconds`, on one connection, and the sorted rows."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port)
        times: list[float] = []
        body = b""
        # The first run may have had to read from disk, so it stands alone only if it was very slow.
        while len(times) < MAX_REPEATS and sum(times) < (seconds if len(times) >= 3 else SLOW_SECONDS):
            started = time.perf_counter()
            body = self.ask(query, connection)
            times.append(time.perf_counter() - started)
        return statistics.median_low(times), sorted_rows(body)

    def requests_per_second(self, queries: list[str], script: Path) -> float:
        """Eight clients on kept connections, for ten seconds."""
        targets = script.with_suffix(".txt")
        targets.write_text("".join(f"{self.target(query)}\n" for query in queries))
        script.write_text(
            "local requests, at = {}, 0\n"
            "function init(args) for line in io.lines(args[1]) do\n"
            '  requests[#requests + 1] = wrk.format("GET", line, {Accept = "text/csv", Host = "127.0.0.1"}) end end\n'
            "function request() at = at % #requests + 1 return requests[at] end\n"
        )
        command = ["wrk", "-t1", "-c8", "-d10s", "-s", str(script), f"http://127.0.0.1:{self.port}", "--", str(targets)]
        report = subprocess.run(command, check=True, capture_output=True, text=True).stdout
        found = re.search(r"Requests/sec:\s+([\d.]+)", report)
        if not found or "Non-2xx" in report:
            raise SystemExit(report)
        return float(found[1])
