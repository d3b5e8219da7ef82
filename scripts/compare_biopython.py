#!/usr/bin/env python3
"""Compare bioquad's reading of GenBank and Swiss-Prot flat files with Biopython's.

Prints each difference, then the totals. Exits 1 if a record that both read differs, or if bioquad loses one without
saying so. Needs `pip install biopython`.
"""

import argparse
import bz2
import gzip
import importlib
import json
import re
import subprocess
import sys
import tempfile
import warnings
from collections import Counter, defaultdict
from dataclasses import dataclass
from io import StringIO
from pathlib import Path
from typing import Any

Fields = dict[str, object]
Graph = dict[str, dict[str, list[str]]]

QUAD = re.compile(r'<(\S+)> <(\S+)> (?:<(\S+)>|("(?:[^"\\]|\\.)*"))')
STARTS = {
    "genbank": re.compile(r"^LOCUS  .*\n[A-Z]", re.MULTILINE),
    "uniprot": re.compile(r"^ID   \S+ +(?:Reviewed|Unreviewed|STANDARD|PRELIMINARY|IPI);.* AA\.", re.MULTILINE),
}
INPUT_NAMES = {"genbank": "gb{}.seq", "uniprot": "uniprot_sprot_{}.dat"}
HEAD_CHARACTERS = 2000
GZIP, BZIP2 = b"\x1f\x8b", b"BZh"


@dataclass
class Sample:
    path: Path
    text: str
    # By accession. None if Biopython cannot read the file.
    expected: dict[str, Fields] | None
    count: int


def read_text(path: Path) -> str:
    """Debian compresses files that are compressed already, so layers are known by their content."""
    data = path.read_bytes()
    while data.startswith((GZIP, BZIP2)):
        data = gzip.decompress(data) if data.startswith(GZIP) else bz2.decompress(data)
    return data.decode("utf-8", errors="replace").replace("\r\n", "\n")


def genbank_fields(record: Any) -> tuple[str, Fields]:
    qualifiers = [feature.qualifiers for feature in record.features]
    references = record.annotations.get("references", [])
    xrefs = {xref for each in qualifiers for xref in each.get("db_xref", [])}
    return record.annotations.get("accessions", [""])[0], {
        "length": len(record),
        "sequence": str(record.seq).upper() if record.seq.defined else "",
        "definition": record.description.rstrip("."),
        "features": Counter(feature.type for feature in record.features),
        "translations": {value for each in qualifiers for value in each.get("translation", [])},
        "taxa": {xref.removeprefix("taxon:") for xref in xrefs if xref.startswith("taxon:")},
        "references": len(references),
        "pubmed": {reference.pubmed_id for reference in references} - {""},
    }


def uniprot_fields(record: Any) -> tuple[str, Fields]:
    papers = [pair for reference in record.references for pair in reference.references]
    return record.accessions[0], {
        "mnemonic": record.entry_name,
        "sequence": record.sequence,
        "secondary": set(record.accessions[1:]),
        "taxa": set(record.taxonomy_id),
        "go": {xref[1].removeprefix("GO:") for xref in record.cross_references if xref[0] == "GO"},
        "features": len(record.features),
        "references": len(record.references),
        "pubmed": {number for database, number in papers if database == "PubMed"},
    }


def read_with_biopython(source: str, path: Path) -> Sample:
    text = read_text(path)
    # Imported by name, so that the script type-checks where Biopython is not installed.
    module = importlib.import_module("Bio.SeqIO" if source == "genbank" else "Bio.SwissProt")
    try:
        if source == "genbank":
            records = [genbank_fields(record) for record in module.parse(StringIO(text), "genbank")]
        else:
            records = [uniprot_fields(record) for record in module.parse(StringIO(text))]
    except (ValueError, AssertionError, IndexError) as error:
        print(f"{path}: Biopython fails: {str(error)[:100]!r}")
        return Sample(path, text, None, 0)
    return Sample(path, text, dict(records), len(records))


def read_dump(path: Path) -> Graph:
    graph: Graph = defaultdict(lambda: defaultdict(list))
    for found in filter(None, map(QUAD.match, read_text(path).split("\n"))):
        subject, predicate, iri, literal = found.groups()
        term = re.split("[:#]", predicate)[-1].removeprefix("//purl.org/dc/terms/")
        graph[subject][term].append(iri or json.loads(literal, strict=False))
    return graph


