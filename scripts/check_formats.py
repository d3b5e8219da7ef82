"""Reads what `bioquad export` writes with independent tools: pyhdtkit, DuckDB and rdflib.

Usage: check_formats.py BIOQUAD
"""

import gzip
import subprocess
import sys
import tempfile
from pathlib import Path

import duckdb
import rdflib
from pyhdtkit import hdt2ttl, ttl2hdt  # type: ignore[import-untyped]
from pyhdtkit.hdt.control_info import parse_control_info  # type: ignore[import-untyped]
from pyhdtkit.hdt.reader import read_hdt  # type: ignore[import-untyped]
from rdflib import VOID, XSD, Graph, Literal, URIRef
from rdflib.namespace import DCTERMS, RDF
from rdflib.term import Node

rdflib.NORMALIZE_LITERALS = False

Triple = tuple[Node, Node, Node]
DATASET = URIRef("http://bio2rdf.org/lab_resource:bio2rdf.dataset.lab")
TITLE = 'The "lab"\nété'
TEXTS = ['say "no"', "two\nlines\r\n", "a\\b\\n", "tab\there", "β-catenin 日本語 🧬", "", '"', 'x"^^<urn:y>', "é" * 300]


def sample() -> set[Triple]:
    """Awkward text, and enough terms for many blocks in each section of an HDT dictionary."""
    name, link = URIRef("http://example.org/name"), URIRef("http://example.org/né")
    nodes = [URIRef(f"http://example.org/node/{number}") for number in range(300)]
    triples: set[Triple] = {(node, link, nodes[number // 2]) for number, node in enumerate(nodes)}
    for node, text in zip(nodes, TEXTS):
        triples |= {(node, name, Literal(text)), (node, name, Literal(text, lang="en-gb"))}
    triples |= {(nodes[0], link, Literal("007", datatype=XSD.integer)), (nodes[0], link, name)}
    return triples | {(node, name, Literal(f"node {number}")) for number, node in enumerate(nodes)}


def as_graph(triples: set[Triple]) -> Graph:
    graph = Graph()
    for triple in triples:
        graph.add(triple)
    return graph


def parsed(text: bytes, syntax: str) -> set[Triple]:
    """rdflib tells `xsd:string` from no datatype, which RDF 1.1 does not."""
    triples = Graph().parse(data=text, format=syntax)
    return {
        (s, p, Literal(str(o)) if isinstance(o, Literal) and o.datatype == XSD.string else o) for s, p, o in triples
    }


def standard_string(term: Node) -> str:
    """A term as hdt-cpp and hdt-java keep it: a literal's text between quotes, with no escapes."""
    if not isinstance(term, Literal):
        return str(term)
    ending = f"@{term.language}" if term.language else f"^^<{term.datatype}>" if term.datatype else ""
    return f'"{term}"{ending}'


def expect(what: str, found: object, expected: object) -> None:
    if found != expected:
        difference = found ^ expected if isinstance(found, set) and isinstance(expected, set) else (found, expected)
        sys.exit(f"FAILED: {what}: {difference}")
    print(f"ok: {what}")


class Check:
    def __init__(self, binary: Path, folder: Path) -> None:
        self.binary, self.folder, self.triples = binary, folder, sample()
        as_graph(self.triples).serialize(folder / "input.nt", format="nt", encoding="utf-8")
        self.run("import", "input.nt", "--name", "lab", "--title", TITLE)

    def run(self, *arguments: str) -> bytes:
        command = [str(self.binary), "--home", "home", "--quiet", *arguments]
        return subprocess.run(command, cwd=self.folder, check=True, stdout=subprocess.PIPE).stdout

    def export(self, name: str, *flags: str) -> Path:
        self.run("export", "lab", "--output", name, *flags)
        return self.folder / name

    def hdt(self) -> None:
        file = self.export("lab.hdt")
        strings = [tuple(map(standard_string, triple)) for triple in self.triples]
        expect("pyhdtkit decodes the HDT to the input's triples", sorted(read_hdt(file)), sorted(strings))
        data = file.read_bytes()
        control, start = parse_control_info(data, parse_control_info(data, 0)[1])
        header = Graph().parse(data=data[start : start + int(control.properties["length"])], format="nt")
        subjects, predicates, objects = map(set, zip(*self.triples))
        stated = [VOID.triples, VOID.distinctSubjects, VOID.properties, VOID.distinctObjects]
        expect(
            "its header has the counts",
            [str(header.value(DATASET, predicate)) for predicate in stated],
            [str(len(terms)) for terms in (self.triples, subjects, predicates, objects)],
        )
        expect("its header has the title", str(header.value(DATASET, DCTERMS.title)), f"{TITLE} as linked data")

    def escaped_hdt(self) -> None:
        hdt2ttl(self.export("escaped.hdt", "--escape-literals"), self.folder / "back.ttl")
        back = parsed((self.folder / "back.ttl").read_bytes(), "turtle")
        expect("pyhdtkit turns HDT with escapes into the input's Turtle", texts_of(back), texts_of(self.triples))

    def foreign_hdt(self) -> None:
        ttl2hdt(self.folder / "input.nt", self.folder / "foreign.hdt")
        everything = "CONSTRUCT WHERE { ?s ?p ?o }"
        expect(
            "query --data reads pyhdtkit's HDT",
            parsed(self.run("query", "--data", "foreign.hdt", everything), "nt"),
            self.triples,
        )
        self.run("import", "foreign.hdt", "--name", "foreign")
        expect(
            "import reads it too",
            parsed(self.run("export", "foreign", "--format", "nt", "--output", "-"), "nt"),
            self.triples,
        )

    def parquet(self) -> None:
        def row(subject: Node, predicate: Node, term: Node) -> tuple[str | None, ...]:
            datatype, language = None, None
            if isinstance(term, Literal):
                language = term.language
                datatype = str(RDF.langString if language else term.datatype or XSD.string)
            return str(subject), str(predicate), str(term), datatype, language, str(DATASET)

        table = duckdb.read_parquet(str(self.export("lab.parquet")))
        expect(
            "DuckDB finds the columns",
            table.columns,
            ["subject", "predicate", "object", "datatype", "language", "graph"],
        )
        rows = [row(*triple) for triple in self.triples]
        expect("DuckDB reads the input's rows", sorted(table.fetchall(), key=str), sorted(rows, key=str))

    def text(self) -> None:
        expect("rdflib reads the N-Triples", parsed(self.export("lab.nt").read_bytes(), "nt"), self.triples)
        turtle = gzip.decompress(self.export("lab.ttl.gz").read_bytes())
        expect("rdflib reads the Turtle", texts_of(parsed(turtle, "turtle")), texts_of(self.triples))


def texts_of(triples: set[Triple]) -> set[Triple]:
    """All but the integer, since rdflib's Turtle parser reads a bare `007` as `7`."""
    return {(s, p, o) for s, p, o in triples if not (isinstance(o, Literal) and o.datatype == XSD.integer)}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        check = Check(Path(sys.argv[1]).resolve(), Path(folder))
        for step in (check.hdt, check.escaped_hdt, check.parquet, check.text, check.foreign_hdt):
            step()


if __name__ == "__main__":
    main()
