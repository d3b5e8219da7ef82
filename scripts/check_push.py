"""Pushes to real Virtuoso and Oxigraph servers on loopback, and compares what they then hold.

Usage: check_push.py BIOQUAD, with `virtuoso-t` and `oxigraph` on the PATH.
"""

import base64
import http.client
import json
import os
import socket
import subprocess
import sys
import tempfile
import threading
import time
import urllib.parse
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

DATA = "http://bio2rdf.org/lab_resource:bio2rdf.dataset.lab"
METADATA = {
    "provenance": "http://bio2rdf.org/bio2rdf-lab-provenance",
    "statistics": "http://bio2rdf.org/bio2rdf-lab-statistics",
}
# Every new Virtuoso database has this login. The proxy asks for the same in front of Oxigraph.
USER = PASSWORD = "dba"
TEXTS = ['say "no"', "two\nlines", "a\\b", "β-catenin 日本語 🧬", "<html><p>markup</p></html>", "long " * 20_000]


@dataclass
class Store:
    name: str
    port: int
    graph_path: str
    query_path: str
    has_login: bool

    def select(self, query: str) -> list[list[str]]:
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        headers = {"Content-Type": "application/x-www-form-urlencoded", "Accept": "application/sparql-results+json"}
        connection.request("POST", self.query_path, urllib.parse.urlencode({"query": query}), headers)
        answer = json.load(connection.getresponse())
        return [[row[name]["value"] for name in answer["head"]["vars"]] for row in answer["results"]["bindings"]]

    def sizes(self) -> dict[str, int]:
        """The graphs that are not the store's own."""
        rows = self.select("SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } } GROUP BY ?g")
        return {
            graph: int(size) for graph, size in rows if graph.startswith(("urn:bioquad", "urn:lab", "http://bio2rdf"))
        }


class Proxy(HTTPServer):
    """Passes requests on, and drops the connection at one batch if told to."""

    def __init__(self, store: Store) -> None:
        super().__init__(("127.0.0.1", 0), Relay)
        self.store, self.batches, self.fatal_batch = store, 0, 0


class Relay(BaseHTTPRequestHandler):
    server: Proxy

    def do_POST(self) -> None:
        proxy, body = self.server, self.rfile.read(int(self.headers.get("Content-Length", 0)))
        basic = "Basic " + base64.b64encode(f"{USER}:{PASSWORD}".encode()).decode()
        if not proxy.store.has_login and self.headers.get("Authorization") != basic:
            return self.answer(401, [("WWW-Authenticate", 'Basic realm="store"')], b"")
        if self.headers.get("Content-Type") == "text/turtle":
            proxy.batches += 1
            if proxy.batches == proxy.fatal_batch:
                return None
        connection = http.client.HTTPConnection("127.0.0.1", proxy.store.port, timeout=300)
        connection.request(self.command, self.path, body, dict(self.headers))
        response = connection.getresponse()
        headers = [pair for pair in response.getheaders() if pair[0].lower() in ("content-type", "www-authenticate")]
        return self.answer(response.status, headers, response.read())

    do_DELETE = do_POST

    def answer(self, status: int, headers: list[tuple[str, str]], body: bytes) -> None:
        self.send_response(status)
        for name, value in [*headers, ("Content-Length", str(len(body)))]:
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: object) -> None:
        pass


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


@contextmanager
def running(store: Store, command: list[str], folder: Path) -> Iterator[Store]:
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        deadline = time.monotonic() + 180
        while True:
            try:
                store.sizes()
                break
            except (OSError, ValueError):
                if process.poll() is not None or time.monotonic() > deadline:
                    sys.exit(f"FAILED: {store.name} did not start")
                time.sleep(0.3)
        yield store
    finally:
        process.kill()
        process.wait()


def oxigraph(folder: Path) -> tuple[Store, list[str]]:
    store = Store("Oxigraph", free_port(), "/store", "/query", has_login=False)
    return store, ["oxigraph", "serve", "--location", str(folder / "store"), "--bind", f"127.0.0.1:{store.port}"]


def virtuoso(folder: Path) -> tuple[Store, list[str]]:
    """With so small a transaction log that the larger release outgrows it."""
    store = Store("Virtuoso", free_port(), "/sparql-graph-crud-auth", "/sparql", has_login=True)
    (folder / "virtuoso.ini").write_text(
        "[Database]\nDatabaseFile=virtuoso.db\nErrorLogFile=virtuoso.log\nTransactionFile=virtuoso.trx\n"
        f"[Parameters]\nServerPort=127.0.0.1:{free_port()}\nDisableUnixSocket=1\nCaseMode=2\nNumberOfBuffers=20000\n"
        f"TransactionAfterImageLimit=500000\n[HTTPServer]\nServerPort=127.0.0.1:{store.port}\nServerThreads=4\n"
    )
    return store, ["virtuoso-t", "+foreground", "+configfile", "virtuoso.ini"]


