#!/usr/bin/env python3
"""Run the workflow on a real one-node Slurm, kill one shard's job, and compare the result with a single run.

The input is a made-up PubMed on a loopback server, whose updates replace and delete citations of every baseline file.
A second run then takes in one more update.
Needs root, Debian's slurmd, slurmctld, slurm-client and munge, and `pip install -r workflow/requirements.txt`.
"""

import argparse
import functools
import gzip
import hashlib
import re
import shutil
import subprocess
import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from local_slurm import Slurm, background, local_slurm, wait_for

WORKFLOW = Path(__file__).resolve().parent.parent / "workflow"
BASELINE_FILES = 5
SHARDS = 4
VICTIM = SHARDS
TITLE = re.compile(rb'^<http://bio2rdf.org/pubmed:(\d+)> <http://purl.org/dc/terms/title> "(\w+)"')


def article(pmid: int, title: str) -> str:
    authors = "".join(f"<Author><LastName>Name {pmid} {place}</LastName></Author>" for place in range(5))
    return (
        f"<PubmedArticle><MedlineCitation><PMID Version='1'>{pmid}</PMID><Article><ArticleTitle>{title}"
        f"</ArticleTitle><AuthorList>{authors}</AuthorList></Article></MedlineCitation></PubmedArticle>\n"
    )


def deletion(pmids: Iterable[int]) -> str:
    return f"<DeleteCitation>{''.join(f'<PMID>{pmid}</PMID>' for pmid in pmids)}</DeleteCitation>\n"


def add_file(upstream: Path, kind: str, records: Iterable[str]) -> None:
    """Write the next file of the series, and its checksum, as NLM does."""
    path = upstream / "pubmed" / kind / f"pubmed26n{1 + len(list(upstream.rglob('*.xml.gz'))):04}.xml.gz"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(gzip.compress(f"<PubmedArticleSet>\n{''.join(records)}</PubmedArticleSet>\n".encode()))
    Path(f"{path}.md5").write_text(f"MD5({path.name})= {hashlib.md5(path.read_bytes()).hexdigest()}\n")


def lay_out_pubmed(upstream: Path, citations: int) -> dict[int, str]:
    """Return the title of each citation that stands at the end."""
    pmids = range(1, citations + 1)
    revised, deleted = pmids[::7], pmids[::11]
    for first in range(BASELINE_FILES):
        add_file(upstream, "baseline", (article(pmid, "First") for pmid in pmids[first::BASELINE_FILES]))
    add_file(upstream, "updatefiles", (article(pmid, "Revised") for pmid in revised))
    add_file(upstream, "updatefiles", [deletion(deleted)])
    return {n: "Revised" if n in revised else "First" for n in pmids if n not in deleted}


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: object) -> None:
        pass


@contextmanager
def serving(folder: Path) -> Iterator[str]:
    with ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(QuietHandler, directory=str(folder))) as server:
        threading.Thread(target=server.serve_forever).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def check(holds: object, claim: str) -> None:
    if not holds:
        raise SystemExit(f"FAILED: {claim}")
    print(f"ok: {claim}", flush=True)


def workflow_command(binary: Path, home: Path, folder: Path) -> list[str]:
    """The committed profile, with jobs that fit the node and no accounting database."""
    rules = ("shard", "terms", "quads", "index", "files", "merge", "publish")
    return [
        *("snakemake", "--snakefile", str(WORKFLOW / "Snakefile"), "--directory", str(folder)),
        *("--profile", str(WORKFLOW / "profiles/slurm")),
        *("--config", f"bioquad={binary}", f"home={home}", "source=pubmed", f"shards={SHARDS}"),
        *("--set-threads", *(f"{rule}=1" for rule in rules)),
        *("--set-resources", *(f"{rule}:mem_mb=1024" for rule in rules)),
        *("--slurm-no-account", "--slurm-status-command", "squeue", "--slurm-init-seconds-before-status-checks", "2"),
    ]