def our_fields(source: str, graph: Graph, record: dict[str, list[str]]) -> Fields:
    def via(link: str, term: str) -> list[str]:
        return [value for node in record[link] for value in graph[node][term]]

    def members(prefix: str, iris: list[str]) -> set[str]:
        return {iri.rpartition(":")[2] for iri in iris if f"/{prefix}:" in iri}

    if source == "genbank":
        return {
            "length": int((record["sequence-length"] + record["record-count"])[0]),
            "sequence": "".join(record["sequence"]).upper(),
            "definition": "".join(record["title"]).rstrip("."),
            "features": Counter(via("has-feature", "feature-key")),
            "translations": set(via("has-feature", "translation")),
            "taxa": members("taxonomy", record["x-taxonomy"]),
            "references": len(record["reference"]),
            "pubmed": members("pubmed", via("reference", "x-pubmed")),
        }
    return {
        "mnemonic": "".join(record["mnemonic"]),
        "sequence": "".join(via("sequence", "value")),
        "secondary": members("uniprot", record["replaces"]),
        "taxa": members("taxonomy", record["organism"]),
        "go": members("go", record["classifiedWith"]),
        "features": len(via("annotation", "range")),
        "references": len(record["reference"]),
        "pubmed": members("pubmed", record["citation"]),
    }


def batches(samples: list[Sample]) -> list[list[Sample]]:
    """Few runs, none with an accession twice. A file without its last `//` fails a run, so it has its own."""
    shared: list[tuple[set[str], list[Sample]]] = []
    alone = []
    for sample in samples:
        if not sample.text.rstrip().endswith("//"):
            alone.append([sample])
            continue
        accessions = set(re.findall(r"^(?:ACCESSION|AC)   (\w+)", sample.text, re.MULTILINE))
        batch = next((batch for batch in shared if not batch[0] & accessions), None)
        if batch is None:
            shared.append(batch := (set(), []))
        batch[0].update(accessions)
        batch[1].append(sample)
    return [members for _, members in shared] + alone


def compare(program: Path, source: str, batch: list[Sample], home: Path) -> Counter[str]:
    names = [INPUT_NAMES[source].format(index) for index in range(len(batch))]
    (home / "input").mkdir()
    for name, sample in zip(names, batch, strict=True):
        (home / "input" / name).write_text(sample.text, encoding="utf-8")
    options = "[sources.genbank.options]\nmax_sequence_length = 1000000000\n"
    (home / "bioquad.toml").write_text(options, encoding="utf-8")
    command = [str(program), "--home", str(home), "--quiet", "convert", source, "--input", str(home / "input")]
    ran = subprocess.run(command, capture_output=True, text=True, check=False)
    if ran.returncode != 0:
        print(*(sample.path for sample in batch), f"refused: {ran.stderr.strip()}")
        # Only a file that runs alone is expected to fail.
        return Counter({"files refused": len(batch), "faults": int(len(batch) > 1 or ran.returncode != 1)})

    dump = next(home.glob(f"releases/{source}/*/{source}.nq.gz"))
    graph, totals = read_dump(dump), Counter[str]()
    rejects = [line.split("\t") for line in read_text(dump.with_name("rejects.tsv")).splitlines()[1:]]
    report = json.loads(read_text(dump.with_name("report.json")))
    totals["records converted"] = sum(bool(node["locus-name"] or node["mnemonic"]) for node in graph.values())
    for kind in report["warnings"]:
        print(f"warning in the report: {kind}")
    for name, sample in zip(names, batch, strict=True):
        causes = [cause for file, _, cause in rejects if file == name]
        totals["records rejected"] += len(causes)
        for cause in causes:
            print(f"{sample.path}: rejected: {cause}")
        missing = 0
        for accession, expected in (sample.expected or {}).items():
            record = graph.get(f"http://bio2rdf.org/{source}:{accession}")
            if not record or not (record["locus-name"] or record["mnemonic"]):
                missing += 1
                continue
            ours = our_fields(source, graph, record)
            different = [field for field in expected if expected[field] != ours[field]]
            totals["faults" if different else "records alike"] += 1
            for field in different:
                print(f"{sample.path}: {accession}: {field}: {ours[field]!s:.150} against {expected[field]!s:.150}")
        if missing > len(causes):
            print(f"{sample.path}: {missing - len(causes)} records are lost")
            totals["faults"] += 1
    return totals


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=Path("target/debug/bioquad"))
    parser.add_argument("folders", type=Path, nargs="+", help="searched for flat files, whatever their names")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    paths = sorted(path for folder in arguments.folders for path in folder.rglob("*") if path.is_file())
    heads = {path: read_text(path)[:HEAD_CHARACTERS] for path in paths}
    faults = 0
    for source, start in STARTS.items():
        samples = [read_with_biopython(source, path) for path, head in heads.items() if start.search(head)]
        totals = Counter({"files": len(samples), "files Biopython fails on": sum(s.expected is None for s in samples)})
        totals["records of Biopython"] = sum(sample.count for sample in samples)
        for batch in batches(samples):
            with tempfile.TemporaryDirectory() as home:
                totals.update(compare(arguments.program, source, batch, Path(home)))
        print(f"{source}:", ", ".join(f"{name} {count}" for name, count in totals.items()))
        faults += totals["faults"]
    return 1 if faults or not paths else 0


if __name__ == "__main__":
    sys.exit(main())
