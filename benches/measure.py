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


@dataclass
class Endpoint:
    port: int
    path: str
    # Each server is asked about the data graph alone, which is all that the peers have loaded.
    graph: str

    def target(self, query: str) -> str:
        return f"{self.path}?{urllib.parse.urlencode({'default-graph-uri': self.graph, 'query': query})}"

    def ask(self, query: str, connection: http.client.HTTPConnection) -> bytes:
        connection.request("GET", self.target(query), headers={"Accept": "text/csv"})
        response = connection.getresponse()
        body = response.read()
        if response.status != 200:
            raise SystemExit(f"port {self.port} answered {response.status}: {body[:300]!r}")
        return body

    def wait(self, process: subprocess.Popen[bytes]) -> None:
        """Return with the first answer."""
        while process.poll() is None:
            try:
                self.ask("SELECT * { ?s ?p ?o } LIMIT 1", http.client.HTTPConnection("127.0.0.1", self.port))
                return
            except ConnectionError:
                time.sleep(0.002)
        raise SystemExit(f"{process.args!r} did not start")

    def time(self, query: str) -> tuple[float, list[list[str]]]:
        """The median of the runs that fit in two seconds, on one connection, and the sorted rows."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port)
        times: list[float] = []
        body = b""
        while sum(times) < SECONDS_PER_QUERY and len(times) < MAX_REPEATS:
            started = time.perf_counter()
            body = self.ask(query, connection)
            times.append(time.perf_counter() - started)
        return statistics.median(times), sorted(list(csv.reader(io.StringIO(body.decode())))[1:])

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