def lines_of(file: Path) -> list[str]:
    """With each string spelt one way."""
    return file.read_text().replace("^^<http://www.w3.org/2001/XMLSchema#string>", "").splitlines()


def check(binary: Path, folder: Path, store: Store, proxy: Proxy) -> None:
    def expect(what: str, found: object, expected: object) -> None:
        if found != expected:
            sys.exit(f"FAILED: {store.name}: {what}: found {found!r:.2000}, expected {expected!r:.2000}")
        print(f"ok: {store.name}: {what}")

    def bioquad(*arguments: str, password: str = PASSWORD) -> subprocess.CompletedProcess[str]:
        environment = {**os.environ, "BIOQUAD_PUSH_PASSWORD": password, "NO_PROXY": "127.0.0.1"}
        command = [str(binary), "--home", "home", *arguments]
        return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)

    def publish(graphs: dict[str, list[str]]) -> dict[str, int]:
        """The size that each graph must have after a push."""
        (folder / "lab.nq").write_text(
            "".join(f"{line} <{name}> .\n" for name, lines in graphs.items() for line in lines)
        )
        bioquad("import", "lab.nq", "--name", "lab", "--no-text-index").check_returncode()
        releases = folder / "home/releases/lab"
        triples = {}
        for name, graph in METADATA.items():
            quads = lines_of(releases / f"latest/{name}.nq")
            triples[graph] = {quad.replace(f" <{graph}> .", " .") for quad in quads}

        # The provenance graph also has what lasts of the earlier releases' records.
        for history in releases.glob("history/*.nt"):
            triples[METADATA["provenance"]].update(lines_of(history))
        return {name: len(lines) for name, lines in (triples | graphs).items()}

    def push(port: int, password: str = PASSWORD) -> subprocess.CompletedProcess[str]:
        address = f"http://127.0.0.1:{port}{store.graph_path}"
        return bioquad("push", "lab", "--to", address, "--user", USER, "--batch-size", "100K", password=password)

    def numbers(count: int, word: str) -> list[str]:
        return [f'<urn:lab:s{number}> <urn:lab:n> "{word} {number}"' for number in range(count)]

    texts = [
        f"<urn:lab:a{number}> <urn:lab:text> {json.dumps(text, ensure_ascii=False)}"
        for number, text in enumerate(TEXTS)
    ]
    blanks = ["<urn:lab:a> <urn:lab:via> _:x", '_:x <urn:lab:end> "end"']
    old = publish({DATA: numbers(3000, "old") + texts + blanks, "urn:lab:extra": texts[-1:]})
    ran = push(store.port)
    expect("the first push succeeds", (ran.returncode, "warning" in ran.stderr and ran.stderr), (0, False))
    expect("every graph has its size", store.sizes(), old)
    found = store.select(f"SELECT ?o {{ GRAPH <{DATA}> {{ ?s <urn:lab:text> ?o }} }}")
    expect("text arrives unchanged", sorted(text for [text] in found), sorted(TEXTS))
    joined = store.select(f"SELECT ?o {{ GRAPH <{DATA}> {{ ?s <urn:lab:via> ?x . ?x <urn:lab:end> ?o }} }}")
    expect("a blank node stays one node", joined, [["end"]])

    new = publish({DATA: numbers(20_000, "new")})
    ran = push(proxy.server_port, password="wrong-s3cret")
    expect(
        "a wrong login is named, and not shown",
        ("login was refused" in ran.stderr, "s3cret" in ran.stderr),
        (True, False),
    )
    proxy.fatal_batch = 4
    ran = push(proxy.server_port)
    expect("a push that breaks off fails", (ran.returncode, proxy.batches), (1, 4))
    expect("and leaves the old data, and no more", store.sizes(), old)
    ran = push(proxy.server_port)
    expect("the next push succeeds", ran.returncode and ran.stderr, 0)
    expect("and leaves the new data, and no more", store.sizes(), new)
    expect("only Virtuoso's log is outgrown", "TransactionAfterImageLimit" in ran.stderr, store.name == "Virtuoso")


def main() -> None:
    for configure in (oxigraph, virtuoso):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            with running(*configure(folder), folder) as store, Proxy(store) as proxy:
                threading.Thread(target=proxy.serve_forever, daemon=True).start()
                check(Path(sys.argv[1]).resolve(), folder, store, proxy)
                proxy.shutdown()


if __name__ == "__main__":
    main()
