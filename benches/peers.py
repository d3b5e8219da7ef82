"""The three servers, on loopback."""

import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from measure import Endpoint, free_port, run

GRAPH = "http://bio2rdf.org/taxonomy_resource:bio2rdf.dataset.taxonomy"


@contextmanager
def serving(endpoint: Endpoint, *command: str | Path, folder: Path | None = None) -> Iterator[Endpoint]:
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        endpoint.wait(process)
        yield endpoint
    finally:
        process.kill()
        process.wait()


@contextmanager
def bioquad(binary: Path, home: Path, graph: str | None = GRAPH, cores: str | None = None) -> Iterator[Endpoint]:
    port = free_port()
    command = ["--home", str(home), "serve", "--no-cache", "--bind", f"127.0.0.1:{port}"]
    pinning = ["taskset", "-c", cores] if cores else []
    with serving(Endpoint(port, "/sparql", graph), *pinning, binary, *command) as endpoint:
        yield endpoint


@contextmanager
def oxigraph(binary: Path, folder: Path, halves: list[Path]) -> Iterator[tuple[Endpoint, float]]:
    """The endpoint, and the seconds that loading took."""
    seconds = run(binary, "load", "--location", folder, "--file", *halves).seconds
    run(binary, "optimize", "--location", folder)
    port = free_port()
    command = ["serve-read-only", "--location", str(folder), "--bind", f"127.0.0.1:{port}"]
    with serving(Endpoint(port, "/query", GRAPH), binary, *command) as endpoint:
        yield endpoint, seconds


@contextmanager
def virtuoso(folder: Path, halves: list[Path], graph: str | None = GRAPH) -> Iterator[tuple[Endpoint, float]]:
    """The endpoint, and the seconds that two loaders at once and a checkpoint took. A loaded folder is reused."""
    sql_port, http_port = free_port(), free_port()
    is_loaded = folder.exists()
    folder.mkdir(exist_ok=True)
    (folder / "virtuoso.lck").unlink(missing_ok=True)
    settings = folder / "virtuoso.ini"
    settings.write_text(
        f"[Database]\nDatabaseFile={folder}/virtuoso.db\nErrorLogFile={folder}/virtuoso.log\n"
        f"LockFile={folder}/virtuoso.lck\nTransactionFile={folder}/virtuoso.trx\n"
        f"xa_persistent_file={folder}/virtuoso.pxa\nTempStorage=Temp\n"
        f"[Temp]\nDatabaseFile={folder}/temp.db\nTransactionFile={folder}/temp.trx\n"
        f"[Parameters]\nServerPort=127.0.0.1:{sql_port}\nDisableUnixSocket=1\nDirsAllowed={halves[0].parent}\n"
        "NumberOfBuffers=680000\nMaxDirtyBuffers=500000\nMaxQueryMem=2G\nThreadsPerQuery=2\nCaseMode=2\n"
        f"[HTTPServer]\nServerPort=127.0.0.1:{http_port}\nServerThreads=16\nMaxKeepAlives=16\nKeepAliveTimeout=60\n"
        "[SPARQL]\nResultSetMaxRows=10000000\nMaxQueryExecutionTime=0\n"
    )

    def sql(statement: str) -> subprocess.Popen[bytes]:
        # The login is that of every new Virtuoso database.
        command = ["isql-vt", f"127.0.0.1:{sql_port}", "dba", "dba", f"exec={statement};"]
        return subprocess.Popen(command, stdout=subprocess.DEVNULL)

    with serving(
        Endpoint(http_port, "/sparql", graph), "virtuoso-t", "+foreground", "+configfile", settings, folder=folder
    ) as server:
        if is_loaded:
            yield server, 0.0
            return

        while sql(f"ld_dir('{halves[0].parent}', '*.nq', '{GRAPH}')").wait() != 0:
            time.sleep(0.5)
        started = time.perf_counter()
        for loader in [sql("rdf_loader_run()") for _ in halves]:
            loader.wait()
        sql("checkpoint").wait()
        yield server, time.perf_counter() - started