def kill_a_shard(slurm: Slurm, workflow: subprocess.Popen[bytes], binary: Path, home: Path) -> None:
    def attempts() -> list[Path]:
        return list(home.glob(f"shards/pubmed/.{VICTIM}-of-{SHARDS}.attempt-*"))

    wait_for(f"shard {VICTIM} to start", lambda: workflow.poll() is not None or attempts(), seconds=900)
    check(workflow.poll() is None, f"shard {VICTIM}/{SHARDS} is at work")
    (job,) = (job for job in slurm.jobs() if job.comment == f"rule_shard_wildcards_{VICTIM}")
    slurm.ask("scancel", "--signal=KILL", str(job.number))
    wait_for("the job to end", lambda: not slurm.ask("squeue", "--noheader", "--jobs", str(job.number)))
    is_unfinished = attempts() and not (home / f"shards/pubmed/{VICTIM}-of-{SHARDS}").exists()
    check(is_unfinished, f"job {job.number} was killed before it finished its shard")
    merge = subprocess.run([binary, "--home", home, "merge", "pubmed"], capture_output=True, text=True, check=False)
    names_it = f"{VICTIM}/{SHARDS}" in merge.stderr or "there are no shards" in merge.stderr
    check(merge.returncode == 1 and names_it, f"a merge now is refused: {merge.stderr.strip()}")


def check_jobs(slurm: Slurm) -> None:
    states: dict[str, list[str]] = {}
    for job in slurm.jobs():
        print(f"  job {job.number}: {job.comment} {job.state}")
        states.setdefault(job.comment, []).append(job.state)
    killed, *retries = states.pop(f"rule_shard_wildcards_{VICTIM}")
    check(killed != "COMPLETED" and retries == ["COMPLETED"], "the killed job was submitted again, and completed")
    # The other shards, two steps in ranges, and terms, index, merge and publish.
    others = SHARDS - 1 + 2 * SHARDS + 4
    check(list(states.values()) == [["COMPLETED"]] * others, "every other job ran once")


def check_release(binary: Path, home: Path, single: Path, upstream: Path, titles: dict[int, str]) -> None:
    subprocess.run([binary, "--home", single, "--quiet", "run", "pubmed", "--input", upstream], check=True)
    dump, expected = (folder / "releases/pubmed/latest/pubmed.nq.gz" for folder in (home, single))
    digest = hashlib.sha256(dump.read_bytes()).hexdigest()
    check(dump.read_bytes() == expected.read_bytes(), f"the published dump is that of a single run, SHA-256 {digest}")
    with gzip.open(dump) as lines:
        found = sorted((int(match[1]), match[2].decode()) for line in lines if (match := TITLE.match(line)))
    check(found == sorted(titles.items()), f"it has the {len(titles)} citations that stand, each with its last title")
    check(not (home / "shards/pubmed").exists(), "no shard is left")


def prove(binary: Path, folder: Path, citations: int) -> None:
    home, upstream = folder / "home", folder / "upstream"
    titles = lay_out_pubmed(upstream, citations)
    with serving(upstream) as mirror, local_slurm(folder / "slurm") as slurm:
        print(slurm.ask("sinfo", "--version").strip(), "with Snakemake", slurm.ask("snakemake", "--version").strip())
        home.mkdir()
        (home / "bioquad.toml").write_text(f'[sources.pubmed]\nmirror = "{mirror}"\n')
        environment = slurm.environment | {"NO_PROXY": "127.0.0.1", "XDG_CACHE_HOME": str(folder / "cache")}
        command = workflow_command(binary, home, folder / "work")
        with background(command, folder / "snakemake.log", environment) as workflow:
            kill_a_shard(slurm, workflow, binary, home)
            check(workflow.wait(timeout=1800) == 0, "the workflow succeeded")
        check_jobs(slurm)
        check_release(binary, home, folder / "single", upstream, titles)

        add_file(upstream, "updatefiles", [deletion([titles.popitem()[0]])])
        with background(command, folder / "snakemake-again.log", environment) as workflow:
            check(workflow.wait(timeout=1800) == 0, "with one more deletion upstream, the workflow succeeded again")
        check_release(binary, home, folder / "single", upstream, titles)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a build of bioquad")
    parser.add_argument("--citations", type=int, default=100_000, help="enough for a shard to last until it is killed")
    args = parser.parse_args()
    if not shutil.which("snakemake"):
        raise SystemExit("snakemake not found; run `pip install -r workflow/requirements.txt`")
    folder = Path(tempfile.mkdtemp(prefix="bioquad-slurm-"))
    print(f"Working in {folder}, which is kept with its logs if anything fails")
    prove(args.binary.resolve(), folder, args.citations)
    shutil.rmtree(folder)


if __name__ == "__main__":
    main()
